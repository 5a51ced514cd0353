//! Makes deliveries follow an operator's changes, and starts them on request.

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, Delivery, Event, Network, Profile, Restated, Subject, Touched};

use super::Screener;
use crate::named::NamedNetwork;
use crate::polygon::follow_sites;
use crate::store::{self, Author};

impl Screener {
    /// `changes`, followed by what they call for in deliveries.
    pub(super) fn with_redeliveries(&self, changes: &[Change]) -> Vec<Change> {
        let whole = self.network();
        let mut after = Network::new(whole.settings().clone());
        for change in changes.iter().filter(|change| !matches!(change, Change::Registration { .. })) {
            // The settings bear on what a notice says.
            let (range, is_all) = match change.touches() {
                Touched::Identities(range) => (range, true),
                _ if matches!(change, Change::Settings(_)) => (SsiRange::ALL, false),
                _ => continue,
            };
            for (identities, profile) in whole.runs_within(range) {
                if is_all || profile.admin.deliveries.is_some() {
                    after.apply(&Change::Profile { identities, profile: profile.clone() });
                }
            }
        }
        changes.iter().for_each(|change| after.apply(change));
        changes.iter().cloned().chain(after.redeliveries(Some(whole), Restated::Everything)).collect()
    }

    /// If sites that `changes` move alter polygons that radios are given: the network after them, and what its
    /// deliveries then call for.
    pub(super) fn polygon_redeliveries(&self, changes: &[Change]) -> Option<(NamedNetwork, Vec<Change>)> {
        let old = self.network();
        let has_deliveries = || old.profiles().any(|(profile, _)| profile.admin.deliveries.is_some());
        let mut new = (old.has_polygons() && has_deliveries()).then(|| old.clone())?;
        changes.iter().for_each(|change| new.apply(change));
        follow_sites(&mut new);
        let changes = new.redeliveries(Some(old), Restated::Everything);
        Some((new.into(), changes))
    }

    /// Asks for the areas whose `assignment` says so. A database has had that done by each change that it took.
    pub(super) fn assign_areas(&mut self) {
        if self.store.is_none() {
            let changes = self.network().redeliveries(None, Restated::Everything);
            if !changes.is_empty() {
                self.store_error = self.commit(&changes, &Author::Swmi).err();
            }
        }
    }

    /// Gives each profile in `range` the deliveries that `choose` does, and sends those that then wait.
    #[doc(hidden)]
    pub fn set_deliveries(
        &mut self,
        range: SsiRange,
        choose: impl Fn(&Network, &Profile) -> Vec<(Subject, Delivery)>,
        author: &Author,
    ) -> Result<Vec<Event>, store::Error> {
        let changes = self.network().edits(range, |old| {
            let mut new = old.clone();
            choose(self.network(), old)
                .into_iter()
                .for_each(|(subject, delivery)| new.set_delivery(subject, Some(delivery)));
            new
        });
        if !changes.is_empty() {
            self.commit(&changes, author)?;
        }
        Ok(self.follow_up(&changes))
    }
}
