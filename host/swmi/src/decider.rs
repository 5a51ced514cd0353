//! The two engines.

/// Which engine decided a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decider {
    /// The pipeline on the device.
    Gateware,
    /// The software engine.
    Host,
}

impl Decider {
    /// The name in results and documents: `fpga` or `host`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Gateware => "fpga",
            Self::Host => "host",
        }
    }
}
