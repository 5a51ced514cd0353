//! A process is killed while several threads' changes are synced in groups.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen::network_file::Part;
use tetrascreen::store::{self, Filter};
use tetrascreen::{Network, Screener};

use crate::fixtures::{by, range};
use crate::support::{Database, HOME};

const CLIENTS: u32 = 8;
const VICTIM: &str = "TETRASCREEN_TEST_DATABASE";

/// Each client counts in the closed user group of two subscribers of its own.
fn count(network: &Network, client: u32) -> u16 {
    let [one, other] = [4 * client, 4 * client + 2].map(|ssi| {
        network.profile(range(ssi, ssi).first()).map_or(0, |profile| profile.closed_user_group.unwrap().0)
    });
    assert_eq!(one, other, "half of a change is stored");
    one
}

/// Prints each change that is acknowledged, until it is killed or nobody reads.
fn change_for_ever(path: &str) {
    let (handle, _writer) = Screener::open(path).unwrap().spawn(drop).unwrap();
    thread::scope(|scope| {
        for client in 0..CLIENTS {
            let (handle, first) = (&handle, 4 * client);
            scope.spawn(move || {
                for next in count(handle.snapshot().network(), client) + 1.. {
                    let entry = |ssi| format!("[[subscribers]]\nssi = {ssi}\nclosed_user_group = {next}\n");
                    let (part, text) =
                        (Part::Identities(range(first, first + 2)), entry(first) + &entry(first + 2));
                    handle
                        .submit(move |screener| screener.set(part, &text, &by("ops")))
                        .unwrap()
                        .wait()
                        .unwrap()
                        .unwrap();
                    println!("acknowledged {client} {next} times");
                }
            });
        }
    });
}

#[test]
fn nothing_acknowledged_is_lost() {
    if let Ok(path) = env::var(VICTIM) {
        return change_for_ever(&path);
    }
    let (database, mut random) = (Database::holding(HOME), ChaCha8Rng::seed_from_u64(6));
    let mut stored = [0; CLIENTS as usize];
    for kill in 0..200 {
        let mut command = Command::new(env::current_exe().unwrap());
        command
            .args(["--exact", "kills::nothing_acknowledged_is_lost", "--nocapture"])
            .env(VICTIM, database.path());
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let mut acknowledgements = lines.filter_map(|line| {
            let (client, count) =
                line.split_once("acknowledged ")?.1.strip_suffix(" times")?.split_once(' ')?;
            Some((client.parse::<usize>().unwrap(), count.parse::<u16>().unwrap()))
        });
        let early: Vec<_> = acknowledgements.by_ref().take(random.random_range(0..20)).collect();
        thread::sleep(Duration::from_micros(random.random_range(0..5000)));
        child.kill().unwrap();
        child.wait().unwrap();
        early.into_iter().chain(acknowledgements).for_each(|(client, count)| stored[client] = count);

        // A copy, so that the next start makes the recovery.
        let copy = database.crashed();
        let network = store::load(copy.path()).unwrap();
        for (client, acknowledged) in (0..).zip(&mut stored) {
            let count = count(&network, client);
            assert!(
                [*acknowledged, *acknowledged + 1].contains(&count),
                "kill {kill}: {count} for {acknowledged}"
            );
            *acknowledged = count;
        }
        let changes = stored.iter().copied().map(u64::from).sum::<u64>();
        assert_eq!(store::revisions(copy.path(), &Filter::default(), 1).unwrap()[0].number, 1 + changes);
    }
    assert!(stored.iter().all(|&count| count > 50), "{stored:?}");
    database.assert_sound();
}
