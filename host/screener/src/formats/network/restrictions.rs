//! `[restrictions.NAME]`.

use std::sync::Arc;

use jiff::tz::TimeZone;
use tetrascreen_swmi::{Area, AreaEntry, Change, Restriction, Zone};

use super::bodies::{self, Catalogue};
use super::definitions::Definitions;
use super::keys::{Keys, list, quoted};
use super::numbers::{identities, site_id};
use super::spelling::{self, Definition};
use super::value::{Fields, Value};
use super::{Error, NamedNetwork, editing, hours};
use crate::formats::time::NO_TIME_ZONE;
use crate::named::Names;
use crate::text::excerpt;

pub(crate) const TABLE: &str = "restrictions";
pub(super) const MOVING_AREA: &str =
    "a restriction needs an area that stays where it is, not one that follows the caller";
const MAX_NAME: usize = 64;
const KEYS: &[&str] = &[
    "barring",
    "sites",
    "area",
    "callers",
    "except_callers",
    "hours",
    "except_hours",
    "from",
    "until",
    "enabled",
];

/// The tables at the top of a file.
pub(super) fn changes(top: &Fields<'_>, definitions: &Definitions) -> Vec<Change> {
    let read = |entry: Value<'_>| {
        if let Err(cause) = check_name(entry.key()) {
            entry.problems().add(entry.key_span(), cause);
        }
        Some(change(entry.key(), Some(read(entry, definitions)?)))
    };
    top.entries(TABLE).filter_map(read).collect()
}

pub(crate) fn change(name: &str, restriction: Option<Restriction>) -> Change {
    Change::Restriction { name: name.into(), restriction: restriction.map(Arc::new) }
}

/// A name goes into results, paths and metrics as it is.
pub(crate) fn check_name(name: &str) -> Result<(), String> {
    let is_plain = name.chars().all(|character| character.is_alphanumeric() || "_-".contains(character));
    if is_plain && (1..=MAX_NAME).contains(&name.chars().count()) {
        return Ok(());
    }
    Err(format!(
        "a restriction's name is 1 to {MAX_NAME} letters, digits, _ and -, not \"{}\"",
        excerpt(name)
    ))
}

fn read(value: Value<'_>, definitions: &Definitions) -> Option<Restriction> {
    let fields = value.fields(KEYS)?;
    let name = fields.require("barring");
    let list = name.and_then(|name| definitions.barring.find(name));
    // The other keys are checked even without a list.
    let mut restriction =
        Restriction::new(name.and_then(Value::as_text).unwrap_or_default(), list.clone().unwrap_or_default());
    restriction.zone = zone(&fields, definitions);
    restriction.callers = filled(&fields, "callers", "everyone").map(identities);
    restriction.except_callers = fields.get("except_callers").map(identities).unwrap_or_default();
    [restriction.hours, restriction.except_hours] =
        [filled(&fields, "hours", "all hours"), fields.get("except_hours")].map(|windows| {
            let items: Vec<_> = windows.into_iter().flat_map(Value::items).collect();
            if let Some(windows) = windows.filter(|_| !items.is_empty() && !definitions.allows_local_times) {
                windows.refuse::<()>(NO_TIME_ZONE);
            }
            items.into_iter().filter_map(hours::window).collect()
        });
    [restriction.from, restriction.until] =
        ["from", "until"].map(|key| hours::moment(fields.get(key)?, definitions.allows_local_times));
    restriction.enabled = fields.get("enabled").and_then(Value::boolean).unwrap_or(true);
    // A local time and an instant are left alone: a later change of the time zone must not make a mistake of them.
    if let Some((from, until)) =
        restriction.from.zip(restriction.until).filter(|(from, until)| from.is_local() == until.is_local())
        && until.end_in(&TimeZone::UTC).is_some_and(|until| Some(until) <= from.start_in(&TimeZone::UTC))
    {
        return fields.get("until")?.refuse("`until` is not after `from`, so this would never be in force");
    }
    list.and(Some(restriction))
}

/// A list that might be taken to mean either nothing or everything if it were empty.
fn filled<'a>(fields: &Fields<'a>, key: &str, default: &str) -> Option<Value<'a>> {
    let value = fields.get(key)?;
    if value.is_list() && value.items().next().is_none() {
        return value.refuse(format_args!("`{key}` is empty: leave it out for {default}"));
    }
    Some(value)
}

fn zone(fields: &Fields<'_>, definitions: &Definitions) -> Option<Zone> {
    let sites = filled(fields, "sites", "every site");
    let Some(name) = fields.get("area") else {
        return Some(Zone::Sites(sites?.items().filter_map(site_id).collect()));
    };
    if let Some(sites) = sites {
        name.problems().add_clash(sites.key_span(), name.key_span(), "give `sites` or `area`, not both");
    }
    let area = definitions.areas.find(name)?;
    if is_moving(&area) {
        return name.refuse(MOVING_AREA);
    }
    Some(Zone::Area(name.as_text()?.into(), area))
}

pub(super) fn is_moving(entry: &AreaEntry) -> bool {
    matches!(**entry.area(), Area::Follow(_))
}

