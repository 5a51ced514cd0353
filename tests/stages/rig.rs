//! Drives one Verilated stage: its calls, and its tables through the ring.

use std::collections::VecDeque;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use rust_hdl::prelude::Bits;
use tetrascreen_gateware::barring::Numbers;
use tetrascreen_gateware::call::Call;
use tetrascreen_gateware::records::{AreaResult, Outcome};
use tetrascreen_gateware::tables::{Action, Message};
use tetrascreen_gateware::{Resize, bits_from_bytes};
use tetrascreen_layout::tables::{Sizes, TableId};
use tetrascreen_layout::{Record, hash};
use tetrascreen_sim::{Design, Model};

use crate::cases::Case;

/// Wider than any port.
const WIDEST: usize = 384;

/// The clocks between calls: line rate, and then spacings that drift against every step of a stage.
pub const SPACINGS: [&[u64]; 2] = [&[16], &[17, 16, 19, 23, 18, 41, 20]];

/// A way through a stage.
#[derive(Clone, Copy)]
pub struct Lane {
    pub arriving: &'static str,
    pub leaving: &'static str,
    pub latency: u64,
    /// What goes into the `numbers` port beside each call.
    pub numbers: Option<fn(&Call) -> Numbers>,
}

impl Lane {
    pub const fn taking(latency: u64) -> Self {
        Self { arriving: "arriving", leaving: "leaving", latency, numbers: None }
    }
}

/// The cases on one lane, each with the clock on which it is to arrive or to leave.
struct Traffic {
    lane: Lane,
    waiting: VecDeque<(u64, Case)>,
    under_way: VecDeque<(u64, Case)>,
}

pub struct Rig {
    pub model: Model,
    pub random: ChaCha8Rng,
    now: u64,
    traffic: Vec<Traffic>,
}

impl Rig {
    pub fn new(design: &'static Design) -> Self {
        Self {
            model: Model::new(design),
            random: ChaCha8Rng::seed_from_u64(392),
            now: 0,
            traffic: Vec::new(),
        }
    }

    pub fn put(&mut self, port: &str, record: impl Resize) {
        let bits = record.to_bits::<WIDEST>();
        for (index, byte) in self.model.bytes_mut(self.model.port(port)).iter_mut().enumerate() {
            *byte = (0..8).map(|bit| u8::from(bits.get_bit(8 * index + bit)) << bit).sum();
        }
    }

    pub fn get<T: From<Bits<WIDEST>>>(&self, port: &str) -> T {
        bits_from_bytes(self.bytes(port).iter().copied()).into()
    }

    pub fn set(&mut self, port: &str, value: impl Into<u64>) {
        self.model.set(self.model.port(port), value);
    }

    pub fn bytes(&self, port: &str) -> &[u8] {
        self.model.bytes(self.model.port(port))
    }

    /// Fills a port with noise, but for its lowest bit, which is a call's `valid`, and its partial last byte.
    pub fn scramble(&mut self, port: &str) {
        let bytes = self.model.bytes_mut(self.model.port(port));
        let last = bytes.len() - 1;
        self.random.fill_bytes(&mut bytes[..last]);
        bytes[0] &= !1;
    }

    /// One clock. Calls that are due go in, and those that come out are checked.
    pub fn tick(&mut self) {
        let mut traffic = std::mem::take(&mut self.traffic);
        traffic.iter_mut().for_each(|traffic| self.feed(traffic));
        self.model.tick(self.model.port("clock"));
        self.now += 1;
        traffic.iter_mut().for_each(|traffic| self.inspect(traffic));
        self.traffic = traffic;
    }

    fn feed(&mut self, Traffic { lane, waiting, under_way }: &mut Traffic) {
        if let Some((_, case)) = due(waiting, self.now) {
            self.put(lane.arriving, case.arriving);
            if let Some(numbers) = lane.numbers {
                self.put("numbers", numbers(&case.arriving));
            }
            under_way.push_back((self.now + lane.latency, case));
        } else {
            self.scramble(lane.arriving);
            if lane.numbers.is_some() {
                self.scramble("numbers");
            }
        }
    }

    fn inspect(&self, Traffic { lane, under_way, .. }: &mut Traffic) {
        let case = due(under_way, self.now);
        assert_eq!(self.bytes(lane.leaving)[0] & 1 == 1, case.is_some(), "`valid` at clock {}", self.now);
        if let Some((_, Case { line, leaving, .. })) = case {
            let mut found: Call = self.get(lane.leaving);
            // The host works the area out afresh.
            if leaving.outcome == Outcome::AskHost {
                found.area = AreaResult::NotReached;
            }
            assert_same(found, leaving, &format!("the case at line {line}"));
        }
    }

