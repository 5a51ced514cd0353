//! The codecs against literal bits, which are laid out field by field as in the standards' tables.

mod ap;
mod area_selection;
mod basics;
mod boc;
mod cmce;
mod describe;
mod faults;
mod general;
mod isi;
mod sna;
mod ss;
mod view;

use std::fmt::Debug;

use tetrascreen_pdu::{BitBuf, Mni, Pdu, Ssi, Tsi};

const SSI_2001: &str = "000000000000011111010001";
/// MCC 262, MNC 1002.
const MNI: &str = "0100000110 00001111101010";

fn bits(text: &str) -> BitBuf {
    text.parse().unwrap()
}

fn ssi(number: u32) -> Ssi {
    Ssi::new(number).unwrap()
}

fn tsi(number: u32) -> Tsi {
    Tsi { mni: Mni::new(262, 1002).unwrap(), ssi: ssi(number) }
}

/// Checks both directions, and that the trace accounts for every bit, in order.
#[track_caller]
fn assert_codes<P: Pdu + PartialEq + Debug>(pdu: P, text: &str) {
    let expected = bits(text);
    assert_eq!(pdu.emit().as_ref(), Ok(&expected));
    assert_eq!(P::parse(expected.as_bits()).as_ref(), Ok(&pdu));

    let (fields, traced) = P::trace(expected.as_bits());
    assert_eq!(traced, Ok(pdu));
    let end = fields.iter().fold(0, |offset, field| {
        assert_eq!(field.bits.offset(), offset, "{}", field.name);
        offset + field.bits.len()
    });
    assert_eq!(end, expected.len());
}
