//! The handshake.

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{self, PROTOCOL_VERSION};
use tetrascreen_layout::tables::Sizes;

use crate::protocol::{Connection, Reply};
use crate::{Error, Link};

/// What a device is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    record: link::Identity,
    pub(super) sizes: Sizes,
}

impl Identity {
    /// The version of the link protocol that it speaks.
    pub fn protocol(&self) -> u8 {
        self.record.protocol
    }

    /// A hash of its gateware's source.
    pub fn build(&self) -> u32 {
        self.record.build
    }

    /// The clock of its pipeline, in kHz.
    pub fn clock_khz(&self) -> u32 {
        self.record.clock_khz
    }

    /// Whether it has an Ethernet port.
    pub fn has_ethernet(&self) -> bool {
        self.record.ethernet
    }

    /// Reads the reply to Identify, and adopts the device's credit window.
    pub(super) fn adopt(reply: &Reply, connection: &mut Connection<impl Link>) -> Result<Self, Error> {
        let identity = Self::parse(&reply.payload)?;
        connection.set_window(identity.record.window.into());
        Ok(identity)
    }

    fn parse(payload: &[u8]) -> Result<Self, Error> {
        if let Some(&device) = payload.first()
            && device != PROTOCOL_VERSION
        {
            return Err(Error::Version { device });
        }
        let sizes = payload.get(link::Identity::BYTES..).and_then(Sizes::from_bytes);
        match link::Identity::from_bytes(payload).zip(sizes) {
            Some((record, sizes)) if are_addressable(sizes) => Ok(Self { record, sizes }),
            Some(_) => Err(Error::Protocol("a table's size is too large, or not a power of two")),
            None => Err(Error::Protocol("its identity is cut short")),
        }
    }
}

fn are_addressable(sizes: Sizes) -> bool {
    let Sizes { subscribers, short_numbers, destinations, barring, bindings, sites, areas } = sizes;
    let within =
        |limit, tables: &[u16]| tables.iter().all(|&words| words.is_power_of_two() && words <= limit);
    within(16384, &[subscribers, short_numbers, bindings, sites])
        && within(2048, &[destinations, barring])
        && within(512, &[areas])
}
