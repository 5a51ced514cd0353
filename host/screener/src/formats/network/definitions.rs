//! The named definitions: `[areas.NAME]`, `[barring.NAME]`, `[short_numbers.NAME]` and `[access_priority.NAME]`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use tetrascreen_pdu::ss::area_selection::AreaDefinition;
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::{BitBuf, Digits, Pdu, ShortNumber, Ssi};
use tetrascreen_swmi::{
    AccessPriority, Area, AreaEntry, Barring, Circle, Rectangle, Settings, ShortNumberEntry, ShortNumbers,
    Strings,
};

use super::numbers::{digits, identity_digits, latitude, longitude, mni, position, radius, site_id, ssi};
use super::spelling::Definition;
use super::value::{Fields, Value};
use super::{access_priority, polygon, service_control, words};
use crate::text::{excerpt, near_miss};

pub(super) struct Definitions {
    pub areas: Named<AreaEntry>,
    pub barring: Named<Barring>,
    pub short_numbers: Named<ShortNumbers>,
    pub access_priority: Named<AccessPriority>,
    /// Off if the network is known to have no time zone.
    pub allows_local_times: bool,
}

impl Definitions {
    pub fn new() -> Self {
        Self {
            areas: Named::new("areas"),
            barring: Named::new("barring"),
            short_numbers: Named::new("short_numbers"),
            access_priority: Named::new("access_priority"),
            allows_local_times: true,
        }
    }

    /// For text that is to become part of a network with these settings.
    pub fn of(settings: &Settings) -> Self {
        Self { allows_local_times: settings.time_zone.is_some(), ..Self::new() }
    }

    /// Adds the tables at the top of a file. Each replaces any of its name.
    pub fn read(mut self, top: &Fields<'_>) -> Self {
        for table in
            [self.areas.table, self.barring.table, self.short_numbers.table, self.access_priority.table]
        {
            for entry in top.entries(table) {
                self.add(table, entry.key(), entry);
            }
        }
        self
    }

    /// Reads `value` as `[table.name]`.
    pub fn add(&mut self, table: &str, name: &str, value: Value<'_>) -> Option<()> {
        match table {
            "areas" => self.areas.add(name, area_entry(value)),
            "barring" => self.barring.add(name, barring(value)),
            "short_numbers" => self.short_numbers.add(name, short_numbers(value)),
            "access_priority" => self.access_priority.add(name, access_priority::read(value)),
            _ => return None,
        }
        Some(())
    }

    /// The body of each, as it would be written, by table and name.
    pub fn bodies(&self) -> BTreeMap<(String, String), String> {
        let all = (self.areas.iter(Definition::Area))
            .chain(self.barring.iter(Definition::Barring))
            .chain(self.short_numbers.iter(Definition::ShortNumbers))
            .chain(self.access_priority.iter(Definition::AccessPriority));
        all.map(|(name, definition)| ((definition.table().into(), name.into()), definition.keys().lines()))
            .collect()
    }
}

/// The definitions of one kind. Names with equal definitions share one copy.
pub(super) struct Named<T> {
    table: &'static str,
    /// A definition with a mistake is `None`, so that using its name is no further mistake.
    by_name: HashMap<String, Option<Arc<T>>>,
    distinct: HashSet<Arc<T>>,
}

impl<T: Eq + Hash> Named<T> {
    fn new(table: &'static str) -> Self {
        Self { table, by_name: HashMap::new(), distinct: HashSet::new() }
    }

    pub fn add(&mut self, name: &str, definition: Option<T>) {
        let shared = definition.map(|definition| {
            self.distinct.get(&definition).cloned().unwrap_or_else(|| Arc::new(definition))
        });
        self.distinct.extend(shared.clone());
        self.by_name.insert(name.into(), shared);
    }

    pub fn iter<'a>(
        &'a self,
        wrap: fn(&'a T) -> Definition<'a>,
    ) -> impl Iterator<Item = (&'a str, Definition<'a>)> {
        self.by_name
            .iter()
            .filter_map(move |(name, definition)| Some((name.as_str(), wrap(definition.as_ref()?))))
    }

