use crate::prelude::*;
use crate::tables::{Burst, Message, Table};

/// Says whether a site is in an area's list, at step 13 after `start`.
#[derive(LogicBlock, Default)]
pub struct InSiteList {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub start: Signal<In, Bit>,
    /// Given with `start`.
    pub area: Signal<In, Bits<9>>,
    /// Held from step 1.
    pub site: Signal<In, Bits<13>>,
    pub holds: Signal<Out, Bit>,
    lists: Table<SiteListWord, 1>,
    rows: Burst<{ layout::tables::SITE_LIST_ROWS as u128 }>,
    in_row: DFF<Bit>,
    listed: DFF<Bit>,
    row: Signal<Local, SiteListWord>,
    row_bits: Const<3, { layout::tables::SITE_LIST_ROWS.ilog2() as u128 }>,
}

impl InSiteList {
    pub fn new(sizes: &TableSizes) -> Self {
        Self { lists: Table::new(sizes), ..Self::default() }
    }
}

impl Logic for InSiteList {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lists, rows);
        dff_setup!(self, clock, in_row, listed);
        self.lists.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.lists.ring_out.val();
        self.rows.start.next = self.start.val();
        self.rows.first.next = self.area.val().to_bits::<14>() << self.row_bits.val();
        self.lists.read[0].next = self.rows.read.val();
        self.lists.address[0].next = self.rows.address.val();

        self.row.next = self.lists.word[0].val();
        self.in_row.d.next = self.rows.arriving.val()
            && (self.row.val().first == self.site.val()
                || self.row.val().second == self.site.val()
                || self.row.val().third == self.site.val()
                || self.row.val().fourth == self.site.val());
        self.listed.d.next = !self.start.val() && (self.listed.q.val() || self.in_row.q.val());
        self.holds.next = self.listed.q.val();
    }
}
