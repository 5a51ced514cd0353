//! Building blocks that know nothing of TETRA.

mod arbiter;
mod collector;
mod crc32;
mod crossing;
mod fifo;
mod ram;
mod serializer;
mod square;
mod stage;

pub use arbiter::Arbiter;
pub use collector::Collector;
pub use crc32::Crc32;
pub use crossing::Crossing;
pub use fifo::Fifo;
pub use ram::Ram;
pub use serializer::Serializer;
pub use square::Square;
pub use stage::Stage;
