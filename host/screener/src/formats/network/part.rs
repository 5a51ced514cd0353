//! Reads and writes one site, or one range of identities, as a piece of a network file.

use std::collections::HashSet;

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, SiteId, Touched};

use super::bodies::Catalogue;
use super::definitions::Definitions;
use super::identities::{LISTINGS, Listings, references};
use super::problem::Problems;
use super::syntax::Document;
use super::value::Value;
use super::{Error, NamedNetwork, check_format, conclude, settings, writer};
use crate::named::Names;
use crate::polygon::SiteLists;

/// A part of a network that an operator reads or changes by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// One entry of `[[sites]]`.
    Site(SiteId),
    /// The entries of `[[subscribers]]` and `[[groups]]` in this range.
    Identities(SsiRange),
}

impl From<Part> for Touched {
    fn from(part: Part) -> Self {
        match part {
            Part::Site(id) => Self::Site(id),
            Part::Identities(identities) => Self::Identities(identities),
        }
    }
}

/// `None` if `whole` lists nothing in `part`.
pub(crate) fn write(whole: &NamedNetwork, part: Part) -> Option<String> {
    let mut excerpt = whole.excerpt([part.into()]);
    // This reads every definition, and a site uses none.
    if let Part::Identities(_) = part {
        excerpt.names.definitions = whole.names.used_by([&excerpt.network]);
    }

    let mut text = Vec::new();
    writer::write_listed(&excerpt, false, &mut text).expect("writing to memory cannot fail");
    Some(String::from_utf8_lossy(&text).trim_start().to_owned()).filter(|text| !text.is_empty())
}

/// What `text` makes of `part`, as an excerpt of `whole`.
pub(crate) fn read(whole: &NamedNetwork, part: Part, text: &str) -> Result<NamedNetwork, Error> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let problems = Problems::new(&text);
    let mut new = whole.excerpt([]);
    let read = Document::parse(&text, 0, &problems).and_then(|document| {
        check_format(document.root())?;
        match part {
            Part::Site(id) => site(document.root(), id, &mut new),
            Part::Identities(range) => identities(document.root(), range, &whole.names, &mut new),
        }
    });
    conclude(read, problems, "the text".into())?;
    SiteLists::of(&whole.network).changes(&new.network).iter().for_each(|change| new.apply(change));
    Ok(new)
}

fn site(root: Value<'_>, id: SiteId, new: &mut NamedNetwork) -> Option<()> {
    let top = root.fields(&["format", "sites"])?;
    for (site, name) in settings::sites(&top) {
        new.network.apply(&Change::Site(site));
        new.names.sites.extend(name.map(|name| (site.id, name.into())));
    }
    if root.problems().is_empty() && !new.network.sites().map(|site| site.id).eq([id]) {
        return root.refuse(format_args!("this needs exactly one [[sites]] entry, with `id = {id}`"));
    }
    Some(())
}

fn identities(root: Value<'_>, range: SsiRange, known: &Names, new: &mut NamedNetwork) -> Option<()> {
    const KEYS: &[&str] =
        &["format", "areas", "barring", "short_numbers", "access_priority", "subscribers", "groups"];
    let top = root.fields(KEYS)?;

    // Of the network's named definitions, only those that the text mentions are parsed.
    let listings = LISTINGS.iter().filter_map(|(key, _)| top.get(key)).filter(|listing| listing.is_list());
    let entries = listings.flat_map(Value::items).filter(|entry| entry.is_table());
    let mentioned: HashSet<_> = entries.flat_map(references).map(|(_, table, name)| (table, name)).collect();
    let mut catalogue = Catalogue(Definitions::of(new.network.settings()));
    for (table, name) in mentioned {
        if let Some(body) = known.definitions.get(&(table.into(), name.into())) {
            root.accept(catalogue.define(table, name, body))?;
        }
    }

    let mut listings = Listings::new(catalogue.0.read(&top), Some(&mut new.names));
    listings.synonyms = known.synonyms();
    listings.read(root, |change| new.network.apply(&change));
    listings.check_within(range, root.problems());
    listings.check_overlaps(root.problems());
    new.names.definitions.clear();
    if root.problems().is_empty() && new.network.runs().next().is_none() {
        return root.refuse("this needs at least one [[subscribers]] or [[groups]] entry");
    }
    Some(())
}
