//! What keeps the engine quick, as far as it can be counted. The timings are in the benchmarks.

use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::Address;
use tetrascreen_swmi::pdu::{BitBuf, ShortNumber};
use tetrascreen_swmi::{Area, Network, Outcome, Request, ShortNumberEntry, screen};

use crate::{CALLER, SetupBuilder, areas, barring, edit, network, place, site, ssi, strings};

/// A caller with every service, and an allowed call through each.
fn every_service() -> (Network, [BitBuf; 5]) {
    let mut network = network();
    edit(&mut network, CALLER, |profile| {
        profile.barring = barring(|barring| {
            barring.tetra = strings(&["901"], &["9019999"]);
            barring.external = strings(&["+"], &["0044"]);
        });
        let entries = [(ShortNumber(1), ShortNumberEntry::new(ssi(2001)))];
        profile.short_numbers = Some(Arc::new(entries.into_iter().collect()));
        profile.areas = areas([Area::Sites([site(1)].into_iter().collect())]);
    });
    place(&mut network, CALLER, site(1));
    let calls = [
        SetupBuilder::to(2001),
        SetupBuilder::to(2001).external("+441632960123"),
        SetupBuilder::to_address(Address::Short(ShortNumber(1))),
        SetupBuilder::to(CALLER.get()).area(1),
        SetupBuilder::to(CALLER.get()).area(1).group(),
    ];
    (network, calls.map(|call| call.bits()))
}

#[test]
fn an_allowed_call_takes_no_allocation() {
    let (network, pdus) = every_service();
    let allocations = allocation_counter::measure(|| {
        for pdu in &pdus {
            assert_eq!(screen(&network, &Request::new(CALLER, pdu.as_bits())).outcome, Outcome::Allow);
        }
    });
    assert_eq!(allocations.count_total, 0);
}
