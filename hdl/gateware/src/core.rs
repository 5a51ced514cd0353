use crate::blocks::Arbiter;
use crate::link::Link;
use crate::pipeline::Pipeline;
use crate::prelude::*;
use crate::stream::VerdictFifo;
use crate::tables::Message;

/// The parameters of a [`Core`], all of which it reports to the host.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// From [`stamped`](crate::stamped).
    pub build: u32,
    pub clock_khz: u32,
    /// There is an Ethernet port, whose tables lie between `ring_out` and `ring_in`.
    pub ethernet: bool,
}

impl Config {
    /// Without Ethernet.
    pub fn new(build: u32, clock_khz: u32) -> Self {
        Self { build, clock_khz, ethernet: false }
    }
}

record! {
    /// What the core is doing on this clock.
    Status {
        /// The link is handling no frame. If that lasts 16 clocks, it will not until another byte arrives.
        link_idle: bool,
        /// The link has dropped a frame.
        link_fault: bool,
        /// The tables are in force.
        in_force: bool,
        /// A verdict is leaving the pipeline.
        verdict: bool,
    }
}

/// Clocks from a word's leaving the arbiter until its verdict has been stamped with the generation.
const DRAIN_CLOCKS: usize = Pipeline::LATENCY + 1;

/// Everything that does not depend on a board: the pipeline, the link that controls it, and a direct port.
///
/// ```text
/// requests --> Arbiter --> Pipeline --> stamp --> VerdictFifo --> verdicts
///                 ^           ^ ring      |
///                 '--------- Link <-------'
/// ```
///
/// The direct port screens and can do nothing else. Each packet on `requests` gets one on `verdicts`, in order.
#[derive(LogicBlock)]
pub struct Core {
    pub clock: Signal<In, Clock>,
    /// Synchronous, and one clock is enough. It drops all calls and frames, and takes the tables out of force.
    pub reset: Signal<In, Bit>,
    /// AXI4-Stream: a request in each packet. A packet that keeps the link waiting for [`Core::TIMEOUT`] clocks
    /// gets `AskHost` at once, and the rest of it is dropped.
    pub requests: Signal<In, Word64>,
    /// From a register. It falls between packets only: for the link, when verdicts are not being taken, and for a
    /// clock after a packet of one word.
    pub requests_ready: Signal<Out, Bit>,
    /// AXI4-Stream, from a register: a verdict in each packet of two words. While it is ready, the first comes
    /// [`Core::LATENCY`] clocks after the request's last.
    pub verdicts: Signal<Out, Word64>,
    /// Takes the word on offer. It may stay low for any time, and the link still works.
    pub verdicts_ready: Signal<In, Bit>,
    /// The link's bytes from the host. They are always taken, and `last` is ignored.
    pub received: Signal<In, Beat>,
    /// A host that sends only while this is high never overruns the link.
    pub received_room: Signal<Out, Bit>,
    /// The link's bytes to the host. Each holds until `sent_ready`, and `last` ends a frame.
    pub sent: Signal<Out, Beat>,
    /// Takes the byte on offer.
    pub sent_ready: Signal<In, Bit>,
    /// Valid on every clock.
    pub status: Signal<Out, Status>,
    /// The table ring, on its way to the Ethernet port. It cannot be stalled.
    pub ring_out: Signal<Out, Message>,
    /// The same, on its way back. Ignored without Ethernet.
    pub ring_in: Signal<In, Message>,
    link: Link,
    arbiter: Arbiter<{ DRAIN_CLOCKS as u128 }, { Core::TIMEOUT as u128 }>,
    pipeline: Pipeline,
    fifo: VerdictFifo,
    /// While this is low, every verdict is `AskHost`.
    trusted: DFF<Bit>,
    stamped: DFF<Verdict>,
    to_link: DFF<Bit>,
    to_direct: DFF<Bit>,
    ethernet: Constant<Bit>,
    latency: Const<7, { Core::LATENCY as u128 }>,
}

