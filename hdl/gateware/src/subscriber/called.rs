use crate::blocks::Stage;
use crate::prelude::*;

/// Adds what is known of the called party. Few calls need it, so a miss is noted and left to the stage that does.
#[derive(LogicBlock, Default)]
pub struct Called {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWord>,
    pub arriving: Signal<In, Call>,
    /// The word for the called SSI, at step 9.
    pub found: Signal<In, SubscriberWord>,
    pub leaving: Signal<Out, Call>,
    stage: Stage<9>,
    home: DFF<Bit>,
    internal: DFF<Bit>,
    is_caller: DFF<Bit>,
    call: Signal<Local, Call>,
    party: Signal<Local, SubscriberWord>,
}

impl Logic for Called {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stage);
        dff_setup!(self, clock, home, internal, is_caller);
        self.stage.arriving.next = self.arriving.val();
        self.call.next = self.stage.call.val();
        self.home.d.next =
            self.call.val().mcc == self.settings.val().mcc && self.call.val().mnc == self.settings.val().mnc;
        self.internal.d.next = self.home.q.val() && !self.call.val().has_external;
        self.is_caller.d.next = self.internal.q.val() && self.call.val().ssi == self.call.val().caller;

        self.party.next = 0.into();
        if self.is_caller.q.val() {
            // The word may have changed since the caller was looked up, and a call must see one version of it.
            self.party.next.registered = self.call.val().caller_registered;
            self.party.next.site = self.call.val().caller_site;
            self.party.next.closed_user_group = self.call.val().caller_group;
            self.party.next.areas = self.call.val().caller_areas;
        } else if self.internal.q.val() {
            self.party.next = self.found.val();
        }
        self.leaving.next = self.call.val();
        self.leaving.next.home = self.home.q.val();
        self.leaving.next.internal = self.internal.q.val();
        self.leaving.next.called_on_host =
            self.internal.q.val() && !self.found.val().used && !self.settings.val().subscribers_complete;
        self.leaving.next.called_registered = self.party.val().registered;
        self.leaving.next.called_site = self.party.val().site;
        self.leaving.next.called_group = self.party.val().closed_user_group;
        self.leaving.next.called_areas = self.party.val().areas;
    }
}
