//! A country's network: a million subscribers in fleets, and calls from any of them.

use std::sync::Arc;

use tetrascreen::pdu::cmce::Address;
use tetrascreen::pdu::{AreaNumber, SsiRange};
use tetrascreen::swmi::{
    Area, Change, Circle, ClosedUserGroup, Kind, Position, Profile, Radius, Settings, Site,
};
use tetrascreen::{Mni, Network, SiteId, Ssi};

use crate::calls::Call;
use crate::definitions::Cast;
use crate::pdus::{self, Intent};
use crate::random::Random;

const SITES: u16 = 4800;
const AREAS: usize = 400;
const ORGANISATIONS: u16 = 95;
const FLEETS: usize = 1950;
const GATEWAY: Ssi = Ssi::from_low_bits(16_777_184);

/// The network, and who is in it.
pub struct National {
    /// Each fleet has about 500 radios, registered some 20 to a site, and the services of one organisation.
    pub network: Network,
    /// Each fleet's radios, and its group.
    fleets: Vec<(SsiRange, Ssi)>,
    sites: Vec<SiteId>,
}

impl National {
    /// A new one.
    pub fn new(random: &mut Random) -> Self {
        let mut network = Network::new(Settings::new(Mni::new(262, 1001).expect("the codes are in range")));
        let sites: Vec<_> = (0..SITES).filter_map(SiteId::new).collect();
        sites.iter().for_each(|&id| network.apply(&Change::Site(Site::new(id, position(random), None))));

        let mut next = 1_000_000;
        let fleets = (0..FLEETS).map(|_| {
            let (first, last) = (next, next + random.within(50..980));
            next = last + random.within(2..2000);
            (range(first, last), Ssi::from_low_bits(last + 1))
        });
        let fleets: Vec<_> = fleets.collect();
        let groups: Vec<_> = fleets.iter().map(|&(_, group)| group).collect();
        let profiles = organisations(random, &Cast::new(network.settings(), &groups, &sites));
        for &(radios, group) in &fleets {
            let profile = random.pick(&profiles);
            let mut talk_group = Profile::new(Kind::Group);
            (talk_group.areas, talk_group.closed_user_group) =
                (profile.areas.clone(), profile.closed_user_group);
            network.apply(&Change::Profile { identities: group.into(), profile: talk_group });
            network.apply(&Change::Profile { identities: radios, profile });
            let (mut first, last) = (radios.first().get(), radios.last().get());
            while first <= last {
                let identities = range(first, last.min(first + random.within(0..40)));
                network.apply(&Change::Registration { identities, site: Some(random.pick(&sites)) });
                first = identities.last().get() + 1;
            }
        }
        Self { network, fleets, sites }
    }

    /// Of a hundred calls, 55 go to the fleet's group, 26 to one of its radios, 10 to a short number and 9 to a
    /// telephone. One in five selects an area.
    pub fn call(&self, random: &mut Random) -> Call {
        let (radios, group) = random.pick(&self.fleets);
        let [sender, colleague] =
            [(); 2].map(|()| Ssi::from_low_bits(random.within(radios.first().get()..=radios.last().get())));
        let profile = self.network.profile(sender).expect("the radio is listed");
        let short_number =
            profile.short_numbers.iter().flat_map(|list| list.iter().map(|(number, _)| number));
        let (address, external) = match random.within(0..100) {
            0..55 => (Address::Ssi(group), None),
            55..81 => (Address::Ssi(colleague), None),
            81..91 => (Address::Short(random.choose(short_number).expect("it has some")), None),
            _ => (Address::Ssi(GATEWAY), Some(random.number())),
        };
        let area = if random.one_in(5) { random.within(1..=9) } else { 0 };
        let pdu = pdus::speech_setup(Intent { address, external, area }, address == Address::Ssi(group));
        Call { sender, site: Some(random.pick(&self.sites)), pdu }
    }
}

fn organisations(random: &mut Random, cast: &Cast<'_>) -> Vec<Profile> {
    let areas = (0..AREAS).map(|_| match random.one_in(2) {
        true => Area::Sites((0..random.within(1..=31)).map(|_| random.pick(cast.sites)).collect()),
        false => {
            let radius = Radius::from_km(random.within(5.0..200.0)).expect("it is at most 500 km");
            Area::Circle(Circle { centre: position(random), radius })
        }
    });
    let areas: Vec<_> = areas.map(Arc::new).collect();
    let organisation = |number| {
        let mut profile = Profile::new(Kind::Subscriber);
        profile.closed_user_group = Some(ClosedUserGroup(number));
        profile.barring = Some(Arc::new(cast.barring(random, 10)));
        profile.short_numbers = Some(Arc::new(cast.short_numbers(random, 20)));
        let numbered = (1..=9).filter_map(AreaNumber::new).map(|number| (number, random.pick(&areas)));
        profile.areas = Some(Arc::new(numbered.collect()));
        profile
    };
    (0..ORGANISATIONS).map(organisation).collect()
}

fn range(first: u32, last: u32) -> SsiRange {
    SsiRange::new(Ssi::from_low_bits(first), Ssi::from_low_bits(last)).expect("they ascend")
}

fn position(random: &mut Random) -> Position {
    Position::from_degrees(random.within(47.0..55.0), random.within(6.0..15.0))
        .expect("the place is on earth")
}
