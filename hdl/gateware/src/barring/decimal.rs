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
    rest: [DFF<Bits<24>>; STEPS],
    so_far: [DFF<Bits<32>>; STEPS],
    doublers: [Doubler; 3 * STEPS],
    unread: Signal<Local, Bits<24>>,
    sum: Signal<Local, Bits<32>>,
}

impl Logic for Decimal {
    #[hdl_gen]
    fn update(&mut self) {
        self.unread.next = self.binary.val();
        self.sum.next = 0.into();
        for i in 0..STEPS {
            for j in 0..3 {
                self.doublers[3 * i + j].digits.next = self.sum.val();
                self.doublers[3 * i + j].plus_one.next = self.unread.val().get_bit(23 - j);
                self.sum.next = self.doublers[3 * i + j].doubled.val();
            }
            self.rest[i].clock.next = self.clock.val();
            self.rest[i].d.next = self.unread.val() << 3;
            self.so_far[i].clock.next = self.clock.val();
            self.so_far[i].d.next = self.sum.val();
            self.unread.next = self.rest[i].q.val();
            self.sum.next = self.so_far[i].q.val();
        }
        self.digits.next = self.sum.val();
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
