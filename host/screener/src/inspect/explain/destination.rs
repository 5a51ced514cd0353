//! The steps that find where a call goes, and whether that makes it a call for help.

use tetrascreen_pdu::cmce::{Address, CallPriority};
use tetrascreen_pdu::{ShortNumber, Tsi};
use tetrascreen_swmi::{Outcome, Reason};

use super::case::Case;
use super::{Effect, Rule, Step, Topic};

impl Case<'_> {
    pub(super) fn short_number(&self) -> Step {
        let topic = Topic::ShortNumber;
        let Address::Short(number) = self.dialled.address else {
            return topic.step(Effect::Skip, "None was dialled.");
        };
        match self.grounds.verdict.called {
            Some(called) => self.expansion(number, called),
            None if self.outcome == Outcome::Reject(Reason::SnaNotDefined) => topic
                .step(Effect::Refuse, format!("The caller's list has no short number {}.", number.0))
                .by(self.callers_rule("short_numbers", &[])),
            None => topic
                .step(Effect::Refuse, "The caller has no list of short numbers.")
                .by(self.listing(self.request.sender)),
        }
    }

    fn expansion(&self, number: ShortNumber, called: Tsi) -> Step {
        let entry = self.callers_profile().and_then(|it| it.short_numbers.as_ref()?.get(number));
        let (effect, remark) = match entry {
            _ if self.setup.is_none() => (Effect::Pass, ""),
            _ if self.grounds.verdict.overrides_barring => (Effect::Exempt, ", and overrides barring"),
            Some(entry) if entry.override_barring || entry.override_cad => {
                (Effect::Pass, ". It does not override barring for digits that the caller adds")
            }
            _ => (Effect::Pass, ""),
        };
        let (key, destination) = (number.0.to_string(), self.destination(called, self.grounds.external));
        Topic::ShortNumber
            .step(effect, format!("{key} stands for {destination}{remark}."))
            .by(self.callers_rule("short_numbers", &[&key]))
    }

    pub(super) fn emergency(&self) -> Step {
        let topic = Topic::Emergency;
        if let Some(step) = self.ended_early(topic) {
            return step;
        }
        let setting = Rule::at("network", "priority_15_is_emergency", &[]);
        let has_priority = self.setup.is_some_and(|setup| setup.priority == CallPriority::EMERGENCY);
        match (self.grounds.verdict.emergency, self.emergency_destination()) {
            (true, Some(index)) => topic
                .step(Effect::Exempt, "This is an emergency destination, so nothing can stop the call.")
                .by(Rule::at("network", "emergency", &[&index.to_string()])),
            (true, None) => topic
                .step(Effect::Exempt, "Priority 15 is for emergencies, so nothing can stop the call.")
                .by(setting),
            _ if has_priority => {
                topic.step(Effect::Skip, "This network makes no exception for priority 15.").by(setting)
            }
            _ => topic.step(Effect::Skip, "It has neither an emergency destination nor priority 15."),
        }
    }

    fn emergency_destination(&self) -> Option<usize> {
        let settings = self.network().settings();
        let called = self.grounds.verdict.called.filter(|called| called.mni == settings.home)?;
        settings.emergency.iter().position(|it| (it.ssi, it.external) == (called.ssi, self.grounds.external))
    }
}
