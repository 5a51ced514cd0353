//! The UDP datagrams that carry MAC blocks: GSMTAP, and the format of Wireshark's own TETRA dissector.

use std::io;
use std::net::IpAddr;

use etherparse::{EtherType, LaxNetSlice, LaxSlicedPacket, PacketBuilder, TransportSlice};
use pcap_file::DataLink;
use tetrascreen_pdu::BitBuf;

use super::mac::Channel;
use super::{Content, Skip};

const GSMTAP_PORT: u16 = 4729;
const GSMTAP_VERSION: u8 = 2;
const GSMTAP_HEADER_BYTES: usize = 16;
const GSMTAP_TETRA: u8 = 5;
/// In the high byte of the ARFCN.
const GSMTAP_UPLINK: u8 = 0x40;
const GSMTAP_CARRIER: u16 = 0x3fff;
const GSMTAP_SCH_HU: u8 = 3;
const GSMTAP_SCH_F: u8 = 5;
const GSMTAP_STCH: u8 = 7;

const WIRESHARK_PORT: u16 = 7074;
/// The type, the carrier, and four bytes each of timer, length and status.
const WIRESHARK_HEADER_BYTES: usize = 14;
const WIRESHARK_DOWNLINK: u8 = 1;
const WIRESHARK_UPLINK: u8 = 2;
/// Where the status has its low byte: the first block's channel, the CRC failures and the number of blocks.
const WIRESHARK_STATUS: usize = 10;
const WIRESHARK_ONE_SCH_F: u8 = 0x21;
const WIRESHARK_ONE_SCH_HU: u8 = 0xf1;

/// The link type of the packets that are written.
pub(super) const LINK: DataLink = DataLink::RAW;
/// Addresses that are set aside for documentation (RFC 5737).
const RADIO: [u8; 4] = [192, 0, 2, 1];
const SWMI: [u8; 4] = [192, 0, 2, 2];

pub(super) const FRAMES_PER_HYPERFRAME: u32 = 60 * 18;

/// An uplink MAC block.
pub(super) struct Block<'a> {
    pub timeslot: Timeslot,
    /// The TDMA frame, counted within the hyperframe.
    pub frame: u32,
    pub channel: Channel,
    pub bytes: &'a [u8],
}

/// One timeslot of one carrier, as one receiver numbers them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Timeslot {
    source: IpAddr,
    carrier: u16,
    number: u8,
}

/// The block in a captured frame, or what to report in its place.
pub(super) fn read(link: DataLink, frame: &[u8]) -> Result<Block<'_>, Content> {
    let cooked = |at: usize, header_bytes: usize| {
        let (header, payload) = frame.split_at_checked(header_bytes)?;
        let protocol = EtherType(u16::from_be_bytes([header[at], header[at + 1]]));
        Some(LaxSlicedPacket::from_ether_type(protocol, payload))
    };
    let packet = match link {
        DataLink::ETHERNET => LaxSlicedPacket::from_ethernet(frame).ok(),
        DataLink::LINUX_SLL => cooked(14, 16),
        DataLink::LINUX_SLL2 => cooked(0, 20),
        DataLink::NULL | DataLink::LOOP => frame.get(4..).and_then(|ip| LaxSlicedPacket::from_ip(ip).ok()),
        DataLink::RAW | DataLink::IPV4 | DataLink::IPV6 => LaxSlicedPacket::from_ip(frame).ok(),
        _ => return Err(Skip::UnknownForm.into()),
    };
    let Some(LaxSlicedPacket { net, transport: Some(TransportSlice::Udp(udp)), .. }) = packet else {
        return Err(Skip::NotTetra.into());
    };
    let source = match net {
        Some(LaxNetSlice::Ipv4(ip)) => ip.header().source_addr().into(),
        Some(LaxNetSlice::Ipv6(ip)) => ip.header().source_addr().into(),
        _ => return Err(Skip::NotTetra.into()),
    };
    match (udp.destination_port(), udp.source_port()) {
        (GSMTAP_PORT, _) => gsmtap(source, udp.payload()),
        (WIRESHARK_PORT, _) | (_, WIRESHARK_PORT) => wireshark(source, udp.payload()),
        (_, GSMTAP_PORT) => gsmtap(source, udp.payload()),
        _ => Err(Skip::NotTetra.into()),
    }
}

