//! The facts on which a verdict rests, found with the engine's own rules.

use std::sync::Arc;

use tetrascreen_pdu::cmce::Routeing;
use tetrascreen_pdu::view::View;
use tetrascreen_pdu::{AreaNumber, Digits, Ssi};

use crate::engine::{Destination, ResolvedSetup, restriction_behind};
use crate::{
    AreaResult, FullNumber, Network, Request, SiteId, StringMatch, Verdict, external_number, screen,
};

/// A verdict, with what the engine looks at on the way and does not keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grounds {
    /// What [`screen`] gives.
    pub verdict: Verdict,
    /// The external number that goes with [`Verdict::called`].
    pub external: Option<Digits>,
    /// That number as barring compares it. `None` also if the dial plan finds it ambiguous.
    pub compared: Option<FullNumber>,
    /// Whether the destination is an emergency destination.
    pub emergency_destination: bool,
    /// The caller's barring string that the called identity starts with, whether or not barring applied.
    pub identity_match: Option<StringMatch>,
    /// The same for the external number.
    pub external_match: Option<StringMatch>,
    /// The area that the call selects.
    pub area: Option<SelectedArea>,
}

/// Which area a call selects, and which site is tested against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SelectedArea {
    /// Its number.
    pub number: AreaNumber,
    /// Whose areas the number refers to, unless they are held in another network.
    pub owner: Option<Ssi>,
    /// The site that is tested, if it is known. It need not be listed.
    pub site: Option<SiteId>,
}

impl Grounds {
    /// Decides a request in software.
    pub fn of(network: &Network, request: &Request<'_>) -> Self {
        let verdict = screen(network, request);
        let external = external_number(network, request, &verdict);
        let view = View::parse(request.pdu);
        let setup = if let Some(View::Setup(setup)) = &view { Some(setup) } else { None };
        let (settings, group_call) = (network.settings(), setup.is_some_and(|setup| setup.group_call));
        let numbering = settings.numbering();
        let bare = Self {
            verdict,
            external,
            compared: external.and_then(|dialled| numbering.number(dialled)),
            emergency_destination: verdict
                .called
                .is_some_and(|called| settings.is_emergency_destination(called, external, group_call)),
            identity_match: None,
            external_match: None,
            area: None,
        };
        let (Some(identity), Some(setup)) = (verdict.called, setup) else { return bare };
        let caller = network.profile(request.sender);
        let call =
            ResolvedSetup { network, request, setup, caller, called: Destination { identity, external } };
        let barring = caller.and_then(|caller| caller.barring.as_deref());
        Self {
            identity_match: barring.and_then(|barring| match FullNumber::of_identity(identity) {
                Some(number) => barring.tetra.find(number, numbering.without_plan()),
                None => barring.tetra.bar_all().then_some(StringMatch::BAR_ALL),
            }),
            external_match: barring.and_then(|barring| barring.external.find(bare.compared?, numbering)),
            area: selected_area(&call),
            ..bare
        }
    }

    /// The name of the restriction that rejects the request, if one does.
    pub fn restriction<'a>(&self, network: &'a Network, request: &Request<'_>) -> Option<&'a Arc<str>> {
        let view = network.is_restricted().then(|| View::parse(request.pdu))??;
        restriction_behind(network, request, &view, &self.verdict, self.external)
    }
}

fn selected_area(call: &ResolvedSetup<'_>) -> Option<SelectedArea> {
    let (number, routeing) = call.selection()?;
    let owner = match routeing {
        _ if call.selected_area() == Err(AreaResult::Deferred) => None,
        _ if call.selected_area() == Err(AreaResult::NotSubscribed) && !call.setup.group_call => {
            Some(call.request.sender)
        }
        Routeing::SameSwmi | Routeing::Other(_) => Some(call.request.sender),
        Routeing::EndSwmi | Routeing::CalledHomeSwmi => Some(call.called.identity.ssi),
    };
    Some(SelectedArea { number, owner, site: call.tested_site() })
}
