use tetrascreen_pdu::cmce::*;
use tetrascreen_pdu::{Pdu, ShortNumber};

use crate::{MNI, SSI_2001, assert_codes, bits, ssi, tsi};

const CALL: CallId = CallId::new(0x2005).unwrap();
const CALL_BITS: &str = "10000000000101";
const SERVICE: BasicService = BasicService {
    circuit_mode: CircuitMode::new(4).unwrap(),
    encrypted: true,
    communication: CommunicationType::Group,
    speech_service_or_slots: SpeechServiceOrSlots::new(2).unwrap(),
};
const SERVICE_BITS: &str = "100 1 01 10";
const AREA: AreaSelection = AreaSelection::new(3).unwrap();
const PRIORITY: CallPriority = CallPriority::new(11).unwrap();
const TIMEOUT: CallTimeout = CallTimeout::new(7).unwrap();

fn setup(called: Address) -> USetup {
    let clir = ClirControl::new(2).unwrap();
    USetup::new(AREA, true, false, SERVICE, TransmitRequest::Requested, PRIORITY, clir, called)
}

#[test]
fn u_setup_with_each_kind_of_address() {
    let fixed = format!("00111 0011 1 0 {SERVICE_BITS} 0 1011 10");
    assert_codes(Uplink::Setup(setup(Address::Short(ShortNumber(200)))), &format!("{fixed} 00 11001000 0"));
    assert_codes(setup(Address::Ssi(ssi(2001))), &format!("{fixed} 01 {SSI_2001} 0"));
    assert_codes(setup(Address::Tsi(tsi(2001))), &format!("{fixed} 10 {SSI_2001} {MNI} 0"));
}

#[test]
fn u_setup_with_type_3_elements() {
    let mut pdu = setup(Address::Short(ShortNumber(0)));
    pdu.elements = vec![
        Type3::ExternalNumber("+1#".parse().unwrap()),
        Type3::Facility(UplinkFacility { routeing: Routeing::EndSwmi, pdu: bits("101") }),
        Type3::Facility(UplinkFacility { routeing: Routeing::Other(tsi(0).mni), pdu: bits("1") }),
        Type3::Other(ElementId::FACILITY, bits("11 0")),
        Type3::Other(ElementId::new(15).unwrap(), bits("01")),
    ];
    let text = format!(
        "00111 0011 1 0 {SERVICE_BITS} 0 1011 10 00 00000000 1
         1 0010 00000001100 1100 0001 1011
         1 0011 00000000101 01 101
         1 0011 00000011011 11 {MNI} 1
         1 0011 00000000011 11 0
         1 1111 00000000010 01
         0"
    );
    assert_codes(pdu.clone(), &text);
    pdu.elements.rotate_right(1);
    assert_eq!(pdu.emit(), Ok(bits(&text)), "identifiers ascend on the air");
}

#[test]
fn u_disconnect_and_u_release() {
    let cause = DisconnectCause::new(1).unwrap();
    assert_codes(Uplink::Disconnect(UDisconnect::new(CALL, cause)), &format!("00100 {CALL_BITS} 00001 0"));
    assert_codes(Uplink::Release(URelease::new(CALL, cause)), &format!("00110 {CALL_BITS} 00001 0"));
}

#[test]
fn u_info() {
    let mut pdu = UInfo::new(CALL, true);
    pdu.modify = Modify::new(0x103);
    assert_codes(Uplink::Info(pdu), &format!("00101 {CALL_BITS} 1 1 1 100000011 0"));
}

#[test]
fn u_status() {
    let pdu = UStatus::new(AREA, Address::Ssi(ssi(2001)), Status::new(0x8001).unwrap());
    assert_codes(Uplink::Status(pdu), &format!("01000 0011 01 {SSI_2001} 1000000000000001 0"));
}

#[test]
fn u_call_restore() {
    let mut pdu = UCallRestore::new(CALL, TransmitRequest::NotRequested, Address::Ssi(ssi(2001)));
    pdu.basic_service = Some(SERVICE);
    assert_codes(
        Uplink::CallRestore(pdu),
        &format!("01110 {CALL_BITS} 1 01 {SSI_2001} 1 1 {SERVICE_BITS} 0"),
    );
}

#[test]
fn u_sds_data_of_each_type() {
    for (data, text) in [
        (ShortData::Bits16(0x8003), format!("00 1{}11", "0".repeat(13))),
        (ShortData::Bits32(0x8000_0003), format!("01 1{}11", "0".repeat(29))),
        (ShortData::Bits64(0x8000_0000_0000_0003), format!("10 1{}11", "0".repeat(61))),
        (ShortData::Variable(bits("110")), "11 00000000011 110".into()),
        (ShortData::Variable(bits("")), "11 00000000000".into()),
    ] {
        let pdu = USdsData::new(AREA, Address::Short(ShortNumber(1)), data);
        assert_codes(Uplink::SdsData(pdu), &format!("01111 0011 00 00000001 {text} 0"));
    }
}

