//! The HTTP service behind `tetrascreen serve`, which `docs/service.md` describes. It is a part of that program,
//! and its Rust interface may change with any release.
//!
//! One thread speaks HTTP with every client. The other is the desk, which owns the screener and does one thing
//! at a time, so each verdict sees every change that was acknowledged before it.

mod access;
mod desk;
mod events;
pub mod history;
pub mod json;
mod limits;
mod listener;
mod metrics;
mod reply;
mod routes;
mod service;
mod translate;

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use clap::Args;
use tetrascreen_screener::Screener;
use tokio::sync::watch;

use self::access::Access;
use self::desk::{Desk, Job};
use self::events::Queue;
use self::listener::Listener;
use self::metrics::Metrics;
pub use self::routes::OPENAPI;
use self::service::Service;

// A doc comment here would replace the help of the command that flattens these.
#[expect(missing_docs)]
#[derive(Args)]
pub struct Options {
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

/// A service whose socket is open. Clients can connect, and get their answers once it runs.
pub struct Server {
    listener: Listener,
    service: Service,
    desk: Desk,
    jobs: Receiver<Job>,
}

impl Server {
    /// Serves the screener that `open` makes, whose database is `db`. Opening can take long, so the options are
    /// checked first.
    pub fn bind(
        options: &Options,
        db: Option<PathBuf>,
        open: impl FnOnce() -> Result<Screener>,
    ) -> Result<Self> {
        let access = Access::load(options.tokens.as_deref())?;
        access.check_address(options.listen)?;
        let screener = open()?;
        let listener =
            Listener::bind(options.listen).with_context(|| format!("cannot listen on {}", options.listen))?;
        if !access::is_loopback(options.listen.ip()) {
            tracing::warn!("this is plain HTTP, so tokens and calls cross the network unencrypted");
        }

        let (events, metrics) = (watch::Sender::new(Queue::new()), Arc::new(Metrics::default()));
        let (inbox, jobs) = desk::inbox();
        let desk = Desk::new(screener, db, events.clone(), metrics.clone());
        let client_timeout = Duration::from_secs(options.client_timeout);
        let service = Service { access, desk: inbox, events, metrics, client_timeout };
        Ok(Self { listener, service, desk, jobs })
    }

    /// Where it listens.
    pub fn address(&self) -> io::Result<SocketAddr> {
        self.listener.address()
    }

    /// Serves until SIGINT or SIGTERM.
    pub fn run(self) -> Result<()> {
        let Self { listener, service, desk, jobs } = self;
        // A panic at the desk thus ends the process, and leaves no service that listens and decides nothing.
        let http = thread::spawn(move || listener.serve(service));
        desk.work(&jobs);
        http.join().map_err(|_| anyhow!("the HTTP thread panicked"))
    }
}
