//! Prints the Verilog of one design.

use std::process::ExitCode;

use tetrascreen_gateware::blocks::{Arbiter, Crossing, Fifo, Serializer, Stage};
use tetrascreen_gateware::board::{Ecpix5, UartTransmitter, Ulx3s};
use tetrascreen_gateware::link::Receiver;
use tetrascreen_gateware::parse::Parser;
use tetrascreen_gateware::{Config, Core, stamped, verilog};

/// A design's name, and how to make its Verilog.
type Design = (&'static str, fn() -> String);

const DESIGNS: &[Design] = &[
    ("core", || verilog(stamped(|build| Core::new(&Config::new(build, 125_000))))),
    ("ecpix5-85f", || verilog(stamped(Ecpix5::new))),
    ("ulx3s-85f", || verilog(stamped(Ulx3s::new))),
    // Single blocks, for `scripts/prove`. Each is named after the file of its properties.
    ("arbiter", || verilog(Arbiter::default())),
    ("crossing", || verilog(Crossing::<11>::default())),
    ("fifo", || verilog(Fifo::new(8, 3))),
    ("parser", || verilog(Parser::default())),
    ("receiver", || verilog(Receiver::default())),
    ("serializer", || verilog(Serializer::<96>::default())),
    ("stage", || verilog(Stage::<16>::default())),
    ("uart", || verilog(UartTransmitter::new(25_000, 3_000_000))),
];

fn main() -> ExitCode {
    let wanted = std::env::args().nth(1).unwrap_or_default();
    let Some((_, generate)) = DESIGNS.iter().find(|(name, _)| *name == wanted) else {
        let names: Vec<_> = DESIGNS.iter().map(|(name, _)| *name).collect();
        eprintln!("usage: tetrascreen-gateware DESIGN\nDESIGN is one of: {}", names.join(", "));
        return ExitCode::from(2);
    };
    print!("{}", generate());
    ExitCode::SUCCESS
}
