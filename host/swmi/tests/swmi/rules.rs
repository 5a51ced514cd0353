use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::{Address, CallPriority, CircuitMode, Routeing};
use tetrascreen_swmi::pdu::{Mni, ShortNumber, Tsi};
use tetrascreen_swmi::*;

use crate::*;

const BARRED_ADDRESS: Outcome = Outcome::Reject(Reason::BarredAddress);

fn short(number: u8) -> SetupBuilder {
    SetupBuilder::to_address(Address::Short(ShortNumber(number)))
}

fn abroad(mni: Mni, number: u32) -> SetupBuilder {
    SetupBuilder::to_address(Address::Tsi(Tsi { mni, ssi: ssi(number) }))
}

#[test]
fn only_four_types_are_parsed_and_only_up_to_4095_bits() {
    let outcome = |text: &str| screen(&network(), &Request::new(CALLER, bits(text).as_bits())).outcome;
    assert_eq!(outcome("0111"), Outcome::Malformed);
    assert_eq!(outcome("01110"), Outcome::Pass);
    assert_eq!(outcome("10000 00 0000"), Outcome::Handled);
    assert_eq!(outcome("10000 00 0001 00000000000 0"), Outcome::Malformed);
    assert_eq!(outcome(&format!("00111{}", "0".repeat(4090))), Outcome::Reject(Reason::SnaNotSubscribed));
    assert_eq!(outcome(&format!("00111{}", "0".repeat(4091))), Outcome::Malformed);
}

#[test]
fn an_empty_short_number_list_is_a_subscription() {
    let mut network = network();
    edit(&mut network, CALLER, |profile| profile.short_numbers = Some(Arc::default()));
    assert_eq!(short(0).verdict(&network), Verdict::new(Outcome::Reject(Reason::SnaNotDefined)));
}

#[test]
fn an_override_covers_only_the_number_that_was_defined() {
    let (mut network, mut gateway) = (network(), ShortNumberEntry::new(ssi(5)));
    gateway.override_cad = true;
    let mut whole = gateway;
    whole.external = Some(digits("0044"));
    edit(&mut network, CALLER, |profile| {
        profile.short_numbers =
            Some(Arc::new([(ShortNumber(1), gateway), (ShortNumber(2), whole)].into_iter().collect()));
        profile.barring = barring(|barring| barring.services.speech = true);
    });
    for (call, allowed, from_entry, external) in [
        (short(1), true, false, None),
        (short(1).external("9"), false, false, Some("9")),
        (short(2).external("9"), true, true, Some("0044")),
    ] {
        let verdict = call.verdict(&network);
        assert_eq!(
            [verdict.outcome == Outcome::Allow, verdict.overrides_barring, verdict.overrides_cad],
            [allowed; 3]
        );
        assert_eq!(verdict.external_from_entry, from_entry);
        assert_eq!(
            external_number(&network, &Request::new(CALLER, call.bits().as_bits()), &verdict),
            external.map(digits)
        );
    }
}

#[test]
fn emergency_calls_are_never_barred() {
    let mut network = network();
    edit(&mut network, CALLER, |profile| profile.barring = barring(|barring| barring.services.speech = true));
    configure(&mut network, |settings| {
        settings.emergency = vec![EmergencyDestination::new(ssi(5), Some(digits("00112")))]
    });
    let exempt = |network: &Network, call: SetupBuilder| {
        let verdict = call.verdict(network);
        assert_eq!(verdict.emergency, verdict.outcome == Outcome::Allow);
        verdict.emergency
    };
    let priority =
        |level| SetupBuilder::to(6).with(|setup| setup.priority = CallPriority::new(level).unwrap());
    assert!(
        exempt(&network, SetupBuilder::to(5).external("00112"))
            && exempt(&network, abroad(HOME, 5).external("00112"))
    );
    for call in [
        SetupBuilder::to(5),
        SetupBuilder::to(5).external("+112"),
        abroad(ABROAD, 5).external("00112"),
        priority(14),
    ] {
        assert!(!exempt(&network, call));
    }
    assert!(exempt(&network, priority(15)));
    configure(&mut network, |settings| settings.priority_15_is_emergency = false);
    assert!(!exempt(&network, priority(15)));
}

#[test]
fn barring_gives_the_first_reason_that_applies() {
    let mut network = network();
    edit(&mut network, range(1001, 1002), |profile| {
        profile.closed_user_group = Some(ClosedUserGroup(0));
        profile.barring = barring(|barring| {
            (barring.outside_closed_user_group, barring.services.data, barring.tetra) =
                (true, true, strings(&["9"], &[]))
        });
    });
    let data = |call: SetupBuilder| {
        call.with(|setup| setup.basic_service.circuit_mode = CircuitMode::new(7).unwrap())
            .verdict(&network)
            .outcome
    };
    for call in [SetupBuilder::to(1003), SetupBuilder::to(1002).external("1"), abroad(ABROAD, 1002)] {
        assert_eq!(data(call), Outcome::Reject(Reason::BarredOutsideGroup));
    }
    assert_eq!(data(SetupBuilder::to(1002)), Outcome::Reject(Reason::BarredService));
    assert_eq!(SetupBuilder::to(1002).verdict(&network).outcome, BARRED_ADDRESS);
}

