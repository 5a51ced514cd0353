//! Character strings (EN 300 392-9, 8.4.2).

use alloc::string::String;
use alloc::vec::Vec;

use nom::Parser;

use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, bits, element, field, number};
use crate::{BitBuf, Error};

number! {
    /// The alphabet of a string (EN 300 392-2, 29.5.4.1).
    TextEncoding(u8: 7) {
        /// ISO/IEC 8859-1.
        LATIN_1 = 1,
        /// UCS-2 and UTF-16BE.
        UTF_16 = 26,
    };
}

/// A string whose length in bits is sent in `LENGTH_BITS` bits, a number that each service chooses (table 15).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CharacterString<const LENGTH_BITS: u32> {
    /// The alphabet.
    pub encoding: TextEncoding,
    /// The characters.
    pub bits: BitBuf,
}

/// A short name for a user (table 17). 15 characters of up to 16 bits always fit.
pub type MnemonicName = CharacterString<8>;

impl<const LENGTH_BITS: u32> CharacterString<LENGTH_BITS> {
    /// `text` in Latin-1 if that has all its characters, else in UTF-16.
    pub fn new(text: &str) -> Self {
        let latin = text.chars().all(|character| u8::try_from(character).is_ok());
        let (encoding, width) = if latin { (TextEncoding::LATIN_1, 8) } else { (TextEncoding::UTF_16, 16) };
        let mut bits = BitBuf::new();
        text.encode_utf16().for_each(|unit| bits.push_value(unit.into(), width));
        Self { encoding, bits }
    }

    /// The text, if it is well-formed Latin-1 or UTF-16.
    pub fn text(&self) -> Option<String> {
        let bytes = self.bits.as_bytes();
        match self.encoding {
            TextEncoding::LATIN_1 if self.bits.len().is_multiple_of(8) => {
                Some(bytes.iter().copied().map(char::from).collect())
            }
            TextEncoding::UTF_16 if self.bits.len().is_multiple_of(16) => {
                let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect();
                String::from_utf16(&units).ok()
            }
            _ => None,
        }
    }
}

impl<const LENGTH_BITS: u32> Codec for CharacterString<LENGTH_BITS> {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        const { assert!(LENGTH_BITS <= 32) };
        let length = field("length of character string", LENGTH_BITS as usize);
        (element("text encoding scheme"), length.flat_map(|len| bits("character string", len as usize)))
            .map(|(encoding, bits)| Self { encoding, bits: bits.into() })
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        self.encoding.write("text encoding scheme", out)?;
        out.count("length of character string", LENGTH_BITS, self.bits.len(), ..)?;
        self.bits.write("character string", out)
    }
}
