//! The requests that the gateware hands back even when its tables hold the whole network, as docs/link.md lists them.

use tetrascreen::swmi::{DialPrefix, Settings};
use tetrascreen::{BitBuf, Digits};

use crate::pdus::{EXTERNAL_NUMBER, FACILITY, INVOKE, U_FACILITY, U_SDS_DATA, U_SETUP, U_STATUS};

const MAX_LENGTH_FIELDS: usize = 4;
const MAX_STRIPS: usize = 3;
const HASH: u8 = 11;

/// Whether the gateware has to decide `pdu` by itself, given tables that hold everything.
pub fn is_within_limits(settings: &Settings, pdu: &BitBuf) -> bool {
    let bits: Vec<_> = pdu.as_bits().iter().collect();
    let mut walk = Walk { rest: &bits, length_fields: 0, elements: Vec::new() };
    // What comes before a fault still counts.
    _ = walk.pdu();
    let of_kind =
        |kind| walk.elements.iter().filter(move |(id, _)| *id == kind).map(|&(_, contents)| contents);
    let mut numbers = of_kind(EXTERNAL_NUMBER)
        .filter_map(|contents| Digits::from_codes(contents.chunks(4).map(|digit| value(digit) as u8)).ok());
    walk.length_fields <= MAX_LENGTH_FIELDS
        && (of_kind(FACILITY).count() < 2 || of_kind(FACILITY).next().is_some_and(is_invoke))
        && numbers.all(|number| is_regular(settings, number))
}

/// Whether the gateware can bring `dialled` to the form in which it is compared.
pub fn is_regular(settings: &Settings, dialled: Digits) -> bool {
    let has_form = settings.numbering().number(dialled).is_some_and(|number| !number.is_empty());
    let Some(plan) = &settings.dial_plan else { return has_form };
    let codes: Vec<_> = dialled.codes().collect();
    let whole = codes.strip_suffix(&[HASH]).filter(|rest| !rest.is_empty()).unwrap_or(&codes);
    let outside = after_longest(&plan.outside_line, whole).unwrap_or(whole);
    let forms: Vec<_> =
        std::iter::successors(Some(outside), |number| after_longest(&plan.strip, number)).collect();
    let is_code_alone = plan.country_code.is_some_and(|code| {
        let (code, left) = (code.digits().codes().collect::<Vec<_>>(), forms[forms.len() - 1]);
        let abroad: Vec<_> = settings.international_prefix.digits().codes().collect();
        left.strip_suffix(&code[..]).is_some_and(|start| start == abroad || start == [Digits::PLUS])
    });
    has_form
        && !codes.iter().skip(1).any(|&code| code == Digits::PLUS)
        && forms.len() <= 1 + MAX_STRIPS
        && !(is_code_alone && plan.trunk_prefix.is_none())
}

fn fits(prefix: &DialPrefix, number: &[u8]) -> bool {
    prefix.codes().len() <= number.len()
        && prefix.codes().zip(number).all(|(key, &code)| key.map_or(code <= 9, |key| key == code))
}

fn after_longest<'a>(prefixes: &[DialPrefix], number: &'a [u8]) -> Option<&'a [u8]> {
    let lengths = prefixes.iter().filter(|prefix| fits(prefix, number)).map(|prefix| prefix.codes().len());
    lengths.filter(|&len| len < number.len()).max().map(|len| &number[len..])
}

fn value(bits: &[bool]) -> u32 {
    bits.iter().fold(0, |value, &bit| value << 1 | u32::from(bit))
}

/// Whether a facility element is an INVOKE of area selection, with its number and inhibition bit.
fn is_invoke(contents: &[bool]) -> bool {
    let mut walk = Walk { rest: contents, length_fields: 0, elements: Vec::new() };
    walk.routeing().is_some() && walk.field(11) == Some(INVOKE) && walk.take(8 + 1).is_some()
}

/// Steps through a PDU. Each step gives `None` if the PDU ends first.
struct Walk<'a> {
    rest: &'a [bool],
    length_fields: usize,
    /// The type 3 elements, with their identifiers.
    elements: Vec<(u32, &'a [bool])>,
}

impl<'a> Walk<'a> {
    fn pdu(&mut self) -> Option<()> {
        match self.field(5)? {
            U_SETUP => self.take(21).and_then(|_| self.address())?,
            U_STATUS => self.take(4).and_then(|_| self.address()).and_then(|_| self.take(16))?,
            U_SDS_DATA => match self.take(4).and_then(|_| self.address()).and_then(|_| self.field(2))? {
                3 => self.with_length()?,
                data_type => self.take(16 << data_type)?,
            },
            U_FACILITY => {
                let count = self.routeing().and_then(|_| self.field(4))?;
                (0..count).try_fold(&[][..], |_, _| self.with_length())?
            }
            _ => return None,
        };
        let has_elements = self.field(1)? == 1;
        while has_elements && self.field(1)? == 1 {
            let element = (self.field(4), self.with_length());
            self.elements.push((element.0?, element.1.unwrap_or(self.rest)));
            element.1?;
        }
        Some(())
    }

    fn address(&mut self) -> Option<&'a [bool]> {
        let kind = self.field(2)? as usize;
        self.take(*[8, 24, 48].get(kind)?)
    }

    fn routeing(&mut self) -> Option<&'a [bool]> {
        let has_network = self.field(2)? == 3;
        self.take(if has_network { 24 } else { 0 })
    }

    fn with_length(&mut self) -> Option<&'a [bool]> {
        self.length_fields += 1;
        let length = self.field(11)?;
        self.take(length as usize)
    }

    fn field(&mut self, bits: usize) -> Option<u32> {
        self.take(bits).map(value)
    }

    fn take(&mut self, bits: usize) -> Option<&'a [bool]> {
        self.rest.split_off(..bits)
    }
}
