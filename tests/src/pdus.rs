//! Uplink PDUs, written field by field (EN 300 392-2, 14.7.2), so that they owe nothing to the codecs under test.

use tetrascreen::pdu::cmce::Address;
use tetrascreen::{BitBuf, Digits, Mni, Request};

use crate::random::Random;

pub(crate) const U_SETUP: u32 = 7;
pub(crate) const U_STATUS: u32 = 8;
pub(crate) const U_SDS_DATA: u32 = 15;
pub(crate) const U_FACILITY: u32 = 16;

pub(crate) const EXTERNAL_NUMBER: u32 = 2;
pub(crate) const FACILITY: u32 = 3;
/// The SS type and PDU type of an INVOKE of area selection.
pub(crate) const INVOKE: u32 = 8 << 5 | 12;
/// The most that an 11-bit length can say.
const LONGEST: usize = 2047;

/// What a user asks for.
#[derive(Clone, Copy, Debug)]
pub struct Intent {
    /// The called party.
    pub address: Address,
    /// The number beyond a gateway.
    pub external: Option<Digits>,
    /// The area number, or 0.
    pub area: u8,
}

/// An individual speech call with no elements. An SSI or short number makes it the shortest request.
pub fn plain_setup(address: Address, area: u8) -> BitBuf {
    speech_setup(Intent { address, external: None, area }, false)
}

/// A speech call of routine priority, with no element but the external number.
pub fn speech_setup(intent: Intent, group_call: bool) -> BitBuf {
    let mut pdu = fields(&[(U_SETUP, 5), (intent.area.into(), 4), (0, 6), (group_call.into(), 2), (0, 9)]);
    push_address(&mut pdu, intent.address);
    pdu.push(intent.external.is_some());
    if let Some(number) = intent.external {
        pdu.push_value(1 << 4 | EXTERNAL_NUMBER, 5);
        push_with_length(&mut pdu, &digits(number));
        pdu.push(false);
    }
    pdu
}

/// A PDU of any type, mostly a U-SETUP. It is well formed but for a rare fault in its elements.
pub fn any(random: &mut Random, home: Mni, intent: Intent) -> BitBuf {
    let mut elements = Vec::from_iter(intent.external.map(|number| (EXTERNAL_NUMBER, digits(number))));
    let mut pdu = match random.within(0..20) {
        0 => status(random, intent.address),
        1 | 2 => short_data(random, intent.address),
        3 => facility(random, home),
        4 => {
            let len = random.length(5, 200);
            return random.bits(len);
        }
        _ => {
            let invokes = intent.area > 15 || random.one_in(3);
            elements.extend(invokes.then(|| (FACILITY, invoke(random, home, intent.area))));
            let field = if invokes && !random.one_in(6) { 0 } else { intent.area % 16 };
            setup(random, intent.address, field)
        }
    };
    let extras = match random.within(0..60) {
        0 => random.within(20..230),
        1..=15 => random.within(1..4),
        _ => 0,
    };
    for _ in 0..extras {
        let element = if extras < 20 { extra_element(random, home) } else { tiny_element(random) };
        elements.insert(random.within(0..=elements.len()), element);
    }
    push_elements(random, &mut pdu, elements);
    if random.one_in(20) {
        let ignored = random.length(0, Request::MAX_BITS.saturating_sub(pdu.len()));
        pdu.extend(random.bits(ignored).as_bits().iter());
    }
    pdu.as_bits().iter().take(Request::MAX_BITS).collect()
}

/// `pdu` cut short, with bits flipped, lost or added, or with noise for a tail.
pub fn damaged(random: &mut Random, pdu: &BitBuf) -> BitBuf {
    let mut bits = Vec::from_iter(pdu.as_bits().iter());
    if bits.is_empty() {
        return random.bits(1);
    }
    let place = random.within(0..bits.len());
    match random.within(0..7) {
        0 => bits.truncate(place),
        1 => bits.truncate(bits.len().saturating_sub(random.within(1..=2))),
        2 => _ = bits.remove(place),
        3 => bits.insert(place, random.one_in(2)),
        4 => {
            let len = random.length(0, Request::MAX_BITS);
            bits.splice(place.., random.bits(len).as_bits().iter());
        }
        _ => {
            for _ in 0..random.within(1..4) {
                let place = random.within(0..bits.len());
                bits[place] ^= true;
            }
        }
    }
    bits.into_iter().take(Request::MAX_BITS).collect()
}

fn setup(random: &mut Random, address: Address, area: u8) -> BitBuf {
    let circuit_mode = if random.one_in(3) { random.within(1..8) } else { 0 };
    let communication = if random.one_in(2) { random.within(1..4) } else { 0 };
    let mut pdu = fields(&[
        (U_SETUP, 5),
        (area.into(), 4),
        (random.within(0..4), 2), // hook, duplex
        (circuit_mode, 3),
        (random.within(0..2), 1), // encryption
        (communication, 2),
        (random.within(0..8), 3),  // speech service, request to transmit
        (random.within(0..16), 4), // priority
        (random.within(0..4), 2),  // CLIR
    ]);
    push_address(&mut pdu, address);
    pdu
}

