//! Reads the edits that reach beyond one part: a named definition for all its users, the settings, and single keys
//! of many entries.

use std::collections::hash_map::Entry as Slot;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{AreaEntry, Change, Outline, Profile, Settings, Touched};

use super::bodies::Catalogue;
use super::definitions::Definitions;
use super::directory::{Directory, Listing};
use super::inventory;
use super::keys::key;
use super::problem::Problems;
use super::spelling::Definition;
use super::syntax::Document;
use super::value::Value;
use super::{Error, Part, check_format, conclude, part, restrictions, settings};
use crate::named::{Choices, Label, NamedNetwork};
use crate::polygon::follow_sites;

/// New settings for `whole`. `text` holds `[network]` and nothing else.
pub(crate) fn settings(whole: &NamedNetwork, text: &str) -> Result<Settings, Error> {
    read(text, |root| {
        let top = root.fields(&["format", "network"])?;
        let new = settings::settings(&top)?;
        let drops_zone = new.time_zone.is_none() && whole.network.settings().time_zone.is_some();
        match drops_zone.then(|| whole.user_of_time_zone()).flatten() {
            Some(user) => top
                .get("network")?
                .refuse(format_args!("`time_zone` is needed for the local times of {user}")),
            None => Some(new),
        }
    })
}

/// `whole`, with `[table.name]` as `text` has it, for all its users. Every entry goes on using the names that it did.
pub(crate) fn define(
    whole: &NamedNetwork,
    table: &str,
    name: &str,
    text: &str,
) -> Result<NamedNetwork, Error> {
    let place = (table.to_owned(), name.to_owned());
    let definitions = read(text, |root| {
        let keys: &[&str] = match table {
            "areas" => &["format", "areas"],
            "barring" => &["format", "barring"],
            "short_numbers" => &["format", "short_numbers"],
            _ => &["format", "access_priority"],
        };
        let definitions = Definitions::new().read(&root.fields(keys)?);
        if root.problems().is_empty() && !definitions.bodies().into_keys().eq([place]) {
            return root.refuse(format_args!("this needs [{table}.{}], and no other definition", key(name)));
        }
        if let Some(user) = whole.restrictions_using(table, name).first()
            && definitions
                .areas
                .iter(Definition::Area)
                .any(|(_, definition)| matches!(definition, Definition::Area(definition) if restrictions::is_moving(definition)))
        {
            return root.refuse(format_args!("in restrictions.{user}, {}", restrictions::MOVING_AREA));
        }
        Some(definitions)
    })?;
    Ok(redefine(whole, table, definitions))
}

/// `whole`, with each outline as the area of its name. One that is there keeps its `assignment`.
pub(crate) fn define_polygons(whole: &NamedNetwork, outlines: &BTreeMap<String, Outline>) -> NamedNetwork {
    let mut old = Catalogue::new();
    for (name, body) in
        Directory::new(whole).definitions("areas").filter(|(name, _)| outlines.contains_key(*name))
    {
        let _ = old.define("areas", name, body);
    }
    let (old, mut definitions) = (old.0.areas.into_map(), Definitions::new());
    for (name, outline) in outlines {
        let assignment = old.get(name).map(|entry| entry.assignment()).unwrap_or_default();
        definitions.areas.add(name, Some(AreaEntry::polygon(outline.clone(), assignment)));
    }
    redefine(whole, "areas", definitions)
}

