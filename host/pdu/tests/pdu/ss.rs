use tetrascreen_pdu::ss::area_selection::{FailureCause, InvocationFailure, Invoke};
use tetrascreen_pdu::ss::{Reject, SsPduType, SsType};
use tetrascreen_pdu::{AreaNumber, Pdu};

use crate::{MNI, SSI_2001, assert_codes, bits};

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
