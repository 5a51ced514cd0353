//! The emergency table.

use std::collections::HashSet;

use tetrascreen_layout::tables::{ANY, EmergencyWord, PATTERN_DIGITS, TableId};
use tetrascreen_swmi::pdu::{Digits, Ssi, SsiRange};
use tetrascreen_swmi::{Identities, Settings};

use super::mirror::Mirror;

/// The air-interface code of `#`.
const HASH: u8 = 11;

/// The emergency destinations that the table lacks.
pub struct Surplus {
    /// Bit `n` is set for a number of `n` digits.
    pub lengths: u32,
    /// Those that have no number.
    pub identities: Identities,
}

/// Writes the table. Numbers come first: one that is left out sends other numbers' calls to the host too.
pub fn compile(settings: &Settings, mirror: &mut Mirror) -> Surplus {
    let at_any_gateway = settings.emergency_numbers.iter().filter(|_| !settings.gateways.ranges().is_empty());
    let at_one = settings.emergency.iter().filter_map(|entry| Some((Some(entry.ssi), entry.external?)));
    let numbers = at_any_gateway.map(|&number| (None, number)).chain(at_one);

    let mut words = HashSet::new();
    let mut fits = |word: EmergencyWord| {
        if words.len() < TableId::Emergency.words() && words.insert(word) {
            mirror.write(TableId::Emergency, words.len() - 1, &word);
        }
        words.contains(&word)
    };
    let mut lengths = 0;
    // No call has an external number without digits, and in the table it would read as "no number".
    for (gateway, number) in numbers.filter(|(_, number)| !number.is_empty()) {
        if settings.dial_plan.is_some() && number.codes().last() == Some(HASH) {
            // The gateware drops a final `#` before it compares.
            lengths |= 0b11 << (number.len() - 1) & !1;
        } else if !fits(word(gateway, number)) {
            lengths |= 1 << number.len();
        }
    }
    let identities = (settings.emergency.iter())
        .filter(|entry| entry.external.is_none() && !fits(word(Some(entry.ssi), Digits::EMPTY)))
        .map(|entry| SsiRange::from(entry.ssi));
    Surplus { lengths, identities: identities.collect() }
}

fn word(ssi: Option<Ssi>, number: Digits) -> EmergencyWord {
    EmergencyWord {
        used: true,
        partial: number.len() > PATTERN_DIGITS,
        any_gateway: ssi.is_none(),
        ssi: ssi.map_or(0, Ssi::get),
        length: number.len() as u8,
        tail: [ANY; PATTERN_DIGITS]
            .into_iter()
            .chain(number.codes())
            .fold(0, |tail, code| tail << 4 | u32::from(code)),
    }
}
