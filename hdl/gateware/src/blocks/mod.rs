//! Building blocks that know nothing of TETRA.

mod arbiter;
mod collector;
mod crc32;
mod crossing;
mod downsizer;
mod fifo;
mod fifo_ram;
mod ram;
mod serializer;
mod square;
mod stage;

pub use arbiter::Arbiter;
pub use collector::Collector;
pub use crc32::Crc32;
pub use crossing::Crossing;
pub use downsizer::Downsizer;
pub use fifo::{ByteFifo, Fifo};
pub use fifo_ram::FifoRam;
pub use ram::Ram;
pub use serializer::Serializer;
pub use square::Square;
pub use stage::Stage;
