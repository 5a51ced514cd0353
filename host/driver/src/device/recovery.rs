//! Getting a device back into use, in steps that do not wait for it.
//!
//! ```text
//! InUse --fault--> Away --> Probing --> Restarting --> Writing --> InUse
//!   '----a change----------------------------------------^
//! ```

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use tetrascreen_layout::link::Command;
use tetrascreen_swmi::Network;

use super::{Device, Identity};
use crate::ethernet::Udp;
use crate::{Compiler, Error, Ethernet, Link, Notice};

/// The gateware decides calls only when it is `InUse`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Nothing has been loaded, and nothing will be unasked.
    Unused,
    /// The device holds every word of the tables.
    InUse,
    /// The link is opened again at this time.
    Away { until: Duration },
    /// An Identify is under way.
    Probing,
    /// The Restart is under way. A repeated one is obeyed, so no update may follow until it is answered.
    Restarting,
    /// Updates are under way.
    Writing,
}

impl<L: Link> Device<L> {
    /// Goes as far towards `InUse` as the replies allow. It starts no wait after `patience` has passed.
    pub(super) fn advance(&mut self, network: &Network, patience: Duration) {
        if let Err(error) = self.try_advance(network, patience) {
            self.fail(error);
        }
    }

    pub(super) fn try_advance(&mut self, network: &Network, patience: Duration) -> Result<(), Error> {
        loop {
            self.state = match self.state {
                State::Unused | State::InUse => return Ok(()),
                State::Away { until } if self.connection.link.elapsed() < until => return Ok(()),
                State::Away { .. } => {
                    self.connection.reopen()?;
                    self.probe()
                }
                _ if !self.connection.drive(patience)? => return Ok(()),
                State::Probing => self.restart(network)?,
                State::Restarting => {
                    // The image is taken only now, so it has the changes that came meanwhile.
                    self.connection.begin(Command::Update, self.image().split_off(1));
                    State::Writing
                }
                State::Writing => {
                    if self.outage.take().is_some() {
                        self.tell(Notice::Back);
                    }
                    State::InUse
                }
            };
        }
    }

    pub(super) fn restart_recovery(&mut self) {
        self.state = match self.state {
            State::Away { .. } => State::Away { until: Duration::ZERO },
            _ => self.probe(),
        };
    }

    pub(super) fn probe(&mut self) -> State {
        self.connection.begin(Command::Identify, vec![Vec::new()]);
        State::Probing
    }

    fn restart(&mut self, network: &Network) -> Result<State, Error> {
        let reply = self.connection.take_replies().pop().ok_or(Error::NoAnswer)?;
        // A board that has been away may have come back with another bitstream.
        self.identity = Identity::adopt(&reply, &mut self.connection)?;
        self.tables.get_or_insert_with(|| Compiler::new(network));
        if self.identity.has_ethernet() {
            // The generation is all that tells this board's datagrams from another's.
            self.connection.generation = RandomState::new().hash_one(()) as u16;
            self.udp.iter_mut().for_each(Udp::doubt);
        }
        self.connection.begin(Command::Restart, Vec::from_iter(self.image().into_iter().take(1)));
        self.scrubber.start(&self.connection.link);
        Ok(State::Restarting)
    }

    fn image(&self) -> Vec<Vec<u8>> {
        let mut image = self.tables.as_ref().map_or_else(|| vec![Vec::new()], Compiler::image);
        if self.identity.has_ethernet() {
            image.insert(1, Ethernet::writes(self.ethernet.as_ref()));
        }
        image
    }

    /// Takes the device out of use, and keeps `error` for [`Device::take_fault`] if the link was at fault.
    pub(super) fn fail(&mut self, error: Error) {
        let is_first = self.outage.is_none();
        self.withdraw(&error);
        if is_first && !matches!(error, Error::TablesLost) {
            self.fault = Some(error);
        }
    }

    pub(super) fn withdraw(&mut self, error: &Error) {
        let link = &self.connection.link;
        self.state = match error {
            Error::FaultyMemory { .. } => State::Unused,
            Error::TablesLost => self.probe(),
            _ => State::Away { until: link.elapsed().saturating_add(link.time_out()) },
        };
        // While it is away, only a device that answers and is no use is news.
        let is_news = matches!(error, Error::Version { .. } | Error::Protocol(_));
        let cause = error.to_string();
        if self.outage.as_ref().is_none_or(|told| is_news && *told != cause) {
            self.outage = Some(cause.clone());
            self.tell(Notice::Lost { cause });
        }
    }
}
