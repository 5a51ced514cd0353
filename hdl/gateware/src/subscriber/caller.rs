use crate::blocks::Stage;
use crate::prelude::*;

/// Adds the caller's services to a call. A caller who is not listed has none.
#[derive(LogicBlock, Default)]
pub struct Caller {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWord>,
    pub arriving: Signal<In, Call>,
    /// The caller's word, at step 9.
    pub found: Signal<In, SubscriberWord>,
    pub leaving: Signal<Out, Call>,
    stage: Stage<9>,
    call: Signal<Local, Call>,
}

impl Logic for Caller {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stage);
        self.stage.arriving.next = self.arriving.val();
        self.call.next = self.stage.call.val();

        self.leaving.next = self.call.val();
        self.leaving.next.caller_registered = self.found.val().registered;
        self.leaving.next.caller_site = self.found.val().site;
        self.leaving.next.caller_group = self.found.val().closed_user_group;
        self.leaving.next.barring = self.found.val().barring;
        self.leaving.next.short_numbers = self.found.val().short_numbers;
        self.leaving.next.caller_areas = self.found.val().areas;
        if !self.call.val().has_site {
            self.leaving.next.has_site = self.found.val().registered;
            self.leaving.next.site = self.found.val().site;
        }
        // A message to a full address goes ahead whoever sends it.
        if self.call.val().outcome == Outcome::Allow
            && (self.call.val().setup || self.call.val().short)
            && !self.found.val().used
            && !self.settings.val().subscribers_complete
        {
            self.leaving.next.outcome = Outcome::AskHost;
        }
    }
}
