//! Definitions for barring of outgoing calls (BOC).

use std::sync::Arc;

use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::{Digits, Mni, Ssi, Tsi};

use crate::InternationalPrefix;

/// What a subscriber may not call.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Barring {
    /// Bars everyone outside the subscriber's closed user group.
    pub outside_closed_user_group: bool,
    /// The barred services.
    pub services: Services,
    /// The strings for the called identity, written as 15 digits.
    pub tetra: Strings,
    /// The strings for the external number.
    pub external: Strings,
}

impl Barring {
    /// As a profile holds it: `None` if it is empty.
    pub(crate) fn into_shared(self) -> Option<Arc<Self>> {
        (self != Self::default()).then(|| Arc::new(self))
    }

    /// The same, for a SwMI that does not know the members of the closed user group. They are all in `home`, so
    /// this bars everyone else, and leaves calls to `home` for that SwMI to decide (6.2.4).
    pub(crate) fn confined_to(self, home: Mni, prefix: InternationalPrefix) -> Self {
        let Some(home) = FullNumber::of_network(home).filter(|_| self.outside_closed_user_group) else {
            return self;
        };
        let each_digit = |end| (0..end).filter_map(|code| Digits::from_codes([code]).ok());
        let within_home = self.tetra.except.iter().copied().filter(|&string| {
            let string = FullNumber::new(string, prefix);
            string.len > home.len && string.starts_with(home)
        });
        let all_of_home = home.digits().filter(|_| !self.tetra.block(home, prefix));
        Self {
            outside_closed_user_group: false,
            services: self.services,
            tetra: Strings::new(each_digit(10).chain(self.tetra.bar.clone()), within_home.chain(all_of_home)),
            external: Strings::new(each_digit(Digits::PLUS), []),
        }
    }
}

/// A choice among the services that BOC knows (prETS 300 392-12-18, 6.5.8.16).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Services {
    /// Circuit mode speech.
    pub speech: bool,
    /// Circuit mode data.
    pub data: bool,
    /// Connectionless packet data. It has no U-SETUP, so it is checked as an [`Attempt`](crate::Attempt).
    pub connectionless_packet_data: bool,
    /// Connection-oriented packet data, which is checked likewise.
    pub connection_oriented_packet_data: bool,
}

impl Services {
    const EACH: [Service; 4] = [
        Service::Speech,
        Service::Data,
        Service::ConnectionlessPacketData,
        Service::ConnectionOrientedPacketData,
    ];

    #[inline]
    pub(crate) fn contains(self, service: Service) -> bool {
        match service {
            Service::All => Self::EACH.into_iter().all(|it| self.contains(it)),
            Service::Speech => self.speech,
            Service::Data => self.data,
            Service::ConnectionlessPacketData => self.connectionless_packet_data,
            Service::ConnectionOrientedPacketData => self.connection_oriented_packet_data,
        }
    }

    pub(crate) fn with(self, added: &[Service]) -> Self {
        let [speech, data, connectionless_packet_data, connection_oriented_packet_data] =
            Self::EACH.map(|it| self.contains(it) || added.contains(&it) || added.contains(&Service::All));
        Self { speech, data, connectionless_packet_data, connection_oriented_packet_data }
    }

    /// The shortest list that names them.
    pub(crate) fn listed(self) -> Vec<Service> {
        if self.contains(Service::All) {
            return vec![Service::All];
        }
        Self::EACH.into_iter().filter(|&it| self.contains(it)).collect()
    }
}

/// Barred prefixes and the exceptions to them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Strings {
    bar: Vec<Digits>,
    except: Vec<Digits>,
}

impl Strings {
    /// Order and repetition make no difference.
    pub fn new(bar: impl IntoIterator<Item = Digits>, except: impl IntoIterator<Item = Digits>) -> Self {
        let mut lists = [Vec::from_iter(bar), Vec::from_iter(except)];
        for list in &mut lists {
            list.sort_unstable();
            list.dedup();
        }
        let [bar, except] = lists;
        Self { bar, except }
    }

    /// The barred prefixes, sorted.
    pub fn bar(&self) -> &[Digits] {
        &self.bar
    }

    /// The exceptions, sorted.
    pub fn except(&self) -> &[Digits] {
        &self.except
    }

    /// Whether `number` starts with a barred prefix, and with no longer exception.
    #[inline(always)]
    pub(crate) fn block(&self, number: FullNumber, prefix: InternationalPrefix) -> bool {
        self.find(number, prefix).is_some_and(|found| found.except.is_none())
    }

