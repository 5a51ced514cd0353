//! Starts the service's threads and sockets, reloads it, and stops it.

use std::net::{Ipv4Addr, SocketAddr};
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::{Arc, RwLock};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use tetrascreen_screener::Screener;
use tetrascreen_screener::realtime::{Snapshot, Writer};
use tokio::runtime::{Builder, Runtime};

use crate::access::{self, Access};
use crate::decisions::{Recorder, Retention};
use crate::events::Queue;
use crate::net::{Listener, Signal, Signals, Tls, Udp};
use crate::options::Options;
use crate::service::Service;
use crate::status::Status;
use crate::{priority, routes};

const MAX_HTTP_THREADS: usize = 4;
/// Further searches and dry runs wait their turn. A dry run holds a copy of the network.
const MAX_BACKGROUND_THREADS: usize = 4;

/// A service whose sockets are open. Clients can connect, and get their answers once it runs.
pub struct Server {
    service: Arc<Service>,
    tokens: Option<PathBuf>,
    tls: Option<Arc<Tls>>,
    listener: Listener,
    udp: Option<Udp>,
    signals: Signals,
    writer: Writer,
    http: Runtime,
    background: Runtime,
}

impl Server {
    /// Serves the screener that `open` makes, whose database is `db`. Opening can take long, so the options are
    /// checked first. `allowed` are the subnets whose datagrams are answered, each with its prefix length.
    pub fn bind(
        options: &Options,
        allowed: &[(Ipv4Addr, u8)],
        db: Option<PathBuf>,
        open: impl FnOnce() -> Result<Screener>,
    ) -> Result<Self> {
        let access = Access::load(options.tokens.as_deref())?;
        access.check_address(options.listen)?;
        let files = options.tls_cert.clone().zip(options.tls_key.clone());
        let tls = files.map(|(chain, key)| Tls::load(chain, key).map(Arc::new)).transpose()?;
        let udp = options.udp.map(|address| Udp::bind(address, allowed)).transpose()?;

        let threads = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_HTTP_THREADS);
        let http =
            Builder::new_multi_thread().worker_threads(threads).thread_name("http").enable_all().build()?;
        let background = Builder::new_current_thread()
            .max_blocking_threads(MAX_BACKGROUND_THREADS)
            .thread_name("background")
            .on_thread_start(priority::lower)
            .build()?;
        let mut signals = http.block_on(async { Signals::for_reload() })?;

        let screener = open()?;
        let listener = (http.block_on(Listener::bind(options.listen, tls.clone())))
            .with_context(|| format!("cannot listen on {}", options.listen))?;
        http.block_on(async { signals.catch_stop() })?;
        if tls.is_none() && !access::is_loopback(options.listen.ip()) {
            tracing::warn!("without --tls-cert, tokens and calls cross the network unencrypted");
        }

        let status = Arc::new(Status::new(&screener, db.is_some(), options.isi));
        let retention = Retention {
            days: options.decisions_days,
            bytes: u64::from(options.decisions_mib) << 20,
            is_rejections_only: options.rejections_only,
        };
        let decisions = options.decisions.as_ref().map(|path| Recorder::start(path, retention, &status));
        let decisions = decisions.transpose()?;
        let outputs = status.clone();
        let (screener, writer) = screener.spawn(move |output| outputs.take(output))?;
        screener.submit_alone(|_| priority::lower())?;

        let service = Arc::new(Service {
            screener,
            db,
            status,
            decisions,
            access: RwLock::new(Arc::new(access)),
            background: background.handle().clone(),
            client_timeout: Duration::from_secs(options.client_timeout),
        });
        let tokens = options.tokens.clone();
        Ok(Self { service, tokens, tls, listener, udp, signals, writer, http, background })
    }

    /// Where it listens for HTTP, with its scheme.
    pub fn url(&self) -> String {
        format!("{}://{}", if self.tls.is_some() { "https" } else { "http" }, self.listener.address)
    }

    /// Where it answers datagrams.
    pub fn udp_address(&self) -> Option<SocketAddr> {
        self.udp.as_ref().map(|udp| udp.address)
    }

    /// The definitions in force.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.service.screener.snapshot()
    }

    /// Serves until SIGINT or SIGTERM.
    pub fn run(self) -> Result<()> {
        let Self { service, tokens, tls, listener, udp, mut signals, writer, http, background } = self;
        udp.map(|udp| udp.spawn(service.clone())).transpose()?;
        let router = routes::router(&service);
        let until_stopped = async {
            while signals.next().await == Signal::Reload {
                reload(&service, tokens.as_ref(), tls.as_deref());
            }
        };
        let stop = async {
            tokio::select! {
                () = until_stopped => {}
                // A service that could no longer take any change exits, for its supervisor to restart it.
                () = service.status.monitor(&service.screener) => {}
            }
            service.status.events.send_modify(Queue::close);
        };
        http.block_on(listener.serve(&service, router, stop));

        http.shutdown_background();
        background.shutdown_background();
        drop(writer.stop());
        service.decisions.iter().for_each(Recorder::finish);
        Ok(())
    }
}

/// What cannot be read stays as it was, so that a slip in a file locks nobody out.
fn reload(service: &Service, tokens: Option<&PathBuf>, tls: Option<&Tls>) {
    let tokens = tokens.map(|path| Access::load(Some(path)).map(|access| service.set_access(access)));
    for (what, result) in [("tokens", tokens), ("certificate", tls.map(Tls::reload))] {
        match result {
            None => {}
            Some(Ok(())) => tracing::info!("reloaded the {what}"),
            Some(Err(error)) => {
                service.status.metrics.reload_errors.inc();
                tracing::warn!("kept the old {what}: {error:#}");
            }
        }
    }
}
