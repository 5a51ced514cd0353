//! The Verilated core against the software engine, on the larger conformance network.

use std::cell::RefCell;

use tetrascreen::{SiteId, Ssi};

use super::samples;
use super::tape::{Tape, with_bits};
use crate::calls::Call;
use crate::rig::Rig;

thread_local! {
    /// Loading takes as long as thousands of calls, and no call changes the tables.
    static RIG: RefCell<Rig> =
        RefCell::new(Rig::new(samples::network("tests/conformance/worldwide.toml").network().clone()));
}

/// Both engines must give the same verdict on each of a few calls, which follow one another with no gap.
pub fn run(input: &[u8]) {
    let mut tape = Tape(input);
    let calls = std::iter::from_fn(|| {
        (!tape.is_empty()).then(|| Call {
            sender: Ssi::from_low_bits(tape.number(3)),
            site: SiteId::new(tape.number(2) as u16),
            pdu: tape.bits().into(),
        })
    });
    let calls = Vec::from_iter(calls.take(4));
    RIG.with_borrow_mut(|rig| rig.check_link(&calls));
}

pub(super) fn seeds() -> Vec<Vec<u8>> {
    let seed = |call: &tetrascreen::calls_file::Call| {
        let request = call.request();
        let site = request.site.map_or(u16::MAX, SiteId::get).to_be_bytes();
        with_bits(&[&request.sender.get().to_be_bytes()[1..], &site].concat(), &request.pdu.into())
    };
    samples::calls("tests/conformance/worldwide.jsonl").iter().map(seed).collect()
}
