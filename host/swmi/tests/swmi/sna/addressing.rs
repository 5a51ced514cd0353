//! How a request names its served user, and reaches that user's home SwMI (5.4.7.1.2 and 5.6).

use tetrascreen_swmi::pdu::cmce::Routeing;
use tetrascreen_swmi::{ForeignAuthority, ShortNumberEntry};

use super::*;
use crate::world::THIRD;

/// Short number 3 of `owner` stands for the radio.
fn name_the_radio(world: &mut World, at: Mni, owner: Ssi) {
    let mut radio = ShortNumberEntry::new(RADIO);
    radio.mni = Some(HOME).filter(|&mni| mni != at);
    world.edit(at, owner, |profile| {
        profile.short_numbers = Some(Arc::new([(ShortNumber(3), radio)].into_iter().collect()))
    });
}

/// User 7 of the third network may define what the dispatcher may.
fn appoint_foreigner(world: &mut World) {
    let mut authority = ForeignAuthority::new(tsi(THIRD, 7));
    authority.may_define = [range(2000, 2999)].into_iter().collect();
    world.configure(HOME, |settings| settings.foreign_authorities.push(authority));
    world.place(THIRD, ssi(7), site(1));
}

#[test]
fn sna_a_short_number_can_name_the_served_user() {
    let mut world = fleet(0);
    name_the_radio(&mut world, HOME, DISPATCHER);
    let [known, unknown] = [3, 4].map(|number| Address::Short(ShortNumber(number)));
    let define = request(&[entry(5, 2002)], Assignment::NotRequested);
    let acks = submit(&mut world, &Define { users: Repeated::List(vec![known, unknown]), ..define.clone() });
    let nobody = Repeated::one(Address::Ssi(ssi(0)));
    assert_eq!(acks, [success(&define), failure(nobody, FailureReason::UNKNOWN_IDENTITY)]);
    let [ack] = ask(&mut world, &Interrogate::all(known)).try_into().unwrap();
    assert_eq!((ack.user, ack.entries().collect::<Vec<_>>()), (home(2001), vec![entry(5, 2002)]));
}

#[test]
fn sna_a_short_number_is_translated_before_it_crosses_the_isi() {
    let mut world = fleet(0);
    appoint_foreigner(&mut world);
    name_the_radio(&mut world, THIRD, ssi(7));
    let (radio, define) =
        (Address::Short(ShortNumber(3)), request(&[entry(5, 2002)], Assignment::NotRequested));
    world.send(
        THIRD,
        ssi(7),
        Routeing::Other(HOME),
        &Define { users: Repeated::one(radio), ..define.clone() },
    );
    assert_eq!(world.received_as::<DefineAck>(THIRD, ssi(7)), [success(&define)]);
    world.send(THIRD, ssi(7), Routeing::Other(HOME), &Interrogate::all(radio));
    let [ack] = world.received_as::<InterrogateAck>(THIRD, ssi(7)).try_into().unwrap();
    assert_eq!((ack.user, ack.entries().collect::<Vec<_>>()), (home(2001), vec![entry(5, 2002)]));
}

#[test]
fn sna_a_short_number_is_translated_in_the_pdus_of_area_selection() {
    use tetrascreen_swmi::pdu::AreaNumber;
    use tetrascreen_swmi::pdu::ss::area_selection as areas;
    let mut world = fleet(0);
    appoint_foreigner(&mut world);
    name_the_radio(&mut world, THIRD, ssi(7));
    let (radio, number) = (Address::Short(ShortNumber(3)), AreaNumber::new(1).unwrap());
    let sites = areas::AreaDefinition::Sites(areas::SiteNumber::new(1).into_iter().collect());
    let define = areas::Define::new(radio, areas::NumberedArea::defined(number, sites));
    world.send(THIRD, ssi(7), Routeing::Other(HOME), &define);
    let [ack] = world.received_as::<areas::DefineAck>(THIRD, ssi(7)).try_into().unwrap();
    assert_eq!((ack.users.among, ack.result), (Repeated::one(home(2001)), Ok(())));
    world.send(THIRD, ssi(7), Routeing::Other(HOME), &areas::Interrogate::new(radio, [number]));
    assert_eq!(world.received_as::<areas::InterrogateAck>(THIRD, ssi(7))[0].user, home(2001));
}

#[test]
fn sna_a_foreign_dispatcher_manages_across_a_faulty_isi() {
    for seed in 0..20 {
        let mut world = fleet(seed);
        appoint_foreigner(&mut world);
        spoil_isi(&mut world);
        // Across the ISI an SSI alone is one of the SwMI that is addressed, and the ACK has it in full.
        let define =
            request(&[Entry::new(ShortNumber(5), Definition::new(ssi(2002)))], Assignment::NotRequested);
        let by_ssi = Define { users: Repeated::one(Address::Ssi(RADIO)), ..define.clone() };
        world.send(THIRD, ssi(7), Routeing::Other(HOME), &by_ssi);
        world.wait(300);
        assert_eq!(world.received_as::<DefineAck>(THIRD, ssi(7)), [success(&define)], "seed {seed}");

        world.send(THIRD, ssi(7), Routeing::Other(HOME), &Interrogate::all(home(2001)));
        world.wait(300);
        let [ack] = world.received_as::<InterrogateAck>(THIRD, ssi(7)).try_into().unwrap();
        assert_eq!(ack.entries().collect::<Vec<_>>(), [entry(5, 2002)], "seed {seed}");
        assert_eq!(dial(&mut world, HOME, RADIO, 5), Ok(tsi(HOME, 2002)));
        assert!(world.is_idle());
    }
}
