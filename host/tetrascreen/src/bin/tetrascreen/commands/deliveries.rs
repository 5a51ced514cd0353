//! `tetrascreen deliveries`

use std::path::PathBuf;
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use clap::{ArgGroup, Args};
use serde_json::{Value, json};
use tetrascreen::{Ssi, store};
use tetrascreen_service::deliveries::{Filter, State};

use crate::console;
use crate::remote::Remote;
use crate::report::columns::Columns;

const PAGE: usize = 1000;
const COLUMNS: [(&str, usize); 6] =
    [("SSI", 0), ("DEFINITION", 10), ("STATE", 37), ("SITE", 49), ("SENT", 55), ("NAME", 77)];

/// List which radios have their definitions, start a delivery, or send one again
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen deliveries --db network.db --state unanswered
  tetrascreen deliveries --url http://127.0.0.1:7392 --start --service barring --identities 2000-2499
  tetrascreen deliveries --url http://127.0.0.1:7392 --again --service short_number

With --db it works while another program writes to the database.")]
#[command(group = ArgGroup::new("target").required(true))]
pub struct Deliveries {
    /// The database
    #[arg(long, value_name = "FILE", group = "target")]
    db: Option<PathBuf>,
    #[command(flatten)]
    remote: Remote,
    #[command(flatten)]
    filter: Filter,
    /// Have the definitions of --service sent to --identities, and again whenever they change
    #[arg(long, requires_all = ["service", "identities"], conflicts_with_all = ["db", "again", "progress", "state"])]
    start: bool,
    /// With --start, ask radios for no acknowledgement
    #[arg(long, requires = "start")]
    unacknowledged: bool,
    /// Send again. With neither --progress nor --state, those that are unanswered or refused
    #[arg(long, conflicts_with = "db")]
    again: bool,
    /// With --start, whom the history names as the author
    #[arg(long, value_name = "NAME", env = "USER", default_value = "unknown", hide_env_values = true)]
    author: String,
    /// Print a JSON object for each delivery instead of a table
    #[arg(long)]
    json: bool,
}

impl Deliveries {
    pub fn run(self) -> Result<ExitCode> {
        let mut body = json!(self.filter);
        let path = match (self.start, self.again) {
            (false, false) => return self.list().map(|()| ExitCode::SUCCESS),
            (false, true) => "deliveries/again",
            (true, _) => {
                body["acknowledge"] = (!self.unacknowledged).into();
                "deliveries"
            }
        };
        let started = self.remote.post(path, &self.author, &body)?;
        let count = |key: &str, one: &str| {
            if started[key] == 1 { format!("1 {one}") } else { format!("{} {key}", started[key]) }
        };
        let sentence =
            || format!("Started {} to {}.", count("deliveries", "delivery"), count("identities", "identity"));
        console::print(
            &mut format!("{}\n", if self.json { started.to_string() } else { sentence() }).into_bytes(),
        )?;
        Ok(ExitCode::SUCCESS)
    }

    fn list(&self) -> Result<()> {
        let named = self.db.as_ref().map(store::load_named).transpose()?;
        let filter = json!(self.filter);
        let keys = filter.as_object().into_iter().flatten();
        let query: String = keys.map(|(key, value)| format!("&{key}={}", text(value))).collect();
        let (columns, mut output, mut after) = (Columns::new(COLUMNS), Vec::new(), None);
        loop {
            let page = match &named {
                Some(named) => json!(self.filter.page(named, after, PAGE)),
                None => {
                    let after = after.map(|ssi| format!("&after={ssi}")).unwrap_or_default();
                    self.remote.get(&format!("deliveries?limit={PAGE}{query}{after}"))?
                }
            };
            let rows = page["deliveries"].as_array().map_or(&[][..], Vec::as_slice);
            if after.is_none() && !self.json && !rows.is_empty() {
                columns.headings(&mut output)?;
            }
            for row in rows {
                if self.json {
                    output.extend(format!("{row}\n").bytes())
                } else {
                    print(&columns, &mut output, row)?
                }
            }
            console::print(&mut output)?;
            after = page["cursor"].as_u64().and_then(|ssi| Ssi::new(ssi.try_into().ok()?));
            if after.is_none() {
                let counts = State::ALL
                    .iter()
                    .map(|state| format!("{} {}", page["counts"][state.word()], state.word()));
                console::note(format_args!("in all: {}", counts.collect::<Vec<_>>().join(", ")));
                return Ok(());
            }
        }
    }
}

fn print(columns: &Columns<6>, out: &mut Vec<u8>, row: &Value) -> std::io::Result<()> {
    let [ssi, service, number, state, site, sent, name] =
        ["ssi", "service", "number", "state", "site", "sent", "name"].map(|key| text(&row[key]));
    let removal = if row["removal"] == true { "removal" } else { "" };
    let definition = [&service, &number, removal]
        .into_iter()
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    let colour = match state.parse() {
        Ok(State::Delivered) => AnsiColor::Green,
        Ok(State::Untried | State::Unanswered) => AnsiColor::Yellow,
        _ => AnsiColor::Red,
    };
    let plain = Style::new();
    columns.row(
        out,
        [
            (&*ssi, plain),
            (&definition, plain),
            (&state, colour.on_default()),
            (&site, plain),
            (&sent, plain),
            (&name, plain),
        ],
    )
}

/// A name is anyone's text, and must not steer the terminal.
fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.replace(char::is_control, "\u{fffd}"),
        other => other.to_string(),
    }
}
