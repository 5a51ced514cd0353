//! The changes that the service offers beyond [`Screener::set`]. They are no part of the library's interface.

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, Event, Restated, Touched};

use super::{ChangeError, Screener};
use crate::named::NamedNetwork;
use crate::network_file::{Part, editing, part};
use crate::store::{self, Action, Author};

#[doc(hidden)]
impl Screener {
    /// Makes the settings what `text`, a `[network]` table, says.
    pub fn set_settings(&mut self, text: &str, author: &Author) -> Result<Vec<Event>, ChangeError> {
        Ok(self.apply(&[Change::Settings(editing::settings(&self.named, text)?)], author)?)
    }

    /// Adds the definition `[table.name]` that `text` holds, or changes it for all its users.
    pub fn define(
        &mut self,
        table: &str,
        name: &str,
        text: &str,
        author: &Author,
    ) -> Result<Vec<Event>, ChangeError> {
        let mut new = editing::define(&self.named, table, name, text)?;
        new.follow(Some(&self.named), Restated::AllRequests);
        // Where a definition has several names, labels say which of them each entry uses.
        if [&self.named, &new].iter().any(|side| side.names.synonyms().contains(&(table.into(), name.into())))
        {
            return Ok(self.replace_as(Action::Edit, new, author)?);
        }
        self.commit_definitions(new, author)?;
        Ok(self.drain())
    }

    /// Removes a name. Whoever uses the definition keeps it, under a name that is made up.
    pub fn undefine(&mut self, table: &str, name: &str, author: &Author) -> Result<Vec<Event>, store::Error> {
        let mut new = self.named.clone();
        new.names.definitions.remove(&(table.into(), name.into()));
        self.replace_as(Action::Edit, new, author)
    }

    /// Changes some keys of every entry in `range`. For each class of entries, `edit` gets what [`Screener::get`]
    /// gives for one identity, and returns what to set. Registrations stay, and so do names unless it `renames`.
    pub fn edit_each(
        &mut self,
        range: SsiRange,
        renames: bool,
        edit: impl FnMut(&str) -> String,
        author: &Author,
    ) -> Result<Vec<Event>, ChangeError> {
        let after = editing::edit_each(&self.named, range, renames, edit)?;
        Ok(self.set_excerpt(Touched::Identities(range), after, Restated::AllRequests, author)?)
    }
}

#[doc(hidden)]
impl NamedNetwork {
    /// What [`Screener::get`] gives.
    pub fn part(&self, part: Part) -> Option<String> {
        part::write(self, part)
    }

    /// Gives this network, or excerpt, the deliveries that it must have if it takes the place of `old`.
    pub fn follow(&mut self, old: Option<&Self>, restated: Restated) {
        let changes = self.network.redeliveries(old.map(Self::network), restated);
        changes.iter().for_each(|change| self.network.apply(change));
    }

    /// Puts each user that is nowhere here where it is in `live`: at a site, in other SwMIs, or here as a visitor.
    pub fn keep_registrations(&mut self, live: &Self) {
        let migrants = live
            .network
            .runs()
            .filter(|(_, profile)| !profile.admin.visited.is_empty() || profile.admin.visitor.is_some());
        for (ssi, was) in migrants.flat_map(|(run, was)| run.iter().map(move |ssi| (ssi, was))) {
            let profile = match (self.network.profile(ssi), was.admin.visitor) {
                (None, Some(user)) if self.network.local_identity(user).is_none() => was.clone(),
                (Some(new), None)
                    if new.kind == was.kind
                        && new.admin.visited.is_empty()
                        && new.admin.visitor.is_none()
                        && self.network.registration(ssi).is_none() =>
                {
                    let mut profile = new.clone();
                    profile.admin.visited.clone_from(&was.admin.visited);
                    profile
                }
                _ => continue,
            };
            self.network.apply(&Change::Profile { identities: ssi.into(), profile });
        }

        let unplaced = self.network.placements().filter(|placement| placement.site.is_none());
        let placed = unplaced.flat_map(|placement| live.network.placements_within(placement.identities));
        let changes: Vec<_> = (placed.filter(|placement| placement.site.is_some()))
            .map(|placement| Change::Registration { identities: placement.identities, site: placement.site })
            .collect();
        changes.iter().for_each(|change| self.network.apply(change));
    }
}
