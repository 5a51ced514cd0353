//! The history as JSON, for the program and the routes alike.

use serde::Serialize;
use serde_json::{Value, json};
use tetrascreen_screener::store::{self, Action};
use utoipa::ToSchema;

use crate::translate;

/// A change, with its first differences.
pub fn revision(revision: &store::Revision) -> Value {
    json!(Revision::from(revision))
}

/// Its `before` and `after` are objects with the keys of the network file.
pub fn difference(difference: &store::Difference) -> Value {
    json!(Difference::from(difference))
}

/// One change of the history.
#[derive(Serialize, ToSchema)]
pub(crate) struct Revision {
    /// The revision of the definitions that it made.
    number: u64,
    #[schema(format = DateTime)]
    at: String,
    author: String,
    /// `edit`, `import`, `undo`, `restore` or `migrated`.
    action: &'static str,
    /// The change that an undo reverted.
    undoes: Option<u64>,
    #[serde(flatten)]
    counts: Counts,
    /// Its first 10, or the first 10 about `subject`.
    differences: Vec<Difference>,
    /// Whether there are more such.
    has_more: bool,
}

/// How many differences a change makes. A range of identities counts once.
#[derive(Serialize, ToSchema)]
pub(crate) struct Counts {
    added: u64,
    changed: u64,
    removed: u64,
}

/// One thing that is added, changed or removed.
#[derive(Serialize, ToSchema)]
pub(crate) struct Difference {
    /// Such as `network`, `site 3`, `barring.staff` or `subscribers 1000-1099`.
    subject: String,
    /// The keys that differ. Null for what is added.
    #[schema(required)]
    before: Option<Value>,
    /// Null for what is removed.
    #[schema(required)]
    after: Option<Value>,
}

impl From<&store::Revision> for Revision {
    fn from(revision: &store::Revision) -> Self {
        Self {
            number: revision.number,
            at: revision.at.clone(),
            author: revision.author.clone(),
            action: revision.action.word(),
            undoes: if let Action::Undo(number) = revision.action { Some(number) } else { None },
            counts: revision.counts.into(),
            differences: revision.differences.iter().map(Difference::from).collect(),
            has_more: revision.has_more,
        }
    }
}

impl From<store::Counts> for Counts {
    fn from(store::Counts { added, changed, removed, .. }: store::Counts) -> Self {
        Self { added, changed, removed }
    }
}

impl From<&store::Difference> for Difference {
    fn from(store::Difference { subject, before, after, .. }: &store::Difference) -> Self {
        let keys = |toml: &Option<String>| toml.as_deref().and_then(translate::value);
        Self { subject: subject.clone(), before: keys(before), after: keys(after) }
    }
}
