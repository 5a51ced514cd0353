use layout::tables::TableId;

use crate::access::{AcceptsFrom, Emergency, EmergencyMatch};
use crate::area::{Area, Selected};
use crate::barring::{Barred, Barring, DigitFormatter};
use crate::blocks::Delay;
use crate::dial_plan::DialPlan;
use crate::parse::Parser;
use crate::parties::Parties;
use crate::prelude::*;
use crate::tables::{Counters, Message, Register};
use crate::verdict::Verdicts;

const OUTCOMES: usize = layout::screening::Outcome::ALL.len();

const fn later(one: usize, other: usize) -> usize {
    if one > other { one } else { other }
}

// The schedule, in clocks from a request's last word. A stage starts as soon as its last input is there.
const CALL: usize = Parties::LATENCY;
const FORMS: usize = Parser::LATENCY + DialPlan::FORMS_LATENCY;
const DIALLED: usize = Parser::LATENCY + DialPlan::LATENCY;
const EMERGENCY: usize = later(CALL, FORMS);
/// The called identity and the external number are ready to be compared.
const NUMBERS: usize = later(CALL + DigitFormatter::LATENCY, DIALLED);
const BARRING: usize = NUMBERS - Barring::NUMBERS_DUE;
const VERDICT: usize = later(CALL + Area::LATENCY, BARRING + Barring::LATENCY);

/// The stages, joined. It takes a word of a request on every clock, and never stalls.
///
/// ```text
///          .--> Parties --+--> Area -------------------.
///          |              +--> AcceptsFrom ------------+
/// Parser --+              +--> Emergency --------------+--> Verdicts
///          |              '--> DigitFormatter --.      |
///          '--> DialPlan ---> Emergency, ------> Barring
/// ```
#[derive(LogicBlock, Default)]
pub struct Pipeline {
    pub clock: Signal<In, Clock>,
    /// One clock of it drops every call in flight, and takes the tables out of force. No word may come on the next.
    pub reset: Signal<In, Bit>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Always taken. A packet may have any length and any gaps, but `last` is never on consecutive clocks.
    pub requests: Signal<In, Word64>,
    /// Read with a packet's last word, and given back as `to_link`.
    pub from_link: Signal<In, Bit>,
    /// While this is low every verdict is `AskHost`, whatever the settings say.
    pub trusted: Signal<In, Bit>,
    /// `verdict` and `to_link` are valid, [`Pipeline::LATENCY`] clocks after a last word. They cannot be held back.
    pub decided: Signal<Out, Bit>,
    /// Its generation and its clocks are zero.
    pub verdict: Signal<Out, Verdict>,
    pub to_link: Signal<Out, Bit>,
    pub tables_in_force: Signal<Out, Bit>,

    settings: Register<SettingsWord>,
    parser: Parser,
    parties: Parties,
    dial_plan: DialPlan,
    emergency: Emergency,
    accepts_from: AcceptsFrom,
    formatter: DigitFormatter,
    barring: Barring,
    area: Area,
    verdicts: Verdicts,
    counters: Counters<{ TableId::OutcomeCounters as usize }, OUTCOMES>,

    call_for_emergency: Delay<Call, { EMERGENCY - CALL }>,
    forms: Delay<Forms, { EMERGENCY - FORMS }>,
    call_for_barring: Delay<Call, { BARRING - CALL }>,
    from_entry: Delay<Bit, { NUMBERS - BARRING }>,
    identity: Delay<Bits<68>, { NUMBERS - CALL - DigitFormatter::LATENCY }>,
    dialled_number: Delay<Number, { NUMBERS - DIALLED }>,
    entry_number: Delay<Number, { NUMBERS - Parties::NUMBER_LATENCY }>,
    // These wait for the verdict.
    call: Delay<Call, { VERDICT - CALL }>,
    destination: Delay<EmergencyMatch, { VERDICT - EMERGENCY - Emergency::LATENCY }>,
    accepted: Delay<Bit, { VERDICT - CALL - AcceptsFrom::LATENCY }>,
    barred: Delay<Barred, { VERDICT - BARRING - Barring::LATENCY }>,
    selected: Delay<Selected, { VERDICT - CALL - Area::LATENCY }>,
    for_link: Delay<Bit, { Verdicts::LATENCY }>,
    /// Bit `n` says that a last word came `n + 1` clocks ago. Reset clears this alone: the calls that it forgets run
    /// on through the stages, and come to nothing.
    in_flight: DFF<Bits<{ Pipeline::LATENCY }>>,
    in_force: DFF<Bit>,
    oldest: Const<7, { Pipeline::LATENCY as u128 - 1 }>,
    one_outcome: Const<OUTCOMES, 1>,
}

