//! The database and the network file against a network in memory, through random changes to every field.

use std::num::NonZeroU16;
use std::sync::Arc;
use std::time::Duration;

use tetrascreen::network_file::{self, Part};
use tetrascreen::pdu::ss::ap::{Level, Levels, Service};
use tetrascreen::pdu::ss::area_selection::{AreaDefinition, Point, SiteNumber};
use tetrascreen::pdu::ss::sna::{Assignment, ServiceControl, TpiOptions};
use tetrascreen::pdu::{AreaNumber, ShortNumber};
use tetrascreen::store::{self, Author};
use tetrascreen::swmi::*;
use tetrascreen::{Mni, Screener, Ssi, SsiRange, Tsi};
use tetrascreen_tests::calls::Population;
use tetrascreen_tests::changes;
use tetrascreen_tests::networks::{self, Lengths, Scale};
use tetrascreen_tests::random::Random;

#[track_caller]
fn assert_same(actual: &Network, expected: &Network) {
    assert_eq!(actual.settings(), expected.settings());
    assert_eq!(Vec::from_iter(actual.sites()), Vec::from_iter(expected.sites()));
    actual
        .placements()
        .zip(expected.placements())
        .for_each(|(actual, expected)| assert_eq!(actual, expected));
    assert_eq!(actual.placements().count(), expected.placements().count());
}

#[test]
fn every_field_outlasts_the_store_and_an_export() {
    let author = Author::Operator("test".into());
    for seed in 0..4 {
        let (mut random, folder) = (Random::new(seed), tempfile::tempdir().unwrap());
        let [path, copy] = ["db", "copy"].map(|name| folder.path().join(name));
        let mut model = networks::network(&mut random, Scale::SMALL, Lengths::MIXED);
        // A store refuses a code to strip that fits the trunk or international prefix.
        let mut settings = model.settings().clone();
        if let Some(plan) = &mut settings.dial_plan {
            plan.strip.retain(|code| code.to_string().starts_with(['*', '#']));
        }
        model.apply(&Change::Settings(settings));
        // A group has no barring, and a store refuses one that has.
        for (identities, group) in model.clone().runs().filter(|(_, it)| it.kind == Kind::Group) {
            let mut profile = group.clone();
            profile.barring = None;
            model.apply(&Change::Profile { identities, profile });
        }
        let population = Population::of(&model);
        store::import(&path, &model.clone().into(), &author).unwrap();

        for _ in 0..4 {
            let mut screener = Screener::open(&path).unwrap();
            assert_same(screener.network(), &model);
            for _ in 0..15 {
                let changes = Vec::from_iter(
                    (0..random.within(1..4)).map(|_| change(&mut random, &model, &population)),
                );
                let before = model.clone();
                changes.iter().for_each(|change| model.apply(change));
                redeliver(&mut model, Some(&before));
                follow(&mut model, screener.apply(&changes, &author).unwrap());
                assert!(screener.take_store_error().is_none());
            }
            assert_same(screener.network(), &model);
        }

        let mut text = Vec::new();
        network_file::write(&store::load_named(&path).unwrap(), &mut text).unwrap();
        store::import(&copy, &network_file::read_named(&*text, "export").unwrap(), &author).unwrap();
        redeliver(&mut model, None);
        assert_same(&store::load(&copy).unwrap(), &model);

        let (everyone, mut screener) = (Part::Identities(SsiRange::ALL), Screener::open(&copy).unwrap());
        let text = screener.get(everyone).unwrap();
        screener.remove(everyone, &author).unwrap();
        follow(&mut model, screener.set(everyone, &text, &author).unwrap());
        assert_same(&store::load(&copy).unwrap(), &model);
    }
}

/// Deliveries follow definitions. The store's own tests check how.
fn redeliver(model: &mut Network, before: Option<&Network>) {
    for change in model.redeliveries(before, tetrascreen::swmi::Restated::Everything) {
        model.apply(&change);
    }
}

/// What a change causes to be delivered is stored too.
fn follow(model: &mut Network, events: Vec<Event>) {
    for event in events {
        if let Event::Store { changes, .. } = event {
            changes.iter().for_each(|change| model.apply(change));
        }
    }
}

/// Adds what screening does not read to the changes that the pipeline is tested with.
fn change(random: &mut Random, network: &Network, population: &Population) -> Change {
    if random.one_in(10) {
        let Change::Settings(settings) = changes::settings(random, network, population) else {
            unreachable!()
        };
        return Change::Settings(with_control_plane(random, settings));
    }
    match changes::change(random, network, population, Lengths::OVERSIZED) {
        Change::Profile { identities, profile } => {
            let mut profile = with_every_service(random, profile);
            profile.admin.visitor = random.one_in(4).then(|| tsi(random));
            let identities =
                if profile.admin.visitor.is_some() { identities } else { range(random, identities.first()) };
            Change::Profile { identities, profile }
        }
        Change::RemoveIdentities(one) => Change::RemoveIdentities(range(random, one.first())),
        Change::Barring { identities, barring } => {
            Change::Barring { identities: range(random, identities.first()), barring }
        }
        Change::Registration { identities, site } => {
            Change::Registration { identities: range(random, identities.first()), site }
        }
        other => other,
    }
}

