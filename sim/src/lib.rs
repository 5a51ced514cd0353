//! tetrascreen's gateware under Verilator, as a test bench and a virtual board.
//!
//! This library serves the `tetrascreen-sim` program and the project's tests.

mod bench;
mod model;

pub use bench::{Answer, Bench, DirectPort};
pub use model::{Design, Model, Port, designs};
