use super::{Contents, Message, ShortNumbers, Table};
use crate::blocks::{Delay, Split};
use crate::prelude::*;

record! {
    /// The result of a look-up in a [`HashTable`].
    Found {
        /// The key's value, or 0.
        value: u16[11],
        /// The table has the key.
        hit: bool,
    }
}

const READ: usize = Table::<ShortNumbers>::LATENCY;

/// A cuckoo hash table, as [`layout::hash`] describes it, from a set's index and a member's number to a value.
#[derive(LogicBlock)]
pub struct HashTable<T: Contents<Word = BucketWord>> {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Looks member `number` of `set` up. Not on consecutive clocks.
    pub read: Signal<In, Bit>,
    pub set: Signal<In, Bits<11>>,
    pub number: Signal<In, Bits<8>>,
    /// Valid [`HashTable::LATENCY`] clocks after `read`.
    pub found: Signal<Out, Found>,
    buckets: Table<T>,
    prober: Prober,
}

impl<T: Contents<Word = BucketWord>> HashTable<T> {
    /// The hash, the second of two reads, and the comparison.
    pub const LATENCY: usize = 1 + (READ + 1) + 1;
}

impl<T: Contents<Word = BucketWord>> Default for HashTable<T> {
    fn default() -> Self {
        const { assert!(Table::<T>::LATENCY == READ) };
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            read: Signal::default(),
            set: Signal::default(),
            number: Signal::default(),
            found: Signal::default(),
            buckets: Table::default(),
            prober: Prober::default(),
        }
    }
}

impl<T: Contents<Word = BucketWord>> Logic for HashTable<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, buckets, prober);
        self.buckets.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.buckets.ring_out.val();
        self.prober.start.next = self.read.val();
        self.prober.key.next = (self.set.val().to_bits::<19>() << 8) | self.number.val().to_bits();
        self.buckets.read.next = self.prober.read.val();
        self.buckets.address.next = self.prober.address.val();
        self.prober.bucket.next = self.buckets.word.val();
        self.found.next = self.prober.found.val();
    }
}

/// Reads a key's two buckets, on clocks 1 and 2, and looks for the key in them.
#[derive(LogicBlock, Default)]
struct Prober {
    clock: Signal<In, Clock>,
    start: Signal<In, Bit>,
    key: Signal<In, Bits<19>>,
    read: Signal<Out, Bit>,
    address: Signal<Out, Bits<14>>,
    bucket: Signal<In, BucketWord>,
    found: Signal<Out, Found>,
    rounds: [Scramble; 2],
    started: DFF<Bit>,
    reading: DFF<Bit>,
    hash: DFF<Bits<32>>,
    /// Clocks 1 and 2.
    held_key: DFF<Bits<19>>,
    wanted: Delay<Bits<19>, READ>,
    slots: Split<Slot, 2, { BucketWord::BITS }>,
    slot: Signal<Local, Slot>,
    /// Each slot's value, and whether it is the key's.
    values: [DFF<Bits<11>>; 2],
    hits: [DFF<Bit>; 2],
    in_bucket: Signal<Local, Found>,
    in_first_bucket: DFF<Found>,
}

impl Logic for Prober {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, wanted);
        dff_setup!(self, clock, started, reading, hash, held_key, in_first_bucket);
        self.started.d.next = self.start.val();
        self.reading.d.next = self.start.val() || self.started.q.val();
        self.rounds[0].state.next =
            self.key.val().to_bits::<32>() | ((self.key.val().to_bits::<32>() >> 8) << 19);
        self.rounds[1].state.next = self.hash.q.val();
        self.hash.d.next = self.rounds[1].scrambled.val();
        if self.start.val() {
            self.hash.d.next = self.rounds[0].scrambled.val();
            self.held_key.d.next = self.key.val();
        }
        self.read.next = self.reading.q.val();
        self.address.next = self.hash.q.val().to_bits();

        self.wanted.d.next = self.held_key.q.val();
        self.slots.array.next = self.bucket.val().slots;
        self.in_bucket.next = 0.into();
        for i in 0..2 {
            self.slot.next = self.slots.elements[i].val();
            self.values[i].clock.next = self.clock.val();
            self.values[i].d.next = self.slot.val().value;
            self.hits[i].clock.next = self.clock.val();
            self.hits[i].d.next = self.slot.val().key == self.wanted.q.val();
            if self.hits[i].q.val() {
                self.in_bucket.next.value = self.values[i].q.val();
                self.in_bucket.next.hit = true;
            }
        }
        self.in_first_bucket.d.next = self.in_bucket.val();
        self.found.next.value = self.in_bucket.val().value | self.in_first_bucket.q.val().value;
        self.found.next.hit = self.in_bucket.val().hit || self.in_first_bucket.q.val().hit;
    }
}

/// One round of the hash, without a clock.
#[derive(LogicBlock, Default)]
struct Scramble {
    state: Signal<In, Bits<32>>,
    scrambled: Signal<Out, Bits<32>>,
    first: Signal<Local, Bits<32>>,
    second: Signal<Local, Bits<32>>,
    rotations: Signal<Local, Bits<32>>,
}

impl Logic for Scramble {
    #[hdl_gen]
    fn update(&mut self) {
        self.first.next = self.state.val() ^ (self.state.val() << 13);
        self.second.next = self.first.val() ^ (self.first.val() >> 17);
        self.rotations.next = ((self.state.val() << 1) | (self.state.val() >> 31))
            & ((self.state.val() << 8) | (self.state.val() >> 24));
        self.scrambled.next = self.second.val() ^ (self.second.val() << 5) ^ self.rotations.val();
    }
}
