use super::{Action, Message};
use crate::prelude::*;

choice! {
    /// What the sequencer is doing.
    Phase {
        /// Taking an access's four bytes.
        Collect,
        /// Deciding what the access needs.
        Begin,
        /// Shifting the word to write into the node.
        Load,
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
    pub reset: Signal<In, Bit>,
    /// The accesses are writes, each followed by its word. It must hold until the ring has emptied.
    pub writing: Signal<In, Bit>,
    pub payload: Signal<In, Beat>,
    /// High when the sequencer has nothing left to do but take bytes.
    pub ready: Signal<Out, Bit>,
    /// The words that were read.
    pub words: Signal<Out, Beat>,
    /// There is room for a few more words.
    pub room: Signal<In, Bit>,
    pub ring_out: Signal<Out, Message>,
    pub ring_in: Signal<In, Message>,
    phase: DFF<Phase>,
    access: DFF<Access>,
    collected: DFF<Bits<2>>,
    frame_ended: DFF<Bit>,
    bytes_left: DFF<Bits<5>>,
    sent: DFF<Message>,
    returned: DFF<Message>,
    shifted: Signal<Local, Bits<{ Access::BITS }>>,
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, access, collected, frame_ended, bytes_left, sent, returned);
        self.ready.next = self.phase.q.val() == Phase::Collect || self.phase.q.val() == Phase::Load;
        self.shifted.next =
            (self.access.q.val().to_bits::<32>() >> 8) | (self.payload.val().data.to_bits::<32>() << 24);
        self.sent.d.next.action = Action::Idle;
        self.sent.d.next.table = self.access.q.val().table;
        self.sent.d.next.address = self.access.q.val().address;
        self.sent.d.next.data = self.payload.val().data;

        match self.phase.q.val() {
            Phase::Collect => {
                if self.payload.val().valid {
                    self.access.d.next = self.shifted.val().into();
                    self.frame_ended.d.next = self.payload.val().last;
                    self.collected.d.next = self.collected.q.val() + 1;
                    if self.collected.q.val() == 3 {
                        self.phase.d.next = Phase::Begin;
                    } else if self.payload.val().last {
                        self.collected.d.next = 0.into();
                    }
                }
            }
            Phase::Begin => {
                self.bytes_left.d.next = self.access.q.val().word_bytes;
                self.phase.d.next = Phase::Collect;
                if self.writing.val() && !self.frame_ended.q.val() {
                    self.phase.d.next = Phase::Load;
                } else if !self.writing.val() && self.access.q.val().count != 0 {
                    self.phase.d.next = Phase::Ask;
                }
            }
            Phase::Load => {
                if self.payload.val().valid {
                    self.sent.d.next.action = Action::Shift;
                    self.bytes_left.d.next = self.bytes_left.q.val() - 1;
                    if self.bytes_left.q.val() == 1 {
                        self.phase.d.next = Phase::Ask;
                    } else if self.payload.val().last {
                        self.phase.d.next = Phase::Collect;
                    }
                }
            }
            Phase::Ask => {
                self.phase.d.next = Phase::Await;
                if self.writing.val() && self.access.q.val().fill {
                    self.sent.d.next.action = Action::Fill;
                } else if self.writing.val() {
                    self.sent.d.next.action = Action::Write;
                } else if self.room.val() {
                    self.sent.d.next.action = Action::Read;
                } else {
                    self.phase.d.next = Phase::Ask;
                }
            }
            Phase::Await => {
                if self.returned.q.val().action != Action::Idle
                    && self.returned.q.val().action != Action::Shift
                {
                    self.phase.d.next = Phase::Unload;
                    if self.writing.val() {
                        self.phase.d.next = Phase::Collect;
                    }
                }
            }
            _ => {
                self.sent.d.next.action = Action::Shift;
                self.bytes_left.d.next = self.bytes_left.q.val() - 1;
                if self.bytes_left.q.val() == 1 {
                    self.access.d.next.address = self.access.q.val().address + 1;
                    self.access.d.next.count = self.access.q.val().count - 1;
                    self.phase.d.next = Phase::Begin;
                }
            }
        }

        self.ring_out.next = self.sent.q.val();
        self.returned.d.next = self.ring_in.val();
        self.words.next.data = self.returned.q.val().data;
        self.words.next.last = false;
        self.words.next.valid = self.returned.q.val().action == Action::Shift && !self.writing.val();

        if self.reset.val() {
            self.phase.d.next = Phase::Collect;
            self.collected.d.next = 0.into();
        }
    }
}
