use std::sync::Arc;
use std::time::Instant;

use tetrascreen_swmi::pdu::cmce::{Address, DFacility, Notification, Routeing, UFacility};
use tetrascreen_swmi::pdu::ss::boc::DefinitionResult::{self, *};
use tetrascreen_swmi::pdu::ss::boc::{Define, DefineAck, Definition, Restrictions, Service, Subscribers};
use tetrascreen_swmi::pdu::{AreaNumber, BitBuf, Pdu, ShortNumber, SsiRange, Tsi};
use tetrascreen_swmi::*;

use crate::*;

/// Plays the embedding SwMI for one request.
fn exchange_as(network: &mut Network, request: &Request<'_>) -> Vec<Event> {
    let mut control = ControlPlane::new();
    control.handle_request(Instant::now(), network, request, &screen(network, request));
    let poll = || {
        let event = control.poll_event(network)?;
        if let Event::Store { changes, .. } = &event {
            changes.iter().for_each(|change| network.apply(change));
        }
        Some(event)
    };
    std::iter::from_fn(poll).take(100).collect()
}

fn exchange(network: &mut Network, pdu: &BitBuf) -> Vec<Event> {
    exchange_as(network, &Request::new(CALLER, pdu.as_bits()).authenticated(true))
}

fn transmit(text: &str) -> [Event; 1] {
    [Event::Transmit { to: CALLER, pdu: bits(text) }]
}

fn facility(pdus: impl IntoIterator<Item = BitBuf>) -> BitBuf {
    UFacility::new(Routeing::SameSwmi, pdus.into_iter().collect()).emit().unwrap()
}

#[test]
fn a_rejected_call_is_released_and_a_rejected_message_is_not_answered() {
    let mut network = network();
    let short = SetupBuilder::to_address(Address::Short(ShortNumber(1))).bits();
    assert_eq!(exchange(&mut network, &short), transmit("00110 00000000000000 01000 0"));
    assert_eq!(exchange(&mut network, &bits("01000 0000 00 00000001 0000000000000000 0")), []);

    edit(&mut network, CALLER, |profile| {
        profile.barring = barring(|barring| barring.outside_closed_user_group = true)
    });
    let call = SetupBuilder::to(5).facility(Routeing::SameSwmi, bits("000100 00101 0"));
    let release = "00110 00000000000000 00110 1 1 000101 1 0011 00000001101 010010 0111 00 0 0";
    assert_eq!(exchange(&mut network, &call.bits()), transmit(release));
}

#[test]
fn an_allowed_call_gets_its_answers_attached() {
    let mut network = network();
    assert_eq!(exchange(&mut network, &SetupBuilder::to(5).bits()), []);
    let call = SetupBuilder::to(5)
        .invoke(Routeing::SameSwmi, 1)
        .facility(Routeing::SameSwmi, bits("000100 00101 0"));
    let facilities = vec![bits("001000 01111 0000 0"), bits("000100 00000 0")];
    let attach = Event::Attach { to: CALLER, notification: Some(Notification::AS_NOT_INVOKED), facilities };
    assert_eq!(exchange(&mut network, &call.bits()), [attach]);
}

#[test]
fn the_swmi_learns_the_area_of_a_call() {
    let mut network = network();
    let nearby = Area::Follow(Follow::Nearby);
    edit(&mut network, CALLER, |profile| profile.areas = areas([nearby.clone()]));
    place(&mut network, CALLER, site(4));
    let call = || SetupBuilder::to(5).invoke(Routeing::SameSwmi, 1);
    assert_eq!(
        exchange(&mut network, &call().group().bits()),
        [Event::AreaSites([2, 3, 4].map(site).into())]
    );
    let deferred = Event::AreaDeferred { number: AreaNumber::new(1).unwrap(), area: Some(Arc::new(nearby)) };
    assert_eq!(exchange(&mut network, &call().bits()), [deferred]);
}

