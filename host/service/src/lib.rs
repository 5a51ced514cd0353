//! The service behind `tetrascreen serve`, which `docs/service.md` describes. It is a part of that program, and its
//! Rust interface may change with any release.
//!
//! | Threads | Work | Waits for |
//! |---|---|---|
//! | HTTP and UDP | Screen calls against the published snapshot | The network only |
//! | Writer | Orders, syncs and publishes changes, and drives the device | The disk and the device |
//! | Background | Searches, listings and dry runs, at a low priority | The disk |
//! | Decision log | Names each decision's rule, and writes it, behind bounded queues | The disk |

mod access;
pub mod decisions;
pub mod deliveries;
mod events;
pub mod history;
pub mod json;
mod metrics;
mod net;
mod options;
pub mod priority;
mod reply;
mod routes;
mod screening;
mod search;
mod server;
mod service;
mod spreadsheet;
mod status;
pub mod time;
mod translate;

pub use self::metrics::count_dropped_message;
pub use self::options::Options;
pub use self::routes::{import, openapi};
pub use self::server::Server;
