//! Screening that never waits for a disk, a device or another request. `docs/library.md` shows its use.
//!
//! [`Screener::spawn`] moves a screener to a thread of its own, the writer. Any number of threads then screen through
//! a [`Handle`], against a [`Snapshot`] that the writer swaps whole. The writer makes the changes in order, syncs them
//! in groups, and publishes each before it is acknowledged.
//!
//! ```
//! use std::sync::mpsc;
//!
//! use tetrascreen_screener::network_file::{self, Part};
//! use tetrascreen_screener::store::Author;
//! use tetrascreen_screener::{BitBuf, Outcome, Reason, Request, Screener, Ssi};
//!
//! let network = network_file::read(&b"network = { mcc = 901, mnc = 9999 }"[..], "example")?;
//! let (sender, outputs) = mpsc::channel();
//! let (handle, writer) = Screener::new(network).spawn(move |output| drop(sender.send(output)))?;
//!
//! let radio = Ssi::new(1001).unwrap();
//! let text = r#"
//!     barring.data_only = { services = ["speech"] }
//!     subscribers = [{ ssi = 1001, barring = "data_only" }]
//! "#;
//! let author = Author::Operator("night shift".into());
//! handle.submit(move |screener| screener.set(Part::Identities(radio.into()), text, &author))?.wait()??;
//!
//! let pdu: BitBuf = "00111 0000 0 0 00000000 0 0000 00 01 000000000000011111010001 0".parse()?;
//! assert_eq!(handle.screen(&Request::new(radio, pdu.as_bits())).outcome, Outcome::Reject(Reason::BarredService));
//! assert_eq!(outputs.try_iter().count(), 0);
//! writer.stop();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod handle;
mod job;
mod snapshot;
mod watchdog;
mod writer;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, mpsc};
use std::{io, thread};

use arc_swap::ArcSwap;

pub use self::handle::Handle;
pub use self::job::{Output, Pending, Unavailable};
pub use self::snapshot::Snapshot;
pub use self::writer::Writer;
use self::writer::WriterLoop;
use super::Screener;

impl Screener {
    /// Moves the screener to a writer thread, which [starts](Screener::start) it, runs its timers and maintains its
    /// device. That thread calls `output` with whatever no [`Pending`] waits for, so `output` should only queue it.
    ///
    /// The network is then in memory twice: the published copy, and the one that the writer changes. A second thread
    /// begins and ends restrictions if the writer is held up.
    pub fn spawn(self, output: impl FnMut(Output) + Send + 'static) -> io::Result<(Handle, Writer)> {
        let published = Arc::new(ArcSwap::from_pointee(Snapshot::of(&self, self.named.clone())));
        let watched = Arc::downgrade(&published);
        thread::Builder::new().name("tetrascreen-clock".into()).spawn(move || watchdog::run(&watched))?;
        let calls = self.control.call_screen().clone();
        let (jobs, queue) = mpsc::sync_channel(Handle::QUEUE);
        let stop = Arc::new(AtomicBool::new(false));
        let writer = WriterLoop::new(self, published.clone(), queue, stop.clone(), Box::new(output));
        let thread = thread::Builder::new().name("tetrascreen-writer".into()).spawn(|| writer.run())?;
        Ok((Handle::new(published, calls, jobs, thread.thread().clone()), Writer { thread, stop }))
    }
}
