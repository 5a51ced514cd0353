//! `/v1/deliveries`: what radios have been given, and requests to give them more.

use axum::extract::State as Extract;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tetrascreen_screener::Screener;
use tetrascreen_screener::store::Author;
use tetrascreen_screener::swmi::{Delivery, Network, Profile, Progress, Subject};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::change::{Change, DryRun, Outcome};
use super::input::{self, JsonBody, Query};
use super::{Routes, Shared, description};
use crate::deliveries::{self, Filter, Identities, Page, State};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;
use crate::spreadsheet;

const COLUMNS: [&str; 10] =
    ["ssi", "name", "site", "service", "number", "acknowledge", "progress", "state", "sent", "removal"];
/// As many as a spreadsheet has.
const MAX_CSV_ROWS: usize = 1_048_575;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_deliveries, deliver)).routes(routes!(deliver_again))
}

/// List what each radio has been given, or has yet to be
///
/// CSV has every match, up to 1,048,575.
#[utoipa::path(
    get, path = "/v1/deliveries", security(("token" = ["switch", "viewer"])),
    params(
        ("service" = Option<deliveries::Service>, Query),
        ("number" = Option<u8>, Query, maximum = 255, description = "Which short number or area."),
        ("identities" = Option<description::Range>, Query),
        ("progress" = Option<deliveries::Progress>, Query),
        ("state" = Option<State>, Query),
        ("after" = Option<u32>, Query, maximum = 16777215, description = "The last page's `cursor`."),
        ("limit" = Option<u16>, Query, minimum = 1, maximum = 1000),
        ("format" = Option<String>, Query, pattern = "^(json|csv)$"),
    ),
    responses((
        status = 200, description = "The deliveries that fit.",
        content((Page = "application/json"), (String = "text/csv")),
    )),
)]
async fn list_deliveries(Extract(service): Shared, query: Query) -> Reply {
    let filter = Filter {
        service: query.get("service", str::parse)?,
        number: query.number("number", 0..=255)?.map(|number| number as u8),
        identities: query.get("identities", str::parse)?,
        progress: query.get("progress", str::parse)?,
        state: query.get("state", str::parse)?,
    };
    let (after, limit, wants_csv) = (query.ssi("after")?, query.page_size()?, query.wants_csv()?);
    let list = move |service: &Service| {
        let snapshot = service.screener.snapshot();
        if !wants_csv {
            return Ok(reply::json(&filter.page(snapshot.named_network(), after, limit)));
        }
        let (mut text, mut rows) =
            (spreadsheet::header(COLUMNS), filter.rows(snapshot.named_network(), after).flatten());
        let cells = rows.by_ref().take(MAX_CSV_ROWS).map(|row| json!(row));
        spreadsheet::append(
            &mut text,
            cells.map(|mut row| {
                COLUMNS.map(|column| row.get_mut(column).map(|cell| cell.take()).unwrap_or_default())
            }),
        );
        match rows.next() {
            None => Ok(reply::text(spreadsheet::CONTENT_TYPE, text)),
            Some(_) => Err(Refusal::unprocessable(format!(
                "more than {MAX_CSV_ROWS} deliveries fit: narrow the filter"
            ))),
        }
    };
    service.in_background(list).await
}

/// What to deliver, and to whom.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = DeliveryRequest)]
struct Request {
    service: deliveries::Service,
    /// Which short number or area. Without it, each that an identity has.
    #[schema(maximum = 255)]
    number: Option<u8>,
    #[schema(value_type = description::SsiOrRange)]
    identities: Identities,
    /// Whether radios are to acknowledge it. They are, unless this is false.
    acknowledge: Option<bool>,
}

/// How many now wait their turn because of the request.
#[derive(Default, Serialize, ToSchema)]
struct Started {
    identities: u64,
    deliveries: u64,
}

/// Deliver definitions to a fleet
///
/// From then on they are sent again whenever they change. One that has been asked for before is left as it is.
#[utoipa::path(
    post, path = "/v1/deliveries", params(Change),
    request_body(content = Request, example = json!({"service": "barring", "identities": "2000-2499"})),
    responses(
        (status = 200, description = "The request is durable. The PDUs go to /v1/events.", body = Started),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn deliver(change: Change, JsonBody(body): JsonBody) -> Reply {
    let Request { service, number, identities, acknowledge } = input::object(&body)?;
    let filter = Filter { service: Some(service), number, identities: Some(identities), ..Filter::default() };
    let wanted = Delivery::new(acknowledge.unwrap_or(true), Progress::Waiting);
    // A visitor's definitions are its home's to deliver.
    let defined = move |profile: &Profile| -> Vec<_> {
        profile
            .subjects()
            .filter(|&subject| filter.covers(subject) && profile.admin.visitor.is_none())
            .collect()
    };
    let deliver = move |screener: &mut Screener, author: &Author| {
        if filter.profiles(screener.network()).iter().all(|(profile, _)| defined(profile).is_empty()) {
            let what = number.map_or(service.word().into(), |number| format!("{} {number}", service.word()));
            return Err(Refusal::unprocessable(format!(
                "nobody in {} has any {what}: define it first",
                identities.0
            )));
        }
        start(screener, author, &filter, |_, profile| {
            let new = defined(profile).into_iter().filter_map(|subject| match profile.delivery(subject) {
                None => Some((subject, wanted)),
                Some(mut had) if wanted.acknowledge && !had.acknowledge => {
                    had.acknowledge = true;
                    Some((subject, had.at(Progress::Waiting)))
                }
                Some(_) => None,
            });
            new.collect()
        })
    };
    change.make(deliver).await
}

/// Send deliveries again
///
/// With neither `progress` nor `state`, those that are unanswered or refused. The history does not record it.
#[utoipa::path(
    post, path = "/v1/deliveries/again", params(Change),
    request_body(content = Filter, example = json!({"service": "barring", "state": "unanswered"})),
    responses(
        (status = 200, description = "The request is durable. The PDUs go to /v1/events.", body = Started),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn deliver_again(change: Change, JsonBody(body): JsonBody) -> Reply {
    let filter: Filter = input::object(&body)?;
    let is_due = move |state| match state {
        State::Untried | State::Unsendable => false,
        State::Delivered => filter.state.is_some() || filter.progress.is_some(),
        State::Unanswered | State::Refused => true,
    };
    let again = move |screener: &mut Screener, _: &Author| {
        start(screener, &Author::Swmi, &filter, |network, profile| {
            let due = filter.select(network, profile).into_iter().filter(|&(_, _, state)| is_due(state));
            due.map(|(subject, delivery, _)| (subject, delivery.at(Progress::Waiting))).collect()
        })
    };
    change.make(again).await
}

/// Gives each profile of the filter's identities the deliveries that `choose` does.
fn start(
    screener: &mut Screener,
    author: &Author,
    filter: &Filter,
    choose: impl Fn(&Network, &Profile) -> Vec<(Subject, Delivery)>,
) -> Outcome {
    let mut started = Started::default();
    for (profile, users) in filter.profiles(screener.network()) {
        let count = choose(screener.network(), profile).len() as u64;
        started.identities += u64::from(users) * count.min(1);
        started.deliveries += u64::from(users) * count;
    }
    Ok((screener.set_deliveries(filter.range(), choose, author)?, reply::json(&started)))
}
