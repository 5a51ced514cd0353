use crate::Core;
use crate::blocks::{Crc32, Serializer};
use crate::prelude::*;

/// The bits of the longest fixed reply.
const IDENTITY_BITS: usize = 8 * layout::link::Identity::BYTES;

/// Clocks from the end of a payload until the last verdict has been sent, or the last word is off the ring.
const SETTLE_CLOCKS: usize = Core::LATENCY + layout::screening::Verdict::BYTES;
const _: () = assert!(layout::tables::TableId::ALL.len() + 4 < SETTLE_CLOCKS && SETTLE_CLOCKS < 1 << 7);

choice! {
    /// What the dispatcher is doing.
    Task {
        /// Taking a frame's header.
        Listen,
        /// Checking the command and its generation.
        Check,
        /// Deciding whether to refuse it.
        Decide,
        /// Waiting for room, then starting the reply's header.
        Answer,
        /// Sending that header.
        Header,
        /// Passing the payload on, or dropping it.
        Payload,
        /// Waiting until all that the frame started is over.
        Settle,
        /// Waiting until the pipeline is empty, to advance the generation.
        Commit,
        /// Starting the identity or the checksum.
        Append,
        /// Sending it.
        Appendix,
        /// Ending the reply.
        Seal,
    }
}

/// Handles one frame at a time: it routes the payload, builds the reply, and keeps the tables' generation.
#[derive(LogicBlock, Default)]
pub struct Dispatcher {
    pub clock: Signal<In, Clock>,
    /// Drops the frame in hand, in one clock. The generation stays.
    pub reset: Signal<In, Bit>,
    /// Whole frames, each at least a header long, with `ready`.
    pub frame: Signal<In, Beat>,
    /// Takes the byte on offer.
    pub ready: Signal<Out, Bit>,
    /// The payload of a `Screen` frame, with `requests_ready`.
    pub requests: Signal<Out, Beat>,
    /// Takes the byte on offer. While it is high, all earlier bytes are in the pipeline.
    pub requests_ready: Signal<In, Bit>,
    /// The verdicts' bytes. They are always taken.
    pub verdicts: Signal<In, Beat>,
    /// The payload of a frame of writes or reads, with `accesses_ready`.
    pub accesses: Signal<Out, Beat>,
    /// Takes the byte on offer. While it is high, all earlier accesses have been answered.
    pub accesses_ready: Signal<In, Bit>,
    /// The accesses are writes. Steady for the whole frame.
    pub writing: Signal<Out, Bit>,
    /// The bytes that were read. They are always taken.
    pub words: Signal<In, Beat>,
    /// A write waits for `drained`.
    pub committing: Signal<In, Bit>,
    /// Stops the requests, from the first `committing` or the end of an update until the generation has advanced.
    pub pause: Signal<Out, Bit>,
    /// The pipeline is empty, and stays so while `pause` is high.
    pub drained: Signal<In, Bit>,
    /// The reply's bytes. There is no back-pressure but `room`.
    pub reply: Signal<Out, Beat>,
    /// A pulse that ends the reply.
    pub seal: Signal<Out, Bit>,
    /// There is room for the reply to any `Screen` frame.
    pub room: Signal<In, Bit>,
    /// Valid on every clock. It changes only while `drained`.
    pub generation: Signal<Out, Bits<16>>,
    /// There has been no `Restart` since the reset.
    pub was_reset: Signal<Out, Bit>,
    /// High for one clock for each `Restart`, `Update` or `Renew` that is obeyed.
    pub renew: Signal<Out, Bit>,
    /// High for one clock for each command that is refused.
    pub refused: Signal<Out, Bit>,
    /// No frame is in hand or on offer.
    pub idle: Signal<Out, Bit>,

