//! A 3 Mbaud line to the Verilated core, in virtual time, on which faults can be arranged.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::time::Duration;

use tetrascreen::driver::{Link, Serial};
use tetrascreen_sim::Bench;
use tetrascreen_tests::random::Random;

const BYTE_TIME: Duration = Duration::from_nanos(3333);
const USB_DELAY: Duration = Duration::from_millis(1);

/// What happens to a few bytes of one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    Lost,
    Repeated,
    Flipped,
}

/// What happens to the whole line for a while.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outage {
    /// Everything gets through, but late.
    Stall,
    /// Nothing gets through.
    Silence,
    /// Random bytes come back, at the full rate.
    Garbage,
    /// A random byte comes back every 20 ms.
    Trickle,
    /// The port fails until it is opened again.
    Unplugged,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    ToBoard(Damage),
    ToHost(Damage),
    Outage(Outage, Duration),
    Reset,
}

pub struct Line {
    pub bench: Bench,
    pub now: Duration,
    /// The faults to come. Each strikes in the middle of a frame, after letting so many pass.
    pub plan: VecDeque<(usize, Fault)>,
    /// The frames sent since this was last cleared.
    pub sent: Vec<Vec<u8>>,
    random: Random,
    outage: Option<(Outage, Duration)>,
    port_failed: bool,
    /// When each direction is next free.
    free: [Duration; 2],
    /// Bytes for the host, and when they get there.
    replies: VecDeque<(Duration, VecDeque<u8>)>,
    next_noise: Duration,
}

impl Line {
    pub fn new(random: Random) -> Self {
        Self {
            bench: Bench::new(),
            now: Duration::ZERO,
            plan: VecDeque::new(),
            sent: Vec::new(),
            random,
            outage: None,
            port_failed: false,
            free: Default::default(),
            replies: VecDeque::new(),
            next_noise: Duration::ZERO,
        }
    }

    pub fn outage(&self) -> Option<Outage> {
        self.outage.filter(|&(_, end)| self.now < end).map(|(outage, _)| outage)
    }

    fn next_fault(&mut self) -> Option<Fault> {
        let (frames, _) = self.plan.front_mut()?;
        if *frames > 0 {
            *frames -= 1;
            return None;
        }
        self.plan.pop_front().map(|(_, fault)| fault)
    }

    fn damage(&mut self, bytes: &mut Vec<u8>, damage: Damage) {
        let start = self.random.within(0..bytes.len());
        let (start, end) = match self.random.within(0..4) {
            0 => (0, bytes.len()),
            1 => (start, self.random.within(start + 1..=bytes.len())),
            _ => (start, start + 1),
        };
        match damage {
            Damage::Lost => drop(bytes.drain(start..end)),
            Damage::Repeated => drop(bytes.splice(end..end, bytes[start..end].to_vec())),
            Damage::Flipped => {
                bytes[start..end].iter_mut().for_each(|byte| *byte ^= 1 << self.random.within(0..8))
            }
        }
    }

    /// Gives the core `bytes`, and returns all that it says.
    fn converse(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.bench.send(bytes).unwrap();
        let (mut said, mut buffer) = (Vec::new(), [0; 2048]);
        while let count @ 1.. = self.bench.receive(&mut buffer).unwrap() {
            said.extend(&buffer[..count]);
        }
        said
    }

    fn check_port(&self) -> io::Result<()> {
        if self.port_failed { Err(ErrorKind::BrokenPipe.into()) } else { Ok(()) }
    }
}

impl Link for Line {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.check_port()?;
        if self.outage().is_some_and(|outage| outage != Outage::Stall) {
            return Ok(());
        }
        let mut bytes = bytes.to_vec();
        let is_frame = bytes != [0];
        self.sent.extend(is_frame.then(|| bytes.clone()));
        let fault = if is_frame { self.next_fault() } else { None };
        let cut = self.random.within(0..=bytes.len());
        match fault {
            Some(Fault::ToBoard(damage)) => self.damage(&mut bytes, damage),
            Some(Fault::Outage(Outage::Stall, length)) => {
                self.outage = Some((Outage::Stall, self.now + length));
                self.free[0] = self.free[0].max(self.now + length);
            }
            Some(Fault::Outage(outage, length)) => {
                self.outage = Some((outage, self.now + length));
                self.port_failed = outage == Outage::Unplugged;
                self.replies.clear();
                self.converse(&bytes[..cut]);
                return Ok(());
            }
            Some(Fault::Reset) => {
                // The core may be anywhere in the frame, or in obeying it.
                self.bench.send(&bytes)?;
                (0..2 * cut).for_each(|_| self.bench.tick());
                self.bench.reset();
                bytes.clear();
            }
            Some(Fault::ToHost(_)) | None => {}
        }
        let mut reply = self.converse(&bytes);
        if let Some(Fault::ToHost(damage)) = fault
            && !reply.is_empty()
        {
            self.damage(&mut reply, damage);
        }
        self.free[0] = self.free[0].max(self.now) + BYTE_TIME * bytes.len() as u32;
        self.free[1] = self.free[1].max(self.free[0]) + BYTE_TIME * reply.len() as u32;
        if !reply.is_empty() {
            self.replies.push_back((self.free[1] + USB_DELAY, reply.into()));
        }
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.receive_within(buffer, self.time_out())
    }

    fn receive_within(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
        self.check_port()?;
        let noise = match self.outage() {
            Some(Outage::Garbage) => Some((64, 64 * BYTE_TIME)),
            Some(Outage::Trickle) => Some((1, Duration::from_millis(20))),
            _ => None,
        };
        if let Some((count, gap)) = noise
            && self.next_noise <= self.now + wait
        {
            self.now = self.now.max(self.next_noise);
            self.next_noise = self.now + gap;
            buffer[..count].fill_with(|| self.random.within(0..=255));
            return Ok(count);
        }
        let Some((at, bytes)) = self.replies.front_mut().filter(|(at, _)| *at <= self.now + wait) else {
            self.now += wait;
            return Ok(0);
        };
        self.now = self.now.max(*at);
        let count = bytes.read(buffer);
        self.replies.pop_front_if(|(_, bytes)| bytes.is_empty());
        count
    }

    fn time_out(&self) -> Duration {
        Serial::TIME_OUT
    }

    fn elapsed(&self) -> Duration {
        self.now
    }

    fn reopen(&mut self) -> io::Result<()> {
        self.port_failed = self.outage() == Some(Outage::Unplugged);
        self.check_port()
    }
}
