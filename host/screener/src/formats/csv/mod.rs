//! Merges sites and subscribers from CSV into a network. `docs/csv.md` describes the files.

mod cells;
mod coordinates;
mod decoding;
mod header;
mod layout;
mod options;
mod sheet;
mod sites;
mod subscribers;

use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use self::decoding::{CodePage, MixedEncodings, UnknownCodePage};
use self::layout::Layout;
pub use self::options::{BadColumn, Column, Options};
use self::sheet::{MAX_PROBLEMS, Sheet};
use crate::named::NamedNetwork;
use crate::text;

/// Why a CSV file was not merged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read, or is not text.
    #[error("cannot read {}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// The file has mistakes. This displays each on a line.
    #[error("{}", Report { path, problems })]
    #[non_exhaustive]
    Invalid {
        /// The file.
        path: PathBuf,
        /// Up to 30 mistakes, from the top down.
        problems: Vec<Problem>,
    },
}

/// One mistake in a CSV file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The row as a spreadsheet numbers it, from 1.
    pub row: usize,
    /// The column's letter and heading, as in `C (lat)`, unless the whole row is at fault.
    pub column: Option<String>,
    /// What is wrong.
    pub cause: String,
    /// The change to the [`Options`] that resolves it, should the file be right as it is.
    pub remedy: Option<Remedy>,
}

/// A change to the [`Options`], for a program to suggest in its own terms. A heading is shortened for display.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Say which column holds a required key.
    NameColumn {
        /// The key.
        key: String,
    },
    /// Read a column as a key, or ignore it.
    ReadOrIgnoreColumn {
        /// The key that is probably meant.
        key: String,
        /// The column's heading.
        heading: String,
    },
    /// Ignore a column.
    IgnoreColumn {
        /// Its heading.
        heading: String,
    },
    /// Set [`Options::ignore_extra_cells`].
    IgnoreExtraCells,
}

/// The text of a CSV file.
#[derive(Clone, Debug)]
pub struct CsvFile {
    path: PathBuf,
    text: String,
    /// What was assumed in decoding it.
    assumption: Option<String>,
    options: Options,
}

/// A network with a file merged into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The result.
    pub network: NamedNetwork,
    /// What the file's user should know: a code page that was assumed, or columns that were ignored.
    pub notes: Vec<String>,
}

impl CsvFile {
    /// Reads the file at `path`. `code_page` counts only if the file is not Unicode.
    pub fn load(path: impl AsRef<Path>, code_page: Option<CodePage>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = text::open_whole(path, decoding::KIND);
        Self::read(file.map_err(|source| Error::Io { path: path.into(), source })?, path, code_page)
    }

    /// [`CsvFile::load`] from memory or a stream. Errors call it `name`.
    pub fn read(
        source: impl Read,
        name: impl AsRef<Path>,
        code_page: Option<CodePage>,
    ) -> Result<Self, Error> {
        let path = PathBuf::from(name.as_ref());
        match decoding::read(source, code_page) {
            Ok((text, assumption)) => Ok(Self { path, text, assumption, options: Options::default() }),
            Err(source) => Err(Error::Io { path, source }),
        }
    }

    /// Says how to read its columns.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Its text, and what was assumed in decoding it.
    #[doc(hidden)]
    pub fn into_text(self) -> (String, Option<String>) {
        (self.text, self.assumption)
    }

    /// Adds or changes a site for each row.
    pub fn merge_sites(&self, network: NamedNetwork) -> Result<Merged, Error> {
        self.merge(network, &sites::LAYOUT, sites::merge)
    }

    /// Adds or changes a subscriber, a group or a range of them for each row.
    pub fn merge_subscribers(&self, network: NamedNetwork) -> Result<Merged, Error> {
        self.merge(network, &subscribers::LAYOUT, subscribers::merge)
    }

    /// Whether the file is not Unicode, and no code page was named. The first of [`Merged::notes`] then says so.
    pub fn assumes_code_page(&self) -> bool {
        self.assumption.is_some()
    }

    fn merge(
        &self,
        mut network: NamedNetwork,
        layout: &Layout,
        merge: fn(&Sheet<'_>, &mut NamedNetwork),
    ) -> Result<Merged, Error> {
        let invalid = |problems| Error::Invalid { path: self.path.clone(), problems };
        let sheet = Sheet::new(&self.text, layout, &self.options).map_err(invalid)?;
        merge(&sheet, &mut network);
        let notes = self.assumption.clone().into_iter().chain(sheet.finish().map_err(invalid)?);
        Ok(Merged { network, notes: notes.map(|note| format!("{}: {note}", self.path.display())).collect() })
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
        self.problems.iter().try_for_each(|Problem { row, column, cause, .. }| match column {
            Some(column) => write!(f, "\n{path}: row {row}, column {column}: {cause}"),
            None => write!(f, "\n{path}: row {row}: {cause}"),
        })
    }
}
