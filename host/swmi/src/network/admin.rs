//! What the control plane keeps of a subscriber or group besides its services.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use tetrascreen_pdu::{Mni, Tsi};

use crate::{Deliveries, Identities};

/// An identity's rights, its deliveries, and its part in migration.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Admin {
    /// Whose definitions it may change, and read, over the air.
    pub may_define: Option<Arc<Identities>>,
    /// Whose definitions it may read over the air, besides those and its own.
    pub may_interrogate: Option<Arc<Identities>>,
    /// The definitions that were to be sent to its radios, and how far each has got.
    pub deliveries: Option<Arc<Deliveries>>,
    /// The SwMI that a subscriber has migrated to, or the other SwMIs in which a group is attached.
    pub visited: BTreeSet<Mni>,
    /// Who this is at home, if the identity is lent to a visitor from another SwMI.
    pub visitor: Option<Tsi>,
    /// A visitor's suspension came from its home, which may therefore lift it. One that was imposed here stays.
    pub suspended_by_home: bool,
}

static EMPTY: Admin = Admin {
    may_define: None,
    may_interrogate: None,
    deliveries: None,
    visited: BTreeSet::new(),
    visitor: None,
    suspended_by_home: false,
};

/// An [`Admin`] that is copied when it is written to. Most are empty, and as one word they halve a profile's size.
#[derive(Clone, Debug, Default)]
pub struct SharedAdmin(pub(super) Option<Arc<Admin>>);

impl SharedAdmin {
    pub(super) fn unless_empty(&self) -> Option<Arc<Admin>> {
        self.0.clone().filter(|admin| **admin != EMPTY)
    }
}

impl Deref for SharedAdmin {
    type Target = Admin;

    fn deref(&self) -> &Admin {
        self.0.as_deref().unwrap_or(&EMPTY)
    }
}

impl DerefMut for SharedAdmin {
    fn deref_mut(&mut self) -> &mut Admin {
        Arc::make_mut(self.0.get_or_insert_default())
    }
}

impl PartialEq for SharedAdmin {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for SharedAdmin {}

impl Hash for SharedAdmin {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}
