//! Says in words how a call is decided, step by step, and by which rule.
//!
//! No rule is run here. Each step puts into words what the software engine found.
//!
//! ```
//! use tetrascreen_screener::calls_file::Call;
//! use tetrascreen_screener::explain::Explainer;
//! use tetrascreen_screener::network_file;
//!
//! let file = r#"
//!     network = { mcc = 901, mnc = 9999 }
//!     barring.data_only = { services = ["speech"] }
//!     subscribers = [{ ssi = 1001, barring = "data_only" }]
//! "#;
//! let network = network_file::read_named(file.as_bytes(), "example")?;
//! let call = Call::from_json(r#"{"from": 1001, "to": 2001}"#)?;
//!
//! let explanation = Explainer::new(&network).explain(&call.request());
//! assert_eq!(explanation.rule.unwrap().name, "barring.data_only");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod access;
mod area;
mod barring;
mod case;
mod destination;
mod restrictions;
mod rule;

use serde::Serialize;
use tetrascreen_pdu::view::View;
use tetrascreen_swmi::{ControlPlane, Grounds, Outcome, Request};

use self::case::Case;
pub use self::rule::{NetworkText, Quotation, Rule};
use crate::named::NamedNetwork;
use crate::network_file::directory::Directory;

/// How one request is decided. It serializes as `docs/call.md` describes. Its sentences may change in any version.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// What becomes of the request, if it is not part of a call that is under way.
    #[serde(skip)]
    pub outcome: Outcome,
    /// What was asked for, as a sentence.
    pub request: String,
    /// Every step in order, or none for a PDU that is neither a call nor a message.
    pub steps: Vec<Step>,
    /// The rule that refused the call, or else the one that had most to do with allowing it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<Rule>,
}

/// One question that screening asks, and its answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The question.
    pub topic: Topic,
    /// What the answer does to the call.
    pub effect: Effect,
    /// The answer, in sentences.
    pub text: String,
    /// The definition that gave it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<Rule>,
}

/// What a step is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Topic {
    /// Who calls, and from where.
    Caller,
    /// What a short number stands for.
    ShortNumber,
    /// Whether it is a call for help.
    Emergency,
    /// Whether it leaves the caller's closed user group.
    ClosedUserGroup,
    /// Whether speech, data or short data is barred.
    Service,
    /// Whether the identity or the external number is barred.
    BarredNumbers,
    /// Whether it stays in its area.
    Area,
    /// Whether the caller may use the network, and the destination accepts it. This step follows `Emergency`, and is
    /// there only if such a rule bears on the call.
    Access,
    /// Whether a restriction in force bars it. This step comes before `Area`, and is there only if the network has any.
    Restrictions,
}

/// What a step does to a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Effect {
    /// Lets it go on.
    Pass,
    /// Ends it.
    Refuse,
    /// Frees it from a rule.
    Exempt,
    /// Nothing: the step does not apply, or is not reached.
    Skip,
}

/// Explains requests against one network.
pub struct Explainer<'a> {
    named: &'a NamedNetwork,
    directory: Directory<'a>,
}

impl<'a> Explainer<'a> {
    /// It remembers the names of the definitions that it has met, so keep it for as long as the network stays the same.
    pub fn new(named: &'a NamedNetwork) -> Self {
        Self { named, directory: Directory::new(named) }
    }

    /// Decides a request in software, and changes nothing. [`NetworkText::quote`] adds the places of the rules.
    pub fn explain(&self, request: &Request<'_>) -> Explanation {
        let network = self.named.network();
        let grounds = Grounds::of(network, request);
        let outcome = ControlPlane::new().outcome(network, request, &grounds.verdict);
        let (dialled, setup) = match View::parse(request.pdu).filter(|_| outcome != Outcome::Malformed) {
            Some(View::Setup(setup)) => (setup.dialled, Some(setup)),
            Some(View::Message(dialled)) => (dialled, None),
            _ => {
                let is_damaged = outcome == Outcome::Malformed;
                let what = if is_damaged { "cannot be read" } else { "is neither a call nor a message" };
                let request = format!("A PDU from {} that {what}.", request.sender);
                return Explanation { outcome, request, steps: Vec::new(), rule: None };
            }
        };
        let restriction = grounds.restriction(network, request).map(|name| &**name);
        let case = Case { explainer: self, request, dialled, setup, grounds, outcome, restriction };
        let mut steps = vec![case.caller(), case.short_number(), case.emergency()];
        steps.extend(case.access());
        steps.extend([case.closed_user_group(), case.service(), case.barred_numbers()]);
        steps.extend(case.restrictions().into_iter().chain([case.area()]));
        Explanation { outcome, request: case.summary(), rule: deciding_rule(&steps), steps }
    }
}

fn deciding_rule(steps: &[Step]) -> Option<Rule> {
    const WEIGHTIEST_FIRST: [(Topic, Effect); 7] = [
        (Topic::Emergency, Effect::Exempt),
        (Topic::Area, Effect::Exempt),
        (Topic::ShortNumber, Effect::Exempt),
        (Topic::BarredNumbers, Effect::Pass),
        (Topic::Area, Effect::Pass),
        (Topic::Access, Effect::Pass),
        (Topic::ShortNumber, Effect::Pass),
    ];
    let rule_of = |kind| steps.iter().find(|step| (step.topic, step.effect) == kind)?.rule.clone();
    match steps.iter().find(|step| step.effect == Effect::Refuse) {
        Some(refusal) => refusal.rule.clone(),
        None => WEIGHTIEST_FIRST.into_iter().find_map(rule_of),
    }
}

impl Topic {
    fn step(self, effect: Effect, text: impl Into<String>) -> Step {
        Step { topic: self, effect, text: text.into(), rule: None }
    }
}

impl Step {
    fn by(self, rule: impl Into<Option<Rule>>) -> Self {
        Self { rule: rule.into(), ..self }
    }
}
