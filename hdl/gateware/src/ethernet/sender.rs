use super::headers::HEADER_BITS;
use crate::prelude::*;

/// Joins a reply's headers to its payload, which is whole in its queue by then. The replier is meanwhile free to
/// work on the next.
#[derive(LogicBlock, Default)]
pub struct Sender {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub offered: Signal<In, Bit>,
    pub headers: Signal<In, Bits<HEADER_BITS>>,
    pub has_payload: Signal<In, Bit>,
    pub taken: Signal<Out, Bit>,
    pub payload: Signal<In, Beat>,
    pub payload_ready: Signal<Out, Bit>,
    pub frame: Signal<Out, Beat>,
    pub ready: Signal<In, Bit>,
    rest: DFF<Bits<HEADER_BITS>>,
    count: DFF<Bits<6>>,
    payload_follows: DFF<Bit>,
    in_headers: DFF<Bit>,
    in_payload: DFF<Bit>,
    last_of_headers: Signal<Local, Bit>,
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rest, count, payload_follows, in_headers, in_payload);
        self.taken.next = !self.in_headers.q.val() && !self.in_payload.q.val();
        self.payload_ready.next = self.in_payload.q.val() && self.ready.val();
        self.last_of_headers.next = self.count.q.val() == 41;

        self.frame.next = self.payload.val();
        self.frame.next.valid = !self.taken.val();
        if self.in_headers.q.val() {
            self.frame.next.data = self.rest.q.val().get_bits::<8>(41 * 8);
            self.frame.next.last = self.last_of_headers.val() && !self.payload_follows.q.val();
            if self.ready.val() {
                self.rest.d.next = self.rest.q.val() << 8;
                self.count.d.next = self.count.q.val() + 1;
                self.in_headers.d.next = !self.last_of_headers.val();
                self.in_payload.d.next = self.last_of_headers.val() && self.payload_follows.q.val();
            }
        } else {
            self.rest.d.next = self.headers.val();
            self.payload_follows.d.next = self.has_payload.val();
            self.count.d.next = 0.into();
            self.in_headers.d.next = self.offered.val() && !self.in_payload.q.val();
            if self.ready.val() && self.payload.val().last {
                self.in_payload.d.next = false;
            }
        }

        if self.reset.val() {
            self.in_headers.d.next = false;
            self.in_payload.d.next = false;
        }
    }
}
