//! Between a stored [`Barring`] and the [`Restrictions`] of a PDU, whose strings have no scope.

use std::collections::BTreeSet;

use tetrascreen_pdu::Digits;
use tetrascreen_pdu::ss::boc::{Definition, Restrictions};

use crate::{Barring, FullNumber, Numbering, Profile, Services, Settings, StringMatch, Strings};

/// Picks the barred strings, or the exceptions.
type List = fn(&Strings) -> &[Digits];

fn in_either_scope(barring: &Barring, list: List) -> BTreeSet<Digits> {
    list(&barring.tetra).iter().chain(list(&barring.external)).copied().collect()
}

/// What `definition` makes of `old` (6.5.8.4). `None` if an addition takes the strings, or the exceptions, beyond
/// what a PDU can report.
pub(super) fn defined(old: Option<&Barring>, definition: &Definition) -> Option<Barring> {
    let (none, nothing) = (Barring::default(), Restrictions::default());
    let policy = policy_of(old.unwrap_or(&none));
    let (old, added) = match definition {
        Definition::Addition(added) => (old.unwrap_or(&none), added),
        Definition::Replacement(new) => (&policy, new),
        Definition::Removal => (&policy, &nothing),
    };
    let extended = |old: &Strings| {
        let bar = old.bar().iter().chain(&added.strings).copied();
        with_policy(Strings::new(bar, old.except().iter().chain(&added.exceptions).copied()), old)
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

/// The part of `barring` that BOC has no code for, and that no DEFINE changes.
fn policy_of(barring: &Barring) -> Barring {
    Barring {
        outside_closed_user_group: false,
        services: Services { short_data: barring.services.short_data, ..Services::default() },
        tetra: with_policy(Strings::default(), &barring.tetra),
        external: with_policy(Strings::default(), &barring.external),
    }
}

fn with_policy(strings: Strings, source: &Strings) -> Strings {
    strings.with_bar_all(source.bar_all()).with_except_exactly(source.except_exactly().iter().copied())
}

/// Whether `profile` has restrictions or exceptions that BOC has no code for.
pub(super) fn has_policy(profile: &Profile) -> bool {
    profile.suspended
        || profile.barring.as_deref().is_some_and(|barring| policy_of(barring) != Barring::default())
}

/// Whether `profile`, after `definition`, is barred otherwise than that says.
pub(super) fn departs_from(definition: &Definition, profile: &Profile) -> bool {
    let Definition::Addition(added) = definition else { return has_policy(profile) };
    let exact = |strings: &Strings| !strings.except_exactly().is_empty();
    let has_exact =
        profile.barring.as_deref().is_some_and(|barring| exact(&barring.tetra) || exact(&barring.external));
    (has_exact && !added.strings.is_empty()) || (profile.suspended && !added.exceptions.is_empty())
}

/// Whether one of the `other` scope's exceptions, reported without its scope, would seem to lift a bar of `own`.
fn seems_lifted(own: &Strings, other: &Strings, numbering: Numbering<'_>) -> bool {
    let mut numbers = other.except().iter().filter_map(|&string| numbering.number(string));
    numbers.any(|number| own.find(number, numbering).is_some_and(StringMatch::blocks))
}

/// All that `profile` has barred. `None` if a PDU cannot hold it: part of it would mislead.
pub(super) fn reported(profile: &Profile, settings: &Settings) -> Option<Restrictions> {
    if has_policy(profile) {
        return None;
    }
    let Some(barring) = profile.barring.as_deref() else { return Some(Restrictions::default()) };
    let (prefix, numbering) = (settings.international_prefix, settings.numbering());
    let on_air = |string| {
        FullNumber::new(string, prefix).digits().filter(|digits| {
            (1..=Restrictions::MAX_DIGITS).contains(&digits.len()) && digits.codes().all(|code| code <= 9)
        })
    };
    let strings = |list: List| {
        let strings: BTreeSet<_> =
            in_either_scope(barring, list).into_iter().map(on_air).collect::<Option<_>>()?;
        (strings.len() <= Restrictions::MAX_STRINGS).then(|| strings.into_iter().collect())
    };
    let restrictions = Restrictions {
        outside_closed_user_group: barring.outside_closed_user_group,
        services: barring.services.listed(),
        strings: strings(Strings::bar)?,
        exceptions: strings(Strings::except)?,
    };
    let understates = seems_lifted(&barring.tetra, &barring.external, numbering.without_plan())
        || seems_lifted(&barring.external, &barring.tetra, numbering);
    (!understates).then_some(restrictions)
}
