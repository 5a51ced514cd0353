//! Finds what the caller and the called party have, in the search tree that [`layout::tables`] describes.

mod search;

pub use search::{Entry, LeafSearch, NodeSearch};

use crate::blocks::{Delay, Multiplexer};
use crate::prelude::*;
use crate::tables::{Branches, Message, Root, Table};

// The clock on which each level's word arrives. Comparing its keys takes one more.
const ROOT: usize = Table::<Root>::LATENCY;
const BRANCH: usize = ROOT + NodeSearch::LATENCY + Table::<Branches>::LATENCY;
const TWIG: usize = BRANCH + NodeSearch::LATENCY + Table::<TwigWord>::LATENCY;
const LEAF: usize = TWIG + NodeSearch::LATENCY + Table::<LeafWord>::LATENCY;
const ENTRY: usize = LEAF + LeafSearch::LATENCY;
const IDENTITY: usize = ENTRY + Table::<IdentityWord>::LATENCY;

/// Looks two SSIs up for each call, on one search tree.
///
/// Callers are never on consecutive clocks, and nor are called parties. So a called party that finds the tree taken
/// by another call's caller has it on the next clock. Its result comes a clock later either way.
#[derive(LogicBlock, Default)]
pub struct Identities {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    /// Looks `caller_ssi` up.
    pub find_caller: Signal<In, Bit>,
    pub caller_ssi: Signal<In, Bits<24>>,
    /// Valid [`Identities::CALLER_LATENCY`] clocks after `find_caller`.
    pub caller: Signal<Out, IdentityWord>,
    /// Looks `called_ssi` up.
    pub find_called: Signal<In, Bit>,
    pub called_ssi: Signal<In, Bits<24>>,
    /// Valid [`Identities::CALLED_LATENCY`] clocks after `find_called`.
    pub called: Signal<Out, IdentityWord>,
    tree: Tree,
    /// Clock 1.
    called_waits: DFF<Bit>,
    waiting_ssi: DFF<Bits<24>>,
    called_waited: Delay<Bit, { Tree::LATENCY }>,
    earlier: DFF<IdentityWord>,
}

impl Identities {
    pub const CALLER_LATENCY: usize = Tree::LATENCY;
    pub const CALLED_LATENCY: usize = Tree::LATENCY + 1;
}

impl Logic for Identities {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, tree, called_waits, waiting_ssi, called_waited, earlier);
        self.tree.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.tree.ring_out.val();
        self.tree.settings.next = self.settings.val();

        self.called_waits.d.next = self.find_caller.val() && self.find_called.val();
        self.waiting_ssi.d.next = self.called_ssi.val();
        self.tree.find.next = self.find_caller.val() || self.find_called.val() || self.called_waits.q.val();
        self.tree.ssi.next = self.waiting_ssi.q.val();
        if self.find_caller.val() {
            self.tree.ssi.next = self.caller_ssi.val();
        } else if self.find_called.val() {
            self.tree.ssi.next = self.called_ssi.val();
        }

        self.caller.next = self.tree.identity.val();
        self.called_waited.d.next = self.called_waits.q.val();
        self.earlier.d.next = self.tree.identity.val();
        self.called.next = self.earlier.q.val();
        if self.called_waited.q.val() {
            self.called.next = self.tree.identity.val();
        }
    }
}

/// The search itself, which can start on every clock.
#[derive(LogicBlock, Default)]
struct Tree {
    clock: Signal<In, Clock>,
    ring_in: Signal<In, Message>,
    ring_out: Signal<Out, Message>,
    settings: Signal<In, SettingsWord>,
    find: Signal<In, Bit>,
    ssi: Signal<In, Bits<24>>,
    /// For an SSI that the tree lacks, this has no services, or else has them all on the host.
    identity: Signal<Out, IdentityWord>,

    root: Table<Root>,
    at_root: Delay<Bits<24>, ROOT>,
    in_root: NodeSearch,
    to_branch: Delay<Bit, { ROOT + NodeSearch::LATENCY }>,

    branches: Table<Branches>,
    branch: Delay<Bits<4>, { BRANCH - ROOT }>,
    at_branch: Delay<Bits<24>, { BRANCH - ROOT }>,
    in_branch: NodeSearch,
    to_twig: Delay<Bit, { BRANCH - ROOT }>,

    twigs: Table<TwigWord>,
    at_twig: Delay<Bits<24>, { TWIG - BRANCH }>,
    in_twig: NodeSearch,
    twigs_leaves: Delay<Bits<72>, { NodeSearch::LATENCY }>,
    leaf_choice: Multiplexer<Bits<9>, 8>,
    to_leaf: Delay<Bit, { TWIG - BRANCH }>,

