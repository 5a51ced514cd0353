//! One call or message that has been decided, and the words that all its steps share.

use std::fmt::Display;

use tetrascreen_pdu::cmce::{Address, CircuitMode};
use tetrascreen_pdu::view::{Dialled, Setup};
use tetrascreen_pdu::{Digits, Ssi, Tsi};
use tetrascreen_swmi::{Grounds, Network, Outcome, Profile, Reason, Request, SiteId};

use super::{Effect, Explainer, Rule, Step, Topic};
use crate::text::excerpt;

pub(super) struct Case<'a> {
    pub explainer: &'a Explainer<'a>,
    pub request: &'a Request<'a>,
    pub dialled: Dialled,
    /// `None` for a message.
    pub setup: Option<Setup>,
    pub grounds: Grounds,
    pub outcome: Outcome,
    /// The restriction that refuses it.
    pub restriction: Option<&'a str>,
}

impl Case<'_> {
    pub fn network(&self) -> &Network {
        self.explainer.named.network()
    }

    pub fn callers_profile(&self) -> Option<&Profile> {
        self.network().profile(self.request.sender)
    }

    pub fn is_group_call(&self) -> bool {
        self.setup.is_some_and(|setup| setup.group_call)
    }

    /// As the network file has it.
    pub fn service_word(&self) -> &'static str {
        if self.setup.is_some_and(|setup| setup.circuit_mode == CircuitMode::SPEECH) {
            "speech"
        } else {
            "data"
        }
    }

    pub fn summary(&self) -> String {
        let what = match self.setup {
            Some(_) if self.is_group_call() => format!("group {} call", self.service_word()),
            Some(_) => format!("{} call", self.service_word()),
            None => "message".into(),
        };
        let Dialled { address, external, .. } = self.dialled;
        let to = match address {
            Address::Ssi(ssi) => beyond(self.user(ssi), external),
            Address::Tsi(identity) => self.destination(identity, external),
            Address::Short(number) => beyond(format!("short number {}", number.0), external),
        };
        format!("A {what} from {} to {to}.", self.user(self.request.sender))
    }

    pub fn caller(&self) -> Step {
        let sender = self.request.sender;
        let (caller, profile) = (self.user(sender), self.callers_profile());
        let text =
            match (profile.map(|_| self.explainer.named.network.registration(sender)), self.request.site) {
                (None, _) => format!("{caller} is not listed, so it has no short numbers, barring or areas."),
                (_, Some(site)) => format!("{caller} calls from {}.", self.site(site)),
                (Some(Some(site)), None) => format!("{caller} is registered at {}.", self.site(site)),
                (Some(None), None) => format!("{caller} is not registered at any site."),
            };
        Topic::Caller.step(Effect::Pass, text).by(self.listing(sender))
    }

    /// By any rule but a restriction.
    pub fn is_refused_for(&self, reason: Reason) -> bool {
        self.outcome == Outcome::Reject(reason) && self.restriction.is_none()
    }

    /// The step, if screening ended with the short number or with access, or this is a message.
    pub fn ended_early(&self, topic: Topic) -> Option<Step> {
        match (self.grounds.verdict.called, self.setup) {
            (None, _) => Some(topic.not_reached()),
            _ if self.is_refused_access() => Some(topic.not_reached()),
            (_, None) => Some(topic.step(Effect::Skip, "This does not apply to a message.")),
            _ => None,
        }
    }

    pub fn user(&self, ssi: Ssi) -> String {
        with_name(ssi, self.explainer.named.identity_name(ssi))
    }

    pub fn site(&self, id: SiteId) -> String {
        with_name(format_args!("site {id}"), self.explainer.named.site_name(id))
    }

    pub fn destination(&self, identity: Tsi, external: Option<Digits>) -> String {
        let is_home = identity.mni == self.network().settings().home;
        beyond(if is_home { self.user(identity.ssi) } else { identity.to_string() }, external)
    }

    /// The entry that lists `ssi`.
    pub fn listing(&self, ssi: Ssi) -> Option<Rule> {
        Some(Rule::listing(self.network().profile(ssi)?.kind, ssi))
    }

    /// What `owner` calls the definition that it has under a key such as `barring` or `areas.1`.
    pub fn definition_name(&self, owner: Ssi, key: &str) -> Option<&str> {
        self.explainer.directory.name_at(owner, key)
    }

    /// A part of the caller's definition in `table`.
    pub fn callers_rule(&self, table: &str, within: &[&str]) -> Option<Rule> {
        Some(Rule::at(table, self.definition_name(self.request.sender, table)?, within))
    }
}

impl Topic {
    pub(super) fn not_reached(self) -> Step {
        self.step(Effect::Skip, "Not reached.")
    }
}

pub(super) fn with_name(thing: impl Display, name: Option<&str>) -> String {
    name.map_or_else(|| thing.to_string(), |name| format!("{thing} ({})", excerpt(name)))
}

fn beyond(gateway: String, external: Option<Digits>) -> String {
    match external {
        Some(digits) => format!("outside number {digits} through {gateway}"),
        None => gateway,
    }
}
