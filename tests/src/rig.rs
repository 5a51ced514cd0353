//! The Verilated core with a network loaded, and the software engine to compare it with.

use tetrascreen::driver::{Device, Screened, translate};
use tetrascreen::swmi::{Change, screen};
use tetrascreen::{Decider, Network};
use tetrascreen_layout::Record;
use tetrascreen_layout::screening::{self as wire, RequestHeader};
use tetrascreen_sim::{Bench, DirectPort};

use crate::calls::Call;
use crate::random::Random;

/// Every method panics if the driver meets a fault, which it would otherwise hide by deciding in software.
pub struct Rig {
    /// The definitions in force.
    pub network: Network,
    /// The driver, with the core as its link.
    pub device: Device<Bench>,
}

/// A verdict from the direct port.
#[derive(Clone, Copy, Debug)]
pub struct Reply {
    /// As the gateware gave it.
    pub verdict: wire::Verdict,
    /// The clock on which the request's last word was taken.
    pub asked: u64,
    /// The clock on which the verdict's first word was taken.
    pub answered: u64,
}

impl Rig {
    /// Loads `network` into a new core.
    pub fn new(network: Network) -> Self {
        let mut device = Device::open(Bench::new()).expect("the core identifies itself");
        device.load(&network).expect("the core takes its tables");
        Self { network, device }
    }

    /// The core.
    pub fn bench(&mut self) -> &mut Bench {
        self.device.link_mut()
    }

    /// The core's direct port.
    pub fn direct(&mut self) -> &mut DirectPort {
        &mut self.bench().direct
    }

    /// Puts `change` in force on both engines.
    pub fn change(&mut self, change: &Change) {
        self.network.apply(change);
        self.device.update(&self.network, change);
        self.assert_no_fault();
    }

    /// Screens `calls` over the link, and checks each verdict against the software engine's.
    pub fn check_link(&mut self, calls: &[Call]) -> Vec<Screened> {
        let results = self.device.screen(&self.network, &Vec::from_iter(calls.iter().map(Call::request)));
        self.assert_no_fault();
        assert_eq!(results.len(), calls.len());
        for (call, result) in calls.iter().zip(&results) {
            assert!(result.clocks.is_some(), "the gateware did not answer {call:?}");
            assert_eq!(result.verdict, screen(&self.network, &call.request()), "{call:?}");
        }
        results
    }

    /// [`Rig::check_link`], for calls that the gateware must decide by itself.
    pub fn check_gateware(&mut self, calls: &[Call]) -> Vec<Screened> {
        let results = self.check_link(calls);
        for (call, result) in calls.iter().zip(&results) {
            assert_eq!(result.decided_by, Decider::Gateware, "{call:?}");
        }
        results
    }

    /// Queues `calls` on the direct port, with noise in their padding.
    pub fn offer(&mut self, random: &mut Random, calls: &[Call]) {
        for (index, call) in calls.iter().enumerate() {
            let mut bytes = Vec::from_iter(translate::encode(&call.request(), tag(index)).expect("it fits"));
            for bit in 8 * RequestHeader::BYTES + call.pdu.len()..8 * bytes.len() {
                bytes[bit / 8] |= u8::from(random.one_in(2)) << (7 - bit % 8);
            }
            self.direct().send(&bytes);
        }
    }

    /// Waits for the verdicts on the `count` calls of one [`Rig::offer`], and checks that they come in order.
    pub fn collect(&mut self, count: usize) -> Vec<Reply> {
        self.bench().drain();
        let DirectPort { answers, taken, .. } = self.direct();
        assert_eq!((taken.len(), answers.len()), (count, count), "requests taken and verdicts given");
        let replies = answers.drain(..).zip(taken.drain(..)).enumerate().map(|(index, (answer, asked))| {
            let verdict = wire::Verdict::from_bytes(&answer.bytes).expect("the codes are assigned");
            assert_eq!(verdict.tag, tag(index));
            Reply { verdict, asked, answered: answer.began }
        });
        replies.collect()
    }

    /// [`Rig::collect`], and checks that the gateware decided each of `calls` as the software engine does.
    pub fn check_direct(&mut self, calls: &[Call]) -> Vec<Reply> {
        let replies = self.collect(calls.len());
        for (call, reply) in calls.iter().zip(&replies) {
            let expected = screen(&self.network, &call.request());
            assert_eq!(translate::decision(reply.verdict), Some(expected), "{call:?}");
            // The fields that do not apply are zero, so they tell a client nothing.
            let fields = wire::Verdict { generation: 0, clocks: 0, ..reply.verdict };
            assert_eq!(fields, translate::answer(expected, fields.tag), "{call:?}");
        }
        replies
    }

    fn assert_no_fault(&mut self) {
        let fault = self.device.take_fault();
        assert!(fault.is_none(), "{fault:?}");
    }
}

/// A tag has 13 bits.
fn tag(index: usize) -> u16 {
    (index % (1 << 13)) as u16
}