pub(crate) fn spell(restriction: &Restriction) -> Keys {
    let keys = Keys::default().with("barring", quoted(&restriction.barring_name));
    let keys = match &restriction.zone {
        Some(Zone::Sites(sites)) => keys.with("sites", list(sites.ids())),
        Some(Zone::Area(name, _)) => keys.with("area", quoted(name)),
        _ => keys,
    };
    keys.with_some("callers", restriction.callers.as_ref().map(spelling::identity_list))
        .with_list(
            "except_callers",
            restriction.except_callers.ranges().iter().copied().map(spelling::identities),
        )
        .with_list("hours", restriction.hours.iter().map(hours::spell))
        .with_list("except_hours", restriction.except_hours.iter().map(hours::spell))
        .with_some("from", restriction.from.map(quoted))
        .with_some("until", restriction.until.map(quoted))
        .with("enabled", restriction.enabled)
}

/// The table and the name of each definition that it uses.
pub(crate) fn references(restriction: &Restriction) -> impl Iterator<Item = (&'static str, &str)> {
    let area =
        if let Some(Zone::Area(name, _)) = &restriction.zone { Some(("areas", name.as_str())) } else { None };
    [("barring", restriction.barring_name.as_str())].into_iter().chain(area)
}

/// Reads the body of a restriction with those of `names`' definitions that it mentions.
fn read_with(value: Value<'_>, names: &Names, mut catalogue: Catalogue) -> Option<Restriction> {
    for (key, table) in [("barring", "barring"), ("area", "areas")] {
        let Some(name) = value.entries().find(|entry| entry.is(key)).and_then(Value::as_text) else {
            continue;
        };
        // If the name is unknown, the others are needed to say which may have been meant.
        let is_known = names.definitions.contains_key(&(table.into(), name.into()));
        let wanted = names
            .definitions
            .iter()
            .filter(|((kind, other), _)| kind == table && (other == name || !is_known));
        for ((_, name), body) in wanted {
            value.accept(catalogue.define(table, name, if is_known { body } else { placeholder(table) }))?;
        }
    }
    read(value, &catalogue.0)
}

/// The shortest body that a definition in `table` can have.
fn placeholder(table: &str) -> &'static str {
    if table == "areas" { "all = true" } else { "" }
}

/// The body that the store keeps. An error is the first mistake's cause.
pub(crate) fn from_body(body: &str, names: &Names) -> Result<Restriction, String> {
    bodies::parse(body, |value| read_with(value, names, Catalogue::new()))
}

/// The body that an operator gives for `[restrictions.name]` of `whole`.
pub(crate) fn from_text(whole: &NamedNetwork, name: &str, text: &str) -> Result<Change, Error> {
    let catalogue = Catalogue(Definitions::of(whole.network.settings()));
    editing::read(text, |value| {
        value.accept(check_name(name))?;
        Some(change(name, Some(read_with(value, &whole.names, catalogue)?)))
    })
}

impl Names {
    /// Names the list and the area of `restriction` as it does, unless those names are taken.
    pub(crate) fn adopt(&mut self, restriction: &Restriction) {
        let mut add = |name: &str, definition: Definition<'_>| {
            let place = (definition.table().into(), name.into());
            self.definitions.entry(place).or_insert_with(|| definition.keys().lines());
        };
        add(&restriction.barring_name, Definition::Barring(&restriction.barring));
        if let Some(Zone::Area(name, area)) = &restriction.zone {
            add(name, Definition::Area(area));
        }
    }
}

impl NamedNetwork {
    /// Gives each restriction what the names of its list and its area now stand for. An error names the first that cannot
    /// follow, and the cause. A polygon is left with no sites, for [`follow_sites`](crate::polygon::follow_sites).
    pub(crate) fn rebind_restrictions(&mut self) -> Result<(), String> {
        let (mut changes, mut result) = (Vec::new(), Ok(()));
        for (name, old, _) in self.network.restrictions() {
            match from_body(&spell(old).lines(), &self.names) {
                Ok(new) => changes.extend((new != **old).then(|| change(name, Some(new)))),
                Err(cause) => result = result.and(Err(format!("in {TABLE}.{name}, {cause}"))),
            }
        }
        changes.iter().for_each(|change| self.network.apply(change));
        result
    }

    /// The first thing that has a local time, as the history would call it.
    pub(crate) fn user_of_time_zone(&self) -> Option<String> {
        let restriction =
            self.network.restrictions().find(|(_, restriction, _)| restriction.has_local_times());
        restriction.map(|(name, ..)| format!("{TABLE}.{name}")).or_else(|| {
            let (identities, _) = self
                .network
                .runs()
                .find(|(_, profile)| profile.valid_until.is_some_and(|end| end.is_local()))?;
            Some(format!("subscribers {identities}"))
        })
    }

    /// The restrictions that use `[table.name]`.
    #[doc(hidden)]
    pub fn restrictions_using(&self, table: &str, name: &str) -> Vec<&str> {
        let users = self
            .network
            .restrictions()
            .filter(|(_, restriction, _)| references(restriction).any(|used| used == (table, name)));
        users.map(|(name, ..)| &**name).collect()
    }

    /// The keys of the restriction called `name`, as a network file has them under its header.
    pub fn restriction(&self, name: &str) -> Option<String> {
        Some(spell(self.network.restriction(name)?).lines())
    }
}
