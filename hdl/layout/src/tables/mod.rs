//! The gateware's tables, and their words.
//!
//! ```text
//! Root -> Branches -> Twigs -> Leaves -> Identities --barring--------> Barring
//!                                             |-------accepts_from---> AcceptsFrom
//!                                             |-------short_numbers--> ShortNumbers --> Destinations
//!                                             '-------areas----------> Bindings ------> Areas
//! SiteIndex -> Sites          Settings    Emergency    Gateways    Prefixes    Rewrites
//! ```
//!
//! An all-zero word is an empty slot in every table. A reference of 0 in an [`IdentityWord`] means "none". One of
//! all ones means that the host alone has the definition, and a call that needs it gets
//! [`AskHost`](crate::screening::Outcome::AskHost).

mod areas;
mod identities;
mod numbers;

pub use self::areas::*;
pub use self::identities::*;
pub use self::numbers::*;
use crate::{Record, ethernet, link, screening};

/// Lists each table once, with its word and how many of them it has.
macro_rules! tables {
    ($($(#[$doc:meta])* $table:ident: $word:ty [$words:expr],)*) => {
        choice! {
            /// Everything that the host can read or write.
            TableId { $($(#[$doc])* $table,)* }
        }

        impl TableId {
            /// The number of words. It is a power of two, except for counters.
            pub const fn words(self) -> usize {
                match self { $(Self::$table => $words,)* }
            }

            /// The width of a word.
            pub const fn word_bits(self) -> usize {
                match self { $(Self::$table => <$word as Record>::BITS,)* }
            }
        }
    };
}

tables! {
    /// One [`SettingsWord`].
    Settings: SettingsWord [1],
    /// The search tree's first level: a [`BranchWord`] for each bank.
    Root: BranchWord [2],
    /// Its second level: [`BranchWord`]s, at `8 * bank + child of the root`.
    Branches: BranchWord [16],
    /// Its third level: [`TwigWord`]s, at `8 * branch + child of the branch`.
    Twigs: TwigWord [128],
    /// Its last level: [`LeafWord`]s, in any order.
    Leaves: LeafWord [512],
    /// [`IdentityWord`]s, at `32 * leaf + place of the key`.
    Identities: IdentityWord [16384],
    /// [`BucketWord`]s that lead from a list and a short number to a destination.
    ShortNumbers: BucketWord [2048],
    /// [`DestinationWord`]s.
    Destinations: DestinationWord [2048],
    /// [`EmergencyWord`]s, in any order.
    Emergency: EmergencyWord [16],
    /// [`GatewayWord`]s, in any order.
    Gateways: GatewayWord [4],
    /// [`PrefixWord`]s, shortest first.
    Prefixes: PrefixWord [16],
    /// [`RewriteWord`]s. Of those that fit a number, the last applies.
    Rewrites: RewriteWord [8],
    /// [`AcceptsWord`]s. List `n` is words `2 * n` and `2 * n + 1`.
    AcceptsFrom: AcceptsWord [512],
    /// [`BarringWord`]s. List `n` is words `2 * n` and `2 * n + 1`.
    Barring: BarringWord [512],
    /// [`BucketWord`]s that lead from an area set and an area number to an area.
    Bindings: BucketWord [1024],
    /// [`AreaWord`]s. Area `n` is words `2 * n` and `2 * n + 1`.
    Areas: AreaWord [1024],
    /// A [`SiteIndexWord`] for each site number.
    SiteIndex: SiteIndexWord [8192],
    /// [`SiteWord`]s, in any order.
    Sites: SiteWord [4096],
    /// A [`CounterWord`] for each outcome. Read only.
    OutcomeCounters: CounterWord [screening::Outcome::ALL.len()],
    /// A [`CounterWord`] for each link event. Read only.
    LinkCounters: CounterWord [link::LinkEvent::ALL.len()],
    /// One `LeaseWord`.
    Lease: link::LeaseWord [1],
    /// One `EthernetWord`. A device without Ethernet lacks this table and those after it.
    Ethernet: ethernet::EthernetWord [1],
    /// `AllowWord`s, in any order.
    AllowList: ethernet::AllowWord [ethernet::ALLOW_LIST_WORDS],
    /// A [`CounterWord`] for each fate of a frame. Read only.
    FrameCounters: CounterWord [ethernet::FrameFate::ALL.len()],
    /// One `PhyWord`. Read only.
    Phy: ethernet::PhyWord [1],
}

impl TableId {
    /// The tables that hold a network, the settings first.
    pub const NETWORK: &[Self] = Self::ALL.split_at(Self::OutcomeCounters as usize).0;

    /// The bytes that one of the table's words takes on the wire.
    pub const fn word_bytes(self) -> usize {
        self.word_bits().div_ceil(8)
    }
}

/// Declares the settings and the counters with the given macros.
#[macro_export]
macro_rules! declare_settings {
    ($record:ident, $choice:ident) => {
        $record! {
            /// What applies to the whole network.
            SettingsWord {
                /// Until this is set, every verdict is `AskHost`.
                in_force: bool,
                /// Which of the two copies of the search tree's upper levels is in use.
                bank: bool,
                /// An SSI that the tree lacks is not listed. Otherwise all of it is on the host, but see the next.
                identities_complete: bool,
                /// No SSI that the tree lacks has `accepts_from`, or is an emergency destination that the
                /// emergency table lacks.
                accepts_complete: bool,
                /// A caller who is not a listed subscriber is rejected.
                reject_unlisted: bool,
                /// Call priority 15 makes a call an emergency.
                priority_15_is_emergency: bool,
                /// It does so even if the call has an external number.
                priority_15_reaches_outside: bool,
                /// The host may connect a call from outside its area, so it decides each such call.
                inhibition: bool,
                /// There is a dial plan: a final `#` is dropped, and a `+` after the first digit is for the host.
                dial_plan: bool,
                /// The gateway table holds every gateway.
                gateways_complete: bool,
                /// Some status is an emergency. Otherwise `emergency_statuses` is ignored.
                has_emergency_statuses: bool,
                /// `emergency_statuses` holds them all.
                statuses_complete: bool,
                /// The emergency statuses. Spare places repeat one.
                emergency_statuses: u16[16] * 4,
                /// Bit `n` says that the emergency table lacks a number of `n` digits. Bit 0 is zero.
                emergency_lengths_on_host: u32[25],
                /// The home country code.
                mcc: u16[10],
                /// The home network code.
                mnc: u16[14],
                /// A pattern of 8 digits that foreign numbers fit. All `END` if there is no such prefix.
                international_prefix: u32[32],
            }
        }

        $record! {
            /// A count since the device was configured. At 62 million a second it wraps after 52 days.
            CounterWord {
                /// The count.
                count: u64[48],
            }
        }
    };
}
declare_settings!(record, choice);
