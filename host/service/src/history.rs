//! The history as JSON, for the program and the routes alike.

use serde_json::{Value, json};
use tetrascreen_screener::store::{Action, Difference, Revision};

use crate::translate;

/// A change, with its first differences.
pub fn revision(revision: &Revision) -> Value {
    let Revision { number, at, author, action, counts, differences, has_more, .. } = revision;
    json!({
        "number": number,
        "at": at,
        "author": author,
        "action": action.word(),
        "undoes": if let Action::Undo(undone) = action { Some(undone) } else { None },
        "added": counts.added,
        "changed": counts.changed,
        "removed": counts.removed,
        "differences": differences.iter().map(difference).collect::<Vec<_>>(),
        "has_more": has_more,
    })
}

/// Its `before` and `after` are objects with the keys of the network file.
pub fn difference(Difference { subject, before, after, .. }: &Difference) -> Value {
    let keys = |toml: &Option<String>| toml.as_deref().and_then(translate::value);
    json!({ "subject": subject, "before": keys(before), "after": keys(after) })
}
