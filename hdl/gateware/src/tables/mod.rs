//! Tables, and the ring by which the host reaches them.
//!
//! Each table has a [`Node`] on a ring that starts and ends at the [`Sequencer`]. The ring is a byte wide and has a
//! register at every node, so it can cross the chip at full speed. The pipeline always has priority: the host
//! reads and writes on clocks that it leaves free.

mod burst;
mod counters;
mod hashed;
mod node;
mod register;
mod sequencer;
mod table;

pub use burst::Burst;
pub use counters::Counters;
pub use hashed::HashTable;
pub use node::{Action, Message, Node};
pub use register::Register;
pub use sequencer::Sequencer;
pub use table::Table;

use crate::prelude::*;

/// The width of the widest word on the wire, and so of a node's staging register.
const STAGED_BITS: usize = 8 * layout::tables::BarringWord::BYTES;

/// The word of a table.
pub trait Word: Synth + Resize + From<Bits<STAGED_BITS>> + From<LiteralType> {
    /// Which table.
    const TABLE: layout::tables::TableId;
    /// How many fields after `used` make up the key, if the table is hashed.
    const KEY_FIELDS: usize;
    /// The fields.
    const FIELDS: &[layout::Field];
}

macro_rules! words {
    ($($table:ident: $module:ident::$word:ident, $key_fields:literal;)*) => {$(
        impl Word for $word {
            const TABLE: layout::tables::TableId = layout::tables::TableId::$table;
            const KEY_FIELDS: usize = $key_fields;
            const FIELDS: &[layout::Field] = layout::$module::$word::FIELDS;
        }
    )*};
}

words! {
    Settings: tables::SettingsWord, 0;
    Subscribers: tables::SubscriberWord, 1;
    ShortNumbers: tables::ShortNumberWord, 2;
    Destinations: tables::DestinationWord, 0;
    Emergency: tables::EmergencyWord, 0;
    Barring: tables::BarringWord, 0;
    Bindings: tables::BindingWord, 2;
    Sites: tables::SiteWord, 1;
    Areas: tables::AreaWord, 0;
    SiteLists: tables::SiteListWord, 0;
    Ethernet: ethernet::EthernetWord, 0;
    AllowList: ethernet::AllowWord, 0;
}
