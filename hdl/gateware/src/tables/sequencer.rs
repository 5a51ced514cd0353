use super::{Action, Message};
use crate::prelude::*;

choice! {
    /// What the sequencer is doing.
    Phase {
        /// Taking the bytes of an [`Access`].
        Collect,
        /// Deciding what the access needs.
        Begin,
        /// Shifting the word to write into the node.
        Load,
        /// Waiting until the pipeline is empty, for a commit, or until there is room for the word to be read.
        Wait,
        /// Asking the node to write or read.
        Ask,
        /// Waiting for its answer.
        Await,
        /// Shifting the word that was read out of the node.
        Unload,
    }
}

/// Carries out a frame's [`Access`]es on the ring. One that the frame cuts short is not done.
#[derive(LogicBlock, Default)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    /// One clock. Nodes have no reset, so `ready` stays low until the one that is at work has answered.
    pub reset: Signal<In, Bit>,
    /// The accesses are writes, each followed by its word. Steady until the frame's last word has come back.
    pub writing: Signal<In, Bit>,
    /// The frame's payload, with `ready`.
    pub payload: Signal<In, Beat>,
    /// Takes the byte on offer. High when there is nothing else to do.
    pub ready: Signal<Out, Bit>,
    /// The bytes of the words that were read. There is no back-pressure but `room`.
    pub words: Signal<Out, Beat>,
    /// There is room for a few more words.
    pub room: Signal<In, Bit>,
    /// A write that is marked `commit` waits for `drained`.
    pub committing: Signal<Out, Bit>,
    /// The pipeline is empty and stopped.
    pub drained: Signal<In, Bit>,
    /// A pulse for each 64 clocks that an access has waited for its table to be free.
    pub starved: Signal<Out, Bit>,
    /// The start of the ring, from a register.
    pub ring_out: Signal<Out, Message>,
    /// Its end.
    pub ring_in: Signal<In, Message>,
    phase: DFF<Phase>,
    taking: DFF<Bit>,
    access: DFF<Access>,
    /// Bit `n` is high once more than `n` of the access's bytes have come.
    collected: DFF<Bits<{ layout::link::Access::BYTES - 1 }>>,
    frame_ended: DFF<Bit>,
    bytes_left: DFF<Bits<8>>,
    on_last_byte: DFF<Bit>,
    /// The access under way is a read, and no reset has cancelled it.
    reading: DFF<Bit>,
    /// A read has been answered, so what is shifted round the ring is its word and no earlier write's.
    unloading: DFF<Bit>,
    waited: DFF<Bits<7>>,
    sent: DFF<Message>,
    answered: DFF<Bit>,
    returned: DFF<Beat>,
    shifted: Signal<Local, Bits<{ Access::BITS }>>,
    top_byte: Const<8, { Access::BITS as u128 - 8 }>,
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, taking, access, collected, frame_ended, bytes_left, on_last_byte);
        dff_setup!(self, clock, reading, unloading, waited, sent, answered, returned);
        self.shifted.next = (self.access.q.val().to_bits::<{ Access::BITS }>() >> 8)
            | (self.payload.val().data.to_bits::<{ Access::BITS }>() << self.top_byte.val());
        self.sent.d.next.action = Action::Idle;
        self.sent.d.next.table = self.access.q.val().table;
        self.sent.d.next.address = self.access.q.val().address.to_bits();
        self.sent.d.next.data = self.payload.val().data;
        self.waited.d.next = 1.into();

        match self.phase.q.val() {
            Phase::Collect => {
                self.taking.d.next = true;
                if self.payload.val().valid && self.taking.q.val() {
                    self.access.d.next = self.shifted.val().into();
                    self.frame_ended.d.next = self.payload.val().last;
                    self.collected.d.next = (self.collected.q.val() << 1) | 1;
                    if self.collected.q.val().all() {
                        self.phase.d.next = Phase::Begin;
                        self.taking.d.next = false;
                    } else if self.payload.val().last {
                        self.collected.d.next = 0.into();
                    }
                }
            }
            Phase::Begin => {
                self.collected.d.next = 0.into();
                self.bytes_left.d.next = self.access.q.val().word_bytes;
                self.on_last_byte.d.next = self.access.q.val().word_bytes == 1;
                self.reading.d.next = !self.writing.val();
                self.phase.d.next = Phase::Collect;
                if self.writing.val() && !self.frame_ended.q.val() {
                    self.phase.d.next = Phase::Load;
                    self.taking.d.next = true;
                } else if !self.writing.val() && self.access.q.val().count != 0 {
                    self.phase.d.next = Phase::Wait;
                }
            }
            Phase::Load => {
                if self.payload.val().valid {
                    self.sent.d.next.action = Action::Shift;
                    self.bytes_left.d.next = self.bytes_left.q.val() - 1;
                    self.on_last_byte.d.next = self.bytes_left.q.val() == 2;
                    if self.on_last_byte.q.val() {
                        self.phase.d.next = Phase::Wait;
                        self.taking.d.next = false;
                    } else if self.payload.val().last {
                        self.phase.d.next = Phase::Collect;
                    }
                }
            }
            Phase::Wait => {
                if (self.reading.q.val() && self.room.val())
                    || (!self.reading.q.val() && (self.drained.val() || !self.access.q.val().commit))
                {
                    self.phase.d.next = Phase::Ask;
                }
            }
            Phase::Ask => {
                self.phase.d.next = Phase::Await;
                if self.reading.q.val() {
                    self.sent.d.next.action = Action::Read;
                } else if self.access.q.val().fill {
                    self.sent.d.next.action = Action::Fill;
                } else {
                    self.sent.d.next.action = Action::Write;
                }
            }
            Phase::Await => {
                if !self.waited.q.val().get_bit(6) {
                    self.waited.d.next = self.waited.q.val() + 1;
                }
                if self.answered.q.val() {
                    self.phase.d.next = Phase::Collect;
                    if self.reading.q.val() {
                        self.phase.d.next = Phase::Unload;
                        self.unloading.d.next = true;
                    }
                }
            }
            _ => {
                self.sent.d.next.action = Action::Shift;
                self.bytes_left.d.next = self.bytes_left.q.val() - 1;
                self.on_last_byte.d.next = self.bytes_left.q.val() == 2;
                if self.on_last_byte.q.val() {
                    self.access.d.next.address = self.access.q.val().address + 1;
                    self.access.d.next.count = self.access.q.val().count - 1;
                    self.phase.d.next = Phase::Begin;
                }
            }
        }

        self.answered.d.next =
            self.ring_in.val().action != Action::Idle && self.ring_in.val().action != Action::Shift;
        self.returned.d.next.data = self.ring_in.val().data;
        self.returned.d.next.valid = self.ring_in.val().action == Action::Shift && self.unloading.q.val();
        if self.writing.val() {
            self.unloading.d.next = false;
        }

        self.ready.next = self.taking.q.val();
        self.ring_out.next = self.sent.q.val();
        self.words.next = self.returned.q.val();
        self.committing.next =
            self.phase.q.val() == Phase::Wait && !self.reading.q.val() && self.access.q.val().commit;
        self.starved.next = self.waited.q.val().get_bit(6);

        if self.reset.val() {
            if self.phase.q.val() != Phase::Await || self.answered.q.val() {
                self.phase.d.next = Phase::Collect;
            }
            self.sent.d.next.action = Action::Idle;
            self.taking.d.next = false;
            self.collected.d.next = 0.into();
            self.reading.d.next = false;
            self.unloading.d.next = false;
            self.returned.d.next.valid = false;
        }
    }
}
