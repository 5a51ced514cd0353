//! `[network]` and `[[sites]]`.

use std::collections::HashMap;

use tetrascreen_swmi::{EmergencyDestination, InternationalPrefix, LocationArea, Settings, Site};

use super::numbers::{digits, mni, position, radius, site_id, ssi};
use super::value::{Fields, Value};

pub(super) fn settings(top: &Fields<'_>) -> Option<Settings> {
    if top.get("network").is_none() && !top.is_misspelt("network") {
        return top.table().refuse("a network file needs a [network] table, with `mcc` and `mnc`");
    }
    let fields = top.get("network")?.fields(&[
        "mcc",
        "mnc",
        "international_prefix",
        "nearby_km",
        "emergency",
        "priority_15_is_emergency",
        "pass_unknown_services",
    ])?;
    let international_prefix = fields.get("international_prefix").and_then(international_prefix);
    let nearby = fields.get("nearby_km").and_then(radius);
    let emergency = fields.items("emergency").filter_map(emergency_destination).collect();
    let priority_15_is_emergency = fields.get("priority_15_is_emergency").and_then(Value::boolean);
    let pass_unknown_services = fields.is_on("pass_unknown_services");

    let mut settings = Settings::new(mni(&fields)?);
    settings.international_prefix = international_prefix.unwrap_or(settings.international_prefix);
    settings.nearby = nearby.unwrap_or(settings.nearby);
    settings.emergency = emergency;
    settings.priority_15_is_emergency = priority_15_is_emergency.unwrap_or(settings.priority_15_is_emergency);
    settings.pass_unknown_services = pass_unknown_services;
    Some(settings)
}

fn international_prefix(value: Value<'_>) -> Option<InternationalPrefix> {
    InternationalPrefix::new(digits(value)?)
        .or_else(|| value.expected(format_args!("up to {} digits with no +", InternationalPrefix::MAX_LEN)))
}

fn emergency_destination(value: Value<'_>) -> Option<EmergencyDestination> {
    let fields = value.fields(&["ssi", "external"])?;
    let external = fields.get("external").and_then(digits);
    Some(EmergencyDestination { ssi: ssi(fields.require("ssi")?)?, external })
}

pub(super) fn sites(top: &Fields<'_>) -> impl Iterator<Item = Site> {
    let mut places = HashMap::new();
    top.items("sites").filter_map(move |site| {
        let fields = site.fields(&["id", "name", "lat", "lon", "location_area"])?;
        fields.get("name").and_then(Value::text);
        let position = position(&fields);
        let location_area = fields.get("location_area").and_then(location_area);
        let written = fields.require("id")?;
        let id = site_id(written)?;
        if let Some(earlier) = places.insert(id, written.span()) {
            site.problems().add_clash(earlier, written.span(), format_args!("site {id} is listed twice"));
        }
        Some(Site::new(id, position?, location_area))
    })
}

fn location_area(value: Value<'_>) -> Option<LocationArea> {
    LocationArea::new(value.integer(0..=LocationArea::MAX.get())?)
}
