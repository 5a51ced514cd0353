use super::Octet;
use super::checksum::AddressSum;
use super::headers::*;
use crate::prelude::*;
use crate::tables::{Message, Table};

const ROW_BITS: usize = layout::ethernet::ALLOW_LIST_WORDS.ilog2() as usize;
const ROW_LATENCY: usize = Table::<AllowWord>::LATENCY;

record! {
    /// What a frame's headers say. It holds until the next frame starts.
    Heading {
        /// It is UDP. This and `payload_bytes` are ready two clocks after the headers' last byte.
        udp: bool,
        /// The bytes that belong to the packet after its headers.
        payload_bytes: u16[16],
        /// What is to become of it, if the rest is sound. This and what follows are ready after 17 clocks, which
        /// is before the shortest frame ends.
        fate: FrameFate,
        /// It has a UDP or ICMP checksum.
        has_checksum: bool,
        /// The words that this checksum covers outside the packet.
        pseudo_header: u32[20],
    }
}

record! {
    /// The tests on a frame's headers.
    Checks {
        tagged: bool,
        arp: bool,
        /// An ARP request for our address.
        asks_for_us: bool,
        ipv4: bool,
        to_our_mac: bool,
        to_all: bool,
        to_our_ip: bool,
        /// The source addresses are those of one host, so a reply would reach no others.
        from_one_mac: bool,
        from_one_ip: bool,
        has_options: bool,
        fragment: bool,
        too_short: bool,
        ping: bool,
        udp: bool,
        to_our_port: bool,
        /// The UDP length agrees with the IP length, and leaves room for a request.
        udp_length_fits: bool,
    }
}

/// Judges a frame by its first 42 bytes.
#[derive(LogicBlock, Default)]
pub struct Filter {
    pub clock: Signal<In, Clock>,
    /// The table ring, on its way to the allow-list.
    pub ring_in: Signal<In, Message>,
    /// The same, one clock later.
    pub ring_out: Signal<Out, Message>,
    /// The port's own. Steady.
    pub addresses: Signal<In, EthernetWord>,
    /// The frames. There is no back-pressure.
    pub octets: Signal<In, Octet>,
    /// See its fields for when each is valid.
    pub heading: Signal<Out, Heading>,
    headers: DFF<Bits<HEADER_BITS>>,
    count: DFF<Bits<6>>,
    complete: DFF<Bit>,
    just_complete: DFF<Bit>,
    checks: DFF<Checks>,
    payload_bytes: DFF<Bits<16>>,
    udp_payload_bytes: DFF<Bits<16>>,
    address_sum: AddressSum,
    length_and_protocol: DFF<Bits<20>>,
    pseudo_header: DFF<Bits<20>>,
    has_checksum: DFF<Bit>,
    allow_list: Table<AllowWord>,
    /// Counts through the allow-list's addresses while its top bit is high.
    row: DFF<Bits<{ ROW_BITS + 1 }>>,
    /// Bit `n` is high `n + 1` clocks after a row was read.
    rows_read: DFF<Bits<ROW_LATENCY>>,
    in_range: DFF<Bit>,
    allowed: DFF<Bit>,
    fate: DFF<FrameFate>,
    ip: Signal<Local, UdpHeaders>,
    echo: Signal<Local, EchoHeaders>,
    arp: Signal<Local, ArpHeaders>,
    range: Signal<Local, AllowWord>,
    source_mac: Signal<Local, Bits<48>>,
    source_ip: Signal<Local, Bits<32>>,
    reading: Signal<Local, Bit>,
    first_row: Const<{ ROW_BITS + 1 }, { 1 << ROW_BITS }>,
    row_arrives: Const<2, { ROW_LATENCY as u128 - 1 }>,
    ipv4_type: Ipv4Type,
    arp_type: ArpType,
    icmp_protocol: IcmpProtocol,
    udp_protocol: UdpProtocol,
    ip_overhead: IpOverhead,
    ipv4_over_ethernet: Const<48, 0x0001_0800_0604>,
    echo_request: Const<16, 0x0800>,
    shortest_datagram:
        Const<16, { (layout::ethernet::ID_BYTES + layout::screening::MIN_REQUEST_BYTES) as u128 }>,
}

