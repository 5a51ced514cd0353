use crate::prelude::*;
use crate::tables::{Message, Node};

/// The table that holds the [`LeaseWord`], and the timer that runs it out.
#[derive(LogicBlock, Default)]
pub struct Lease {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Takes the lease away, so that there is no limit.
    pub reset: Signal<In, Bit>,
    /// The ring, from the node before.
    pub ring_in: Signal<In, Message>,
    /// The ring, one clock later.
    pub ring_out: Signal<Out, Message>,
    /// High for a clock to start the lease again, at the length that the table has then.
    pub renew: Signal<In, Bit>,
    /// The lease has run out. Registered, and low from the clock after `renew`.
    pub expired: Signal<Out, Bit>,
    node: Node<LeaseWord>,
    word: DFF<LeaseWord>,
    /// Counts down to -1, so its top bit is high for one clock in each millisecond.
    prescaler: DFF<Bits<19>>,
    /// The milliseconds that are left. It stops at 0.
    remaining: DFF<Bits<27>>,
    /// The next millisecond is the last.
    nearly_over: DFF<Bit>,
    running: DFF<Bit>,
    prescaler_start: Const<19>,
}

impl Lease {
    /// For a clock of `clock_khz`.
    pub fn new(clock_khz: u32) -> Self {
        Self {
            node: Node::new(layout::tables::TableId::Lease, 1),
            prescaler_start: Const::new(bits(LiteralType::from(clock_khz - 2))),
            ..Self::default()
        }
    }
}

impl Logic for Lease {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node);
        dff_setup!(self, clock, word, prescaler, remaining, nearly_over, running);
        self.node.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.node.ring_out.val();
        self.node.granted.next = self.node.writing.val() || self.node.reading.val();
        self.node.word.next = self.word.q.val();
        if self.node.writing.val() {
            self.word.d.next.milliseconds = self.node.staged.val().milliseconds;
        }

        self.nearly_over.d.next = self.remaining.q.val() == 1;
        self.running.d.next = self.remaining.q.val() != 0;
        self.prescaler.d.next = self.prescaler.q.val() - 1;
        if self.prescaler.q.val().get_bit(18) {
            self.prescaler.d.next = self.prescaler_start.val();
            if self.running.q.val() {
                self.remaining.d.next = self.remaining.q.val() - 1;
                self.word.d.next.expired = self.nearly_over.q.val();
            }
        }
        if self.renew.val() {
            self.prescaler.d.next = self.prescaler_start.val();
            self.remaining.d.next = self.word.q.val().milliseconds;
            self.word.d.next.expired = false;
        }
        if self.reset.val() {
            self.word.d.next = 0.into();
            self.remaining.d.next = 0.into();
            self.running.d.next = false;
        }
        self.expired.next = self.word.q.val().expired;
    }
}
