use crate::core::Status;
use crate::prelude::*;

record! {
    /// What a board's LEDs show.
    Indicators {
        /// Blinks about once a second while the clock runs and reset is over.
        heartbeat: bool,
        /// The tables are loaded and in force.
        in_force: bool,
        /// A verdict went out in the last tenth of a second or so.
        screening: bool,
        /// A frame was damaged or overran the queue, likewise.
        fault: bool,
        /// The link is handling a frame, or the core is in reset.
        busy: bool,
    }
}

/// The heartbeat, and a pulse stretcher that makes one-clock events visible.
#[derive(LogicBlock, Default)]
pub struct StatusLeds {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The core is in reset.
    pub reset: Signal<In, Bit>,
    /// Sampled on every clock.
    pub status: Signal<In, Status>,
    /// High for an LED that is lit. Registered.
    pub indicators: Signal<Out, Indicators>,
    clocks: DFF<Bits<27>>,
    previous: DFF<Bit>,
    /// High once in 2^23 clocks, which is 67 ms at 125 MHz.
    decay: DFF<Bit>,
    screening: DFF<Bits<2>>,
    fault: DFF<Bits<2>>,
    shown: DFF<Indicators>,
}

impl Logic for StatusLeds {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clocks, previous, decay, screening, fault, shown);
        self.clocks.d.next = self.clocks.q.val() + 1;
        self.previous.d.next = self.clocks.q.val().get_bit(22);
        self.decay.d.next = self.previous.q.val() && !self.clocks.q.val().get_bit(22);
        if self.decay.q.val() {
            self.screening.d.next = self.screening.q.val() >> 1;
            self.fault.d.next = self.fault.q.val() >> 1;
        }
        if self.status.val().verdict {
            self.screening.d.next = 3.into();
        }
        if self.status.val().link_fault {
            self.fault.d.next = 3.into();
        }
        self.shown.d.next.heartbeat = !self.reset.val() && !self.clocks.q.val().get_bit(26);
        self.shown.d.next.in_force = self.status.val().in_force;
        self.shown.d.next.screening = self.screening.q.val().get_bit(0);
        self.shown.d.next.fault = self.fault.q.val().get_bit(0);
        self.shown.d.next.busy = self.reset.val() || !self.status.val().link_idle;
        self.indicators.next = self.shown.q.val();
    }
}
