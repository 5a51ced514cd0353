//! Definitions for access priority (AP).

/// The access priority levels of a subscriber or group.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct AccessPriority {}
