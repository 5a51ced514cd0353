use crate::prelude::*;

/// Holds reset from configuration, and from any loss of the PLL's lock, until lock has lasted for 256 clocks. The
/// boards' reset buttons are not used, because sources disagree about them.
#[derive(LogicBlock, Default)]
pub struct ResetGenerator {
    /// The PLL's output.
    pub clock: Signal<In, Clock>,
    /// The PLL's lock output, which need not be synchronous.
    pub locked: Signal<In, Bit>,
    /// Synchronous, and active high.
    pub reset: Signal<Out, Bit>,
    synchronizer: DFF<Bits<2>>,
    locked_for: DFF<Bits<9>>,
    /// Flip-flops start low, so it is the opposite of reset that is kept.
    running: DFF<Bit>,
}

impl Logic for ResetGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, synchronizer, locked_for, running);
        self.synchronizer.d.next = (self.synchronizer.q.val() << 1) | self.locked.val().to_bits();
        self.running.d.next = self.locked_for.q.val().get_bit(8);
        if !self.synchronizer.q.val().get_bit(1) {
            self.locked_for.d.next = 0.into();
        } else if !self.locked_for.q.val().get_bit(8) {
            self.locked_for.d.next = self.locked_for.q.val() + 1;
        }
        self.reset.next = !self.running.q.val();
    }
}
