use crate::prelude::*;

/// Says whether a site is in a rectangle or on its edge. It can start on every clock.
#[derive(LogicBlock, Default)]
pub struct InRectangle {
    pub clock: Signal<In, Clock>,
    pub rectangle: Signal<In, Rectangle>,
    pub site: Signal<In, SiteWord>,
    pub holds: Signal<Out, Bit>,
    from_south: DFF<Bit>,
    to_north: DFF<Bit>,
    from_west: DFF<Bit>,
    to_east: DFF<Bit>,
    crosses_180th: DFF<Bit>,
    is_inside: DFF<Bit>,
    longitude_fits: Signal<Local, Bit>,
}

impl InRectangle {
    pub const LATENCY: usize = 2;
}

impl Logic for InRectangle {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, from_south, to_north, from_west, to_east, crosses_180th, is_inside);
        self.from_south.d.next = self.site.val().latitude >= self.rectangle.val().south;
        self.to_north.d.next = self.site.val().latitude <= self.rectangle.val().north;
        self.from_west.d.next = self.site.val().longitude >= self.rectangle.val().west;
        self.to_east.d.next = self.site.val().longitude <= self.rectangle.val().east;
        self.crosses_180th.d.next = self.rectangle.val().west > self.rectangle.val().east;

        self.longitude_fits.next = self.from_west.q.val() && self.to_east.q.val();
        if self.crosses_180th.q.val() {
            self.longitude_fits.next = self.from_west.q.val() || self.to_east.q.val();
        }
        self.is_inside.d.next = self.from_south.q.val() && self.to_north.q.val() && self.longitude_fits.val();
        self.holds.next = self.is_inside.q.val();
    }
}
