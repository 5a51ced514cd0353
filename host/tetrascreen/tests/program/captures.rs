//! The readers of logs and captures, on input that is written out here bit by bit.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read};
use std::time::SystemTime;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen::capture::{Content, Format, Record, Writer, read_log, read_pcap};
use tetrascreen::pdu::ss::Direction;
use tetrascreen::{BitBuf, Ssi};

use crate::support::{HOME, file, root, run_with};

const SSI_7: &str = "000000000000000000000111";
const SCH_HU: u8 = 3;
const SCH_F: u8 = 5;
const STCH: u8 = 7;
const RAW_IP: u32 = 101;

pub fn summary(records: impl Iterator<Item = io::Result<Record>>) -> Vec<String> {
    let words = |record: io::Result<Record>| match record.map(|record| record.content) {
        Ok(Content::Uplink(uplink)) => format!("{} from {}", uplink.request().pdu, uplink.request().sender),
        Ok(Content::Skipped(reason)) => reason.to_string(),
        Ok(Content::Damaged(cause)) => cause,
        Err(error) => format!("error: {error}"),
    };
    records.map(words).collect()
}

/// An IPv4 packet with an uplink block in GSMTAP.
fn packet(channel: u8, block: &str) -> Vec<u8> {
    let mut block = block.parse::<BitBuf>().unwrap().as_bytes().to_vec();
    block.resize(34, 0);
    let ip = [0x45, 0, 0, 78, 0, 0, 0, 0, 64, 17, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2];
    let udp = [0x12, 0x79, 0x12, 0x79, 0, 58, 0, 0];
    let gsmtap = [2, 4, 5, 0, 0x40, 0, 0, 0, 0, 0, 0, 0, channel, 0, 0, 0];
    [&ip[..], &udp, &gsmtap, &block].concat()
}

/// A big-endian pcap file of one frame.
fn pcap(link: u32, frame: &[u8]) -> Vec<u8> {
    let len = frame.len() as u32;
    let words = [0xa1b2_c3d4, 0x0002_0004, 0, 0, 65535, link, 0, 0, len, len];
    [&words.map(u32::to_be_bytes).concat(), frame].concat()
}

fn read(link: u32, frame: &[u8]) -> Vec<String> {
    summary(read_pcap(&pcap(link, frame)[..]).unwrap())
}

#[test]
fn each_form_of_mac_and_llc_header_is_read() {
    // Annex C's long division of 010 11010, complemented.
    let fcs = "00011001000101011100001010011010";
    for (channel, block) in [
        (SCH_HU, format!("0 1 0 00 {SSI_7} 0          0001 0 010 11010 1")),
        (SCH_HU, format!("0 1 0 00 {SSI_7} 1 0 00111  0000 0 1 010 11010 1")),
        (SCH_HU, format!("0 0 0 00 {SSI_7} 1 0 00110  0010 010 11010")),
        (SCH_HU, format!("0 1 0 00 {SSI_7} 1 1 0 0011 0011 1 010 11010 1")),
        (SCH_F, format!("00 1 0 00 {SSI_7} 1 0 0011 0 0001 0 010 11010 1")),
        (SCH_F, format!("00 1 0 00 {SSI_7} 0 001011   0101 0 010 11010 {fcs} 1")),
        (STCH, format!("00 1 0 00 {SSI_7} 0 111110    0001 0 010 11010 1")),
    ] {
        assert_eq!(read(RAW_IP, &packet(channel, &block)), ["11010 from 7"], "{block}");
    }
}

#[test]
fn each_pdu_of_a_block_is_read_up_to_the_null_pdu() {
    let end_of_fragments = "01 1 0 000010 111111";
    let encrypted = format!("00 0 1 00 {SSI_7} 0 000101 111");
    let clear = format!("00 1 0 00 {SSI_7} 0 000111 00010 010 11010 100000");
    let null = format!("00 0 0 00 {SSI_7} 0 000000 1111");
    let block = format!("{end_of_fragments} {encrypted} {clear} {clear} {null}");
    assert_eq!(
        read(RAW_IP, &packet(SCH_F, &block)),
        ["fragmented", "encrypted", "11010 from 7", "11010 from 7"]
    );
}

#[test]
fn what_cannot_be_screened_has_its_reason() {
    for (channel, block, reason) in [
        (SCH_F, format!("00 1 0 00 {SSI_7} 0 001011 0101 0 010 11010 {:032b} 1", u32::MAX), "with a bad FCS"),
        (SCH_HU, "1 0 1 0000 1".into(), "fragmented"),
        (SCH_F, "01 0 0 1111".into(), "fragmented"),
        (SCH_HU, "0 1 0 01 0000000111 0 00010 010 11010 1".into(), "without an SSI"),
        (SCH_HU, format!("0 1 0 10 {SSI_7} 0 00010 010 11010 1"), "without an SSI"),
        (SCH_HU, format!("0 1 0 00 {SSI_7} 0 00010 001 11010 1"), "not call control"),
        (SCH_HU, format!("0 1 0 00 {SSI_7} 0 0011 0 1"), "not call control"),
        (SCH_HU, format!("0 1 0 00 {SSI_7} 0 1001 0 010 11010 1"), "not call control"),
        (SCH_F, format!("00 0 0 00 {SSI_7} 0 000010"), "the MAC PDU is shorter than its own header"),
    ] {
        assert_eq!(read(RAW_IP, &packet(channel, &block)), [reason], "{block}");
    }
}

