//! Which headings stand for which keys.

use std::collections::HashSet;

use super::Options;

/// The columns of one kind of file.
pub(super) struct Layout {
    pub name: &'static str,
    /// Each column's key, then its other names. The first column is required.
    pub columns: &'static [&'static [&'static str]],
    /// Keys, each followed by headings that other programs use for it. One counts only if no column has the key.
    pub fallbacks: &'static [&'static [&'static str]],
    /// Words that show a column to restrict its radios, each with the key that is probably meant.
    pub restrictions: &'static [(&'static str, &'static str)],
    /// Whether there are also columns `area_1`, `area_2` and so on.
    pub has_areas: bool,
}

impl Layout {
    pub fn keys(&self) -> String {
        let keys = self.columns.iter().map(|names| names[0]).chain(self.has_areas.then_some("area_1"));
        keys.collect::<Vec<_>>().join(", ")
    }

    pub fn key_of(&self, heading: &str) -> Option<String> {
        let area = || Some(format!("area_{}", folded(heading).strip_prefix("area")?.parse::<u32>().ok()?));
        find(self.columns, heading).map(String::from).or_else(|| area().filter(|_| self.has_areas))
    }

    /// The key of each column: from the options, or else by its name, or else by a fallback.
    pub fn keys_of(&self, headings: &[String], options: &Options) -> Vec<Option<String>> {
        type Way<'a> = &'a dyn Fn(&str) -> Option<String>;
        let given = |heading: &str| {
            options
                .columns
                .iter()
                .filter(|column| is_same(&column.heading, heading))
                .find_map(|column| column.key_in(self))
        };
        let fallback = |heading: &str| find(self.fallbacks, heading).map(String::from);
        let ways: [Way<'_>; 3] = [&given, &|heading| self.key_of(heading), &fallback];
        let mut keys = vec![None; headings.len()];
        for way in ways {
            let taken: HashSet<String> = keys.iter().flatten().cloned().collect();
            for (key, heading) in keys.iter_mut().zip(headings) {
                if key.is_none() && !options.ignores(heading) {
                    *key = way(heading).filter(|key| !taken.contains(key));
                }
            }
        }
        keys
    }

    /// A column that is missing from `keys`, and that `heading` looks like a typo for.
    pub fn meant_by(&self, heading: &str, keys: &[Option<String>]) -> Option<&'static str> {
        let heading = folded(heading);
        if self.has_areas && ["area", "areas"].contains(&&*heading) {
            return Some("area_1");
        }
        self.columns.iter().map(|names| names[0]).find(|&key| {
            let slips = key.len() / 4;
            heading.len().abs_diff(key.len()) <= slips + 2
                && strsim::damerau_levenshtein(&heading, &folded(key)) <= slips.min(2)
                && !keys.iter().flatten().any(|taken| taken == key)
        })
    }

    /// The restriction that `heading` mentions.
    pub fn restriction_in(&self, heading: &str) -> Option<&'static str> {
        let heading = letters_of(heading);
        self.restrictions.iter().find(|(word, _)| heading.contains(word)).map(|&(_, key)| key)
    }
}

impl Options {
    pub(super) fn ignores(&self, heading: &str) -> bool {
        self.ignored_columns.iter().any(|ignored| is_same(ignored, heading))
    }
}

fn find(table: &[&[&'static str]], heading: &str) -> Option<&'static str> {
    let heading = folded(heading);
    table.iter().find(|names| names.iter().any(|name| folded(name) == heading)).map(|names| names[0])
}

/// Whether the user, in typing `given`, meant `heading`.
pub(super) fn is_same(given: &str, heading: &str) -> bool {
    let letters = letters_of(given);
    if letters.is_empty() { given.trim() == heading } else { letters == letters_of(heading) }
}

/// A heading without its letter case, spaces, punctuation or a unit in brackets.
pub(super) fn folded(heading: &str) -> String {
    letters_of(heading.split(['(', '[']).next().unwrap_or_default())
}

fn letters_of(text: &str) -> String {
    text.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
