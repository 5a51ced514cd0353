use tetrascreen_pdu::{BitBuf, Bits, Digits, DigitsError, Mni, Ssi, SsiRange};

use crate::{bits, ssi};

#[test]
fn digits_pack_in_dialling_order() {
    let digits: Digits = "+01*#9".parse().unwrap();
    assert_eq!((digits.len(), digits.packed()), (6, 0xc01ab9));
    assert_eq!(digits.left_aligned(), 0xc01ab9 << 104);
    assert_eq!(digits.to_string(), "+01*#9");
    assert_eq!(Digits::EMPTY.packed(), 0);
    assert_ne!("0".parse::<Digits>(), "00".parse());
}

#[test]
fn digits_have_limits() {
    assert_eq!("9".repeat(24).parse::<Digits>().unwrap().to_string(), "9".repeat(24));
    assert_eq!("9".repeat(25).parse::<Digits>(), Err(DigitsError::TooLong));
    assert_eq!("1 2".parse::<Digits>(), Err(DigitsError::NotADigit(' ')));
    assert_eq!(Digits::from_codes([13]), Err(DigitsError::Reserved(13)));
}

#[test]
fn bits_are_equal_whatever_their_alignment() {
    let (_, tail) = Bits::new(&[0b1110_1001, 0b1100_1111], 13).unwrap().split_at(3).unwrap();
    assert_eq!(tail, bits("01001 11001").as_bits());
    assert_eq!(BitBuf::from(tail).as_bytes(), [0b0100_1110, 0b0100_0000]);
    assert_eq!(Bits::new(&[0], 9), None);
    assert_eq!("01 2".parse::<BitBuf>().unwrap_err().to_string(), "character 4 is '2', not 0 or 1");
}

#[test]
fn identities_have_limits() {
    assert_eq!((Ssi::new(16_777_215), Ssi::new(16_777_216)), (Some(Ssi::MAX), None));
    assert_eq!((Mni::new(1024, 0), Mni::new(0, 16_384)), (None, None));
    assert_eq!(Mni::new(1023, 16_383).unwrap().to_string(), "1023-16383");
}

#[test]
fn ranges_join_only_if_they_touch() {
    let range = |first, last| SsiRange::new(ssi(first), ssi(last)).unwrap();
    assert_eq!(range(5, 9).union(range(1, 4)), Some(range(1, 9)));
    assert_eq!(range(6, 9).union(range(1, 4)), None);
    assert_eq!(range(4, 9).intersection(range(1, 4)), Some(range(4, 4)));
    assert_eq!(range(5, 9).intersection(range(1, 4)), None);
}
