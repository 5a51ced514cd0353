//! The version of the database's format.

/// The format that is written. Every earlier one must stay readable.
pub(super) const VERSION: i32 = 2;
