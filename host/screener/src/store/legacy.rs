//! Reads format 1, and migrates it.

use rusqlite::{Connection, OptionalExtension, Row};
use tetrascreen_swmi::{Change, LocationArea, Network, Position, Site};

use super::error::Fault;
use super::files::connection;
use super::head::Head;
use super::history::{self, Difference};
use super::state::{self, Labels, range, site_id};
use crate::named::NamedNetwork;
use crate::network_file::bodies::{self, Catalogue};

const NETWORK_TABLES: [&str; 9] = [
    "settings",
    "sites",
    "labels",
    "registrations",
    "identities",
    "uses",
    "profiles",
    "definition_names",
    "definitions",
];

/// Rewrites the database in the current format, within the caller's transaction.
pub(super) fn migrate(db: &Connection, head: &mut Head) -> Result<(), Fault> {
    let named = named_network(db)?;
    for table in NETWORK_TABLES {
        db.execute_batch(&format!("DROP TABLE {table}"))?;
    }
    connection::create_schema(db)?;
    state::write(db, head, None, &named)?;
    copy_history(db, db, head)?;
    Ok(db.execute_batch("DROP TABLE history")?)
}

/// Writes the history of `from` into `to`, which has the current format. Records keep their numbers, and those that
/// share a time and an author become one change.
pub(super) fn copy_history(from: &Connection, to: &Connection, head: &mut Head) -> Result<(), Fault> {
    let mut change: Option<((String, String), Vec<Difference>)> = None;
    let write = |head: &mut Head, change: Option<((String, String), _)>| {
        change.map_or(Ok(()), |((at, author), differences)| {
            history::record_migrated(to, head, at, author, differences)
        })
    };
    let copied =
        each_row(from, "SELECT id, at, author, subject, before, after FROM history ORDER BY id", |row| {
            let (id, at, author, subject, before, after): (i64, _, _, _, _, _) = row.try_into()?;
            let origin = (at, author);
            let ended = change.take_if(|(other, _)| *other != origin || id - 1 != head.last_record);
            write(head, ended)?;
            change.get_or_insert((origin, Vec::new())).1.push(Difference { subject, before, after });
            head.last_record = id;
            Ok(())
        });
    copied.and_then(|()| write(head, change)).map_err(Fault::in_history)
}

pub(super) fn named_network(db: &Connection) -> Result<NamedNetwork, Fault> {
    let mut labels = Labels::default();
    each_row(db, "SELECT first, last, name, choices FROM labels", |row| labels.add(range(row)?, row))?;
    let mut names = labels.into_names();
    each_row(db, "SELECT id, name FROM sites WHERE name IS NOT NULL", |row| {
        names.sites.insert(site_id(row.get(0)?)?, row.get(1)?);
        Ok(())
    })?;
    each_row(
        db,
        "SELECT kind, name, body FROM definition_names JOIN definitions ON id = definition",
        |row| {
            let (kind, name, body): (String, String, String) = row.try_into()?;
            let body =
                bodies::definition(&kind, &body).map_err(|cause| Fault::damaged("a definition", cause))?;
            names.definitions.insert((kind, name), body);
            Ok(())
        },
    )?;
    Ok(NamedNetwork { network: network(db)?, names })
}

pub(super) fn network(db: &Connection) -> Result<Network, Fault> {
    let body: String = db.query_row("SELECT body FROM settings", [], |row| row.get(0))?;
    let mut network =
        Network::new(bodies::settings(&body).map_err(|cause| Fault::damaged("the settings", cause))?);

    each_row(db, "SELECT id, lat, lon, location_area FROM sites", |row| {
        let (id, lat, lon, location_area): (_, _, _, Option<u16>) = row.try_into()?;
        let position = Position::from_degrees(lat, lon).map_err(|cause| Fault::damaged("a site", cause))?;
        let location_area = location_area.map(|area| {
            LocationArea::new(area).ok_or_else(|| Fault::damaged("a site", "a number is out of range"))
        });
        network.apply(&Change::Site(Site::new(site_id(id)?, position, location_area.transpose()?)));
        Ok(())
    })?;

    let mut catalogue = Catalogue::new();
    each_row(db, "SELECT id, kind, body FROM definitions", |row| {
        let (id, kind, body): (i64, String, String) = row.try_into()?;
        let defined = catalogue.define(&kind, &id.to_string(), &body);
        defined.map_err(|cause| Fault::damaged(format_args!("definition {id}"), cause))
    })?;

    // One profile at a time: the memory of millions, once freed, would stay with the process.
    let mut find = db.prepare("SELECT kind, body FROM profiles WHERE id = ?")?;
    let mut latest = None;
    each_row(db, "SELECT first, last, profile FROM identities ORDER BY profile", |row| {
        let (identities, id) = (range(row)?, row.get::<_, i64>(2)?);
        let profile = match latest.take() {
            Some((latest, profile)) if latest == id => profile,
            _ => {
                let found = find.query_row([id], |row| <(String, String)>::try_from(row)).optional()?;
                let (kind, body) = found.ok_or_else(|| Fault::damaged(identities, "no profile"))?;
                catalogue
                    .profile(&kind, &body)
                    .map_err(|cause| Fault::damaged(format_args!("profile {id}"), cause))?
            }
        };
        network.apply(&Change::Profile { identities, profile: profile.clone() });
        latest = Some((id, profile));
        Ok(())
    })?;

    each_row(db, "SELECT first, last, site FROM registrations", |row| {
        network.apply(&Change::Registration { identities: range(row)?, site: Some(site_id(row.get(2)?)?) });
        Ok(())
    })?;
    Ok(network)
}

fn each_row(
    db: &Connection,
    query: &str,
    mut take: impl FnMut(&Row<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    db.prepare(query)?.query_and_then([], |row| take(row))?.collect()
}
