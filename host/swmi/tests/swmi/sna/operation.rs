//! What a short number does to the other services of a call (5.2.2.15 and 5.6.1).

use tetrascreen_swmi::{Area, Kind};

use super::*;
use crate::{areas, barring};

/// The outcome of the radio's call, and what the embedding SwMI is told to invoke and override in it.
fn call(world: &mut World, call: SetupBuilder) -> (Outcome, Option<ServiceControl>) {
    world.events(HOME);
    let outcome = world.uplink(HOME, RADIO, &call.0).outcome;
    let control = world.events(HOME).into_iter().find_map(|event| match event {
        Event::ShortNumberControl { caller: RADIO, control } => Some(control),
        _ => None,
    });
    (outcome, control)
}

#[test]
fn sna_control_is_passed_to_the_swmi() {
    let (mut world, all, none) = (fleet(0), ServiceControl::ALL, ServiceControl::NONE);
    let cad = ServiceControl { override_incoming_cad: true, override_outgoing_cad: true, ..none };
    let entries = [entry(0, 2002), controlling(1, 2002, all), controlling(2, 2002, cad)];
    define(&mut world, &entries, Assignment::NotRequested);
    for (attempt, expected) in [
        (short(0), None),
        (SetupBuilder::to(2002), None),
        (short(1), Some(all)),
        (short(1).group(), Some(ServiceControl { invoke_tpi: None, ..all })),
        (short(1).external("555"), Some(ServiceControl { invoke_colp: true, ..none })),
        (short(2), Some(ServiceControl { override_bic: true, override_boc: true, ..cad })),
    ] {
        assert_eq!(call(&mut world, attempt), (Outcome::Allow, expected));
    }
}

#[test]
fn sna_an_override_lets_a_barred_user_call() {
    let mut world = fleet(0);
    world.edit(HOME, RADIO, |profile| profile.barring = barring(|barring| barring.services.speech = true));
    let colp = ServiceControl { invoke_colp: true, ..ServiceControl::NONE };
    let boc = ServiceControl { override_boc: true, ..ServiceControl::NONE };
    define(&mut world, &[controlling(1, 2002, colp), controlling(2, 2002, boc)], Assignment::NotRequested);
    assert_eq!(call(&mut world, short(1)), (Outcome::Reject(Reason::BarredService), None));
    assert_eq!(call(&mut world, short(2)), (Outcome::Allow, Some(boc)));
}

#[test]
fn sna_control_holds_in_a_call_that_inhibition_lets_through() {
    let mut world = fleet(0);
    world.register(HOME, RADIO, site(1));
    let elsewhere = areas([Area::Sites([site(2)].into_iter().collect())]);
    world.edit(HOME, ssi(2500), |profile| (profile.kind, profile.areas) = (Kind::Group, elsewhere));
    let bic = ServiceControl { override_bic: true, ..ServiceControl::NONE };
    define(&mut world, &[controlling(1, 2500, bic)], Assignment::NotRequested);
    assert_eq!(call(&mut world, short(1).group().area(1)).1, None);
    world.configure(HOME, |settings| settings.inhibition = true);
    assert_eq!(call(&mut world, short(1).group().area(1)).1, Some(bic));
}
