//! The link to a board, over a serial port.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

#[cfg(windows)]
use serialport::COMPort as NativePort;
#[cfg(unix)]
use serialport::TTYPort as NativePort;
use serialport::{ClearBuffer, SerialPort};

use super::inbox::Inbox;
use super::ports::{board_rates, explain_silence, lower_usb_latency, only_uart, serial_ports};
use crate::{Device, Error, Link, Notice};

/// A little over the bits of the frames that the driver keeps in flight.
const BITS_IN_FLIGHT: u32 = 300_000;
/// How long a thread waits on the port before it checks whether it should stop.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// How to open a [`Serial`] link. The default suits either board.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SerialOptions {
    /// The rate in baud. Without one, each board's is tried.
    pub baud: Option<u32>,
    /// How long a reply may take, in place of [`Serial::TIME_OUT`]. A simulated board needs longer.
    pub time_out: Option<Duration>,
}

/// A serial port with tetrascreen's gateware at its far end. No other program can open it meanwhile.
#[derive(Debug)]
pub struct Serial {
    path: String,
    /// `path` is looked for again each time the port is opened.
    automatic: bool,
    /// The rates to try, in turn. The first is in use.
    rates: Vec<u32>,
    options: SerialOptions,
    /// `None` once the port has failed.
    port: Option<OpenPort>,
    notice: Option<Notice>,
}

impl Serial {
    /// The usual wait for a reply, which grows below 2 Mbaud. After three in a row the device counts as gone.
    pub const TIME_OUT: Duration = Duration::from_millis(150);

    /// Opens the port at `path`, and finds the rate at which a device answers. Its tables are left alone.
    ///
    /// The path `auto` stands for the one port that [`serial_ports`] takes for a board's UART.
    pub fn open(path: &str, options: SerialOptions) -> Result<Self, Error> {
        let mut serial = Self::deferred(path, options)?;
        serial.locate()?;
        let mut silent_at = Vec::new();
        for rates_left in (0..serial.rates.len()).rev() {
            match serial.connect().and_then(|()| Device::open(&mut serial).map(drop)) {
                Ok(()) => return Ok(serial),
                Err(Error::NoAnswer) => silent_at.push(serial.baud()),
                // An adapter may refuse the ECPIX-5's rate.
                Err(Error::Port { .. }) if rates_left > 0 => {}
                Err(error) => return Err(error),
            }
            serial.rates.rotate_left(1);
        }
        Err(explain_silence(&serial_ports().unwrap_or_default(), serial.path, silent_at))
    }

    /// A link to a port that need not exist yet, for [`Device::expect`]. Nothing is opened now.
    pub fn deferred(path: &str, options: SerialOptions) -> Result<Self, Error> {
        if options.baud == Some(0) {
            let cause = io::Error::new(ErrorKind::InvalidInput, "the rate cannot be 0 baud");
            return Err(Error::Port { path: path.to_owned(), cause });
        }
        let automatic = path == "auto" && !Path::new(path).exists();
        let rates = options.baud.map_or_else(|| board_rates(&[], path), |baud| vec![baud]);
        Ok(Self { path: path.to_owned(), automatic, rates, options, port: None, notice: None })
    }

    /// The port's path. For `auto`, it is the one that was found.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The rate in use.
    pub fn baud(&self) -> u32 {
        self.rates[0]
    }

    /// Finds the port, and the rates that its adapter can do.
    fn locate(&mut self) -> Result<(), Error> {
        let ports =
            serial_ports().or_else(|error| if self.automatic { Err(error) } else { Ok(Vec::new()) })?;
        if self.automatic {
            self.path = only_uart(&ports)?;
        }
        let rates = board_rates(&ports, &self.path);
        // Rates that are being tried in turn keep their order.
        if self.options.baud.is_none() && rates.len() != self.rates.len() {
            self.rates = rates;
        }
        Ok(())
    }

    /// Brings the port to the rate in use, and opens it first if need be.
    fn connect(&mut self) -> Result<(), Error> {
        let baud = self.baud();
        if self.port.as_mut().is_some_and(|port| port.control.set_baud_rate(baud).is_ok()) {
            return Ok(());
        }
        self.port = None;
        self.port = Some(OpenPort::new(&self.path, baud).map_err(|cause| explain(&self.path, cause))?);
        self.notice = lower_usb_latency(&self.path);
        Ok(())
    }

