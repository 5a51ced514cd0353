//! `[network.dial_plan]`.

use tetrascreen_pdu::Digits;
use tetrascreen_swmi::{CountryCode, DialPlan, DialPrefix, InternationalPrefix, TrunkPrefix};

use super::keys::{Keys, quoted};
use super::numbers::quoted_digits;
use super::value::Value;
use crate::telephone;

pub(super) fn read(value: Value<'_>, international: InternationalPrefix) -> Option<DialPlan> {
    let fields = value.fields(&["country_code", "trunk_prefix", "outside_line", "strip"])?;
    let mut plan = DialPlan::default();
    plan.country_code = fields.get("country_code").and_then(country_code);
    plan.trunk_prefix = fields.get("trunk_prefix").and_then(trunk_prefix);
    plan.outside_line = fields.items("outside_line").filter_map(prefix).collect();
    let kept = [
        ("trunk", plan.trunk_prefix.map(TrunkPrefix::digits).unwrap_or_default()),
        ("international", international.digits()),
    ];
    plan.strip = fields.items("strip").filter_map(|entry| code_to_strip(entry, kept)).collect();
    Some(plan)
}

fn country_code(value: Value<'_>) -> Option<CountryCode> {
    let keys = match value.as_integer() {
        Some(code) => code.to_string(),
        None => telephone::keys(quoted_digits(value)?),
    };
    value.accept(keys.strip_prefix('+').unwrap_or(&keys).parse())
}

fn trunk_prefix(value: Value<'_>) -> Option<TrunkPrefix> {
    let keys = Some(telephone::keys(quoted_digits(value)?)).filter(|keys| !keys.is_empty())?;
    value.accept(keys.parse())
}

fn prefix(value: Value<'_>) -> Option<DialPrefix> {
    value.accept(telephone::keys(quoted_digits(value)?).parse())
}

/// Stripping goes on for as long as a code fits, so it would eat a prefix that says what kind of number follows.
fn code_to_strip(value: Value<'_>, kept: [(&str, Digits); 2]) -> Option<DialPrefix> {
    let code = prefix(value)?;
    match kept.into_iter().find(|&(_, digits)| code.fits(digits.into())) {
        Some((kind, digits)) => value.refuse(format_args!(
            "\"{code}\" would be stripped from the {kind} prefix {digits}: if it takes an outside line, list it in \
             `outside_line`, which removes it only once"
        )),
        None => Some(code),
    }
}

pub(super) fn spell(plan: &DialPlan) -> Keys {
    Keys::default()
        .with_some("country_code", plan.country_code.map(quoted))
        .with_some("trunk_prefix", plan.trunk_prefix.map(quoted))
        .with_list("outside_line", plan.outside_line.iter().map(quoted))
        .with_list("strip", plan.strip.iter().map(quoted))
}
