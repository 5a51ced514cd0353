use super::Question;
use crate::blocks::Stage;
use crate::prelude::*;
use crate::tables::{HashTable, Message};

/// Finds the invoked area and the sites, and settles every result but `Inside` and `Outside`. It takes ten clocks.
///
/// A call that has a site to test leaves marked `Inside`.
#[derive(LogicBlock, Default)]
pub struct Selection {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub arriving: Signal<In, Call>,
    pub leaving: Signal<Out, Call>,
    /// Goes with the leaving call.
    pub question: Signal<Out, Question>,
    stage: Stage<10>,
    bindings: HashTable<BindingWord, 1>,
    /// Port 0 finds the site to test, and port 1 the caller's.
    sites: HashTable<SiteWord, 2>,
    owners_set: DFF<Bits<10>>,
    /// The result, if it does not depend on the tables, or else `Inside`.
    early: DFF<AreaResult>,
    early_ask_host: DFF<Bit>,
    result: DFF<AreaResult>,
    ask_host: DFF<Bit>,
    call: Signal<Local, Call>,
    set: Signal<Local, Bits<10>>,
    binding: Signal<Local, BindingWord>,
    tested: Signal<Local, SiteWord>,
    has_site_to_test: Signal<Local, Bit>,
    /// Unless it is defined, this number means all areas of the SwMI (EN 300 392-2, clause 14.8.1).
    all_areas: Const<8, 15>,
}

impl Selection {
    pub fn new(sizes: &TableSizes) -> Self {
        Self { bindings: HashTable::new(sizes), sites: HashTable::new(sizes), ..Self::default() }
    }
}

impl Logic for Selection {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stage, bindings, sites);
        dff_setup!(self, clock, owners_set, early, early_ask_host, result, ask_host);
        self.bindings.ring_in.next = self.ring_in.val();
        self.sites.ring_in.next = self.bindings.ring_out.val();
        self.ring_out.next = self.sites.ring_out.val();
        self.stage.arriving.next = self.arriving.val();
        self.call.next = self.stage.call.val();

        self.set.next = self.arriving.val().caller_areas;
        if self.arriving.val().area_owner == Owner::Called {
            self.set.next = self.arriving.val().called_areas;
        }
        if self.arriving.val().valid {
            self.owners_set.d.next = self.set.val();
        }
        self.bindings.start[0].next = self.arriving.val().valid;
        self.bindings.key[0].next =
            (self.set.val().to_bits::<24>() << 8) | self.arriving.val().area_number.to_bits();
        self.binding.next = self.bindings.found[0].val();

        self.sites.start[0].next = self.arriving.val().valid;
        self.sites.start[1].next = self.arriving.val().valid;
        self.sites.key[0].next = self.arriving.val().called_site.to_bits();
        self.sites.key[1].next = self.arriving.val().site.to_bits();
        if self.arriving.val().group_call {
            self.sites.key[0].next = self.arriving.val().site.to_bits();
        }
        self.tested.next = self.sites.found[0].val();
        self.has_site_to_test.next = self.call.val().called_registered;
        if self.call.val().group_call {
            self.has_site_to_test.next = self.call.val().has_site;
        }

        self.early.d.next = AreaResult::NotReached;
        self.early_ask_host.d.next = false;
        if self.call.val().outcome == Outcome::Allow && self.call.val().setup {
            if self.call.val().area_number == 0 {
                self.early.d.next = AreaResult::Unrestricted;
            } else if !self.call.val().group_call && self.call.val().caller_areas == 0 {
                self.early.d.next = AreaResult::NotSubscribed;
            } else if self.call.val().area_owner == Owner::Elsewhere
                || (self.call.val().area_owner == Owner::Called && !self.call.val().internal)
            {
                self.early.d.next = AreaResult::Deferred;
            } else if self.owners_set.q.val().all()
                || (self.call.val().area_owner == Owner::Called && self.call.val().called_on_host)
            {
                self.early_ask_host.d.next = true;
            } else if self.call.val().group_call && self.owners_set.q.val() == 0 {
                self.early.d.next = AreaResult::NotSubscribed;
            } else {
                self.early.d.next = AreaResult::Inside;
            }
        }

        self.result.d.next = self.early.q.val();
        self.ask_host.d.next = self.early_ask_host.q.val();
        if self.early.q.val() == AreaResult::Inside {
            if !self.binding.val().used {
                self.result.d.next = AreaResult::NotDefined;
                if self.call.val().area_number == self.all_areas.val() {
                    self.result.d.next = AreaResult::Unrestricted;
                }
            } else if !self.has_site_to_test.val() {
                self.result.d.next = AreaResult::Deferred;
                self.ask_host.d.next = !self.call.val().group_call && self.call.val().called_on_host;
            } else if !self.tested.val().used {
                self.result.d.next = AreaResult::Deferred;
                self.ask_host.d.next = !self.settings.val().sites_complete;
            } else {
                self.ask_host.d.next = self.binding.val().area.all();
            }
        }

        self.leaving.next = self.call.val();
        self.leaving.next.area = self.result.q.val();
        if self.ask_host.q.val() {
            self.leaving.next.outcome = Outcome::AskHost;
        }
        self.question.next.area = self.binding.val().area;
        self.question.next.tested = self.tested.val().to_bits();
        self.question.next.callers = self.sites.found[1].val().to_bits();
    }
}
