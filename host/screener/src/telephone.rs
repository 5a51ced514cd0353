//! Telephone numbers as people write and paste them. Every format that takes one reads it through here.

use tetrascreen_pdu::{Digits, DigitsError};

/// The number that `text` spells. It has no digits if `text` has only separators.
pub(crate) fn parse(text: &str) -> Result<Digits, DigitsError> {
    keys(text).parse()
}

/// `text` without what only sets digits apart, and without a `(0)` after a country code.
///
/// Anything else stays, for the caller to refuse. That goes for dots and square brackets too, or the pattern
/// `09[0-5].*` would pass for a number.
pub(crate) fn keys(text: &str) -> String {
    let visible: String = text.chars().filter(|&character| !is_blank(character)).map(narrow).collect();
    let mut keys = String::new();
    for (index, part) in visible.split("(0)").enumerate() {
        if index > 0 && !ends_in_country_code(&keys) {
            keys.push('0');
        }
        keys.extend(part.chars().filter(|&character| !is_separator(character)));
    }
    keys
}

/// Spaces of any kind, soft hyphens, and the marks for direction and joining that come with copied text.
fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{ad}' | '\u{61c}' | '\u{feff}')
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// Brackets, slashes, and each kind of hyphen, dash and minus.
fn is_separator(character: char) -> bool {
    matches!(character, '(' | ')' | '/' | '-' | '\u{2010}'..='\u{2015}' | '\u{2212}')
}

/// The ASCII character for a full-width one, as East Asian keyboards type them.
fn narrow(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        other => other,
    }
}

fn ends_in_country_code(keys: &str) -> bool {
    (1..=3).filter_map(|len| keys.split_at_checked(keys.len().checked_sub(len)?)).any(|(before, code)| {
        code.bytes().all(|key| key.is_ascii_digit())
            && !code.starts_with('0')
            && ["+", "00", "011"].iter().any(|prefix| before.ends_with(prefix))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_and_marks_are_no_part_of_a_number() {
        for (written, meant) in [
            ("116 117", "116117"),
            ("(0137) 7", "01377"),
            ("0180-5", "01805"),
            ("030/123\u{a0}45\u{202f}6\u{2011}7\u{2013}8", "03012345678"),
            ("\u{202a}+1 (202) 555\u{2011}0143\u{202c}", "+12025550143"),
            ("\u{ff0b}\u{ff18}\u{ff11}\u{3000}\u{ff13}", "+813"),
            ("+44 (0)909", "+44909"),
            ("(+49) ( 0 ) 900", "+49900"),
            ("00353 (0)1", "003531"),
            ("(0)20 7946", "0207946"),
            ("9 (0)20", "9020"),
            ("+39 06", "+3906"),
            ("*31# 0", "*31#0"),
        ] {
            assert_eq!(parse(written).unwrap().to_string(), meant, "{written:?}");
        }
    }

    #[test]
    fn a_pattern_is_no_number() {
        for (written, wrong) in
            [("800.*", '.'), ("09[0-5]", '['), ("09xx", 'x'), ("09??", '?'), ("é(0)", 'é')]
        {
            assert_eq!(parse(written), Err(DigitsError::NotADigit(wrong)));
        }
    }
}
