//! What the virtual board's Ethernet port is plugged into.

use std::collections::VecDeque;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::os::fd::{AsRawFd, RawFd};

use anyhow::{Context, Result};
use etherparse::{ArpEthIpv4Packet, ArpOperation, NetSlice, PacketBuilder, SlicedPacket, TransportSlice};

/// Larger than any frame that a TAP device or a datagram can carry.
const BUFFER_BYTES: usize = 1 << 16;

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Plug {
    /// Pass datagrams for 127.0.0.1:PORT to the Ethernet port. Give the board that same address
    #[arg(long, value_name = "PORT")]
    udp: Option<u16>,
    /// Take each datagram for 127.0.0.1:PORT as an Ethernet frame without its FCS, and answer likewise
    #[arg(long, value_name = "PORT")]
    frames: Option<u16>,
    /// Plug the Ethernet port into a TAP device, which is made if it does not exist
    #[arg(long, value_name = "NAME")]
    tap: Option<String>,
}

impl Plug {
    pub fn open(&self) -> Result<Option<Cable>> {
        let bind = |port| {
            UdpSocket::bind((Ipv4Addr::LOCALHOST, port))
                .with_context(|| format!("cannot listen on port {port}"))
        };
        Ok(match self {
            Self { udp: Some(port), .. } => Some(Cable::Gateway(Gateway::new(bind(*port)?)?)),
            Self { frames: Some(port), .. } => Some(Cable::Frames { socket: bind(*port)?, peer: None }),
            Self { tap: Some(name), .. } => {
                let tap = tun_tap::Iface::without_packet_info(name, tun_tap::Mode::Tap);
                let advice = format!("run `sudo ip tuntap add {name} mode tap user $USER` first");
                Some(Cable::Tap(tap.with_context(|| format!("cannot open the TAP device {name}; {advice}"))?))
            }
            _ => None,
        })
    }
}

/// Carries frames without their FCS. Like a wire, it loses what the far end does not take.
pub enum Cable {
    Gateway(Gateway),
    /// Replies go to whoever sent last.
    Frames {
        socket: UdpSocket,
        peer: Option<SocketAddr>,
    },
    Tap(tun_tap::Iface),
}

impl Cable {
    /// Where the far end finds it.
    pub fn name(&self) -> io::Result<String> {
        Ok(match self {
            Self::Gateway(Gateway { socket, .. }) | Self::Frames { socket, .. } => {
                socket.local_addr()?.to_string()
            }
            Self::Tap(tap) => tap.name().to_owned(),
        })
    }

    /// Reads once, which must not block, and returns the frames for the board.
    pub fn receive(&mut self) -> io::Result<Vec<Vec<u8>>> {
        let mut buffer = vec![0; BUFFER_BYTES];
        let length = match self {
            Self::Gateway(gateway) => return gateway.receive(&mut buffer),
            Self::Frames { socket, peer } => socket.recv_from(&mut buffer).map(|(length, from)| {
                *peer = Some(from);
                length
            })?,
            Self::Tap(tap) => tap.recv(&mut buffer)?,
        };
        Ok(vec![buffer[..length].to_vec()])
    }

    /// Takes a frame from the board, and returns any frames for the board that were waiting for it.
    pub fn send(&mut self, frame: &[u8]) -> Vec<Vec<u8>> {
        match self {
            Self::Gateway(gateway) => return gateway.send(frame),
            Self::Frames { socket, peer } => drop(peer.map(|peer| socket.send_to(frame, peer))),
            Self::Tap(tap) => drop(tap.send(frame)),
        }
        Vec::new()
    }
}

impl AsRawFd for Cable {
    fn as_raw_fd(&self) -> RawFd {
        match self {
            Self::Gateway(Gateway { socket, .. }) | Self::Frames { socket, .. } => socket.as_raw_fd(),
            Self::Tap(tap) => tap.as_raw_fd(),
        }
    }
}

/// Stands in for a client's network stack: it wraps datagrams in frames, and unwraps the replies.
///
/// The board may be given another MAC address at any time, so each datagram waits for an ARP exchange of its own.
pub struct Gateway {
    socket: UdpSocket,
    board: SocketAddrV4,
    waiting: VecDeque<(SocketAddrV4, Vec<u8>)>,
}

impl Gateway {
    const MAC: [u8; 6] = [2, 0, 0, 0, 0, 1];

    fn new(socket: UdpSocket) -> io::Result<Self> {
        let board = SocketAddrV4::new(Ipv4Addr::LOCALHOST, socket.local_addr()?.port());
        Ok(Self { socket, board, waiting: VecDeque::new() })
    }

    /// Forgets the datagrams of a board that has come to rest without answering.
    pub fn give_up(&mut self) {
        self.waiting.clear();
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<Vec<Vec<u8>>> {
        let (length, SocketAddr::V4(client)) = self.socket.recv_from(buffer)? else { return Ok(Vec::new()) };
        self.waiting.push_back((client, buffer[..length].to_vec()));
        let question = ArpEthIpv4Packet {
            operation: ArpOperation::REQUEST,
            sender_mac: Self::MAC,
            sender_ipv4: client.ip().octets(),
            target_mac: [0; 6],
            target_ipv4: self.board.ip().octets(),
        };
        let mut frame = Vec::new();
        let builder = PacketBuilder::ethernet2(Self::MAC, [0xff; 6]).arp(question.into());
        builder.write(&mut frame).map_err(io::Error::other)?;
        Ok(vec![frame])
    }

    fn send(&mut self, frame: &[u8]) -> Vec<Vec<u8>> {
        match SlicedPacket::from_ethernet(frame).map(|packet| (packet.net, packet.transport)) {
            Ok((Some(NetSlice::Arp(answer)), _)) => {
                let mac = answer.sender_hw_addr().try_into().unwrap_or_default();
                return Vec::from_iter(
                    self.waiting.pop_front().and_then(|datagram| self.wrap(mac, datagram)),
                );
            }
            Ok((Some(NetSlice::Ipv4(ip)), Some(TransportSlice::Udp(udp)))) => {
                let client = SocketAddrV4::new(ip.header().destination_addr(), udp.destination_port());
                let _ = self.socket.send_to(udp.payload(), client);
            }
            _ => {}
        }
        Vec::new()
    }

    fn wrap(&self, mac: [u8; 6], (client, datagram): (SocketAddrV4, Vec<u8>)) -> Option<Vec<u8>> {
        let builder = PacketBuilder::ethernet2(Self::MAC, mac)
            .ipv4(client.ip().octets(), self.board.ip().octets(), 64)
            .udp(client.port(), self.board.port());
        let mut frame = Vec::new();
        builder.write(&mut frame, &datagram).ok().map(|()| frame)
    }
}
