//! The step of restrictions.

use tetrascreen_swmi::{Outcome, Reason, RestrictionState, Zone};

use super::case::Case;
use super::{Effect, Rule, Step, Topic};
use crate::network_file::keys::key;
use crate::network_file::restrictions::TABLE;
use crate::text::some_of;

impl Case<'_> {
    /// `None` if the network has none.
    pub(super) fn restrictions(&self) -> Option<Step> {
        let (topic, network, verdict) = (Topic::Restrictions, self.network(), &self.grounds.verdict);
        network.restrictions().next()?;
        let sender = self.request.sender;
        let site = self.request.site.or_else(|| network.registration(sender));
        if let Some((name, restriction)) =
            self.restriction.and_then(|name| Some((name, network.restriction(name)?)))
        {
            let place = match (&restriction.zone, site) {
                (Some(Zone::Area(area, _)), Some(site)) => {
                    format!(" at {}, in areas.{}", self.site(site), key(area))
                }
                (Some(_), Some(site)) => format!(" at {}", self.site(site)),
                _ => String::new(),
            };
            let barred = match self.outcome {
                Outcome::Reject(Reason::BarredOutsideGroup) => {
                    "calls outside the caller's closed user group".into()
                }
                Outcome::Reject(Reason::BarredAddress) => "this destination".into(),
                _ if self.setup.is_none() => "short data".into(),
                _ => format!("{} calls", self.service_word()),
            };
            let list = key(&restriction.barring_name);
            let text = format!(
                "{name} is in force, and covers the caller{place}. Its list, barring.{list}, bars {barred}."
            );
            return Some(topic.step(Effect::Refuse, text).by(Rule::at(TABLE, name, &[])));
        }
        if matches!(verdict.outcome, Outcome::Reject(reason) if reason != Reason::OutsideArea) {
            return Some(topic.not_reached());
        }

        let in_force = || network.restrictions().filter(|&(.., state)| state == RestrictionState::InForce);
        let covering = in_force().filter(|(_, restriction, _)| restriction.covers(network, sender, site));
        let (effect, text) = match some_of(covering.map(|(name, ..)| name)) {
            Some(names) if self.is_emergency() => {
                (Effect::Skip, format!("Not checked in an emergency: {names}."))
            }
            Some(names) if verdict.overrides_barring => {
                (Effect::Skip, format!("The short number overrides {names}."))
            }
            Some(_) if self.dialled.status.is_some() => {
                (Effect::Skip, "They do not apply to a status.".into())
            }
            Some(names) => (Effect::Pass, format!("It passes all that cover the caller: {names}.")),
            None => match some_of(in_force().map(|(name, ..)| name)) {
                None => (Effect::Pass, "None is in force.".into()),
                Some(names) if site.is_none() => (
                    Effect::Pass,
                    format!("The caller is at no known site, and none of those in force covers it: {names}."),
                ),
                Some(names) => (Effect::Pass, format!("None of those in force covers the caller: {names}.")),
            },
        };
        Some(topic.step(effect, text))
    }
}
