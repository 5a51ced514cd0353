//! The steps that find where a call goes, and whether that makes it a call for help.

use tetrascreen_pdu::cmce::{Address, CallPriority};
use tetrascreen_pdu::{Digits, ShortNumber, Tsi};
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
        let entry = self.callers_profile().and_then(|profile| profile.short_numbers.as_ref()?.get(number));
        let (effect, remark) = match entry {
            _ if self.setup.is_none() && !self.is_barred_short_data() => (Effect::Pass, ""),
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

    /// Whether it is a call for help, or a message that counts as one.
    pub(super) fn is_emergency(&self) -> bool {
        self.grounds.verdict.emergency || self.grounds.emergency_destination || self.has_emergency_status()
    }

    fn has_emergency_status(&self) -> bool {
        self.dialled
            .status
            .is_some_and(|status| self.network().settings().emergency_statuses.contains(&status))
    }

    pub(super) fn emergency(&self) -> Step {
        let (topic, settings) = (Topic::Emergency, self.network().settings());
        if self.grounds.verdict.called.is_none() {
            return topic.not_reached();
        }
        if self.setup.is_none() {
            return self.emergency_message();
        }
        let setting = |key| Rule::at("network", key, &[]);
        let has_priority = self.setup.is_some_and(|setup| setup.priority == CallPriority::EMERGENCY);
        if self.grounds.emergency_destination {
            topic
                .step(Effect::Exempt, "This is an emergency destination, so nothing can stop the call.")
                .by(self.emergency_entry())
        } else if self.grounds.verdict.emergency {
            topic
                .step(Effect::Exempt, "Priority 15 is for emergencies, so nothing can stop the call.")
                .by(setting("priority_15_is_emergency"))
        } else if !has_priority {
            topic.step(Effect::Skip, "It has neither an emergency destination nor priority 15.")
        } else if !settings.priority_15_is_emergency {
            topic
                .step(Effect::Skip, "This network makes no exception for priority 15.")
                .by(setting("priority_15_is_emergency"))
        } else if self.is_refused_for(Reason::Suspended) {
            topic.step(Effect::Skip, "Priority 15 does not count from a suspended radio.")
        } else {
            topic
                .step(Effect::Skip, "This network makes no exception for priority 15 to an outside number.")
                .by(setting("priority_15_reaches_outside"))
        }
    }

    fn emergency_message(&self) -> Step {
        let topic = Topic::Emergency;
        if self.access().is_none() && !self.is_barred_short_data() {
            topic.step(Effect::Skip, "This does not apply to a message.")
        } else if self.grounds.emergency_destination {
            topic
                .step(Effect::Exempt, "This is an emergency destination, so nothing can stop the message.")
                .by(self.emergency_entry())
        } else if !self.has_emergency_status() {
            topic.step(Effect::Skip, "It has neither an emergency destination nor an emergency status.")
        } else if self.is_refused_for(Reason::Suspended) {
            topic.step(Effect::Skip, "An emergency status does not count from a suspended radio.")
        } else {
            topic
                .step(Effect::Exempt, "This status is an emergency, so nothing can stop the message.")
                .by(Rule::at("network", "emergency_statuses", &[]))
        }
    }

    /// The entry that makes the destination an emergency destination.
    fn emergency_entry(&self) -> Option<Rule> {
        let (settings, called) = (self.network().settings(), self.grounds.verdict.called?.ssi);
        let is_dialled = |number: Option<Digits>| match (number, self.grounds.external) {
            (Some(number), Some(dialled)) => {
                settings.numbering().any_form(dialled, |form| form == number.into())
            }
            (number, dialled) => number == dialled,
        };
        let own = settings
            .emergency
            .iter()
            .filter(|entry| entry.ssi == called)
            .map(|entry| (Some(called), entry.external));
        let shared = settings.emergency_numbers.iter().map(|&number| (None, Some(number)));
        let (ssi, external) = own.chain(shared).find(|&(_, number)| is_dialled(number))?;
        Some(Rule::emergency(ssi, external))
    }
}
