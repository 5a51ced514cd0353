//! Moments, and the clock readings that they are compared with.
//!
//! A local time takes effect when the wall clock first reaches it. One that the start of summer time skips is reached
//! at the jump, and one that its end repeats is reached once, the first time.

use std::fmt;

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

pub(super) const DAY: i64 = 86_400;
const EPOCH: Date = Date::constant(1970, 1, 1);

/// A day or a local time in the network's [time zone](crate::Settings::time_zone), or an instant. It has whole seconds,
/// and displays as in RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Moment {
    date: Date,
    /// Hour, minute and second. A [`Time`] would not fit the cache line of a profile.
    time: [i8; 3],
    form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    Day,
    Local,
    Utc,
}

/// A whole day: what begins on it does so at its start, and what ends on it at its end.
impl From<Date> for Moment {
    fn from(date: Date) -> Self {
        Self { date, time: [0; 3], form: Form::Day }
    }
}

impl From<DateTime> for Moment {
    fn from(local: DateTime) -> Self {
        Self { date: local.date(), time: [local.hour(), local.minute(), local.second()], form: Form::Local }
    }
}

impl From<Timestamp> for Moment {
    fn from(instant: Timestamp) -> Self {
        Self { form: Form::Utc, ..Offset::UTC.to_datetime(instant).into() }
    }
}

impl Moment {
    /// Whether it depends on the time zone.
    pub fn is_local(self) -> bool {
        self.form != Form::Utc
    }

    /// When it begins. `None` beyond the range of a [`Timestamp`].
    pub fn start_in(self, zone: &TimeZone) -> Option<Timestamp> {
        self.start().instant(zone)
    }

    /// When it is over.
    pub fn end_in(self, zone: &TimeZone) -> Option<Timestamp> {
        self.end().instant(zone)
    }

    pub(super) fn start(self) -> Edge {
        let [hour, minute, second] = self.time.map(i64::from);
        let seconds = day_number(self.date) * DAY + hour * 3600 + minute * 60 + second;
        if self.is_local() { Edge::Local(seconds) } else { Edge::Utc(seconds) }
    }

    pub(super) fn end(self) -> Edge {
        if self.form == Form::Day { Edge::Local((day_number(self.date) + 1) * DAY) } else { self.start() }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { date, time: [hour, minute, second], form } = self;
        match form {
            Form::Day => write!(f, "{date}"),
            Form::Local => write!(f, "{date}T{hour:02}:{minute:02}:{second:02}"),
            Form::Utc => write!(f, "{date}T{hour:02}:{minute:02}:{second:02}Z"),
        }
    }
}

/// Days since 1970.
pub(super) fn day_number(date: Date) -> i64 {
    date.duration_since(EPOCH).as_secs() / DAY
}

/// When something begins or ends, in seconds since 1970 on one of the two clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Edge {
    Local(i64),
    Utc(i64),
}

impl Edge {
    /// The first instant at which it is reached.
    pub fn instant(self, zone: &TimeZone) -> Option<Timestamp> {
        let local = match self {
            Self::Utc(seconds) => return Timestamp::from_second(seconds).ok(),
            Self::Local(seconds) => {
                EPOCH.to_datetime(Time::MIN).checked_add(SignedDuration::from_secs(seconds)).ok()?
            }
        };
        let ambiguous = zone.to_ambiguous_timestamp(local);
        let is_skipped = matches!(ambiguous.offset(), AmbiguousOffset::Gap { .. });
        let earlier = ambiguous.earlier().ok()?;
        if is_skipped { Some(zone.following(earlier).next()?.timestamp()) } else { Some(earlier) }
    }
}

/// One instant, on both clocks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clock {
    pub now: Timestamp,
    /// The latest that the wall clock has shown, so it stands still while an hour is repeated.
    pub local: i64,
}

impl Clock {
    pub fn at(now: Timestamp, zone: &TimeZone) -> Self {
        let wall = |second: i64| {
            let offset =
                Timestamp::from_second(second).map_or(Offset::UTC, |instant| zone.to_offset(instant));
            second + i64::from(offset.seconds())
        };
        let next_second = Timestamp::from_second(now.as_second() + 1).unwrap_or(now);
        let before_jump =
            zone.preceding(next_second).next().map(|transition| wall(transition.timestamp().as_second() - 1));
        Self { now, local: wall(now.as_second()).max(before_jump.unwrap_or(i64::MIN)) }
    }

    pub fn has_reached(self, edge: Edge) -> bool {
        match edge {
            Edge::Local(seconds) => seconds <= self.local,
            Edge::Utc(seconds) => seconds <= self.now.as_second(),
        }
    }

    /// The latest edge of each kind that has been reached.
    pub fn edges(self) -> [Edge; 2] {
        [Edge::Local(self.local), Edge::Utc(self.now.as_second())]
    }
}
