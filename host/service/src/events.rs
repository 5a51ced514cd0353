//! The queue from which the switch collects the events that no request asked for.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::str::FromStr;

use serde::Serialize;
use utoipa::ToSchema;

use crate::json::Event;

/// Nearly 11 minutes of deliveries at their default rate.
const CAPACITY: usize = 1 << 16;

/// The latest events. Reading takes none away, so a client whose reply is lost can ask again.
pub struct Queue {
    /// Tells this run's cursors from those of an earlier one.
    run: u32,
    /// How many events have been pushed out.
    dropped: u64,
    events: VecDeque<Event>,
    is_closed: bool,
}

/// How many of a run's events a client has seen.
#[derive(Clone, Copy)]
pub struct Cursor {
    run: u32,
    seen: u64,
}

#[derive(Serialize, ToSchema)]
#[schema(as = EventPage)]
pub struct Page {
    /// The next request's `after`.
    cursor: String,
    pub events: Vec<Event>,
    /// How many were pushed out of the queue unread.
    missed: u64,
    /// The cursor was from an earlier run, so this page starts at the beginning.
    restarted: bool,
}

impl FromStr for Cursor {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (run, seen) = text.split_once('-').filter(|(run, _)| run.len() == 8).ok_or(())?;
        Ok(Self { run: u32::from_str_radix(run, 16).map_err(drop)?, seen: seen.parse().map_err(drop)? })
    }
}

impl Queue {
    pub fn new() -> Self {
        let run = RandomState::new().hash_one(()) as u32;
        Self { run, dropped: 0, events: VecDeque::new(), is_closed: false }
    }

    pub fn push(&mut self, event: Event) {
        if self.events.len() == CAPACITY {
            self.events.pop_front();
            self.dropped += 1;
        }
        self.events.push_back(event);
    }

    /// Lets go of the clients that wait.
    pub fn close(&mut self) {
        self.is_closed = true;
    }

    /// Whether a client has no reason to go on waiting.
    pub fn has_news(&self, after: Option<Cursor>) -> bool {
        self.is_closed || self.is_foreign(after) || self.seen(after) < self.end()
    }

    pub fn page(&self, after: Option<Cursor>, limit: usize) -> Page {
        let seen = self.seen(after);
        let start = seen.max(self.dropped);
        let events = self.events.range((start - self.dropped) as usize..).take(limit);
        Page {
            cursor: format!("{:08x}-{}", self.run, start + events.len() as u64),
            events: events.cloned().collect(),
            missed: start - seen,
            restarted: self.is_foreign(after),
        }
    }

    fn is_foreign(&self, cursor: Option<Cursor>) -> bool {
        cursor.is_some_and(|cursor| cursor.run != self.run || cursor.seen > self.end())
    }

    fn seen(&self, cursor: Option<Cursor>) -> u64 {
        cursor.filter(|_| !self.is_foreign(cursor)).map_or(0, |cursor| cursor.seen)
    }

    fn end(&self) -> u64 {
        self.dropped + self.events.len() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_client_that_falls_behind_is_told_how_many_it_missed() {
        let event = |ssi| Event::Admit { call: 0, ssi };
        let mut queue = Queue::new();
        (0..10).for_each(|to| queue.push(event(to)));
        let first = queue.page(None, 3);

        (10..65_536 + 8).for_each(|to| queue.push(event(to)));
        let second = queue.page(first.cursor.parse().ok(), 2);
        assert!(second.missed == 5 && second.events[0] == event(8));
        let third = queue.page(second.cursor.parse().ok(), 1);
        assert!(third.missed == 0 && third.events[0] == event(10));
        assert_eq!(queue.events.len(), 65_536);
    }
}
