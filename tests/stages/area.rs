//! Area selection.

use std::array::from_fn;

use tetrascreen_layout::Record;
use tetrascreen_layout::screening::AreaResult::{
    self, Deferred, Inside, NotDefined, NotSubscribed, Outside, Unrestricted,
};
use tetrascreen_layout::screening::Outcome;
use tetrascreen_layout::tables::*;

use crate::rig::{CALL, Call, Rig, To, listed, settings};

/// 1001 and group 50 have set 600, whose number 1 is area 510. 2001 is at site 1, and 1001 at site 2.
fn rig() -> Rig {
    let at = |site| IdentityWord { registered: true, site, ..listed() };
    let mut rig = Rig::new(&[
        (50, IdentityWord { areas: 600, ..IdentityWord::default() }),
        (1001, IdentityWord { areas: 600, ..at(2) }),
        (1002, IdentityWord { areas: AREAS_ON_HOST, ..listed() }),
        (2001, at(1)),
        (2002, IdentityWord { site: SITE_ON_HOST, ..listed() }),
    ]);
    rig.bind(TableId::Bindings, (600, 1), 510, 3);
    rig.bind(TableId::Bindings, (600, 2), AREA_ON_HOST, 0);
    rig
}

fn define(rig: &mut Rig, half: usize, shape: Shape, extent: impl Record) {
    let bytes = extent.to_bytes();
    let extent = from_fn(|at| bytes.as_ref().get(at).copied().unwrap_or(0));
    rig.write(TableId::Areas, 1020 + half, AreaWord { shape, extent });
}

fn list(rig: &mut Rig, site: u16, listing: Listing) {
    rig.write(TableId::SiteIndex, site.into(), SiteIndexWord { listing, address: 4095 - site % 4096 });
}

fn locate(rig: &mut Rig, site: u16, position: SiteWord) {
    list(rig, site, Listing::Located);
    rig.write(TableId::Sites, usize::from(4095 - site), position);
}

const INDIVIDUAL: Call = Call { area: 1, ..CALL };

fn group_call(site: u16) -> Call {
    Call { to: To::Ssi(50), group: true, site: Some(site), ..INDIVIDUAL }
}

/// `None` stands for "ask the host".
#[track_caller]
fn check(rig: &mut Rig, cases: &[(Call, Option<AreaResult>)]) {
    rig.check_with(cases, |verdict| {
        assert_eq!(verdict.outcome == Outcome::OutsideArea, verdict.area == Outside && !verdict.emergency);
        (verdict.outcome != Outcome::AskHost).then_some(verdict.area)
    });
}

