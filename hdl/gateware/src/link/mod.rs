//! The device's end of the framed link that [`layout::link`] describes.

mod dispatcher;
mod lease;
mod receiver;
mod screening;
mod transmitter;

use dispatcher::Dispatcher;
use lease::Lease;
pub use receiver::Receiver;
use screening::Screening;
pub use transmitter::Transmitter;

use crate::Config;
use crate::blocks::ByteFifo;
use crate::prelude::*;
use crate::tables::{Counters, Message, Sequencer};

const EVENTS: usize = layout::link::LinkEvent::ALL.len();

/// Takes the host's frames, passes their requests and table accesses on, and sends the replies.
#[derive(LogicBlock)]
pub struct Link {
    pub clock: Signal<In, Clock>,
    /// Drops all frames, in one clock.
    pub reset: Signal<In, Bit>,
    /// The host's bytes. They are always taken: a frame that finds no room is dropped and counted.
    pub received: Signal<In, Beat>,
    /// A sender that can wait never overruns the queue if it waits for this.
    pub room: Signal<Out, Bit>,
    /// The bytes to the host. Each holds until `sent_ready`.
    pub sent: Signal<Out, Beat>,
    /// Takes the byte on offer.
    pub sent_ready: Signal<In, Bit>,
    /// No frame is being handled or sent. If that lasts 16 clocks, none will be until another byte arrives.
    pub idle: Signal<Out, Bit>,
    /// High for one clock for each frame that is dropped.
    pub fault: Signal<Out, Bit>,
    /// AXI4-Stream: the requests of `Screen` frames, one in each packet.
    pub requests: Signal<Out, Word64>,
    /// Takes the word on offer.
    pub requests_ready: Signal<In, Bit>,
    /// A pulse for each request, at most [`Core::LATENCY`](crate::Core::LATENCY) clocks after its last word.
    pub decided: Signal<In, Bit>,
    /// Valid with `decided`, and always taken.
    pub verdict: Signal<In, Verdict>,
    /// A pulse that asks for idle clocks in the pipeline, because an access finds its table always busy.
    pub gap: Signal<Out, Bit>,
    /// Stops the requests for a commit. It stays high until the generation has advanced.
    pub pause: Signal<Out, Bit>,
    /// The pipeline is empty, and stays so while `pause` is high.
    pub drained: Signal<In, Bit>,
    /// The start of the table ring. It cannot be stalled.
    pub ring_out: Signal<Out, Message>,
    /// Its end.
    pub ring_in: Signal<In, Message>,
    /// The tables' generation. It changes only while `drained`.
    pub generation: Signal<Out, Bits<16>>,
    /// There has been no `Restart` since the reset.
    pub was_reset: Signal<Out, Bit>,
    /// The host has let its lease run out. From a register.
    pub lease_expired: Signal<Out, Bit>,
    receiver: Receiver,
    queue: ByteFifo,
    /// `room` on each of the last clocks, so that bytes which were sent in good time are still taken.
    had_room: DFF<Bits<4>>,
    dispatcher: Dispatcher,
    screening: Screening,
    sequencer: Sequencer,
    counters: Counters<{ layout::tables::TableId::LinkCounters as usize }, EVENTS>,
    lease: Lease,
    /// The dispatcher's `renew`, a clock later.
    renew: DFF<Bit>,
    transmitter: Transmitter,
    events: Signal<Local, Events>,
}

record! {
    /// A bit for each [`LinkEvent`], in their order.
    Events {
        /// See [`LinkEvent::Accepted`].
        accepted: bool,
        /// See [`LinkEvent::Damaged`].
        damaged: bool,
        /// See [`LinkEvent::Overrun`].
        overrun: bool,
        /// See [`LinkEvent::Refused`].
        refused: bool,
    }
}
const _: () = assert!(Events::BITS == EVENTS);

impl Link {
    /// The bytes that the queue keeps spare, for those already in the receiver when `room` falls.
    const QUEUE_MARGIN: usize = 16;

