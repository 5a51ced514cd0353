//! The first half of the pipeline: from a request's header and address to both of its parties.

use crate::blocks::Delay;
use crate::identities::Identities;
use crate::parse::Parser;
use crate::prelude::*;
use crate::short_number::ShortNumber;
use crate::tables::Message;

// Clocks from a request's last word, as for the parser.
const CALLER: usize = Parser::REQUEST_LATENCY + Identities::CALLER_LATENCY;
const EXPANDED: usize = CALLER + ShortNumber::LATENCY;
const CALLED: usize = EXPANDED + Identities::CALLED_LATENCY;

/// Looks the caller up, expands a short number from its list, looks the called party up, and gathers it all into a
/// [`Call`]. Each input is valid on the clock on which the [`Parser`] gives it.
#[derive(LogicBlock, Default)]
pub struct Parties {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub request: Signal<In, Request>,
    pub address: Signal<In, Address>,
    pub pdu: Signal<In, Pdu>,
    /// Valid on clock [`Parties::NUMBER_LATENCY`], if the call turns out to have `entry_external`.
    pub entry_number: Signal<Out, Number>,
    /// Valid on clock [`Parties::LATENCY`].
    pub call: Signal<Out, Call>,
    identities: Identities,
    short_number: ShortNumber,
    caller_found: Delay<Bit, { CALLER - Parser::REQUEST_LATENCY }>,
    expanded: Delay<Bit, { EXPANDED - CALLER }>,
    dialled: Delay<Address, { CALLER - Parser::ADDRESS_LATENCY }>,
    // These wait for the called party.
    header: Delay<Request, { CALLED - Parser::REQUEST_LATENCY }>,
    parsed: Delay<Pdu, { CALLED - Parser::LATENCY }>,
    caller: Delay<IdentityWord, { CALLED - CALLER }>,
    destination: Delay<Destination, { CALLED - EXPANDED }>,
    /// A short number's overrides are for the number that was defined, not for any that the caller cares to add.
    as_defined: Signal<Local, Bit>,
    has_external: Signal<Local, Bit>,
    place: Signal<Local, Place>,
    gathered: DFF<Call>,
    site_on_host: Const<13, { layout::tables::SITE_ON_HOST as u128 }>,
}

impl Parties {
    pub const NUMBER_LATENCY: usize = EXPANDED;
    pub const LATENCY: usize = CALLED + 1;
}

impl Logic for Parties {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, identities, short_number, caller_found, expanded, dialled, header, parsed);
        clock!(self, clock, caller, destination, gathered);
        self.identities.ring_in.next = self.ring_in.val();
        self.short_number.ring_in.next = self.identities.ring_out.val();
        self.ring_out.next = self.short_number.ring_out.val();
        self.identities.settings.next = self.settings.val();

        self.identities.find_caller.next = self.request.val().valid;
        self.identities.caller_ssi.next = self.request.val().caller;
        self.caller_found.d.next = self.request.val().valid;
        self.dialled.d.next = self.address.val();

        self.short_number.valid.next = self.caller_found.q.val();
        self.short_number.address.next = self.dialled.q.val();
        self.short_number.list.next = self.identities.caller.val().short_numbers;
        self.expanded.d.next = self.caller_found.q.val();
        self.entry_number.next = self.short_number.number.val();

        self.identities.find_called.next = self.expanded.q.val();
        self.identities.called_ssi.next = self.short_number.destination.val().ssi;
        self.header.d.next = self.request.val();
        self.parsed.d.next = self.pdu.val();
        self.caller.d.next = self.identities.caller.val();
        self.destination.d.next = self.short_number.destination.val();

        self.gathered.d.next.valid = self.header.q.val().valid;
        self.gathered.d.next.from_link = self.header.q.val().from_link;
        self.gathered.d.next.tag = self.header.q.val().tag;
        self.gathered.d.next.outcome = self.parsed.q.val().outcome;
        if self.parsed.q.val().outcome == Outcome::Allow {
            self.gathered.d.next.outcome = self.destination.q.val().outcome;
        }

        self.has_external.next = self.parsed.q.val().has_external || self.destination.q.val().entry_external;
        self.gathered.d.next.kind = self.parsed.q.val().kind;
        self.gathered.d.next.data = self.parsed.q.val().data;
        self.gathered.d.next.group_call = self.parsed.q.val().group_call;
        self.gathered.d.next.area_number = self.parsed.q.val().area_number;
        self.gathered.d.next.area_owner = self.parsed.q.val().area_owner;
        self.gathered.d.next.other_facility = self.parsed.q.val().other_facility;
        self.gathered.d.next.claims_emergency = self.parsed.q.val().urgent
            && (self.parsed.q.val().kind == PduType::Status
                || (self.settings.val().priority_15_is_emergency
                    && (self.settings.val().priority_15_reaches_outside || !self.has_external.val())));

        self.place.next.known = self.caller.q.val().registered;
        self.place.next.on_host = (self.caller.q.val().site & self.site_on_host.val()).any();
        self.place.next.site = self.caller.q.val().site;
        if self.header.q.val().has_site {
            self.place.next.known = true;
            self.place.next.site = self.header.q.val().site;
        }
        self.gathered.d.next.caller_place = self.place.val();
        self.gathered.d.next.caller = self.header.q.val().caller;
        self.gathered.d.next.standing = self.caller.q.val().standing;
        self.gathered.d.next.caller_group = self.caller.q.val().closed_user_group;
        self.gathered.d.next.barring = self.caller.q.val().barring;
        self.gathered.d.next.caller_areas = self.caller.q.val().areas;

        self.as_defined.next = self.destination.q.val().entry_external || !self.parsed.q.val().has_external;
        self.gathered.d.next.ssi = self.destination.q.val().ssi;
        self.gathered.d.next.mcc = self.destination.q.val().mcc;
        self.gathered.d.next.mnc = self.destination.q.val().mnc;
        self.gathered.d.next.home = self.destination.q.val().mcc == self.settings.val().mcc
            && self.destination.q.val().mnc == self.settings.val().mnc;
        self.gathered.d.next.has_external = self.has_external.val();
        self.gathered.d.next.entry_external = self.destination.q.val().entry_external;
        self.gathered.d.next.override_barring =
            self.as_defined.val() && self.destination.q.val().override_barring;
        self.gathered.d.next.override_cad = self.as_defined.val() && self.destination.q.val().override_cad;
        self.gathered.d.next.override_incoming =
            self.as_defined.val() && self.destination.q.val().override_incoming;
        self.gathered.d.next.entry_emergency = self.as_defined.val() && self.destination.q.val().emergency;
        if self.parsed.q.val().group_call {
            self.gathered.d.next.entry_emergency =
                self.as_defined.val() && self.destination.q.val().group_emergency;
        }

        self.place.next.known = self.identities.called.val().registered;
        self.place.next.on_host = (self.identities.called.val().site & self.site_on_host.val()).any();
        self.place.next.site = self.identities.called.val().site;
        self.gathered.d.next.called_place = self.place.val();
        self.gathered.d.next.accepts_from = self.identities.called.val().accepts_from;
        self.gathered.d.next.called_group = self.identities.called.val().closed_user_group;
        self.gathered.d.next.called_areas = self.identities.called.val().areas;
        self.call.next = self.gathered.q.val();
    }
}