fn status(random: &mut Random, address: Address) -> BitBuf {
    let mut pdu = fields(&[(U_STATUS, 5), (random.within(0..16), 4)]);
    push_address(&mut pdu, address);
    // The low ones may be emergencies.
    let end = random.pick(&[6, 1 << 16]);
    pdu.push_value(random.within(0..end), 16);
    pdu
}

fn short_data(random: &mut Random, address: Address) -> BitBuf {
    let mut pdu = fields(&[(U_SDS_DATA, 5), (random.within(0..16), 4)]);
    push_address(&mut pdu, address);
    let data_type = random.within(0..4);
    pdu.push_value(data_type, 2);
    if data_type == 3 {
        push_with_length(&mut pdu, &noise(random, 0, LONGEST));
    } else {
        pdu.extend(random.bits(16 << data_type).as_bits().iter());
    }
    pdu
}

fn facility(random: &mut Random, home: Mni) -> BitBuf {
    let mut pdu = fields(&[(U_FACILITY, 5)]);
    push_routeing(random, &mut pdu, home);
    let count = random.within(0..16);
    pdu.push_value(count, 4);
    let longest = random.pick(&[1, 8, 40, LONGEST / count.max(1) as usize]);
    (0..count).for_each(|_| push_with_length(&mut pdu, &noise(random, 1, longest)));
    pdu
}

fn invoke(random: &mut Random, home: Mni, area: u8) -> BitBuf {
    let mut element = BitBuf::new();
    push_routeing(random, &mut element, home);
    element.push_value(INVOKE, 11);
    element.push_value(area.into(), 8);
    // The inhibition bit and the O-bit, or fewer or more.
    let tail = random.pick(&[2, 2, 2, 2, 2, 1, 0, 9]);
    element.extend(random.bits(tail).as_bits().iter());
    element
}

fn extra_element(random: &mut Random, home: Mni) -> (u32, BitBuf) {
    let area = random.within(0..16);
    match random.within(0..20) {
        0 => (EXTERNAL_NUMBER, digits(random.number())),
        1 => {
            // 25 digits, part of a digit, a reserved digit or no digits.
            let (len, tail) = random.pick(&[(24, "0001"), (3, "01"), (23, "1101"), (0, "1111"), (0, "")]);
            let mut number = digits(random.continued([], len));
            number.extend(tail.chars().map(|bit| bit == '1'));
            (EXTERNAL_NUMBER, number)
        }
        2..=5 => (FACILITY, invoke(random, home, area)),
        6..=9 => {
            let element = invoke(random, home, area);
            (FACILITY, damaged(random, &element).as_bits().iter().take(LONGEST).collect())
        }
        _ => (other_id(random), noise(random, 1, LONGEST)),
    }
}

/// A byte can end one of these and begin the next.
fn tiny_element(random: &mut Random) -> (u32, BitBuf) {
    (other_id(random), noise(random, 1, 2))
}

fn other_id(random: &mut Random) -> u32 {
    Some(random.within(0..16)).filter(|&id| id != EXTERNAL_NUMBER).unwrap_or(FACILITY)
}

fn push_elements(random: &mut Random, pdu: &mut BitBuf, elements: Vec<(u32, BitBuf)>) {
    let o_bit = !elements.is_empty() || random.one_in(10);
    pdu.push(o_bit);
    for (id, contents) in elements {
        pdu.push(true);
        pdu.push_value(id, 4);
        push_with_length(pdu, &contents);
    }
    pdu.extend(o_bit.then_some(false));
}

fn push_address(pdu: &mut BitBuf, address: Address) {
    let address = match address {
        Address::Short(number) => fields(&[(0, 2), (number.0.into(), 8)]),
        Address::Ssi(ssi) => fields(&[(1, 2), (ssi.get(), 24)]),
        Address::Tsi(tsi) => fields(&[(2, 2), (tsi.ssi.get(), 24), (tsi.mni.packed(), 24)]),
    };
    pdu.extend(address.as_bits().iter());
}

fn push_routeing(random: &mut Random, pdu: &mut BitBuf, home: Mni) {
    let routeing = random.within(0..4);
    pdu.push_value(routeing, 2);
    if routeing == 3 {
        pdu.push_value(random.network_near(home).packed(), 24);
    }
}

fn push_with_length(pdu: &mut BitBuf, contents: &BitBuf) {
    pdu.push_value(contents.len() as u32, 11);
    pdu.extend(contents.as_bits().iter());
}

fn noise(random: &mut Random, min: usize, max: usize) -> BitBuf {
    let len = random.length(min, max);
    random.bits(len)
}

fn digits(number: Digits) -> BitBuf {
    fields(&Vec::from_iter(number.codes().map(|code| (code.into(), 4))))
}

/// Each value in its width.
fn fields(fields: &[(u32, u32)]) -> BitBuf {
    let mut bits = BitBuf::new();
    fields.iter().for_each(|&(value, width)| bits.push_value(value, width));
    bits
}
