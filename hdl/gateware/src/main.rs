//! Prints the Verilog of one design.

use std::process::ExitCode;

use tetrascreen_gateware::barring::StringSearch;
use tetrascreen_gateware::blocks::{Arbiter, Crossing, Downsizer, Fifo, Serializer};
use tetrascreen_gateware::board::{Ecpix5, UartTransmitter, Ulx3s};
use tetrascreen_gateware::identities::{LeafSearch, NodeSearch};
use tetrascreen_gateware::link::Receiver;
use tetrascreen_gateware::parse::Framer;
use tetrascreen_gateware::stream::{Splitter, VerdictFifo};
use tetrascreen_gateware::{AxiCore, Config, Core, stamped, verilog};

/// A design's name, and how to make its Verilog.
type Design = (&'static str, fn() -> String);

const DESIGNS: &[Design] = &[
    ("core", || verilog(stamped(|build| Core::new(&Config::new(build, 125_000))))),
    ("ecpix5-85f", || verilog(stamped(Ecpix5::new))),
    ("ulx3s-85f", || verilog(stamped(Ulx3s::new))),
    // Single blocks, for `scripts/prove`. Each is named after the file of its properties.
    ("arbiter", || verilog(Arbiter::<3, 6>::default())),
    ("crossing", || verilog(Crossing::<11>::default())),
    ("downsizer", || verilog(Downsizer::default())),
    ("fifo", || verilog(Fifo::<9>::new(8, 3))),
    ("framer", || verilog(Framer::default())),
    ("leaf", || verilog(LeafSearch::default())),
    ("node", || verilog(NodeSearch::default())),
    ("receiver", || verilog(Receiver::default())),
    ("serializer", || verilog(Serializer::<96>::default())),
    ("splitter", || verilog(Splitter::default())),
    ("strings", || verilog(StringSearch::<2, 146>::default())),
    ("uart", || verilog(UartTransmitter::new(25_000, 3_000_000))),
    ("verdict_fifo", || verilog(VerdictFifo::new(8))),
];

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let wanted = arguments.next().unwrap_or_default();
    if wanted == "axi"
        && let Some(Ok(clock_khz @ 1000..=1_000_000)) = arguments.next().map(|khz| khz.parse())
    {
        print!("{}", verilog(stamped(|build| AxiCore::new(&Config::new(build, clock_khz)))));
        return ExitCode::SUCCESS;
    }
    let Some((_, generate)) = DESIGNS.iter().find(|(name, _)| *name == wanted) else {
        let names: Vec<_> = DESIGNS.iter().map(|(name, _)| *name).collect();
        eprintln!("usage: tetrascreen-gateware DESIGN, one of: {}", names.join(", "));
        eprintln!("       tetrascreen-gateware axi KHZ, for a clock of 1000 to 1000000 kHz");
        return ExitCode::from(2);
    };
    print!("{}", generate());
    ExitCode::SUCCESS
}
