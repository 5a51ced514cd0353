//! `tetrascreen serve`

use std::process::ExitCode;
use std::thread;

use anyhow::Result;
use clap::{ArgGroup, Args};
use tetrascreen::{Screener, check};
use tetrascreen_service::{Options, Server, priority};

use crate::engine::ScreenerOptions;
use crate::{console, logging};

/// Screen calls and change definitions over HTTP, until SIGINT or SIGTERM. SIGHUP reloads tokens and certificates
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen serve --network examples/network.toml
  tetrascreen serve --db network.db --engine serial:auto --device-optional --listen 127.0.0.1:0
  tetrascreen serve --db network.db --tokens tokens.txt --decisions decisions.db

  curl http://127.0.0.1:7392/v1/screen --json '{\"from\": 2001, \"to\": 2500}'
  curl http://127.0.0.1:7392/v1/openapi.json

Environment:
  TETRASCREEN_TOKEN  One token, beside or in place of --tokens. The history calls its holder `api`")]
#[command(group = ArgGroup::new("datagrams").multiple(true))]
pub struct Serve {
    #[command(flatten)]
    screener: ScreenerOptions,
    /// Start even if the board is missing: screen in software, and take the board when it comes
    #[arg(long)]
    device_optional: bool,
    #[command(flatten)]
    service: Options,
}

impl Serve {
    pub fn run(mut self) -> Result<ExitCode> {
        self.screener.device_optional = self.device_optional;
        logging::stop_blocking()?;
        let source = &self.screener.source;
        let db = source.is_database().then_some(source.path()?.into());
        // Unlike `screen`, this needs a network file's names: clients read them and refer to them.
        let server = Server::bind(&self.service, &self.screener.ethernet.allow, db, || {
            self.screener.open_with(|source| {
                if source.is_database() { source.open() } else { source.read().map(Screener::new) }
            })
        })?;
        let udp = server.udp_address().map(|address| format!("listening on udp://{address}\n"));
        console::print(
            &mut format!("listening on {}\n{}", server.url(), udp.unwrap_or_default()).into_bytes(),
        )?;
        // No call waits for the check, which reads every entry.
        let snapshot = server.snapshot();
        let check = move || {
            priority::lower();
            console::mention_warnings(&check::warnings(snapshot.named_network()));
        };
        thread::scope(|scope| {
            thread::Builder::new().name("check".into()).spawn_scoped(scope, check)?;
            server.run()
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
