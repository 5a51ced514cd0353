//! The decision log: who called whom, the verdict, and the rule that gave it.
//!
//! It is an SQLite file of its own, written behind bounded queues, so that it can neither slow a call nor endanger
//! the definitions.

mod file;
mod record;
mod recorder;
mod replay;
mod search;
mod summary;

pub(crate) use self::file::Retention;
pub use self::record::{Dialled, Record};
pub(crate) use self::recorder::Recorder;
pub use self::replay::{Changed, Replay, Replayed};
pub use self::search::{Filter, Reader, parse_reason, parse_verdict};
pub(crate) use self::summary::Summary;
