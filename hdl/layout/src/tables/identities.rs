//! The search tree over identities, and what it leads to.
//!
//! The tree holds *entries* in ascending order. An entry covers its key, and if it `extends`, every SSI above the
//! key before it. So one radio takes one entry, and a fleet of any size at most two: its first SSI, and its last.
//!
//! The three upper levels list up to 512 leaves in order, eight to a word, with no gaps. Each gives the greatest
//! SSI that belongs under a child: the last key of its last leaf, or all ones for the last leaf of all and for the
//! spare places after it. There are two banks of them, so that one write switches to a new tree.

use crate::Record;

/// The children of each node above the leaves.
pub const FAN_OUT: usize = 8;
/// The entries of a leaf.
pub const LEAF_ENTRIES: usize = 32;

/// [`IdentityWord::site`], when not `registered`, for an identity whose site only the host knows.
pub const SITE_ON_HOST: u16 = 1;
/// [`IdentityWord::closed_user_group`] for a group that has no index.
pub const CLOSED_USER_GROUP_ON_HOST: u16 = 0x1ff;
/// [`IdentityWord::barring`] for a list that is not in the tables.
pub const BARRING_ON_HOST: u8 = 0xff;
/// [`IdentityWord::accepts_from`] that sends every call to this identity to the host, unless the emergency table
/// says that it is one for help.
pub const ACCEPTS_ON_HOST: u8 = 0xff;
/// [`IdentityWord::short_numbers`] for a list that is not in the tables.
pub const SHORT_NUMBERS_ON_HOST: u16 = 0x7ff;
/// [`IdentityWord::areas`] for a set that is not in the tables.
pub const AREAS_ON_HOST: u16 = 0x3ff;

/// Declares the records of the identities' tables with the given macros.
#[macro_export]
macro_rules! declare_identities {
    ($record:ident, $choice:ident) => {
        $record! {
            /// A node of the search tree's first two levels.
            BranchWord {
                /// The greatest SSI under each child but the last.
                limits: u32[24] * 7,
            }
        }

        $record! {
            /// A node of its third level.
            TwigWord {
                /// The greatest SSI under each child but the last.
                limits: u32[24] * 7,
                /// The address of each child's [`LeafWord`].
                leaves: u16[9] * 8,
            }
        }

        $record! {
            /// A leaf of the search tree.
            LeafWord {
                /// The entries' keys, in ascending order. Spare places come last, and are zero.
                keys: u32[24] * 32,
                /// Bit `n` says that entry `n` extends down to the key before it, which may be in another leaf.
                extends: u32[32],
            }
        }

        $choice! {
            /// What the access rules make of a caller.
            Standing {
                /// Not a listed subscriber: a group, or nobody.
                Unlisted,
                /// A listed subscriber.
                Listed,
                /// It is suspended.
                Suspended,
                /// The host decides its calls and messages, except those to an emergency destination whose
                /// verdict needs nothing else of the caller.
                OnHost,
            }
        }

        $record! {
            /// What the subscribers or groups of one entry have.
            IdentityWord {
                /// Whether they may use the network.
                standing: Standing,
                /// They are registered at `site`.
                registered: bool,
                /// Where. If they are not `registered`, this is 0 or `SITE_ON_HOST`.
                site: u16[13],
                /// An index that the host gives to each closed user group.
                closed_user_group: u16[9],
                /// The barring list.
                barring: u8[8],
                /// The list of callers that they accept.
                accepts_from: u8[8],
                /// The short-number list.
                short_numbers: u16[11],
                /// The area set.
                areas: u16[10],
            }
        }

        $record! {
            /// Half of a list of accepted callers. A spare range has `first` above `last`.
            AcceptsWord {
                /// The first SSI of each range.
                first: u32[24] * 4,
                /// The last.
                last: u32[24] * 4,
            }
        }

        $record! {
            /// A slot of a hashed table.
            Slot {
                /// The `member_key`, or 0 if the slot is empty.
                key: u32[19],
                /// The address of a destination, or the number of an area.
                value: u16[11],
            }
        }

        $record! {
            /// A bucket of a hashed table.
            BucketWord {
                /// Its slots. Two of a key's slots may hold it at once, but only with the same value.
                slots: Slot * 2,
            }
        }
    };
}
declare_identities!(record, choice);
