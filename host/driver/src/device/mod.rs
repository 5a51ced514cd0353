//! The handle on one device.

mod counters;
mod identity;
mod screening;

use tetrascreen_layout::link::Command;
use tetrascreen_swmi::{Change, Network, Request};

pub use self::counters::Counters;
pub use self::identity::Identity;
use self::screening::Batch;
pub use self::screening::{Decider, Screened};
use crate::protocol::Connection;
use crate::{Compiler, Error, Link};

/// The gateware at the far end of a [`Link`], with the software engine behind it.
///
/// The caller owns the [`Network`]. Pass the same one to every method, and tell [`Device::update`] of each change
/// to it before the next call is screened.
///
/// Updating and screening cannot fail. A device that has been reset is loaded again. After any other fault the
/// software engine decides every request until the next [`Device::load`], and [`Device::take_fault`] says why.
#[derive(Debug)]
pub struct Device<L = Box<dyn Link + Send>> {
    connection: Connection<L>,
    identity: Identity,
    /// What the device holds. `None` unless all of it is known to be there.
    tables: Option<Compiler>,
    fault: Option<Error>,
}

impl<L: Link> Device<L> {
    /// Asks the device what it is, and checks that it speaks this driver's protocol. Its tables are left alone.
    pub fn open(link: L) -> Result<Self, Error> {
        let mut connection = Connection::new(link);
        let (identity, generation) = Identity::ask(&mut connection)?;
        connection.generation = generation;
        Ok(Self { connection, identity, tables: None, fault: None })
    }

    /// Replaces the device's tables with as much of `network` as fits.
    pub fn load(&mut self, network: &Network) -> Result<(), Error> {
        self.tables = None;
        // A board that has been away may have come back with another bitstream.
        (self.identity, _) = Identity::ask(&mut self.connection)?;
        let tables = Compiler::new(self.identity.sizes, network);
        let image = tables.image();
        // A repeated `Restart` is obeyed, so no update may follow until it is answered.
        let (restart, updates) = image.split_at(1);
        self.connection.exchange(Command::Restart, restart)?;
        self.connection.exchange(Command::Update, updates)?;
        self.tables = Some(tables);
        Ok(())
    }

    /// Puts `change` in force on the device. It must have been applied to `network` already.
    pub fn update(&mut self, network: &Network, change: &Change) {
        let Some(tables) = &mut self.tables else { return };
        let updates = tables.update(network, change);
        if let Err(error) = self.connection.exchange(Command::Update, &updates) {
            self.recover(network, error);
        }
    }

    /// Decides each of `requests`, and returns the results in the same order. A long batch keeps the link full.
    pub fn screen(&mut self, network: &Network, requests: &[Request]) -> Vec<Screened> {
        let mut batch = Batch::new(requests);
        if self.tables.is_some()
            && let Err(error) = batch.ask(&mut self.connection)
        {
            self.recover(network, error);
        }
        batch.finish(network)
    }

    /// The fault that took the device out of use, if there has been one since this was last called.
    pub fn take_fault(&mut self) -> Option<Error> {
        self.fault.take()
    }

    /// What the device said it is.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Reads the device's counters.
    pub fn counters(&mut self) -> Result<Counters, Error> {
        Counters::ask(&mut self.connection)
    }

    /// The link. Bytes sent or taken behind the driver's back count as line faults.
    pub fn link_mut(&mut self) -> &mut L {
        &mut self.connection.link
    }

    fn recover(&mut self, network: &Network, error: Error) {
        self.tables = None;
        let reloaded = if matches!(error, Error::TablesLost) { self.load(network) } else { Err(error) };
        if let Err(fault) = reloaded {
            self.fault = Some(fault);
        }
    }
}
