//! Tests that cross tetrascreen's crates, and what they share.
//!
//! The generators are seeded: one [`random::Random`] seed always gives the same networks, changes and calls.

pub mod calls;
pub mod changes;
mod definitions;
pub mod fuzz;
pub mod limits;
pub mod national;
pub mod networks;
pub mod pdus;
pub mod programs;
pub mod random;
pub mod rig;
