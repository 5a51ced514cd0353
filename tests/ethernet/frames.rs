//! What the port answers, and what it drops.

use std::net::{Ipv4Addr, SocketAddrV4};

use etherparse::{ArpEthIpv4Packet, ArpOperation, IpHeaders, IpNumber, Ipv4Header, PacketBuilder};
use tetrascreen::driver::Ethernet;
use tetrascreen_sim::Phy;

use crate::rig::*;

// Offsets in a frame.
const TOTAL_LENGTH: usize = 16;
const FLAGS: usize = 20;
const IP_CHECKSUM: usize = 24;
const UDP_LENGTH: usize = 38;
const UDP_CHECKSUM: usize = 40;

fn arp(
    operation: ArpOperation,
    to: [u8; 6],
    from: ([u8; 6], SocketAddrV4),
    about: ([u8; 6], Ipv4Addr),
) -> Vec<u8> {
    let packet = ArpEthIpv4Packet {
        operation,
        sender_mac: from.0,
        sender_ipv4: from.1.ip().octets(),
        target_mac: about.0,
        target_ipv4: about.1.octets(),
    };
    let mut frame = Vec::new();
    PacketBuilder::ethernet2(from.0, to).arp(packet.into()).write(&mut frame).unwrap();
    frame
}

fn who_has(ip: Ipv4Addr) -> Vec<u8> {
    arp(ArpOperation::REQUEST, [0xff; 6], (CLIENT_MAC, CLIENT), ([0; 6], ip))
}

fn ping(data: &[u8]) -> Vec<u8> {
    let builder =
        PacketBuilder::ethernet2(CLIENT_MAC, BOARD_MAC).ipv4(CLIENT.ip().octets(), BOARD.ip().octets(), 3);
    let mut frame = Vec::new();
    builder.icmpv4_echo_request(0xbeef, 7).write(&mut frame, data).unwrap();
    frame
}

/// `frame` with `bytes` at `offset`, the IP checksum made right again, and no UDP checksum.
fn edited(frame: &[u8], offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut frame = frame.to_vec();
    frame[offset..][..bytes.len()].copy_from_slice(bytes);
    frame[UDP_CHECKSUM..][..2].fill(0);
    frame[IP_CHECKSUM..][..2].fill(0);
    let checksum = etherparse::checksum::Sum16BitWords::new().add_slice(&frame[14..34]).ones_complement();
    frame[IP_CHECKSUM..][..2].copy_from_slice(&checksum.to_ne_bytes());
    frame
}

fn flipped(bytes: &[u8], offset: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[offset] ^= 0x10;
    bytes
}

#[test]
fn arp_is_answered_with_the_boards_address() {
    let mut rig = Rig::new(0.0);
    rig.phy().send(&who_has(*BOARD.ip()));
    let answer = arp(ArpOperation::REPLY, CLIENT_MAC, (BOARD_MAC, BOARD), (CLIENT_MAC, *CLIENT.ip()));
    assert_eq!(Vec::from_iter(rig.settle().into_iter().map(|reply| reply.wire)), [Phy::wire(&answer, 60)]);
}

#[test]
fn pings_of_every_kind_of_size_come_back_whole() {
    let mut rig = Rig::new(200.0);
    let sizes = [0, 1, 2, 17, 18, 19, 56, 1472, 1472, 1472, 1471, 0];
    let data = sizes.map(|size| Vec::from_iter((0..size).map(|_| rig.random.within(0..=255_u8))));
    data.iter().for_each(|data| rig.phy().send(&ping(data)));
    let expected = data.iter().map(|data| {
        let builder = PacketBuilder::ethernet2(BOARD_MAC, CLIENT_MAC).ipv4(
            BOARD.ip().octets(),
            CLIENT.ip().octets(),
            64,
        );
        let mut frame = Vec::new();
        builder.icmpv4_echo_reply(0xbeef, 7).write(&mut frame, data).unwrap();
        Phy::wire(&frame, 60)
    });
    assert_eq!(Vec::from_iter(rig.settle().into_iter().map(|reply| reply.wire)), Vec::from_iter(expected));
}

#[test]
fn requests_of_any_length_share_a_datagram() {
    let mut rig = Rig::new(0.0);
    for id in 0..200 {
        let mut calls = rig.calls(30, 520);
        while datagram(id, &calls).len() > 1472 {
            calls.pop();
        }
        rig.phy().send(&udp_frame(&datagram(id, &calls)));
        assert_eq!(Vec::from_iter(rig.settle().iter().map(read_reply)), [(id, verdicts(&calls))]);
    }
}

