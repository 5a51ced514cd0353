use super::checksum::{AddressSum, InternetSum};
use super::headers::*;
use crate::prelude::*;

choice! {
    /// How far a reply has got.
    Step {
        /// Taking the request's headers.
        Headers,
        /// Working out what kind of packet it is.
        Classify,
        /// Copying the bytes to repeat.
        Echo,
        /// Copying the verdicts.
        Verdicts,
        /// Waiting for the checksums.
        Sum,
        /// Waiting for the sender.
        Offer,
    }
}

/// Turns a job into a reply. The headers hold the payload's length and checksum, so the payload goes to a queue
/// first, and then they are offered.
///
/// The shortest job takes 72 clocks, and the shortest frame 84 on the wire.
#[derive(LogicBlock, Default)]
pub struct ReplyBuilder {
    pub clock: Signal<In, Clock>,
    /// Drops the job in hand.
    pub reset: Signal<In, Bit>,
    /// The port's own. Steady.
    pub addresses: Signal<In, EthernetWord>,
    /// A frame's headers and the bytes to repeat, with `job_ready`. A datagram's ends with its number of requests.
    pub job: Signal<In, Beat>,
    /// Takes the byte on offer.
    pub job_ready: Signal<Out, Bit>,
    /// The verdicts' bytes, with `verdicts_ready`. `last` ends each verdict.
    pub verdicts: Signal<In, Beat>,
    /// Takes the byte on offer.
    pub verdicts_ready: Signal<Out, Bit>,
    /// The reply's payload. There is no back-pressure but `payload_room`.
    pub payload: Signal<Out, Beat>,
    /// The queue can take two more bytes.
    pub payload_room: Signal<In, Bit>,
    /// `headers` and `has_payload` are ready, and are taken if `taken` is high.
    pub offered: Signal<Out, Bit>,
    /// The reply's first 42 bytes. Valid while `offered`.
    pub headers: Signal<Out, Bits<HEADER_BITS>>,
    /// Bytes follow them. Valid while `offered`.
    pub has_payload: Signal<Out, Bit>,
    /// Takes the headers on offer.
    pub taken: Signal<In, Bit>,

    step: DFF<Step>,
    /// Header bytes in the first step, and clocks in those that wait.
    count: DFF<Bits<6>>,
    request: DFF<Bits<HEADER_BITS>>,
    verdicts_left: DFF<Bits<8>>,
    on_last_verdict: DFF<Bit>,
    any_payload: DFF<Bit>,
    is_arp: DFF<Bit>,
    is_udp: DFF<Bit>,
    copied: DFF<Beat>,
    total_length: DFF<Bits<16>>,
    udp_length: DFF<Bits<16>>,
    address_sum: AddressSum,
    ip_words: DFF<Bits<20>>,
    /// The UDP header's ports, or the echo's identifier and sequence number.
    transport_words: DFF<Bits<20>>,
    /// Those, and UDP's pseudo-header without its length.
    fixed_words: DFF<Bits<20>>,
    pseudo_header: DFF<Bits<20>>,
    all_words: DFF<Bits<20>>,
    ip_sum: InternetSum,
    transport_sum: InternetSum,
    asked: Signal<Local, UdpHeaders>,
    asked_echo: Signal<Local, EchoHeaders>,
    asked_arp: Signal<Local, ArpHeaders>,
    udp: Signal<Local, UdpHeaders>,
    echo: Signal<Local, EchoHeaders>,
    arp: Signal<Local, ArpHeaders>,
    arp_type: ArpType,
    udp_protocol: UdpProtocol,
    ip_overhead: IpOverhead,
    time_to_live: Const<8, 64>,
    /// The sum of the reply's version and header length, its flags, and its time to live.
    constant_ip_words: Const<20, { 0x4500 + 0x4000 + (64 << 8) }>,
}

