//! `undo`.

use std::env;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen::SiteId;
use tetrascreen::network_file::Part;
use tetrascreen::store::{self, Action, Filter};
use tetrascreen::swmi::{Change, Mobility};

use crate::fixtures::{NETWORK, by, parse, range, set, text_of};
use crate::support::Database;

/// Few values, so that definitions often equal each other and neighbours often match.
struct Generator(ChaCha8Rng);

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.0).unwrap()
    }

    fn definitions(&mut self, barring: &[&str], areas: &[&str]) -> String {
        let lists = [
            "",
            "services = ['speech']",
            "external.bar = ['09']",
            "services = ['data']\nexternal.bar = ['09']",
        ];
        // None has an `assignment`: no undo takes back what a radio was sent, so its deliveries would differ.
        let shapes = ["all = true", "sites = [1, 2]", "follow = 'cell'"];
        let barring: String =
            barring.iter().map(|name| format!("[barring.{name}]\n{}\n", self.pick(&lists))).collect();
        areas.iter().fold(barring, |text, name| text + &format!("[areas.{name}]\n{}\n", self.pick(&shapes)))
    }

    fn entries(&mut self, mut first: u32, last: u32) -> String {
        let mut text = String::new();
        while first <= last {
            let end = (first + self.0.random_range(0..4)).min(last);
            let listing = self.pick(&["subscribers", "subscribers", "subscribers", "groups"]);
            let mut keys = vec![
                self.pick(&["", "name = 'A'", "name = 'B = \"b\"'"]),
                self.pick(&["", "", "closed_user_group = 1"]),
                self.pick(&["", "areas = {}", "areas.1 = 'x'", "areas = { 1 = 'y', 2 = 'x' }"]),
            ];
            if listing == "subscribers" {
                keys.push(self.pick(&["", "site = 1", "site = 2"]));
                keys.push(self.pick(&["", "barring = 'a'", "barring = 'b'"]));
            }
            text += &format!("[[{listing}]]\nssi = '{first}-{end}'\n{}\n", keys.join("\n"));
            first = end + self.0.random_range(1..3);
        }
        text
    }

    fn site(&mut self, id: u16) -> String {
        format!(
            "[[sites]]\nid = {id}\nlon = 8\n{}\n{}\n",
            self.pick(&["lat = 1", "lat = 2.5"]),
            self.pick(&["", "name = 'S'"])
        )
    }

    /// The tables and the entries of a network file.
    fn network(&mut self) -> [String; 2] {
        let settings = self.pick(&["", "nearby_km = 3", "emergency = [{ ssi = 112 }]"]);
        let (id, unused) = (self.0.random_range(1..3), self.pick(&["A", "c", "'d e'"]));
        let tables = self.site(id) + &self.definitions(&["a", "b", unused], &["x", "y"]);
        [format!("[network]\nmcc = 901\nmnc = 9999\n{settings}\n{tables}"), self.entries(0, 15)]
    }

    fn change(&mut self, database: &Database, file: &mut [String; 2]) {
        let (first, id) = (self.0.random_range(0..16), self.0.random_range(1..3));
        let (last, site, ops) =
            (first + self.0.random_range(0..5), Part::Site(SiteId::new(id).unwrap()), by("ops"));
        let identities = range(first, last);
        match self.0.random_range(0..10) {
            part @ (0 | 1) => {
                file[part] = self.network()[part].clone();
                database.put(&file.concat());
            }
            // An export names the nameless definitions.
            2 => database.put(&database.text()),
            3 => database.put(&database.text().replace("\"speech\"", "\"data\"")),
            4 => drop(database.open().remove(Part::Identities(identities), &ops).unwrap()),
            5 => drop(database.open().set(site, &self.site(id), &ops).unwrap()),
            6 => {
                let mut screener = database.open();
                let barring = screener.network().runs().find_map(|(_, profile)| profile.barring.clone());
                screener
                    .apply(
                        &[
                            Change::Barring { identities, barring },
                            Change::RemoveSite(SiteId::new(id).unwrap()),
                        ],
                        &ops,
                    )
                    .unwrap();
            }
            own => {
                let own = if own == 7 { self.definitions(&["a"], &["y"]) } else { String::new() };
                // Its group keeps this from being a registration alone, which is no change.
                let entry = format!(
                    "[[groups]]\nssi = {}\nclosed_user_group = {}\n",
                    last + 1,
                    self.0.random::<u16>()
                );
                let text = own + &self.entries(first, last) + &entry;
                database.open().set(Part::Identities(range(first, last + 1)), &text, &ops).unwrap();
            }
        }
    }
}

