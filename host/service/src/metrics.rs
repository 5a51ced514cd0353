//! Counters, in Prometheus's text format.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A name and its help text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Counter(&'static str, &'static str);

pub const CALLS: Counter = Counter("calls_total", "PDUs screened, by result and engine.");
pub const CHANGES: Counter =
    Counter("changes_total", "Changes made, by an operator, a user over the air or the SwMI.");
pub const RESPONSES: Counter = Counter("http_responses_total", "HTTP replies, by status.");
pub const BAD_CALLS: Counter = Counter("bad_calls_total", "Objects sent for screening that were not calls.");
pub const EVENTS: Counter = Counter("events_total", "Events queued for collection.");
pub const STORE_ERRORS: Counter = Counter("store_errors_total", "Changes that the database could not take.");
pub const DEVICE_WARNINGS: Counter =
    Counter("device_warnings_total", "Outages, repairs and other trouble of the device.");

/// Each counter's values, by their labels as they are written.
type Counts = BTreeMap<Counter, BTreeMap<String, u64>>;

pub struct Metrics(Mutex<Counts>);

/// Counters without labels start at zero, so that an alert sees their first rise.
impl Default for Metrics {
    fn default() -> Self {
        let zero = |counter| (counter, BTreeMap::from([(String::new(), 0)]));
        Self(Mutex::new([BAD_CALLS, EVENTS, STORE_ERRORS, DEVICE_WARNINGS].map(zero).into()))
    }
}

impl Metrics {
    /// Labels are the program's own words, never a client's, and need no escaping.
    pub fn add(&self, counter: Counter, labels: &[(&str, &str)], count: u64) {
        let labels = Vec::from_iter(labels.iter().map(|(label, value)| format!("{label}=\"{value}\"")));
        let labels = if labels.is_empty() { String::new() } else { format!("{{{}}}", labels.join(",")) };
        *self.counts().entry(counter).or_default().entry(labels).or_default() += count;
    }

    pub fn render(&self) -> String {
        let mut text = String::new();
        for (Counter(name, help), values) in self.counts().iter() {
            text += &heading(name, help, "counter");
            text.extend(values.iter().map(|(labels, count)| format!("tetrascreen_{name}{labels} {count}\n")));
        }
        text
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn flag(name: &str, help: &str, is_set: bool) -> String {
    format!("{}tetrascreen_{name} {}\n", heading(name, help, "gauge"), u8::from(is_set))
}

fn heading(name: &str, help: &str, kind: &str) -> String {
    format!("# HELP tetrascreen_{name} {help}\n# TYPE tetrascreen_{name} {kind}\n")
}
