//! Short numbers' destinations, emergency numbers, the dial plan and barring strings.
//!
//! A *number* is digits in their 4-bit air-interface codes, the first in the top four bits, padded with [`END`].
//! A *pattern* is written the same way. It fits a number if each of its digits equals the number's or is [`ANY`].
//! So a prefix is padded with `ANY`, and a whole number is followed by `END`. The three codes below are reserved on
//! the air interface, so no PDU can dial them.

use crate::Record;

/// In a [`PrefixWord`] alone, this fits any of 0 to 9.
pub const ANY_DECIMAL: u8 = 0xd;
/// In a pattern, this fits any digit, and `END` too.
pub const ANY: u8 = 0xe;
/// What follows a number's last digit.
pub const END: u8 = 0xf;

/// The digits of a number that barring compares: an international prefix of two, and the 15 of E.164.
pub const BARRING_DIGITS: usize = 17;
/// The digits of the other patterns, but for prefixes.
pub const PATTERN_DIGITS: usize = 8;
/// The most digits that one [`PrefixWord`] removes.
pub const PREFIX_DIGITS: usize = 7;
/// The `strip` prefixes that are removed in turn. A number that needs more goes to the host.
pub const STRIP_ROUNDS: usize = 3;
/// The strings of a barring list, in two words.
pub const BARRING_STRINGS: usize = 20;
/// [`RewriteWord::shift`] for a rewrite that leaves the number's length as it is.
pub const NO_SHIFT: u8 = 7;

/// Declares the records of the numbers' tables with the given macros.
#[macro_export]
macro_rules! declare_numbers {
    ($record:ident, $choice:ident) => {
        $record! {
            /// What a short number stands for.
            DestinationWord {
                /// The called SSI.
                ssi: u32[24],
                /// Its country code, filled in for the home network too.
                mcc: u16[10],
                /// Its network code, likewise.
                mnc: u16[14],
                /// The entry overrides barring. Set it whenever `override_cad` is.
                override_barring: bool,
                /// The entry overrides outgoing call authorization by dispatcher.
                override_cad: bool,
                /// The entry overrides the called party's `accepts_from`.
                override_incoming: bool,
                /// With no dialled number added, it is an emergency destination for an individual call or a message.
                emergency: bool,
                /// The same for a group call.
                group_emergency: bool,
                /// The entry has an external number.
                has_external: bool,
                /// The dial plan gives that number no form to compare, so `external` barring strings are for the
                /// host to apply.
                irregular: bool,
                /// The first 17 digits of the number, after the dial plan.
                external: u128[68],
            }
        }

        $record! {
            /// An emergency destination in the home network.
            EmergencyWord {
                /// The slot is taken.
                used: bool,
                /// The number is longer than `tail`, so the host decides the calls that fit.
                partial: bool,
                /// It fits an individual call or a message to any gateway, and `ssi` is ignored.
                any_gateway: bool,
                /// The called SSI.
                ssi: u32[24],
                /// The digits of the external number, or 0 if the destination has none.
                length: u8[5],
                /// A pattern for the number's last 8 digits, so a shorter one has `ANY` before it. Under a dial plan
                /// it is compared after a final `#` is dropped, so a number that ends in `#` belongs in
                /// `emergency_lengths_on_host`, with its length and the one below.
                tail: u32[32],
            }
        }

        $record! {
            /// A range of gateways.
            GatewayWord {
                /// The slot is taken.
                used: bool,
                /// The first SSI.
                first: u32[24],
                /// The last.
                last: u32[24],
            }
        }

        $record! {
            /// A prefix that the dial plan removes. With neither use set, the slot is empty.
            PrefixWord {
                /// It is removed once, from the very start.
                outside_line: bool,
                /// It is removed for as long as it fits.
                strip: bool,
                /// How many digits to remove. With 0, the host decides the calls that fit, so such words come last.
                length: u8[3],
                /// A pattern of 7 digits.
                pattern: u32[28],
            }
        }

        $record! {
            /// A rule for what is left after the prefixes: it replaces a `+` or the home country's code.
            ///
            /// The host is asked to apply `external` barring strings if the result is empty, or if the rule is
            /// `national` and the result is foreign or fits a `strip` prefix.
            RewriteWord {
                /// The slot is taken.
                used: bool,
                /// The host is asked to apply `external` barring strings to a number that fits.
                irregular: bool,
                /// The rule removes the home country's code.
                national: bool,
                /// `NO_SHIFT`, plus the digits that the rule removes, less those that it puts in their place.
                shift: u8[4],
                /// A pattern of 8 digits.
                pattern: u32[32],
                /// The first 8 digits of the result. `ANY` keeps the digit that the shift has brought there.
                replacement: u32[32],
            }
        }

        $choice! {
            /// What a barring string says of the numbers that it fits.
            Ruling {
                /// They are not barred.
                Pass,
                /// They are barred.
                Bar,
                /// The host decides. This stands for strings that are too long or too many.
                AskHost,
            }
        }

        $record! {
            /// A barring string or an exception. With neither scope set it is unused.
            BarringString {
                /// It applies to external numbers.
                external: bool,
                /// It applies to identities, as 15 digits. One that has no such form is all `END`.
                tetra: bool,
                /// It fits no foreign external number.
                national_only: bool,
                /// What it says.
                ruling: Ruling,
                /// A pattern of 17 digits.
                pattern: u128[68],
            }
        }

        $record! {
            /// Half of a barring list. In each scope, the last string of the list that fits a number decides it.
            BarringWord {
                /// The caller is confined to their closed user group. Both halves have the same four flags.
                confined: bool,
                /// Speech calls are barred.
                speech: bool,
                /// Data calls are barred.
                data: bool,
                /// Short data is barred.
                short_data: bool,
                /// The strings.
                strings: BarringString * 10,
            }
        }
    };
}
declare_numbers!(record, choice);
