//! Polygon areas, in the network file and from GeoJSON. `scripts/test-polygons` checks the geometry against Shapely.

use serde_json::{Value, json};
use tetrascreen::network_file::{self, Part};
use tetrascreen::store::{self, Author};
use tetrascreen::swmi::Area;
use tetrascreen::{BitBuf, Network, Outcome, Request, Screener, SiteId, Ssi};

use crate::support::{Database, HOME, Run, screen, u_setup};

const SQUARE: &str = "[[0, 0], [4, 0], [4, 4], [0, 4]]";

/// Sites count from 1. Subscriber 1 is at site 1 with the polygon as area 1, and subscriber 2 is at site 2.
fn network(polygon: &str, sites: &[(f64, f64)]) -> String {
    let sites =
        (1..).zip(sites).map(|(id, (lon, lat))| format!("[[sites]]\nid = {id}\nlat = {lat}\nlon = {lon}\n"));
    format!(
        "{HOME}{}[areas.zone]\npolygon = {polygon}\n[[subscribers]]\nssi = 1\nsite = 1\nareas.1 = \"zone\"\n\
         [[subscribers]]\nssi = 2\nsite = 2\n",
        sites.collect::<String>()
    )
}

fn covered(network: &Network) -> Vec<u16> {
    let areas = network.profile(Ssi::new(1).unwrap()).unwrap().areas.as_ref().unwrap();
    let Area::Sites(list) = &**areas.iter().next().unwrap().1 else { panic!("a polygon acts as a list") };
    list.ids().iter().map(|id| id.get()).collect()
}

fn inside(polygon: &str, sites: &[(f64, f64)]) -> Vec<u16> {
    covered(&network_file::read(network(polygon, sites).as_bytes(), "test").unwrap())
}

fn feature(properties: Value, kind: &str, coordinates: Value) -> Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}})
}

