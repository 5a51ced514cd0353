use tetrascreen_pdu::ss::isi::*;
use tetrascreen_pdu::ss::{Reject, SsPduType, SsType};
use tetrascreen_pdu::{Fault, Pdu};

use crate::{MNI, SSI_2001, assert_codes, bits, ssi, tsi};

#[test]
fn the_call_related_anf_isiss_pdu() {
    let pdu = CallRelated { to: Addressee::Participants, pdus: vec![bits("101"), bits("11")] };
    assert_codes(pdu, "1 0010 00000000011 101 00000000010 11 0");
}

#[test]
fn the_call_unrelated_anf_isiss_pdu_with_each_routeing() {
    let (full, short) = (User::from(tsi(2001)), User { ssi: ssi(2001), mni: None });
    for (route, coded) in [
        (Route::BetweenSwmis, "000".into()),
        (Route::ToSwmiOf(full), format!("001 10 {SSI_2001} {MNI}")),
        (Route::FromSwmiOf(short), format!("010 01 {SSI_2001}")),
        (
            Route::BetweenSwmisOf { destination: short, source: full },
            format!("011 01 {SSI_2001} 10 {SSI_2001} {MNI}"),
        ),
        (Route::ToUser(full), format!("101 10 {SSI_2001} {MNI}")),
        (Route::FromUser(full), format!("110 10 {SSI_2001} {MNI}")),
    ] {
        assert_codes(
            CallUnrelated { route, pdus: vec![bits("101")] },
            &format!("{coded} 0001 00000000011 101 0"),
        );
    }
    assert_eq!(short.at(tsi(1).mni), tsi(2001));
}

#[test]
fn an_anf_isiss_pdu_needs_a_known_routeing_an_identity_and_an_ss_pdu() {
    for (coded, field, value) in [
        ("100 0001", "routeing", 4),
        ("111 0001", "routeing", 7),
        ("110 00 00000001", "source address type", 0),
        ("000 0000 0", "number of SS PDUs", 0),
    ] {
        let error = CallUnrelated::parse(bits(coded).as_bits()).unwrap_err();
        assert_eq!((error.field, error.fault), (field, Fault::NotAllowed(value)));
    }
}

#[test]
fn each_isi_outcome_has_its_reply_to_the_radio() {
    let (service, action) = (SsType::AS, SsPduType::new(9).unwrap());
    let refusing = |entry| Outcome::RequestNotSupported(vec![entry]);
    for (outcome, again, reply) in [
        (Outcome::Result(Vec::new()), false, None),
        (Outcome::Unreachable, false, Some(Reject::IsiProblem(service))),
        (refusing(Unsupported::Service(service)), false, Some(Reject::ServiceNotSupported(service))),
        (
            refusing(Unsupported::Action(service, action)),
            false,
            Some(Reject::ActionNotSupported(service, action)),
        ),
        (refusing(Unsupported::Service(SsType::AP)), false, None),
        (Outcome::UnrecognizedOperation, false, Some(Reject::ServiceNotSupported(service))),
        (Outcome::IncompleteTetraPdu, true, Some(Reject::IsiProblem(service))),
        (Outcome::InvalidInvoke, true, Some(Reject::IsiProblem(service))),
    ] {
        assert_eq!(outcome.reply_to(bits("001000 01001 0").as_bits()), reply, "{outcome:?}");
        assert_eq!(outcome.calls_for_retransmission(), again, "{outcome:?}");
    }
}
