//! Area selection (AS).

use std::sync::Arc;

use tetrascreen_pdu::AreaNumber;
use tetrascreen_pdu::cmce::Routeing;
use tetrascreen_pdu::view::Setup;

use super::destination::Destination;
use crate::{Area, AreaResult, AreaSet, Network, Profile, Request, Site, SiteId};

/// A U-SETUP whose destination is known.
pub(crate) struct ResolvedSetup<'a> {
    pub network: &'a Network,
    pub request: &'a Request<'a>,
    pub setup: &'a Setup,
    pub caller: Option<&'a Profile>,
    pub called: Destination,
}

impl<'a> ResolvedSetup<'a> {
    pub fn callers_site(&self) -> Option<&'a Site> {
        self.network.site(self.callers_site_id()?)
    }

    fn callers_site_id(&self) -> Option<SiteId> {
        self.request.site.or_else(|| self.network.registration(self.request.sender))
    }

    /// The caller's site in a group call, and the called user's in an individual call.
    pub fn tested_site(&self) -> Option<SiteId> {
        if self.setup.group_call { self.callers_site_id() } else { self.called.registration(self.network) }
    }

    /// Whether `site` is in `area`, if that can be known.
    pub fn covers(&self, area: &Area, site: &Site) -> Option<bool> {
        self.network.covers(area, site, self.callers_site())
    }

    /// The area number that the call selects, and the SwMI whose definitions it means.
    pub fn selection(&self) -> Option<(AreaNumber, Routeing)> {
        match (self.setup.area, self.setup.invoke) {
            (Some(number), _) if self.setup.group_call => Some((number, Routeing::CalledHomeSwmi)),
            (Some(number), _) => Some((number, Routeing::SameSwmi)),
            (None, Some((routeing, number))) => Some((number?, routeing)),
            (None, None) => None,
        }
    }

    /// The definition of the selected area, or the result of having none (EN 300 392-12-8, 5.4.2.1).
    #[inline(always)]
    pub fn selected_area(&self) -> Result<&'a Arc<Area>, AreaResult> {
        let (number, routeing) = self.selection().ok_or(AreaResult::None)?;
        // In an individual call the subscription is the caller's, whoever owns the definitions (5.4.1.2.1).
        if !self.setup.group_call && areas_of(self.caller).is_none() {
            return Err(AreaResult::NotSubscribed);
        }
        let owner = match routeing {
            Routeing::SameSwmi => self.caller,
            Routeing::Other(mni) if mni == self.network.settings().home => self.caller,
            Routeing::EndSwmi | Routeing::CalledHomeSwmi if self.called.is_home(self.network) => {
                self.called.profile(self.network)
            }
            _ => return Err(AreaResult::Deferred),
        };
        let areas = areas_of(owner);
        if self.setup.group_call && areas.is_none() {
            return Err(AreaResult::NotSubscribed);
        }
        areas.and_then(|areas| areas.get(number)).ok_or(match number {
            AreaNumber::ALL_AREAS => AreaResult::None,
            _ => AreaResult::NotDefined,
        })
    }
}

#[inline]
fn areas_of(owner: Option<&Profile>) -> Option<&AreaSet> {
    owner?.areas.as_deref().filter(|areas| !areas.is_empty())
}

/// Whether the selected area holds the site to be tested.
#[inline(always)]
pub(super) fn area(call: &ResolvedSetup<'_>) -> AreaResult {
    // Most calls select none, and are spared the function call.
    if call.setup.area.is_none() && call.setup.invoke.is_none() { AreaResult::None } else { test_area(call) }
}

fn test_area(call: &ResolvedSetup<'_>) -> AreaResult {
    let area = match call.selected_area() {
        Ok(area) => area,
        Err(result) => return result,
    };
    match call.tested_site().and_then(|id| call.covers(area, call.network.site(id)?)) {
        Some(true) => AreaResult::Inside,
        Some(false) => AreaResult::Outside,
        None => AreaResult::Deferred,
    }
}
