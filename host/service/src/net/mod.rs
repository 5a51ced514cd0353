//! Sockets and signals.

mod listener;
mod signals;
mod slots;
mod tls;
mod udp;

pub use self::listener::Listener;
pub use self::signals::{Signal, Signals};
pub use self::slots::Slot;
pub use self::tls::Tls;
pub use self::udp::Udp;
