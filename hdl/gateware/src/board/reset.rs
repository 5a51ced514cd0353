use crate::Core;
use crate::prelude::*;

/// Holds reset from configuration, and from any loss of the PLL's lock, until lock has lasted for
/// [`Core::RESET_CLOCKS`]. The boards' reset buttons are not used, because sources disagree about them.
#[derive(LogicBlock, Default)]
pub struct Reset {
    pub clock: Signal<In, Clock>,
    pub locked: Signal<In, Bit>,
    pub reset: Signal<Out, Bit>,
    synchronizer: DFF<Bits<2>>,
    locked_for: DFF<Bits<16>>,
    /// Flip-flops start low, so it is the opposite of reset that is kept.
    running: DFF<Bit>,
    long_enough: Const<16, { Core::RESET_CLOCKS as u128 }>,
}

impl Logic for Reset {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, synchronizer, locked_for, running);
        self.synchronizer.d.next = (self.synchronizer.q.val() << 1) | self.locked.val().to_bits();
        if !self.synchronizer.q.val().get_bit(1) {
            self.locked_for.d.next = 0.into();
            self.running.d.next = false;
        } else if self.locked_for.q.val() == self.long_enough.val() {
            self.running.d.next = true;
        } else {
            self.locked_for.d.next = self.locked_for.q.val() + 1;
        }
        self.reset.next = !self.running.q.val();
    }
}