#[test]
fn each_link_type_is_read() {
    let ip = packet(SCH_HU, &format!("0 1 0 00 {SSI_7} 0 00010 010 11010 1"));
    let tagged_ethernet = [&[0; 12][..], &[0x81, 0, 0, 5, 8, 0]].concat();
    let cooked = [&[0; 14][..], &[8, 0]].concat();
    let cooked_2 = [&[8, 0][..], &[0; 18]].concat();
    for (link, header) in [(0, vec![2, 0, 0, 0]), (1, tagged_ethernet), (113, cooked), (276, cooked_2)] {
        assert_eq!(read(link, &[header, ip.clone()].concat()), ["11010 from 7"], "link type {link}");
    }
    assert_eq!([read(105, &ip), read(1, &ip)], [["in an unknown form"], ["not TETRA"]]);
}

#[test]
fn a_capture_that_is_cut_short_keeps_its_earlier_results() {
    let capture = fs::read(root().join("examples/air.pcap")).unwrap();
    let run =
        run_with("screen --network network.toml --json calls.jsonl", HOME, &capture[..capture.len() - 1]);
    assert_eq!((run.status, run.objects().len()), (2, 2));
    assert!(run.stderr.ends_with("packet 5 is cut short, or longer than 1048576 bytes\n"), "{}", run.stderr);
}

#[test]
fn a_log_line_is_read_in_each_version_of_its_form() {
    let line = |origin: &str, buffer: &str, address: &str| {
        let primitive =
            format!("sdu: BitBuffer {{ {buffer} }}, handle: 0, address: TetraAddress {{ {address}");
        format!("{origin} msg: LcmcMleUnitdataInd(LcmcMleUnitdataInd {{ {primitive}")
    };
    let (origin, buffer) =
        ("Jan 05 09:00:00 bs[1]: \x1b[34mDEBUG\x1b[0m cmce_bs.rs:9:", "<5 ^8 >13 010^11010");
    for (line, expected) in [
        (line(origin, buffer, "ssi: 7, ssi_type: Issi }"), "11010 from 7"),
        (line(origin, buffer, "encrypted: false, ssi_type: Ssi, ssi: 7 }"), "11010 from 7"),
        (line(origin, buffer, "ssi: 7, ssi_type: Ssi, encrypted: true }"), "encrypted"),
        (line(origin, buffer, "ssi: 7, ssi_type: Ussi }"), "without an SSI"),
        (line("DEBUG cmce_ms.rs:9:", buffer, "ssi: 7, ssi_type: Issi }"), "downlink"),
        (line(origin, buffer, "ssi: 70"), "the line ends before the sender's `ssi` does"),
        (line(origin, buffer, "ssi: 16777216 }"), "`ssi` is not an identity from 0 to 16777215"),
        (
            line(origin, "<5 ^8 >13 010^110", "ssi: 7 }"),
            "the PDU should run from bit 8 to 13, but has 3 bits",
        ),
        ("TRACE cmce_bs.rs:9: rx_lcmc_mle_unitdata_ind".into(), "without a CMCE PDU"),
    ] {
        assert_eq!(summary(read_log(line.as_bytes()).unwrap()), [expected], "{line}");
    }
}

