//! The files that users write: networks, calls, CSV and PDUs as text.

use std::io;
use std::sync::LazyLock;

use serde_json::json;
use tetrascreen::calls_file::{self, Call};
use tetrascreen::csv_file::{self, CsvFile, Merged};
use tetrascreen::network_file::{self, NamedNetwork};
use tetrascreen::{SiteId, check, decode, map};

use super::samples;
use super::tape::Tape;

static EXAMPLE: LazyLock<NamedNetwork> = LazyLock::new(|| samples::network("examples/network.toml"));

type Reader = fn(&[u8]);

/// Each reader, with the extension of the samples that it starts from.
const READERS: [(Reader, &str); 6] = [
    (|file| network(file, assert_survives_export), "toml"),
    (|file| network(file, survey), "toml"),
    (calls, "jsonl"),
    (|file| csv(file, CsvFile::merge_sites), "csv"),
    (|file| csv(file, CsvFile::merge_subscribers), "csv"),
    (pdus, "txt"),
];

/// The first byte picks the reader. What loads must be written and load back the same.
pub fn run(input: &[u8]) {
    let mut tape = Tape(input);
    tape.pick(&READERS).0(tape.0);
}

fn network(file: &[u8], then: fn(&NamedNetwork)) {
    match network_file::read_named(file, "file") {
        Ok(named) => then(&named),
        Err(error) => assert_printable(&error.to_string()),
    }
}

fn survey(named: &NamedNetwork) {
    check::network(named).warnings.iter().for_each(|warning| assert_printable(&warning.message));
    map::write_geojson(named, io::sink()).expect("the sink takes anything");
    _ = map::svg(named, &[""; 0]);
}

fn calls(file: &[u8]) {
    for line in calls_file::Reader::new(file).into_iter().flatten().map_while(Result::ok) {
        match line.call {
            Ok(call) => {
                let request = call.request();
                let written = json!({
                    "from": request.sender.get(),
                    "site": request.site.map(SiteId::get),
                    "authenticated": request.authenticated,
                    "bits": request.pdu.to_string(),
                });
                assert_eq!(Call::from_json(&written.to_string()), Ok(call));
            }
            Err(error) => assert_printable(&error.to_string()),
        }
    }
}

fn csv(file: &[u8], merge: fn(&CsvFile, NamedNetwork) -> Result<Merged, csv_file::Error>) {
    match CsvFile::read(file, "file", None).and_then(|file| merge(&file, EXAMPLE.clone())) {
        Ok(merged) => {
            merged.notes.iter().for_each(|note| assert_printable(note));
            assert_survives_export(&merged.network);
        }
        Err(error) => assert_printable(&error.to_string()),
    }
}

fn pdus(file: &[u8]) {
    for (_, pdu) in decode::read(file).into_iter().flatten().map_while(Result::ok) {
        match pdu {
            Ok(pdu) => assert_eq!(decode::parse(&pdu.to_string()), Ok(pdu)),
            Err(error) => assert_printable(&error.to_string()),
        }
    }
}

/// A message must not pass on what could steer a terminal.
pub(super) fn assert_printable(message: &str) {
    assert!(!message.contains(|it: char| it.is_control() && it != '\n'), "{message:?}");
}

pub(super) fn assert_survives_export(named: &NamedNetwork) {
    let export = |named| {
        let mut file = Vec::new();
        network_file::write(named, &mut file).expect("memory takes anything");
        String::from_utf8(file).expect("an export is UTF-8")
    };
    let file = export(named);
    let loaded =
        network_file::read_named(file.as_bytes(), "export").unwrap_or_else(|error| panic!("{error}"));
    let (before, after) = (named.network(), loaded.network());
    assert_eq!(before.settings(), after.settings());
    assert_eq!(Vec::from_iter(before.sites()), Vec::from_iter(after.sites()));
    assert_eq!(Vec::from_iter(before.placements()), Vec::from_iter(after.placements()));
    assert_eq!(export(&loaded), file);
}

pub(super) fn seeds() -> Vec<Vec<u8>> {
    let folders = ["examples", "tests/conformance", "host/tetrascreen/tests/program/format-1"];
    let mut seeds = Vec::new();
    for (index, (_, extension)) in (0..).zip(READERS) {
        for file in folders.iter().flat_map(|folder| samples::files(folder, extension)) {
            let parts = match extension {
                "jsonl" => Vec::from_iter(file.split_inclusive(|&byte| byte == b'\n').take(30)),
                _ => vec![&file[..]],
            };
            seeds
                .extend(parts.iter().filter(|part| part.len() < 8192).map(|part| [&[index], *part].concat()));
        }
    }
    seeds
}