fn collection(features: &[Value]) -> String {
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

fn import(database: &Database, options: &str, geojson: &str) -> Run {
    database.write("areas.json", geojson);
    Run::of(&mut database.program(&format!("import --areas areas.json{options}")))
}

#[test]
fn edges_and_corners_are_inside_and_holes_are_not() {
    let triangle = "[[0, 0], [0.3, 0], [0.3, 0.9]]";
    assert_eq!(inside(triangle, &[(0.1, 0.3), (0.1, 0.30001), (0.3, 0.9), (0.30001, 0.5)]), [1, 3]);
    let holed = format!("[{SQUARE}, [[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]]]");
    assert_eq!(inside(&holed, &[(1.5, 1.5), (1.0, 1.5), (3.0, 3.0)]), [2, 3]);
    let with_island = format!("[{holed}, [[[1.4, 1.4], [1.6, 1.4], [1.5, 1.6]]]]");
    assert_eq!(inside(&with_island, &[(1.5, 1.5), (1.2, 1.2)]), [1]);
}

#[test]
fn the_180th_meridian_and_the_poles() {
    let sites = [(179.5, 0.5), (-179.5, 0.5), (180.0, 0.5), (-180.0, 0.5), (0.0, 0.5), (20.0, -89.0)];
    for polygon in [
        "[[179, 0], [-179, 0], [-179, 1], [179, 1]]",
        "[[179, 0], [181, 0], [181, 1], [179, 1]]",
        "[[179, 0], [180, 0], [-180, 0], [-179, 0], [-179, 1], [179, 1]]",
        "[[[[179, 0], [180, 0], [180, 1], [179, 1]]], [[[-180, 0], [-179, 0], [-179, 1], [-180, 1]]]]",
    ] {
        assert_eq!(inside(polygon, &sites), [1, 2, 3, 4], "{polygon}");
    }
    assert_eq!(inside("[[-180, 0], [180, 0], [180, 1], [-180, 1]]", &sites), [1, 2, 3, 4, 5]);
    assert_eq!(inside("[[-180, -80], [0, -70], [180, -80], [180, -90], [-180, -90]]", &sites), [6]);
}

#[test]
fn a_mistake_names_its_line_and_cause() {
    for (polygon, cause) in [
        ("[1, 2]", "this needs a list of points"),
        ("[[0, 0], [1, 1], [0, 0]]", "the outer ring has fewer than 3 points"),
        ("[[0, 0], [2, 2], [2, 0], [0, 2]]", "the outer ring crosses itself near [1.00000, 1.00000]"),
        ("[[0, 80], [120, 80], [-120, 80]]", "goes round a pole"),
        ("[[0, 0], [1, 95], [1, 0]]", "-90 to 90 degrees"),
        ("[[0, 0], [1, 1, 1], [1, 0]]", "a point is [longitude, latitude]"),
        ("[[[[0, 0], [1, 1], [1, 0]]], [[[0, 0], [1, 1], [1, 0]], []]]", "hole 1 of part 2 has fewer"),
    ] {
        let run = screen(network(polygon, &[]), "");
        assert!(
            run.status == 2 && run.stderr.contains(":5:") && run.stderr.contains(cause),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn the_list_follows_the_sites_through_edits_restarts_imports_and_undo() {
    let database = Database::of(&network(SQUARE, &[(1.0, 1.0), (5.0, 5.0)]));
    let (author, site) = (Author::Operator("test".into()), |id| Part::Site(SiteId::new(id).unwrap()));
    let pdu: BitBuf = u_setup(2, 1, 0).parse().unwrap();
    let is_allowed = |screener: &mut Screener| {
        screener.screen(&Request::new(Ssi::new(1).unwrap(), pdu.as_bits())).outcome == Outcome::Allow
    };
    let mut screener = Screener::open(database.path()).unwrap();
    assert!(!is_allowed(&mut screener));
    screener.set(site(2), "[[sites]]\nid = 2\nlat = 3\nlon = 3", &author).unwrap();
    assert!(is_allowed(&mut screener));
    assert_eq!(covered(&store::load(database.path()).unwrap()), [1, 2]);
    screener.undo(None, &author).unwrap();
    assert!(!is_allowed(&mut screener));
    screener.remove(site(1), &author).unwrap();
    assert_eq!(covered(screener.network()), [0; 0]);
    let caller = Part::Identities(Ssi::new(1).unwrap().into());
    screener.set(site(7), "[[sites]]\nid = 7\nlat = 4\nlon = 4", &author).unwrap();
    screener.set(caller, "[[subscribers]]\nssi = 1\nsuspended = true\nareas.2 = \"zone\"", &author).unwrap();
    assert_eq!(covered(screener.network()), [7]);
    drop(screener);

    database.write("sites.csv", "id,lat,lon\n8,2,2\n");
    let run = Run::of(&mut database.program("import --sites sites.csv"));
    assert_eq!(run.stdout, "Made 1 change to network.db: 1 added, 0 changed, 0 removed.\n");
    assert_eq!(covered(&store::load(database.path()).unwrap()), [7, 8]);
    assert!(database.export().contains(&format!("[areas.zone]\npolygon = [[{SQUARE}]]\n")));
}

#[test]
fn geojson_changes_an_area_for_its_users_and_adds_others() {
    let file =
        network(&format!("{SQUARE}\nassignment = \"acknowledged\""), &[(1.0, 1.0), (5.0, 5.0), (8.0, 8.0)]);
    let database = Database::of(&file);
    let square = |at: i32| json!([[[at, at, 120], [at + 1, at, 0], [at + 1, at + 1, 0], [at, at + 1, 0]]]);
    let features = [
        feature(json!({"NAME_2": "zone"}), "Polygon", square(5)),
        feature(json!({"NAME_2": "mast"}), "Point", json!([1, 1])),
        feature(json!({"NAME_2": " zone "}), "MultiPolygon", json!([square(7)])),
        feature(json!({"NAME_2": "\"Süd\"\n<b>"}), "Polygon", square(0)),
    ];
    let run = import(&database, " --name-property NAME_2", &collection(&features));
    assert_eq!(run.stdout, "Made 2 changes to network.db: 1 added, 1 changed, 0 removed.\n");
    assert!(
        run.stderr.contains("left out 1 feature with no polygon") && run.stderr.contains("one area: zone")
    );
    assert_eq!(covered(&store::load(database.path()).unwrap()), [2, 3]);
    let export = database.export();
    assert!(export.contains("[7, 8]]]]\nassignment = \"acknowledged\"\n"), "{export}");
    assert_eq!(Database::of(&export).export(), export);

    let geojson = Run::of(&mut database.program("export --format geojson")).stdout;
    assert_eq!(import(&database, "", &geojson).stdout, "Made no changes to network.db.\n");
}

#[test]
fn a_broken_or_oversized_file_changes_nothing_and_says_why() {
    let database = Database::of(&network(SQUARE, &[(1.0, 1.0), (5.0, 5.0)]));
    let before = database.export();
    let one = |ring: Value| collection(&[feature(json!({"name": "a"}), "Polygon", json!([ring]))]);
    let long: Vec<_> = (0..50_001).map(|step| [f64::from(step) / 1e4, f64::from(step % 2)]).collect();
    let projected =
        r#"{"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:25832"}}, "features": []}"#;
    for (geojson, cause) in [
        ("{\"type\": \"FeatureCollection\",\n\"features\": [".into(), "at line 2"),
        (collection(&[]), "no feature is a Polygon"),
        (projected.into(), "export it in WGS 84"),
        (collection(&[feature(json!({"GEN": "a"}), "Polygon", json!([[]]))]), "Its properties are \"GEN\""),
        (
            one(json!([[391000, 5820000], [0, 0], [1, 1]])),
            "feature 1 (\"a\"), the outer ring has the point [391000",
        ),
        (one(json!(long)), "50001 points, and 50000 is the most"),
        (" ".repeat((64 << 20) + 1), "at most 64 MiB"),
    ] {
        let run = import(&database, "", &geojson);
        assert!(run.status == 2 && run.stderr.contains(cause), "{cause}: {}", run.stderr);
    }
    assert_eq!(database.export(), before);
}
