use super::Numbers;
use crate::prelude::*;

/// Runs a destination past the rows of a barring list. The last string that matches a number decides it.
#[derive(LogicBlock, Default)]
pub struct Strings {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    /// Given with `start`.
    pub numbers: Signal<In, Numbers>,
    pub row: Signal<In, BarringWord>,
    pub row_valid: Signal<In, Bit>,
    /// The identity or the external number is blocked: three clocks after the last row, until the next `start`.
    pub blocked: Signal<Out, Bit>,
    held: DFF<Numbers>,
    /// For the first and the second string of a row.
    identity: [Prefix; 2],
    external: [Prefix; 2],
    identity_blocked: DFF<Bit>,
    external_blocked: DFF<Bit>,
    first: Signal<Local, BarringString>,
    second: Signal<Local, BarringString>,
    has_identity: Signal<Local, Bit>,
    has_external: Signal<Local, Bit>,
}

impl Logic for Strings {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, identity_blocked, external_blocked);
        self.first.next = self.row.val().first.into();
        self.second.next = self.row.val().second.into();
        self.has_identity.next = self.row_valid.val() && self.held.q.val().has_identity;
        self.has_external.next = self.row_valid.val() && self.held.q.val().has_external;

        self.identity[0].barring_string.next = self.first.val();
        self.identity[1].barring_string.next = self.second.val();
        self.external[0].barring_string.next = self.first.val();
        self.external[1].barring_string.next = self.second.val();
        self.identity[0].applies.next = self.has_identity.val() && self.first.val().tetra;
        self.identity[1].applies.next = self.has_identity.val() && self.second.val().tetra;
        self.external[0].applies.next = self.has_external.val() && self.first.val().external;
        self.external[1].applies.next = self.has_external.val() && self.second.val().external;

        for i in 0..2 {
            self.identity[i].clock.next = self.clock.val();
            self.identity[i].number.next = self.held.q.val().identity;
            if self.identity[i].matched.val() {
                self.identity_blocked.d.next = self.identity[i].bars.val();
            }
            self.external[i].clock.next = self.clock.val();
            self.external[i].number.next = self.held.q.val().external;
            if self.external[i].matched.val() {
                self.external_blocked.d.next = self.external[i].bars.val();
            }
        }
        if self.start.val() {
            self.held.d.next = self.numbers.val();
            self.identity_blocked.d.next = false;
            self.external_blocked.d.next = false;
        }
        self.blocked.next = self.identity_blocked.q.val() || self.external_blocked.q.val();
    }
}

/// Says, two clocks later, whether a string is a prefix of a number.
///
/// Padding in the string matches anything. Padding in the number matches no digit, so lengths are not needed.
#[derive(LogicBlock, Default)]
struct Prefix {
    clock: Signal<In, Clock>,
    applies: Signal<In, Bit>,
    barring_string: Signal<In, BarringString>,
    number: Signal<In, Bits<96>>,
    matched: Signal<Out, Bit>,
    /// The string bars, and is not an exception.
    bars: Signal<Out, Bit>,
    /// The lowest bit of each digit says that it rules the string out.
    conflicts: DFF<Bits<96>>,
    applied: DFF<Bit>,
    is_match: DFF<Bit>,
    barred: DFF<Bits<2>>,
    digits: Signal<Local, Bits<96>>,
    difference: Signal<Local, Bits<96>>,
    differs: Signal<Local, Bits<96>>,
    padding: Signal<Local, Bits<96>>,
    lowest_bits: Const<96, 0x1111_1111_1111_1111_1111_1111>,
}

impl Logic for Prefix {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, conflicts, applied, is_match, barred);
        self.digits.next = self.barring_string.val().digits;
        self.difference.next = self.digits.val() ^ self.number.val();
        self.differs.next = self.difference.val()
            | (self.difference.val() >> 1)
            | (self.difference.val() >> 2)
            | (self.difference.val() >> 3);
        self.padding.next = self.digits.val()
            & (self.digits.val() >> 1)
            & (self.digits.val() >> 2)
            & (self.digits.val() >> 3);
        self.conflicts.d.next = self.differs.val() & !self.padding.val() & self.lowest_bits.val();
        self.applied.d.next = self.applies.val();

        self.is_match.d.next = self.applied.q.val() && self.conflicts.q.val() == 0;
        self.barred.d.next = (self.barred.q.val() << 1) | self.barring_string.val().bars.to_bits();
        self.matched.next = self.is_match.q.val();
        self.bars.next = self.barred.q.val().get_bit(1);
    }
}
