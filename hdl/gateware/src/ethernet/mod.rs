//! Screening over gigabit Ethernet, as [`layout::ethernet`] describes it. ARP and ping are answered too.
//!
//! ```text
//! MacReceiver --+--> Filter
//!               |      v          .--> RequestFifo --> the core's direct port
//!               '--> Intake -----<                              | Downsizer
//!                                 '--> jobs --> ReplyBuilder <--'
//!                                                  |--> payloads --.
//!                                                  '--> headers --> Sender --> MacTransmitter
//! ```
//!
//! It reaches the core through the direct port alone, and its tables only listen on the ring, so nothing that
//! arrives here can change a table or a setting.

mod checksum;
mod filter;
mod headers;
mod intake;
mod mac_receiver;
mod mac_transmitter;
mod reply_builder;
mod request_fifo;
mod sender;

use filter::Filter;
use intake::Intake;
use mac_receiver::MacReceiver;
use mac_transmitter::MacTransmitter;
use reply_builder::ReplyBuilder;
use request_fifo::RequestFifo;
use sender::Sender;

use crate::blocks::{ByteFifo, Downsizer};
use crate::prelude::*;
use crate::tables::{Counters, Message, Register};

const FATES: usize = layout::ethernet::FrameFate::ALL.len();

record! {
    /// What RGMII's pins carry in one clock, once the shell has joined the two edges.
    Rgmii {
        /// The low half is that of the rising edge.
        data: u8[8],
        /// The byte belongs to a frame.
        control_rising: bool,
        /// The same, unless there is an error.
        control_falling: bool,
    }
}

record! {
    /// A byte of a received frame.
    Octet {
        /// The byte.
        data: u8[8],
        /// It is the last of the FCS.
        last: bool,
        /// There has been an error on the wire since the frame began.
        error: bool,
        /// There is a byte on this clock.
        valid: bool,
    }
}

/// The Ethernet port. It transmits on the core's clock, which must therefore be 125 MHz.
#[derive(LogicBlock)]
pub struct Ethernet {
    pub clock: Signal<In, Clock>,
    /// Drops all frames and clears the addresses. Hold it for 8 clocks, and reset the core with it.
    pub reset: Signal<In, Bit>,
    /// The table ring, from the core. It cannot be stalled.
    pub ring_in: Signal<In, Message>,
    /// The same, back to the core.
    pub ring_out: Signal<Out, Message>,
    /// The PHY's receive clock.
    pub rx_clock: Signal<In, Clock>,
    /// Valid on every `rx_clock`. There is no back-pressure.
    pub rx: Signal<In, Rgmii>,
    /// Valid on every clock.
    pub tx: Signal<Out, Rgmii>,
    /// AXI4-Stream: the requests of sound datagrams, one in each packet.
    pub requests: Signal<Out, Word64>,
    /// Takes the word on offer. If it stays low until a FIFO is full, whole frames are dropped and counted.
    pub requests_ready: Signal<In, Bit>,
    /// AXI4-Stream: a verdict for each request, in order.
    pub verdicts: Signal<In, Word64>,
    /// Takes the word on offer. From a register.
    pub verdicts_ready: Signal<Out, Bit>,
    /// The PHY has a full-duplex link at 1 Gbit/s.
    pub link_up: Signal<Out, Bit>,
    /// The port has been given its addresses.
    pub enabled: Signal<Out, Bit>,
    addresses: Register<EthernetWord>,
    mac_receiver: MacReceiver,
    filter: Filter,
    /// Gives the filter time to say how long the packet is.
    delayed: [DFF<Octet>; 2],
    intake: Intake,
    counters: Counters<{ layout::tables::TableId::FrameCounters as usize }, FATES>,
    waiting_requests: RequestFifo,
    downsizer: Downsizer,
    jobs: ByteFifo,
    reply_builder: ReplyBuilder,
    payloads: ByteFifo,
    sender: Sender,
    mac_transmitter: MacTransmitter,
    one_fate: Const<FATES, 1>,
}

