//! The layers between a TM-SDU and a CMCE PDU: basic link (EN 300 392-2, 21.2) and MLE (18.5.21).

use tetrascreen_pdu::Bits;

use super::mac::Sender;
use super::{Content, Skip, Uplink};

/// The MLE's protocol discriminator.
pub(super) const CMCE: u32 = 0b010;
pub(super) const BL_DATA: u32 = 0b0001;
const FCS_BITS: usize = 32;
const FCS_POLYNOMIAL: u32 = 0x04c1_1db7;

/// What a whole TM-SDU holds.
pub(super) fn read(sender: Sender, sdu: Bits<'_>) -> Content {
    let uplink = || Ok(Uplink { sender: sender?, pdu: cmce_pdu(tl_sdu(sdu)?)?.into() });
    uplink().map_or_else(|content| content, Content::Uplink)
}

fn tl_sdu(sdu: Bits<'_>) -> Result<Bits<'_>, Content> {
    // A MAC PDU that only asks for capacity has no SDU, and an acknowledgement need not carry anything.
    let (llc_type, rest) = sdu.split_at(4).ok_or(Skip::NotCallControl)?;
    // The sequence numbers of BL-ADATA, BL-DATA, BL-UDATA and BL-ACK, then of the same four with an FCS.
    let sequence_bits = [2, 1, 0, 1, 2, 1, 0, 1].get(value(llc_type) as usize).ok_or(Skip::NotCallControl)?;
    let (_, rest) = rest.split_at(*sequence_bits).ok_or(Skip::NotCallControl)?;
    if value(llc_type) < 4 || rest.is_empty() {
        return Ok(rest);
    }
    match rest.len().checked_sub(FCS_BITS).and_then(|len| rest.split_at(len)) {
        Some((tl_sdu, sent)) if value(sent) == fcs(tl_sdu) => Ok(tl_sdu),
        _ => Err(Skip::BadFcs.into()),
    }
}

pub(super) fn cmce_pdu(tl_sdu: Bits<'_>) -> Result<Bits<'_>, Skip> {
    match tl_sdu.split_at(3) {
        Some((protocol, pdu)) if value(protocol) == CMCE => Ok(pdu),
        _ => Err(Skip::NotCallControl),
    }
}

/// Annex C. It differs from the usual CRC-32 for fewer than 32 bits, and covers any number of them.
fn fcs(tl_sdu: Bits<'_>) -> u32 {
    let complemented = tl_sdu.iter().enumerate().map(|(index, bit)| bit != (index < FCS_BITS));
    !complemented.fold(0, |remainder: u32, bit| match bit != (remainder >> 31 == 1) {
        true => remainder << 1 ^ FCS_POLYNOMIAL,
        false => remainder << 1,
    })
}

pub(super) fn value(field: Bits<'_>) -> u32 {
    field.iter().fold(0, |value, bit| value << 1 | u32::from(bit))
}
