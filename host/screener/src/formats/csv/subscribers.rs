//! The subscribers file.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use compact_str::CompactString;
use tetrascreen_pdu::{AreaNumber, Ssi, SsiRange};
use tetrascreen_swmi::{
    AccessPriority, AreaEntry, AreaSet, Barring, Change, ClosedUserGroup, Identities, Kind, Moment, Profile,
    ShortNumbers, SiteId,
};

use super::cells;
use super::layout::{Layout, folded, is_same};
use super::sheet::{Cell, Row, Sheet};
use crate::formats::time;
use crate::named::Label;
use crate::named::NamedNetwork;
use crate::network_file::inventory::{Definitions, Inventory};
use crate::text::excerpt;

/// The key, then the headings that say that its identities are groups.
const GROUP_HEADINGS: &[&str] = &["ssi", "gssi", "talkgroup_id", "tgid", "group_ssi"];

pub(super) const LAYOUT: Layout = Layout {
    name: "subscribers",
    columns: &[
        &["ssi", "issi", "gssi"],
        &["name"],
        &["kind"],
        &["site", "site_id"],
        &["closed_user_group", "cug"],
        &["barring", "barring_list"],
        &["short_numbers", "short_number_list"],
        &["access_priority"],
        &["may_define"],
        &["may_interrogate"],
        &["suspended"],
        &["valid_until"],
        &["accepts_from"],
    ],
    fallbacks: &[
        &[
            "ssi",
            "radio_id",
            "radio_ssi",
            "radio_issi",
            "subscriber_id",
            "subscriber_ssi",
            "individual_id",
            "unit_id",
        ],
        GROUP_HEADINGS,
        &[
            "barring",
            "call_barring",
            "outgoing_barring",
            "outgoing_call_barring",
            "barring_profile",
            "barring_class",
        ],
        &["valid_until", "valid_to", "valid_through"],
    ],
    restrictions: &[
        ("barring", "barring"),
        ("barred", "barring"),
        ("suspen", "suspended"),
        ("validuntil", "valid_until"),
        ("acceptsfrom", "accepts_from"),
    ],
    has_areas: true,
};

pub(super) fn merge(sheet: &Sheet<'_>, named: &mut NamedNetwork) {
    let definitions = Inventory::of(named).definitions;
    let synonyms = named.names.synonyms();
    let area_columns = area_columns(sheet);
    let lists_groups = lists_groups(sheet);
    let has_time_zone = named.network.settings().time_zone.is_some();
    let mut listed = Vec::new();
    for row in sheet.rows() {
        let identities = row.filled("ssi", cells::ssi_range);
        let mut edit = Edit::read(&row, &definitions, &area_columns, has_time_zone);
        if lists_groups && !matches!(edit.kind, Cell::Value(_)) {
            edit.kind = Cell::Value(Kind::Group);
        }
        let mut rest = identities;
        listed.extend(identities.map(|identities| (identities, row.number)));
        while let Some(range) = rest {
            let (identities, mut profile, mut label) = first_piece(named, range);
            let mut site = named.network.registration(identities.first());
            if let Some(key) = edit.apply(&mut profile, &mut site, &mut label, &synonyms) {
                row.refuse::<()>(key, format_args!("{identities} would be a group, which has no `{key}`"));
                break;
            }
            named.network.apply(&Change::Profile { identities, profile });
            named.network.apply(&Change::Registration { identities, site });
            named.names.replace_label(identities, label);
            rest = Ssi::new(identities.last().get() + 1).and_then(|next| SsiRange::new(next, range.last()));
        }
    }
    check_overlaps(sheet, listed);
}

fn lists_groups(sheet: &Sheet<'_>) -> bool {
    let Some(heading) = sheet.header.index("ssi").map(|index| &sheet.header.headings[index]) else {
        return false;
    };
    let given = sheet.options.columns.iter().filter(|column| is_same(&column.heading, heading));
    let mut names = given.map(|column| &column.key).chain([heading]);
    names.any(|name| GROUP_HEADINGS[1..].iter().any(|known| folded(known) == folded(name)))
}

