//! `tetrascreen-sim bench`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use tetrascreen::driver::{Device, translate};
use tetrascreen::{calls_file, network_file, store};
use tetrascreen_layout::screening::MAX_PDU_BITS;
use tetrascreen_sim::DirectPort;

use crate::Trace;

#[derive(clap::Args)]
pub struct Arguments {
    /// The network file
    #[arg(long, value_name = "FILE", required_unless_present = "db")]
    network: Option<PathBuf>,
    /// The database that `tetrascreen import` made. It is only read
    #[arg(long, value_name = "FILE", conflicts_with = "network")]
    db: Option<PathBuf>,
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
struct Counts {
    requests: u64,
    bytes: u64,
    /// From the first request byte to the last verdict byte.
    clocks: u64,
    stalls: u64,
    /// From a request's last byte to its verdict's first.
    latency_min: Option<u64>,
    latency_max: Option<u64>,
}

impl Counts {
    /// Counts the verdicts that have come, and forgets them.
    fn gather(&mut self, port: &mut DirectPort) {
        let requests = port.taken.drain(..port.answers.len());
        for (answer, taken) in port.answers.drain(..).zip(requests) {
            let latency = answer.began - taken;
            self.latency_min = Some(self.latency_min.map_or(latency, |least| least.min(latency)));
            self.latency_max = self.latency_max.max(Some(latency));
            self.clocks = answer.ended + 1 - port.first_offer.unwrap_or_default();
        }
        self.stalls = port.stalls;
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let network = match &arguments.network {
        Some(file) => network_file::load(file)?,
        None => store::load(arguments.db.as_ref().context("give --network or --db")?)?,
    };
    let name = arguments.calls.display();
    let calls = open(&arguments.calls).and_then(calls_file::Reader::new);
    let calls = calls.with_context(|| format!("cannot read {name}"))?;
    let mut device = Device::open(arguments.trace.start()?)?;
    device.load(&network)?;

    let bench = device.link_mut();
    let mut counts = Counts::default();
    for line in calls {
        let line = line.with_context(|| format!("cannot read {name}"))?;
        let place = || format!("{name}:{}", line.number);
        let call = line.call.clone().with_context(place)?;
        let request = call.request();
        let bytes: Vec<u8> = translate::encode(&request, 0)
            .with_context(|| format!("{}: a request holds at most {MAX_PDU_BITS} bits", place()))?
            .collect();
        counts.requests += 1;
        counts.bytes += bytes.len() as u64;
        bench.direct.send(&bytes, false);
        while bench.direct.backlog() > 0 {
            bench.tick();
        }
        counts.gather(&mut bench.direct);
    }
    bench.drain();
    counts.gather(&mut bench.direct);
    ensure!(bench.direct.taken.is_empty(), "{} requests got no verdict", bench.direct.taken.len());

    let mut output = io::stdout().lock();
    if arguments.json {
        writeln!(output, "{}", serde_json::to_string(&counts)?)?;
    } else {
        let Counts { requests, bytes, clocks, stalls, latency_min, latency_max } = counts;
        writeln!(
            output,
            "{requests} requests of {bytes} bytes in all took {clocks} clocks, with {stalls} stalls"
        )?;
        if let Some((least, most)) = latency_min.zip(latency_max) {
            writeln!(output, "latency: least {least} clocks, most {most}")?;
        }
    }
    Ok(())
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}