/// All of `definitions` are in `table`.
fn redefine(whole: &NamedNetwork, table: &str, definitions: Definitions) -> NamedNetwork {
    let (directory, bodies) = (Directory::new(whole), definitions.bodies());
    let mut new = whole.clone();
    // An equal definition with no name would otherwise come under one of these, and follow its next change.
    for (twin, body) in
        directory.definitions(table).filter(|&(_, other)| bodies.values().any(|body| body == other))
    {
        new.names.definitions.insert((table.into(), twin.into()), body.into());
    }
    new.names.definitions.extend(bodies.clone());
    let synonyms = new.names.synonyms();
    let definitions = inventory::Definitions::from(definitions);

    // Labels, of which there may be millions, matter only for a definition that has several names.
    let old_synonyms = whole.names.synonyms();
    let has_choices = bodies.keys().any(|place| synonyms.contains(place) || old_synonyms.contains(place));
    let listings: Box<dyn Iterator<Item = Listing<'_>>> =
        if has_choices { Box::new(directory.listings(SsiRange::ALL)) } else { Box::new(directory.runs()) };

    let mut classes = HashMap::new();
    for listing @ Listing(entry) in listings {
        let (profile, choices) = classes.entry(listing.class()).or_insert_with(|| {
            let old = entry.label.map(|label| label.choices.clone()).unwrap_or_default();
            let (mut profile, mut choices) = (None, (*old).clone());
            for (key, _, used) in
                directory.references(listing).into_iter().filter(|&(_, kind, _)| kind == table)
            {
                let place = (table.into(), used.into());
                if bodies.contains_key(&place) {
                    put(profile.get_or_insert_with(|| entry.profile.clone()), &key, &definitions, used);
                }
                match synonyms.contains(&place) {
                    true => choices.insert(key, used.into()),
                    false => choices.remove(&key),
                };
            }
            (profile, (has_choices && choices != *old).then(|| Choices::new(choices)))
        });
        if let Some(profile) = profile.clone() {
            new.network.apply(&Change::Profile { identities: entry.identities, profile });
        }
        if let Some(choices) = choices.clone() {
            new.names
                .replace_label(entry.identities, Label { name: listing.name().map(Into::into), choices });
        }
    }
    // Only an area that follows the caller could fail, and `define` has refused that.
    let _ = new.rebind_restrictions();
    follow_sites(&mut new.network);
    new
}

/// Gives `profile` the definition `name` under `key`.
fn put(profile: &mut Profile, key: &str, definitions: &inventory::Definitions, name: &str) {
    match key {
        "barring" => profile.barring = definitions.barring.get(name).cloned(),
        "short_numbers" => profile.short_numbers = definitions.short_numbers.get(name).cloned(),
        "access_priority" => profile.access_priority = definitions.access_priority.get(name).cloned(),
        _ => {
            let areas = profile.areas.iter().flat_map(|areas| areas.entries()).map(|(number, old)| {
                let new = definitions.areas.get(name).filter(|_| key == format!("areas.{}", number.get()));
                (number, new.map_or(old, |new| new).clone())
            });
            profile.areas = Some(Arc::new(areas.collect()));
        }
    }
}

/// The excerpt of `range` after an edit of each class of its entries. `edit` gets the piece of a file that lists one
/// identity of the class, and gives a new one. Registrations stay as they are, and so do names unless it `renames`.
pub(crate) fn edit_each(
    whole: &NamedNetwork,
    range: SsiRange,
    renames: bool,
    mut edit: impl FnMut(&str) -> String,
) -> Result<NamedNetwork, Error> {
    let mut after = whole.excerpt([Touched::Identities(range)]);
    let mut classes = HashMap::new();
    for listing @ Listing(entry) in Directory::new(whole).listings(range) {
        let first = entry.identities.first();
        let one: &NamedNetwork = match classes.entry(listing.class()) {
            Slot::Occupied(known) => known.into_mut(),
            Slot::Vacant(slot) => {
                let part = Part::Identities(first.into());
                slot.insert(part::read(whole, part, &edit(&part::write(whole, part).unwrap_or_default()))?)
            }
        };
        for new in one.entries() {
            let mut label = new.label.cloned().unwrap_or_default();
            if !renames {
                label.name = listing.name().map(Into::into);
            }
            after
                .network
                .apply(&Change::Profile { identities: entry.identities, profile: new.profile.clone() });
            after.names.replace_label(entry.identities, label);
        }
    }
    Ok(after)
}

pub(super) fn read<T>(text: &str, read: impl FnOnce(Value<'_>) -> Option<T>) -> Result<T, Error> {
    let problems = Problems::new(text);
    let value = Document::parse(text, 0, &problems).and_then(|document| {
        check_format(document.root())?;
        read(document.root())
    });
    conclude(value, problems, "the text".into())
}
