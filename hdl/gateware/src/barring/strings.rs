use crate::blocks::Split;
use crate::pattern::Matcher;
use crate::prelude::*;

record! {
    /// What some strings say of a number.
    Finding {
        /// The ruling of the last that fits, or `Pass`.
        ruling: Ruling,
        /// One fits.
        fits: bool,
    }
}

/// The clocks from the second half of a list to the rulings.
pub const SEARCH: usize = 3;

/// Finds the last string of a list that fits each number. The list comes in two halves of `N`, on consecutive clocks.
#[derive(LogicBlock)]
pub struct StringSearch<const N: usize, const BITS: usize> {
    pub clock: Signal<In, Clock>,
    /// A pattern that foreign numbers fit. Steady.
    pub international_prefix: Signal<In, Bits<32>>,
    /// `N` packed [`BarringString`]s.
    pub half: Signal<In, Bits<BITS>>,
    /// The numbers, with each half.
    pub identity: Signal<In, Bits<68>>,
    pub external: Signal<In, Number>,
    /// Valid three clocks after the second half.
    pub on_identity: Signal<Out, Ruling>,
    pub on_external: Signal<Out, Ruling>,
    strings: Split<BarringString, N, BITS>,
    foreign: Matcher<8>,
    comparators: [Comparator; N],
    finding: Signal<Local, Finding>,
    /// Clock 3 for the half that came on clock 0.
    identity_half: DFF<Finding>,
    external_half: DFF<Finding>,
    /// The same, a clock later.
    identity_before: DFF<Ruling>,
    external_before: DFF<Ruling>,
}

impl<const N: usize, const BITS: usize> Default for StringSearch<N, BITS> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            international_prefix: Signal::default(),
            half: Signal::default(),
            identity: Signal::default(),
            external: Signal::default(),
            on_identity: Signal::default(),
            on_external: Signal::default(),
            strings: Split::default(),
            foreign: Matcher::default(),
            comparators: std::array::from_fn(|_| Comparator::default()),
            finding: Signal::default(),
            identity_half: DFF::default(),
            external_half: DFF::default(),
            identity_before: DFF::default(),
            external_before: DFF::default(),
        }
    }
}

impl<const N: usize, const BITS: usize> Logic for StringSearch<N, BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, foreign, identity_half, external_half, identity_before, external_before);
        self.strings.array.next = self.half.val();
        self.foreign.number.next = self.external.val().digits >> 36;
        self.foreign.pattern.next = self.international_prefix.val().to_bits();

        self.identity_half.d.next = 0.into();
        self.external_half.d.next = 0.into();
        for i in 0..N {
            self.comparators[i].clock.next = self.clock.val();
            self.comparators[i].entry.next = self.strings.elements[i].val();
            self.comparators[i].identity.next = self.identity.val();
            self.comparators[i].external.next = self.external.val();
            self.comparators[i].foreign.next = self.foreign.fits.val();
            self.finding.next = self.comparators[i].on_identity.val();
            if self.finding.val().fits {
                self.identity_half.d.next = self.finding.val();
            }
            self.finding.next = self.comparators[i].on_external.val();
            if self.finding.val().fits {
                self.external_half.d.next = self.finding.val();
            }
        }

        self.identity_before.d.next = self.identity_half.q.val().ruling;
        self.external_before.d.next = self.external_half.q.val().ruling;
        self.on_identity.next = self.identity_before.q.val();
        if self.identity_half.q.val().fits {
            self.on_identity.next = self.identity_half.q.val().ruling;
        }
        self.on_external.next = self.external_before.q.val();
        if self.external_half.q.val().fits {
            self.on_external.next = self.external_half.q.val().ruling;
        }
    }
}

/// Compares both numbers with one string, in two clocks. Every `external` string asks about an irregular number.
#[derive(LogicBlock, Default)]
struct Comparator {
    clock: Signal<In, Clock>,
    entry: Signal<In, BarringString>,
    identity: Signal<In, Bits<68>>,
    external: Signal<In, Number>,
    /// The external number is foreign. Read on clock 1.
    foreign: Signal<In, Bit>,
    on_identity: Signal<Out, Finding>,
    on_external: Signal<Out, Finding>,
    identity_matcher: Matcher<17>,
    external_matcher: Matcher<17>,
    /// Clock 1.
    compared: DFF<BarringString>,
    irregular: DFF<Bit>,
    /// Clock 2.
    identity_finding: DFF<Finding>,
    external_finding: DFF<Finding>,
}

impl Logic for Comparator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, identity_matcher, external_matcher, compared, irregular);
        clock!(self, clock, identity_finding, external_finding);
        self.identity_matcher.number.next = self.identity.val();
        self.identity_matcher.pattern.next = self.entry.val().pattern;
        self.external_matcher.number.next = self.external.val().digits;
        self.external_matcher.pattern.next = self.entry.val().pattern;
        self.compared.d.next = self.entry.val();
        self.irregular.d.next = self.external.val().irregular;

        self.identity_finding.d.next.ruling = self.compared.q.val().ruling;
        self.identity_finding.d.next.fits = self.compared.q.val().tetra && self.identity_matcher.fits.val();
        self.external_finding.d.next.ruling = self.compared.q.val().ruling;
        self.external_finding.d.next.fits = self.compared.q.val().external
            && self.external_matcher.fits.val()
            && !(self.compared.q.val().national_only && self.foreign.val());
        if self.irregular.q.val() {
            self.external_finding.d.next.ruling = Ruling::AskHost;
            self.external_finding.d.next.fits = self.compared.q.val().external;
        }
        self.on_identity.next = self.identity_finding.q.val();
        self.on_external.next = self.external_finding.q.val();
    }
}