fn area_columns<'a>(sheet: &'a Sheet<'_>) -> Vec<(AreaNumber, &'a str)> {
    let columns = sheet.header.keys.iter().enumerate().filter_map(|(index, key)| {
        let key = key.as_deref()?;
        let number = key.strip_prefix("area_")?.parse().ok().and_then(AreaNumber::new);
        if number.is_none() {
            sheet.refuse(sheet.header.row, Some(index), "an area number is 1 to 255");
        }
        Some((number?, key))
    });
    columns.collect()
}

/// The start of `range` for as far as it has one profile, site and label now, with its profile and label.
fn first_piece(named: &NamedNetwork, range: SsiRange) -> (SsiRange, Profile, Label) {
    let (label, label_end) = named.names.label(range.first());
    let up_to = |last: Ssi| SsiRange::new(range.first(), last.min(range.last())).unwrap_or(range);
    let range = up_to(label_end);
    let (piece, profile) = match named.network.placements_within(range).next() {
        Some(run) if run.identities.first() == range.first() => (run.identities, Some(run.profile.clone())),
        Some(run) => (up_to(Ssi::from_low_bits(run.identities.first().get() - 1)), None),
        None => (range, None),
    };
    (piece, profile.unwrap_or_else(|| Profile::new(Kind::Subscriber)), label.cloned().unwrap_or_default())
}

fn check_overlaps(sheet: &Sheet<'_>, mut listed: Vec<(SsiRange, usize)>) {
    listed.sort_unstable_by_key(|&(range, row)| (range.first(), row));
    listed.into_iter().reduce(|furthest, next| {
        if let Some(shared) = next.0.intersection(furthest.0) {
            let cause = format_args!("{shared} is in row {} too", furthest.1.min(next.1));
            sheet.refuse(furthest.1.max(next.1), sheet.header.index("ssi"), cause);
        }
        if next.0.last() > furthest.0.last() { next } else { furthest }
    });
}

/// A definition, and the name that the cell gave for it.
type Reference<T> = Cell<(String, Arc<T>)>;

/// What one row says.
struct Edit {
    name: Cell<CompactString>,
    kind: Cell<Kind>,
    site: Cell<SiteId>,
    closed_user_group: Cell<ClosedUserGroup>,
    barring: Reference<Barring>,
    short_numbers: Reference<ShortNumbers>,
    access_priority: Reference<AccessPriority>,
    areas: Vec<(AreaNumber, Reference<AreaEntry>)>,
    may_define: Cell<Arc<Identities>>,
    may_interrogate: Cell<Arc<Identities>>,
    suspended: Cell<bool>,
    valid_until: Cell<Moment>,
    accepts_from: Cell<Arc<Identities>>,
}

impl Edit {
    fn read(
        row: &Row<'_>,
        known: &Definitions,
        area_columns: &[(AreaNumber, &str)],
        has_time_zone: bool,
    ) -> Self {
        let area =
            |&(number, key)| (number, row.get(key, |cell| cells::definition(cell, "areas", &known.areas)));
        let group = |cell: &str| cells::small(cell, u16::MAX, |number| Some(ClosedUserGroup(number)));
        Self {
            name: row.get("name", |cell| cells::name(cell).map(Into::into)),
            kind: row.get("kind", kind),
            site: row.get("site", cells::site_id),
            closed_user_group: row.get("closed_user_group", group),
            barring: row.get("barring", |cell| cells::definition(cell, "barring", &known.barring)),
            short_numbers: row
                .get("short_numbers", |cell| cells::definition(cell, "short_numbers", &known.short_numbers)),
            access_priority: row.get("access_priority", |cell| {
                cells::definition(cell, "access_priority", &known.access_priority)
            }),
            areas: area_columns.iter().map(area).collect(),
            may_define: row.get("may_define", cells::identities),
            may_interrogate: row.get("may_interrogate", cells::identities),
            suspended: row.get("suspended", cells::flag),
            valid_until: row.get("valid_until", |cell| time::moment(cell, has_time_zone)),
            accepts_from: row.get("accepts_from", cells::callers),
        }
    }

