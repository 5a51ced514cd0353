//! A short way to write calls, and what a stage should make of them.

use rust_hdl::prelude::Bits;
use tetrascreen_gateware::bits_from_bytes;
use tetrascreen_gateware::call::{Call, Owner};
use tetrascreen_gateware::records::{AreaResult, Outcome, SettingsWord};

/// A field of a gateware record, and the plain value that it is written as.
pub trait Field {
    type Plain;
    fn set(&mut self, value: Self::Plain);
}

impl<const N: usize> Field for Bits<N> {
    type Plain = u128;
    fn set(&mut self, value: u128) {
        assert_eq!(value >> N, 0, "{value} does not fit {N} bits");
        *self = bits_from_bytes(value.to_le_bytes());
    }
}

macro_rules! plain_fields {
    ($($type:ty),*) => {$(
        impl Field for $type {
            type Plain = Self;
            fn set(&mut self, value: Self) {
                *self = value;
            }
        }
    )*};
}
plain_fields!(bool, Outcome, AreaResult, Owner);

/// A copy of a record with some fields changed.
macro_rules! with {
    ($base:expr $(,)?) => { $base };
    ($base:expr, $($field:ident = $value:expr),+ $(,)?) => {{
        let mut record = $base;
        $($crate::cases::Field::set(&mut record.$field, $value);)+
        record
    }};
}

/// A call as it arrives, and as it must leave.
#[derive(Clone, Copy)]
pub struct Case {
    pub line: u32,
    pub arriving: Call,
    pub leaving: Call,
}

impl Case {
    #[track_caller]
    pub fn new(arriving: Call, leaving: Call) -> Self {
        Self { line: std::panic::Location::caller().line(), arriving, leaving }
    }
}

/// `case!(base; how the call differs => what the stage changes)`. Every other field must pass through.
macro_rules! case {
    ($base:expr; $($field:ident = $value:expr),* => $($changed:ident = $result:expr),*) => {{
        let arriving = with!($base, $($field = $value),*);
        $crate::cases::Case::new(arriving, with!(arriving, $($changed = $result),*))
    }};
}

/// Network 901-9999, with complete tables and `00` for `+`.
pub fn settings() -> SettingsWord {
    with!(
        SettingsWord::default(),
        in_force = true,
        subscribers_complete = true,
        sites_complete = true,
        emergency_complete = true,
        exempt_priority = true,
        mcc = 901,
        mnc = 9999,
        international_prefix = 0xffff_ff00
    )
}

/// A speech call from 1001 to 2001 in that network, as the parser gives it.
pub fn setup() -> Call {
    let call = with!(Call::default(), valid = true, setup = true, caller = 1001, external = digits(""));
    with!(call, ssi = 2001, mcc = 901, mnc = 9999)
}

/// A digit string. `*`, `#` and `+` are codes 10 to 12 (EN 300 392-2, clause 14.8.20).
pub fn digits(number: &str) -> u128 {
    let codes = number.replace('*', "a").replace('#', "b").replace('+', "c");
    u128::from_str_radix(&format!("{codes:f<24.24}"), 16).unwrap()
}
