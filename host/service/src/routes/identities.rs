//! `/v1/identities`: lists and searches subscribers and groups.

use std::collections::{BTreeSet, HashMap};

use axum::extract::State;
use serde::Serialize;
use serde_json::{Value, json};
use tetrascreen_screener::network_file::NamedNetwork;
use tetrascreen_screener::network_file::directory::{Class, Directory, Listing};
use tetrascreen_screener::swmi::{Kind, Profile};
use tetrascreen_screener::{Network, Ssi, SsiRange};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::input::{self, Query};
use super::{Routes, Shared, description};
use crate::reply::{self, Refusal, Reply};
use crate::search::Needle;
use crate::service::Service;
use crate::{spreadsheet, translate};

/// The columns that `tetrascreen import --subscribers` reads, but for those of areas.
const COLUMNS: &str = "ssi name kind site suspended closed_user_group accepts_from barring short_numbers \
                       access_priority may_define may_interrogate valid_until";

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_identities))
}

#[derive(Serialize, ToSchema)]
struct Identities {
    /// In ascending order.
    #[schema(value_type = Vec<description::Listing>)]
    identities: Vec<Value>,
    /// The next page's `after`. Null on the last page.
    #[schema(required)]
    cursor: Option<u32>,
}

/// List and search subscribers and groups
///
/// CSV has every match, in the columns that an import reads.
#[utoipa::path(
    get, path = "/v1/identities", security(("token" = ["viewer"])),
    params(
        ("ssi" = Option<String>, Query, description = "Identities and ranges, such as `100,2000-2499`. Entries are cut to fit them."),
        ("name" = Option<String>, Query, description = "A part of the name, in any letter case."),
        ("kind" = Option<String>, Query, pattern = "^(subscriber|group)$"),
        ("suspended" = Option<bool>, Query, description = "Those past their `valid_until` count as suspended."),
        ("site" = Option<u16>, Query, maximum = 8191, description = "Where they are registered."),
        ("uses" = Option<String>, Query, description = "A definition, such as `barring.staff`."),
        ("after" = Option<u32>, Query, maximum = 16777215, description = "Only higher identities."),
        ("limit" = Option<u16>, Query, minimum = 1, maximum = 1000),
        ("format" = Option<String>, Query, pattern = "^(json|csv)$"),
    ),
    responses((
        status = 200, description = "The entries that fit.",
        content((Identities = "application/json"), (String = "text/csv")),
    )),
)]
async fn list_identities(State(service): Shared, query: Query) -> Reply {
    let (filter, limit, wants_csv) = (Filter::read(&query)?, query.page_size()?, query.wants_csv()?);
    let limit = if wants_csv && query.text("limit").is_none() { usize::MAX } else { limit };
    let list = move |service: &Service| {
        let snapshot = service.screener.snapshot();
        let named = snapshot.named_network();
        let directory = Directory::new(named);
        let mut found = filter.apply(named.network(), &directory);
        let mut rows = Rows { network: named.network(), directory: &directory, classes: HashMap::new() };
        if wants_csv {
            return Ok(reply::text(
                spreadsheet::CONTENT_TYPE,
                csv(named, found.take(limit).map(|it| rows.of(it))),
            ));
        }
        let page: Vec<_> = found.by_ref().take(limit).collect();
        let cursor = found.next().and(page.last()).map(|last| last.identities().last().get());
        Ok(reply::json(&Identities { identities: page.into_iter().map(|it| rows.of(it)).collect(), cursor }))
    };
    service.in_background(list).await
}

struct Filter {
    /// In ascending order, and apart.
    ranges: Vec<SsiRange>,
    name: Option<Needle>,
    kind: Option<Kind>,
    suspended: Option<bool>,
    site: Option<u16>,
    uses: Option<(String, String)>,
}

impl Filter {
    fn read(query: &Query) -> Result<Self, Refusal> {
        let kind = query.get("kind", |text| {
            [Kind::Subscriber, Kind::Group]
                .into_iter()
                .find(|&it| word(it) == text)
                .ok_or("subscriber or group")
        });
        let uses = query.get("uses", |text| {
            let (table, name) = text.split_once('.').ok_or("a table and a name, as in barring.staff")?;
            Ok::<_, &str>((table.into(), name.into()))
        });
        Ok(Self {
            ranges: ranges(query)?,
            name: query.text("name").filter(|name| !name.trim().is_empty()).map(Needle::new),
            kind: kind?,
            suspended: query.flag("suspended")?,
            site: query.number("site", 0..=8191)?.map(|site| site as u16),
            uses: uses?,
        })
    }

