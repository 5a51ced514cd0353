//! The Verilated core, with a host on its link and traffic on its direct port.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::Path;

use tetrascreen::driver::Link;
use tetrascreen_gateware::Core;

use crate::direct::{DirectPort, Word};
use crate::model::{Model, Port, designs};

/// The last field of a `Beat`.
const VALID: u64 = 1 << 9;
/// The first field of `Status`.
const LINK_IDLE: u64 = 1;

/// A core. As a [`Link`] it carries the link's bytes one a clock, without a UART.
///
/// The clock runs only while the link or a caller waits for something, and the direct port moves whenever it does.
pub struct Bench {
    /// What goes through the direct port.
    pub direct: DirectPort,
    model: Model,
    ports: Ports,
    now: u64,
    to_core: VecDeque<u8>,
    from_core: VecDeque<u8>,
    /// Clocks since the link last did anything.
    quiet: u32,
}

struct Ports {
    clock: Port,
    reset: Port,
    requests: Port,
    requests_ready: Port,
    verdicts: Port,
    verdicts_ready: Port,
    received: Port,
    received_room: Port,
    sent: Port,
    status: Port,
}

impl Bench {
    /// After this many idle clocks the link does nothing more until it gets another byte.
    const QUIET_CLOCKS: u32 = 16;

    /// A core that has just been reset.
    pub fn new() -> Self {
        Self::around(Model::new(&designs::CORE))
    }

    /// The same, with a VCD trace of every clock.
    pub fn tracing(vcd: &Path) -> io::Result<Self> {
        Model::tracing(&designs::CORE, vcd).map(Self::around)
    }

    fn around(mut model: Model) -> Self {
        let ports = Ports {
            clock: model.port("clock"),
            reset: model.port("reset"),
            requests: model.port("requests"),
            requests_ready: model.port("requests_ready"),
            verdicts: model.port("verdicts"),
            verdicts_ready: model.port("verdicts_ready"),
            received: model.port("received"),
            received_room: model.port("received_room"),
            sent: model.port("sent"),
            status: model.port("status"),
        };
        model.set(model.port("sent_ready"), true);
        let (to_core, from_core) = Default::default();
        let mut bench =
            Self { direct: DirectPort::default(), model, ports, now: 0, to_core, from_core, quiet: 0 };
        bench.reset();
        bench
    }

    /// Resets the core for one clock, and both ends of the direct port with it. The tables keep their contents.
    pub fn reset(&mut self) {
        self.direct.reset();
        self.model.set(self.ports.reset, true);
        self.model.tick(self.ports.clock);
        self.model.set(self.ports.reset, false);
    }

    /// The clocks so far.
    pub fn now(&self) -> u64 {
        self.now
    }

    /// Runs one clock. The core's outputs all come from registers, so they can be read before it.
    pub fn tick(&mut self) {
        let Self { model, ports, direct, now, .. } = self;
        let request = direct.offer(*now, model.get(ports.requests_ready) != 0);
        model.set(ports.requests, request.map_or(0, Word::pack));
        let ready = direct.take(*now, Word::unpack(model.get_wide(ports.verdicts)));
        model.set(ports.verdicts_ready, ready);

        let byte = self.to_core.pop_front_if(|_| model.get(ports.received_room) != 0);
        model.set(ports.received, byte.map_or(0, |byte| VALID | u64::from(byte)));
        let sent = model.get(ports.sent);
        if sent & VALID != 0 {
            self.from_core.push_back(sent as u8);
        }
        let idle = byte.is_none() && self.to_core.is_empty() && model.get(ports.status) & LINK_IDLE != 0;
        self.quiet = if idle { self.quiet.saturating_add(1) } else { 0 };

        model.tick(ports.clock);
        self.now += 1;
    }

    /// Runs until the direct port has sent all its requests and has had all the verdicts that are coming.
    pub fn drain(&mut self) {
        const SILENCE: u64 = Core::LATENCY as u64 + 4;
        let mut last_active = self.now;
        while self.now < last_active + SILENCE {
            if self.direct.backlog() > 0 || Word::unpack(self.model.get_wide(self.ports.verdicts)).is_some() {
                last_active = self.now;
            }
            self.tick();
        }
    }

    /// Writes out what the trace has buffered.
    pub fn flush_trace(&mut self) {
        self.model.flush_trace();
    }
}

impl Default for Bench {
    fn default() -> Self {
        Self::new()
    }
}

impl Link for Bench {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.to_core.extend(bytes);
        self.quiet = 0;
        Ok(())
    }

    /// Runs until a frame has come, or until the core has nothing more to say.
    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.from_core.back() != Some(&0) && self.quiet < Self::QUIET_CLOCKS {
            self.tick();
        }
        self.from_core.read(buffer)
    }
}
