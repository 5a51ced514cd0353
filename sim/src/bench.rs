//! The Verilated core, with a host on its link and traffic on its direct port.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::Path;

use tetrascreen::driver::Link;
use tetrascreen_layout::Record;
use tetrascreen_layout::screening::Verdict;

use crate::model::{Model, Port, designs};

// The flags of a `Beat`, above its byte.
const LAST: u64 = 1 << 8;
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
        bench.hold_reset(4);
        bench
    }

    /// Resets the core, as a board does when its clock falters. The tables keep their contents.
    pub fn reset(&mut self) {
        self.hold_reset(tetrascreen_gateware::Core::RESET_CLOCKS);
    }

    fn hold_reset(&mut self, clocks: usize) {
        self.model.set(self.ports.reset, true);
        (0..clocks).for_each(|_| self.model.tick(self.ports.clock));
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
        model.set(ports.requests, request);
        let ready = direct.take(*now, model.get(ports.verdicts));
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
        /// Longer than any request stays in the core.
        const SILENCE: u64 = 128;
        let mut last_active = self.now;
        while self.now < last_active + SILENCE {
            if !self.direct.waiting.is_empty() || self.model.get(self.ports.verdicts) & VALID != 0 {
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

/// A verdict from the direct port, and when it came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The verdict's bytes.
    pub bytes: [u8; Verdict::BYTES],
    /// It was marked as the end of a batch.
    pub last: bool,
    /// The clock on which its first byte was taken.
    pub began: u64,
    /// The clock on which its last byte was taken.
    pub ended: u64,
}

/// Feeds the core's direct port, and notes what happens there.
#[derive(Default)]
pub struct DirectPort {
    /// The verdicts so far.
    pub answers: Vec<Answer>,
    /// For each request so far, the clock on which its last byte was taken.
    pub taken: Vec<u64>,
    /// The clock on which the first byte of all was offered.
    pub first_offer: Option<u64>,
    /// The clocks on which an offered byte was refused.
    pub stalls: u64,
    /// Asked on each clock whether to leave a gap in the requests.
    pub gaps: Option<Box<dyn FnMut() -> bool + Send>>,
    /// Asked on each clock whether to refuse a verdict's byte.
    pub back_pressure: Option<Box<dyn FnMut() -> bool + Send>>,
    /// Each beat, and whether it ends a request.
    waiting: VecDeque<(u64, bool)>,
    arriving: Vec<u8>,
    began: u64,
}

impl DirectPort {
    /// Queues the bytes of a request. The link can have the pipeline only after one that `ends_batch`.
    pub fn send(&mut self, request: &[u8], ends_batch: bool) {
        self.waiting.extend(request.iter().enumerate().map(|(index, byte)| {
            let ends = index + 1 == request.len();
            (VALID | if ends && ends_batch { LAST } else { 0 } | u64::from(*byte), ends)
        }));
    }

    /// The bytes that have yet to be taken.
    pub fn backlog(&self) -> usize {
        self.waiting.len()
    }

    fn offer(&mut self, now: u64, ready: bool) -> u64 {
        let Some(&(beat, ends_request)) = self.waiting.front() else { return 0 };
        if self.gaps.as_mut().is_some_and(|gap| gap()) {
            return 0;
        }
        self.first_offer.get_or_insert(now);
        if ready {
            self.waiting.pop_front();
            self.taken.extend(ends_request.then_some(now));
        } else {
            self.stalls += 1;
        }
        beat
    }

    fn take(&mut self, now: u64, beat: u64) -> bool {
        let ready = !self.back_pressure.as_mut().is_some_and(|refuse| refuse());
        if ready && beat & VALID != 0 {
            if self.arriving.is_empty() {
                self.began = now;
            }
            self.arriving.push(beat as u8);
            if let Ok(bytes) = self.arriving[..].try_into() {
                self.answers.push(Answer { bytes, last: beat & LAST != 0, began: self.began, ended: now });
                self.arriving.clear();
            }
        }
        ready
    }
}
