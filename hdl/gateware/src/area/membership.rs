use super::circle::InCircle;
use super::rectangle::InRectangle;
use super::site_list::InSiteList;
use super::sites::Located;
use crate::blocks::Delay;
use crate::prelude::*;

choice! {
    /// Whether an area holds a site.
    Coverage {
        /// It does not.
        Outside,
        /// It does.
        Inside,
        /// It follows a caller whose site is unknown.
        Unknown,
        /// The tables lack what it takes to tell.
        OnHost,
    }
}

/// The clock on which every shape's test is over.
const TESTED: usize = 1 + InCircle::LATENCY;

/// Tests a listed site against an area. Every shape is tested at once, and the area's own picks the answer.
#[derive(LogicBlock, Default)]
pub struct Membership {
    pub clock: Signal<In, Clock>,
    /// The area's halves, on clocks 0 and 1.
    pub half: Signal<In, AreaWord>,
    /// The site to test, on clocks 0 and 1.
    pub tested: Signal<In, Located>,
    pub callers: Signal<In, Located>,
    pub coverage: Signal<Out, Coverage>,
    in_circle: InCircle,
    in_rectangle: InRectangle,
    in_site_list: InSiteList,
    tested_position: Signal<Local, SiteWord>,
    callers_position: Signal<Local, SiteWord>,
    /// Clock 1.
    circle: DFF<Circle>,
    rectangle: DFF<Rectangle>,
    shape: DFF<Shape>,
    same_cell: DFF<Bit>,
    same_location_area: DFF<Bit>,
    tested_listing: DFF<Listing>,
    callers_listing: DFF<Listing>,
    follows_caller: Signal<Local, Bit>,
    needs_position: Signal<Local, Bit>,
    /// The answer, if it needs no test below. Otherwise `Outside`.
    early: Delay<Coverage, { TESTED - 1 }>,
    chosen_shape: Delay<Shape, { TESTED - 1 }>,
    testable: Delay<Bit, { TESTED - 1 }>,
    rectangle_holds: Delay<Bit, { TESTED - 1 - InRectangle::LATENCY }>,
    list_holds: Delay<Bit, { TESTED - InSiteList::LATENCY }>,
}

impl Membership {
    pub const LATENCY: usize = TESTED;
}

impl Logic for Membership {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, in_circle, in_rectangle, in_site_list, circle, rectangle, shape, same_cell);
        clock!(self, clock, same_location_area, tested_listing, callers_listing, early, chosen_shape);
        clock!(self, clock, testable, rectangle_holds, list_holds);
        self.tested_position.next = self.tested.val().position;
        self.callers_position.next = self.callers.val().position;

        self.circle.d.next = self.half.val().extent.into();
        if self.half.val().shape == Shape::Nearby {
            self.circle.d.next.x = self.callers_position.val().x;
            self.circle.d.next.y = self.callers_position.val().y;
            self.circle.d.next.z = self.callers_position.val().z;
        }
        self.in_circle.circle.next = self.circle.q.val();
        self.in_circle.site.next = self.tested_position.val();
        self.rectangle.d.next = self.half.val().extent.into();
        self.in_rectangle.rectangle.next = self.rectangle.q.val();
        self.in_rectangle.site.next = self.tested_position.val();
        self.rectangle_holds.d.next = self.in_rectangle.holds.val();
        self.in_site_list.half.next = self.half.val().extent.into();
        self.in_site_list.site.next = self.tested.val().site;
        self.list_holds.d.next = self.in_site_list.holds.val();

        self.shape.d.next = self.half.val().shape;
        self.tested_listing.d.next = self.tested.val().listing;
        self.callers_listing.d.next = self.callers.val().listing;
        self.same_cell.d.next = self.tested.val().site == self.callers.val().site;
        self.same_location_area.d.next = self.tested_position.val().has_location_area
            && self.callers_position.val().has_location_area
            && self.tested_position.val().location_area == self.callers_position.val().location_area;

        self.follows_caller.next = self.shape.q.val() == Shape::Cell
            || self.shape.q.val() == Shape::LocationArea
            || self.shape.q.val() == Shape::Nearby;
        self.needs_position.next = self.shape.q.val() == Shape::Circle
            || self.shape.q.val() == Shape::Rectangle
            || self.shape.q.val() == Shape::LocationArea
            || self.shape.q.val() == Shape::Nearby;
        self.chosen_shape.d.next = self.shape.q.val();
        self.testable.d.next = false;
        self.early.d.next = Coverage::Outside;
        if self.follows_caller.val() && self.callers_listing.q.val() == Listing::Unlisted {
            self.early.d.next = Coverage::Unknown;
        } else if self.follows_caller.val() && self.callers_listing.q.val() == Listing::OnHost {
            self.early.d.next = Coverage::OnHost;
        } else if self.shape.q.val() == Shape::Everywhere
            || (self.follows_caller.val() && self.same_cell.q.val())
        {
            self.early.d.next = Coverage::Inside;
        } else if self.needs_position.val()
            && (self.tested_listing.q.val() != Listing::Located
                || (self.follows_caller.val() && self.callers_listing.q.val() != Listing::Located))
        {
            self.early.d.next = Coverage::OnHost;
        } else if self.shape.q.val() == Shape::LocationArea && self.same_location_area.q.val() {
            self.early.d.next = Coverage::Inside;
        } else {
            self.testable.d.next = true;
        }

        self.coverage.next = self.early.q.val();
        if self.testable.q.val()
            && (((self.chosen_shape.q.val() == Shape::Circle || self.chosen_shape.q.val() == Shape::Nearby)
                && self.in_circle.holds.val())
                || (self.chosen_shape.q.val() == Shape::Rectangle && self.rectangle_holds.q.val())
                || (self.chosen_shape.q.val() == Shape::SiteList && self.list_holds.q.val()))
        {
            self.coverage.next = Coverage::Inside;
        }
    }
}
