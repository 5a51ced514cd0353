//! A Verilated design, with its ports by name. All of the project's unsafe code is here.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::path::Path;
use std::{io, ptr, slice};

use verilated::vcd::{Vcd, VcdC};

/// The functions of `build/glue.cc`.
#[repr(C)]
struct Calls {
    create: unsafe extern "C" fn(addresses: *mut *mut u8) -> *mut c_void,
    eval: unsafe extern "C" fn(model: *mut c_void),
    trace: unsafe extern "C" fn(model: *mut c_void, vcd: *mut VcdC),
    destroy: unsafe extern "C" fn(model: *mut c_void),
}

/// A top block that the build script has Verilated.
pub struct Design {
    calls: &'static Calls,
    /// Each port's name, its width, and whether it is an input.
    ports: &'static [(&'static str, usize, bool)],
}

/// The designs. All but the core and the ECPIX-5 need the `stages` feature.
pub mod designs {
    macro_rules! design {
        ($name:ident, $calls:ident, $ports:expr) => {
            unsafe extern "C" {
                safe static $calls: super::Calls;
            }
            #[doc = concat!("The design `", stringify!($name), "`.")]
            pub static $name: super::Design = super::Design { calls: &$calls, ports: &$ports };
        };
    }
    include!(concat!(env!("OUT_DIR"), "/designs.rs"));
}

/// One of a model's ports.
#[derive(Clone, Copy, Debug)]
pub struct Port(usize);

/// A running design. Its inputs start low.
pub struct Model {
    design: &'static Design,
    raw: *mut c_void,
    addresses: Vec<*mut u8>,
    trace: Option<Vcd>,
    nanoseconds: u64,
}

// SAFETY: a model owns its Verilator context, and every call makes that the calling thread's own.
unsafe impl Send for Model {}

const _: () = assert!(cfg!(target_endian = "little"), "ports are reached as little-endian bytes");

impl Model {
    /// Half of a 125 MHz clock, which is what a trace shows for each evaluation.
    const HALF_PERIOD_NS: u64 = 4;

    /// Starts `design`.
    pub fn new(design: &'static Design) -> Self {
        let mut addresses = vec![ptr::null_mut(); design.ports.len()];
        // SAFETY: `create` writes one address for each port, from the same list as `design.ports`.
        let raw = unsafe { (design.calls.create)(addresses.as_mut_ptr()) };
        let mut model = Self { design, raw, addresses, trace: None, nanoseconds: 0 };
        for (index, _) in design.ports.iter().enumerate().filter(|(_, (.., is_input))| *is_input) {
            model.bytes_mut(Port(index)).fill(0);
        }
        model
    }

    /// Starts `design`, and writes all of its signals to a VCD file.
    pub fn tracing(design: &'static Design, path: &Path) -> io::Result<Self> {
        // Verilator does not say why it cannot open a file.
        std::fs::File::create(path)?;
        let mut model = Self::new(design);
        verilated::trace_ever_on(true);
        let mut vcd = Vcd::default();
        // SAFETY: both objects are live, and `drop` closes the trace before it destroys the model.
        unsafe { (design.calls.trace)(model.raw, vcd.0) };
        vcd.open(path)?;
        model.trace = Some(vcd);
        Ok(model)
    }

    /// The port called `name`.
    ///
    /// # Panics
    ///
    /// If the design has none.
    pub fn port(&self, name: &str) -> Port {
        let index = self.design.ports.iter().position(|(port, ..)| *port == name);
        Port(index.unwrap_or_else(|| panic!("the design has no port called {name}")))
    }

    /// A port's value, least significant byte first.
    pub fn bytes(&self, port: Port) -> &[u8] {
        // SAFETY: Verilator keeps a port in at least this many bytes, which only `eval` changes behind our back.
        unsafe { slice::from_raw_parts(self.addresses[port.0], self.design.ports[port.0].1.div_ceil(8)) }
    }

    /// The same, to set an input. Bits beyond its width must stay zero.
    pub fn bytes_mut(&mut self, port: Port) -> &mut [u8] {
        // SAFETY: as for `bytes`, and `self` is borrowed mutably.
        unsafe { slice::from_raw_parts_mut(self.addresses[port.0], self.design.ports[port.0].1.div_ceil(8)) }
    }

    /// The value of a port of up to 64 bits.
    pub fn get(&self, port: Port) -> u64 {
        self.bytes(port).iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte))
    }

    /// The value of a port of up to 128 bits.
    pub fn get_wide(&self, port: Port) -> u128 {
        self.bytes(port).iter().rev().fold(0, |value, byte| value << 8 | u128::from(*byte))
    }

    /// Sets an input of up to 128 bits.
    pub fn set(&mut self, port: Port, value: impl Into<u128>) {
        self.bytes_mut(port)
            .iter_mut()
            .zip(value.into().to_le_bytes())
            .for_each(|(byte, value)| *byte = value);
    }

    /// Lets the design react to its inputs.
    pub fn eval(&mut self) {
        // SAFETY: `raw` is live until `drop`.
        unsafe { (self.design.calls.eval)(self.raw) };
        if let Some(trace) = &mut self.trace {
            trace.dump(self.nanoseconds);
            self.nanoseconds += Self::HALF_PERIOD_NS;
        }
    }

    /// One cycle of `clock`, which ends just after its rising edge.
    pub fn tick(&mut self, clock: Port) {
        for level in [false, true] {
            self.set(clock, level);
            self.eval();
        }
    }

    /// Writes out what the trace has buffered.
    pub fn flush_trace(&mut self) {
        if let Some(trace) = &mut self.trace {
            trace.flush();
        }
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        self.trace = None;
        // SAFETY: `raw` came from this design's `create`, and is not used again.
        unsafe { (self.design.calls.destroy)(self.raw) };
    }
}
