//! Which changes of the history are wanted.

use std::convert::Infallible;
use std::str::FromStr;

use rusqlite::Connection;
use tetrascreen_pdu::{Ssi, SsiRange};
use tetrascreen_swmi::Kind;

use super::Difference;
use super::delta::Delta;
use super::row::Row;
use crate::network_file::spelling;

/// For SQLite's `strftime`. Such times sort as text.
pub(super) const TIME_FORMAT: &str = "%Y-%m-%dT%H:%M:%fZ";

/// Selects changes of the history. The default selects all, and each field that is set narrows that.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Filter {
    /// What they changed.
    pub subject: Option<Subject>,
    /// Whole words of their author, in any letter case: `anna` finds `operator Anna via api`.
    pub author: Option<String>,
    /// The earliest time, or the first day.
    pub since: Option<Time>,
    /// The latest time, or the last day.
    pub until: Option<Time>,
    /// Only lower numbers than this. For the next page, give the last number of this one.
    pub before: Option<u64>,
}

impl Filter {
    /// By all but the subject and the number.
    pub(super) fn admits(&self, row: &Row) -> bool {
        let words = |text: &str| format!(" {} ", text.trim().to_lowercase());
        self.since.as_ref().is_none_or(|since| row.at >= since.first)
            && self.until.as_ref().is_none_or(|until| row.at <= until.last)
            && self.author.as_ref().is_none_or(|author| words(&row.author).contains(&words(author)))
    }
}

/// What a difference is about, parsed from text in any letter case.
///
/// `2001` and `2000-2999` find whatever overlaps those identities, and `groups 50` does so within one listing.
/// `network`, `site 3` and `barring.staff` find one table. `barring`, `site` and `subscribers` find all of a kind,
/// and `staff` finds the definitions of that name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subject(Topic);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Topic {
    Identities(Option<Kind>, SsiRange),
    /// In lower case, with no quotes.
    Table(String),
}

impl FromStr for Subject {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Self(Topic::of(text)))
    }
}

impl Topic {
    fn of(text: &str) -> Self {
        let text = text.trim().to_lowercase().replace('"', "");
        Self::identities(&text).unwrap_or(Self::Table(text))
    }

    fn identities(text: &str) -> Option<Self> {
        let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
        let is_listing =
            |kind: &Kind| spelling::listing(*kind).trim_end_matches('s') == word.trim_end_matches('s');
        let kind = [Kind::Subscriber, Kind::Group].into_iter().find(is_listing);
        let range = match (kind, rest) {
            (Some(_), "") => return Some(Self::Identities(kind, SsiRange::ALL)),
            (Some(_), range) => range,
            (None, _) => text,
        };
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let ssi = |number: &str| Ssi::new(number.trim().parse().ok()?);
        Some(Self::Identities(kind, SsiRange::new(ssi(first)?, ssi(last)?)?))
    }
}

impl Subject {
    /// The differences of `delta` that are about `subject`, or all of them.
    pub(super) fn select(subject: Option<&Self>, delta: &Delta) -> Vec<Difference> {
        match (subject, delta) {
            (None, _) => delta.differences(),
            // Most of a large import is passed over here, without being spelt.
            (Some(Self(Topic::Table(_))), Delta::Identities(..)) => Vec::new(),
            (Some(Self(Topic::Identities(_, wanted))), Delta::Identities(range, _))
                if wanted.intersection(*range).is_none() =>
            {
                Vec::new()
            }
            (Some(subject), _) => {
                delta.differences().into_iter().filter(|difference| subject.finds(difference)).collect()
            }
        }
    }

    fn finds(&self, difference: &Difference) -> bool {
        match (&self.0, Topic::of(&difference.subject)) {
            (Topic::Identities(wanted_kind, wanted), Topic::Identities(kind, range)) => {
                (wanted_kind.is_none() || *wanted_kind == kind) && wanted.intersection(range).is_some()
            }
            (Topic::Table(wanted), Topic::Table(table)) => {
                let (kind, name) = table.split_once(['.', ' ']).unwrap_or((&table, &table));
                *wanted == table
                    || wanted == name
                    || wanted.trim_end_matches('s') == kind.trim_end_matches('s')
            }
            _ => false,
        }
    }
}

/// A day or an instant, parsed from `2026-03-01`, `2026-03-01 09:30` or `2026-03-01T09:30:00.250+01:00`. It is in
/// UTC unless it has an offset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Time {
    first: String,
    last: String,
}

/// Why a text is not a [`Time`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("write a date as 2026-03-01, or a time as 2026-03-01T09:30, in UTC or with an offset such as +01:00")]
#[non_exhaustive]
pub struct TimeError;

impl FromStr for Time {
    type Err = TimeError;

    fn from_str(text: &str) -> Result<Self, TimeError> {
        let text = text.trim();
        let day = text.get(.."2026-03-01".len()).ok_or(TimeError)?;
        let end = if text == day { &format!("{day}T23:59:59.999") } else { text };
        // SQLite would take 30 February, and a bare number.
        let query = "SELECT strftime(?1, ?2), strftime(?1, ?3) WHERE date(?4, '+0 days') = ?4";
        let times = Connection::open_in_memory()
            .and_then(|db| db.query_row(query, [TIME_FORMAT, text, end, day], |row| row.try_into()));
        times.map(|(first, last)| Self { first, last }).or(Err(TimeError))
    }
}
