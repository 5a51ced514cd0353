//! The `deliveries` of an entry.

use std::time::SystemTime;

use jiff::Timestamp;
use tetrascreen_pdu::{AreaNumber, ShortNumber};
use tetrascreen_swmi::{Delivery, Profile, Progress, Subject};

use super::identities::LISTINGS;
use super::keys::{Keys, quoted};
use super::problem::Problems;
use super::spelling::{self, Definition};
use super::syntax::Document;
use super::value::Value;
use super::words;

/// `profile` has its definitions already. A delivery whose `digest` is that of another definition has to be made again.
pub(super) fn read(value: Value<'_>, profile: &Profile) -> Option<(Subject, Delivery)> {
    let fields = value.fields(&["of", "number", "acknowledge", "progress", "sent", "resets", "digest"])?;
    let progress = fields.get("progress").and_then(|value| value.choice(words::PROGRESS));
    let mut delivery = Delivery::new(fields.is_on("acknowledge"), progress.unwrap_or(Progress::Waiting));
    delivery.sent = fields.get("sent").and_then(time).filter(|_| delivery.progress == Progress::Waiting);
    delivery.resets = fields.is_on("resets");
    let number = |least| fields.require("number")?.integer(least..=u8::MAX);
    let short_number = || Some(Subject::ShortNumber(ShortNumber(number(0)?)));
    let area = || AreaNumber::new(number(1)?).map(Subject::Area);
    let subject = fields.require("of")?.choice::<&dyn Fn() -> Option<Subject>, _>([
        ("short_number", &short_number),
        ("area", &area),
        ("barring", &|| Some(Subject::Barring)),
        ("access_priority", &|| Some(Subject::AccessPriority)),
    ])?()?;
    if fields.get("digest").and_then(Value::text).is_some_and(|given| given != digest(profile, subject)) {
        delivery = delivery.at(Progress::Waiting);
        // Which services had levels is not known.
        delivery.resets = subject == Subject::AccessPriority;
    }
    Some((subject, delivery))
}

fn time(value: Value<'_>) -> Option<SystemTime> {
    let time = value.as_text().and_then(|text| text.parse::<Timestamp>().ok());
    let time = time.and_then(|time| SystemTime::try_from(time).ok());
    time.or_else(|| value.expected(r#"a time in quotes, as in "2026-03-01T09:30:00Z""#))
}

/// A file can be edited where no program sees the change, so there a delivery that has ended `has_digest`.
pub(super) fn spell(profile: &Profile, has_digest: bool) -> impl Iterator<Item = Keys> {
    profile.deliveries().map(move |(subject, delivery)| {
        let of = |word| Keys::default().with("of", quoted(word));
        let keys = match subject {
            Subject::ShortNumber(number) => of("short_number").with("number", number.0),
            Subject::Area(number) => of("area").with("number", number.get()),
            Subject::Barring => of("barring"),
            Subject::AccessPriority => of("access_priority"),
            _ => Keys::default(),
        };
        let has_digest = has_digest && delivery.progress != Progress::Waiting;
        keys.with_switch("acknowledge", delivery.acknowledge)
            .with_some("progress", words::spell(words::PROGRESS, delivery.progress))
            .with_some("sent", delivery.sent.and_then(|time| Timestamp::try_from(time).ok()).map(quoted))
            .with_switch("resets", delivery.resets)
            .with_some("digest", has_digest.then(|| quoted(digest(profile, subject))))
    })
}

/// The 32-bit FNV-1a hash of the definition, as a file spells it.
fn digest(profile: &Profile, subject: Subject) -> String {
    let keys = match subject {
        Subject::ShortNumber(number) => {
            profile.short_numbers.as_ref().and_then(|list| list.get(number)).map(spelling::short_number)
        }
        Subject::Area(number) => profile
            .areas
            .as_ref()
            .and_then(|areas| areas.entry(number))
            .map(|area| Definition::Area(area).keys()),
        Subject::Barring => {
            let barring = profile.barring.as_deref().map(|list| Definition::Barring(list).keys());
            Some(barring.unwrap_or_default().with_switch("suspended", profile.suspended))
        }
        _ => profile.access_priority.as_deref().map(|levels| Definition::AccessPriority(levels).keys()),
    };
    let text = keys.unwrap_or_default().lines();
    let hash =
        text.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{hash:08x}")
}

/// Whether `text`, which has no mistakes, gives a delivery `progress = "waiting"` in so many words.
pub(crate) fn says_waiting(text: &str) -> bool {
    fn under<'a>(table: Value<'a>, key: &'a str) -> impl Iterator<Item = Value<'a>> {
        table.entries().filter(move |value| value.is(key))
    }

    let problems = Problems::new(text);
    Document::parse(text.trim_start_matches('\u{feff}'), 0, &problems).is_some_and(|document| {
        let entries = LISTINGS.iter().flat_map(|(key, _)| under(document.root(), key)).flat_map(Value::items);
        let deliveries = entries.flat_map(|entry| under(entry, "deliveries")).flat_map(Value::items);
        let mut stated = deliveries.flat_map(|delivery| under(delivery, "progress"));
        stated.any(|progress| progress.choice(words::PROGRESS) == Some(Progress::Waiting))
    })
}
