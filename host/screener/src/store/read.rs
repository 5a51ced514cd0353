//! Reads a network out of the tables. The caller holds a transaction, so that all of it is of one moment.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt::Display;

use rusqlite::{Connection, OptionalExtension, Row};
use tetrascreen_pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Change, LocationArea, Network, Position, Site, SiteId};

use super::error::{Cause, Fault};
use crate::named::NamedNetwork;
use crate::named::{Choices, Label, Names};
use crate::network_file::bodies::{self, Catalogue};

pub(super) fn network(db: &Connection) -> Result<Network, Fault> {
    let body: String = db.query_row("SELECT body FROM settings", [], |row| row.get(0))?;
    let mut network = Network::new(bodies::settings(&body).map_err(|cause| damaged("the settings", cause))?);

    each_row(db, "SELECT id, lat, lon, location_area FROM sites", |row| {
        let (id, lat, lon, location_area): (_, _, _, Option<u16>) = row.try_into()?;
        let position = Position::from_degrees(lat, lon).map_err(|cause| damaged("a site", cause))?;
        let location_area =
            location_area.map(|it| LocationArea::new(it).ok_or_else(|| out_of_range("a site")));
        network.apply(&Change::Site(Site::new(site_id(id)?, position, location_area.transpose()?)));
        Ok(())
    })?;

    let mut catalogue = Catalogue::new();
    each_row(db, "SELECT id, kind, body FROM definitions", |row| {
        let (id, kind, body): (i64, String, String) = row.try_into()?;
        let defined = catalogue.define(&kind, &id.to_string(), &body);
        defined.map_err(|cause| damaged(format_args!("definition {id}"), cause))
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
                let (kind, body) = found.ok_or_else(|| damaged(identities, "no profile"))?;
                catalogue
                    .profile(&kind, &body)
                    .map_err(|cause| damaged(format_args!("profile {id}"), cause))?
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

pub(super) fn named_network(db: &Connection) -> Result<NamedNetwork, Fault> {
    let (mut labels, mut known) = (Vec::new(), HashMap::new());
    each_row(db, "SELECT first, last, name, choices FROM labels", |row| {
        let json = row.get::<_, Option<String>>(3)?.unwrap_or_else(|| "{}".into());
        let choices = match known.entry(json) {
            Entry::Occupied(known) => Choices::clone(known.get()),
            Entry::Vacant(new) => {
                let choices = serde_json::from_str(new.key()).map_err(|cause| damaged("a label", cause))?;
                new.insert(Choices::new(choices)).clone()
            }
        };
        labels.push((range(row)?, Label { name: row.get::<_, Option<String>>(2)?.map(Into::into), choices }));
        Ok(())
    })?;
    let mut names = Names::with_labels(labels);
    each_row(db, "SELECT id, name FROM sites WHERE name IS NOT NULL", |row| {
        names.sites.insert(site_id(row.get(0)?)?, row.get(1)?);
        Ok(())
    })?;
    each_row(
        db,
        "SELECT kind, name, body FROM definition_names JOIN definitions ON id = definition",
        |row| {
            names.definitions.insert((row.get(0)?, row.get(1)?), row.get(2)?);
            Ok(())
        },
    )?;
    Ok(NamedNetwork { network: network(db)?, names })
}

fn each_row(
    db: &Connection,
    query: &str,
    mut take: impl FnMut(&Row<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    db.prepare(query)?.query_and_then([], |row| take(row))?.collect()
}

/// From the first two columns.
fn range(row: &Row<'_>) -> Result<SsiRange, Fault> {
    let ends = Ssi::new(row.get(0)?).zip(Ssi::new(row.get(1)?));
    ends.and_then(|(first, last)| SsiRange::new(first, last)).ok_or_else(|| out_of_range("an identity"))
}

fn site_id(id: u16) -> Result<SiteId, Fault> {
    SiteId::new(id).ok_or_else(|| out_of_range("a site"))
}

fn out_of_range(place: &str) -> Fault {
    damaged(place, "a number is out of range")
}

fn damaged(place: impl Display, cause: impl Display) -> Fault {
    Cause::Damaged(format!("in {place}, {cause}")).into()
}
