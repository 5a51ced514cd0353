//! Tables 10 to 31 of prETS 300 392-12-18.

use tetrascreen_pdu::ss::Reject;
use tetrascreen_pdu::ss::boc::*;
use tetrascreen_pdu::{Fault, Pdu};

use crate::{MNI, SSI_2001, assert_codes, bits, tsi};

/// Not confined to the group; speech; the string 00; the exception 0031.
const RESTRICTIONS: &str = "1  001 001  0001 0001 0000 0000  0001 0011 0000 0000 0011 0001";

fn restrictions() -> Restrictions {
    Restrictions {
        outside_closed_user_group: false,
        services: vec![Service::Speech],
        strings: vec!["00".parse().unwrap()],
        exceptions: vec!["0031".parse().unwrap()],
    }
}

#[test]
fn define_of_each_type() {
    let restrictions = Restrictions {
        outside_closed_user_group: true,
        services: vec![Service::Data, Service::ConnectionOrientedPacketData],
        strings: vec!["09".parse().unwrap(), "7".parse().unwrap()],
        exceptions: vec!["091".parse().unwrap()],
    };
    let text = "0  010 010 100  0010 0001 0000 1001 0000 0111  0001 0010 0000 1001 0001";
    for (definition, text) in [
        (Definition::Addition(restrictions.clone()), format!("00 {text}")),
        (Definition::Replacement(restrictions), format!("01 {text}")),
        (Definition::Removal, "10".into()),
    ] {
        let define = Define {
            subscribers: Subscribers::List(vec![tsi(2001)]),
            definition,
            deliver: true,
            acknowledge: false,
        };
        assert_codes(define, &format!("010010 0001 0000 {SSI_2001} {MNI} {text} 0 1 0"));
    }
}

#[test]
fn define_ack_for_a_range_and_a_list() {
    let both = format!("{SSI_2001} {MNI} 000000000000011111010011 {MNI}");
    let range = DefineAck {
        subscribers: Subscribers::Range(tsi(2001), tsi(2003)),
        result: DefinitionResult::NotAuthorized,
    };
    assert_codes(range, &format!("010010 0001 0001 {both} 011 0"));
    let subscribers = Subscribers::List(vec![tsi(2001), tsi(2003)]);
    assert_codes(
        DefineAck { subscribers, result: DefinitionResult::UnknownIdentity },
        &format!("010010 0001 0010 {both} 100 0"),
    );
}

#[test]
fn define_of_the_other_services_the_longest_string_and_the_opposite_flags() {
    let restrictions = Restrictions {
        services: vec![Service::All, Service::ConnectionlessPacketData],
        strings: vec!["5".parse().unwrap(); 10],
        exceptions: vec!["8".repeat(16).parse().unwrap()],
        ..restrictions()
    };
    let definition = Definition::Addition(restrictions);
    let define = Define { subscribers: tsi(2001).into(), definition, deliver: false, acknowledge: true };
    let body = format!("1  010 000 011  1010 {}  0001 1111 {}", "0000 0101 ".repeat(10), "1000 ".repeat(16));
    assert_codes(define, &format!("010010 0001 0000 {SSI_2001} {MNI} 00 {body} 1 0 0"));
}

#[test]
fn define_ack_with_each_result() {
    use DefinitionResult::*;
    for (result, code) in [
        (Accepted, "000"),
        (AcceptedWithChanges, "001"),
        (Failed, "010"),
        (NotAuthorized, "011"),
        (UnknownIdentity, "100"),
        (InvalidParameters, "101"),
        (InsufficientInformation, "110"),
    ] {
        let ack = DefineAck { subscribers: tsi(2001).into(), result };
        assert_codes(ack, &format!("010010 0001 0000 {SSI_2001} {MNI} {code} 0"));
    }
}

#[test]
fn call_barred() {
    use RejectionCause::*;
    for (cause, code) in [(OutsideGroup, "00"), (Service, "01"), (Address, "10")] {
        assert_codes(CallBarred { cause }, &format!("010010 0111 {code} 0"));
    }
    assert_eq!(
        CallBarred::parse(bits("010010 0111 11 0").as_bits()).unwrap_err().fault,
        Fault::NotAllowed(3)
    );
}

