use super::Octet;
use super::checksum::InternetSum;
use super::filter::Heading;
use crate::blocks::Crc32;
use crate::prelude::*;
use crate::stream::Splitter;

choice! {
    /// Where in a frame a byte lies.
    Section {
        /// The first 42 bytes.
        Headers,
        /// What the reply repeats: a ping's data, or a datagram's first two bytes.
        Echoed,
        /// A datagram's requests.
        Requests,
        /// Padding, and the FCS.
        Trailer,
    }
}

/// Parts each frame into a job for the reply builder and requests for the core, and at its end gives its fate.
///
/// Both are written to their queues as they arrive, and committed only if the frame turns out to be sound. So a
/// damaged frame yields no verdict, and a frame is answered whole or not at all.
#[derive(LogicBlock, Default)]
pub struct Intake {
    pub clock: Signal<In, Clock>,
    /// Two clocks behind the filter's, with at least eight idle clocks between frames.
    pub octets: Signal<In, Octet>,
    /// The filter's view of the same frame.
    pub heading: Signal<In, Heading>,
    /// The headers, the bytes to repeat, and for a datagram its number of requests. Sent only with `job_room`.
    pub job: Signal<Out, Beat>,
    /// A byte can be stored on this clock. If one cannot, the frame is discarded.
    pub job_room: Signal<In, Bit>,
    /// A request in each packet. Sent only with `requests_room`.
    pub requests: Signal<Out, Word64>,
    /// A word can be stored on this clock. If one cannot, the frame is discarded.
    pub requests_room: Signal<In, Bit>,
    /// A pulse four clocks after the last byte of a frame that is to be answered.
    pub commit: Signal<Out, Bit>,
    /// The same for any other frame.
    pub discard: Signal<Out, Bit>,
    /// Valid with either pulse.
    pub fate: Signal<Out, FrameFate>,

    section: DFF<Section>,
    /// The bytes before this one. It stops when the frame is oversize.
    index: DFF<Bits<11>>,
    /// The bytes of the payload that are left, this one included.
    left: DFF<Bits<16>>,
    /// Bit `n` is high once more than `n` bytes have followed the packet.
    trailer: DFF<Bits<4>>,
    oversize: DFF<Bit>,
    line_error: DFF<Bit>,
    lost: DFF<Bit>,
    to_job: DFF<Beat>,
    to_core: DFF<Beat>,
    in_ip_header: DFF<Bit>,
    in_transport: DFF<Bit>,
    /// Bit `n` is high `n + 1` clocks after the frame's last byte.
    ended: DFF<Bits<4>>,

    fcs: Crc32,
    ip_sum: InternetSum,
    transport_sum: InternetSum,
    splitter: Splitter,
    request_count: DFF<Bits<8>>,
    fcs_good: DFF<Bit>,
    runt: DFF<Bit>,
    sums_good: DFF<Bit>,
    decided: DFF<FrameFate>,
    answered: DFF<Bit>,
    byte_in: Signal<Local, Beat>,
    final_byte: Signal<Local, Bit>,
    over: Signal<Local, Bit>,
    last_echoed: Const<11, { 41 + layout::ethernet::ID_BYTES as u128 }>,
}

