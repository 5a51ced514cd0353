//! Barring strings, and the rule by which they block a number.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use tetrascreen_pdu::Digits;

use super::dial_plan::{Numbering, Spelling};
use super::number::FullNumber;
use super::string_index::StringIndex;

/// Barred prefixes and the exceptions to them. Cloning and hashing take the same time however many there are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Strings {
    bar_all: bool,
    bar: List,
    except: List,
    except_exactly: List,
    /// Made when a network takes the strings in, if they bar anything.
    index: StringIndex,
}

impl Strings {
    /// Order and repetition make no difference.
    pub fn new(bar: impl IntoIterator<Item = Digits>, except: impl IntoIterator<Item = Digits>) -> Self {
        Self { bar: List::new(bar), except: List::new(except), ..Self::default() }
    }

    /// Says whether every number is barred that no exception lets through.
    #[must_use]
    pub fn with_bar_all(self, bar_all: bool) -> Self {
        Self { bar_all, index: StringIndex::default(), ..self }
    }

    /// Sets the whole numbers that are never blocked.
    #[must_use]
    pub fn with_except_exactly(self, numbers: impl IntoIterator<Item = Digits>) -> Self {
        Self { except_exactly: List::new(numbers), index: StringIndex::default(), ..self }
    }

    /// Whether every number is barred that no exception lets through.
    #[inline]
    pub fn bar_all(&self) -> bool {
        self.bar_all
    }

    /// The barred prefixes, sorted.
    #[inline]
    pub fn bar(&self) -> &[Digits] {
        self.bar.as_slice()
    }

    /// The exceptions, sorted.
    pub fn except(&self) -> &[Digits] {
        self.except.as_slice()
    }

    /// The whole numbers that are never blocked, sorted.
    pub fn except_exactly(&self) -> &[Digits] {
        self.except_exactly.as_slice()
    }

    /// Whether there is a barred prefix, or everything is barred.
    #[inline]
    pub fn bars_anything(&self) -> bool {
        self.bar_all || self.bar.0.is_some()
    }

    /// A copy with an index for `numbering`, unless this has one already or needs none.
    pub(super) fn indexed(&self, numbering: Numbering<'_>) -> Option<Self> {
        (self.bars_anything() && !self.index.is_for(numbering))
            .then(|| Self { index: StringIndex::new(self, numbering), ..self.clone() })
    }

    /// Whether `number` is blocked. These must be strings that a network holds.
    #[inline(always)]
    pub(crate) fn block(&self, number: FullNumber) -> bool {
        self.index.blocks(number)
    }

    /// The keys at which [`Strings::block`] changes, in ascending order.
    pub(super) fn edges(&self) -> &[u128] {
        self.index.edges()
    }

    /// Every string in the form in which it is compared. `bar_all` is a barred prefix of no digits.
    #[doc(hidden)]
    pub fn compared(&self, numbering: Numbering<'_>) -> impl Iterator<Item = ComparedString> {
        let everything: &[Digits] = if self.bar_all { &[Digits::EMPTY] } else { &[] };
        let lists = [
            (Role::Bar, everything),
            (Role::Bar, self.bar()),
            (Role::Except, self.except()),
            (Role::ExceptExactly, self.except_exactly()),
        ];
        lists.into_iter().flat_map(move |(role, list)| {
            list.iter().filter_map(move |&written| ComparedString::new(written, role, numbering))
        })
    }

    /// The strings that decide `number`, if one bars it. This reads them all: screening uses an index.
    #[doc(hidden)]
    pub fn find(&self, number: FullNumber, numbering: Numbering<'_>) -> Option<StringMatch> {
        let fitting = self.compared(numbering).filter(|string| string.keys().contains(&number.key()));
        StringMatch::among(fitting, numbering.is_foreign(number))
    }
}

/// Sorted strings, with their hash. Many profiles share one list, and each is hashed whenever it changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct List(Option<Arc<(u64, Box<[Digits]>)>>);

impl List {
    fn new(strings: impl IntoIterator<Item = Digits>) -> Self {
        let mut strings: Vec<_> = strings.into_iter().collect();
        strings.sort_unstable();
        strings.dedup();
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&strings);
        Self((!strings.is_empty()).then(|| Arc::new((hash, strings.into()))))
    }

    #[inline]
    fn as_slice(&self) -> &[Digits] {
        self.0.as_deref().map_or(&[], |(_, strings)| strings)
    }
}

impl Hash for List {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_deref().map(|(hash, _)| hash).hash(state);
    }
}

/// What a string does to the numbers that it fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(hidden)]
pub enum Role {
    /// Bars those that start with it.
    Bar,
    /// Lets those that start with it past a bar of lower rank.
    Except,
    /// Lets the one that equals it past every bar.
    ExceptExactly,
}

/// A string in the form in which it is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct ComparedString {
    /// As it was defined. `bar_all` has no digits.
    pub written: Digits,
    /// With its `+` and the home country's code replaced.
    pub digits: FullNumber,
    /// What it does.
    pub role: Role,
    /// It was written with the home country's code, and so fits no foreign number.
    pub national_only: bool,
    /// Twice the number of digits, and one more for the country code alone.
    pub rank: u8,
}

impl ComparedString {
    fn new(written: Digits, role: Role, numbering: Numbering<'_>) -> Option<Self> {
        let (digits, spelling) = numbering.string(written)?;
        let rank = 2 * digits.len() as u8 + u8::from(spelling == Spelling::CodeAlone);
        Some(Self { written, digits, role, national_only: spelling != Spelling::WithoutCode, rank })
    }

    /// The [keys](FullNumber::key) of the numbers that start with it, or equal it.
    pub(super) fn keys(&self) -> Range<u128> {
        let first = self.digits.key();
        first..if self.role == Role::ExceptExactly { first + 1 } else { self.digits.key_end() }
    }
}

/// The strings that decide whether a number is barred, as they were defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct StringMatch {
    /// The longest barred prefix of the number. `bar_all` has no digits.
    pub bar: Digits,
    /// The exception that lets the number through, if there is one.
    pub except: Option<Digits>,
    /// Whether that is a whole number.
    pub exactly: bool,
}

impl StringMatch {
    pub(crate) const BAR_ALL: Self = Self { bar: Digits::EMPTY, except: None, exactly: false };

    /// The rule itself, given all the strings whose digits fit a number.
    pub(super) fn among(fitting: impl Iterator<Item = ComparedString>, is_foreign: bool) -> Option<Self> {
        let mut best: [Option<ComparedString>; 3] = [None; 3];
        for string in fitting.filter(|string| !(string.national_only && is_foreign)) {
            let best = &mut best[string.role as usize];
            if best.is_none_or(|best| best.rank <= string.rank) {
                *best = Some(string);
            }
        }
        let [bar, except, exact] = best;
        let bar = bar?;
        let except = exact.or(except.filter(|except| except.rank > bar.rank));
        Some(Self { bar: bar.written, except: except.map(|string| string.written), exactly: exact.is_some() })
    }

    /// Whether the number is blocked.
    pub fn blocks(self) -> bool {
        self.except.is_none()
    }
}
