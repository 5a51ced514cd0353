//! The selected area definition (5.2.2.13).

use alloc::vec::Vec;

use nom::Parser;
use nom::multi::count;

use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, choice, element, field, number};
use crate::{Error, Fault, Pdu};

number! {
    /// A site, by the number that its own SwMI gives it (5.2.2.13.6).
    SiteNumber(u16: 13);
}

choice! {
    /// The side of the equator (5.2.2.13.8).
    LatitudeDirection(1) {
        /// North.
        North = 0,
        /// South.
        South = 1,
    }
    /// The side of the prime meridian (5.2.2.13.9).
    LongitudeDirection(1) {
        /// West.
        West = 0,
        /// East.
        East = 1,
    }
    /// How an area is given (5.2.2.13.2).
    AreaType(3) {
        /// [`AreaDefinition::Sites`].
        Sites = 0,
        /// [`AreaDefinition::Circle`].
        Circle = 1,
        /// [`AreaDefinition::Line`].
        Line = 2,
        /// [`AreaDefinition::Rectangle`].
        Rectangle = 3,
        /// [`AreaDefinition::RegisteredCell`].
        RegisteredCell = 4,
        /// [`AreaDefinition::RegisteredLocationArea`].
        RegisteredLocationArea = 5,
        /// [`AreaDefinition::DefinedBySwmi`].
        DefinedBySwmi = 6,
        /// [`AreaDefinition::All`].
        All = 7,
    }
}

/// An angle as it is sent. Its fields can hold more than the earth has: see [`Point::half_minutes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Angle {
    /// Whole degrees.
    pub degrees: u8,
    /// Whole minutes.
    pub minutes: u8,
    /// Whether there is half a minute more.
    pub half_minute: bool,
}

/// The names of an angle's fields, and the width of its degrees.
type AngleLayout = ([&'static str; 3], u32);
const LATITUDE: AngleLayout = (["latitude degrees", "latitude minutes", "latitude half minutes"], 7);
const LONGITUDE: AngleLayout = (["longitude degrees", "longitude minutes", "longitude half minutes"], 8);

impl Angle {
    fn from_half_minutes(halves: u32, max_degrees: u32) -> Option<Self> {
        (halves <= max_degrees * 120).then_some(Self {
            degrees: (halves / 120) as u8,
            minutes: (halves % 120 / 2) as u8,
            half_minute: halves % 2 == 1,
        })
    }

    fn half_minutes(self, max_degrees: i32) -> Option<i32> {
        let halves =
            i32::from(self.degrees) * 120 + i32::from(self.minutes) * 2 + i32::from(self.half_minute);
        (self.minutes < 60 && halves <= max_degrees * 120).then_some(halves)
    }

    fn parser<'a, T: Trace<'a>>(
        ([degrees, minutes, half], width): AngleLayout,
    ) -> impl Parser<Input<'a, T>, Output = Self, Error = Error> {
        (field(degrees, width as usize), field(minutes, 6), element(half)).map(
            |(degrees, minutes, half_minute)| Self {
                degrees: degrees as u8,
                minutes: minutes as u8,
                half_minute,
            },
        )
    }

    fn write(self, ([degrees, minutes, half], width): AngleLayout, out: &mut Writer) -> Result<(), Error> {
        out.field(degrees, width, self.degrees.into())?;
        out.field(minutes, 6, self.minutes.into())?;
        self.half_minute.write(half, out)
    }
}

/// A place, to the half minute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    /// How far from the equator.
    pub latitude: (LatitudeDirection, Angle),
    /// How far from the prime meridian.
    pub longitude: (LongitudeDirection, Angle),
}

impl Point {
    /// From half minutes north and east, 120 to the degree. `None` if that is not on earth.
    pub fn from_half_minutes(north: i32, east: i32) -> Option<Self> {
        let north_south = if north < 0 { LatitudeDirection::South } else { LatitudeDirection::North };
        let east_west = if east < 0 { LongitudeDirection::West } else { LongitudeDirection::East };
        Some(Self {
            latitude: (north_south, Angle::from_half_minutes(north.unsigned_abs(), 90)?),
            longitude: (east_west, Angle::from_half_minutes(east.unsigned_abs(), 180)?),
        })
    }

    /// The half minutes north and east. `None` if an angle is too large, or has more than 59 minutes.
    pub fn half_minutes(self) -> Option<(i32, i32)> {
        let (north, east) = (self.latitude.1.half_minutes(90)?, self.longitude.1.half_minutes(180)?);
        Some((
            if self.latitude.0 == LatitudeDirection::South { -north } else { north },
            if self.longitude.0 == LongitudeDirection::West { -east } else { east },
        ))
    }

    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let latitude = (element("latitude direction"), Angle::parser(LATITUDE));
        let longitude = (element("longitude direction"), Angle::parser(LONGITUDE));
        (latitude, longitude).map(|(latitude, longitude)| Self { latitude, longitude }).parse(input)
    }

    fn write(self, out: &mut Writer) -> Result<(), Error> {
        self.latitude.0.write("latitude direction", out)?;
        self.latitude.1.write(LATITUDE, out)?;
        self.longitude.0.write("longitude direction", out)?;
        self.longitude.1.write(LONGITUDE, out)
    }
}