#[test]
fn only_a_longer_exception_lifts_a_bar() {
    let longest = format!("+{}", "7".repeat(23));
    for (prefix, bar, except, number, barred) in [
        ("00", "00", "0032", "+32", false),
        ("00", "00", "0032", "+33", true),
        ("00", "0900", "0900", "09001", true),
        ("00", "100", "2", "1", false),
        ("00", "+3", "003", "0031", true),
        ("810", "8", "+", "8105", false),
        ("00", "00", "2", "0+0", false),
        ("", "+", "2", "1", true),
        ("12345678", &longest, &longest[..23], &longest, true),
        ("12345678", &longest[..23], &longest, &longest, false),
    ] {
        let mut network = network();
        configure(&mut network, |settings| {
            settings.international_prefix = InternationalPrefix::new(digits(prefix)).unwrap()
        });
        edit(&mut network, CALLER, |profile| {
            profile.barring = barring(|barring| barring.external = strings(&[bar], &[except]))
        });
        let outcome = SetupBuilder::to(5).external(number).verdict(&network).outcome;
        assert_eq!(outcome == BARRED_ADDRESS, barred, "{number} against {bar} except {except}");
    }
}

#[test]
fn an_identity_is_matched_as_15_digits() {
    for (mcc, mnc, number, bar, barred) in [
        (1, 20, 300, "001002000000300", true),
        (1, 20, 300, "0010020000003000", false),
        (999, 9999, 16_777_215, "999999916777215", true),
        (1000, 0, 0, "", false),
        (0, 10_000, 0, "0", false),
    ] {
        let mut network = network();
        edit(&mut network, CALLER, |profile| {
            profile.barring = barring(|barring| barring.tetra = strings(&[bar], &[]))
        });
        let outcome = abroad(Mni::new(mcc, mnc).unwrap(), number).verdict(&network).outcome;
        assert_eq!(outcome == BARRED_ADDRESS, barred, "{bar}");
    }
}

#[test]
fn routeing_says_whose_areas_apply() {
    let mut network = network();
    edit(&mut network, CALLER, |profile| profile.areas = areas([Area::All]));
    place(&mut network, CALLER, site(1));
    edit(&mut network, ssi(5), |profile| profile.areas = areas([Area::Sites(SiteList::default())]));
    place(&mut network, ssi(5), site(2));
    edit(&mut network, ssi(6), |profile| profile.areas = areas([]));
    for (row, (call, expected)) in [
        (SetupBuilder::to(5).area(1), AreaResult::Inside),
        (SetupBuilder::to(5).area(1).group(), AreaResult::Outside),
        (SetupBuilder::to(5).area(2), AreaResult::NotDefined),
        (SetupBuilder::to(5).area(15), AreaResult::None),
        (SetupBuilder::to(6).area(15).group(), AreaResult::NotSubscribed),
        (SetupBuilder::to(6).area(1), AreaResult::Deferred),
        (SetupBuilder::to(5).area(1).external("1"), AreaResult::Deferred),
        (abroad(ABROAD, 5).area(1).group(), AreaResult::Deferred),
        (SetupBuilder::to(5).invoke(Routeing::Other(HOME), 1), AreaResult::Inside),
        (SetupBuilder::to(5).invoke(Routeing::Other(ABROAD), 1), AreaResult::Deferred),
        (SetupBuilder::to(5).invoke(Routeing::EndSwmi, 1), AreaResult::Outside),
        (SetupBuilder::to(5).invoke(Routeing::EndSwmi, 1).area(1), AreaResult::Inside),
        (SetupBuilder::to(5).invoke(Routeing::SameSwmi, 0).invoke(Routeing::EndSwmi, 1), AreaResult::None),
    ]
    .into_iter()
    .enumerate()
    {
        let verdict = call.verdict(&network);
        assert_eq!(verdict.area, Some(expected), "row {row}");
        assert_eq!(verdict.outcome == Outcome::Allow, expected != AreaResult::Outside, "row {row}");
    }
}

#[test]
fn a_list_holds_its_sites_in_whatever_order_they_were_given() {
    let mut network = network();
    let list = Area::Sites([4, 3, 4, 1].map(site).into_iter().collect());
    edit(&mut network, CALLER, |profile| profile.areas = areas([list]));
    let results = [1, 2, 3, 4].map(|id| {
        place(&mut network, ssi(5), site(id));
        SetupBuilder::to(5).area(1).verdict(&network).area.unwrap()
    });
    assert_eq!(results, [AreaResult::Inside, AreaResult::Outside, AreaResult::Inside, AreaResult::Inside]);
}

#[test]
fn areas_follow_the_site_that_the_pdu_came_from() {
    let mut network = network();
    let follow = [Follow::Cell, Follow::LocationArea, Follow::Nearby].map(Area::Follow);
    edit(&mut network, CALLER, |profile| profile.areas = areas(follow));
    place(&mut network, CALLER, site(1));
    for id in 1..=4 {
        place(&mut network, ssi(id.into()), site(id));
    }
    let reach = |area, from: Option<u16>| {
        [1, 2, 3, 4].map(|called| {
            let pdu = SetupBuilder::to(called).area(area).bits();
            screen(&network, &Request::new(CALLER, pdu.as_bits()).at(from.map(site))).area.unwrap()
        })
    };
    let (yes, no) = (AreaResult::Inside, AreaResult::Outside);
    assert_eq!(reach(1, None), [yes, no, no, no]);
    assert_eq!(reach(1, Some(2)), [no, yes, no, no]);
    assert_eq!(reach(2, None), [yes, yes, no, no]);
    assert_eq!(reach(2, Some(3)), [no, no, yes, no]);
    assert_eq!(reach(3, None), [yes, yes, yes, no]);
    assert_eq!(reach(3, Some(99)), [AreaResult::Deferred; 4]);
}
