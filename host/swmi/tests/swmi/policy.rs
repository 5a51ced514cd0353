//! What the control plane does with the restrictions that BOC has no code for.

use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::{CallPriority, Routeing};
use tetrascreen_swmi::pdu::ss::boc::*;
use tetrascreen_swmi::pdu::ss::{Reject, SsType};
use tetrascreen_swmi::pdu::{Pdu, Ssi};
use tetrascreen_swmi::*;

use crate::world::{World, tsi};
use crate::{ABROAD, CALLER, HOME, SetupBuilder, barring, bits, digits, range, site, ssi, strings};

const USER: Ssi = ssi(10);
const ALIAS: Ssi = ssi(7000);

/// Each of the keys, by itself.
const KEYS: [fn(&mut Profile); 6] = [
    |profile| profile.suspended = true,
    |profile| profile.barring = barring(|barring| barring.services.short_data = true),
    |profile| profile.barring = barring(|barring| barring.tetra = Strings::default().with_bar_all(true)),
    |profile| profile.barring = barring(|barring| barring.external = Strings::default().with_bar_all(true)),
    |profile| {
        profile.barring = barring(|barring| {
            barring.tetra = Strings::default().with_except_exactly([digits("901999900000011")])
        })
    },
    |profile| {
        profile.barring =
            barring(|barring| barring.external = Strings::default().with_except_exactly([digits("0800")]))
    },
];

/// The caller may define for 10, who is registered.
fn world() -> World {
    let mut world = World::new();
    world.edit(HOME, CALLER, |profile| {
        profile.admin.may_define = Some(Arc::new([range(10, 10)].into_iter().collect()))
    });
    world.place(HOME, USER, site(1));
    world
}

fn definition(definition: Definition) -> Define {
    Define { subscribers: tsi(HOME, 10).into(), definition, deliver: false, acknowledge: false }
}

fn define(world: &mut World, define: &Define) -> DefinitionResult {
    world.send(HOME, CALLER, Routeing::SameSwmi, define);
    world.received_as::<DefineAck>(HOME, CALLER).remove(0).result
}

fn interrogate(world: &mut World) -> InterrogationResult {
    world.send(HOME, CALLER, Routeing::SameSwmi, &Interrogate { subscribers: tsi(HOME, 10).into() });
    world.received_as::<InterrogateAck>(HOME, CALLER).remove(0).result
}

fn no_speech() -> Restrictions {
    Restrictions { services: vec![Service::Speech], ..Restrictions::default() }
}

#[test]
fn a_call_that_access_refuses_is_released_with_cause_6_alone() {
    let mut world = world();
    world.configure(HOME, |settings| settings.unlisted = Unlisted::Reject);
    world.edit(HOME, ssi(11), |profile| profile.suspended = true);
    world.edit(HOME, USER, |profile| profile.accepts_from = Some(Arc::default()));
    for (from, reason) in
        [(ssi(11), Reason::Suspended), (ssi(12), Reason::NotListed), (CALLER, Reason::NotAccepted)]
    {
        assert_eq!(world.uplink(HOME, from, &SetupBuilder::to(10).0).outcome, Outcome::Reject(reason));
        assert_eq!(
            world.events(HOME),
            [Event::Transmit { to: from, pdu: bits("00110 00000000000000 00110 0") }]
        );
    }
}

#[test]
fn a_suspended_dispatcher_has_no_authority_here_or_abroad() {
    let mut world = world();
    world.edit(HOME, CALLER, |profile| profile.suspended = true);
    let bar = definition(Definition::Addition(no_speech()));
    assert_eq!(define(&mut world, &bar), DefinitionResult::NotAuthorized);
    assert_eq!(interrogate(&mut world), InterrogationResult::NotAuthorized);

    world.send(HOME, CALLER, Routeing::Other(ABROAD), &bar);
    assert_eq!(world.received_as::<Reject>(HOME, CALLER), [Reject::IsiProblem(SsType::BOC)]);

    // Its call for help goes through, and the DEFINE in it does not.
    world.configure(HOME, |settings| settings.emergency = vec![EmergencyDestination::new(ssi(112), None)]);
    let call = SetupBuilder::to(112).facility(Routeing::SameSwmi, bar.emit().unwrap());
    assert_eq!(world.uplink(HOME, CALLER, &call.0).outcome, Outcome::Allow);
    assert_eq!(world.received_as::<DefineAck>(HOME, CALLER)[0].result, DefinitionResult::NotAuthorized);

    world.migrate(tsi(HOME, CALLER.get()), ABROAD, ALIAS, site(1));
    world.edit(ABROAD, ALIAS, |profile| profile.suspended = false);
    world.send(ABROAD, ALIAS, Routeing::SameSwmi, &bar);
    assert_eq!(world.received_as::<DefineAck>(ABROAD, ALIAS)[0].result, DefinitionResult::NotAuthorized);
    assert_eq!(world.network(HOME).profile(USER).unwrap().barring, None);
}

