//! Reads calls in a thread of their own, so that a device is maintained while none come.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use tetrascreen::calls_file::{self, Line};
use tetrascreen::capture::{self, Content, Format, Record, Skip, Uplink};
use tetrascreen::{Request, Screener};

use crate::console;
use crate::report::Place;

/// The interval between two steps of a device's maintenance.
const UPKEEP: Duration = Duration::from_millis(20);
/// How many entries may wait for the software engine. A device needs a full batch, to keep its link busy.
const READ_AHEAD: usize = 4096;

/// A call, or something that should have been one.
pub struct Entry {
    pub place: Place,
    /// When it was captured.
    pub time: Option<SystemTime>,
    /// The time at which a calls file wants it decided.
    pub at: Option<String>,
    pub call: Result<InputCall, String>,
}

pub enum InputCall {
    Written(calls_file::Call),
    Captured { uplink: Uplink, authenticated: bool },
}

impl InputCall {
    pub fn request(&self) -> Request<'_> {
        match self {
            Self::Written(call) => call.request(),
            Self::Captured { uplink, authenticated } => uplink.request().authenticated(*authenticated),
        }
    }
}

/// The number of skipped records, by reason.
pub type Skipped = BTreeMap<Skip, u64>;

/// How the input was read.
#[derive(Default)]
pub struct Summary {
    pub format: Option<Format>,
    pub skipped: Skipped,
}

pub struct Feed {
    entries: Receiver<Entry>,
    reader: JoinHandle<(Summary, io::Result<()>)>,
}

impl Feed {
    /// With no `format`, the input's first bytes decide. `authenticated` holds for the formats that do not say.
    pub fn new(
        input: impl Read + Send + 'static,
        format: Option<Format>,
        authenticated: bool,
        screener: &Screener,
    ) -> Self {
        let (sender, entries) =
            mpsc::sync_channel(if screener.device().is_some() { Screener::BATCH } else { READ_AHEAD });
        let reader = thread::spawn(move || {
            let mut reader = Reader { entries: sender, authenticated, summary: Summary::default() };
            let result = match format {
                Some(format) => reader.read(format, input),
                None => Format::detect(input).and_then(|(format, input)| reader.read(format, input)),
            };
            (reader.summary, result)
        });
        Self { entries, reader }
    }

    /// Waits for an entry, and returns it with those that are ready behind it. `None` when no more will come.
    pub fn next(&self, screener: &mut Screener) -> Option<Vec<Entry>> {
        let (wait, most) =
            if screener.device().is_some() { (UPKEEP, Screener::BATCH) } else { (Duration::MAX, READ_AHEAD) };
        loop {
            match self.entries.recv_timeout(wait) {
                Ok(first) => {
                    return Some([first].into_iter().chain(self.entries.try_iter()).take(most).collect());
                }
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {
                    screener.maintain();
                    console::notices(screener);
                }
            }
        }
    }

    /// What was skipped, and whether the input was read to its end.
    pub fn finish(self) -> (Summary, io::Result<()>) {
        drop(self.entries);
        self.reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

struct Reader {
    entries: SyncSender<Entry>,
    authenticated: bool,
    summary: Summary,
}

impl Reader {
    fn read(&mut self, format: Format, input: impl Read) -> io::Result<()> {
        self.summary.format = Some(format);
        match format {
            Format::Log => self.records(capture::read_log(input)?, Place::LogLine),
            Format::Pcap => self.records(capture::read_pcap(input)?, Place::Packet),
            _ => calls_file::Reader::new(input)?.try_for_each(|line| {
                let Line { number, call, at, .. } = line?;
                let call = call.map(InputCall::Written).map_err(|cause| cause.to_string());
                self.send(Entry { place: Place::Line(number), time: None, at, call })
            }),
        }
    }

    fn records(
        &mut self,
        records: impl Iterator<Item = io::Result<Record>>,
        place: fn(u64) -> Place,
    ) -> io::Result<()> {
        for record in records {
            let Record { number, time, content, .. } = record?;
            let call = match content {
                Content::Uplink(uplink) => {
                    Ok(InputCall::Captured { uplink, authenticated: self.authenticated })
                }
                Content::Damaged(cause) => Err(cause),
                Content::Skipped(Skip::Pending) => continue,
                Content::Skipped(reason) => {
                    *self.summary.skipped.entry(reason).or_default() += 1;
                    continue;
                }
            };
            self.send(Entry { place: place(number), time, at: None, call })?;
        }
        Ok(())
    }

    fn send(&self, entry: Entry) -> io::Result<()> {
        self.entries.send(entry).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
