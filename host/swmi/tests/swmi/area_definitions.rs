//! Areas on their way to and from the air.

use tetrascreen_swmi::pdu::ss::area_selection::{AreaDefinition, Point, SiteNumber};
use tetrascreen_swmi::pdu::ss::sna::Assignment;
use tetrascreen_swmi::{Area, AreaEntry, Circle, Position, Radius, Rectangle, SiteId};

fn point(lat: f64, lon: f64) -> Point {
    Point::from_half_minutes((lat * 120.0) as i32, (lon * 120.0) as i32).unwrap()
}

fn rectangle(south: f64, west: f64, north: f64, east: f64) -> Area {
    Area::Rectangle(Rectangle::from_degrees(south, west, north, east).unwrap())
}

fn circle(lat: f64, lon: f64, km: f64) -> Area {
    let centre = Position::from_degrees(lat, lon).unwrap();
    Area::Circle(Circle { centre, radius: Radius::from_km(km).unwrap() })
}

#[test]
fn two_corners_take_the_shorter_way_round() {
    for (one, two, expected) in [
        (point(53.0, 14.5), point(52.25, 13.0), rectangle(52.25, 13.0, 53.0, 14.5)),
        (point(-20.0, -175.0), point(-10.0, 170.0), rectangle(-20.0, 170.0, -10.0, -175.0)),
        (point(0.0, 90.0), point(1.0, -90.0), rectangle(0.0, 90.0, 1.0, -90.0)),
        (point(0.0, -180.0), point(1.0, 180.0), rectangle(0.0, 180.0, 1.0, 180.0)),
    ] {
        for definition in [AreaDefinition::Line([one, two]), AreaDefinition::Rectangle([one, two])] {
            assert_eq!(Area::from_definition(&definition).as_ref(), Some(&expected));
        }
    }
}

#[test]
fn a_radius_over_500_km_is_no_area() {
    let area = |radius_km| {
        Area::from_definition(&AreaDefinition::Circle { centre: point(-33.5, 151.25), radius_km })
    };
    assert_eq!(area(500), Some(circle(-33.5, 151.25, 500.0)));
    assert_eq!(area(501), None);
}

#[test]
fn an_entry_gives_back_what_was_sent() {
    let sites = |numbers: &[u16]| {
        AreaDefinition::Sites(numbers.iter().filter_map(|&number| SiteNumber::new(number)).collect())
    };
    for (definition, is_kept) in [
        (sites(&[1, 9]), false),
        (sites(&[9, 1, 9]), true),
        (AreaDefinition::Rectangle([point(1.0, 2.0), point(3.0, 4.0)]), false),
        (AreaDefinition::Rectangle([point(3.0, 2.0), point(1.0, 4.0)]), true),
        (AreaDefinition::Line([point(1.0, 2.0), point(3.0, 4.0)]), true),
        (AreaDefinition::Circle { centre: point(0.0, 180.0), radius_km: 0 }, true),
        (AreaDefinition::RegisteredCell, false),
        (AreaDefinition::RegisteredLocationArea, false),
        (AreaDefinition::DefinedBySwmi, false),
        (AreaDefinition::All, false),
    ] {
        let entry = AreaEntry::from_definition(&definition, Assignment::NotRequested).unwrap();
        assert_eq!(entry.as_sent().is_some(), is_kept, "{definition:?}");
        assert_eq!(entry.definition(), Some(definition));
    }
}

#[test]
fn every_half_minute_survives_the_change_of_units() {
    for east in -21_600..21_600 {
        let centre = Point::from_half_minutes(east / 2, east).unwrap();
        let definition = AreaDefinition::Circle { centre, radius_km: 1 };
        assert_eq!(Area::from_definition(&definition).unwrap().to_definition(), Some(definition));
    }
}

#[test]
fn an_area_from_a_file_is_rounded_to_the_nearest() {
    // 52.52° is 6,302.4 half minutes, and 13.405° is 1,608.6.
    let centre = Point::from_half_minutes(6302, -1609).unwrap();
    assert_eq!(
        circle(52.52, -13.405, 12.6).to_definition(),
        Some(AreaDefinition::Circle { centre, radius_km: 13 })
    );
    assert_eq!(
        rectangle(-20.001, 170.004, -9.999, -175.004).to_definition(),
        Some(AreaDefinition::Rectangle([point(-20.0, 170.0), point(-10.0, -175.0)]))
    );
    // Both edges lie midway between two half minutes, and a width over 180° would come back inside out.
    let half_the_earth = rectangle(0.0, -90.0125, 1.0, 89.9875).to_definition().unwrap();
    assert_eq!(Area::from_definition(&half_the_earth), Some(rectangle(0.0, -90.00833, 1.0, 89.99167)));
}

#[test]
fn an_area_that_the_air_cannot_carry_has_no_definition() {
    let sites = |count| Area::Sites((0..count).filter_map(SiteId::new).collect());
    assert!(sites(31).to_definition().is_some());
    for area in [
        sites(32),
        circle(0.0, 0.0, 0.499),
        rectangle(0.0, -100.0, 1.0, 100.0),
        rectangle(0.0, -180.0, 1.0, 180.0),
        rectangle(0.0, 10.001, 1.0, 10.0),
        rectangle(0.0, 10.0, 1.0, 10.001),
        rectangle(0.0, 10.0, 0.001, 11.0),
    ] {
        assert_eq!(area.to_definition(), None, "{area:?}");
    }
}
