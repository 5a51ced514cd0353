//! A small network, and ways to change and copy its database.

use std::fs;
use std::path::PathBuf;

use tetrascreen::network_file::{self, NamedNetwork, Part};
use tetrascreen::store::{self, Author};
use tetrascreen::{ChangeError, Screener, Ssi, SsiRange};

use crate::support::{Database, Run};

pub const NETWORK: &str = r#"
network = { mcc = 901, mnc = 9999, emergency = [{ ssi = 16777184, external = "112" }] }
sites = [{ id = 1, name = "Depot", lat = 46.5, lon = 8 }]
barring.staff = { external = { bar = ["09"] } }
barring.closed = { outside_closed_user_group = true }
subscribers = [
    { ssi = "100-199", name = "Drivers", barring = "staff", site = 1 },
    { ssi = 200, name = "Guard", barring = "staff" },
    { ssi = 7001, site = 1, closed_user_group = 1, barring = "closed" },
]
groups = [{ ssi = 50 }]
"#;

pub fn by(name: &str) -> Author {
    Author::Operator(name.into())
}

pub fn parse(text: &str) -> NamedNetwork {
    network_file::read_named(text.as_bytes(), "test").unwrap()
}

pub fn text_of(network: &NamedNetwork) -> String {
    let mut text = Vec::new();
    network_file::write(network, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub fn range(first: u32, last: u32) -> SsiRange {
    SsiRange::new(Ssi::from_low_bits(first), Ssi::from_low_bits(last)).unwrap()
}

/// Lists one subscriber, with `keys` after its `ssi`.
pub fn set(screener: &mut Screener, ssi: u32, keys: &str) -> Result<(), store::Error> {
    match screener.set(
        Part::Identities(range(ssi, ssi)),
        &format!("[[subscribers]]\nssi = {ssi}\n{keys}"),
        &by("ops"),
    ) {
        Ok(_) => Ok(()),
        Err(ChangeError::Store(error)) => Err(error),
        Err(other) => panic!("{other}"),
    }
}

impl Database {
    /// Made in this process.
    pub fn holding(network: &str) -> Self {
        let database = Self::blank();
        database.put(network);
        database
    }

    pub fn put(&self, network: &str) {
        store::import(self.path(), &parse(network), &by("ops")).unwrap();
    }

    pub fn open(&self) -> Screener {
        Screener::open(self.path()).unwrap()
    }

    /// Its export, made in this process.
    pub fn text(&self) -> String {
        text_of(&store::load_named(self.path()).unwrap())
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.program(arguments))
    }

    pub fn sql(&self, statements: &str) {
        rusqlite::Connection::open(self.path()).unwrap().execute_batch(statements).unwrap();
    }

    pub fn assert_sound(&self) {
        let findings = store::verify(self.path()).unwrap().findings;
        assert!(findings.is_empty(), "{findings:?}");
    }

    pub fn crashed(&self) -> Self {
        crashed(self.0.path())
    }
}

/// The files of `folder` as a kill at this moment would leave them.
pub fn crashed(folder: &std::path::Path) -> Database {
    let copy = Database::blank();
    for file in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), copy.0.path().join(file.file_name())).unwrap();
    }
    copy
}
