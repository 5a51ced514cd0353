use super::contents::Content;
use crate::blocks::Collector;
use crate::prelude::*;

/// Reads the external subscriber number (EN 300 392-2, clause 14.8.20).
#[derive(LogicBlock, Default)]
pub struct ExternalNumber {
    pub clock: Signal<In, Clock>,
    pub content: Signal<In, Content>,
    pub present: Signal<Out, Bit>,
    /// A digit string: all padding if there is no number.
    pub digits: Signal<Out, Bits<96>>,
    /// It appears twice, is too long, ends in part of a digit, or holds a reserved one.
    pub broken: Signal<Out, Bit>,
    collector: Collector,
    seen: DFF<Bit>,
    is_broken: DFF<Bit>,
    ours: Signal<Local, Bit>,
    pair: Signal<Local, Bits<8>>,
    length: Signal<Local, Bits<11>>,
    identifier: Const<4, 2>,
    /// The code of `+`. Those above it are reserved.
    last_digit: Const<4, 12>,
}

impl Logic for ExternalNumber {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, collector);
        dff_setup!(self, clock, seen, is_broken);
        self.ours.next = self.content.val().identifier == self.identifier.val();
        self.pair.next = self.content.val().data;
        self.length.next = self.content.val().length;
        self.collector.clear.next = self.content.val().start;
        self.collector.valid.next = self.ours.val() && self.content.val().valid;
        self.collector.data.next = self.pair.val();

        if self.ours.val() && self.content.val().opens {
            self.seen.d.next = true;
            if self.seen.q.val() || self.length.val() > 96 || self.length.val().get_bits::<2>(0).any() {
                self.is_broken.d.next = true;
            }
        }
        if self.ours.val()
            && self.content.val().valid
            && (self.pair.val().get_bits::<4>(4) > self.last_digit.val()
                || (self.content.val().whole && self.pair.val().get_bits::<4>(0) > self.last_digit.val()))
        {
            self.is_broken.d.next = true;
        }
        if self.content.val().start {
            self.seen.d.next = false;
            self.is_broken.d.next = false;
        }
        self.present.next = self.seen.q.val();
        self.digits.next = self.collector.bytes.val();
        self.broken.next = self.is_broken.q.val();
    }
}