impl Logic for Filter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, address_sum, allow_list);
        dff_setup!(self, clock, row, rows_read);
        dff_setup!(
            self,
            clock,
            headers,
            count,
            complete,
            just_complete,
            checks,
            payload_bytes,
            udp_payload_bytes
        );
        dff_setup!(self, clock, length_and_protocol, pseudo_header, has_checksum, in_range, allowed, fate);
        self.just_complete.d.next = false;
        if self.octets.val().valid && !self.complete.q.val() {
            self.headers.d.next = (self.headers.q.val() << 8) | self.octets.val().data.to_bits();
            self.count.d.next = self.count.q.val() + 1;
            self.complete.d.next = self.count.q.val() == 41;
            self.just_complete.d.next = self.count.q.val() == 41;
        }
        if self.octets.val().valid && self.octets.val().last {
            self.count.d.next = 0.into();
            self.complete.d.next = false;
        }
        self.ip.next = self.headers.q.val().into();
        self.echo.next = self.headers.q.val().into();
        self.arp.next = self.headers.q.val().into();
        self.source_mac.next = self.ip.val().source_mac;
        self.source_ip.next = self.ip.val().source_ip;

        self.checks.d.next.tagged = self.ip.val().ether_type == 0x8100 || self.ip.val().ether_type == 0x88a8;
        self.checks.d.next.arp = self.ip.val().ether_type == self.arp_type.val();
        self.checks.d.next.asks_for_us = self.arp.val().address_kinds == self.ipv4_over_ethernet.val()
            && self.arp.val().operation == 1
            && self.arp.val().target_ip == self.addresses.val().ip;
        self.checks.d.next.ipv4 =
            self.ip.val().ether_type == self.ipv4_type.val() && self.ip.val().version == 4;
        self.checks.d.next.to_our_mac = self.ip.val().destination_mac == self.addresses.val().mac;
        self.checks.d.next.to_all = self.ip.val().destination_mac.all();
        self.checks.d.next.to_our_ip = self.ip.val().destination_ip == self.addresses.val().ip;
        self.checks.d.next.from_one_mac = !self.source_mac.val().get_bit(40);
        self.checks.d.next.from_one_ip =
            self.source_ip.val().get_bits::<8>(24).any() && !self.source_ip.val().get_bits::<3>(29).all();
        self.checks.d.next.has_options = self.ip.val().header_words > 5;
        self.checks.d.next.fragment = self.ip.val().more_fragments || self.ip.val().fragment_offset != 0;
        self.checks.d.next.too_short =
            self.ip.val().header_words < 5 || self.ip.val().total_length < self.ip_overhead.val();
        self.checks.d.next.ping = self.ip.val().protocol == self.icmp_protocol.val()
            && self.echo.val().type_and_code == self.echo_request.val();
        self.checks.d.next.udp = self.ip.val().ether_type == self.ipv4_type.val()
            && self.ip.val().protocol == self.udp_protocol.val();
        self.checks.d.next.to_our_port =
            self.ip.val().destination_port == self.addresses.val().port && self.ip.val().source_port != 0;
        self.checks.d.next.udp_length_fits = self.udp_payload_bytes.q.val() == self.payload_bytes.q.val()
            && self.payload_bytes.q.val() >= self.shortest_datagram.val();
        self.udp_payload_bytes.d.next = self.ip.val().udp_length - 8;
        self.payload_bytes.d.next = self.ip.val().total_length - self.ip_overhead.val();
        if self.ip.val().ether_type != self.ipv4_type.val() {
            self.payload_bytes.d.next = 0.into();
        }

        self.allow_list.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.allow_list.ring_out.val();
        self.reading.next = self.row.q.val() >= self.first_row.val();
        if self.just_complete.q.val() {
            self.row.d.next = self.first_row.val();
        } else if self.reading.val() {
            self.row.d.next = self.row.q.val() + 1;
        }
        self.rows_read.d.next = (self.rows_read.q.val() << 1) | self.reading.val().to_bits();
        self.allow_list.read.next = self.reading.val();
        self.allow_list.address.next = self.row.q.val().get_bits::<ROW_BITS>(0).to_bits();
        self.range.next = self.allow_list.word.val();
        self.in_range.d.next = self.rows_read.q.val().get_bit(self.row_arrives.val().index())
            && self.range.val().used
            && ((self.source_ip.val() ^ self.range.val().address) & self.range.val().mask) == 0;
        self.allowed.d.next = self.allowed.q.val() || self.in_range.q.val();
        if self.just_complete.q.val() {
            self.allowed.d.next = !self.addresses.val().restricted;
        }

        self.fate.d.next = FrameFate::Foreign;
        if self.addresses.val().enabled
            && self.checks.q.val().from_one_mac
            && (self.checks.q.val().to_our_mac || self.checks.q.val().to_all)
        {
            if self.checks.q.val().tagged {
                self.fate.d.next = FrameFate::Vlan;
            } else if self.checks.q.val().arp && self.checks.q.val().asks_for_us {
                // Anyone may ask: a router must find the board on behalf of the clients behind it.
                self.fate.d.next = FrameFate::Arp;
            } else if self.checks.q.val().ipv4
                && self.checks.q.val().to_our_mac
                && self.checks.q.val().to_our_ip
                && self.checks.q.val().from_one_ip
            {
                if self.checks.q.val().has_options {
                    self.fate.d.next = FrameFate::IpOptions;
                } else if self.checks.q.val().fragment {
                    self.fate.d.next = FrameFate::Fragment;
                } else if self.checks.q.val().too_short {
                    self.fate.d.next = FrameFate::BadLength;
                } else if self.checks.q.val().ping
                    || (self.checks.q.val().udp && self.checks.q.val().to_our_port)
                {
                    if !self.allowed.q.val() {
                        self.fate.d.next = FrameFate::NotAllowed;
                    } else if self.checks.q.val().ping {
                        self.fate.d.next = FrameFate::Ping;
                    } else if self.checks.q.val().udp_length_fits {
                        self.fate.d.next = FrameFate::Screened;
                    } else {
                        self.fate.d.next = FrameFate::BadLength;
                    }
                }
            }
        }

        self.address_sum.source.next = self.source_ip.val();
        self.address_sum.destination.next = self.ip.val().destination_ip;
        self.length_and_protocol.d.next =
            self.ip.val().udp_length.to_bits::<20>() + self.udp_protocol.val().to_bits::<20>();
        self.pseudo_header.d.next = 0.into();
        if self.checks.q.val().udp {
            self.pseudo_header.d.next = self.address_sum.sum.val() + self.length_and_protocol.q.val();
        }
        self.has_checksum.d.next = !self.checks.q.val().udp || self.ip.val().udp_checksum != 0;

        self.heading.next.udp = self.checks.q.val().udp;
        self.heading.next.payload_bytes = self.payload_bytes.q.val();
        self.heading.next.fate = self.fate.q.val();
        self.heading.next.has_checksum = self.has_checksum.q.val();
        self.heading.next.pseudo_header = self.pseudo_header.q.val();
    }
}
