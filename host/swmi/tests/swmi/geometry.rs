use geographiclib_rs::{DirectGeodesic, Geodesic};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen_swmi::{Circle, GeometryError, Position, Radius, Rectangle};

fn at(lat: f64, lon: f64) -> Position {
    Position::from_degrees(lat, lon).unwrap()
}

/// Walks across the edge of each circle along a geodesic, and finds the furthest point that is on the wrong side.
#[test]
fn circles_agree_with_geodesics_except_near_the_edge() {
    let (earth, mut rng, mut worst) = (Geodesic::wgs84(), ChaCha8Rng::seed_from_u64(1), 0.0f64);
    for case in 0..20_000 {
        let (mut lat, mut lon): (f64, f64) =
            (rng.random_range(-90.0..=90.0), rng.random_range(-180.0..=180.0));
        match case % 8 {
            0 => lat = 90f64.copysign(lat),
            1 => lat = (90.0 - lat.abs() / 30.0).copysign(lat),
            2 => lon = 180f64.copysign(lon),
            3 => lon = (180.0 - lon.abs() / 60.0).copysign(lon),
            4 => lat /= 90.0,
            _ => {}
        }
        let km = [500.0, rng.random_range(0.0..500.0), rng.random_range(0.0..2.0)][case % 3];
        let circle = Circle { centre: at(lat, lon), radius: Radius::from_km(km).unwrap() };
        let azimuth = rng.random_range(-180.0..180.0);
        let near = (-24..=24).map(|step| f64::from(step) / 2.0);
        for beyond in near.chain([-1e5, -25.0, 25.0, 1e5, 1.9e7]).filter(|beyond| km * 1e3 + beyond >= 0.0) {
            let (point_lat, point_lon) = earth.direct(lat, lon, azimuth, km * 1e3 + beyond);
            if circle.contains(at(point_lat, point_lon)) != (beyond <= 0.0) {
                worst = worst.max(beyond.abs());
            }
        }
    }
    println!("the furthest wrong answer is {worst} m from the edge");
    assert!(worst < 10.0, "{worst} m");
}

#[test]
fn the_integers_are_those_of_wgs_84() {
    // The semi-axes are 6,378,137 m and 6,356,752 m.
    assert_eq!(at(0.0, 90.0).xyz(), [0, 1_594_534, 0]);
    assert_eq!(at(-90.0, 12.0).xyz(), [0, 0, -1_589_188]);
    assert_eq!((at(51.955_006, 180.0).lat(), at(0.0, 180.0).lon()), (5_195_501, -18_000_000));
    // 1 km is 250 units, and its chord is a shade shorter.
    assert_eq!(Radius::from_km(1.0).unwrap().chord_squared(), 250 * 250 - 1);
    assert!(Circle { centre: at(1.0, 2.0), radius: Radius::from_km(0.0).unwrap() }.contains(at(1.0, 2.0)));
}

#[test]
fn the_longest_radius_follows_the_curve_of_the_earth() {
    let radius = Radius::from_km(500.0).unwrap();
    assert_eq!(radius.metres(), 500_000);
    // An arc s is longer than its chord by s³/24R² - s⁵/1920R⁴, and the mean radius R is 6,371,008.8 m.
    let shortfall = 500_000.0 - 4.0 * (radius.chord_squared() as f64).sqrt();
    assert!((shortfall - 128.307).abs() < 0.001, "{shortfall} m");
}

#[test]
fn a_rectangle_includes_its_edges() {
    let rectangle = Rectangle::from_degrees(-1.0, 2.0, 3.0, 4.0).unwrap();
    let edges = [rectangle.south(), rectangle.west(), rectangle.north(), rectangle.east()];
    assert_eq!(edges, [-100_000, 200_000, 300_000, 400_000]);
    assert!(rectangle.contains(at(-1.0, 2.0)) && rectangle.contains(at(3.0, 4.0)));
    for (lat, lon) in [(-1.00001, 3.0), (3.00001, 3.0), (0.0, 1.99999), (0.0, 4.00001)] {
        assert!(!rectangle.contains(at(lat, lon)), "{lat}, {lon}");
    }
}

#[test]
fn rectangles_at_the_180th_meridian() {
    let longitudes = [-180.0, -175.0, 0.0, 175.0, 180.0];
    for (west, east, expected) in [
        (170.0, -170.0, [true, true, false, true, true]),
        (170.0, 180.0, [true, false, false, true, true]),
        (180.0, -170.0, [true, true, false, false, true]),
        (180.0, 180.0, [true, false, false, false, true]),
        (-180.0, 180.0, [true; 5]),
    ] {
        let rectangle = Rectangle::from_degrees(0.0, west, 0.0, east).unwrap();
        assert_eq!(longitudes.map(|lon| rectangle.contains(at(0.0, lon))), expected, "{west} to {east}");
    }
}

#[test]
fn impossible_shapes_are_refused() {
    assert_eq!(Position::from_degrees(90.1, 0.0), Err(GeometryError::Latitude(90.1)));
    assert_eq!(Position::from_degrees(0.0, -181.0), Err(GeometryError::Longitude(-181.0)));
    assert_eq!(Radius::from_km(500.1), Err(GeometryError::Radius(500.1)));
    assert_eq!(Rectangle::from_degrees(1.0, 0.0, 0.0, 0.0), Err(GeometryError::SouthAboveNorth));
    assert!(Position::from_degrees(f64::NAN, 0.0).is_err() && Radius::from_km(f64::NAN).is_err());
}
