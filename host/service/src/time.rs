//! Times as operators type them.

pub use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span};

/// Reads `2026-03-01T09:30:00+01:00`, a date or time in UTC, or an age such as `90m`, `24h` or `7d`.
pub fn parse(text: &str) -> Result<Timestamp, String> {
    let text = text.trim();
    let civil = || Some(text.parse::<DateTime>().ok()?.to_zoned_datetime(TimeZone::UTC).ok()?.timestamp());
    let age = || {
        let age = text.parse::<Span>().ok()?.abs();
        Some(Timestamp::now().to_zoned_datetime(TimeZone::UTC).checked_sub(age).ok()?.timestamp())
    };
    // In a query, the `+` of an offset arrives as a space unless it is escaped.
    let instant = text.parse().or_else(|_| text.replace(' ', "+").parse());
    instant.ok().or_else(civil).or_else(age).ok_or_else(|| {
        "a time such as 2026-03-01T09:30:00Z, a date such as 2026-03-01, or an age such as 24h or 7d".into()
    })
}

/// Like [`parse`], for the end of a span. A date alone takes in the whole of that day.
pub fn parse_end(text: &str) -> Result<Timestamp, String> {
    let is_date = text.trim().parse::<Date>().is_ok_and(|date| date.to_string() == text.trim());
    let day = SignedDuration::from_hours(if is_date { 24 } else { 0 });
    Ok(parse(text)?.checked_add(day).unwrap_or(Timestamp::MAX))
}

/// To the millisecond, in UTC, as the history has it.
pub fn format(time: Timestamp) -> String {
    format!("{time:.3}")
}

/// The time now, as the history would have it.
pub fn now() -> String {
    format(Timestamp::now())
}
