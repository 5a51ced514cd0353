//! A board's Ethernet port: its settings, and screening through it.

mod fault;
mod phy;
mod udp;

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use tetrascreen_layout::Record;
use tetrascreen_layout::ethernet::{ALLOW_LIST_WORDS, AllowWord, EthernetWord};
use tetrascreen_layout::link::{Access, LeaseWord};
use tetrascreen_layout::tables::TableId;

pub use self::fault::EthernetFault;
pub use self::phy::{EthernetLink, PhyStatus};
pub(crate) use self::udp::{Path, Udp};
use crate::Error;

/// The addresses of a board's Ethernet port, and whom it answers.
///
/// ```
/// use tetrascreen_driver::Ethernet;
///
/// let ethernet = Ethernet::new("192.0.2.10:7400".parse()?)?.allow("192.0.2.0".parse()?, 28)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ethernet {
    address: SocketAddrV4,
    mac: [u8; 6],
    allowed: Vec<AllowWord>,
    pub(crate) lease: Option<Duration>,
}

impl Ethernet {
    /// A port that answers everyone at `address`. Its MAC address is `02:00` and then the IP address.
    pub fn new(address: SocketAddrV4) -> Result<Self, Error> {
        let ip @ [a, b, c, d] = address.ip().octets();
        if ip[0] == 0 || ip[0] >= 224 {
            return Err(Error::Ethernet("the board needs the IP address of one host"));
        }
        if address.port() == 0 {
            return Err(Error::Ethernet("the board needs a UDP port other than 0"));
        }
        Ok(Self { address, mac: [2, 0, a, b, c, d], allowed: Vec::new(), lease: None })
    }

    /// Gives the port another MAC address.
    pub fn mac(self, mac: [u8; 6]) -> Result<Self, Error> {
        if mac[0] & 1 == 1 || mac == [0; 6] {
            return Err(Error::Ethernet("a MAC address must have an even first byte, and not be all zeros"));
        }
        Ok(Self { mac, ..self })
    }

    /// Puts a subnet on the allow-list. Once there is one, other senders get no verdicts and no answer to a ping.
    pub fn allow(mut self, subnet: Ipv4Addr, prefix_bits: u8) -> Result<Self, Error> {
        if prefix_bits > 32 {
            return Err(Error::Ethernet("a subnet's prefix has at most 32 bits"));
        }
        if self.allowed.len() == ALLOW_LIST_WORDS {
            return Err(Error::Ethernet("the allow-list holds at most 8 subnets"));
        }
        let mask = !u32::MAX.unbounded_shr(prefix_bits.into());
        self.allowed.push(AllowWord { used: true, address: subnet.to_bits() & mask, mask });
        Ok(self)
    }

    /// Has the board leave every call to the host once it has not heard from the driver for `length`. Without a
    /// lease, clients get verdicts from the last tables for ever.
    ///
    /// [`Device::screen`](crate::Device::screen) and [`Device::maintain`](crate::Device::maintain) renew it, also
    /// after it has run out. Reading the board does not.
    pub fn lease(self, length: Duration) -> Result<Self, Error> {
        if !(Duration::from_millis(1)..=Duration::from_secs(24 * 60 * 60)).contains(&length) {
            return Err(Error::Ethernet("a lease lasts from 1 ms to 24 hours"));
        }
        Ok(Self { lease: Some(length), ..self })
    }

    /// Where the board takes requests.
    pub fn address(&self) -> SocketAddrV4 {
        self.address
    }

    /// The update that sets the port up, or without `settings` silences it. The port is silent while the list
    /// changes, so nobody is answered who is on neither the old list nor the new.
    pub(crate) fn writes(settings: Option<&Self>) -> Vec<u8> {
        let mut payload = write(TableId::Ethernet, 0, &EthernetWord::default());
        let milliseconds =
            settings.and_then(|settings| settings.lease).unwrap_or_default().as_millis() as u32;
        payload.extend(write(TableId::Lease, 0, &LeaseWord { milliseconds, expired: false }));
        let Some(Self { address, mac, allowed, .. }) = settings else { return payload };
        for row in 0..ALLOW_LIST_WORDS {
            payload.extend(write(TableId::AllowList, row, &allowed.get(row).copied().unwrap_or_default()));
        }
        let word = EthernetWord {
            enabled: true,
            restricted: !allowed.is_empty(),
            mac: mac.iter().fold(0, |mac, byte| mac << 8 | u64::from(*byte)),
            ip: address.ip().to_bits(),
            port: address.port(),
        };
        payload.extend(write(TableId::Ethernet, 0, &word));
        payload
    }
}

fn write(table: TableId, address: usize, word: &impl Record) -> Vec<u8> {
    Access::write(table, address).to_bytes().into_iter().chain(word.to_bytes()).collect()
}