#[test]
fn a_sender_that_is_refused_as_unlisted_does_not_reach_another_swmi() {
    let mut world = world();
    world.configure(HOME, |settings| settings.unlisted = Unlisted::Reject);
    world.send(HOME, ssi(99), Routeing::Other(ABROAD), &definition(Definition::Removal));
    assert_eq!(world.received_as::<Reject>(HOME, ssi(99)), [Reject::IsiProblem(SsType::BOC)]);
}

#[test]
fn what_boc_cannot_express_survives_a_define_and_is_never_understated() {
    for key in KEYS {
        let mut world = world();
        world.edit(HOME, USER, key);
        world.edit(HOME, USER, |profile| profile.accepts_from = Some(Arc::default()));
        let before = world.network(HOME).profile(USER).cloned();

        assert_eq!(
            define(&mut world, &definition(Definition::Addition(no_speech()))),
            DefinitionResult::Accepted
        );
        for new in [Definition::Replacement(no_speech()), Definition::Removal] {
            let request = Define { deliver: true, ..definition(new) };
            assert_eq!(define(&mut world, &request), DefinitionResult::AcceptedWithChanges);
            assert_eq!(interrogate(&mut world), InterrogationResult::Failed);
        }
        assert_eq!(world.network(HOME).profile(USER).cloned(), before);
        assert_eq!(world.received(HOME, USER), []);
    }
}

#[test]
fn an_exception_of_one_scope_is_not_reported_as_lifting_a_bar_of_the_other() {
    let mut world = world();
    world.edit(HOME, USER, |profile| {
        profile.barring = barring(|barring| {
            (barring.tetra, barring.external) = (strings(&["9"], &["901"]), strings(&["90"], &[]))
        });
    });
    assert_eq!(interrogate(&mut world), InterrogationResult::Failed);
}

#[test]
fn a_migrated_user_keeps_what_boc_cannot_express() {
    let many_numbers = |profile: &mut Profile| {
        let numbers = (0..40).map(|number| digits(&format!("+{number}")));
        profile.barring = barring(|barring| {
            barring.external = strings(&["1"], &["0"]).with_bar_all(true).with_except_exactly(numbers)
        });
    };
    for key in KEYS.into_iter().chain([many_numbers as fn(&mut Profile)]) {
        let mut world = world();
        world.edit(HOME, USER, key);
        world.migrate(tsi(HOME, 10), ABROAD, ALIAS, site(1));
        let [home, visitor] =
            [(HOME, USER), (ABROAD, ALIAS)].map(|(at, ssi)| world.network(at).profile(ssi).unwrap());
        assert_eq!((visitor.suspended, &visitor.barring), (home.suspended, &home.barring));
    }
}

#[test]
fn a_suspension_follows_a_radio_that_has_already_migrated_and_so_does_its_end() {
    let mut world = world();
    world.migrate(tsi(HOME, 10), ABROAD, ALIAS, site(1));
    for (suspended, outcome) in [(true, Outcome::Reject(Reason::Suspended)), (false, Outcome::Allow)] {
        world.edit(HOME, USER, |profile| profile.suspended = suspended);
        let profile = world.network(HOME).profile(USER).unwrap().clone();
        let change = Change::Profile { identities: USER.into(), profile };
        world.input(HOME, |control, now, _| control.handle_change(now, &change));
        let call = SetupBuilder::to(11).with(|setup| setup.priority = CallPriority::EMERGENCY);
        assert_eq!(world.uplink(ABROAD, ALIAS, &call.0).outcome, outcome);
    }
}
