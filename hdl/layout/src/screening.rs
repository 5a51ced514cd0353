//! Requests and verdicts.
//!
//! A request is a [`RequestHeader`], then the PDU from its 5-bit type on, most significant bit first, then
//! padding up to [`request_bytes`]. Padding may hold anything. In a frame or a datagram,
//! requests follow one another with nothing between. On AXI4-Stream each is a packet.

use crate::Record;

/// No request in a frame or a datagram is shorter.
pub const MIN_REQUEST_BYTES: usize = 16;

/// The longest PDU that a request can hold.
pub const MAX_PDU_BITS: usize = 4095;

/// The size of the request for a PDU of `pdu_bits`.
pub const fn request_bytes(pdu_bits: usize) -> usize {
    let bytes = RequestHeader::BYTES + pdu_bits.div_ceil(8);
    if bytes < MIN_REQUEST_BYTES { MIN_REQUEST_BYTES } else { bytes }
}

/// Declares the records of [`screening`](crate::screening) with the given macros.
#[macro_export]
macro_rules! declare_screening {
    ($record:ident, $choice:ident) => {
        $record! {
            /// What precedes the PDU in a request.
            RequestHeader {
                /// The length of the PDU in bits.
                pdu_bits: u16[12],
                /// Whether `site` is given.
                has_site: bool,
                /// The site that the PDU came from.
                site: u16[13],
                /// The sender's SSI.
                caller: u32[24],
                /// Any value; the verdict repeats it.
                tag: u16[13],
            }
        }

        $choice! {
            /// What was decided. Also the index of the counter that counts it.
            Outcome {
                /// The call goes ahead.
                Allow,
                /// A short number from a caller who has no list.
                SnaNotSubscribed,
                /// A short number that the caller's list lacks.
                SnaNotDefined,
                /// The destination is outside the caller's closed user group.
                BarredOutsideGroup,
                /// The basic service is barred.
                BarredService,
                /// The identity or the external number is barred.
                BarredAddress,
                /// The site is outside the selected area.
                OutsideArea,
                /// The PDU cannot be parsed.
                Malformed,
                /// A well-formed U-FACILITY, for the control plane.
                Facility,
                /// A PDU that is not screened.
                Pass,
                /// The tables lack something that the decision needs, or are not in force.
                AskHost,
                /// The caller is suspended.
                Suspended,
                /// The caller is not a listed subscriber, and the network rejects those.
                NotListed,
                /// The called user or group does not accept this caller.
                NotAccepted,
            }
        }

        $choice! {
            /// The result of area selection.
            AreaResult {
                /// The PDU did not get that far.
                NotReached,
                /// No area restricts the call.
                Unrestricted,
                /// The definition or the site to test is not known here.
                Deferred,
                /// The owner has no areas.
                NotSubscribed,
                /// The owner has no area of that number.
                NotDefined,
                /// The site is in the area.
                Inside,
                /// The site is not in the area.
                Outside,
            }
        }

        $record! {
            /// The answer to one request.
            ///
            /// The fields from `area` to `mnc` describe the call. They are set for `Allow` and for a rejection by
            /// access, barring or area, and are zero otherwise.
            Verdict {
                /// The request's tag.
                tag: u16[13],
                /// The generation of the tables that gave the verdict.
                generation: u16[16],
                /// Clocks from the request's last word to this verdict's first, if nothing holds it back.
                clocks: u8[7],
                /// What was decided.
                outcome: Outcome,
                /// The result of area selection.
                area: AreaResult,
                /// A U-SETUP that is exempt from barring and area selection.
                emergency: bool,
                /// The external number is that of the short number's entry. The client looks its digits up.
                entry_external: bool,
                /// The short number's entry overrides barring, and the override applies to this call.
                override_barring: bool,
                /// The same for outgoing call authorization by dispatcher.
                override_cad: bool,
                /// A U-SETUP with a facility element other than its first INVOKE of area selection.
                other_facility: bool,
                /// The called SSI, after short-number expansion.
                ssi: u32[24],
                /// The called country code, the home network's if none was dialled.
                mcc: u16[10],
                /// The called network code, likewise.
                mnc: u16[14],
            }
        }
    };
}
declare_screening!(record, choice);

// The return path must never be the bottleneck.
const _: () = assert!(Verdict::BYTES <= MIN_REQUEST_BYTES);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_packs_its_first_field_lowest() {
        let header = RequestHeader { pdu_bits: 53, has_site: true, site: 8191, caller: 1001, tag: 1 };
        // 53 | 1 << 12 | 8191 << 13 | 1001 << 26 | 1 << 50
        let bytes = 0x0004_000f_a7ff_f035_u64.to_le_bytes();
        assert_eq!(header.to_bytes(), bytes);
        assert_eq!(RequestHeader::from_bytes(&bytes), Some(header));
    }

    #[test]
    fn a_value_too_wide_leaves_its_neighbours_alone() {
        let header = RequestHeader { pdu_bits: 0xffff, ..Default::default() };
        assert_eq!(header.to_bytes(), [0xff, 0x0f, 0, 0, 0, 0, 0, 0]);
    }

    #[test]
    fn short_input_and_unassigned_codes_are_refused() {
        assert_eq!(Verdict::from_bytes(&[0; 11]), None);
        assert_eq!(Verdict::from_bytes(&[0, 0, 0, 0, 0xe0, 0, 0, 0, 0, 0, 0, 0]), None);
        let last = Verdict::from_bytes(&[0, 0, 0, 0, 0xd0, 0, 0, 0, 0, 0, 0, 0]);
        assert_eq!(last.map(|verdict| verdict.outcome), Some(Outcome::NotAccepted));
    }

    #[test]
    fn requests_are_padded_to_the_minimum() {
        assert_eq!([0, 53, 64, 65, 4095].map(request_bytes), [16, 16, 16, 17, 520]);
    }
}
