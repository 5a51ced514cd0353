//! Verilates the gateware's designs, and lists them for `src/model.rs`.

mod verilate;

use std::path::PathBuf;
use std::{env, fs};

use tetrascreen_gateware::area::Area;
use tetrascreen_gateware::barring::{Barring, Speller};
use tetrascreen_gateware::board::{Ecpix5, Ulx3s};
use tetrascreen_gateware::parse::Parser;
use tetrascreen_gateware::short_number::ShortNumber;
use tetrascreen_gateware::subscriber::Subscribers;
use tetrascreen_gateware::verdict::Verdicts;
use tetrascreen_gateware::{Config, Core, stamped};
use verilate::{Design, verilate};

fn main() {
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");
    let mut designs = vec![
        Design::new("core", stamped(|build| Core::new(&Config::new(build, 125_000)))).traceable(),
        Design::new("ecpix5", stamped(Ecpix5::new)).traceable(),
    ];
    if env::var_os("CARGO_FEATURE_STAGES").is_some() {
        designs.extend([
            Design::new("ulx3s", stamped(Ulx3s::new)),
            Design::new("parser", Parser::default()),
            Design::new("subscribers", Subscribers::default()),
            Design::new("short_number", ShortNumber::default()),
            Design::new("speller", Speller::default()),
            Design::new("barring", Barring::default()),
            Design::new("area", Area::default()),
            Design::new("verdicts", Verdicts::default()),
        ]);
    }

    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    // Clippy links nothing, and has a build folder of its own.
    if env::var_os("CLIPPY_ARGS").is_none() {
        verilate(&designs, &out);
    }
    let declarations: String = designs.iter().map(Design::declaration).collect();
    fs::write(out.join("designs.rs"), declarations).expect("OUT_DIR is writable");
}
