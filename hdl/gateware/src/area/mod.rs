//! Area selection (AS, EN 300 392-12-8).
//!
//! ```text
//! set, number -> binding -> area --.
//! site to test, caller's -> sites --+--> Membership
//! ```

mod circle;
mod membership;
mod rectangle;
mod site_list;
mod sites;

use membership::{Coverage, Membership};
use sites::{Located, Sites};

use crate::blocks::Delay;
use crate::prelude::*;
use crate::tables::{Bindings, HashTable, Lists, Message, Table};

const BOUND: usize = 1 + HashTable::<Bindings>::LATENCY;
const READ: usize = BOUND + Table::<AreaWord>::LATENCY;
const TESTED: usize = READ + Membership::LATENCY;
/// The site to test is looked up on clock 1, and the caller's on clock 2.
const LOCATED: usize = 1 + Sites::LATENCY;

record! {
    /// What area selection makes of a call.
    Selected {
        /// The result, unless it is `on_host`.
        result: AreaResult,
        /// The tables lack something that the result needs.
        on_host: bool,
        /// The host decides all that comes from the caller's site.
        site_on_host: bool,
    }
}

/// Finds the area that a U-SETUP invokes, and tests the site against it.
#[derive(LogicBlock, Default)]
pub struct Area {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub call: Signal<In, Call>,
    pub selected: Signal<Out, Selected>,
    bindings: HashTable<Bindings>,
    areas: Lists<AreaWord>,
    sites: Sites,
    membership: Membership,
    /// Clock 1.
    arrived: DFF<Call>,
    owners_set: DFF<Bits<10>>,
    place: DFF<Place>,
    /// Clock 2.
    reading_callers: DFF<Bit>,
    internal: Signal<Local, Bit>,
    callers_place: Signal<Local, Place>,
    // Until a step settles it, the result is `NotReached`.
    invoked: Delay<Selected, { BOUND - 1 }>,
    bound: Delay<Selected, { READ - BOUND }>,
    located: Delay<Selected, { TESTED - READ }>,
    result: DFF<Selected>,
    looked_up: Delay<Bit, { BOUND - 1 }>,
    is_all_areas: Delay<Bit, { BOUND - 1 }>,
    area_on_host: Delay<Bit, { READ - BOUND }>,
    has_callers_site: Delay<Bit, { READ - 1 }>,
    /// The clock before `READ`, on which the site to test is in `located_before`.
    tested_due: Delay<Bit, { READ - 1 - BOUND }>,
    located_before: Delay<Located, { READ - 1 - LOCATED }>,
    tested: DFF<Located>,
    /// Unless it is defined, this number means all areas of the SwMI (EN 300 392-2, clause 14.8.1).
    all_areas: Const<8, 15>,
    on_host: Const<11, { layout::tables::AREA_ON_HOST as u128 }>,
}

impl Area {
    pub const LATENCY: usize = TESTED + 1;
}

