//! An invented national network of any size, and its traffic. A given size always gives the same.
//!
//! Each subscriber has an entry of its own. They come in fleets, each with its group, short numbers and areas, and
//! with one of 128 barring lists.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::fmt::{self, Write};

use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen::calls_file::PlainCall;
use tetrascreen::pdu::cmce::Address;
use tetrascreen::pdu::{AreaNumber, ShortNumber};
use tetrascreen::{Bits, Network, Request, SiteId, Ssi, network_file};

const SITES: u32 = 5000;
const FLEET: u32 = 500;
/// The identities set aside for each fleet.
const BLOCK: u32 = 2000;
/// The same when they are scattered. 2 million subscribers then span nearly all the 24 bits.
const STREWN_BLOCK: u32 = 3900;
const BARRING_LISTS: u32 = 128;
const GATEWAY: u32 = 16_777_184;

/// How far the members of a fleet keep together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fleets {
    /// They have consecutive identities, and are registered at the 25 sites of their district.
    Local,
    /// They have consecutive identities, and are registered anywhere.
    Roaming,
    /// Their identities are strewn among all the others, and they are registered anywhere. This is the worst case
    /// for memory and for the caches.
    Scattered,
}

#[derive(Clone, Copy, Debug)]
pub struct National {
    pub subscribers: u32,
    pub fleets: Fleets,
    /// Each subscriber has a name, which screening never reads.
    pub named: bool,
}

/// A U-SETUP, kept in place as it would be in a receive buffer.
pub struct Call {
    sender: Ssi,
    site: Option<SiteId>,
    bytes: [u8; 16],
    bits: u8,
}

impl Call {
    fn new(sender: u32, site: u32, call: PlainCall) -> Self {
        let (pdu, mut bytes) = (call.pdu().unwrap(), [0; 16]);
        bytes[..pdu.as_bytes().len()].copy_from_slice(pdu.as_bytes());
        Self {
            sender: Ssi::from_low_bits(sender),
            site: SiteId::new(site as u16),
            bytes,
            bits: pdu.len() as u8,
        }
    }

    #[inline]
    pub fn request(&self) -> Request<'_> {
        Request::new(self.sender, Bits::new(&self.bytes, self.bits.into()).unwrap()).at(self.site)
    }
}

impl National {
    pub fn of(subscribers: u32) -> Self {
        Self { subscribers, fleets: Fleets::Local, named: false }
    }

    pub fn network(self) -> Network {
        network_file::read(self.file().as_bytes(), "national").unwrap()
    }

    /// The network file.
    pub fn file(self) -> String {
        let mut file = String::new();
        self.write(&mut file, &mut ChaCha8Rng::seed_from_u64(1)).unwrap();
        file
    }

