//! `map` and `export --format geojson`, read back by other people's parsers.

use geojson::{Feature, FeatureCollection, GeometryValue};
use roxmltree::{Document, Node};
use serde_json::json;

use crate::support::{HOME, Run, file, program, run_with};

fn site(id: usize, name: &str, lat: f64, lon: f64) -> String {
    format!("[[sites]]\nid = {id}\nname = {}\nlat = {lat}\nlon = {lon}\n", json!(name))
}

fn circle(lat: f64, lon: f64, km: f64) -> String {
    format!("circle = {{ lat = {lat}, lon = {lon}, radius_km = {km} }}")
}

fn rectangle(south: f64, west: f64, north: f64, east: f64) -> String {
    format!("rectangle = {{ south = {south}, west = {west}, north = {north}, east = {east} }}")
}

/// Shapes that flat maps get wrong, each with 400 sites in and around it.
fn hard_cases() -> Vec<String> {
    let cases = [
        (circle(-17.0, 179.5, 300.0), (-21.0, 8.0), (175.0, 9.0)),
        (circle(65.0, -179.0, 500.0), (59.0, 12.0), (165.0, 30.0)),
        (circle(88.0, 40.0, 400.0), (83.0, 7.0), (0.0, 360.0)),
        (circle(-90.0, 0.0, 200.0), (-90.0, 4.0), (0.0, 360.0)),
        (circle(-88.0, -170.0, 220.0), (-90.0, 5.0), (0.0, 360.0)),
        (rectangle(-18.0, 178.0, -16.0, -179.0), (-20.0, 6.0), (176.0, 8.0)),
        (rectangle(86.0, -180.0, 88.0, 180.0), (84.0, 6.0), (0.0, 360.0)),
        (rectangle(-90.0, 150.0, -86.0, -120.0), (-90.0, 6.0), (0.0, 360.0)),
        (rectangle(-1.0, -170.0, 1.0, 170.0), (-2.0, 4.0), (165.0, 10.0)),
        (rectangle(-30.0, 100.0, 30.0, -100.0), (-80.0, 160.0), (0.0, 360.0)),
    ];
    let network = |(shape, lats, lons): (String, (f64, f64), (f64, f64))| {
        let along = |(start, span): (f64, f64), step: usize| start + span * (step as f64 + 0.37) / 20.0;
        let sites = (0..400)
            .map(|id| site(id, "", along(lats, id / 20), (along(lons, id % 20) + 180.0) % 360.0 - 180.0));
        format!("{HOME}[areas.a]\n{shape}\n{}", sites.collect::<String>())
    };
    cases.into_iter().map(network).collect()
}

fn output(arguments: &str, network: &str) -> String {
    let run = run_with(&format!("{arguments} --network network.toml"), network, "");
    assert_eq!((run.status, &*run.stderr), (0, ""));
    run.stdout
}

fn features(network: &str) -> Vec<Feature> {
    serde_json::from_str::<FeatureCollection>(&output("export --format geojson", network)).unwrap().features
}

type Ring = Vec<[f64; 2]>;

fn rings(feature: &Feature) -> Vec<Ring> {
    let rings = match feature.geometry.clone().unwrap().value {
        GeometryValue::Polygon { coordinates } => coordinates,
        GeometryValue::MultiPolygon { coordinates } => coordinates.concat(),
        other => panic!("{other:?} is no polygon"),
    };
    rings.iter().map(|ring| ring.iter().map(|point| [point[0], point[1]]).collect()).collect()
}

fn sides(ring: &Ring) -> impl Iterator<Item = (&[f64; 2], &[f64; 2])> {
    ring.iter().zip(ring.iter().cycle().skip(1))
}

/// By the even-odd rule.
fn encloses(rings: &[Ring], [x, y]: [f64; 2]) -> bool {
    let crossings = rings
        .iter()
        .flat_map(sides)
        .filter(|([x0, y0], [x1, y1])| (*y0 > y) != (*y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0));
    crossings.count() % 2 == 1
}

fn of_class<'a>(svg: &'a Document, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    svg.descendants().filter(move |node| {
        node.attribute("class").is_some_and(|all| all.split(' ').any(|name| name == class))
    })
}

