//! Literal frames. Their CRCs come from zlib, and docs/link.md shows some of them.

use std::collections::VecDeque;
use std::io::{self, Read};

use tetrascreen_driver::{Decider, Device, Error, Link};
use tetrascreen_swmi::pdu::BitBuf;
use tetrascreen_swmi::{Outcome, Reason, Request};

use crate::board::framed;
use crate::networks::*;

const IDENTITY: &str = "02 02 01 01 01 06 02 ef be ad de 09 10 48 e8 01 80 e5 2b 9c 00";

/// Records what is sent, and gives prepared replies.
struct Script {
    sent: Vec<Vec<u8>>,
    replies: VecDeque<Vec<u8>>,
}

impl Link for Script {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sent.push(bytes.to_vec());
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.replies.pop_front().unwrap_or_default().as_slice().read(buffer)
    }
}

fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

fn open(later_replies: impl IntoIterator<Item = Vec<u8>>) -> Device<Script> {
    let replies = [hex(IDENTITY)].into_iter().chain(later_replies).collect();
    Device::open(Script { sent: Vec::new(), replies }).unwrap()
}

#[test]
fn the_handshake() {
    let mut device = open([]);
    assert_eq!(device.link_mut().sent, [hex("00"), hex("01 01 01 01 01 05 1d f7 22 c6 00")]);
    let identity = device.identity();
    assert_eq!((identity.protocol(), identity.build(), identity.clock_khz()), (2, 0xdead_beef, 125_000));
}

#[test]
fn a_load_and_a_call() {
    let mut device = open([
        framed(&hex("02 01 00 00 00 02 ef be ad de 00 10 48 e8 01")),
        framed(&[0, 2, 0, 1, 0]),
        framed(&[0, 3, 0, 2, 0]),
        framed(&[0, 4, 0, 3, 0]),
        hex("01 02 05 02 03 01 02 60 06 40 5b 90 d2 07 08 06 a5 0f 58 4d 81 0c 00"),
    ]);
    let network = network([]);
    device.load(&network).unwrap();
    let pdu: BitBuf = "00111 000 10101".parse().unwrap();
    let screened = device.screen(&network, &[Request::new(ssi(1001), pdu.as_bits()).at(site_id(7))])[0];

    let sent = &device.link_mut().sent;
    assert_eq!(
        sent[3],
        hex(
            "03 02 02 01 01 03 40 14 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 01 05 76 30 8a 13 00"
        )
    );
    assert_eq!(
        sent[6],
        hex("03 01 05 01 01 03 0d f0 03 a4 0f 01 01 03 38 a8 01 01 01 01 01 05 80 b0 90 37 00")
    );

    let verdict = screened.verdict;
    assert_eq!((screened.decided_by, screened.clocks), (Decider::Gateware, Some(90)));
    assert_eq!((verdict.outcome, verdict.area), (Outcome::Reject(Reason::BarredAddress), None));
    assert_eq!(verdict.called.unwrap().to_string(), "262-1001-2002");
    assert!(verdict.external_from_entry && verdict.other_facilities);
    assert!(!(verdict.emergency || verdict.overrides_barring || verdict.overrides_cad));
}

fn counts(sequence: u8, counts: std::ops::Range<u8>) -> Vec<u8> {
    let words = counts.flat_map(|count| [count, 0, 0, 0, 0, count]);
    framed(&Vec::from_iter([0, sequence, 0, 0, 0].into_iter().chain(words)))
}

#[test]
fn the_counters() {
    let mut device = open([counts(1, 1..15), counts(2, 15..19)]);
    let it = device.counters().unwrap();
    assert_eq!(device.link_mut().sent[2], hex("03 04 01 01 01 03 12 06 01 06 0e 76 6a e9 25 00"));
    let in_order = [
        [it.allowed, it.sna_not_subscribed, it.sna_not_defined, it.barred_outside_group, it.barred_service],
        [it.barred_address, it.outside_area, it.malformed, it.handled, it.passed],
        [it.asked_host, it.suspended, it.not_listed, it.not_accepted, it.frames_accepted],
    ];
    let dropped = [it.frames_damaged, it.frames_overrun, it.frames_refused];
    assert!(in_order.into_iter().flatten().chain(dropped).eq((1..19).map(|count| count << 40 | count)));
}

#[test]
fn a_short_or_refused_read_is_an_error() {
    for reply in [counts(1, 1..14), framed(&[1, 1, 0, 0, 0])] {
        assert!(matches!(open([reply]).counters(), Err(Error::Protocol(_))));
    }
}
