//! tetrascreen's gateware under Verilator, as a test bench and a virtual board.
//!
//! This library serves the `tetrascreen-sim` program and the project's tests, and may change in any release.

mod bench;
mod board;
mod model;
mod phy;
mod uart;

pub use bench::{Answer, Bench, DirectPort};
pub use board::Board;
pub use model::{Design, Model, Port, designs};
pub use phy::{Phy, Transmission};
