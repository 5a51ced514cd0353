//! The capture that `screen --capture` writes.

use std::fs::{self, File};
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use tetrascreen::capture::{Format, Writer};
use tetrascreen::pdu::ss::Direction;
use tetrascreen::{Decision, Request};

use crate::report::{Place, wording};

pub struct Recorder {
    path: PathBuf,
    writer: Writer<BufWriter<File>>,
}

impl Recorder {
    /// Replaces only an older capture, and never `input`: a mistake in the arguments must not cost a file.
    pub fn create(path: &Path, input: Option<&Handle>) -> Result<Self> {
        let create = || {
            ensure!(path != "-", "the results go to standard output, so name a file");
            if fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() > 0) {
                let old = Handle::from_path(path)?;
                ensure!(input != Some(&old), "it is the input");
                let is_capture = matches!(Format::detect(old.as_file()), Ok((Format::Pcap, _)));
                ensure!(is_capture, "it exists, and is not a capture");
            }
            let mut writer = Writer::new(BufWriter::new(File::create(path)?))?;
            writer.flush()?;
            Ok(writer)
        };
        Ok(Self { writer: create().with_context(|| unwritable(path))?, path: path.into() })
    }

    /// Writes a request, then its replies.
    pub fn record(
        &mut self,
        place: Place,
        time: Option<SystemTime>,
        request: &Request<'_>,
        decision: &Decision,
    ) -> Result<()> {
        let time = time.unwrap_or_else(SystemTime::now);
        let result = format!("{place}: {}, {}", decision.outcome.name(), wording::why(request, decision));
        let reply = format!("reply to {place}");
        let replies = decision.replies().map(|(to, pdu)| (Direction::Downlink, to, pdu.as_bits(), &reply));
        ([(Direction::Uplink, request.sender, request.pdu, &result)].into_iter().chain(replies))
            .try_for_each(|(way, radio, pdu, comment)| self.writer.write(time, way, radio, pdu, comment))
            .with_context(|| unwritable(&self.path))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().with_context(|| unwritable(&self.path))
    }
}

fn unwritable(path: &Path) -> String {
    format!("cannot write a capture to {}", path.display())
}
