//! The driver, with a device that says whatever the input tells it to.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crc::{CRC_32_ISO_HDLC, Crc};
use tetrascreen::calls_file::Call;
use tetrascreen::driver::{Device, Link, self_test};
use tetrascreen::swmi::{Change, ControlPlane, screen};
use tetrascreen::{Decider, Network, SiteId, Ssi};
use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, Command, CommandHeader, Identity, PROTOCOL_VERSION, ReplyHeader};
use tetrascreen_layout::screening::{Outcome, RequestHeader, Verdict, request_bytes};

use super::samples;
use super::tape::Tape;

static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
static NETWORK: LazyLock<Network> =
    LazyLock::new(|| samples::network("examples/network.toml").network().clone());
static CALLS: LazyLock<Vec<Call>> = LazyLock::new(|| samples::calls("examples/calls.jsonl"));

const TIME_OUT: Duration = Duration::from_millis(150);
const MAX_STEPS: usize = 12;
/// A driver that asks for this many more replies than the input has bytes is going round in circles.
const SPARE_WAITS: usize = 100_000;

/// Every call into the driver must return, and each request must get a verdict that the control plane can take.
pub fn run(input: &[u8]) {
    let mut tape = Tape(input);
    let steps = tape.bytes();
    let liar = Liar { tape, waits_left: input.len() + SPARE_WAITS, ..Liar::default() };
    let Ok(mut device) = Device::open(liar) else { return };
    let mut network = NETWORK.clone();
    for step in steps.iter().take(MAX_STEPS) {
        match step % 10 {
            0 => _ = device.load(&network),
            1 => screen_calls(&mut device, &network),
            2 => {
                let (ssi, site) = (Ssi::from_low_bits(2001), SiteId::new((step / 10).into()));
                let change = Change::Registration { identities: ssi.into(), site };
                network.apply(&change);
                device.update(&network, &change);
            }
            3 => {
                device.link_mut().now += TIME_OUT * u32::from(step / 10);
                device.maintain(&network);
            }
            4 => _ = device.counters(),
            5 => _ = device.fill(),
            6 => _ = device.verify(),
            7 => _ = device.frame_counters(),
            8 => _ = self_test::tables(&mut device),
            _ => _ = self_test::is_in_force(&mut device),
        }
    }
}

fn screen_calls(device: &mut Device<Liar<'_>>, network: &Network) {
    let requests = Vec::from_iter(CALLS.iter().map(Call::request));
    let results = device.screen(network, &requests);
    assert_eq!(results.len(), requests.len());
    for (request, result) in requests.iter().zip(results) {
        if result.decided_by == Decider::Host {
            assert_eq!(result.verdict, screen(network, request));
        } else {
            let mut control = ControlPlane::new();
            control.handle_request(Instant::now(), network, request, &result.verdict);
            while control.poll_event(network).is_some() {}
        }
    }
}

/// A device that starts from a likely reply to each frame, since no fuzzer would find the CRCs by itself.
#[derive(Default)]
struct Liar<'a> {
    tape: Tape<'a>,
    now: Duration,
    generation: u16,
    arrived: VecDeque<u8>,
    waits_left: usize,
}

impl Liar<'_> {
    fn likely_reply(&mut self, frame: &[u8]) -> Vec<u8> {
        let CommandHeader { command, sequence, generation } =
            CommandHeader::from_bytes(frame).expect("the driver sends whole frames");
        let mut payload = &frame[CommandHeader::BYTES..frame.len() - size_of::<u32>()];
        let command = Command::ALL[usize::from(command)];
        if matches!(command, Command::Restart | Command::Update) {
            self.generation = generation.wrapping_add(1);
        }
        let generation = self.generation;
        let mut reply = Vec::from(ReplyHeader { sequence, generation, ..ReplyHeader::default() }.to_bytes());
        match command {
            Command::Identify => {
                let identity = Identity { protocol: PROTOCOL_VERSION, window: 4000, ..Identity::default() };
                reply.extend(identity.to_bytes());
            }
            Command::Screen => {
                while let Some(RequestHeader { tag, pdu_bits, .. }) = RequestHeader::from_bytes(payload) {
                    payload = &payload[request_bytes(pdu_bits.into())..];
                    let verdict = Verdict { tag, generation, outcome: Outcome::Allow, ..Verdict::default() };
                    reply.extend(verdict.to_bytes());
                }
            }
            Command::Read => {
                for access in payload.chunks(Access::BYTES).filter_map(Access::from_bytes) {
                    reply.extend(vec![0; usize::from(access.word_bytes) * usize::from(access.count)]);
                }
            }
            Command::Restart | Command::Update | Command::Checksum | Command::Renew => {}
        }
        reply
    }
}

impl Link for Liar<'_> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes == [0] {
            return Ok(());
        }
        let frame = cobs::decode_vec(&bytes[..bytes.len() - 1]).expect("the driver sends a frame at a time");
        let mut reply = self.likely_reply(&frame);
        let mut copies = 1;
        match self.tape.byte() % 16 {
            1 => copies = 0,
            2 => copies = 2,
            3 => return Err(io::ErrorKind::BrokenPipe.into()),
            4 => self.arrived.extend(self.tape.bytes()),
            5 => reply.truncate(self.tape.byte().into()),
            6 => reply.extend(self.tape.bytes()),
            7 | 8 => {
                let changed = reply.iter_mut().skip(self.tape.byte().into());
                changed.zip(self.tape.bytes()).for_each(|(byte, change)| *byte ^= change);
            }
            9 => self.now += TIME_OUT,
            _ => {}
        }
        reply.extend(CRC.checksum(&reply).to_le_bytes());
        self.arrived.extend([cobs::encode_vec(&reply), vec![0]].concat().repeat(copies));
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.receive_within(buffer, TIME_OUT)
    }

    fn receive_within(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
        self.waits_left = self.waits_left.checked_sub(1).expect("the driver comes to an end");
        if self.arrived.is_empty() {
            self.now += wait;
        }
        self.arrived.read(buffer)
    }

    fn time_out(&self) -> Duration {
        TIME_OUT
    }

    fn elapsed(&self) -> Duration {
        self.now
    }
}

/// Loading, then each step, then screening, with a device that tells no lies.
pub(super) fn seeds() -> Vec<Vec<u8>> {
    (0..10).map(|step| [&[3, 0, 50 + step, 1][..], &[0; 60]].concat()).collect()
}
