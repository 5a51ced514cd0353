//! How loading, memory and changes grow with the network. Linux only. See docs/performance.md.

mod national;

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use national::{Fleets, National};
use tetrascreen::driver::Compiler;
use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{Routeing, UFacility};
use tetrascreen::pdu::ss::boc::{Define, Definition, Restrictions, Subscribers};
use tetrascreen::store::{self, Author};
use tetrascreen::swmi::Change;
use tetrascreen::{Request, Screener, SiteId, Ssi, Tsi, network_file};

const HOME: &str = "[network]\nmcc = 901\nmnc = 9999\n";

fn main() {
    if let [_, command, db, subscribers] = &Vec::from_iter(env::args())[..]
        && command == "open"
    {
        return open(db.as_ref(), subscribers.parse().unwrap());
    }
    for sites in [1, 5000] {
        println!("a stored DEFINE for 200,000 radios at {sites} sites: {:.1?}", define(sites));
    }
    println!("\nentries  strings    import  file kB  database kB");
    for (entries, strings) in [(100_000, 1), (100_000, 1000), (200_000, 1000)] {
        shared_list(entries, strings);
    }

    println!(
        "\nsubscribers  fleets      import  file MB  database MB  start-up  bytes each  compile  change  stored change"
    );
    let named = |subscribers| National { named: true, ..National::of(subscribers) };
    let harder = [Fleets::Roaming, Fleets::Scattered].map(|fleets| National { fleets, ..named(2_000_000) });
    for national in [12_000, 125_000, 500_000, 2_000_000].map(named).into_iter().chain(harder) {
        let folder = tempfile::tempdir().unwrap();
        let (file, db) = (national.file(), folder.path().join("network.db"));
        let import = import(&db, &file);
        // A process of its own has none of the import's freed memory to reuse.
        let subscribers = national.subscribers.to_string();
        let child = Command::new(env::current_exe().unwrap()).arg("open").arg(&db).arg(&subscribers).output();
        let rest = String::from_utf8(child.unwrap().stdout).unwrap();
        let (fleets, sizes) =
            (format!("{:?}", national.fleets), [file.len() as u64, size(&db)].map(|bytes| bytes / 1_000_000));
        print!("{subscribers:>11}  {fleets:9} {import:>8.2?} {:>8} {:>12} {rest}", sizes[0], sizes[1]);
    }
}

/// A DEFINE over the air for 200,000 radios of one profile, from the request to its acknowledgement.
fn define(sites: u32) -> Duration {
    const RADIOS: u32 = 200_000;
    let entry = |n| format!("[[subscribers]]\nssi = {}\nname = \"R{n}\"\nsite = {}\n", 1000 + n, n % sites);
    let file = format!("{HOME}[[subscribers]]\nssi = 1\nmay_define = ['1000-999999']\n")
        + &(0..RADIOS).map(entry).collect::<String>();
    let folder = tempfile::tempdir().unwrap();
    let db = folder.path().join("network.db");
    import(&db, &file);
    let mut screener = Screener::open(&db).unwrap();
    let tsi = |ssi| Tsi { mni: screener.network().settings().home, ssi: Ssi::from_low_bits(ssi) };
    let subscribers = Subscribers::Range(tsi(1000), tsi(999 + RADIOS));
    let requests = (1..=101).map(|number: u32| {
        let strings = vec![number.to_string().parse().unwrap()];
        let definition = Definition::Replacement(Restrictions { strings, ..Restrictions::default() });
        let define =
            Define { subscribers: subscribers.clone(), definition, deliver: false, acknowledge: false };
        UFacility::new(Routeing::SameSwmi, vec![define.emit().unwrap()]).emit().unwrap()
    });
    let time = median(requests, |pdu| {
        drop(screener.screen(&Request::new(Ssi::from_low_bits(1), pdu.as_bits()).authenticated(true)));
    });
    assert_eq!(store::verify(&db).unwrap().revision, 102);
    time
}

/// Entries that share one list, and of which no two can be joined.
fn shared_list(entries: u32, strings: u32) {
    let list: Vec<_> = (0..strings).map(|number| format!("0{number:05}")).collect();
    let entry = |n| format!("[[subscribers]]\nssi = {}\nbarring = \"all\"\n", 2 * n);
    let file = format!("{HOME}[barring.all]\nexternal.bar = {list:?}\n")
        + &(0..entries).map(entry).collect::<String>();
    let folder = tempfile::tempdir().unwrap();
    let db = folder.path().join("network.db");
    let time = import(&db, &file);
    println!("{entries:>7} {strings:>8} {time:>9.2?} {:>8} {:>12}", file.len() / 1000, size(&db) / 1000);
}

fn import(db: &Path, file: &str) -> Duration {
    let import = || {
        store::import(db, &network_file::read_named(file.as_bytes(), "generated").unwrap(), &Author::Swmi)
            .unwrap()
    };
    timed(import).1
}

fn size(db: &Path) -> u64 {
    fs::metadata(db).unwrap().len()
}

fn open(db: &Path, subscribers: u32) {
    let (mut screener, start_up) = timed(|| Screener::open(db).unwrap());
    let bytes_each = resident_bytes() / u64::from(subscribers);
    let (mut compiler, compile) = timed(|| Compiler::new(screener.network()));

    let everyone = screener.network().placements().filter(|it| it.site.is_some());
    let movers =
        Vec::from_iter(everyone.map(|it| it.identities.first()).step_by(subscribers as usize / 1000));
    let changes = (movers.iter().zip(0..))
        .map(|(&ssi, site)| Change::Registration { identities: ssi.into(), site: SiteId::new(site) });
    let mut network = screener.network().clone();
    let change = median(changes.clone(), |change| {
        network.apply(&change);
        compiler.update(&network, &[change]);
    });
    let stored = median(changes, |change| drop(screener.apply(&[change], &Author::Swmi).unwrap()));
    println!("{start_up:>9.2?} {bytes_each:>11} {compile:>8.1?} {change:>7.1?} {stored:>14.1?}");
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

fn median<T>(items: impl Iterator<Item = T>, mut work: impl FnMut(T)) -> Duration {
    let mut times = Vec::from_iter(items.map(|item| timed(|| work(item)).1));
    times.sort();
    times[times.len() / 2]
}

/// Of the whole process.
fn resident_bytes() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with("VmRSS:")).unwrap();
    1024 * line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()
}
