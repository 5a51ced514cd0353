//! Checks on a device that is in use, a little at a time.

use std::time::Duration;

use super::recovery::State;
use super::tables::{self, Block, SLICE_BLOCKS};
use super::{Device, counters};
use crate::{Error, Link, Notice};

/// The pause between steps, in the link's time-outs.
const PAUSE: u32 = 4;
/// One step in this many reads the link counters. The others each check a slice of the tables.
const STEPS_PER_COUNT: usize = 4;
/// Repairing more blocks than this would hold calls up, so the tables are loaded again.
const MAX_REPAIRS: usize = 4;

#[derive(Debug, Default)]
pub struct Scrubber {
    due: Duration,
    steps: usize,
    slices: usize,
    /// The damaged and overrun frames at the last reading.
    dropped: Option<[u64; 2]>,
}

impl Scrubber {
    pub fn start(&mut self, link: &impl Link) {
        self.due = link.elapsed().saturating_add(link.time_out().saturating_mul(PAUSE));
    }
}

impl<L: Link> Device<L> {
    /// Takes one step, if one is due. It is one round trip unless something is wrong.
    pub(super) fn scrub(&mut self) {
        if self.state != State::InUse || self.connection.link.elapsed() < self.scrubber.due {
            return;
        }
        let counts = self.scrubber.steps.is_multiple_of(STEPS_PER_COUNT);
        self.scrubber.steps += 1;
        if let Err(error) = if counts { self.check_link() } else { self.check_slice() } {
            self.fail(error);
        }
        self.scrubber.start(&self.connection.link);
    }

    fn check_link(&mut self) -> Result<(), Error> {
        let now = counters::dropped_frames(&mut self.connection)?;
        // The first reading has other programs' faults in it, and those of the search for the rate.
        let before = self.scrubber.dropped.replace(now).unwrap_or(now);
        let [damaged, overrun] = [0, 1].map(|kind| now[kind].saturating_sub(before[kind]));
        if damaged + overrun > 0 {
            self.tell(Notice::FramesDropped { damaged, overrun });
        }
        Ok(())
    }

    fn check_slice(&mut self) -> Result<(), Error> {
        let Some(expected) = &self.tables else { return Ok(()) };
        let blocks = Block::all();
        let slices = blocks.chunks(SLICE_BLOCKS).collect::<Vec<_>>();
        let corrupt = tables::find_corrupt(
            &mut self.connection,
            expected,
            slices[self.scrubber.slices % slices.len()],
        )?;
        self.scrubber.slices += 1;
        if corrupt.len() > MAX_REPAIRS {
            return Err(Error::TablesLost);
        }
        for repair in tables::repair(&mut self.connection, expected, &corrupt)? {
            self.tell(Notice::Repaired(repair));
        }
        Ok(())
    }
}