    doing: DFF<Task>,
    header: DFF<CommandHeader>,
    /// Bit `n` is high once more than `n` of the header's bytes have come.
    collected: DFF<Bits<{ layout::link::CommandHeader::BYTES - 1 }>>,
    has_payload: DFF<Bit>,
    known: DFF<Bit>,
    in_turn: DFF<Bit>,
    refusing: DFF<Bit>,
    updating: DFF<Bit>,
    /// Where the payload goes. These are high only during `Task::Payload`.
    to_pipeline: DFF<Bit>,
    to_tables: DFF<Bit>,
    settling: DFF<Bits<7>>,
    settled: DFF<Bit>,
    pausing: DFF<Bit>,
    current: DFF<Bits<16>>,
    following: DFF<Bits<16>>,
    restarted: DFF<Bit>,
    serializer: Serializer<IDENTITY_BITS>,
    checksum: Crc32,
    sent: DFF<Beat>,
    sealing: DFF<Bit>,
    command: Signal<Local, Command>,
    answer: Signal<Local, ReplyHeader>,
    identity: Const<IDENTITY_BITS>,
    commands: Const<8, { layout::link::Command::ALL.len() as u128 }>,
    header_bytes: Const<5, { layout::link::ReplyHeader::BYTES as u128 }>,
    identity_bytes: Const<5, { IDENTITY_BITS as u128 / 8 }>,
    settle_clocks: Const<7, { SETTLE_CLOCKS as u128 }>,
}

impl Dispatcher {
    pub fn new(identity: &layout::link::Identity) -> Self {
        let identity = bits_from_bytes(identity.to_bytes());
        Self { identity: Const::new(identity), ..Self::default() }
    }
}