fn split_header(payload: &[u8], len: usize) -> Result<(&[u8], &[u8]), Content> {
    let cut_short =
        || Content::Damaged(format!("the header is cut short, with {} of {len} bytes", payload.len()));
    payload.split_at_checked(len).ok_or_else(cut_short)
}

fn gsmtap(source: IpAddr, payload: &[u8]) -> Result<Block<'_>, Content> {
    let header_bytes = match *payload {
        [GSMTAP_VERSION, words, GSMTAP_TETRA, ..] => GSMTAP_HEADER_BYTES.max(4 * usize::from(words)),
        [GSMTAP_VERSION, _, _, ..] => return Err(Skip::NotTetra.into()),
        _ => return Err(Skip::UnknownForm.into()),
    };
    let (header, bytes) = split_header(payload, header_bytes)?;
    let channel = match (header[12], header[4] & GSMTAP_UPLINK != 0) {
        // This channel has no downlink, so it needs no flag.
        (GSMTAP_SCH_HU, _) => Channel::SchHu,
        (GSMTAP_SCH_F, true) => Channel::SchF,
        (GSMTAP_STCH, true) => Channel::Stch,
        (_, true) => return Err(Skip::NotCallControl.into()),
        (_, false) => return Err(Skip::Downlink.into()),
    };
    let carrier = u16::from_be_bytes([header[4], header[5]]) & GSMTAP_CARRIER;
    let frame = u32::from_be_bytes([header[8], header[9], header[10], header[11]]) % FRAMES_PER_HYPERFRAME;
    Ok(Block { timeslot: Timeslot { source, carrier, number: header[3] }, frame, channel, bytes })
}

fn wireshark(source: IpAddr, payload: &[u8]) -> Result<Block<'_>, Content> {
    let (header, bytes) = match payload.first() {
        Some(&WIRESHARK_UPLINK) => split_header(payload, WIRESHARK_HEADER_BYTES)?,
        Some(&WIRESHARK_DOWNLINK) => return Err(Skip::Downlink.into()),
        _ => return Err(Skip::UnknownForm.into()),
    };
    let channel = match header[WIRESHARK_STATUS] {
        WIRESHARK_ONE_SCH_F => Channel::SchF,
        WIRESHARK_ONE_SCH_HU => Channel::SchHu,
        _ => return Err(Skip::UnknownForm.into()),
    };
    // From its low end, the timer has 6 bits of multiframe, 5 of frame and 4 of timeslot.
    let timer = u32::from(u16::from_le_bytes([header[2], header[3]]));
    let frame = ((timer & 0x3f) * 18 + (timer >> 6 & 0x1f)) % FRAMES_PER_HYPERFRAME;
    let timeslot = Timeslot { source, carrier: header[1].into(), number: (timer >> 11 & 0xf) as u8 };
    Ok(Block { timeslot, frame, channel, bytes })
}

/// A packet with an uplink SCH/F block. In GSMTAP, Wireshark would read that block as a downlink one.
pub(super) fn uplink(block: &BitBuf) -> io::Result<Vec<u8>> {
    let mut header = [0; WIRESHARK_HEADER_BYTES];
    header[0] = WIRESHARK_UPLINK;
    header[WIRESHARK_STATUS] = WIRESHARK_ONE_SCH_F;
    packet(RADIO, SWMI, WIRESHARK_PORT, &[&header, block.as_bytes()].concat())
}

/// A packet with a downlink SCH/F block.
pub(super) fn downlink(block: &BitBuf) -> io::Result<Vec<u8>> {
    let mut header = [0; GSMTAP_HEADER_BYTES];
    header[..3].copy_from_slice(&[GSMTAP_VERSION, GSMTAP_HEADER_BYTES as u8 / 4, GSMTAP_TETRA]);
    header[12] = GSMTAP_SCH_F;
    packet(SWMI, RADIO, GSMTAP_PORT, &[&header, block.as_bytes()].concat())
}

fn packet(from: [u8; 4], to: [u8; 4], port: u16, payload: &[u8]) -> io::Result<Vec<u8>> {
    const TIME_TO_LIVE: u8 = 64;
    let mut packet = Vec::new();
    let headers = PacketBuilder::ipv4(from, to, TIME_TO_LIVE).udp(port, port);
    headers.write(&mut packet, payload).map_err(io::Error::other)?;
    Ok(packet)
}
