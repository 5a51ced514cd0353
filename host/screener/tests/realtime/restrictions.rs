//! Restrictions in virtual time. Berlin's clocks go forward at 01:00 UTC on 2026-03-29, and back on 2026-10-25.

use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use tetrascreen_screener::pdu::cmce::CallId;
use tetrascreen_screener::swmi::jiff::SignedDuration;
use tetrascreen_screener::swmi::{Attempt, CallInput, IsiMessage, Mobility};
use tetrascreen_screener::time::Timestamp;
use tetrascreen_screener::{Event, Outcome, Reason, Screener, store};

use super::*;

const BARRED: Outcome = Outcome::Reject(Reason::BarredService);

/// A clock that stands still until it is set.
#[derive(Clone)]
struct Clock(Arc<Mutex<Timestamp>>);

impl Clock {
    fn of(screener: &mut Screener, time: &str) -> Self {
        let clock = Self(Arc::new(Mutex::new(utc(time))));
        let shared = clock.clone();
        screener.set_clock(move || *shared.0.lock().unwrap());
        clock
    }

    fn set(&self, time: Timestamp) {
        *self.0.lock().unwrap() = time;
    }
}

fn utc(time: &str) -> Timestamp {
    format!("2026-{time}Z").parse().unwrap()
}

fn berlin(more: &str) -> NamedNetwork {
    read(&(NETWORK.replace("mnc = 9999,", "mnc = 9999, time_zone = 'Europe/Berlin',") + more))
}

fn muting(keys: &str) -> NamedNetwork {
    berlin(&format!("restrictions.r = {{ barring = 'mute', {keys} }}"))
}

/// The restriction that rejects a routine call. Checks that calls for help go through.
fn culprit(screener: &mut Screener) -> Option<String> {
    let priority_15 = bits("00111 0000 0 0 00000000 0 1111 00 01 000000000000100111000100 0");
    for help in [call_to(112), priority_15] {
        assert_eq!(screener.screen(&request(RADIO, &help)).outcome, Outcome::Allow);
    }
    let decision = screener.screen(&request(RADIO, &call_to(2500)));
    assert_eq!(decision.outcome == Outcome::Allow, decision.restriction().is_none());
    decision.restriction().map(Into::into)
}

/// Walks through three days from `start`, and gives the times at which the restriction began or ended. Checks that each
/// was foretold, and was not a second early.
fn changes(keys: &str, start: &str) -> Vec<String> {
    let mut screener = Screener::new(muting(keys));
    let clock = Clock::of(&mut screener, start);
    let foretold = |screener: &Screener| {
        let network = screener.network();
        network.restriction("r").unwrap().next_change(network.time(), network.settings().zone())
    };
    let (mut state, mut next, mut found) = (culprit(&mut screener), foretold(&screener), Vec::new());
    for quarter in 1..=3 * 96 {
        let time = utc(start) + SignedDuration::from_mins(15 * quarter);
        let [before, after] = [time - SignedDuration::from_secs(1), time].map(|time| {
            clock.set(time);
            assert_eq!(screener.handle_timeout(), []);
            culprit(&mut screener)
        });
        assert_eq!((&before, after != state), (&state, next == Some(time)), "{keys} at {time}");
        if after != state {
            found.push(format!(
                "{} {}",
                time.strftime("%dT%H:%M"),
                if after.is_some() { "on" } else { "off" }
            ));
            (state, next) = (after, foretold(&screener));
        }
    }
    found
}

#[test]
fn windows_follow_the_wall_clock_through_both_changes_of_summer_time() {
    let (spring, autumn) = ("03-27T22:00", "10-23T22:00");
    let cases = [
        ("01:00", "05:00", spring, "28T00:00 28T04:00 29T00:00 29T03:00 29T23:00 30T03:00"),
        ("01:00", "05:00", autumn, "23T23:00 24T03:00 24T23:00 25T04:00 26T00:00 26T04:00"),
        // 02:30 is skipped in spring, and comes twice in autumn.
        ("02:30", "04:00", spring, "28T01:30 28T03:00 29T01:00 29T02:00 30T00:30 30T02:00"),
        ("02:30", "04:00", autumn, "24T00:30 24T02:00 25T00:30 25T03:00 26T01:30 26T03:00"),
        ("02:15", "02:45", spring, "28T01:15 28T01:45 30T00:15 30T00:45"),
        ("02:15", "02:45", autumn, "24T00:15 24T00:45 25T00:15 25T00:45 26T01:15 26T01:45"),
    ];
    for (from, to, start, times) in cases {
        for (key, states) in [("hours", ["on", "off"]), ("except_hours", ["off", "on"])] {
            let expected =
                times.split(' ').zip(states.iter().cycle()).map(|(time, state)| format!("{time} {state}"));
            let keys = format!("{key} = [{{ from = '{from}', to = '{to}' }}]");
            assert_eq!(changes(&keys, start), expected.collect::<Vec<_>>(), "{keys}");
        }
    }
}

