//! tetrascreen's gateware under Verilator, as a test bench and a virtual board.
//!
//! This library serves the `tetrascreen-sim` program and the project's tests, and may change in any release.

mod bench;
mod board;
mod direct;
mod mdio;
mod model;
mod phy;
mod uart;

pub use bench::Bench;
pub use board::Board;
pub use direct::{Answer, DirectPort};
pub use mdio::{Management, MdioPins, Partner};
pub use model::{Design, Model, Port, designs};
pub use phy::{Phy, Transmission};
