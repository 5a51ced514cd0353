//! `tetrascreen history`

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use tetrascreen::store::{self, Action, Counts, Filter, Revision, Subject, Time};
use tetrascreen_service::history;

use crate::console;
use crate::database::Database;

/// How many differences are held at a time.
const PAGE: usize = 100_000;

/// List who changed what in a database, newest first
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen history --db network.db
  tetrascreen history --db network.db --subject barring.staff --since 2026-03-01
  tetrascreen history --db network.db 1

It works while another program writes to the database.")]
pub struct History {
    #[command(flatten)]
    database: Database,
    /// Only what concerns this: 2001, 2000-2999, "site 3", network, barring.staff, or a kind such as barring
    #[arg(long, value_name = "WHAT")]
    subject: Option<Subject>,
    /// Only changes whose author has these words: a name, or a user's MCC-MNC-SSI
    #[arg(long, value_name = "WHO")]
    author: Option<String>,
    /// Only changes from this day or time on, as in 2026-03-01 or 2026-03-01T09:30+01:00. With no offset it is UTC
    #[arg(long, value_name = "TIME")]
    since: Option<Time>,
    /// Only changes up to this time, or to the end of this day
    #[arg(long, value_name = "TIME")]
    until: Option<Time>,
    /// How many changes to list
    #[arg(long, value_name = "COUNT", default_value_t = 20)]
    limit: usize,
    /// Print a JSON object for each change, or with NUMBER for each difference
    #[arg(long)]
    json: bool,
    /// List every difference that this change made
    #[arg(conflicts_with_all = ["author", "since", "until", "limit"])]
    number: Option<u64>,
}

impl History {
    pub fn run(self) -> Result<ExitCode> {
        let mut out = BufWriter::new(io::stdout().lock());
        match self.number {
            Some(number) => self.list_differences(&mut out, number)?,
            None => self.list_changes(&mut out)?,
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }

    fn list_changes(self, out: &mut impl Write) -> Result<()> {
        let mut filter = Filter::default();
        (filter.subject, filter.author, filter.since, filter.until) =
            (self.subject, self.author, self.since, self.until);
        let revisions = store::revisions(&self.database.path, &filter, self.limit.saturating_add(1))?;
        for revision in revisions.iter().take(self.limit) {
            if self.json { writeln!(out, "{}", history::revision(revision)) } else { print(out, revision) }?;
        }
        out.flush()?;
        if revisions.is_empty() {
            console::note("no change matches");
        } else if revisions.len() > self.limit {
            console::note("there are earlier changes: raise --limit to see them");
        }
        Ok(())
    }

    fn list_differences(&self, out: &mut impl Write, number: u64) -> Result<()> {
        for skip in (0..).step_by(PAGE) {
            let page = store::differences(&self.database.path, number, self.subject.as_ref(), skip, PAGE)?;
            let page = page.with_context(|| format!("the history has no change {number}"))?;
            for difference in &page {
                if self.json {
                    writeln!(out, "{}", history::difference(difference))
                } else {
                    writeln!(out, "{difference}")
                }?;
            }
            if page.len() < PAGE {
                break;
            }
        }
        Ok(())
    }
}

pub fn print(out: &mut impl Write, revision: &Revision) -> io::Result<()> {
    let Revision { number, at, author, action, counts, differences, has_more, .. } = revision;
    let Counts { added, changed, removed, .. } = counts;
    let what = match (action, counts.total()) {
        (Action::Restore, _) => "restored from a backup".into(),
        (Action::Import, 0) => "import: registrations only".into(),
        (Action::Undo(undone), _) => {
            format!("undo of {undone}: {added} added, {changed} changed, {removed} removed")
        }
        _ => format!("{}: {added} added, {changed} changed, {removed} removed", action.word()),
    };
    // An author's name is anyone's text, and must not steer the terminal.
    writeln!(out, "{number}  {at}  {}  {what}", author.replace(char::is_control, "\u{fffd}"))?;
    differences.iter().try_for_each(|difference| writeln!(out, "    {difference}"))?;
    if *has_more {
        writeln!(out, "    and more: `tetrascreen history {number}` lists them all")?;
    }
    Ok(())
}
