//! Looks up entries, and the names of their definitions, without first reading the whole network.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ptr;

use tetrascreen_pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Profile, SiteId};

use super::keys::{Keys, key, quoted};
use super::spelling::{self, Definition};
use super::writer::Namer;
use crate::named::entries::Entry;
use crate::named::{Label, NamedNetwork};

/// So many definitions are found by reading all. For more, an index is made.
const MAX_SCANS: usize = 16;

/// A table, and a name in it.
type Place = (String, String);

/// Gives each definition the name that a written file would, and remembers it.
pub struct Directory<'a> {
    named: &'a NamedNetwork,
    /// The tables and names that the network has for a definition, by its address.
    given: RefCell<HashMap<usize, Vec<Place>>>,
    by_body: OnceCell<HashMap<String, Vec<Place>>>,
    /// Only a definition with no name makes it read every profile.
    complete: OnceCell<Complete>,
}

struct Complete {
    /// By table and name, with the names that are made up.
    bodies: BTreeMap<Place, String>,
    first_names: HashMap<usize, String>,
}

/// Consecutive identities with one profile, one site and one name.
#[derive(Clone, Copy)]
pub struct Listing<'a>(pub(super) Entry<'a>);

/// Equal for the listings of one network that differ at most in their identities, names and sites.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Class<'a>(usize, Option<&'a BTreeMap<String, String>>);

impl<'a> Listing<'a> {
    /// Whom it lists.
    pub fn identities(self) -> SsiRange {
        self.0.identities
    }

    /// Their name.
    pub fn name(self) -> Option<&'a str> {
        self.0.label?.name.as_deref()
    }

    /// Where they are registered.
    pub fn site(self) -> Option<SiteId> {
        self.0.site
    }

    /// Their services.
    pub fn profile(self) -> &'a Profile {
        self.0.profile
    }

    /// What it shares with others.
    pub fn class(self) -> Class<'a> {
        // A network keeps one copy of each profile, so its address stands for it.
        let choices = self.0.label.map(|label| &*label.choices).filter(|choices| !choices.is_empty());
        Class(ptr::from_ref(self.0.profile).addr(), choices)
    }
}

impl<'a> Directory<'a> {
    /// This reads nothing yet.
    pub fn new(named: &'a NamedNetwork) -> Self {
        Self { named, given: RefCell::default(), by_body: OnceCell::new(), complete: OnceCell::new() }
    }

    /// The entries of `range`, in ascending order.
    pub fn listings(&self, range: SsiRange) -> impl Iterator<Item = Listing<'a>> + use<'a> {
        self.named.cut(range).map(Listing)
    }

    /// All entries, as if none had a site or a label.
    pub(super) fn runs(&self) -> impl Iterator<Item = Listing<'a>> + use<'a> {
        let runs = self.named.network.runs();
        runs.map(|(identities, profile)| Listing(Entry { identities, profile, site: None, label: None }))
    }

