use crate::blocks::{Arbiter, Fifo};
use crate::link::Link;
use crate::pipeline::Pipeline;
use crate::prelude::*;
use crate::tables::Message;

/// The parameters of a [`Core`], all of which it reports to the host.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// From [`stamped`](crate::stamped).
    pub build: u32,
    pub clock_khz: u32,
    /// There is an Ethernet port, whose tables lie between `ring_out` and `ring_in`.
    pub ethernet: bool,
    pub sizes: TableSizes,
}

impl Config {
    /// For an ECP5 85F, without Ethernet.
    pub fn new(build: u32, clock_khz: u32) -> Self {
        Self { build, clock_khz, ethernet: false, sizes: TableSizes::ECP5_85F }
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

/// Everything that does not depend on a board: the pipeline, the link that controls it, and a direct port.
///
/// The direct port screens and can do nothing else. It takes a byte on every clock for as long as its verdicts are
/// taken, except while a batch from the link passes. Mark a request's last byte `last` from time to time: the link
/// gets its turn between batches.
#[derive(LogicBlock)]
pub struct Core {
    pub clock: Signal<In, Clock>,
    /// Needed for one clock at start-up. At any other time, hold it for [`Core::RESET_CLOCKS`].
    pub reset: Signal<In, Bit>,
    pub requests: Signal<In, Beat>,
    pub requests_ready: Signal<Out, Bit>,
    pub verdicts: Signal<Out, Beat>,
    pub verdicts_ready: Signal<In, Bit>,
    /// The link's bytes from the host. They are always taken.
    pub received: Signal<In, Beat>,
    /// A host that can wait for this never overruns the link.
    pub received_room: Signal<Out, Bit>,
    /// The link's bytes to the host.
    pub sent: Signal<Out, Beat>,
    pub sent_ready: Signal<In, Bit>,
    pub status: Signal<Out, Status>,
    pub ring_out: Signal<Out, Message>,
    /// Ignored without Ethernet.
    pub ring_in: Signal<In, Message>,
    ethernet: Constant<Bit>,
    link: Link,
    arbiter: Arbiter,
    pipeline: Pipeline,
    queue: Fifo,
}

impl Core {
    /// Long enough for whatever was under way to run out, the filling of the largest table included.
    pub const RESET_CLOCKS: usize = 1 << 15;

    pub fn new(config: &Config) -> Self {
        /// More than the verdicts of all the requests that the pipeline can hold.
        const VERDICTS_UNDER_WAY: usize = 128;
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
            ethernet: Constant::new(config.ethernet),
            link: Link::new(config),
            arbiter: Arbiter::default(),
            pipeline: Pipeline::new(&config.sizes),
            queue: Fifo::new(2048, VERDICTS_UNDER_WAY),
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, link, arbiter, pipeline, queue);
        self.link.reset.next = self.reset.val();
        self.arbiter.reset.next = self.reset.val();
        self.pipeline.reset.next = self.reset.val();
        self.queue.reset.next = self.reset.val();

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
        self.pipeline.generation.next = self.link.generation.val();
        self.pipeline.was_reset.next = self.link.was_reset.val();

        self.arbiter.direct.next = self.requests.val();
        self.arbiter.direct_room.next = self.queue.room.val();
        self.requests_ready.next = self.arbiter.direct_ready.val();
        self.arbiter.link.next = self.link.requests.val();
        self.link.requests_ready.next = self.arbiter.link_ready.val();
        self.pipeline.requests.next = self.arbiter.merged.val();
        self.pipeline.from_link.next = self.arbiter.from_link.val();

        self.link.verdicts.next = self.pipeline.verdicts.val();
        self.link.verdicts.next.valid = self.pipeline.verdicts.val().valid && self.pipeline.to_link.val();
        self.queue.incoming.next = self.pipeline.verdicts.val();
        self.queue.incoming.next.valid = self.pipeline.verdicts.val().valid && !self.pipeline.to_link.val();
        self.queue.commit.next = true;
        self.queue.discard.next = false;
        self.verdicts.next = self.queue.outgoing.val();
        self.queue.ready.next = self.verdicts_ready.val();

        self.status.next.link_idle = self.link.idle.val();
        self.status.next.link_fault = self.link.fault.val();
        self.status.next.in_force = self.pipeline.tables_in_force.val();
        self.status.next.verdict = self.pipeline.verdicts.val().valid;
    }
}
