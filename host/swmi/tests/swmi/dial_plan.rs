//! Barring strings, with and without a dial plan.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen_swmi::pdu::Tsi;
use tetrascreen_swmi::pdu::cmce::Address;
use tetrascreen_swmi::*;

use crate::*;

pub struct Country {
    code: &'static str,
    international: &'static str,
    trunk: &'static str,
    outside_line: &'static str,
    strip: &'static [&'static str],
    pub emergency: &'static str,
}

const BRITAIN: Country = Country {
    code: "44",
    international: "00",
    trunk: "0",
    outside_line: "9",
    strip: &["141", "128?", "*31#"],
    emergency: "999",
};
const GERMANY: Country = Country {
    code: "49",
    international: "00",
    trunk: "0",
    outside_line: "0",
    strip: &["010??", "0100??", "*31#"],
    emergency: "112",
};
const ITALY: Country = Country {
    code: "39",
    international: "00",
    trunk: "",
    outside_line: "9",
    strip: &["10??", "*67#"],
    emergency: "118",
};
const NORTH_AMERICA: Country = Country {
    code: "1",
    international: "011",
    trunk: "1",
    outside_line: "9",
    strip: &["*67", "101????"],
    emergency: "911",
};
const RUSSIA: Country = Country {
    code: "7",
    international: "810",
    trunk: "8",
    outside_line: "9",
    strip: &["#31#"],
    emergency: "112",
};

pub const COUNTRIES: [Country; 5] = [BRITAIN, GERMANY, ITALY, NORTH_AMERICA, RUSSIA];

impl Country {
    pub fn configure(&self, settings: &mut Settings) {
        let mut plan = DialPlan::default();
        (plan.country_code, plan.trunk_prefix) = (self.code.parse().ok(), self.trunk.parse().ok());
        plan.outside_line = vec![self.outside_line.parse().unwrap()];
        plan.strip = self.strip.iter().map(|code| code.parse().unwrap()).collect();
        settings.dial_plan = Some(plan);
        settings.international_prefix = InternationalPrefix::new(digits(self.international)).unwrap();
    }

    /// `number` behind the outside line and up to two codes, as far as 24 digits go, and perhaps with a final `#`.
    pub fn with_prefixes(&self, rng: &mut ChaCha8Rng, number: &str) -> String {
        let mut dialled = format!("{number}{}", if rng.random() { "#" } else { "" });
        for _ in 0..rng.random_range(0..3) {
            let code = self.strip.choose(rng).unwrap().replace('?', &rng.random_range(1..10).to_string());
            if code.len() + dialled.len() < 24 {
                dialled = code + &dialled;
            }
        }
        format!("{}{dialled}", self.outside_line)
    }

    fn network(&self, strings: Strings) -> Network {
        let mut network = barring_numbers(strings);
        configure(&mut network, |settings| self.configure(settings));
        network
    }

    /// The national and the two international forms.
    fn forms(&self, national: &str) -> [String; 3] {
        [self.trunk.into(), format!("+{}", self.code), format!("{}{}", self.international, self.code)]
            .map(|start: String| start + national)
    }
}

fn barring_numbers(strings: Strings) -> Network {
    let mut network = network();
    edit(&mut network, CALLER, |profile| profile.barring = barring(|list| list.external = strings));
    network
}

fn is_barred(network: &Network, dialled: &str) -> bool {
    SetupBuilder::to(900).external(&dialled.replace(' ', "")).verdict(network).outcome != Outcome::Allow
}

#[track_caller]
fn check(network: &Network, barred: &[&str], allowed: &[&str]) {
    barred.iter().for_each(|number| assert!(is_barred(network, number), "{number} is allowed"));
    allowed.iter().for_each(|number| assert!(!is_barred(network, number), "{number} is barred"));
}

#[test]
fn german_dialling() {
    let network = GERMANY.network(strings(&["00", "0900", "+49137"], &["+43"]));
    let barred = [
        "0 0900 123",
        "0 +49 900 123",
        "+49 0 900 123",
        "0 0049 137 7",
        "0 0137 7#",
        "0 01013 0900 123",
        "0 010012 001 202",
        "0 *31# 01013 +1 202",
        // A carrier code or a second international prefix behind the country code.
        "+49 1013 001 202",
        "+49 00 1 202",
    ];
    check(&network, &barred, &["0 030 123", "+49 30 123", "0 0049 30 123", "0 01013 0043 1 5", "0 0901"]);
}

