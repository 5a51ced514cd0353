//! Values as spreadsheets of any country spell them. An error is the cause, for a message.

use std::sync::Arc;

use tetrascreen_pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Identities, SiteId};

use crate::network_file::inventory::ByName;
use crate::text::{excerpt, near_miss};

/// What may stand between thousands, and nowhere else in a number.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const MARKS: [char; 2] = ['.', ','];

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Refuses what a spreadsheet makes of a long number, such as `1.2E+11`, and of a formula that fails.
pub(super) fn intact(text: &str) -> Result<&str, String> {
    let is_scientific = text.to_ascii_uppercase().split_once("E+").is_some_and(|(mantissa, exponent)| {
        is_digits(exponent) && is_digits(&mantissa.replacen(MARKS, "", 1))
    });
    if is_scientific {
        Err(format!(
            "a spreadsheet may have rounded this to {}: format the column as text, and type it again",
            excerpt(text)
        ))
    } else if ["#NAME?", "#VALUE!", "#REF!", "#N/A"].contains(&text) {
        Err(format!("{text} is a spreadsheet's error: if this is no formula, format the column as text"))
    } else {
        Ok(text)
    }
}

/// A name stays exactly as it is, leading zeros and all, but for an apostrophe that only keeps a spreadsheet from
/// taking it for a formula or a number.
pub(super) fn name(text: &str) -> Result<String, String> {
    intact(text).map(|text| unescaped(text).into())
}

fn unescaped(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@', '0', '\''])).unwrap_or(text)
}

pub(super) fn whole_number(text: &str, max: u32) -> Result<u32, String> {
    // A leading apostrophe marks a cell as text.
    let text = intact(text)?.trim_start_matches('\'');
    let shown = excerpt(text);
    let whole = match text.rsplit_once(MARKS) {
        Some((whole, "000")) if is_digits(whole) && whole.len() <= 3 => {
            return Err(format!(
                "{shown} could be {whole} or {whole}000: format the column with no separators"
            ));
        }
        Some((whole, zeros)) if ["0", "00"].contains(&zeros) => whole,
        _ => text,
    };
    let groups =
        Vec::from_iter(whole.split(|character| GROUPING.contains(&character) || MARKS.contains(&character)));
    let is_grouped =
        groups[0].len() <= 3 && !whole.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    let is_number = groups.iter().all(|group| is_digits(group)) && (groups.len() == 1 || is_grouped);
    let number = groups.concat().parse().ok().filter(|&number| is_number && number <= max);
    number.ok_or_else(|| format!("this takes a whole number from 0 to {max}, not \"{shown}\""))
}

/// A whole number of at most `max`, as `wrap` makes it.
pub(super) fn small<T>(text: &str, max: u16, wrap: impl FnOnce(u16) -> Option<T>) -> Result<T, String> {
    wrap(whole_number(text, max.into())? as u16).ok_or_else(|| "this is out of range".into())
}

pub(super) fn site_id(text: &str) -> Result<SiteId, String> {
    small(text, SiteId::MAX.get(), SiteId::new)
}

/// `2001` or `1000-1099`.
pub(super) fn ssi_range(text: &str) -> Result<SsiRange, String> {
    let dashes = ['-', '–'];
    let is_month = |part: &str| part.len() == 3 && part.bytes().all(|byte| byte.is_ascii_alphabetic());
    if text.contains('/') || text.matches(dashes).count() == 2 || text.split(['-', ' ', '.']).any(is_month) {
        let shown = excerpt(text);
        return Err(format!(
            "\"{shown}\" is no identity or range. If a spreadsheet took a range for a date, format the column as text"
        ));
    }
    let ends = text.split_once(dashes).filter(|(first, _)| !first.is_empty()).unwrap_or((text, text));
    let end = |text: &str| whole_number(text.trim(), Ssi::MAX.get()).map(Ssi::from_low_bits);
    let (first, last) = (end(ends.0)?, end(ends.1)?);
    SsiRange::new(first, last).ok_or_else(|| format!("this range runs backwards: write {last}-{first}"))
}

/// Identities and ranges, with semicolons, line breaks, or a comma and a space between them.
pub(super) fn identities(text: &str) -> Result<Arc<Identities>, String> {
    let items = text
        .split([';', '\n'])
        .flat_map(|part| part.split(", "))
        .map(str::trim)
        .filter(|part| !part.is_empty());
    let ranges = items.map(|item| {
        if item.contains(',') {
            return Err(format!(
                "a comma in \"{}\" could set off thousands or identities: put ; between identities",
                excerpt(item)
            ));
        }
        ssi_range(item)
    });
    ranges.collect::<Result<_, _>>().map(Arc::new)
}

/// [`identities`], or the word for none, since an empty cell lifts the restriction.
pub(super) fn callers(text: &str) -> Result<Arc<Identities>, String> {
    if text.eq_ignore_ascii_case("nobody") {
        return Ok(Arc::default());
    }
    let callers = identities(text).map_err(|cause| format!("{cause}. To admit no caller, write nobody"))?;
    if callers.ranges().is_empty() {
        Err("this lists no identity: to admit no caller, write nobody".into())
    } else {
        Ok(callers)
    }
}

/// A spreadsheet saves TRUE and FALSE in its own language.
pub(super) fn flag(text: &str) -> Result<bool, String> {
    const YES: &str =
        "true yes y 1 1.0 x wahr ja vrai oui vero sì si verdadero sí verdadeiro sim waar sant prawda tak";
    const NO: &str = "false no n 0 0.0 falsch nein faux non falso não onwaar nee falskt nej fałsz nie";
    let word = text.trim_start_matches('\'').to_lowercase();
    let is_in = |words: &str| words.split(' ').any(|known| known == word);
    match (is_in(YES), is_in(NO)) {
        (false, false) => Err(format!("this takes true or false, not \"{}\"", excerpt(text))),
        (is_yes, _) => Ok(is_yes),
    }
}

/// The definition that a cell names, with that name.
pub(super) fn definition<T>(text: &str, table: &str, known: &ByName<T>) -> Result<(String, Arc<T>), String> {
    let name = if known.contains_key(text) { text } else { unescaped(intact(text)?) };
    known.get(name).map(|definition| (name.into(), Arc::clone(definition))).ok_or_else(|| {
        let names = || known.keys().map(String::as_str);
        let with_zeros =
            names().find(|other| is_digits(name) && other.trim_start_matches(['0', '+']) == name);
        let advice = match (with_zeros, near_miss(name, names())) {
            (Some(meant), _) => {
                format!(": if a spreadsheet has cut \"{}\" short, format the column as text", excerpt(meant))
            }
            (None, Some(meant)) => format!(": did you mean \"{}\"?", excerpt(meant)),
            (None, None) => String::new(),
        };
        format!("the network has no [{table}.{}]{advice}", excerpt(name))
    })
}
