//! Each user of a request is acknowledged exactly once, and truly (8.3.2).

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen_swmi::pdu::ss::Masked;

use super::*;
use crate::{edit, network};

const OPERATOR: Mni = Mni::new(310, 55).unwrap();

/// What an ACK says of its users, in any service.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Said {
    Done,
    NotAuthorized,
    Unknown,
    NotSubscribed,
}

/// The users and the result of a DEFINE ACK of any service, or of an INTERROGATE ACK of BOC or AP.
fn read(ack: &BitBuf) -> (Masked<Address>, Said) {
    let general = |result: Result<(), FailureReason>| match result {
        Ok(()) => Said::Done,
        Err(FailureReason::NOT_AUTHORIZED) => Said::NotAuthorized,
        Err(FailureReason::UNKNOWN_IDENTITY) => Said::Unknown,
        Err(FailureReason::NOT_SUBSCRIBED) => Said::NotSubscribed,
        Err(other) => panic!("{other:?}"),
    };
    // BOC and AP have four enumerations of results, whose variants have the same names.
    let draft = |subscribers, result: &dyn std::fmt::Debug| {
        let users = match subscribers {
            boc::Subscribers::List(list) => Repeated::List(list.into_iter().map(Address::Tsi).collect()),
            boc::Subscribers::Range(first, last) => Repeated::Range(Address::Tsi(first), Address::Tsi(last)),
        };
        let said = match format!("{result:?}").split('(').next().unwrap() {
            "Accepted" | "Pending" | "NotDefined" => Said::Done,
            "NotAuthorized" => Said::NotAuthorized,
            "UnknownIdentity" => Said::Unknown,
            other => panic!("{other}"),
        };
        (users.into(), said)
    };
    let ack = ack.as_bits();
    (sna::DefineAck::parse(ack).map(|ack| (ack.users, general(ack.result))))
        .or_else(|_| area_selection::DefineAck::parse(ack).map(|ack| (ack.users, general(ack.result))))
        .or_else(|_| boc::DefineAck::parse(ack).map(|ack| draft(ack.subscribers, &ack.result)))
        .or_else(|_| boc::InterrogateAck::parse(ack).map(|ack| draft(ack.subscribers, &ack.result)))
        .or_else(|_| ap::Define1Ack::parse(ack).map(|ack| draft(ack.subscribers, &ack.result)))
        .or_else(|_| ap::InterrogateAck::parse(ack).map(|ack| draft(ack.subscribers, &ack.result)))
        .unwrap()
}

/// What `acks` say of each identity. None may be named twice.
fn said_of_each(acks: &[BitBuf]) -> BTreeMap<u32, Said> {
    let mut each = BTreeMap::new();
    for (users, said) in acks.iter().map(read) {
        for user in users.iter() {
            let Address::Tsi(Tsi { ssi, .. }) = user else { panic!("{user:?}") };
            assert_eq!(each.insert(ssi.get(), said), None, "{ssi} is acknowledged twice");
        }
    }
    each
}

/// Radio 80 may define for everybody, and `listed` have short numbers.
fn fleet(listed: impl IntoIterator<Item = u32>) -> World {
    let mut world = World::new();
    world.configure(HOME, |settings| settings.home = OPERATOR);
    world.edit(HOME, ssi(80), |profile| {
        profile.admin.may_define = Some(Arc::new([SsiRange::ALL].into_iter().collect()))
    });
    for number in listed {
        world.edit(HOME, ssi(number), |profile| profile.short_numbers = Some(Arc::default()));
    }
    world
}

fn answers(world: &mut World, u_facility: &str) -> Vec<BitBuf> {
    world.request(HOME, &Request::new(ssi(80), bits(u_facility).as_bits()).authenticated(true));
    world.received(HOME, ssi(80))
}

#[test]
fn the_unknown_identities_of_a_range_are_acknowledged_as_unknown() {
    // For 5001 to 5041: AS DEFINE, SNA DEFINE, AP INTERROGATE, AP DEFINE1 and BOC DEFINE.
    let requests = [
        (
            2,
            "10000000001000011011110010000011111110100000000000100111000100101000000000001001110110001000100001100000010101000000010000000000001000",
        ),
        (
            2,
            "100000000010000111001100011100111111101000000000001001110001001010000000000010011101100010001001011000000000000000000000010100000000000000",
        ),
        (
            5,
            "10000000001000011011110010010101000100000000000100111000100101001101100000000011011100000000000100111011000101001101100000000011011100",
        ),
        (
            5,
            "10000000001000011111100010010011000100000000000100111000100101001101100000000011011100000000000100111011000101001101100000000011011100000000100101100",
        ),
        (
            5,
            "100000000010000111001101001000010001000000000001001110001001010011011000000000110111000000000001001110110001010011011000000000110111101100",
        ),
    ];
    let mut world = fleet((5001..=5041).step_by(2));
    let truth =
        (5001..=5041).map(|number| (number, if number % 2 == 1 { Said::Done } else { Said::Unknown }));
    let truth: BTreeMap<_, _> = truth.collect();
    for (count, request) in requests {
        let acks = answers(&mut world, request);
        assert_eq!((acks.len(), &said_of_each(&acks)), (count, &truth), "{request}");
    }
}

