//! Barring lists: the strings that make no difference to any call.

use std::collections::HashMap;

use tetrascreen_pdu::{Digits, Ssi};
use tetrascreen_swmi::{Barring, FullNumber, InternationalPrefix, Services, Strings};

use super::Finding;

/// An identity is matched as MCC and MNC, which take this many digits, and then the SSI.
const NETWORK_DIGITS: usize = 7;
const SSI_DIGITS: usize = 8;

pub(super) fn check(name: &str, list: &Barring, prefix: InternationalPrefix, found: &mut Vec<Finding>) {
    let has_strings = !list.tetra.bar().is_empty() || !list.external.bar().is_empty();
    if !has_strings && !list.outside_closed_user_group && list.services == Services::default() {
        found.push(Finding::of_definition("bars_nothing", &["barring", name], "it bars nothing"));
    }
    for (scope, strings) in [("tetra", &list.tetra), ("external", &list.external)] {
        let mut warn = |code, below: &[&str], message: String| {
            found.push(Finding::of_definition(code, &[&["barring", name, scope], below].concat(), message));
        };
        let earlier_rule = if scope == "external" && list.outside_closed_user_group {
            Some("outside_closed_user_group bars every external number first")
        } else {
            (list.services.speech && list.services.data).then_some("speech and data are both barred first")
        };
        if let Some(rule) = earlier_rule.filter(|_| *strings != Strings::default()) {
            warn("never_applies", &[], format!("the `{scope}` strings decide no call: {rule}"));
            continue;
        }
        let rules = Rules::new(strings, prefix);
        for (key, is_bar, list) in [("bar", true, strings.bar()), ("except", false, strings.except())] {
            for &string in list {
                let (digits, written) = (in_full(string, prefix), string.to_string());
                let fault = match impossible_identity(&digits).filter(|_| scope == "tetra") {
                    Some(cause) => Some(("never_applies", format!("matches no identity: {cause}"))),
                    None if is_bar => rules.needless_bar(&digits).map(|it| ("redundant_bar", it)),
                    None => rules.needless_exception(&digits).map(|it| ("useless_exception", it)),
                };
                if let Some((code, fault)) = fault {
                    warn(code, &[key, &written], format!("\"{written}\" in `{scope}.{key}` {fault}"));
                }
            }
        }
    }
}

/// A string as barring compares it.
fn in_full(string: Digits, prefix: InternationalPrefix) -> Vec<u8> {
    let number = FullNumber::new(string, prefix);
    (0..number.len()).map(|at| (number.left_aligned() << (4 * at) >> 124) as u8).collect()
}

fn impossible_identity(digits: &[u8]) -> Option<String> {
    let ssi_digit = |at| u32::from(digits.get(NETWORK_DIGITS + at).copied().unwrap_or(0));
    let lowest_ssi = (0..SSI_DIGITS).fold(0, |ssi, at| 10 * ssi + ssi_digit(at));
    let cause = if digits.iter().any(|&code| code > 9) {
        "it holds more than decimal digits"
    } else if digits.len() > NETWORK_DIGITS + SSI_DIGITS {
        "it is too long"
    } else if lowest_ssi > Ssi::MAX.get() {
        "no SSI is that high"
    } else {
        return None;
    };
    Some(format!("{cause}, as an identity is MCC (3 digits), MNC (4) and SSI (8, with leading zeros)"))
}

/// The strings of one scope. The longest that starts a number decides it, and of two equal ones the bar does.
struct Rules {
    bars: HashMap<Vec<u8>, Digits>,
    exceptions: HashMap<Vec<u8>, Digits>,
}

impl Rules {
    fn new(strings: &Strings, prefix: InternationalPrefix) -> Self {
        let index = |list: &[Digits]| list.iter().map(|&it| (in_full(it, prefix), it)).collect();
        Self { bars: index(strings.bar()), exceptions: index(strings.except()) }
    }

    /// The string that would decide in place of `digits`, and whether it bars.
    fn next_shorter(&self, digits: &[u8]) -> Option<(Digits, bool)> {
        (0..digits.len()).rev().map(|len| &digits[..len]).find_map(|start| {
            let bar = self.bars.get(start).map(|&it| (it, true));
            bar.or(self.exceptions.get(start).map(|&it| (it, false)))
        })
    }

    fn needless_bar(&self, digits: &[u8]) -> Option<String> {
        let (shorter, bars) = self.next_shorter(digits)?;
        (bars && !self.exceptions.contains_key(digits))
            .then(|| format!("adds nothing: \"{shorter}\" bars those numbers already"))
    }

    fn needless_exception(&self, digits: &[u8]) -> Option<String> {
        let cause = match (self.bars.get(digits), self.next_shorter(digits)) {
            (Some(bar), _) => {
                format!("\"{bar}\" is barred too, and an exception must be longer than the bar")
            }
            (None, Some((_, true))) => return None,
            (None, Some((shorter, false))) => format!("\"{shorter}\" lets those numbers through already"),
            (None, None) => "it starts with no barred string".into(),
        };
        Some(format!("excepts nothing: {cause}"))
    }
}
