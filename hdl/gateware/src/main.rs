//! Prints the Verilog of one design.

use std::process::ExitCode;

use tetrascreen_gateware::{Core, verilog};
use tetrascreen_layout::tables::Sizes;

fn main() -> ExitCode {
    match std::env::args().nth(1).as_deref() {
        Some("core") => print!("{}", verilog(Core::new(125_000, &Sizes::ECP5_85F))),
        _ => {
            eprintln!("usage: tetrascreen-gateware core");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
