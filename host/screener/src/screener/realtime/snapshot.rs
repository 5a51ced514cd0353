//! One version of the definitions.

use std::fmt;
use std::sync::{Arc, LazyLock};

use jiff::Timestamp;
use tetrascreen_swmi::{AreaSiteCache, CallScreen, Decision, Network, Request};

use crate::named::NamedNetwork;
use crate::screener::Screener;
use crate::screener::clock::Clock;

/// The definitions as they stood between two groups of changes. All that it holds is durable.
pub struct Snapshot {
    pub(super) named: NamedNetwork,
    pub(super) area_sites: Arc<AreaSiteCache>,
    pub(super) clock: Clock,
    revision: u64,
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot")
            .field("named", &self.named)
            .field("revision", &self.revision)
            .finish_non_exhaustive()
    }
}

impl Snapshot {
    /// `named` is the network of `screener`, or a copy.
    pub(super) fn of(screener: &Screener, named: NamedNetwork) -> Self {
        Self {
            named,
            area_sites: screener.area_sites.clone(),
            clock: screener.clock.clone(),
            revision: screener.revision,
        }
    }

    /// A copy of the same definitions, with what is in force at `time`.
    #[must_use]
    pub fn at(&self, time: Timestamp) -> Self {
        let mut named = self.named.clone();
        named.network.set_time(time);
        Self {
            named,
            area_sites: self.area_sites.clone(),
            clock: self.clock.clone(),
            revision: self.revision,
        }
    }

    /// The definitions.
    pub fn network(&self) -> &Network {
        &self.named.network
    }

    /// The same, with their names.
    pub fn named_network(&self) -> &NamedNetwork {
        &self.named
    }

    /// Decides a request as if no call were under way, and with no effect: its SS PDUs are not acted on.
    pub fn decide(&self, request: &Request<'_>) -> Decision {
        static NO_CALLS: LazyLock<CallScreen> = LazyLock::new(CallScreen::default);
        NO_CALLS.screen(self.network(), request, &self.area_sites)
    }

    /// The number of its latest change, as in the store's history. Registrations and deliveries do not count.
    pub fn revision(&self) -> u64 {
        self.revision
    }
}
