use crate::prelude::*;

/// The frame of a pipeline stage: it holds a call while the stage works on it.
///
/// Times in the stages' comments count from the call's arrival, at step 0. The call is held from step 1 to at
/// least step 16, so logic that depends on it alone needs no enable: it settles.
#[derive(LogicBlock, Default)]
pub struct Stage<const LATENCY: u128> {
    pub clock: Signal<In, Clock>,
    pub arriving: Signal<In, Call>,
    /// The held call. It is `valid` at step `LATENCY`.
    pub call: Signal<Out, Call>,
    /// Bit `n` is high at step `n`, from 1 on.
    pub step: Signal<Out, Bits<17>>,
    held: DFF<Call>,
    steps: DFF<Bits<17>>,
    latency: Const<5, LATENCY>,
}

impl<const LATENCY: u128> Logic for Stage<LATENCY> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, steps);
        self.steps.d.next = self.steps.q.val() << 1;
        if self.arriving.val().valid {
            self.held.d.next = self.arriving.val();
            self.steps.d.next = (self.steps.q.val() << 1) | 2;
        }
        self.step.next = self.steps.q.val();
        self.call.next = self.held.q.val();
        self.call.next.valid = self.steps.q.val().get_bit(self.latency.val().index());
    }
}
