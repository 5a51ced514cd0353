//! Every definition of a network, under the name that a file has or would have for it.

use std::collections::{BTreeMap, HashMap};
use std::ptr;
use std::sync::Arc;

use tetrascreen_pdu::Ssi;
use tetrascreen_swmi::{AccessPriority, AreaEntry, Barring, Profile, ShortNumbers};

use super::bodies::Catalogue;
use super::writer::Namer;
use super::{NamedNetwork, spelling};
use crate::named::Label;
use crate::named::entries::Entry;
use crate::polygon::SiteLists;

/// The definitions of one kind, by name.
pub(crate) type ByName<T> = BTreeMap<String, Arc<T>>;

/// The identities that have one profile, and call its definitions by the same names.
pub(crate) struct Class<'a> {
    /// The lowest entry of the class.
    pub first: Entry<'a>,
    /// How many identities there are.
    pub count: u32,
    pub references: Vec<Reference>,
}

impl Class<'_> {
    pub fn ssi(&self) -> Ssi {
        self.first.identities.first()
    }

    /// The value of a key such as `barring` or `areas.1`.
    pub fn name_at(&self, key: &str) -> Option<&str> {
        self.references.iter().find(|reference| reference.key == key).map(|reference| reference.name.as_str())
    }
}

/// A key of an entry, and the `[table.name]` that it refers to.
pub(crate) struct Reference {
    pub key: String,
    pub table: &'static str,
    pub name: String,
}

pub(crate) struct Definitions {
    pub areas: ByName<AreaEntry>,
    pub barring: ByName<Barring>,
    pub short_numbers: ByName<ShortNumbers>,
    pub access_priority: ByName<AccessPriority>,
}

impl From<super::definitions::Definitions> for Definitions {
    fn from(read: super::definitions::Definitions) -> Self {
        Self {
            areas: read.areas.into_map(),
            barring: read.barring.into_map(),
            short_numbers: read.short_numbers.into_map(),
            access_priority: read.access_priority.into_map(),
        }
    }
}

pub(crate) struct Inventory<'a> {
    pub definitions: Definitions,
    /// In ascending order of their first identities.
    pub classes: Vec<Class<'a>>,
    indices: HashMap<ClassKey<'a>, usize>,
}

/// A network keeps one copy of each profile, so its address stands for it.
type ClassKey<'a> = (*const Profile, Option<&'a BTreeMap<String, String>>);

fn class_key<'a>(profile: &Profile, label: Option<&'a Label>) -> ClassKey<'a> {
    (ptr::from_ref(profile), label.map(|label| &*label.choices).filter(|choices| !choices.is_empty()))
}

impl<'a> Inventory<'a> {
    pub fn of(named: &'a NamedNetwork) -> Self {
        let mut namer = Namer::new(named.names.definitions.clone());
        let mut classes = Vec::new();
        let mut indices = HashMap::new();
        for entry in named.entries() {
            let index = *indices.entry(class_key(entry.profile, entry.label)).or_insert_with(|| {
                let references = spelling::definitions(entry.profile).map(|(key, definition)| Reference {
                    name: namer.name(entry, &key, definition),
                    table: definition.table(),
                    key,
                });
                classes.push(Class { first: entry, count: 0, references: references.collect() });
                classes.len() - 1
            });
            classes[index].count += entry.identities.count();
        }

        let mut catalogue = Catalogue::new();
        for ((table, name), body) in &namer.bodies {
            // What a program has put in a network and no file can say, such as an empty string, goes unlisted.
            let _ = catalogue.define(table, name, body);
        }
        let mut definitions = Definitions::from(catalogue.0);
        let mut lists = SiteLists::of(&named.network);
        let areas = definitions.areas.iter().map(|(name, entry)| (name.clone(), Arc::new(lists.fill(entry))));
        definitions.areas = areas.collect();
        Self { definitions, classes, indices }
    }

    pub fn class_of(&self, named: &'a NamedNetwork, ssi: Ssi) -> Option<&Class<'a>> {
        let key = class_key(named.network.profile(ssi)?, named.names.label(ssi).0);
        self.classes.get(*self.indices.get(&key)?)
    }
}
