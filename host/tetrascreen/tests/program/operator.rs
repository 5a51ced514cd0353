//! An operator's changes, through the library.

use rusqlite::Connection;
use tetrascreen::network_file::{self, Part};
use tetrascreen::store::{Author, Cause};
use tetrascreen::swmi::{Change, Kind, Mobility, Profile};
use tetrascreen::{BitBuf, Event, Outcome, Reason, Request, Screener, SiteId, Ssi, SsiRange};

use crate::support::{Database, HOME, file, u_setup};

fn ssi(number: u32) -> Ssi {
    Ssi::new(number).unwrap()
}

fn identities(first: u32, last: u32) -> Part {
    Part::Identities(SsiRange::new(ssi(first), ssi(last)).unwrap())
}

fn site(id: u16) -> SiteId {
    SiteId::new(id).unwrap()
}

fn ops() -> Author {
    Author::Operator("ops".into())
}

fn example() -> (Database, Screener) {
    let database = Database::of(&file("examples/network.toml"));
    let screener = Screener::open(database.path()).unwrap();
    (database, screener)
}

fn call(screener: &mut Screener, from: u32) -> Outcome {
    let pdu: BitBuf = u_setup(2500, 0, 0).parse().unwrap();
    screener.screen(&Request::new(ssi(from), pdu.as_bits())).outcome
}

/// The database holds what the screener does, names and all.
fn assert_stored(database: &Database, screener: &Screener) {
    let mut held = Vec::new();
    network_file::write(screener.named_network(), &mut held).unwrap();
    assert_eq!(database.export(), String::from_utf8(held).unwrap());
}

#[test]
fn a_subscriber_is_set_from_text_and_read_back() {
    let (database, mut screener) = example();
    let text = "[barring.contractors]\noutside_closed_user_group = true\nservices = [\"data\"]\n\n\
                [[subscribers]]\nssi = 2001\nname = \"Lent out\"\nbarring = \"contractors\"\n";
    assert_eq!(call(&mut screener, 2001), Outcome::Allow);
    // The network's own definition is found by its name.
    screener.set(identities(2001, 2001), text.split_once("\n\n").unwrap().1, &ops()).unwrap();

    assert_eq!(call(&mut screener, 2001), Outcome::Reject(Reason::BarredOutsideGroup));
    assert_eq!(screener.get(identities(2001, 2001)).unwrap(), text);
    let names = [2000, 2001, 2002].map(|it| screener.named_network().identity_name(ssi(it)).unwrap());
    assert_eq!(names, ["Drivers", "Lent out", "Drivers"]);
    let record = database.history().pop().unwrap();
    assert!(record.starts_with("operator ops: change subscribers 2001: { name = \"Drivers\","), "{record}");
    assert_stored(&database, &screener);
}

#[test]
fn setting_what_was_read_changes_nothing() {
    let (database, mut screener) = example();
    let before = (database.export(), database.history());
    for part in [identities(0, Ssi::MAX.get()), identities(50, 50), Part::Site(site(2))] {
        screener.set(part, &screener.get(part).unwrap(), &ops()).unwrap();
    }
    assert_eq!((database.export(), database.history()), before);
    assert_stored(&database, &screener);
}

#[test]
fn a_definition_in_the_text_holds_for_its_own_entries_and_the_rest_of_the_range_goes() {
    let (database, mut screener) = example();
    let text = "barring.staff = { services = ['speech'] }\nsubscribers = [{ ssi = 2001, barring = 'staff' }]";
    screener.set(identities(2001, 2002), text, &ops()).unwrap();
    assert_eq!(call(&mut screener, 2001), Outcome::Reject(Reason::BarredService));
    assert_eq!(call(&mut screener, 2003), Outcome::Allow);
    assert_eq!(screener.get(identities(2002, 2002)), None);
    assert_stored(&database, &screener);
}