impl Logic for Area {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, bindings, areas, sites, membership, invoked, bound, located, looked_up);
        clock!(self, clock, is_all_areas, area_on_host, has_callers_site, tested_due, located_before);
        dff_setup!(self, clock, arrived, owners_set, place, reading_callers, result, tested);
        self.bindings.ring_in.next = self.ring_in.val();
        self.areas.ring_in.next = self.bindings.ring_out.val();
        self.sites.ring_in.next = self.areas.ring_out.val();
        self.ring_out.next = self.sites.ring_out.val();

        self.arrived.d.next = self.call.val();
        self.owners_set.d.next = self.call.val().caller_areas;
        if self.call.val().area_owner == Owner::Called {
            self.owners_set.d.next = self.call.val().called_areas;
        }
        // A group call tests the caller's site, and an individual call the called user's.
        if !self.call.val().valid {
            self.place.d.next = self.arrived.q.val().caller_place;
        } else if self.call.val().group_call {
            self.place.d.next = self.call.val().caller_place;
        } else if self.call.val().home && !self.call.val().has_external {
            self.place.d.next = self.call.val().called_place;
        } else {
            self.place.d.next = 0.into();
        }
        self.reading_callers.d.next = self.arrived.q.val().valid;
        self.sites.read.next = self.arrived.q.val().valid || self.reading_callers.q.val();
        self.sites.place.next = self.place.q.val();
        self.callers_place.next = self.arrived.q.val().caller_place;
        self.has_callers_site.d.next = self.callers_place.val().known;

        self.bindings.read.next = self.arrived.q.val().valid;
        self.bindings.set.next = self.owners_set.q.val().to_bits();
        self.bindings.number.next = self.arrived.q.val().area_number;
        self.looked_up.d.next = self.arrived.q.val().valid;
        self.is_all_areas.d.next = self.arrived.q.val().area_number == self.all_areas.val();
        self.internal.next = self.arrived.q.val().home && !self.arrived.q.val().has_external;
        self.invoked.d.next = 0.into();
        if self.arrived.q.val().area_number == 0 {
            self.invoked.d.next.result = AreaResult::Unrestricted;
        } else if !self.arrived.q.val().group_call && self.arrived.q.val().caller_areas == 0 {
            // In an individual call the subscription is the caller's, whoever owns the definitions (5.4.1.2.1).
            self.invoked.d.next.result = AreaResult::NotSubscribed;
        } else if !self.arrived.q.val().group_call && self.arrived.q.val().caller_areas.all() {
            self.invoked.d.next.on_host = true;
        } else if self.arrived.q.val().area_owner == Owner::Elsewhere
            || (self.arrived.q.val().area_owner == Owner::Called && !self.internal.val())
        {
            self.invoked.d.next.result = AreaResult::Deferred;
        } else if self.arrived.q.val().group_call && self.owners_set.q.val() == 0 {
            self.invoked.d.next.result = AreaResult::NotSubscribed;
        } else if self.owners_set.q.val().all() {
            self.invoked.d.next.on_host = true;
        }

        self.areas.read.next = self.looked_up.q.val();
        self.areas.index.next = self.bindings.found.val().value.to_bits();
        self.area_on_host.d.next = self.bindings.found.val().value == self.on_host.val();
        self.bound.d.next = self.invoked.q.val();
        if self.invoked.q.val().result == AreaResult::NotReached && !self.bindings.found.val().hit {
            self.bound.d.next.result = AreaResult::NotDefined;
            if self.is_all_areas.q.val() {
                self.bound.d.next.result = AreaResult::Unrestricted;
            }
        }

        self.tested_due.d.next = self.looked_up.q.val();
        self.located_before.d.next = self.sites.located.val();
        if self.tested_due.q.val() {
            self.tested.d.next = self.located_before.q.val();
        }
        self.membership.half.next = self.areas.half.val();
        self.membership.tested.next = self.tested.q.val();
        self.membership.callers.next = self.located_before.q.val();
        self.located.d.next = self.bound.q.val();
        self.located.d.next.site_on_host =
            self.has_callers_site.q.val() && self.located_before.q.val().listing == Listing::OnHost;
        if self.bound.q.val().result == AreaResult::NotReached {
            if self.tested.q.val().listing == Listing::Unlisted {
                self.located.d.next.result = AreaResult::Deferred;
            } else if self.tested.q.val().listing == Listing::OnHost || self.area_on_host.q.val() {
                self.located.d.next.on_host = true;
            }
        }

        self.result.d.next = self.located.q.val();
        if self.located.q.val().result == AreaResult::NotReached {
            match self.membership.coverage.val() {
                Coverage::Outside => self.result.d.next.result = AreaResult::Outside,
                Coverage::Inside => self.result.d.next.result = AreaResult::Inside,
                Coverage::Unknown => self.result.d.next.result = AreaResult::Deferred,
                Coverage::OnHost => self.result.d.next.on_host = true,
            }
        }
        self.selected.next = self.result.q.val();
    }
}