    fn write(self, out: &mut String, rng: &mut impl Rng) -> fmt::Result {
        writeln!(out, "[network]\nmcc = 901\nmnc = 9999")?;
        writeln!(out, r#"emergency = [{{ ssi = 112 }}, {{ ssi = {GATEWAY}, external = "112" }}]"#)?;
        for id in 0..SITES {
            let (lat, lon) = place(id);
            writeln!(out, "[[sites]]\nid = {id}\nlat = {lat}\nlon = {lon}\nlocation_area = {}", id / 25)?;
        }
        for list in 0..BARRING_LISTS {
            let mut strings = |count, stem| {
                (0..count).map(|_| format!("{stem}{}", rng.random_range(10..99))).collect::<Vec<_>>()
            };
            writeln!(out, "[barring.list{list}]")?;
            writeln!(
                out,
                "tetra = {{ bar = {:?}, except = {:?} }}",
                strings(4, "90199990"),
                strings(4, "901999901")
            )?;
            writeln!(out, "external = {{ bar = {:?}, except = {:?} }}", strings(6, "0"), strings(6, "00"))?;
        }
        for fleet in 0..self.count_fleets() {
            let district = district(fleet);
            let (lat, lon) = place(district + 12);
            writeln!(out, "[areas.round{fleet}]\ncircle = {{ lat = {lat}, lon = {lon}, radius_km = 60 }}")?;
            writeln!(
                out,
                "[areas.list{fleet}]\nsites = {:?}",
                (district..district + 20).collect::<Vec<_>>()
            )?;
            writeln!(out, "[short_numbers.fleet{fleet}]")?;
            (0..10).try_for_each(|number| {
                writeln!(out, "{number} = {{ ssi = {} }}", self.member(fleet, number))
            })?;
        }
        for fleet in 0..self.count_fleets() {
            let areas = format!(r#"areas = {{ 1 = "round{fleet}", 2 = "list{fleet}" }}"#);
            let services =
                format!("barring = \"list{}\"\nshort_numbers = \"fleet{fleet}\"", fleet % BARRING_LISTS);
            writeln!(out, "[[groups]]\nssi = {}\n{areas}", self.group(fleet))?;
            for index in 0..FLEET {
                let (ssi, site) = (self.member(fleet, index), self.site(fleet, rng));
                writeln!(out, "[[subscribers]]\nssi = {ssi}\nsite = {site}\n{services}\n{areas}")?;
                if self.named {
                    writeln!(out, r#"name = "Fleet {fleet} radio {index}""#)?;
                }
            }
        }
        Ok(())
    }

    /// Individual speech calls within a fleet, from anyone. Each caller has a barring list.
    pub fn plain_calls(self, count: usize) -> Vec<Call> {
        self.calls(count, |fleet, rng| to(self.member(fleet, rng.random_range(0..FLEET))))
    }

    /// Calls from anyone: 55% to the fleet's group, 25% to a member, 10% to a short number and 10% to a telephone.
    /// One in five selects an area.
    pub fn mixed_calls(self, count: usize) -> Vec<Call> {
        self.calls(count, |fleet, rng| {
            let kind = rng.random_range(0..100);
            let mut call = match kind {
                0..55 => to(self.group(fleet)),
                55..80 => to(self.member(fleet, rng.random_range(0..FLEET))),
                80..90 => PlainCall::new(Address::Short(ShortNumber(rng.random_range(0..10)))),
                _ => to(GATEWAY),
            };
            call.group = kind < 55;
            call.external = (kind >= 90).then(|| format!("0{:010}", rng.random::<u32>()).parse().unwrap());
            call.area = AreaNumber::new(rng.random_range(1..=2)).filter(|_| rng.random_ratio(1, 5));
            call
        })
    }

    fn calls(self, count: usize, call: impl Fn(u32, &mut ChaCha8Rng) -> PlainCall) -> Vec<Call> {
        let rng = &mut ChaCha8Rng::seed_from_u64(2);
        let calls = (0..count).map(|_| {
            let fleet = rng.random_range(0..self.count_fleets());
            Call::new(self.member(fleet, rng.random_range(0..FLEET)), self.site(fleet, rng), call(fleet, rng))
        });
        calls.collect()
    }

    fn count_fleets(self) -> u32 {
        self.subscribers / FLEET
    }

    fn group(self, fleet: u32) -> u32 {
        self.identity(BLOCK * fleet)
    }

    fn member(self, fleet: u32, index: u32) -> u32 {
        self.identity(BLOCK * fleet + 1 + index)
    }

    fn identity(self, number: u32) -> u32 {
        // Multiplying by a prime that is larger than the modulus permutes the numbers.
        let strewn = u64::from(number) * 2_654_435_761 % u64::from(STREWN_BLOCK * self.count_fleets());
        1_000_000 + if self.fleets == Fleets::Scattered { strewn as u32 } else { number }
    }

    fn site(self, fleet: u32, rng: &mut impl Rng) -> u32 {
        match self.fleets {
            Fleets::Local => district(fleet) + rng.random_range(0..25),
            Fleets::Roaming | Fleets::Scattered => rng.random_range(0..SITES),
        }
    }
}

fn to(ssi: u32) -> PlainCall {
    PlainCall::new(Address::Ssi(Ssi::from_low_bits(ssi)))
}

/// The first site of a fleet's district.
fn district(fleet: u32) -> u32 {
    fleet * 25 % SITES
}

/// Sites stand in rows of 50, about 9 km apart.
fn place(site: u32) -> (f64, f64) {
    (47.0 + f64::from(site / 50) * 0.08, 6.0 + f64::from(site % 50) * 0.125)
}
