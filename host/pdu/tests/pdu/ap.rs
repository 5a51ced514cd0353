//! Access priority. The examples of annex A are coded without its "argument type", which the PDU tables lack.

use tetrascreen_pdu::ss::ap::*;
use tetrascreen_pdu::{Fault, Pdu};

use crate::{MNI, SSI_2001, assert_codes, bits, tsi};

/// Two definitions: speech and status at 3 and 5, then data at 2 and 4.
const EXAMPLE: &str = "001  001 001 110 011 101  000 010 010 100";

fn levels(low: u8, high: u8) -> Levels {
    Levels { low: Level::new(low).unwrap(), high: Level::new(high).unwrap() }
}

fn example() -> Vec<Definition> {
    vec![
        Definition { services: vec![Service::Speech, Service::Status], levels: levels(3, 5) },
        Definition { services: vec![Service::Data], levels: levels(2, 4) },
    ]
}

fn one() -> (Subscribers, String) {
    (Subscribers::List(vec![tsi(2001)]), format!("0000 {SSI_2001} {MNI}"))
}

fn range() -> (Subscribers, String) {
    (
        Subscribers::Range(tsi(2001), tsi(2003)),
        format!("0001 {SSI_2001} {MNI} 000000000000011111010011 {MNI}"),
    )
}

#[test]
fn annex_a1_define1() {
    let (subscribers, who) = range();
    assert_codes(Define1 { subscribers, definitions: example() }, &format!("001001 0011 {who} {EXAMPLE} 0"));
}

#[test]
fn annex_a2_define1_ack_accepted_and_refused() {
    for (result, coded) in [(DefinitionResult::Accepted, "000"), (DefinitionResult::NotAuthorized, "100")] {
        let (subscribers, who) = one();
        let ack = Define1Ack { subscribers, result, definitions: Vec::new() };
        assert_codes(ack, &format!("001001 0011 {who} {coded} 0"));
    }
}

#[test]
fn annex_a3_define2() {
    let (subscribers, who) = range();
    assert_codes(Define2 { subscribers, definitions: example() }, &format!("001001 0001 {who} {EXAMPLE} 0"));
}

#[test]
fn annex_a4_interrogate_ack() {
    let (subscribers, who) = one();
    let ack = InterrogateAck { subscribers, result: InterrogationResult::Accepted, definitions: example() };
    assert_codes(ack, &format!("001001 0101 {who} 000 {EXAMPLE} 0"));
}

#[test]
fn define1_ack_carries_levels_that_were_changed() {
    let (subscribers, who) = one();
    let ack =
        Define1Ack { subscribers, result: DefinitionResult::AcceptedWithChanges, definitions: example() };
    assert_codes(ack, &format!("001001 0011 {who} 001 {EXAMPLE} 0"));
}

#[test]
fn define2_ack() {
    let (subscribers, who) = one();
    assert_codes(
        Define2Ack { subscribers, result: DefinitionResult::Failed },
        &format!("001001 0001 {who} 011 0"),
    );
}

#[test]
fn ap_interrogate_of_a_list() {
    let subscribers = Subscribers::List(vec![tsi(2001); 3]);
    let who = format!("{SSI_2001} {MNI}").repeat(3);
    assert_codes(Interrogate { subscribers }, &format!("001001 0101 0011 {who} 0"));
}

#[test]
fn only_an_accepted_interrogation_carries_levels() {
    let (subscribers, who) = one();
    let mut ack =
        InterrogateAck { subscribers, result: InterrogationResult::NotDefined, definitions: Vec::new() };
    assert_codes(ack.clone(), &format!("001001 0101 {who} 011 0"));
    ack.definitions = example();
    assert_eq!(ack.emit().unwrap_err().fault, Fault::NotAllowed(2));
    ack.result = InterrogationResult::Pending;
    assert_codes(ack, &format!("001001 0101 {who} 001 {EXAMPLE} 0"));
}

#[test]
fn unused_counts_and_services_are_refused() {
    let (subscribers, who) = one();
    for (coded, field) in [
        ("110", "number of basic service definitions"),
        ("000 111", "number of basic services"),
        ("000 000 111", "basic service"),
    ] {
        let pdu = bits(&format!("001001 0011 {who} {coded}"));
        assert_eq!(Define1::parse(pdu.as_bits()).unwrap_err().field, field);
        assert_eq!(Define1::subscribers_of(pdu.as_bits()).as_ref(), Ok(&subscribers));
    }
}

#[test]
fn each_service_and_each_other_result_has_its_code() {
    use Service::*;
    let (subscribers, who) = one();
    let six = vec![All, Speech, Data, ConnectionOrientedPacketData, ConnectionlessPacketData, ShortData];
    let definitions = vec![Definition { services: six, levels: levels(0, 7) }];
    let coded = "000  101 000 001 010 011 100 101  000 111";
    let result = InterrogationResult::NotDelivered;
    let ack = InterrogateAck { subscribers: subscribers.clone(), result, definitions };
    assert_codes(ack, &format!("001001 0101 {who} 010 {coded} 0"));

    for (result, code) in [
        (InterrogationResult::Failed, "100"),
        (InterrogationResult::NotAuthorized, "101"),
        (InterrogationResult::UnknownIdentity, "110"),
        (InterrogationResult::InvalidParameters, "111"),
    ] {
        let ack = InterrogateAck { subscribers: subscribers.clone(), result, definitions: Vec::new() };
        assert_codes(ack, &format!("001001 0101 {who} {code} 0"));
    }
    for (result, code) in [
        (DefinitionResult::NotDelivered, "010"),
        (DefinitionResult::UnknownIdentity, "101"),
        (DefinitionResult::InvalidParameters, "110"),
        (DefinitionResult::InsufficientInformation, "111"),
    ] {
        let ack = Define1Ack { subscribers: subscribers.clone(), result, definitions: Vec::new() };
        assert_codes(ack, &format!("001001 0011 {who} {code} 0"));
    }
}
