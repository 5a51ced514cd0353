//! Turns a network, and then each change to it, into writes to the device's tables.
//!
//! Calls are screened between any two writes, so each change is a transaction:
//!
//! 1. New definitions, leaves and upper levels go where no call reads them.
//! 2. A few writes in one frame commit them. The core pauses for those, so no call sees a part of the change.
//! 3. What the commit has left unreachable is erased or reused in later frames.
//!
//! A change with too little room for step 1, or too much for step 2, takes the tables out of force while it is written.

mod accepts;
mod activity;
mod areas;
mod barring;
mod cuckoo;
mod definitions;
mod dial_plan;
mod emergency;
mod mirror;
mod patterns;
mod pool;
mod residents;
mod restricted;
mod settings;
mod short_numbers;
mod sites;
mod source;
mod tree;

use std::collections::BTreeSet;
use std::ops::Range;

use rangemap::RangeInclusiveSet;
use tetrascreen_layout::tables::{SettingsWord, TableId};
use tetrascreen_swmi::pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Change, Network, SiteId, Touched};

pub use self::accepts::is_too_long as accepts_too_many;
use self::activity::Activity;
pub use self::areas::is_too_long as lists_too_many;
pub use self::cuckoo::room as hashed_room;
pub use self::mirror::MAX_COMMIT_WORDS;
use self::mirror::{Mirror, Updates};
use self::residents::Residents;
use self::restricted::Restricted;
use self::sites::Sites;
use self::source::{HandedBack, Source, span};
pub use self::tree::MAX_ENTRIES;

/// The table compiler. It is public for test benches alone, and changes with the protocol version.
///
/// Its methods return the payloads of `Update` frames, all of which must reach the device, in order.
#[derive(Debug)]
pub struct Compiler {
    mirror: Mirror,
    settings: SettingsWord,
    handed_back: HandedBack,
    residents: Residents,
    sites: Sites,
    activity: Activity,
}

impl Compiler {
    /// Compiles as much of `network` as fits.
    pub fn new(network: &Network) -> Self {
        Self::with(network, Restricted::of(network))
    }

    /// The same, as if no restriction were enabled.
    pub(crate) fn unrestricted(network: &Network) -> Self {
        Self::with(network, Restricted::default())
    }

    fn with(network: &Network, restricted: Restricted) -> Self {
        let mut mirror = Mirror::new();
        let surplus = emergency::compile(network.settings(), &mut mirror);
        dial_plan::compile(network.settings(), &mut mirror);
        let settings = settings::compile(network.settings(), surplus.lengths, &mut mirror);
        let handed_back = HandedBack { restricted, called: surplus.identities };

        let sites =
            network.sites().map(|site| site.id).chain(handed_back.restricted.sites.iter().copied()).collect();
        let mut compiler = Self {
            mirror,
            settings,
            handed_back,
            residents: Residents::new(network.settings()),
            sites: Sites::new(),
            activity: Activity::default(),
        };
        // The image gets to the same words without the cuckoo moves.
        compiler.read_again(network, [SsiRange::ALL], sites);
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

    /// Who is in the tree, and who is not.
    pub(crate) fn residents(&self) -> &Residents {
        &self.residents
    }

    /// Whether the emergency table holds them all.
    pub(crate) fn has_every_emergency_destination(&self) -> bool {
        self.settings.emergency_lengths_on_host == 0 && self.handed_back.called.ranges().is_empty()
    }

    /// Follows changes that have been applied to `network`, and the end of any restriction. They all take effect at one
    /// instant.
    pub fn update(&mut self, network: &Network, changes: &[Change]) -> Updates {
        let (mut identities, mut sites) = (Vec::new(), BTreeSet::new());
        for change in changes {
            match change.touches() {
                Touched::Identities(range) => identities.push(range),
                Touched::Site(id) => _ = sites.insert(id),
                Touched::Settings if matches!(change, Change::Restriction { .. }) => {}
                Touched::Settings => {
                    // The dial plan, the home network and the nearby radius are compiled into other tables' words.
                    *self = Self::new(network);
                    return self.image();
                }
            }
        }
        if !self.handed_back.restricted.is_of(network) {
            let old = std::mem::replace(&mut self.handed_back.restricted, Restricted::of(network));
            identities.extend(old.callers_that_differ(&self.handed_back.restricted));
            sites.extend(&old.sites ^ &self.handed_back.restricted.sites);
        }
        self.read_again(network, identities, sites)
    }

    /// Takes note that `ssi` has made or taken a call, if the device lacks anyone.
    pub fn note(&mut self, ssi: Ssi) {
        if !self.residents.is_complete() {
            self.activity.note(ssi.get(), &self.residents);
        }
    }

    /// Swaps idle identities for active ones, once at least `least` of those are waiting.
    ///
    /// Both come in ascending order, so the swaps in one leaf share its writes.
    pub fn favour_the_active(&mut self, network: &Network, least: usize) -> Updates {
        if self.activity.waiting() < least {
            return Updates::new();
        }
        let is_listed = |ssi| network.profile(Ssi::from_low_bits(ssi)).is_some();
        for ssi in self.activity.begin_swap(&self.residents, is_listed) {
            if self.residents.is_complete() || self.residents.run_at(ssi).is_some() {
                continue;
            }
            while !self.residents.has_room()
                && let Some(idle) = self.activity.next_idle(&self.residents)
            {
                self.residents.evict(Source::new(network, &self.handed_back), idle);
                self.commit_if_due();
            }
            // If everyone is busy, the newcomers are no better than those who are there.
            if !self.residents.has_room() {
                break;
            }
            self.residents.admit(Source::new(network, &self.handed_back), ssi, &mut self.mirror);
            self.activity.note(ssi, &self.residents);
            self.commit_if_due();
        }
        self.finish(network)
    }

    fn read_again(
        &mut self,
        network: &Network,
        identities: impl IntoIterator<Item = SsiRange>,
        sites: BTreeSet<SiteId>,
    ) -> Updates {
        let source = Source::new(network, &self.handed_back);
        self.residents.set_stand_in(self.handed_back.restricted.stand_in(self.residents.stand_in()));
        for span in identities.into_iter().map(span).collect::<RangeInclusiveSet<_>>() {
            self.residents.update(source, span, &mut self.mirror);
        }
        sites.into_iter().for_each(|id| self.sites.update(source, id, &mut self.mirror));
        self.finish(network)
    }

    /// Commits, and gives the room that this frees to whatever waits for it. That only moves decisions from the
    /// host to the gateware, so it may take several commits.
    fn finish(&mut self, network: &Network) -> Updates {
        self.commit();
        self.sites.recycle(Source::new(network, &self.handed_back), &mut self.mirror);
        for ssi in self.residents.recycle(&mut self.mirror) {
            self.residents.refresh(ssi..=ssi);
            self.commit_if_due();
        }
        while self.residents.admit_missing(Source::new(network, &self.handed_back), &mut self.mirror) {
            self.commit_if_due();
        }
        self.commit();
        self.mirror.take_updates()
    }

    fn commit_if_due(&mut self) {
        if self.residents.tree.is_due() {
            self.commit();
        }
    }

    fn commit(&mut self) {
        self.settings.identities_complete = self.residents.is_complete();
        self.settings.accepts_complete = self.residents.has_all_guarded();
        loop {
            self.settings.bank = self.residents.tree.write(&mut self.mirror);
            self.mirror.stage(TableId::Settings, 0, &self.settings);
            self.mirror.commit();
            if !self.residents.tree.lacks_spare_rows() {
                break;
            }
        }
    }
}