fn paths(node: Node) -> Vec<Ring> {
    let ring = |text: &str| {
        let numbers: Vec<_> =
            text.trim_end_matches('Z').split(' ').map(|number| number.parse().unwrap()).collect();
        numbers.as_chunks().0.to_vec()
    };
    node.attribute("d").unwrap().split('M').skip(1).map(ring).collect()
}

fn pair(node: Node, attributes: [&str; 2]) -> [f64; 2] {
    attributes.map(|name| node.attribute(name).unwrap().parse().unwrap())
}

/// The circles of the sites, without those of the legend.
fn dots<'a>(svg: &'a Document) -> impl Iterator<Item = Node<'a, 'a>> {
    svg.descendants().filter(|node| {
        node.has_tag_name("circle") && node.ancestors().any(|ancestor| ancestor.has_attribute("clip-path"))
    })
}

fn texts<'a>(svg: &'a Document) -> Vec<&'a str> {
    svg.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text()).collect()
}

#[test]
fn the_map_in_the_documents_is_up_to_date() {
    let drawn = Run::of(&mut program("map --network examples/network.toml")).stdout;
    assert!(
        drawn == file("docs/map.svg"),
        "run: tetrascreen map --network examples/network.toml > docs/map.svg"
    );
}

#[test]
fn polygons_follow_rfc_7946_and_hold_just_the_sites_that_the_engine_covers() {
    for (case, network) in hard_cases().iter().enumerate() {
        let features = features(network);
        let rings = rings(&features[0]);
        for ring in &rings {
            assert_eq!(ring.first(), ring.last());
            assert!(ring.iter().all(|[lon, lat]| lon.abs() <= 180.0 && lat.abs() <= 90.0));
            assert!(sides(ring).all(|(a, b)| (a[0] - b[0]).abs() <= 180.0), "case {case} jumps");
            assert!(
                sides(ring).map(|(a, b)| a[0] * b[1] - b[0] * a[1]).sum::<f64>() > 0.0,
                "case {case} is clockwise"
            );
        }
        let inside = features[1..].iter().filter(|site| match &site.geometry.as_ref().unwrap().value {
            GeometryValue::Point { coordinates } => encloses(&rings, [coordinates[0], coordinates[1]]),
            other => panic!("{other:?} is no point"),
        });
        let inside: Vec<_> = inside.map(|site| site.property("site").unwrap()).collect();
        assert!((20..380).contains(&inside.len()), "case {case} tests too little");
        assert_eq!(features[0].property("sites").unwrap(), &json!(inside), "case {case}");
    }
}

#[test]
fn drawn_outlines_hold_just_the_coloured_sites() {
    for (case, network) in hard_cases().iter().enumerate() {
        let text = output("map", network);
        let svg = Document::parse(&text).unwrap();
        let outline = paths(of_class(&svg, "shape").next().unwrap());
        assert_eq!(dots(&svg).count(), 400);
        for dot in dots(&svg) {
            // Coordinates are rounded, so a site on the very line may fall to either side.
            let ([x, y], is_coloured) = (pair(dot, ["cx", "cy"]), dot.attribute("class") != Some("bare"));
            let nearby = [[x - 0.2, y], [x + 0.2, y], [x, y - 0.2], [x, y + 0.2]];
            assert!(
                nearby.iter().any(|&point| encloses(&outline, point) == is_coloured),
                "case {case} at {x}, {y}"
            );
        }
    }
}

#[test]
fn circles_and_the_scale_bar_are_true_to_wgs_84() {
    // At the equator a degree is 110.574 km of a meridian, and 111.319 km of the equator.
    let network = format!("{HOME}[areas.a]\n{}\n", circle(0.0, 0.0, 111.319));
    let ring = rings(&features(&network)[0]).concat();
    let [east, north] = [0, 1].map(|axis| ring.iter().map(|point| point[axis]).fold(0.0, f64::max));
    assert!((east - 1.0).abs() < 1e-4 && (north - 111.319 / 110.574).abs() < 1e-4, "{east}, {north}");

    let text = output("map", &format!("{HOME}{}{}", site(1, "", 0.0, 179.5), site(2, "", 0.0, -179.5)));
    let svg = Document::parse(&text).unwrap();
    let xs: Vec<_> = dots(&svg).map(|dot| pair(dot, ["cx", "cy"])[0]).collect();
    let bar = paths(of_class(&svg, "scale").next().unwrap()).concat();
    assert!(texts(&svg).contains(&"20 km"));
    assert!((20.0 * (xs[0] - xs[1]).abs() / (bar[2][0] - bar[1][0]) - 111.319).abs() < 0.2);
}