/// What an area number stands for. As a [`Pdu`] it is the element alone, without its length indicator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AreaDefinition {
    /// Up to [`Self::MAX_SITES`] sites.
    Sites(Vec<SiteNumber>),
    /// A circle.
    Circle {
        /// Its centre.
        centre: Point,
        /// Its radius, in 9 bits. The standard goes up to 500.
        radius_km: u16,
    },
    /// The rectangle whose diagonal has these ends.
    Line([Point; 2]),
    /// The rectangle with these opposite corners.
    Rectangle([Point; 2]),
    /// The served user's cell.
    RegisteredCell,
    /// The served user's location area.
    RegisteredLocationArea,
    /// What the SwMI chooses, from where the served user is.
    DefinedBySwmi,
    /// The whole SwMI.
    All,
}

impl AreaDefinition {
    /// The most sites that the 5-bit count can announce.
    pub const MAX_SITES: usize = 31;

    /// How the area is given.
    pub fn area_type(&self) -> AreaType {
        match self {
            Self::Sites(_) => AreaType::Sites,
            Self::Circle { .. } => AreaType::Circle,
            Self::Line(_) => AreaType::Line,
            Self::Rectangle(_) => AreaType::Rectangle,
            Self::RegisteredCell => AreaType::RegisteredCell,
            Self::RegisteredLocationArea => AreaType::RegisteredLocationArea,
            Self::DefinedBySwmi => AreaType::DefinedBySwmi,
            Self::All => AreaType::All,
        }
    }
}

impl Codec for AreaDefinition {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let ends = || (Point::read, Point::read).map(<[Point; 2]>::from);
        let (input, area_type) = AreaType::read("area type", input)?;
        match area_type {
            AreaType::Sites => field("number of site numbers", 5)
                .flat_map(|sites| count(element("site number"), sites as usize))
                .map(Self::Sites)
                .parse(input),
            AreaType::Circle => (Point::read, field("circle radius", 9))
                .map(|(centre, radius)| Self::Circle { centre, radius_km: radius as u16 })
                .parse(input),
            AreaType::Line => ends().map(Self::Line).parse(input),
            AreaType::Rectangle => ends().map(Self::Rectangle).parse(input),
            AreaType::RegisteredCell => Ok((input, Self::RegisteredCell)),
            AreaType::RegisteredLocationArea => Ok((input, Self::RegisteredLocationArea)),
            AreaType::DefinedBySwmi => Ok((input, Self::DefinedBySwmi)),
            AreaType::All => Ok((input, Self::All)),
        }
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        self.area_type().write("area type", out)?;
        match self {
            Self::Sites(sites) => {
                out.count("number of site numbers", 5, sites.len(), ..=Self::MAX_SITES)?;
                sites.iter().try_for_each(|site| site.write("site number", out))
            }
            Self::Circle { centre, radius_km } => {
                centre.write(out)?;
                out.field("circle radius", 9, (*radius_km).into())
            }
            Self::Line(ends) | Self::Rectangle(ends) => ends.iter().try_for_each(|end| end.write(out)),
            Self::RegisteredCell | Self::RegisteredLocationArea | Self::DefinedBySwmi | Self::All => Ok(()),
        }
    }
}

/// A definition after its length indicator, which is 0 if there is none (5.2.2.14).
impl Element for Option<AreaDefinition> {
    fn read<'a, T: Trace<'a>>(name: &'static str, at_length: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, length) = field(LENGTH, 9).parse(at_length)?;
        if length == 0 {
            return Ok((input, None));
        }
        let (input, inside) = input.split(name, length as usize)?;
        match AreaDefinition::read(inside)? {
            (spare, definition) if spare.rest.is_empty() => Ok((input, Some(definition))),
            // The sender meant more than was understood, and part of an area is a wrong area.
            _ => Err(at_length.error(LENGTH, Fault::NotAllowed(length))),
        }
    }

    fn write(&self, _: &'static str, out: &mut Writer) -> Result<(), Error> {
        // One that cannot be emitted fails again below, where its offset is the PDU's.
        let length = self.as_ref().and_then(|area| area.emit().ok()).map_or(0, |bits| bits.len());
        out.count(LENGTH, 9, length, ..)?;
        self.as_ref().map_or(Ok(()), |definition| definition.write(out))
    }
}

const LENGTH: &str = "selected area definition length indicator";
