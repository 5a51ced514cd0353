//! MAC blocks (EN 300 392-2, 21.4): the PDUs in an uplink one, and those that carry a CMCE PDU.

use tetrascreen_pdu::ss::Direction;
use tetrascreen_pdu::{BitBuf, Bits, Ssi};

use super::llc::{BL_DATA, CMCE, value};
use super::{Content, Skip};

const MAC_FRAG: u32 = 0b010;
const MAC_END: u32 = 0b011;
/// Length indications with a meaning of their own. The PDU then fills its block.
const SECOND_HALF_STOLEN: u32 = 0b11_1110;
const START_OF_FRAGMENTATION: u32 = 0b11_1111;
/// No further PDU follows in less room than a null PDU with an SSI takes.
const NULL_PDU_BITS: usize = 37;

/// A logical channel that carries uplink signalling.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Channel {
    SchF,
    SchHu,
    Stch,
}

impl Channel {
    const fn bits(self) -> usize {
        match self {
            Self::SchF => 268,
            Self::SchHu => 92,
            Self::Stch => 124,
        }
    }
}

/// An uplink MAC PDU.
pub(super) struct MacPdu<'a> {
    pub part: Part,
    /// Its share of the TM-SDU, without fill bits.
    pub sdu: Bits<'a>,
}

/// Who sent a PDU in clear, or why that is not known.
pub(super) type Sender = Result<Ssi, Skip>;

/// How much of a TM-SDU a MAC PDU holds. Only the first part names the sender.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Whole(Sender),
    /// With the capacity that it asks for, in which the rest will come.
    First(Sender, Capacity),
    Middle,
    Last(Capacity),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Capacity {
    Subslot,
    Slots,
}

/// Each MAC PDU of an uplink block, or what to report in its place. Never empty.
pub(super) fn read(channel: Channel, bytes: &[u8]) -> Vec<Result<MacPdu<'_>, Content>> {
    let Some(mut block) = Bits::new(bytes, channel.bits()) else {
        let (found, wanted) = (8 * bytes.len(), channel.bits());
        return vec![Err(Content::Damaged(format!(
            "the MAC block is cut short, with {found} of {wanted} bits"
        )))];
    };
    let mut contents = Vec::new();
    loop {
        contents.push(take_pdu(channel, &mut block));
        if block.len() < NULL_PDU_BITS || is_padding(channel, block) {
            return contents;
        }
    }
}

/// Whether the rest of a block is a null PDU, or fill bits.
fn is_padding(channel: Channel, rest: Bits<'_>) -> bool {
    rest.iter().skip(1).all(|bit| !bit)
        || Header::read(channel, &mut Cursor(rest)).is_ok_and(|header| header.octets == Some(0))
}

/// Takes the first MAC PDU off `block`, or all of `block` if that PDU gives no length.
fn take_pdu<'a>(channel: Channel, block: &mut Bits<'a>) -> Result<MacPdu<'a>, Content> {
    let whole = std::mem::take(block);
    let mut cursor = Cursor(whole);
    let header = Header::read(channel, &mut cursor)?;
    let len = match header.octets {
        Some(0) => return Err(Skip::NotCallControl.into()),
        // A block is not a whole number of octets, so a PDU that fills it claims a few bits more.
        Some(octets) => whole.len().min(8 * octets as usize),
        None => whole.len(),
    };
    let too_short = || Content::Damaged("the MAC PDU is shorter than its own header".into());
    let sdu;
    (sdu, *block) = (len.checked_sub(whole.len() - cursor.0.len()))
        .and_then(|len| cursor.0.split_at(len))
        .ok_or_else(too_short)?;
    Ok(MacPdu { part: header.part, sdu: if header.filled { without_fill(sdu) } else { sdu } })
}

struct Header {
    part: Part,
    filled: bool,
    /// The length with the header.
    octets: Option<u32>,
}

impl Header {
    fn read(channel: Channel, bits: &mut Cursor<'_>) -> Result<Self, Content> {
        let in_subslot = channel == Channel::SchHu;
        match bits.take(if in_subslot { 1 } else { 2 })? {
            0 => Self::access_or_data(in_subslot, bits),
            1 => Self::fragment(in_subslot, bits),
            // MAC-U-BLCK, which goes by an event label.
            3 if channel == Channel::SchF => Err(Skip::NoSsi.into()),
            _ => Err(Skip::NotCallControl.into()),
        }
    }

    /// MAC-ACCESS in a subslot, and else MAC-DATA.
    fn access_or_data(in_subslot: bool, bits: &mut Cursor<'_>) -> Result<Self, Content> {
        let (filled, encrypted) = (bits.flag()?, bits.flag()?);
        let sender = match bits.take(2)? {
            0 => Ok(Ssi::from_low_bits(bits.take(24)?)),
            1 => bits.take(10).map(|_event_label| Err(Skip::NoSsi))?,
            _ => bits.take(24).map(|_ussi_or_smi| Err(Skip::NoSsi))?,
        };
        let (octets, rest) = if in_subslot && !bits.flag()? {
            (None, None)
        } else if bits.flag()? {
            let fragmented = bits.flag()?;
            // A reservation requirement of 0 is one subslot, in which only a MAC-ACCESS can end.
            let reservation = bits.take(if in_subslot { 4 } else { 5 })?;
            let capacity = if in_subslot && reservation == 0 { Capacity::Subslot } else { Capacity::Slots };
            (None, fragmented.then_some(capacity))
        } else {
            match bits.take(if in_subslot { 5 } else { 6 })? {
                SECOND_HALF_STOLEN => (None, None),
                START_OF_FRAGMENTATION => (None, Some(Capacity::Slots)),
                octets => (Some(octets), None),
            }
        };
        let sender = if encrypted { Err(Skip::Encrypted) } else { sender };
        let part = rest.map_or(Part::Whole(sender), |capacity| Part::First(sender, capacity));
        Ok(Self { part, filled, octets })
    }