    fn apply<'a>(
        &'a self,
        network: &'a Network,
        directory: &'a Directory<'a>,
    ) -> impl Iterator<Item = Listing<'a>> {
        let wanted = self.ranges.iter().copied();
        let fits = |profile: &Profile| {
            self.kind.is_none_or(|kind| kind == profile.kind)
                && self.suspended.is_none_or(|suspended| suspended == network.is_suspended(profile))
        };
        // Names or profiles are read in one pass, where each entry would cost a look-up.
        let ranges: Box<dyn Iterator<Item = SsiRange>> = match &self.name {
            Some(needle) => {
                let names = wanted.flat_map(|range| directory.names(range));
                Box::new(names.filter(|(_, name)| needle.is_in(name)).map(|(range, _)| range))
            }
            None if self.kind.is_some() || self.suspended.is_some() => {
                let runs = wanted.flat_map(|range| network.runs_within(range));
                Box::new(runs.filter(move |(_, profile)| fits(profile)).map(|(range, _)| range))
            }
            None => Box::new(wanted),
        };
        let mut classes = HashMap::new();
        ranges.flat_map(|range| directory.listings(range)).filter(move |&listing| {
            let uses = |(table, name): &(String, String)| {
                *classes.entry(listing.class()).or_insert_with(|| {
                    directory.references(listing).iter().any(|it| (it.1, it.2) == (table, name))
                })
            };
            fits(listing.profile())
                && self.site.is_none_or(|site| listing.site().is_some_and(|it| it.get() == site))
                && self.uses.as_ref().is_none_or(uses)
        })
    }
}

/// What `ssi` names of the identities above `after`, each once.
fn ranges(query: &Query) -> Result<Vec<SsiRange>, Refusal> {
    let given = query.get("ssi", |text| {
        let ranges = text.split(',').map(|range| input::identities(range.trim()));
        ranges.collect::<Result<Vec<_>, _>>().or(Err("identities and ranges, as in 100,2000-2499"))
    })?;
    let mut given = given.unwrap_or_else(|| vec![SsiRange::ALL]);
    given.sort_by_key(|range| range.first());
    let mut lowest = query.ssi("after")?.map_or(0, |after| after.get() + 1);
    let rest = |range: SsiRange| {
        let rest = SsiRange::new(Ssi::new(lowest)?.max(range.first()), range.last())?;
        lowest = rest.last().get() + 1;
        Some(rest)
    };
    Ok(given.into_iter().filter_map(rest).collect())
}

fn word(kind: Kind) -> &'static str {
    if kind == Kind::Group { "group" } else { "subscriber" }
}

/// Makes the JSON of entries, and parses the keys of each class once.
struct Rows<'a> {
    network: &'a Network,
    directory: &'a Directory<'a>,
    classes: HashMap<Class<'a>, Value>,
}

impl<'a> Rows<'a> {
    fn of(&mut self, listing: Listing<'a>) -> Value {
        let keys = || translate::document(&self.directory.keys(listing)).unwrap_or_default();
        let mut row = self.classes.entry(listing.class()).or_insert_with(keys).clone();
        let range = listing.identities();
        row["ssi"] = if range.count() == 1 { range.first().get().into() } else { range.to_string().into() };
        row["kind"] = word(listing.profile().kind).into();
        if !listing.profile().suspended && self.network.is_suspended(listing.profile()) {
            row["expired"] = true.into();
        }
        translate::merge_patch(
            &mut row,
            &json!({ "name": listing.name(), "site": listing.site().map(|it| it.get()) }),
        );
        row
    }
}

fn csv(named: &NamedNetwork, rows: impl Iterator<Item = Value>) -> Vec<u8> {
    let area_sets = named.network().runs().filter_map(|(_, profile)| profile.areas.as_ref());
    let areas: BTreeSet<_> =
        area_sets.flat_map(|areas| areas.entries()).map(|(number, _)| number.get()).collect();
    let columns: Vec<_> = COLUMNS.split(' ').collect();
    let headings = columns.iter().map(ToString::to_string).chain(areas.iter().map(|it| format!("area_{it}")));
    let mut text = spreadsheet::header(headings);
    let rows = rows.map(|mut row| {
        // An empty cell would lift the restriction.
        if row["accepts_from"] == json!([]) {
            row["accepts_from"] = "nobody".into();
        }
        let areas = areas.iter().map(|number| &row["areas"][number.to_string()]);
        columns.iter().map(|&column| &row[column]).chain(areas).cloned().collect::<Vec<_>>()
    });
    spreadsheet::append(&mut text, rows);
    text
}