impl Default for Ethernet {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            rx_clock: Signal::default(),
            rx: Signal::default(),
            tx: Signal::default(),
            requests: Signal::default(),
            requests_ready: Signal::default(),
            verdicts: Signal::default(),
            verdicts_ready: Signal::default(),
            link_up: Signal::default(),
            enabled: Signal::default(),
            addresses: Register::default(),
            mac_receiver: MacReceiver::default(),
            filter: Filter::default(),
            delayed: Default::default(),
            intake: Intake::default(),
            counters: Counters::default(),
            waiting_requests: RequestFifo::default(),
            downsizer: Downsizer::default(),
            // The jobs of the shortest frames pile up for as long as a full one takes to screen and to send.
            jobs: ByteFifo::new(4096, 1),
            reply_builder: ReplyBuilder::default(),
            payloads: ByteFifo::new(2048, 2),
            sender: Sender::default(),
            mac_transmitter: MacTransmitter::default(),
            one_fate: Const::default(),
        }
    }
}

impl Logic for Ethernet {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, addresses, mac_receiver, filter, intake, counters, waiting_requests, jobs);
        clock!(self, clock, downsizer, reply_builder, payloads, sender, mac_transmitter);
        self.addresses.reset.next = self.reset.val();
        self.waiting_requests.reset.next = self.reset.val();
        self.downsizer.reset.next = self.reset.val();
        self.jobs.reset.next = self.reset.val();
        self.reply_builder.reset.next = self.reset.val();
        self.payloads.reset.next = self.reset.val();
        self.sender.reset.next = self.reset.val();
        self.mac_transmitter.reset.next = self.reset.val();

        self.addresses.ring_in.next = self.ring_in.val();
        self.filter.ring_in.next = self.addresses.ring_out.val();
        self.counters.ring_in.next = self.filter.ring_out.val();
        self.ring_out.next = self.counters.ring_out.val();
        self.filter.addresses.next = self.addresses.word.val();
        self.reply_builder.addresses.next = self.addresses.word.val();
        self.enabled.next = self.addresses.word.val().enabled;

        self.mac_receiver.rx_clock.next = self.rx_clock.val();
        self.mac_receiver.rx.next = self.rx.val();
        self.link_up.next = self.mac_receiver.link_up.val();
        self.filter.octets.next = self.mac_receiver.octets.val();
        self.delayed[0].clock.next = self.clock.val();
        self.delayed[1].clock.next = self.clock.val();
        self.delayed[0].d.next = self.mac_receiver.octets.val();
        self.delayed[1].d.next = self.delayed[0].q.val();
        self.intake.octets.next = self.delayed[1].q.val();
        self.intake.heading.next = self.filter.heading.val();
        self.counters.events.next = 0.into();
        if self.intake.commit.val() || self.intake.discard.val() {
            self.counters.events.next = self.one_fate.val() << self.intake.fate.val().to_bits::<4>();
        }

        self.waiting_requests.incoming.next = self.intake.requests.val();
        self.waiting_requests.commit.next = self.intake.commit.val();
        self.waiting_requests.discard.next = self.intake.discard.val();
        self.intake.requests_room.next = self.waiting_requests.room.val();
        self.requests.next = self.waiting_requests.outgoing.val();
        self.waiting_requests.ready.next = self.requests_ready.val();

        self.jobs.incoming.next = self.intake.job.val();
        self.jobs.commit.next = self.intake.commit.val();
        self.jobs.discard.next = self.intake.discard.val();
        self.intake.job_room.next = self.jobs.room.val();
        self.reply_builder.job.next = self.jobs.outgoing.val();
        self.jobs.ready.next = self.reply_builder.job_ready.val();
        self.downsizer.words.next = self.verdicts.val();
        self.verdicts_ready.next = self.downsizer.words_ready.val();
        self.reply_builder.verdicts.next = self.downsizer.bytes.val();
        self.downsizer.bytes_ready.next = self.reply_builder.verdicts_ready.val();

        self.payloads.incoming.next = self.reply_builder.payload.val();
        self.payloads.commit.next = true;
        self.payloads.discard.next = false;
        self.reply_builder.payload_room.next = self.payloads.room.val();
        self.sender.payload.next = self.payloads.outgoing.val();
        self.payloads.ready.next = self.sender.payload_ready.val();
        self.sender.offered.next = self.reply_builder.offered.val();
        self.sender.headers.next = self.reply_builder.headers.val();
        self.sender.has_payload.next = self.reply_builder.has_payload.val();
        self.reply_builder.taken.next = self.sender.taken.val();

        self.mac_transmitter.frame.next = self.sender.frame.val();
        self.sender.ready.next = self.mac_transmitter.ready.val();
        self.tx.next = self.mac_transmitter.tx.val();
    }
}
