//! What carries bytes between the driver and a device.

mod inbox;
mod ports;
mod serial;
mod simulator;

use std::io;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

pub use self::ports::{PortRole, SerialPort, serial_ports};
pub use self::serial::{Serial, SerialOptions};
pub use self::simulator::Simulator;
use crate::Notice;

/// A stream of bytes in each direction. It may lose, repeat or damage them, but not reorder them.
///
/// The driver has no clock of its own: all its timing comes from the link. A far end that runs only while it is
/// waited for, such as a model in the same thread, needs just `send` and `receive`.
pub trait Link {
    /// Queues all of `bytes` for sending. Whatever arrives meanwhile must be kept for [`Link::receive`].
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits for at least one byte, and returns how many it has put in `buffer`.
    ///
    /// It returns 0 if a reply would have come by now, and the driver then sends again. An error means that the
    /// link is broken.
    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// Like [`Link::receive`], but gives up after `wait`, which may be zero. The driver's deadlines rest on this.
    fn receive_within(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
        let _ = wait;
        self.receive(buffer)
    }

    /// How long a reply may take, behind 24 full frames. The default catches only a far end that hangs.
    fn time_out(&self) -> Duration {
        Duration::from_secs(30)
    }

    /// The time since any fixed moment.
    fn elapsed(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    /// Prepares another try at a device that was lost. It must not wait for the device.
    fn reopen(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Something that the user should know about the link itself.
    fn take_notice(&mut self) -> Option<Notice> {
        None
    }
}

macro_rules! forward_link {
    ($pointer:ty) => {
        impl<L: Link + ?Sized> Link for $pointer {
            fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
                L::send(self, bytes)
            }

            fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
                L::receive(self, buffer)
            }

            fn receive_within(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
                L::receive_within(self, buffer, wait)
            }

            fn time_out(&self) -> Duration {
                L::time_out(self)
            }

            fn elapsed(&self) -> Duration {
                L::elapsed(self)
            }

            fn reopen(&mut self) -> io::Result<()> {
                L::reopen(self)
            }

            fn take_notice(&mut self) -> Option<Notice> {
                L::take_notice(self)
            }
        }
    };
}
forward_link!(Box<L>);
forward_link!(&mut L);
