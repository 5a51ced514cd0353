//! The step of area selection.

use tetrascreen_pdu::Ssi;
use tetrascreen_swmi::{Area, AreaEntry, AreaResult, Outcome, SelectedArea};

use super::case::{Case, with_name};
use super::{Effect, Rule, Step, Topic};

impl Case<'_> {
    pub(super) fn area(&self) -> Step {
        let topic = Topic::Area;
        let Some(result) = self.grounds.verdict.area else {
            return self.ended_early(topic).unwrap_or_else(|| topic.not_reached());
        };
        let Some(selected @ SelectedArea { number, owner, .. }) = self.grounds.area else {
            return topic.step(Effect::Skip, "None was selected.");
        };
        let number = number.get();
        let Some(owner) = owner else {
            return topic
                .step(Effect::Pass, format!("Area {number} is defined in another network, which decides."));
        };
        let user = self.user(owner);
        let text = match result {
            AreaResult::NotSubscribed => format!("{user} has no areas, so the call goes on without one."),
            AreaResult::NotDefined => {
                format!("{user} has no area {number}, so the call goes on without one.")
            }
            AreaResult::None => {
                format!("{user} has no area {number} of its own, so that means the whole network.")
            }
            _ => return self.tested_area(result, selected, owner),
        };
        topic.step(Effect::Pass, text).by(self.listing(owner))
    }

    fn tested_area(&self, result: AreaResult, selected: SelectedArea, owner: Ssi) -> Step {
        let (topic, number) = (Topic::Area, selected.number.get());
        let name = self.definition_name(owner, &format!("areas.{number}"));
        let shape =
            self.network().profile(owner).and_then(|profile| profile.areas.as_ref()?.entry(selected.number));
        let rule = name.zip(shape).map(|(name, shape)| Rule::at("areas", name, &[shape_key(shape)]));

        let whose = match owner == self.request.sender {
            true => "the caller's",
            false if self.is_group_call() => "the group's",
            false => "the called party's",
        };
        let area = with_name(format_args!("{whose} area {number}"), name);
        let party = if self.is_group_call() { "The caller" } else { "The called party" };
        let Some(id) = selected.site else {
            let text = format!("{party} is at no known site, so {area} is tested later.");
            return topic.step(Effect::Pass, text).by(rule);
        };
        let (effect, finding) = match result {
            AreaResult::Inside => (Effect::Pass, format!("inside {area}.")),
            AreaResult::Outside if self.outcome != Outcome::Allow => {
                (Effect::Refuse, format!("outside {area}."))
            }
            AreaResult::Outside if self.grounds.verdict.emergency => {
                (Effect::Skip, format!("outside {area}. That does not count in an emergency."))
            }
            AreaResult::Outside => (
                Effect::Exempt,
                format!("outside {area}. This network connects a group's caller all the same."),
            ),
            _ if self.network().site(id).is_none() => {
                (Effect::Pass, format!("which is not listed, so {area} is tested later."))
            }
            _ => (
                Effect::Pass,
                format!("but {area} follows the caller, whose site is unknown. It is tested later."),
            ),
        };
        let rule = if effect == Effect::Exempt { Some(Rule::at("network", "inhibition", &[])) } else { rule };
        topic.step(effect, format!("{party} is at {}, {finding}", self.site(id))).by(rule)
    }
}

fn shape_key(entry: &AreaEntry) -> &'static str {
    match **entry.area() {
        Area::Sites(_) if entry.outline().is_some() => "polygon",
        Area::Sites(_) => "sites",
        Area::Circle(_) => "circle",
        Area::Rectangle(_) => "rectangle",
        Area::Follow(_) => "follow",
        Area::All => "all",
    }
}
