//! `tetrascreen-sim rate`.

use std::hint::black_box;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use tetrascreen::driver::Device;
use tetrascreen::{Network, Request, swmi};

use crate::bench::Counts;
use crate::inputs::{self, NetworkSource};

/// The length of a U-SETUP to an SSI with no optional element.
const PLAIN_BITS: usize = 53;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    network: NetworkSource,
    /// The clock that the core has been routed for
    #[arg(long, default_value_t = 125.0)]
    mhz: f64,
    /// The calls file, or - for standard input
    calls: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(arguments.mhz.is_finite() && arguments.mhz > 0.0, "--mhz must be above 0");
    let network = arguments.network.load()?;
    let calls = inputs::calls(&arguments.calls)?.collect::<Result<Vec<_>>>()?;
    ensure!(!calls.is_empty(), "{} holds no calls", arguments.calls.display());
    let mut device = Device::open(tetrascreen_sim::Bench::new())?;
    device.load(&network)?;

    let mut output = io::stdout().lock();
    writeln!(
        output,
        "Millions of calls a second: the core at {} MHz, simulated, and one CPU core, timed",
        arguments.mhz
    )?;
    writeln!(output, "calls     count  clocks a call    core     CPU   ratio  handed back")?;
    let plain: Vec<_> = calls.iter().filter(|(call, _)| call.request().pdu.len() == PLAIN_BITS).collect();
    for (name, calls) in [("plain", plain), ("all", calls.iter().collect())] {
        if calls.is_empty() {
            continue;
        }
        let counts =
            Counts::measure(device.link_mut(), calls.iter().map(|(_, request)| Ok(request.clone())))?;
        let clocks = counts.clocks as f64 / counts.requests as f64;
        let core = arguments.mhz / clocks;
        let requests: Vec<_> = calls.iter().map(|(call, _)| call.request()).collect();
        let cpu = calls_a_second(&network, &requests) / 1e6;
        writeln!(
            output,
            "{name:<5} {:>9} {clocks:>14.3} {core:>7.1} {cpu:>7.1} {:>7.2} {:>11.1}%",
            counts.requests,
            core / cpu,
            100.0 * counts.asked_host as f64 / counts.requests as f64
        )?;
    }
    if cfg!(debug_assertions) {
        eprintln!("warning: this is not a release build, so the CPU's rate is too low");
    }
    Ok(())
}

/// The best of 50 runs of at least 20 ms each, so that other work on the machine does not flatter the core.
fn calls_a_second(network: &Network, requests: &[Request]) -> f64 {
    let run = |_| {
        let (start, mut calls) = (Instant::now(), 0);
        while start.elapsed() < Duration::from_millis(20) {
            for request in requests.iter().cycle().take(requests.len().max(1000)) {
                black_box(swmi::screen(network, black_box(request)));
                calls += 1;
            }
        }
        f64::from(calls) / start.elapsed().as_secs_f64()
    };
    (0..50).map(run).fold(0.0, f64::max)
}
