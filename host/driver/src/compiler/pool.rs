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
    users: usize,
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

    /// Counts one more user of `definition`. A new one is written to the tables if it fits, and waits if not.
    pub fn acquire(&mut self, definition: &S::Definition, mirror: &mut Mirror) -> Handle {
        let handle = self.find(definition).unwrap_or_else(|| {
            let handle = Handle(self.handles_issued);
            self.handles_issued += 1;
            self.handles.insert(definition.clone(), handle);
            self.entries.insert(handle, Entry { definition: definition.clone(), users: 0, index: None });
            if !self.place(handle, mirror) {
                self.waiting.insert((S::size(definition), handle));
            }
            handle
        });
        self.share(handle);
        handle
    }

    /// Counts one more user.
    pub fn share(&mut self, handle: Handle) {
        self.entry(handle).users += 1;
        self.retired.remove(&handle);
    }

    /// Counts one user fewer. The definition stays in the tables until [`Pool::collect`].
    pub fn release(&mut self, handle: Handle) {
        let entry = self.entry(handle);
        entry.users -= 1;
        if entry.users == 0 {
            self.retired.insert(handle);
        }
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
