//! The lease, which keeps a board from answering with stale tables once its host is lost.

use std::time::Duration;

use tetrascreen_layout::link::{Command, LeaseWord};
use tetrascreen_layout::tables::TableId;

use super::Device;
use crate::{Error, Link};

/// The renewals in the length of one lease, so that a late one does no harm.
const RENEWALS: u32 = 4;

/// A board's lease, as [`Ethernet::lease`](crate::Ethernet::lease) describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lease {
    /// How long the tables stay in force after the host's last renewal.
    pub length: Duration,
    /// It has run out, so the board leaves every call to the host.
    pub expired: bool,
}

impl<L: Link> Device<L> {
    /// Reads the board's lease, whoever set it.
    pub fn lease(&mut self) -> Result<Option<Lease>, Error> {
        if !self.identity.has_ethernet() {
            return Ok(None);
        }
        let LeaseWord { milliseconds, expired } = self.consult(|device| device.read_word(TableId::Lease))?;
        Ok((milliseconds > 0).then(|| Lease { length: Duration::from_millis(milliseconds.into()), expired }))
    }

    /// The generation of the board's tables, which each of its verdicts names. It moves on with each update.
    ///
    /// Until this handle loads the board, it is what the board said when the handle was opened.
    pub fn generation(&self) -> u16 {
        self.connection.generation
    }

    /// Only a board that has every change is renewed.
    pub(super) fn renew_lease(&mut self) {
        let now = self.connection.link.elapsed();
        if let Some(length) = self.ethernet.as_ref().and_then(|settings| settings.lease)
            && self.is_in_use()
            && now >= self.renewal_due
        {
            self.renewal_due = now.saturating_add(length / RENEWALS);
            if let Err(error) = self.connection.ask(Command::Renew, Vec::new()) {
                self.fail(error);
            }
        }
    }
}
