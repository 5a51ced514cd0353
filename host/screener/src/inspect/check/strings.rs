//! Barring lists: the strings that make no difference to any call.

use std::collections::HashMap;

use tetrascreen_pdu::{Digits, Ssi};
use tetrascreen_swmi::{Barring, ComparedString, FullNumber, Numbering, Role, Services, Strings};

use super::Finding;
use super::policy::{STAR_IS_A_KEY, has_wildcard};

/// An identity is matched as MCC and MNC, which take this many digits, and then the SSI.
const NETWORK_DIGITS: usize = 7;
const SSI_DIGITS: usize = 8;

pub(super) fn check(name: &str, list: &Barring, numbering: Numbering<'_>, found: &mut Vec<Finding>) {
    let has_strings = list.tetra.bars_anything() || list.external.bars_anything();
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
        let rules = Rules::new(strings, if scope == "tetra" { numbering.without_plan() } else { numbering });
        let lists = [
            ("bar", Role::Bar, strings.bar()),
            ("except", Role::Except, strings.except()),
            ("except_exactly", Role::ExceptExactly, strings.except_exactly()),
        ];
        for (key, role, list) in lists {
            for &written in list {
                let fault = match rules.compared.get(&(role, written)) {
                    None => Some((
                        "never_applies",
                        "matches no number: a + stands first, and no 0 follows it".into(),
                    )),
                    Some(string)
                        if scope == "tetra"
                            && let Some(cause) = impossible_identity(string) =>
                    {
                        Some(("never_applies", format!("matches no identity: {cause}")))
                    }
                    _ if has_wildcard(written) => Some((
                        "wildcard",
                        format!("{STAR_IS_A_KEY}: a string in `bar` or `except` is a prefix without it"),
                    )),
                    _ if role == Role::Bar
                        && !strings.bar_all()
                        && list.len() == 1
                        && written.to_string() == "*" =>
                    {
                        Some(("wildcard", format!("{STAR_IS_A_KEY}: `bar_all = true` bars every number")))
                    }
                    Some(string) if role == Role::Bar => {
                        rules.needless_bar(string).map(|message| ("redundant_bar", message))
                    }
                    Some(string) => {
                        rules.needless_exception(string).map(|message| ("useless_exception", message))
                    }
                };
                if let Some((code, fault)) = fault {
                    warn(
                        code,
                        &[key, &written.to_string()],
                        format!("\"{written}\" in `{scope}.{key}` {fault}"),
                    );
                }
            }
        }
    }
}

fn impossible_identity(string: &ComparedString) -> Option<String> {
    let digits: Vec<_> = string.digits.codes().collect();
    let ssi_digit = |at| u32::from(digits.get(NETWORK_DIGITS + at).copied().unwrap_or(0));
    let lowest_ssi = (0..SSI_DIGITS).fold(0, |ssi, at| 10 * ssi + ssi_digit(at));
    let cause = if digits.iter().any(|&code| code > 9) {
        "it holds more than decimal digits"
    } else if digits.len() > NETWORK_DIGITS + SSI_DIGITS {
        "it is too long"
    } else if string.role == Role::ExceptExactly && digits.len() < NETWORK_DIGITS + SSI_DIGITS {
        "it is too short"
    } else if lowest_ssi > Ssi::MAX.get() {
        "no SSI is that high"
    } else {
        return None;
    };
    Some(format!("{cause}, as an identity is MCC (3 digits), MNC (4) and SSI (8, with leading zeros)"))
}

/// The strings of one scope. Of those that fit a number the highest in rank decides, and of two equals the bar.
struct Rules<'a> {
    numbering: Numbering<'a>,
    compared: HashMap<(Role, Digits), ComparedString>,
    /// The barred prefixes and the exceptions.
    prefixes: HashMap<FullNumber, Vec<ComparedString>>,
}

impl<'a> Rules<'a> {
    fn new(strings: &Strings, numbering: Numbering<'a>) -> Self {
        let mut rules = Self { numbering, compared: HashMap::new(), prefixes: HashMap::new() };
        for string in strings.compared(numbering) {
            rules.compared.insert((string.role, string.written), string);
            if string.role != Role::ExceptExactly {
                rules.prefixes.entry(string.digits).or_default().push(string);
            }
        }
        rules
    }

    /// The string that would decide in place of `string`: `Some(None)` if none would, and `None` if that is one for
    /// its national numbers and another for its foreign ones.
    fn runner_up(&self, string: &ComparedString) -> Option<Option<&ComparedString>> {
        let is_exact = string.role == Role::ExceptExactly;
        let is_foreign = self.numbering.is_foreign(string.digits);
        let starts = (0..=string.digits.len()).filter_map(|len| self.prefixes.get(&string.digits.take(len)));
        let best = (starts.flatten())
            .filter(|other| !(other.national_only && is_foreign))
            .filter(|other| {
                is_exact
                    || other.rank < string.rank
                    || (other.rank == string.rank && other.role != string.role)
            })
            .max_by_key(|other| (other.rank, other.role == Role::Bar));
        let has_both_kinds = !is_exact && !string.national_only && self.numbering.leads_abroad(string.digits);
        (!has_both_kinds || best.is_none_or(|best| !best.national_only)).then_some(best)
    }

    fn needless_bar(&self, string: &ComparedString) -> Option<String> {
        let shorter = self.runner_up(string)?.filter(|other| other.role == Role::Bar)?;
        Some(format!("adds nothing: {} bars those numbers already", named(shorter)))
    }

    fn needless_exception(&self, string: &ComparedString) -> Option<String> {
        let cause = match self.runner_up(string)? {
            None => "it starts with no barred string".into(),
            Some(other) if other.role == Role::Except => {
                format!("{} lets those numbers through already", named(other))
            }
            Some(bar) if string.role == Role::Except && bar.rank == string.rank => {
                format!("{} is barred too, and an exception must be longer than the bar", named(bar))
            }
            Some(_) => return None,
        };
        Some(format!("excepts nothing: {cause}"))
    }
}

fn named(string: &ComparedString) -> String {
    if string.written.is_empty() { "`bar_all`".into() } else { format!("\"{}\"", string.written) }
}
