//! Joins a network, its store, an engine and the control plane.

mod control;
mod decision;
#[cfg(feature = "device")]
mod device;
mod operator;
mod screening;

use std::time::Instant;

use tetrascreen_swmi::{Change, ControlPlane, Event, Network};

pub use self::decision::Decision;
pub use self::operator::ChangeError;
use crate::named::NamedNetwork;
use crate::store::{self, Author, Store};

/// Decides requests, and acts on them, in the order in which they are given. `docs/library.md` shows its use.
///
/// A definition that one request changes is durable before it is acknowledged, and in force, on the device too,
/// before the next request is decided. Each input returns the [`Event`]s that follow from it.
pub struct Screener {
    named: NamedNetwork,
    store: Option<Store>,
    store_error: Option<store::Error>,
    #[cfg(feature = "device")]
    device: Option<tetrascreen_driver::Device>,
    control: ControlPlane,
    /// When the clock was last read.
    now: Instant,
}

impl Screener {
    /// Screens against a [`Network`] or a [`NamedNetwork`], in software. Changes last as long as the screener.
    pub fn new(network: impl Into<NamedNetwork>) -> Self {
        Self {
            named: network.into(),
            store: None,
            store_error: None,
            #[cfg(feature = "device")]
            device: None,
            control: ControlPlane::new(),
            now: Instant::now(),
        }
    }

    /// Screens against the database that [`store::import`] made at `path`, in software, and writes each change to
    /// it. No other writer can open the database until the screener is dropped.
    #[cfg(feature = "store")]
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, store::Error> {
        let (store, named) = Store::open(path.as_ref())?;
        Ok(Self { store: Some(store), ..Self::new(named) })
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

    fn read_clock(&mut self) -> Instant {
        self.now = Instant::now();
        self.now
    }

    /// Runs the control plane until it has nothing more to do.
    fn drain(&mut self) -> Vec<Event> {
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

    /// Makes all of `changes` durable and puts them in force, or none.
    fn commit(&mut self, changes: &[Change], author: &Author) -> Result<(), store::Error> {
        if let Some(store) = &mut self.store {
            // Trying them on a copy of what they touch makes the cost independent of the network's size.
            let before = self.named.excerpt(changes.iter().map(Change::touches));
            let mut after = before.clone();
            changes.iter().for_each(|change| after.apply(change));
            store.commit(&before, &after, author)?;
        }
        self.put_in_force(changes);
        Ok(())
    }

    fn put_in_force(&mut self, changes: &[Change]) {
        changes.iter().for_each(|change| self.named.apply(change));
        #[cfg(feature = "device")]
        if let Some(device) = &mut self.device {
            device.update_all(&self.named.network, changes);
        }
    }
}
