//! Runs Verilator and the C++ compiler.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs, thread};

use tetrascreen_gateware::{Block, Port, ports, verilog};

/// A top block, ready to be Verilated.
pub struct Design {
    name: &'static str,
    ports: Vec<Port>,
    verilog: String,
    traceable: bool,
}

impl Design {
    pub fn new(name: &'static str, top: impl Block) -> Self {
        Self { name, ports: ports(&top), verilog: verilog(top), traceable: false }
    }

    /// Makes the model able to write a VCD trace, and optimises it: users run these.
    pub fn traceable(self) -> Self {
        Self { traceable: true, ..self }
    }

    /// The Rust that declares the design to `src/model.rs`.
    pub fn declaration(&self) -> String {
        let ports: String = self
            .ports
            .iter()
            .map(|port| format!("({:?}, {}, {}), ", port.name, port.bits, port.is_input))
            .collect();
        format!("design!({}, {}_calls, [{ports}]);\n", self.name.to_uppercase(), self.name)
    }

    /// Compiles the model into a library, unless that has been done for this very Verilog.
    fn compile(&self, out: &Path, verilator_root: &Path) {
        let (folder, glue) = (out.join(self.name), self.glue());
        let (stamp, inputs) =
            (folder.join("compiled"), [&self.verilog, &glue, include_str!("verilate.rs")].concat());
        if fs::read_to_string(&stamp).is_ok_and(|compiled| compiled == inputs) {
            return;
        }
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).expect("OUT_DIR is writable");
        fs::write(folder.join("top.v"), &self.verilog).expect("OUT_DIR is writable");
        run(verilator()
            .current_dir(&folder)
            .args([
                "--cc",
                "top.v",
                "--top-module",
                "top",
                "--Mdir",
                ".",
                "--prefix",
                &format!("V{}", self.name),
            ])
            .args(["--default-language", "1364-2005", "-O3", "--inline-mult", "0", "-Wno-lint", "-Wno-style"])
            // A RAM starts full of noise, as a board's does when it has been used before.
            .args(["--x-initial", "unique", "--x-assign", "fast"])
            .args(self.traceable.then_some("--trace")));

        // Verilator's headers take longer to compile than most of its files, so those are joined into two.
        let generated = fs::read_dir(&folder).expect("Verilator ran").flatten();
        let mut sources: Vec<_> =
            generated.map(|file| file.file_name().to_string_lossy().into_owned()).collect();
        sources.retain(|name| name.ends_with(".cpp"));
        sources.sort();
        let (cold, hot): (Vec<_>, Vec<_>) =
            sources.iter().partition(|name| name.contains("Slow") || name.contains("Trace"));
        let join = |files: Vec<&String>| {
            files.iter().map(|file| format!("#include \"{file}\"\n")).collect::<String>()
        };
        fs::write(folder.join("hot.cc"), join(hot) + &glue).expect("OUT_DIR is writable");
        fs::write(folder.join("cold.cc"), join(cold)).expect("OUT_DIR is writable");

        let cold = compiler(verilator_root, &folder, 0).file(folder.join("cold.cc")).compile_intermediates();
        let speed = if self.traceable { 2 } else { 0 };
        compiler(verilator_root, &folder, speed).file(folder.join("hot.cc")).objects(cold).compile(self.name);
        fs::write(stamp, inputs).expect("OUT_DIR is writable");
    }

    /// The C++ behind `Calls` in `src/model.rs`.
    fn glue(&self) -> String {
        let Self { name, traceable, .. } = self;
        let ports: String = self.ports.iter().map(|port| format!("&model->{}, ", port.name)).collect();
        let trace = if *traceable { "static_cast<Model*>(model)->trace(vcd, 99);" } else { "" };
        format!(
            "using Model = V{name};\n#define PORTS {ports}\n#define TRACE {trace}\n#define CALLS {name}_calls\n{}",
            include_str!("glue.cc")
        )
    }
}

/// Compiles `designs`, as many at once as cargo allows, and tells cargo to link them.
pub fn verilate(designs: &[Design], out: &Path) {
    let root = PathBuf::from(run(verilator().args(["--getenv", "VERILATOR_ROOT"])).trim());
    let waiting = Mutex::new(designs.iter());
    let next = || waiting.lock().ok()?.next();
    let jobs = env::var("NUM_JOBS").ok().and_then(|jobs| jobs.parse().ok()).unwrap_or(1);
    thread::scope(|scope| {
        for _ in 0..jobs {
            scope.spawn(|| std::iter::from_fn(next).for_each(|design| design.compile(out, &root)));
        }
    });
    for design in designs {
        println!("cargo::rustc-link-search=native={}", out.join(design.name).display());
        println!("cargo::rustc-link-lib=static={}", design.name);
    }
    // The verilated crate compiles Verilator's runtime, but for these.
    let mut runtime = compiler(&root, out, 1);
    runtime.cargo_metadata(true).file(root.join("include/verilated_threads.cpp")).file("build/time.cc");
    runtime.compile("verilated_rest");
}

fn verilator() -> Command {
    Command::new("verilator")
}

fn compiler(verilator_root: &Path, out: &Path, optimisation: u32) -> cc::Build {
    let mut build = cc::Build::new();
    build.cpp(true).std("gnu++17").opt_level(optimisation).debug(false).warnings(false).cargo_metadata(false);
    build.include(verilator_root.join("include")).include(verilator_root.join("include/vltstd")).out_dir(out);
    build
}

fn run(command: &mut Command) -> String {
    let output =
        command.output().unwrap_or_else(|cause| panic!("cannot run Verilator ({cause}): install version 5"));
    assert!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}
