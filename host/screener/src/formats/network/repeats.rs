//! A short cut for entries that repeat an earlier one but for their `ssi`, `name` and `site`, as a fleet's radios do.
//!
//! The repeated lines are parsed once. Whatever is spelt in any other way, or has a mistake, takes the usual path.

use std::collections::HashMap;

use tetrascreen_pdu::Ssi;
use tetrascreen_swmi::{Profile, SiteId};

use super::problem::{Problems, Span};
use super::syntax::Document;
use super::value::Value;
use crate::named::Choices;

/// How much text is remembered. Beyond it, the entries evidently do not repeat.
const MAX_BYTES: usize = 16 << 20;

/// What the repeated lines say.
pub(super) type Template = (Profile, Choices);

/// The keys in which repeats differ.
#[derive(Default)]
pub(super) struct Own<'a> {
    /// With its place in the entry.
    pub ssi: Option<(Ssi, Span)>,
    pub name: Option<&'a str>,
    pub site: Option<SiteId>,
}

enum Seen {
    Once,
    Repeated(Option<Template>),
}

#[derive(Default)]
pub(super) struct Repeats {
    /// By an entry's lines other than its [`Own`].
    seen: HashMap<String, Seen>,
    bytes: usize,
    rest: String,
}

impl Repeats {
    /// If `entry` is a repeat. `read` makes the template from the document of the repeated lines.
    pub fn find<'a>(
        &mut self,
        entry: &'a str,
        read: impl FnOnce(Value<'_>) -> Option<Template>,
    ) -> Option<(Own<'a>, &Template)> {
        let own = self.take_apart(entry)?;
        if !self.seen.contains_key(&self.rest) {
            self.bytes += self.rest.len();
            if self.bytes > MAX_BYTES {
                (self.seen, self.bytes) = Default::default();
            }
            self.seen.insert(self.rest.clone(), Seen::Once);
            return None;
        }
        let seen = self.seen.get_mut(&self.rest)?;
        if let Seen::Once = seen {
            *seen = Seen::Repeated(template(&self.rest, read));
        }
        let Seen::Repeated(template) = seen else { return None };
        Some((own, template.as_ref()?))
    }

    /// Leaves the other lines in `rest`, and with them any key that is given twice.
    fn take_apart<'a>(&mut self, entry: &'a str) -> Option<Own<'a>> {
        let (mut own, mut end) = (Own::default(), 0);
        self.rest.clear();
        for line in entry.split('\n') {
            end += line.len();
            if let (None, Some(digits)) = (&own.ssi, line.strip_prefix("ssi = ")) {
                own.ssi = Some((Ssi::new(number(digits)?)?, end - digits.len()..end));
            } else if let (None, Some(digits)) = (own.site, line.strip_prefix("site = ")) {
                own.site = Some(SiteId::new(number(digits)?.try_into().ok()?)?);
            } else if let (None, Some(quoted)) = (own.name, line.strip_prefix("name = \"")) {
                let is_plain = |byte: u8| !(byte.is_ascii_control() || byte == b'"' || byte == b'\\');
                own.name = Some(quoted.strip_suffix('"').filter(|name| name.bytes().all(is_plain))?);
            } else {
                self.rest.extend([line, "\n"]);
            }
            end += 1;
        }
        Some(own)
    }
}

/// Digits alone, with no leading zero, which TOML refuses.
fn number(digits: &str) -> Option<u32> {
    matches!(digits.as_bytes(), [b'0'] | [b'1'..=b'9', ..]).then(|| digits.parse().ok())?
}

fn template(lines: &str, read: impl FnOnce(Value<'_>) -> Option<Template>) -> Option<Template> {
    // If each line stands alone and opens no table, then those taken out were the entry's own keys, wherever they stood.
    let stands_alone = |line: &str| {
        !line.trim_start().starts_with('[') && Document::parse(line, 0, &Problems::new(line)).is_some()
    };
    let problems = Problems::new(lines);
    let template = read(Document::parse(lines, 0, &problems)?.root());
    template.filter(|_| problems.is_empty() && lines.lines().skip(1).all(stands_alone))
}