    /// MAC-END-HU in a subslot, and else MAC-FRAG or MAC-END. Another PDU may follow an end that has a length.
    fn fragment(in_subslot: bool, bits: &mut Cursor<'_>) -> Result<Self, Content> {
        let (is_end, filled) = (in_subslot || bits.flag()?, bits.flag()?);
        // The higher codes are reservation requirements.
        let octets = match (is_end, in_subslot) {
            (true, true) => Some(bits.take(5)?).filter(|&code| code < 0b1_0000),
            (true, false) => Some(bits.take(6)?).filter(|&code| code < 0b11_0000),
            (false, _) => None,
        };
        let part = match (is_end, in_subslot) {
            (true, true) => Part::Last(Capacity::Subslot),
            (true, false) => Part::Last(Capacity::Slots),
            (false, _) => Part::Middle,
        };
        Ok(Self { part, filled, octets: octets.filter(|&octets| octets > 0) })
    }
}

/// Fill bits are a 1 and then any number of 0s.
fn without_fill(sdu: Bits<'_>) -> Bits<'_> {
    let last_one = sdu.iter().enumerate().filter(|&(_, bit)| bit).last();
    sdu.split_at(last_one.map_or(0, |(index, _)| index)).unwrap_or_default().0
}

/// The bits that are still to be read.
struct Cursor<'a>(Bits<'a>);

impl Cursor<'_> {
    fn take(&mut self, width: usize) -> Result<u32, Content> {
        let field;
        (field, self.0) =
            self.0.split_at(width).ok_or_else(|| Content::Damaged("the MAC header is cut short".into()))?;
        Ok(value(field))
    }

    fn flag(&mut self) -> Result<bool, Content> {
        Ok(self.take(1)? == 1)
    }
}

/// The SCH/F blocks that carry a CMCE PDU from or to `radio`: one if it fits, and else fragments.
pub(super) fn blocks(direction: Direction, radio: Ssi, pdu: Bits<'_>) -> Vec<BitBuf> {
    const BLOCK_BITS: usize = Channel::SchF.bits();
    let ssi = radio.get();
    // Each header is a list of values with their widths.
    let opening = |filled, octets| match direction {
        // MAC-DATA starts a fragmentation with a capacity request, and MAC-RESOURCE with a length indication.
        Direction::Uplink if octets == START_OF_FRAGMENTATION => vec![(0, 6), (ssi, 24), (0b11, 2), (0, 5)],
        Direction::Uplink => vec![(0, 2), (filled, 1), (0, 3), (ssi, 24), (0, 1), (octets, 6)],
        Direction::Downlink => vec![(0, 2), (filled, 1), (0, 4), (octets, 6), (1, 3), (ssi, 24), (0, 3)],
    };
    let end = |filled, octets| match direction {
        Direction::Uplink => vec![(MAC_END, 3), (filled, 1), (octets, 6)],
        Direction::Downlink => vec![(MAC_END, 3), (filled, 1), (0, 1), (octets, 6), (0, 2)],
    };

    let mut sdu = pack(&[(BL_DATA, 4), (0, 1), (CMCE, 3)]);
    sdu.extend(pdu.iter());
    let mut sdu = sdu.as_bits();
    let mut blocks = Vec::new();
    loop {
        let last: &dyn Fn(u32, u32) -> _ = if blocks.is_empty() { &opening } else { &end };
        let len = pack(&last(0, 0)).len() + sdu.len();
        let mut block = if len <= BLOCK_BITS {
            pack(&last((len < BLOCK_BITS && !len.is_multiple_of(8)).into(), len.div_ceil(8) as u32))
        } else if blocks.is_empty() {
            pack(&opening(0, START_OF_FRAGMENTATION))
        } else {
            pack(&[(MAC_FRAG, 3), ((4 + sdu.len() < BLOCK_BITS).into(), 1)])
        };
        let part;
        (part, sdu) = sdu.split_at(BLOCK_BITS - block.len()).unwrap_or((sdu, Bits::default()));
        block.extend(part.iter());
        let filled = len > BLOCK_BITS || !len.is_multiple_of(8);
        block.extend((block.len()..BLOCK_BITS).enumerate().map(|(index, _)| filled && index == 0));
        blocks.push(block);
        if len <= BLOCK_BITS {
            return blocks;
        }
    }
}

fn pack(fields: &[(u32, u32)]) -> BitBuf {
    let mut bits = BitBuf::new();
    fields.iter().for_each(|&(value, width)| bits.push_value(value, width));
    bits
}