#[test]
fn sites_and_ranges_are_set_and_removed_with_their_names() {
    let (database, mut screener) = example();
    let text = "[[sites]]\nid = 9\nname = \"Pass\"\nlat = 46.5\nlon = 8\n";
    screener.set(Part::Site(site(9)), text, &ops()).unwrap();
    assert_eq!(screener.get(Part::Site(site(9))).unwrap(), text);
    for part in [Part::Site(site(1)), identities(2400, 2599)] {
        screener.remove(part, &ops()).unwrap();
        assert_eq!(screener.get(part), None);
    }
    screener.set(identities(2450, 2450), "groups = [{ ssi = 2450 }]", &ops()).unwrap();
    assert_eq!(screener.get(identities(2400, 2599)).unwrap(), "[[groups]]\nssi = 2450\n");
    assert_stored(&database, &screener);
}

#[test]
fn a_text_with_a_mistake_changes_nothing() {
    let (database, mut screener) = example();
    let before = database.export();
    let one = identities(2001, 2001);
    for (part, text, cause) in [
        (one, "", "needs at least one [[subscribers]] or [[groups]] entry"),
        (one, "subscribers = [{ ssi = '2001-2002' }]", "1:24: 2001-2002 is not within 2001"),
        (one, "subscribers = [{ ssi = 2001, barring = 'nobody' }]", "there is no [barring.nobody]"),
        (one, "subscribers = [{ ssi = 2001 }]\ngroups = [{ ssi = 2001 }]", "2001 is listed twice"),
        (one, "subscribers = [7]", "takes a table"),
        (one, "subscribers = [", "the text has a mistake"),
        (one, HOME, "unknown key `network`"),
        (Part::Site(site(1)), "sites = [{ id = 2, lat = 0, lon = 0 }]", "with `id = 1`"),
    ] {
        let error = screener.set(part, text, &ops()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(database.export(), before);
    assert_stored(&database, &screener);
}

#[test]
fn a_subscriber_who_moves_away_and_back_leaves_no_row_behind() {
    let database = Database::of(&format!("{HOME}[[subscribers]]\nssi = '1-9'\nsite = 1\n"));
    let mut screener = Screener::open(database.path()).unwrap();
    let sql = Connection::open(database.path()).unwrap();
    let rows = [2, 1].map(|id| {
        screener.handle_mobility(Mobility::Registered { ssi: ssi(5), site: site(id) }).unwrap();
        assert_stored(&database, &screener);
        sql.query_row("SELECT count(*) FROM registrations", [], |row| row.get::<_, u32>(0)).unwrap()
    });
    assert_eq!(rows, [3, 1]);
}

#[test]
fn changes_that_cannot_all_be_stored_are_all_refused() {
    let (database, mut screener) = example();
    let mut profile = Profile::new(Kind::Group);
    profile.barring = Some(Default::default());
    let changes = [Change::RemoveSite(site(1)), Change::Profile { identities: ssi(50).into(), profile }];
    assert!(matches!(screener.apply(&changes, &ops()).unwrap_err().cause, Cause::Unstorable(_)));
    assert!(screener.network().site(site(1)).is_some());
    assert_stored(&database, &screener);
}

#[test]
fn a_delivery_waits_for_registration_and_outlasts_a_restart() {
    let (database, mut screener) = example();
    let sent_to = |events: Vec<Event>| {
        Vec::from_iter(events.into_iter().filter_map(|event| match event {
            Event::Transmit { to, .. } => Some(to.get()),
            _ => None,
        }))
    };
    let text = "subscribers = [{ ssi = 9, barring = 'staff', deliveries = [{ of = 'barring', acknowledge = true }] }]";
    assert_eq!(screener.set(identities(9, 9), text, &ops()).unwrap(), []);
    assert_eq!(screener.poll_timeout(), None);
    let records = database.history().len();
    let registered = Mobility::Registered { ssi: ssi(9), site: site(1) };
    assert_eq!(sent_to(screener.handle_mobility(registered).unwrap()), [9]);
    assert_eq!(database.history().len(), records);

    drop(screener);
    let mut screener = Screener::open(database.path()).unwrap();
    // A screener can go to another thread.
    let started = std::thread::spawn(move || (screener.start(), screener.poll_timeout()));
    let (events, timeout) = started.join().unwrap();
    assert_eq!((sent_to(events), timeout.is_some()), (vec![9], true));
}
