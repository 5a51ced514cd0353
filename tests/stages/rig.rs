//! Drives the Verilated pipeline: its requests, and its tables through the ring.

use std::array::from_fn;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen_gateware::Pipeline;
use tetrascreen_gateware::tables::Action;
use tetrascreen_layout::screening::{Outcome, RequestHeader, Verdict};
use tetrascreen_layout::tables::*;
use tetrascreen_layout::{Record, hash};
use tetrascreen_sim::Model;
use tetrascreen_sim::designs::PIPELINE;

use crate::pdus::{external, mni, packet, unspaced};

/// Network 901-9999, with complete tables and `00` before foreign numbers.
pub fn settings() -> SettingsWord {
    SettingsWord {
        in_force: true,
        identities_complete: true,
        accepts_complete: true,
        gateways_complete: true,
        statuses_complete: true,
        priority_15_is_emergency: true,
        priority_15_reaches_outside: true,
        has_emergency_statuses: true,
        emergency_statuses: [0, 0, 65000, 0],
        mcc: 901,
        mnc: 9999,
        international_prefix: 0x00ee_eeee,
        ..SettingsWord::default()
    }
}

/// Keys as hexadecimal digit codes (EN 300 392-2, 14.8.20), with `?`, `.` and `$` for `ANY_DECIMAL`, `ANY` and `END`.
fn codes(keys: &str) -> String {
    keys.chars().map(|key| format!("{:x}", "0123456789*#+?.$".find(key).unwrap())).collect()
}

/// A pattern of `digits` digits that starts with `keys`.
pub fn pattern(keys: &str, digits: usize) -> u128 {
    u128::from_str_radix(&codes(&format!("{keys:.<digits$}")), 16).unwrap()
}

/// A packet as `Word64`s.
pub fn words(packet: &[u8]) -> impl Iterator<Item = u128> {
    packet.chunks(8).enumerate().map(|(index, bytes)| {
        let data = bytes.iter().rev().fold(0, |data, &byte| data << 8 | u128::from(byte));
        1 << 73 | u128::from(8 * (index + 1) >= packet.len()) << 72 | ((1 << bytes.len()) - 1) << 64 | data
    })
}

/// A request, by its fields. The default is a speech call from 1001 to 2001.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub from: u32,
    pub site: Option<u16>,
    pub to: To,
    pub external: &'static str,
    pub kind: Kind,
    pub area: u8,
    pub group: bool,
    pub priority: u8,
}

#[derive(Clone, Copy, Debug)]
pub enum To {
    Short(u8),
    Ssi(u32),
    Tsi(u32, u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Speech,
    Data,
    Status(u16),
    ShortData,
}

pub const CALL: Call = Call {
    from: 1001,
    site: None,
    to: To::Ssi(2001),
    external: "",
    kind: Kind::Speech,
    area: 0,
    group: false,
    priority: 0,
};

impl Call {
    fn pdu(&self) -> String {
        let Self { area, priority, .. } = *self;
        let address = match self.to {
            To::Short(number) => format!("00 {number:08b}"),
            To::Ssi(ssi) => format!("01 {ssi:024b}"),
            To::Tsi(mcc, mnc, ssi) => format!("10 {ssi:024b} {}", mni(mcc, mnc)),
        };
        let setup = |mode| {
            format!("00111 {area:04b} 00 {mode} 0 0{} 00 0 {priority:04b} 00 {address}", u8::from(self.group))
        };
        let head = match self.kind {
            Kind::Speech => setup("000"),
            Kind::Data => setup("001"),
            Kind::Status(status) => format!("01000 0000 {address} {status:016b}"),
            Kind::ShortData => format!("01111 0000 {address} 00 {:016b}", 0),
        };
        match self.external {
            "" => format!("{head} 0"),
            keys => format!("{head} 1 {} 0", external(&codes(keys))),
        }
    }
}

pub struct Rig {
    pub model: Model,
    pub random: ChaCha8Rng,
    verdicts: Vec<(usize, Verdict)>,
    now: usize,
}

impl Rig {
    /// A pipeline whose RAMs are full of noise.
    pub fn unloaded() -> Self {
        let mut model = Model::new(&PIPELINE);
        model.set(model.port("trusted"), true);
        Self { model, random: ChaCha8Rng::seed_from_u64(392), verdicts: Vec::new(), now: 0 }
    }

    /// A pipeline with [`settings`], these identities, and no short numbers, bindings, or sites below 16.
    pub fn new(identities: &[(u32, IdentityWord)]) -> Self {
        let mut rig = Self::unloaded();
        for table in [TableId::ShortNumbers, TableId::Bindings] {
            rig.store(Action::Fill, table, table.words() - 1, &vec![0; table.word_bytes()]);
        }
        rig.store(Action::Fill, TableId::SiteIndex, 15, &[0; 2]);
        rig.write(TableId::Root, 0, BranchWord { limits: [0xff_ffff; 7] });
        rig.write(TableId::Branches, 0, BranchWord { limits: [0xff_ffff; 7] });
        rig.write(TableId::Twigs, 0, TwigWord { limits: [0xff_ffff; 7], leaves: [0; 8] });
        let keys = from_fn(|place| identities.get(place).map_or(0, |&(ssi, _)| ssi));
        rig.write(TableId::Leaves, 0, LeafWord { keys, extends: 0 });
        for (place, &(_, identity)) in identities.iter().enumerate() {
            rig.write(TableId::Identities, place, identity);
        }
        rig.write(TableId::Settings, 0, settings());
        rig
    }

