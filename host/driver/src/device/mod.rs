//! The handle on one device.

mod counters;
mod ethernet;
mod fill;
mod footprint;
mod identity;
mod lease;
mod recovery;
mod screening;
mod scrubber;
pub mod self_test;
mod tables;

use std::collections::VecDeque;
use std::time::Duration;

use tetrascreen_layout::link::Command;
use tetrascreen_swmi::{Change, Network, Request};

pub use self::counters::Counters;
pub use self::fill::Fill;
pub use self::footprint::{Footprint, Part};
pub use self::identity::Identity;
pub use self::lease::Lease;
use self::recovery::State;
use self::screening::Batch;
pub use self::screening::Screened;
use self::scrubber::Scrubber;
use self::tables::Block;
pub use self::tables::Repair;
use crate::ethernet::Udp;
use crate::protocol::Connection;
use crate::{Compiler, Error, Ethernet, Link, Notice};

/// The notices that are kept for a caller who does not take them.
const MAX_NOTICES: usize = 64;
/// The requests that the host decides between two looks at a device that is on its way back.
const HOST_STRIDE: usize = 64;
/// Several whole images. When changes outrun the line by this many frames, a fresh image is quicker.
const MAX_BACKLOG: usize = 16_384;

/// While calls keep coming, a round trip is spent on moving identities only when this many are waiting.
const SWAP_BATCH: usize = 64;

/// The gateware at the far end of a [`Link`], with the software engine behind it.
///
/// The caller owns the [`Network`]. Pass the same one to every method, and tell [`Device::update`] of each change
/// to it before the next call is screened.
///
/// Updating and screening cannot fail. Three of the link's time-outs after the last reply, the software engine
/// takes over. From then on no call waits for the device: each one moves its recovery on by what can be done at
/// once, until the tables are whole again. [`Device::take_notice`] tells of both.
#[derive(Debug)]
pub struct Device<L = Box<dyn Link + Send>> {
    connection: Connection<L>,
    identity: Identity,
    /// What the device should hold. It follows every change, even while the device is away.
    tables: Option<Compiler>,
    ethernet: Option<Ethernet>,
    udp: Option<Udp>,
    /// When the lease is next renewed, by the link's clock.
    renewal_due: Duration,
    state: State,
    scrubber: Scrubber,
    /// What the user was last told of an outage that is not over.
    outage: Option<String>,
    notices: VecDeque<Notice>,
    fault: Option<Error>,
}

impl<L: Link> Device<L> {
    /// Asks the device what it is, and checks that it speaks this driver's protocol. Its tables are left alone.
    pub fn open(link: L) -> Result<Self, Error> {
        let mut connection = Connection::new(link);
        let reply = connection.ask(Command::Identify, Vec::new())?;
        connection.generation = reply.header.generation;
        let identity = Identity::adopt(&reply, &mut connection)?;
        Ok(Self::unused(connection, identity))
    }

    /// Like [`Device::open`] and then [`Device::load`], for a device that need not be there. If it is not, it counts
    /// as lost: the software engine decides, and the device is loaded when it comes.
    pub fn expect(link: L, network: &Network) -> Self {
        let mut device = Self::unused(Connection::new(link), Identity::unknown());
        device.tables = Some(Compiler::new(network));
        // Only a link that is not open yet is opened: reopening a serial port moves it on to another rate.
        let is_open = device.connection.link.send(&[]).is_ok();
        device.state = if is_open { device.probe() } else { State::Away { until: Duration::ZERO } };
        device.advance(network, Duration::MAX);
        device
    }

    fn unused(connection: Connection<L>, identity: Identity) -> Self {
        Self {
            identity,
            connection,
            tables: None,
            ethernet: None,
            udp: None,
            renewal_due: Duration::ZERO,
            state: State::Unused,
            scrubber: Scrubber::default(),
            outage: None,
            notices: VecDeque::new(),
            fault: None,
        }
    }

    /// Replaces the device's tables with as much of `network` as fits, and waits until that is done.
    ///
    /// If it fails, later calls go on trying as they do after any fault.
    pub fn load(&mut self, network: &Network) -> Result<(), Error> {
        self.tables = None;
        self.restart_recovery();
        self.try_advance(network, Duration::MAX).inspect_err(|error| self.withdraw(error))
    }

    /// Puts `change` in force. It must have been applied to `network` already.
    ///
    /// It takes effect at one instant, for every identity in it. An identity goes straight to what `network` has for
    /// it now.
    ///
    /// A change that takes over a quarter of the link's time-out to write is finished by later calls, and the
    /// software engine decides until then.
    pub fn update(&mut self, network: &Network, change: &Change) {
        self.update_all(network, std::slice::from_ref(change));
    }

    /// [`Device::update`] for changes that belong together. No call meets only some of them.
    ///
    /// With no changes, it takes back the calls of the restrictions that have ended.
    pub fn update_all(&mut self, network: &Network, changes: &[Change]) {
        let Some(tables) = &mut self.tables else { return };
        let updates = tables.update(network, changes);
        self.write(network, updates);
    }

