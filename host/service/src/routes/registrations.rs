//! `/v1/registrations/{ssi}`.

use axum::extract::State;
use serde::{Deserialize, Serialize};
use tetrascreen_screener::swmi::{Kind, Mobility};
use tetrascreen_screener::{SiteId, Ssi};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::input::{self, JsonBody, Path};
use super::{Routes, Shared, description};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(register, deregister))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Registration {
    #[serde(deserialize_with = "input::site_number")]
    #[schema(value_type = description::SiteId)]
    site: SiteId,
}

#[derive(Serialize, ToSchema)]
struct Recorded {
    /// False for a group or an identity that is not listed.
    recorded: bool,
}

/// Record where a subscriber is
///
/// What waits for the subscriber goes to /v1/events.
#[utoipa::path(
    put, path = "/v1/registrations/{ssi}", security(("token" = ["switch"])),
    params(("ssi" = description::Ssi, Path, example = 2001)),
    request_body(content = Registration, example = json!({"site": 3})),
    responses((status = 200, description = "Durable and in force.", body = Recorded)),
)]
async fn register(State(service): Shared, Path([ssi]): Path, JsonBody(body): JsonBody) -> Reply {
    let (ssi, Registration { site }) = (input::ssi(&ssi)?, input::object(&body)?);
    update(&service, ssi, Some(site)).await
}

/// Record that a subscriber has left
#[utoipa::path(
    delete, path = "/v1/registrations/{ssi}", security(("token" = ["switch"])),
    params(("ssi" = description::Ssi, Path, example = 2001)),
    responses((status = 200, description = "Durable and in force.", body = Recorded)),
)]
async fn deregister(State(service): Shared, Path([ssi]): Path) -> Reply {
    update(&service, input::ssi(&ssi)?, None).await
}

/// A switch reports every registration, so that of an identity with no services is no error.
async fn update(service: &Service, ssi: Ssi, site: Option<SiteId>) -> Reply {
    let mobility =
        move || site.map_or(Mobility::Deregistered(ssi), |site| Mobility::Registered { ssi, site });
    let done = service.screener.submit_with_events(false, move |screener| {
        let events = match screener.handle_mobility(mobility()) {
            Ok(events) => events,
            Err(error) => return (Vec::new(), Err(Refusal::bad(error))),
        };
        let recorded = screener.network().profile(ssi).is_some_and(|it| it.kind == Kind::Subscriber);
        // Any other failure is that of the note of a delivery that followed, which the writer reports.
        let is_lost = recorded && screener.network().registration(ssi) != site;
        match is_lost.then(|| screener.take_store_error()).flatten() {
            Some(error) => (events, Err(error.into())),
            None => (events, Ok(Recorded { recorded })),
        }
    });
    let recorded = done?.await?.inspect_err(|refusal| service.status.refused(refusal))?;
    Ok(reply::json(&recorded))
}