/// Tests each position against area 510.
#[track_caller]
fn probe(rig: &mut Rig, positions: &[(SiteWord, AreaResult)]) {
    (0..).zip(positions).for_each(|(site, &(position, _))| locate(rig, site, position));
    check(
        rig,
        &(0..)
            .zip(positions)
            .map(|(site, &(_, result))| (group_call(site), Some(result)))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn the_first_result_that_fits_is_given() {
    let mut rig = rig();
    define(&mut rig, 0, Shape::Nowhere, SiteList::default());
    list(&mut rig, 1, Listing::Listed);
    list(&mut rig, 9, Listing::OnHost);
    check(
        &mut rig,
        &[
            (CALL, Some(Unrestricted)),
            (Call { from: 7, ..INDIVIDUAL }, Some(NotSubscribed)),
            (Call { from: 1002, ..INDIVIDUAL }, None),
            (Call { to: To::Tsi(1, 1, 50), ..group_call(1) }, Some(Deferred)),
            (Call { to: To::Ssi(51), ..group_call(1) }, Some(NotSubscribed)),
            (Call { area: 15, ..INDIVIDUAL }, Some(Unrestricted)),
            (Call { area: 14, ..INDIVIDUAL }, Some(NotDefined)),
            (Call { external: "1", ..INDIVIDUAL }, Some(Deferred)),
            (Call { to: To::Ssi(7), ..INDIVIDUAL }, Some(Deferred)),
            (Call { to: To::Ssi(2002), ..INDIVIDUAL }, None),
            (group_call(3), Some(Deferred)),
            (Call { area: 2, ..INDIVIDUAL }, None),
            (INDIVIDUAL, Some(Outside)),
            (Call { from: 7, ..group_call(1) }, Some(Outside)),
            (Call { priority: 15, ..INDIVIDUAL }, Some(Outside)),
            (Call { site: Some(9), ..CALL }, None),
        ],
    );
    rig.write(TableId::Settings, 0, SettingsWord { inhibition: true, ..settings() });
    check(&mut rig, &[(INDIVIDUAL, None), (Call { priority: 15, ..INDIVIDUAL }, Some(Outside))]);
}

#[test]
fn following_areas_are_relative_to_the_callers_site() {
    let mut rig = rig();
    for (site, location_area, x) in [(1, Some(5), 100), (2, Some(5), 111), (3, Some(6), 110), (4, None, 100)]
    {
        let (has_location_area, location_area) = (location_area.is_some(), location_area.unwrap_or(5));
        locate(&mut rig, site, SiteWord { has_location_area, location_area, x, ..SiteWord::default() });
    }
    list(&mut rig, 5, Listing::Listed);
    let (yes, no, unknown) = (Some(Inside), Some(Outside), Some(Deferred));
    for (shape, results) in [
        (Shape::Cell, [no, yes, no, no, no, unknown]),
        (Shape::LocationArea, [yes, yes, no, no, None, unknown]),
        (Shape::Nearby, [no, yes, yes, yes, None, unknown]),
        (Shape::Everywhere, [yes; 6]),
    ] {
        define(&mut rig, 0, shape, Circle { x: 9999, limit: 100, ..Circle::default() });
        let calls =
            [None, Some(1), Some(3), Some(4), Some(5), Some(6)].map(|site| Call { site, ..INDIVIDUAL });
        check(&mut rig, &calls.into_iter().zip(results).collect::<Vec<_>>());
    }
}

#[test]
fn a_circle_holds_its_edge_and_nothing_beyond() {
    const CENTRE: i32 = 2_000_000;
    let at = |offsets: [i32; 3]| {
        let [x, y, z] = offsets.map(|offset| (CENTRE + offset).cast_unsigned());
        SiteWord { x, y, z, ..SiteWord::default() }
    };
    let mut rig = rig();
    let SiteWord { x, y, z, .. } = at([0; 3]);
    define(&mut rig, 0, Shape::Circle, Circle { x, y, z, limit: 70_000 * 70_000 });
    let inside =
        [[0; 3], [20_000, -30_000, 60_000], [-60_000, 20_000, -30_000], [0, 70_000, 0], [0, 0, -70_000]];
    let outside = [
        [20_001, -30_000, 60_000],
        [0, 70_000, 1],
        [0, 0, 70_001],
        [1 << 17, 0, 0],
        [0, -(1 << 18), 0],
        [0, 0, 1 << 20],
    ];
    probe(&mut rig, &inside.map(|offsets| (at(offsets), Inside)));
    probe(&mut rig, &outside.map(|offsets| (at(offsets), Outside)));
    list(&mut rig, 1, Listing::Listed);
    check(&mut rig, &[(group_call(1), None)]);
}

#[test]
fn a_rectangle_holds_its_edges_and_may_cross_the_180th_meridian() {
    let at =
        |(latitude, longitude, result)| (SiteWord { latitude, longitude, ..SiteWord::default() }, result);
    let mut rig = rig();
    define(&mut rig, 0, Shape::Rectangle, Rectangle { south: 10, north: 20, west: 30, east: 40 });
    let corners = [
        (10, 30, Inside),
        (20, 40, Inside),
        (9, 30, Outside),
        (21, 40, Outside),
        (10, 29, Outside),
        (20, 41, Outside),
    ];
    probe(&mut rig, &corners.map(at));
    define(&mut rig, 0, Shape::Rectangle, Rectangle { south: 10, north: 20, west: 40, east: 30 });
    probe(&mut rig, &[(15, 40, Inside), (15, 30, Inside), (15, 39, Outside), (15, 31, Outside)].map(at));
}

#[test]
fn all_32_places_of_a_site_list_count_and_no_others() {
    let mut rig = rig();
    for half in 0..2 {
        define(
            &mut rig,
            half,
            Shape::SiteList,
            SiteList { sites: from_fn(|place| 8000 + (16 * half + place) as u16) },
        );
    }
    let sites = || (7999..=8032).chain([8000 - 4096]);
    sites().for_each(|site| list(&mut rig, site, Listing::Listed));
    let result = |site| Some(if (8000..8032).contains(&site) { Inside } else { Outside });
    check(&mut rig, &sites().map(|site| (group_call(site), result(site))).collect::<Vec<_>>());
}
