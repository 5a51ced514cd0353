//! Datagrams to a board and back, with a window and retries.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddrV4, UdpSocket};
use std::time::{Duration, Instant};

use tetrascreen_layout::Record;
use tetrascreen_layout::ethernet::{ID_BYTES, MAX_DATAGRAM_BYTES};
use tetrascreen_layout::screening::{MIN_REQUEST_BYTES, Verdict};

use super::EthernetFault;

/// The datagrams that may be unanswered. The board takes them at line rate, so the limit is that their replies
/// must fit the socket's buffer.
const WINDOW: usize = 32;
/// How often a datagram is sent.
const TRIES: u32 = 3;

/// What is known of the path to a board's UDP port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// It may lead to another board, or nowhere.
    Unproven,
    /// The board on the link has counted a datagram that went this way.
    Proven,
    /// Only probes are sent.
    Down { next_probe: Instant, fault: Option<EthernetFault> },
}

/// A socket that is connected to a board's UDP port.
#[derive(Debug)]
pub struct Udp {
    pub board: SocketAddrV4,
    pub path: Path,
    socket: UdpSocket,
    next_id: u16,
    /// How long to wait for a reply.
    time_out: Duration,
    /// An ICMP "port unreachable" has come during this exchange.
    refused: bool,
    /// The id of the latest probe, and the generation that its reply must name.
    probe: Option<(u16, u16)>,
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
        let time_out = deadline / TRIES;
        Ok(Self { board, path: Path::Unproven, socket, next_id: 0, time_out, refused: false, probe: None })
    }

    pub fn prove(&mut self) {
        if self.path == Path::Unproven {
            self.path = Path::Proven;
        }
    }

    /// The board on the link may be another one now.
    pub fn doubt(&mut self) {
        if self.path == Path::Proven {
            self.path = Path::Unproven;
        }
    }

    pub fn give_up(&mut self, fault: Option<EthernetFault>) {
        (self.path, self.probe) = (Path::Down { next_probe: Instant::now(), fault }, None);
    }

    /// Sends each payload, and returns the replies. Once a datagram has gone unanswered at every try, or a reply
    /// names another `generation`, the path is down, and all that have no reply by then get `None`.
    pub fn exchange(&mut self, payloads: &[Vec<u8>], generation: u16) -> Vec<Option<Vec<u8>>> {
        self.refused = false;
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
                let verdicts = reply.map(|(_, verdicts)| verdicts);
                if verdicts.as_deref().and_then(generation_of) != Some(generation) {
                    self.give_up(Some(EthernetFault::OtherBoard(self.board)));
                    return replies;
                }
                replies[answered.index] = verdicts;
            } else if let Some(Flight { index, id, tries, .. }) = flights.pop_front_if(|_| wait.is_zero()) {
                if tries == TRIES {
                    self.give_up(self.refused.then_some(EthernetFault::OtherHost(self.board)));
                    return replies;
                }
                flights.push_back(self.launch(index, id, tries, payloads));
            }
        }
    }

    /// While the path is down, probes it now and then without waiting. Returns whether it has just come back.
    pub fn probe(&mut self, generation: u16) -> bool {
        let Path::Down { next_probe, fault } = self.path else { return false };
        let probe = self.probe;
        let mut waiting = std::iter::from_fn(|| self.receive(Duration::ZERO)).take(TRIES as usize * WINDOW);
        if waiting.any(|(id, verdicts)| probe.is_some() && Some(id).zip(generation_of(&verdicts)) == probe) {
            self.path = Path::Unproven;
        } else if Instant::now() >= next_probe {
            // The board counts this request, which has no PDU, as malformed.
            let id = self.new_id();
            self.send(id, &[0; MIN_REQUEST_BYTES]);
            self.probe = Some((id, generation));
            self.path = Path::Down { next_probe: Instant::now() + TRIES * self.time_out, fault };
        }
        self.path == Path::Unproven
    }

    fn new_id(&mut self) -> u16 {
        self.next_id = self.next_id.wrapping_add(1);
        self.next_id.wrapping_sub(1)
    }

    fn launch(&mut self, index: usize, id: u16, tries: u32, payloads: &[Vec<u8>]) -> Flight {
        self.send(id, &payloads[index]);
        Flight { index, id, tries: tries + 1, due: Instant::now() + self.time_out }
    }

    /// A datagram that cannot be sent is as good as lost.
    fn send(&mut self, id: u16, payload: &[u8]) {
        let sent = self.socket.send(&[&id.to_le_bytes(), payload].concat());
        self.note_refusal(sent);
    }

    /// The refusal of one datagram is reported by whichever call on the socket comes next.
    fn note_refusal(&mut self, result: io::Result<usize>) -> Option<usize> {
        let kind = result.as_ref().err().map(io::Error::kind);
        self.refused |= matches!(kind, Some(ErrorKind::ConnectionRefused | ErrorKind::ConnectionReset));
        result.ok()
    }

    fn receive(&mut self, wait: Duration) -> Option<(u16, Vec<u8>)> {
        let mut buffer = [0; MAX_DATAGRAM_BYTES];
        self.socket.set_nonblocking(wait.is_zero()).ok()?;
        self.socket.set_read_timeout(Some(wait).filter(|wait| !wait.is_zero())).ok()?;
        let length = self.note_refusal(self.socket.recv(&mut buffer))?;
        let (id, verdicts) = buffer[..length].split_first_chunk::<ID_BYTES>()?;
        Some((u16::from_le_bytes(*id), verdicts.to_vec()))
    }
}

/// The generation that the first of `verdicts` names.
fn generation_of(verdicts: &[u8]) -> Option<u16> {
    Verdict::from_bytes(verdicts).map(|verdict| verdict.generation)
}