#[test]
fn areas_without_an_outline_get_the_geometry_that_they_have() {
    let cases = [
        ("sites = [2, 9]".into(), json!({ "type": "Point", "coordinates": [4.0, 3.0] }), json!([2])),
        (
            "all = true".into(),
            json!({ "type": "MultiPoint", "coordinates": [[2.0, 1.0], [4.0, 3.0]] }),
            json!([1, 2]),
        ),
        ("follow = 'nearby'".into(), json!(null), json!(null)),
        (circle(1.0, 2.0, 0.0), json!({ "type": "Point", "coordinates": [2.0, 1.0] }), json!([1])),
        (
            rectangle(0.0, 4.0, 5.0, 4.0),
            json!({ "type": "LineString", "coordinates": [[4.0, 0.0], [4.0, 5.0]] }),
            json!([2]),
        ),
    ];
    for (shape, geometry, sites) in cases {
        let network = format!("{HOME}[areas.a]\n{shape}\n{}{}", site(1, "", 1.0, 2.0), site(2, "", 3.0, 4.0));
        let area = &features(&network)[0];
        assert_eq!((json!(area.geometry), area.property("sites")), (geometry, Some(&sites)));
        assert_eq!(dots(&Document::parse(&output("map", &network)).unwrap()).count(), 2);
    }
    assert_eq!(features(HOME), []);
    assert_eq!(dots(&Document::parse(&output("map", HOME)).unwrap()).count(), 0);
}

#[test]
fn names_stay_text() {
    let name = "</text><script>&\"]]>\u{1b}\u{ffff}";
    let network =
        format!("{HOME}[areas.{}]\n{}\n{}", json!(name), circle(1.0, 2.0, 5.0), site(1, name, 1.0, 2.0));
    let text = output("map", &network);
    let svg = Document::parse(&text).unwrap();
    assert!(!svg.descendants().any(|node| node.has_tag_name("script")));
    assert!(texts(&svg).contains(&"1 </text><script>&\"]]>\u{fffd}\u{fffd}"));
    assert!(features(&network).iter().all(|feature| feature.property("name").unwrap() == name));
}

#[test]
fn labels_are_left_out_rather_than_piled_up() {
    let crowd: String = (10..60).map(|id| site(id, "mast", 1.0, 2.0 + id as f64 * 1e-5)).collect();
    let text = output("map", &format!("{HOME}{crowd}{}", site(1, "far", 1.5, 2.5)));
    let svg = Document::parse(&text).unwrap();
    let masts = texts(&svg).iter().filter(|text| text.ends_with(" mast")).count();
    assert!((2..=4).contains(&masts) && texts(&svg).contains(&"1 far"));
    assert!(text.contains(&format!(">{} sites without room for a label", 50 - masts)));
}

#[test]
fn picking_an_area_closes_in_on_it() {
    let network = file("examples/network.toml");
    let text = output("map --area mountain", &network);
    let svg = Document::parse(&text).unwrap();
    assert!(texts(&svg).contains(&"mountain: 2 sites within 4 km") && !text.contains("workshops"));
    assert!(texts(&svg).contains(&"2 sites beyond the edge"));

    let run = run_with("map --network network.toml --area montain", network, "");
    assert_eq!(
        (run.status, &*run.stderr),
        (2, "error: there is no area \"montain\": did you mean \"mountain\"?\n")
    );
}

#[test]
fn areas_beyond_the_colours_are_counted_and_not_drawn() {
    let network = HOME.to_owned()
        + &(0..10).map(|number| format!("[areas.a{number}]\nall = true\n")).collect::<String>();
    assert!(output("map", &network).contains("2 areas not shown"));
    let picks: String = (0..9).map(|number| format!(" --area a{number}")).collect();
    let run = run_with(&format!("map --network network.toml{picks}"), network, "");
    assert_eq!((run.status, &*run.stderr), (2, "error: a map shows at most 8 areas\n"));
}
