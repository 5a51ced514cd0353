//! The changes that the service offers beyond [`Screener::set`]. They are no part of the library's interface.

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, Event, Touched};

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
        let new = editing::define(&self.named, table, name, text)?;
        Ok(self.replace_as(Action::Edit, new, author)?)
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
        Ok(self.set_excerpt(Touched::Identities(range), &after, author)?)
    }
}

#[doc(hidden)]
impl NamedNetwork {
    /// What [`Screener::get`] gives.
    pub fn part(&self, part: Part) -> Option<String> {
        part::write(self, part)
    }

    /// Gives each subscriber that has no site here the registration that it has in `live`.
    pub fn keep_registrations(&mut self, live: &Self) {
        let unplaced = self.network.placements().filter(|it| it.site.is_none());
        let placed = unplaced.flat_map(|it| live.network.placements_within(it.identities));
        let changes: Vec<_> = (placed.filter(|it| it.site.is_some()))
            .map(|it| Change::Registration { identities: it.identities, site: it.site })
            .collect();
        changes.iter().for_each(|change| self.network.apply(change));
    }
}
