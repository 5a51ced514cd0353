//! The dial plan: how the telephone network beyond the gateways interprets a number.

use std::fmt::{self, Write};
use std::num::NonZeroU64;
use std::str::FromStr;

use tetrascreen_pdu::Digits;

use super::number::{FullNumber, ONES};
use crate::InternationalPrefix;

/// The ways in which one telephone number can be dialled. Barring gives them all one verdict.
///
/// A plan changes what is compared, and never what is dialled.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DialPlan {
    /// The home country's code. With it, `+449…` and `00449…` are compared as `09…`.
    pub country_code: Option<CountryCode>,
    /// What a national number starts with. Italy has none.
    pub trunk_prefix: Option<TrunkPrefix>,
    /// The prefixes that take an outside line. One is removed, once, from the very start.
    pub outside_line: Vec<DialPrefix>,
    /// Carrier and caller-identity codes, which are removed for as long as one fits.
    pub strip: Vec<DialPrefix>,
}

/// Why text is not a part of a [`DialPlan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DialPlanError {
    /// It is no [`CountryCode`].
    #[error("a country code has 1 to 3 digits, and does not start with 0")]
    CountryCode,
    /// It is no [`TrunkPrefix`].
    #[error("a trunk prefix has 1 to 4 digits")]
    TrunkPrefix,
    /// It is no [`DialPrefix`].
    #[error("a prefix has 1 to 16 of 0 to 9, *, # and ?, which stands for any digit")]
    Prefix,
}

/// A country calling code (ITU-T E.164), such as `44`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CountryCode(Decimal);

/// What is dialled before a national number, such as `0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TrunkPrefix(Decimal);

/// Up to 4 decimal digits. [`Digits`] would make every [`Change`](crate::Change) larger.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Decimal {
    left_aligned: u16,
    len: u8,
}

impl Decimal {
    fn parse(text: &str, max_len: usize) -> Option<Self> {
        let digits: Digits = text.parse().ok()?;
        ((1..=max_len).contains(&digits.len()) && digits.codes().all(|code| code <= 9))
            .then(|| Self { left_aligned: (digits.left_aligned() >> 112) as u16, len: digits.len() as u8 })
    }

    #[inline]
    fn number(self) -> FullNumber {
        FullNumber::from_parts(u128::from(self.left_aligned) << 112, self.len.into())
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.number())
    }
}

impl CountryCode {
    /// The digits.
    pub fn digits(self) -> Digits {
        self.0.number().digits().unwrap_or_default()
    }
}

impl FromStr for CountryCode {
    type Err = DialPlanError;

    fn from_str(text: &str) -> Result<Self, DialPlanError> {
        Decimal::parse(text, 3).filter(|_| !text.starts_with('0')).map(Self).ok_or(DialPlanError::CountryCode)
    }
}

impl fmt::Display for CountryCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.digits().fmt(f)
    }
}

impl TrunkPrefix {
    /// The digits.
    pub fn digits(self) -> Digits {
        self.0.number().digits().unwrap_or_default()
    }
}

impl FromStr for TrunkPrefix {
    type Err = DialPlanError;

    fn from_str(text: &str) -> Result<Self, DialPlanError> {
        Decimal::parse(text, 4).map(Self).ok_or(DialPlanError::TrunkPrefix)
    }
}

impl fmt::Display for TrunkPrefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.digits().fmt(f)
    }
}

/// Keys that are dialled before a number, such as `*31#` or `010??`. A `?` stands for any of 0 to 9.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DialPrefix {
    /// 4 bits a key, from the highest bits down, and 0 for a `?`.
    codes: u64,
    /// 1111 for each `?`.
    wildcards: u64,
    len: u8,
}

impl DialPrefix {
    const KEYS: &[u8] = b"0123456789*#";
    const MAX_LEN: usize = 16;

    /// The air-interface codes in dialling order, with `None` for a `?`.
    #[doc(hidden)]
    pub fn codes(self) -> impl ExactSizeIterator<Item = Option<u8>> {
        let nibble = |word: u64, at: u8| (word << (4 * at) >> 60) as u8;
        (0..self.len).map(move |at| (nibble(self.wildcards, at) == 0).then(|| nibble(self.codes, at)))
    }

    /// Whether `number` starts with this, or is this.
    #[doc(hidden)]
    #[inline]
    pub fn fits(self, number: FullNumber) -> bool {
        let start = (number.left_aligned() >> 64) as u64;
        let above_nine = start & (start << 1 | start << 2) & (ONES as u64) << 3;
        let wrong = (start ^ self.codes) & !self.wildcards | above_nine & self.wildcards;
        usize::from(self.len) <= number.len() && wrong.leading_zeros() >= 4 * u32::from(self.len)
    }
}

impl FromStr for DialPrefix {
    type Err = DialPlanError;

    fn from_str(text: &str) -> Result<Self, DialPlanError> {
        if !(1..=Self::MAX_LEN).contains(&text.len()) {
            return Err(DialPlanError::Prefix);
        }
        let mut prefix = Self { codes: 0, wildcards: 0, len: text.len() as u8 };
        for (at, key) in text.bytes().enumerate() {
            let shift = 60 - 4 * at;
            match Self::KEYS.iter().position(|&known| known == key) {
                Some(code) => prefix.codes |= (code as u64) << shift,
                None if key == b'?' => prefix.wildcards |= 0xf << shift,
                None => return Err(DialPlanError::Prefix),
            }
        }
        Ok(prefix)
    }
}

impl fmt::Display for DialPrefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = |code: Option<u8>| code.map_or('?', |code| Self::KEYS[usize::from(code)].into());
        self.codes().try_for_each(|code| f.write_char(key(code)))
    }
}

