//! Stores each distinct definition once, under an index, for as long as something refers to it.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;

use super::mirror::Mirror;

/// How many waiting definitions may fail to fit before the larger ones are left untried.
const MAX_MISFITS: usize = 8;

/// How one kind of definition lies in the tables.
pub trait Store {
    type Definition: Clone + Debug + Eq + Hash;

    /// Writes `definition` under an index that nothing refers to. If it does not fit, leaves no part of it
    /// behind and returns `false`.
    fn write(&mut self, index: u16, definition: &Self::Definition, mirror: &mut Mirror) -> bool;

    /// Frees whatever a definition holds besides its index. No call can be reading it.
    fn erase(&mut self, _index: u16, _definition: &Self::Definition, _mirror: &mut Mirror) {}

    /// How much room a definition takes, compared with others of its kind.
    fn size(_definition: &Self::Definition) -> usize {
        1
    }
}

/// Names a definition in its pool, whether it is on the device or waits for room there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(u64);

#[derive(Debug)]
struct Entry<D> {
    definition: D,
    users: i64,
    index: Option<u16>,
}

#[derive(Debug)]
pub struct Pool<S: Store> {
    pub store: S,
    handles: HashMap<S::Definition, Handle>,
    entries: HashMap<Handle, Entry<S::Definition>>,
    handles_issued: u64,
    free_indices: Vec<u16>,
    /// The definitions without an index, smallest first.
    waiting: BTreeSet<(usize, Handle)>,
    /// Definitions that have lost their last user. A call under way may still be reading them.
    retired: BTreeSet<Handle>,
}

impl<S: Store> Pool<S> {
    pub fn new(store: S, indices: Range<u16>) -> Self {
        Self {
            store,
            handles: HashMap::new(),
            entries: HashMap::new(),
            handles_issued: 0,
            free_indices: indices.rev().collect(),
            waiting: BTreeSet::new(),
            retired: BTreeSet::new(),
        }
    }

    /// How many indices are free.
    pub fn room(&self) -> usize {
        self.free_indices.len()
    }

    pub fn find(&self, definition: &S::Definition) -> Option<Handle> {
        self.handles.get(definition).copied()
    }

    /// Where the definition is on the device, if it is.
    pub fn index(&self, handle: Handle) -> Option<u16> {
        self.entries[&handle].index
    }

    /// The handle of `definition`. A new one has no users. It is written to the tables if it fits, and waits if not.
    pub fn intern(&mut self, definition: &S::Definition, mirror: &mut Mirror) -> Handle {
        self.find(definition).unwrap_or_else(|| {
            let handle = Handle(self.handles_issued);
            self.handles_issued += 1;
            self.handles.insert(definition.clone(), handle);
            self.entries.insert(handle, Entry { definition: definition.clone(), users: 0, index: None });
            self.retired.insert(handle);
            if !self.place(handle, mirror) {
                self.waiting.insert((S::size(definition), handle));
            }
            handle
        })
    }

    /// Counts more users, or fewer. A definition with none stays in the tables until [`Pool::collect`].
    pub fn count_users(&mut self, handle: Handle, change: i64) {
        let entry = self.entry(handle);
        entry.users += change;
        if entry.users == 0 {
            self.retired.insert(handle);
        } else {
            self.retired.remove(&handle);
        }
    }

    /// Gives the room of the definitions without users to those that wait. Returns whether any has got some.
    pub fn recycle(&mut self, mirror: &mut Mirror) -> bool {
        self.collect(mirror) && self.place_waiting(mirror)
    }

    /// Drops the definitions without users, which no call may still be reading. Returns whether that made room.
    pub fn collect(&mut self, mirror: &mut Mirror) -> bool {
        let room = self.room();
        while let Some(handle) = self.retired.pop_first()
            && let Some(Entry { definition, index, .. }) = self.entries.remove(&handle)
        {
            self.handles.remove(&definition);
            self.waiting.remove(&(S::size(&definition), handle));
            if let Some(index) = index {
                self.store.erase(index, &definition, mirror);
                self.free_indices.push(index);
            }
        }
        self.room() > room
    }

    /// Writes the waiting definitions that now fit. Returns whether there were any.
    pub fn place_waiting(&mut self, mirror: &mut Mirror) -> bool {
        let waited = self.waiting.len();
        let mut misfits = Vec::new();
        while misfits.len() < MAX_MISFITS
            && let Some((size, handle)) = self.waiting.pop_first()
        {
            if !self.place(handle, mirror) {
                misfits.push((size, handle));
            }
        }
        self.waiting.extend(misfits);
        self.waiting.len() < waited
    }

    fn place(&mut self, handle: Handle, mirror: &mut Mirror) -> bool {
        let definition = &self.entries[&handle].definition;
        let index = self.free_indices.pop_if(|index| self.store.write(*index, definition, mirror));
        self.entry(handle).index = index;
        index.is_some()
    }

    fn entry(&mut self, handle: Handle) -> &mut Entry<S::Definition> {
        self.entries.get_mut(&handle).expect("a handle is not used after its definition is collected")
    }
}
