//! What EN 300 392-9 gives all services.

use tetrascreen_pdu::cmce::{Address, CommunicationType, Routeing, UFacility, USetup};
use tetrascreen_pdu::ss::area_selection::Invoke;
use tetrascreen_pdu::ss::*;
use tetrascreen_pdu::{AreaNumber, Digits, Fault, Mni, Pdu, ShortNumber, Ssi, Tsi};

use crate::{SSI_2001, assert_codes, bits, ssi, tsi};

#[test]
fn a_range_means_every_value_between_its_bounds() {
    let range = Repeated::Range(Address::Tsi(tsi(7)), Address::Tsi(tsi(9)));
    assert_eq!(range.iter().collect::<Vec<_>>(), [7, 8, 9].map(|number| Address::Tsi(tsi(number))));
    assert_eq!(Repeated::Range(Address::Ssi(Ssi::MIN), Address::Ssi(Ssi::MAX)).count(), Some(1 << 24));
    assert_eq!(Repeated::Range(ShortNumber(0), ShortNumber(255)).iter().last(), Some(ShortNumber(255)));
}

#[test]
fn bounds_that_are_reversed_or_of_two_kinds_enclose_nothing() {
    let abroad = Tsi { mni: Mni::new(1, 1).unwrap(), ssi: ssi(9) };
    for last in [Address::Tsi(tsi(6)), Address::Tsi(abroad), Address::Ssi(ssi(9))] {
        let range = Repeated::Range(Address::Tsi(tsi(7)), last);
        assert_eq!((range.count(), range.iter().next()), (None, None));
    }
}

#[test]
fn the_last_bit_of_a_mask_stands_for_the_first_element() {
    let among = Repeated::Range(ShortNumber(10), ShortNumber(13));
    let masked = Masked::picking(among.clone(), |number| matches!(number.0, 10 | 12));
    assert_eq!(masked.mask, Some(bits("0101")));
    assert_eq!(masked.iter().collect::<Vec<_>>(), [ShortNumber(10), ShortNumber(12)]);
    assert_eq!(Masked::picking(among, |_| true).mask, None);
}

#[test]
fn character_strings() {
    for (text, coded) in [
        ("Zoë", "0000001 00011000 01011010 01101111 11101011"),
        ("Ω", "0011010 00010000 0000001110101001"),
        ("🚒", "0011010 00100000 1101100000111101 1101111010010010"),
    ] {
        assert_codes(MnemonicName::new(text), coded);
        assert_eq!(MnemonicName::new(text).text().as_deref(), Some(text));
    }
    assert_codes(CharacterString::<11>::new("A"), "0000001 00000001000 01000001");
    assert_eq!(MnemonicName::new(&"Ω".repeat(16)).emit().unwrap_err().fault, Fault::NotAllowed(256));
    assert_eq!(MnemonicName::parse(bits("0000001 00000011 101").as_bits()).unwrap().text(), None);
}

#[test]
fn external_number_parameters() {
    let parameters = ExternalNumberParameters {
        plan: NumberingPlan::Private,
        number_type: NumberType::Subscriber,
        screening: Screening::Passed,
    };
    assert_codes(parameters, "1001 100 01");
}

#[test]
fn external_call_restrictions() {
    let digits: Digits = "+4#".parse().unwrap();
    assert_codes(ExternalRestriction::All, "000");
    assert_codes(ExternalRestriction::International, "001");
    assert_codes(ExternalRestriction::AllButEmergency, "010");
    assert_codes(ExternalRestriction::Number(digits), "011 00011 1100 0100 1011");
    assert_codes(ExternalRestriction::Prefix(digits), "100 00011 1100 0100 1011");
    assert_codes(ExternalRestriction::ExceptNumber(digits), "101 00011 1100 0100 1011");
    assert_codes(ExternalRestriction::ExceptPrefix(Digits::EMPTY), "110 00000");
    let too_long = ExternalRestriction::parse(bits("011 11001").as_bits()).unwrap_err();
    assert_eq!(too_long.to_string(), "number of external digits at bit 3: 25 is not allowed");
}

#[test]
fn a_proprietary_pdu_names_its_manufacturer() {
    let (service, manufacturer) = (SsType::new(48).unwrap(), Manufacturer::new(9).unwrap());
    assert_codes(Proprietary { service, manufacturer, contents: bits("1010") }, "110000 00001001 1010");
    assert_eq!(Proprietary::parse(bits("101111 00001001").as_bits()).unwrap_err().fault, Fault::OtherPdu(47));
}

#[test]
fn a_proprietary_pdu_is_never_taken_for_a_rejection() {
    assert!(!Reject::matches(bits("110000 00001001 0").as_bits()));
    assert!(Reject::matches(bits("110000 00000 0").as_bits()));
}

#[test]
fn a_lab_wraps_ss_pdus_in_a_u_facility_or_a_u_setup() {
    let invoke = Invoke { area: AreaNumber::new(200), inhibition: false };
    let coded = "001000 01100 11001000 0 0";
    let facility = UFacility::carrying(Routeing::EndSwmi, &invoke).unwrap().and(&invoke).unwrap();
    assert_codes(facility, &format!("10000 01 0010 00000010101 {coded} 00000010101 {coded} 0"));

    let setup = USetup::speech(CommunicationType::Group, Address::Ssi(ssi(2001)))
        .dialling("7".parse().unwrap())
        .carrying(Routeing::SameSwmi, &invoke);
    let elements = format!("1 0010 00000000100 0111  1 0011 00000010111 00 {coded}  0");
    assert_codes(setup.unwrap(), &format!("00111 0000 0 0 00000100 0 0000 00 01 {SSI_2001} 1 {elements}"));
}
