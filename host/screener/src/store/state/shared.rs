//! Profiles, and the definitions that they have. Each is stored once, under its checksum, while it has users.
//!
//! A profile refers to a definition as `"@ID"`.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::{mem, ptr};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OptionalExtension};
use tetrascreen_swmi::{Kind, Profile};

use crate::network_file::bodies::Catalogue;
use crate::network_file::keys::quoted;
use crate::network_file::spelling::{self, Definition};
use crate::polygon;
use crate::store::checksum::{self, Sum};
use crate::store::error::{Cause, Fault};

const PLACE: &str = "the table `shared`";

#[derive(PartialEq)]
struct Text {
    kind: String,
    body: String,
}

impl Text {
    fn id(&self) -> i64 {
        checksum::of([self.kind.as_str(), self.body.as_str()])
    }

    fn row_checksum(&self, id: i64, users: i64) -> i64 {
        let Self { kind, body } = self;
        checksum::of([
            ValueRef::Integer(id),
            kind.as_str().into(),
            body.as_str().into(),
            ValueRef::Integer(users),
        ])
    }

    fn references(&self) -> impl Iterator<Item = i64> {
        self.body.lines().filter_map(|line| line.split_once(" = \"@")?.1.strip_suffix('"')?.parse().ok())
    }

    /// With its number of users.
    fn find(db: &Connection, id: i64) -> Result<Option<(Self, i64)>, Fault> {
        let mut query = db.prepare_cached("SELECT kind, body, users FROM shared WHERE id = ?")?;
        let row = query.query_row([id], |row| row.try_into()).optional()?;
        match row.map(|(kind, body, users)| (Self { kind, body }, users)) {
            Some((text, _)) if text.id() != id => Err(Fault::damaged(PLACE, "a row is altered")),
            found => Ok(found),
        }
    }
}

fn reference(id: i64) -> String {
    format!("@{id}")
}

fn lost() -> Fault {
    Fault::damaged(PLACE, "a row that is referred to is lost")
}

pub(super) struct Reader<'a> {
    db: &'a Connection,
    catalogue: Catalogue,
    /// Each with the users that are still to come. The memory of millions, once freed, would stay with the process.
    profiles: HashMap<i64, (Profile, i64)>,
}

impl<'a> Reader<'a> {
    pub fn new(db: &'a Connection, expected: Sum) -> Result<Self, Fault> {
        let listings = [Kind::Subscriber, Kind::Group].map(spelling::listing);
        let mut definitions = Vec::new();
        super::scan(db, "shared", expected, |row| {
            let kind: String = row.get(1)?;
            if !listings.contains(&kind.as_str()) {
                definitions.push((row.get(0)?, Text { kind, body: row.get(2)? }));
            }
            Ok(())
        })?;
        let mut catalogue = Catalogue::new();
        for (id, Text { kind, body }) in definitions {
            catalogue.define(&kind, &reference(id), &body).map_err(|cause| unsupported(&kind, cause))?;
        }
        Ok(Self { db, catalogue, profiles: HashMap::new() })
    }

    /// The profile `id`, for `users` of those that have it.
    pub fn profile(&mut self, id: i64, users: u32) -> Result<Profile, Fault> {
        let mut entry = match self.profiles.entry(id) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => {
                let (Text { kind, body }, users) = Text::find(self.db, id)?.ok_or_else(lost)?;
                let profile =
                    self.catalogue.profile(&kind, &body).map_err(|cause| unsupported(&kind, cause))?;
                entry.insert_entry((profile, users))
            }
        };
        entry.get_mut().1 -= i64::from(users);
        Ok(if entry.get().1 > 0 { entry.get().0.clone() } else { entry.remove().0 })
    }
}

fn unsupported(kind: &str, cause: String) -> Cause {
    Cause::Unsupported(format!("in {kind}, {cause}"))
}

