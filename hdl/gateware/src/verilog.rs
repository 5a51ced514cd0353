//! From a block to Verilog.

use rust_hdl::prelude::{Atom, AtomKind, Probe, generate_verilog};

use crate::prelude::*;

/// A port of a design's top block.
#[derive(Clone, Debug)]
pub struct Port {
    pub name: String,
    pub bits: usize,
    pub is_input: bool,
}

/// The Verilog for `design`, whose top module is called `top`.
///
/// # Panics
///
/// If the design leaves a signal undriven, or reads one before driving it.
pub fn verilog(mut design: impl Block) -> String {
    design.connect_all();
    generate_verilog(&design)
}

/// Makes a design whose build number is the CRC-32 of its own Verilog, as that is with a build number of 0.
pub fn stamped<B: Block>(make: impl Fn(u32) -> B) -> B {
    make(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(verilog(make(0)).as_bytes()))
}

/// The ports of `design`.
pub fn ports(design: &impl Block) -> Vec<Port> {
    #[derive(Default)]
    struct TopLevel {
        depth: usize,
        ports: Vec<Port>,
    }

    impl Probe for TopLevel {
        fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
            self.depth += 1;
        }

        fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
            if self.depth == 1 && signal.kind().is_parameter() {
                let is_input = signal.kind() == AtomKind::InputParameter;
                self.ports.push(Port { name: name.into(), bits: signal.bits(), is_input });
            }
        }

        fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
            self.depth -= 1;
        }
    }

    let mut top = TopLevel::default();
    design.accept("top", &mut top);
    top.ports
}
