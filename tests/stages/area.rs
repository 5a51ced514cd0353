//! Area selection.

use rand::prelude::*;
use tetrascreen_gateware::call::Call;
use tetrascreen_gateware::call::Owner::{Called, Elsewhere};
use tetrascreen_gateware::records::AreaResult::{
    Deferred, Inside, NotDefined, NotSubscribed, Outside, Unrestricted,
};
use tetrascreen_gateware::records::Outcome::{AskHost, BarredService, OutsideArea};
use tetrascreen_layout::tables::TableId::{Areas, Bindings, SiteLists, Sites};
use tetrascreen_layout::tables::{
    AreaWord, BindingWord, Circle, Rectangle, Shape, SiteListWord, SiteWord, Sizes,
};
use tetrascreen_layout::{Record, hash};
use tetrascreen_sim::designs::AREA;

use crate::cases::{Case, settings, setup};
use crate::rig::{Lane, Rig};
use crate::ring::exercise;

const LANE: Lane = Lane::taking(24);

// The area numbers of set 1.
const NOWHERE: u128 = 1;
const EVERYWHERE: u128 = 2;
const CELL: u128 = 3;
const LOCATION_AREA: u128 = 4;
const NEARBY: u128 = 5;
const ON_HOST: u128 = 6;
/// Each test of a shape defines this one, at address 510.
const SHAPE: u128 = 255;

const UNLISTED: u128 = 99;

fn bind(rig: &mut Rig, set: u16, number: u8, area: u16) {
    let key = u32::from(set) * 256 + u32::from(number);
    rig.insert(Bindings, key, usize::from(number % 4), BindingWord { used: true, number, set, area });
}

/// Spreads sites over their four slots, without overwriting another site.
fn place(rig: &mut Rig, site: u16, word: SiteWord) {
    let mut slots = hash::slots(site.into(), Sizes::ECP5_85F.words(Sites));
    slots.rotate_left(usize::from(site % 4));
    let free = slots.into_iter().find(|slot| {
        SiteWord::from_bytes(&rig.read(Sites, *slot)).is_some_and(|held| !held.used || held.site == site)
    });
    rig.write(Sites, free.unwrap(), SiteWord { used: true, site, ..word });
}

fn rig() -> Rig {
    let mut rig = Rig::new(&AREA);
    rig.put("settings", settings());
    rig.clear(Bindings);
    rig.clear(Sites);
    let extent = Circle { limit: 50, ..Circle::default() }.to_integer();
    let shapes = [Shape::Nowhere, Shape::Everywhere, Shape::Cell, Shape::LocationArea, Shape::Nearby];
    for (number, shape) in (1..).zip(shapes) {
        bind(&mut rig, 1, number, 100 + u16::from(number));
        rig.write(Areas, 100 + usize::from(number), AreaWord { shape, extent });
    }
    bind(&mut rig, 1, 6, 511);
    bind(&mut rig, 1, 255, 510);
    bind(&mut rig, 1022, 1, 102);
    bind(&mut rig, 1022, 15, 101);
    // Site 2 is at a squared distance of 50 from site 1, and site 3 at 51. Sites 4 and 5 have no location area.
    let sites = [(7, 0, 0, 0), (7, 3, 4, 5), (8199, 1, 1, 7), (7, 0, 0, 9), (7, 0, 9, 0)];
    for (site, (location_area, x, y, z)) in (1..).zip(sites) {
        let word = SiteWord { x: 1000 + x, y: 2000 + y, z: 3000 + z, ..SiteWord::default() };
        place(&mut rig, site, SiteWord { has_location_area: site < 4, location_area, ..word });
    }
    rig
}

/// An individual call from site 1 to site 2, in an area of the caller's.
fn call(number: u128) -> Call {
    let call = with!(setup(), area_number = number, caller_areas = 1, has_site = true, site = 1);
    with!(call, home = true, internal = true, called_registered = true, called_site = 2, called_areas = 1022)
}

#[track_caller]
fn tested(call: Call, inside: bool) -> Case {
    if inside { case!(call; => area = Inside) } else { case!(call; => area = Outside, outcome = OutsideArea) }
}

/// Puts each site in the table in turn, as site 8191, and tests it against the area `SHAPE`.
fn probe(rig: &mut Rig, area: AreaWord, sites: impl IntoIterator<Item = (SiteWord, bool)>) {
    rig.write(Areas, 510, area);
    for (site, inside) in sites {
        place(rig, 8191, site);
        // The calls before it leave either answer behind in the shapes' registers.
        let near = tested(with!(call(NEARBY), called_site = 2 + u128::from(inside)), !inside);
        rig.start(LANE, &[near, tested(with!(call(SHAPE), called_site = 8191), inside), near], 0, &[16]);
        rig.finish();
    }
}

