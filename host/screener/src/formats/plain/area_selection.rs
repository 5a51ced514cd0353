//! The plain keys of area selection. An area has those of a network file, where that has the shape.

use tetrascreen_pdu::ss::Repeated;
use tetrascreen_pdu::ss::area_selection::*;
use tetrascreen_pdu::ss::sna::Assignment;

use super::form::*;
use crate::formats::calls::object::whole_number;

/// In half minutes, as the air interface has angles.
const DEGREE: i32 = 120;

numbers! {
    SiteNumber: "a site from 0 to 8191", SiteNumber::new, SiteNumber::get;
    Radius: "whole kilometres from 0 to 500", |km| (km <= 500).then_some(Radius(km)), |Radius(km)| km;
}

words! {
    FailureCause { "not_subscribed" => NOT_SUBSCRIBED, "not_defined" => NOT_DEFINED; or new, get }
}

keys! {
    Place { lat: "lat", lon: "lon" };
    Circle { lat: "lat", lon: "lon", radius: "radius_km" };
    Edges { south: "south", west: "west", north: "north", east: "east" } where Edges::check;
    NumberedArea { number: "number"; definition };
    Found { definitions: "definitions", assignment: "assignment" = Assignment::NotRequested };

    Define { users: "users" in [1, 14], areas: "areas" in [1, 14], assignment: "assignment" = Assignment::NotRequested };
    DefineAck { users: "users" in [0, 14], numbers: "numbers" in [0, 14]; result };
    Interrogate { user: "user", numbers: "numbers" in [0, 14] = Repeated::List(Vec::new()) };
    InterrogateAck { user: "user", numbers: "numbers" in [0, 14]; result };
    Assign { areas: "areas" in [1, 14], acknowledge: "acknowledge" = false };
    AssignAck { successful: "successful" = true };
    Invoke { area: "area", inhibition: "inhibition" = false };
    InvocationFailure { cause: "cause" };
}

#[derive(Clone, Copy, PartialEq)]
struct Radius(u16);

/// Half minutes, written as degrees from `-MOST` to `MOST`.
#[derive(Clone, Copy, PartialEq)]
struct Degrees<const MOST: i32>(i32);

impl<const MOST: i32> Plain for Degrees<MOST> {
    fn write(&self) -> String {
        ((f64::from(self.0) / f64::from(DEGREE) * 1e5).round() / 1e5).to_string()
    }

    fn read(json: &str) -> Read<Self> {
        scalar(json, format_args!("degrees from -{MOST} to {MOST}"), |value| {
            let degrees = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
            let degrees = degrees.filter(|degrees| degrees.abs() <= MOST.into())?;
            Some(Self((degrees * f64::from(DEGREE)).round() as i32))
        })
    }
}

#[derive(Clone, Copy)]
struct Place {
    lat: Degrees<90>,
    lon: Degrees<180>,
}

impl From<Point> for Place {
    /// Unlike [`Point::half_minutes`], this shows a point that is not on earth too.
    fn from(Point { latitude, longitude }: Point) -> Self {
        let signed = |is_negative, Angle { degrees, minutes, half_minute }| {
            let halves = i32::from(degrees) * DEGREE + 2 * i32::from(minutes) + i32::from(half_minute);
            if is_negative { -halves } else { halves }
        };
        Self {
            lat: Degrees(signed(latitude.0 == LatitudeDirection::South, latitude.1)),
            lon: Degrees(signed(longitude.0 == LongitudeDirection::West, longitude.1)),
        }
    }
}

fn point(lat: Degrees<90>, lon: Degrees<180>) -> Point {
    Point::from_half_minutes(lat.0, lon.0).expect("degrees are checked as they are read")
}

struct Circle {
    lat: Degrees<90>,
    lon: Degrees<180>,
    radius: Radius,
}

/// A rectangle from its south-west corner to its north-east one.
struct Edges {
    south: Degrees<90>,
    west: Degrees<180>,
    north: Degrees<90>,
    east: Degrees<180>,
}

impl Edges {
    /// Two corners stand for the shorter way round the earth, so a wider rectangle would become another.
    fn check(&self) -> Read<()> {
        if self.north.0 < self.south.0 {
            Err(Mistake::new("is south of `south`").under("north"))
        } else if (self.east.0 - self.west.0).rem_euclid(360 * DEGREE) > 180 * DEGREE {
            Err(Mistake::new("is more than 180 degrees east of `west`").under("east"))
        } else {
            Ok(())
        }
    }
}

const FOLLOW: [(&str, AreaDefinition); 3] = [
    ("cell", AreaDefinition::RegisteredCell),
    ("location_area", AreaDefinition::RegisteredLocationArea),
    ("nearby", AreaDefinition::DefinedBySwmi),
];

impl Keyed for AreaDefinition {
    fn put(&self, out: &mut Writer) {
        match self {
            Self::Sites(sites) => out.key("sites", sites),
            Self::Circle { centre, radius_km } => {
                let Place { lat, lon } = (*centre).into();
                out.key("circle", &Circle { lat, lon, radius: Radius(*radius_km) });
            }
            Self::Rectangle(corners) => {
                let [one, other] = corners.map(Place::from);
                match (Edges { south: one.lat, west: one.lon, north: other.lat, east: other.lon }) {
                    edges if edges.check().is_ok() => out.key("rectangle", &edges),
                    _ => out.key("corners", &vec![one, other]),
                }
            }
            Self::Line(ends) => out.key("line", &ends.map(Place::from).to_vec()),
            Self::All => out.key("all", &true),
            _ => FOLLOW
                .iter()
                .filter(|(_, value)| value == self)
                .for_each(|(word, _)| out.json("follow", quoted(word))),
        }
    }

    fn take(keys: &mut Reader<'_>) -> Read<Self> {
        let two = |json: &str| match Vec::<Place>::read(json)?[..] {
            [one, other] => Ok([one, other].map(|Place { lat, lon }| point(lat, lon))),
            _ => Err(Mistake::expected("a list of two points", json)),
        };
        let circle =
            |Circle { lat, lon, radius }| Self::Circle { centre: point(lat, lon), radius_km: radius.0 };
        let rectangle =
            |edges: Edges| Self::Rectangle([point(edges.south, edges.west), point(edges.north, edges.east)]);
        keys.count("sites", 0..=Self::MAX_SITES)?;
        let shapes = [
            keys.get("sites")?.map(Self::Sites),
            keys.get("circle")?.map(circle),
            keys.get("rectangle")?.map(rectangle),
            keys.with("corners", two)?.map(Self::Rectangle),
            keys.with("line", two)?.map(Self::Line),
            keys.with("follow", |json| read_word(json, &FOLLOW, |_| None))?,
            keys.get("all")?.filter(|&all: &bool| all).map(|_| Self::All),
        ];
        let mut shapes = shapes.into_iter().flatten();
        let only = shapes.next().filter(|_| shapes.next().is_none());
        only.ok_or_else(|| {
            Mistake::new("needs exactly one of sites, circle, rectangle, corners, line, follow, all")
        })
    }
}

objects!(AreaDefinition);
