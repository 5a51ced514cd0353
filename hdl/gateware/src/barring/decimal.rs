use crate::prelude::*;

/// Turns 24 bits into eight decimal digits by doubling, three bits at a step.
#[derive(LogicBlock, Default)]
pub struct Decimal {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    /// Given with `start`.
    pub binary: Signal<In, Bits<24>>,
    /// High for eight clocks after `start`.
    pub step: Signal<In, Bit>,
    pub digits: Signal<Out, Bits<32>>,
    rest: DFF<Bits<24>>,
    so_far: DFF<Bits<32>>,
    doublers: [Doubler; 3],
}

impl Logic for Decimal {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rest, so_far);
        self.doublers[0].digits.next = self.so_far.q.val();
        self.doublers[1].digits.next = self.doublers[0].doubled.val();
        self.doublers[2].digits.next = self.doublers[1].doubled.val();
        for i in 0..3 {
            self.doublers[i].plus_one.next = self.rest.q.val().get_bit(23 - i);
        }
        if self.start.val() {
            self.rest.d.next = self.binary.val();
            self.so_far.d.next = 0.into();
        } else if self.step.val() {
            self.rest.d.next = self.rest.q.val() << 3;
            self.so_far.d.next = self.doublers[2].doubled.val();
        }
        self.digits.next = self.so_far.q.val();
    }
}

/// Doubles eight decimal digits and adds a bit, in one level of logic: no carry goes further than the next digit.
///
/// Each signal below holds one bit of every digit, in the digit's lowest place. A digit `d` becomes `2 * (d % 5)`,
/// and carries if it is five or more.
#[derive(LogicBlock, Default)]
struct Doubler {
    digits: Signal<In, Bits<32>>,
    plus_one: Signal<In, Bit>,
    doubled: Signal<Out, Bits<32>>,
    one: Signal<Local, Bits<32>>,
    two: Signal<Local, Bits<32>>,
    four: Signal<Local, Bits<32>>,
    eight: Signal<Local, Bits<32>>,
    carries: Signal<Local, Bits<32>>,
    gives_two: Signal<Local, Bits<32>>,
    gives_four: Signal<Local, Bits<32>>,
    gives_eight: Signal<Local, Bits<32>>,
    lowest_bits: Const<32, 0x1111_1111>,
}

impl Logic for Doubler {
    #[hdl_gen]
    fn update(&mut self) {
        self.one.next = self.digits.val() & self.lowest_bits.val();
        self.two.next = (self.digits.val() >> 1) & self.lowest_bits.val();
        self.four.next = (self.digits.val() >> 2) & self.lowest_bits.val();
        self.eight.next = (self.digits.val() >> 3) & self.lowest_bits.val();
        // 5 to 9.
        self.carries.next = self.eight.val() | (self.four.val() & (self.two.val() | self.one.val()));
        // 1, 3, 6 and 8.
        self.gives_two.next = self.one.val() ^ self.carries.val();
        // 2, 3, 7 and 8.
        self.gives_four.next =
            (self.two.val() & (self.one.val() | !self.four.val())) | (self.eight.val() & !self.one.val());
        // 4 and 9.
        self.gives_eight.next = (self.four.val() & !self.carries.val()) | (self.eight.val() & self.one.val());
        self.doubled.next = (self.carries.val() << 4)
            | (self.gives_eight.val() << 3)
            | (self.gives_four.val() << 2)
            | (self.gives_two.val() << 1)
            | self.plus_one.val().to_bits();
    }
}