    /// Lets go of a port that fails, or the board would come back under another name.
    fn with_port<T>(&mut self, action: impl FnOnce(&mut OpenPort) -> io::Result<T>) -> io::Result<T> {
        let result = self.port.as_mut().map_or(Err(ErrorKind::NotConnected.into()), action);
        result.map_err(|cause| {
            self.port = None;
            io::Error::new(cause.kind(), format!("{} was unplugged or closed ({cause})", self.path))
        })
    }
}

impl Link for Serial {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.with_port(|port| match &port.outbox {
            Some((outbox, _)) if outbox.send(bytes.to_vec()).is_ok() => Ok(()),
            _ => Err(ErrorKind::BrokenPipe.into()),
        })
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.receive_within(buffer, self.time_out())
    }

    fn receive_within(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
        self.with_port(|port| port.inbox.take(buffer, wait))
    }

    fn time_out(&self) -> Duration {
        let backlog = Duration::from_secs(BITS_IN_FLIGHT.into()) / self.baud();
        self.options.time_out.unwrap_or(Self::TIME_OUT.max(backlog))
    }

    /// A port that is open and silent moves on to the next rate: the other kind of board may be there now.
    fn reopen(&mut self) -> io::Result<()> {
        if self.port.is_some() {
            self.rates.rotate_left(1);
        } else {
            self.locate().map_err(io::Error::other)?;
        }
        self.connect()
            .inspect_err(|error| {
                if matches!(error, Error::Port { .. }) {
                    self.rates.rotate_left(1);
                }
            })
            .map_err(io::Error::other)
    }

    fn take_notice(&mut self) -> Option<Notice> {
        self.notice.take()
    }
}

fn explain(path: &str, cause: serialport::Error) -> Error {
    let path = path.to_owned();
    match cause.kind() {
        serialport::ErrorKind::Io(ErrorKind::NotFound) => Error::PortMissing { path },
        serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => Error::PortForbidden { path },
        // This is what `serialport` makes of both kinds of lock.
        serialport::ErrorKind::NoDevice if cfg!(unix) => Error::PortBusy { path },
        _ => Error::Port { path, cause: cause.into() },
    }
}

/// A port with a thread for each direction, so that neither ever holds the driver up.
#[derive(Debug)]
struct OpenPort {
    control: NativePort,
    inbox: Inbox,
    outbox: Option<(Sender<Vec<u8>>, JoinHandle<()>)>,
    closing: Arc<AtomicBool>,
}

impl OpenPort {
    fn new(path: &str, baud: u32) -> serialport::Result<Self> {
        let control = serialport::new(path, baud).timeout(POLL_INTERVAL).open_native()?;
        // Replies to an earlier program could be taken for ours.
        control.clear(ClearBuffer::All)?;
        let closing = Arc::new(AtomicBool::new(false));
        let half = || control.try_clone().map(|port| Half { port, closing: closing.clone() });
        let (reader, mut writer) = (half()?, half()?);
        let (outbox, to_write) = mpsc::channel::<Vec<u8>>();
        let writing =
            thread::spawn(move || _ = to_write.iter().try_for_each(|bytes| writer.write_all(&bytes)));
        Ok(Self { control, inbox: Inbox::new(reader), outbox: Some((outbox, writing)), closing })
    }
}

impl Drop for OpenPort {
    /// The port is free to be opened again when this returns.
    fn drop(&mut self) {
        self.closing.store(true, Ordering::Relaxed);
        if let Some((outbox, writing)) = self.outbox.take() {
            drop(outbox);
            let _ = writing.join();
        }
        self.inbox.wait_for_end();
        // Closing would wait for unsent bytes.
        let _ = self.control.clear(ClearBuffer::Output);
        // A pseudo-terminal would stay locked for as long as its far end is open.
        #[cfg(unix)]
        let _ = self.control.set_exclusive(false);
    }
}

/// One thread's handle on a port. It waits for as long as the port is wanted.
struct Half {
    port: Box<dyn SerialPort>,
    closing: Arc<AtomicBool>,
}

impl Half {
    fn persist(
        &mut self,
        mut action: impl FnMut(&mut dyn SerialPort) -> io::Result<usize>,
    ) -> io::Result<usize> {
        while !self.closing.load(Ordering::Relaxed) {
            match action(&mut *self.port) {
                Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock) => {}
                result => return result,
            }
        }
        Ok(0)
    }
}

impl Read for Half {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.persist(|port| port.read(buffer))
    }
}

impl Write for Half {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A port that is ready for writing has room for this many. A longer write could block for ever.
        const SURE_ROOM: usize = 256;
        self.persist(|port| port.write(&bytes[..bytes.len().min(SURE_ROOM)]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
