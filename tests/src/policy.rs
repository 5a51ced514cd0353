//! Access rules, a dial plan and whole-number exceptions, to add to a random network.
//!
//! Only a network that has been through [`add`] has any. [`Population::call`] then aims at them too.

use std::sync::Arc;

use tetrascreen::pdu::cmce::Address;
use tetrascreen::swmi::{
    Change, DialPlan, DialPrefix, Identities, Kind, Profile, Settings, Strings, Unlisted,
};
use tetrascreen::{BitBuf, Digits, Network, Ssi, SsiRange};

use crate::calls::Population;
use crate::random::Random;

/// Country code, trunk prefix, outside lines and codes to strip.
const PLANS: [(&str, &str, &[&str], &[&str]); 6] = [
    ("44", "0", &["9"], &["141", "128?", "*31#", "#31#"]),
    ("49", "0", &["0"], &["010??", "0100??"]),
    ("39", "", &[], &["10??", "*67#"]),
    ("1", "1", &["9", "*679"], &["*67", "1010???"]),
    ("101", "06", &["1", "10"], &["11", "11?", "#"]),
    ("", "", &["?"], &["*"]),
];

/// Gives `network` such settings, and many of its identities such rules. Its counts of definitions may grow.
pub fn add(random: &mut Random, network: &mut Network) {
    let population = Population::of(network);
    let settings = settings(random, network.settings().clone(), &population);
    network.apply(&Change::Settings(settings));
    let runs: Vec<_> = network.runs().map(|(run, profile)| (run, profile.clone())).collect();
    let mut lists = Vec::new();
    for (identities, mut profile) in runs {
        // Those who shared a barring list still share one.
        if let Some(old) = profile.barring.take() {
            let known = lists.iter().position(|(known, _)| Arc::ptr_eq(known, &old)).unwrap_or_else(|| {
                let mut user = Profile::new(Kind::Subscriber);
                user.barring = Some(old.clone());
                extend_barring(random, network.settings(), &mut user);
                lists.push((old, user.barring));
                lists.len() - 1
            });
            profile.barring = lists[known].1.clone();
        }
        add_access(random, &population, &mut profile);
        network.apply(&Change::Profile { identities, profile });
    }
}

/// `change`, with such rules in the settings or the profile that it sets.
pub fn extend(random: &mut Random, network: &Network, population: &Population, change: Change) -> Change {
    match change {
        Change::Settings(new) => Change::Settings(settings(random, new, population)),
        Change::Profile { identities, mut profile } => {
            extend_barring(random, network.settings(), &mut profile);
            add_access(random, population, &mut profile);
            Change::Profile { identities, profile }
        }
        other => other,
    }
}

fn settings(random: &mut Random, mut settings: Settings, population: &Population) -> Settings {
    settings.dial_plan = (!random.one_in(5)).then(|| dial_plan(random, &settings));
    settings.unlisted = if random.one_in(2) { Unlisted::Reject } else { Unlisted::Allow };
    let count = random.within(1..=3);
    settings.gateways = identities(random, population, count);
    let numbers = ["112", "999", "911", "110", "9911", "+112", "0", "18000"];
    settings.emergency_numbers = (0..random.within(0..=3)).map(|_| digits(random.pick(&numbers))).collect();
    settings.emergency_statuses = random.pick(&[&[0][..], &[], &[0, 65_000], &[1, 32_768, 65_535]]).to_vec();
    settings.priority_15_reaches_outside = random.one_in(2);
    settings
}

fn dial_plan(random: &mut Random, settings: &Settings) -> DialPlan {
    let (country_code, trunk_prefix, outside_line, strip) = random.pick(&PLANS);
    let prefixes = |list: &[&str]| list.iter().map(|text| text.parse().expect("it is a prefix")).collect();
    let mut plan = DialPlan::default();
    (plan.country_code, plan.trunk_prefix) = (country_code.parse().ok(), trunk_prefix.parse().ok());
    (plan.outside_line, plan.strip) = (prefixes(outside_line), prefixes(strip));
    // A network file may not have these.
    plan.strip.retain(|code| !code.fits(settings.international_prefix.digits().into()));
    plan
}

fn add_access(random: &mut Random, population: &Population, profile: &mut Profile) {
    profile.suspended = profile.kind == Kind::Subscriber && random.one_in(12);
    // Drawn from few seeds, so that a large network has no more of these lists than a board holds.
    let mut shared = Random::new(random.within(0..100));
    let count = shared.pick(&[0, 1, 2, 4, 8]);
    profile.accepts_from = random.one_in(6).then(|| Arc::new(identities(&mut shared, population, count)));
    if let Some(list) = profile.short_numbers.as_mut() {
        let entries = list.iter().map(|(number, &(mut entry))| {
            (entry.override_incoming_barring, entry.override_incoming_cad) =
                (number.0 % 4 == 0, number.0 % 7 == 0);
            (number, entry)
        });
        *list = Arc::new(entries.collect());
    }
}

fn identities(random: &mut Random, population: &Population, count: usize) -> Identities {
    let ranges = (0..count).filter_map(|_| {
        let first = random.pick(&population.identities);
        let last = first.get() + random.pick(&[0, 0, 1, 5, 2_000_000]);
        SsiRange::new(first, Ssi::new(last).unwrap_or(Ssi::MAX))
    });
    ranges.collect()
}

