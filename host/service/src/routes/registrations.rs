//! `/v1/registrations/{ssi}`.

use serde::Deserialize;
use serde_json::{Value, json};
use tetrascreen_screener::swmi::{Kind, Mobility};
use tetrascreen_screener::{SiteId, Ssi};

use super::input;
use crate::desk::Desk;
use crate::reply::{self, Refusal, Reply};

pub fn read_site(body: &[u8]) -> Result<SiteId, Refusal> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Registration {
        site: Value,
    }

    let Registration { site } = input::object(body)?;
    let whole = site.as_f64().filter(|number| number.fract() == 0.0);
    (whole.and_then(|number| SiteId::new((number as i64).try_into().ok()?)))
        .ok_or_else(|| Refusal::bad("`site` takes a whole number from 0 to 8191"))
}

/// A switch reports every registration, so that of an identity with no services is no error.
pub fn update(desk: &mut Desk, ssi: Ssi, site: Option<SiteId>) -> Result<Reply, Refusal> {
    let mobility = site.map_or(Mobility::Deregistered(ssi), |site| Mobility::Registered { ssi, site });
    let events = desk.screener.handle_mobility(mobility).map_err(Refusal::bad)?;
    desk.publish(events);

    let failure = desk.screener.take_store_error().map(|error| desk.store_failed(&error));
    let network = desk.screener.network();
    let is_subscriber = network.profile(ssi).is_some_and(|it| it.kind == Kind::Subscriber);
    match failure {
        // What failed may instead be the note of a delivery that followed.
        Some(refusal) if is_subscriber && network.registration(ssi) != site => Err(refusal),
        _ => Ok(reply::json(&json!({ "recorded": is_subscriber }))),
    }
}
