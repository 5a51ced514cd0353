//! `/v1/registrations/{ssi}`.

use axum::extract::State;
use serde::{Deserialize, Serialize};
use tetrascreen_screener::swmi::{Kind, Mobility};
use tetrascreen_screener::{Network, SiteId, Ssi};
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
pub struct Recorded {
    /// False for an identity that is not listed, and for the registration of a group.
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
    let mobility = site.map_or(Mobility::Deregistered(ssi), |site| Mobility::Registered { ssi, site });
    record(service, mobility, move |network| {
        network
            .profile(ssi)
            .filter(|profile| profile.kind == Kind::Subscriber)
            .map(|_| network.registration(ssi) == site)
    })
    .await
}

/// `is_done` says whether the network shows `mobility`, or with `None` that it does not apply.
pub async fn record(
    service: &Service,
    mobility: Mobility,
    is_done: impl Fn(&Network) -> Option<bool> + Send + 'static,
) -> Reply {
    let done = service.screener.submit_with_events(false, move |screener| {
        let events = match screener.handle_mobility(mobility) {
            Ok(events) => events,
            Err(error) => return (Vec::new(), Err(Refusal::conflict(error))),
        };
        let is_done = is_done(screener.network());
        // Any other failure is that of the note of a delivery that followed, which the writer reports.
        match (is_done == Some(false)).then(|| screener.take_store_error()).flatten() {
            Some(error) => (events, Err(error.into())),
            None => (events, Ok(Recorded { recorded: is_done.is_some() })),
        }
    });
    let recorded = done?.await?.inspect_err(|refusal| service.status.refused(refusal))?;
    Ok(reply::json(&recorded))
}
