//! Writes parts of a network into the tables, within the caller's transaction.
//!
//! Each body is read back before it goes in. A value that a network file cannot hold then fails the write, and
//! not the next start.

use std::collections::{BTreeSet, HashMap};
use std::ptr;

use rusqlite::{Connection, OptionalExtension, Params};
use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Profile, Settings, Site, SiteId};

use super::error::{Cause, Fault};
use crate::named::Label;
use crate::named::NamedNetwork;
use crate::named::entries::changed_entries;
use crate::network_file::bodies::{self, Catalogue};
use crate::network_file::keys::quoted;
use crate::network_file::spelling::{self, Definition};

/// Each comes before those that it refers to.
const NETWORK_TABLES: [&str; 8] =
    ["sites", "labels", "registrations", "identities", "uses", "profiles", "definition_names", "definitions"];

/// A table of ranges that do not overlap, and its columns after `first` and `last`.
type Ranges = (&'static str, &'static str);
const IDENTITIES: Ranges = ("identities", "profile");
const REGISTRATIONS: Ranges = ("registrations", "site");
const LABELS: Ranges = ("labels", "name, choices");

/// Whatever it is given stays borrowed for `'a`, so an address stands for one value throughout.
pub(super) struct Writer<'a> {
    db: &'a Connection,
    catalogue: Catalogue,
    definition_ids: HashMap<usize, i64>,
    profile_ids: HashMap<usize, i64>,
    /// Profiles that have lost identities, and may have none left.
    released: BTreeSet<i64>,
}

impl<'a> Writer<'a> {
    pub fn new(db: &'a Connection) -> Self {
        Self {
            db,
            catalogue: Catalogue::new(),
            definition_ids: HashMap::new(),
            profile_ids: HashMap::new(),
            released: BTreeSet::new(),
        }
    }

    /// Replaces everything but the history.
    pub fn replace_all(mut self, named: &'a NamedNetwork) -> Result<(), Fault> {
        let NamedNetwork { network, names } = named;
        for table in NETWORK_TABLES {
            self.run(&format!("DELETE FROM {table}"), [])?;
        }
        self.settings(network.settings())?;
        network.sites().try_for_each(|site| self.site(site.id, named))?;
        for ((kind, name), body) in &names.definitions {
            self.run(
                "INSERT INTO definition_names VALUES (?, ?)",
                (self.share("definitions", kind, body)?, name),
            )?;
        }
        for (range, profile) in network.runs() {
            let ((first, last), id) = (ends(range), self.profile_id(profile)?);
            self.run("INSERT INTO identities VALUES (?, ?, ?)", (first, last, id))?;
        }
        for (range, site) in network.placements().filter_map(|it| Some((it.identities, it.site?))) {
            let (first, last) = ends(range);
            self.run("INSERT INTO registrations VALUES (?, ?, ?)", (first, last, site.get()))?;
        }
        names.labels_within(SsiRange::ALL).try_for_each(|(range, label)| self.label(range, label))
    }

    /// Writes whatever differs between two excerpts.
    pub fn replace(mut self, before: &'a NamedNetwork, after: &'a NamedNetwork) -> Result<(), Fault> {
        if before.network.settings() != after.network.settings() {
            self.settings(after.network.settings())?;
        }
        before.site_ids_with(after).into_iter().try_for_each(|id| self.site(id, after))?;
        for (range, old, new) in changed_entries(Some(before), after) {
            let profile = new.map(|it| it.profile);
            if profile != old.map(|it| it.profile) {
                self.identities(range, profile)?;
            }
            let site = new.and_then(|it| it.site);
            if site != old.and_then(|it| it.site) {
                self.clear(REGISTRATIONS, range)?;
                site.into_iter()
                    .try_for_each(|it| self.insert_joined(REGISTRATIONS, range, it.get().into()))?;
            }
            let label = new.and_then(|it| it.label);
            if label != old.and_then(|it| it.label) {
                self.clear(LABELS, range)?;
                label.into_iter().try_for_each(|label| self.label(range, label))?;
            }
        }
        self.drop_unused()
    }

    fn settings(&self, settings: &Settings) -> Result<(), Fault> {
        let body = spelling::settings(settings).lines();
        check(bodies::settings(&body), settings)?;
        self.run("REPLACE INTO settings VALUES (1, ?)", [body])
    }

    fn site(&self, id: SiteId, named: &NamedNetwork) -> Result<(), Fault> {
        let Some(Site { position, location_area, .. }) = named.network.site(id) else {
            return self.run("DELETE FROM sites WHERE id = ?", [id.get()]);
        };
        let [lat, lon] = [position.lat(), position.lon()].map(spelling::degrees);
        let row = (id.get(), lat, lon, location_area.map(|it| it.get()), named.site_name(id));
        self.run("REPLACE INTO sites VALUES (?, ?, ?, ?, ?)", row)
    }

    /// `range` has no label yet.
    fn label(&self, range: SsiRange, label: &Label) -> Result<(), Fault> {
        let choices = (!label.choices.is_empty()).then(|| serde_json::json!(*label.choices).to_string());
        let row = (range.first().get(), range.last().get(), label.name.as_deref(), choices);
        self.run("INSERT INTO labels VALUES (?, ?, ?, ?)", row)
    }

    /// Gives `profile` to `range`, or takes the range off the list.
    fn identities(&mut self, range: SsiRange, profile: Option<&'a Profile>) -> Result<(), Fault> {
        self.isolate(IDENTITIES, range)?;
        let old =
            self.ids("DELETE FROM identities WHERE first BETWEEN ? AND ? RETURNING profile", ends(range))?;
        self.released.extend(old);
        let Some(profile) = profile else { return Ok(()) };
        let id = self.profile_id(profile)?;
        self.insert_joined(IDENTITIES, range, id)
    }

