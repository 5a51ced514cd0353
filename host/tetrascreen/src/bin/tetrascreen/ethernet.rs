//! How the command line sets up a board's Ethernet port.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use clap::Args;
use tetrascreen::driver::{Error, Ethernet};

#[derive(Args)]
pub struct EthernetOptions {
    /// Give an ECPIX-5 this IPv4 address and UDP port, and screen there
    #[arg(long, value_name = "IP:PORT", group = "datagrams", value_parser = address)]
    ethernet: Option<SocketAddrV4>,
    /// The board's MAC address [default: 02:00 and then the IP address]
    #[arg(long, requires = "ethernet", value_parser = mac)]
    mac: Option<[u8; 6]>,
    /// Answer datagrams only from this host or subnet. For a board it can be given 8 times
    #[arg(long, value_name = "IP[/BITS]", requires = "datagrams", value_parser = subnet)]
    pub allow: Vec<(Ipv4Addr, u8)>,
    /// Have the board answer "ask the host" once it has not heard from this program for so long
    #[arg(long, value_name = "SECONDS", requires = "ethernet", value_parser = lease)]
    lease: Option<Duration>,
}

impl EthernetOptions {
    pub fn settings(&self) -> Result<Option<Ethernet>, Error> {
        let Some(address) = self.ethernet else { return Ok(None) };
        let port = self.mac.into_iter().try_fold(Ethernet::new(address)?, Ethernet::mac)?;
        let port = self.lease.into_iter().try_fold(port, Ethernet::lease)?;
        self.allow.iter().try_fold(port, |port, &(subnet, bits)| port.allow(subnet, bits)).map(Some)
    }
}

fn lease(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (1.0..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("it takes a number of seconds from 1 to 86400")
}

fn address(text: &str) -> Result<SocketAddrV4, &'static str> {
    text.parse().or(Err("it takes an IPv4 address and a port, as in 192.0.2.10:7400"))
}

fn mac(text: &str) -> Result<[u8; 6], &'static str> {
    let byte =
        |pair: &str| u8::from_str_radix(pair, 16).ok().filter(|_| pair.len() == 2 && !pair.starts_with('+'));
    let bytes: Option<Vec<u8>> = text.split([':', '-']).map(byte).collect();
    bytes.and_then(|bytes| bytes.try_into().ok()).ok_or("it takes six bytes, as in 02:00:c0:00:02:0a")
}

fn subnet(text: &str) -> Result<(Ipv4Addr, u8), &'static str> {
    let (ip, bits) = text.split_once('/').unwrap_or((text, "32"));
    ip.parse()
        .ok()
        .zip(bits.parse().ok())
        .ok_or("it takes a host or a subnet, as in 192.0.2.1 or 192.0.2.0/28")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_read_as_people_write_them() {
        assert_eq!(mac("02:00:C0:00:02:0a"), Ok([2, 0, 192, 0, 2, 10]));
        assert_eq!(mac("02-00-c0-00-02-0a"), Ok([2, 0, 192, 0, 2, 10]));
        for wrong in ["", "02:00:c0:00:02", "02:00:c0:00:02:0a:00", "2:0:c0:0:2:a", "+2:00:c0:00:02:0a"] {
            assert!(mac(wrong).is_err(), "{wrong}");
        }
        assert_eq!(subnet("192.0.2.1"), Ok((Ipv4Addr::new(192, 0, 2, 1), 32)));
        assert_eq!(subnet("192.0.2.0/28"), Ok((Ipv4Addr::new(192, 0, 2, 0), 28)));
        assert!(subnet("192.0.2.0/").is_err());
    }
}
