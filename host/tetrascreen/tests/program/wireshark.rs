//! Wireshark's tools read the captures that we write, and write some that we read.

use std::fs;
use std::path::Path;
use std::process::Command;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use tempfile::TempDir;
use tetrascreen::BitBuf;

use crate::support::{HOME, Run, file, line, program, root, u_setup};

fn tool(folder: impl AsRef<Path>, command: &str) -> String {
    let (name, arguments) = command.split_once(' ').unwrap();
    let output = Command::new(name).args(arguments.split(' ')).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("{name}: {error}. scripts/test installs it"));
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// For each packet that passes `filter`, the last value of each field, with commas between.
fn tshark(folder: &TempDir, filter: &str, fields: &str) -> Vec<String> {
    let fields = fields.replace(' ', " -e tetra.");
    let options = "-T fields -E separator=, -E occurrence=l";
    let shown = tool(folder, &format!("tshark -r out.pcapng -Y {filter} {options} -e tetra.{fields}"));
    shown.lines().map(String::from).collect()
}

fn screen(folder: &TempDir, arguments: &str) -> Run {
    Run::of(program(&format!("screen --network network.toml --json {arguments}")).current_dir(folder))
}

/// A folder in which `calls` have been screened into `out.pcapng`.
fn captured(network: &str, calls: &str) -> (TempDir, Run) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("network.toml"), network).unwrap();
    fs::write(folder.path().join("calls.jsonl"), calls).unwrap();
    let run = screen(&folder, "--capture out.pcapng calls.jsonl");
    assert_eq!(run.status, 0, "{}", run.stderr);
    (folder, run)
}