impl fmt::Debug for DialPrefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}

/// The settings that say how a number is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Numbering<'a> {
    pub(super) international_prefix: InternationalPrefix,
    pub(super) plan: Option<&'a DialPlan>,
}

/// How a barring string relates to the home country's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    WithoutCode,
    WithCode,
    CodeAlone,
}

impl Numbering<'_> {
    /// For the strings that identities are compared with.
    #[inline]
    pub fn without_plan(self) -> Self {
        Self { plan: None, ..self }
    }

    /// `dialled` as barring compares it. `None` if switches differ in what they would make of it.
    #[inline]
    pub fn number(self, dialled: Digits) -> Option<FullNumber> {
        let Some(plan) = self.plan else { return Some(FullNumber::new(dialled, self.international_prefix)) };
        let number = self.without_plus(plan.remove_prefixes(dialled.into(), |_| ()))?;
        match self.in_national_form(plan, number) {
            (national, Spelling::WithCode | Spelling::CodeAlone) if !national.is_empty() => {
                let hides_prefix =
                    self.is_foreign(national) || plan.strip.iter().any(|code| code.fits(national));
                (!hides_prefix).then_some(national)
            }
            _ => Some(number),
        }
    }

    /// Whether a number that [`Numbering::number`] gave is in another country.
    #[inline]
    pub fn is_foreign(self, number: FullNumber) -> bool {
        self.abroad().is_some_and(|prefix| number.starts_with(prefix))
    }

    /// Whether both foreign numbers and others start with `digits`.
    pub fn leads_abroad(self, digits: FullNumber) -> bool {
        self.abroad().is_some_and(|prefix| prefix != digits && prefix.starts_with(digits))
    }

    /// What foreign numbers start with.
    #[inline]
    pub(super) fn abroad(self) -> Option<FullNumber> {
        Some(self.international_prefix.digits().into()).filter(|prefix: &FullNumber| !prefix.is_empty())
    }

    /// Whether `test` holds for `dialled`, or for what is left of it after any one of the plan's removals.
    #[inline]
    pub fn any_form(self, dialled: Digits, test: impl Fn(FullNumber) -> bool) -> bool {
        let mut found = test(dialled.into());
        if let Some(plan) = self.plan {
            plan.remove_prefixes(dialled.into(), |form| found |= test(form));
        }
        found
    }

    /// All that [`Numbering::string`] depends on, in one word.
    pub(super) fn string_form(self) -> NonZeroU64 {
        let key = |part: Option<Decimal>| part.map_or(0, |part| (part.number().key() >> 112) as u64);
        let international = (FullNumber::from(self.international_prefix.digits()).key() >> 96) as u64;
        let plan = self.plan.map_or(0, |plan| {
            // A country code leaves its last 4 bits clear.
            key(plan.trunk_prefix.map(|prefix| prefix.0)) << 16
                | key(plan.country_code.map(|code| code.0))
                | 2
        });
        NonZeroU64::MIN | (international << 32 | plan)
    }

    /// A barring string as it is compared. `None` if it has a stray `+`, as no compared number does.
    pub(super) fn string(self, written: Digits) -> Option<(FullNumber, Spelling)> {
        Some(match self.plan {
            None => (FullNumber::new(written, self.international_prefix), Spelling::WithoutCode),
            Some(plan) => self.in_national_form(plan, self.without_plus(written.into())?),
        })
    }

    #[inline]
    fn without_plus(self, mut number: FullNumber) -> Option<FullNumber> {
        if number.first() == Some(Digits::PLUS) && number.skip(1).first() != Some(0) {
            number = number.skip(1).after(self.international_prefix.digits().into());
        }
        (!number.has_plus()).then_some(number)
    }

    /// With the trunk prefix in place of the international prefix and the home country's code.
    #[inline]
    fn in_national_form(self, plan: &DialPlan, number: FullNumber) -> (FullNumber, Spelling) {
        let international = self.international_prefix.digits().into();
        let home = plan.country_code.map(|code| code.0.number().after(international));
        let Some(home) = home.filter(|&home| number.starts_with(home)) else {
            return (number, Spelling::WithoutCode);
        };
        let rest = number.skip(home.len());
        let trunk = plan.trunk_prefix.map_or_else(FullNumber::default, |prefix| prefix.0.number());
        // As in +44 (0)20.
        let has_trunk_already = trunk.len() == 1 && trunk.first() == Some(0) && rest.first() == Some(0);
        let national = if has_trunk_already { rest } else { rest.after(trunk) };
        (national, if rest.is_empty() { Spelling::CodeAlone } else { Spelling::WithCode })
    }
}

impl DialPlan {
    /// Removes a final `#`, the outside line and the codes to strip. `each` sees the result of each removal.
    #[inline]
    fn remove_prefixes(&self, mut number: FullNumber, mut each: impl FnMut(FullNumber)) -> FullNumber {
        const HASH: u8 = 11;
        if number.len() > 1 && number.last() == Some(HASH) {
            number = number.take(number.len() - 1);
            each(number);
        }
        if let Some(rest) = after_longest(&self.outside_line, number) {
            number = rest;
            each(number);
        }
        while let Some(rest) = after_longest(&self.strip, number) {
            number = rest;
            each(number);
        }
        number
    }
}

/// What follows the longest of `prefixes` that leaves something of `number`.
#[inline]
fn after_longest(prefixes: &[DialPrefix], number: FullNumber) -> Option<FullNumber> {
    let lengths = prefixes.iter().filter(|prefix| prefix.fits(number)).map(|prefix| usize::from(prefix.len));
    Some(number.skip(lengths.filter(|&len| len < number.len()).max()?))
}