impl Logic for Dispatcher {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, serializer, checksum);
        dff_setup!(self, clock, doing, header, collected, has_payload, known, in_turn, refusing, updating);
        dff_setup!(
            self,
            clock,
            to_pipeline,
            to_tables,
            settling,
            settled,
            pausing,
            current,
            following,
            restarted,
            sent,
            sealing
        );
        self.command.next = self.header.q.val().command.into();
        self.known.d.next = self.header.q.val().command < self.commands.val();
        self.in_turn.d.next =
            self.restarted.q.val() && self.header.q.val().generation == self.current.q.val();
        self.following.d.next = self.header.q.val().generation + 1;

        self.answer.next = 0.into();
        self.answer.next.refused = self.refusing.q.val();
        self.answer.next.was_reset = !self.restarted.q.val() && !self.updating.q.val();
        self.answer.next.sequence = self.header.q.val().sequence;
        self.answer.next.generation = self.current.q.val();
        if self.updating.q.val() {
            self.answer.next.generation = self.following.q.val();
        }

        self.requests.next = self.frame.val();
        self.requests.next.valid = self.frame.val().valid && self.to_pipeline.q.val();
        self.accesses.next = self.frame.val();
        self.accesses.next.valid = self.frame.val().valid && self.to_tables.q.val();
        self.ready.next = self.doing.q.val() == Task::Listen || self.doing.q.val() == Task::Payload;
        if self.to_pipeline.q.val() {
            self.ready.next = self.requests_ready.val();
        } else if self.to_tables.q.val() {
            self.ready.next = self.accesses_ready.val();
        }

        self.serializer.load.next = false;
        self.serializer.word.next = self.answer.val().to_bits();
        self.serializer.count.next = self.header_bytes.val();
        self.serializer.reset.next = self.reset.val();
        self.settling.d.next = 0.into();
        self.settled.d.next = self.settling.q.val() == self.settle_clocks.val();
        self.sealing.d.next = false;
        match self.doing.q.val() {
            Task::Listen => {
                if self.frame.val().valid {
                    self.header.d.next = ((self.header.q.val().to_bits::<40>() >> 8)
                        | (self.frame.val().data.to_bits::<40>() << 32))
                        .into();
                    self.collected.d.next = (self.collected.q.val() << 1) | 1;
                    self.has_payload.d.next = !self.frame.val().last;
                    if self.collected.q.val().all() {
                        self.doing.d.next = Task::Check;
                    }
                }
            }
            Task::Check => self.doing.d.next = Task::Decide,
            Task::Decide => {
                self.refusing.d.next = !self.known.q.val()
                    || ((self.command.val() == Command::Update || self.command.val() == Command::Renew)
                        && !self.in_turn.q.val());
                self.updating.d.next = self.known.q.val()
                    && (self.command.val() == Command::Restart
                        || (self.command.val() == Command::Update && self.in_turn.q.val()));
                self.doing.d.next = Task::Answer;
            }
            Task::Answer => {
                self.serializer.load.next = self.room.val();
                if self.room.val() {
                    self.doing.d.next = Task::Header;
                }
            }
            Task::Header => {
                if !self.serializer.bytes.val().valid && !self.has_payload.q.val() {
                    self.doing.d.next = Task::Settle;
                } else if !self.serializer.bytes.val().valid {
                    self.doing.d.next = Task::Payload;
                    self.to_pipeline.d.next = !self.refusing.q.val() && self.command.val() == Command::Screen;
                    self.to_tables.d.next = !self.refusing.q.val()
                        && self.command.val() != Command::Screen
                        && self.command.val() != Command::Identify
                        && self.command.val() != Command::Renew;
                }
            }
            Task::Payload => {
                if self.frame.val().valid && self.frame.val().last && self.ready.val() {
                    self.to_pipeline.d.next = false;
                    self.to_tables.d.next = false;
                    self.doing.d.next = Task::Settle;
                }
            }
            Task::Settle => {
                if self.accesses_ready.val() && self.requests_ready.val() {
                    self.settling.d.next = self.settling.q.val() + 1;
                }
                if self.updating.q.val() && self.accesses_ready.val() {
                    self.doing.d.next = Task::Commit;
                } else if self.settled.q.val() {
                    self.doing.d.next = Task::Seal;
                    if !self.refusing.q.val()
                        && (self.command.val() == Command::Identify
                            || self.command.val() == Command::Checksum)
                    {
                        self.doing.d.next = Task::Append;
                    }
                }
            }
            Task::Commit => {
                if self.drained.val() {
                    self.doing.d.next = Task::Seal;
                }
            }
            Task::Append => {
                self.serializer.load.next = true;
                self.serializer.word.next = self.identity.val();
                self.serializer.count.next = self.identity_bytes.val();
                if self.command.val() == Command::Checksum {
                    self.serializer.word.next = self.checksum.crc.val().to_bits();
                    self.serializer.count.next = 4.into();
                }
                self.doing.d.next = Task::Appendix;
            }
            Task::Appendix => {
                if !self.serializer.bytes.val().valid {
                    self.doing.d.next = Task::Seal;
                }
            }
            _ => {
                if self.updating.q.val() {
                    self.current.d.next = self.following.q.val();
                    self.restarted.d.next = true;
                }
                self.sealing.d.next = true;
                self.collected.d.next = 0.into();
                self.doing.d.next = Task::Listen;
            }
        }

        if self.committing.val() || self.doing.q.val() == Task::Commit {
            self.pausing.d.next = true;
        } else if self.sealing.q.val() {
            self.pausing.d.next = false;
        }

        self.checksum.clear.next = self.sealing.q.val() || self.reset.val();
        self.checksum.valid.next = self.words.val().valid;
        self.checksum.data.next = self.words.val().data;
        self.sent.d.next = self.serializer.bytes.val();
        if self.verdicts.val().valid {
            self.sent.d.next = self.verdicts.val();
        } else if self.words.val().valid && self.command.val() == Command::Read {
            self.sent.d.next = self.words.val();
        }

        self.reply.next = self.sent.q.val();
        self.pause.next = self.pausing.q.val();
        self.seal.next = self.sealing.q.val();
        self.writing.next = self.updating.q.val();
        self.generation.next = self.current.q.val();
        self.was_reset.next = !self.restarted.q.val();
        self.renew.next = self.sealing.q.val()
            && (self.updating.q.val() || (self.command.val() == Command::Renew && !self.refusing.q.val()));
        self.refused.next = self.sealing.q.val() && self.refusing.q.val();
        self.idle.next = self.doing.q.val() == Task::Listen && !self.frame.val().valid;

        if self.reset.val() {
            self.doing.d.next = Task::Listen;
            self.collected.d.next = 0.into();
            self.to_pipeline.d.next = false;
            self.to_tables.d.next = false;
            self.restarted.d.next = false;
            self.pausing.d.next = false;
            self.sealing.d.next = false;
            self.sent.d.next.valid = false;
        }
    }
}
