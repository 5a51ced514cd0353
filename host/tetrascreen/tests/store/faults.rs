//! A write or a sync fails at each step of a commit.

use std::cell::Cell;
use std::error::Error;
use std::rc::Rc;

use rusqlite::ffi;
use tetrascreen::store::Cause;

use crate::disk::{self, Step};
use crate::fixtures::{NETWORK, set, text_of};
use crate::support::Database;

/// Whether a step fails, given how many have been taken since the first that does.
type Failure = fn(Step, usize) -> Option<i32>;

const FAILURES: [Failure; 4] = [
    |_, since| (since == 0).then_some(ffi::SQLITE_IOERR),
    |_, _| Some(ffi::SQLITE_IOERR),
    |step, _| (step == Step::Sync).then_some(ffi::SQLITE_IOERR_FSYNC),
    |step, _| (step == Step::Write).then_some(ffi::SQLITE_FULL),
];

#[test]
fn nothing_acknowledged_is_lost_and_nothing_refused_appears() {
    disk::install();
    let (pristine, mut outcomes) = (Database::holding(NETWORK), [0; 2]);
    // A writer's first commit is followed by a checkpoint, and its third finds one in the log.
    for (failure, earlier) in FAILURES.into_iter().flat_map(|failure| [(failure, 0), (failure, 2)]) {
        for first in 0.. {
            let database = pristine.crashed();
            let mut screener = database.open();
            (0..earlier).for_each(|ssi| set(&mut screener, ssi, "").unwrap());
            let steps = Rc::new(Cell::new(0_usize));
            let counter = steps.clone();
            let hook = move |step| failure(step, counter.replace(counter.get() + 1).checked_sub(first)?);
            let result = disk::with(hook, || set(&mut screener, 150, "barring = 'closed'"));
            if steps.get() <= first {
                break;
            }
            outcomes[usize::from(result.is_ok())] += 1;

            let (in_force, after_kill) = (text_of(screener.named_network()), database.crashed());
            assert_eq!(in_force.contains("ssi = 150\n"), result.is_ok());
            assert_eq!(after_kill.text(), in_force, "step {first}: {result:?}");
            after_kill.assert_sound();

            set(&mut screener, 160, "").unwrap();
            assert_eq!(database.crashed().text(), text_of(screener.named_network()));
        }
    }
    println!("{outcomes:?} refused and acknowledged");
    assert!(outcomes.iter().all(|&count| count > 40), "{outcomes:?}");
}

#[test]
fn an_error_keeps_its_source_and_health_returns_with_the_disk() {
    disk::install();
    let database = Database::holding(NETWORK);
    let mut screener = database.open();
    let (error, health) = disk::with(
        |_| Some(ffi::SQLITE_FULL),
        || (set(&mut screener, 1, "").unwrap_err(), screener.check_store()),
    );
    assert_eq!((&error.cause, health.unwrap_err().cause), (&Cause::Full, Cause::Full));
    assert!(error.source().unwrap().is::<rusqlite::Error>());
    screener.check_store().unwrap();
}