    /// A link that reports `config`.
    pub fn new(config: &Config) -> Self {
        let Config { build, clock_khz, ethernet } = *config;
        let identity = layout::link::Identity {
            protocol: layout::link::PROTOCOL_VERSION,
            build,
            window: (layout::link::QUEUE_BYTES - 2 * Self::QUEUE_MARGIN) as u16,
            clock_khz,
            ethernet,
        };
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            received: Signal::default(),
            room: Signal::default(),
            sent: Signal::default(),
            sent_ready: Signal::default(),
            idle: Signal::default(),
            fault: Signal::default(),
            requests: Signal::default(),
            requests_ready: Signal::default(),
            decided: Signal::default(),
            verdict: Signal::default(),
            gap: Signal::default(),
            pause: Signal::default(),
            drained: Signal::default(),
            ring_out: Signal::default(),
            ring_in: Signal::default(),
            generation: Signal::default(),
            was_reset: Signal::default(),
            lease_expired: Signal::default(),
            receiver: Receiver::default(),
            queue: ByteFifo::new(layout::link::QUEUE_BYTES, Self::QUEUE_MARGIN),
            had_room: DFF::default(),
            dispatcher: Dispatcher::new(&identity),
            screening: Screening::default(),
            sequencer: Sequencer::default(),
            counters: Counters::default(),
            lease: Lease::new(clock_khz),
            renew: DFF::default(),
            transmitter: Transmitter::default(),
            events: Signal::default(),
        }
    }
}

impl Logic for Link {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, receiver, queue, dispatcher, screening, sequencer, counters, lease, transmitter);
        dff_setup!(self, clock, had_room, renew);
        self.receiver.reset.next = self.reset.val();
        self.queue.reset.next = self.reset.val();
        self.dispatcher.reset.next = self.reset.val();
        self.screening.reset.next = self.reset.val();
        self.sequencer.reset.next = self.reset.val();
        self.lease.reset.next = self.reset.val();
        self.transmitter.reset.next = self.reset.val();

        self.had_room.d.next = (self.had_room.q.val() << 1) | self.queue.room.val().to_bits();
        self.room.next = self.queue.room.val();
        self.receiver.line.next = self.received.val();
        self.receiver.room.next = self.had_room.q.val().any();
        self.queue.incoming.next = self.receiver.frame.val();
        self.queue.commit.next = self.receiver.accepted.val();
        self.fault.next = self.receiver.damaged.val() || self.receiver.overrun.val();
        self.queue.discard.next = self.fault.val();

        self.dispatcher.frame.next = self.queue.outgoing.val();
        self.queue.ready.next = self.dispatcher.ready.val();
        self.generation.next = self.dispatcher.generation.val();
        self.was_reset.next = self.dispatcher.was_reset.val();

        self.screening.payload.next = self.dispatcher.requests.val();
        self.dispatcher.requests_ready.next = self.screening.payload_ready.val();
        self.requests.next = self.screening.requests.val();
        self.screening.requests_ready.next = self.requests_ready.val();
        self.screening.decided.next = self.decided.val();
        self.screening.verdict.next = self.verdict.val();
        self.dispatcher.verdicts.next = self.screening.verdict_bytes.val();

        self.gap.next = self.sequencer.starved.val();
        self.dispatcher.committing.next = self.sequencer.committing.val();
        self.pause.next = self.dispatcher.pause.val();
        self.dispatcher.drained.next = self.drained.val();
        self.sequencer.drained.next = self.drained.val();

        self.sequencer.writing.next = self.dispatcher.writing.val();
        self.sequencer.payload.next = self.dispatcher.accesses.val();
        self.sequencer.room.next = self.transmitter.room.val();
        self.dispatcher.accesses_ready.next = self.sequencer.ready.val();
        self.dispatcher.words.next = self.sequencer.words.val();
        self.ring_out.next = self.sequencer.ring_out.val();
        self.counters.ring_in.next = self.ring_in.val();
        self.lease.ring_in.next = self.counters.ring_out.val();
        self.sequencer.ring_in.next = self.lease.ring_out.val();

        self.renew.d.next = self.dispatcher.renew.val();
        self.lease.renew.next = self.renew.q.val();
        self.lease_expired.next = self.lease.expired.val();

        self.transmitter.frame.next = self.dispatcher.reply.val();
        self.transmitter.seal.next = self.dispatcher.seal.val();
        self.dispatcher.room.next = self.transmitter.room.val();
        self.sent.next = self.transmitter.line.val();
        self.transmitter.line_ready.next = self.sent_ready.val();
        self.idle.next = self.dispatcher.idle.val() && !self.transmitter.line.val().valid;

        self.events.next.accepted = self.receiver.accepted.val();
        self.events.next.damaged = self.receiver.damaged.val();
        self.events.next.overrun = self.receiver.overrun.val();
        self.events.next.refused = self.dispatcher.refused.val();
        self.counters.events.next = self.events.val().to_bits();
    }
}
