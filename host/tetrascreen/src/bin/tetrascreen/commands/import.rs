//! `tetrascreen import`

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ArgGroup, Args};
use tetrascreen::csv_file::{self, CodePage, CsvFile, Merged};
use tetrascreen::network_file::{self, NamedNetwork};
use tetrascreen::store::{self, Author};

use crate::console;

/// Make a database hold a network file, or merge sites and subscribers from CSV
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen import --db network.db --dry-run examples/network.toml
  tetrascreen import --db network.db examples/network.toml
  tetrascreen import --db network.db --sites examples/sites.csv --subscribers examples/subscribers.csv
  tetrascreen import --output merged.toml --sites examples/sites.csv examples/network.toml

A network file replaces all that the database holds, even what was defined over the air. To keep that, export, edit
and import. CSV files are merged into the network file if one is given, and otherwise into the database.")]
#[command(group = ArgGroup::new("target").required(true), group = ArgGroup::new("input").required(true).multiple(true))]
pub struct Import {
    /// The database. With a network file, it is created if there is none
    #[arg(long, value_name = "FILE", group = "target")]
    db: Option<PathBuf>,
    /// Write the merged network to this new file instead, or with - to standard output
    #[arg(long, value_name = "FILE", group = "target", requires = "network")]
    output: Option<PathBuf>,
    /// List what would change in the database, and change nothing
    #[arg(long, conflicts_with = "output")]
    dry_run: bool,
    /// Whom the history names as the author
    #[arg(long, value_name = "NAME", env = "USER", default_value = "unknown", hide_env_values = true)]
    author: String,
    #[command(flatten)]
    sheets: Sheets,
    /// The network file (TOML), or - for standard input
    #[arg(group = "input")]
    network: Option<PathBuf>,
}

#[derive(Args)]
struct Sheets {
    /// Add or change the sites in this CSV file
    #[arg(long, value_name = "FILE", group = "input")]
    sites: Option<PathBuf>,
    /// Add or change the subscribers and groups in this CSV file
    #[arg(long, value_name = "FILE", group = "input")]
    subscribers: Option<PathBuf>,
    /// The code page of CSV files that are not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<CodePage>,
}

impl Sheets {
    fn merge_into(&self, mut network: NamedNetwork) -> Result<NamedNetwork> {
        type Merge = fn(&CsvFile, NamedNetwork) -> Result<Merged, csv_file::Error>;
        let files: [(_, Merge); 2] =
            [(&self.sites, CsvFile::merge_sites), (&self.subscribers, CsvFile::merge_subscribers)];
        for (path, merge) in files {
            let Some(path) = path else { continue };
            let merged = merge(&CsvFile::load(path, self.encoding)?, network)?;
            merged.notes.iter().for_each(console::note);
            network = merged.network;
        }
        Ok(network)
    }
}

impl Import {
    pub fn run(self) -> Result<ExitCode> {
        let file = self.network.as_deref().map(|path| self.sheets.merge_into(read(path)?)).transpose()?;
        let Some(db) = &self.db else {
            let (network, output) =
                file.zip(self.output).context("give --db, or --output and a network file")?;
            return write(&network, &output).map(|()| ExitCode::SUCCESS);
        };
        let (shown, author) = (db.display(), Author::Operator(self.author));
        let summary = if self.dry_run {
            let new = file.map_or_else(|| self.sheets.merge_into(store::load_named(db)?), Ok)?;
            format!("An import would make {} to {shown}. Nothing was written.", changes(preview(db, &new)?))
        } else {
            let count = match file {
                Some(new) => store::import(db, &new, &author)?,
                None => store::update(db, &author, |old| self.sheets.merge_into(old))?,
            };
            format!("Made {} to {shown}.", changes(count))
        };
        writeln!(io::stdout(), "{summary}")?;
        Ok(ExitCode::SUCCESS)
    }
}

fn read(path: &Path) -> Result<NamedNetwork> {
    Ok(match path.to_str() {
        Some("-") => network_file::read_named(io::stdin(), "standard input")?,
        _ => network_file::load_named(path)?,
    })
}

/// Never over another file: the result has none of the comments that its source had.
fn write(network: &NamedNetwork, path: &Path) -> Result<()> {
    if path == "-" {
        return network_file::write(network, io::stdout().lock()).context("cannot write the network file");
    }
    let file = File::create_new(path).with_context(|| format!("cannot create {}", path.display()))?;
    // Part of a network file may well load, with someone's barring missing.
    let written = network_file::write(network, file).inspect_err(|_| drop(fs::remove_file(path)));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// Prints the differences, and counts them.
fn preview(db: &Path, new: &NamedNetwork) -> Result<usize> {
    let mut out = BufWriter::new(io::stdout());
    let mut printed = Ok(0);
    store::preview(db, new, |difference| {
        if let Ok(count) = printed {
            printed = writeln!(out, "{difference}").map(|()| count + 1);
        }
    })?;
    out.flush()?;
    Ok(printed?)
}

fn changes(count: usize) -> String {
    match count {
        0 => "no changes".into(),
        1 => "1 change".into(),
        _ => format!("{count} changes"),
    }
}
