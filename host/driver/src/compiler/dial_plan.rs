//! The dial plan: the prefixes that it removes, and the rewrites of what is left.

use std::collections::BTreeMap;

use tetrascreen_layout::tables::{
    ANY, ANY_DECIMAL, NO_SHIFT, PATTERN_DIGITS, PREFIX_DIGITS, PrefixWord, RewriteWord, TableId,
};
use tetrascreen_swmi::pdu::Digits;
use tetrascreen_swmi::{DialPlan, Settings};

use super::mirror::Mirror;
use super::patterns;

pub fn compile(settings: &Settings, mirror: &mut Mirror) {
    mirror.write_from(TableId::Prefixes, 0, settings.dial_plan.iter().flat_map(prefixes));
    mirror.write_from(TableId::Rewrites, 0, rewrites(settings));
}

fn prefixes(plan: &DialPlan) -> Vec<PrefixWord> {
    // A prefix in both lists takes one word.
    let mut words = BTreeMap::new();
    for (list, strip) in [(&plan.outside_line, false), (&plan.strip, true)] {
        for codes in list.iter().map(|prefix| prefix.codes()) {
            let length = if codes.len() <= PREFIX_DIGITS { codes.len() as u8 } else { 0 };
            let pattern =
                patterns::pack(codes.map(|code| code.unwrap_or(ANY_DECIMAL)), ANY, PREFIX_DIGITS) as u32;
            let word = words.entry((pattern, length)).or_insert(PrefixWord {
                length,
                pattern,
                ..Default::default()
            });
            word.outside_line |= !strip;
            word.strip |= strip;
        }
    }
    let mut words: Vec<_> = words.into_values().collect();
    if let Some(surplus @ 1..) = words.len().checked_sub(TableId::Prefixes.words()) {
        // Of the neighbours in dictionary order, those that are most alike make way.
        let merged = words.windows(surplus + 1).filter_map(|words| words.iter().copied().reduce(either));
        if let Some((first, word)) = merged.enumerate().max_by_key(|(_, word)| fixed_digits(word)) {
            words.splice(first..=first + surplus, [word]);
        }
    }
    words.sort_by_key(|word| (word.length == 0, word.length));
    words
}

fn digits(word: &PrefixWord) -> impl Iterator<Item = u8> {
    (0..PREFIX_DIGITS).rev().map(|place| (word.pattern >> (4 * place) & 0xf) as u8)
}

fn fixed_digits(word: &PrefixWord) -> usize {
    digits(word).filter(|&code| code < ANY_DECIMAL).count()
}

/// A word that sends the numbers that fit `one` or `other` to the host.
fn either(one: PrefixWord, other: PrefixWord) -> PrefixWord {
    let common = digits(&one).zip(digits(&other)).map(|(one, other)| if one == other { one } else { ANY });
    PrefixWord {
        outside_line: one.outside_line || other.outside_line,
        strip: one.strip || other.strip,
        length: 0,
        pattern: patterns::pack(common, ANY, PREFIX_DIGITS) as u32,
    }
}

/// The rules for a leading `+` and for the home country's code, the more specific last.
fn rewrites(settings: &Settings) -> Vec<RewriteWord> {
    let codes = |digits: Digits| digits.codes().collect::<Vec<_>>();
    let (plus, abroad) = (vec![Digits::PLUS], codes(settings.international_prefix.digits()));
    let mut rules = vec![rewrite(&plus, &abroad, false)];
    let Some(plan) = &settings.dial_plan else { return rules };
    rules.push(irregular(&[Digits::PLUS, 0]));

    let Some(country) = plan.country_code else { return rules };
    let trunk = plan.trunk_prefix.map_or_else(Vec::new, |prefix| codes(prefix.digits()));
    for start in [plus, abroad] {
        let home = [start, codes(country.digits())].concat();
        rules.push(rewrite(&home, &trunk, true));
        if trunk == [0] {
            // As in +44 (0)20.
            rules.push(rewrite(&[home, vec![0]].concat(), &trunk, true));
        }
    }
    rules
}

fn rewrite(removed: &[u8], inserted: &[u8], national: bool) -> RewriteWord {
    if removed.len() > PATTERN_DIGITS {
        return irregular(removed);
    }
    RewriteWord {
        used: true,
        irregular: false,
        national,
        shift: NO_SHIFT + removed.len() as u8 - inserted.len() as u8,
        pattern: patterns::starting_with(removed.iter().copied()),
        replacement: patterns::starting_with(inserted.iter().copied()),
    }
}

fn irregular(start: &[u8]) -> RewriteWord {
    RewriteWord {
        irregular: true,
        pattern: patterns::starting_with(start.iter().copied()),
        ..rewrite(&[], &[], false)
    }
}
