//! Hours that recur each week.

use std::ops::Range;

use jiff::civil::{Date, Time};

use crate::network::time::{DAY, day_number};

/// From one local time of day to another, on some days. It belongs to the day on which it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Window {
    /// The days of the week on which it starts, from Monday.
    pub days: [bool; 7],
    /// When it opens.
    pub from: Time,
    /// When it closes, which is on the next day unless this is later than `from`.
    pub to: Time,
    /// The first day on which it starts.
    pub first_day: Option<Date>,
    /// The last.
    pub last_day: Option<Date>,
}

impl Window {
    /// On every day.
    pub fn new(from: Time, to: Time) -> Self {
        Self { days: [true; 7], from, to, first_day: None, last_day: None }
    }

    /// Its local seconds on the day with this number, if it starts then.
    pub(super) fn on(&self, day: i64) -> Option<Range<i64>> {
        // Day 0 was a Thursday.
        let starts = self.days[(day + 3).rem_euclid(7) as usize]
            && self.first_day.is_none_or(|first| day_number(first) <= day)
            && self.last_day.is_none_or(|last| day <= day_number(last));
        starts.then(|| self.seconds(day))
    }

    pub(super) fn contains(&self, local: i64) -> bool {
        let today = local.div_euclid(DAY);
        (today - 1..=today).filter_map(|day| self.on(day)).any(|open| open.contains(&local))
    }

    /// Whether it will never be open again.
    pub(super) fn is_over(&self, local: i64) -> bool {
        self.last_day.is_some_and(|last| self.seconds(day_number(last)).end <= local)
    }

    fn seconds(&self, day: i64) -> Range<i64> {
        let [from, to] =
            [self.from, self.to].map(|time| day * DAY + time.duration_since(Time::MIN).as_secs());
        from..if from < to { to } else { to + DAY }
    }
}
