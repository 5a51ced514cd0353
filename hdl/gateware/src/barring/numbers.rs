use super::decimal::Decimal;
use crate::prelude::*;

record! {
    /// A destination in the form that barring strings are matched against.
    Numbers {
        /// The identity has a 15-digit form: its MCC is below 1,000 and its MNC below 10,000.
        has_identity: bool,
        /// That form (EN 300 392-5, clause 6.5.3), as a digit string.
        identity: u128[96],
        /// There is an external number.
        has_external: bool,
        /// Its first 24 digits, after a leading `+` is replaced.
        external: u128[96],
    }
}

in_wire_order! {
    /// The digit string of an identity.
    IdentityDigits {
        /// Three digits.
        mcc: u16[12],
        /// Four digits.
        mnc: u16[16],
        /// Eight digits.
        ssi: u32[32],
        /// Nine digits of padding.
        padding: u64[36],
    }
}

/// Spells a call's destination out in digits. It takes nine clocks, beside the look-up of the called party.
#[derive(LogicBlock, Default)]
pub struct Speller {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWord>,
    pub arriving: Signal<In, Call>,
    /// From step 9 until the next call.
    pub numbers: Signal<Out, Numbers>,
    mcc: Decimal,
    mnc: Decimal,
    ssi: Decimal,
    /// Bit 0 is high at steps 1 to 8.
    working: DFF<Bits<8>>,
    has_external: DFF<Bit>,
    dialled: DFF<Bits<96>>,
    /// The number without its first digit, and then with the prefix shifted in, last digit first.
    replaced: DFF<Bits<96>>,
    prefix: DFF<Bits<32>>,
    identity: Signal<Local, IdentityDigits>,
    plus: Const<4, 12>,
    no_digit: Const<4, { layout::tables::NO_DIGIT as u128 }>,
    padding: Const<36, 0xf_ffff_ffff>,
}

impl Logic for Speller {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mcc, mnc, ssi);
        dff_setup!(self, clock, working, has_external, dialled, replaced, prefix);
        self.mcc.start.next = self.arriving.val().valid;
        self.mnc.start.next = self.arriving.val().valid;
        self.ssi.start.next = self.arriving.val().valid;
        self.mcc.step.next = self.working.q.val().get_bit(0);
        self.mnc.step.next = self.working.q.val().get_bit(0);
        self.ssi.step.next = self.working.q.val().get_bit(0);
        self.mcc.binary.next = self.arriving.val().mcc.to_bits();
        self.mnc.binary.next = self.arriving.val().mnc.to_bits();
        self.ssi.binary.next = self.arriving.val().ssi;

        self.working.d.next = self.working.q.val() >> 1;
        if self.arriving.val().valid {
            self.working.d.next = 0xff.into();
            self.has_external.d.next = self.arriving.val().has_external;
            self.dialled.d.next = self.arriving.val().external;
            self.replaced.d.next = (self.arriving.val().external << 4) | self.no_digit.val().to_bits();
            self.prefix.d.next = self.settings.val().international_prefix;
        } else if self.prefix.q.val().get_bits::<4>(0) != self.no_digit.val() {
            self.replaced.d.next =
                (self.replaced.q.val() >> 4) | (self.prefix.q.val().get_bits::<4>(0).to_bits::<96>() << 92);
            self.prefix.d.next = (self.prefix.q.val() >> 4) | (self.no_digit.val().to_bits::<32>() << 28);
        }

        self.identity.next.mcc = self.mcc.digits.val().get_bits::<12>(0);
        self.identity.next.mnc = self.mnc.digits.val().get_bits::<16>(0);
        self.identity.next.ssi = self.ssi.digits.val();
        self.identity.next.padding = self.padding.val();
        self.numbers.next.identity = self.identity.val().to_bits();
        self.numbers.next.has_identity =
            self.mcc.digits.val().get_bits::<4>(12) == 0 && self.mnc.digits.val().get_bits::<4>(16) == 0;
        self.numbers.next.has_external = self.has_external.q.val();
        self.numbers.next.external = self.dialled.q.val();
        if self.dialled.q.val().get_bits::<4>(92) == self.plus.val() {
            self.numbers.next.external = self.replaced.q.val();
        }
    }
}
