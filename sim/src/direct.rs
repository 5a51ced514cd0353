//! An AXI4-Stream source and sink for the core's direct port.

use std::collections::VecDeque;

use tetrascreen_layout::Record;
use tetrascreen_layout::screening::Verdict;

/// A valid `Word64`.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    data: [u8; 8],
    keep: u8,
    last: bool,
}

impl Word {
    /// The bytes outside `keep` hold junk, as a real source's may.
    fn of(bytes: &[u8], last: bool) -> Self {
        let mut data = [0xa5; 8];
        data[..bytes.len()].copy_from_slice(bytes);
        Self { data, keep: ((1_u16 << bytes.len()) - 1) as u8, last }
    }

    pub fn pack(self) -> u128 {
        u128::from(u64::from_le_bytes(self.data))
            | u128::from(self.keep) << 64
            | u128::from(self.last) << 72
            | 1 << 73
    }

    pub fn unpack(bits: u128) -> Option<Self> {
        let word =
            Self { data: (bits as u64).to_le_bytes(), keep: (bits >> 64) as u8, last: bits >> 72 & 1 == 1 };
        (bits >> 73 == 1).then_some(word)
    }
}

/// A verdict from the direct port, and when it came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The verdict's bytes.
    pub bytes: [u8; Verdict::BYTES],
    /// The clock on which its first word was taken.
    pub began: u64,
    /// The clock on which its last word was taken.
    pub ended: u64,
}

/// Feeds the core's direct port, and notes what happens there.
#[derive(Default)]
pub struct DirectPort {
    /// The verdicts so far.
    pub answers: Vec<Answer>,
    /// For each request so far, the clock on which its last word was taken.
    pub taken: Vec<u64>,
    /// The clock on which the first word of all was offered.
    pub first_offer: Option<u64>,
    /// The clocks on which an offered word was refused.
    pub stalls: u64,
    /// Asked before each word whether to leave a gap of a clock.
    pub gaps: Option<Box<dyn FnMut() -> bool + Send>>,
    /// Asked on each clock whether to refuse a verdict's word.
    pub back_pressure: Option<Box<dyn FnMut() -> bool + Send>>,
    waiting: VecDeque<Word>,
    /// The first word was refused, so it must stay on offer.
    refused: bool,
    /// The first word is not the first of its packet.
    in_packet: bool,
    arriving: Vec<u8>,
    began: u64,
}

impl DirectPort {
    /// Queues a packet, which is usually one request. An empty one is a word with no bytes.
    pub fn send(&mut self, packet: &[u8]) {
        let (body, end) = packet.split_at(packet.len().saturating_sub(1) / 8 * 8);
        self.send_part(body);
        self.waiting.push_back(Word::of(end, true));
    }

    /// Queues whole words that do not end a packet.
    pub fn send_part(&mut self, bytes: &[u8]) {
        self.waiting.extend(bytes.chunks(8).map(|bytes| Word::of(bytes, false)));
    }

    /// The words that have yet to be taken.
    pub fn backlog(&self) -> usize {
        self.waiting.len()
    }

    /// Drops the packets that are partly through.
    pub(crate) fn reset(&mut self) {
        while self.in_packet {
            self.in_packet = self.waiting.pop_front().is_some_and(|word| !word.last);
        }
        self.arriving.clear();
    }

    pub(crate) fn offer(&mut self, now: u64, ready: bool) -> Option<Word> {
        let word = *self.waiting.front()?;
        if !self.refused && self.gaps.as_mut().is_some_and(|gap| gap()) {
            return None;
        }
        self.first_offer.get_or_insert(now);
        self.refused = !ready;
        if ready {
            self.waiting.pop_front();
            self.in_packet = !word.last;
            self.taken.extend(word.last.then_some(now));
        } else {
            self.stalls += 1;
        }
        Some(word)
    }

    /// Returns whether the sink is ready on this clock.
    pub(crate) fn take(&mut self, now: u64, offered: Option<Word>) -> bool {
        let ready = !self.back_pressure.as_mut().is_some_and(|refuse| refuse());
        if let Some(word) = offered.filter(|_| ready) {
            if self.arriving.is_empty() {
                self.began = now;
            }
            self.arriving
                .extend((0..8).filter(|lane| word.keep >> lane & 1 == 1).map(|lane| word.data[lane]));
            if word.last {
                let bytes = self.arriving[..].try_into().expect("each of the core's packets is one verdict");
                self.answers.push(Answer { bytes, began: self.began, ended: now });
                self.arriving.clear();
            }
        }
        ready
    }
}