impl Logic for ReplyBuilder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, address_sum, ip_sum, transport_sum);
        dff_setup!(
            self,
            clock,
            step,
            count,
            request,
            any_payload,
            is_arp,
            is_udp,
            copied,
            total_length,
            udp_length
        );
        dff_setup!(self, clock, ip_words, transport_words, fixed_words, pseudo_header, all_words);
        dff_setup!(self, clock, verdicts_left, on_last_verdict);
        self.on_last_verdict.d.next = self.verdicts_left.q.val() == 1;
        self.asked.next = self.request.q.val().into();
        self.asked_echo.next = self.request.q.val().into();
        self.asked_arp.next = self.request.q.val().into();
        self.is_arp.d.next = self.asked.val().ether_type == self.arp_type.val();
        self.is_udp.d.next = self.asked.val().protocol == self.udp_protocol.val();

        self.job_ready.next = self.step.q.val() == Step::Headers
            || (self.step.q.val() == Step::Echo && self.payload_room.val());
        self.verdicts_ready.next = self.step.q.val() == Step::Verdicts && self.payload_room.val();
        self.offered.next = self.step.q.val() == Step::Offer;
        self.copied.d.next.valid = false;
        match self.step.q.val() {
            Step::Headers => {
                if self.job.val().valid {
                    self.request.d.next = (self.request.q.val() << 8) | self.job.val().data.to_bits();
                    self.any_payload.d.next = !self.job.val().last;
                    self.count.d.next = self.count.q.val() + 1;
                    if self.count.q.val() == 41 {
                        self.step.d.next = Step::Classify;
                    }
                }
            }
            Step::Classify => {
                self.count.d.next = 0.into();
                self.step.d.next = Step::Sum;
                if self.any_payload.q.val() {
                    self.step.d.next = Step::Echo;
                }
            }
            Step::Echo => {
                self.copied.d.next = self.job.val();
                self.copied.d.next.valid = self.job.val().valid
                    && self.payload_room.val()
                    && !(self.job.val().last && self.is_udp.q.val());
                self.verdicts_left.d.next = self.job.val().data;
                if self.job.val().valid && self.job.val().last && self.payload_room.val() {
                    self.step.d.next = Step::Sum;
                    if self.is_udp.q.val() {
                        self.step.d.next = Step::Verdicts;
                    }
                }
            }
            Step::Verdicts => {
                self.copied.d.next = self.verdicts.val();
                self.copied.d.next.last = self.verdicts.val().last && self.on_last_verdict.q.val();
                self.copied.d.next.valid = self.verdicts.val().valid && self.payload_room.val();
                if self.verdicts.val().valid && self.verdicts.val().last && self.payload_room.val() {
                    self.verdicts_left.d.next = self.verdicts_left.q.val() - 1;
                    if self.on_last_verdict.q.val() {
                        self.step.d.next = Step::Sum;
                    }
                }
            }
            Step::Sum => {
                self.count.d.next = self.count.q.val() + 1;
                if self.count.q.val() == 10 {
                    self.step.d.next = Step::Offer;
                }
            }
            _ => {
                self.count.d.next = 0.into();
                if self.taken.val() {
                    self.step.d.next = Step::Headers;
                }
            }
        }
        self.payload.next = self.copied.q.val();
        self.has_payload.next = self.any_payload.q.val();
        if self.step.q.val() == Step::Classify {
            self.total_length.d.next = self.ip_overhead.val();
            self.udp_length.d.next = 8.into();
        } else if self.copied.q.val().valid {
            self.total_length.d.next = self.total_length.q.val() + 1;
            self.udp_length.d.next = self.udp_length.q.val() + 1;
        }

        // A sum is the same whichever way round the addresses and ports are.
        self.address_sum.source.next = self.asked.val().source_ip;
        self.address_sum.destination.next = self.asked.val().destination_ip;
        self.pseudo_header.d.next = self.address_sum.sum.val() + self.asked.val().protocol.to_bits::<20>();
        self.ip_words.d.next = self.pseudo_header.q.val()
            + self.total_length.q.val().to_bits::<20>()
            + self.constant_ip_words.val();
        self.transport_words.d.next = self.asked_echo.val().identifier.to_bits::<20>()
            + self.asked_echo.val().sequence_number.to_bits::<20>();
        self.all_words.d.next = self.transport_words.q.val();
        if self.is_udp.q.val() {
            self.transport_words.d.next = self.asked.val().source_port.to_bits::<20>()
                + self.asked.val().destination_port.to_bits::<20>();
            self.all_words.d.next = self.fixed_words.q.val() + (self.udp_length.q.val().to_bits::<20>() << 1);
        }
        self.fixed_words.d.next = self.transport_words.q.val() + self.pseudo_header.q.val();
        self.ip_sum.clear.next = true;
        self.ip_sum.valid.next = false;
        self.ip_sum.data.next = 0.into();
        self.ip_sum.others.next = self.ip_words.q.val();
        self.transport_sum.clear.next = self.step.q.val() == Step::Classify;
        self.transport_sum.valid.next = self.copied.q.val().valid;
        self.transport_sum.data.next = self.copied.q.val().data;
        self.transport_sum.others.next = self.all_words.q.val();

        self.udp.next = 0.into();
        self.udp.next.destination_mac = self.asked.val().source_mac;
        self.udp.next.source_mac = self.addresses.val().mac;
        self.udp.next.ether_type = self.asked.val().ether_type;
        self.udp.next.version = 4.into();
        self.udp.next.header_words = 5.into();
        self.udp.next.total_length = self.total_length.q.val();
        self.udp.next.dont_fragment = true;
        self.udp.next.time_to_live = self.time_to_live.val();
        self.udp.next.protocol = self.asked.val().protocol;
        self.udp.next.ip_checksum = !self.ip_sum.sum.val();
        self.udp.next.source_ip = self.asked.val().destination_ip;
        self.udp.next.destination_ip = self.asked.val().source_ip;
        self.udp.next.source_port = self.asked.val().destination_port;
        self.udp.next.destination_port = self.asked.val().source_port;
        self.udp.next.udp_length = self.udp_length.q.val();
        self.udp.next.udp_checksum = !self.transport_sum.sum.val();
        // In UDP a checksum of zero means that there is none.
        if self.transport_sum.sum.val().all() {
            self.udp.next.udp_checksum = 0xffff.into();
        }

        self.echo.next = self.udp.val().to_bits::<HEADER_BITS>().into();
        self.echo.next.type_and_code = 0.into();
        self.echo.next.checksum = !self.transport_sum.sum.val();
        self.echo.next.identifier = self.asked_echo.val().identifier;
        self.echo.next.sequence_number = self.asked_echo.val().sequence_number;

        self.arp.next = self.udp.val().to_bits::<HEADER_BITS>().into();
        self.arp.next.address_kinds = self.asked_arp.val().address_kinds;
        self.arp.next.operation = 2.into();
        self.arp.next.sender_mac = self.addresses.val().mac;
        self.arp.next.sender_ip = self.asked_arp.val().target_ip;
        self.arp.next.target_mac = self.asked_arp.val().sender_mac;
        self.arp.next.target_ip = self.asked_arp.val().sender_ip;

        self.headers.next = self.echo.val().to_bits();
        if self.is_arp.q.val() {
            self.headers.next = self.arp.val().to_bits();
        } else if self.is_udp.q.val() {
            self.headers.next = self.udp.val().to_bits();
        }

        if self.reset.val() {
            self.step.d.next = Step::Headers;
            self.count.d.next = 0.into();
        }
    }
}
