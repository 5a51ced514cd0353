//! The words of the gateware's tables.
//!
//! ```text
//! Subscribers --barring--------> Barring
//!      |------short_numbers---> ShortNumbers --destination--> Destinations
//!      '------areas-----------> Bindings -----area----------> Areas, SiteLists
//! Sites    Emergency    Settings
//! ```
//!
//! An all-zero word is an empty slot in every table. A hashed word starts with `used` and its key.
//!
//! A reference of 0 in a [`SubscriberWord`] means "none". A reference of all ones means that the definition is
//! held by the host alone, and a call that needs it gets [`AskHost`](crate::screening::Outcome::AskHost).
//!
//! Digit strings hold 24 digits in their air-interface codes, the first in the top four bits, and are padded with
//! [`NO_DIGIT`].

use crate::{Record, ethernet};

/// The padding of a digit string. It is a reserved code on the air interface, so no number holds it.
pub const NO_DIGIT: u8 = 0xf;
/// The digits in a digit string.
pub const DIGITS: usize = 24;

/// [`SubscriberWord::closed_user_group`] for a group that has no index.
pub const CLOSED_USER_GROUP_ON_HOST: u16 = 0x1ff;
/// [`SubscriberWord::barring`] for a list that is not in the tables.
pub const BARRING_ON_HOST: u8 = 0xff;
/// [`SubscriberWord::short_numbers`] for a list that is not in the tables.
pub const SHORT_NUMBERS_ON_HOST: u16 = 0x7ff;
/// [`SubscriberWord::areas`] for a set that is not in the tables.
pub const AREAS_ON_HOST: u16 = 0x3ff;
/// [`BindingWord::area`] for an area that is not in the tables.
pub const AREA_ON_HOST: u16 = 0x1ff;

/// Barring list `n` is this many [`BarringWord`]s from address `n * BARRING_ROWS`. List 0 stays empty.
pub const BARRING_ROWS: usize = 10;
/// The site list of area `n` is this many [`SiteListWord`]s from address `n * SITE_LIST_ROWS`.
pub const SITE_LIST_ROWS: usize = 8;
/// The words of the emergency table, all of which are read for each call.
pub const EMERGENCY_WORDS: usize = 8;

/// Added to an earth-centred coordinate, in 4 m units, to make it unsigned.
pub const AXIS_OFFSET: i32 = 1 << 21;
/// Added to a latitude, in units of 0.00001 degree, to make it unsigned.
pub const LATITUDE_OFFSET: i32 = 9_000_000;
/// Added to a longitude, in units of 0.00001 degree, to make it unsigned.
pub const LONGITUDE_OFFSET: i32 = 18_000_000;

