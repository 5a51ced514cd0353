//! Receives and sends datagrams in batches: on Linux with `recvmmsg` and `sendmmsg`, elsewhere one at a time.

use std::io;
use std::net::{SocketAddr, UdpSocket};

use tetrascreen_layout::ethernet::MAX_DATAGRAM_BYTES;

const DATAGRAMS: usize = 32;

/// One byte more than a datagram may have, so that a longer one shows.
type Buffer = [u8; MAX_DATAGRAM_BYTES + 1];

pub struct Batch {
    buffers: Vec<Buffer>,
    /// The sender and the length of what each buffer holds.
    received: Vec<(Option<SocketAddr>, usize)>,
    /// An empty one is not sent.
    replies: Vec<Vec<u8>>,
}

impl Batch {
    pub fn new() -> Self {
        Self { buffers: vec![[0; _]; DATAGRAMS], received: Vec::new(), replies: vec![Vec::new(); DATAGRAMS] }
    }

    /// Each datagram that was received, with its sender and an empty reply to fill.
    pub fn exchanges(&mut self) -> impl Iterator<Item = (SocketAddr, &[u8], &mut Vec<u8>)> {
        self.replies.iter_mut().for_each(Vec::clear);
        let all = self.received.iter().zip(&self.buffers).zip(&mut self.replies);
        all.filter_map(|((&(client, length), buffer), reply)| Some((client?, &buffer[..length], reply)))
    }

    fn due(&self) -> impl Iterator<Item = (SocketAddr, &[u8])> {
        let all = self.received.iter().zip(&self.replies).filter(|(_, reply)| !reply.is_empty());
        all.filter_map(|(&(client, _), reply)| Some((client?, &reply[..])))
    }
}

#[cfg(target_os = "linux")]
impl Batch {
    /// Waits for one datagram, and takes with it any others that are there.
    pub fn receive(&mut self, socket: &UdpSocket) -> io::Result<()> {
        use std::os::fd::AsRawFd;

        use nix::sys::socket::{MsgFlags, MultiHeaders, SockaddrStorage, recvmmsg};

        let mut headers = MultiHeaders::<SockaddrStorage>::preallocate(DATAGRAMS, None);
        let mut slices: Vec<_> =
            self.buffers.iter_mut().map(|buffer| [io::IoSliceMut::new(buffer)]).collect();
        let messages =
            recvmmsg(socket.as_raw_fd(), &mut headers, &mut slices, MsgFlags::MSG_WAITFORONE, None)?;
        let client = |address: SockaddrStorage| {
            let v4 = address.as_sockaddr_in().map(|&address| SocketAddr::from(address));
            v4.or_else(|| address.as_sockaddr_in6().map(|&address| SocketAddr::from(address)))
        };
        self.received.clear();
        self.received.extend(messages.map(|message| (message.address.and_then(client), message.bytes)));
        Ok(())
    }

    /// A reply that cannot be sent is lost, as on the wire, and its client asks again.
    pub fn send(&self, socket: &UdpSocket) {
        use std::os::fd::AsRawFd;

        use nix::sys::socket::{MsgFlags, MultiHeaders, SockaddrStorage, sendmmsg};

        let (clients, slices): (Vec<_>, Vec<_>) = self
            .due()
            .map(|(to, reply)| (Some(SockaddrStorage::from(to)), [io::IoSlice::new(reply)]))
            .unzip();
        let mut done = 0;
        while done < clients.len() {
            let mut headers = MultiHeaders::preallocate(clients.len() - done, None);
            let (fd, flags) = (socket.as_raw_fd(), MsgFlags::empty());
            let sent = sendmmsg(fd, &mut headers, &slices[done..], &clients[done..], [], flags);
            // An error is that of the first reply.
            done += sent.map_or(1, |sent| sent.count().max(1));
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl Batch {
    pub fn receive(&mut self, socket: &UdpSocket) -> io::Result<()> {
        let (length, client) = socket.recv_from(&mut self.buffers[0])?;
        self.received = vec![(Some(client), length)];
        Ok(())
    }

    pub fn send(&self, socket: &UdpSocket) {
        self.due().for_each(|(client, reply)| drop(socket.send_to(reply, client)));
    }
}
