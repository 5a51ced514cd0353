use crate::prelude::*;

/// Writes an identity as MCC (3 digits), MNC (4) and SSI (8) (EN 300 392-5, 6.5.3). It can start on every clock.
#[derive(LogicBlock, Default)]
pub struct DigitFormatter {
    pub clock: Signal<In, Clock>,
    pub call: Signal<In, Call>,
    /// The called identity, padded with `END` to 17 digits. All `END` if its MCC or MNC is too large.
    pub digits: Signal<Out, Bits<68>>,
    mcc: Decimal,
    mnc: Decimal,
    ssi: Decimal,
    joined: DFF<Bits<68>>,
    all_end: Const<68, { (1 << 68) - 1 }>,
}

impl DigitFormatter {
    pub const LATENCY: usize = STEPS + 1;
}

impl Logic for DigitFormatter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mcc, mnc, ssi, joined);
        self.mcc.binary.next = self.call.val().mcc.to_bits();
        self.mnc.binary.next = self.call.val().mnc.to_bits();
        self.ssi.binary.next = self.call.val().ssi;
        self.joined.d.next = (self.mcc.digits.val().to_bits::<68>() << 56)
            | (self.mnc.digits.val().get_bits::<16>(0).to_bits::<68>() << 40)
            | (self.ssi.digits.val().to_bits::<68>() << 8)
            | 0xff;
        // Neither code is wide enough for its next digit to exceed 1.
        if self.mcc.digits.val().get_bit(12) || self.mnc.digits.val().get_bit(16) {
            self.joined.d.next = self.all_end.val();
        }
        self.digits.next = self.joined.q.val();
    }
}

/// Three bits a clock.
const STEPS: usize = 8;

/// Turns 24 bits into eight decimal digits by doubling. Synthesis drops the steps that constant zeros leave idle.
#[derive(LogicBlock, Default)]
struct Decimal {
    clock: Signal<In, Clock>,
    binary: Signal<In, Bits<24>>,
    digits: Signal<Out, Bits<32>>,
    steps: [Step; STEPS],
}

impl Logic for Decimal {
    #[hdl_gen]
    fn update(&mut self) {
        self.steps[0].clock.next = self.clock.val();
        self.steps[0].binary_in.next = self.binary.val();
        self.steps[0].digits_in.next = 0.into();
        for i in 1..STEPS {
            self.steps[i].clock.next = self.clock.val();
            self.steps[i].binary_in.next = self.steps[i - 1].binary_out.val();
            self.steps[i].digits_in.next = self.steps[i - 1].digits_out.val();
        }
        self.digits.next = self.steps[7].digits_out.val();
    }
}

/// Moves the top three bits of a binary number into the digits, in one clock.
#[derive(LogicBlock, Default)]
struct Step {
    clock: Signal<In, Clock>,
    binary_in: Signal<In, Bits<24>>,
    digits_in: Signal<In, Bits<32>>,
    binary_out: Signal<Out, Bits<24>>,
    digits_out: Signal<Out, Bits<32>>,
    doublers: [Doubler; 3],
    rest: DFF<Bits<24>>,
    so_far: DFF<Bits<32>>,
}

impl Logic for Step {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rest, so_far);
        self.doublers[0].digits.next = self.digits_in.val();
        self.doublers[1].digits.next = self.doublers[0].doubled.val();
        self.doublers[2].digits.next = self.doublers[1].doubled.val();
        for i in 0..3 {
            self.doublers[i].plus_one.next = self.binary_in.val().get_bit(23 - i);
        }
        self.so_far.d.next = self.doublers[2].doubled.val();
        self.rest.d.next = self.binary_in.val() << 3;
        self.digits_out.next = self.so_far.q.val();
        self.binary_out.next = self.rest.q.val();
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
