//! Reads a network out of the rows. The caller holds a transaction, so that all of it is of one moment.

use std::collections::HashMap;

use jiff::Timestamp;
use rusqlite::{Connection, Row};
use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, Network, SiteId};

use super::{ranges, scan, shared};
use crate::named::{Choices, Label, NamedNetwork, Names};
use crate::network_file::bodies;
use crate::polygon::follow_sites;
use crate::store::error::{Cause, Fault};
use crate::store::head::Head;
use crate::store::tables::{self, Place};

pub(in crate::store) fn network(db: &Connection, head: &Head) -> Result<Network, Fault> {
    Ok(with_names(db, head, Names::default())?.network)
}

pub(in crate::store) fn named_network(db: &Connection, head: &Head) -> Result<NamedNetwork, Fault> {
    let mut labels = Labels::default();
    ranges::scan(db, "labels", head.labels, |range, row| labels.add(range, row))?;
    with_names(db, head, labels.into_names())
}

fn with_names(db: &Connection, head: &Head, names: Names) -> Result<NamedNetwork, Fault> {
    let mut rows = Vec::<(Place, String)>::new();
    scan(db, "tables", head.tables, |row| {
        rows.push(((row.get(0)?, row.get(1)?), row.get(2)?));
        Ok(())
    })?;
    // The checksums hold, so what cannot be read is the work of a later release.
    let unsupported =
        |place: &Place, cause| Cause::Unsupported(format!("in {}, {cause}", tables::subject(place)));
    let place = tables::settings();
    let settings = rows.iter().find(|(other, _)| *other == place).map_or("", |(_, body)| body);
    let settings = bodies::settings(settings).map_err(|cause| unsupported(&place, cause))?;
    let mut named = NamedNetwork { network: Network::new(settings), names };
    for (place, body) in rows {
        tables::set(&mut named, &place, Some(body)).map_err(|cause| unsupported(&place, cause))?;
    }

    let mut profiles = shared::Reader::new(db, head.shared)?;
    ranges::scan(db, "identities", head.identities, |identities, row| {
        let profile = profiles.profile(row.get(2)?, identities.count())?;
        named.network.apply(&Change::Profile { identities, profile });
        Ok(())
    })?;
    ranges::scan(db, "registrations", head.registrations, |identities, row| {
        named.network.apply(&Change::Registration { identities, site: Some(site_id(row.get(2)?)?) });
        Ok(())
    })?;
    follow_sites(&mut named.network);
    named.network.set_time(Timestamp::now());
    Ok(named)
}

pub(in crate::store) fn site_id(id: u16) -> Result<SiteId, Fault> {
    SiteId::new(id).ok_or_else(|| Fault::damaged("a site", "a number is out of range"))
}

/// Collects the rows of `labels`, which both formats have.
#[derive(Default)]
pub(in crate::store) struct Labels {
    labels: Vec<(SsiRange, Label)>,
    no_choices: Choices,
    choices: HashMap<String, Choices>,
}

impl Labels {
    pub fn add(&mut self, range: SsiRange, row: &Row<'_>) -> Result<(), Fault> {
        let damaged = |cause: &dyn std::error::Error| Fault::damaged("the table `labels`", cause);
        let text = |column| row.get_ref(column)?.as_str_or_null().map_err(|cause| damaged(&cause));
        let choices = match text(3)? {
            None => &self.no_choices,
            Some(json) => {
                if !self.choices.contains_key(json) {
                    let choices = serde_json::from_str(json).map_err(|cause| damaged(&cause))?;
                    self.choices.insert(json.into(), Choices::new(choices));
                }
                &self.choices[json]
            }
        };
        self.labels.push((range, Label { name: text(2)?.map(Into::into), choices: choices.clone() }));
        Ok(())
    }

    pub fn into_names(self) -> Names {
        Names::with_labels(self.labels)
    }
}
