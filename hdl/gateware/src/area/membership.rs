use super::Question;
use super::circle::InCircle;
use super::rectangle::InRectangle;
use super::site_list::InSiteList;
use crate::blocks::Stage;
use crate::prelude::*;
use crate::tables::{Message, Table};

/// Tests whether the site is in the area, for a call that arrives marked `Inside`. It takes 14 clocks.
///
/// Every shape is tested at once, and the area's own shape picks the answer.
#[derive(LogicBlock, Default)]
pub struct Membership {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub arriving: Signal<In, Call>,
    pub question: Signal<In, Question>,
    pub leaving: Signal<Out, Call>,
    stage: Stage<14>,
    areas: Table<AreaWord, 1>,
    in_circle: InCircle,
    in_rectangle: InRectangle,
    in_site_list: InSiteList,
    tested: DFF<SiteWord>,
    callers: DFF<SiteWord>,
    /// From step 4.
    area: DFF<AreaWord>,
    /// From step 5.
    circle: DFF<Circle>,
    same_cell: DFF<Bit>,
    same_location_area: DFF<Bit>,
    /// The area follows a caller whose site is not known.
    adrift: DFF<Bit>,
    /// At step 14: the circle takes eight clocks from step 5, and the list until step 13.
    is_inside: DFF<Bit>,
    call: Signal<Local, Call>,
}

impl Membership {
    pub fn new(sizes: &TableSizes) -> Self {
        Self { areas: Table::new(sizes), in_site_list: InSiteList::new(sizes), ..Self::default() }
    }
}

impl Logic for Membership {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stage, areas, in_circle, in_rectangle, in_site_list);
        dff_setup!(
            self,
            clock,
            tested,
            callers,
            area,
            circle,
            same_cell,
            same_location_area,
            adrift,
            is_inside
        );
        self.areas.ring_in.next = self.ring_in.val();
        self.in_site_list.ring_in.next = self.areas.ring_out.val();
        self.ring_out.next = self.in_site_list.ring_out.val();
        self.stage.arriving.next = self.arriving.val();
        self.call.next = self.stage.call.val();
        if self.arriving.val().valid {
            self.tested.d.next = self.question.val().tested.into();
            self.callers.d.next = self.question.val().callers.into();
        }
        self.areas.read[0].next = self.arriving.val().valid;
        self.areas.address[0].next = self.question.val().area.to_bits();
        if self.stage.step.val().get_bit(3) {
            self.area.d.next = self.areas.word[0].val();
        }

        self.circle.d.next = self.area.q.val().extent.into();
        if self.area.q.val().shape == Shape::Nearby {
            self.circle.d.next.x = self.callers.q.val().x;
            self.circle.d.next.y = self.callers.q.val().y;
            self.circle.d.next.z = self.callers.q.val().z;
        }
        self.in_circle.circle.next = self.circle.q.val();
        self.in_circle.site.next = self.tested.q.val();
        self.in_rectangle.rectangle.next = self.area.q.val().extent.into();
        self.in_rectangle.site.next = self.tested.q.val();
        self.in_site_list.start.next = self.arriving.val().valid;
        self.in_site_list.area.next = self.question.val().area;
        self.in_site_list.site.next = self.tested.q.val().site;
        self.same_cell.d.next = self.tested.q.val().site == self.callers.q.val().site;
        self.same_location_area.d.next = self.tested.q.val().has_location_area
            && self.callers.q.val().has_location_area
            && self.tested.q.val().location_area == self.callers.q.val().location_area;

        match self.area.q.val().shape {
            Shape::Nowhere => self.is_inside.d.next = false,
            Shape::Everywhere => self.is_inside.d.next = true,
            Shape::Circle => self.is_inside.d.next = self.in_circle.holds.val(),
            Shape::Rectangle => self.is_inside.d.next = self.in_rectangle.holds.val(),
            Shape::SiteList => self.is_inside.d.next = self.in_site_list.holds.val(),
            Shape::Cell => self.is_inside.d.next = self.same_cell.q.val(),
            Shape::LocationArea => {
                self.is_inside.d.next = self.same_cell.q.val() || self.same_location_area.q.val();
            }
            Shape::Nearby => self.is_inside.d.next = self.in_circle.holds.val(),
        }
        self.adrift.d.next = (self.area.q.val().shape == Shape::Cell
            || self.area.q.val().shape == Shape::LocationArea
            || self.area.q.val().shape == Shape::Nearby)
            && !(self.call.val().has_site && self.callers.q.val().used);

        self.leaving.next = self.call.val();
        if self.call.val().outcome == Outcome::Allow && self.call.val().area == AreaResult::Inside {
            if self.adrift.q.val() {
                self.leaving.next.area = AreaResult::Deferred;
                if self.call.val().has_site && !self.settings.val().sites_complete {
                    self.leaving.next.outcome = Outcome::AskHost;
                }
            } else if !self.is_inside.q.val() {
                self.leaving.next.area = AreaResult::Outside;
                if !self.call.val().emergency {
                    self.leaving.next.outcome = Outcome::OutsideArea;
                }
            }
        }
    }
}
