//! The handshake.

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{self, PROTOCOL_VERSION};

use crate::protocol::{Connection, Reply};
use crate::{Error, Link};

/// What a device is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    record: link::Identity,
}

impl Identity {
    /// Stands for a device that has never answered.
    pub(super) fn unknown() -> Self {
        Self { record: link::Identity::default() }
    }

    pub(super) fn is_known(&self) -> bool {
        self.record.protocol != 0
    }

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
        let record =
            link::Identity::from_bytes(payload).ok_or(Error::Protocol("its identity is cut short"))?;
        Ok(Self { record })
    }
}