#[test]
fn u_facility() {
    let pdu = UFacility::new(Routeing::Other(tsi(0).mni), vec![bits("110"), bits("1")]);
    let text = format!("10000 11 {MNI} 0010 00000000011 110 00000000001 1");
    assert_codes(Uplink::Facility(pdu.clone()), &format!("{text} 0"));
    assert_eq!(UFacility::parse(bits(&text).as_bits()), Ok(pdu), "the last O-bit may be missing");

    let mut proprietary = UFacility::new(Routeing::SameSwmi, vec![]);
    proprietary.elements.push(Type3::Other(ElementId::new(15).unwrap(), bits("1")));
    assert_codes(proprietary, "10000 00 0000 1 1 1111 00000000001 1 0");
}

#[test]
fn d_call_proceeding() {
    let mut pdu = DCallProceeding::new(CALL, SetupTimeout::new(6).unwrap(), false, true);
    pdu.call_status = CallStatus::new(1);
    pdu.notification = Some(Notification::AS_NOT_INVOKED);
    assert_codes(Downlink::CallProceeding(pdu), &format!("00001 {CALL_BITS} 110 0 1 1 0 1 001 1 010001 0"));
}

#[test]
fn d_connect() {
    let mut pdu = DConnect::new(
        CALL,
        TIMEOUT,
        true,
        false,
        TransmissionGrant::Queued,
        RequestPermission::Allowed,
        true,
    );
    pdu.priority = Some(PRIORITY);
    pdu.temporary_address = Some(ssi(2001));
    assert_codes(
        Downlink::Connect(pdu),
        &format!("00010 {CALL_BITS} 0111 1 0 10 0 1 1 1 1011 0 1 {SSI_2001} 0 0"),
    );
}

#[test]
fn d_disconnect_and_d_release() {
    let pdu = DDisconnect::new(CALL, DisconnectCause::SS_SPECIFIC);
    assert_codes(Downlink::Disconnect(pdu), &format!("00100 {CALL_BITS} 10001 0"));

    let mut pdu = DRelease::new(CallId::DUMMY, DisconnectCause::NOT_ALLOWED_TRAFFIC_CASE);
    pdu.notification = Some(Notification::BARRED_BY_BOC);
    pdu.elements.push(Type3::Facility(bits("010010 0111 10 0")));
    assert_codes(
        Downlink::Release(pdu),
        "00110 00000000000000 00110 1 1 000101 1 0011 00000001101 0100100111100 0",
    );
}

#[test]
fn d_info() {
    let mut pdu = DInfo::new(CALL, true, false);
    pdu.new_call_id = CallId::new(3);
    pdu.call_timeout = Some(TIMEOUT);
    pdu.setup_timeout = SetupTimeout::new(2);
    pdu.call_owner = Some(false);
    pdu.modify = Modify::new(5);
    pdu.call_status = CallStatus::new(4);
    pdu.temporary_address = Some(ssi(2001));
    pdu.notification = Some(Notification::REJECTED_BY_AS);
    pdu.poll_percentage = PollResponses::new(50);
    pdu.poll_number = PollResponses::new(9);
    let optional = format!(
        "1 00000000000011 1 0111 1 010 1 0 1 000000101 1 100 1 {SSI_2001} 1 010000 1 110010 1 001001"
    );
    assert_codes(Downlink::Info(pdu), &format!("00101 {CALL_BITS} 1 0 1 {optional} 0"));
}

#[test]
fn d_setup() {
    let (grant, permission) = (TransmissionGrant::GrantedToAnother, RequestPermission::Allowed);
    let mut pdu = DSetup::new(CALL, TIMEOUT, false, true, SERVICE, grant, permission, PRIORITY);
    pdu.calling = Some(Address::Tsi(tsi(2001)));
    let text = format!("00111 {CALL_BITS} 0111 0 1 {SERVICE_BITS} 11 0 1011 1 0 0 1 10 {SSI_2001} {MNI} 0");
    assert_codes(Downlink::Setup(pdu), &text);
}

#[test]
fn d_call_restore() {
    let mut pdu =
        DCallRestore::new(CALL, TransmissionGrant::NotGranted, RequestPermission::NotAllowed, false);
    pdu.call_timeout = Some(TIMEOUT);
    pdu.modify = Modify::new(1);
    assert_codes(
        Downlink::CallRestore(pdu),
        &format!("01110 {CALL_BITS} 01 1 0 1 0 1 0111 0 1 000000001 0 0"),
    );
}

#[test]
fn d_facility() {
    let pdu = DFacility::new(vec![bits("000100 00000 0")]);
    assert_codes(Downlink::Facility(pdu), "10000 0001 00000001100 000100000000 0");
}

#[test]
fn d_facilities_are_packed_up_to_15_pdus_or_the_size_limit() {
    let pack = |lengths: &[usize]| {
        let packed = DFacility::pack(lengths.iter().map(|&len| bits(&"1".repeat(len))));
        packed.iter().map(|pdu| (pdu.pdus.len(), pdu.emit().unwrap().len())).collect::<Vec<_>>()
    };
    assert_eq!(pack(&[1; 16]), [(15, 190), (1, 22)]);
    assert_eq!(pack(&[2000, 560]), [(2, 2592)]);
    assert_eq!(pack(&[2000, 561]), [(1, 2021), (1, 582)]);
}
