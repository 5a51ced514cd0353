//! Writes a network file.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, BufWriter, Write};
use std::ptr;

use super::keys::{Keys, key, quoted};
use super::spelling::{self, Definition};
use super::{FORMAT, NamedNetwork, restrictions};
use crate::named::entries::Entry;

/// Writes a file that loads as `named`. A definition with no name is called after the first identity that has it.
pub fn write(named: &NamedNetwork, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write!(out, "format = {FORMAT}\n\n[network]\n{}", spelling::settings(named.network.settings()).lines())?;
    write_listed(named, true, &mut out)?;
    out.flush()
}

/// Everything but the settings, each table after an empty line.
pub(super) fn write_listed(named: &NamedNetwork, has_digests: bool, out: &mut impl Write) -> io::Result<()> {
    let NamedNetwork { network, names } = named;
    let mut table = |header: &str, body: &str| write!(out, "\n{header}\n{body}");
    for site in network.sites() {
        let keys = Keys::default().with("id", site.id).and(spelling::site(site, named.site_name(site.id)));
        table("[[sites]]", &keys.lines())?;
    }

    // Definitions stand above their users, so every name is settled first.
    let mut namer = Namer::new(names.definitions.clone());
    for entry in named.entries() {
        namer.references(entry);
    }
    for ((kind, name), body) in &namer.bodies {
        table(&format!("[{kind}.{}]", key(name)), body)?;
    }
    for (name, restriction, _) in network.restrictions() {
        table(
            &format!("[{}.{}]", restrictions::TABLE, key(name)),
            &restrictions::spell(restriction).lines(),
        )?;
    }

    let mut delivered = HashMap::new();
    let entries = named.entries().map(|entry| {
        let spell = || spelling::profile_with(entry.profile, has_digests);
        let profile = match entry.profile.admin.deliveries {
            Some(_) => delivered.entry(ptr::from_ref(entry.profile)).or_insert_with(spell).clone(),
            None => spell(),
        };
        let keys = Keys::default()
            .with_some("name", entry.label.and_then(|label| label.name.as_ref()).map(quoted))
            .with_some("site", entry.site)
            .and(profile)
            .and(namer.references(entry));
        (entry.identities, (entry.profile.kind, keys))
    });
    // Neighbours that read alike are one entry, so the text does not depend on the edits that led to it.
    let mut entries = entries.peekable();
    while let Some((mut range, content)) = entries.next() {
        while let Some((next, _)) =
            entries.next_if(|(next, other)| range.union(*next).is_some() && *other == content)
        {
            range = range.union(next).unwrap_or(range);
        }
        let keys = Keys::default().with("ssi", spelling::identities(range)).and(content.1);
        table(&format!("[[{}]]", spelling::listing(content.0)), &keys.lines())?;
    }
    Ok(())
}

/// Finds or makes up the names of definitions.
pub(crate) struct Namer {
    /// By table and name.
    pub bodies: BTreeMap<(String, String), String>,
    /// The first name of each table and body.
    by_body: HashMap<(String, String), String>,
    /// Saves spelling a definition again for each of its users.
    by_address: HashMap<usize, String>,
}

impl Namer {
    pub fn new(bodies: BTreeMap<(String, String), String>) -> Self {
        let by_body =
            bodies.iter().rev().map(|((table, name), body)| ((table.clone(), body.clone()), name.clone()));
        Self { by_body: by_body.collect(), bodies, by_address: HashMap::new() }
    }

    /// The keys by which `entry` refers to its definitions.
    fn references(&mut self, entry: Entry<'_>) -> Keys {
        spelling::definitions(entry.profile).fold(Keys::default(), |keys, (key, definition)| {
            keys.with(&key, quoted(self.name(entry, &key, definition)))
        })
    }

    /// What `entry` calls the definition that it has under `key`.
    pub fn name(&mut self, entry: Entry<'_>, key: &str, definition: Definition<'_>) -> String {
        let first = self.first_name(definition, entry);
        let body = |name: &str| self.bodies.get(&(definition.table().into(), name.into()));
        // The file's choice lapses when the entry gets another definition over the air.
        let chosen = entry.label.and_then(|label| label.choices.get(key));
        chosen.filter(|name| body(name) == body(&first)).cloned().unwrap_or(first)
    }

    fn first_name(&mut self, definition: Definition<'_>, user: Entry<'_>) -> String {
        let name = self.by_address.entry(definition.address()).or_insert_with(|| {
            let (table, body) = (definition.table().to_owned(), definition.keys().lines());
            let name = self.by_body.entry((table.clone(), body.clone())).or_insert_with(|| {
                let stem = format!("of_{}", user.identities.first());
                let (mut name, mut count) = (stem.clone(), 1);
                while self.bodies.contains_key(&(table.clone(), name.clone())) {
                    count += 1;
                    name = format!("{stem}_{count}");
                }
                self.bodies.insert((table, name.clone()), body);
                name
            });
            name.clone()
        });
        name.clone()
    }
}
