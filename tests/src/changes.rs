//! Changes to a network.

use std::sync::Arc;

use tetrascreen::Network;
use tetrascreen::swmi::{Change, ClosedUserGroup, Kind, Profile};

use crate::calls::Population;
use crate::definitions::{self, Cast};
use crate::networks::Lengths;
use crate::random::Random;

/// A change to one identity or site of `population`. Its definitions are new, and need slots of their own.
pub fn change(random: &mut Random, network: &Network, population: &Population, lengths: Lengths) -> Change {
    let cast = Cast { oversized: lengths.oversized, ..cast(network, population) };
    let ssi = random.pick(cast.identities);
    let strings = random.pick(lengths.barring);
    let barring = (!random.one_in(5)).then(|| Arc::new(cast.barring(random, strings)));
    match random.within(0..13) {
        0 => Change::RemoveIdentities(ssi.into()),
        1 => Change::RemoveSite(cast.site(random)),
        2..=4 => {
            let id = cast.site(random);
            Change::Site(definitions::site(random, id))
        }
        5 | 6 => Change::Registration {
            identities: ssi.into(),
            site: (!random.one_in(4)).then(|| cast.site(random)),
        },
        7 | 8 => Change::Barring { identities: ssi.into(), barring },
        _ => {
            let (entries, areas) = (random.within(0..8), random.within(0..5));
            let areas = Vec::from_iter((0..areas).map(|_| Arc::new(cast.area(random, lengths.site_list))));
            let mut profile = Profile::new(Kind::Subscriber);
            profile.closed_user_group = random.one_in(2).then(|| ClosedUserGroup(random.within(0..3)));
            profile.barring = barring;
            profile.suspended = random.one_in(6);
            profile.accepts_from = random.one_in(4).then(|| Arc::new(cast.accepts_from(random)));
            profile.short_numbers =
                (!random.one_in(5)).then(|| Arc::new(cast.short_numbers(random, entries)));
            profile.areas = Some(Arc::new(definitions::area_set(random, areas)));
            Change::Profile { identities: ssi.into(), profile }
        }
    }
}

/// New settings, with up to 16 emergency destinations. Numbers are read as before, so the strings keep their lengths.
pub fn settings(random: &mut Random, network: &Network, population: &Population) -> Change {
    let mut settings = definitions::settings(random, false);
    settings.international_prefix = network.settings().international_prefix;
    settings.dial_plan.clone_from(&network.settings().dial_plan);
    let count = random.within(0..=16);
    Change::Settings(Cast { settings: &settings, ..cast(network, population) }.with_emergency(random, count))
}

fn cast<'a>(network: &'a Network, population: &'a Population) -> Cast<'a> {
    Cast::new(network.settings(), &population.identities, &population.sites)
}
