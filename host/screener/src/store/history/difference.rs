//! A difference as users read it, in the words of the network file.

use std::fmt;

/// One thing that is added, removed or changed. It displays as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// What it is: `network`, `site 3`, `barring.staff`, `subscribers 1000-1099` or `groups 50`.
    pub subject: String,
    /// The keys that differ, with their old values, as an inline TOML table. `None` if the thing is new.
    pub before: Option<String>,
    /// The same with their new values. `None` if the thing is removed.
    pub after: Option<String>,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { subject, before, after } = self;
        match (before, after) {
            (Some(before), Some(after)) => write!(f, "change {subject}: {before} -> {after}"),
            (Some(before), None) => write!(f, "remove {subject}: {before}"),
            (None, Some(after)) => write!(f, "add {subject}: {after}"),
            (None, None) => f.write_str(subject),
        }
    }
}

/// How many differences there are of each sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Those with no `before`.
    pub added: u64,
    /// Those with both sides.
    pub changed: u64,
    /// Those with no `after`.
    pub removed: u64,
}

impl Counts {
    /// Counts one more.
    pub fn add(&mut self, difference: &Difference) {
        self.add_sides(difference.before.is_some(), difference.after.is_some());
    }

    pub(super) fn add_sides(&mut self, has_before: bool, has_after: bool) {
        match (has_before, has_after) {
            (false, _) => self.added += 1,
            (_, false) => self.removed += 1,
            _ => self.changed += 1,
        }
    }

    /// All three.
    pub fn total(self) -> u64 {
        self.added + self.changed + self.removed
    }
}
