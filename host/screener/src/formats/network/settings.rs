//! `[network]` and `[[sites]]`.

use std::collections::HashMap;
use std::num::NonZeroU16;
use std::time::Duration;

use jiff::tz::TimeZone;
use tetrascreen_pdu::{Digits, Mni};
use tetrascreen_swmi::{
    EmergencyDestination, ForeignAuthority, InternationalPrefix, LocationArea, Retry, Settings, Site,
};

use super::numbers::{digits, identities, mni, other_network, position, radius, site_id, ssi, tsi};
use super::value::{Fields, Value};
use super::{dial_plan, hours, service_control, words};

pub(super) fn settings(top: &Fields<'_>) -> Option<Settings> {
    if top.get("network").is_none() && !top.is_misspelt("network") {
        return top.table().refuse("a network file needs a [network] table, with `mcc` and `mnc`");
    }
    table(top.get("network")?)
}

pub(super) fn table(value: Value<'_>) -> Option<Settings> {
    let fields = value.fields(&[
        "mcc",
        "mnc",
        "time_zone",
        "international_prefix",
        "nearby_km",
        "dial_plan",
        "unlisted",
        "gateways",
        "emergency",
        "emergency_statuses",
        "priority_15_is_emergency",
        "priority_15_reaches_outside",
        "pass_unknown_services",
        "inhibition",
        "short_number_control",
        "peers",
        "foreign_authorities",
        "delivery_retry",
        "isi_retry",
        "deliveries_per_second",
    ])?;
    let home = mni(&fields);
    // The other keys are checked even without a home.
    let mut it = Settings::new(home.unwrap_or(Mni::from_low_bits(0)));
    // With a mistake in it, a local time is no second one.
    it.time_zone = (fields.get("time_zone").map(hours::time_zone))
        .or(fields.is_misspelt("time_zone").then_some(None))
        .map(|zone| zone.unwrap_or(TimeZone::UTC));
    it.international_prefix =
        fields.get("international_prefix").and_then(international_prefix).unwrap_or(it.international_prefix);
    it.nearby = fields.get("nearby_km").and_then(radius).unwrap_or(it.nearby);
    it.dial_plan = fields.get("dial_plan").and_then(|plan| dial_plan::read(plan, it.international_prefix));
    it.unlisted = fields.get("unlisted").and_then(|word| word.choice(words::UNLISTED)).unwrap_or_default();
    it.gateways = fields.get("gateways").map(identities).unwrap_or_default();
    emergencies(&fields, &mut it);
    it.pass_unknown_services = fields.is_on("pass_unknown_services");
    it.inhibition = fields.is_on("inhibition");
    it.short_number_control = fields
        .get("short_number_control")
        .and_then(service_control::table)
        .unwrap_or(it.short_number_control);
    it.peers = fields.items("peers").filter_map(other_network).collect();
    it.foreign_authorities = fields.items("foreign_authorities").filter_map(foreign_authority).collect();
    it.delivery_retry = fields.get("delivery_retry").and_then(retry).unwrap_or(it.delivery_retry);
    it.isi_retry = fields.get("isi_retry").and_then(retry).unwrap_or(it.isi_retry);
    it.deliveries_per_second = (fields.get("deliveries_per_second"))
        .and_then(|rate| NonZeroU16::new(rate.integer(1..=u16::MAX)?))
        .unwrap_or(it.deliveries_per_second);
    home.and(Some(it))
}

fn foreign_authority(value: Value<'_>) -> Option<ForeignAuthority> {
    let fields = value.fields(&["mcc", "mnc", "ssi", "may_define", "may_interrogate"])?;
    let rights =
        ["may_define", "may_interrogate"].map(|key| fields.get(key).map(identities).unwrap_or_default());
    let mut authority = ForeignAuthority::new(tsi(&fields)?);
    [authority.may_define, authority.may_interrogate] = rights;
    Some(authority)
}

fn retry(value: Value<'_>) -> Option<Retry> {
    let fields = value.fields(&["seconds", "retries"])?;
    let seconds = fields
        .require("seconds")
        .and_then(|value| value.measure("seconds", 0.0..=Retry::MAX_TIMEOUT.as_secs_f64()));
    let retries = fields.require("retries").and_then(|value| value.integer(0..=u8::MAX));
    Some(Retry::new(Duration::from_secs_f64(seconds?), retries?))
}

fn international_prefix(value: Value<'_>) -> Option<InternationalPrefix> {
    InternationalPrefix::new(if value.as_text() == Some("") { Digits::EMPTY } else { digits(value)? })
        .or_else(|| value.expected(format_args!("up to {} digits with no +", InternationalPrefix::MAX_LEN)))
}

fn emergencies(fields: &Fields<'_>, settings: &mut Settings) {
    // A mistake in the list of gateways is reported by itself.
    let has_gateways = fields.is_misspelt("gateways")
        || fields.get("gateways").is_some_and(|list| !list.is_list() || list.items().next().is_some());
    for entry in fields.items("emergency") {
        add_emergency(entry, has_gateways, settings);
    }
    if let Some(statuses) = fields.get("emergency_statuses") {
        settings.emergency_statuses =
            statuses.items().filter_map(|status| status.integer(0..=u16::MAX)).collect();
    }
    let is_off = |key| fields.get(key).and_then(Value::boolean) == Some(false);
    settings.priority_15_is_emergency = !is_off("priority_15_is_emergency");
    settings.priority_15_reaches_outside = !is_off("priority_15_reaches_outside");
}

fn add_emergency(entry: Value<'_>, has_gateways: bool, settings: &mut Settings) -> Option<()> {
    let fields = entry.fields(&["ssi", "external"])?;
    let external = fields.get("external").and_then(digits);
    if fields.get("ssi").is_some() || fields.get("external").is_none() || fields.is_misspelt("ssi") {
        settings.emergency.push(EmergencyDestination::new(ssi(fields.require("ssi")?)?, external));
    } else if has_gateways {
        settings.emergency_numbers.push(external?);
    } else {
        return entry.refuse(
            "an emergency number with no `ssi` counts at each gateway, and there is none: list them in `gateways`",
        );
    }
    Some(())
}

/// Each site, with its name.
pub(super) fn sites<'a>(top: &Fields<'a>) -> impl Iterator<Item = (Site, Option<&'a str>)> {
    let mut places = HashMap::new();
    top.items("sites").filter_map(move |site| {
        let fields = site.fields(&["id", "name", "lat", "lon", "location_area"])?;
        let name = fields.get("name").and_then(Value::text);
        let position = position(&fields);
        let location_area = fields.get("location_area").and_then(location_area);
        let written = fields.require("id")?;
        let id = site_id(written)?;
        if let Some(earlier) = places.insert(id, written.span()) {
            site.problems().add_clash(earlier, written.span(), format_args!("site {id} is listed twice"));
        }
        Some((Site::new(id, position?, location_area), name))
    })
}

fn location_area(value: Value<'_>) -> Option<LocationArea> {
    LocationArea::new(value.integer(0..=LocationArea::MAX.get())?)
}
