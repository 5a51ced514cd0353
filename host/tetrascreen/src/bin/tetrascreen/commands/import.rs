//! `tetrascreen import`

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, ensure};
use clap::{ArgGroup, Args};
use serde_json::Value;
use tetrascreen::check;
use tetrascreen::csv_file::{self, CodePage, Column, CsvFile, Merged};
use tetrascreen::geojson_file::AreaFile;
use tetrascreen::network_file::{self, NamedNetwork};
use tetrascreen::store::{self, Author, Cause, Counts};
use tetrascreen_service::import;

use crate::console;
use crate::remote::Remote;

/// Make a database hold a network file, or merge sites and subscribers from CSV and areas from GeoJSON
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen import --db network.db --dry-run examples/network.toml
  tetrascreen import --db network.db examples/network.toml
  tetrascreen import --db network.db --merge examples/network.toml
  tetrascreen import --db network.db --sites examples/sites.csv --subscribers examples/subscribers.csv
  tetrascreen import --db network.db --areas examples/areas.geojson
  tetrascreen import --url http://127.0.0.1:7392 --subscribers examples/subscribers.csv
  tetrascreen import --output merged.toml --sites examples/sites.csv examples/network.toml

A network file replaces all that the database holds, even what came from CSV or was defined over the air. With
--merge it replaces only what it lists. CSV and GeoJSON files are merged into the network file if one is given, and
otherwise into the database.")]
#[command(group = ArgGroup::new("target").required(true), group = ArgGroup::new("input").required(true).multiple(true))]
pub struct Import {
    /// The database. With a network file, it is created if there is none
    #[arg(long, value_name = "FILE", group = "target")]
    db: Option<PathBuf>,
    #[command(flatten)]
    remote: Remote,
    /// Write the merged network to this new file instead, or with - to standard output
    #[arg(long, value_name = "FILE", group = "target", requires = "network")]
    output: Option<PathBuf>,
    /// List what would change in the database, and change nothing
    #[arg(long, conflicts_with = "output")]
    dry_run: bool,
    /// Remove nothing: keep the sites, definitions, subscribers and groups that the network file does not list
    #[arg(long, conflicts_with = "output")]
    merge: bool,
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
    /// Add or change a polygon area for each feature in this GeoJSON file
    #[arg(long, value_name = "FILE", group = "input")]
    areas: Option<PathBuf>,
    /// The property of each feature that names its area
    #[arg(long, value_name = "PROPERTY", default_value = "name", requires = "areas")]
    name_property: String,
    /// The code page of CSV files that are not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<CodePage>,
    /// Read the CSV column with this heading as this key, as in ssi="Radio ID". Give it any number of times
    #[arg(long, value_name = "KEY=HEADING")]
    column: Vec<Column>,
    /// Leave the CSV column with this heading unread. Give it any number of times
    #[arg(long, value_name = "HEADING")]
    ignore_column: Vec<String>,
    /// Accept CSV rows with more cells than there are headings
    #[arg(long)]
    ignore_extra_cells: bool,
}

impl Sheets {
    fn check_columns(&self) -> Result<()> {
        let is_used = |column: &Column| {
            column.is_for_sites() && self.sites.is_some()
                || column.is_for_subscribers() && self.subscribers.is_some()
        };
        ensure!(
            self.column.iter().all(is_used),
            "a --column names a key that none of the given CSV files has"
        );
        Ok(())
    }

    fn for_service(&self) -> Result<import::Import> {
        self.check_columns()?;
        let load = |path: &PathBuf| {
            let (name, (text, assumption)) = (
                path.display().to_string(),
                CsvFile::load(path, self.encoding).map_err(crate::advice::for_csv)?.into_text(),
            );
            assumption.inspect(|assumption| console::note(format_args!("{name}: {assumption}")));
            anyhow::Ok(import::File { name, text })
        };
        Ok(import::Import {
            areas: self.areas.as_ref().map(load).transpose()?,
            name_property: Some(self.name_property.clone()),
            sites: self.sites.as_ref().map(load).transpose()?,
            subscribers: self.subscribers.as_ref().map(load).transpose()?,
            columns: self.column.iter().map(Column::to_string).collect(),
            ignore_columns: self.ignore_column.clone(),
            ignore_extra_cells: self.ignore_extra_cells,
            ..import::Import::default()
        })
    }

    fn merge_into(&self, mut network: NamedNetwork) -> Result<NamedNetwork> {
        type Merge = fn(&CsvFile, NamedNetwork) -> Result<Merged, csv_file::Error>;
        self.check_columns()?;
        // Areas come first, since a subscriber's row may name one.
        if let Some(path) = &self.areas {
            let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
            let areas = AreaFile::read(file, path, &self.name_property)?;
            areas.notes().iter().for_each(console::note);
            network = areas.merge_into(&network);
        }
        let mut options = csv_file::Options::default();
        options.columns.clone_from(&self.column);
        options.ignored_columns.clone_from(&self.ignore_column);
        options.ignore_extra_cells = self.ignore_extra_cells;
        let files: [(_, Merge); 2] =
            [(&self.sites, CsvFile::merge_sites), (&self.subscribers, CsvFile::merge_subscribers)];
        for (path, merge) in files {
            let Some(path) = path else { continue };
            let file = CsvFile::load(path, self.encoding).map_err(crate::advice::for_csv)?;
            let file = file.with_options(options.clone());
            let mut merged = merge(&file, network).map_err(crate::advice::for_csv)?;
            if let Some(assumption) = merged.notes.first_mut().filter(|_| file.assumes_code_page()) {
                assumption.push_str(". If that is wrong, give --encoding");
            }
            merged.notes.iter().for_each(console::note);
            network = merged.network;
        }
        Ok(network)
    }
}