    #[inline(always)]
    pub(crate) fn find(&self, number: FullNumber, prefix: InternationalPrefix) -> Option<StringMatch> {
        let (&bar, barred) = number.longest_match(&self.bar, prefix)?;
        let except = number.longest_match(&self.except, prefix).filter(|&(_, excepted)| excepted > barred);
        Some(StringMatch { bar, except: except.map(|(&string, _)| string) })
    }
}

/// The strings that decide whether a number is barred, as they were defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct StringMatch {
    /// The longest barred prefix of the number.
    pub bar: Digits,
    /// The longest exception that the number starts with, if that is longer still and so lets it through.
    pub except: Option<Digits>,
}

/// A number or barring string as barring compares it: with a leading `+` replaced, so up to 31 digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct FullNumber {
    left_aligned: u128,
    len: usize,
}

impl FullNumber {
    /// `digits`, with `prefix` in place of a leading `+`.
    #[inline]
    pub fn new(digits: Digits, prefix: InternationalPrefix) -> Self {
        if starts_with_plus(digits) {
            Self::as_written(digits).after(prefix.digits())
        } else {
            Self::as_written(digits)
        }
    }

    #[inline]
    fn as_written(digits: Digits) -> Self {
        Self { left_aligned: digits.left_aligned(), len: digits.len() }
    }

    /// With `prefix` in place of the first digit.
    fn after(self, prefix: Digits) -> Self {
        let rest = (self.left_aligned << 4) >> (4 * prefix.len());
        Self { left_aligned: prefix.left_aligned() | rest, len: prefix.len() + self.len - 1 }
    }

    /// An identity as MCC (3 digits), MNC (4) and SSI (8), if it can be written so (EN 300 392-5, 6.5.3).
    #[inline(always)]
    pub(crate) fn of_identity(Tsi { mni, ssi }: Tsi) -> Option<Self> {
        let bcd = |number: u32| BCD.get(number as usize).copied().map(u64::from);
        let (mcc, mnc, ssi) = (u32::from(mni.mcc()), u32::from(mni.mnc()), ssi.get());
        let digits = bcd(mcc)? << 48 | bcd(mnc)? << 32 | bcd(ssi / 10_000)? << 16 | bcd(ssi % 10_000)?;
        (mcc <= 999).then_some(Self { left_aligned: u128::from(digits) << 68, len: 15 })
    }

    /// The MCC and MNC, with which every identity of that network starts.
    fn of_network(mni: Mni) -> Option<Self> {
        Some(Self { len: 7, ..Self::of_identity(Tsi { mni, ssi: Ssi::MIN })? })
    }

    /// `None` if there are more than [`Digits::MAX_LEN`].
    pub(crate) fn digits(self) -> Option<Digits> {
        Digits::from_codes((0..self.len).map(|at| (self.left_aligned << (4 * at) >> 124) as u8)).ok()
    }

    /// How many digits there are.
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The codes, 4 bits each, with the first digit in the highest bits and zeros after the last.
    pub fn left_aligned(self) -> u128 {
        self.left_aligned
    }

    /// The longest of the sorted `strings` that this starts with, and its length.
    #[inline(always)]
    fn longest_match(self, strings: &[Digits], prefix: InternationalPrefix) -> Option<(&Digits, usize)> {
        if strings.last().is_some_and(|&last| starts_with_plus(last)) {
            return self.longest_match_in_full(strings, prefix);
        }
        // In a dictionary, the longest beginning of a word comes after the others.
        let longest = strings.iter().rfind(|&&string| self.starts_with(Self::as_written(string)))?;
        Some((longest, longest.len()))
    }

    /// The same where some start with `+`. Those sort last, but stand for digits that may belong anywhere.
    fn longest_match_in_full(
        self,
        strings: &[Digits],
        prefix: InternationalPrefix,
    ) -> Option<(&Digits, usize)> {
        let strings = strings.iter().map(|string| (string, Self::new(*string, prefix)));
        let matches = strings.filter(|&(_, full)| self.starts_with(full));
        matches.map(|(string, full)| (string, full.len)).max_by_key(|&(_, len)| len)
    }

    #[inline]
    fn starts_with(self, string: Self) -> bool {
        string.len <= self.len
            && (self.left_aligned ^ string.left_aligned).leading_zeros() as usize >= 4 * string.len
    }
}

#[inline]
fn starts_with_plus(digits: Digits) -> bool {
    digits.left_aligned() >> 124 == u128::from(Digits::PLUS)
}

/// Each number below 10,000 as four decimal digits of 4 bits.
static BCD: [u16; 10_000] = {
    let (mut table, mut number) = ([0; 10_000], 1);
    while number < table.len() {
        table[number] = table[number / 10] << 4 | (number % 10) as u16;
        number += 1;
    }
    table
};