fn extend_barring(random: &mut Random, settings: &Settings, profile: &mut Profile) {
    let Some(barring) = profile.barring.as_mut().map(Arc::make_mut) else { return };
    barring.services.short_data = random.one_in(4);
    barring.tetra = extend_strings(random, &barring.tetra, 15, None);
    let exact_len = random.within(3..=12);
    barring.external = extend_strings(random, &barring.external, exact_len, settings.dial_plan.as_ref());
}

/// Some exceptions become whole numbers of `exact_len` digits, and some strings are written with the country code.
fn extend_strings(
    random: &mut Random,
    strings: &Strings,
    exact_len: usize,
    plan: Option<&DialPlan>,
) -> Strings {
    let code = plan.and_then(|plan| plan.country_code).map(|code| code.digits());
    let respelt = |random: &mut Random, &string: &Digits| match code.filter(|_| random.one_in(3)) {
        Some(code) => {
            let kept = if random.one_in(5) { 0 } else { 10 };
            cut([Digits::PLUS].into_iter().chain(code.codes()).chain(string.codes().skip(1).take(kept)))
        }
        None => string,
    };
    let [bar, mut except]: [Vec<_>; 2] = [strings.bar(), strings.except()]
        .map(|list| list.iter().map(|string| respelt(random, string)).collect());
    let whole = except.split_off(random.within(except.len() / 2..=except.len()));
    let whole: Vec<_> = whole.into_iter().map(|start| random.continued(start.codes(), exact_len)).collect();
    Strings::new(bar, except).with_bar_all(random.one_in(5)).with_except_exactly(whole)
}

/// Whether [`add`] has made these settings.
pub(crate) fn is_in(settings: &Settings) -> bool {
    !settings.gateways.ranges().is_empty()
}

/// Turns a destination, now and then, into an emergency number, a whole-number exception or another spelling.
pub(crate) fn aim(
    random: &mut Random,
    network: &Network,
    caller: Option<&Profile>,
    (mut address, mut external): (Address, Option<Digits>),
) -> (Address, Option<Digits>) {
    let settings = network.settings();
    let whole = caller.and_then(|caller| random.choose(caller.barring.as_ref()?.external.except_exactly()));
    match random.within(0..12) {
        0 if let Some(&number) = random.choose(&settings.emergency_numbers) => {
            let gateways = random.pick(settings.gateways.ranges());
            let (first, last) = (gateways.first().get(), gateways.last().get());
            let gateway = random.pick(&[first, first, last, last + 1, first.wrapping_sub(1)]);
            (address, external) = (Address::Ssi(Ssi::from_low_bits(gateway)), Some(number));
        }
        1 if whole.is_some() => external = whole.copied(),
        _ => {}
    }
    match (&settings.dial_plan, external) {
        (Some(plan), Some(number)) if !random.one_in(3) => {
            (address, Some(respell(random, settings, plan, number)))
        }
        _ => (address, external),
    }
}

/// `number` in international form, behind the plan's prefixes or with a final `#`. Some need many rounds of stripping.
fn respell(random: &mut Random, settings: &Settings, plan: &DialPlan, number: Digits) -> Digits {
    let mut codes = Vec::new();
    let mut prefix = |random: &mut Random, list: &[DialPrefix]| {
        if let Some(prefix) = random.choose(list) {
            codes.extend(prefix.codes().map(|code| code.unwrap_or_else(|| random.within(0..=10))));
        }
    };
    if random.one_in(2) {
        prefix(random, &plan.outside_line);
    }
    for _ in 0..random.pick(&[0, 0, 0, 1, 1, 2, 3, 4]) {
        prefix(random, &plan.strip);
    }
    let mut skipped = 0;
    if let Some(code) = plan.country_code.filter(|_| random.one_in(3)) {
        let international =
            if random.one_in(2) { digits("+") } else { settings.international_prefix.digits() };
        codes.extend(international.codes().chain(code.digits().codes()));
        skipped = plan.trunk_prefix.filter(|_| !random.one_in(4)).map_or(0, |prefix| prefix.digits().len());
    }
    codes.extend(number.codes().skip(skipped));
    codes.extend(digits("#").codes().filter(|_| random.one_in(6)));
    cut(codes)
}

/// Half of the U-STATUS PDUs get one of the emergency statuses. `address` is the one that `pdu` holds.
pub(crate) fn aim_status(random: &mut Random, settings: &Settings, address: Address, pdu: BitBuf) -> BitBuf {
    let is_status = pdu.as_bits().iter().take(5).eq([false, true, false, false, false]);
    let Some(status) = random.choose(&settings.emergency_statuses).filter(|_| is_status && random.one_in(2))
    else {
        return pdu;
    };
    let start = 11
        + match address {
            Address::Short(_) => 8,
            Address::Ssi(_) => 24,
            Address::Tsi(_) => 48,
        };
    let bit = |(at, bit): (usize, bool)| match at.checked_sub(start) {
        Some(at @ ..16) => status << at >> 15 == 1,
        _ => bit,
    };
    pdu.as_bits().iter().enumerate().map(bit).collect()
}

fn digits(text: &str) -> Digits {
    text.parse().expect("these are digits")
}

fn cut(codes: impl IntoIterator<Item = u8>) -> Digits {
    Digits::from_codes(codes.into_iter().take(Digits::MAX_LEN)).expect("these are at most 24 digits")
}
