//! Serializes each part of a network as keys. Equal parts are written alike, and the readers beside this file give
//! them back exactly.

use std::ptr;

use tetrascreen_pdu::ss::sna::{Assignment, ServiceControl};
use tetrascreen_pdu::{Digits, Mni, Pdu, SsiRange, Tsi};
use tetrascreen_swmi::{
    AccessPriority, Area, AreaEntry, Barring, Circle, Identities, Kind, Position, Profile, Radius, Retry,
    Settings, ShortNumberEntry, ShortNumbers, Site, Strings,
};

use super::keys::{Keys, list, quoted};
use super::{access_priority, deliveries, dial_plan, polygon, service_control, words};

/// A named definition, which has a table of its own.
#[derive(Clone, Copy)]
pub(crate) enum Definition<'a> {
    Area(&'a AreaEntry),
    Barring(&'a Barring),
    ShortNumbers(&'a ShortNumbers),
    AccessPriority(&'a AccessPriority),
}

impl Definition<'_> {
    pub fn table(self) -> &'static str {
        match self {
            Self::Area(_) => "areas",
            Self::Barring(_) => "barring",
            Self::ShortNumbers(_) => "short_numbers",
            Self::AccessPriority(_) => "access_priority",
        }
    }

    pub fn keys(self) -> Keys {
        match self {
            Self::Area(it) => area(it),
            Self::Barring(it) => barring(it),
            Self::ShortNumbers(it) => it
                .iter()
                .fold(Keys::default(), |keys, (number, entry)| keys.with(number.0, short_number(entry))),
            Self::AccessPriority(it) => access_priority::spell(it),
        }
    }

    /// A cheap stand-in for its contents while it is borrowed: a network keeps one copy of each definition.
    pub fn address(self) -> usize {
        match self {
            // Each set of areas has its own copy of an entry, but all share a polygon's long outline.
            Self::Area(area) => {
                area.outline().map_or(ptr::from_ref(area).addr(), |outline| ptr::from_ref(outline).addr())
            }
            Self::Barring(list) => ptr::from_ref(list).addr(),
            Self::ShortNumbers(list) => ptr::from_ref(list).addr(),
            Self::AccessPriority(levels) => ptr::from_ref(levels).addr(),
        }
    }
}

/// The definitions that a profile refers to, each with the key that names it.
pub(crate) fn definitions(profile: &Profile) -> impl Iterator<Item = (String, Definition<'_>)> {
    let single = [
        profile.barring.as_deref().map(Definition::Barring),
        profile.short_numbers.as_deref().map(Definition::ShortNumbers),
        profile.access_priority.as_deref().map(Definition::AccessPriority),
    ];
    let areas = profile.areas.iter().flat_map(|areas| areas.entries());
    (single.into_iter().flatten().map(|definition| (definition.table().to_owned(), definition)))
        .chain(areas.map(|(number, entry)| (format!("areas.{}", number.get()), Definition::Area(entry))))
}

/// The rest of a profile.
pub(crate) fn profile(profile: &Profile) -> Keys {
    profile_with(profile, false)
}

/// The same, perhaps with the digests of its deliveries.
pub(super) fn profile_with(profile: &Profile, has_digests: bool) -> Keys {
    Keys::default()
        .with_switch("suspended", profile.suspended)
        .with_some("valid_until", profile.valid_until.map(quoted))
        .with_some("accepts_from", profile.accepts_from.as_deref().map(identity_list))
        .with_some("closed_user_group", profile.closed_user_group.map(|group| group.0))
        .with_some("may_define", profile.admin.may_define.as_deref().map(identity_list))
        .with_some("may_interrogate", profile.admin.may_interrogate.as_deref().map(identity_list))
        .with_some("visitor", profile.admin.visitor.map(tsi))
        .with_switch("suspended_by_home", profile.admin.suspended_by_home && profile.suspended)
        .with_list("visited", profile.admin.visited.iter().copied().map(mni))
        .with_list("deliveries", deliveries::spell(profile, has_digests))
        .with_some("areas", profile.areas.as_ref().filter(|areas| areas.is_empty()).map(|_| Keys::default()))
}

pub(crate) fn listing(kind: Kind) -> &'static str {
    match kind {
        Kind::Subscriber => "subscribers",
        Kind::Group => "groups",
    }
}

pub(crate) fn identities(range: SsiRange) -> String {
    if range.count() == 1 { range.to_string() } else { quoted(range) }
}

