use crate::blocks::Square;
use crate::prelude::*;

/// Says whether a site is in a circle, eight clocks after both are steady.
///
/// It compares the square of the straight line through the earth with a limit, so it needs no trigonometry, and
/// the poles and the 180th meridian are no special cases.
#[derive(LogicBlock, Default)]
pub struct InCircle {
    pub clock: Signal<In, Clock>,
    pub circle: Signal<In, Circle>,
    pub site: Signal<In, SiteWord>,
    pub holds: Signal<Out, Bit>,
    x: Axis,
    y: Axis,
    z: Axis,
    two_squares: DFF<Bits<36>>,
    three_squares: DFF<Bits<36>>,
    near_enough: DFF<Bit>,
    is_inside: DFF<Bit>,
}

impl Logic for InCircle {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, x, y, z);
        dff_setup!(self, clock, two_squares, three_squares, near_enough, is_inside);
        self.x.centre.next = self.circle.val().x;
        self.y.centre.next = self.circle.val().y;
        self.z.centre.next = self.circle.val().z;
        self.x.site.next = self.site.val().x;
        self.y.site.next = self.site.val().y;
        self.z.site.next = self.site.val().z;

        self.two_squares.d.next = self.x.square.val().to_bits::<36>() + self.y.square.val().to_bits::<36>();
        self.three_squares.d.next = self.two_squares.q.val() + self.z.square.val().to_bits::<36>();
        self.near_enough.d.next = self.three_squares.q.val() <= self.circle.val().limit.to_bits::<36>();
        self.is_inside.d.next =
            self.near_enough.q.val() && !self.x.far.val() && !self.y.far.val() && !self.z.far.val();
        self.holds.next = self.is_inside.q.val();
    }
}

/// The squared distance along one axis, in four clocks.
#[derive(LogicBlock, Default)]
struct Axis {
    clock: Signal<In, Clock>,
    centre: Signal<In, Bits<22>>,
    site: Signal<In, Bits<22>>,
    square: Signal<Out, Bits<34>>,
    /// The distance does not fit 17 bits. That is 524 km, beyond any radius.
    far: Signal<Out, Bit>,
    /// The top bit is the sign.
    ahead: DFF<Bits<23>>,
    behind: DFF<Bits<22>>,
    distance: DFF<Bits<22>>,
    is_far: DFF<Bit>,
    // The multiplier takes most of a clock, so it has registers of its own on both sides.
    root: DFF<Bits<17>>,
    multiplier: Square,
    product: DFF<Bits<34>>,
}

impl Logic for Axis {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ahead, behind, distance, is_far, root, product);
        self.ahead.d.next = self.site.val().to_bits::<23>() - self.centre.val().to_bits::<23>();
        self.behind.d.next = self.centre.val() - self.site.val();
        self.distance.d.next = self.ahead.q.val().get_bits::<22>(0);
        if self.ahead.q.val().get_bit(22) {
            self.distance.d.next = self.behind.q.val();
        }
        self.is_far.d.next = self.distance.q.val().get_bits::<5>(17).any();
        self.root.d.next = self.distance.q.val().get_bits::<17>(0);
        self.multiplier.root.next = self.root.q.val();
        self.product.d.next = self.multiplier.square.val();
        self.square.next = self.product.q.val();
        self.far.next = self.is_far.q.val();
    }
}
