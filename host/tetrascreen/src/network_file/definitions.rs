//! The named definitions: `[areas.NAME]`, `[barring.NAME]` and `[short_numbers.NAME]`.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use tetrascreen_pdu::ShortNumber;
use tetrascreen_swmi::{
    Area, Barring, Circle, Follow, Rectangle, Services, ShortNumberEntry, ShortNumbers, Strings,
};

use super::numbers::{digits, latitude, longitude, mni, position, radius, site_id, ssi};
use super::value::{Fields, Value, near_miss};
use crate::text::excerpt;

pub(super) struct Definitions {
    pub areas: Named<Area>,
    pub barring: Named<Barring>,
    pub short_numbers: Named<ShortNumbers>,
}

impl Definitions {
    pub fn read(top: &Fields<'_>) -> Self {
        Self {
            areas: Named::read(top, "areas", area),
            barring: Named::read(top, "barring", barring),
            short_numbers: Named::read(top, "short_numbers", short_numbers),
        }
    }
}

/// The definitions of one kind. Names with equal definitions share one copy.
pub(super) struct Named<T> {
    table: &'static str,
    /// A definition with a mistake is `None`, so that using its name is no further mistake.
    by_name: HashMap<String, Option<Arc<T>>>,
}

impl<T: Eq + Hash> Named<T> {
    fn read(top: &Fields<'_>, table: &'static str, read: fn(Value<'_>) -> Option<T>) -> Self {
        let mut distinct = HashSet::new();
        let mut share = |definition: T| {
            let shared = distinct.get(&definition).cloned().unwrap_or_else(|| Arc::new(definition));
            distinct.insert(Arc::clone(&shared));
            shared
        };
        let by_name = top.entries(table).map(|entry| (entry.key().into(), read(entry).map(&mut share)));
        Self { table, by_name: by_name.collect() }
    }

    /// The definition that `reference` names.
    pub fn find(&self, reference: Value<'_>) -> Option<Arc<T>> {
        let table = self.table;
        let name = reference
            .as_text()
            .or_else(|| reference.expected(format_args!("the name of a [{table}.NAME] table, in quotes")))?;
        match self.by_name.get(name) {
            Some(definition) => definition.clone(),
            // Looking for a near miss reads every name, so it is done only for a problem that will be shown.
            None if reference.problems().is_full() => None,
            None => {
                let meant = near_miss(name, self.by_name.keys().map(String::as_str));
                let advice = meant.map(|meant| format!(": did you mean \"{}\"?", excerpt(meant)));
                let advice = advice.unwrap_or_default();
                reference.refuse(format_args!("there is no [{table}.{}]{advice}", excerpt(name)))
            }
        }
    }
}

fn area(value: Value<'_>) -> Option<Area> {
    const SHAPES: &[&str] = &["sites", "circle", "rectangle", "follow", "all"];
    let fields = value.fields(SHAPES)?;
    let mut shapes = SHAPES.iter().filter_map(|shape| fields.get(shape));
    let Some(shape) = shapes.next() else {
        if SHAPES.iter().any(|shape| fields.is_misspelt(shape)) {
            return None;
        }
        return value.refuse(format_args!("an area needs one of {}", SHAPES.join(", ")));
    };
    if let Some(other) = shapes.next() {
        value.problems().add_clash(shape.key_span(), other.key_span(), "an area has only one shape");
    }
    match shape.key() {
        "sites" => Some(Area::Sites(shape.items().filter_map(site_id).collect())),
        "circle" => circle(shape).map(Area::Circle),
        "rectangle" => rectangle(shape).map(Area::Rectangle),
        "follow" => shape
            .choice([
                ("cell", Follow::Cell),
                ("location_area", Follow::LocationArea),
                ("nearby", Follow::Nearby),
            ])
            .map(Area::Follow),
        _ => shape.boolean()?.then_some(Area::All).or_else(|| shape.expected("true")),
    }
}

fn circle(value: Value<'_>) -> Option<Circle> {
    let fields = value.fields(&["lat", "lon", "radius_km"])?;
    let (centre, radius) = (position(&fields), fields.require("radius_km").and_then(radius));
    Some(Circle { centre: centre?, radius: radius? })
}

fn rectangle(value: Value<'_>) -> Option<Rectangle> {
    let fields = value.fields(&["south", "west", "north", "east"])?;
    let [south, north] = ["south", "north"].map(|edge| fields.require(edge).and_then(latitude));
    let [west, east] = ["west", "east"].map(|edge| fields.require(edge).and_then(longitude));
    value.accept(Rectangle::from_degrees(south?, west?, north?, east?))
}

fn barring(value: Value<'_>) -> Option<Barring> {
    let fields = value.fields(&["outside_closed_user_group", "services", "tetra", "external"])?;
    let mut barring = Barring::default();
    barring.outside_closed_user_group = fields.is_on("outside_closed_user_group");
    for service in fields.items("services") {
        let Services { speech, data, .. } = &mut barring.services;
        if let Some(barred) = service.choice([("speech", speech), ("data", data)]) {
            *barred = true;
        }
    }
    barring.tetra = fields.get("tetra").and_then(strings).unwrap_or_default();
    barring.external = fields.get("external").and_then(strings).unwrap_or_default();
    Some(barring)
}

fn strings(value: Value<'_>) -> Option<Strings> {
    let fields = value.fields(&["bar", "except"])?;
    Some(Strings::new(fields.items("bar").filter_map(digits), fields.items("except").filter_map(digits)))
}

fn short_numbers(value: Value<'_>) -> Option<ShortNumbers> {
    let entries = value.entries().filter_map(|entry| {
        let number = entry.key_number("a short number", 0..=u8::MAX).map(ShortNumber);
        number.zip(short_number_entry(entry))
    });
    Some(entries.collect())
}

fn short_number_entry(value: Value<'_>) -> Option<ShortNumberEntry> {
    let fields = value.fields(&["ssi", "mcc", "mnc", "external", "override_barring", "override_cad"])?;
    let mni = fields.get("mcc").or(fields.get("mnc")).and_then(|_| mni(&fields));
    let external = fields.get("external").and_then(digits);
    let overrides = (fields.is_on("override_barring"), fields.is_on("override_cad"));

    let mut entry = ShortNumberEntry::new(ssi(fields.require("ssi")?)?);
    (entry.mni, entry.external) = (mni, external);
    (entry.override_barring, entry.override_cad) = overrides;
    Some(entry)
}
