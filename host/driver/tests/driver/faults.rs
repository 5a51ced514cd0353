//! The device handle, when the line or the device lets it down.

use std::io;

use tetrascreen_driver::{Decider, Device, Error, Link, Screened};
use tetrascreen_layout::screening::{Outcome, Verdict};
use tetrascreen_swmi::pdu::Bits;
use tetrascreen_swmi::{Change, Network, Request, screen};

use crate::board::{Board, WINDOW};
use crate::networks::*;
use crate::reader::Reader;

fn loaded(network: &Network) -> Device<Board> {
    let mut device = Device::open(Board::new(0)).unwrap();
    device.load(network).unwrap();
    device
}

fn request(sender: u32, bits: usize) -> Request<'static> {
    Request::new(ssi(sender), Bits::new(&[0; 1024], bits).unwrap())
}

fn deciders(screened: &[Screened]) -> Vec<Decider> {
    screened.iter().map(|it| it.decided_by).collect()
}

fn assert_each_has_its_own_verdict(screened: &[Screened], count: u32) {
    let called = screened.iter().map(|it| (it.decided_by, it.verdict.called.map(|called| called.ssi)));
    assert!(called.eq((0..count).map(|n| (Decider::Gateware, Some(ssi(n))))));
}

#[test]
fn updates_keep_to_the_window_and_calls_to_24_frames() {
    let network = network((0..5000).map(|n| served(ssi(2 * n))));
    let mut device = Device::open(Board::new(0)).unwrap();
    device.load(&network).unwrap();
    assert!((WINDOW - 1040..=WINDOW).contains(&device.link_mut().longest_burst));

    let requests = Vec::from_iter((0..20_000).map(|n| request(n, 53)));
    assert_each_has_its_own_verdict(&device.screen(&network, &requests), 20_000);
    assert_eq!(device.link_mut().longest_burst / 1024, 24);
}

#[test]
fn line_faults_lose_no_write_and_no_verdict() {
    let requests = Vec::from_iter((0..300).map(|n| request(n, n as usize * 13)));
    let mut faults = 0;
    for seed in 0..100 {
        let mut bench = Bench::new((0..500).map(|n| served(ssi(2 * n))));
        let mut board = Board::new(seed);
        // The generation wraps on the way.
        (board.fault_rate, board.generation) = (0.04, u16::MAX - seed as u16 % 20);
        let mut device = Device::open(board).unwrap();
        device.load(&bench.network).unwrap();
        for change in [served(range(400, 900)), Change::RemoveIdentities(range(100, 700))] {
            bench.change(change.clone());
            device.update(&bench.network, &change);
            assert!(device.link_mut().tables == bench.tables, "seed {seed}");
            assert_each_has_its_own_verdict(&device.screen(&bench.network, &requests), 300);
        }
        faults += device.link_mut().faults;
    }
    assert!(faults >= 1000, "only {faults} faults");
}

#[test]
fn the_host_decides_what_the_gateware_does_not() {
    let network = network([]);
    let mut device = loaded(&network);
    device.link_mut().alter_verdict = |verdict: &mut Verdict| match verdict.ssi {
        1 => verdict.outcome = Outcome::AskHost,
        2 => verdict.tag += 1,
        3 => verdict.generation -= 1,
        _ => {}
    };
    let requests = [request(1, 53), request(2, 53), request(3, 53), request(4, 4096), request(5, 4095)];
    let screened = device.screen(&network, &requests);
    for (request, screened) in requests.iter().zip(&screened).take(4) {
        assert_eq!((screened.decided_by, screened.verdict), (Decider::Host, screen(&network, request)));
    }
    assert_eq!(screened[4].decided_by, Decider::Gateware);
    assert!(screened.iter().map(|it| it.clocks).eq([Some(90), None, None, None, Some(90)]));
}

#[test]
fn tables_that_were_there_before_decide_nothing() {
    let mut board = Board::new(0);
    board.was_reset = false;
    let screened = Device::open(board).unwrap().screen(&network([]), &[request(1, 53)]);
    assert_eq!(deciders(&screened), [Decider::Host]);
}

#[test]
fn a_device_that_was_reset_is_loaded_again() {
    let mut network = network([served(ssi(1))]);
    let mut device = loaded(&network);

    *device.link_mut() = Board::new(0);
    assert_eq!(deciders(&device.screen(&network, &[request(1, 53)])), [Decider::Host]);
    assert_eq!(deciders(&device.screen(&network, &[request(1, 53)])), [Decider::Gateware]);

    *device.link_mut() = Board::new(0);
    network.apply(&served(ssi(2)));
    device.update(&network, &served(ssi(2)));
    let mut reader = Reader::new(&device.link_mut().tables, &network);
    assert!([1, 2].iter().all(|&number| reader.search(number).is_some()));
    assert!(device.take_fault().is_none());
}

#[test]
fn a_device_that_missed_an_update_decides_nothing_until_it_is_loaded() {
    let mut network = network([]);
    let mut device = loaded(&network);
    device.link_mut().plugged_in = false;
    network.apply(&served(ssi(2)));
    device.update(&network, &served(ssi(2)));
    assert!(matches!(device.take_fault(), Some(Error::Link(_))));

    device.link_mut().plugged_in = true;
    assert_eq!(deciders(&device.screen(&network, &[request(2, 53)])), [Decider::Host]);
    device.load(&network).unwrap();
    assert_eq!(deciders(&device.screen(&network, &[request(2, 53)])), [Decider::Gateware]);
}

#[test]
fn another_protocol_version_is_named() {
    let mut board = Board::new(0);
    board.protocol = 200;
    let message = Device::open(board).err().unwrap().to_string();
    assert!(
        message.starts_with("the device speaks protocol version 200 and this driver version"),
        "{message}"
    );
}

/// Says the same thing for ever, whatever it is asked.
struct Stranger(&'static [u8]);

impl Link for Stranger {
    fn send(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::Read::read(&mut { self.0 }, buffer)
    }
}

#[test]
fn silence_and_endless_noise_both_end_in_an_error() {
    for noise in [&b""[..], b"login: ", b"\0", b"\x02\x01\0"] {
        assert!(matches!(Device::open(Stranger(noise)), Err(Error::NoAnswer)));
    }
}
