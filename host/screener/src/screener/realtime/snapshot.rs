//! One version of the definitions.

use std::sync::{Arc, LazyLock};

use tetrascreen_swmi::{AreaSiteCache, CallScreen, Decision, Network, Request};

use crate::named::NamedNetwork;
use crate::screener::Screener;

/// The definitions as they stood between two groups of changes. All that it holds is durable.
#[derive(Debug)]
pub struct Snapshot {
    pub(super) named: NamedNetwork,
    pub(super) area_sites: Arc<AreaSiteCache>,
    revision: u64,
}

impl Snapshot {
    /// `named` is the network of `screener`, or a copy.
    pub(super) fn of(screener: &Screener, named: NamedNetwork) -> Self {
        Self { named, area_sites: screener.area_sites.clone(), revision: screener.revision }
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