#[test]
fn inform_user_of_each_type() {
    for (definition, acknowledge, text) in [
        (Definition::Addition(restrictions()), true, format!("00 {RESTRICTIONS} 0")),
        (Definition::Replacement(restrictions()), false, format!("01 {RESTRICTIONS} 1")),
        (Definition::Removal, true, "10 0".into()),
    ] {
        let inform = InformUser { subscribers: tsi(2001).into(), definition, acknowledge };
        assert_codes(inform, &format!("010010 0010 0000 {SSI_2001} {MNI} {text} 0"));
    }
}

#[test]
fn inform_user_ack_with_each_result() {
    use DistributionResult::*;
    let text = |code| format!("010010 0010 0000 {SSI_2001} {MNI} {code} 0");
    for (result, code) in [
        (Received, "000"),
        (Failed, "001"),
        (NotAuthorized, "010"),
        (UnknownIdentity, "011"),
        (InvalidParameters, "100"),
        (InsufficientInformation, "101"),
    ] {
        assert_codes(InformUserAck { subscribers: tsi(2001).into(), result }, &text(code));
    }
    let error = InformUserAck::parse(bits(&text("110")).as_bits()).unwrap_err();
    assert_eq!((error.field, error.offset, error.fault), ("distribution result", 62, Fault::NotAllowed(6)));
}

#[test]
fn interrogate_for_one_a_range_and_the_longest_list() {
    let one = format!("{SSI_2001} {MNI} ");
    for (subscribers, text) in [
        (tsi(2001).into(), format!("0000 {one}")),
        (Subscribers::Range(tsi(2001), tsi(2003)), format!("0001 {one} 000000000000011111010011 {MNI}")),
        (Subscribers::List(vec![tsi(2001); 10]), format!("1010 {}", one.repeat(10))),
    ] {
        assert_codes(Interrogate { subscribers }, &format!("010010 0011 {text} 0"));
    }
    let eleven = bits(&format!("010010 0011 1011 {} 0", one.repeat(11)));
    assert_eq!(Interrogate::parse(eleven.as_bits()).unwrap_err().fault, Fault::NotAllowed(11));
}

#[test]
fn interrogate_ack_with_each_result() {
    use InterrogationResult::*;
    let accepted = |distribution, deliver, acknowledge| {
        Accepted(Report { distribution, restrictions: restrictions(), deliver, acknowledge })
    };
    for (result, text) in [
        (accepted(Distribution::Settled, false, false), format!("000 {RESTRICTIONS} 1 1")),
        (accepted(Distribution::Pending, true, false), format!("001 {RESTRICTIONS} 0 1")),
        (accepted(Distribution::Refused, true, true), format!("010 {RESTRICTIONS} 0 0")),
        (Failed, "011".into()),
        (NotAuthorized, "100".into()),
        (UnknownIdentity, "101".into()),
        (InvalidParameters, "110".into()),
        (InsufficientInformation, "111".into()),
    ] {
        let ack = InterrogateAck { subscribers: tsi(2001).into(), result };
        assert_codes(ack, &format!("010010 0011 0000 {SSI_2001} {MNI} {text} 0"));
    }
}

#[test]
fn the_longest_pdu_fits_a_facility_element() {
    let strings = vec!["9".repeat(16).parse().unwrap(); 10];
    let services = vec![Service::All; 4];
    let restrictions = Restrictions { services, exceptions: strings.clone(), strings, ..restrictions() };
    let define = Define {
        subscribers: Subscribers::List(vec![tsi(2001); 10]),
        definition: Definition::Addition(restrictions),
        deliver: true,
        acknowledge: true,
    };
    let pdu = define.emit().unwrap();
    // An 11-bit length field allows 2,047.
    assert_eq!(pdu.len(), 10 + (4 + 480) + 2 + 1 + (3 + 12) + 2 * (4 + 680) + 2 + 1);
    assert!(!Reject::matches(pdu.as_bits()));
}

#[test]
fn a_profile_part_keeps_scopes_and_signs() {
    let strings = [(StringKind::ExceptTetra, "901"), (StringKind::BarExternal, "+4")];
    let part = ProfilePart {
        outside_closed_user_group: true,
        services: vec![Service::Data],
        strings: strings.map(|(kind, text)| (kind, text.parse().unwrap())).into(),
    };
    assert_codes(part, "010010 0110 0 001 010 0010  01 00011 1001 0000 0001  10 00010 1100 0100  0");
}
