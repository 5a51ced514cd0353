//! The self-test's network and calls.

use tetrascreen::{BitBuf, Network, Request, Ssi, network_file};

const GATEWAY: u32 = 16_777_184;
// Basic service information (EN 300 392-2, 14.8.2).
const SPEECH: u8 = 0b0000_0000;
const GROUP: u8 = 0b0000_0100;
const DATA: u8 = 0b0010_0000;

/// The stage that each of subscriber 101's area numbers tests, from 1 up.
const SHAPES: [&str; 8] = [
    "circle",
    "rectangle",
    "site list",
    "cell",
    "location area",
    "nearby area",
    "whole network",
    "empty area",
];

pub fn network() -> Network {
    network_file::read(&include_bytes!("network.toml")[..], "self-test").expect("the network has no mistake")
}

/// A request, and the part of the gateware that decides it.
pub struct Call {
    pub stage: &'static str,
    sender: Ssi,
    pdu: BitBuf,
}

impl Call {
    pub fn request(&self) -> Request<'_> {
        Request::new(self.sender, self.pdu.as_bits())
    }
}

pub fn calls() -> Vec<Call> {
    let mut calls = Vec::new();
    let mut add = |stage, sender, bits: String| {
        let (sender, pdu) = Ssi::new(sender).zip(bits.parse().ok()).expect("the call is well written");
        calls.push(Call { stage, sender, pdu });
    };
    let plain = |called: String| u_setup(0, SPEECH, 0, &called);

    add("parser", 999, plain(ssi(102)));
    add("parser", 100, "00111 0000 0 0 00000000 0 0000 00 01 0000".into());
    add("parser", 100, "10000 00 0000 0".into()); // U-FACILITY
    add("parser", 100, "00100 00000000000001 00001 0".into()); // U-DISCONNECT
    for number in [1, 2, 3, 4, 255] {
        add("short numbers", 100, plain(format!("00 {number:08b} 0")));
    }
    add("short numbers", 102, plain("00 00000001 0".into()));
    add("short numbers", 100, "01000 0000 00 00000001 1000000000000001 0".into()); // U-STATUS
    for number in ["0012025550143", "00441632960123", "0900123", "0800123", "113"] {
        add("barring of external numbers", 100, plain(external(number)));
    }
    for called in [ssi(102), ssi(103), tsi(262, 1001, 7), tsi(262, 1002, 7)] {
        add("barring of identities", 100, plain(called));
    }
    for (service, called) in [(SPEECH, 201), (SPEECH, 102), (DATA, 201)] {
        add("closed user groups and services", 200, u_setup(0, service, 0, &ssi(called)));
    }
    add("emergency calls", 100, plain(external("112")));
    add("emergency calls", 200, u_setup(0, SPEECH, 15, &ssi(102)));
    for (area, shape) in (1..).zip(SHAPES) {
        for called in [100, 102, 103] {
            add(shape, 101, u_setup(area, SPEECH, 0, &ssi(called)));
        }
    }
    for (sender, area, service, called) in [
        (101, 9, SPEECH, 102),
        (102, 1, SPEECH, 100),
        (101, 1, SPEECH, 200),
        (100, 1, GROUP, 50),
        (103, 1, GROUP, 50),
    ] {
        add("area selection", sender, u_setup(area, service, 0, &ssi(called)));
    }
    calls
}

/// EN 300 392-2, 14.7.2.10. `called` runs from the called party type identifier to the end.
fn u_setup(area: u8, service: u8, priority: u8, called: &str) -> String {
    format!("00111 {area:04b} 0 0 {service:08b} 0 {priority:04b} 00 {called}")
}

fn ssi(ssi: u32) -> String {
    format!("01 {ssi:024b} 0")
}

fn tsi(mcc: u16, mnc: u16, ssi: u32) -> String {
    format!("10 {ssi:024b} {mcc:010b} {mnc:014b} 0")
}

fn external(number: &str) -> String {
    let digits: String = number.bytes().map(|digit| format!("{:04b}", digit - b'0')).collect();
    format!("01 {GATEWAY:024b} 1 1 0010 {:011b} {digits} 0", digits.len())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use tetrascreen::AreaResult::{Inside, Outside};
    use tetrascreen::swmi::screen;

    use super::*;

    #[test]
    fn the_calls_reach_every_outcome_and_both_sides_of_every_shape() {
        let network = network();
        let verdicts: Vec<_> =
            calls().iter().map(|call| (call.stage, screen(&network, &call.request()))).collect();
        assert_eq!(verdicts.iter().map(|(_, verdict)| verdict.outcome).collect::<HashSet<_>>().len(), 10);
        assert_eq!(verdicts.iter().filter_map(|(_, verdict)| verdict.area).collect::<HashSet<_>>().len(), 6);
        for shape in SHAPES {
            let reaches =
                |side| verdicts.iter().any(|(stage, verdict)| *stage == shape && verdict.area == Some(side));
            assert_eq!(
                [reaches(Inside), reaches(Outside)],
                [shape != "empty area", shape != "whole network"]
            );
        }
    }
}
