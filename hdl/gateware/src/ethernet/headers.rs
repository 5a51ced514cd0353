//! The first 42 bytes of a frame. ARP, UDP and ICMP echo all have headers of that length.

use crate::prelude::*;

pub const HEADER_BITS: usize = 8 * 42;

in_wire_order! {
    /// Ethernet, IPv4 without options (RFC 791), and UDP (RFC 768).
    UdpHeaders {
        destination_mac: u64[48],
        source_mac: u64[48],
        ether_type: u16[16],

        version: u8[4],
        header_words: u8[4],
        type_of_service: u8[8],
        total_length: u16[16],
        identification: u16[16],
        reserved: bool,
        dont_fragment: bool,
        more_fragments: bool,
        fragment_offset: u16[13],
        time_to_live: u8[8],
        protocol: u8[8],
        ip_checksum: u16[16],
        source_ip: u32[32],
        destination_ip: u32[32],

        source_port: u16[16],
        destination_port: u16[16],
        udp_length: u16[16],
        udp_checksum: u16[16],
    }
}

in_wire_order! {
    /// The same bytes, where they hold an ICMP echo (RFC 792).
    EchoHeaders {
        ethernet_and_ip: u128[272],
        type_and_code: u16[16],
        checksum: u16[16],
        identifier: u16[16],
        sequence_number: u16[16],
    }
}

in_wire_order! {
    /// The same bytes, where they hold ARP (RFC 826).
    ArpHeaders {
        destination_mac: u64[48],
        source_mac: u64[48],
        ether_type: u16[16],

        /// The hardware and protocol types, and the lengths of their addresses.
        address_kinds: u64[48],
        operation: u16[16],
        sender_mac: u64[48],
        sender_ip: u32[32],
        target_mac: u64[48],
        target_ip: u32[32],
    }
}

const _: () = assert!(UdpHeaders::BITS == HEADER_BITS && EchoHeaders::BITS == HEADER_BITS);
const _: () = assert!(ArpHeaders::BITS == HEADER_BITS);

pub type Ipv4Type = Const<16, 0x0800>;
pub type ArpType = Const<16, 0x0806>;
pub type IcmpProtocol = Const<8, 1>;
pub type UdpProtocol = Const<8, 17>;
/// The IP header and the eight bytes after it.
pub type IpOverhead = Const<16, 28>;