/// Declares the records of [`tables`](crate::tables) with the given macros.
#[macro_export]
macro_rules! declare_tables {
    ($record:ident, $choice:ident) => {
        $choice! {
            /// Everything that the host can read or write.
            TableId {
                /// One [`SettingsWord`].
                Settings,
                /// [`SubscriberWord`]s, hashed by SSI.
                Subscribers,
                /// [`ShortNumberWord`]s, hashed by list and number.
                ShortNumbers,
                /// [`DestinationWord`]s.
                Destinations,
                /// [`EmergencyWord`]s, in any order.
                Emergency,
                /// [`BarringWord`]s.
                Barring,
                /// [`BindingWord`]s, hashed by set and number.
                Bindings,
                /// [`SiteWord`]s, hashed by site.
                Sites,
                /// [`AreaWord`]s.
                Areas,
                /// [`SiteListWord`]s.
                SiteLists,
                /// A [`CounterWord`] for each outcome. Read only.
                OutcomeCounters,
                /// A [`CounterWord`] for each link event. Read only.
                LinkCounters,
                /// One `EthernetWord`. A device without Ethernet lacks this table and the next two.
                Ethernet,
                /// `AllowWord`s, in any order.
                AllowList,
                /// A [`CounterWord`] for each fate of a frame. Read only.
                FrameCounters,
            }
        }

        $record! {
            /// The number of words in the tables whose size is a parameter. Each is a power of two.
            Sizes {
                /// Up to 16,384.
                subscribers: u16[16],
                /// Up to 16,384.
                short_numbers: u16[16],
                /// Up to 2,048.
                destinations: u16[16],
                /// Up to 2,048.
                barring: u16[16],
                /// Up to 16,384.
                bindings: u16[16],
                /// Up to 16,384.
                sites: u16[16],
                /// Up to 512. Each area has room for a site list.
                areas: u16[16],
            }
        }

        $record! {
            /// What applies to the whole network.
            SettingsWord {
                /// Until this is set, every verdict is `AskHost`.
                in_force: bool,
                /// An SSI that the table lacks has no services. Otherwise the host is asked.
                subscribers_complete: bool,
                /// A site that the table lacks is not listed. Otherwise the host is asked.
                sites_complete: bool,
                /// The emergency table holds every entry. Otherwise the host is asked about each U-SETUP
                /// to the home network that is not already known to be an emergency.
                emergency_complete: bool,
                /// Call priority 15 makes a call an emergency.
                exempt_priority: bool,
                /// The home country code.
                mcc: u16[10],
                /// The home network code.
                mnc: u16[14],
                /// What a leading `+` stands for: up to 8 digits, the last in the lowest four bits, padded above.
                international_prefix: u32[32],
                /// The network has access rules, so the host is asked about each call and message.
                access_on_host: bool,
                /// It has a dial plan or the like, so the host is asked about each one with an external number.
                external_on_host: bool,
                /// The host may connect a group's caller from outside the area, so it is asked about those.
                inhibition: bool,
            }
        }

        $record! {
            /// A subscriber or a group.
            SubscriberWord {
                /// The slot is taken.
                used: bool,
                /// The key.
                ssi: u32[24],
                /// Whether `site` is known.
                registered: bool,
                /// Where the subscriber is registered.
                site: u16[13],
                /// An index that the host gives to each closed user group.
                closed_user_group: u16[9],
                /// The barring list.
                barring: u8[8],
                /// The short-number list.
                short_numbers: u16[11],
                /// The area set.
                areas: u16[10],
            }
        }

        $record! {
            /// One entry of a short-number list.
            ShortNumberWord {
                /// The slot is taken.
                used: bool,
                /// The low part of the key.
                number: u8[8],
                /// The high part of the key.
                list: u16[11],
                /// The address of the [`DestinationWord`].
                destination: u16[11],
            }
        }

        $record! {
            /// What a short number stands for.
            DestinationWord {
                /// The called SSI.
                ssi: u32[24],
                /// Its country code, filled in for the home network too.
                mcc: u16[10],
                /// Its network code, likewise.
                mnc: u16[14],
                /// The entry overrides barring. Set it whenever `override_cad` is.
                override_barring: bool,
                /// The entry overrides outgoing call authorization by dispatcher.
                override_cad: bool,
                /// Whether the entry has an external number.
                has_external: bool,
                /// That number.
                external: u128[96],
            }
        }

        $record! {
            /// A destination in the home network that is never barred.
            EmergencyWord {
                /// The slot is taken.
                used: bool,
                /// The called SSI.
                ssi: u32[24],
                /// The external number, all padding if there is none.
                external: u128[96],
            }
        }

        $record! {
            /// A barring string or an exception. With neither scope set it is unused.
            BarringString {
                /// It applies to external numbers.
                external: bool,
                /// It applies to identities.
                tetra: bool,
                /// It bars. Otherwise it is an exception.
                bars: bool,
                /// The digits, with any leading `+` already replaced.
                digits: u128[96],
            }
        }

        $record! {
            /// One row of a barring list.
            ///
            /// The last string that matches a number decides it. So a list is sorted by length, shortest first,
            /// with an exception before a barring string of the same length.
            BarringWord {
                /// The caller is confined to their closed user group. Read from the first row only.
                confined: bool,
                /// Speech calls are barred. Read from the first row only.
                speech: bool,
                /// Data calls are barred. Read from the first row only.
                data: bool,
                /// A packed [`BarringString`].
                first: u128[99],
                /// The one after it.
                second: u128[99],
            }
        }

        $record! {
            /// What one area number of an area set stands for.
            BindingWord {
                /// The slot is taken.
                used: bool,
                /// The low part of the key.
                number: u8[8],
                /// The high part of the key.
                set: u16[10],
                /// The address of the [`AreaWord`].
                area: u16[9],
            }
        }

        $record! {
            /// A site.
            SiteWord {
                /// The slot is taken.
                used: bool,
                /// The key.
                site: u16[13],
                /// Whether `location_area` is known. A site without one is a location area of its own.
                has_location_area: bool,
                /// Its location area.
                location_area: u16[14],
                /// Its latitude, with the offset added.
                latitude: u32[25],
                /// Its longitude, with the offset added.
                longitude: u32[26],
                /// Its earth-centred x coordinate, with the offset added.
                x: u32[22],
                /// Likewise y.
                y: u32[22],
                /// Likewise z.
                z: u32[22],
            }
        }

        $choice! {
            /// The kinds of area.
            Shape {
                /// No site: an empty list.
                Nowhere,
                /// Every site.
                Everywhere,
                /// The extent is a [`Circle`].
                Circle,
                /// The extent is a [`Rectangle`].
                Rectangle,
                /// The sites in the area's [`SiteListWord`]s.
                SiteList,
                /// The caller's site.
                Cell,
                /// The caller's location area.
                LocationArea,
                /// The extent is a [`Circle`] whose centre is ignored: the caller's site takes its place.
                Nearby,
            }
        }

        $record! {
            /// An area.
            AreaWord {
                /// Its kind.
                shape: Shape,
                /// A packed [`Circle`] or [`Rectangle`], if the shape has one.
                extent: u128[102],
            }
        }

        $record! {
            /// The extent of a circular area.
            Circle {
                /// The centre's earth-centred x coordinate, with the offset added.
                x: u32[22],
                /// Likewise y.
                y: u32[22],
                /// Likewise z.
                z: u32[22],
                /// The greatest squared distance from the centre that is inside.
                limit: u64[34],
            }
        }

        $record! {
            /// The extent of a rectangular area, edges included, with the offsets added.
            Rectangle {
                /// The least latitude.
                south: u32[25],
                /// The greatest latitude.
                north: u32[25],
                /// The western longitude. If it exceeds `east`, the rectangle crosses the 180th meridian.
                west: u32[26],
                /// The eastern longitude.
                east: u32[26],
            }
        }

        $record! {
            /// Four sites of a list. Spare places, in every row, repeat a site of the list.
            SiteListWord {
                /// A site.
                first: u16[13],
                /// Another.
                second: u16[13],
                /// Another.
                third: u16[13],
                /// Another.
                fourth: u16[13],
            }
        }

        $record! {
            /// A count since the device was configured. At line rate it wraps after 13 months.
            CounterWord {
                /// The count.
                count: u64[48],
            }
        }
    };
}
declare_tables!(record, choice);

