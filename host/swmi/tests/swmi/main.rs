//! The definitions, the rules and the control plane. The conformance sets run in the workspace's own tests.

mod access;
mod ap;
mod area_definitions;
mod area_management;
mod area_operation;
mod boc;
mod control;
mod dial_plan;
mod directory;
mod floor;
mod general;
mod geometry;
mod hand_back;
mod policy;
mod rules;
mod sna;
mod speed;
mod world;

use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::*;
use tetrascreen_swmi::pdu::{AreaNumber, BitBuf, Digits, Mni, Pdu, Ssi, SsiRange};
use tetrascreen_swmi::*;

const HOME: Mni = Mni::new(901, 9999).unwrap();
const ABROAD: Mni = Mni::new(262, 1002).unwrap();
const CALLER: Ssi = ssi(1001);

const fn ssi(number: u32) -> Ssi {
    Ssi::new(number).unwrap()
}

fn range(first: u32, last: u32) -> SsiRange {
    SsiRange::new(ssi(first), ssi(last)).unwrap()
}

fn site(id: u16) -> SiteId {
    SiteId::new(id).unwrap()
}

fn bits(text: &str) -> BitBuf {
    text.parse().unwrap()
}

fn digits(text: &str) -> Digits {
    text.parse().unwrap()
}

fn strings(bar: &[&str], except: &[&str]) -> Strings {
    Strings::new(bar.iter().map(|text| digits(text)), except.iter().map(|text| digits(text)))
}

/// Sites 1 to 4 lie 11 km apart on a meridian. Only 1 and 2 have a location area, which they share.
fn network() -> Network {
    let mut network = Network::new(Settings::new(HOME));
    for id in 1..=4 {
        let position = Position::from_degrees(52.0 + f64::from(id) / 10.0, 4.0).unwrap();
        network.apply(&Change::Site(Site::new(
            site(id),
            position,
            LocationArea::new(10).filter(|_| id <= 2),
        )));
    }
    network
}

/// Lists subscribers, or changes those who are listed.
fn edit(network: &mut Network, who: impl Into<SsiRange>, edit: impl FnOnce(&mut Profile)) {
    let identities = who.into();
    let mut profile = network.profile(identities.first()).cloned().unwrap_or(Profile::new(Kind::Subscriber));
    edit(&mut profile);
    network.apply(&Change::Profile { identities, profile });
}

/// Lists subscribers if need be, and says where they are registered.
fn place(network: &mut Network, who: impl Into<SsiRange>, site: impl Into<Option<SiteId>>) {
    let identities = who.into();
    edit(network, identities, |_| {});
    network.apply(&Change::Registration { identities, site: site.into() });
}

fn configure(network: &mut Network, edit: impl FnOnce(&mut Settings)) {
    let mut settings = network.settings().clone();
    edit(&mut settings);
    network.apply(&Change::Settings(settings));
}

fn barring(edit: impl FnOnce(&mut Barring)) -> Option<Arc<Barring>> {
    let mut barring = Barring::default();
    edit(&mut barring);
    Some(Arc::new(barring))
}

/// Numbers the areas from 1.
fn areas(areas: impl IntoIterator<Item = Area>) -> Option<Arc<AreaSet>> {
    Some(Arc::new((1..).filter_map(AreaNumber::new).zip(areas.into_iter().map(Arc::new)).collect()))
}

/// A U-SETUP under construction.
struct SetupBuilder(USetup);

impl SetupBuilder {
    fn to(called: u32) -> Self {
        Self::to_address(Address::Ssi(ssi(called)))
    }

    fn to_address(called: Address) -> Self {
        let mut setup =
            USetup::parse(bits("00111 0000 0 0 00000000 0 0000 00 00 00000000 0").as_bits()).unwrap();
        setup.called = called;
        Self(setup)
    }

    fn with(mut self, edit: impl FnOnce(&mut USetup)) -> Self {
        edit(&mut self.0);
        self
    }

    fn external(self, number: &str) -> Self {
        self.with(|setup| setup.elements.push(Type3::ExternalNumber(digits(number))))
    }

    fn area(self, number: u8) -> Self {
        self.with(|setup| setup.area_selection = AreaSelection::new(number).unwrap())
    }

    fn group(self) -> Self {
        self.with(|setup| setup.basic_service.communication = CommunicationType::Broadcast)
    }

    fn facility(self, routeing: Routeing, pdu: BitBuf) -> Self {
        self.with(|setup| setup.elements.push(Type3::Facility(UplinkFacility { routeing, pdu })))
    }

    fn invoke(self, routeing: Routeing, number: u8) -> Self {
        self.facility(routeing, bits(&format!("001000 01100 {number:08b} 0 0")))
    }

    fn bits(&self) -> BitBuf {
        self.0.emit().unwrap()
    }

    fn verdict(&self, network: &Network) -> Verdict {
        screen(network, &Request::new(CALLER, self.bits().as_bits()))
    }
}
