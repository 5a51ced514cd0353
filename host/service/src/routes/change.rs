//! Makes an operator's change on the writer thread, or tries it on a copy of the network.

use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use jiff::Timestamp;
use serde::Serialize;
use tetrascreen_screener::network_file::NamedNetwork;
use tetrascreen_screener::store::{self, Author};
use tetrascreen_screener::swmi::RestrictionState;
use tetrascreen_screener::{Event, Screener};
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::{Ref, Required};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use super::conditions::Conditions;
use super::input::Query;
use crate::access::Client;
use crate::decisions::{Changed, Filter, Reader, Replay};
use crate::history::{Counts, Difference};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;

/// How many of the latest decisions a dry run replays.
const REPLAYED: u32 = 10_000;
const LISTED_CALLS: usize = 100;

/// The events that a change gives, and the reply to it.
pub type Outcome = Result<(Vec<Event>, Response), Refusal>;

/// The extractor for every route that changes definitions.
pub struct Change {
    service: Arc<Service>,
    author: Author,
    /// For a dry run, how many differences to list.
    dry_run: Option<usize>,
    is_alone: bool,
}

impl FromRequestParts<Arc<Service>> for Change {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, service: &Arc<Service>) -> Result<Self, Refusal> {
        let query = Query::from_request_parts(parts, service).await?;
        let listed = query.number("differences", 0..=1_000_000)?.unwrap_or(1000) as usize;
        let dry_run = query.flag("dry_run")?.unwrap_or(false).then_some(listed);
        let client =
            parts.extensions.get::<Client>().ok_or_else(|| Refusal::internal("the route is public"))?;
        Ok(Self {
            service: service.clone(),
            author: client.author(&parts.headers)?,
            dry_run,
            is_alone: false,
        })
    }
}

impl Change {
    pub fn is_dry_run(&self) -> bool {
        self.dry_run.is_some()
    }

    /// For an edit that reads the database, or that is too costly to run twice: it shares its sync with no other.
    pub fn alone(self) -> Self {
        Self { is_alone: true, ..self }
    }

    /// Runs `edit`, and replies once its change is durable and in force. If a shared sync fails, `edit` runs a second
    /// time, so it should act on nothing but the screener.
    pub async fn make(
        self,
        mut edit: impl FnMut(&mut Screener, &Author) -> Outcome + Send + 'static,
    ) -> Reply {
        let Self { service, author, dry_run, is_alone } = self;
        if let Some(listed) = dry_run {
            let dry_run = move |service: &Service| {
                let snapshot = service.screener.snapshot();
                let mut copy = Screener::new(snapshot.named_network().clone());
                edit(&mut copy, &author)?;
                DryRun::reply(service, snapshot.named_network(), copy.named_network(), listed)
            };
            return service.in_background(dry_run).await;
        }
        let done =
            service.screener.submit_with_events(is_alone, move |screener| match edit(screener, &author) {
                Ok((events, reply)) => (events, Ok(reply)),
                Err(refusal) => (Vec::new(), Err(refusal)),
            });
        let reply = done?.await?;
        match &reply {
            Ok(_) => service.status.note_change("operator"),
            Err(refusal) => service.status.refused(refusal),
        }
        reply
    }
}

pub fn created_if(is_new: bool, reply: Response) -> Response {
    (if is_new { StatusCode::CREATED } else { StatusCode::OK }, reply).into_response()
}

pub fn no_content() -> Response {
    StatusCode::NO_CONTENT.into_response()
}

fn parameter(name: &str, place: ParameterIn, description: &str) -> ParameterBuilder {
    ParameterBuilder::new()
        .name(name)
        .parameter_in(place)
        .required(Required::False)
        .description(Some(description))
}

impl IntoParams for Change {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let dry_run = parameter("dry_run", ParameterIn::Query, "Change nothing, and say what would change.");
        let listed =
            parameter("differences", ParameterIn::Query, "The most that a dry run lists: 1,000 by default.");
        let author = parameter("X-Author", ParameterIn::Header, "For whom the client acts, for the history.");
        vec![
            dry_run.schema(Some(bool::schema())).build(),
            listed.schema(Some(u32::schema())).build(),
            author.schema(Some(Ref::from_schema_name("Author"))).build(),
        ]
    }
}

