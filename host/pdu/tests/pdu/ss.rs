use tetrascreen_pdu::ss::area_selection::{FailureCause, InvocationFailure, Invoke};
use tetrascreen_pdu::ss::boc::*;
use tetrascreen_pdu::ss::{Reject, SsPduType, SsType};
use tetrascreen_pdu::{AreaNumber, Pdu};

use crate::{MNI, SSI_2001, assert_codes, bits, tsi};

#[test]
fn the_generic_rejections() {
    assert_codes(Reject::ServiceNotSupported(SsType::new(4).unwrap()), "000100 00000 0");
    assert_codes(Reject::ActionNotSupported(SsType::AS, SsPduType::new(9).unwrap()), "001000 00001 01001 0");
    assert_codes(Reject::IsiProblem(SsType::BOC), "010010 00010 0");
}

#[test]
fn length_tells_a_rejection_from_a_define() {
    assert!(Reject::matches(bits("010010 00010 0").as_bits()));
    assert!(Reject::matches(bits("010010 00010").as_bits()));
    assert!(!Reject::matches(bits(&format!("010010 0001 0000 {SSI_2001} {MNI} 10 1 1 0")).as_bits()));
}

#[test]
fn invoke() {
    let invoke = Invoke { area: AreaNumber::new(200), inhibition: true };
    assert_codes(invoke, "001000 01100 11001000 1 0");
    assert_eq!(
        Invoke::parse(bits("001000 01100 11001000 1").as_bits()),
        Ok(invoke),
        "the O-bit may be missing"
    );
    assert_eq!(Invoke::parse(bits("001000 01100 11001000").as_bits()).unwrap_err().field, "inhibition");
}

#[test]
fn invocation_failure() {
    assert_codes(InvocationFailure { cause: FailureCause::NOT_DEFINED }, "001000 01111 0001 0");
}

#[test]
fn call_barred() {
    assert_codes(CallBarred { cause: RejectionCause::Service }, "010010 0111 01 0");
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