    leaves: Table<LeafWord>,
    leaf: Delay<Bits<9>, { ENTRY - TWIG - NodeSearch::LATENCY }>,
    at_leaf: Delay<Bits<24>, { LEAF - TWIG }>,
    in_leaf: LeafSearch,
    to_identity: Delay<Bit, { ENTRY - TWIG - NodeSearch::LATENCY }>,

    identities: Table<IdentityWord>,
    covered: Delay<Bit, { IDENTITY - ENTRY }>,
    found: DFF<IdentityWord>,
    site_on_host: Const<13, { layout::tables::SITE_ON_HOST as u128 }>,
    all_ones: Const<11, 0x7ff>,
}

impl Tree {
    const LATENCY: usize = IDENTITY + 1;
}

impl Logic for Tree {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, root, at_root, in_root, to_branch, branches, branch, at_branch, in_branch, to_twig
        );
        clock!(self, clock, twigs, at_twig, in_twig, twigs_leaves, to_leaf, leaves, leaf, at_leaf, in_leaf);
        clock!(self, clock, to_identity, identities, covered, found);
        self.root.ring_in.next = self.ring_in.val();
        self.branches.ring_in.next = self.root.ring_out.val();
        self.twigs.ring_in.next = self.branches.ring_out.val();
        self.leaves.ring_in.next = self.twigs.ring_out.val();
        self.identities.ring_in.next = self.leaves.ring_out.val();
        self.ring_out.next = self.identities.ring_out.val();

        self.root.read.next = self.find.val();
        self.root.address.next = self.settings.val().bank.to_bits();
        self.at_root.d.next = self.ssi.val();
        self.in_root.ssi.next = self.at_root.q.val();
        self.in_root.limits.next = self.root.word.val().limits;

        self.to_branch.d.next = self.find.val();
        self.branch.d.next =
            (self.settings.val().bank.to_bits::<4>() << 3) | self.in_root.child.val().to_bits();
        self.branches.read.next = self.to_branch.q.val();
        self.branches.address.next = self.branch.d.val().to_bits();
        self.at_branch.d.next = self.at_root.q.val();
        self.in_branch.ssi.next = self.at_branch.q.val();
        self.in_branch.limits.next = self.branches.word.val().limits;

        self.to_twig.d.next = self.to_branch.q.val();
        self.twigs.read.next = self.to_twig.q.val();
        self.twigs.address.next =
            (self.branch.q.val().to_bits::<14>() << 3) | self.in_branch.child.val().to_bits();
        self.at_twig.d.next = self.at_branch.q.val();
        self.in_twig.ssi.next = self.at_twig.q.val();
        self.in_twig.limits.next = self.twigs.word.val().limits;
        self.twigs_leaves.d.next = self.twigs.word.val().leaves;
        for i in 0..8 {
            self.leaf_choice.inputs[i].next = self.twigs_leaves.q.val().get_bits::<9>(9 * i);
        }
        self.leaf_choice.select.next = self.in_twig.child.val().to_bits();

        self.to_leaf.d.next = self.to_twig.q.val();
        self.leaf.d.next = self.leaf_choice.chosen.val();
        self.leaves.read.next = self.to_leaf.q.val();
        self.leaves.address.next = self.leaf_choice.chosen.val().to_bits();
        self.at_leaf.d.next = self.at_twig.q.val();
        self.in_leaf.ssi.next = self.at_leaf.q.val();
        self.in_leaf.leaf.next = self.leaves.word.val();

        self.to_identity.d.next = self.to_leaf.q.val();
        self.identities.read.next = self.to_identity.q.val();
        self.identities.address.next =
            (self.leaf.q.val().to_bits::<14>() << 5) | self.in_leaf.entry.val().place.to_bits();
        self.covered.d.next = self.in_leaf.entry.val().covers;

        self.found.d.next = 0.into();
        if self.covered.q.val() {
            self.found.d.next = self.identities.word.val();
        } else if !self.settings.val().identities_complete {
            self.found.d.next.standing = Standing::OnHost;
            self.found.d.next.site = self.site_on_host.val();
            self.found.d.next.closed_user_group = self.all_ones.val().to_bits();
            self.found.d.next.barring = self.all_ones.val().to_bits();
            self.found.d.next.short_numbers = self.all_ones.val();
            self.found.d.next.areas = self.all_ones.val().to_bits();
            if !self.settings.val().accepts_complete {
                self.found.d.next.accepts_from = self.all_ones.val().to_bits();
            }
        }
        self.identity.next = self.found.q.val();
    }
}
