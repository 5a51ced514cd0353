use crate::area::Area;
use crate::barring::{Barring, Speller};
use crate::parse::Parser;
use crate::prelude::*;
use crate::short_number::ShortNumber;
use crate::subscriber::Subscribers;
use crate::tables::{Message, Register};
use crate::verdict::Verdicts;

/// The stages, in order. It takes a request byte on any clock and never stalls: every request is at least 16 bytes
/// long, and no stage needs more than 16 clocks.
#[derive(LogicBlock, Default)]
pub struct Pipeline {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// The tables' generation.
    pub generation: Signal<In, Bits<16>>,
    /// What the tables hold is not to be trusted, whatever the settings say.
    pub was_reset: Signal<In, Bit>,
    pub requests: Signal<In, Beat>,
    pub from_link: Signal<In, Bit>,
    pub verdicts: Signal<Out, Beat>,
    pub to_link: Signal<Out, Bit>,
    pub tables_in_force: Signal<Out, Bit>,
    settings: Register<SettingsWord>,
    parser: Parser,
    subscribers: Subscribers,
    short_number: ShortNumber,
    speller: Speller,
    barring: Barring,
    area: Area,
    verdict: Verdicts,
    now: DFF<Bits<7>>,
    in_force: DFF<Bit>,
    stamp: Signal<Local, Call>,
    /// As the stages have decided it. Rules that only the host has may still send it there.
    decided: Signal<Local, Call>,
}

impl Pipeline {
    /// With tables of the given sizes.
    pub fn new(sizes: &TableSizes) -> Self {
        Self {
            subscribers: Subscribers::new(sizes),
            short_number: ShortNumber::new(sizes),
            barring: Barring::new(sizes),
            area: Area::new(sizes),
            ..Self::default()
        }
    }
}

impl Logic for Pipeline {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, settings, parser, subscribers, short_number, speller, barring, area, verdict);
        dff_setup!(self, clock, now, in_force);
        self.now.d.next = self.now.q.val() + 1;
        self.in_force.d.next = self.settings.word.val().in_force && !self.was_reset.val();
        self.tables_in_force.next = self.in_force.q.val();
        self.stamp.next = 0.into();
        self.stamp.next.from_link = self.from_link.val();
        self.stamp.next.generation = self.generation.val();
        self.stamp.next.in_force = self.in_force.q.val();
        self.stamp.next.arrived = self.now.q.val();

        self.settings.reset.next = self.reset.val();
        self.parser.reset.next = self.reset.val();
        self.parser.stamp.next = self.stamp.val();
        self.parser.requests.next = self.requests.val();
        self.subscribers.caller_arriving.next = self.parser.leaving.val();
        self.short_number.arriving.next = self.subscribers.caller_leaving.val();
        self.subscribers.called_arriving.next = self.short_number.leaving.val();
        self.speller.arriving.next = self.short_number.leaving.val();
        self.barring.arriving.next = self.subscribers.called_leaving.val();
        self.barring.numbers.next = self.speller.numbers.val();
        self.area.arriving.next = self.barring.leaving.val();
        self.decided.next = self.area.leaving.val();
        self.verdict.arriving.next = self.decided.val();
        if self.decided.val().outcome == Outcome::Allow
            || self.decided.val().outcome == Outcome::BarredOutsideGroup
            || self.decided.val().outcome == Outcome::BarredService
            || self.decided.val().outcome == Outcome::BarredAddress
            || self.decided.val().outcome == Outcome::OutsideArea
        {
            if self.settings.word.val().access_on_host {
                self.verdict.arriving.next.outcome = Outcome::AskHost;
            }
            if self.settings.word.val().external_on_host && self.decided.val().has_external {
                self.verdict.arriving.next.outcome = Outcome::AskHost;
            }
        }
        if self.decided.val().outcome == Outcome::OutsideArea
            && self.decided.val().group_call
            && self.settings.word.val().inhibition
        {
            self.verdict.arriving.next.outcome = Outcome::AskHost;
        }
        self.verdict.in_force.next = self.in_force.q.val();
        self.verdict.now.next = self.now.q.val();
        self.verdicts.next = self.verdict.bytes.val();
        self.to_link.next = self.verdict.to_link.val();

        self.parser.settings.next = self.settings.word.val();
        self.subscribers.settings.next = self.settings.word.val();
        self.speller.settings.next = self.settings.word.val();
        self.barring.settings.next = self.settings.word.val();
        self.area.settings.next = self.settings.word.val();

        self.settings.ring_in.next = self.ring_in.val();
        self.subscribers.ring_in.next = self.settings.ring_out.val();
        self.short_number.ring_in.next = self.subscribers.ring_out.val();
        self.barring.ring_in.next = self.short_number.ring_out.val();
        self.area.ring_in.next = self.barring.ring_out.val();
        self.verdict.ring_in.next = self.area.ring_out.val();
        self.ring_out.next = self.verdict.ring_out.val();
    }
}