/// Whatever it is given stays borrowed for `'a`, so an address stands for one value throughout.
pub(super) struct Writer<'a> {
    catalogue: Catalogue,
    profile_ids: HashMap<usize, (i64, &'a Profile)>,
    definition_ids: HashMap<usize, i64>,
    texts: HashMap<i64, Text>,
    /// How many users each row gains.
    gains: BTreeMap<i64, i64>,
}

impl<'a> Writer<'a> {
    pub fn new() -> Self {
        Self {
            catalogue: Catalogue::new(),
            profile_ids: HashMap::new(),
            definition_ids: HashMap::new(),
            texts: HashMap::new(),
            gains: BTreeMap::new(),
        }
    }

    /// Counts `users` more identities as having `profile`, and gives its id.
    pub fn acquire(&mut self, profile: &'a Profile, users: u32) -> Result<i64, Cause> {
        let address = ptr::from_ref(profile).addr();
        let id = match self.profile_ids.get(&address) {
            Some(&(id, _)) => id,
            None => self.spell(profile)?,
        };
        self.profile_ids.insert(address, (id, profile));
        *self.gains.entry(id).or_default() += i64::from(users);
        Ok(id)
    }

    pub fn release(&mut self, id: i64, users: u32) {
        *self.gains.entry(id).or_default() -= i64::from(users);
    }

    /// Writes the profiles, and in a second round the definitions that have gained or lost one.
    pub fn finish(mut self, db: &Connection, sum: &mut Sum) -> Result<(), Fault> {
        while !self.gains.is_empty() {
            for (id, gain) in mem::take(&mut self.gains).into_iter().filter(|&(_, gain)| gain != 0) {
                self.count(db, sum, id, gain)?;
            }
        }
        Ok(())
    }

    fn count(&mut self, db: &Connection, sum: &mut Sum, id: i64, gain: i64) -> Result<(), Fault> {
        let (text, had) = match (Text::find(db, id)?, self.texts.remove(&id)) {
            (Some((stored, _)), Some(text)) if stored != text => return Err(collision().into()),
            (Some(stored), _) => stored,
            (None, text) => (text.ok_or_else(lost)?, 0),
        };
        let has = had + gain;
        if had > 0 {
            sum.remove(text.row_checksum(id, had));
        }
        if has > 0 {
            sum.add(text.row_checksum(id, has));
            db.prepare_cached("REPLACE INTO shared VALUES (?, ?, ?, ?)")?
                .execute((id, &text.kind, &text.body, has))?;
        } else {
            db.prepare_cached("DELETE FROM shared WHERE id = ?")?.execute([id])?;
        }
        for definition in text.references() {
            *self.gains.entry(definition).or_default() += i64::from(has > 0) - i64::from(had > 0);
        }
        Ok(())
    }

    /// The body is read back. A value that a network file cannot hold then fails the write, and not the next start.
    fn spell(&mut self, profile: &'a Profile) -> Result<i64, Cause> {
        let mut keys = spelling::profile(profile);
        for (key, definition) in spelling::definitions(profile) {
            keys = keys.with(key, quoted(reference(self.definition_id(definition)?)));
        }
        let text = Text { kind: spelling::listing(profile.kind).into(), body: keys.lines() };
        super::write::check(self.catalogue.profile(&text.kind, &text.body), &polygon::as_read(profile))?;
        self.keep(text)
    }

    fn definition_id(&mut self, definition: Definition<'a>) -> Result<i64, Cause> {
        if let Some(&id) = self.definition_ids.get(&definition.address()) {
            return Ok(id);
        }
        let text = Text { kind: definition.table().into(), body: definition.keys().lines() };
        self.catalogue.define(&text.kind, &reference(text.id()), &text.body).map_err(Cause::Unstorable)?;
        let id = self.keep(text)?;
        self.definition_ids.insert(definition.address(), id);
        Ok(id)
    }

    fn keep(&mut self, text: Text) -> Result<i64, Cause> {
        let id = text.id();
        match self.texts.insert(id, text) {
            Some(other) if other != self.texts[&id] => Err(collision()),
            _ => Ok(id),
        }
    }
}

fn collision() -> Cause {
    Cause::Unstorable("another definition has the same 64-bit checksum".into())
}
