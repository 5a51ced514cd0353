//! The real-time path's latency on a slow disk, while registrations and definitions stream in. See
//! docs/performance.md.

mod national;

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use national::National;
use tetrascreen::network_file::{self, Part};
use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{Routeing, UFacility};
use tetrascreen::pdu::ss::boc::{Define, Definition, Restrictions};
use tetrascreen::realtime::{Handle, Output};
use tetrascreen::store::{self, Author};
use tetrascreen::swmi::Mobility;
use tetrascreen::{BitBuf, Event, Request, Screener, SiteId, Ssi, Tsi};

const SYNC: Duration = Duration::from_millis(50);
const SUBSCRIBERS: u32 = 125_000;
const DISPATCHER: Ssi = Ssi::new(100).unwrap();

/// Each slot follows a sleep, so it starts with cold caches. It has one registration, and every tenth a DEFINE.
const SLOTS: usize = 10_000;
const SLEEP: Duration = Duration::from_millis(1);
const CALLS_A_SLOT: usize = 20;

#[derive(Default)]
struct Counts {
    syncs: AtomicU32,
    acks: AtomicU32,
    edits: AtomicU32,
    is_over: AtomicBool,
}

fn main() {
    let (national, folder) = (National::of(SUBSCRIBERS), tempfile::tempdir().unwrap());
    let file = national.file() + "[[subscribers]]\nssi = 100\nmay_define = [\"0-16777215\"]";
    let database = folder.path().join("network.db");
    store::import(&database, &network_file::read_named(file.as_bytes(), "national").unwrap(), &operator())
        .unwrap();

    let counts = Arc::new(Counts::default());
    let (mut screener, disk, output) = (Screener::open(&database).unwrap(), counts.clone(), counts.clone());
    screener.before_sync(move || {
        disk.syncs.fetch_add(1, Ordering::Relaxed);
        thread::sleep(SYNC);
        Ok(())
    });
    let count_acks = move |next| match next {
        Output::Event(Event::Transmit { to: DISPATCHER, .. }) => {
            _ = output.acks.fetch_add(1, Ordering::Relaxed)
        }
        Output::StoreError(error) => panic!("{error}"),
        _ => {}
    };
    let (handle, writer) = screener.spawn(count_acks).unwrap();

    let [calls, registrations, defines] = thread::scope(|scope| {
        scope.spawn(|| edit_radios(&handle, &counts));
        let times = run_slots(&handle, national);
        counts.is_over.store(true, Ordering::Relaxed);
        times
    });
    writer.stop();

    println!("{:14} {:>7} {:>9} {:>9} {:>9} {:>9}", "", "count", "median", "99%", "99.9%", "worst");
    let all = [&calls[..], &registrations, &defines].concat();
    for (name, mut times) in
        [("calls", calls), ("registrations", registrations), ("DEFINEs", defines), ("all", all)]
    {
        times.sort();
        let [median, high, higher, worst] =
            [500, 990, 999, 1000].map(|rank| times[(times.len() - 1) * rank / 1000]);
        println!("{name:14} {:7} {median:9.1?} {high:9.1?} {higher:9.1?} {worst:9.1?}", times.len());
    }
    let Counts { syncs, acks, edits, .. } = &*counts;
    println!(
        "{syncs:?} syncs, {acks:?} DEFINEs acknowledged, {edits:?} operator's edits, {} refused",
        handle.refused()
    );
}

/// How long each call, registration and DEFINE held the real-time thread.
fn run_slots(handle: &Handle, national: National) -> [Vec<Duration>; 3] {
    let (traffic, home) =
        (national.mixed_calls(SLOTS * CALLS_A_SLOT), handle.snapshot().network().settings().home);
    let [mut calls, mut registrations, mut defines] = [0; 3].map(|_| Vec::with_capacity(traffic.len()));
    for (slot, uplink) in traffic.chunks(CALLS_A_SLOT).enumerate() {
        thread::sleep(SLEEP);
        calls.extend(uplink.iter().map(|call| timed(|| handle.screen(&call.request()))));
        let (ssi, site) = (uplink[0].request().sender, SiteId::new(slot as u16 % 5000).unwrap());
        registrations.push(timed(|| handle.handle_mobility(Mobility::Registered { ssi, site })));
        if slot % 10 == 0 {
            let pdu = define(Tsi { mni: home, ssi }, slot);
            defines
                .push(timed(|| handle.screen(&Request::new(DISPATCHER, pdu.as_bits()).authenticated(true))));
        }
    }
    [calls, registrations, defines]
}

fn define(radio: Tsi, prefix: usize) -> BitBuf {
    let strings = vec![format!("00{prefix}").parse().unwrap()];
    let definition = Definition::Replacement(Restrictions { strings, ..Restrictions::default() });
    let define = Define { subscribers: radio.into(), definition, deliver: true, acknowledge: false };
    UFacility::carrying(Routeing::SameSwmi, &define).unwrap().emit().unwrap()
}

/// An operator who lists one radio after another, as fast as each is acknowledged.
fn edit_radios(handle: &Handle, counts: &Counts) {
    while !counts.is_over.load(Ordering::Relaxed) {
        let ssi = Ssi::from_low_bits(1000 + counts.edits.fetch_add(1, Ordering::Relaxed));
        let text = format!("subscribers = [{{ ssi = {ssi}, barring = \"list1\" }}]");
        let edit =
            move |screener: &mut Screener| screener.set(Part::Identities(ssi.into()), &text, &operator());
        handle.submit(edit).unwrap().wait().unwrap().unwrap();
    }
}

fn operator() -> Author {
    Author::Operator("benchmark".into())
}

fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    black_box(work());
    start.elapsed()
}