impl Pipeline {
    /// The clocks from a request's last word to its verdict.
    pub const LATENCY: usize = VERDICT + Verdicts::LATENCY;
}

impl Logic for Pipeline {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            settings,
            parser,
            parties,
            dial_plan,
            emergency,
            accepts_from,
            formatter,
            barring
        );
        clock!(
            self,
            clock,
            area,
            verdicts,
            counters,
            call_for_emergency,
            forms,
            call_for_barring,
            from_entry
        );
        clock!(self, clock, identity, dialled_number, entry_number, call, destination, accepted, barred);
        clock!(self, clock, selected, for_link, in_flight, in_force);

        self.settings.ring_in.next = self.ring_in.val();
        self.parties.ring_in.next = self.settings.ring_out.val();
        self.dial_plan.ring_in.next = self.parties.ring_out.val();
        self.emergency.ring_in.next = self.dial_plan.ring_out.val();
        self.accepts_from.ring_in.next = self.emergency.ring_out.val();
        self.barring.ring_in.next = self.accepts_from.ring_out.val();
        self.area.ring_in.next = self.barring.ring_out.val();
        self.counters.ring_in.next = self.area.ring_out.val();
        self.ring_out.next = self.counters.ring_out.val();

        self.settings.reset.next = self.reset.val();
        self.parser.settings.next = self.settings.word.val();
        self.parties.settings.next = self.settings.word.val();
        self.dial_plan.settings.next = self.settings.word.val();
        self.emergency.settings.next = self.settings.word.val();
        self.barring.international_prefix.next = self.settings.word.val().international_prefix;
        self.verdicts.settings.next = self.settings.word.val();
        self.in_force.d.next = self.settings.word.val().in_force && self.trusted.val();
        self.tables_in_force.next = self.in_force.q.val();

        self.parser.reset.next = self.reset.val();
        self.parser.requests.next = self.requests.val();
        self.parser.from_link.next = self.from_link.val();
        self.parties.request.next = self.parser.request.val();
        self.parties.address.next = self.parser.address.val();
        self.parties.pdu.next = self.parser.pdu.val();
        self.dial_plan.dialled.next = self.parser.dialled.val();

        self.call_for_emergency.d.next = self.parties.call.val();
        self.forms.d.next = self.dial_plan.forms.val();
        self.emergency.call.next = self.call_for_emergency.q.val();
        self.emergency.forms.next = self.forms.q.val();
        self.accepts_from.call.next = self.parties.call.val();
        self.area.call.next = self.parties.call.val();

        self.formatter.call.next = self.parties.call.val();
        self.identity.d.next = self.formatter.digits.val();
        self.dialled_number.d.next = self.dial_plan.number.val();
        self.entry_number.d.next = self.parties.entry_number.val();
        self.call_for_barring.d.next = self.parties.call.val();
        self.from_entry.d.next = self.call_for_barring.q.val().entry_external;
        self.barring.valid.next = self.call_for_barring.q.val().valid;
        self.barring.list.next = self.call_for_barring.q.val().barring;
        self.barring.identity.next = self.identity.q.val();
        self.barring.external.next = self.dialled_number.q.val();
        if self.from_entry.q.val() {
            self.barring.external.next = self.entry_number.q.val();
        }

        self.call.d.next = self.parties.call.val();
        self.destination.d.next = self.emergency.destination.val();
        self.accepted.d.next = self.accepts_from.accepted.val();
        self.barred.d.next = self.barring.barred.val();
        self.selected.d.next = self.area.selected.val();
        self.verdicts.in_force.next = self.in_force.q.val();
        self.verdicts.call.next = self.call.q.val();
        self.verdicts.destination.next = self.destination.q.val();
        self.verdicts.accepted.next = self.accepted.q.val();
        self.verdicts.barred.next = self.barred.q.val();
        self.verdicts.selected.next = self.selected.q.val();
        self.verdict.next = self.verdicts.verdict.val();
        self.for_link.d.next = self.call.q.val().from_link;
        self.to_link.next = self.for_link.q.val();

        self.in_flight.d.next =
            (self.in_flight.q.val() << 1) | (self.requests.val().valid && self.requests.val().last).to_bits();
        if self.reset.val() {
            self.in_flight.d.next = 0.into();
        }
        self.decided.next = self.in_flight.q.val().get_bit(self.oldest.val().index());
        self.counters.events.next = 0.into();
        if self.decided.val() {
            self.counters.events.next =
                self.one_outcome.val() << self.verdicts.verdict.val().outcome.to_bits::<4>();
        }
    }
}
