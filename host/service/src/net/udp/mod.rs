//! Answers a board's datagrams in software. `docs/ethernet.md` describes them.

mod batch;

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use ipnet::IpNet;
use tetrascreen_layout::Record;
use tetrascreen_layout::ethernet::{ID_BYTES, MAX_DATAGRAM_BYTES};
use tetrascreen_layout::screening::{RequestHeader, request_bytes};
use tetrascreen_screener::driver::translate;
use tetrascreen_screener::realtime::Snapshot;
use tetrascreen_screener::{Bits, Decider, Outcome, Request, SiteId, Ssi};

use self::batch::Batch;
use crate::access::is_loopback;
use crate::service::Service;

pub struct Udp {
    pub address: SocketAddr,
    socket: UdpSocket,
    /// With none, loopback.
    allowed: Vec<IpNet>,
}

impl Udp {
    pub fn bind(address: SocketAddr, allowed: &[(Ipv4Addr, u8)]) -> Result<Self> {
        ensure!(
            is_loopback(address.ip()) || !allowed.is_empty(),
            "other machines can reach {address}, and a datagram has no token: name the clients with --allow"
        );
        let allowed = allowed.iter().map(|&(subnet, bits)| IpNet::new(subnet.into(), bits));
        let allowed = allowed.collect::<Result<_, _>>().context("--allow takes a prefix of up to 32 bits")?;
        let socket = UdpSocket::bind(address).with_context(|| format!("cannot listen on UDP {address}"))?;
        Ok(Self { address: socket.local_addr()?, socket, allowed })
    }

    /// The thread ends with the process.
    pub fn spawn(self, service: Arc<Service>) -> io::Result<()> {
        thread::Builder::new().name("udp".into()).spawn(move || self.serve(&service)).map(drop)
    }

    fn serve(&self, service: &Service) {
        let (mut batch, mut tally) = (Batch::new(), Tally::default());
        let [answered, malformed, refused] = ["answered", "malformed", "not_allowed"]
            .map(|result| service.status.metrics.datagrams.get_or_create_owned(&[("result", result)]));
        loop {
            if let Err(error) = batch.receive(&self.socket) {
                if error.kind() != io::ErrorKind::Interrupted {
                    tracing::warn!("cannot receive a datagram: {error}");
                    thread::sleep(Duration::from_millis(10));
                }
                continue;
            }
            let snapshot = service.screener.snapshot();
            for (client, datagram, reply) in batch.exchanges() {
                if !self.allows(client.ip()) {
                    refused.inc();
                } else if is_whole(datagram) {
                    answer(service, &snapshot, datagram, reply, &mut tally);
                    answered.inc();
                } else {
                    malformed.inc();
                }
            }
            drop(snapshot);
            for (outcome, count) in tally.0.drain(..) {
                service.status.metrics.count_calls(outcome, Decider::Host, count);
            }
            batch.send(&self.socket);
        }
    }

    fn allows(&self, client: IpAddr) -> bool {
        match &self.allowed[..] {
            [] => is_loopback(client),
            allowed => allowed.iter().any(|network| network.contains(&client.to_canonical())),
        }
    }
}

/// The outcomes of one batch, so that the shared counters are looked up once for each.
#[derive(Default)]
struct Tally(Vec<(Outcome, u64)>);

impl Tally {
    fn add(&mut self, outcome: Outcome) {
        match self.0.iter_mut().find(|(known, _)| *known == outcome) {
            Some((_, count)) => *count += 1,
            None => self.0.push((outcome, 1)),
        }
    }
}

/// Takes one request, with its tag, off the front of `bytes`.
fn take_request<'a>(bytes: &mut &'a [u8]) -> Option<(Request<'a>, u16)> {
    let header = RequestHeader::from_bytes(bytes)?;
    let (request, rest) = bytes.split_at_checked(request_bytes(header.pdu_bits.into()))?;
    let pdu = Bits::new(&request[RequestHeader::BYTES..], header.pdu_bits.into())?;
    let site = SiteId::new(header.site).filter(|_| header.has_site);
    *bytes = rest;
    Some((Request::new(Ssi::from_low_bits(header.caller), pdu).at(site), header.tag))
}

/// Whether it is an identifier and then one or more whole requests.
fn is_whole(datagram: &[u8]) -> bool {
    let Some(mut requests @ [_, ..]) = datagram.get(ID_BYTES..) else { return false };
    while take_request(&mut requests).is_some() {}
    requests.is_empty() && datagram.len() <= MAX_DATAGRAM_BYTES
}

/// A datagram proves nothing of its sender, so it is decided without any effect: no SS PDU is acted on.
fn answer(
    service: &Service,
    snapshot: &Arc<Snapshot>,
    datagram: &[u8],
    reply: &mut Vec<u8>,
    tally: &mut Tally,
) {
    let (id, mut requests) = datagram.split_at(ID_BYTES);
    reply.extend(id);
    while let Some((request, tag)) = take_request(&mut requests) {
        let decision = snapshot.decide(&request);
        let mut verdict = decision.verdict;
        verdict.outcome = decision.outcome;
        let mut answer = translate::answer(verdict, tag);
        answer.generation = snapshot.revision() as _;
        reply.extend(answer.to_bytes());
        tally.add(decision.outcome);
        if let Some(log) = &service.decisions {
            log.record(snapshot.clone(), &request, &decision);
        }
    }
}