    fn write(&mut self, network: &Network, updates: Vec<Vec<u8>>) {
        let mut patience = Duration::ZERO;
        match self.state {
            State::InUse => {
                self.connection.begin(Command::Update, updates);
                self.state = State::Writing;
                patience = self.connection.link.time_out() / 4;
            }
            State::Writing if self.connection.frames() > MAX_BACKLOG => self.state = self.probe(),
            State::Writing => self.connection.extend(updates),
            _ => {}
        }
        self.advance(network, patience);
        self.advance(network, Duration::ZERO);
    }

    /// Decides each of `requests`, and returns the results in the same order. A long batch keeps the link full.
    pub fn screen(&mut self, network: &Network, mut requests: &[Request]) -> Vec<Screened> {
        let mut results = Vec::with_capacity(requests.len());
        self.renew_lease();
        self.scrub();
        self.probe_ethernet();
        while !requests.is_empty() {
            self.advance(network, Duration::ZERO);
            let count = if self.is_in_use() { requests.len() } else { requests.len().min(HOST_STRIDE) };
            let mut batch = Batch::new(&requests[..count]);
            if self.is_in_use()
                && let Err(error) = self.ask(&mut batch)
            {
                self.fail(error);
            }
            let screened = batch.finish(network);
            self.note_parties(network, &requests[..count], &screened);
            results.extend(screened);
            requests = &requests[count..];
        }
        self.favour_the_active(network, SWAP_BATCH);
        results
    }

    /// Does what [`Device::screen`] does on the side: it brings a lost device back, and checks the tables and
    /// the link counters of one in use. While there are no calls, call it every 10 to 100 ms.
    ///
    /// A reload moves on by about 4 kB each time.
    pub fn maintain(&mut self, network: &Network) {
        self.renew_lease();
        self.scrub();
        self.probe_ethernet();
        self.advance(network, Duration::ZERO);
        self.favour_the_active(network, 1);
    }

    /// Whether the gateware holds the current tables, and so gets the next call.
    pub fn is_in_use(&self) -> bool {
        self.state == State::InUse
    }

    /// The oldest thing that the user has yet to be told. The latest 64 are kept.
    pub fn take_notice(&mut self) -> Option<Notice> {
        self.connection.link.take_notice().or_else(|| self.notices.pop_front())
    }

    /// The error behind the latest outage, if one has begun since this was last called. A reset is not one.
    ///
    /// This is for a program to match on. Its user gets the same news from [`Device::take_notice`].
    pub fn take_fault(&mut self) -> Option<Error> {
        self.fault.take()
    }

    /// What the device said it is. It is all zeros until an [expected](Device::expect) device has answered.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Reads the device's counters.
    pub fn counters(&mut self) -> Result<Counters, Error> {
        self.consult(|device| Counters::ask(&mut device.connection))
    }

    /// Reads the tables, whoever wrote them, and counts their entries. Nothing on the device changes.
    pub fn fill(&mut self) -> Result<Vec<Fill>, Error> {
        self.consult(|device| fill::read(&mut device.connection))
    }

    /// Checks all the tables against what was loaded, and repairs the words that differ.
    pub fn verify(&mut self) -> Result<Vec<Repair>, Error> {
        if !self.is_in_use() {
            return Err(Error::NotInUse);
        }
        self.consult(|Self { connection, tables, .. }| {
            let expected = tables.as_ref().ok_or(Error::NotInUse)?;
            let corrupt = tables::find_corrupt(connection, expected, &Block::all())?;
            tables::repair(connection, expected, &corrupt)
        })
    }

    /// The link. Bytes sent or taken behind the driver's back count as line faults.
    pub fn link_mut(&mut self) -> &mut L {
        &mut self.connection.link
    }

    fn note_parties(&mut self, network: &Network, requests: &[Request], screened: &[Screened]) {
        let Some(tables) = &mut self.tables else { return };
        for (request, screened) in requests.iter().zip(screened) {
            let called = screened.verdict.called.filter(|called| called.mni == network.settings().home);
            tables.note(request.sender);
            called.into_iter().for_each(|called| tables.note(called.ssi));
        }
    }

    fn favour_the_active(&mut self, network: &Network, least: usize) {
        if self.is_in_use()
            && let Some(tables) = &mut self.tables
            && let updates = tables.favour_the_active(network, least)
            && !updates.is_empty()
        {
            self.write(network, updates);
        }
    }

    /// Puts a question to the device, unless its recovery has the link.
    fn consult<T>(&mut self, ask: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        match self.state {
            State::Unused => ask(self),
            State::InUse => ask(self).inspect_err(|error| self.withdraw(error)),
            _ => Err(Error::NotInUse),
        }
    }

    fn tell(&mut self, notice: Notice) {
        if self.notices.len() == MAX_NOTICES {
            self.notices.pop_front();
        }
        self.notices.push_back(notice);
    }
}
