//! Every PDU parser, on one string of bits.

use std::any::type_name;
use std::fmt::Debug;

use tetrascreen::decode::{Decoded, Kind, decode};
use tetrascreen::pdu::cmce::{Address, Downlink, Type3, Uplink, UplinkFacility};
use tetrascreen::pdu::ss::{self, Direction, ap, area_selection as area, boc, isi, sna};
use tetrascreen::pdu::view::{Dialled, View};
use tetrascreen::pdu::{Bits, Pdu};

use super::samples;
use super::tape::{Tape, with_bits};

macro_rules! each {
    ($($pdu:ty),* $(,)?) => { &[$(round_trip::<$pdu>),*] };
}

#[rustfmt::skip]
const CODECS: &[fn(Bits<'_>)] = each![
    Uplink, Downlink, ss::Reject, ss::Proprietary, isi::CallRelated, isi::CallUnrelated,
    sna::Assign, sna::AssignAck, sna::Define, sna::DefineAck, sna::Interrogate, sna::InterrogateAck,
    sna::SupportInfo, sna::IsiProfile, sna::IsiProfileAck,
    area::Assign, area::AssignAck, area::Define, area::DefineAck, area::Interrogate, area::InterrogateAck,
    area::Invoke, area::InvokeExt, area::InvokeConfirm, area::InvocationQualifier, area::InvocationFailure,
    area::IsiProfile, area::IsiProfileAck, area::AreaDefinition,
    boc::Define, boc::DefineAck, boc::InformUser, boc::InformUserAck, boc::Interrogate, boc::InterrogateAck,
    boc::CallBarred, boc::ProfilePart,
    ap::Define1, ap::Define1Ack, ap::Define2, ap::Define2Ack, ap::Interrogate, ap::InterrogateAck,
];

const KINDS: [Kind; 7] = [
    Kind::Ss,
    Kind::Cmce,
    Kind::IsiCallRelated,
    Kind::IsiCallUnrelated,
    Kind::SnaProfile,
    Kind::AreaProfile,
    Kind::AreaProfileAck,
];

/// What parses must be written and parse back the same, the view must agree with the typed parser, and a decoded
/// PDU must show each bit once.
pub fn run(input: &[u8]) {
    let mut tape = Tape(input);
    let (kind, direction) = (tape.pick(&KINDS), tape.pick(&[Direction::Uplink, Direction::Downlink]));
    let bits = tape.bits();
    CODECS.iter().for_each(|codec| codec(bits));
    compare_view(bits);
    check_fields(&decode(bits, kind, direction), bits.iter().collect());
}

fn round_trip<P: Pdu + Debug + PartialEq>(bits: Bits<'_>) {
    let Ok(pdu) = P::parse(bits) else { return };
    let name = type_name::<P>();
    let written =
        pdu.emit().unwrap_or_else(|error| panic!("{name} reads {bits}, but cannot write it: {error}"));
    let again = P::parse(written.as_bits());
    // Type 3 elements are read in any order, and written in that of their identifiers.
    let reordered = |again: &P| name.contains("cmce") && letters(again) == letters(&pdu);
    let same = again.as_ref().is_ok_and(|again| *again == pdu || reordered(again));
    assert!(same, "{name} reads {bits} as {pdu:?}, and its own {written} as {again:?}");
}

fn letters(pdu: &dyn Debug) -> Vec<u8> {
    let mut letters = format!("{pdu:?}").into_bytes();
    letters.sort_unstable();
    letters
}

fn compare_view(bits: Bits<'_>) {
    let same_party = |dialled: Dialled, called: Address, elements: &[Type3<UplinkFacility>]| {
        let is_number = |it: &&Type3<_>| matches!(it, Type3::ExternalNumber(_));
        dialled.address == called
            && dialled.external.map(Type3::ExternalNumber).as_ref() == elements.iter().find(is_number)
    };
    let (view, typed) = (View::parse(bits), Uplink::parse(bits));
    let agree = match (view, &typed) {
        (Some(View::Setup(view)), Ok(Uplink::Setup(it))) => {
            let invoke = it.elements.iter().find_map(|element| {
                let Type3::Facility(facility) = element else { return None };
                Some((facility.routeing, area::Invoke::parse(facility.pdu.as_bits()).ok()?.area))
            });
            same_party(view.dialled, it.called, &it.elements)
                && (view.area, view.priority) == (it.area_selection.number(), it.priority)
                && (view.circuit_mode, view.invoke) == (it.basic_service.circuit_mode, invoke)
        }
        (Some(View::Message(view)), Ok(Uplink::Status(it))) => same_party(view, it.called, &it.elements),
        (Some(View::Message(view)), Ok(Uplink::SdsData(it))) => same_party(view, it.called, &it.elements),
        (Some(View::Facility), Ok(Uplink::Facility(_))) | (None, Err(_)) => true,
        (_, Ok(Uplink::Setup(_) | Uplink::Status(_) | Uplink::SdsData(_) | Uplink::Facility(_))) => false,
        (view, _) => view == Some(View::Other),
    };
    assert!(agree, "{bits}: {view:?} but {typed:?}");
}

fn check_fields(decoded: &Decoded, bits: Vec<bool>) {
    let shown = decoded.fields.iter().flat_map(|field| field.bits.as_bits().iter());
    assert!(shown.eq(bits), "the fields are not the PDU: {decoded:?}");
    for field in &decoded.fields {
        field.inner.iter().for_each(|inner| check_fields(inner, field.bits.as_bits().iter().collect()));
    }
}

pub(super) fn seeds() -> Vec<Vec<u8>> {
    let calls = samples::calls("tests/conformance/harbour.jsonl");
    let calls = calls.iter().map(|call| with_bits(&[1, 0], &call.request().pdu.into()));
    samples::literal_bits().iter().map(|bits| with_bits(&[0, 0], bits)).chain(calls).collect()
}
