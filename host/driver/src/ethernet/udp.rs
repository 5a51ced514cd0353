//! Datagrams to a board and back, with a window and retries.

use std::collections::VecDeque;
use std::io;
use std::net::{Ipv4Addr, SocketAddrV4, UdpSocket};
use std::time::{Duration, Instant};

use tetrascreen_layout::ethernet::{ID_BYTES, MAX_DATAGRAM_BYTES};
use tetrascreen_layout::screening::MIN_REQUEST_BYTES;

/// The datagrams that may be unanswered. The board takes them at line rate, so the limit is that their replies
/// must fit the socket's buffer.
const WINDOW: usize = 32;
/// How often a datagram is sent.
const TRIES: u32 = 3;

/// The way to a board's UDP port.
#[derive(Debug)]
pub struct Udp {
    socket: UdpSocket,
    next_id: u16,
    /// How long to wait for a reply.
    time_out: Duration,
    /// While the board is not answering: when to send it the next probe.
    down: Option<Instant>,
}

/// A datagram that has yet to be answered.
struct Flight {
    index: usize,
    id: u16,
    tries: u32,
    due: Instant,
}

impl Udp {
    /// The most bytes of requests in a datagram.
    pub const MAX_PAYLOAD_BYTES: usize = MAX_DATAGRAM_BYTES - ID_BYTES;

    /// Gives up on a datagram `deadline` after first sending it.
    pub fn open(board: SocketAddrV4, deadline: Duration) -> io::Result<Self> {
        let local = if board.ip().is_loopback() { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED };
        let socket = UdpSocket::bind((local, 0))?;
        socket.connect(board)?;
        Ok(Self { socket, next_id: 0, time_out: deadline / TRIES, down: None })
    }

    pub fn is_up(&self) -> bool {
        self.down.is_none()
    }

    /// Sends each payload, and returns the replies. Once a datagram has gone unanswered at every try, the way is
    /// down, and all that have no reply by then get `None`.
    pub fn exchange(&mut self, payloads: &[Vec<u8>]) -> Vec<Option<Vec<u8>>> {
        let mut replies = vec![None; payloads.len()];
        let (mut unsent, mut flights) = (0..payloads.len(), VecDeque::<Flight>::new());
        loop {
            for index in unsent.by_ref().take(WINDOW - flights.len()) {
                let id = self.new_id();
                flights.push_back(self.launch(index, id, 0, payloads));
            }
            let Some(oldest) = flights.front() else { return replies };
            // A reply that is waiting is taken even if it is overdue: it may be we who were held up.
            let wait = oldest.due.saturating_duration_since(Instant::now());
            let reply = self.receive(wait);
            let flight = |(id, _): &(u16, _)| flights.iter().position(|flight| flight.id == *id);
            if let Some(answered) = reply.as_ref().and_then(flight).and_then(|place| flights.remove(place)) {
                replies[answered.index] = reply.map(|(_, verdicts)| verdicts);
            } else if let Some(Flight { index, id, tries, .. }) = flights.pop_front_if(|_| wait.is_zero()) {
                if tries == TRIES {
                    self.down = Some(Instant::now());
                    return replies;
                }
                flights.push_back(self.launch(index, id, tries, payloads));
            }
        }
    }

    /// While the way is down, probes it now and then without waiting. Returns whether it has just come back.
    pub fn probe(&mut self) -> bool {
        let Some(due) = self.down else { return false };
        let last_id = self.next_id.wrapping_sub(1);
        let mut waiting = std::iter::from_fn(|| self.receive(Duration::ZERO)).take(TRIES as usize * WINDOW);
        if waiting.any(|(id, _)| id == last_id) {
            self.down = None;
        } else if Instant::now() >= due {
            // The board counts this request, which has no PDU, as malformed.
            let id = self.new_id();
            self.send(id, &[0; MIN_REQUEST_BYTES]);
            self.down = Some(Instant::now() + TRIES * self.time_out);
        }
        self.is_up()
    }

    fn new_id(&mut self) -> u16 {
        self.next_id = self.next_id.wrapping_add(1);
        self.next_id.wrapping_sub(1)
    }

    fn launch(&self, index: usize, id: u16, tries: u32, payloads: &[Vec<u8>]) -> Flight {
        self.send(id, &payloads[index]);
        Flight { index, id, tries: tries + 1, due: Instant::now() + self.time_out }
    }

    /// A datagram that cannot be sent is as good as lost.
    fn send(&self, id: u16, payload: &[u8]) {
        let _ = self.socket.send(&[&id.to_le_bytes(), payload].concat());
    }

    fn receive(&self, wait: Duration) -> Option<(u16, Vec<u8>)> {
        let mut buffer = [0; MAX_DATAGRAM_BYTES];
        self.socket.set_nonblocking(wait.is_zero()).ok()?;
        self.socket.set_read_timeout(Some(wait).filter(|wait| !wait.is_zero())).ok()?;
        let length = self.socket.recv(&mut buffer).ok()?;
        let (id, verdicts) = buffer[..length].split_first_chunk::<ID_BYTES>()?;
        Some((u16::from_le_bytes(*id), verdicts.to_vec()))
    }
}
