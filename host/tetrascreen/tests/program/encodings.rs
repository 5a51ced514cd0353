//! Files as other programs save them.

use crate::support::{HOME, file, screen};

fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        windows.into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\n \n").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_saving_gives_the_same_results() {
    let network = file("examples/network.toml").replace("Summit", "Höhe 🚞");
    let calls = file("examples/calls.jsonl");
    let expected = screen(&network, &calls).results();
    assert_eq!(expected.len(), calls.lines().count());
    for (network, calls) in savings(&network).into_iter().zip(savings(&calls)) {
        assert_eq!(screen(network, calls).results(), expected);
    }
}

#[test]
fn headers_and_keys_may_be_in_any_letter_case() {
    let (network, calls) = (file("examples/network.toml"), file("examples/calls.jsonl"));
    let shouted = network.lines().map(|line| {
        let (key, rest) = line.split_at(line.find(['.', '=']).unwrap_or(line.len()));
        key.to_uppercase() + &rest.replace("lat", "Lat").replace("ssi", "SSI") + "\n"
    });
    assert_eq!(screen(shouted.collect::<String>(), &calls).results(), screen(&network, &calls).results());
}

#[test]
fn a_column_counts_characters_in_any_encoding() {
    let network = format!("sites = [{{ name = \"Höhe\", id = 1, lat = 91, lon = 0 }}]\n{HOME}");
    for saved in savings(&network) {
        let stderr = screen(saved, "").stderr;
        assert!(stderr.contains("network.toml:1:41: `lat` takes"), "{stderr}");
    }
}

#[test]
fn a_code_page_is_refused_at_its_first_character() {
    let stderr = screen([HOME.as_bytes(), b"# H\xf6he\n"].concat(), "").stderr;
    assert!(stderr.contains("network.toml:4:4: this is not UTF-8: save the file as UTF-8"), "{stderr}");
}

#[test]
fn a_code_page_in_an_ignored_key_does_no_harm() {
    let results = screen(HOME, b"{\"note\": \"H\xf6he\", \"from\": 1, \"bits\": \"00000\"}").results();
    assert_eq!(results[0]["verdict"], "pass");
}

#[test]
fn utf_32_is_refused_by_name() {
    let run = screen(HOME, b"\xff\xfe\0\0{\0\0\0");
    assert_eq!(run.status, 2);
    assert_eq!(run.stderr, "error: cannot read calls.jsonl: it is UTF-32 or not text: save it as UTF-8\n");
}
