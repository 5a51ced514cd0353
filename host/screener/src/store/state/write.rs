//! Writes what differs between two networks, within the caller's transaction.
//!
//! Profiles, registrations and labels are compared and stored apart, so that a change to one costs nothing in the
//! others.

use std::collections::HashMap;
use std::{mem, ptr};

use rusqlite::types::Value;
use rusqlite::{Connection, OptionalExtension};
use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Profile, SiteId};

use super::ranges::Ranges;
use super::shared;
use crate::named::ranges::{changed, overlay};
use crate::named::{Label, NamedNetwork};
use crate::network_file::{bodies, restrictions, spelling};
use crate::polygon;
use crate::store::checksum::{self, Sum};
use crate::store::error::{Cause, Fault};
use crate::store::head::Head;
use crate::store::tables;

/// With no `old`, the tables are empty.
pub(in crate::store) fn write(
    db: &Connection,
    head: &mut Head,
    old: Option<&NamedNetwork>,
    new: &NamedNetwork,
) -> Result<(), Fault> {
    write_tables(db, &mut head.tables, old, new)?;
    write_profiles(db, head, old, new)?;

    let sites = changed(old.into_iter().flat_map(NamedNetwork::registrations), new.registrations());
    let registrations = Ranges::new(db, "registrations", &mut head.registrations);
    write_ranges(registrations, sites, |site: SiteId| [site.get().into()])?;

    let [before, after] = [old, Some(new)].map(|side| side.into_iter().flat_map(labels));
    // A whole fleet shares its choices, so each is spelt once.
    let mut spelt = HashMap::new();
    write_ranges(Ranges::new(db, "labels", &mut head.labels), changed(before, after), |label: &Label| {
        let spell = || (!label.choices.is_empty()).then(|| serde_json::json!(*label.choices).to_string());
        let choices = spelt.entry(ptr::from_ref(&*label.choices)).or_insert_with(spell).clone();
        [label.name.as_deref().map(String::from).into(), choices.into()]
    })
}

fn labels(named: &NamedNetwork) -> impl Iterator<Item = (SsiRange, &Label)> {
    named.names.labels_within(SsiRange::ALL)
}

fn write_tables(
    db: &Connection,
    sum: &mut Sum,
    old: Option<&NamedNetwork>,
    new: &NamedNetwork,
) -> Result<(), Fault> {
    let settings = new.network.settings();
    if old.is_none_or(|old| old.network.settings() != settings) {
        check(bodies::settings(&spelling::settings(settings).lines()), settings)?;
    }
    for (name, restriction, _) in new.network.restrictions() {
        if old.and_then(|old| old.network.restriction(name)) != Some(restriction) {
            let body = restrictions::spell(restriction).lines();
            check(
                restrictions::check_name(name).and_then(|()| restrictions::from_body(&body, &new.names)),
                &polygon::restriction_as_read(restriction),
            )?;
        }
    }
    for ((kind, name), before, after) in tables::changed(old, new) {
        let mut delete =
            db.prepare_cached("DELETE FROM tables WHERE kind = ? AND name = ? RETURNING body")?;
        if before.is_some() {
            let stored: Option<String> = delete.query_row((&kind, &name), |row| row.get(0)).optional()?;
            let stored = stored.ok_or_else(|| Fault::damaged("the table `tables`", "a row is lost"))?;
            sum.remove(checksum::of([&*kind, &name, &stored]));
        }
        if let Some(body) = after {
            db.prepare_cached("INSERT INTO tables VALUES (?, ?, ?)")?.execute((&kind, &name, &body))?;
            sum.add(checksum::of([&*kind, &name, &body]));
        }
    }
    Ok(())
}

fn write_profiles(
    db: &Connection,
    head: &mut Head,
    old: Option<&NamedNetwork>,
    new: &NamedNetwork,
) -> Result<(), Fault> {
    let (mut identities, mut profiles) =
        (Ranges::new(db, "identities", &mut head.identities), shared::Writer::new());
    // Comparing two profiles reads their lists, which is too slow to repeat for each run.
    let mut equal = HashMap::new();
    let mut are_equal = |one: &Profile, other: &Profile| {
        *equal
            .entry([one, other].map(|profile| ptr::from_ref(profile).addr()))
            .or_insert_with(|| one == other)
    };
    let (mut adjoining, mut released) = (Vec::<(SsiRange, [Value; 1])>::new(), HashMap::new());
    let mut release = |old: &[Value; 1], users| {
        if let [Value::Integer(id)] = *old {
            *released.entry(id).or_default() += users;
        }
    };
    for (range, before, after) in
        overlay(old.into_iter().flat_map(|old| old.network.runs()), new.network.runs())
    {
        if before.zip(after).is_some_and(|(before, after)| are_equal(before, after)) {
            continue;
        }
        let id = after.map(|profile| profiles.acquire(profile, range.count())).transpose()?;
        match (before, id.map(|id| [id.into()])) {
            (None, Some(value)) => identities.add(range, value)?,
            (_, None) => identities.replace(range, None, &mut release)?,
            (_, Some(value)) => {
                match adjoining.last_mut().map(|(last, its)| (last.union(range), *its == value, last)) {
                    Some((Some(both), true, last)) => *last = both,
                    Some((None, ..)) => identities
                        .replace_all(&mem::replace(&mut adjoining, vec![(range, value)]), &mut release)?,
                    _ => adjoining.push((range, value)),
                }
            }
        }
    }
    identities.replace_all(&adjoining, &mut release)?;
    released.into_iter().for_each(|(id, users)| profiles.release(id, users));
    identities.finish()?;
    profiles.finish(db, &mut head.shared)
}

fn write_ranges<T, const N: usize>(
    mut table: Ranges<'_, N>,
    changes: impl Iterator<Item = (SsiRange, Option<T>, Option<T>)>,
    mut columns: impl FnMut(T) -> [Value; N],
) -> Result<(), Fault> {
    for (range, before, after) in changes {
        match (before, after.map(&mut columns)) {
            (None, Some(value)) => table.add(range, value)?,
            (_, value) => table.replace(range, value, |_, _| {})?,
        }
    }
    table.finish()
}

/// Refuses what would not be read back as it was written.
pub(super) fn check<T: PartialEq>(read_back: Result<T, String>, written: &T) -> Result<(), Cause> {
    let is_same = read_back.map_err(Cause::Unstorable)? == *written;
    is_same.then_some(()).ok_or_else(|| Cause::Unstorable("a network file has no way to say it".into()))
}
