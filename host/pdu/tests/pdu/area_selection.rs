use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::area_selection::*;
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::ss::{FailureReason, Masked, Repeated};
use tetrascreen_pdu::{AreaNumber, Pdu, ShortNumber};

use crate::{MNI, SSI_2001, assert_codes, bits, ssi, tsi};

/// 52° 31.5' N, 13° 24' E.
const BERLIN: &str = "0 0110100 011111 1  1 00001101 011000 0";
/// 33° 27' S, 70° 40.5' W.
const SANTIAGO: &str = "1 0100001 011011 0  0 01000110 101000 1";
const SSI_2004: &str = "000000000000011111010100";

fn berlin() -> Point {
    Point::from_half_minutes(52 * 120 + 63, 13 * 120 + 48).unwrap()
}

fn santiago() -> Point {
    Point::from_half_minutes(-(33 * 120 + 54), -(70 * 120 + 81)).unwrap()
}

fn number(number: u8) -> AreaNumber {
    AreaNumber::new(number).unwrap()
}

fn list(numbers: &[u8]) -> Repeated<Option<AreaNumber>> {
    Repeated::List(numbers.iter().copied().map(AreaNumber::new).collect())
}

fn sites(numbers: impl IntoIterator<Item = u16>) -> AreaDefinition {
    AreaDefinition::Sites(numbers.into_iter().map(|number| SiteNumber::new(number).unwrap()).collect())
}

#[test]
fn the_eight_area_types() {
    assert_codes(sites([8191, 2]), "000 00010 1111111111111 0000000000010");
    assert_codes(
        AreaDefinition::Circle { centre: berlin(), radius_km: 500 },
        &format!("001 {BERLIN} 111110100"),
    );
    assert_codes(AreaDefinition::Line([berlin(), santiago()]), &format!("010 {BERLIN} {SANTIAGO}"));
    assert_codes(AreaDefinition::Rectangle([santiago(), berlin()]), &format!("011 {SANTIAGO} {BERLIN}"));
    assert_codes(AreaDefinition::RegisteredCell, "100");
    assert_codes(AreaDefinition::RegisteredLocationArea, "101");
    assert_codes(AreaDefinition::DefinedBySwmi, "110");
    assert_codes(AreaDefinition::All, "111");
}

#[test]
fn a_point_must_be_on_earth() {
    assert_eq!(santiago().half_minutes(), Some((-4014, -8481)));
    assert!(Point::from_half_minutes(-10_800, 21_600).is_some());
    assert_eq!(Point::from_half_minutes(10_801, 0), None);
    assert_eq!(Point::from_half_minutes(0, i32::MIN), None);
    for (degrees, minutes, half_minute) in [(90, 0, true), (127, 0, false), (10, 60, false)] {
        let latitude = (LatitudeDirection::North, Angle { degrees, minutes, half_minute });
        assert_eq!(Point { latitude, ..berlin() }.half_minutes(), None);
    }
}

#[test]
fn a_site_list_holds_31() {
    let invoke =
        |count| InvokeExt { area: None, definition: Some(sites(0..count)), inhibition: false }.emit();
    assert_eq!(invoke(31).unwrap().len(), 11 + 8 + 9 + 8 + 31 * 13 + 2);
    assert_eq!(invoke(32).unwrap_err().to_string(), "number of site numbers at bit 31: 32 is not allowed");
}

#[test]
fn a_definition_must_fill_its_length_exactly() {
    let error = |text| InvokeExt::parse(bits(text).as_bits()).unwrap_err().to_string();
    assert_eq!(
        error("001000 01110 00000001 000000100 1110 0 0"),
        "selected area definition length indicator at bit 19: 4 is not allowed"
    );
    assert_eq!(
        error("001000 01110 00000001 000001000 000 00001 0000000000001 0 0"),
        "site number at bit 36: cut short, with 0 of 13 bits"
    );
}

#[test]
fn the_pdus_between_swmis_in_a_call() {
    assert_codes(InvocationQualifier, "001000 01011 0");
    assert_codes(InvokeConfirm, "001000 01101 0");
    let circle = AreaDefinition::Circle { centre: berlin(), radius_km: 12 };
    assert_codes(
        InvokeExt { area: Some(number(200)), definition: Some(circle), inhibition: true },
        &format!("001000 01110 11001000 000101011 001 {BERLIN} 000001100 1 0"),
    );
    assert_codes(
        InvokeExt { area: Some(number(1)), definition: None, inhibition: false },
        "001000 01110 00000001 000000000 0 0",
    );
    assert_codes(
        InvocationFailure { cause: FailureCause::TYPE_NOT_SUPPORTED_BY_CONTROLLING },
        "001000 01111 1011 0",
    );
}

#[test]
fn assign_areas_and_its_ack() {
    let areas = vec![NumberedArea::defined(number(3), sites([5])), NumberedArea::deleted(number(255))];
    assert_codes(
        Assign { areas: Repeated::List(areas), acknowledge: true },
        "001000 00101 0010  00000011 000010101 000 00001 0000000000101  11111111 000000000  1 0",
    );
    assert_codes(AssignAck { successful: true }, "001000 00110 1 0");
    assert_codes(AssignAck { successful: false }, "001000 00110 0 0");
}

