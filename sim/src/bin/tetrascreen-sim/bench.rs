//! `tetrascreen-sim bench`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde::Serialize;
use tetrascreen::driver::Device;
use tetrascreen_layout::Record;
use tetrascreen_layout::screening::{Outcome, Verdict};
use tetrascreen_sim::{Bench, DirectPort};

use crate::Trace;
use crate::inputs::{self, NetworkSource};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    network: NetworkSource,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    trace: Trace,
    /// The calls file, or - for standard input
    calls: PathBuf,
}

/// Counts taken at the core's direct port.
#[derive(Default, Serialize)]
pub struct Counts {
    pub requests: u64,
    bytes: u64,
    /// From the first request word to the last verdict word.
    pub clocks: u64,
    stalls: u64,
    /// From a request's last word to its verdict's first.
    latency_min: Option<u64>,
    latency_max: Option<u64>,
    /// The verdicts that were "ask the host".
    pub asked_host: u64,
}

impl Counts {
    /// Offers `requests` to the core back to back.
    pub fn measure(bench: &mut Bench, requests: impl Iterator<Item = Result<Vec<u8>>>) -> Result<Self> {
        bench.direct = DirectPort::default();
        let mut counts = Self::default();
        for request in requests {
            let request = request?;
            counts.requests += 1;
            counts.bytes += request.len() as u64;
            bench.direct.send(&request);
            while bench.direct.backlog() > 0 {
                bench.tick();
            }
            counts.gather(&mut bench.direct);
        }
        bench.drain();
        counts.gather(&mut bench.direct);
        ensure!(bench.direct.taken.is_empty(), "{} requests got no verdict", bench.direct.taken.len());
        Ok(counts)
    }

    /// Counts the verdicts that have come, and forgets them.
    fn gather(&mut self, port: &mut DirectPort) {
        let requests = port.taken.drain(..port.answers.len());
        for (answer, taken) in port.answers.drain(..).zip(requests) {
            let latency = answer.began - taken;
            self.latency_min = Some(self.latency_min.map_or(latency, |least| least.min(latency)));
            self.latency_max = self.latency_max.max(Some(latency));
            self.clocks = answer.ended + 1 - port.first_offer.unwrap_or_default();
            let verdict = Verdict::from_bytes(&answer.bytes);
            self.asked_host += u64::from(verdict.is_none_or(|verdict| verdict.outcome == Outcome::AskHost));
        }
        self.stalls = port.stalls;
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let network = arguments.network.load()?;
    let calls = inputs::calls(&arguments.calls)?;
    let mut device = Device::open(arguments.trace.start()?)?;
    device.load(&network)?;
    let counts = Counts::measure(device.link_mut(), calls.map(|call| call.map(|(_, request)| request)))?;

    let mut output = io::stdout().lock();
    if arguments.json {
        writeln!(output, "{}", serde_json::to_string(&counts)?)?;
    } else {
        let Counts { requests, bytes, clocks, stalls, latency_min, latency_max, asked_host } = counts;
        writeln!(
            output,
            "{requests} requests of {bytes} bytes in all took {clocks} clocks, with {stalls} stalls"
        )?;
        if let Some((least, most)) = latency_min.zip(latency_max) {
            writeln!(output, "latency: least {least} clocks, most {most}")?;
        }
        writeln!(output, "handed back to the host: {asked_host}")?;
    }
    Ok(())
}
