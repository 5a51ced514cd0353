//! Short number addressing (prETS 300 392-12-7, 5.2).

mod control;

pub use self::control::{ServiceControl, Support, TpiOptions};

/// Whether a definition is downloaded to the served user's radio (5.2.2.1 and 5.2.2.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Assignment {
    /// It is not.
    #[default]
    NotRequested,
    /// It is, and the radio does not answer.
    Unacknowledged,
    /// It is, and the radio acknowledges it.
    Acknowledged,
}
