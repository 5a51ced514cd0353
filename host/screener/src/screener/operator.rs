//! The changes that an operator makes.

use std::time::Instant;

use tetrascreen_swmi::{Change, Event, Restated, Touched};

use super::Screener;
use super::commit::{NewNames, Update};
use crate::named::NamedNetwork;
use crate::network_file::{self, Part, deliveries, restrictions};
use crate::store::{self, Action, Author, Edit};

/// Why [`Screener::set`] changed nothing.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ChangeError {
    /// The text has mistakes.
    #[error(transparent)]
    Text(#[from] network_file::Error),
    /// The database could not be written.
    #[error(transparent)]
    Store(#[from] store::Error),
}

impl Screener {
    /// A site or a range of identities as network-file text, with the definitions that it uses. `None` if nothing
    /// is listed there.
    pub fn get(&self, part: Part) -> Option<String> {
        network_file::part::write(&self.named, part)
    }

    /// Makes `part` what `text` says, in the form that [`Screener::get`] gives. Identities of `part` that the text
    /// leaves out are removed, and it may list nothing outside `part`.
    ///
    /// An entry may use the network's named definitions. A definition in the text goes before one of those, and
    /// holds for the text's own entries alone.
    pub fn set(&mut self, part: Part, text: &str, author: &Author) -> Result<Vec<Event>, ChangeError> {
        let after = network_file::part::read(&self.named, part, text)?;
        let restated = if deliveries::says_waiting(text) { Restated::Restarts } else { Restated::Requests };
        Ok(self.set_excerpt(part.into(), after, restated, author)?)
    }

    /// Makes `part` what the excerpt `after` says.
    pub(super) fn set_excerpt(
        &mut self,
        part: Touched,
        mut after: NamedNetwork,
        restated: Restated,
        author: &Author,
    ) -> Result<Vec<Event>, store::Error> {
        after.follow(Some(&self.named), restated);
        let changes = self.named.excerpt([part]).changes_to(&after);
        let update = Update { changes, names: NewNames::Part(part, after.names.clone()) };
        let changes =
            self.commit_update(update, author, |named| Edit::of_part(named, part, &after, author))?;
        Ok(self.follow_up(&changes))
    }

    /// Adds or replaces a restriction. `text` has its keys with no header, as [`NamedNetwork::restriction`] gives them,
    /// and names a list and any area that the network has. The time that this takes does not depend on whom it covers.
    pub fn set_restriction(
        &mut self,
        name: &str,
        text: &str,
        author: &Author,
    ) -> Result<Vec<Event>, ChangeError> {
        Ok(self.apply(&[restrictions::from_text(&self.named, name, text)?], author)?)
    }

    /// Removes a restriction, if there is one of that name.
    pub fn remove_restriction(&mut self, name: &str, author: &Author) -> Result<Vec<Event>, store::Error> {
        self.apply(&[restrictions::change(name, None)], author)
    }

    /// Reloads: makes `network` the whole network, with its settings, registrations and names. Calls under way go on.
    pub fn replace(
        &mut self,
        network: impl Into<NamedNetwork>,
        author: &Author,
    ) -> Result<Vec<Event>, store::Error> {
        let mut network = network.into();
        network.follow(Some(&self.named), Restated::Requests);
        self.replace_as(Action::Import, network, author)
    }

    /// `action` is what the history calls it. The deliveries of `network` are taken as they stand.
    pub(super) fn replace_as(
        &mut self,
        action: Action,
        network: NamedNetwork,
        author: &Author,
    ) -> Result<Vec<Event>, store::Error> {
        let changes = self.commit_whole(network, author, action)?;
        Ok(self.follow_up(&changes))
    }

    /// [`store::undo`] on the screener's own database. On the writer thread, call it in a job that runs alone.
    #[cfg(feature = "store")]
    pub fn undo(&mut self, number: Option<u64>, author: &Author) -> Result<Vec<Event>, store::UndoError> {
        let (network, undone) = self.preview_undo(number)?;
        Ok(self.replace_as(Action::Undo(undone), network, author)?)
    }

    /// The network that [`Screener::undo`] would make, and the number of the change that it would revert.
    #[cfg(feature = "store")]
    pub fn preview_undo(&self, number: Option<u64>) -> Result<(NamedNetwork, u64), store::UndoError> {
        self.store.as_ref().ok_or(store::UndoError::NothingToUndo)?.undone(&self.named, number)
    }

    /// Takes a site or a range of identities off the list.
    pub fn remove(&mut self, part: Part, author: &Author) -> Result<Vec<Event>, store::Error> {
        let change = match part {
            Part::Site(id) => Change::RemoveSite(id),
            Part::Identities(identities) => Change::RemoveIdentities(identities),
        };
        self.apply(&[change], author)
    }

    /// Makes all of `changes` or none. They are durable, in the history and in force when this returns, and the
    /// events are the deliveries and profiles that are then due.
    pub fn apply(&mut self, changes: &[Change], author: &Author) -> Result<Vec<Event>, store::Error> {
        let changes = self.commit(&self.with_redeliveries(changes), author)?;
        Ok(self.follow_up(&changes))
    }

    pub(super) fn follow_up(&mut self, changes: &[Change]) -> Vec<Event> {
        let now = Instant::now();
        changes.iter().for_each(|change| self.control.handle_change(now, change));
        self.drain()
    }
}
