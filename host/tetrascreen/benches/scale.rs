//! How loading, memory and changes grow with the network. Linux only. See docs/performance.md.

mod national;

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use national::{Fleets, National};
use tetrascreen::driver::Compiler;
use tetrascreen::store::{self, Author};
use tetrascreen::swmi::Change;
use tetrascreen::{Screener, SiteId, network_file};

fn main() {
    if let [_, command, db, subscribers] = &Vec::from_iter(env::args())[..]
        && command == "open"
    {
        return open(db.as_ref(), subscribers.parse().unwrap());
    }
    println!("subscribers  fleets      import  start-up  bytes each  compile  change  stored change");
    let named = |subscribers| National { named: true, ..National::of(subscribers) };
    let harder = [Fleets::Roaming, Fleets::Scattered].map(|fleets| National { fleets, ..named(2_000_000) });
    for national in [12_000, 125_000, 500_000, 2_000_000].map(named).into_iter().chain(harder) {
        let folder = tempfile::tempdir().unwrap();
        let (file, db) = (national.file(), folder.path().join("network.db"));
        let (_, import) = timed(|| {
            let network = network_file::read_named(file.as_bytes(), "national").unwrap();
            store::import(&db, &network, &Author::Swmi).unwrap()
        });
        // A process of its own has none of the import's freed memory to reuse.
        let subscribers = national.subscribers.to_string();
        let child = Command::new(env::current_exe().unwrap()).arg("open").arg(&db).arg(&subscribers).output();
        let rest = String::from_utf8(child.unwrap().stdout).unwrap();
        print!("{subscribers:>11}  {:9} {import:>8.2?} {rest}", format!("{:?}", national.fleets));
    }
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
