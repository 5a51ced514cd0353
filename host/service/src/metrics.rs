//! The Prometheus metrics. `docs/running.md` says which to alert on.

use std::fmt;
use std::sync::{LazyLock, Mutex, PoisonError};

use prometheus_client::encoding::prometheus_text;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::{Metric, Registry};
use tetrascreen_screener::swmi::RestrictionState;
use tetrascreen_screener::{Decider, Network, Outcome};

use crate::deliveries::{Filter, Service, State};

/// Counters by `N` labels, whose values are the program's own words and never a client's.
type Labelled<const N: usize, V = &'static str> = Family<[(&'static str, V); N], Counter>;

/// The program's logger outlives any one service.
static DROPPED_MESSAGES: LazyLock<Counter> = LazyLock::new(Counter::default);

/// Counts a log message that was left out, because it was a repeat or its reader had stalled.
pub fn count_dropped_message() {
    DROPPED_MESSAGES.inc();
}

pub struct Metrics {
    registry: Registry,
    calls: Labelled<3>,
    pub screen_seconds: Histogram,
    pub bad_calls: Counter,
    pub changes: Labelled<1>,
    pub revision: Gauge,
    restriction_in_force: Family<[(&'static str, String); 1], Gauge>,
    /// The names that have a gauge.
    restrictions: Mutex<Vec<String>>,
    pub events: Counter,
    deliveries: Family<[(&'static str, &'static str); 2], Gauge>,
    pub responses: Labelled<1, u16>,
    pub connections: Gauge,
    pub evictions: Counter,
    pub reload_errors: Counter,
    pub datagrams: Labelled<1>,
    pub store_errors: Counter,
    pub store_failing: Gauge,
    pub writer_stalled: Gauge,
    pub device_warnings: Counter,
    pub device_in_use: Gauge,
    pub device_generation: Gauge,
    pub decisions_logged: Counter,
    pub decisions_dropped: Counter,
    pub decision_log_failing: Gauge,
}

impl Metrics {
    pub fn new() -> Self {
        fn add<M: Metric + Clone + Default>(registry: &mut Registry, name: &str, help: &str) -> M {
            let metric = M::default();
            registry.register(name, help, metric.clone());
            metric
        }

        let mut registry = Registry::with_prefix("tetrascreen");
        let all = &mut registry;
        let screen_seconds = Histogram::new(exponential_buckets(1e-5, 10_f64.sqrt(), 11));
        all.register(
            "screen_seconds",
            "Time from the body of /v1/screen to its reply",
            screen_seconds.clone(),
        );
        all.register("messages_dropped", "Log messages left out", DROPPED_MESSAGES.clone());
        Self {
            screen_seconds,
            calls: add(all, "calls", "PDUs screened, by result and engine"),
            bad_calls: add(all, "bad_calls", "Objects sent for screening that were not calls"),
            changes: add(all, "changes", "Changes made, by an operator, a user over the air or the SwMI"),
            revision: add(all, "revision", "The number of the latest change of a definition"),
            restriction_in_force: add(all, "restriction_in_force", "Whether each restriction is in force"),
            restrictions: Mutex::default(),
            events: add(all, "events", "Events queued for collection"),
            deliveries: add(all, "deliveries", "Definitions asked for on radios, by service and state"),
            responses: add(all, "http_responses", "HTTP replies, by status"),
            connections: add(all, "connections", "Open HTTP connections"),
            evictions: add(all, "connections_evicted", "Connections closed to make room for another"),
            reload_errors: add(all, "reload_errors", "Tokens or certificates that SIGHUP could not load"),
            datagrams: add(all, "datagrams", "UDP datagrams received, by result"),
            store_errors: add(all, "store_errors", "Changes that the database could not take"),
            store_failing: add(all, "store_failing", "Whether the database cannot take changes"),
            writer_stalled: add(all, "writer_stalled", "Whether changes have been waiting for 10 s"),
            device_warnings: add(all, "device_warnings", "Outages, repairs and other trouble of the device"),
            device_in_use: add(all, "device_in_use", "Whether a board or the simulator decides calls"),
            device_generation: add(all, "device_generation", "The generation of the device's tables"),
            decisions_logged: add(all, "decisions_logged", "Decisions written to the decision log"),
            decisions_dropped: add(all, "decisions_dropped", "Decisions that the log could not take"),
            decision_log_failing: add(all, "decision_log_failing", "Whether the log's latest write failed"),
            registry,
        }
    }

    pub fn count_calls(&self, outcome: Outcome, by: Decider, count: u64) {
        let reason = if let Outcome::Reject(reason) = outcome { reason.name() } else { "" };
        let labels = [("verdict", outcome.name()), ("reason", reason), ("decided_by", by.name())];
        self.calls.get_or_create(&labels).inc_by(count);
    }

    /// A restriction's name needs no escaping as a label.
    pub fn note_restrictions(&self, network: &Network) {
        let mut known = self.restrictions.lock().unwrap_or_else(PoisonError::into_inner);
        for removed in known.drain(..).filter(|name| network.restriction(name).is_none()) {
            self.restriction_in_force.remove(&[("name", removed)]);
        }
        for (name, _, state) in network.restrictions() {
            let gauge = self.restriction_in_force.get_or_create(&[("name", name.to_string())]);
            gauge.set((state == RestrictionState::InForce).into());
            known.push(name.to_string());
        }
    }

    /// This reads each distinct profile.
    pub fn count_deliveries(&self, network: &Network) {
        for &service in Service::ALL {
            let counts = Filter { service: Some(service), ..Filter::default() }.count(network);
            for &state in State::ALL {
                let labels = [("service", service.word()), ("state", state.word())];
                self.deliveries.get_or_create(&labels).set(counts[&state].cast_signed());
            }
        }
    }

    pub fn render(&self) -> Result<String, fmt::Error> {
        let mut text = String::new();
        prometheus_text::encode(&mut text, &self.registry).map(|()| text)
    }
}
