//! Turns a network, and then each change to it, into writes to the device's tables.
//!
//! Calls may be screened between any two writes. Three rules give each of them an identity's old definitions or
//! its new ones, or else send it to the host:
//!
//! 1. A new definition goes into free slots. Then one word switches to it.
//! 2. What that word referred to is erased or reused only in a later frame, when no call can be reading it.
//! 3. A table is marked incomplete a frame before anything leaves it, and complete a frame after the last arrival.

mod access;
mod activity;
mod areas;
mod barring;
mod cuckoo;
mod definitions;
mod digits;
mod mirror;
mod pool;
mod settings;
mod short_numbers;
mod sites;
mod subscribers;

use std::ops::Range;

use tetrascreen_layout::tables::{SettingsWord, Sizes, TableId};
use tetrascreen_swmi::pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Change, Network, Touched};

use self::access::AccessRules;
use self::activity::Activity;
pub use self::areas::is_too_long;
pub use self::barring::rows as barring_rows;
pub use self::cuckoo::room;
pub use self::definitions::has_services;
use self::mirror::{Mirror, Updates};
use self::sites::Sites;
use self::subscribers::Subscribers;

/// The table compiler. It is public for test benches alone, and changes with the protocol version.
///
/// Its methods return the payloads of `Update` frames, all of which must reach the device, in order.
#[derive(Debug)]
pub struct Compiler {
    sizes: Sizes,
    mirror: Mirror,
    settings: SettingsWord,
    access: AccessRules,
    subscribers: Subscribers,
    sites: Sites,
    activity: Activity,
}

impl Compiler {
    /// Compiles as much of `network` as fits. Each size must be a power of two, within its limit.
    pub fn new(sizes: Sizes, network: &Network) -> Self {
        let mut mirror = Mirror::new(sizes);
        let settings = settings::compile(network.settings(), &mut mirror);
        let mut subscribers = Subscribers::new(sizes, network.settings());
        subscribers.update(network, SsiRange::ALL, &mut mirror);
        let mut sites = Sites::new(sizes);
        network.sites().for_each(|site| sites.update(network, site.id, &mut mirror));

        let activity = Activity::new(sizes.subscribers.into());
        let mut compiler =
            Self { sizes, mirror, settings, access: AccessRules::new(network), subscribers, sites, activity };
        // The image gets to the same words without the cuckoo moves.
        compiler.finish();
        compiler
    }

    /// Replaces whatever the device holds with the tables as they are now. The first payload suits a `Restart`.
    pub fn image(&self) -> Updates {
        self.mirror.image()
    }

    /// What the device should hold at `addresses`.
    pub(crate) fn words(&self, table: TableId, addresses: Range<usize>) -> &[u8] {
        self.mirror.words(table, addresses)
    }

    /// Follows a change that has been applied to `network`.
    pub fn update(&mut self, network: &Network, change: &Change) -> Updates {
        match change.touches() {
            Touched::Identities(range) => {
                self.access.update(network, range);
                // A new access rule is announced before the words that come with it, and the last is withdrawn after.
                if self.access.any() && !self.settings.access_on_host {
                    self.mark_completeness();
                }
                self.subscribers.update(network, range, &mut self.mirror);
            }
            Touched::Site(id) => self.sites.update(network, id, &mut self.mirror),
            Touched::Settings => {
                // The prefix, the home network and the nearby radius are compiled into other tables' words.
                *self = Self::new(self.sizes, network);
                return self.image();
            }
        }
        self.finish()
    }

    /// Takes note that `ssi` has made or taken a call, if the device lacks anyone.
    pub(crate) fn note(&mut self, ssi: Ssi) {
        if !self.subscribers.is_complete() {
            self.activity.note(ssi.get(), &self.subscribers);
        }
    }

    /// Swaps idle identities for active ones, once at least `least` of those are waiting.
    pub(crate) fn favour_the_active(&mut self, network: &Network, least: usize) -> Updates {
        if self.activity.waiting() < least {
            return Updates::new();
        }
        let [leaving, arriving] = <[_; 2]>::from(self.activity.plan(&self.subscribers))
            .map(|identities| Vec::from_iter(identities.into_iter().map(Ssi::from_low_bits)));
        self.swap(network, &leaving, &arriving)
    }

    /// Leaves some identities to the host, and puts as many of `arriving` on the device as then fit. One without
    /// services is worth a slot while the table is incomplete.
    pub fn swap(&mut self, network: &Network, leaving: &[Ssi], arriving: &[Ssi]) -> Updates {
        leaving.iter().for_each(|&ssi| self.subscribers.give_notice(network, ssi));
        self.mark_completeness();
        self.subscribers.swap(network, leaving, arriving, &mut self.mirror);
        self.finish()
    }

    fn finish(&mut self) -> Updates {
        self.mark_completeness();
        self.mirror.take_updates()
    }

    fn mark_completeness(&mut self) {
        self.settings.subscribers_complete = self.subscribers.is_complete();
        self.settings.access_on_host = self.access.any();
        self.settings.sites_complete = self.sites.is_complete();
        self.mirror.barrier();
        self.mirror.write(TableId::Settings, 0, &self.settings);
        self.mirror.barrier();
    }
}
