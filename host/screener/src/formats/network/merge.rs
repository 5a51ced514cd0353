//! Lays one network over another.

use std::collections::HashSet;
use std::sync::Arc;

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{AreaSet, Change, Profile, Restriction, Zone};

use super::inventory::{ByName, Class, Definitions, Inventory};
use super::restrictions;
use crate::named::entries::{Entry, changed_entries};
use crate::named::{Choices, Label, NamedNetwork};
use crate::polygon::follow_sites;

impl NamedNetwork {
    /// This network, with each site, named definition, restriction, subscriber and group that only `old` has.
    ///
    /// Those subscribers and groups keep the names of their definitions, and so get this network's version of each.
    #[must_use]
    pub fn merged_over(&self, old: &Self) -> Self {
        let mut merged = self.clone();
        for site in old.network.sites().filter(|site| self.network.site(site.id).is_none()) {
            merged.apply(&Change::Site(*site));
            merged.names.sites.extend(old.site_name(site.id).map(|name| (site.id, name.into())));
        }
        for (place, body) in &old.names.definitions {
            merged.names.definitions.entry(place.clone()).or_insert_with(|| body.clone());
        }

        // Two names may now stand for equal definitions, and then an entry must say which is its own.
        let synonyms = merged.names.synonyms();
        let (old_inventory, inventory) = (Inventory::of(old), Inventory::of(self));
        for entry in self.entries().filter(|_| !synonyms.is_empty()) {
            let Some(class) = inventory.class_of(self, entry.identities.first()) else { continue };
            merged.names.replace_label(entry.identities, label(entry, class, &synonyms));
        }
        for (identities, entry) in old.entries_missing_from(self) {
            let Some(class) = old_inventory.class_of(old, identities.first()) else { continue };
            let is_in_both = |table: &str, name: &str| {
                [old, self]
                    .iter()
                    .all(|named| named.names.definitions.contains_key(&(table.into(), name.into())))
            };
            let profile = rebound(class, &inventory.definitions, is_in_both);
            merged.apply(&Change::Profile { identities, profile });
            merged.apply(&Change::Registration { identities, site: entry.site });
            merged.names.replace_label(identities, label(entry, class, &synonyms));
        }
        merged.keep_restrictions(old);
        follow_sites(&mut merged.network);
        merged
    }

    /// Takes over the restrictions that only `old` has, and its time zone if that is still needed.
    fn keep_restrictions(&mut self, old: &Self) {
        for (name, restriction, _) in old.network.restrictions() {
            if self.network.restriction(name).is_none() {
                let mut kept = Restriction::clone(restriction);
                // An area that now follows the caller is no place, so the sites that it had are named instead.
                if restrictions::from_body(&restrictions::spell(&kept).lines(), &self.names).is_err() {
                    kept.zone =
                        kept.zone.map(|zone| Zone::Sites(zone.sites(&old.network).into_iter().collect()));
                }
                self.apply(&restrictions::change(name, Some(kept)));
            }
        }
        // If one cannot follow even so, the store refuses it.
        let _ = self.rebind_restrictions();
        let mut settings = self.network.settings().clone();
        if settings.time_zone.is_none() && self.user_of_time_zone().is_some() {
            settings.time_zone.clone_from(&old.network.settings().time_zone);
            self.apply(&Change::Settings(settings));
        }
    }

    /// How many of its subscribers and groups `other` does not list.
    #[doc(hidden)]
    pub fn count_missing_from(&self, other: &Self) -> u32 {
        self.entries_missing_from(other).map(|(identities, _)| identities.count()).sum()
    }

    fn entries_missing_from<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (SsiRange, Entry<'a>)> {
        changed_entries(Some(self), other)
            .filter_map(|(range, own, others)| Some((range, own.filter(|_| others.is_none())?)))
    }
}

fn label(entry: Entry<'_>, class: &Class<'_>, synonyms: &HashSet<(String, String)>) -> Label {
    let ambiguous = class
        .references
        .iter()
        .filter(|reference| synonyms.contains(&(reference.table.into(), reference.name.clone())));
    let choices =
        Choices::new(ambiguous.map(|reference| (reference.key.clone(), reference.name.clone())).collect());
    Label { choices, ..entry.label.cloned().unwrap_or_default() }
}

/// The class's profile, with the definitions of `new` in place of those that both networks name.
fn rebound(class: &Class<'_>, new: &Definitions, is_in_both: impl Fn(&str, &str) -> bool) -> Profile {
    fn named<T>(definitions: &ByName<T>, name: Option<&str>) -> Option<Arc<T>> {
        definitions.get(name?).cloned()
    }

    let name =
        |key: &str| class.name_at(key).filter(|name| is_in_both(key.split('.').next().unwrap_or(key), name));
    let mut profile = class.first.profile.clone();
    profile.barring = named(&new.barring, name("barring")).or(profile.barring);
    profile.short_numbers = named(&new.short_numbers, name("short_numbers")).or(profile.short_numbers);
    profile.access_priority =
        named(&new.access_priority, name("access_priority")).or(profile.access_priority);
    profile.areas = profile.areas.map(|areas| {
        let entries = areas.entries().map(|(number, entry)| {
            let newer = named(&new.areas, name(&format!("areas.{}", number.get())));
            (number, newer.as_deref().unwrap_or(entry).clone())
        });
        Arc::new(AreaSet::from_iter(entries))
    });
    profile
}
