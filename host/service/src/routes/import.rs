//! `/v1/import`, which `tetrascreen import --url` uses.

use axum::extract::{Request, State};
use serde::{Deserialize, Serialize};
use tetrascreen_screener::Screener;
use tetrascreen_screener::csv_file::{self, CsvFile, Merged};
use tetrascreen_screener::geojson_file::AreaFile;
use tetrascreen_screener::network_file::{self, NamedNetwork};
use tetrascreen_screener::store::{self, Author};
use tetrascreen_screener::swmi::Restated;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::change::{Change, DryRun};
pub use super::change::{count_reinstated, lifted};
use super::{Routes, Shared, input};
use crate::history::Counts;
use crate::reply::{self, Refusal, Reply};

const MAX_BODY_BYTES: usize = 512 << 20;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(import))
}

/// The files and options of `tetrascreen import`.
#[derive(Default, Deserialize, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Import {
    /// A network file. It replaces the whole network, but a subscriber to which it gives no site keeps its
    /// registration.
    pub network: Option<File>,
    /// Remove nothing that the network file does not list.
    pub merge: bool,
    /// CSV of sites to add or change.
    pub sites: Option<File>,
    /// CSV of subscribers and groups to add or change.
    pub subscribers: Option<File>,
    /// GeoJSON of polygon areas to add or change.
    pub areas: Option<File>,
    /// The property of each feature that names its area. It is `name` unless given.
    pub name_property: Option<String>,
    /// Which CSV column holds a key, each as `KEY=HEADING`.
    pub columns: Vec<String>,
    /// The headings of CSV columns to leave unread.
    pub ignore_columns: Vec<String>,
    /// Accept CSV rows with more cells than there are headings.
    pub ignore_extra_cells: bool,
}

/// A file's contents.
#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct File {
    /// What messages call it.
    pub name: String,
    /// Its text.
    pub text: String,
}

#[derive(Serialize, ToSchema)]
struct Imported {
    #[serde(flatten)]
    counts: Counts,
    /// How many subscribers and groups were removed.
    identities_removed: u32,
    /// How many subscribers are no longer suspended.
    reinstated: u32,
    /// The restrictions that were in force, and are now removed, disabled or ended.
    lifted: Vec<String>,
    /// Such as CSV columns that were ignored.
    notes: Vec<String>,
}

/// Import a network file, or merge sites and subscribers from CSV and areas from GeoJSON
///
/// It is one change: all of it is made, or none. The body is at most 512 MiB.
#[utoipa::path(
    post, path = "/v1/import", params(Change),
    request_body(content = Import, example = json!({"subscribers": {"name": "new.csv", "text": "ssi,name\n9001,Spare\n"}})),
    responses(
        (status = 200, description = "Durable and in force.", body = Imported),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn import(State(service): Shared, change: Change, request: Request) -> Reply {
    let body = input::body(&service, request, MAX_BODY_BYTES).await?;
    // Parsing needs no network, so no other change waits for it.
    let mut files = Some(service.in_background(move |_| Files::read(input::object(&body)?)).await?);
    let import = move |screener: &mut Screener, author: &Author| {
        let files = files.take().ok_or_else(|| Refusal::internal("a change that runs alone ran twice"))?;
        let old = screener.named_network();
        let (new, notes) = files.merge_into(old)?;
        let mut counts = store::Counts::default();
        store::compare(old, &new).for_each(|difference| counts.add(&difference));
        let imported = Imported {
            counts: counts.into(),
            identities_removed: old.count_missing_from(&new),
            reinstated: count_reinstated(old, &new),
            lifted: lifted(old, &new),
            notes,
        };
        Ok((screener.replace(new, author)?, reply::json(&imported)))
    };
    change.alone().make(import).await
}

type Merge = fn(&CsvFile, NamedNetwork) -> Result<Merged, csv_file::Error>;

struct Files {
    network: Option<NamedNetwork>,
    merge: bool,
    areas: Option<AreaFile>,
    sheets: Vec<(CsvFile, Merge)>,
}

impl Files {
    fn read(import: Import) -> Result<Self, Refusal> {
        if [&import.network, &import.areas, &import.sites, &import.subscribers]
            .iter()
            .all(|file| file.is_none())
        {
            return Err(Refusal::unprocessable("this needs `network`, `areas`, `sites` or `subscribers`"));
        }
        let mut options = csv_file::Options::default();
        options.columns =
            import.columns.iter().map(|column| column.parse()).collect::<Result<_, _>>().map_err(refusal)?;
        (options.ignored_columns, options.ignore_extra_cells) =
            (import.ignore_columns, import.ignore_extra_cells);
        let mut sheets = Vec::new();
        let files: [(_, Merge); 2] =
            [(import.sites, CsvFile::merge_sites), (import.subscribers, CsvFile::merge_subscribers)];
        for (file, merge) in files {
            let Some(File { name, text }) = file else { continue };
            sheets.push((
                CsvFile::read(text.as_bytes(), name, None).map_err(refusal)?.with_options(options.clone()),
                merge,
            ));
        }
        let network = import.network.map(|file| network_file::read_named(file.text.as_bytes(), file.name));
        let property = import.name_property.as_deref().unwrap_or("name");
        let areas = import.areas.map(|file| AreaFile::read(file.text.as_bytes(), file.name, property));
        let (network, areas) = (network.transpose().map_err(refusal)?, areas.transpose().map_err(refusal)?);
        Ok(Self { network, merge: import.merge, areas, sheets })
    }

    fn merge_into(self, old: &NamedNetwork) -> Result<(NamedNetwork, Vec<String>), Refusal> {
        let mut new = match self.network {
            Some(file) => {
                let mut new = if self.merge { file.merged_over(old) } else { file };
                new.keep_registrations(old);
                new
            }
            None => old.clone(),
        };
        let mut notes = Vec::new();
        if let Some(areas) = self.areas {
            notes.extend_from_slice(areas.notes());
            new = areas.merge_into(&new);
        }
        for (sheet, merge) in self.sheets {
            let merged = merge(&sheet, new).map_err(refusal)?;
            notes.extend(merged.notes);
            new = merged.network;
        }
        new.follow(Some(old), Restated::Requests);
        Ok((new, notes))
    }
}

fn refusal(error: impl Into<anyhow::Error>) -> Refusal {
    Refusal::unprocessable(format!("{:#}", error.into()))
}