#[test]
fn tshark_agrees_on_the_fixed_fields_of_a_set_up() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let (mut calls, mut expected) = (String::new(), Vec::new());
    for _ in 0..200 {
        let from = random.random_range(1..1 << 24);
        let (mut pdu, mut values): (BitBuf, _) = ("00111".parse().unwrap(), vec![from]);
        for width in [4, 1, 1, 3, 1, 2, 2, 1, 4, 2] {
            pdu.push_value(*values.push_mut(random.random_range(0..1 << width)), width);
        }
        let called = *values.push_mut(random.random_range(0..1 << 24));
        calls += &line(from, &format!("{pdu} 01 {called:024b} 0"));
        expected.push(values.iter().map(u32::to_string).collect::<Vec<_>>().join(","));
    }
    let fields = "ssi area_selection hook_method_selection simple_duplex_selection circuit_mode encryption \
                  communication slots_or_speech request_transmit_send_data call_priority clir_control \
                  called_party_ssi";
    let shown = tshark(&captured(HOME, &calls).0, "tetra.u_Setup_element", fields);
    // Later versions print a flag as a word.
    assert_eq!(
        shown.iter().map(|row| row.replace("True", "1").replace("False", "0")).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn tshark_agrees_on_the_cause_and_notification_of_a_release() {
    let (folder, _) = captured(&file("examples/network.toml"), &file("examples/calls.jsonl"));
    // An unknown identity; barred by BOC, three times; rejected by AS; and barred again.
    assert_eq!(
        tshark(&folder, "tetra.d_Release_element", "ssi disconnect_cause notification_indicator"),
        ["2001,16,", "2001,6,5", "7001,6,5", "7001,6,5", "2001,17,16", "2001,6,5"]
    );
    assert_eq!(
        tool(&folder, "tshark -r out.pcapng -o udp.check_checksum:TRUE -Y udp.checksum.status!=1"),
        ""
    );
}

#[test]
fn a_pdu_of_any_length_is_written_whole() {
    // No PDU has type 17, so none is answered. The lengths take in every edge of one, two and three blocks.
    let pdus: Vec<_> =
        (200..=500).map(|len| format!("10001{}", "011".repeat(200))[..len].to_string()).collect();
    let (folder, _) = captured(HOME, &pdus.iter().map(|pdu| line(7, pdu)).collect::<String>());

    let mut joined: Vec<String> = Vec::new();
    for block in tshark(&folder, "udp", "pdu") {
        let bits = tetrascreen::decode::parse(&format!("{block}/268")).unwrap().to_string();
        let octets = |at: usize| 268.min(8 * usize::from_str_radix(&bits[at..at + 6], 2).unwrap());
        // MAC-DATA with a capacity request, MAC-DATA with a length, MAC-FRAG and MAC-END.
        let (fill_flag, start, end) = match &bits[..3] {
            "000" | "001" => (2, 37, if &bits[30..32] == "11" { 268 } else { octets(31) }),
            "010" => (3, 4, 268),
            _ => (3, 10, octets(4)),
        };
        let end = if &bits[fill_flag..=fill_flag] == "1" { bits[..end].rfind('1').unwrap() } else { end };
        if start == 37 {
            joined.push(String::new());
        }
        *joined.last_mut().unwrap() += &bits[start..end];
    }
    assert_eq!(joined, pdus.iter().map(|pdu| format!("00010010{pdu}")).collect::<Vec<_>>());

    let again = screen(&folder, "out.pcapng");
    assert_eq!((again.objects().len(), &*again.stderr), (pdus.len(), ""));
}

#[test]
fn our_own_capture_gives_the_same_results_again() {
    let (folder, first) = captured(&file("examples/network.toml"), &file("examples/calls.jsonl"));
    let mut again = screen(&folder, "--authenticated out.pcapng").objects();
    for result in &mut again {
        result.as_object_mut().unwrap().retain(|key, _| key != "packet" && key != "from");
    }
    assert_eq!(again, first.objects());
    // Unless it is vouched for, the DEFINE of line 15 bars nothing.
    assert_eq!(screen(&folder, "out.pcapng").objects()[15]["verdict"], "allow");
}

#[test]
fn captures_from_text2pcap_and_editcap_are_read() {
    let (folder, _) = captured(HOME, "");
    let block = format!("00 1 000 {:024b} 0 001101 00010 010 {} 1", 2001, u_setup(4242, 0, 0));
    let mut bytes = block.parse::<BitBuf>().unwrap().as_bytes().to_vec();
    bytes.resize(34, 0);
    let block: String = bytes.iter().map(|byte| format!(" {byte:02x}")).collect();
    let packet = |arfcn| format!("0000 02 04 05 00 {arfcn} 00 00 00 00 00 00 00 05 00 00 00{block}\n");
    fs::write(folder.path().join("dump.txt"), packet("00") + &packet("40")).unwrap();

    let expected = json!({
        "packet": 2, "from": 2001, "verdict": "allow", "called": { "mcc": 901, "mnc": 9999, "ssi": 4242 },
        "area": "none", "decided_by": "host",
    });
    for (layers, format) in [
        ("-4 192.0.2.1,192.0.2.2", "pcap"),
        ("-4 192.0.2.1,192.0.2.2 -l 101", "nsecpcap"),
        ("-6 2001:db8::1,2001:db8::2", "pcapng -a 2:remark --capture-comment remark"),
    ] {
        tool(&folder, &format!("text2pcap -q {layers} -u 50000,4729 dump.txt first"));
        tool(&folder, &format!("editcap -F {format} first second"));
        for name in ["first", "second"] {
            let run = screen(&folder, name);
            assert_eq!(
                (run.objects(), &*run.stderr),
                (vec![expected.clone()], "note: skipped 1: 1 downlink\n")
            );
        }
    }

    tool(&folder, "editcap -s 90 first snapped");
    let run = screen(&folder, "snapped");
    let cause = "the MAC block is cut short, with 96 of 268 bits";
    assert_eq!((run.status, run.objects()), (1, vec![json!({ "error": cause, "packet": 2 })]));
    assert!(run.stderr.starts_with(&format!("error: snapped, packet 2: {cause}\n")), "{}", run.stderr);
}

#[test]
fn a_written_packet_keeps_the_time_of_its_request() {
    let (folder, _) = captured(&file("examples/network.toml"), "");
    fs::copy(root().join("examples/air.pcap"), folder.path().join("in.pcap")).unwrap();
    assert_eq!(screen(&folder, "--capture out.pcapng in.pcap").status, 0);
    let time = |name, number| {
        tool(&folder, &format!("tshark -r {name} -Y frame.number=={number} -T fields -e frame.time_epoch"))
    };
    assert_eq!(time("out.pcapng", 2), time("in.pcap", 3));
}

#[test]
fn a_capture_replaces_neither_its_input_nor_another_kind_of_file() {
    let (folder, _) = captured(HOME, &line(1, &u_setup(2, 0, 0)));
    for (target, input, cause) in [
        ("out.pcapng", "./out.pcapng", "it is the input"),
        ("network.toml", "calls.jsonl", "it exists, and is not a capture"),
    ] {
        let before = fs::read(folder.path().join(target)).unwrap();
        let run = screen(&folder, &format!("--capture {target} {input}"));
        assert_eq!(
            (run.status, run.stderr),
            (2, format!("error: cannot write a capture to {target}: {cause}\n"))
        );
        assert_eq!(fs::read(folder.path().join(target)).unwrap(), before);
    }
}
