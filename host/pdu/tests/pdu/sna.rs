//! prETS 300 392-12-7, tables 9 to 28.

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::sna::*;
use tetrascreen_pdu::ss::{FailureReason, Masked, Repeated};
use tetrascreen_pdu::{Fault, Pdu, ShortNumber, Ssi};

use crate::{MNI, SSI_2001, assert_codes, bits, ssi, tsi};

const SSI_2003: &str = "000000000000011111010011";
const NAME_ONLY: Option<TpiOptions> = Some(TpiOptions { name: true, priority: false });

fn entry(number: u8, identity: u32) -> Entry {
    Entry::new(ShortNumber(number), Definition::new(ssi(identity)))
}

fn numbers(list: &[u8]) -> Repeated<ShortNumber> {
    Repeated::List(list.iter().copied().map(ShortNumber).collect())
}

fn profile(definition: Definition) -> IsiProfile {
    let entries = Repeated::one(Entry::new(ShortNumber(200), definition));
    IsiProfile { entries, assignment: Assignment::NotRequested }
}

#[test]
fn sna_assign() {
    let entries = Repeated::List(vec![entry(5, 2001), Entry::deletion(ShortNumber(255))]);
    let body = format!("000111 00101 0010  00000101 000 {SSI_2001} 0000000  11111111 111");
    let assign = Assign { entries, acknowledge: true, support: None };
    assert_codes(assign.clone(), &format!("{body} 1 0"));

    let support = Support { colp: true, override_outgoing_cad: false, override_boc: true, tpi: None };
    let limited = Assign { acknowledge: false, support: Some(support), ..assign };
    assert_codes(limited, &format!("{body} 0 1 1 000101 0"));
}

#[test]
fn sna_assign_ack() {
    assert_codes(AssignAck { successful: true, numbers: numbers(&[5]) }, "000111 00110 1 0001 00000101 0");
    let numbers = Repeated::Range(ShortNumber(1), ShortNumber(9));
    assert_codes(AssignAck { successful: false, numbers }, "000111 00110 0 1111 00000001 00001001 0");
}

#[test]
fn sna_define() {
    let users = [Address::Short(ShortNumber(3)), Address::Ssi(ssi(2001)), Address::Tsi(tsi(2003))];
    let body = format!(
        "000111 00111 0011 00 00000011 01 {SSI_2001} 10 {SSI_2003} {MNI}
         1111 00000001 000 {SSI_2001} 0000000  00000011 000 {SSI_2003} 0000000"
    );
    for (assignment, text) in [
        (Assignment::NotRequested, "0"),
        (Assignment::Unacknowledged, "1 0"),
        (Assignment::Acknowledged, "1 1"),
    ] {
        let entries = Repeated::Range(entry(1, 2001), entry(3, 2003));
        let define = Define { users: Repeated::List(users.to_vec()), entries, assignment };
        assert_codes(define, &format!("{body} {text} 0"));
    }
}

#[test]
fn sna_define_ack() {
    let range = Repeated::Range(Address::Ssi(ssi(2001)), Address::Ssi(ssi(2003)));
    let failed = DefineAck {
        users: Masked::picking(range, |user| user != Address::Ssi(ssi(2003))),
        numbers: numbers(&[]).into(),
        result: Err(FailureReason::NOT_SUBSCRIBED),
        accepted: vec![],
    };
    assert_codes(failed, &format!("000111 01000 1111 01 {SSI_2001} 01 {SSI_2003} 1 011  0 0000 0 101 0"));

    let changed = DefineAck {
        users: Repeated::one(Address::Tsi(tsi(2001))).into(),
        numbers: numbers(&[1, 2]).into(),
        result: Ok(()),
        accepted: vec![
            ServiceControl { override_boc: false, ..ServiceControl::ALL },
            ServiceControl { invoke_tpi: NAME_ONLY, ..ServiceControl::ALL },
        ],
    };
    let text = format!("000111 01000 0001 10 {SSI_2001} {MNI} 0  1 0010 00000001 00000010 0");
    assert_codes(changed.clone(), &format!("{text} 1 1 111101111 101111111 0"));

    let numbers = Repeated::Range(ShortNumber(0), ShortNumber(255)).into();
    let accepted = vec![ServiceControl { invoke_colp: false, ..ServiceControl::ALL }];
    let text = format!("000111 01000 0001 10 {SSI_2001} {MNI} 0  1 1111 00000000 11111111 0");
    assert_codes(DefineAck { numbers, accepted, ..changed }, &format!("{text} 1 1 111111110 0"));
}

#[test]
fn sna_interrogate() {
    assert_codes(Interrogate::all(Address::Ssi(ssi(2001))), &format!("000111 01001 01 {SSI_2001} 0000 0"));
    let some = Interrogate { user: Address::Short(ShortNumber(3)), numbers: numbers(&[7, 128]) };
    assert_codes(some, "000111 01001 00 00000011 0010 00000111 10000000 0");
}

