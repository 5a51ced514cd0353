//! The three steps of barring. The engine gives the first restriction that is broken, so those before it hold.

use tetrascreen_pdu::Tsi;
use tetrascreen_swmi::{ClosedUserGroup, Outcome, Reason, StringMatch};

use super::case::Case;
use super::{Effect, Step, Topic};

const IN_ORDER: [(Topic, Reason); 3] = [
    (Topic::ClosedUserGroup, Reason::BarredOutsideGroup),
    (Topic::Service, Reason::BarredService),
    (Topic::BarredNumbers, Reason::BarredAddress),
];

impl Case<'_> {
    /// The step, if the engine did not take it.
    fn skipped(&self, topic: Topic) -> Option<Step> {
        let mut earlier = IN_ORDER.into_iter().take_while(|&(it, _)| it != topic);
        self.ended_early(topic).or_else(|| {
            if self.grounds.verdict.emergency {
                Some(topic.step(Effect::Skip, "Not checked in an emergency."))
            } else if self.grounds.verdict.overrides_barring {
                Some(topic.step(Effect::Skip, "The short number overrides this."))
            } else {
                earlier.any(|(_, reason)| self.is_refused_for(reason)).then(|| topic.not_reached())
            }
        })
    }

    fn is_refused_for(&self, reason: Reason) -> bool {
        self.outcome == Outcome::Reject(reason)
    }

    pub(super) fn closed_user_group(&self) -> Step {
        let topic = Topic::ClosedUserGroup;
        self.skipped(topic).unwrap_or_else(|| {
            let caller = self.callers_profile();
            if !caller.and_then(|it| it.barring.as_ref()).is_some_and(|it| it.outside_closed_user_group) {
                return topic.step(Effect::Pass, "The caller is not confined to one.");
            }
            let (effect, side) = match self.is_refused_for(Reason::BarredOutsideGroup) {
                true => (Effect::Refuse, "is not"),
                false => (Effect::Pass, "is"),
            };
            let text = match caller.and_then(|it| it.closed_user_group) {
                Some(ClosedUserGroup(number)) => {
                    format!(
                        "The caller is confined to closed user group {number}, and the destination {side} in it."
                    )
                }
                None => "The caller may call only within its closed user group, and belongs to none.".into(),
            };
            topic.step(effect, text).by(self.callers_rule("barring", &["outside_closed_user_group"]))
        })
    }

    pub(super) fn service(&self) -> Step {
        let (topic, service) = (Topic::Service, self.service_word());
        self.skipped(topic).unwrap_or_else(|| match self.is_refused_for(Reason::BarredService) {
            true => topic
                .step(Effect::Refuse, format!("The caller may not make {service} calls."))
                .by(self.callers_rule("barring", &["services", service])),
            false => topic.step(Effect::Pass, format!("The caller may make {service} calls.")),
        })
    }

    pub(super) fn barred_numbers(&self) -> Step {
        let topic = Topic::BarredNumbers;
        self.skipped(topic).unwrap_or_else(|| {
            let refused = self.is_refused_for(Reason::BarredAddress);
            let grounds = &self.grounds;
            let identity = grounds.identity_match.zip(grounds.verdict.called.map(spelt_out));
            let external = grounds.external_match.zip(grounds.external.map(|digits| digits.to_string()));
            let mut scopes = [("tetra", identity), ("external", external)].into_iter();
            let decisive = scopes.find_map(|(scope, found)| {
                Some((scope, found.filter(|(found, _)| found.except.is_none() == refused)?))
            });
            let effect = if refused { Effect::Refuse } else { Effect::Pass };
            let Some((scope, (found, number))) = decisive else {
                return topic
                    .step(effect, "The destination starts with nothing that is barred for the caller.");
            };
            let (list, string) = found.except.map_or(("bar", found.bar), |except| ("except", except));
            topic
                .step(effect, self.match_in_words(&number, found))
                .by(self.callers_rule("barring", &[scope, list, &string.to_string()]))
        })
    }

    fn match_in_words(&self, number: &str, StringMatch { bar, except, .. }: StringMatch) -> String {
        let text = match except {
            Some(except) => format!("{number} starts with {except}, an exception to the barred {bar}."),
            None => format!("{number} starts with {bar}, which is barred, and with no longer exception."),
        };
        if !text.contains('+') {
            return text;
        }
        match self.network().settings().international_prefix.digits() {
            prefix if prefix.is_empty() => format!("{text} A leading + is dropped."),
            prefix => format!("{text} A leading + counts as {prefix}."),
        }
    }
}

/// An identity as barring strings see it, worded to open a sentence.
fn spelt_out(Tsi { mni, ssi }: Tsi) -> String {
    format!("Written as country, network and number, {:03}{:04}{:08}", mni.mcc(), mni.mnc(), ssi.get())
}
