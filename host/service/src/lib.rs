//! `tetrascreen serve`, which `docs/service.md` describes.
//!
//! One thread speaks HTTP with every client. The other is the [`Desk`], which owns the screener and does one thing
//! at a time, so each verdict sees every change that was acknowledged before it.

mod access;
mod desk;
mod events;
mod listener;
mod metrics;
mod reply;
mod routes;
mod translate;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use tetrascreen::Screener;
use tokio::sync::watch;

use self::access::Access;
use self::desk::{Desk, Inbox};
use self::events::Queue;
use self::listener::Listener;
use self::metrics::Metrics;
use crate::console;
use crate::engine::ScreenerOptions;

/// Screen calls and change definitions over HTTP, until SIGINT or SIGTERM
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen serve --network examples/network.toml
  tetrascreen serve --db network.db --engine serial:/dev/ttyUSB0 --listen 127.0.0.1:0
  tetrascreen serve --db network.db --tokens tokens.txt

  curl http://127.0.0.1:7392/v1/screen --json '{\"from\": 2001, \"to\": 2500}'
  curl http://127.0.0.1:7392/v1/openapi.json

Environment:
  TETRASCREEN_TOKEN  One token, beside or in place of --tokens. The history calls its holder `api`")]
pub struct Serve {
    #[command(flatten)]
    screener: ScreenerOptions,
    /// Where to listen. Port 0 picks a free one. Any address but loopback needs a token
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:7392")]
    listen: SocketAddr,
    /// Admit only the holders of these tokens. Each line of FILE is a name, a space and a token
    #[arg(long, value_name = "FILE")]
    tokens: Option<PathBuf>,
    /// How long a client may take over its headers or its body, leave a reply unread, or stay idle
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u64).range(1..=3600))]
    client_timeout: u64,
}

/// What every connection shares.
struct Service {
    access: Access,
    desk: Inbox,
    events: watch::Sender<Queue>,
    metrics: Arc<Metrics>,
    client_timeout: Duration,
}

impl Serve {
    pub fn run(self) -> Result<ExitCode> {
        let access = Access::load(self.tokens.as_deref())?;
        access.check_address(self.listen)?;
        // Unlike `screen`, this needs a network file's names: clients read them and refer to them.
        let screener = self.screener.open_with(|source| {
            if source.is_database() { source.open() } else { source.read().map(Screener::new) }
        })?;
        let listener =
            Listener::bind(self.listen).with_context(|| format!("cannot listen on {}", self.listen))?;
        if !access::is_loopback(self.listen.ip()) {
            console::warning("this is plain HTTP, so tokens and calls cross the network unencrypted");
        }
        console::print(&mut format!("listening on http://{}\n", listener.address()?).into_bytes())?;

        let (events, metrics) = (watch::Sender::new(Queue::new()), Arc::new(Metrics::default()));
        let source = &self.screener.source;
        let db = source.is_database().then_some(source.path()?.into());
        let (inbox, jobs) = desk::inbox();
        let desk = Desk::new(screener, db, events.clone(), metrics.clone());
        let client_timeout = Duration::from_secs(self.client_timeout);
        let service = Service { access, desk: inbox, events, metrics, client_timeout };

        // A panic at the desk thus ends the process, and leaves no service that listens and decides nothing.
        let http = thread::spawn(move || listener.serve(service));
        desk.work(&jobs);
        Ok(if http.join().is_ok() { ExitCode::SUCCESS } else { ExitCode::from(crate::FAILED) })
    }
}
