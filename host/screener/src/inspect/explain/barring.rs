//! The three steps of barring. The engine gives the first rule that is broken, so those before it hold.

use tetrascreen_pdu::{Digits, Tsi};
use tetrascreen_swmi::{ClosedUserGroup, FullNumber, Reason, StringMatch};

use super::case::Case;
use super::{Effect, Rule, Step, Topic};

const IN_ORDER: [(Topic, Reason); 3] = [
    (Topic::ClosedUserGroup, Reason::BarredOutsideGroup),
    (Topic::Service, Reason::BarredService),
    (Topic::BarredNumbers, Reason::BarredAddress),
];

const AMBIGUOUS: &str = "has a misplaced +, or a prefix behind the country code. Exchanges differ in what they make of \
                         that, so it is barred for every caller who has a barred number.";

impl Case<'_> {
    /// The step, if the engine did not take it.
    fn skipped(&self, topic: Topic) -> Option<Step> {
        let mut earlier = IN_ORDER.into_iter().take_while(|&(step, _)| step != topic);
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

    /// Whether this is short data from a sender that has it barred.
    pub(super) fn is_barred_short_data(&self) -> bool {
        let barring = self.callers_profile().and_then(|caller| caller.barring.as_ref());
        self.setup.is_none()
            && self.dialled.status.is_none()
            && barring.is_some_and(|list| list.services.short_data)
    }

    pub(super) fn closed_user_group(&self) -> Step {
        let topic = Topic::ClosedUserGroup;
        self.skipped(topic).unwrap_or_else(|| {
            let caller = self.callers_profile();
            if !caller.and_then(|profile| profile.barring.as_ref()).is_some_and(|barring| barring.outside_closed_user_group) {
                return topic.step(Effect::Pass, "The caller is not confined to one.");
            }
            let (effect, side) = match self.is_refused_for(Reason::BarredOutsideGroup) {
                true => (Effect::Refuse, "is not"),
                false => (Effect::Pass, "is"),
            };
            let text = match caller.and_then(|profile| profile.closed_user_group) {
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
        if self.is_barred_short_data() && self.grounds.verdict.called.is_some() && !self.is_refused_access() {
            let (effect, text) = if self.is_refused_for(Reason::BarredService) {
                (Effect::Refuse, "The caller may not send short data.")
            } else if self.is_emergency() {
                (Effect::Skip, "Not checked in an emergency.")
            } else {
                (Effect::Skip, "The short number overrides this.")
            };
            return topic.step(effect, text).by(self.callers_rule("barring", &["services", "short_data"]));
        }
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
            let external = grounds.external_match.zip(self.number_as_compared());
            let mut scopes = [("tetra", identity), ("external", external)].into_iter();
            let decisive = scopes.find_map(|(scope, found)| {
                Some((scope, found.filter(|(found, _)| found.blocks() == refused)?))
            });
            let effect = if refused { Effect::Refuse } else { Effect::Pass };
            let Some((scope, (found, number))) = decisive else {
                return match grounds.external.filter(|_| refused) {
                    Some(dialled) => topic.step(effect, format!("{dialled} {AMBIGUOUS}")).by(Rule::at(
                        "network",
                        "dial_plan",
                        &[],
                    )),
                    None => topic
                        .step(effect, "The destination starts with nothing that is barred for the caller."),
                };
            };
            let string = found.except.unwrap_or(found.bar).to_string();
            let place: &[&str] = match found.except {
                Some(_) if found.exactly => &[scope, "except_exactly", &string],
                Some(_) => &[scope, "except", &string],
                None if found.bar.is_empty() => &[scope, "bar_all"],
                None => &[scope, "bar", &string],
            };
            topic.step(effect, self.match_in_words(&number, found)).by(self.callers_rule("barring", place))
        })
    }

    /// The external number, worded to open a sentence.
    fn number_as_compared(&self) -> Option<String> {
        let (dialled, compared) = (self.grounds.external?, self.grounds.compared?);
        Some(match self.network().settings().dial_plan {
            Some(_) if compared != dialled.into() => {
                format!("The dial plan reads {dialled} as {compared}. That")
            }
            _ => dialled.to_string(),
        })
    }

    fn match_in_words(&self, number: &str, StringMatch { bar, except, exactly, .. }: StringMatch) -> String {
        let barred =
            if bar.is_empty() { "the bar on all numbers".into() } else { format!("the barred {bar}") };
        let text = match except {
            Some(except) if exactly => format!("{number} is exactly {except}, an exception to {barred}."),
            Some(except) => format!("{number} starts with {except}, an exception to {barred}."),
            None if bar.is_empty() => format!("{number} is no exception to {barred}."),
            None => format!("{number} starts with {bar}, which is barred, and with no longer exception."),
        };
        let strings = || [bar].into_iter().chain(except);
        let has_plus = number.starts_with('+') || strings().any(|string| string.to_string().starts_with('+'));
        let note = self.country_code_note(strings()).or_else(|| has_plus.then(|| self.plus_note()));
        text + &note.unwrap_or_default()
    }

    /// What the home country's code stands for, if one of `strings` is written with it.
    fn country_code_note(&self, mut strings: impl Iterator<Item = Digits>) -> Option<String> {
        let settings = self.network().settings();
        let plan = settings.dial_plan.as_ref()?;
        let (prefix, code) = (settings.international_prefix, plan.country_code?);
        let home = format!("{}{code}", prefix.digits());
        strings.any(|string| FullNumber::new(string, prefix).to_string().starts_with(&home)).then(|| {
            match plan.trunk_prefix {
                Some(trunk) => format!(" The country code counts as {trunk}."),
                None => " The country code is dropped.".into(),
            }
        })
    }

    fn plus_note(&self) -> String {
        match self.network().settings().international_prefix.digits() {
            prefix if prefix.is_empty() => " A leading + is dropped.".into(),
            prefix => format!(" A leading + counts as {prefix}."),
        }
    }
}

/// An identity as barring strings see it, worded to open a sentence.
fn spelt_out(Tsi { mni, ssi }: Tsi) -> String {
    format!("Written as country, network and number, {:03}{:04}{:08}", mni.mcc(), mni.mnc(), ssi.get())
}
