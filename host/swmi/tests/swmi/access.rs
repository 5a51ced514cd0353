//! Who may use the network and reach whom, and that nothing stops a call for help.

use std::sync::Arc;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen_swmi::pdu::cmce::{Address, CallPriority, CircuitMode, Routeing};
use tetrascreen_swmi::pdu::ss::boc::Service;
use tetrascreen_swmi::pdu::{ShortNumber, Tsi};
use tetrascreen_swmi::*;

use crate::dial_plan::{COUNTRIES, Country};
use crate::*;

const GATEWAY: u32 = 900;

fn only(ranges: &[(u32, u32)]) -> Option<Arc<Identities>> {
    Some(Arc::new(ranges.iter().map(|&(first, last)| range(first, last)).collect()))
}

fn urgent(call: SetupBuilder) -> BitBuf {
    call.with(|setup| setup.priority = CallPriority::EMERGENCY).bits()
}

/// The type 3 elements of a message (EN 300 392-2, 14.8.20), from the O-bit on.
fn elements(external: Option<&str>) -> String {
    external.map_or("0".into(), |number| {
        let codes: String = digits(number).codes().map(|code| format!("{code:04b}")).collect();
        format!("1 1 0010 {:011b} {codes} 0", codes.len())
    })
}

fn status(to: u32, status: u16, external: Option<&str>) -> BitBuf {
    bits(&format!("01000 0000 01 {to:024b} {status:016b} {}", elements(external)))
}

/// Its 16 bits of data are those of the emergency status.
fn short_data(to: u32, external: Option<&str>) -> BitBuf {
    bits(&format!("01111 0000 01 {to:024b} 00 {:016b} {}", 0, elements(external)))
}

fn result(network: &Network, pdu: &BitBuf) -> &'static str {
    match screen(network, &Request::new(CALLER, pdu.as_bits())).outcome {
        Outcome::Reject(reason) => reason.name(),
        other => other.name(),
    }
}

#[test]
fn each_access_rule_has_its_own_exemptions_and_the_first_gives_the_reason() {
    let mut network = network();
    configure(&mut network, |settings| {
        settings.unlisted = Unlisted::Reject;
        settings.emergency.push(EmergencyDestination::new(ssi(100), None));
        settings.emergency_statuses = vec![0, 65_000];
    });
    edit(&mut network, range(100, 101), |profile| profile.accepts_from = only(&[]));
    let routine = [
        SetupBuilder::to(101).bits(),
        SetupBuilder::to(101).external("1").bits(),
        status(101, 1, None),
        short_data(101, None),
    ];
    let claimed = [urgent(SetupBuilder::to(101)), status(101, 0, None), status(101, 65_000, None)];
    let for_help = [SetupBuilder::to(100).bits(), status(100, 1, None), short_data(100, None)];
    let check = |network: &Network, expected: [&str; 3]| {
        for (pdus, expected) in [&routine[..], &claimed, &for_help].into_iter().zip(expected) {
            pdus.iter().for_each(|pdu| assert_eq!(result(network, pdu), expected, "{pdu}"));
        }
    };

    check(&network, ["not_listed", "allow", "allow"]);
    edit(&mut network, CALLER, |profile| profile.kind = Kind::Group);
    check(&network, ["not_listed", "allow", "allow"]);
    edit(&mut network, CALLER, |profile| profile.kind = Kind::Subscriber);
    check(&network, ["not_accepted", "allow", "allow"]);
    edit(&mut network, ssi(101), |profile| profile.accepts_from = only(&[(5, 5), (1000, 1001)]));
    check(&network, ["allow"; 3]);
    edit(&mut network, CALLER, |profile| profile.suspended = true);
    check(&network, ["suspended", "suspended", "allow"]);

    let packet_data = Attempt::new(CALLER, Service::ConnectionlessPacketData, Tsi { mni: HOME, ssi: ssi(7) });
    assert_eq!(packet_data.barred(&network), Some(Reason::Suspended));
}

