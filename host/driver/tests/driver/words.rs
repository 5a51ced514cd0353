//! Table words, against values worked out from their declarations.

use std::sync::Arc;

use tetrascreen_layout::tables::*;
use tetrascreen_swmi::{
    Change, EmergencyDestination, InternationalPrefix, LocationArea, Position, Site, Strings,
};

use crate::networks::*;
use crate::tables::writes;

#[test]
fn a_load_clears_each_table_with_one_fill_while_the_tables_are_out_of_force() {
    let image = Bench::new(SMALL, []).compiler.image();
    assert_eq!(image.len(), 3);
    // Table 0 with words of 8 bytes is 8 << 4.
    assert_eq!(image[0], [0x80, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    let fills = writes(&image[1]).map(|(access, _)| (access.table as u8, access.fill, access.address));
    assert!(fills.eq((1..).zip([31, 31, 15, 7, 63, 15, 7, 7, 63]).map(|(table, last)| (table, true, last))));
    let settings: u64 = 0b11111 | 262 << 5 | 1001 << 15 | 0xffff_ff00 << 29;
    assert_eq!(image[2], [&[0x80, 0, 0, 0], &settings.to_le_bytes()[..]].concat());
}

#[test]
fn barring_strings_are_sorted_and_merged() {
    let mut list = barring(["+49", "0"], ["0049"]);
    list.tetra = Strings::new([digits("0049")], []);
    list.services.data = true;
    let bench = Bench::new(SMALL, [define(ssi(1), |it| it.barring = Some(Arc::new(list)))]);
    let row = |address| bench.tables.word::<BarringWord>(TableId::Barring, address);
    // The low bits are: bars, tetra, external.
    let first = 0x0fff_ffff_ffff_ffff_ffff_ffff << 3 | 0b101;
    let second = 0x0049_ffff_ffff_ffff_ffff_ffff << 3 | 0b001;
    let third = 0x0049_ffff_ffff_ffff_ffff_ffff << 3 | 0b111;
    assert_eq!(bench.tables.subscriber(1).map(|word| word.barring), Some(1));
    assert_eq!(row(10), BarringWord { data: true, first, second, ..Default::default() });
    assert_eq!(row(11), BarringWord { first: third, ..Default::default() });
}

#[test]
fn a_site_has_its_offsets_added() {
    let position = Position::from_degrees(0.0, -90.0).unwrap();
    let bench = Bench::new(SMALL, [Change::Site(Site::new(site_id(8191), position, LocationArea::new(7)))]);
    let word = bench.tables.site(8191).unwrap();
    assert_eq!((word.latitude, word.longitude), (9_000_000, 9_000_000));
    // The equator's radius is 1,594,534 units of 4 m.
    assert_eq!([word.x, word.y, word.z], [2_097_152, 2_097_152 - 1_594_534, 2_097_152]);
    assert_eq!((word.has_location_area, word.location_area), (true, 7));
}

#[test]
fn the_emergency_table_is_complete_up_to_eight_distinct_entries() {
    for (distinct, complete) in [(8, true), (9, false)] {
        let mut settings = settings();
        settings.international_prefix = InternationalPrefix::new(digits("011")).unwrap();
        let entry = |n: u32| EmergencyDestination::new(ssi(n), (n == 1).then(|| digits("112")));
        settings.emergency = (0..20).map(|n| entry(n % distinct)).collect();
        let tables = Bench::new(SMALL, [Change::Settings(settings)]).tables;

        assert_eq!(tables.settings().emergency_complete, complete);
        assert_eq!(tables.settings().international_prefix, 0xffff_f011);
        let words = [0, 1].map(|address| tables.word::<EmergencyWord>(TableId::Emergency, address));
        let externals = [0xffff_ffff_ffff_ffff_ffff_ffff, 0x112f_ffff_ffff_ffff_ffff_ffff];
        assert_eq!(
            words,
            [0, 1].map(|ssi| EmergencyWord { used: true, ssi, external: externals[ssi as usize] })
        );
    }
}
