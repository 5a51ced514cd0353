//! Keeps the published snapshot in step with the clock while the writer is held up, by a disk or a long job.

use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use arc_swap::ArcSwap;

use super::snapshot::Snapshot;

/// How often the snapshot is looked at. It is replaced when it has been out of date twice running.
const INTERVAL: Duration = Duration::from_millis(200);

/// Returns when nobody is left to read a snapshot.
pub(super) fn run(published: &Weak<ArcSwap<Snapshot>>) {
    let (mut was_late, mut retired) = (false, Vec::<Arc<Snapshot>>::new());
    loop {
        thread::sleep(INTERVAL);
        // A snapshot is freed here, and not on a real-time thread.
        retired.retain(|snapshot| Arc::strong_count(snapshot) > 1);
        let Some(published) = published.upgrade() else { return };
        let old = published.load_full();
        let time = (old.clock)();
        let is_late = old.network().differs_at(time);
        if is_late && was_late {
            let replaced = published.compare_and_swap(&old, Arc::new(old.at(time)));
            retired.extend(Arc::ptr_eq(&replaced, &old).then_some(old));
        }
        was_late = is_late;
    }
}
