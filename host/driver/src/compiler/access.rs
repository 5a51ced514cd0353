//! Whether a network has access rules, which the gateware leaves to the host.

use rangemap::RangeInclusiveSet;
use tetrascreen_swmi::pdu::SsiRange;
use tetrascreen_swmi::{Network, Profile, Unlisted};

#[derive(Debug)]
pub struct AccessRules {
    rejects_unlisted: bool,
    /// The identities whose profiles have one.
    identities: RangeInclusiveSet<u32>,
}

impl AccessRules {
    pub fn new(network: &Network) -> Self {
        let rejects_unlisted = network.settings().unlisted != Unlisted::Allow;
        let mut rules = Self { rejects_unlisted, identities: RangeInclusiveSet::new() };
        rules.update(network, SsiRange::ALL);
        rules
    }

    /// Reads `range` from `network` again.
    pub fn update(&mut self, network: &Network, range: SsiRange) {
        let numbers = |range: SsiRange| range.first().get()..=range.last().get();
        self.identities.remove(numbers(range));
        let runs = network.runs_within(range).filter(|(_, profile)| has_access_rule(profile));
        self.identities.extend(runs.map(|(run, _)| numbers(run)));
    }

    pub fn any(&self) -> bool {
        self.rejects_unlisted || !self.identities.is_empty()
    }
}

/// Barred short data counts, since the gateware bars no message.
fn has_access_rule(profile: &Profile) -> bool {
    profile.suspended
        || profile.accepts_from.is_some()
        || profile.barring.as_ref().is_some_and(|barring| barring.services.short_data)
}