    /// Lets `cases` arrive from `delay` clocks on, whatever else the rig is asked to do meanwhile.
    pub fn start(&mut self, lane: Lane, cases: &[Case], delay: u64, spacings: &[u64]) {
        let (mut clock, mut waiting) = (self.now + delay, VecDeque::new());
        for (case, spacing) in cases.iter().zip(spacings.iter().cycle()) {
            let tag = u128::from(clock % 8192);
            let (arriving, leaving) = (with!(case.arriving, tag = tag), with!(case.leaving, tag = tag));
            waiting.push_back((clock, Case { arriving, leaving, ..*case }));
            clock += spacing;
        }
        self.traffic.push(Traffic { lane, waiting, under_way: VecDeque::new() });
    }

    /// Some calls have yet to leave.
    pub fn busy(&self) -> bool {
        self.traffic.iter().any(|traffic| !traffic.waiting.is_empty() || !traffic.under_way.is_empty())
    }

    /// Runs until every call has left, and long enough after to see one too many.
    pub fn finish(&mut self) {
        while self.busy() {
            self.tick();
        }
        (0..20).for_each(|_| self.tick());
        self.traffic.clear();
    }

    /// Runs `cases` in order at line rate, and shuffled at odd spacings.
    pub fn check(&mut self, lane: Lane, cases: &[Case]) {
        let mut cases = cases.to_vec();
        for spacings in SPACINGS {
            self.start(lane, &cases, 0, spacings);
            self.finish();
            cases.shuffle(&mut self.random);
        }
    }

    /// Sends messages round the ring on consecutive clocks, and waits for as many to come back.
    pub fn exchange(&mut self, messages: &[Message]) -> Vec<Message> {
        let mut returned = Vec::new();
        for clock in 0..40_000 {
            match messages.get(clock) {
                Some(message) => self.put("ring_in", *message),
                None => self.set("ring_in", 0_u8),
            }
            self.tick();
            // The action is the lowest three bits, and 0 is `Idle`.
            if self.bytes("ring_out")[0] & 7 != 0 {
                returned.push(self.get("ring_out"));
            }
            if returned.len() == messages.len() {
                self.set("ring_in", 0_u8);
                return returned;
            }
        }
        panic!("the ring gave back {} of {} messages", returned.len(), messages.len());
    }

    fn shift(&mut self, table: TableId, bytes: &[u8]) -> Vec<u8> {
        let shifts: Vec<_> = bytes.iter().map(|byte| message(Action::Shift, table, 0, *byte)).collect();
        self.exchange(&shifts).iter().map(|message| message.data.index() as u8).collect()
    }

    fn ask(&mut self, action: Action, table: TableId, address: usize) {
        let asked = message(action, table, address, 0);
        let answer = self.exchange(&[asked])[0];
        assert_eq!((answer.action, answer.table), (Action::Done, asked.table));
    }

    /// `Write`s or `Fill`s a word that is given as bytes.
    pub fn store(&mut self, action: Action, table: TableId, address: usize, word: &[u8]) {
        self.shift(table, word);
        self.ask(action, table, address);
    }

    pub fn read(&mut self, table: TableId, address: usize) -> Vec<u8> {
        self.ask(Action::Read, table, address);
        self.shift(table, &vec![0; table.word_bytes()])
    }

    pub fn write(&mut self, table: TableId, address: usize, word: impl Record) {
        self.store(Action::Write, table, address, word.to_bytes().as_ref());
    }

    /// Writes a hashed word to one of its key's four slots.
    pub fn insert(&mut self, table: TableId, key: u32, probe: usize, word: impl Record) {
        self.write(table, hash::slots(key, Sizes::ECP5_85F.words(table))[probe], word);
    }

    pub fn clear(&mut self, table: TableId) {
        self.store(Action::Fill, table, Sizes::ECP5_85F.words(table) - 1, &vec![0; table.word_bytes()]);
    }
}

fn due(queue: &mut VecDeque<(u64, Case)>, now: u64) -> Option<(u64, Case)> {
    if queue.front()?.0 == now { queue.pop_front() } else { None }
}

pub fn message(action: Action, table: TableId, address: usize, data: u8) -> Message {
    let table = Bits::<4>::from(table as u64).into();
    with!(Message { action, table, ..Message::default() }, address = address as u128, data = data.into())
}

/// Compares two calls, and names the fields that differ.
pub fn assert_same(found: Call, wanted: Call, what: &str) {
    if found != wanted {
        let (found, wanted) = (format!("{found:?}"), format!("{wanted:?}"));
        let pairs = found.split(", ").zip(wanted.split(", "));
        let differences: Vec<_> = pairs.filter(|(found, wanted)| found != wanted).collect();
        panic!("{what}: found and wanted {differences:?}");
    }
}