#[test]
fn define_areas() {
    let all = NumberedArea::defined(number(1), AreaDefinition::All);
    assert_codes(
        Define::new(Address::Short(ShortNumber(7)), all.clone()),
        "001000 00111 0001 00 00000111 0001 00000001 000000011 111 0 0",
    );
    assert_codes(
        Define {
            users: Repeated::List(vec![Address::Ssi(ssi(2004)), Address::Tsi(tsi(2001))]),
            areas: Repeated::one(all),
            assignment: Assignment::Unacknowledged,
        },
        &format!("001000 00111 0010 01 {SSI_2004} 10 {SSI_2001} {MNI} 0001 00000001 000000011 111 1 0 0"),
    );
    assert_codes(
        Define {
            users: Repeated::Range(Address::Ssi(ssi(2001)), Address::Ssi(ssi(2004))),
            areas: Repeated::Range(NumberedArea::deleted(number(1)), NumberedArea::deleted(number(255))),
            assignment: Assignment::Acknowledged,
        },
        &format!(
            "001000 00111 1111 01 {SSI_2001} 01 {SSI_2004} 1111 00000001 000000000 11111111 000000000 1 1 0"
        ),
    );
}

#[test]
fn define_areas_ack() {
    assert_codes(
        DefineAck {
            users: Repeated::one(Address::Tsi(tsi(2001))).into(),
            numbers: list(&[9]).into(),
            result: Ok(()),
        },
        &format!("001000 01000 0001 10 {SSI_2001} {MNI} 0 1 0001 00001001 0 0"),
    );
    let users = Repeated::Range(Address::Ssi(ssi(2001)), Address::Ssi(ssi(2004)));
    assert_codes(
        DefineAck {
            users: Masked::picking(users, |user| user == Address::Ssi(ssi(2002))),
            numbers: Masked::picking(list(&[9, 10]), |listed| listed == Some(number(9))),
            result: Err(FailureReason::UNKNOWN_IDENTITY),
        },
        &format!("001000 01000 1111 01 {SSI_2001} 01 {SSI_2004} 1 0010 0 0010 00001001 00001010 1 01 010 0"),
    );
}

#[test]
fn interrogate_areas() {
    let user = Address::Ssi(ssi(2001));
    assert_codes(
        Interrogate::new(user, [number(2), number(16)]),
        &format!("001000 01001 01 {SSI_2001} 0010 00000010 00010000 0"),
    );
    assert_codes(Interrogate::new(user, []), &format!("001000 01001 01 {SSI_2001} 0000 0"));
}

#[test]
fn interrogate_areas_ack() {
    let user = Address::Ssi(ssi(2001));
    let found = Found {
        definitions: vec![Some(AreaDefinition::RegisteredCell), None],
        assignment: Assignment::Acknowledged,
    };
    let range = Repeated::Range(Some(number(1)), Some(number(3)));
    let mut ack = InterrogateAck {
        user,
        numbers: Masked::picking(range, |listed| listed != Some(number(3))),
        result: Ok(found),
    };
    assert_codes(
        ack.clone(),
        &format!("001000 01010 01 {SSI_2001} 1 1111 00000001 00000011 1 011 000000011 100 000000000 1 1 0"),
    );

    ack.numbers = list(&[4]).into();
    assert_eq!(ack.emit().unwrap_err().field, "number of definitions");
    ack.result = Err(FailureReason::NOT_AUTHORIZED);
    assert_codes(ack, &format!("001000 01010 01 {SSI_2001} 0 0001 00000100 0 001 0"));
}

#[test]
fn the_area_profile_and_its_ack() {
    let areas = Repeated::one(NumberedArea::defined(number(2), AreaDefinition::DefinedBySwmi));
    assert_codes(
        IsiProfile { areas, assignment: Assignment::Unacknowledged },
        "0001 00000010 000000011 110 1 0",
    );
    assert_codes(IsiProfileAck { result: Ok(()) }, "1");

    let circles = SupportedAreas::new(0b010).unwrap();
    assert_codes(IsiProfileAck { result: Err(circles) }, "0 00000010");
    let types = [AreaType::Sites, AreaType::Circle, AreaType::Line, AreaType::All];
    assert_eq!(
        types.map(|area_type| circles.includes(area_type)),
        [Some(false), Some(true), Some(false), None]
    );
}

/// The extremes of tables 28 and 29, which take 43 bits and 65.
#[test]
fn the_ends_of_the_earth_in_one_definition() {
    let point = |north, east| Point::from_half_minutes(north, east).unwrap();
    let pole = AreaDefinition::Circle { centre: point(-90 * 120, -180 * 120), radius_km: 1 };
    let strip = AreaDefinition::Rectangle([point(0, 180 * 120 - 1), point(90 * 120 - 1, -1)]);
    let areas = vec![NumberedArea::defined(number(15), pole), NumberedArea::defined(number(16), strip)];
    assert_codes(
        Define {
            areas: Repeated::List(areas),
            ..Define::new(Address::Ssi(ssi(2004)), NumberedArea::deleted(number(1)))
        },
        &format!(
            "001000 00111 0001 01 {SSI_2004} 0010 \
             00001111 000101011 001 1 1011010 000000 0  0 10110100 000000 0 000000001 \
             00010000 001000001 011 0 0000000 000000 0  1 10110011 111011 1 \
                                    0 1011001 111011 1  0 00000000 000000 1  0 0"
        ),
    );
}
