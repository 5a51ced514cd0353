//! How long a call waits in `tetrascreen serve`, alone and beside each kind of other work. See docs/performance.md.
//!
//! An argument picks one part: `loads`, `log`, or `idle`, which has no decision log and so suits the first release too.

mod national;
mod served;

use std::net::TcpStream;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use national::National;
use serde_json::{Value, json};
use served::{Client, Served, program};
use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{Routeing, UFacility};
use tetrascreen::pdu::ss::boc::{Define, Definition, Restrictions, Service, Subscribers};
use tetrascreen::{Mni, Ssi, Tsi};

const SUBSCRIBERS: u32 = 1_000_000;
/// Each load runs for this long.
const PERIOD: Duration = Duration::from_secs(5);
/// The pause between two calls.
const PAUSE: Duration = Duration::from_millis(1);
const EVERYONE: &str = "1000000-4999999";

/// The national network's subscribers, in some order.
fn subscriber(number: u32) -> u32 {
    let number = number.wrapping_mul(2_654_435_761) % SUBSCRIBERS;
    1_000_001 + number / 500 * 2000 + number % 500
}

fn main() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let folder = folder.path();
    let definer = format!("[[subscribers]]\nssi = 9\nmay_define = [\"{EVERYONE}\"]\n");
    fs::write(folder.join("network.toml"), National::of(SUBSCRIBERS).file() + &definer).unwrap();
    assert!(program(folder, "import --db network.db network.toml").output().unwrap().status.success());

    let part = env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let is_wanted = |name| part.as_deref().is_none_or(|part| part == name);
    println!("beside                    median us   99% us  x idle  worst ms  its rate, /s");
    if is_wanted("idle") {
        measure(&settled(folder, ""), "nothing, and no log", None, 0, |_, _| 0);
    }
    if is_wanted("loads") {
        let server = settled(folder, "--decisions decisions.db");
        under_loads(&server, Some(measure(&server, "nothing", None, 0, |_, _| 0)));
        behind_idle_connections(&server);
    }
    if is_wanted("log") {
        drop(Served::start(folder, "--db network.db --decisions decisions.db"));
        [100_000, 10_000_000].into_iter().for_each(|rows| search_log(folder, rows));
    }
}

/// A service that has had time for its check of the network, which would otherwise count as idle.
fn settled(folder: &Path, options: &str) -> Served {
    let server = Served::start(folder, &format!("--db network.db {options}"));
    thread::sleep(Duration::from_secs(2));
    server
}

