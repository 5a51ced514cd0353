//! What the tree is compiled from: the network's runs, and who is handed back to the host.

use std::ops::RangeInclusive;

use tetrascreen_layout::tables::Standing;
use tetrascreen_swmi::pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Identities, Kind, Network, Profile, SiteId, Unlisted};

use super::barring;
use super::restricted::Restricted;

/// Consecutive SSIs.
pub type Span = RangeInclusive<u32>;

pub fn span(range: SsiRange) -> Span {
    range.first().get()..=range.last().get()
}

fn range(span: &Span) -> SsiRange {
    let [first, last] = [span.start(), span.end()].map(|&ssi| Ssi::from_low_bits(ssi));
    SsiRange::new(first, last).expect("a span is not empty")
}

/// The identities and sites whose calls the host decides, whatever their definitions.
#[derive(Debug, Default)]
pub struct HandedBack {
    pub restricted: Restricted,
    /// The emergency destinations that the emergency table lacks.
    pub called: Identities,
}

/// Where the identities of a run are registered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Registration {
    Nowhere,
    At(SiteId),
    OnHost,
}

/// Consecutive identities that differ in nothing but where they are registered.
#[derive(Clone, Debug)]
pub struct Run<'a> {
    pub span: Span,
    pub profile: Option<&'a Profile>,
    pub standing: Standing,
    /// The host decides those of their calls that barring applies to.
    pub barring_on_host: bool,
    /// The host decides the calls to them.
    pub called_on_host: bool,
}

impl Run<'_> {
    /// Whether they may refuse a call or make it an emergency, so that every call to them has to find their entry.
    pub fn is_guarded(&self) -> bool {
        self.called_on_host || self.profile.is_some_and(|profile| profile.accepts_from.is_some())
    }

    pub fn is_subscriber(&self) -> bool {
        self.profile.is_some_and(|profile| profile.kind == Kind::Subscriber)
    }
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub network: &'a Network,
    pub handed_back: &'a HandedBack,
}

impl<'a> Source<'a> {
    pub fn new(network: &'a Network, handed_back: &'a HandedBack) -> Self {
        Self { network, handed_back }
    }

    /// All of `within`, in ascending order. The gaps between the network's runs are runs with no profile.
    pub fn runs(self, within: Span) -> impl Iterator<Item = Run<'a>> {
        let listed = self.network.runs_within(range(&within)).map(|(run, profile)| (span(run), profile));
        with_gaps(within, listed).flat_map(move |(run, profile)| {
            divide(run, &self.handed_back.restricted.callers).flat_map(move |(run, barring_on_host)| {
                divide(run, &self.handed_back.called).map(move |(span, called_on_host)| Run {
                    span,
                    profile,
                    standing: standing(profile),
                    barring_on_host,
                    called_on_host,
                })
            })
        })
    }

    /// The run that holds `ssi`, as far as it lies in `within`. The time this takes depends on that run alone.
    pub fn run_at(self, ssi: u32, within: &Span) -> Option<Run<'a>> {
        let mut first = ssi;
        for reach in (0..u32::BITS).map(|doublings| 1 << doublings) {
            let from = ssi.saturating_sub(reach).max(*within.start());
            first = *self.runs(from..=ssi).last()?.span.start();
            if first > from || from == *within.start() {
                break;
            }
        }
        self.runs(first..=*within.end()).next()
    }

    /// The parts of `run` that are each at one site, or at none.
    pub fn registrations(self, run: &Run<'_>) -> impl Iterator<Item = (Span, Registration)> + use<'a> {
        self.network
            .placements_within(range(&run.span))
            .map(|part| (span(part.identities), part.site.map_or(Registration::Nowhere, Registration::At)))
    }

    /// What one record can say of all of `run`.
    pub fn registration(self, run: &Run<'_>) -> Registration {
        match self.registrations(run).next() {
            None => Registration::Nowhere,
            Some((part, registration)) if part == run.span => registration,
            Some(_) => Registration::OnHost,
        }
    }

    /// Whether the gateware would treat `run` differently from an identity that is not listed.
    pub fn needs_entry(self, run: &Run<'_>, registration: Registration) -> bool {
        let has_standing = match run.standing {
            Standing::Unlisted => false,
            Standing::Listed => self.network.settings().unlisted == Unlisted::Reject,
            Standing::Suspended | Standing::OnHost => true,
        };
        let has_services = run.profile.is_some_and(|profile| {
            profile.closed_user_group.is_some()
                || profile.barring.as_deref().is_some_and(barring::bars_anything)
                || profile.short_numbers.is_some()
                || profile.areas.as_ref().is_some_and(|areas| !areas.is_empty())
        });
        has_standing
            || has_services
            || run.barring_on_host
            || run.is_guarded()
            || registration != Registration::Nowhere
    }
}

fn standing(profile: Option<&Profile>) -> Standing {
    match profile {
        Some(profile) if profile.suspended => Standing::Suspended,
        // The gateware has no clock, and the host may be lost before the time comes.
        Some(profile) if profile.valid_until.is_some() => Standing::OnHost,
        Some(profile) if profile.kind == Kind::Subscriber => Standing::Listed,
        _ => Standing::Unlisted,
    }
}

/// The parts of `whole`, and whether each is in `set`.
fn divide(whole: Span, set: &Identities) -> impl Iterator<Item = (Span, bool)> {
    let limits = range(&whole);
    let later = &set.ranges()[set.ranges().partition_point(|range| range.last() < limits.first())..];
    let inside = later.iter().map_while(move |range| Some((span(range.intersection(limits)?), ())));
    with_gaps(whole, inside).map(|(part, inside)| (part, inside.is_some()))
}

/// `parts`, which ascend within `whole`, and the gaps that they leave in it.
fn with_gaps<T>(
    whole: Span,
    parts: impl Iterator<Item = (Span, T)>,
) -> impl Iterator<Item = (Span, Option<T>)> {
    let (mut next, last) = whole.into_inner();
    let mut parts = parts.peekable();
    std::iter::from_fn(move || {
        let (part, value) = match parts.next_if(|(part, _)| *part.start() == next) {
            Some((part, value)) => (part, Some(value)),
            None if next > last => return None,
            None => (next..=parts.peek().map_or(last, |(part, _)| part.start() - 1), None),
        };
        next = part.end() + 1;
        Some((part, value))
    })
}