    /// The ranges within `range` that have a name, in ascending order.
    pub fn names(&self, range: SsiRange) -> impl Iterator<Item = (SsiRange, &'a str)> + use<'a> {
        self.named
            .names
            .labels_within(range)
            .filter_map(|(range, label)| Some((range, label.name.as_deref()?)))
    }

    /// The keys of a listing's class, as a TOML document.
    pub fn keys(&self, listing: Listing<'_>) -> String {
        let references = self.references(listing);
        let references =
            references.into_iter().fold(Keys::default(), |keys, (key, _, name)| keys.with(key, quoted(name)));
        spelling::profile(listing.0.profile).and(references).lines()
    }

    /// Each key of `listing` that refers to a definition, with that one's table and name.
    pub fn references(&self, Listing(entry): Listing<'_>) -> Vec<(String, &'static str, &str)> {
        let named = |(key, definition): (String, Definition<'_>)| {
            let name = self.name(definition, entry.label, &key)?;
            Some((key, definition.table(), name))
        };
        spelling::definitions(entry.profile).filter_map(named).collect()
    }

    /// What `owner` calls the definition that it has under a key such as `barring` or `areas.1`.
    pub(crate) fn name_at(&self, owner: Ssi, key: &str) -> Option<&str> {
        let (_, definition) =
            spelling::definitions(self.named.network.profile(owner)?).find(|(it, _)| it == key)?;
        self.name(definition, self.named.names.label(owner).0, key)
    }

    /// The name and the body of each definition in `table`. One that came over the air is called after its first user.
    pub fn definitions(&self, table: &str) -> impl Iterator<Item = (&str, &str)> {
        let all = self.complete().bodies.iter().filter(move |((it, _), _)| it == table);
        all.map(|((_, name), body)| (name.as_str(), body.as_str()))
    }

    /// `[table.name]`, as a piece of a network file.
    pub fn definition(&self, table: &str, name: &str) -> Option<String> {
        let place = (table.into(), name.into());
        let body = self.named.names.definitions.get(&place).or_else(|| self.complete().bodies.get(&place))?;
        Some(format!("[{table}.{}]\n{body}", key(name)))
    }

    /// Whether the network itself has this name, as opposed to its being made up.
    pub fn is_named(&self, table: &str, name: &str) -> bool {
        self.named.names.definitions.contains_key(&(table.into(), name.into()))
    }

    /// How many identities use each definition in `table`. This reads every entry.
    pub fn users(&self, table: &str) -> HashMap<&str, u32> {
        let mut classes = HashMap::new();
        for listing in self.listings(SsiRange::ALL) {
            classes.entry(listing.class()).or_insert((listing, 0)).1 += listing.identities().count();
        }
        let mut users = HashMap::new();
        for (listing, count) in classes.into_values() {
            let references = self.references(listing).into_iter().filter(|&(_, it, _)| it == table);
            let names: HashSet<_> = references.map(|(_, _, name)| name).collect();
            names.into_iter().for_each(|name| *users.entry(name).or_default() += count);
        }
        users
    }

    /// `[network]`, as a piece of a network file.
    pub fn settings(&self) -> String {
        format!("[network]\n{}", spelling::settings(self.named.network.settings()).lines())
    }

    fn name(&self, definition: Definition<'_>, label: Option<&Label>, key: &str) -> Option<&str> {
        let mut given = self.given.borrow_mut();
        let is_indexed = given.len() >= MAX_SCANS;
        let names = given.entry(definition.address()).or_insert_with(|| {
            let mut places = self.places(&definition.keys().lines(), is_indexed);
            places.retain(|(table, _)| table == definition.table());
            places
        });
        let chosen = label.and_then(|label| label.choices.get(key));
        match names.iter().find(|(_, name)| Some(name) == chosen).or(names.first()) {
            Some(place) => {
                self.named.names.definitions.get_key_value(place).map(|((_, name), _)| name.as_str())
            }
            None => self.complete().first_names.get(&definition.address()).map(String::as_str),
        }
    }

    /// Where the network has a definition with this body, in order.
    fn places(&self, wanted: &str, is_indexed: bool) -> Vec<Place> {
        let all = self.named.names.definitions.iter();
        if !is_indexed {
            return all.filter(|(_, body)| *body == wanted).map(|(place, _)| place.clone()).collect();
        }
        let index = self.by_body.get_or_init(|| {
            let mut index = HashMap::<_, Vec<_>>::new();
            all.for_each(|(place, body)| index.entry(body.clone()).or_default().push(place.clone()));
            index
        });
        index.get(wanted).cloned().unwrap_or_default()
    }

    fn complete(&self) -> &Complete {
        self.complete.get_or_init(|| {
            let mut namer = Namer::new(self.named.names.definitions.clone());
            let (mut seen, mut first_names) = (HashSet::new(), HashMap::new());
            let runs = self.named.network.runs().filter(|(_, profile)| seen.insert(ptr::from_ref(*profile)));
            for (identities, profile) in runs {
                for (key, definition) in spelling::definitions(profile) {
                    let entry = Entry { identities, profile, site: None, label: None };
                    first_names
                        .entry(definition.address())
                        .or_insert_with(|| namer.name(entry, &key, definition));
                }
            }
            Complete { bodies: namer.bodies, first_names }
        })
    }
}