    fn tick(&mut self) {
        let model = &mut self.model;
        if model.get(model.port("decided")) == 1 {
            self.verdicts.push((self.now, Verdict::from_bytes(model.bytes(model.port("verdict"))).unwrap()));
        }
        model.tick(model.port("clock"));
        self.now += 1;
    }

    /// Puts a message on the ring, and returns the action and the data that come out on that clock.
    pub fn ring(&mut self, action: Action, table: TableId, address: usize, data: u8) -> (u64, u8) {
        let message = action as u64 | (table as u64) << 3 | (address as u64) << 8 | u64::from(data) << 22;
        self.model.set(self.model.port("ring_in"), message);
        self.tick();
        let returned = self.model.get(self.model.port("ring_out"));
        (returned & 7, (returned >> 22) as u8)
    }

    /// Asks a table's node for something, and waits until it is done.
    pub fn ask(&mut self, action: Action, table: TableId, address: usize) {
        self.ring(action, table, address, 0);
        let done = (0..20_000).any(|_| self.ring(Action::Idle, table, 0, 0).0 == Action::Done as u64);
        assert!(done, "{table:?} does not answer");
    }

    pub fn store(&mut self, action: Action, table: TableId, address: usize, word: &[u8]) {
        word.iter().for_each(|&byte| _ = self.ring(Action::Shift, table, 0, byte));
        self.ask(action, table, address);
    }

    pub fn write(&mut self, table: TableId, address: usize, word: impl Record) {
        self.store(Action::Write, table, address, word.to_bytes().as_ref());
    }

    /// Puts a key into the first slot of its first bucket, or into another of its four `place`s.
    pub fn bind(&mut self, table: TableId, (set, number): (u16, u8), value: u16, place: usize) {
        let (key, mut bucket) = (hash::member_key(set, number), BucketWord::default());
        bucket.slots[place % 2] = Slot { key, value };
        self.write(table, hash::buckets(key, table.words())[place / 2], bucket);
    }

    /// Writes a barring list, whose flags are those of `flags`.
    pub fn bar(&mut self, list: usize, flags: BarringWord, strings: &[BarringString]) {
        for half in 0..2 {
            let strings = from_fn(|place| strings.get(10 * half + place).copied().unwrap_or_default());
            self.write(TableId::Barring, 2 * list + half, BarringWord { strings, ..flags });
        }
    }

    /// Screens `calls` back to back, and again with gaps. Both must give the same, at the pipeline's latency.
    pub fn screen(&mut self, calls: &[Call]) -> Vec<Verdict> {
        let [first, second] = [0.0, 0.4].map(|gaps| {
            let due: Vec<_> = calls.iter().map(|call| self.send(call, gaps) + Pipeline::LATENCY).collect();
            (0..Pipeline::LATENCY).for_each(|_| self.tick());
            let (clocks, verdicts): (Vec<_>, Vec<_>) = self.verdicts.drain(..).unzip();
            assert_eq!(clocks, due);
            verdicts
        });
        assert_eq!(first, second);
        first
    }

    /// Returns the clock of the last word.
    fn send(&mut self, call: &Call, gaps: f64) -> usize {
        let pdu = call.pdu();
        let header = RequestHeader {
            pdu_bits: unspaced(&pdu).len() as u16,
            has_site: call.site.is_some(),
            site: call.site.unwrap_or(0),
            caller: call.from,
            tag: 0,
        };
        let port = self.model.port("requests");
        for word in words(&packet(u64::from_le_bytes(header.to_bytes()), &pdu, &mut self.random)) {
            while self.random.random_bool(gaps) {
                self.tick();
            }
            self.model.set(port, word);
            self.tick();
            self.model.set(port, 0_u8);
        }
        self.now - 1
    }

    /// Checks what `field` takes from each call's verdict.
    #[track_caller]
    pub fn check_with<T: PartialEq + std::fmt::Debug>(
        &mut self,
        cases: &[(Call, T)],
        field: impl Fn(Verdict) -> T,
    ) {
        let calls: Vec<_> = cases.iter().map(|(call, _)| *call).collect();
        for ((call, wanted), verdict) in cases.iter().zip(self.screen(&calls)) {
            assert_eq!(field(verdict), *wanted, "{call:?}");
        }
    }

    /// Checks each call's outcome.
    #[track_caller]
    pub fn check(&mut self, cases: &[(Call, Outcome)]) {
        self.check_with(cases, |verdict| verdict.outcome);
    }
}

/// A listed subscriber with no services.
pub fn listed() -> IdentityWord {
    IdentityWord { standing: Standing::Listed, ..IdentityWord::default() }
}

/// A string for external numbers.
pub fn string(ruling: Ruling, keys: &str) -> BarringString {
    BarringString { external: true, ruling, pattern: pattern(keys, 17), ..BarringString::default() }
}
