//! Damaged and random input, by every way in. The harness checks the size of each reply, and that each run ends.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen_swmi::pdu::cmce::DFacility;
use tetrascreen_swmi::pdu::ss::isi::{Addressee, CallRelated};

use super::*;

fn damaged(rng: &mut ChaCha8Rng, pdu: &BitBuf) -> BitBuf {
    let mut bits: Vec<_> = pdu.as_bits().iter().collect();
    match rng.random_range(0..6) {
        0 => {}
        1 => bits.truncate(rng.random_range(1..=bits.len())),
        2 => {
            bits.truncate(*[6, 11, 65, 115].choose(rng).unwrap());
            bits.extend((0..rng.random_range(0..400)).map(|_| rng.random_bool(0.3)));
        }
        _ => {
            for _ in 0..rng.random_range(1..4) {
                let index = rng.random_range(0..bits.len());
                bits[index] ^= true;
            }
        }
    }
    bits.into_iter().collect()
}

/// A world with a migrated user, and sound SS PDUs and ISI requests of every kind that it has seen.
fn corpus(seed: u64) -> (World, Vec<BitBuf>, Vec<IsiRequest>) {
    let mut world = world(seed);
    let mut pdus = [defines(2001, 2005), interrogates(2001, 2005)].concat();
    ask(&mut world, ABROAD, DISPATCHER, Routeing::Other(HOME), pdus.clone());
    world.migrate(tsi(HOME, 2002), THIRD, ALIAS, site(1));
    let mut requests = Vec::new();
    for event in SWMIS.into_iter().flat_map(|at| world.events(at)) {
        match event {
            Event::Transmit { pdu, .. } => pdus.extend(DFacility::parse(pdu.as_bits()).unwrap().pdus),
            Event::Isi { message: IsiMessage::Request(_, request), .. } => requests.push(request),
            _ => {}
        }
    }
    (world, pdus, requests)
}

#[test]
fn damaged_ss_pdus_never_panic_the_control_plane() {
    let senders = [(HOME, DISPATCHER), (HOME, RADIO), (ABROAD, DISPATCHER), (THIRD, ALIAS)];
    let routeings = [Routeing::SameSwmi, Routeing::EndSwmi, Routeing::CalledHomeSwmi, Routeing::Other(HOME)];
    let (mut answered, mut stored) = (0, 0);
    for seed in 0..10 {
        let (rng, (mut world, corpus, _)) = (&mut ChaCha8Rng::seed_from_u64(seed), corpus(seed));
        world.isi = Faults { loss: 0.1, repetition: 0.1 };
        for _ in 0..300 {
            let (&(at, from), &routeing) = (senders.choose(rng).unwrap(), routeings.choose(rng).unwrap());
            let sound: Vec<_> = corpus.sample(rng, 3).collect();
            let pdus: Vec<_> = sound.into_iter().map(|pdu| damaged(rng, pdu)).collect();
            let pdu = match rng.random_range(0..4) {
                0 => pdus
                    .into_iter()
                    .fold(SetupBuilder::to(2002), |call, pdu| call.facility(routeing, pdu))
                    .bits(),
                1 => damaged(rng, &UFacility::new(routeing, pdus).emit().unwrap()),
                _ => UFacility::new(routeing, pdus).emit().unwrap(),
            };
            world.swmi(HOME).disk_full = rng.random_bool(0.1);
            world.request(at, &Request::new(from, pdu.as_bits()).authenticated(rng.random_bool(0.9)));
            world.wait(rng.random_range(0..3));
            answered += usize::from(!world.received(at, from).is_empty());
        }
        stored += world
            .events(HOME)
            .iter()
            .filter(|event| matches!(event, Event::Store { by: Some(_), .. }))
            .count();
    }
    assert!(answered > 1000 && stored > 30, "{answered} answered, {stored} stored");
}

#[test]
fn damaged_isi_requests_never_panic_and_always_get_a_response() {
    for seed in 0..10 {
        let (rng, (mut world, pdus, corpus)) = (&mut ChaCha8Rng::seed_from_u64(seed), corpus(seed));
        let in_call = CallRelated { to: Addressee::Swmi, pdus: pdus[..8].to_vec() }.emit().unwrap();
        let corpus =
            [corpus, vec![IsiRequest::CallRelated { party: tsi(ABROAD, 900), pdu: in_call }]].concat();
        for _ in 0..200 {
            let mut request = corpus.choose(rng).unwrap().clone();
            match &mut request {
                IsiRequest::CallUnrelated(pdu) | IsiRequest::CallRelated { pdu, .. } => {
                    *pdu = damaged(rng, pdu)
                }
                IsiRequest::ProfileUpdate { profiles, .. } => {
                    profiles.iter_mut().for_each(|part| part.contents = damaged(rng, &part.contents));
                }
                other => panic!("{other:?} is not damaged"),
            }
            let &(at, from) = [(HOME, ABROAD), (THIRD, HOME)].choose(rng).unwrap();
            assert!(invoke(&mut world, at, from, request).is_some());
            world.wait(rng.random_range(0..3));
        }
    }
}