#[test]
fn a_checksum_that_comes_to_zero_is_sent_as_all_ones() {
    let mut rig = Rig::new(0.0);
    let calls = rig.calls(1, 16);
    let mut checksum_for = |id: u16| {
        rig.phy().send(&udp_frame(&datagram(id.swap_bytes(), &calls)));
        let reply = rig.settle().remove(0);
        read_reply(&reply);
        u16::from_be_bytes(reply.frame().unwrap()[UDP_CHECKSUM..][..2].try_into().unwrap())
    };
    let checksum = checksum_for(0);
    assert_eq!(checksum_for(checksum), 0xffff);
}

#[test]
fn each_bad_frame_is_counted_and_the_next_good_one_is_answered() {
    let mut rig = Rig::new(200.0);
    let calls = rig.calls(2, 16);
    let payload = datagram(9, &calls);
    let good = udp_frame(&payload);
    let with_options = {
        let mut header =
            Ipv4Header::new(0, 9, IpNumber::UDP, CLIENT.ip().octets(), BOARD.ip().octets()).unwrap();
        header.options = [1, 1, 1, 0].into();
        let builder =
            PacketBuilder::ethernet2(CLIENT_MAC, BOARD_MAC).ip(IpHeaders::Ipv4(header, Default::default()));
        let mut frame = Vec::new();
        builder.udp(CLIENT.port(), BOARD.port()).write(&mut frame, &payload).unwrap();
        frame
    };
    let longer = |offset: usize, more: u8| [good[offset], good[offset + 1] + more];
    let frames = [
        ("oversize", udp_frame(&[&payload[..], &[0; 1439]].concat())),
        ("oversize", udp_frame(&[&payload[..], &[0; 9000]].concat())),
        ("vlan", [&good[..12], &[0x81, 0, 0, 5], &good[12..]].concat()),
        ("ip_options", with_options),
        ("fragment", edited(&good, FLAGS, &[0x20, 0])),
        ("fragment", edited(&good, FLAGS, &[0, 1])),
        ("bad_length", edited(&good, TOTAL_LENGTH, &[0, 27])),
        ("bad_length", edited(&good, UDP_LENGTH, &longer(UDP_LENGTH, 1))),
        ("bad_length", edited(&good, 14, &[0x44])),
        // The lengths agree, and reach into the FCS or past it.
        ("bad_length", edited(&udp_frame(&datagram(9, &rig.calls(3, 16))), 0, &[])[..89].to_vec()),
        ("bad_length", edited(&udp_frame(&datagram(9, &rig.calls(9, 16))), 0, &[])[..76].to_vec()),
        ("bad_length", udp_frame(&payload[..2])),
        ("bad_length", udp_frame(&payload[..33])),
        ("bad_length", udp_frame(&[&payload[..], &[0]].concat())),
        ("bad_checksum", flipped(&good, IP_CHECKSUM)),
        ("bad_checksum", flipped(&good, 60)),
        ("bad_checksum", flipped(&ping(&[1, 2, 3]), 44)),
        ("foreign", flipped(&good, 5)),
        ("foreign", edited(&good, 0, &[0xff; 6])),
        ("foreign", edited(&good, 6, &[1])),
        ("foreign", edited(&good, 12, &[0x86, 0xdd])),
        ("foreign", edited(&good, 14, &[0x65])),
        ("foreign", edited(&good, 23, &[6])),
        ("foreign", edited(&good, 26, &[255; 4])),
        ("foreign", edited(&good, 26, &[0; 4])),
        ("foreign", edited(&good, 33, &[11])),
        ("foreign", edited(&good, 34, &[0, 0])),
        ("foreign", edited(&good, 37, &[0])),
        ("foreign", flipped(&ping(&[]), 34)),
        ("foreign", who_has(*CLIENT.ip())),
        ("foreign", arp(ArpOperation::REPLY, BOARD_MAC, (CLIENT_MAC, CLIENT), (BOARD_MAC, *BOARD.ip()))),
    ];
    let mut cases = Vec::from_iter(frames.map(|(fate, frame)| (fate, Phy::wire(&frame, 60), None)));
    let wire = Phy::wire(&good, 60);
    cases.extend([
        ("bad_fcs", flipped(&wire, wire.len() - 1), None),
        ("bad_fcs", flipped(&wire, 60), None),
        ("bad_fcs", flipped(&wire, 7), None),
        ("bad_fcs", wire.clone(), Some(30)),
        ("bad_fcs", wire.clone(), Some(wire.len() - 1)),
        ("runt", Phy::wire(&who_has(*BOARD.ip()), 59), None),
        ("runt", wire[..9].to_vec(), None),
        ("runt", wire[..50].to_vec(), None),
    ]);

    let mut before = rig.device.frame_counters().unwrap();
    for (index, (fate, wire, error_at)) in cases.iter().enumerate() {
        rig.phy().send_wire(wire, *error_at);
        rig.phy().pause(1);
        rig.phy().send(&udp_frame(&datagram(index as u16, &calls)));
        let replies = Vec::from_iter(rig.settle().iter().map(read_reply));
        assert_eq!(replies, [(index as u16, verdicts(&calls))], "case {index}, {fate}");
        before.iter_mut().filter(|(name, _)| [*fate, "screened"].contains(name)).for_each(|it| it.1 += 1);
        assert_eq!(rig.device.frame_counters().unwrap(), before, "case {index}, {fate}");
    }
    // None of the bad frames' requests reached the pipeline.
    let counters = rig.device.counters().unwrap();
    let mut twin = Rig::new(0.0);
    cases.iter().for_each(|_| twin.phy().send(&good));
    twin.settle();
    let mut expected = twin.device.counters().unwrap();
    expected.frames_accepted = counters.frames_accepted;
    assert_eq!(counters, expected);
}

