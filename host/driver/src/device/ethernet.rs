//! The part of the handle that concerns the Ethernet port.
//!
//! Anything may answer at the board's address, so a verdict from there is used only if it names the generation of
//! our tables, which starts at random with each load. Also, the first batch after a load or an outage is used only
//! if the board on the link has counted it.

use std::time::Duration;

use tetrascreen_layout::Record;
use tetrascreen_layout::ethernet::FrameFate;
use tetrascreen_layout::link::{Access, Command};
use tetrascreen_layout::tables::TableId;

use super::screening::Batch;
use super::{Device, counters};
use crate::ethernet::{Path, Udp};
use crate::{Error, Ethernet, EthernetFault, Link, Notice, PhyStatus};

impl<L: Link> Device<L> {
    /// Gives the board's Ethernet port its addresses, so that any client can screen there.
    ///
    /// They are written now if the tables are in use, and with every load. A load without them silences the port.
    pub fn set_ethernet(&mut self, settings: Ethernet) -> Result<(), Error> {
        if self.identity.is_known() && !self.identity.has_ethernet() {
            return Err(Error::Ethernet("this board has no Ethernet port; the ECPIX-5 has one"));
        }
        let update = Ethernet::writes(Some(&settings));
        (self.ethernet, self.udp, self.renewal_due) = (Some(settings), None, Duration::ZERO);
        if self.is_in_use() {
            self.consult(|device| device.connection.exchange(Command::Update, vec![update]))?;
        } else if self.tables.is_some() {
            // A reload that is under way may be past the port's settings, so it starts again.
            self.restart_recovery();
        }
        Ok(())
    }

    /// Sends this handle's own calls to the address of [`Device::set_ethernet`] from now on.
    ///
    /// A lost datagram is sent twice more. If there is no reply within the link's time-out, or another board
    /// replies, the software engine decides the rest of that batch, and later calls go over the link until the
    /// board answers over Ethernet again.
    pub fn screen_over_ethernet(&mut self) -> Result<(), Error> {
        let settings = self.ethernet.as_ref().ok_or(Error::Ethernet("the port has no address yet"))?;
        let address = settings.address();
        let udp = Udp::open(address, self.connection.link.time_out());
        self.udp = Some(udp.map_err(|cause| Error::NoRoute { address, cause })?);
        Ok(())
    }

    /// How many frames have met each fate at the Ethernet port, by name. Empty for a board without one.
    pub fn frame_counters(&mut self) -> Result<Vec<(&'static str, u64)>, Error> {
        if !self.identity.has_ethernet() {
            return Ok(Vec::new());
        }
        let counts = self.consult(Self::read_frame_counters)?;
        Ok(FrameFate::ALL.iter().copied().map(name).zip(counts).collect())
    }

    /// Reads the state of the Ethernet PHY and its link. `None` for a board without one.
    pub fn phy_status(&mut self) -> Result<Option<PhyStatus>, Error> {
        self.identity.has_ethernet().then(|| self.consult(Self::read_phy)).transpose()
    }

    /// Has the gateware answer `batch`, over Ethernet if that is up.
    pub(super) fn ask(&mut self, batch: &mut Batch) -> Result<(), Error> {
        let before = match self.udp.as_ref().filter(|_| self.identity.has_ethernet()).map(|udp| udp.path) {
            Some(Path::Proven) => None,
            Some(Path::Unproven) => Some(self.read_frame_counters()?),
            Some(Path::Down { .. }) | None => return batch.ask(&mut self.connection),
        };
        let Some(mut udp) = self.udp.take() else { return Ok(()) };
        let result = self.ask_over(&mut udp, batch, before);
        self.udp = Some(udp);
        result
    }

    /// `before` is the frame counters, if the path has yet to be proven.
    fn ask_over(&mut self, udp: &mut Udp, batch: &mut Batch, before: Option<Vec<u64>>) -> Result<(), Error> {
        batch.ask_udp(udp, self.connection.generation);
        let mut risen = None;
        if let Some(before) = before {
            let answers = batch.take_answers();
            let after = self.read_frame_counters()?;
            let rose = |fate: &&FrameFate| after[**fate as usize] != before[**fate as usize];
            let fates: Vec<_> = FrameFate::ALL.iter().filter(rose).copied().collect();
            if fates.contains(&FrameFate::Screened) {
                batch.restore_answers(answers);
                udp.prove();
            } else if answers.iter().any(Option::is_some) {
                udp.give_up(Some(EthernetFault::OtherBoard(udp.board)));
            }
            risen = Some(fates);
        }
        let Path::Down { fault, .. } = udp.path else { return Ok(()) };

        // Our own board names another generation too, if it has lost its tables.
        self.connection.ask(Command::Renew, Vec::new())?;
        let fault = fault.or(self.read_phy()?.fault()).or(risen.map(|fates| explain(&fates, udp)));
        self.tell(Notice::EthernetLost);
        fault.into_iter().for_each(|fault| self.tell(Notice::EthernetFault(fault)));
        Ok(())
    }

    pub(super) fn probe_ethernet(&mut self) {
        let generation = self.connection.generation;
        if self.is_in_use() && self.udp.as_mut().is_some_and(|udp| udp.probe(generation)) {
            self.tell(Notice::EthernetBack);
        }
    }

    fn read_frame_counters(&mut self) -> Result<Vec<u64>, Error> {
        counters::read(&mut self.connection, TableId::FrameCounters, FrameFate::ALL.len())
    }

    fn read_phy(&mut self) -> Result<PhyStatus, Error> {
        self.read_word(TableId::Phy).map(PhyStatus::new)
    }

    /// Reads a table of one word.
    pub(super) fn read_word<W: Record>(&mut self, table: TableId) -> Result<W, Error> {
        let read = Access { count: 1, ..Access::write(table, 0) };
        let reply = self.connection.ask(Command::Read, read.to_bytes().into())?;
        W::from_bytes(&reply.payload).ok_or(Error::Protocol("it answered a read with no valid word"))
    }
}

/// Why there was no reply, going by what the board counted meanwhile.
fn explain(counted: &[FrameFate], udp: &Udp) -> EthernetFault {
    let causes = [
        (FrameFate::Screened, EthernetFault::RepliesLost),
        (FrameFate::NotAllowed, EthernetFault::NotAllowed),
        (FrameFate::BadFcs, EthernetFault::Damaged),
    ];
    let cause = causes.into_iter().find(|(fate, _)| counted.contains(fate));
    cause.map_or(EthernetFault::Unreached(udp.board), |(_, fault)| fault)
}

fn name(fate: FrameFate) -> &'static str {
    match fate {
        FrameFate::Foreign => "foreign",
        FrameFate::Screened => "screened",
        FrameFate::Arp => "arp",
        FrameFate::Ping => "ping",
        FrameFate::BadFcs => "bad_fcs",
        FrameFate::Runt => "runt",
        FrameFate::Oversize => "oversize",
        FrameFate::Vlan => "vlan",
        FrameFate::IpOptions => "ip_options",
        FrameFate::Fragment => "fragment",
        FrameFate::BadLength => "bad_length",
        FrameFate::BadChecksum => "bad_checksum",
        FrameFate::NotAllowed => "not_allowed",
        FrameFate::Overrun => "overrun",
    }
}