#[test]
fn only_an_incoming_override_that_the_network_allows_passes_accepts_from() {
    let mut network = network();
    edit(&mut network, ssi(101), |profile| profile.accepts_from = only(&[]));
    let mut entries = [ShortNumberEntry::new(ssi(101)); 3];
    entries[0].override_barring = true;
    entries[1].override_incoming_barring = true;
    entries[2].override_incoming_cad = true;
    edit(&mut network, CALLER, |profile| {
        profile.short_numbers = Some(Arc::new((0..).map(ShortNumber).zip(entries).collect()));
    });
    let short = |number| SetupBuilder::to_address(Address::Short(ShortNumber(number)));
    let results = |network: &Network| [0, 1, 2].map(|number| result(network, &short(number).bits()));
    assert_eq!(results(&network), ["not_accepted", "allow", "allow"]);
    assert_eq!(result(&network, &short(1).external("5").bits()), "not_accepted");
    assert_eq!(
        result(&network, &SetupBuilder::to_address(Address::Tsi(Tsi { mni: ABROAD, ssi: ssi(101) })).bits()),
        "allow"
    );
    configure(&mut network, |settings| settings.short_number_control.override_bic = false);
    assert_eq!(results(&network), ["not_accepted"; 3]);
}

#[test]
fn an_emergency_number_counts_only_at_a_gateway_and_not_in_a_group_call() {
    let mut network = network();
    configure(&mut network, |settings| {
        settings.gateways = [range(GATEWAY, GATEWAY + 1)].into_iter().collect();
        settings.emergency_numbers = vec![digits("112")];
    });
    edit(&mut network, CALLER, |profile| profile.suspended = true);
    assert_eq!(result(&network, &SetupBuilder::to(GATEWAY + 1).external("112").bits()), "allow");
    let abroad = SetupBuilder::to_address(Address::Tsi(Tsi { mni: ABROAD, ssi: ssi(GATEWAY) }));
    for call in [
        SetupBuilder::to(GATEWAY + 2).external("112"),
        SetupBuilder::to(GATEWAY).external("1120"),
        SetupBuilder::to(GATEWAY).external("112#"),
        SetupBuilder::to(GATEWAY).external("112").group(),
        SetupBuilder::to(GATEWAY),
        abroad.external("112"),
    ] {
        assert_eq!(result(&network, &call.bits()), "suspended");
    }
}

#[test]
fn barring_short_data_leaves_statuses_and_calls_alone() {
    let mut network = network();
    edit(&mut network, CALLER, |profile| profile.barring = barring(|list| list.services.short_data = true));
    let results = [short_data(7, None), status(7, 9, None), SetupBuilder::to(7).bits()]
        .map(|pdu| result(&network, &pdu));
    assert_eq!(results, ["barred_service", "allow", "allow"]);
}

#[test]
fn the_subscription_to_areas_is_the_callers_in_an_individual_call() {
    let mut network = network();
    let area = |network: &Network, call: SetupBuilder| call.verdict(network).area.unwrap().name();
    let to_called = |number| SetupBuilder::to(7).invoke(Routeing::EndSwmi, number);
    place(&mut network, ssi(7), site(1));
    edit(&mut network, ssi(7), |profile| profile.areas = areas([Area::All]));
    assert_eq!(area(&network, to_called(1)), "not_subscribed");
    assert_eq!(area(&network, SetupBuilder::to(7).invoke(Routeing::Other(ABROAD), 1)), "not_subscribed");

    edit(&mut network, CALLER, |profile| profile.areas = areas([Area::All]));
    assert_eq!(area(&network, to_called(1)), "inside");
    edit(&mut network, ssi(7), |profile| profile.areas = None);
    assert_eq!([1, 15].map(|number| area(&network, to_called(number))), ["not_defined", "none"]);
    assert_eq!(area(&network, to_called(1).group()), "not_subscribed");
}