#[test]
fn italian_dialling_keeps_the_zero_and_has_no_trunk_prefix() {
    let network = ITALY.network(strings(&["00", "899", "+39166"], &[]));
    let barred = ["899 123", "+39 899 123", "9 0039 899 123", "1088 899 123", "166 1", "+33 1", "+39 0033 1"];
    check(&network, &barred, &["06 123", "+39 06 123", "0039 06 123", "+39 347 123", "0899"]);
    // The country code alone is every number that is not abroad.
    let network = ITALY.network(strings(&["899"], &["+39"]).with_bar_all(true));
    check(&network, &["+33 1", "0033 1", "899 1", "+39 899 1"], &["06 123", "347 123", "+39 06 123"]);
}

#[test]
fn north_american_dialling() {
    let network = NORTH_AMERICA.network(strings(&["011", "1900", "+1876"], &["+44"]));
    let barred =
        ["9 1 900 555 0100", "+1 900 555 0100", "9 011 1 900 555", "9 *67 1 876 555", "9 1010288 011 33 1"];
    check(
        &network,
        &barred,
        &["9 1 202 555 0143", "+1 202 555 0143", "9 202 555 0143", "9 011 44 20", "+44 20"],
    );
}

#[test]
fn a_string_with_the_country_code_covers_no_foreign_number() {
    check(&BRITAIN.network(strings(&["+44"], &[])), &["020", "+4420"], &["0033 1", "+33 1", "123"]);
    check(&BRITAIN.network(strings(&["0", "09"], &["+44"])), &["0033 1", "09"], &["020", "+4420"]);
    check(&BRITAIN.network(strings(&["+44"], &["0", "02"])), &["01", "+441"], &["020", "0033 1"]);
    check(&RUSSIA.network(strings(&["+71"], &[])), &["811", "+711"], &["810 33 1", "+33 1"]);
}

#[test]
fn an_ambiguous_number_is_barred_only_for_a_caller_with_a_bar() {
    let ambiguous = ["+020", "0+20", "++4420", "020+", "99+4420", "+44 00 33"];
    check(&BRITAIN.network(strings(&["118"], &[])), &ambiguous, &["9+4420", "141+4420"]);
    check(&BRITAIN.network(strings(&[], &["0"])), &[], &ambiguous);
    check(&barring_numbers(strings(&["118"], &[])), &[], &ambiguous);
}

#[test]
fn no_step_removes_the_whole_number_and_the_outside_line_goes_once() {
    let network = BRITAIN.network(strings(&["9", "141", "#", "09"], &[]));
    check(&network, &["9", "99", "141", "141141", "#", "9909", "141 9 09"], &["91", "1411", "128*09"]);
    check(&ITALY.network(strings(&["00"], &[])), &["+39"], &[]);
}

#[test]
fn a_whole_number_beats_every_bar_and_only_bar_all_fits_an_identity_beyond_15_digits() {
    let whole = [digits("+441632960123")];
    let network =
        BRITAIN.network(strings(&["01632960123"], &["0800"]).with_bar_all(true).with_except_exactly(whole));
    check(&network, &["0163296012", "016329601234", "1"], &["01632960123", "9 0044 1632960123#", "0800 1"]);

    let outcome = |tetra: Strings, mcc| {
        let mut network = crate::network();
        edit(&mut network, CALLER, |profile| profile.barring = barring(|list| list.tetra = tetra));
        let called = Tsi { mni: Mni::new(mcc, 1).unwrap(), ssi: ssi(7) };
        SetupBuilder::to_address(Address::Tsi(called)).verdict(&network).outcome.name()
    };
    let all_but_one = Strings::default().with_bar_all(true).with_except_exactly([digits("262000100000007")]);
    assert_eq!([262, 263, 1000].map(|mcc| outcome(all_but_one.clone(), mcc)), ["allow", "reject", "reject"]);
    assert_eq!(outcome(strings(&["1", "0"], &[]), 1000), "allow");
}

#[test]
fn a_list_follows_each_change_of_plan_and_each_network_that_it_is_copied_to() {
    let mut network = BRITAIN.network(strings(&["+449"], &[]));
    let mut copy = crate::network();
    edit(&mut copy, CALLER, |profile| profile.clone_from(network.profile(CALLER).unwrap()));
    check(&network, &["09", "00449"], &[]);
    check(&copy, &["00449"], &["09"]);
    configure(&mut network, |settings| NORTH_AMERICA.configure(settings));
    check(&network, &["011449"], &["09", "00449"]);
}

