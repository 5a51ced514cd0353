//! `[[subscribers]]` and `[[groups]]`.

use std::collections::HashSet;
use std::sync::Arc;

use tetrascreen_pdu::{AreaNumber, SsiRange};
use tetrascreen_swmi::{AreaSet, Change, ClosedUserGroup, Kind, Profile};

use super::definitions::Definitions;
use super::deliveries;
use super::hours;
use super::numbers::{identities, other_network, site_id, ssi_range, tsi};
use super::problem::{Problems, Span};
use super::repeats::{Own, Repeats};
use super::value::{Fields, Value};
use crate::named::{Choices, Label, Names};

/// The arrays of tables that list identities.
pub(super) const LISTINGS: [(&str, Kind); 2] = [("subscribers", Kind::Subscriber), ("groups", Kind::Group)];

/// Reads entries one by one, and keeps of each only who it lists and where.
pub(super) struct Listings<'a> {
    definitions: Definitions,
    listed: Vec<(SsiRange, Span)>,
    repeats: Repeats,
    /// Where names go, if they are wanted.
    names: Option<&'a mut Names>,
    /// The definitions that equal another, by table and name.
    pub synonyms: HashSet<(String, String)>,
}

impl<'a> Listings<'a> {
    pub fn new(definitions: Definitions, mut names: Option<&'a mut Names>) -> Self {
        let mut synonyms = HashSet::new();
        if let Some(names) = &mut names {
            names.definitions = definitions.bodies();
            synonyms = names.synonyms();
        }
        Self { definitions, listed: Vec::new(), repeats: Repeats::default(), names, synonyms }
    }

    /// Reads whichever entries a part of the file has.
    pub fn read(&mut self, root: Value<'_>, mut apply: impl FnMut(Change)) {
        for listing in root.entries() {
            if let Some(&(_, kind)) = LISTINGS.iter().find(|(key, _)| listing.is(key)) {
                listing.items().filter_map(|entry| self.entry(entry, kind)).flatten().for_each(&mut apply);
            }
        }
    }

    /// Reads the text of one entry, which starts `offset` bytes into the file, if it repeats an earlier one.
    pub fn repeat(&mut self, text: &str, offset: usize) -> Option<[Change; 2]> {
        let (Own { ssi, name, site }, (profile, choices)) = self.repeats.find(text, |root| {
            let entry = root.entries().next().filter(|listing| listing.is("subscribers"))?.items().next()?;
            let fields = fields(entry, Kind::Subscriber)?;
            let has_no_own_key = ["ssi", "name", "site"].iter().all(|key| fields.get(key).is_none());
            has_no_own_key.then(|| {
                (profile(&fields, Kind::Subscriber, &self.definitions), choices(entry, &self.synonyms))
            })
        })?;
        let (identities, span) = ssi.map(|(ssi, span)| (ssi.into(), span))?;
        self.listed.push((identities, offset + span.start..offset + span.end));
        if let Some(names) = &mut self.names {
            names.add_label(identities, Label { name: name.map(Into::into), choices: choices.clone() });
        }
        Some([
            Change::Profile { identities, profile: profile.clone() },
            Change::Registration { identities, site },
        ])
    }

    fn entry(&mut self, entry: Value<'_>, kind: Kind) -> Option<[Change; 2]> {
        let fields = fields(entry, kind)?;
        let name = fields.get("name").and_then(Value::text);
        let site = fields.get("site").and_then(site_id);
        let profile = profile(&fields, kind, &self.definitions);
        let written = fields.require("ssi")?;
        let identities = ssi_range(written)?;
        if profile.admin.visitor.is_some() && identities.count() > 1 {
            return written.refuse("a visitor has one identity, not a range");
        }
        self.listed.push((identities, written.span()));
        if let Some(names) = &mut self.names {
            names.add_label(
                identities,
                Label { name: name.map(Into::into), choices: choices(entry, &self.synonyms) },
            );
        }
        Some([Change::Profile { identities, profile }, Change::Registration { identities, site }])
    }

    /// Reports each entry that reaches beyond `range`.
    pub fn check_within(&self, range: SsiRange, problems: &Problems<'_>) {
        for (listed, span) in
            self.listed.iter().filter(|(listed, _)| listed.intersection(range) != Some(*listed))
        {
            problems.add(
                span.clone(),
                format_args!("{listed} is not within {range}, which is what is being set"),
            );
        }
    }

