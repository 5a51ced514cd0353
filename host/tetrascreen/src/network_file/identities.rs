//! `[[subscribers]]` and `[[groups]]`.

use std::sync::Arc;

use tetrascreen_pdu::{AreaNumber, SsiRange};
use tetrascreen_swmi::{AreaSet, Change, ClosedUserGroup, Kind, Profile};

use super::definitions::Definitions;
use super::numbers::{site_id, ssi_range};
use super::problem::{Problems, Span};
use super::value::Value;

/// The arrays of tables that list identities.
pub(super) const LISTINGS: [(&str, Kind); 2] = [("subscribers", Kind::Subscriber), ("groups", Kind::Group)];

/// Reads entries one by one, and keeps of each only who it lists and where.
pub(super) struct Listings {
    definitions: Definitions,
    listed: Vec<(SsiRange, Span)>,
}

impl Listings {
    pub fn new(definitions: Definitions) -> Self {
        Self { definitions, listed: Vec::new() }
    }

    /// Reads whichever entries a part of the file has.
    pub fn read(&mut self, root: Value<'_>, mut apply: impl FnMut(Change)) {
        for listing in root.entries() {
            if let Some(&(_, kind)) = LISTINGS.iter().find(|(key, _)| *key == listing.key()) {
                listing.items().filter_map(|entry| self.entry(entry, kind)).for_each(&mut apply);
            }
        }
    }

    fn entry(&mut self, entry: Value<'_>, kind: Kind) -> Option<Change> {
        let fields = entry.fields(match kind {
            Kind::Group => &["ssi", "name", "closed_user_group", "areas"],
            Kind::Subscriber => &[
                "ssi",
                "name",
                "site",
                "closed_user_group",
                "barring",
                "short_numbers",
                "areas",
                "may_define",
            ],
        })?;
        let Definitions { barring, short_numbers, .. } = &self.definitions;
        fields.get("name").and_then(Value::text);

        let mut profile = Profile::new(kind);
        profile.site = fields.get("site").and_then(site_id);
        profile.closed_user_group = fields
            .get("closed_user_group")
            .and_then(|group| group.integer(0..=u16::MAX))
            .map(ClosedUserGroup);
        profile.barring = fields.get("barring").and_then(|name| barring.find(name));
        profile.short_numbers = fields.get("short_numbers").and_then(|name| short_numbers.find(name));
        profile.areas = fields.get("areas").map(|areas| Arc::new(self.areas(areas)));
        profile.may_define =
            fields.get("may_define").map(|ranges| Arc::new(ranges.items().filter_map(ssi_range).collect()));

        let written = fields.require("ssi")?;
        let identities = ssi_range(written)?;
        self.listed.push((identities, written.span()));
        Some(Change::Profile { identities, profile })
    }

    fn areas(&self, table: Value<'_>) -> AreaSet {
        let numbered = table.entries().filter_map(|name| {
            let number = name.key_number("an area number", 1..=u8::MAX).and_then(AreaNumber::new);
            number.zip(self.definitions.areas.find(name))
        });
        numbered.collect()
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
