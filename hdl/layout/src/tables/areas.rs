//! Areas and sites.

/// A binding's value for an area that is not in the tables.
pub const AREA_ON_HOST: u16 = 0x1ff;
/// The sites of a list, in two words.
pub const AREA_SITES: usize = 32;

/// Added to an earth-centred coordinate, in 4 m units, to make it unsigned.
pub const AXIS_OFFSET: i32 = 1 << 21;
/// Added to a latitude, in units of 0.00001 degree, to make it unsigned.
pub const LATITUDE_OFFSET: i32 = 9_000_000;
/// Added to a longitude, in units of 0.00001 degree, to make it unsigned.
pub const LONGITUDE_OFFSET: i32 = 18_000_000;

/// Declares the records of the areas' tables with the given macros.
#[macro_export]
macro_rules! declare_areas {
    ($record:ident, $choice:ident) => {
        $choice! {
            /// What is known of a site number.
            Listing {
                /// The network has no such site.
                Unlisted,
                /// It has, but only the host knows its position and location area.
                Listed,
                /// It has, and there is a [`SiteWord`] for it.
                Located,
                /// The host decides the calls and messages from this site, as for a caller who is
                /// `Standing::OnHost`, and those that test it against an area.
                OnHost,
            }
        }

        $record! {
            /// Where to find a site.
            SiteIndexWord {
                /// What is known of it.
                listing: Listing,
                /// The address of its [`SiteWord`], if it is `Located`.
                address: u16[12],
            }
        }

        $record! {
            /// Where a site is.
            SiteWord {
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
                /// The extent is a [`SiteList`].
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
            /// Half of an area. The halves are equal, except those of a list of sites.
            AreaWord {
                /// Its kind.
                shape: Shape,
                /// A packed [`Circle`], [`Rectangle`] or [`SiteList`], if the shape has one.
                extent: u8[8] * 26,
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
            /// Half of a list of sites. Spare places repeat a site of the list.
            SiteList {
                /// The sites.
                sites: u16[13] * 16,
            }
        }
    };
}
declare_areas!(record, choice);
