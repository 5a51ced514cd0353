//! Reads the edits that reach beyond one part: a named definition for all its users, the settings, and single keys
//! of many entries.

use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;
use std::sync::Arc;

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, Profile, Settings, Touched};

use super::definitions::Definitions;
use super::directory::{Directory, Listing};
use super::keys::key;
use super::problem::Problems;
use super::syntax::Document;
use super::value::Value;
use super::{Error, Part, check_format, conclude, part, settings};
use crate::named::{Choices, Label, NamedNetwork};

/// `text` holds `[network]` and nothing else.
pub(crate) fn settings(text: &str) -> Result<Settings, Error> {
    read(text, |root| settings::settings(&root.fields(&["format", "network"])?))
}

/// `whole`, with `[table.name]` as `text` has it, for all its users. Every entry goes on using the names that it did.
pub(crate) fn define(
    whole: &NamedNetwork,
    table: &str,
    name: &str,
    text: &str,
) -> Result<NamedNetwork, Error> {
    let place = (table.to_owned(), name.to_owned());
    let (definitions, body) = read(text, |root| {
        let keys: &[&str] = match table {
            "areas" => &["format", "areas"],
            "barring" => &["format", "barring"],
            "short_numbers" => &["format", "short_numbers"],
            _ => &["format", "access_priority"],
        };
        let definitions = Definitions::new().read(&root.fields(keys)?);
        let mut bodies = definitions.bodies();
        match bodies.remove(&place).filter(|_| bodies.is_empty()) {
            None if root.problems().is_empty() => {
                root.refuse(format_args!("this needs [{table}.{}], and no other definition", key(name)))
            }
            body => Some((definitions, body?)),
        }
    })?;

    let directory = Directory::new(whole);
    let mut new = whole.clone();
    // An equal definition with no name would otherwise come under this one, and follow its next change.
    for (twin, _) in directory.definitions(table).filter(|&(_, other)| other == body) {
        new.names.definitions.insert((table.into(), twin.into()), body.clone());
    }
    new.names.definitions.insert(place, body);
    let synonyms = new.names.synonyms();
    let substitute = Substitute::new(definitions, name);

    let mut classes = HashMap::new();
    for listing @ Listing(entry) in directory.listings(SsiRange::ALL) {
        let (profile, choices) = classes.entry(listing.class()).or_insert_with(|| {
            let old = entry.label.map(|label| label.choices.clone()).unwrap_or_default();
            let (mut profile, mut choices) = (None, (*old).clone());
            for (key, _, used) in directory.references(listing).into_iter().filter(|&(_, it, _)| it == table)
            {
                if used == name {
                    substitute.put(profile.get_or_insert_with(|| entry.profile.clone()), &key);
                }
                match synonyms.contains(&(table.into(), used.into())) {
                    true => choices.insert(key, used.into()),
                    false => choices.remove(&key),
                };
            }
            (profile, (choices != *old).then(|| Choices::new(choices)))
        });
        if let Some(profile) = profile.clone() {
            new.network.apply(&Change::Profile { identities: entry.identities, profile });
        }
        if let Some(choices) = choices.clone() {
            new.names
                .replace_label(entry.identities, Label { name: listing.name().map(Into::into), choices });
        }
    }
    Ok(new)
}

/// A profile that holds nothing but one definition, to be put into others.
struct Substitute {
    lists: Profile,
    area: Option<Arc<tetrascreen_swmi::AreaEntry>>,
}

impl Substitute {
    fn new(definitions: Definitions, name: &str) -> Self {
        let mut lists = Profile::new(tetrascreen_swmi::Kind::Subscriber);
        lists.barring = definitions.barring.into_map().remove(name);
        lists.short_numbers = definitions.short_numbers.into_map().remove(name);
        lists.access_priority = definitions.access_priority.into_map().remove(name);
        Self { lists, area: definitions.areas.into_map().remove(name) }
    }

    fn put(&self, profile: &mut Profile, key: &str) {
        match key {
            "barring" => profile.barring.clone_from(&self.lists.barring),
            "short_numbers" => profile.short_numbers.clone_from(&self.lists.short_numbers),
            "access_priority" => profile.access_priority.clone_from(&self.lists.access_priority),
            _ => {
                let areas = profile.areas.iter().flat_map(|areas| areas.entries()).map(|(number, old)| {
                    let new = self.area.as_deref().filter(|_| key == format!("areas.{}", number.get()));
                    (number, new.unwrap_or(old).clone())
                });
                profile.areas = Some(Arc::new(areas.collect()));
            }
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

fn read<T>(text: &str, read: impl FnOnce(Value<'_>) -> Option<T>) -> Result<T, Error> {
    let problems = Problems::new(text);
    let value = Document::parse(text, 0, &problems).and_then(|document| {
        check_format(document.root())?;
        read(document.root())
    });
    conclude(value, problems, "the text".into())
}