    /// Returns a key that the result has and must not, if it is a group.
    fn apply(
        &self,
        profile: &mut Profile,
        site: &mut Option<SiteId>,
        label: &mut Label,
        synonyms: &Synonyms,
    ) -> Option<&'static str> {
        self.name.update(&mut label.name);
        if let Cell::Value(kind) = self.kind {
            profile.kind = kind;
        }
        self.site.update(site);
        self.closed_user_group.update(&mut profile.closed_user_group);
        self.may_define.update(&mut profile.admin.may_define);
        self.may_interrogate.update(&mut profile.admin.may_interrogate);
        self.accepts_from.update(&mut profile.accepts_from);
        self.valid_until.update(&mut profile.valid_until);
        let mut suspended = Some(profile.suspended);
        self.suspended.update(&mut suspended);
        profile.suspended = suspended.unwrap_or(false);

        let mut choices = Choices { chosen: Arc::make_mut(&mut label.choices), synonyms };
        choices.update("barring", &self.barring, &mut profile.barring);
        choices.update("short_numbers", &self.short_numbers, &mut profile.short_numbers);
        choices.update("access_priority", &self.access_priority, &mut profile.access_priority);
        if !self.areas.is_empty() {
            let old = profile.areas.iter().flat_map(|areas| areas.entries());
            let mut areas: BTreeMap<_, _> = old.map(|(number, entry)| (number, entry.clone())).collect();
            for (number, cell) in &self.areas {
                let mut entry = areas.remove(number).map(Arc::new);
                choices.update(&format!("areas.{}", number.get()), cell, &mut entry);
                areas.extend(entry.map(|entry| (*number, Arc::unwrap_or_clone(entry))));
            }
            profile.areas = (!areas.is_empty()).then(|| Arc::new(AreaSet::from_iter(areas)));
        }

        let for_subscribers = [
            ("site", site.is_some()),
            ("suspended", profile.suspended),
            ("valid_until", profile.valid_until.is_some()),
            ("barring", profile.barring.is_some()),
            ("may_define", profile.admin.may_define.is_some()),
            ("may_interrogate", profile.admin.may_interrogate.is_some()),
        ];
        for_subscribers
            .into_iter()
            .find(|&(_, is_set)| is_set && profile.kind == Kind::Group)
            .map(|(key, _)| key)
    }
}

/// The definitions that equal another, by table and name.
type Synonyms = HashSet<(String, String)>;

/// Remembers which name a row gave to a definition that has several.
struct Choices<'a> {
    chosen: &'a mut BTreeMap<String, String>,
    synonyms: &'a Synonyms,
}

impl Choices<'_> {
    fn update<T>(&mut self, key: &str, cell: &Reference<T>, value: &mut Option<Arc<T>>) {
        let new = match cell {
            Cell::Absent => return,
            Cell::Empty => None,
            Cell::Value(new) => Some(new),
        };
        *value = new.map(|(_, definition)| Arc::clone(definition));
        let table = key.split('.').next().unwrap_or(key);
        match new.filter(|(name, _)| self.synonyms.contains(&(table.into(), name.clone()))) {
            Some((name, _)) => self.chosen.insert(key.into(), name.clone()),
            None => self.chosen.remove(key),
        };
    }
}

fn kind(text: &str) -> Result<Kind, String> {
    match &*text.to_lowercase() {
        "subscriber" => Ok(Kind::Subscriber),
        "group" => Ok(Kind::Group),
        _ => Err(format!("this takes \"subscriber\" or \"group\", not \"{}\"", excerpt(text))),
    }
}
