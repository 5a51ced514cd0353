//! How full batches keep the line, through the boards' UART pins and in simulated time.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tetrascreen::driver::{Link, Serial};
use tetrascreen::swmi::screen;
use tetrascreen::{Decider, Screener};
use tetrascreen_gateware::board::{Ecpix5, Ulx3s};
use tetrascreen_layout::screening::request_bytes;
use tetrascreen_sim::Board;
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::networks::{self, Lengths, Scale};
use tetrascreen_tests::random::Random;

const FTDI_DELAY: Duration = Duration::from_millis(16);

/// A board whose every byte takes `delay` to get from the UART to the driver.
struct Usb {
    board: Board,
    clock_khz: u32,
    delay: Duration,
    /// Time that passed while the board was at rest, and so was not simulated.
    skipped: Duration,
    arriving: VecDeque<(Duration, u8)>,
    /// Where the test reads the time, since the screener owns the link.
    clock: Arc<Mutex<Duration>>,
}

impl Link for Usb {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.board.send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.receive_within(buffer, self.time_out())
    }

    fn receive_within(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
        let end = self.elapsed() + wait;
        loop {
            let now = self.elapsed();
            let next = self.arriving.front().map_or(end, |&(at, _)| at.min(end));
            if next <= now {
                *self.clock.lock().unwrap() = now;
                let arrived = std::iter::from_fn(|| self.arriving.pop_front_if(|(at, _)| *at <= now));
                return Ok(buffer.iter_mut().zip(arrived).map(|(place, (_, byte))| *place = byte).count());
            } else if self.board.is_at_rest() {
                self.skipped += next - now;
            } else {
                (0..256).for_each(|_| self.board.tick());
                let at = self.elapsed() + self.delay;
                self.arriving.extend(self.board.take_arrived().into_iter().map(|byte| (at, byte)));
            }
        }
    }

    fn time_out(&self) -> Duration {
        Serial::TIME_OUT
    }

    fn elapsed(&self) -> Duration {
        self.skipped + Duration::from_nanos(self.board.now() * 1_000_000 / u64::from(self.clock_khz))
    }
}

/// Only the requests' own bytes count, from the start of one batch to its last verdict.
///
/// A lower rate is the ECPIX-5 with its clock slowed to match, which is many times quicker to simulate than the
/// ULX3S, and gives the core fewer clocks for each byte.
fn assert_fills(baud: u32, delay: Duration, count: usize) {
    let (board, clock_khz) = (Board::ecpix5(1.0, None).unwrap(), Ecpix5::CLOCK_KHZ / (Ecpix5::BAUD / baud));
    let mut random = Random::new(7);
    let network = networks::network(&mut random, Scale::SMALL, Lengths::MIXED);
    let identities = Population::of(&network).identities;
    let calls = Vec::from_iter(
        (0..count).map(|_| Call::plain(random.pick(&identities), random.pick(&identities), 0)),
    );
    let requests = Vec::from_iter(calls.iter().map(Call::request));

    let usb = Usb {
        board,
        clock_khz,
        delay,
        skipped: Duration::ZERO,
        arriving: VecDeque::new(),
        clock: Default::default(),
    };
    let clock = usb.clock.clone();
    let mut screener = Screener::new(network);
    screener.attach(usb).unwrap();
    let start = *clock.lock().unwrap();
    let decisions = screener.screen_all(&requests);
    let seconds = (*clock.lock().unwrap() - start).as_secs_f64();

    let expected = requests.iter().map(|request| (screen(screener.network(), request), Decider::Gateware));
    assert!(decisions.iter().map(|it| (it.verdict, it.decided_by)).eq(expected));
    let bytes: usize = requests.iter().map(|request| request_bytes(request.pdu.len())).sum();
    let fill = 10.0 * bytes as f64 / f64::from(baud) / seconds;
    println!(
        "{baud} baud, {delay:?} delay, {count} calls: {:.1}% full, {:.0} calls/s",
        100.0 * fill,
        count as f64 / seconds
    );
    assert!((0.9..1.0).contains(&fill));
}

// Each batch is not much longer than it must be, because a byte takes over 100 clocks to simulate.

#[test]
fn twelve_megabaud() {
    assert_fills(Ecpix5::BAUD, Duration::ZERO, 1024);
}

/// The whole delay takes 24 million clocks, so a quarter of it is simulated unless `TETRASCREEN_WHOLE_DELAY` is set.
#[test]
fn twelve_megabaud_behind_a_slow_adapter() {
    let is_whole = std::env::var_os("TETRASCREEN_WHOLE_DELAY").is_some();
    let (delay, count) = if is_whole { (FTDI_DELAY, 14_336) } else { (FTDI_DELAY / 4, 4096) };
    assert_fills(Ecpix5::BAUD, delay, count);
}

#[test]
fn three_megabaud() {
    assert_fills(Ulx3s::BAUD, Duration::ZERO, 1024);
}

#[test]
fn three_megabaud_behind_a_slow_adapter() {
    assert_fills(Ulx3s::BAUD, FTDI_DELAY, 4096);
}
