//! The area while a group call lasts: restoration, late entry and migration (5.4.5.1, 5.4.6.1 and 5.4.7.1).

use tetrascreen_pdu::ss::area_selection::AreaType;
use tetrascreen_pdu::{Mni, Ssi};

use super::selection::Selection;
use super::{CallState, Context, Phase};
use crate::control::common::call;
use crate::control::common::event::Event;
use crate::control::common::signal::{
    AreaSupport, CallError, CallEvent, IsiSignal, MAX_IMPORTANT, Outside, Peer, Standing,
};
use crate::{Network, SiteId};

impl CallState {
    fn standing(&self, user: Ssi) -> Standing {
        self.important.get(&user).copied().unwrap_or(Standing::Member)
    }

    pub(super) fn set_standing(&mut self, user: Ssi, standing: Standing) -> Result<(), CallError> {
        if standing == Standing::Member {
            self.important.remove(&user);
        } else if self.important.len() < MAX_IMPORTANT || self.important.contains_key(&user) {
            self.important.insert(user, standing);
        } else {
            return Err(CallError::TooManyUsers);
        }
        Ok(())
    }

    /// Whether `site` is known to be outside an area that limits the call.
    pub(super) fn is_outside(&self, network: &Network, site: SiteId) -> bool {
        let covers = || self.limit()?.covers(network, network.site(site)?, self.callers_site);
        covers() == Some(false)
    }

    /// The sites of this SwMI in the area. `None` if there is no area, or it cannot be placed.
    pub(super) fn sites(&self, network: &Network) -> Option<Vec<SiteId>> {
        let selected = self.selection.defined()?;
        let mut sites = Vec::new();
        // A caller who is migrating here brings the area along on restoring the call.
        if selected.follows() && self.callers_site.is_none() && !self.originating {
            return Some(sites);
        }
        for site in network.sites() {
            sites.extend(selected.covers(network, site, self.callers_site)?.then_some(site.id));
        }
        Some(sites)
    }

    /// Whether `user` may be in the call at `site`. The area of an individual call counts only at set-up.
    pub(super) fn admits(&self, network: &Network, user: Ssi, site: SiteId) -> bool {
        let standing = self.standing(user);
        !self.header.group
            || (self.inhibited && standing != Standing::Member)
            || self.area_follows(standing)
            || !self.is_outside(network, site)
    }

    fn area_follows(&self, standing: Standing) -> bool {
        standing == Standing::Caller && self.selection.defined().is_some_and(|selected| selected.follows())
    }

    /// Admits or excludes a user, and says which.
    pub(super) fn enter(&mut self, cx: &mut Context<'_>, user: Ssi, site: SiteId) -> bool {
        let admitted = self.admits(cx.network, user, site);
        cx.emit(if admitted { CallEvent::Admit(user) } else { CallEvent::Exclude(user) });
        if admitted && self.standing(user) == Standing::Caller && cx.network.site(site).is_some() {
            self.follow_caller(cx, cx.home(), Some(site));
        }
        admitted
    }

    /// 5.4.6.1: a user who was in the call is now at `site`.
    pub(super) fn moved(&mut self, cx: &mut Context<'_>, user: Ssi, site: SiteId) {
        if self.enter(cx, user, site) {
            return;
        }
        cx.events.push(Event::Transmit { to: user, pdu: call::outside_area(cx.id) });
        self.lost(cx, self.standing(user));
    }

    /// Tells whoever controls the call that it has lost a user who matters.
    pub(super) fn lost(&self, cx: &mut Context<'_>, standing: Standing) {
        match self.downstream {
            _ if standing == Standing::Member => {}
            Some(controller) => cx.send(controller, IsiSignal::RestorationFailed(standing)),
            None => cx.emit(CallEvent::Lost(standing)),
        }
    }

    /// Notes where the caller is, and takes along an area that follows the caller (5.2.2.13.7, .10 and .11).
    fn follow_caller(&mut self, cx: &mut Context<'_>, swmi: Mni, site: Option<SiteId>) {
        let Selection::Defined(selected) = &self.selection else { return self.callers_site = site };
        if !selected.follows() {
            return self.callers_site = site;
        }
        let (left, before) = (selected.swmi, self.sites(cx.network));
        self.selection = Selection::Defined(selected.moved_to(swmi));
        self.callers_site = site;
        if left != swmi && left != cx.home() && !self.header.emergency {
            self.participants.remove(&left);
            self.upstream = self.upstream.filter(|&originator| originator != left);
            cx.send(left, IsiSignal::Release(Outside::Called));
        }
        if let Some(sites) = self.sites(cx.network).filter(|sites| Some(sites) != before.as_ref()) {
            cx.emit(CallEvent::AreaMoved(sites));
        }
    }

    /// 5.4.5.1: extends the call to the SwMI that a user has migrated to, if the area lets it.
    pub(super) fn migrated(
        &mut self,
        cx: &mut Context<'_>,
        to: Peer,
        standing: Standing,
    ) -> Result<(), CallError> {
        if self.phase != Phase::Controlling || to.mni == cx.home() {
            return Err(CallError::WrongRole);
        }
        self.check_room(&[to])?;
        if standing == Standing::Caller && !self.header.emergency {
            self.follow_caller(cx, to.mni, None);
        }
        let exempt = self.limit().filter(|_| self.inhibited && standing != Standing::Member);
        let exemption = exempt.map(|selected| match to.support {
            AreaSupport::None => Vec::new(),
            AreaSupport::Only(types) if types.includes(AreaType::Sites) == Some(false) => {
                vec![selected.inhibited_everywhere()]
            }
            // Its caller may be in the call from outside the area without its being able to inhibit.
            _ if self.upstream == Some(to.mni) => vec![selected.inhibited_everywhere()],
            _ => vec![selected.inhibition_alone()],
        });
        if let Some(pdus) = self.invitation(to).or(exemption) {
            self.add_participant(to.mni);
            cx.send(to.mni, IsiSignal::RestorePrepare(self.header, pdus));
        } else {
            cx.emit(CallEvent::ExcludeSwmi(to.mni));
            self.lost(cx, standing);
        }
        Ok(())
    }
}
