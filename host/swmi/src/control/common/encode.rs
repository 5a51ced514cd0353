//! Encodes PDUs within the limits of the air interface.

use tetrascreen_pdu::{BitBuf, Pdu};

/// The longest SS PDU, in bits: its length indicator has 11.
const MAX_SS_PDU_BITS: usize = 2047;

/// The most SS PDUs that answer one.
pub(crate) const MAX_ANSWERS: usize = 120;

/// The bits of a PDU that was built here, within its limits.
pub(crate) fn emitted(pdu: &impl Pdu) -> BitBuf {
    pdu.emit().expect("the control plane builds only PDUs that fit their fields")
}

/// The bits of `pdu`, if it can be sent as one SS PDU.
pub(crate) fn fitting(pdu: &impl Pdu) -> Option<BitBuf> {
    pdu.emit().ok().filter(is_sendable)
}

/// Whether a length indicator can announce `pdu`.
pub(crate) fn is_sendable(pdu: &BitBuf) -> bool {
    (1..=MAX_SS_PDU_BITS).contains(&pdu.len())
}