    /// Reports each entry that shares an identity with one that starts no later.
    pub fn check_overlaps(mut self, problems: &Problems<'_>) {
        self.listed.sort_unstable_by_key(|(range, span)| (range.first(), span.start));
        let Some((mut furthest, rest)) = self.listed.split_first() else { return };
        for entry in rest {
            if let Some(shared) = entry.0.intersection(furthest.0) {
                problems.add_clash(
                    furthest.1.clone(),
                    entry.1.clone(),
                    format_args!("{shared} is listed twice"),
                );
            }
            if entry.0.last() > furthest.0.last() {
                furthest = entry;
            }
        }
    }
}

/// The names that `entry` gives to definitions that have several.
fn choices(entry: Value<'_>, synonyms: &HashSet<(String, String)>) -> Choices {
    let chosen =
        references(entry).filter(|&(_, table, name)| synonyms.contains(&(table.into(), name.into())));
    Arc::new(chosen.map(|(key, _, name)| (key, name.into())).collect())
}

pub(super) fn fields(entry: Value<'_>, kind: Kind) -> Option<Fields<'_>> {
    const KEYS: &[&str] = &[
        "ssi",
        "name",
        "closed_user_group",
        "accepts_from",
        "short_numbers",
        "areas",
        "access_priority",
        "deliveries",
        "visited",
        "visitor",
        "suspended_by_home",
        "site",
        "suspended",
        "valid_until",
        "barring",
        "may_define",
        "may_interrogate",
    ];
    const NOT_FOR_GROUPS: usize = 6;
    entry.fields(if kind == Kind::Group { &KEYS[..KEYS.len() - NOT_FOR_GROUPS] } else { KEYS })
}

pub(super) fn profile(fields: &Fields<'_>, kind: Kind, definitions: &Definitions) -> Profile {
    let Definitions { barring, short_numbers, access_priority, .. } = definitions;
    let mut profile = Profile::new(kind);
    profile.suspended = fields.is_on("suspended");
    profile.valid_until =
        fields.get("valid_until").and_then(|value| hours::moment(value, definitions.allows_local_times));
    profile.accepts_from = fields.get("accepts_from").map(identities).map(Arc::new);
    profile.closed_user_group =
        fields.get("closed_user_group").and_then(|group| group.integer(0..=u16::MAX)).map(ClosedUserGroup);
    profile.barring = fields.get("barring").and_then(|name| barring.find(name));
    profile.short_numbers = fields.get("short_numbers").and_then(|name| short_numbers.find(name));
    profile.access_priority = fields.get("access_priority").and_then(|name| access_priority.find(name));
    profile.areas = fields.get("areas").map(|table| Arc::new(areas(table, definitions)));
    profile.admin.may_define = fields.get("may_define").map(identities).map(Arc::new);
    profile.admin.may_interrogate = fields.get("may_interrogate").map(identities).map(Arc::new);
    profile.admin.visited = fields.items("visited").filter_map(other_network).collect();
    profile.admin.visitor = fields.get("visitor").and_then(|user| tsi(&user.fields(&["mcc", "mnc", "ssi"])?));
    profile.admin.suspended_by_home = fields.is_on("suspended_by_home") && profile.suspended;
    for value in fields.items("deliveries") {
        if let Some((subject, delivery)) = deliveries::read(value, &profile) {
            profile.set_delivery(subject, Some(delivery));
        }
    }
    profile
}

fn areas(table: Value<'_>, definitions: &Definitions) -> AreaSet {
    let numbered = table.entries().filter_map(|name| {
        let number = name.key_number("an area number", 1..=u8::MAX).and_then(AreaNumber::new);
        number.zip(definitions.areas.find(name).map(Arc::unwrap_or_clone))
    });
    numbered.collect()
}

/// Each key of an entry that names a definition, with the table that it is in, and the name.
pub(super) fn references(entry: Value<'_>) -> impl Iterator<Item = (String, &str, &str)> {
    let areas =
        entry.entries().filter(|field| field.is("areas") && field.is_table()).flat_map(Value::entries);
    let areas = areas.filter_map(|field| Some((format!("areas.{}", field.key()), "areas", field.as_text()?)));
    let lists = entry.entries().filter_map(|field| {
        let table =
            ["barring", "short_numbers", "access_priority"].into_iter().find(|table| field.is(table))?;
        Some((table.to_owned(), table, field.as_text()?))
    });
    lists.chain(areas)
}