#[test]
fn sna_interrogate_ack() {
    let user = Address::Ssi(ssi(2001));
    let definitions = vec![Some(Definition::new(ssi(2003))), None];
    let listed = InterrogateAck {
        user,
        numbers: Masked::picking(Repeated::Range(ShortNumber(1), ShortNumber(4)), |number| number.0 % 2 == 1),
        result: Ok(Listing { definitions, assignment: Assignment::Unacknowledged }),
    };
    assert_eq!(listed.entries().collect::<Vec<_>>(), [entry(1, 2003), Entry::deletion(ShortNumber(3))]);
    let start = format!("000111 01010 01 {SSI_2001}");
    assert_codes(
        listed,
        &format!("{start} 1 1111 00000001 00000100 1 0101 000 {SSI_2003} 0000000 111 1 0 0"),
    );

    let failed =
        InterrogateAck { user, numbers: numbers(&[]).into(), result: Err(FailureReason::NOT_AUTHORIZED) };
    assert_codes(failed, &format!("{start} 0 0000 0 001 0"));
}

#[test]
fn sna_support_info() {
    let support = Support { colp: false, override_outgoing_cad: true, override_boc: false, tpi: NAME_ONLY };
    assert_codes(SupportInfo { support }, "000111 01011 101010 0");
}

#[test]
fn sna_isi_profile_with_each_address_type() {
    let (mni, external) = (Some(tsi(0).mni), Some("+1#".parse().unwrap()));
    for (mni, external, text) in [
        (None, None, format!("000 {SSI_2001}")),
        (mni, None, format!("001 {SSI_2001} {MNI}")),
        (None, external, format!("010 {SSI_2001} 00011 1100 0001 1011")),
        (mni, external, format!("011 {SSI_2001} {MNI} 00011 1100 0001 1011")),
    ] {
        let definition = Definition { mni, external, ..Definition::new(ssi(2001)) };
        assert_codes(profile(definition), &format!("000111 0001 11001000 {text} 0000000 0"));
    }
    assert_codes(IsiProfileAck, "000111");
}

#[test]
fn sna_control_of_each_other_service() {
    let none = ServiceControl::NONE;
    for (control, text) in [
        (ServiceControl { invoke_colp: true, ..none }, "0000001"),
        (ServiceControl { override_incoming_cad: true, ..none }, "0000010"),
        (ServiceControl { override_bic: true, ..none }, "0000100"),
        (ServiceControl { override_outgoing_cad: true, ..none }, "0001000"),
        (ServiceControl { override_boc: true, ..none }, "0010000"),
        (ServiceControl { override_clir: true, ..none }, "0100000"),
        (ServiceControl { invoke_tpi: NAME_ONLY, ..none }, "1000000 01"),
    ] {
        let definition = Definition { control, ..Definition::new(ssi(2001)) };
        assert_codes(profile(definition), &format!("000111 0001 11001000 000 {SSI_2001} {text} 0"));
    }
}

#[test]
fn sna_ranges_of_entries_step_through_identities() {
    let range = Repeated::Range(entry(1, 2001), entry(3, 2003));
    assert_eq!(range.iter().collect::<Vec<_>>(), [entry(1, 2001), entry(2, 2002), entry(3, 2003)]);
    let [first, last] = [0, 255].map(|number| Entry::deletion(ShortNumber(number)));
    assert_eq!(Repeated::Range(first, last).count(), Some(256));
    for (first, last) in [
        (entry(1, 2001), entry(3, 2004)),
        (entry(3, 2003), entry(1, 2001)),
        (entry(1, 2001), last),
        (entry(1, Ssi::MAX.get()), entry(2, 0)),
    ] {
        assert_eq!(Repeated::Range(first, last).count(), None);
    }
}

#[test]
fn sna_forbidden_values_are_refused() {
    for (text, field, value) in [
        ("000111 0000 0".into(), "range type for short numbers", 0),
        ("000111 0001 00000001 100 0".into(), "address type of definition", 4),
        (format!("000111 0001 00000001 010 {SSI_2001} 00000 0000000 0"), "external number", 0),
    ] {
        let error = IsiProfile::parse(bits(&text).as_bits()).unwrap_err();
        assert_eq!((error.field, error.fault), (field, Fault::NotAllowed(value)));
    }
    assert!(AssignAck { successful: true, numbers: numbers(&[]) }.emit().is_err());
    let result = Ok(Listing { definitions: vec![None], assignment: Assignment::NotRequested });
    let short = InterrogateAck { user: Address::Ssi(ssi(1)), numbers: numbers(&[1, 2]).into(), result };
    assert_eq!(short.emit().unwrap_err().field, "number of definitions");
}
