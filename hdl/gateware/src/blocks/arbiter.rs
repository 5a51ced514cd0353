use crate::prelude::*;

/// Merges two streams a batch at a time, and passes each byte on one clock after taking it.
///
/// The direct stream has the turn until the link wants it, so on its own it is never stalled. A batch keeps the
/// turn until its `last` byte.
#[derive(LogicBlock, Default)]
pub struct Arbiter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub direct: Signal<In, Beat>,
    pub direct_ready: Signal<Out, Bit>,
    /// The direct stream may move.
    pub direct_room: Signal<In, Bit>,
    pub link: Signal<In, Beat>,
    pub link_ready: Signal<Out, Bit>,
    pub merged: Signal<Out, Beat>,
    /// Where the merged byte came from.
    pub from_link: Signal<Out, Bit>,
    links_turn: DFF<Bit>,
    /// A direct batch has begun and not ended.
    in_batch: DFF<Bit>,
    taken: DFF<Beat>,
    taken_from_link: DFF<Bit>,
    direct_moves: Signal<Local, Bit>,
    still_in_batch: Signal<Local, Bit>,
}

impl Logic for Arbiter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, links_turn, in_batch, taken, taken_from_link);
        self.direct_ready.next = !self.links_turn.q.val() && self.direct_room.val();
        self.link_ready.next = self.links_turn.q.val();
        self.direct_moves.next = self.direct.val().valid && self.direct_ready.val();
        self.still_in_batch.next = self.in_batch.q.val();
        if self.direct_moves.val() {
            self.still_in_batch.next = !self.direct.val().last;
        }
        self.in_batch.d.next = self.still_in_batch.val();

        if self.links_turn.q.val() {
            self.taken.d.next = self.link.val();
            self.links_turn.d.next = !(self.link.val().valid && self.link.val().last);
        } else {
            self.taken.d.next = self.direct.val();
            self.taken.d.next.valid = self.direct_moves.val();
            self.links_turn.d.next = self.link.val().valid && !self.still_in_batch.val();
        }
        self.taken_from_link.d.next = self.links_turn.q.val();
        self.merged.next = self.taken.q.val();
        self.from_link.next = self.taken_from_link.q.val();

        if self.reset.val() {
            self.links_turn.d.next = false;
            self.in_batch.d.next = false;
        }
    }
}
