//! The last stage: it applies the rules in order to what the other stages have found.

use crate::access::EmergencyMatch;
use crate::area::Selected;
use crate::barring::Barred;
use crate::prelude::*;

/// Decides a call. All of its inputs are valid on clock 0.
#[derive(LogicBlock, Default)]
pub struct Verdicts {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWord>,
    /// The tables are in force.
    pub in_force: Signal<In, Bit>,
    pub call: Signal<In, Call>,
    pub destination: Signal<In, EmergencyMatch>,
    /// The caller is in the called party's `accepts_from`.
    pub accepted: Signal<In, Bit>,
    pub barred: Signal<In, Barred>,
    pub selected: Signal<In, Selected>,
    /// Its generation and its clocks are zero.
    pub verdict: Signal<Out, Verdict>,
    internal: Signal<Local, Bit>,
    /// Clock 1. Each rule by itself gives `Allow`, a reason, or `AskHost`.
    waiting: DFF<Call>,
    standing: DFF<Outcome>,
    acceptance: DFF<Outcome>,
    same_group: DFF<Bit>,
    group_on_host: DFF<Bit>,
    has_list: DFF<Bit>,
    list_on_host: DFF<Bit>,
    confined: DFF<Bit>,
    service: DFF<Bit>,
    address: DFF<Outcome>,
    is_destination: DFF<Bit>,
    maybe_destination: DFF<Bit>,
    area_found: DFF<Selected>,
    /// Clock 2.
    judged: DFF<Call>,
    access: DFF<Outcome>,
    barring: DFF<Outcome>,
    area: DFF<Outcome>,
    area_result: DFF<AreaResult>,
    emergency: DFF<Bit>,
    /// Clock 3.
    described: DFF<Call>,
    outcome: DFF<Outcome>,
    names_destination: DFF<Bit>,
    reached_area: DFF<Bit>,
    final_area: DFF<AreaResult>,
    final_emergency: DFF<Bit>,
    /// Clock 4.
    result: DFF<Verdict>,
}

impl Verdicts {
    pub const LATENCY: usize = 4;
}

