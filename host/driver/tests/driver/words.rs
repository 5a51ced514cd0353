//! Table words, against values worked out from their declarations.

use std::sync::Arc;

use tetrascreen_layout::Record;
use tetrascreen_layout::tables::*;
use tetrascreen_swmi::{
    Barring, Change, DialPlan, EmergencyDestination, InternationalPrefix, LocationArea, Position, Settings,
    Site, Strings,
};

use crate::networks::*;
use crate::reader::Reader;
use crate::tables::{Tables, writes};

fn with_settings(edit: impl FnOnce(&mut Settings)) -> Bench {
    let mut settings = settings();
    edit(&mut settings);
    Bench::new([Change::Settings(settings)])
}

fn with_barring(list: Barring) -> Bench {
    Bench::new([define(ssi(1), |it| it.barring = Some(Arc::new(list)))])
}

fn used<W: Record + PartialEq>(tables: &Tables, table: TableId) -> Vec<W> {
    (0..table.words())
        .map(|address| tables.word(table, address))
        .filter(|word| *word != W::default())
        .collect()
}

fn plan(outside_line: &[&str], strip: &[&str]) -> DialPlan {
    let mut plan = DialPlan::default();
    plan.outside_line = outside_line.iter().map(|prefix| prefix.parse().unwrap()).collect();
    plan.strip = strip.iter().map(|prefix| prefix.parse().unwrap()).collect();
    plan
}

#[test]
fn a_load_clears_each_table_with_one_fill_while_the_tables_are_out_of_force() {
    let image = Bench::new([]).compiler.image();
    // Table 0 and the commit bit, then the word's 20 bytes.
    assert_eq!(image[0], [&[0x40, 20, 0, 0, 0][..], &[0; 20]].concat());
    let [_, between @ .., last] = &image[..] else { panic!("there are too few frames") };
    let fills = between.iter().flat_map(|payload| writes(payload)).filter(|(access, _)| access.fill);
    let sizes = TableId::NETWORK[1..].iter().map(|&table| (table as u8, table.words()));
    assert!(fills.map(|(access, _)| (access.table, usize::from(access.address) + 1)).eq(sizes));
    assert_eq!((&last[..5], last[5] & 1, last.len()), (&image[0][..5], 1, 25));
}

#[test]
fn a_radio_takes_one_key_and_a_fleet_two_or_one() {
    let suspended = define(range(21, 30), |it| it.suspended = true);
    let tables = Bench::new([served(ssi(5)), served(range(10, 20)), suspended]).tables;
    let leaf: LeafWord = tables.word(TableId::Leaves, 0);
    assert_eq!((&leaf.keys[..5], leaf.extends), (&[5, 10, 20, 30, 0][..], 0b1100));
    let record = IdentityWord { standing: Standing::Suspended, ..Default::default() };
    assert_eq!(tables.word::<IdentityWord>(TableId::Identities, 3), record);
}

#[test]
fn barring_strings_are_sorted_and_merged() {
    let mut list = barring(["+49", "0"], ["0049"]);
    list.external = list.external.with_except_exactly([digits("01")]);
    list.tetra = Strings::new([digits("0049")], []).with_bar_all(true);
    let half: BarringWord = with_barring(list).tables.word(TableId::Barring, 2);
    let expected = [
        (false, true, Ruling::Bar, 0xe_eeee_eeee_eeee_eeee),
        (true, false, Ruling::Bar, 0x0_eeee_eeee_eeee_eeee),
        (true, false, Ruling::Pass, 0x0_049e_eeee_eeee_eeee),
        (true, true, Ruling::Bar, 0x0_049e_eeee_eeee_eeee),
        (true, false, Ruling::Pass, 0x0_1fee_eeee_eeee_eeee),
        (false, false, Ruling::Pass, 0),
    ];
    assert_eq!(half.strings.map(|it| (it.external, it.tetra, it.ruling, it.pattern))[..6], expected);
}

#[test]
fn a_long_barring_list_hands_back_only_the_numbers_under_its_crowded_prefixes() {
    let premium = (0..5000).map(|n| format!("0900{n:04}"));
    let bench = with_barring(barring(premium.chain(["00".into(), "118".into()]), ["0049".into()]));
    let mut reader = Reader::new(&bench.tables, &bench.network);
    let rulings = ["09004999", "09005000", "0033", "00491", "1181", "0301"]
        .map(|number| reader.ruling(1, digits(number).into(), true));
    assert_eq!(
        rulings,
        [Ruling::AskHost, Ruling::Pass, Ruling::Bar, Ruling::Pass, Ruling::Bar, Ruling::Pass]
    );
}

