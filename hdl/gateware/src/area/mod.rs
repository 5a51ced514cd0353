//! Area selection (AS): which area is invoked, and whether the site is in it.

mod circle;
mod membership;
mod rectangle;
mod selection;
mod site_list;

use membership::Membership;
use selection::Selection;

use crate::prelude::*;
use crate::tables::Message;

record! {
    /// What is left to test once the area is found.
    Question {
        /// The address of the area.
        area: u16[9],
        /// A [`SiteWord`]: the site to test.
        tested: u128[146],
        /// A [`SiteWord`]: the caller's site, if the call has one.
        callers: u128[146],
    }
}
const _: () = assert!(SiteWord::BITS == 146);

/// The two stages of area selection. Together they take 24 clocks.
#[derive(LogicBlock, Default)]
pub struct Area {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub arriving: Signal<In, Call>,
    pub leaving: Signal<Out, Call>,
    selection: Selection,
    membership: Membership,
}

impl Area {
    /// With tables of the given sizes.
    pub fn new(sizes: &TableSizes) -> Self {
        Self { selection: Selection::new(sizes), membership: Membership::new(sizes), ..Self::default() }
    }
}

impl Logic for Area {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, selection, membership);
        self.selection.ring_in.next = self.ring_in.val();
        self.membership.ring_in.next = self.selection.ring_out.val();
        self.ring_out.next = self.membership.ring_out.val();

        self.selection.settings.next = self.settings.val();
        self.membership.settings.next = self.settings.val();
        self.selection.arriving.next = self.arriving.val();
        self.membership.arriving.next = self.selection.leaving.val();
        self.membership.question.next = self.selection.question.val();
        self.leaving.next = self.membership.leaving.val();
    }
}