#[test]
fn the_first_result_that_fits_is_given() {
    let cases = [
        case!(call(NOWHERE); setup = false =>),
        case!(call(NOWHERE); outcome = BarredService =>),
        case!(call(ON_HOST); outcome = BarredService =>),
        case!(call(0); area_owner = Elsewhere, caller_areas = 1023 => area = Unrestricted),
        case!(call(NOWHERE); area_owner = Elsewhere, caller_areas = 1023 => area = Deferred),
        case!(call(NOWHERE); area_owner = Called, internal = false, called_areas = 0 => area = Deferred),
        case!(call(15); caller_areas = 0 => area = NotSubscribed),
        case!(call(NOWHERE); area_owner = Elsewhere, caller_areas = 0 => area = NotSubscribed),
        case!(call(NOWHERE); area_owner = Called, called_areas = 0 => area = NotDefined),
        case!(call(NOWHERE); area_owner = Called, called_areas = 0, group_call = true => area = NotSubscribed),
        case!(call(15); called_registered = false => area = Unrestricted),
        case!(call(14); called_registered = false => area = NotDefined),
        case!(call(143); => area = NotDefined),
        case!(call(NOWHERE); called_registered = false => area = Deferred),
        case!(call(NOWHERE); called_site = UNLISTED => area = Deferred),
        case!(call(NOWHERE); group_call = true, has_site = false => area = Deferred),
        case!(call(NOWHERE); group_call = true, site = UNLISTED => area = Deferred),
        case!(call(EVERYWHERE); has_site = false => area = Inside),
        case!(call(EVERYWHERE); group_call = true, internal = false, called_registered = false => area = Inside),
        case!(call(NOWHERE); emergency = true => area = Outside),
        case!(call(NOWHERE); emergency = true, group_call = true => area = Outside),
        case!(call(NOWHERE); override_barring = true => area = Outside, outcome = OutsideArea),
        case!(call(1); area_owner = Called => area = Inside),
        case!(call(15); area_owner = Called => area = Outside, outcome = OutsideArea),
    ];
    rig().check(LANE, &cases);
}

#[test]
fn the_host_is_asked_only_for_what_the_call_needs() {
    let mut rig = rig();
    let unknown =
        |number| with!(call(number), called_on_host = true, called_registered = false, called_areas = 0);
    let cases = [
        case!(call(EVERYWHERE); caller_areas = 1023 => outcome = AskHost),
        case!(call(EVERYWHERE); called_areas = 1023 => area = Inside),
        case!(call(1); area_owner = Called, called_areas = 1023 => outcome = AskHost),
        case!(call(1); area_owner = Called, caller_areas = 1023 => area = Inside),
        case!(unknown(1); area_owner = Called => outcome = AskHost),
        case!(unknown(EVERYWHERE); => outcome = AskHost),
        case!(unknown(14); => area = NotDefined),
        case!(unknown(EVERYWHERE); group_call = true => area = Inside),
        case!(unknown(EVERYWHERE); group_call = true, has_site = false => area = Deferred),
        case!(call(ON_HOST); => outcome = AskHost),
        case!(call(ON_HOST); called_registered = false => area = Deferred),
    ];
    rig.check(LANE, &cases);

    rig.put("settings", with!(settings(), sites_complete = false));
    let cases = [
        case!(call(EVERYWHERE); called_site = UNLISTED => outcome = AskHost),
        case!(call(EVERYWHERE); called_registered = false, called_site = UNLISTED => area = Deferred),
        case!(call(EVERYWHERE); site = UNLISTED => area = Inside),
        case!(call(CELL); site = UNLISTED => outcome = AskHost),
        case!(call(CELL); has_site = false, site = UNLISTED => area = Deferred),
    ];
    rig.check(LANE, &cases);
}

fn following() -> Vec<Case> {
    let between =
        |number, from, to, inside| tested(with!(call(number), site = from, called_site = to), inside);
    let mut cases = vec![
        between(CELL, 1, 1, true),
        between(CELL, 1, 2, false),
        between(LOCATION_AREA, 1, 2, true),
        between(LOCATION_AREA, 1, 3, false),
        between(LOCATION_AREA, 1, 4, false),
        between(LOCATION_AREA, 4, 1, false),
        between(LOCATION_AREA, 4, 5, false),
        between(LOCATION_AREA, 4, 4, true),
        between(NEARBY, 1, 2, true),
        between(NEARBY, 1, 3, false),
        between(NEARBY, 2, 1, true),
        between(NEARBY, 3, 1, false),
    ];
    for number in [CELL, LOCATION_AREA, NEARBY] {
        cases.push(case!(call(number); has_site = false => area = Deferred));
        cases.push(case!(call(number); site = UNLISTED => area = Deferred));
        cases.push(case!(call(number); group_call = true, called_site = 3 => area = Inside));
    }
    cases
}