fn with_control_plane(random: &mut Random, mut it: Settings) -> Settings {
    let retry = |random: &mut Random| {
        Retry::new(
            Duration::from_nanos(random.within(1_000_000_000..=86_400_000_000_000)),
            random.within(0..=255),
        )
    };
    it.short_number_control = control(random);
    (it.pass_unknown_services, it.inhibition) = (random.one_in(2), random.one_in(2));
    it.peers = some(random, mni);
    it.foreign_authorities = some(random, |random| {
        let mut authority = ForeignAuthority::new(tsi(random));
        (authority.may_define, authority.may_interrogate) = (identities(random), identities(random));
        authority
    });
    (it.delivery_retry, it.isi_retry) = (retry(random), retry(random));
    it.deliveries_per_second = NonZeroU16::new(random.within(1..=u16::MAX)).unwrap();
    it
}

fn with_every_service(random: &mut Random, mut it: Profile) -> Profile {
    if let Some(barring) = &mut it.barring {
        let services = &mut Arc::make_mut(barring).services;
        services.connectionless_packet_data = random.one_in(2);
        services.connection_oriented_packet_data = random.one_in(2);
    }
    it.admin.may_define = random.one_in(2).then(|| Arc::new(identities(random)));
    it.admin.may_interrogate = random.one_in(2).then(|| Arc::new(identities(random)));
    if random.one_in(4) {
        it = Profile::new(Kind::Group);
    }
    if random.one_in(2) {
        let entry = |random: &mut Random| ShortNumberEntry::with_control(random.ssi(), control(random));
        it.short_numbers =
            Some(Arc::new(some(random, |random| (ShortNumber(random.within(0..=255)), entry(random)))));
        it.areas = Some(Arc::new(some(random, |random| (area_number(random), area(random)))));
    }
    it.access_priority = random.one_in(2).then(|| Arc::new(some(random, levels)));
    it.admin.visited = some(random, mni);
    some::<_, Vec<_>>(random, delivery)
        .into_iter()
        .for_each(|(subject, state)| it.set_delivery(subject, Some(state)));
    it
}

/// Any of the eight types, as it comes over the air.
fn area(random: &mut Random) -> AreaEntry {
    let [one, two] = [(); 2].map(|()| {
        Point::from_half_minutes(random.within(-10_800..=10_800), random.within(-21_600..=21_600)).unwrap()
    });
    let sites = (0..random.within(1..=31)).filter_map(|_| SiteNumber::new(random.site_id().get())).collect();
    let radius_km = random.within(0..=500);
    let definition = random.pick(&[
        AreaDefinition::Sites(sites),
        AreaDefinition::Circle { centre: one, radius_km },
        AreaDefinition::Line([one, two]),
        AreaDefinition::Rectangle([one, two]),
        AreaDefinition::RegisteredCell,
        AreaDefinition::RegisteredLocationArea,
        AreaDefinition::DefinedBySwmi,
        AreaDefinition::All,
    ]);
    let assignment =
        random.pick(&[Assignment::NotRequested, Assignment::Unacknowledged, Assignment::Acknowledged]);
    AreaEntry::from_definition(&definition, assignment).unwrap()
}

fn control(random: &mut Random) -> ServiceControl {
    let mut coin = || random.one_in(2);
    ServiceControl {
        invoke_colp: coin(),
        override_incoming_cad: coin(),
        override_bic: coin(),
        override_outgoing_cad: coin(),
        override_boc: coin(),
        override_clir: coin(),
        invoke_tpi: coin().then(|| TpiOptions { name: coin(), priority: coin() }),
    }
}

fn levels(random: &mut Random) -> (Service, Levels) {
    use Service::*;
    let services =
        [All, Speech, Data, ConnectionOrientedPacketData, ConnectionlessPacketData, ShortData, Status];
    let [low, high] = [(); 2].map(|()| Level::new(random.within(0..8)).unwrap());
    (random.pick(&services), Levels { low, high })
}

fn delivery(random: &mut Random) -> (Subject, Delivery) {
    let short_number = Subject::ShortNumber(ShortNumber(random.within(0..=255)));
    let subjects =
        [short_number, Subject::Area(area_number(random)), Subject::Barring, Subject::AccessPriority];
    let progress = random.pick(&[Progress::Waiting, Progress::Delivered, Progress::Refused]);
    (random.pick(&subjects), Delivery::new(random.one_in(2), progress))
}

fn area_number(random: &mut Random) -> AreaNumber {
    AreaNumber::new(random.within(1..=255)).unwrap()
}

fn identities(random: &mut Random) -> Identities {
    some(random, |random| {
        let near = random.ssi();
        range(random, near)
    })
}

fn range(random: &mut Random, near: Ssi) -> SsiRange {
    let first = near.get().saturating_sub(random.within(0..4));
    let last = (near.get() + random.within(0..4)).min(Ssi::MAX.get());
    SsiRange::new(Ssi::from_low_bits(first), Ssi::from_low_bits(last)).unwrap()
}

fn mni(random: &mut Random) -> Mni {
    Mni::from_low_bits(random.within(0..1 << 24))
}

fn tsi(random: &mut Random) -> Tsi {
    Tsi { mni: mni(random), ssi: random.ssi() }
}

/// Up to three.
fn some<T, C: FromIterator<T>>(random: &mut Random, one: impl Fn(&mut Random) -> T) -> C {
    (0..random.within(0..4)).map(|_| one(random)).collect()
}