impl Sizes {
    /// The sizes that an ECP5 85F has room for.
    pub const ECP5_85F: Self = Self {
        subscribers: 16384,
        short_numbers: 4096,
        destinations: 2048,
        barring: 2048,
        bindings: 2048,
        sites: 2048,
        areas: 512,
    };

    /// The number of words in `table`.
    pub const fn words(&self, table: TableId) -> usize {
        match table {
            TableId::Settings | TableId::Ethernet => 1,
            TableId::Subscribers => self.subscribers as usize,
            TableId::ShortNumbers => self.short_numbers as usize,
            TableId::Destinations => self.destinations as usize,
            TableId::Emergency => EMERGENCY_WORDS,
            TableId::Barring => self.barring as usize,
            TableId::Bindings => self.bindings as usize,
            TableId::Sites => self.sites as usize,
            TableId::Areas => self.areas as usize,
            TableId::SiteLists => self.areas as usize * SITE_LIST_ROWS,
            TableId::OutcomeCounters => crate::screening::Outcome::ALL.len(),
            TableId::LinkCounters => crate::link::LinkEvent::ALL.len(),
            TableId::AllowList => ethernet::ALLOW_LIST_WORDS,
            TableId::FrameCounters => ethernet::FrameFate::ALL.len(),
        }
    }
}

impl TableId {
    /// The tables that hold a network, the settings first.
    pub const NETWORK: &[Self] = Self::ALL.split_at(Self::OutcomeCounters as usize).0;

    /// The width of the table's words.
    pub const fn word_bits(self) -> usize {
        match self {
            Self::Settings => SettingsWord::BITS,
            Self::Subscribers => SubscriberWord::BITS,
            Self::ShortNumbers => ShortNumberWord::BITS,
            Self::Destinations => DestinationWord::BITS,
            Self::Emergency => EmergencyWord::BITS,
            Self::Barring => BarringWord::BITS,
            Self::Bindings => BindingWord::BITS,
            Self::Sites => SiteWord::BITS,
            Self::Areas => AreaWord::BITS,
            Self::SiteLists => SiteListWord::BITS,
            Self::Ethernet => ethernet::EthernetWord::BITS,
            Self::AllowList => ethernet::AllowWord::BITS,
            Self::OutcomeCounters | Self::LinkCounters | Self::FrameCounters => CounterWord::BITS,
        }
    }

    /// The bytes that one of the table's words takes on the wire.
    pub const fn word_bytes(self) -> usize {
        self.word_bits().div_ceil(8)
    }
}