impl Logic for Verdicts {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, waiting, standing, acceptance, same_group, group_on_host, has_list, list_on_host);
        clock!(self, clock, confined, service, address, is_destination, maybe_destination, area_found);
        clock!(self, clock, judged, access, barring, area, area_result, emergency);
        clock!(
            self,
            clock,
            described,
            outcome,
            names_destination,
            reached_area,
            final_area,
            final_emergency,
            result
        );

        self.waiting.d.next = self.call.val();
        self.area_found.d.next = self.selected.val();
        self.is_destination.d.next = self.destination.val() == EmergencyMatch::Yes;
        self.maybe_destination.d.next = self.destination.val() == EmergencyMatch::Maybe
            || (self.call.val().home && self.call.val().accepts_from.all());
        self.standing.d.next = Outcome::Allow;
        if self.call.val().standing == Standing::OnHost || self.selected.val().site_on_host {
            self.standing.d.next = Outcome::AskHost;
        } else if self.call.val().standing == Standing::Suspended {
            self.standing.d.next = Outcome::Suspended;
        } else if self.call.val().standing == Standing::Unlisted && self.settings.val().reject_unlisted {
            self.standing.d.next = Outcome::NotListed;
        }
        self.acceptance.d.next = Outcome::Allow;
        if self.call.val().home
            && self.call.val().accepts_from != 0
            && !self.call.val().override_incoming
            && !self.accepted.val()
        {
            self.acceptance.d.next = Outcome::NotAccepted;
        }

        // Emergency alarms travel as messages, so their only barring is that of short data as a whole.
        self.has_list.d.next = self.call.val().barring != 0
            && !self.call.val().override_barring
            && self.call.val().kind != PduType::Status;
        self.list_on_host.d.next = self.call.val().barring.all();
        self.internal.next = self.call.val().home && !self.call.val().has_external;
        self.same_group.d.next = self.internal.val()
            && self.call.val().caller_group != 0
            && self.call.val().caller_group == self.call.val().called_group;
        self.group_on_host.d.next = self.internal.val()
            && self.call.val().caller_group != 0
            && self.call.val().called_group != 0
            && (self.call.val().caller_group.all() || self.call.val().called_group.all());
        self.confined.d.next = false;
        self.service.d.next = self.barred.val().short_data;
        self.address.d.next = Outcome::Allow;
        if self.call.val().kind == PduType::Setup {
            self.confined.d.next = self.barred.val().confined;
            self.service.d.next = self.barred.val().speech;
            if self.call.val().data {
                self.service.d.next = self.barred.val().data;
            }
            if self.barred.val().identity == Ruling::Bar
                || (self.call.val().has_external && self.barred.val().external == Ruling::Bar)
            {
                self.address.d.next = Outcome::BarredAddress;
            } else if self.barred.val().identity == Ruling::AskHost
                || (self.call.val().has_external && self.barred.val().external == Ruling::AskHost)
            {
                self.address.d.next = Outcome::AskHost;
            }
        }

        // Access. An emergency destination is exempt from all of it, and a claimed emergency from all but suspension.
        self.judged.d.next = self.waiting.q.val();
        self.emergency.d.next = self.is_destination.q.val() || self.waiting.q.val().claims_emergency;
        if self.is_destination.q.val()
            || (self.waiting.q.val().claims_emergency
                && (self.standing.q.val() == Outcome::Allow || self.standing.q.val() == Outcome::NotListed))
        {
            self.access.d.next = Outcome::Allow;
        } else if self.maybe_destination.q.val() {
            self.access.d.next = Outcome::AskHost;
        } else if self.waiting.q.val().kind == PduType::Status
            && !self.settings.val().statuses_complete
            && (self.standing.q.val() != Outcome::Allow || self.acceptance.q.val() != Outcome::Allow)
        {
            self.access.d.next = Outcome::AskHost;
        } else if self.standing.q.val() != Outcome::Allow {
            self.access.d.next = self.standing.q.val();
        } else {
            self.access.d.next = self.acceptance.q.val();
        }

        // Barring (prETS 300 392-12-18, 6.3.3).
        if !self.has_list.q.val() || self.emergency.d.val() {
            self.barring.d.next = Outcome::Allow;
        } else if self.list_on_host.q.val() || (self.confined.q.val() && self.group_on_host.q.val()) {
            self.barring.d.next = Outcome::AskHost;
        } else if self.confined.q.val() && !self.same_group.q.val() {
            self.barring.d.next = Outcome::BarredOutsideGroup;
        } else if self.service.q.val() {
            self.barring.d.next = Outcome::BarredService;
        } else {
            self.barring.d.next = self.address.q.val();
        }

        // Area.
        self.area_result.d.next = self.area_found.q.val().result;
        self.area.d.next = Outcome::Allow;
        if self.area_found.q.val().on_host {
            self.area.d.next = Outcome::AskHost;
        } else if self.area_found.q.val().result == AreaResult::Outside && !self.emergency.d.val() {
            self.area.d.next = Outcome::OutsideArea;
            if self.settings.val().inhibition {
                self.area.d.next = Outcome::AskHost;
            }
        }

        // The first step that does not allow the call decides it.
        self.described.d.next = self.judged.q.val();
        self.final_area.d.next = self.area_result.q.val();
        self.final_emergency.d.next = self.emergency.q.val();
        self.names_destination.d.next = self.in_force.val() && self.judged.q.val().outcome == Outcome::Allow;
        self.reached_area.d.next = false;
        if !self.in_force.val() {
            self.outcome.d.next = Outcome::AskHost;
        } else if self.judged.q.val().outcome != Outcome::Allow {
            self.outcome.d.next = self.judged.q.val().outcome;
        } else if self.access.q.val() != Outcome::Allow {
            self.outcome.d.next = self.access.q.val();
        } else if self.barring.q.val() != Outcome::Allow || self.judged.q.val().kind != PduType::Setup {
            self.outcome.d.next = self.barring.q.val();
        } else {
            self.outcome.d.next = self.area.q.val();
            self.reached_area.d.next = true;
        }

        self.result.d.next = 0.into();
        self.result.d.next.tag = self.described.q.val().tag;
        self.result.d.next.outcome = self.outcome.q.val();
        if self.names_destination.q.val() && self.outcome.q.val() != Outcome::AskHost {
            self.result.d.next.entry_external = self.described.q.val().entry_external;
            self.result.d.next.override_barring = self.described.q.val().override_barring;
            self.result.d.next.override_cad = self.described.q.val().override_cad;
            self.result.d.next.other_facility = self.described.q.val().other_facility;
            self.result.d.next.ssi = self.described.q.val().ssi;
            self.result.d.next.mcc = self.described.q.val().mcc;
            self.result.d.next.mnc = self.described.q.val().mnc;
            if self.reached_area.q.val() {
                self.result.d.next.area = self.final_area.q.val();
                self.result.d.next.emergency = self.final_emergency.q.val();
            }
        }
        self.verdict.next = self.result.q.val();
    }
}
