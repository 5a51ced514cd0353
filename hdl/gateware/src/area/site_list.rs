use crate::prelude::*;

const SITES: usize = layout::tables::AREA_SITES / 2;

/// Says whether a site is in a list, which comes in halves on clocks 0 and 1.
#[derive(LogicBlock, Default)]
pub struct InSiteList {
    pub clock: Signal<In, Clock>,
    pub half: Signal<In, SiteList>,
    /// With each half.
    pub site: Signal<In, Bits<13>>,
    pub holds: Signal<Out, Bit>,
    sites: Signal<Local, Bits<{ SiteList::BITS }>>,
    comparisons: Signal<Local, Bits<SITES>>,
    equal: DFF<Bits<SITES>>,
    in_half: DFF<Bit>,
    in_first_half: DFF<Bit>,
}

impl InSiteList {
    pub const LATENCY: usize = 3;
}

impl Logic for InSiteList {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, equal, in_half, in_first_half);
        self.sites.next = self.half.val().sites;
        self.comparisons.next = 0.into();
        for i in 0..SITES {
            self.comparisons.next = (self.comparisons.val() << 1)
                | (self.site.val() == self.sites.val().get_bits::<13>(13 * i)).to_bits();
        }
        self.equal.d.next = self.comparisons.val();
        self.in_half.d.next = self.equal.q.val().any();
        self.in_first_half.d.next = self.in_half.q.val();
        self.holds.next = self.in_half.q.val() || self.in_first_half.q.val();
    }
}
