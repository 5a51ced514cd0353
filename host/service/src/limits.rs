//! Limits that more than one part of the service depends on.

/// Further clients wait in the system's backlog. This leaves room under the usual limit of 1,024 open files.
pub const MAX_CONNECTIONS: usize = 512;
