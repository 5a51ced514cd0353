//! Requests on their way into the pipeline, and verdicts on their way out.

mod splitter;
mod verdict_fifo;

pub use splitter::Splitter;
pub use verdict_fifo::VerdictFifo;
