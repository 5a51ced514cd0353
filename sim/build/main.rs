//! Verilates the gateware's designs, and lists them for `src/model.rs`.
//!
//! A change to one stage also changes the core and the boards, which take minutes to compile. While working on a
//! stage, set `TETRASCREEN_DESIGNS` to some names, such as `core parser`: the other designs then stay as last built.

mod verilate;

use std::path::{Path, PathBuf};
use std::{env, fs};

use tetrascreen_gateware::board::{Ecpix5, PhyManager, Ulx3s};
use tetrascreen_gateware::parse::Parser;
use tetrascreen_gateware::{Config, Core, Pipeline, stamped};
use verilate::{Design, verilate};

/// A design's name, and how to make it. Writing the Verilog of a large one takes seconds.
type Recipe = (&'static str, fn(&'static str) -> Design);

const FOR_USERS: &[Recipe] = &[
    ("core", |name| Design::new(name, stamped(|build| Core::new(&Config::new(build, 125_000)))).traceable()),
    ("ecpix5", |name| Design::new(name, stamped(Ecpix5::new)).traceable()),
];

const FOR_TESTS: &[Recipe] = &[
    ("ulx3s", |name| Design::new(name, stamped(Ulx3s::new))),
    ("phy_manager", |name| Design::new(name, PhyManager::default())),
    ("parser", |name| Design::new(name, Parser::default())),
    ("pipeline", |name| Design::new(name, Pipeline::default())),
];

fn main() {
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");
    println!("cargo::rerun-if-env-changed=TETRASCREEN_DESIGNS");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let for_tests = if env::var_os("CARGO_FEATURE_STAGES").is_some() { FOR_TESTS } else { &[] };

    let (mut designs, mut declarations) = (Vec::new(), String::new());
    for (name, make) in FOR_USERS.iter().chain(for_tests) {
        match kept_declaration(name, &out) {
            Some(declaration) => {
                declarations += &declaration;
                println!("cargo::rustc-link-search=native={}", out.join(name).display());
                println!("cargo::rustc-link-lib=static={name}");
            }
            None => designs.push(make(name)),
        }
    }
    // Clippy links nothing, and has a build folder of its own.
    if env::var_os("CLIPPY_ARGS").is_none() {
        verilate(&designs, &out);
    }
    declarations.extend(designs.iter().map(Design::declaration));
    fs::write(out.join("designs.rs"), declarations).expect("OUT_DIR is writable");
}

/// The last build's declaration of a design, if it has one and `TETRASCREEN_DESIGNS` leaves the design out.
fn kept_declaration(name: &str, out: &Path) -> Option<String> {
    if env::var("TETRASCREEN_DESIGNS").ok()?.split(' ').any(|wanted| wanted == name) {
        return None;
    }
    let last = fs::read_to_string(out.join("designs.rs")).ok()?;
    last.split_inclusive('\n').find(|line| line.contains(&format!(" {name}_calls,"))).map(str::to_owned)
}
