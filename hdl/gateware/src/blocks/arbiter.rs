use crate::prelude::*;

/// Merges two packet streams for a pipeline that never stalls, and can stop them until it is empty.
///
/// The direct stream has the grant unless something else needs it, and loses it only between packets. A word is
/// passed on one clock after it is taken. Two `last` words are never passed on in consecutive clocks: a packet of
/// one word waits a clock if it must.
///
/// `DRAIN` is the number of clocks that a packet stays in the pipeline. A direct packet that keeps the link or a
/// pause waiting for `TIMEOUT` clocks is aborted: an empty `last` word ends it, and the rest of it is dropped.
#[derive(LogicBlock, Default)]
pub struct Arbiter<const DRAIN: u128, const TIMEOUT: u128> {
    pub clock: Signal<In, Clock>,
    /// Forgets any open packet, in one clock.
    pub reset: Signal<In, Bit>,
    /// AXI4-Stream, with `direct_ready`.
    pub direct: Signal<In, Word64>,
    /// From a register.
    pub direct_ready: Signal<Out, Bit>,
    /// From two clocks after this falls, no direct packet starts.
    pub direct_room: Signal<In, Bit>,
    /// AXI4-Stream, with `link_ready`. It has priority, and no time limit.
    pub link: Signal<In, Word64>,
    /// From a register.
    pub link_ready: Signal<Out, Bit>,
    /// A pulse that asks for two idle clocks before the next direct packet.
    pub gap: Signal<In, Bit>,
    /// Stops both streams between packets. Hold it at least until `drained`.
    pub pause: Signal<In, Bit>,
    /// The pipeline is empty, and stays so until `pause` falls.
    pub drained: Signal<Out, Bit>,
    /// From a register. There is no back-pressure.
    pub merged: Signal<Out, Word64>,
    /// Where the merged word came from. Valid with it.
    pub from_link: Signal<Out, Bit>,
    /// High from before an aborted packet's empty word until it has left the pipeline, where it is alone.
    pub aborting: Signal<Out, Bit>,

    direct_grant: DFF<Bit>,
    link_grant: DFF<Bit>,
    /// The direct stream is to stop at its next packet boundary.
    hold: DFF<Bit>,
    /// A direct packet has begun in the pipeline and not ended.
    open: DFF<Bit>,
    /// `word` holds a one-word packet that has to wait a clock.
    deferred: DFF<Bit>,
    /// The rest of an aborted packet is being dropped.
    dropping: DFF<Bit>,
    abort: DFF<Bit>,
    gap_owed: DFF<Bit>,
    waited: DFF<Bits<11>>,
    timed_out: DFF<Bit>,
    idle_clocks: DFF<Bits<7>>,
    empty: DFF<Bit>,
    paused: DFF<Bit>,
    word: DFF<Word64>,
    word_from_link: DFF<Bit>,
    passes: Signal<Local, Bit>,
    defers: Signal<Local, Bit>,
    stays_open: Signal<Local, Bit>,
    /// The direct stream is between packets, and gets no grant on the next clock.
    stopped: Signal<Local, Bit>,
    busy: Signal<Local, Bit>,
    drain: Const<7, DRAIN>,
    timeout: Const<11, TIMEOUT>,
}

impl<const DRAIN: u128, const TIMEOUT: u128> Logic for Arbiter<DRAIN, TIMEOUT> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, direct_grant, link_grant, hold, open, deferred, dropping, abort, gap_owed);
        dff_setup!(self, clock, waited, timed_out, idle_clocks, empty, paused, word, word_from_link);

        // The direct stream.
        self.passes.next = self.direct.val().valid && self.direct_grant.q.val() && !self.dropping.q.val();
        self.defers.next =
            self.passes.val() && self.direct.val().last && self.word.q.val().valid && self.word.q.val().last;
        self.stays_open.next = self.open.q.val() && !self.abort.q.val();
        if self.passes.val() {
            self.stays_open.next = !self.direct.val().last;
        }
        self.open.d.next = self.stays_open.val();
        self.deferred.d.next = self.defers.val();
        self.direct_grant.d.next = (self.stays_open.val() || !self.hold.q.val())
            && !self.defers.val()
            && !self.timed_out.q.val()
            && !self.abort.q.val();
        self.stopped.next = self.hold.q.val()
            && !self.direct_grant.q.val()
            && !self.deferred.q.val()
            && !self.open.q.val()
            && !self.abort.q.val();

        // What stops it.
        self.gap_owed.d.next = self.gap.val() || (self.gap_owed.q.val() && !self.stopped.val());
        self.hold.d.next = !self.direct_room.val()
            || self.link.val().valid
            || self.link_grant.q.val()
            || self.pause.val()
            || (self.gap_owed.q.val() && !self.stopped.val());
        self.link_grant.d.next = self.stopped.val() && self.link.val().valid && !self.pause.val();
        if self.link_grant.q.val() {
            self.link_grant.d.next = !(self.link.val().valid && self.link.val().last);
        }

        if self.link_grant.q.val() {
            self.word.d.next = self.link.val();
        } else if self.deferred.q.val() {
            self.word.d.next.valid = true;
        } else {
            self.word.d.next = self.direct.val();
            self.word.d.next.valid = self.passes.val() && !self.defers.val();
        }
        self.word_from_link.d.next = self.link_grant.q.val();

        // Draining.
        self.busy.next =
            self.open.q.val() || self.deferred.q.val() || self.word.q.val().valid || self.link_grant.q.val();
        self.idle_clocks.d.next = self.idle_clocks.q.val() + 1;
        if self.busy.val() {
            self.idle_clocks.d.next = 0.into();
            self.empty.d.next = false;
        } else if self.idle_clocks.q.val() == self.drain.val() {
            self.empty.d.next = true;
        }
        self.paused.d.next = self.pause.val() && self.stopped.val() && self.empty.q.val() && !self.busy.val();

        // The time limit.
        self.waited.d.next = 0.into();
        if self.open.q.val() && (self.link.val().valid || self.pause.val()) {
            self.waited.d.next = self.waited.q.val() + 1;
        }
        self.timed_out.d.next = self.waited.q.val() == self.timeout.val() && self.open.q.val();
        self.abort.d.next =
            (self.timed_out.q.val() && self.open.q.val()) || (self.abort.q.val() && !self.empty.q.val());
        if self.abort.q.val() && self.open.q.val() {
            self.word.d.next.keep = 0.into();
            self.word.d.next.last = true;
            self.word.d.next.valid = true;
            self.dropping.d.next = true;
        } else if self.direct.val().valid && self.direct.val().last && self.direct_grant.q.val() {
            self.dropping.d.next = false;
        }

        self.direct_ready.next = self.direct_grant.q.val();
        self.link_ready.next = self.link_grant.q.val();
        self.drained.next = self.paused.q.val();
        self.merged.next = self.word.q.val();
        self.from_link.next = self.word_from_link.q.val();
        self.aborting.next = self.abort.q.val();

        if self.reset.val() {
            self.direct_grant.d.next = false;
            self.link_grant.d.next = false;
            self.open.d.next = false;
            self.deferred.d.next = false;
            self.dropping.d.next = false;
            self.abort.d.next = false;
            self.waited.d.next = 0.into();
            self.timed_out.d.next = false;
            self.paused.d.next = false;
            self.word.d.next.valid = false;
        }
    }
}
