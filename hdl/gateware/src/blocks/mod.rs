//! Building blocks that know nothing of TETRA.

mod arbiter;
mod crc32;
mod crossing;
mod delay;
mod downsizer;
mod fifo;
mod fifo_ram;
mod multiplexer;
mod serializer;
mod split;
mod square;
mod table_ram;

pub use arbiter::Arbiter;
pub use crc32::Crc32;
pub use crossing::Crossing;
pub use delay::Delay;
pub use downsizer::Downsizer;
pub use fifo::{ByteFifo, Fifo};
pub use fifo_ram::FifoRam;
pub use multiplexer::Multiplexer;
pub use serializer::Serializer;
pub use split::Split;
pub use square::Square;
pub use table_ram::TableRam;
