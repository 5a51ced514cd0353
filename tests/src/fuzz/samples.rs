//! Sound input, gathered from the checkout.

use std::collections::BTreeSet;
use std::fs;

use tetrascreen::BitBuf;
use tetrascreen::calls_file::{Call, Reader};
use tetrascreen::network_file::{self, NamedNetwork};

use crate::programs::root;

pub fn file(path: &str) -> Vec<u8> {
    fs::read(root().join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The files in `folder` with that extension, in the order of their names.
pub fn files(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(root().join(folder)).expect("the folder exists").flatten();
    let paths = BTreeSet::from_iter(entries.map(|entry| entry.path()));
    let wanted = paths.into_iter().filter(|path| path.extension().is_some_and(|it| it == extension));
    wanted.map(|path| fs::read(path).expect("the file can be read")).collect()
}

pub fn network(path: &str) -> NamedNetwork {
    network_file::load_named(root().join(path)).expect("the network is sound")
}

pub fn calls(path: &str) -> Vec<Call> {
    let text = file(path);
    let lines = Reader::new(&text[..]).expect("it is text");
    lines.filter_map(|line| line.ok()?.call.ok()).collect()
}

/// The bit strings that the codecs' tests spell out.
pub fn literal_bits() -> Vec<BitBuf> {
    // The constants and variables that later strings name in braces. The newest comes last.
    let mut named: Vec<(String, String)> = Vec::new();
    let mut found = BTreeSet::new();
    let sources = [file("host/pdu/tests/pdu/main.rs")].into_iter().chain(files("host/pdu/tests/pdu", "rs"));
    for source in sources {
        let source = String::from_utf8_lossy(&source);
        for [code, string] in Vec::from_iter(source.split('"')).as_chunks().0 {
            let expand = |text: String, (name, bits): &(String, String)| text.replace(name, bits);
            let mut bits = named.iter().rev().fold(string.to_string(), expand);
            bits.retain(|it| !it.is_whitespace() && it != '\\');
            if bits.is_empty() || bits.contains(|it| it != '0' && it != '1') {
                continue;
            }
            let statement = code.rsplit([';', '{']).next().unwrap_or_default().split([' ', '\n', ':']);
            let name = statement.skip_while(|word| !["const", "let"].contains(word)).nth(1);
            named.extend(name.map(|name| (format!("{{{name}}}"), bits.clone())));
            found.insert(bits);
        }
    }
    found.iter().filter_map(|bits| bits.parse().ok()).collect()
}
