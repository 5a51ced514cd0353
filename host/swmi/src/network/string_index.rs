//! Decides a number against any count of barring strings with one binary search.

use std::cmp::Reverse;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU64;
use std::ops::Range;
use std::sync::Arc;

use crate::{ComparedString, FullNumber, Numbering, StringMatch, Strings};

/// [`Strings`] compiled for one [`Numbering`].
///
/// The numbers that a string fits are consecutive in lexicographic order. This holds the [keys](FullNumber::key) at which
/// the verdict changes, so a number is blocked if an odd count of them are at or below its own.
#[derive(Clone, Default)]
pub(super) struct StringIndex {
    edges: Arc<[u128]>,
    /// The [`Numbering::string_form`] that it was made for.
    form: Option<NonZeroU64>,
}

impl StringIndex {
    pub fn new(strings: &Strings, numbering: Numbering<'_>) -> Self {
        let mut strings: Vec<_> = strings.compared(numbering).map(|string| (string.keys(), string)).collect();
        strings.sort_unstable_by_key(|(keys, _)| (keys.start, Reverse(keys.end)));
        let foreign = numbering.abroad().map_or(0..0, |prefix| prefix.key()..prefix.key_end());
        let ranges = strings.iter().map(|(keys, _)| keys).chain([&foreign]);
        let mut edges: Vec<_> = ranges.flat_map(|keys| [keys.start, keys.end]).collect();
        edges.sort_unstable();
        edges.dedup();

        // Two ranges either nest or are disjoint, so those that are open at an edge form a stack.
        let mut waiting = strings.iter().peekable();
        let mut open: Vec<&(Range<u128>, ComparedString)> = Vec::new();
        let mut was_blocked = false;
        edges.retain(|edge| {
            while open.pop_if(|(keys, _)| keys.end <= *edge).is_some() {}
            open.extend(std::iter::from_fn(|| waiting.next_if(|(keys, _)| keys.start == *edge)));
            let found = StringMatch::among(open.iter().map(|(_, string)| *string), foreign.contains(edge));
            let is_blocked = found.is_some_and(StringMatch::blocks);
            std::mem::replace(&mut was_blocked, is_blocked) != is_blocked
        });
        Self { edges: edges.into(), form: Some(numbering.string_form()) }
    }

    pub fn is_for(&self, numbering: Numbering<'_>) -> bool {
        self.form == Some(numbering.string_form())
    }

    pub fn edges(&self) -> &[u128] {
        &self.edges
    }

    #[inline(always)]
    pub fn blocks(&self, number: FullNumber) -> bool {
        let key = number.key();
        // Each step of a search waits for the one before, so a few edges are quicker counted.
        if self.edges.len() <= 8 {
            self.edges.iter().filter(|&&edge| edge <= key).count() % 2 == 1
        } else {
            self.edges.partition_point(|&edge| edge <= key) % 2 == 1
        }
    }
}

/// An index follows from its strings, so it makes no difference to whether two lists are equal.
impl PartialEq for StringIndex {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for StringIndex {}

impl Hash for StringIndex {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl fmt::Debug for StringIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