impl Core {
    /// Clocks from a request's last word to its verdict's first.
    pub const LATENCY: usize = 1 + DRAIN_CLOCKS + VerdictFifo::LATENCY;
    /// Clocks for which an open packet may keep the link waiting. The longest request, at a byte a clock, takes 520.
    pub const TIMEOUT: usize = 1024;
    /// The verdicts that the direct port can owe: those of a full pipeline, so that it need not stall, and a margin.
    pub const VERDICTS_OWED: usize =
        (Self::LATENCY.div_ceil(2) + 2 * VerdictFifo::MARGIN).next_power_of_two();

    pub fn new(config: &Config) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            requests: Signal::default(),
            requests_ready: Signal::default(),
            verdicts: Signal::default(),
            verdicts_ready: Signal::default(),
            received: Signal::default(),
            received_room: Signal::default(),
            sent: Signal::default(),
            sent_ready: Signal::default(),
            status: Signal::default(),
            ring_out: Signal::default(),
            ring_in: Signal::default(),
            link: Link::new(config),
            arbiter: Arbiter::default(),
            pipeline: Pipeline::default(),
            fifo: VerdictFifo::new(Self::VERDICTS_OWED),
            trusted: DFF::default(),
            stamped: DFF::default(),
            to_link: DFF::default(),
            to_direct: DFF::default(),
            ethernet: Constant::new(config.ethernet),
            latency: Const::default(),
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, link, arbiter, pipeline, fifo);
        dff_setup!(self, clock, trusted, stamped, to_link, to_direct);
        self.link.reset.next = self.reset.val();
        self.arbiter.reset.next = self.reset.val();
        self.pipeline.reset.next = self.reset.val();
        self.fifo.reset.next = self.reset.val();

        self.link.received.next = self.received.val();
        self.received_room.next = self.link.room.val();
        self.sent.next = self.link.sent.val();
        self.link.sent_ready.next = self.sent_ready.val();
        self.pipeline.ring_in.next = self.link.ring_out.val();
        self.ring_out.next = self.pipeline.ring_out.val();
        self.link.ring_in.next = self.pipeline.ring_out.val();
        if self.ethernet.val() {
            self.link.ring_in.next = self.ring_in.val();
        }

        self.arbiter.direct.next = self.requests.val();
        self.arbiter.direct_room.next = self.fifo.room.val();
        self.requests_ready.next = self.arbiter.direct_ready.val();
        self.arbiter.link.next = self.link.requests.val();
        self.link.requests_ready.next = self.arbiter.link_ready.val();
        self.arbiter.gap.next = self.link.gap.val();
        self.arbiter.pause.next = self.link.pause.val();
        self.link.drained.next = self.arbiter.drained.val();
        self.pipeline.requests.next = self.arbiter.merged.val();
        self.pipeline.from_link.next = self.arbiter.from_link.val();
        self.trusted.d.next =
            !self.link.was_reset.val() && !self.link.lease_expired.val() && !self.arbiter.aborting.val();
        self.pipeline.trusted.next = self.trusted.q.val();

        // The generation changes only while the pipeline is empty, so it is still the one that the call met.
        self.stamped.d.next = self.pipeline.verdict.val();
        self.stamped.d.next.generation = self.link.generation.val();
        self.stamped.d.next.clocks = self.latency.val();
        self.to_link.d.next = self.pipeline.decided.val() && self.pipeline.to_link.val() && !self.reset.val();
        self.to_direct.d.next =
            self.pipeline.decided.val() && !self.pipeline.to_link.val() && !self.reset.val();

        self.link.decided.next = self.to_link.q.val();
        self.link.verdict.next = self.stamped.q.val();
        self.fifo.reserve.next = self.arbiter.merged.val().valid
            && self.arbiter.merged.val().last
            && !self.arbiter.from_link.val();
        self.fifo.write.next = self.to_direct.q.val();
        self.fifo.verdict.next = self.stamped.q.val();
        self.verdicts.next = self.fifo.words.val();
        self.fifo.ready.next = self.verdicts_ready.val();

        self.status.next.link_idle = self.link.idle.val();
        self.status.next.link_fault = self.link.fault.val();
        self.status.next.in_force = self.pipeline.tables_in_force.val() && !self.link.lease_expired.val();
        self.status.next.verdict = self.pipeline.decided.val();
    }
}
