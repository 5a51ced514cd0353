//! Dates and times as people and spreadsheets write them. `docs/restrictions.md` lists the forms.

use jiff::SignedDuration;
pub use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;
use tetrascreen_swmi::{Moment, Settings};

use crate::text::excerpt;

/// In English, then in German where that differs.
const MONTHS: [&str; 12] = [
    "january januar",
    "february februar",
    "march märz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september",
    "october oktober",
    "november",
    "december dezember",
];

pub(crate) const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

pub(crate) const NO_TIME_ZONE: &str =
    "a local date or time needs `time_zone` in [network], such as time_zone = \"Europe/Berlin\"";

/// Why a text is not a time.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadTime(String);

/// Reads an instant. It is in the network's time zone unless it has an offset, and a date alone is the start of that day.
///
/// ```
/// use tetrascreen_screener::{network_file, time};
///
/// let network = network_file::read(&b"network = { mcc = 901, mnc = 1, time_zone = 'Europe/Berlin' }"[..], "example")?;
/// assert_eq!(time::parse("1 March 2026, 9:30 pm", network.settings())?, "2026-03-01T20:30:00Z".parse()?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn parse(text: &str, settings: &Settings) -> Result<Timestamp, BadTime> {
    let moment = moment(text, settings.time_zone.is_some()).map_err(BadTime)?;
    moment.start_in(settings.zone()).ok_or_else(|| BadTime(unreadable(text)))
}

/// Like [`parse`], for the end of something. A date alone is the end of that day.
pub fn parse_end(text: &str, settings: &Settings) -> Result<Timestamp, BadTime> {
    let moment = moment(text, settings.time_zone.is_some()).map_err(BadTime)?;
    Ok(moment.end_in(settings.zone()).unwrap_or(Timestamp::MAX))
}

/// A date, with or without a time. An error is the cause, for a message.
pub(crate) fn moment(text: &str, has_time_zone: bool) -> Result<Moment, String> {
    let folded = folded(text);
    let moment = match spreadsheet_serial(&folded) {
        Some(moment) => moment,
        None => {
            let (date, rest) = take_date(&folded, text)?;
            on(date, rest).ok_or_else(|| unreadable(text))?
        }
    };
    if moment.is_local() && !has_time_zone { Err(NO_TIME_ZONE.into()) } else { Ok(moment) }
}

/// A date with no time.
pub(crate) fn date(text: &str) -> Result<Date, String> {
    match take_date(&folded(text), text)? {
        (date, "") => Ok(date),
        _ => Err(format!("this takes a date alone, such as 2026-03-01, not \"{}\"", excerpt(text))),
    }
}

/// A time of day. `24:00` is midnight.
pub(crate) fn time_of_day(text: &str) -> Result<Time, String> {
    (since_midnight(&folded(text)).map(|since| Time::MIN.wrapping_add(since)))
        .ok_or_else(|| format!("\"{}\" is no time of day: write it as 21:30", excerpt(text)))
}

fn unreadable(text: &str) -> String {
    format!(
        "\"{}\" is no date or time: write it as 2026-03-01, 2026-03-01 21:30 or 2026-03-01T21:30+01:00",
        excerpt(text)
    )
}

/// In lower case with plain spaces and hyphens, and without a spreadsheet's mark for text or RFC 9557's name of a zone.
fn folded(text: &str) -> String {
    let plain = |character: char| match character {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        _ if character.is_whitespace() => ' ',
        _ => character,
    };
    let text: String = text
        .to_lowercase()
        .chars()
        .filter(|character| !"\u{200e}\u{200f}".contains(*character))
        .map(plain)
        .collect();
    let text = text.trim().trim_start_matches('\'');
    let has_offset = |before: &str| {
        before.ends_with('z') || before.split_once(':').is_some_and(|halves| halves.1.contains(['+', '-']))
    };
    text.split_once('[').filter(|(before, _)| has_offset(before)).map_or(text, |(before, _)| before).into()
}

/// What a date cell holds when it has lost its format: days since 30 December 1899. Only this century's are taken.
fn spreadsheet_serial(text: &str) -> Option<Moment> {
    let days =
        text.replace(',', ".").parse::<f64>().ok().filter(|days| (36_526.0..73_051.0).contains(days))?;
    let since = SignedDuration::from_secs((days * 86_400.0).round() as i64);
    let local = Date::constant(1899, 12, 30).to_datetime(Time::MIN).checked_add(since).ok()?;
    Some(if days.fract() == 0.0 { local.date().into() } else { local.into() })
}

#[derive(Clone, Copy)]
enum Field {
    /// With its count of digits.
    Number(i32, usize),
    Month(i32),
}

