//! Tells the network the time, so that restrictions begin and end and subscribers expire.

use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use tetrascreen_swmi::Change;

use super::Screener;
use super::commit::Update;

pub(super) type Clock = Arc<dyn Fn() -> Timestamp + Send + Sync>;

impl Screener {
    /// Takes the time from `clock` instead of the system, and puts in force at once what is due by it.
    pub fn set_clock(&mut self, clock: impl Fn() -> Timestamp + Send + Sync + 'static) {
        self.clock = Arc::new(clock);
        self.read_clock();
        // Even if nothing has changed, the next snapshot must have this clock.
        self.announce(Update::EMPTY);
    }

    /// Reads the clock, and passes on what that changes to the device and the next snapshot. Nothing is stored.
    pub(super) fn follow_clock(&mut self) {
        if self.read_clock() {
            self.announce(Update::EMPTY);
        }
    }

    /// Gives the network the time, and returns whether that has changed anything.
    ///
    /// It is due again at the next whole second. Every edge is on one, and a clock that is set is then noticed as soon.
    pub(super) fn read_clock(&mut self) -> bool {
        let (time, now) = ((self.clock)(), Instant::now());
        self.next_second = now + Duration::from_secs(1)
            - Duration::from_nanos(time.subsec_nanosecond().unsigned_abs().into());
        let network = &mut self.named.network;
        let before = network.time();
        let has_changed = network.set_time(time);
        if has_changed && !network.settings().peers.is_empty() {
            // A visited SwMI is sent the profile again, which then says whether the user is suspended.
            for (identities, profile) in
                network.runs().filter(|(_, profile)| !profile.admin.visited.is_empty())
            {
                let end = profile.valid_until.and_then(|until| until.end_in(network.settings().zone()));
                if end.is_some_and(|end| (end <= before) != (end <= time)) {
                    self.control
                        .handle_change(now, &Change::Profile { identities, profile: profile.clone() });
                }
            }
        }
        has_changed
    }
}
