//! The steps of `tetrascreen device self-test`. Each relies on those before it.

mod calls;

use std::io::{self, Write};

use anstyle::AnsiColor;
use anyhow::{Context, Result, ensure};
use tetrascreen::driver::self_test::{self as raw, Fault};
use tetrascreen::driver::{Counters, Device, Error, Ethernet, EthernetFault, Link, Notice};
use tetrascreen::{Decider, swmi};

use self::calls::{Call, calls, network};
use crate::advice;
use crate::report::device::{identity_in_words, outcome_counts, phy_in_words};

const CHECK_THE_LINE: &str = "Try another USB cable and socket, with no hub between. Close any other program that uses \
    the port. If the port is tetrascreen-sim's, raise --timeout.";
const CHECK_THE_GATEWARE: &str = "Build the bitstream from this release with scripts/bitstream, and load it again. If \
    the fault stays, try another placement seed and another power supply; if it still stays, suspect the FPGA.";

type Step<L> = fn(&mut Device<L>) -> Result<String>;

/// Prints each step's result as it comes, and stops at the first failure. Returns whether all passed.
pub fn run<L: Link>(
    connect: impl FnOnce() -> Result<Device<L>>,
    address: Option<Ethernet>,
    ethernet_only: bool,
) -> io::Result<bool> {
    let mut out = anstream::stdout();
    writeln!(out, "The self-test overwrites the board's tables, and leaves them out of force.\n")?;
    let mut device = match connect() {
        Ok(device) => device,
        Err(error) => return report(&mut out, "handshake", &Err(error)).map(|()| false),
    };
    report(&mut out, "handshake", &Ok(identity_in_words(device.identity())))?;

    let passed = if ethernet_only { Ok(true) } else { run_steps(&mut out, &mut device) };
    let passed = passed.and_then(|passed| Ok(passed && run_ethernet(&mut out, &mut device, address)?));
    if let Err(error) = raw::take_out_of_force(&mut device) {
        writeln!(out, "\nThe test's tables may still be in force, so reset the board: {error}")?;
        return Ok(false);
    }
    let passed = passed?;
    if passed {
        writeln!(out, "\nThe board passed.")?;
    }
    Ok(passed)
}

fn run_steps<L: Link>(out: &mut impl Write, device: &mut Device<L>) -> io::Result<bool> {
    let steps: [(_, Step<L>); _] =
        [("line", line), ("tables", tables), ("calls", verdicts), ("counters", counters)];
    for (name, step) in steps {
        let result = step(device);
        report(out, name, &result)?;
        if let Err(error) = result {
            let on_the_line = error.is::<Error>()
                || matches!(error.downcast_ref(), Some(Fault::Line { .. } | Fault::Device(_)));
            writeln!(out, "\n{}", if on_the_line { CHECK_THE_LINE } else { CHECK_THE_GATEWARE })?;
            return Ok(false);
        }
    }
    Ok(true)
}

/// Without an address, a port that is not plugged in is no failure: the board may be meant for the serial line.
fn run_ethernet(
    out: &mut impl Write,
    device: &mut Device<impl Link>,
    address: Option<Ethernet>,
) -> io::Result<bool> {
    if address.is_none() && !device.identity().has_ethernet() {
        return Ok(true);
    }
    let is_wanted = address.is_some();
    match ethernet(device, address) {
        Err(fault) if !is_wanted && fault.is::<EthernetFault>() => {
            write_step(out, "ethernet", "unused", AnsiColor::Yellow, &fault.to_string()).map(|()| true)
        }
        result => report(out, "ethernet", &result).map(|()| result.is_ok()),
    }
}

fn report(out: &mut impl Write, step: &str, result: &Result<String>) -> io::Result<()> {
    match result {
        Ok(text) => write_step(out, step, "ok", AnsiColor::Green, text),
        Err(error) => write_step(out, step, "FAILED", AnsiColor::Red, &advice::describe(error)),
    }
}

fn write_step(out: &mut impl Write, step: &str, mark: &str, colour: AnsiColor, text: &str) -> io::Result<()> {
    let style = colour.on_default().bold();
    writeln!(out, "{step:9}  {style}{mark:6}{style:#}  {text}")
}

fn line(device: &mut Device<impl Link>) -> Result<String> {
    Ok(format!("{} bytes back to back, with none lost", raw::line(device)?))
}

fn tables(device: &mut Device<impl Link>) -> Result<String> {
    Ok(format!("{} words hold a pattern and its inverse", raw::tables(device)?))
}

fn verdicts(device: &mut Device<impl Link>) -> Result<String> {
    let (network, calls) = (network(), calls());
    device.load(&network)?;
    let requests: Vec<_> = calls.iter().map(Call::request).collect();
    let results = device.screen(&network, &requests);
    device.take_fault().map_or(Ok(()), Err)?;
    for ((call, request), result) in calls.iter().zip(&requests).zip(results) {
        let (stage, expected) = (call.stage, swmi::screen(&network, request));
        let in_gateware = result.decided_by == Decider::Gateware;
        ensure!(in_gateware, "{stage}: the gateware did not decide a call that is within its tables");
        let (gave, due) = (result.verdict.outcome, expected.outcome);
        ensure!(gave == due, "{stage}: the gateware gave {gave:?} and the software engine {due:?}");
        let gave = result.verdict;
        ensure!(gave == expected, "{stage}: the gateware gave {gave:?} and the software engine {expected:?}");
    }
    Ok(format!("the gateware decided {} calls as the software engine does", calls.len()))
}

fn counters(device: &mut Device<impl Link>) -> Result<String> {
    let (network, calls) = (network(), calls());
    let requests: Vec<_> = calls.iter().map(Call::request).collect();
    let before = device.counters()?;
    let results = device.screen(&network, &requests);
    let after = device.counters()?;

    let counted = |counters: &Counters| outcome_counts(counters).into_iter();
    for ((name, outcome, before), (_, _, after)) in counted(&before).zip(counted(&after)) {
        let due = results.iter().filter(|result| Some(result.verdict.outcome) == outcome).count();
        let rise = i128::from(after) - i128::from(before);
        ensure!(rise == due as i128, "`{name}` rose by {rise} over {due} such calls");
    }
    Ok("each outcome was counted as often as it came".into())
}

fn ethernet(device: &mut Device<impl Link>, address: Option<Ethernet>) -> Result<String> {
    let phy = device.phy_status()?.context("this board has no Ethernet port; the ECPIX-5 has one")?;
    phy.fault().map_or(Ok(()), Err)?;
    let Some(address) = address else {
        return Ok(format!("{}; give --ethernet to send calls there", phy_in_words(&phy)));
    };
    device.set_ethernet(address)?;
    device.screen_over_ethernet()?;
    let decided = verdicts(device);
    while let Some(notice) = device.take_notice() {
        if let Notice::EthernetFault(fault) = notice {
            return Err(fault.into());
        }
    }
    Ok(format!("{}; over UDP, {}", phy_in_words(&phy), decided?))
}