#[test]
fn a_mask_lets_one_ack_serve_each_result() {
    // For 640 to 659: AS DEFINE and SNA DEFINE.
    let requests = [
        "10000000001000011011110010000011111110100000000000000101000000001000000000000001010010011000100001100000010101000000010000000000001000",
        "100000000010000111001100011100111111101000000000000001010000000010000000000000010100100110001001011000000000000000000000010100000000000000",
    ];
    let mut world = fleet((640..=659).filter(|&number| number != 653));
    let user = |number| Address::Tsi(tsi(OPERATOR, number));
    let known =
        Masked { among: Repeated::Range(user(640), user(659)), mask: Some(bits("111111 0 1111111111111")) };
    let expected = [(known, Said::Done), (Repeated::one(user(653)).into(), Said::Unknown)];
    for request in requests {
        assert_eq!(answers(&mut world, request).iter().map(read).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn no_ack_names_a_short_number() {
    // For short number 201, which stands for nobody: AS DEFINE and INTERROGATE, then SNA's.
    let [as_define, as_interrogate, sna_define, sna_interrogate] = [
        "10000000001000010001010010000011100010011001001000100001100000010101000000010000000000001000",
        "100000000010000010001000100001001001100100100010000110000",
        "100000000010000100100100011100111000100110010010001001011000000000000000000000010100000000000000",
        "100000000010000010001000011101001001100100100010010110000",
    ]
    .map(|request| {
        let [ack] = answers(&mut fleet([80]), request).try_into().unwrap();
        ack
    });
    let nobody = Address::Ssi(Ssi::MIN);
    for ack in [as_define, sna_define] {
        assert_eq!(read(&ack), (Repeated::one(nobody).into(), Said::Unknown));
    }
    let ack = area_selection::InterrogateAck::parse(as_interrogate.as_bits()).unwrap();
    assert_eq!((ack.user, ack.result), (nobody, Err(FailureReason::UNKNOWN_IDENTITY)));
    let ack = sna::InterrogateAck::parse(sna_interrogate.as_bits()).unwrap();
    assert_eq!((ack.user, ack.result), (nobody, Err(FailureReason::UNKNOWN_IDENTITY)));
}

#[test]
fn a_user_who_is_listed_twice_is_acknowledged_once() {
    let mut world = world(0);
    let twice = Repeated::List(vec![Address::Ssi(RADIO), Address::Tsi(tsi(HOME, 2001))]);
    let define = sna_define(twice, 9, sna::Assignment::NotRequested);
    assert_eq!(
        said_of_each(&dispatch(&mut world, vec![define.emit().unwrap()])),
        [(2001, Said::Done)].into()
    );
}

/// Runs of subscribers with and without short numbers, groups and gaps, under an authority with holes in it.
fn patchwork(rng: &mut ChaCha8Rng, first: u32, last: u32, longest_run: u32) -> Network {
    let (mut network, mut authority, mut next) = (network(), Vec::new(), first);
    while next <= last {
        let run = range(next, next + rng.random_range(0..longest_run));
        match rng.random_range(0..4) {
            0 => {}
            1 => edit(&mut network, run, |profile| profile.kind = Kind::Group),
            kind => edit(&mut network, run, |profile| profile.short_numbers = (kind == 2).then(Arc::default)),
        }
        authority.extend(rng.random_ratio(4, 5).then_some(run));
        next = run.last().get() + 1;
    }
    edit(&mut network, DISPATCHER, |profile| {
        profile.admin.may_define = Some(Arc::new(authority.into_iter().collect()))
    });
    network
}

#[test]
fn each_identity_in_a_range_is_acknowledged_exactly_once_and_truly() {
    for seed in 0..60 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let longest_run = [1, 4, 30, 200][seed as usize % 4];
        let (first, last) = (10_000, 10_000 + rng.random_range(0..45 * longest_run));
        let before = patchwork(rng, first - 5, last + 5, longest_run);
        let authority = before.profile(DISPATCHER).unwrap().admin.may_define.clone().unwrap();
        let [_, boc_interrogate, _, ap_interrogate] = interrogates(first, last).try_into().unwrap();
        let requests = defines(first, last).into_iter().map(|pdu| (pdu, true));
        for (request, defines) in requests.chain([(boc_interrogate, false), (ap_interrogate, false)]) {
            let service = SsType::of(request.as_bits()).unwrap();
            let truth = |number| match (before.profile(ssi(number)), service) {
                _ if !authority.contains(ssi(number)) => Said::NotAuthorized,
                (None, _) => Said::Unknown,
                (Some(profile), SsType::SNA | SsType::BOC) if profile.kind == Kind::Group => Said::Unknown,
                (Some(profile), SsType::SNA) if profile.short_numbers.is_none() => Said::NotSubscribed,
                _ => Said::Done,
            };
            let mut world = World::new();
            world.swmi(HOME).network = before.clone();
            let said = said_of_each(&dispatch(&mut world, vec![request]));
            assert_eq!(said, (first..=last).map(|number| (number, truth(number))).collect(), "seed {seed}");
            for number in first - 5..=last + 5 {
                let has_changed = world.network(HOME).profile(ssi(number)) != before.profile(ssi(number));
                assert_eq!(has_changed, defines && said.get(&number) == Some(&Said::Done), "seed {seed}");
            }
        }
    }
}