fn under_loads(server: &Served, idle: Option<Duration>) {
    measure(server, "16 x registrations", idle, 16, |client, turn| {
        let request = format!("PUT /v1/registrations/{}", subscriber(turn));
        client.send(&request, &format!(r#"{{"site": {}}}"#, turn % 5000));
        1
    });

    let radios =
        |group| (0..700).map(move |it| json!({ "ssi": 6_000_000 + it, "closed_user_group": group + it }));
    let bodies = [0, 1].map(|group| json!({ "subscribers": radios(group).collect::<Vec<_>>() }).to_string());
    measure(server, "PUTs of 700 radios", idle, 1, |client, turn| {
        client.send("PUT /v1/identities/6000000-6000699", &bodies[turn as usize % 2]);
        1
    });
    measure(server, "history, 1,000 a page", idle, 1, |client, _| {
        client.send("GET /v1/history?limit=1000", "").matches(r#""id":"#).count().div_ceil(1000)
    });
    measure(server, "log searches, 1,000", idle, 1, |client, _| {
        client.send("GET /v1/decisions?verdict=allow&limit=1000", "").matches(r#""id":"#).count() / 1000
    });

    let defines = [Service::Data, Service::ConnectionlessPacketData].map(range_define);
    measure(server, "DEFINEs for everyone", idle, 1, |client, turn| {
        client.send("POST /v1/screen", &defines[turn as usize % 2]);
        1
    });

    let mut client = server.connect();
    client.send("PATCH /v1/settings", r#"{"network": {"deliveries_per_second": 5000}}"#);
    client.send(&format!("PATCH /v1/identities/{EVERYONE}"), r#"{"deliveries": [{"of": "barring"}]}"#);
    let cursor = std::sync::Mutex::new(String::new());
    measure(server, "a million deliveries", idle, 1, |client, _| {
        let mut after = cursor.lock().unwrap();
        let page = client.send(&format!("GET /v1/events?limit=1000&wait=1{after}"), "");
        let page: Value = serde_json::from_str(&page).unwrap();
        *after = format!("&after={}", page["cursor"].as_str().unwrap());
        page["events"].as_array().unwrap().len()
    });
    client.send(&format!("PATCH /v1/identities/{EVERYONE}"), r#"{"deliveries": null}"#);
}

/// A U-FACILITY that replaces the barring of every subscriber.
fn range_define(service: Service) -> String {
    let tsi = |ssi| Tsi { mni: Mni::new(901, 9999).unwrap(), ssi: Ssi::from_low_bits(ssi) };
    let define = Define {
        subscribers: Subscribers::Range(tsi(1_000_000), tsi(4_999_999)),
        definition: Definition::Replacement(Restrictions { services: vec![service], ..Default::default() }),
        deliver: false,
        acknowledge: false,
    };
    let bits = UFacility::carrying(Routeing::SameSwmi, &define).unwrap().emit().unwrap();
    json!({ "from": 9, "bits": bits.to_string() }).to_string()
}

fn call(client: &mut Client, turn: u32) -> Duration {
    let body = format!(r#"{{"from": {}, "to": {}}}"#, subscriber(turn), subscriber(turn + 1));
    let start = Instant::now();
    assert!(client.send("POST /v1/screen", &body).contains("verdict"));
    start.elapsed()
}

/// Times calls while `streams` connections each repeat `work`, which says how much it did. Returns the 99th percentile.
fn measure(
    server: &Served,
    name: &str,
    idle: Option<Duration>,
    streams: u32,
    work: impl Fn(&mut Client, u32) -> usize + Sync,
) -> Duration {
    let (is_over, start, mut waits) = (AtomicBool::new(false), Instant::now(), Vec::new());
    let done: usize = thread::scope(|scope| {
        let (is_over, work) = (&is_over, &work);
        let stream = |first: u32| {
            scope.spawn(move || {
                // These clients stand for other machines, whose work would not hold up the one that calls.
                tetrascreen_service::priority::lower();
                let mut client = server.connect();
                let turns = (first..).step_by(streams as usize).take_while(|_| !is_over.load(Relaxed));
                turns.map(|turn| work(&mut client, turn)).sum::<usize>()
            })
        };
        let streams: Vec<_> = (0..streams).map(stream).collect();
        let mut client = server.connect();
        while start.elapsed() < PERIOD {
            waits.push(call(&mut client, waits.len() as u32));
            thread::sleep(PAUSE);
        }
        is_over.store(true, Relaxed);
        streams.into_iter().map(|stream| stream.join().unwrap()).sum()
    });
    let rate = done as f64 / start.elapsed().as_secs_f64();
    waits.sort();
    let [median, tail, worst] = [50, 99, 100].map(|percent| waits[(waits.len() - 1) * percent / 100]);
    let (ratio, worst) = (tail.div_duration_f64(idle.unwrap_or(tail)), worst.as_secs_f64() * 1e3);
    println!("{name:25} {:9} {:8} {ratio:7.1} {worst:9.1} {rate:13.1}", median.as_micros(), tail.as_micros());
    tail
}

fn behind_idle_connections(server: &Served) {
    // Nearly the listener's whole backlog, or as many as this process may open.
    let mut strangers: Vec<_> = (0..4001).map_while(|_| TcpStream::connect(server.http).ok()).collect();
    strangers.pop();
    let start = Instant::now();
    call(&mut server.connect(), 0);
    println!("a call behind {} idle connections: {:.0?}", strangers.len(), start.elapsed());
}

/// Makes the log hold `rows` decisions, 200 of each caller, and times searches for one caller's latest 100.
fn search_log(folder: &Path, rows: u32) {
    let db = rusqlite::Connection::open(folder.join("decisions.db")).unwrap();
    db.execute_batch(&format!(
        "PRAGMA journal_mode = OFF; PRAGMA cache_size = -500000; DELETE FROM decisions;
         WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {rows})
         INSERT INTO decisions (id, caller, site, to_ssi, service, is_group, priority, mcc, mnc, called, verdict,
                                is_emergency, revision, decided_by)
         SELECT (unixepoch() - 86400) * 1000000 + n * 1000, n * 7919 % ({rows} / 200), n % 5000, n % 9973, 'speech', 0,
                0, 901, 9999, n % 9973, 'allow', 0, 1, 'host' FROM numbers"
    ))
    .unwrap();
    drop(db);

    let server = Served::start(folder, "--db network.db --decisions decisions.db --decisions-mib 4096");
    let mut client = server.connect();
    let mut search = |caller| {
        call(&mut client, caller);
        let start = Instant::now();
        let reply = client.send(&format!("GET /v1/decisions?from={caller}"), "");
        assert_eq!(reply.matches(r#""id":"#).count(), 100);
        start.elapsed()
    };
    let mut times: Vec<_> = (0..500).map(&mut search).collect();
    times.sort();
    let mib = server.resident_kib() as f64 / 1024.0;
    let file = fs::metadata(folder.join("decisions.db")).unwrap().len() >> 20;
    println!(
        "{rows} decisions, {file} MiB: a caller's latest 100 in {:.1?}, at worst {:.1?}; {mib:.1} MiB resident",
        times[250], times[499]
    );
}
