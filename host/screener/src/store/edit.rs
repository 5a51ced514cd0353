//! One change, as the store takes it.

use std::borrow::Cow;

use tetrascreen_swmi::{Change, Kind, Touched};

use super::Author;
use crate::named::NamedNetwork;

/// How a change came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// A part of the network was defined, by an operator or over the air.
    Edit,
    /// The whole network was replaced.
    Import,
    /// The change with this number was reverted.
    Undo(u64),
    /// The database was restored from a backup.
    Restore,
    /// A release that wrote format 1 recorded it, and did not say how.
    Migrated,
}

impl Action {
    /// `edit`, `import`, `undo`, `restore` or `migrated`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Edit => "edit",
            Self::Import => "import",
            Self::Undo(_) => "undo",
            Self::Restore => "restore",
            Self::Migrated => "migrated",
        }
    }
}

/// What one change touches, as it is and as it is to be. Whatever both sides leave out stays as it is.
pub(crate) struct Edit<'a> {
    pub before: Cow<'a, NamedNetwork>,
    pub after: Cow<'a, NamedNetwork>,
    pub author: Author,
    pub action: Action,
}

impl<'a> Edit<'a> {
    /// Makes `changes` to `whole`. Registrations and names are copied only where they matter, so that a DEFINE
    /// costs the same wherever its radios are.
    pub fn of(whole: &NamedNetwork, changes: &[Change], author: &Author) -> Self {
        let keeps_places = |change: &Change| match change {
            Change::Profile { profile, .. } => profile.kind == Kind::Subscriber,
            _ => matches!(change, Change::Barring { .. }),
        };
        let mut before =
            whole.excerpt(changes.iter().filter(|change| !keeps_places(change)).map(Change::touches));
        let ranges = changes.iter().filter_map(|change| match change.touches() {
            Touched::Identities(range) if keeps_places(change) => Some(range),
            _ => None,
        });
        for (identities, profile) in ranges.clone().flat_map(|range| whole.network.runs_within(range)) {
            before.apply(&Change::Profile { identities, profile: profile.clone() });
        }
        let mut after = before.clone();
        changes.iter().for_each(|change| after.apply(change));

        let mut edit = Self::between(whole, before, after, author);
        // Only its label says which of a definition's several names an entry uses.
        if !edit.before.names.synonyms().is_empty() {
            let [before, after] = [edit.before.to_mut(), edit.after.to_mut()];
            ranges.for_each(|range| before.names.replace(Touched::Identities(range), &whole.names));
            after.names.clone_from(&before.names);
            let removals = changes.iter().filter(|change| NamedNetwork::drops_names(change));
            removals.for_each(|change| after.names.replace(change.touches(), &Default::default()));
        }
        edit
    }

    /// Makes `part` of `whole` what the excerpt `after` says.
    pub fn of_part(whole: &NamedNetwork, part: Touched, after: &NamedNetwork, author: &Author) -> Self {
        Self::between(whole, whole.excerpt([part]), after.clone(), author)
    }

    /// Replaces one whole network with another.
    pub fn import(old: &'a NamedNetwork, new: &'a NamedNetwork, author: &Author) -> Self {
        let (before, after) = (Cow::Borrowed(old), Cow::Borrowed(new));
        Self { before, after, author: author.clone(), action: Action::Import }
    }

    fn between(
        whole: &NamedNetwork,
        mut before: NamedNetwork,
        mut after: NamedNetwork,
        author: &Author,
    ) -> Self {
        if *author != Author::Swmi
            || [&before, &after].iter().any(|side| side.network.restrictions().next().is_some())
        {
            before.names.definitions = whole.names.used_by([&before.network, &after.network]);
            after.names.definitions.clone_from(&before.names.definitions);
        }
        Self {
            before: Cow::Owned(before),
            after: Cow::Owned(after),
            author: author.clone(),
            action: Action::Edit,
        }
    }
}
