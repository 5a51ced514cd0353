//! Definitions, screening rules and control plane for TETRA supplementary services.

mod geometry;
mod network;
mod verdict;

pub use geometry::{Circle, GeometryError, Position, Radius, Rectangle};
pub use network::*;
pub use tetrascreen_pdu as pdu;
pub use verdict::{AreaResult, Outcome, Reason, Request, Verdict};