#[test]
fn following_areas_are_relative_to_the_callers_site() {
    rig().check(LANE, &following());
}

#[test]
fn sites_one_bit_apart_are_different_cells() {
    let mut rig = rig();
    let sites = (0..13).map(|bit| 1000 ^ 1 << bit).chain([1000]);
    sites.clone().for_each(|site| place(&mut rig, site, SiteWord::default()));
    let cases = sites.map(|to| tested(with!(call(CELL), site = 1000, called_site = to.into()), to == 1000));
    rig.check(LANE, &Vec::from_iter(cases));
}

#[test]
fn a_circle_holds_its_edge_and_nothing_beyond() {
    let mut rig = rig();
    let centre = [2_097_152, 3_000_001, 1_100_000];
    let mut offsets: Vec<[i32; 3]> = vec![[0, 0, 0], [75_000, -75_000, 75_000], [-131_071, 0, 1]];
    offsets.extend((0..30).map(|_| [(); 3].map(|()| rig.random.random_range(-75_000..=75_000))));
    let site = |offset: [i32; 3]| {
        let [x, y, z] = [0, 1, 2].map(|axis| (centre[axis] + offset[axis]) as u32);
        SiteWord { x, y, z, ..SiteWord::default() }
    };
    let circle = |limit| {
        let SiteWord { x, y, z, .. } = site([0; 3]);
        AreaWord { shape: Shape::Circle, extent: Circle { x, y, z, limit }.to_integer() }
    };
    for offset in offsets {
        let squared: u64 = offset.iter().map(|length| u64::from(length.unsigned_abs()).pow(2)).sum();
        probe(&mut rig, circle(squared), [(site(offset), true)]);
        if squared > 0 {
            probe(&mut rig, circle(squared - 1), [(site(offset), false)]);
        }
    }
    // These would be inside if a distance or a sum lost its top bits.
    let far = (17..21).flat_map(|bit| [[1 << bit, 0, 0], [0, -1 << bit, 0], [0, 0, 1 << bit]]);
    let far = far.chain([[-1 << 21, 0, 0], [131_071; 3], [100_000, 100_000, 0], [110_000; 3]]);
    probe(&mut rig, circle(125_000 * 125_000), far.map(|offset| (site(offset), false)));
}

#[test]
fn a_rectangle_holds_its_edges_and_may_cross_the_180th_meridian() {
    let mut rig = rig();
    let (south, north) = (8_000_000, 17_000_000);
    for (west, east) in [(1_000, 34_000_000), (34_000_000, 1_000), (500, 500)] {
        let mut sites = Vec::new();
        for latitude in [south - 1, south, north, north + 1] {
            for longitude in [0, west - 1, west, west + 1, east - 1, east, east + 1, 35_999_999] {
                let eastwards = |to: u32| (to + 36_000_000 - west) % 36_000_000;
                let inside = (south..=north).contains(&latitude) && eastwards(longitude) <= eastwards(east);
                sites.push((SiteWord { latitude, longitude, ..SiteWord::default() }, inside));
            }
        }
        let extent = Rectangle { south, north, west, east }.to_integer();
        probe(&mut rig, AreaWord { shape: Shape::Rectangle, extent }, sites);
    }
}

#[test]
fn all_32_places_of_a_site_list_count_and_no_others() {
    let mut rig = rig();
    rig.write(Areas, 510, AreaWord { shape: Shape::SiteList, extent: 0 });
    // The first and the last row belong to the neighbouring areas.
    for row in 0..10 {
        let first = 5000 + 4 * row;
        let word = SiteListWord { first, second: first + 1, third: first + 2, fourth: first + 3 };
        rig.write(SiteLists, 510 * 8 - 1 + usize::from(row), word);
    }
    let sites = (5000..5040).chain([5010 - 4096]);
    sites.clone().for_each(|site| place(&mut rig, site, SiteWord::default()));
    let mut cases = Vec::new();
    for site in sites.map(u128::from) {
        let inside = (5004..5036).contains(&site);
        cases.push(tested(with!(call(SHAPE), called_site = site), inside));
        cases.push(tested(with!(call(SHAPE), group_call = true, site = site), inside));
    }
    rig.check(LANE, &cases);
}

#[test]
fn the_host_reaches_all_four_tables_at_line_rate() {
    for table in [Bindings, Sites, Areas, SiteLists] {
        exercise(&mut rig(), table, LANE, &following());
    }
}
