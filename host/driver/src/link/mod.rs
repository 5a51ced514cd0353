//! What carries bytes between the driver and a device.

mod simulator;

use std::io;

pub use simulator::Simulator;

/// A stream of bytes in each direction. It may lose, repeat or damage them, but not reorder them.
///
/// The driver has no clock. The link knows how slow its far end can be, so the time-out is the link's.
pub trait Link {
    /// Sends all of `bytes`. Whatever arrives meanwhile must be kept for [`Link::receive`].
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits for at least one byte, and returns how many it has put in `buffer`.
    ///
    /// It returns 0 if a reply would have come by now, and the driver then sends again. An error means that the
    /// link is broken.
    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize>;
}

impl<L: Link + ?Sized> Link for Box<L> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        L::send(self, bytes)
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        L::receive(self, buffer)
    }
}
