use crate::blocks::Serializer;
use crate::prelude::*;
use crate::stream::Splitter;

const VERDICT_BYTES: usize = layout::screening::Verdict::BYTES;

/// The link's width adapters: a `Screen` frame's bytes become packets, and their verdicts become bytes.
#[derive(LogicBlock, Default)]
pub struct Screening {
    pub clock: Signal<In, Clock>,
    /// Drops the request and the verdict in hand, in one clock.
    pub reset: Signal<In, Bit>,
    /// The frame's payload, with `payload_ready`.
    pub payload: Signal<In, Beat>,
    /// Low while a word waits for the pipeline. From a register.
    pub payload_ready: Signal<Out, Bit>,
    /// AXI4-Stream, with `requests_ready`.
    pub requests: Signal<Out, Word64>,
    /// Takes the word on offer.
    pub requests_ready: Signal<In, Bit>,
    /// A pulse for each request, a fixed time after its last word.
    pub decided: Signal<In, Bit>,
    /// Valid with `decided`.
    pub verdict: Signal<In, Verdict>,
    /// The verdict's bytes, from the next clock. There is no back-pressure.
    pub verdict_bytes: Signal<Out, Beat>,
    splitter: Splitter,
    serializer: Serializer<{ Verdict::BITS }>,
    /// Runs empty in the time that a verdict takes to send. A request that is cut short could end sooner.
    spacing: DFF<Bits<VERDICT_BYTES>>,
    too_soon: Signal<Local, Bit>,
    full_spacing: Const<VERDICT_BYTES, { (1 << VERDICT_BYTES) - 1 }>,
    count: Const<5, { VERDICT_BYTES as u128 }>,
}

impl Logic for Screening {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, splitter, serializer);
        dff_setup!(self, clock, spacing);
        self.splitter.reset.next = self.reset.val();
        self.payload_ready.next = !self.splitter.words.val().valid;
        self.splitter.bytes.next = self.payload.val();
        self.splitter.bytes.next.valid = self.payload.val().valid && !self.splitter.words.val().valid;

        self.too_soon.next = self.splitter.words.val().last && self.spacing.q.val().get_bit(0);
        self.requests.next = self.splitter.words.val();
        self.requests.next.valid = self.splitter.words.val().valid && !self.too_soon.val();
        self.splitter.words_ready.next = self.requests_ready.val() && !self.too_soon.val();
        self.spacing.d.next = self.spacing.q.val() >> 1;
        if self.requests.val().valid && self.requests.val().last && self.requests_ready.val() {
            self.spacing.d.next = self.full_spacing.val();
        }

        self.serializer.reset.next = self.reset.val();
        self.serializer.load.next = self.decided.val();
        self.serializer.word.next = self.verdict.val().to_bits();
        self.serializer.count.next = self.count.val();
        self.verdict_bytes.next = self.serializer.bytes.val();
    }
}
