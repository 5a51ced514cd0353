//! What a change writes, and what the driver makes of tables that are not as it left them.

use std::sync::Arc;
use std::time::Duration;

use tetrascreen::driver::{Device, Notice};
use tetrascreen::network_file::{self, Part};
use tetrascreen::store::Author;
use tetrascreen::swmi::{Barring, Change, Strings};
use tetrascreen::{Screener, Ssi};
use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, Command, CommandHeader};
use tetrascreen_layout::tables::TableId;
use tetrascreen_sim::Bench;
use tetrascreen_tests::networks::Scale;

use crate::frames::{ask, read, write};
use crate::world::World;

/// Applies `change`, and counts the writes in the frames that crossed the line.
fn words_written(world: &mut World, change: &Change) -> usize {
    world.line().sent.clear();
    world.apply(change);
    let mut words = 0;
    for frame in &world.line().sent {
        let frame = cobs::decode_vec(&frame[..frame.len() - 1]).unwrap();
        let mut writes = &frame[CommandHeader::BYTES..frame.len() - 4];
        while let Some(access) = Access::from_bytes(writes) {
            assert!(!access.fill);
            writes = &writes[Access::BYTES + usize::from(access.word_bytes)..];
            words += 1;
        }
    }
    words
}

#[test]
fn one_subscribers_change_writes_a_few_words_in_a_network_of_any_size() {
    for identities in [60, 12_000, 200_000] {
        let mut world = World::new(8, Scale { identities, ..Scale::SMALL });
        let mut most = [0, 0];
        // The lowest identities are the ones on the board.
        for index in 0..20 {
            let ssi = world.population.identities[index];
            let site = Some(world.random.pick(&world.population.sites));
            let mut barring = Barring::default();
            barring.external = Strings::new([format!("09{index}").parse().unwrap()], []);
            let changes = [
                Change::Registration { identities: ssi.into(), site },
                Change::Barring { identities: ssi.into(), barring: Some(Arc::new(barring)) },
            ];
            for (most, change) in most.iter_mut().zip(&changes) {
                *most = words_written(&mut world, change).max(*most);
            }
        }
        println!(
            "{identities} identities: a registration wrote {} words, a barring list {}",
            most[0], most[1]
        );
        // The bound of docs/link.md, for a change that splits a run.
        assert!(most.iter().all(|&words| words <= 340) && most[1] >= 2);
        assert!(world.screen(200) > 0);
    }
}

#[test]
fn a_new_profile_and_a_new_site_reach_the_device_together() {
    let file = "network = { mcc = 1, mnc = 1 }
        subscribers = [{ ssi = '5-6', site = 1, closed_user_group = 7 }]";
    let mut screener = Screener::new(network_file::read(file.as_bytes(), "test").unwrap());
    screener.attach(Bench::new()).unwrap();
    let mut frames_for = |entry: &str| {
        let before = screener.counters().unwrap().frames_accepted;
        let text = format!("subscribers = [{{ ssi = 6, {entry} }}]");
        screener.set(Part::Identities(Ssi::new(6).unwrap().into()), &text, &Author::Swmi).unwrap();
        screener.counters().unwrap().frames_accepted - before
    };
    let site_alone = frames_for("site = 2, closed_user_group = 7");
    assert_eq!(frames_for("site = 3"), site_alone);
}

/// Flips a bit as a stray particle would: the generation stays as it was.
fn corrupt(world: &mut World, table: TableId, address: usize) {
    let bench = &mut world.line().bench;
    let (generation, mut word) = read(bench, table, address);
    word[0] ^= 4;
    ask(bench, Command::Restart, generation.wrapping_sub(1), &write(Access::write(table, address), &word));
}

#[test]
fn verify_names_and_repairs_a_corrupt_word_in_each_table() {
    let mut world = World::new(9, Scale::SMALL);
    let addresses: Vec<_> = TableId::NETWORK.iter().map(|table| table.words() * 7 / 8).collect();
    for (&table, &address) in TableId::NETWORK.iter().zip(&addresses) {
        corrupt(&mut world, table, address);
    }
    let repairs = world.device.verify().unwrap();
    assert!(repairs.iter().map(|repair| repair.address).eq(addresses), "{repairs:?}");
    assert_eq!(world.device.verify().unwrap(), []);
    assert!(world.screen(500) > 400);
}

#[test]
fn a_corrupt_word_is_repaired_unprompted_within_15_seconds() {
    let mut world = World::new(10, Scale::SMALL);
    corrupt(&mut world, TableId::Sites, 4095);
    world.idle(Duration::from_secs(15));
    let told = Vec::from_iter(world.notices().iter().map(Notice::to_string));
    assert_eq!(told, ["word 4095 of the device's sites table was corrupt, and has been repaired"]);
    assert!(world.longest_wait < Duration::from_millis(20));
    assert_eq!(world.device.verify().unwrap(), []);
}

#[test]
fn another_program_reads_the_fill_and_disturbs_nothing() {
    let mut world = World::new(11, Scale::SMALL);
    let fill = Device::open(&mut world.line().bench).unwrap().fill().unwrap();
    let of = |name| fill.iter().find(|it| it.table == name).map(|it| (it.used, it.capacity)).unwrap();
    let scale = Scale::of(&world.network);
    // Neighbours with the same services share entries.
    assert!((1..=scale.identities).contains(&of("subscribers").0) && of("subscribers").1 == 16_384);
    assert_eq!(of("sites"), (scale.sites, 4096));
    assert_eq!(of("short numbers"), (scale.short_numbers, 4096));
    assert_eq!(of("area bindings"), (scale.bindings, 2048));
    assert_eq!(of("barring lists").1, 254);
    assert!(world.screen(100) > 50);
    assert_eq!(world.notices(), []);
}
