//! Sites within metres of the edge of an area.

use std::sync::Arc;

use geographiclib_rs::{DirectGeodesic, Geodesic};
use tetrascreen::pdu::AreaNumber;
use tetrascreen::swmi::{
    Area, Change, Circle, Follow, Kind, Position, Profile, Radius, Rectangle, Settings, Site,
};
use tetrascreen::{AreaResult, Mni, Network, SiteId, Ssi};
use tetrascreen_tests::calls::Call;
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

use crate::seeds;

/// Degrees north and east.
type Place = (f64, f64);

const AWKWARD_PLACES: [Place; 8] = [
    (90.0, 0.0),
    (-90.0, 45.0),
    (89.9, -120.0),
    (0.0, 180.0),
    (-17.0, -179.999),
    (66.0, 179.9),
    (0.0, 0.0),
    (45.0, 90.0),
];

/// How far from the true edge a circle may be wrong, in metres.
const TOLERANCE: f64 = 25.0;

fn position((lat, lon): Place) -> Position {
    Position::from_degrees(lat, lon).unwrap()
}

/// A network with a site for each subscriber, and the calls between them.
struct Survey {
    network: Network,
    calls: Vec<Call>,
    subscribers: u16,
}

impl Survey {
    fn new(nearby: Radius) -> Self {
        let mut settings = Settings::new(Mni::new(901, 9999).unwrap());
        settings.nearby = nearby;
        Self { network: Network::new(settings), calls: Vec::new(), subscribers: 0 }
    }

    /// A new subscriber at `place`, whose area 1 is `area`.
    fn subscriber(&mut self, place: Place, area: Option<Area>) -> Ssi {
        self.subscribers += 1;
        let (ssi, id) = (Ssi::from_low_bits(self.subscribers.into()), SiteId::new(self.subscribers).unwrap());
        let mut profile = Profile::new(Kind::Subscriber);
        profile.areas =
            area.map(|it| Arc::new([(AreaNumber::new(1).unwrap(), Arc::new(it))].into_iter().collect()));
        self.network.apply(&Change::Site(Site::new(id, position(place), None)));
        self.network.apply(&Change::Profile { identities: ssi.into(), profile });
        self.network.apply(&Change::Registration { identities: ssi.into(), site: Some(id) });
        ssi
    }

    /// Has each of `callers` ask whether `place` is in their area.
    fn probe(&mut self, callers: &[Ssi], place: Place) {
        let called = self.subscriber(place, None);
        self.calls.extend(callers.iter().map(|&caller| Call::plain(caller, called, 1)));
    }

    /// Whether the gateware finds each probe inside. The software engine must say the same.
    fn run(self) -> Vec<bool> {
        let results = Rig::new(self.network).check_gateware(&self.calls);
        let inside = results.iter().map(|it| match it.verdict.area {
            Some(AreaResult::Inside) => true,
            Some(AreaResult::Outside) => false,
            other => panic!("the area result is {other:?}"),
        });
        inside.collect()
    }
}

#[test]
fn circles_and_nearby_areas_follow_the_geodesic() {
    let (earth, mut worst) = (Geodesic::wgs84(), 0.0_f64);
    for (mut random, km) in seeds(4000..4100).zip([0.0, 0.1, 1.0, 25.0, 131.072, 262.144, 400.0, 500.0]) {
        let radius = Radius::from_km(km).unwrap();
        let (mut survey, mut metres_outside) = (Survey::new(radius), Vec::new());
        let anywhere = [(); 8].map(|()| (random.within(-90.0..90.0), random.within(-180.0..180.0)));
        for centre in AWKWARD_PLACES.into_iter().chain(anywhere) {
            let areas =
                [Area::Circle(Circle { centre: position(centre), radius }), Area::Follow(Follow::Nearby)];
            let callers = areas.map(|area| survey.subscriber(centre, Some(area)));
            for _ in 0..100 {
                // The far ones would come back inside if a difference wrapped instead of saturating.
                let reach: f64 = random.pick(&[4.0, 4.0, 4.0, 12.0, 40.0, 40.0, 2e6, 19e6]);
                let metres = (1000.0 * km + random.within(-reach..reach)).abs();
                survey.probe(&callers, earth.direct(centre.0, centre.1, random.within(0.0..360.0), metres));
                metres_outside.extend(callers.map(|_| metres - 1000.0 * km));
            }
        }
        for (inside, metres) in survey.run().into_iter().zip(metres_outside) {
            if inside != (metres <= 0.0) {
                worst = worst.max(metres.abs());
            }
        }
    }
    println!("the furthest from an edge that a site is on the wrong side: {worst:.1} m");
    assert!(worst <= TOLERANCE);
}

#[test]
fn a_rectangle_includes_its_edges_and_not_a_metre_more() {
    // In units of 1e-5 degree, as south, west, north and east.
    const POLE: i32 = 9_000_000;
    const HALF_TURN: i32 = 18_000_000;
    let mut random = Random::new(4100);
    let mut rectangles = vec![
        [-POLE, -HALF_TURN, POLE, HALF_TURN],
        [8_900_000, 17_000_000, POLE, -17_000_000],
        [-POLE, 17_000_000, -8_900_000, HALF_TURN],
        [-1, -HALF_TURN, 1, -17_999_999],
        [0, 0, 0, 0],
        [-5, 1, 5, -1],
    ];
    rectangles.extend((0..14).map(|_| {
        let (south, mut lon) = (random.within(-POLE..POLE), || random.within(-HALF_TURN..HALF_TURN));
        [south, lon(), south.midpoint(POLE), lon()]
    }));

    let degrees = |units: i32| f64::from(units) / 1e5;
    let (mut survey, mut expected) = (Survey::new(Radius::from_km(1.0).unwrap()), Vec::new());
    for [south, west, north, east] in rectangles {
        let rectangle = Rectangle::from_degrees(degrees(south), degrees(west), degrees(north), degrees(east));
        let caller = survey.subscriber((0.0, 0.0), Some(Area::Rectangle(rectangle.unwrap())));
        let eastward = |lon: i32| (lon - west).rem_euclid(2 * HALF_TURN);
        let width = if east - west == 2 * HALF_TURN { 2 * HALF_TURN } else { eastward(east) };
        let around =
            |low: i32, high: i32| [low - 1, low, low + 1, low.midpoint(high), high - 1, high, high + 1];
        for lat in around(south, north).into_iter().filter(|lat| lat.abs() <= POLE) {
            for lon in around(west, east).into_iter().filter(|lon| lon.abs() <= HALF_TURN) {
                survey.probe(&[caller], (degrees(lat), degrees(lon)));
                expected.push((south..=north).contains(&lat) && eastward(lon) <= width);
            }
        }
    }
    assert_eq!(survey.run(), expected);
}