#[test]
fn the_content_decides_the_format_unless_the_user_does() {
    let log = format!("A banner\n\n{}", file("examples/base-station.log"));
    let wide: Vec<_> = format!("\u{feff}{log}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let pcapng = b"\n\r\r\n{\0\0\0\x4d\x3c\x2b\x1a";
    for (input, expected) in [
        (log.as_bytes(), Format::Log),
        (&wide, Format::Log),
        (b"A title\n {\"note\": \"DEBUG main.rs:1\"}\n", Format::Calls),
        (b"", Format::Calls),
        (pcapng, Format::Pcap),
    ] {
        let (format, mut rest) = Format::detect(input).unwrap();
        let mut given_back = Vec::new();
        rest.read_to_end(&mut given_back).unwrap();
        assert_eq!((format, &*given_back), (expected, input));
    }

    let screen = |format: &str, input: &[u8]| {
        run_with(&format!("screen --network network.toml --json {format}calls.jsonl"), HOME, input)
    };
    let misleading = format!("{{\n{log}");
    assert_eq!(screen("", misleading.as_bytes()).status, 1);
    assert_eq!(screen("--format log ", misleading.as_bytes()).objects()[0]["line"], 5);
    assert!(screen("--format pcap ", log.as_bytes()).stderr.ends_with("it is neither pcap nor pcapng\n"));
    assert!(screen("", b"\x1f\x8b\x08").stderr.ends_with("it is compressed: pipe it through zcat\n"));
}

#[test]
fn an_endless_input_gives_its_first_records() {
    let log = file("examples/base-station.log");
    assert_eq!(read_log(log.as_bytes().chain(io::repeat(b'x'))).unwrap().take(6).count(), 6);
    let capture = pcap(RAW_IP, &[]);
    let last = read_pcap(capture.chain(io::repeat(0))).unwrap().nth(99_999).unwrap();
    assert_eq!(last.unwrap().number, 100_000);
}

#[test]
fn damage_anywhere_ends_in_records_or_one_error() {
    let mut pcapng = Vec::new();
    let mut writer = Writer::new(&mut pcapng).unwrap();
    for len in [50, 300] {
        let pdu = BitBuf::from_iter((0..len).map(|index| index % 3 == 0));
        let radio = Ssi::new(7).unwrap();
        writer.write(SystemTime::UNIX_EPOCH, Direction::Uplink, radio, pdu.as_bits(), "remark").unwrap();
    }
    let example = |name| fs::read(root().join("examples").join(name)).unwrap();
    let samples = [pcapng, example("air.pcap"), example("base-station.log")];

    let mut random = ChaCha8Rng::seed_from_u64(4);
    let mut failures = 0;
    for sample in samples.iter().cycle().take(3_000) {
        let mut input = sample.clone();
        for _ in 0..random.random_range(1..12) {
            *input.choose_mut(&mut random).unwrap() = random.random();
        }
        let is_capture = matches!(Format::detect(&input[..]), Ok((Format::Pcap, _)));
        let records = match Format::detect(&input[..]) {
            Ok((Format::Pcap, input)) => read_pcap(input).map(Vec::from_iter),
            _ => read_log(&input[..]).map(Vec::from_iter),
        };
        let records = records.unwrap_or_default();
        assert!(records.iter().rev().skip(1).all(Result::is_ok));
        let numbers: BTreeSet<_> = records.iter().flatten().map(|record| record.number).collect();
        assert!(
            !is_capture || numbers.iter().copied().eq(1..=numbers.len() as u64),
            "a packet has no record"
        );
        failures += records.iter().filter(|record| record.is_err()).count();
    }
    assert!(failures > 100, "{failures}");
}

fn journal_entry(line: &str, as_bytes: bool) -> String {
    let message = if as_bytes { serde_json::json!(line.as_bytes()) } else { line.into() };
    format!("{}\n", serde_json::json!({ "_HOSTNAME": "mast", "MESSAGE": message }))
}

#[test]
fn a_pdu_counts_as_often_as_any_one_statement_prints_it() {
    let address = |ssi| format!("TetraAddress {{ ssi: {ssi}, ssi_type: Issi }}");
    let mle = |ssi| {
        format!(
            "DEBUG mle_bs.rs:3: TlaTlDataIndBl {{ {}, tl_sdu: Some(BitBuffer {{ <5 ^5 >13 ^01011010 }}) }}",
            address(ssi)
        )
    };
    let cmce = |file, ssi| {
        format!(
            "TRACE {file}.rs:9: LcmcMleUnitdataInd {{ sdu: BitBuffer {{ <5 ^8 >13 010^11010 }}, {} }}",
            address(ssi)
        )
    };
    // Radio 7 sends one PDU three times, twice before the CMCE gets to it.
    let lines = [
        mle(7),
        mle(8),
        mle(7),
        cmce("cmce_bs", 7),
        cmce("cc_bs", 7),
        cmce("cmce_bs", 8),
        cmce("cmce_bs", 7),
        cmce("cc_bs", 7),
        mle(7),
        cmce("cmce_bs", 7),
    ];
    let journal = |as_bytes| lines.iter().map(|line| journal_entry(line, as_bytes)).collect();
    for log in [lines.join("\n"), journal(false), journal(true)] {
        assert_eq!(Format::detect(log.as_bytes()).unwrap().0, Format::Log);
        let mut found = summary(read_log(log.as_bytes()).unwrap());
        found.retain(|line| line != "printed again");
        assert_eq!(found, ["11010 from 7", "11010 from 8", "11010 from 7", "11010 from 7"]);
    }
}

#[test]
fn an_input_with_no_call_says_what_was_looked_for() {
    for (input, sought) in [
        (b"INFO main.rs:1: started\n".to_vec(), "LcmcMleUnitdataInd or TlaTlDataIndBl"),
        (journal_entry("started", false).into(), "LcmcMleUnitdataInd or TlaTlDataIndBl"),
        (pcap(RAW_IP, &[0; 40]), "GSMTAP on UDP port 4729"),
    ] {
        let run = run_with("screen --network network.toml calls.jsonl", HOME, input);
        assert!(
            run.stderr.starts_with("warning: found no call") && run.stderr.contains(sought),
            "{}",
            run.stderr
        );
    }
}