fn revision(database: &Database) -> u64 {
    store::revisions(database.path(), &Filter::default(), 1).unwrap()[0].number
}

#[test]
fn undoing_random_edits_and_imports_in_reverse_gives_each_earlier_export() {
    for seed in 0..env::var("TRIALS").map_or(12, |trials| trials.parse::<u64>().unwrap() / 20) {
        let mut generator = Generator(ChaCha8Rng::seed_from_u64(seed));
        let mut file = generator.network();
        let database = Database::holding(&file.concat());
        let mut exports = vec![database.text()];
        for _ in 0..12 {
            generator.change(&database, &mut file);
            // What changes nothing gets no number.
            if revision(&database) > exports.len() as u64 {
                exports.push(database.text());
            }
            assert_eq!(&database.text(), exports.last().unwrap(), "seed {seed}");
        }
        for (index, export) in exports.iter().enumerate().rev().skip(1) {
            store::undo(database.path(), None, &by("ops"))
                .unwrap_or_else(|error| panic!("seed {seed}: {error:?}"));
            assert_eq!(&database.text(), export, "seed {seed}, back to change {}", index + 1);
        }
        database.assert_sound();
    }
}

#[test]
fn an_undo_keeps_what_has_happened_since_to_other_keys_and_to_registrations() {
    let database = Database::holding(NETWORK);
    database.put(
        &NETWORK
            .replace("\"09\"", "\"00\"")
            .replace("closed_user_group = 1", "closed_user_group = 2")
            .replace("site = 1", "site = 2"),
    );
    let mut screener = database.open();
    set(&mut screener, 7001, "name = 'New'\nsite = 2\nclosed_user_group = 2\nbarring = 'staff'").unwrap();
    screener
        .handle_mobility(Mobility::Registered {
            ssi: range(7001, 7001).first(),
            site: SiteId::new(3).unwrap(),
        })
        .unwrap();
    assert!(database.run("undo 2").stderr.contains("in use by another writer"));
    drop(screener);

    let run = database.run("undo --author anna 2");
    assert!(
        run.stdout.contains("  operator anna  undo of 2: 0 added, 2 changed, 0 removed\n"),
        "{}",
        run.stderr
    );
    let expected = NETWORK
        .replace("7001, site = 1", "7001, name = 'New', site = 3")
        .replace("barring = \"closed\"", "barring = 'staff'");
    assert_eq!(database.text(), text_of(&parse(&expected)));
}

#[test]
fn an_undo_says_what_has_changed_since_and_changes_nothing() {
    let database = Database::holding(NETWORK);
    for group in [2, 3] {
        database.put(&NETWORK.replace("closed_user_group = 1", &format!("closed_user_group = {group}")));
    }
    let before = database.text();
    for (number, message) in [
        (
            2,
            "change 2 cannot be undone: some of what it did has changed since\n  \
             change subscribers 7001: { closed_user_group = 2 } -> { closed_user_group = 3 }\n",
        ),
        (1, "change 1 cannot be undone: it made the network\n"),
        (4, "the history has no change 4\n"),
    ] {
        let run = database.run(&format!("undo {number}"));
        assert!(run.status == 2 && run.stderr.starts_with(&format!("error: {message}")), "{}", run.stderr);
    }
    assert_eq!((database.text(), revision(&database)), (before.clone(), 3));

    // An undo can be undone, and the change is then next in line again.
    for arguments in ["undo", "undo 4"] {
        assert_eq!(database.run(arguments).status, 0);
    }
    assert_eq!(database.text(), before);
    assert!(database.run("undo").stdout.contains("undo of 3"));
}

#[test]
fn a_screener_undoes_a_change_while_it_screens() {
    let database = Database::holding(NETWORK);
    let (mut screener, before) = (database.open(), database.text());
    set(&mut screener, 150, "").unwrap();
    screener.undo(None, &by("ops")).unwrap();
    assert_eq!([database.text(), text_of(screener.named_network())], [before.clone(), before]);
    assert_eq!(store::revisions(database.path(), &Filter::default(), 1).unwrap()[0].action, Action::Undo(2));
}

#[test]
fn an_undo_that_needs_a_list_which_is_gone_names_it() {
    let database = Database::holding(NETWORK);
    let reassigned = NETWORK.replace("barring = \"closed\"", "barring = 'staff'");
    database.put(&reassigned);
    database.put(&reassigned.replace("barring.closed", "#"));
    assert_eq!(
        database.run("undo 2").stderr,
        "error: change 2 cannot be undone: in subscribers 7001, barring.closed has been removed since\n"
    );
}