#[test]
fn a_short_preamble_padding_and_no_udp_checksum_are_accepted() {
    let mut rig = Rig::new(0.0);
    let calls = rig.calls(1, 16);
    let good = udp_frame(&datagram(1, &calls));
    for wire in
        [Phy::wire(&good, 60)[7..].to_vec(), Phy::wire(&good, 1514), Phy::wire(&edited(&good, 0, &[]), 60)]
    {
        rig.phy().send_wire(&wire, None);
        assert_eq!(Vec::from_iter(rig.settle().iter().map(read_reply)), [(1, verdicts(&calls))]);
    }
}

#[test]
fn noise_on_the_wire_changes_no_table_and_costs_no_good_frame() {
    let mut rig = Rig::new(200.0);
    let calls = rig.calls(3, 16);
    for id in 0..1500 {
        let mut frame = udp_frame(&datagram(id, &calls));
        for _ in 0..rig.random.within(1..4) {
            let place = rig.random.within(0..frame.len());
            frame[place] = rig.random.within(0..=255);
        }
        // Sent to another port, so that any reply with an id is one to a good frame.
        frame[36] = 1;
        frame.truncate(rig.random.within(1..200));
        let (least, gap) = (rig.random.pick(&[0, 60]), rig.random.within(1..14));
        rig.phy().send_wire(&Phy::wire(&frame, least), None);
        rig.phy().pause(gap);
        rig.phy().send(&udp_frame(&datagram(id, &calls)));
    }
    let replies = Vec::from_iter(rig.settle().iter().map(read_reply));
    assert_eq!(replies, Vec::from_iter((0..1500).map(|id| (id, verdicts(&calls)))));
    assert_eq!(rig.counts().iter().map(|(_, count)| count).sum::<u64>(), 3000);
    assert_eq!(rig.device.verify().unwrap(), []);
}

#[test]
fn the_port_is_silent_until_it_has_addresses_and_after_a_reset() {
    let mut rig = Rig::silent(0.0);
    let calls = rig.calls(1, 16);
    let frames =
        [who_has(*BOARD.ip()), who_has(Ipv4Addr::UNSPECIFIED), ping(&[]), udp_frame(&datagram(0, &calls))];
    let answered = |rig: &mut Rig| {
        frames.iter().for_each(|frame| rig.phy().send(frame));
        rig.settle().len()
    };
    assert_eq!(answered(&mut rig), 0);
    rig.device.set_ethernet(Ethernet::new(BOARD).unwrap()).unwrap();
    assert_eq!(answered(&mut rig), 3);
    // LED 3 is lit, by a low level, for the link and for the addresses.
    assert_eq!([rig.board().output("green") >> 3, rig.board().output("blue") >> 3], [0, 0]);

    rig.board().reset();
    assert_eq!(answered(&mut rig), 0);
    rig.device.load(&rig.network).unwrap();
    assert_eq!(answered(&mut rig), 3);
}

#[test]
fn the_allow_list_limits_verdicts_and_pings_but_not_arp() {
    let mut rig = Rig::silent(0.0);
    let mut settings = Ethernet::new(BOARD).unwrap().allow(Ipv4Addr::new(198, 51, 100, 64), 26).unwrap();
    for host in 1..8 {
        settings = settings.allow(Ipv4Addr::new(203, 0, 113, host), 32).unwrap();
    }
    assert!(settings.clone().allow(*CLIENT.ip(), 32).is_err());
    rig.device.set_ethernet(settings).unwrap();

    let payload = datagram(0, &rig.calls(1, 16));
    let senders =
        ["198.51.100.63", "198.51.100.64", "198.51.100.127", "198.51.100.128", "203.0.113.7", "203.0.113.8"];
    let answered = senders.map(|ip| {
        rig.phy().send(&udp_frame_from(SocketAddrV4::new(ip.parse().unwrap(), 9), &payload));
        rig.settle().len()
    });
    assert_eq!(answered, [0, 1, 1, 0, 1, 0]);
    rig.phy().send(&ping(&[]));
    rig.phy().send(&who_has(*BOARD.ip()));
    assert_eq!(rig.settle().len(), 1);
    assert_eq!(rig.counts(), [("screened", 3), ("arp", 1), ("not_allowed", 4)]);
}