/// The date that `folded` starts with, and the rest. Messages quote `written`.
fn take_date<'a>(folded: &'a str, written: &str) -> Result<(Date, &'a str), String> {
    use Field::{Month, Number};

    let (fields, rest) = take_fields(folded).ok_or_else(|| unreadable(written))?;
    let separators = &folded[..folded.len() - rest.len()];
    let full = |year, digits| if digits == 2 { 2000 + year } else { year };
    let date = |year: i32, month: i32, day: i32| {
        Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()
    };
    let found = match fields[..] {
        [Number(all, 8)] => date(all / 10_000, all / 100 % 100, all % 100),
        [Number(year, 4), Number(month, ..=2) | Month(month), Number(day, ..=2)] => date(year, month, day),
        [Number(day, ..=2), Month(month), Number(year, digits @ (2 | 4))]
        | [Month(month), Number(day, ..=2), Number(year, digits @ (2 | 4))] => {
            date(full(year, digits), month, day)
        }
        // Wherever dates are written with dots, the day comes first.
        [Number(day, ..=2), Number(month, ..=2), Number(year, digits @ (2 | 4))]
            if separators.contains('.') =>
        {
            date(full(year, digits), month, day)
        }
        [Number(_, ..=2), Number(_, ..=2), Number(_, 2)] if !separators.contains('/') => {
            return Err(format!(
                "in \"{}\" the year could be first or last: write it in full",
                excerpt(written)
            ));
        }
        [Number(first, ..=2), Number(second, ..=2), Number(year, digits @ (2 | 4))] => {
            match [(second, first), (first, second)].map(|(month, day)| date(full(year, digits), month, day))
            {
                [Some(day_first), Some(month_first)] if day_first != month_first => {
                    return Err(format!(
                        "in \"{}\" the day and the month could be swapped: write {day_first} for {}, or {month_first} for {}",
                        excerpt(written),
                        day_first.strftime("%-d %B"),
                        month_first.strftime("%-d %B"),
                    ));
                }
                [day_first, month_first] => day_first.or(month_first),
            }
        }
        _ => None,
    };
    Ok((found.ok_or_else(|| unreadable(written))?, rest.trim_start_matches(['.', '日'])))
}

/// The numbers and the month's name of a date, without its weekday and punctuation.
fn take_fields(mut text: &str) -> Option<(Vec<Field>, &str)> {
    let mut fields = Vec::new();
    while !matches!(fields[..], [Field::Number(_, 8)] | [_, _, _]) {
        text = text.trim_start_matches([' ', ',', '.', '/', '-', '年', '月']);
        let is_number = text.starts_with(|character: char| character.is_ascii_digit());
        let is_of_token =
            |character: char| if is_number { character.is_ascii_digit() } else { character.is_alphabetic() };
        let token;
        (token, text) = text.split_at(text.find(|character| !is_of_token(character)).unwrap_or(text.len()));
        let abbreviates =
            |names: &str| token.len() >= 3 && names.split(' ').any(|name| name.starts_with(token));
        if is_number {
            fields.push(Field::Number(token.parse().ok()?, token.len()));
        } else if let Some(month) = MONTHS.into_iter().position(abbreviates) {
            fields.push(Field::Month(month as i32 + 1));
        } else if !["st", "nd", "rd", "th", "of"].contains(&token) && !WEEKDAYS.into_iter().any(abbreviates) {
            return None;
        }
    }
    Some((fields, text))
}

/// `date`, at the time and offset that `rest` has, if any.
fn on(date: Date, rest: &str) -> Option<Moment> {
    if rest.is_empty() {
        return Some(date.into());
    }
    let rest = rest.trim_start_matches([' ', ',']);
    let rest = ["t", "at ", "um "].into_iter().find_map(|word| rest.strip_prefix(word)).unwrap_or(rest);
    let (rest, offset) = rest.find(['+', '-']).map_or((rest, None), |at| (&rest[..at], Some(&rest[at..])));
    let in_utc = ["z", "utc", "gmt"].into_iter().find_map(|word| rest.trim_end().strip_suffix(word));
    let local = date.to_datetime(Time::MIN).checked_add(since_midnight(in_utc.unwrap_or(rest))?).ok()?;
    let seconds = match offset.map(|offset| offset.split_at(1)) {
        None if in_utc.is_none() => return Some(local.into()),
        None => 0,
        Some((sign, size)) => {
            let size = since_midnight(size).filter(|size| size.as_hours() <= 14)?.as_secs() as i32;
            if sign == "-" { -size } else { size }
        }
    };
    Some(Offset::from_seconds(seconds).ok()?.to_timestamp(local).ok()?.into())
}

/// Up to 24 hours. A fraction of a second is dropped.
fn since_midnight(text: &str) -> Option<SignedDuration> {
    let text = text.replace(' ', "");
    let halves = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)];
    let half = halves.into_iter().find_map(|(word, hours)| Some((text.strip_suffix(word)?, hours)));
    let digits = half.map_or(text.trim_end_matches("uhr").trim_end_matches('h'), |(digits, _)| digits);
    let mut fields: Vec<_> = digits.split([':', '.', ',', 'h']).collect();
    if fields.iter().any(|field| field.is_empty() || !field.bytes().all(|byte| byte.is_ascii_digit())) {
        return None;
    }
    if fields.len() == 1 && matches!(digits.len(), 4 | 6) {
        fields = (0..digits.len()).step_by(2).map(|at| &digits[at..at + 2]).collect();
    }
    let sixtieths = |place| {
        fields.get(place).map_or(Some(0), |digits: &&str| {
            digits.parse().ok().filter(|&n: &i64| digits.len() == 2 && n < 60)
        })
    };
    let hour = match (i64::from(fields[0].parse::<u8>().ok()?), half) {
        (hour, None) => hour,
        (hour @ 1..=12, Some((_, hours))) => hour % 12 + hours,
        _ => return None,
    };
    let seconds = hour * 3600 + sixtieths(1)? * 60 + sixtieths(2)?;
    (fields.len() <= 4 && seconds <= 86_400).then(|| SignedDuration::from_secs(seconds))
}
