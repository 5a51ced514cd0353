//! Tools that show a person what a network or a PDU does.

pub mod check;
mod coverage;
pub mod decode;
pub mod explain;
pub mod map;
