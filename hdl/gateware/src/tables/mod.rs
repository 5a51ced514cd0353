//! Tables, and the ring by which the host reaches them.
//!
//! Each table has a [`Node`] on a ring that starts and ends at the [`Sequencer`]. The ring is a byte wide and has a
//! register at every node, so it can cross the chip at full speed. The pipeline always has priority: the host
//! reads and writes on clocks that it leaves free.

mod counters;
mod hashed;
mod lists;
mod node;
mod registers;
mod sequencer;
mod staging;
mod table;

pub use counters::Counters;
pub use hashed::{Found, HashTable};
use layout::tables::TableId;
pub use lists::Lists;
pub use node::{Action, Message, Node};
pub use registers::{Register, Registers};
pub use sequencer::Sequencer;
pub use table::Table;

use crate::prelude::*;

/// Names a table at compile time. A word that only one table has names that table.
pub trait Contents {
    /// Which table.
    const TABLE: TableId;
    /// Its word.
    type Word: Word;
}

/// What a table can hold.
pub trait Word: Unpack + Resize + From<LiteralType> {}
impl<T: Unpack + Resize + From<LiteralType>> Word for T {}

macro_rules! contents {
    ($($table:ident: $word:ident $(as $name:ident)?,)*) => { $(contents!(@ $table $word $($name)?);)* };
    (@ $table:ident $word:ident $name:ident) => {
        #[doc = concat!("Names [`TableId::", stringify!($table), "`].")]
        pub struct $name;
        contents!(@ $table $word for $name);
    };
    (@ $table:ident $word:ident) => { contents!(@ $table $word for $word); };
    (@ $table:ident $word:ident for $name:ident) => {
        impl Contents for $name {
            const TABLE: TableId = TableId::$table;
            type Word = $word;
        }
        const _: () = assert!($word::BITS == TableId::$table.word_bits());
    };
}

contents! {
    Settings: SettingsWord,
    Root: BranchWord as Root,
    Branches: BranchWord as Branches,
    Twigs: TwigWord,
    Leaves: LeafWord,
    Identities: IdentityWord,
    ShortNumbers: BucketWord as ShortNumbers,
    Destinations: DestinationWord,
    Emergency: EmergencyWord,
    Gateways: GatewayWord,
    Prefixes: PrefixWord,
    Rewrites: RewriteWord,
    AcceptsFrom: AcceptsWord,
    Barring: BarringWord,
    Bindings: BucketWord as Bindings,
    Areas: AreaWord,
    SiteIndex: SiteIndexWord,
    Sites: SiteWord,
    Ethernet: EthernetWord,
    AllowList: AllowWord,
}