impl Import {
    pub fn run(self) -> Result<ExitCode> {
        let file = self.network.as_deref().map(read).transpose()?;
        if let Some(url) = &self.remote.url {
            return self.send(url, file.as_ref()).map(|()| ExitCode::SUCCESS);
        }
        let Some(db) = &self.db else {
            let (file, output) =
                file.zip(self.output).context("give --db, or --output and a network file")?;
            let network = self.sheets.merge_into(file)?;
            write(&network, &output)?;
            console::mention_warnings(&check::warnings(&network));
            return Ok(ExitCode::SUCCESS);
        };

        let (mut lost, mut reinstated, mut lifted, mut warnings) = (0, 0, Vec::new(), Vec::new());
        let make = |old: Option<&NamedNetwork>| {
            let new = self.sheets.merge_into(match (file, old) {
                (Some(file), Some(old)) if self.merge => file.merged_over(old),
                (Some(file), _) => file,
                (None, Some(old)) => old.clone(),
                (None, None) => store::load_named(db)?,
            })?;
            (lost, warnings) = (old.map_or(0, |old| old.count_missing_from(&new)), check::warnings(&new));
            reinstated =
                old.filter(|_| self.network.is_some()).map_or(0, |old| import::count_reinstated(old, &new));
            lifted = old.map(|old| import::lifted(old, &new)).unwrap_or_default();
            anyhow::Ok(new)
        };
        let counts = if self.dry_run {
            let old = match store::load_named(db) {
                Err(store::Error { cause: Cause::Missing, .. }) => None,
                loaded => Some(loaded?),
            };
            preview(db, &make(old.as_ref())?)?
        } else {
            store::replace(db, &Author::Operator(self.author.clone()), make).map_err(advise_url)?
        };
        writeln!(io::stdout(), "{}", self.summary(&db.to_string_lossy(), counts, lost))?;
        self.warn_of(reinstated, lifted.iter().map(String::as_str));
        console::mention_warnings(&warnings);
        Ok(ExitCode::SUCCESS)
    }

    /// Leaves the merging to the service, where no other change can come in between.
    fn send(&self, url: &str, file: Option<&NamedNetwork>) -> Result<()> {
        let network = file.zip(self.network.as_ref()).map(|(network, path)| {
            let mut text = Vec::new();
            network_file::write(network, &mut text)?;
            anyhow::Ok(import::File { name: path.display().to_string(), text: String::from_utf8(text)? })
        });
        let body =
            import::Import { network: network.transpose()?, merge: self.merge, ..self.sheets.for_service()? };
        let path = if self.dry_run { "import?dry_run=true&differences=1000000" } else { "import" };
        let reply = self.remote.post(path, &self.author, &body)?;

        let texts = |key: &str| reply[key].as_array().into_iter().flatten();
        texts("notes").filter_map(Value::as_str).for_each(console::note);
        let mut out = BufWriter::new(io::stdout());
        texts("differences")
            .filter_map(|difference| difference["text"].as_str())
            .try_for_each(|line| writeln!(out, "{line}"))?;
        let mut counts = Counts::default();
        let [added, changed, removed, lost, reinstated] =
            ["added", "changed", "removed", "identities_removed", "reinstated"]
                .map(|key| reply[key].as_u64().unwrap_or(0));
        (counts.added, counts.changed, counts.removed) = (added, changed, removed);
        writeln!(out, "{}", self.summary(url, counts, lost as u32))?;
        out.flush()?;
        self.warn_of(reinstated as u32, texts("lifted").filter_map(Value::as_str));
        Ok(())
    }

    fn warn_of<'a>(&self, reinstated: u32, lifted: impl Iterator<Item = &'a str>) {
        for name in lifted {
            console::warning(format_args!(
                "the network file lifts restrictions.{name}, which the database had in force"
            ));
        }
        if reinstated > 0 && self.network.is_some() {
            console::warning(format_args!(
                "the network file does not suspend {reinstated} of the subscribers that the database did"
            ));
        }
    }

    /// `lost` is the number of subscribers and groups that go, where `counts` has a whole range as one.
    fn summary(&self, db: &str, counts: Counts, lost: u32) -> String {
        let Counts { added, changed, removed, .. } = counts;
        let changes = match counts.total() {
            0 => format!("no changes to {db}"),
            1 => format!("1 change to {db}: {added} added, {changed} changed, {removed} removed"),
            all => format!("{all} changes to {db}: {added} added, {changed} changed, {removed} removed"),
        };
        let (summary, verb) = match self.dry_run {
            true => (format!("An import would make {changes}. Nothing was written."), "would remove"),
            false => (format!("Made {changes}."), "removed"),
        };
        let what = match lost {
            _ if removed == 0 || self.merge || self.network.is_none() => return summary,
            0 => "what".into(),
            1 => "1 subscriber or group that".into(),
            _ => format!("{lost} subscribers and groups that"),
        };
        format!(
            "{summary}\nIt {verb} {what} the network file does not list. With --merge, nothing is removed."
        )
    }
}

fn advise_url(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref() {
        Some(store::Error { cause: Cause::InUse, .. }) => {
            anyhow!(
                "{error}. If that is `tetrascreen serve`, import through it instead, with --url in place of --db"
            )
        }
        _ => error,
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
fn preview(db: &Path, new: &NamedNetwork) -> Result<Counts> {
    let mut out = BufWriter::new(io::stdout());
    let (mut counts, mut printed) = (Counts::default(), Ok(()));
    store::preview(db, new, |difference| {
        counts.add(&difference);
        if printed.is_ok() {
            printed = writeln!(out, "{difference}");
        }
    })?;
    out.flush()?;
    printed?;
    Ok(counts)
}
