//! A loaded board with a client on its wire.

use std::net::{Ipv4Addr, SocketAddrV4};

use etherparse::{NetSlice, PacketBuilder, SlicedPacket, TransportSlice};
use tetrascreen::driver::{Device, Ethernet, translate};
use tetrascreen::swmi::screen;
use tetrascreen::{Network, Verdict};
use tetrascreen_layout::Record;
use tetrascreen_layout::screening as wire;
use tetrascreen_sim::{Board, Phy, Transmission};
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::networks::{Lengths, Scale, network};
use tetrascreen_tests::random::Random;

// These addresses exist only on the simulated wire.
pub const BOARD: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(192, 0, 2, 10), 7400);
pub const BOARD_MAC: [u8; 6] = [2, 0, 192, 0, 2, 10];
pub const CLIENT: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(192, 0, 2, 1), 50_123);
pub const CLIENT_MAC: [u8; 6] = [2, 1, 2, 3, 4, 5];

pub struct Rig {
    pub network: Network,
    pub device: Device<Board>,
    pub random: Random,
}

impl Rig {
    /// The port has no address yet. The PHY's clock is `ppm` fast.
    pub fn silent(ppm: f64) -> Self {
        let mut random = Random::new(5);
        let network = network(&mut random, Scale::SMALL, Lengths::MIXED);
        let mut device = Device::open(Board::ecpix5(1.0, None).unwrap()).unwrap();
        device.load(&network).unwrap();
        device.link_mut().plug_in(Phy::new(ppm));
        Self { network, device, random }
    }

    pub fn new(ppm: f64) -> Self {
        let mut rig = Self::silent(ppm);
        rig.device.set_ethernet(Ethernet::new(BOARD).unwrap()).unwrap();
        rig
    }

    pub fn board(&mut self) -> &mut Board {
        self.device.link_mut()
    }

    pub fn phy(&mut self) -> &mut Phy {
        self.board().phy()
    }

    /// Calls of every kind, each with the software engine's verdict, whose requests have at most `bytes` bytes.
    pub fn calls(&mut self, count: usize, bytes: usize) -> Vec<(Call, Verdict)> {
        let population = Population::of(&self.network);
        let calls = std::iter::repeat_with(|| population.call(&mut self.random, &self.network));
        let fitting = calls.filter(|call| wire::request_bytes(call.pdu.len()) <= bytes).take(count);
        fitting.map(|call| (call.clone(), screen(&self.network, &call.request()))).collect()
    }

    /// Runs until the board has nothing more to send, and returns what it sent.
    pub fn settle(&mut self) -> Vec<Transmission> {
        while !self.board().is_at_rest() {
            self.board().tick();
        }
        self.phy().sent.drain(..).collect()
    }

    /// The frame counters that are not zero.
    pub fn counts(&mut self) -> Vec<(&'static str, u64)> {
        self.device.frame_counters().unwrap().into_iter().filter(|(_, count)| *count > 0).collect()
    }
}

pub fn datagram(id: u16, calls: &[(Call, Verdict)]) -> Vec<u8> {
    let requests = calls
        .iter()
        .zip(0..)
        .flat_map(|((call, _), tag)| translate::encode(&call.request(), tag).unwrap().collect::<Vec<_>>());
    id.to_le_bytes().into_iter().chain(requests).collect()
}

pub fn udp_frame_from(client: SocketAddrV4, datagram: &[u8]) -> Vec<u8> {
    let builder = PacketBuilder::ethernet2(CLIENT_MAC, BOARD_MAC)
        .ipv4(client.ip().octets(), BOARD.ip().octets(), 17)
        .udp(client.port(), BOARD.port());
    let mut frame = Vec::new();
    builder.write(&mut frame, datagram).unwrap();
    frame
}

pub fn udp_frame(datagram: &[u8]) -> Vec<u8> {
    udp_frame_from(CLIENT, datagram)
}

/// Checks every header and checksum of a reply to the client, and returns its id and its verdicts.
pub fn read_reply(reply: &Transmission) -> (u16, Vec<Option<Verdict>>) {
    let frame = reply.frame().expect("a good preamble, length and FCS");
    assert_eq!(frame[..12], [CLIENT_MAC, BOARD_MAC].concat());
    let packet = SlicedPacket::from_ethernet(frame).unwrap();
    let (Some(NetSlice::Ipv4(ip)), Some(TransportSlice::Udp(udp))) = (packet.net, packet.transport) else {
        panic!("not UDP: {frame:02x?}");
    };
    let header = ip.header().to_header();
    assert_eq!(header.header_checksum, header.calc_header_checksum());
    assert_eq!(udp.checksum(), udp.to_header().calc_checksum_ipv4(&header, udp.payload()).unwrap());
    assert_eq!(SocketAddrV4::new(header.source.into(), udp.source_port()), BOARD);
    assert_eq!(SocketAddrV4::new(header.destination.into(), udp.destination_port()), CLIENT);

    let (id, verdicts) = udp.payload().split_first_chunk().unwrap();
    let verdicts = verdicts.chunks(wire::Verdict::BYTES).zip(0..).map(|(bytes, tag)| {
        let verdict = wire::Verdict::from_bytes(bytes).unwrap();
        assert_eq!(verdict.tag, tag);
        translate::decision(verdict)
    });
    (u16::from_le_bytes(*id), verdicts.collect())
}

pub fn verdicts(calls: &[(Call, Verdict)]) -> Vec<Option<Verdict>> {
    calls.iter().map(|(_, verdict)| Some(*verdict)).collect()
}