impl IntoParams for Conditions {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        [
            ("If-Match", "Only if it still has this ETag."),
            ("If-None-Match", "With `*`, only if nothing is there."),
        ]
        .map(|(name, text)| {
            parameter(name, ParameterIn::Header, text).schema(Some(Ref::from_schema_name("Tags"))).build()
        })
        .into()
    }
}

/// What a change would do.
#[derive(Serialize, ToSchema)]
pub struct DryRun {
    #[serde(flatten)]
    counts: Counts,
    /// How many subscribers and groups would go.
    identities_removed: u32,
    /// How many subscribers would no longer be suspended.
    reinstated: u32,
    /// The restrictions in force that would be removed, disabled or ended.
    lifted: Vec<String>,
    differences: Vec<Previewed>,
    calls: Calls,
}

#[derive(Serialize, ToSchema)]
struct Previewed {
    #[serde(flatten)]
    difference: Difference,
    /// The same as one line.
    text: String,
}

/// The latest 10,000 logged decisions, screened again with and without the change.
#[derive(Serialize, ToSchema)]
struct Calls {
    /// What the decision log holds: `all`, `rejections` or `off`.
    log: &'static str,
    replayed: usize,
    /// How many would be decided differently.
    changed: usize,
    /// The latest 100 of those.
    examples: Vec<Changed>,
}

impl DryRun {
    /// Status 202 sets it apart from the reply to a change that was made.
    fn reply(service: &Service, old: &NamedNetwork, new: &NamedNetwork, listed: usize) -> Reply {
        let (mut counts, mut differences) = (store::Counts::default(), Vec::new());
        for difference in store::compare(old, new) {
            counts.add(&difference);
            if differences.len() < listed {
                differences
                    .push(Previewed { difference: (&difference).into(), text: difference.to_string() });
            }
        }
        let records = match &service.decisions {
            Some(log) => Reader::open(&log.path).and_then(|log| log.search(&Filter::default(), REPLAYED)),
            None => Ok(Vec::new()),
        };
        // A log that cannot be read is no reason to withhold the differences.
        let log = if records.is_ok() { service.decisions_kept() } else { "off" };
        let records = records.unwrap_or_default();
        let (current, proposed, replayed) =
            (Replay::new(old.network()), Replay::new(new.network()), records.len());
        let mut examples: Vec<_> =
            records.into_iter().filter_map(|record| proposed.compare(record, Some(&current))).collect();
        let changed = examples.len();
        examples.truncate(LISTED_CALLS);
        let calls = Calls { log, replayed, changed, examples };
        Ok((
            StatusCode::ACCEPTED,
            reply::json(&Self {
                counts: counts.into(),
                identities_removed: old.count_missing_from(new),
                reinstated: count_reinstated(old, new),
                lifted: lifted(old, new),
                differences,
                calls,
            }),
        )
            .into_response())
    }
}

/// The restrictions in force that `new` ends. One may have been switched on for an incident, which a network file knows
/// nothing of.
pub fn lifted(old: &NamedNetwork, new: &NamedNetwork) -> Vec<String> {
    let (new, now) = (new.network(), Timestamp::now());
    let goes_on = |name: &str| {
        new.restriction(name).is_some_and(|it| it.state_at(now, new.settings().zone()).is_armed())
    };
    let in_force = old.network().restrictions().filter(|&(.., state)| state == RestrictionState::InForce);
    in_force.filter(|(name, ..)| !goes_on(name)).map(|(name, ..)| name.to_string()).collect()
}

/// How many suspensions `new` lifts. A stolen radio may have been suspended from CSV or over HTTP, which a network file
/// knows nothing of.
pub fn count_reinstated(old: &NamedNetwork, new: &NamedNetwork) -> u32 {
    let suspended = old
        .network()
        .placements()
        .filter(|placement| old.network().is_suspended(placement.profile))
        .map(|placement| placement.identities);
    let still_suspended = |range| -> u32 {
        new.network()
            .placements_within(range)
            .filter(|placement| new.network().is_suspended(placement.profile))
            .map(|placement| placement.identities.count())
            .sum()
    };
    suspended.map(|range| range.count() - still_suspended(range)).sum()
}
