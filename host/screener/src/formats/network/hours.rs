//! The time zone, moments, and the windows of a restriction.

use jiff::civil::{Date, Time};
use jiff::tz::{TimeZone, TimeZoneDatabase};
use tetrascreen_swmi::{Moment, Window};

use super::keys::{Keys, quoted};
use super::value::Value;
use crate::formats::time::{self, WEEKDAYS};
use crate::text::{excerpt, near_miss};

/// The system's rules go first, since they are kept up to date.
pub(super) fn time_zone(value: Value<'_>) -> Option<TimeZone> {
    let (name, built_in) = (value.text()?.trim(), TimeZoneDatabase::bundled());
    let zone = TimeZone::get(name).or_else(|_| built_in.get(name)).ok();
    // `localtime` would mean something else on each machine.
    let zone =
        zone.filter(|zone| zone.iana_name().is_some_and(|name| !name.eq_ignore_ascii_case("localtime")));
    zone.or_else(|| {
        let names: Vec<_> = built_in.available().map(|name| name.to_string()).collect();
        let names = || names.iter().map(String::as_str);
        let city = name.rsplit('/').next().unwrap_or(name).replace(' ', "_");
        let of_city =
            names().find(|zone| zone.rsplit('/').next().is_some_and(|last| last.eq_ignore_ascii_case(&city)));
        let advice = match of_city.or_else(|| near_miss(name, names())) {
            Some(meant) => format!("did you mean \"{meant}\"?"),
            None => "it takes an IANA name, such as \"Europe/Berlin\" or \"UTC\"".into(),
        };
        value.refuse(format_args!("there is no time zone \"{}\": {advice}", excerpt(name)))
    })
}

pub(super) fn moment(value: Value<'_>, has_time_zone: bool) -> Option<Moment> {
    value.accept(time::moment(&value.date_or_time()?, has_time_zone))
}

pub(super) fn window(value: Value<'_>) -> Option<Window> {
    let fields = value.fields(&["days", "from", "to", "first_day", "last_day"])?;
    let time = |key| {
        let value = fields.require(key)?;
        value.accept(time::time_of_day(&value.date_or_time()?))
    };
    let date = |key| fields.get(key).and_then(|value| value.accept(time::date(&value.date_or_time()?)));
    let is_all_day = fields.get("from").or(fields.get("to")).is_none();
    let [from, to] = if is_all_day { [Some(Time::MIN); 2] } else { ["from", "to"].map(time) };
    let (days, [first_day, last_day]) =
        (fields.get("days").and_then(days), ["first_day", "last_day"].map(date));
    if first_day.zip(last_day).is_some_and(|(first, last)| last < first) {
        return fields.get("last_day")?.refuse("`last_day` is before `first_day`");
    }
    let mut window = Window::new(from?, to?);
    (window.days, window.first_day, window.last_day) = (days.unwrap_or(window.days), first_day, last_day);
    Some(window)
}

/// `"mon-fri"`, `"Saturday, Sunday"`, or a list of such.
fn days(value: Value<'_>) -> Option<[bool; 7]> {
    let mut days = [false; 7];
    let items: Vec<_> = if value.is_list() { value.items().collect() } else { vec![value] };
    for item in items {
        let text =
            item.text()?.to_lowercase().replace(['–', '—'], "-").replace(" to ", "-").replace(" and ", ",");
        let text = text.split('-').map(str::trim).collect::<Vec<_>>().join("-");
        for part in text.split([',', ';', '/', '&', '+', ' ']).filter(|part| !part.is_empty()) {
            let (first, last) =
                span_of_days(part).or_else(|| item.expected("days such as \"mon-fri\" or \"sat, sun\""))?;
            (first..=first + (last + 7 - first) % 7).for_each(|day| days[day % 7] = true);
        }
    }
    days.contains(&true)
        .then_some(days)
        .or_else(|| value.refuse("this names no day: leave `days` out for every day"))
}

/// The first and the last, from Monday as 0.
fn span_of_days(text: &str) -> Option<(usize, usize)> {
    let day = |word: &str| {
        let word = word.trim_end_matches('.');
        let is_meant = |name: &str| name.starts_with(word) || word.strip_suffix('s') == Some(name);
        WEEKDAYS.into_iter().position(|name| word.len() >= 2 && is_meant(name))
    };
    match text {
        "daily" => Some((0, 6)),
        "weekdays" => Some((0, 4)),
        "weekend" | "weekends" => Some((5, 6)),
        _ => text.split_once('-').or(Some((text, text))).and_then(|(first, last)| day(first).zip(day(last))),
    }
}

pub(super) fn spell(window: &Window) -> Keys {
    let time = |time: Time| quoted(time.strftime(if time.second() == 0 { "%H:%M" } else { "%H:%M:%S" }));
    let date = |date: Option<Date>| date.map(quoted);
    let days: Vec<_> = (0..7).filter(|&day| window.days[day]).collect();
    let runs = days.chunk_by(|day, next| day + 1 == *next).map(|run| {
        let [first, last] = [run[0], run[run.len() - 1]].map(|day| &WEEKDAYS[day][..3]);
        if first == last { first.into() } else { format!("{first}-{last}") }
    });
    Keys::default()
        .with_some("days", (days.len() < 7).then(|| quoted(runs.collect::<Vec<_>>().join(","))))
        .with("from", time(window.from))
        .with("to", time(window.to))
        .with_some("first_day", date(window.first_day))
        .with_some("last_day", date(window.last_day))
}