    /// Fills the gap `range`. Neighbours with the same value join the new row, so that changes leave no splinters.
    fn insert_joined(&self, (table, column): Ranges, range: SsiRange, value: i64) -> Result<(), Fault> {
        let (first, last) = ends(range);
        let below = format!(
            "DELETE FROM {table} WHERE first = (SELECT max(first) FROM {table} WHERE first < ?1)
             AND last = ?1 - 1 AND {column} = ?2 RETURNING first"
        );
        let above = format!("DELETE FROM {table} WHERE first = ? AND {column} = ? RETURNING last");
        let joined_first = self.ids(&below, (first, value))?.pop().unwrap_or(first.into());
        let joined_last = self.ids(&above, (last + 1, value))?.pop().unwrap_or(last.into());
        self.run(&format!("INSERT INTO {table} VALUES (?, ?, ?)"), (joined_first, joined_last, value))
    }

    /// Drops the profiles and nameless definitions that nobody has any more.
    fn drop_unused(self) -> Result<(), Fault> {
        for &profile in &self.released {
            if self.ids("SELECT first FROM identities WHERE profile = ? LIMIT 1", [profile])?.is_empty() {
                for definition in
                    self.ids("DELETE FROM uses WHERE profile = ? RETURNING definition", [profile])?
                {
                    self.run(
                        "DELETE FROM definitions WHERE id = ?1
                         AND NOT EXISTS (SELECT 1 FROM uses WHERE definition = ?1)
                         AND NOT EXISTS (SELECT 1 FROM definition_names WHERE definition = ?1)",
                        [definition],
                    )?;
                }
                self.run("DELETE FROM profiles WHERE id = ?", [profile])?;
            }
        }
        Ok(())
    }

    fn clear(&self, ranges @ (table, _): Ranges, range: SsiRange) -> Result<(), Fault> {
        self.isolate(ranges, range)?;
        self.run(&format!("DELETE FROM {table} WHERE first BETWEEN ? AND ?"), ends(range))
    }

    /// Splits the rows that lie across either end of `range`.
    fn isolate(&self, (table, columns): Ranges, range: SsiRange) -> Result<(), Fault> {
        let across = format!("first = (SELECT max(first) FROM {table} WHERE first < ?1) AND last >= ?1");
        for cut in [range.first().get(), range.last().get() + 1] {
            self.run(
                &format!("INSERT INTO {table} SELECT ?1, last, {columns} FROM {table} WHERE {across}"),
                [cut],
            )?;
            self.run(&format!("UPDATE {table} SET last = ?1 - 1 WHERE {across}"), [cut])?;
        }
        Ok(())
    }

    fn profile_id(&mut self, profile: &'a Profile) -> Result<i64, Fault> {
        let address = ptr::from_ref(profile).addr();
        if let Some(&id) = self.profile_ids.get(&address) {
            return Ok(id);
        }
        let (mut keys, mut uses) = (spelling::profile(profile), Vec::new());
        for (key, definition) in spelling::definitions(profile) {
            keys = keys.with(key, quoted(uses.push_mut(self.definition_id(definition)?)));
        }
        let (kind, body) = (spelling::listing(profile.kind), keys.lines());
        check(self.catalogue.profile(kind, &body), profile)?;
        let id = self.share("profiles", kind, &body)?;
        for definition in uses {
            self.run("INSERT OR IGNORE INTO uses VALUES (?, ?)", (id, definition))?;
        }
        self.profile_ids.insert(address, id);
        Ok(id)
    }

    fn definition_id(&mut self, definition: Definition<'a>) -> Result<i64, Fault> {
        if let Some(&id) = self.definition_ids.get(&definition.address()) {
            return Ok(id);
        }
        let (kind, body) = (definition.table(), definition.keys().lines());
        let id = self.share("definitions", kind, &body)?;
        self.catalogue.define(kind, &id.to_string(), &body).map_err(Cause::Unstorable)?;
        self.definition_ids.insert(definition.address(), id);
        Ok(id)
    }

    /// The id of the row with this kind and body, which is added if there is none.
    fn share(&self, table: &str, kind: &str, body: &str) -> Result<i64, Fault> {
        let mut find =
            self.db.prepare_cached(&format!("SELECT id FROM {table} WHERE kind = ? AND body = ?"))?;
        if let Some(id) = find.query_row((kind, body), |row| row.get(0)).optional()? {
            return Ok(id);
        }
        self.run(&format!("INSERT INTO {table} (kind, body) VALUES (?, ?)"), (kind, body))?;
        Ok(self.db.last_insert_rowid())
    }

    fn run(&self, statement: &str, values: impl Params) -> Result<(), Fault> {
        self.db.prepare_cached(statement)?.execute(values)?;
        Ok(())
    }

    fn ids(&self, query: &str, values: impl Params) -> Result<Vec<i64>, Fault> {
        Ok(self.db.prepare_cached(query)?.query_map(values, |row| row.get(0))?.collect::<Result<_, _>>()?)
    }
}

fn ends(range: SsiRange) -> (u32, u32) {
    (range.first().get(), range.last().get())
}

fn check<T: PartialEq>(read_back: Result<T, String>, written: &T) -> Result<(), Cause> {
    let is_same = read_back.map_err(Cause::Unstorable)? == *written;
    is_same.then_some(()).ok_or_else(|| Cause::Unstorable("a network file has no way to say it".into()))
}
