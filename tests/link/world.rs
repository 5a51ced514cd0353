//! A network, a device on a [`Line`], and calls whose verdicts are all checked.

use std::time::Duration;

use tetrascreen::driver::{Device, Notice};
use tetrascreen::swmi::{Change, screen};
use tetrascreen::{Decider, Network};
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::changes;
use tetrascreen_tests::networks::{self, Lengths, Scale};
use tetrascreen_tests::random::Random;

use crate::line::Line;

/// From the last reply to the software engine's verdict, as docs/link.md states it.
pub const DEADLINE: Duration = Duration::from_millis(450);

pub struct World {
    pub random: Random,
    pub network: Network,
    pub population: Population,
    pub device: Device<Line>,
    pub calls: usize,
    /// The longest that the driver has kept its caller.
    pub longest_wait: Duration,
}

impl World {
    pub fn new(seed: u64, scale: Scale) -> Self {
        let mut random = Random::new(seed);
        let network = networks::network(&mut random, scale, Lengths::MIXED);
        let mut device = Device::open(Line::new(random.fork())).unwrap();
        device.load(&network).unwrap();
        let population = Population::of(&network);
        Self { random, network, population, device, calls: 0, longest_wait: Duration::ZERO }
    }

    pub fn line(&mut self) -> &mut Line {
        self.device.link_mut()
    }

    fn timed<T>(&mut self, action: impl FnOnce(&mut Device<Line>, &Network) -> T) -> T {
        let start = self.line().now;
        let result = action(&mut self.device, &self.network);
        self.longest_wait = self.longest_wait.max(self.device.link_mut().now - start);
        result
    }

    /// Screens `count` new calls, and returns how many of them the gateware decided.
    pub fn screen(&mut self, count: usize) -> usize {
        let calls = self.population.traffic(&mut self.random, &self.network, count);
        self.check(&calls)
    }

    pub fn check(&mut self, calls: &[Call]) -> usize {
        let requests = Vec::from_iter(calls.iter().map(Call::request));
        let results = self.timed(|device, network| device.screen(network, &requests));
        assert_eq!(results.len(), requests.len());
        for (request, result) in requests.iter().zip(&results) {
            assert_eq!(result.verdict, screen(&self.network, request), "{request:?}");
        }
        self.calls += calls.len();
        results.iter().filter(|result| result.decided_by == Decider::Gateware).count()
    }

    pub fn apply(&mut self, change: &Change) {
        self.network.apply(change);
        self.timed(|device, network| device.update(network, change));
    }

    pub fn change(&mut self) {
        let change = if self.random.one_in(200) {
            changes::settings(&mut self.random, &self.network, &self.population)
        } else {
            changes::change(&mut self.random, &self.network, &self.population, Lengths::MIXED)
        };
        self.apply(&change);
    }

    /// Lets time pass with no calls, as an embedder's timer would.
    pub fn idle(&mut self, length: Duration) {
        let end = self.line().now + length;
        while self.line().now < end {
            self.line().now += Duration::from_millis(20);
            self.timed(Device::maintain);
        }
    }

    pub fn notices(&mut self) -> Vec<Notice> {
        std::iter::from_fn(|| self.device.take_notice()).collect()
    }
}