/// Defaults are spelt out too, so that an operator sees them, but for the long `short_number_control`, and for the
/// keys that the first release lacks: it can then read any network that does not use them.
pub(crate) fn settings(settings: &Settings) -> Keys {
    let emergency =
        settings.emergency.iter().map(|to| Keys::default().with("ssi", to.ssi).and(external(to.external)));
    let emergency = emergency.chain(settings.emergency_numbers.iter().map(|&number| external(Some(number))));
    let defaults = Settings::new(settings.home);
    let unlisted =
        words::spell(words::UNLISTED, settings.unlisted).filter(|_| settings.unlisted != defaults.unlisted);
    let statuses = (settings.emergency_statuses != defaults.emergency_statuses)
        .then(|| list(&settings.emergency_statuses));
    let authorities = settings.foreign_authorities.iter().map(|authority| {
        tsi(authority.user)
            .with("may_define", identity_list(&authority.may_define))
            .with("may_interrogate", identity_list(&authority.may_interrogate))
    });
    let retry = |retry: Retry| {
        Keys::default().with("seconds", retry.timeout.as_secs_f64()).with("retries", retry.retries)
    };
    let control = Some(settings.short_number_control).filter(|&control| control != ServiceControl::ALL);
    mni(settings.home)
        .with_some("time_zone", settings.time_zone.as_ref().and_then(|zone| zone.iana_name()).map(quoted))
        .with("international_prefix", quoted(settings.international_prefix.digits()))
        .with("nearby_km", km(settings.nearby))
        .with_some("dial_plan", settings.dial_plan.as_ref().map(dial_plan::spell))
        .with_some("unlisted", unlisted)
        .with_list("gateways", settings.gateways.ranges().iter().copied().map(identities))
        .with_list("emergency", emergency)
        .with_some("emergency_statuses", statuses)
        .with("priority_15_is_emergency", settings.priority_15_is_emergency)
        .with_some("priority_15_reaches_outside", (!settings.priority_15_reaches_outside).then_some(false))
        .with("pass_unknown_services", settings.pass_unknown_services)
        .with("inhibition", settings.inhibition)
        .with_some("short_number_control", control.map(service_control::spell))
        .with_list("peers", settings.peers.iter().copied().map(mni))
        .with_list("foreign_authorities", authorities)
        .with("delivery_retry", retry(settings.delivery_retry))
        .with("isi_retry", retry(settings.isi_retry))
        .with("deliveries_per_second", settings.deliveries_per_second)
}

/// All but its `id`.
pub(crate) fn site(site: &Site, name: Option<&str>) -> Keys {
    Keys::default()
        .with_some("name", name.map(quoted))
        .and(position(site.position))
        .with_some("location_area", site.location_area.map(|area| area.get()))
}

/// From units of 1e-5 degree.
pub(crate) fn degrees(units: i32) -> f64 {
    f64::from(units) / 1e5
}

fn area(entry: &AreaEntry) -> Keys {
    let keys = Keys::default();
    let shape = match &**entry.area() {
        Area::Sites(_) if let Some(outline) = entry.outline() => {
            keys.with("polygon", polygon::spell(outline))
        }
        Area::Sites(sites) => keys.with("sites", list(sites.ids())),
        Area::Circle(Circle { centre, radius }) => {
            keys.with("circle", position(*centre).with("radius_km", km(*radius)))
        }
        Area::Rectangle(edges) => {
            let edges = [
                ("south", edges.south()),
                ("west", edges.west()),
                ("north", edges.north()),
                ("east", edges.east()),
            ];
            let edges =
                edges.into_iter().fold(Keys::default(), |keys, (edge, at)| keys.with(edge, degrees(at)));
            keys.with("rectangle", edges)
        }
        Area::Follow(follow) => keys.with_some("follow", words::spell(words::FOLLOW, *follow)),
        Area::All => keys.with("all", true),
    };
    let as_sent = entry.as_sent().and_then(|definition| definition.emit().ok());
    shape.with_some("as_sent", as_sent.map(quoted)).and(assignment(entry.assignment()))
}

fn barring(barring: &Barring) -> Keys {
    let mut services = barring.services;
    let services = words::services(&mut services).into_iter().filter(|(_, is_barred)| **is_barred);
    let strings = |strings: &Strings| {
        Keys::default()
            .with_switch("bar_all", strings.bar_all())
            .with_list("bar", strings.bar().iter().map(quoted))
            .with_list("except", strings.except().iter().map(quoted))
            .with_list("except_exactly", strings.except_exactly().iter().map(quoted))
    };
    Keys::default()
        .with_switch("outside_closed_user_group", barring.outside_closed_user_group)
        .with_list("services", services.map(|(word, _)| quoted(word)))
        .with_table("tetra", strings(&barring.tetra))
        .with_table("external", strings(&barring.external))
}

pub(super) fn short_number(entry: &ShortNumberEntry) -> Keys {
    Keys::default()
        .with("ssi", entry.ssi)
        .and(entry.mni.map(mni).unwrap_or_default())
        .and(external(entry.external))
        .and(service_control::spell(entry.control()))
}

fn assignment(assignment: Assignment) -> Keys {
    let word = words::spell(words::ASSIGNMENT, assignment).filter(|_| assignment != Assignment::default());
    Keys::default().with_some("assignment", word)
}

pub(super) fn identity_list(set: &Identities) -> String {
    list(set.ranges().iter().copied().map(identities))
}

fn external(digits: Option<Digits>) -> Keys {
    Keys::default().with_some("external", digits.map(quoted))
}

fn mni(network: Mni) -> Keys {
    Keys::default().with("mcc", network.mcc()).with("mnc", network.mnc())
}

fn tsi(identity: Tsi) -> Keys {
    mni(identity.mni).with("ssi", identity.ssi)
}

fn position(position: Position) -> Keys {
    Keys::default().with("lat", degrees(position.lat())).with("lon", degrees(position.lon()))
}

pub(crate) fn km(radius: Radius) -> f64 {
    f64::from(radius.metres()) / 1000.0
}
