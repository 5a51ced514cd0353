//! `/v1/calls/{id}`: calls under way, so that their U-TX DEMAND and U-CALL RESTORE are screened too.

use axum::extract::State;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use tetrascreen_screener::calls_file::Call;
use tetrascreen_screener::pdu::cmce::CallId;
use tetrascreen_screener::pdu::view::View;
use tetrascreen_screener::swmi::{CallError, CallInput, Outside, Route, Standing};
use tetrascreen_screener::{SiteId, Ssi, swmi};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::input::{self, JsonBody, Path};
use super::{Routes, Shared, change, description};
use crate::json::Event;
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(start_call, update_call, end_call))
}

/// What the switch is to do about the call.
#[derive(Serialize, ToSchema)]
struct Events {
    events: Vec<Event>,
}

/// News of a call.
#[derive(Deserialize, ToSchema)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
enum News {
    /// The called user of an individual call has been found at this site.
    Found {
        #[serde(deserialize_with = "input::site_number")]
        #[schema(value_type = description::SiteId)]
        site: SiteId,
    },
    /// The caller is about to be connected. An individual call is then forgotten.
    Connecting,
    /// This user is an important user of the group call.
    Important {
        #[serde(deserialize_with = "input::ssi_number")]
        #[schema(value_type = description::Ssi)]
        ssi: Ssi,
    },
    /// A user in the group call has changed site without a U-CALL RESTORE.
    Moved(Position),
    /// A user at this site would join the group call.
    LateEntry(Position),
    /// It has become an emergency call, and loses its area.
    Emergency,
    /// The switch chooses to clear the call, as it may after the event `lost`.
    Clear,
}

#[derive(Deserialize, ToSchema)]
struct Position {
    #[serde(deserialize_with = "input::ssi_number")]
    #[schema(value_type = description::Ssi)]
    ssi: Ssi,
    #[serde(deserialize_with = "input::site_number")]
    #[schema(value_type = description::SiteId)]
    site: SiteId,
}

/// Say which call identifier an allowed call has got
///
/// The body is the call that was screened. A call that had the identifier before is forgotten.
#[utoipa::path(
    put, path = "/v1/calls/{id}", security(("token" = ["switch"])),
    params(("id" = u16, Path, maximum = 16383, example = 7)),
    request_body(content = description::Call, example = json!({"from": 2001, "to": 50, "group": true, "area": 1})),
    responses((status = 200, description = "For a group call, where to set it up.", body = Events)),
)]
async fn start_call(State(service): Shared, Path([id]): Path, JsonBody(body): JsonBody) -> Reply {
    let call = Call::from_json(serde_json::from_slice::<&RawValue>(&body)?.get()).map_err(Refusal::bad)?;
    let (id, request) = (call_id(&id)?, call.request());
    let verdict = swmi::screen(service.screener.snapshot().network(), &request);
    let mut events = handle(&service, id, CallInput::Originated(request, verdict))?;
    // With no ISI, this SwMI controls every group call. An individual call is routed by `found`.
    if matches!(View::parse(request.pdu), Some(View::Setup(setup)) if setup.group_call) {
        events.extend(handle(&service, id, CallInput::Route(Route::Group(Vec::new())))?);
    }
    Ok(reply::json(&Events { events }))
}

/// Give news of a call
#[utoipa::path(
    post, path = "/v1/calls/{id}", security(("token" = ["switch"])),
    params(("id" = u16, Path, maximum = 16383, example = 7)),
    request_body(content = News, example = json!({"type": "late_entry", "ssi": 2002, "site": 3})),
    responses((status = 200, description = "What follows from it.", body = Events)),
)]
async fn update_call(State(service): Shared, Path([id]): Path, JsonBody(body): JsonBody) -> Reply {
    let input = match input::object(&body)? {
        News::Found { site } => CallInput::Route(Route::User(Some(site))),
        News::Connecting => CallInput::Connecting,
        News::Important { ssi } => CallInput::Standing(ssi, Standing::Important),
        News::Moved(Position { ssi, site }) => CallInput::Moved(ssi, site),
        News::LateEntry(Position { ssi, site }) => CallInput::LateEntry(ssi, site),
        News::Emergency => CallInput::Emergency,
        News::Clear => CallInput::Clear(Outside::Caller),
    };
    Ok(reply::json(&Events { events: handle(&service, call_id(&id)?, input)? }))
}

/// Say that a call is over
#[utoipa::path(
    delete, path = "/v1/calls/{id}", security(("token" = ["switch"])),
    params(("id" = u16, Path, maximum = 16383, example = 7)),
    responses((status = 204, description = "It is forgotten, if it was known.")),
)]
async fn end_call(State(service): Shared, Path([id]): Path) -> Reply {
    handle(&service, call_id(&id)?, CallInput::Ended).map(|_| change::no_content())
}

fn call_id(text: &str) -> Result<CallId, Refusal> {
    let id = text.parse().ok().and_then(CallId::new);
    id.ok_or_else(|| Refusal::bad(format!("a call identifier is 0 to 16383, not `{text}`")))
}

fn handle(service: &Service, id: CallId, input: CallInput<'_>) -> Result<Vec<Event>, Refusal> {
    match service.screener.handle_call(id, input) {
        Ok(events) => Ok(events.iter().map(Event::from).collect()),
        Err(error @ CallError::UnknownCall) => Err(Refusal::not_found(error)),
        Err(error) => Err(Refusal::conflict(error)),
    }
}