impl Logic for Intake {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fcs, ip_sum, transport_sum, splitter);
        dff_setup!(self, clock, request_count);
        dff_setup!(self, clock, section, index, left, trailer, oversize, line_error, lost, to_job, to_core);
        dff_setup!(
            self,
            clock,
            in_ip_header,
            in_transport,
            ended,
            fcs_good,
            runt,
            sums_good,
            decided,
            answered
        );
        self.final_byte.next = self.left.q.val() == 1;
        self.byte_in.next.data = self.octets.val().data;
        self.byte_in.next.last = self.final_byte.val();
        self.byte_in.next.valid = false;
        self.to_job.d.next = self.byte_in.val();
        self.to_core.d.next = self.byte_in.val();
        self.ended.d.next = self.ended.q.val() << 1;

        if self.octets.val().valid {
            self.ended.d.next = self.octets.val().last.to_bits();
            self.line_error.d.next = self.octets.val().error;
            self.left.d.next = self.left.q.val() - 1;
            if self.index.q.val() == 1518 {
                self.oversize.d.next = true;
            } else {
                self.index.d.next = self.index.q.val() + 1;
            }
            if self.index.q.val() == 13 {
                self.in_ip_header.d.next = true;
            } else if self.index.q.val() == 33 {
                self.in_ip_header.d.next = false;
                self.in_transport.d.next = true;
            }
            match self.section.q.val() {
                Section::Headers => {
                    self.to_job.d.next.valid = true;
                    self.to_job.d.next.last = false;
                    self.left.d.next = self.heading.val().payload_bytes;
                    if self.index.q.val() == 41 && self.heading.val().payload_bytes == 0 {
                        self.to_job.d.next.last = true;
                        self.section.d.next = Section::Trailer;
                    } else if self.index.q.val() == 41 {
                        self.section.d.next = Section::Echoed;
                    }
                }
                Section::Echoed => {
                    self.to_job.d.next.valid = true;
                    if self.final_byte.val() {
                        self.section.d.next = Section::Trailer;
                    } else if self.heading.val().udp && self.index.q.val() == self.last_echoed.val() {
                        self.section.d.next = Section::Requests;
                    }
                }
                Section::Requests => {
                    self.to_core.d.next.valid = true;
                    if self.final_byte.val() {
                        self.section.d.next = Section::Trailer;
                    }
                }
                Section::Trailer => {
                    self.trailer.d.next = (self.trailer.q.val() << 1) | 1;
                    // The FCS has given the last request time to be counted.
                    self.to_job.d.next.data = self.request_count.q.val();
                    self.to_job.d.next.last = true;
                    self.to_job.d.next.valid = self.octets.val().last && self.heading.val().udp;
                }
            }
        }

        self.job.next = self.to_job.q.val();
        self.job.next.valid = self.to_job.q.val().valid && self.job_room.val();
        self.splitter.bytes.next = self.to_core.q.val();
        self.splitter.bytes.next.last = false;
        self.splitter.words_ready.next = true;
        self.requests.next = self.splitter.words.val();
        self.requests.next.valid = self.splitter.words.val().valid && self.requests_room.val();
        if self.splitter.words.val().valid && self.splitter.words.val().last {
            self.request_count.d.next = self.request_count.q.val() + 1;
        }
        if (self.to_job.q.val().valid && !self.job_room.val())
            || (self.splitter.words.val().valid && !self.requests_room.val())
        {
            self.lost.d.next = true;
        }

        self.over.next = self.ended.q.val().get_bit(3);
        self.fcs.clear.next = self.index.q.val() == 0 && !self.octets.val().valid;
        self.fcs.valid.next = self.octets.val().valid;
        self.fcs.data.next = self.octets.val().data;
        self.ip_sum.clear.next = self.over.val();
        self.ip_sum.valid.next = self.octets.val().valid && self.in_ip_header.q.val();
        self.ip_sum.data.next = self.octets.val().data;
        self.ip_sum.others.next = 0.into();
        self.transport_sum.clear.next = self.over.val();
        self.transport_sum.valid.next =
            self.octets.val().valid && self.in_transport.q.val() && self.section.q.val() != Section::Trailer;
        self.transport_sum.data.next = self.octets.val().data;
        self.transport_sum.others.next = self.heading.val().pseudo_header;
        self.splitter.reset.next = self.over.val();

        self.fcs_good.d.next = self.fcs.good.val() && !self.line_error.q.val();
        self.runt.d.next = self.index.q.val() < 64;
        self.sums_good.d.next = self.heading.val().fate == FrameFate::Arp
            || (self.ip_sum.sum.val().all()
                && (self.transport_sum.sum.val().all() || !self.heading.val().has_checksum));
        self.decided.d.next = self.heading.val().fate;
        if self.oversize.q.val() {
            self.decided.d.next = FrameFate::Oversize;
        } else if self.runt.q.val() {
            self.decided.d.next = FrameFate::Runt;
        } else if !self.fcs_good.q.val() {
            self.decided.d.next = FrameFate::BadFcs;
        } else if self.heading.val().fate == FrameFate::Screened
            || self.heading.val().fate == FrameFate::Ping
            || self.heading.val().fate == FrameFate::Arp
        {
            if !self.trailer.q.val().all() {
                self.decided.d.next = FrameFate::BadLength;
            } else if !self.sums_good.q.val() {
                self.decided.d.next = FrameFate::BadChecksum;
            } else if !self.splitter.between_requests.val() {
                self.decided.d.next = FrameFate::BadLength;
            } else if self.lost.q.val() {
                self.decided.d.next = FrameFate::Overrun;
            }
        }
        self.answered.d.next = self.decided.q.val() == FrameFate::Screened
            || self.decided.q.val() == FrameFate::Ping
            || self.decided.q.val() == FrameFate::Arp;
        self.commit.next = self.over.val() && self.answered.q.val();
        self.discard.next = self.over.val() && !self.answered.q.val();
        self.fate.next = self.decided.q.val();

        if self.over.val() {
            self.section.d.next = Section::Headers;
            self.index.d.next = 0.into();
            self.trailer.d.next = 0.into();
            self.request_count.d.next = 0.into();
            self.oversize.d.next = false;
            self.lost.d.next = false;
            self.in_ip_header.d.next = false;
            self.in_transport.d.next = false;
        }
    }
}
