//! `tetrascreen serve --udp` on loopback, with a load generator: what a CPU makes of the datagrams
//! that the board takes. See docs/performance.md.

mod national;
mod served;

use std::fs;
use std::net::{Ipv4Addr, UdpSocket};
use std::time::{Duration, Instant};

use national::{Call, National};
use served::Served;
use tetrascreen::Network;
use tetrascreen::driver::translate;
use tetrascreen::swmi::screen;
use tetrascreen_layout::Record;
use tetrascreen_layout::ethernet::{ID_BYTES, MAX_DATAGRAM_BYTES};
use tetrascreen_layout::screening::Verdict;

fn main() {
    let national = National::of(12_000);
    let (network, calls) = (national.network(), national.plain_calls(1 << 16));
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("network.toml"), national.file()).unwrap();
    let server = Served::start(folder.path(), "--network network.toml --udp 127.0.0.1:0");
    let client = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    client.connect(server.udp.unwrap()).unwrap();
    client.set_read_timeout(Some(Duration::from_secs(5))).unwrap();

    println!("load                 frames/s  verdicts/s  median us  99.9% us  worst us");
    // The windows are as deep as the socket's default buffer takes without loss.
    let loads =
        [("idle", 1, 1, 100_000), ("flooded", 1, 128, 1_000_000), ("flooded, full frames", 91, 32, 200_000)];
    for (name, requests, window, frames) in loads {
        let datagrams =
            Vec::from_iter(calls.chunks_exact(requests).map(|calls| Datagram::of(calls, &network)));
        let start = Instant::now();
        let mut latencies = load(&client, &datagrams, window, frames);
        let rate = frames as f64 / start.elapsed().as_secs_f64();
        latencies.sort();
        let [median, tail, worst] =
            [frames / 2, frames - frames / 1000, frames - 1].map(|at| latencies[at].as_secs_f64() * 1e6);
        println!("{name:20} {rate:8.0} {:11.0} {median:10.1} {tail:9.1} {worst:9.1}", rate * requests as f64);
    }
}

/// Requests, and the verdicts that they must get.
struct Datagram {
    requests: Vec<u8>,
    verdicts: Vec<u8>,
}

impl Datagram {
    fn of(calls: &[Call], network: &Network) -> Self {
        let mut datagram = Self { requests: vec![0; ID_BYTES], verdicts: vec![0; ID_BYTES] };
        for (request, tag) in calls.iter().map(Call::request).zip(0..) {
            datagram.requests.extend(translate::encode(&request, tag).unwrap());
            datagram
                .verdicts
                .extend::<[u8; Verdict::BYTES]>(translate::answer(screen(network, &request), tag).to_bytes());
        }
        datagram
    }
}

/// Keeps `window` datagrams in flight until `frames` are answered, and returns how long each took.
fn load(socket: &UdpSocket, datagrams: &[Datagram], window: usize, frames: usize) -> Vec<Duration> {
    let (mut sent_at, mut reply) = (Vec::with_capacity(frames), [0; MAX_DATAGRAM_BYTES]);
    let latencies = (0..frames).map(|frame| {
        for next in sent_at.len()..frames.min(frame + window) {
            sent_at.push(Instant::now());
            socket.send(&datagrams[next % datagrams.len()].requests).unwrap();
        }
        let length = socket.recv(&mut reply).expect("no datagram is lost");
        let latency = sent_at[frame].elapsed();
        assert_eq!(reply[..length], datagrams[frame % datagrams.len()].verdicts);
        latency
    });
    latencies.collect()
}
