use std::array::from_fn;

use super::{Message, Table, Word};
use crate::prelude::*;

/// A cuckoo hash table, in which each of `PORTS` ports can look a key up every 16 clocks.
///
/// The result holds from step 9 to step 20 after `start`. It is all zeros if the key is absent.
#[derive(LogicBlock)]
pub struct HashTable<T: Word, const PORTS: usize> {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub start: [Signal<In, Bit>; PORTS],
    pub key: [Signal<In, Bits<24>>; PORTS],
    pub found: [Signal<Out, T>; PORTS],
    slots: Table<T, PORTS>,
    lookups: [Lookup<T>; PORTS],
}

impl<T: Word, const PORTS: usize> HashTable<T, PORTS> {
    /// The table of `T`s.
    pub fn new(sizes: &TableSizes) -> Self {
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            start: from_fn(|_| Signal::default()),
            key: from_fn(|_| Signal::default()),
            found: from_fn(|_| Signal::default()),
            slots: Table::new(sizes),
            lookups: from_fn(|_| Lookup::new()),
        }
    }
}

impl<T: Word, const PORTS: usize> Default for HashTable<T, PORTS> {
    fn default() -> Self {
        Self::new(&TableSizes::ECP5_85F)
    }
}

impl<T: Word, const PORTS: usize> Logic for HashTable<T, PORTS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, slots);
        self.slots.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.slots.ring_out.val();
        for i in 0..PORTS {
            self.lookups[i].clock.next = self.clock.val();
            self.lookups[i].start.next = self.start[i].val();
            self.lookups[i].key.next = self.key[i].val();
            self.slots.read[i].next = self.lookups[i].read.val();
            self.slots.address[i].next = self.lookups[i].address.val();
            self.lookups[i].word.next = self.slots.word[i].val();
            self.found[i].next = self.lookups[i].found.val();
        }
    }
}

/// Reads a key's four slots, as [`layout::hash::slots`] lists them, at steps 1 to 4.
#[derive(LogicBlock)]
struct Lookup<T: Word> {
    clock: Signal<In, Clock>,
    start: Signal<In, Bit>,
    key: Signal<In, Bits<24>>,
    read: Signal<Out, Bit>,
    address: Signal<Out, Bits<14>>,
    word: Signal<In, T>,
    found: Signal<Out, T>,
    /// Bit `n` is high at step `n + 1`.
    steps: DFF<Bits<7>>,
    reading: DFF<Bit>,
    hash: DFF<Bits<32>>,
    scrambled: [Signal<Local, Bits<32>>; 3],
    rotated: Signal<Local, Bits<32>>,
    /// The bits that the word we want starts with: `used` and the key.
    wanted: DFF<Bits<25>>,
    start_of_word: Signal<Local, Bits<25>>,
    key_mask: Constant<Bits<25>>,
    hit: DFF<Bit>,
    candidate: DFF<T>,
    result: DFF<T>,
}

impl<T: Word> Lookup<T> {
    fn new() -> Self {
        let used_and_key: usize = T::FIELDS[..=T::KEY_FIELDS].iter().map(|field| field.bits).sum();
        Self {
            clock: Signal::default(),
            start: Signal::default(),
            key: Signal::default(),
            read: Signal::default(),
            address: Signal::default(),
            word: Signal::default(),
            found: Signal::default(),
            steps: DFF::default(),
            reading: DFF::default(),
            hash: DFF::default(),
            scrambled: Default::default(),
            rotated: Signal::default(),
            wanted: DFF::default(),
            start_of_word: Signal::default(),
            key_mask: Constant::new(bits((1 << used_and_key) - 1)),
            hit: DFF::default(),
            candidate: DFF::default(),
            result: DFF::default(),
        }
    }
}

impl<T: Word> Logic for Lookup<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, steps, reading, hash, wanted, hit, candidate, result);
        self.steps.d.next = (self.steps.q.val() << 1) | self.start.val().to_bits();
        self.reading.d.next = self.start.val() || self.steps.q.val().get_bits::<3>(0).any();

        self.scrambled[0].next = self.hash.q.val();
        if !self.reading.q.val() {
            self.scrambled[0].next = self.key.val().to_bits();
        }
        self.scrambled[1].next = self.scrambled[0].val() ^ (self.scrambled[0].val() << 13);
        self.scrambled[2].next = self.scrambled[1].val() ^ (self.scrambled[1].val() >> 17);
        self.rotated.next = ((self.scrambled[0].val() << 1) | (self.scrambled[0].val() >> 31))
            & ((self.scrambled[0].val() << 8) | (self.scrambled[0].val() >> 24));
        self.hash.d.next = self.scrambled[2].val() ^ (self.scrambled[2].val() << 5) ^ self.rotated.val();
        self.read.next = self.reading.q.val();
        self.address.next = self.hash.q.val().get_bits::<14>(0);

        if self.start.val() {
            self.wanted.d.next = (self.key.val().to_bits::<25>() << 1) | 1;
        }
        // The words arrive at steps 4 to 7.
        self.start_of_word.next = self.word.val().to_bits() & self.key_mask.val();
        self.hit.d.next =
            self.steps.q.val().get_bits::<4>(3).any() && self.start_of_word.val() == self.wanted.q.val();
        self.candidate.d.next = self.word.val();
        if self.steps.q.val().get_bit(3) {
            self.result.d.next = 0.into();
        } else if self.hit.q.val() {
            self.result.d.next = self.candidate.q.val();
        }
        self.found.next = self.result.q.val();
    }
}