/// Each rule is on or off at random, and each is set to refuse the call.
fn hostile_network(rng: &mut ChaCha8Rng, country: &Country) -> Network {
    let mut network = network();
    configure(&mut network, |settings| {
        country.configure(settings);
        settings.unlisted = if rng.random() { Unlisted::Reject } else { Unlisted::Allow };
        (settings.priority_15_is_emergency, settings.priority_15_reaches_outside) = rng.random();
        settings.emergency_statuses.clear();
        settings.gateways = [range(GATEWAY, GATEWAY + 1)].into_iter().collect();
        settings.emergency_numbers = vec![digits(country.emergency)];
        settings.emergency = vec![
            EmergencyDestination::new(ssi(100), None),
            EmergencyDestination::new(ssi(5), Some(digits("2222"))),
        ];
    });
    for called in [5, 100, GATEWAY] {
        place(&mut network, ssi(called), site(1));
        edit(&mut network, ssi(called), |profile| profile.accepts_from = only(&[]).filter(|_| rng.random()));
    }
    if rng.random_ratio(4, 5) {
        edit(&mut network, CALLER, |profile| {
            profile.suspended = rng.random();
            profile.areas = areas([Area::Sites([site(4)].into_iter().collect())]);
            profile.barring = barring(|list| {
                let services = &mut list.services;
                (list.outside_closed_user_group, services.speech, services.data, services.short_data) =
                    rng.random();
                list.tetra = Strings::default().with_bar_all(rng.random());
                list.external = strings(&[country.emergency, "2"], &[]).with_bar_all(rng.random());
            });
        });
    }
    network
}

#[test]
fn no_rule_ever_rejects_a_call_or_message_to_an_emergency_destination() {
    let mut rng = ChaCha8Rng::seed_from_u64(112);
    let mut near_misses_rejected = 0;
    for _ in 0..2000 {
        let country = COUNTRIES.choose(&mut rng).unwrap();
        let network = hostile_network(&mut rng, country);
        let (to, number) =
            *[(100, None), (5, Some("2222")), (GATEWAY, Some(country.emergency))].choose(&mut rng).unwrap();
        let dialled = number.map(|number| country.with_prefixes(&mut rng, number));
        let (priority, circuit_mode, area) =
            (rng.random_range(0..16), rng.random_range(0..8), rng.random_range(0..3));
        let pdus = |to| {
            let call = SetupBuilder::to(to).area(area).with(|setup| {
                (setup.priority, setup.basic_service.circuit_mode) =
                    (CallPriority::new(priority).unwrap(), CircuitMode::new(circuit_mode).unwrap());
            });
            let call = dialled.iter().fold(call, |call, dialled| call.external(dialled));
            [call.bits(), status(to, 7, dialled.as_deref()), short_data(to, dialled.as_deref())]
        };
        for pdu in pdus(to) {
            assert_eq!(result(&network, &pdu), "allow", "{to} {dialled:?}: {network:#?}");
        }
        near_misses_rejected += pdus(to + 2).iter().filter(|pdu| result(&network, pdu) != "allow").count();
    }
    assert!(
        near_misses_rejected > 3000,
        "the rules refuse too little to show anything: {near_misses_rejected}"
    );
}

#[test]
fn accepts_from_admits_no_caller_of_another_network_but_in_an_emergency() {
    let mut network = crate::network();
    let user = |mni, number| crate::world::tsi(mni, number);
    let only = Identities::from_iter([crate::ssi(7).into()]);
    crate::edit(&mut network, crate::ssi(2001), |profile| profile.accepts_from = Some(only.into()));
    let mut call = IsiCall::individual(user(crate::HOME, 2001));
    assert_eq!(call.refusal(&network, user(crate::ABROAD, 7)), Some(Reason::NotAccepted));
    assert_eq!(call.refusal(&network, user(crate::HOME, 7)), None);
    assert_eq!(IsiCall::individual(user(crate::HOME, 2002)).refusal(&network, user(crate::ABROAD, 7)), None);
    call.emergency = true;
    assert_eq!(call.refusal(&network, user(crate::ABROAD, 7)), None);
}
