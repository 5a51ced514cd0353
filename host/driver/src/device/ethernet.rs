//! The part of the handle that concerns the Ethernet port.

use tetrascreen_layout::ethernet::FrameFate;
use tetrascreen_layout::link::Command;
use tetrascreen_layout::tables::TableId;

use super::screening::Batch;
use super::{Device, counters};
use crate::ethernet::Udp;
use crate::{Error, Ethernet, Link, Notice};

impl<L: Link> Device<L> {
    /// Gives the board's Ethernet port its addresses, so that any client can screen there.
    ///
    /// They are written now if the tables are in use, and with every load. A load without them silences the port.
    pub fn set_ethernet(&mut self, settings: Ethernet) -> Result<(), Error> {
        if !self.identity.has_ethernet() {
            return Err(Error::Ethernet("this board has no Ethernet port; the ECPIX-5 has one"));
        }
        let update = Ethernet::writes(Some(&settings));
        (self.ethernet, self.udp) = (Some(settings), None);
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
    /// A lost datagram is sent twice more. If there is no reply within the link's time-out, the software engine
    /// decides the rest of that batch, and later calls go over the link until Ethernet answers again.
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
        let fates = FrameFate::ALL;
        let counts =
            self.consult(|it| counters::read(&mut it.connection, TableId::FrameCounters, fates.len()))?;
        Ok(fates.iter().copied().map(name).zip(counts).collect())
    }

    /// Has the gateware answer `batch`, over Ethernet if that is up.
    pub(super) fn ask(&mut self, batch: &mut Batch) -> Result<(), Error> {
        let Some(udp) = self.udp.as_mut().filter(|udp| udp.is_up()) else {
            return batch.ask(&mut self.connection);
        };
        batch.ask_udp(udp, self.connection.generation);
        if !udp.is_up() {
            self.tell(Notice::EthernetLost);
        }
        Ok(())
    }

    pub(super) fn probe_ethernet(&mut self) {
        if self.udp.as_mut().is_some_and(Udp::probe) {
            self.tell(Notice::EthernetBack);
        }
    }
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