#[test]
fn a_site_has_its_offsets_added() {
    let position = Position::from_degrees(0.0, -90.0).unwrap();
    let tables = Bench::new([Change::Site(Site::new(site_id(8191), position, LocationArea::new(7)))]).tables;
    let index: SiteIndexWord = tables.word(TableId::SiteIndex, 8191);
    let word: SiteWord = tables.word(TableId::Sites, index.address.into());
    assert_eq!((word.latitude, word.longitude), (9_000_000, 9_000_000));
    // The equator's radius is 1,594,534 units of 4 m.
    assert_eq!([word.x, word.y, word.z], [2_097_152, 2_097_152 - 1_594_534, 2_097_152]);
    assert_eq!((word.has_location_area, word.location_area), (true, 7));
}

#[test]
fn surplus_emergency_destinations_hand_back_their_lengths_or_their_identities() {
    let with_numbers = |count: u32| {
        with_settings(|settings| {
            settings.gateways = [range(7, 9)].into_iter().collect();
            settings.emergency_numbers = vec![digits("112"), digits("112"), digits("0123456789")];
            settings.emergency = vec![EmergencyDestination::new(ssi(50), None)];
            let numbers = (2..count).map(|n| EmergencyDestination::new(ssi(8), Some(digits(1000 + n))));
            settings.emergency.extend(numbers);
        })
    };
    for (count, lengths, identity_on_host) in [(15, 0, 0), (16, 0, 1), (17, 1 << 4, 1)] {
        let bench = with_numbers(count);
        assert_eq!(
            (bench.tables.settings().emergency_lengths_on_host, bench.on_host(50)),
            (lengths, identity_on_host)
        );
    }
    let words: Vec<EmergencyWord> = used(&with_numbers(3).tables, TableId::Emergency);
    assert!(words.iter().map(|it| (it.partial, it.any_gateway, it.ssi, it.length, it.tail)).eq([
        (false, true, 0, 3, 0xeeee_e112),
        (true, true, 0, 10, 0x2345_6789),
        (false, false, 8, 4, 0xeeee_1002),
        (false, false, 50, 0, 0xeeee_eeee),
    ]));
}

#[test]
fn prefixes_that_are_too_long_or_too_many_remove_nothing() {
    let words =
        |plan| used::<PrefixWord>(&with_settings(|it| it.dial_plan = Some(plan)).tables, TableId::Prefixes);
    let found = words(plan(&["9", "*31#"], &["*31#", "010??", "12345678"]));
    assert!(found.iter().map(|it| (it.outside_line, it.strip, it.length, it.pattern)).eq([
        (true, false, 1, 0x9ee_eeee),
        (true, true, 4, 0xa31_beee),
        (false, true, 5, 0x010_ddee),
        (false, true, 0, 0x123_4567),
    ]));

    let carriers: Vec<_> = (0..30).map(|n| format!("010{n:02}")).collect();
    let found = words(plan(&["9"], &carriers.iter().map(String::as_str).collect::<Vec<_>>()));
    assert_eq!((found.len(), found[0].pattern), (16, 0x9ee_eeee));
    assert_eq!(found[15], PrefixWord { outside_line: false, strip: true, length: 0, pattern: 0x010_eeee });
}

#[test]
fn rewrites_replace_a_plus_and_the_home_code() {
    let words = |abroad: &str| {
        let bench = with_settings(|settings| {
            let mut plan = DialPlan::default();
            (plan.country_code, plan.trunk_prefix) = ("44".parse().ok(), "0".parse().ok());
            settings.dial_plan = Some(plan);
            settings.international_prefix = InternationalPrefix::new(digits(abroad)).unwrap();
        });
        let words = used::<RewriteWord>(&bench.tables, TableId::Rewrites).into_iter();
        let rule = |it: RewriteWord| (!it.irregular).then_some((it.national, it.shift, it.replacement));
        words.map(|it| (it.pattern, rule(it))).collect::<Vec<_>>()
    };
    let expected = [
        (0xceee_eeee, Some((false, 6, 0x00ee_eeee))),
        (0xc0ee_eeee, None),
        (0xc44e_eeee, Some((true, 9, 0x0eee_eeee))),
        (0xc440_eeee, Some((true, 10, 0x0eee_eeee))),
        (0x0044_eeee, Some((true, 10, 0x0eee_eeee))),
        (0x0044_0eee, Some((true, 11, 0x0eee_eeee))),
    ];
    assert_eq!(words("00"), expected);
    assert_eq!(words("1010101")[4..], [(0x1010_1014, None); 2]);
}
