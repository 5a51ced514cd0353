//! Reads and writes the network file, which `docs/network-file.md` describes.

mod access_priority;
pub(crate) mod bodies;
mod definitions;
pub(crate) mod deliveries;
mod dial_plan;
#[doc(hidden)]
pub mod directory;
pub(crate) mod editing;
mod hours;
mod identities;
pub(crate) mod inventory;
pub(crate) mod keys;
pub(crate) mod lines;
mod merge;
mod numbers;
pub(crate) mod part;
mod polygon;
mod problem;
mod repeats;
pub(crate) mod restrictions;
mod runs;
mod service_control;
mod settings;
pub(crate) mod spelling;
mod syntax;
pub(crate) mod value;
pub(crate) mod words;
pub(crate) mod writer;

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use tetrascreen_swmi::{Change, Network};

use self::definitions::Definitions;
use self::identities::{LISTINGS, Listings};
pub use self::part::Part;
use self::problem::{MAX_PROBLEMS, Problems, Span};
pub use self::problem::{Place, Problem};
use self::runs::Runs;
use self::syntax::Document;
use self::value::Value;
pub use self::writer::write;
use crate::named::Names;
pub use crate::named::{NameError, NamedNetwork};
use crate::polygon::follow_sites;
use crate::text;

/// The newest `format` that is understood.
const FORMAT: i64 = 1;

const KIND: &str = "a network file";

const TOP_LEVEL_KEYS: &[&str] = &[
    "format",
    "network",
    "sites",
    "areas",
    "barring",
    "short_numbers",
    "access_priority",
    "restrictions",
    "subscribers",
    "groups",
];

/// Why a network file was not loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read.
    #[error("cannot read {}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// The file has mistakes. This displays each with its line of the file.
    #[error("{}", Report { path, problems })]
    #[non_exhaustive]
    Invalid {
        /// The file.
        path: PathBuf,
        /// Up to 30 mistakes, in the file's order.
        problems: Vec<Problem>,
    },
}

/// Loads the network file at `path`, and gives it [the time](Network::set_time).
pub fn load(path: impl AsRef<Path>) -> Result<Network, Error> {
    read(open(path.as_ref())?, path)
}

/// Loads a network file from memory or a stream. Errors call it `name`.
pub fn read(source: impl Read, name: impl AsRef<Path>) -> Result<Network, Error> {
    read_into(source, name.as_ref().into(), None)
}

/// [`load`], keeping the names as well.
pub fn load_named(path: impl AsRef<Path>) -> Result<NamedNetwork, Error> {
    read_named(open(path.as_ref())?, path)
}

/// [`read`], keeping the names as well.
pub fn read_named(source: impl Read, name: impl AsRef<Path>) -> Result<NamedNetwork, Error> {
    let mut names = Names::default();
    let network = read_into(source, name.as_ref().into(), Some(&mut names))?;
    Ok(NamedNetwork { network, names })
}

fn open(path: &Path) -> Result<File, Error> {
    text::open_whole(path, KIND).map_err(|source| Error::Io { path: path.into(), source })
}

fn read_into(source: impl Read, path: PathBuf, names: Option<&mut Names>) -> Result<Network, Error> {
    let bytes = text::read_whole(source, KIND).map_err(|source| Error::Io { path: path.clone(), source })?;
    let checked = str::from_utf8(&bytes);
    let text = checked.map_or_else(|_| String::from_utf8_lossy(&bytes), Cow::Borrowed);
    let problems = Problems::new(&text);
    let network = match checked {
        Ok(text) => parse(text, &problems, names),
        Err(error) => {
            let at = error.valid_up_to();
            problems.add(at..at, "this is not UTF-8: save the file as UTF-8");
            None
        }
    };
    let mut network = conclude(network, problems, path)?;
    network.set_time(Timestamp::now());
    Ok(network)
}

fn conclude<T>(read: Option<T>, problems: Problems<'_>, path: PathBuf) -> Result<T, Error> {
    match read {
        Some(read) if problems.is_empty() => Ok(read),
        _ => Err(Error::Invalid { path, problems: problems.into_sorted() }),
    }
}

/// The network, which is whole only if there are no problems.
fn parse(text: &str, problems: &Problems<'_>, mut names: Option<&mut Names>) -> Option<Network> {
    let parts = syntax::split(text, &LISTINGS.map(|(key, _)| key));
    let entries = parts.entries.iter().take_while(|_| !problems.is_full());
    let parse_entry = |span: &Span| Document::parse(&text[span.clone()], span.start, problems);
    let Some(document) = Document::parse(&parts.rest, 0, problems) else {
        // With the definitions unreadable, the entries can be checked for their syntax only.
        entries.filter_map(parse_entry).for_each(drop);
        return None;
    };

    check_format(document.root())?;
    let top = document.root().fields(TOP_LEVEL_KEYS)?;
    let mut network = settings::settings(&top).map(Network::new);
    let definitions = network
        .as_ref()
        .map_or_else(Definitions::new, |network| Definitions::of(network.settings()))
        .read(&top);
    let mut apply = |change: Change| network.iter_mut().for_each(|network| network.apply(&change));
    for (site, name) in settings::sites(&top) {
        apply(Change::Site(site));
        if let (Some(names), Some(name)) = (&mut names, name) {
            names.sites.insert(site.id, name.into());
        }
    }

    restrictions::changes(&top, &definitions).into_iter().for_each(&mut apply);

    let mut listings = Listings::new(definitions, names);
    listings.read(document.root(), &mut apply);
    let mut runs = Runs::new(apply);
    let mut apply = |change| runs.push(change);
    for span in entries {
        match listings.repeat(&text[span.clone()], span.start) {
            Some(changes) => changes.into_iter().for_each(&mut apply),
            None => parse_entry(span).into_iter().for_each(|entry| listings.read(entry.root(), &mut apply)),
        }
    }
    runs.flush();
    listings.check_overlaps(problems);
    network.as_mut().map(follow_sites);
    network
}

/// A newer format may have any keys, so it is refused before they are looked at.
fn check_format(root: Value<'_>) -> Option<()> {
    let Some(format) = root.entries().find(|entry| entry.is("format")) else { return Some(()) };
    match format.as_integer() {
        Some(1..=FORMAT) => Some(()),
        Some(newer @ 1..) => format.refuse(format_args!(
            "this file has format {newer}, and this tetrascreen reads format {FORMAT}: install a newer one"
        )),
        _ => format.expected(format_args!("the number {FORMAT}")),
    }
}

struct Report<'a> {
    path: &'a Path,
    problems: &'a [Problem],
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.display();
        match self.problems.len() {
            1 => write!(f, "{path} has a mistake")?,
            MAX_PROBLEMS => write!(f, "{path} has at least {MAX_PROBLEMS} mistakes; checking stopped there")?,
            count => write!(f, "{path} has {count} mistakes")?,
        }
        for Problem { cause, place, clashes_with } in self.problems {
            write!(f, "\n\n{path}:{}:{}: {cause}\n{place}", place.line, place.column)?;
            if let Some(earlier) = clashes_with {
                write!(f, "\n{path}:{}:{}: the other is here\n{earlier}", earlier.line, earlier.column)?;
            }
        }
        Ok(())
    }
}
