use super::headers::HEADER_BITS;
use crate::blocks::ByteFifo;
use crate::prelude::*;

/// Joins each reply's headers to its payload, which is whole in its queue by then.
///
/// Headers wait in a queue of their own. So the reply builder goes on while a long frame is sent, and no mix of long and
/// short frames leaves the wire idle with work to do.
#[derive(LogicBlock)]
pub struct Sender {
    pub clock: Signal<In, Clock>,
    /// Drops all headers.
    pub reset: Signal<In, Bit>,
    /// `headers` and `has_payload` are valid, and hold until `taken`.
    pub offered: Signal<In, Bit>,
    /// A reply's first 42 bytes, the first of them highest.
    pub headers: Signal<In, Bits<HEADER_BITS>>,
    /// A payload follows them.
    pub has_payload: Signal<In, Bit>,
    /// Takes the headers on offer.
    pub taken: Signal<Out, Bit>,
    /// The payloads, with `payload_ready`.
    pub payload: Signal<In, Beat>,
    /// Takes the byte on offer.
    pub payload_ready: Signal<Out, Bit>,
    /// The frame without its padding and FCS. Once begun, it has a byte on every clock.
    pub frame: Signal<Out, Beat>,
    /// Takes the byte on offer.
    pub ready: Signal<In, Bit>,

    queuing: DFF<Bit>,
    unqueued: DFF<Bits<HEADER_BITS>>,
    queued: DFF<Bits<6>>,
    payload_follows: DFF<Bit>,
    /// The last byte of the headers is marked `last` if the frame ends there.
    queue: ByteFifo,
    sent: DFF<Bits<6>>,
    in_payload: DFF<Bit>,
}

impl Default for Sender {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            offered: Signal::default(),
            headers: Signal::default(),
            has_payload: Signal::default(),
            taken: Signal::default(),
            payload: Signal::default(),
            payload_ready: Signal::default(),
            frame: Signal::default(),
            ready: Signal::default(),
            queuing: DFF::default(),
            unqueued: DFF::default(),
            queued: DFF::default(),
            payload_follows: DFF::default(),
            queue: ByteFifo::new(2048, HEADER_BITS / 8 + 1),
            sent: DFF::default(),
            in_payload: DFF::default(),
        }
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, queue);
        dff_setup!(self, clock, queuing, unqueued, queued, payload_follows, sent, in_payload);
        self.queue.reset.next = self.reset.val();
        self.queue.commit.next = true;
        self.queue.discard.next = false;

        self.taken.next = !self.queuing.q.val() && self.queue.room.val();
        self.queue.incoming.next.data = self.unqueued.q.val().get_bits::<8>(41 * 8);
        self.queue.incoming.next.last = self.queued.q.val() == 41 && !self.payload_follows.q.val();
        self.queue.incoming.next.valid = self.queuing.q.val();
        if self.queuing.q.val() {
            self.unqueued.d.next = self.unqueued.q.val() << 8;
            self.queued.d.next = self.queued.q.val() + 1;
            self.queuing.d.next = self.queued.q.val() != 41;
        } else {
            self.unqueued.d.next = self.headers.val();
            self.payload_follows.d.next = self.has_payload.val();
            self.queued.d.next = 0.into();
            self.queuing.d.next = self.offered.val() && self.queue.room.val();
        }

        self.queue.ready.next = !self.in_payload.q.val() && self.ready.val();
        self.payload_ready.next = self.in_payload.q.val() && self.ready.val();
        self.frame.next = self.queue.outgoing.val();
        if self.in_payload.q.val() {
            self.frame.next = self.payload.val();
            self.in_payload.d.next = !(self.ready.val() && self.payload.val().last);
        } else if self.ready.val() && self.sent.q.val() == 41 {
            self.sent.d.next = 0.into();
            self.in_payload.d.next = !self.queue.outgoing.val().last;
        } else if self.ready.val() {
            self.sent.d.next = self.sent.q.val() + 1;
        }

        if self.reset.val() {
            self.queuing.d.next = false;
            self.sent.d.next = 0.into();
            self.in_payload.d.next = false;
        }
    }
}
