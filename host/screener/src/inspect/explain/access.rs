//! The step of access: whether the sender may use the network, and reach this destination.

use tetrascreen_pdu::Ssi;
use tetrascreen_swmi::{Kind, Reason, Unlisted};

use super::case::Case;
use super::{Effect, Rule, Step, Topic};

impl Case<'_> {
    /// `None` if no access rule bears on the sender or the destination.
    pub(super) fn access(&self) -> Option<Step> {
        let (topic, sender) = (Topic::Access, self.request.sender);
        let caller = self.callers_profile();
        let is_listed = caller.is_some_and(|caller| caller.kind == Kind::Subscriber);
        let (text, rule) = if caller.is_some_and(|caller| caller.suspended) {
            ("The caller is suspended".to_owned(), self.listing(sender))
        } else if let Some(until) = caller
            .filter(|profile| self.network().is_suspended(profile))
            .and_then(|profile| profile.valid_until)
        {
            (format!("The caller was valid until {until}, and so counts as suspended"), self.listing(sender))
        } else if self.network().settings().unlisted == Unlisted::Reject && !is_listed {
            (
                "This network rejects callers that it does not list".into(),
                Some(Rule::at("network", "unlisted", &[])),
            )
        } else {
            let called = self.home_destination()?;
            let accepts = self.network().profile(called)?.accepts_from.as_ref()?.contains(sender);
            let text = format!("{} accepts only some callers", self.user(called));
            if accepts {
                let text = format!("{text}, and this is one of them.");
                return Some(topic.step(Effect::Pass, text).by(self.listing(called)));
            }
            (format!("{text}, and this is none of them"), self.listing(called))
        };
        let (effect, ending) = match self.grounds.verdict.called {
            None => return Some(topic.not_reached()),
            _ if self.is_refused_access() => (Effect::Refuse, "."),
            _ if self.is_emergency() => (Effect::Skip, ". That does not count in an emergency."),
            _ => (Effect::Exempt, ". The short number overrides that."),
        };
        Some(topic.step(effect, text + ending).by(rule))
    }

    pub(super) fn is_refused_access(&self) -> bool {
        [Reason::Suspended, Reason::NotListed, Reason::NotAccepted]
            .into_iter()
            .any(|reason| self.is_refused_for(reason))
    }

    /// The called identity, if it is one of this network.
    fn home_destination(&self) -> Option<Ssi> {
        let called = self.grounds.verdict.called?;
        (called.mni == self.network().settings().home).then_some(called.ssi)
    }
}