#[test]
fn what_is_not_supported_is_rejected_in_one_d_facility() {
    let mut network = network();
    let pdu = facility(["000100 00101 0", "001000 11111 0", "000100 00000 0", "101"].map(bits));
    let expected = "10000 0010 00000001100 000100 00000 0 00000010001 001000 00001 11111 0 0";
    assert_eq!(exchange(&mut network, &pdu), transmit(expected));

    let far = UFacility::new(Routeing::Other(ABROAD), vec![bits("001000 01001 0")]).emit().unwrap();
    assert_eq!(exchange(&mut network, &far), transmit("10000 0001 00000001100 001000 00010 0 0"));

    configure(&mut network, |settings| settings.pass_unknown_services = true);
    let pdu = bits("000100 00101 0");
    let passed = Event::UnknownService { from: CALLER, routeing: Routeing::SameSwmi, pdu: pdu.clone() };
    assert_eq!(exchange(&mut network, &facility([pdu])), [passed]);
}

/// The caller may define for 10 to 99. Of those, 10 to 19 are subscribers and 20 is a group.
fn fleet() -> Network {
    let mut network = network();
    edit(&mut network, CALLER, |profile| {
        profile.admin.may_define = Some(Arc::new([range(10, 99)].into_iter().collect()))
    });
    edit(&mut network, range(5, 19), |_| {});
    edit(&mut network, ssi(20), |profile| profile.kind = Kind::Group);
    network
}

fn home(number: u32) -> Tsi {
    Tsi { mni: HOME, ssi: ssi(number) }
}

fn list(numbers: &[u32]) -> Subscribers {
    Subscribers::List(numbers.iter().map(|&number| home(number)).collect())
}

fn span(first: u32, last: u32) -> Subscribers {
    Subscribers::Range(home(first), home(last))
}

fn define(subscribers: Subscribers, definition: Definition) -> BitBuf {
    Define { subscribers, definition, deliver: false, acknowledge: false }.emit().unwrap()
}

fn add(strings: impl IntoIterator<Item = u32>) -> Definition {
    let strings = strings.into_iter().map(|number| digits(&number.to_string())).collect();
    Definition::Addition(Restrictions { strings, ..Restrictions::default() })
}

fn acks(events: &[Event]) -> Vec<(Subscribers, DefinitionResult)> {
    let pdus = events.iter().flat_map(|event| match event {
        Event::Transmit { pdu, .. } => DFacility::parse(pdu.as_bits()).unwrap().pdus,
        _ => Vec::new(),
    });
    pdus.map(|pdu| DefineAck::parse(pdu.as_bits()).unwrap())
        .map(|ack| (ack.subscribers, ack.result))
        .collect()
}

fn barred(network: &Network) -> Vec<SsiRange> {
    network.runs().filter(|(_, profile)| profile.barring.is_some()).map(|(run, _)| run).collect()
}

#[test]
fn a_definition_is_stored_before_it_is_acknowledged_and_may_be_repeated() {
    let (mut network, pdu) = (fleet(), facility([define(list(&[10]), add([1]))]));
    assert!(matches!(
        exchange(&mut network, &pdu)[..],
        [Event::Store { by: Some(Tsi { ssi: CALLER, .. }), .. }, Event::Transmit { .. }]
    ));
    let again = exchange(&mut network, &pdu);
    assert_eq!((again.len(), acks(&again)), (1, vec![(list(&[10]), Accepted)]));
}

#[test]
fn definitions_in_one_pdu_build_on_each_other() {
    let (mut network, services) = (fleet(), vec![Service::Data]);
    let first = Restrictions {
        outside_closed_user_group: true,
        services,
        strings: vec![],
        exceptions: vec![digits("12")],
    };
    let pdus = [add([9]), Definition::Replacement(first), add([1])]
        .map(|definition| define(list(&[10]), definition));
    assert_eq!(acks(&exchange(&mut network, &facility(pdus))), vec![(list(&[10]), Accepted); 3]);
    let expected = barring(|barring| {
        (barring.outside_closed_user_group, barring.services.data) = (true, true);
        (barring.tetra, barring.external) = (strings(&["1"], &["12"]), strings(&["1"], &["12"]));
    });
    assert_eq!(network.profile(ssi(10)).unwrap().barring, expected);
    exchange(&mut network, &facility([define(list(&[10]), Definition::Removal)]));
    assert_eq!(barred(&network), []);
}

