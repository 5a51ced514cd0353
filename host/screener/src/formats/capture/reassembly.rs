//! Joins MAC fragments into TM-SDUs.
//!
//! Only a first fragment names its sender. The rest come in capacity that the base station reserves on the same
//! carrier and timeslot, so each timeslot has a queue of first fragments and a queue of the remainders that followed.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, SystemTime};

use tetrascreen_pdu::view::View;
use tetrascreen_pdu::{BitBuf, Bits};

use super::datagram::{Block, FRAMES_PER_HYPERFRAME, Timeslot};
use super::mac::{self, Capacity, MacPdu, Part, Sender};
use super::{Content, Record, Skip, llc};

/// A TDMA frame.
const FRAME: Duration = Duration::from_micros(56_667);
/// A radio waits 9 frames for a grant (T.202), which may then lie 13 or more ahead.
const TIME_OUT: Duration = Duration::from_secs(2);
/// First fragments that are closer than this both came before either's remainder could.
const SIMULTANEOUS: Duration = Duration::from_millis(85);
const MAX_QUEUES: usize = 256;
/// Of first fragments in one queue.
const MAX_WAITING: usize = 8;
/// Three times the longest TM-SDU (N.202), so that an overlong PDU is still found to be malformed.
const MAX_REMAINDER_BITS: usize = 8192;

/// Which packet brought something, and when.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub number: u64,
    pub time: Option<SystemTime>,
    /// Counted within the hyperframe.
    pub frame: u32,
}

impl Arrival {
    pub fn record(self, content: impl Into<Content>) -> Record {
        Record { number: self.number, time: self.time, content: content.into() }
    }

    /// By the clock or by the frames, whichever says more: a decoder may leave out one, or replay a recording fast.
    fn since(self, earlier: Self) -> Duration {
        let by_clock = self.time.zip(earlier.time).and_then(|(now, then)| now.duration_since(then).ok());
        let frames = (self.frame + FRAMES_PER_HYPERFRAME - earlier.frame) % FRAMES_PER_HYPERFRAME;
        let by_frames = if frames < FRAMES_PER_HYPERFRAME / 2 { FRAME * frames } else { Duration::ZERO };
        by_clock.unwrap_or_default().max(by_frames)
    }
}

#[derive(Default)]
pub(super) struct Reassembler {
    queues: BTreeMap<(Timeslot, Capacity), Queue>,
}

impl Reassembler {
    /// Adds at least one record for the block, and any that it settles from earlier packets.
    pub fn read(&mut self, block: &Block<'_>, arrival: Arrival, records: &mut Vec<Record>) {
        for capacity in [Capacity::Subslot, Capacity::Slots] {
            self.update((block.timeslot, capacity), |queue| queue.expire(arrival, records));
        }
        for pdu in mac::read(block.channel, block.bytes) {
            match pdu {
                Ok(pdu) => self.take(block.timeslot, &pdu, arrival, records),
                Err(content) => records.push(arrival.record(content)),
            }
        }
    }

    /// Gives up on all that is still incomplete.
    pub fn finish(&mut self, records: &mut Vec<Record>) {
        std::mem::take(&mut self.queues).into_values().for_each(|mut queue| queue.clear(records));
    }

    fn take(&mut self, timeslot: Timeslot, pdu: &MacPdu<'_>, arrival: Arrival, records: &mut Vec<Record>) {
        let (capacity, is_last) = match pdu.part {
            Part::Whole(sender) => return records.push(arrival.record(llc::read(sender, pdu.sdu))),
            Part::First(sender, capacity) => {
                self.make_room((timeslot, capacity), records);
                let queue = self.queues.entry((timeslot, capacity)).or_default();
                queue.start(FirstFragment { sender, bits: pdu.sdu.into(), arrival }, records);
                return records.push(arrival.record(Skip::Pending));
            }
            Part::Middle => (Capacity::Slots, false),
            Part::Last(capacity) => (capacity, true),
        };
        // A base station may grant another capacity than the one asked for.
        let mut keys =
            [capacity, Capacity::Slots, Capacity::Subslot].into_iter().map(|reserved| (timeslot, reserved));
        match keys.find(|key| self.queues.contains_key(key)) {
            Some(key) => self.update(key, |queue| queue.extend(pdu.sdu, is_last, arrival, records)),
            None => records.push(arrival.record(Skip::Fragment)),
        }
    }

    fn make_room(&mut self, key: (Timeslot, Capacity), records: &mut Vec<Record>) {
        let started = |queue: &Queue| queue.firsts.back().map(|first| first.arrival.number);
        if self.queues.len() >= MAX_QUEUES
            && !self.queues.contains_key(&key)
            && let Some((&stalest, _)) = self.queues.iter().min_by_key(|(_, queue)| started(queue))
        {
            self.update(stalest, |queue| queue.clear(records));
        }
    }

    /// Keeps no queue that has nothing waiting.
    fn update(&mut self, key: (Timeslot, Capacity), change: impl FnOnce(&mut Queue)) {
        let Some(queue) = self.queues.get_mut(&key) else { return };
        change(queue);
        if queue.firsts.is_empty() {
            self.queues.remove(&key);
        }
    }
}

