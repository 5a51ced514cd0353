//! Between a stored [`Barring`] and the [`Restrictions`] of a PDU, whose strings have no scope.

use std::collections::BTreeSet;

use tetrascreen_pdu::Digits;
use tetrascreen_pdu::ss::boc::{Definition, Restrictions};

use crate::{Barring, FullNumber, InternationalPrefix, Profile, Strings};

/// Picks the barred strings, or the exceptions.
type List = fn(&Strings) -> &[Digits];

fn in_either_scope(barring: &Barring, list: List) -> BTreeSet<Digits> {
    list(&barring.tetra).iter().chain(list(&barring.external)).copied().collect()
}

/// What `definition` makes of `old` (6.5.8.4). `None` if an addition takes the strings, or the exceptions, beyond
/// what a PDU can report.
pub(super) fn defined(old: Option<&Barring>, definition: &Definition) -> Option<Barring> {
    let none = Barring::default();
    let (old, added) = match definition {
        Definition::Addition(added) => (old.unwrap_or(&none), added),
        Definition::Replacement(new) => (&none, new),
        Definition::Removal => return Some(none),
    };
    let extended = |old: &Strings| {
        Strings::new(
            old.bar().iter().chain(&added.strings).copied(),
            old.except().iter().chain(&added.exceptions).copied(),
        )
    };
    let new = Barring {
        outside_closed_user_group: old.outside_closed_user_group || added.outside_closed_user_group,
        services: old.services.with(&added.services),
        tetra: extended(&old.tetra),
        external: extended(&old.external),
    };
    let fits = |list: List| {
        in_either_scope(&new, list).len() <= in_either_scope(old, list).len().max(Restrictions::MAX_STRINGS)
    };
    (fits(Strings::bar) && fits(Strings::except)).then_some(new)
}

/// All that `profile` has barred. `None` if a PDU cannot hold it: part of it would mislead.
pub(super) fn reported(profile: &Profile, prefix: InternationalPrefix) -> Option<Restrictions> {
    let Some(barring) = profile.barring.as_deref() else { return Some(Restrictions::default()) };
    let on_air = |string| {
        FullNumber::new(string, prefix).digits().filter(|digits| {
            (1..=Restrictions::MAX_DIGITS).contains(&digits.len()) && digits.codes().all(|code| code <= 9)
        })
    };
    let strings = |list: List| {
        let strings: BTreeSet<_> =
            in_either_scope(barring, list).into_iter().map(on_air).collect::<Option<_>>()?;
        (strings.len() <= Restrictions::MAX_STRINGS).then(|| Vec::from_iter(strings))
    };
    Some(Restrictions {
        outside_closed_user_group: barring.outside_closed_user_group,
        services: barring.services.listed(),
        strings: strings(Strings::bar)?,
        exceptions: strings(Strings::except)?,
    })
}