/// Few different digits, so that numbers and strings often start alike.
fn some_digits(rng: &mut ChaCha8Rng, most: usize) -> String {
    (0..rng.random_range(1..=most)).map(|_| *['2', '3', '5'].choose(rng).unwrap()).collect()
}

/// What a number or string means, whatever its spelling: whether it is abroad, and the digits that follow.
type Meaning = (bool, String);

fn meaning(rng: &mut ChaCha8Rng, most: usize) -> Meaning {
    let (is_abroad, digits) = (rng.random_ratio(1, 3), some_digits(rng, most));
    // No country here has a code that starts with 2.
    (is_abroad, if is_abroad { format!("2{digits}") } else { digits })
}

fn spellings(country: &Country, (is_abroad, digits): &Meaning) -> Vec<String> {
    match is_abroad {
        true => vec![format!("+{digits}"), format!("{}{digits}", country.international)],
        false => country.forms(digits).into(),
    }
}

#[test]
fn all_spellings_of_a_number_get_the_verdict_of_its_meaning() {
    let mut rng = ChaCha8Rng::seed_from_u64(164);
    let mut counts = [0; 2];
    for _ in 0..400 {
        let country = COUNTRIES.choose(&mut rng).unwrap();
        let lists: [Vec<_>; 3] =
            [3, 4, 4].map(|most| (0..rng.random_range(0..12)).map(|_| meaning(&mut rng, most)).collect());
        let [bar, except, whole] = lists.each_ref().map(|list| {
            list.iter()
                .map(|string| digits(spellings(country, string).choose(&mut rng).unwrap()))
                .collect::<Vec<_>>()
        });
        let bar_all = rng.random_ratio(1, 4);
        let network =
            country.network(Strings::new(bar, except).with_bar_all(bar_all).with_except_exactly(whole));

        for _ in 0..20 {
            let number = meaning(&mut rng, 5);
            let [bar, except] = [&lists[0], &lists[1]].map(|list| {
                let fitting =
                    list.iter().filter(|string| string.0 == number.0 && number.1.starts_with(&string.1));
                fitting.map(|string| string.1.len()).max()
            });
            let bar = bar.or(bar_all.then_some(0));
            let expected = bar.is_some() && bar >= except && !lists[2].contains(&number);
            counts[usize::from(expected)] += 1;
            for spelling in spellings(country, &number) {
                let dialled = country.with_prefixes(&mut rng, &spelling);
                assert_eq!(
                    is_barred(&network, &dialled),
                    expected,
                    "{dialled}: {:?}",
                    network.profile(CALLER)
                );
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 2000), "{counts:?}");
}

#[test]
fn the_index_agrees_with_reading_every_string() {
    let mut rng = ChaCha8Rng::seed_from_u64(50_000);
    let keys = ["0", "0", "1", "4", "44", "+", "+44", "+7", "8", "9", "#", "*", "39"];
    let any = |rng: &mut ChaCha8Rng, most| {
        digits(&(0..rng.random_range(1..=most)).map(|_| *keys.choose(rng).unwrap()).collect::<String>())
    };
    for round in 0..300 {
        let [bar, except, whole] =
            [(); 3].map(|()| (0..rng.random_range(0..40)).map(|_| any(&mut rng, 3)).collect::<Vec<_>>());
        let list = Strings::new(bar, except).with_bar_all(rng.random()).with_except_exactly(whole);
        let network = match COUNTRIES.get(round % 6) {
            Some(country) => country.network(list.clone()),
            None => barring_numbers(list.clone()),
        };
        let numbering = network.settings().numbering();
        for dialled in (0..100).map(|_| any(&mut rng, 5)) {
            let expected = numbering.number(dialled).map_or(list.bars_anything(), |number| {
                list.find(number, numbering).is_some_and(StringMatch::blocks)
            });
            assert_eq!(is_barred(&network, &dialled.to_string()), expected, "{dialled}: {list:?}");
        }
    }
}

#[test]
fn a_dial_plan_and_a_long_list_take_no_allocation() {
    let numbers = (0..50_000).map(|number| digits(&format!("+449{:06}", 7 * number)));
    let network = BRITAIN.network(Strings::new(numbers, []));
    let pdus = ["914109000007", "914109000008"].map(|dialled| SetupBuilder::to(900).external(dialled).bits());
    let allocations = allocation_counter::measure(|| {
        let outcomes =
            pdus.each_ref().map(|pdu| screen(&network, &Request::new(CALLER, pdu.as_bits())).outcome);
        assert_eq!(outcomes, [Outcome::Reject(Reason::BarredAddress), Outcome::Allow]);
    });
    assert_eq!(allocations.count_total, 0);
}