    /// Those that have no mistake, by name.
    pub fn into_map(self) -> BTreeMap<String, Arc<T>> {
        self.by_name.into_iter().filter_map(|(name, definition)| Some((name, definition?))).collect()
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

fn area_entry(value: Value<'_>) -> Option<AreaEntry> {
    let fields = value.fields(&[
        "sites",
        "circle",
        "rectangle",
        "polygon",
        "follow",
        "all",
        "as_sent",
        "assignment",
    ])?;
    let assignment = assignment(&fields);
    let plain = area(&fields, assignment)?;
    let Some(as_sent) = fields.get("as_sent") else { return Some(plain) };
    let bits = as_sent.text()?.parse::<BitBuf>().ok();
    bits.and_then(|bits| AreaEntry::from_definition(&AreaDefinition::parse(bits.as_bits()).ok()?, assignment))
        .filter(|entry| entry.area() == plain.area() && plain.outline().is_none())
        .or_else(|| {
            as_sent.refuse("these bits do not describe this area: remove `as_sent` when you change it")
        })
}

fn assignment(fields: &Fields<'_>) -> Assignment {
    fields.get("assignment").and_then(|value| value.choice(words::ASSIGNMENT)).unwrap_or_default()
}

fn area(fields: &Fields<'_>, assignment: Assignment) -> Option<AreaEntry> {
    const SHAPES: &[&str] = &["sites", "circle", "rectangle", "polygon", "follow", "all"];
    let value = fields.table();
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
    let area = match &*shape.key().to_ascii_lowercase() {
        "polygon" => return Some(AreaEntry::polygon(polygon::read(shape)?, assignment)),
        "sites" => Some(Area::Sites(shape.items().filter_map(site_id).collect())),
        "circle" => circle(shape).map(Area::Circle),
        "rectangle" => rectangle(shape).map(Area::Rectangle),
        "follow" => shape.choice(words::FOLLOW).map(Area::Follow),
        _ => shape.boolean()?.then_some(Area::All).or_else(|| shape.expected("true")),
    };
    Some(AreaEntry::new(Arc::new(area?), assignment))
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
        if let Some(barred) = service.choice(words::services(&mut barring.services)) {
            *barred = true;
        }
    }
    barring.tetra = fields.get("tetra").and_then(|table| strings(table, identity_digits)).unwrap_or_default();
    barring.external = fields.get("external").and_then(|table| strings(table, digits)).unwrap_or_default();
    Some(barring)
}

fn strings(value: Value<'_>, string: fn(Value<'_>) -> Option<Digits>) -> Option<Strings> {
    let fields = value.fields(&["bar", "bar_all", "except", "except_exactly"])?;
    let [bar, except, exactly] =
        ["bar", "except", "except_exactly"].map(|key| fields.items(key).filter_map(string));
    Some(Strings::new(bar, except).with_bar_all(fields.is_on("bar_all")).with_except_exactly(exactly))
}

fn short_numbers(value: Value<'_>) -> Option<ShortNumbers> {
    let entries = value.entries().filter_map(|entry| {
        let number = entry.key_number("a short number", 0..=u8::MAX).map(ShortNumber);
        number.zip(short_number_entry(entry))
    });
    Some(entries.collect())
}

fn short_number_entry(value: Value<'_>) -> Option<ShortNumberEntry> {
    let fields = value.fields(service_control::ENTRY_KEYS)?;
    let ssi = fields.require("ssi").and_then(ssi);
    // The other keys are checked even without an identity.
    let mut entry = ShortNumberEntry::with_control(ssi.unwrap_or(Ssi::MIN), service_control::read(&fields));
    entry.mni = fields.get("mcc").or(fields.get("mnc")).and_then(|_| mni(&fields));
    entry.external = fields.get("external").and_then(digits);
    ssi.and(Some(entry))
}