#[test]
fn a_sender_without_authority_changes_nothing_and_learns_nothing() {
    let (mut network, pdu) = (fleet(), facility([define(span(0, 99), add([1]))]));
    for (sender, authenticated) in [(CALLER, false), (ssi(10), true), (ssi(777), true)] {
        let events =
            exchange_as(&mut network, &Request::new(sender, pdu.as_bits()).authenticated(authenticated));
        assert_eq!((acks(&events), barred(&network)), (vec![(span(0, 99), NotAuthorized)], vec![]));
    }
}

#[test]
fn each_result_has_its_own_ack() {
    let mut network = fleet();
    let events = exchange(&mut network, &facility([define(list(&[10, 5, 20, 12, 3, 50]), add([1]))]));
    let expected =
        [(list(&[10, 12]), Accepted), (list(&[5, 3]), NotAuthorized), (list(&[20, 50]), UnknownIdentity)];
    assert_eq!((acks(&events), barred(&network)), (expected.into(), vec![range(10, 10), range(12, 12)]));

    let events = exchange(&mut network, &facility([define(span(9, 0xff_ffff), add([1]))]));
    let expected = [
        (list(&[9]), NotAuthorized),
        (span(10, 19), Accepted),
        (span(20, 99), UnknownIdentity),
        (span(100, 0xff_ffff), NotAuthorized),
    ];
    assert_eq!((acks(&events), barred(&network)), (expected.into(), vec![range(10, 19)]));

    let foreigner = Subscribers::List(vec![Tsi { mni: ABROAD, ssi: ssi(10) }]);
    let events = exchange(&mut network, &facility([define(foreigner.clone(), Definition::Removal)]));
    assert_eq!((acks(&events), barred(&network)), (vec![(foreigner, NotAuthorized)], vec![range(10, 19)]));
}

#[test]
fn the_answers_to_a_range_are_bounded() {
    for (last, is_accepted) in [(3199, true), (3200, false)] {
        let (mut network, pdu) = (network(), facility([define(span(2000, last), add([1]))]));
        let even: Vec<_> = (2000..=last).step_by(2).map(|number| range(number, number)).collect();
        even.iter().for_each(|&who| edit(&mut network, who, |_| {}));
        edit(&mut network, CALLER, |profile| {
            profile.admin.may_define = Some(Arc::new([SsiRange::ALL].into_iter().collect()))
        });
        let acks = acks(&exchange(&mut network, &pdu));
        if is_accepted {
            assert_eq!((acks.len(), barred(&network)), (120, even));
        } else {
            assert_eq!((acks, barred(&network)), (vec![(span(2000, last), Failed)], vec![]));
        }
    }
}

#[test]
fn an_addition_stops_at_10_strings_over_both_scopes() {
    let mut network = fleet();
    let both_scopes = barring(|barring| {
        (barring.tetra, barring.external) = (strings(&["1", "2"], &[]), strings(&["2", "3"], &[]))
    });
    edit(&mut network, ssi(10), |profile| profile.barring = both_scopes);
    let mut result =
        |definition| acks(&exchange(&mut network, &facility([define(list(&[10]), definition)])))[0].1;
    assert_eq!(
        [add(4..=11), add(4..=10), add(1..=10), add([11])].map(&mut result),
        [InvalidParameters, Accepted, Accepted, InvalidParameters]
    );
}

#[test]
fn a_faulty_define_is_refused() {
    let mut network = fleet();
    let header = &define(list(&[10]), Definition::Removal).to_string()[..62];
    for (pdu, expected) in [
        (bits(&format!("{header} 11 1 1 0")), vec![(list(&[10]), InvalidParameters)]),
        (
            bits(&format!("{header} 00 1 000 0001 0000 1010 0000 1 1 0")),
            vec![(list(&[10]), InvalidParameters)],
        ),
        (bits(&format!("{header} 00 1")), vec![(list(&[10]), InsufficientInformation)]),
        (bits(&header[..61]), vec![]),
        (define(span(12, 10), add([1])), vec![(span(12, 10), InvalidParameters)]),
    ] {
        assert_eq!((acks(&exchange(&mut network, &facility([pdu]))), barred(&network)), (expected, vec![]));
    }
}