#[test]
fn a_window_belongs_to_the_day_on_which_it_starts_and_dates_bound_it() {
    // From Thursday noon, in winter.
    let from_thursday = |keys| changes(keys, "01-01T11:00").join(", ");
    assert_eq!(
        from_thursday("hours = [{ days = 'fri', from = '22:00', to = '05:00' }]"),
        "02T21:00 on, 03T04:00 off"
    );
    assert_eq!(
        from_thursday("hours = [{ days = 'sat' }, { days = 'fri', from = '18:00', to = '24:00' }]"),
        "02T17:00 on, 03T23:00 off"
    );
    assert_eq!(
        from_thursday(
            "hours = [{ from = '23:00', to = '01:00', first_day = 2026-01-02, last_day = 2026-01-02 }]"
        ),
        "02T22:00 on, 03T00:00 off"
    );
    assert_eq!(from_thursday("from = 2026-01-02, until = 2026-01-02"), "01T23:00 on, 02T23:00 off");
    assert_eq!(
        from_thursday(
            "hours = [{ days = 'fri' }], except_hours = [{ from = '12:00', to = '13:00' }], until = 2026-01-02T18:00:00Z"
        ),
        "01T23:00 on, 02T11:00 off, 02T12:00 on, 02T18:00 off"
    );
    assert_eq!(from_thursday("hours = [{ days = 'fri' }], enabled = false"), "");
}

#[test]
fn a_change_that_is_years_away_is_foretold() {
    let named = muting("hours = [{ days = 'mon', from = '08:00', to = '09:00' }], from = 2031-01-01");
    let (restriction, zone) = (named.network().restriction("r").unwrap(), named.network().settings().zone());
    assert_eq!(restriction.next_change(utc("01-01T00:00"), zone), "2031-01-06T07:00Z".parse().ok());
}

#[test]
fn overlapping_restrictions_and_an_expiry_follow_a_clock_that_jumps_either_way() {
    let mut screener = Screener::new(berlin(
        "restrictions.a = { barring = 'mute', hours = [{ from = '10:00', to = '12:00' }] }
         restrictions.b = { barring = 'mute', from = 2026-01-05T11:00:00, until = 2026-01-05T13:00:00 }",
    ));
    let visitor = "subscribers = [{ ssi = 7, valid_until = 2026-01-05 }]";
    screener.set(network_file::Part::Identities(ssi(7).into()), visitor, &operator()).unwrap();
    let clock = Clock::of(&mut screener, "01-05T08:00");
    let jumps = [
        ("01-05T10:30", Some("a"), true),
        ("12-01T00:00", None, false),
        ("01-05T11:30", Some("b"), true),
        ("01-05T23:00", None, false),
        ("01-05T22:59:59", None, true),
        ("01-06T09:00", Some("a"), false),
    ];
    for (time, expected, is_valid) in jumps {
        clock.set(utc(time));
        assert!(screener.poll_timeout().unwrap() <= Instant::now() + Duration::from_secs(1));
        assert_eq!(screener.handle_timeout(), []);
        assert_eq!(culprit(&mut screener).as_deref(), expected, "{time}");
        let outcome = screener.screen(&request(ssi(7), &call_to(2500))).outcome;
        assert_eq!(outcome != Outcome::Reject(Reason::Suspended), is_valid, "{time}");
        assert_eq!(screener.screen(&request(ssi(7), &call_to(112))).outcome, Outcome::Allow);
    }
    assert_eq!(Screener::new(muting("sites = [1]")).poll_timeout(), None);
}

#[test]
fn a_restart_on_either_side_of_an_edge_finds_what_is_due() {
    let folder = tempfile::tempdir().unwrap();
    let database = folder.path().join("network.db");
    store::import(&database, &muting("enabled = false"), &operator()).unwrap();
    let keys = "barring = 'mute'\nfrom = '2026-01-05 11:00'\nuntil = '2026-01-05 13:00'";
    Screener::open(&database).unwrap().set_restriction("r", keys, &operator()).unwrap();
    for (time, is_in_force) in [("01-05T09:59:59", false), ("01-05T10:00", true), ("01-05T12:00", false)] {
        let mut screener = Screener::open(&database).unwrap();
        Clock::of(&mut screener, time);
        assert_eq!(culprit(&mut screener).is_some(), is_in_force, "{time}");
    }
    assert_eq!(store::revisions(&database, &Default::default(), 10).unwrap().len(), 2);
}

