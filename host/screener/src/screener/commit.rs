//! Makes changes durable and puts them in force: one at a time, or on the writer thread in groups.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;
use std::{iter, mem};

use tetrascreen_swmi::{Change, ControlPlane, Network, Touched};

use super::Screener;
use crate::named::{NamedNetwork, Names};
use crate::polygon::follow_sites;
use crate::store::{self, Action, Author, Edit};

/// A change in memory, kept so that it can be made to a second copy of the network.
pub(super) struct Update {
    pub changes: Vec<Change>,
    pub names: NewNames,
}

/// What an [`Update`] does to names, besides dropping those of what it removes.
pub(super) enum NewNames {
    None,
    Part(Touched, Names),
    All,
}

impl Update {
    /// For a change of the time alone.
    pub const EMPTY: Self = Self { changes: Vec::new(), names: NewNames::None };

    /// `false` if the network must be copied instead.
    pub fn replay(&self, named: &mut NamedNetwork) -> bool {
        if matches!(self.names, NewNames::All) {
            return false;
        }
        self.changes.iter().for_each(|change| named.apply(change));
        if let NewNames::Part(part, names) = &self.names {
            named.names.replace(*part, names);
        }
        true
    }
}

/// What a group that cannot be synced is rolled back to, besides the network.
pub(super) struct Checkpoint {
    control: ControlPlane,
    revision: u64,
}

impl Screener {
    /// Makes all of `changes` durable and puts them in force, or none.
    pub(super) fn commit(
        &mut self,
        changes: &[Change],
        author: &Author,
    ) -> Result<Vec<Change>, store::Error> {
        let update = Update { changes: changes.to_vec(), names: NewNames::None };
        self.commit_update(update, author, |named| Edit::of(named, changes, author))
    }

    /// `edit` says the same as `update` to the store, and is not called if there is none.
    ///
    /// Gives the changes that were made: a site that enters or leaves a polygon also changes that area's users.
    pub(super) fn commit_update(
        &mut self,
        mut update: Update,
        author: &Author,
        edit: impl FnOnce(&NamedNetwork) -> Edit<'static>,
    ) -> Result<Vec<Change>, store::Error> {
        let moves_sites = update.changes.iter().any(|change| matches!(change.touches(), Touched::Site(_)));
        let polygons = moves_sites.then(|| self.polygon_redeliveries(&update.changes)).flatten();
        let redelivery = polygons.iter().map(|(after, changes)| Edit::of(after, changes, &Author::Swmi));
        let edits = self.store.is_some().then(|| iter::once(edit(&self.named)).chain(redelivery).collect());
        self.write(edits, author)?;
        update.replay(&mut self.named);
        if moves_sites || update.changes.iter().any(|change| matches!(change, Change::Restriction { .. })) {
            update.changes.extend(follow_sites(&mut self.named.network));
        }
        for change in polygons.into_iter().flat_map(|(_, changes)| changes) {
            self.named.apply(update.changes.push_mut(change));
        }
        let changes = update.changes.clone();
        self.applied(update);
        Ok(changes)
    }

    /// Replaces the whole network, and gives the changes that this amounts to.
    pub(super) fn commit_whole(
        &mut self,
        new: NamedNetwork,
        author: &Author,
        action: Action,
    ) -> Result<Vec<Change>, store::Error> {
        let changes = self.named.changes_to(&new);
        let edit = self.store.is_some().then(|| {
            let (before, after) = (Cow::Owned(self.named.clone()), Cow::Owned(new.clone()));
            vec![Edit { before, after, author: author.clone(), action }]
        });
        self.write(edit, author)?;
        self.named = new;
        self.applied(Update { changes: changes.clone(), names: NewNames::All });
        Ok(changes)
    }

    /// [`Screener::commit_whole`] for a network with the same registrations and labels. Its cost does not grow with those.
    pub(super) fn commit_definitions(
        &mut self,
        new: NamedNetwork,
        author: &Author,
    ) -> Result<(), store::Error> {
        let [before, after] =
            [&self.named, &new].map(|named| Cow::<NamedNetwork>::Owned(named.without_places()));
        let (changes, now) = (before.changes_to(&after), Instant::now());
        let edit = self
            .store
            .is_some()
            .then(|| vec![Edit { before, after, author: author.clone(), action: Action::Edit }]);
        self.write(edit, author)?;
        self.named = new;
        changes.iter().for_each(|change| self.control.handle_change(now, change));
        self.applied(Update { changes, names: NewNames::All });
        Ok(())
    }

    /// Syncs `edits`, or leaves them for the end of the group. There are none if there is no store.
    fn write(&mut self, edits: Option<Vec<Edit<'static>>>, author: &Author) -> Result<(), store::Error> {
        match (&mut self.group, edits) {
            (Some(group), Some(edits)) => group.extend(edits),
            (None, Some(edits)) => self.sync(&edits)?,
            (_, None) => self.revision += u64::from(*author != Author::Swmi),
        }
        Ok(())
    }

    fn sync(&mut self, edits: &[Edit<'_>]) -> Result<(), store::Error> {
        if let Some(store) = self.store.as_mut().filter(|_| !edits.is_empty()) {
            self.before_sync.as_mut().map_or(Ok(()), |hook| hook())?;
            self.revision = store.commit_group(edits)?;
        }
        Ok(())
    }

    /// Follows up an update that has been made to the network.
    fn applied(&mut self, update: Update) {
        self.read_clock();
        self.announce(update);
    }

    /// Passes an update on to the device, or leaves it for the writer thread to publish.
    pub(super) fn announce(&mut self, update: Update) {
        if update.changes.iter().any(|change| !matches!(change.touches(), Touched::Identities(_))) {
            self.area_sites = Arc::default();
        }
        if self.group.is_none() {
            self.update_device(None, &update.changes);
        }
        if let Some(journal) = &mut self.journal {
            journal.push(update);
        }
    }

    /// `network` has had `changes` made to it. `None` means the screener's own.
    #[cfg_attr(not(feature = "device"), allow(unused_variables))]
    pub(super) fn update_device(&mut self, network: Option<&Network>, changes: &[Change]) {
        #[cfg(feature = "device")]
        if let Some(device) = &mut self.device {
            let network = network.unwrap_or(&self.named.network);
            device.update_all(network, changes);
        }
    }

    /// Whether the network has changes that are neither durable nor on the device yet.
    #[cfg(feature = "device")]
    pub(super) fn is_ahead_of_device(&self) -> bool {
        self.group.is_some() && self.journal.as_ref().is_some_and(|journal| !journal.is_empty())
    }

    /// From now on changes are made in memory alone, until [`Screener::sync_group`].
    pub(super) fn begin_group(&mut self) -> Checkpoint {
        self.group = Some(Vec::new());
        Checkpoint { control: self.control.checkpoint(), revision: self.revision }
    }

    pub(super) fn sync_group(&mut self) -> Result<(), store::Error> {
        let edits = mem::take(&mut self.group).unwrap_or_default();
        self.sync(&edits)
    }

    /// Undoes a group that could not be synced. `named` is the network as it stood before.
    pub(super) fn roll_back(&mut self, checkpoint: Checkpoint, named: NamedNetwork) {
        Checkpoint { control: self.control, revision: self.revision } = checkpoint;
        (self.named, self.area_sites, self.journal) = (named, Arc::default(), Some(Vec::new()));
        self.follow_clock();
    }
}