struct FirstFragment {
    sender: Sender,
    bits: BitBuf,
    arrival: Arrival,
}

/// Any MAC-FRAGs, and their MAC-END or MAC-END-HU.
struct Remainder {
    bits: BitBuf,
    /// The number of its first packet.
    began: u64,
    latest: Arrival,
}

impl FirstFragment {
    fn join(&self, remainder: &Remainder) -> Content {
        let sdu = BitBuf::from_iter(self.bits.as_bits().iter().chain(remainder.bits.as_bits().iter()));
        llc::read(self.sender, sdu.as_bits())
    }

    /// Whether nothing shows that `remainder` belongs to another.
    fn fits(&self, remainder: &Remainder) -> bool {
        self.arrival.number <= remainder.began
            && match self.join(remainder) {
                Content::Uplink(uplink) => View::parse(uplink.pdu.as_bits()).is_some(),
                content => content != Skip::BadFcs.into(),
            }
    }
}

#[derive(Default)]
struct Queue {
    firsts: VecDeque<FirstFragment>,
    /// Those whose sender is not yet certain. There are fewer than there are first fragments.
    remainders: VecDeque<Remainder>,
    /// One that has not ended.
    open: Option<Remainder>,
}

impl Queue {
    fn start(&mut self, first: FirstFragment, records: &mut Vec<Record>) {
        // A radio sends one TM-SDU at a time, so it has given up any earlier one.
        if let Some(index) =
            self.firsts.iter().position(|waiting| waiting.sender.is_ok() && waiting.sender == first.sender)
        {
            let has_ended = self
                .remainders
                .back()
                .is_some_and(|remainder| remainder.began >= self.firsts[index].arrival.number);
            // Unless it has finished it, which the remainders still to come will show.
            if !has_ended {
                self.abandon(index, records);
            }
        }
        if self.firsts.len() >= MAX_WAITING {
            self.abandon_oldest(records);
        }
        self.firsts.push_back(first);
    }

    fn extend(&mut self, bits: Bits<'_>, is_last: bool, arrival: Arrival, records: &mut Vec<Record>) {
        let new = || Remainder { bits: BitBuf::new(), began: arrival.number, latest: arrival };
        let mut remainder = self.open.take().unwrap_or_else(new);
        remainder.bits.extend(bits.iter());
        remainder.latest = arrival;
        if remainder.bits.len() > MAX_REMAINDER_BITS {
            self.clear(records);
            return records.push(arrival.record(Skip::Fragment));
        }
        let given = records.len();
        if is_last {
            self.remainders.push_back(remainder);
            self.settle(records);
        } else {
            self.open = Some(remainder);
        }
        if records[given..].iter().all(|record| record.number != arrival.number) {
            records.push(arrival.record(Skip::Pending));
        }
    }

    /// Joins each remainder whose sender has become certain.
    fn settle(&mut self, records: &mut Vec<Record>) {
        while let Some(oldest) = self.remainders.front() {
            let started_before = |remainder: &Remainder| {
                self.firsts.iter().filter(|first| first.arrival.number <= remainder.began).count()
            };
            let all_ended =
                self.remainders.iter().zip(1..).any(|(remainder, count)| started_before(remainder) <= count);
            let mut fitting = (0..self.firsts.len()).filter(|&index| self.firsts[index].fits(oldest));
            let index = match (fitting.next(), fitting.next()) {
                (Some(only), None) => Some(only),
                // Capacity is taken to be granted in the order in which it was asked for.
                (first, _) if all_ended => first.or((started_before(oldest) > 0).then_some(0)),
                _ => return,
            };
            let first = index.and_then(|index| self.firsts.remove(index));
            records
                .push(oldest.latest.record(first.map_or(Skip::Fragment.into(), |first| first.join(oldest))));
            self.remainders.pop_front();
        }
    }

    fn expire(&mut self, now: Arrival, records: &mut Vec<Record>) {
        self.open.take_if(|open| now.since(open.latest) > TIME_OUT);
        while self.open.is_none()
            && self.firsts.front().is_some_and(|first| now.since(first.arrival) > TIME_OUT)
        {
            self.abandon_oldest(records);
        }
    }

    fn clear(&mut self, records: &mut Vec<Record>) {
        while !self.firsts.is_empty() {
            self.abandon_oldest(records);
        }
    }

    /// One remainder too few has come. It is taken to be the oldest sender's, unless the next had an equal claim.
    fn abandon_oldest(&mut self, records: &mut Vec<Record>) {
        if let (Some(oldest), Some(next), Some(remainder)) =
            (self.firsts.front(), self.firsts.get(1), self.remainders.front())
            && next.arrival.since(oldest.arrival) < SIMULTANEOUS
        {
            records.push(remainder.latest.record(Skip::Fragment));
            self.remainders.pop_front();
            self.firsts.remove(1);
        }
        self.abandon(0, records);
    }

    fn abandon(&mut self, index: usize, records: &mut Vec<Record>) {
        records.extend(self.firsts.remove(index).map(|first| first.arrival.record(Skip::Fragment)));
        if index == 0 {
            self.open = None;
        }
        self.settle(records);
    }
}
