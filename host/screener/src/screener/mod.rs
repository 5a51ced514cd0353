//! Joins a network, its store, an engine and the control plane.

mod clock;
mod commit;
mod control;
mod deliveries;
#[cfg(feature = "device")]
mod device;
mod editing;
mod operator;
pub mod realtime;
mod screening;

use std::sync::Arc;
use std::time::{Instant, SystemTime, UNIX_EPOCH};

use jiff::Timestamp;
use tetrascreen_swmi::{AreaSiteCache, ControlPlane, Event, Network};

use self::clock::Clock;
use self::commit::Update;
pub use self::operator::ChangeError;
use crate::named::NamedNetwork;
use crate::store::{self, Author, Edit, Store};

type SyncHook = Box<dyn FnMut() -> Result<(), store::Error> + Send>;

/// Decides requests, and acts on them, in the order in which they are given. `docs/library.md` shows its use.
///
/// A definition that one request changes is durable before it is acknowledged, and in force, on the device too,
/// before the next request is decided. Each input returns the [`Event`]s that follow from it.
///
/// So an input may wait for the disk and the device. A thread that must not wait uses [`Screener::spawn`].
pub struct Screener {
    named: NamedNetwork,
    store: Option<Store>,
    store_error: Option<store::Error>,
    #[cfg(feature = "device")]
    device: Option<tetrascreen_driver::Device>,
    control: ControlPlane,
    /// Replaced whenever a site or the settings change.
    area_sites: Arc<AreaSiteCache>,
    /// The number of the latest durable change of a definition.
    revision: u64,
    /// On the writer thread, the edits of the open group, if there is one.
    group: Option<Vec<Edit<'static>>>,
    /// On the writer thread, what has changed since the last snapshot.
    journal: Option<Vec<Update>>,
    before_sync: Option<SyncHook>,
    clock: Clock,
    /// When the clock is to be read again.
    next_second: Instant,
}

impl Screener {
    /// Screens against a [`Network`] or a [`NamedNetwork`], in software. Changes last as long as the screener.
    pub fn new(network: impl Into<NamedNetwork>) -> Self {
        let mut screener = Self {
            named: network.into(),
            store: None,
            store_error: None,
            #[cfg(feature = "device")]
            device: None,
            control: ControlPlane::new(),
            area_sites: Arc::default(),
            revision: 0,
            group: None,
            journal: None,
            before_sync: None,
            clock: Arc::new(Timestamp::now),
            next_second: Instant::now(),
        };
        screener.read_clock();
        screener
    }

    /// Screens against the database that [`store::import`] made at `path`, in software, and writes each change to
    /// it. No other writer can open the database until the screener is dropped.
    #[cfg(feature = "store")]
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, store::Error> {
        let (store, named) = Store::open(path.as_ref())?;
        Ok(Self { revision: store.revision(), store: Some(store), ..Self::new(named) })
    }

    /// The definitions in force.
    pub fn network(&self) -> &Network {
        &self.named.network
    }

    /// The same, with their names.
    pub fn named_network(&self) -> &NamedNetwork {
        &self.named
    }

    /// Why the latest change that came over the air, across the ISI or from mobility could not be stored, if one
    /// could not since this was last called. It was not made, and whoever asked got a negative acknowledgement.
    pub fn take_store_error(&mut self) -> Option<store::Error> {
        self.store_error.take()
    }

    /// Whether the database, if there is one, can take changes. This touches the disk.
    pub fn check_store(&mut self) -> Result<(), store::Error> {
        self.store.as_mut().map_or(Ok(()), Store::check)
    }

    /// Runs `hook` before each sync, so that a test can make the disk slow, stuck or full.
    #[doc(hidden)]
    pub fn before_sync(&mut self, hook: impl FnMut() -> Result<(), store::Error> + Send + 'static) {
        self.before_sync = Some(Box::new(hook));
    }

    /// Runs the control plane until it has nothing more to do.
    fn drain(&mut self) -> Vec<Event> {
        self.control.set_time_of_day(SystemTime::try_from((self.clock)()).unwrap_or(UNIX_EPOCH));
        let mut events = Vec::new();
        while let Some(event) = self.control.poll_event(&self.named.network) {
            if let Event::Store { changes, by, .. } = &event
                && let Err(error) = self.commit(changes, &by.map_or(Author::Swmi, Author::User))
            {
                self.control.handle_store_failure();
                self.store_error = Some(error);
                continue;
            }
            events.push(event);
        }
        events
    }
}
