use crate::blocks::{Delay, Square};
use crate::prelude::*;

/// Says whether a site is in a circle. It can start on every clock.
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
    limit: Delay<Bits<34>, { Axis::LATENCY }>,
    /// These two come a clock after the squares. `headroom` is the limit less the third, and its top bit is the sign.
    two_squares: DFF<Bits<35>>,
    headroom: DFF<Bits<35>>,
    is_far: DFF<Bit>,
    is_inside: DFF<Bit>,
}

impl InCircle {
    pub const LATENCY: usize = Axis::LATENCY + 2;
}

impl Logic for InCircle {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, x, y, z, limit, two_squares, headroom, is_far, is_inside);
        self.x.centre.next = self.circle.val().x;
        self.y.centre.next = self.circle.val().y;
        self.z.centre.next = self.circle.val().z;
        self.x.site.next = self.site.val().x;
        self.y.site.next = self.site.val().y;
        self.z.site.next = self.site.val().z;
        self.limit.d.next = self.circle.val().limit;

        self.two_squares.d.next = self.x.square.val().to_bits::<35>() + self.y.square.val().to_bits::<35>();
        self.headroom.d.next = self.limit.q.val().to_bits::<35>() - self.z.square.val().to_bits::<35>();
        self.is_far.d.next = self.x.far.val() || self.y.far.val() || self.z.far.val();
        self.is_inside.d.next = !self.is_far.q.val()
            && !self.headroom.q.val().get_bit(34)
            && self.two_squares.q.val() <= self.headroom.q.val();
        self.holds.next = self.is_inside.q.val();
    }
}

/// The squared distance along one axis.
#[derive(LogicBlock, Default)]
struct Axis {
    clock: Signal<In, Clock>,
    centre: Signal<In, Bits<22>>,
    site: Signal<In, Bits<22>>,
    square: Signal<Out, Bits<34>>,
    /// The distance does not fit 17 bits. That is 524 km, beyond any radius.
    far: Signal<Out, Bit>,
    /// Clock 1. The top bit is the sign.
    ahead: DFF<Bits<23>>,
    behind: DFF<Bits<22>>,
    /// Clock 2.
    distance: DFF<Bits<22>>,
    is_far: Delay<Bit, 2>,
    /// Clocks 3 and 4. The multiplier takes most of a clock, so it has registers of its own on both sides.
    root: DFF<Bits<17>>,
    multiplier: Square,
    product: DFF<Bits<34>>,
}

impl Axis {
    const LATENCY: usize = 4;
}

impl Logic for Axis {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ahead, behind, distance, is_far, root, product);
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