#[test]
fn a_handle_follows_the_clock_even_while_the_disk_is_stuck() {
    let folder = tempfile::tempdir().unwrap();
    let database = folder.path().join("network.db");
    store::import(&database, &muting("hours = [{ from = '10:00', to = '12:00' }]"), &operator()).unwrap();
    let mut screener = Screener::open(&database).unwrap();
    let ((begun, syncs), (release, released)) = (mpsc::channel(), mpsc::channel::<()>());
    screener.before_sync(move || {
        let _ = begun.send(()).map(|()| released.recv());
        Ok(())
    });
    let clock = Clock::of(&mut screener, "01-05T08:59:59.9");
    let (handle, writer) = screener.spawn(drop).unwrap();
    let outcome = || handle.screen(&request(RADIO, &call_to(2500))).outcome;
    let becomes = |time, expected| {
        clock.set(utc(time));
        let start = Instant::now();
        while outcome() != expected {
            assert!(start.elapsed() < Duration::from_secs(60), "{time}");
            thread::sleep(Duration::from_millis(5));
        }
    };
    assert_eq!(outcome(), Outcome::Allow);
    becomes("01-05T09:00", BARRED);

    handle.handle_mobility(Mobility::Registered { ssi: RADIO, site: HERE }).unwrap();
    syncs.recv().unwrap();
    becomes("01-05T11:00", Outcome::Allow);
    drop(release);
    writer.stop();
    assert_eq!((outcome(), handle.snapshot().network().registration(RADIO)), (Outcome::Allow, Some(HERE)));
}

#[test]
fn the_floor_and_attempts_are_restricted_by_the_callers_site_and_no_define_lifts_that() {
    let mut screener = Screener::new(muting("area = 'harbour', except_callers = [100]"));
    let call = group_call();
    let verdict = screener.screen(&request(DISPATCHER, &call)).verdict;
    screener
        .handle_call(CallId::new(5).unwrap(), CallInput::Originated(request(DISPATCHER, &call), verdict))
        .unwrap();
    let [routine, emergency] =
        ["00", "11"].map(|priority| bits(&format!("01010 00000000000101 {priority} 0 0 0")));
    let refused = screener.screen(&request(RADIO, &routine));
    assert_eq!((refused.outcome, refused.restriction()), (BARRED, Some("r")));
    assert!(refused.replies().eq([(RADIO, &bits("01011 00000000000101 01 0 0 0 0"))]));
    assert_eq!(screener.screen(&request(RADIO, &routine).at(SiteId::new(3))).outcome, Outcome::Pass);
    assert_eq!(screener.screen(&request(RADIO, &emergency)).outcome, Outcome::Pass);

    let mut attempt = Attempt::new(RADIO, Service::Speech, Tsi { mni: HOME, ssi: ssi(5000) });
    assert_eq!(screener.may_call(&attempt), Ok(()), "its site is unknown");
    screener.handle_mobility(Mobility::Registered { ssi: RADIO, site: HERE }).unwrap();
    assert_eq!(screener.may_call(&attempt), Err(Reason::BarredService));
    attempt.site = SiteId::new(3);
    assert_eq!(screener.may_call(&attempt), Ok(()));

    let subscribers = Tsi { mni: HOME, ssi: RADIO }.into();
    let definition = Definition::Replacement(Restrictions::default());
    let define = Define { subscribers, definition, deliver: false, acknowledge: false };
    let lift = UFacility::carrying(Routeing::SameSwmi, &define).unwrap().emit().unwrap();
    assert!(screener.screen(&request(DISPATCHER, &lift)).changed_definitions());
    assert_eq!(culprit(&mut screener).as_deref(), Some("r"));

    // The D-RELEASE is that of the same list as a radio's own, which is not put down to the restriction.
    let [own, restricted] = [MUTED, RADIO].map(|from| screener.screen(&request(from, &call_to(2500))));
    assert!(own.replies().map(|it| it.1).eq(restricted.replies().map(|it| it.1)));
    assert_eq!((own.outcome, own.restriction()), (BARRED, None));
}

#[test]
fn a_visited_swmi_is_told_when_a_radio_expires() {
    let abroad = Mni::new(262, 1).unwrap();
    let mut home = Screener::new(read(
        "network = { mcc = 901, mnc = 9999, peers = [{ mcc = 262, mnc = 1 }] }
         subscribers = [{ ssi = 7, valid_until = 2026-01-05T12:00:00Z, visited = [{ mcc = 262, mnc = 1 }] }]",
    ));
    let mut visited = Screener::new(read(
        "network = { mcc = 262, mnc = 1, peers = [{ mcc = 901, mnc = 9999 }] }
         subscribers = [{ ssi = 9, visitor = { mcc = 901, mnc = 9999, ssi = 7 } }]",
    ));
    let clock = Clock::of(&mut home, "01-05T11:00");
    let messages = |events: Vec<Event>| -> Vec<IsiMessage> {
        events
            .into_iter()
            .filter_map(|it| if let Event::Isi { message, .. } = it { Some(message) } else { None })
            .collect()
    };
    let mut events = home.start();
    for (then, expected) in
        [("01-05T12:00", Outcome::Allow), ("01-05T13:00", Outcome::Reject(Reason::Suspended))]
    {
        while let sent @ [_, ..] = &messages(events)[..] {
            let answers = sent.iter().flat_map(|it| visited.handle_isi(HOME, it)).collect();
            events = messages(answers).iter().flat_map(|it| home.handle_isi(abroad, it)).collect();
        }
        assert_eq!(visited.screen(&request(ssi(9), &call_to(2500))).outcome, expected);
        clock.set(utc(then));
        events = home.handle_timeout();
    }
}
