//! What the access rules need to know: whether a call goes to an emergency destination, and whether the called
//! party accepts the caller. The [verdict](crate::verdict) puts the rules in order.

mod accepts_from;
mod emergency;

pub use accepts_from::AcceptsFrom;
pub use emergency::{Emergency, EmergencyMatch};
