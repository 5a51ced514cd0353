//! Takes a user's barring and suspension from its home SwMI to the one that it visits (3.1).

use tetrascreen_pdu::ss::boc::{DistributionResult, InformUserAck, PolicyPart, ProfilePart, StringKind};
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::{BitBuf, Digits, Pdu, Tsi};

use super::restrictions::has_policy;
use crate::control::common::encode::emitted;
use crate::control::common::service::Imported;
use crate::{Barring, Kind, Network, Profile, Services, Strings};

type KindAndString = (StringKind, Digits);

/// `None` if the user has neither.
pub(super) fn export(profile: &Profile) -> Option<Vec<BitBuf>> {
    let none = Barring::default();
    let barring = profile.barring.as_deref().or(profile.suspended.then_some(&none))?;
    let mut parts = in_parts(barring, Strings::bar, Strings::except, |strings| {
        let outside_closed_user_group = barring.outside_closed_user_group;
        emitted(&ProfilePart { outside_closed_user_group, services: barring.services.listed(), strings })
    });
    if has_policy(profile) {
        parts.extend(in_parts(barring, bar_all, Strings::except_exactly, |strings| {
            let mut part = PolicyPart::default();
            (part.suspended, part.short_data, part.strings) =
                (profile.suspended, barring.services.short_data, strings);
            emitted(&part)
        }));
    }
    Some(parts)
}

/// `bar_all`, as a barring string of no digits.
fn bar_all(strings: &Strings) -> &[Digits] {
    if strings.bar_all() { &[Digits::EMPTY] } else { &[] }
}

/// Spreads the bars and exceptions of both scopes over one part or more.
fn in_parts(
    barring: &Barring,
    bar: fn(&Strings) -> &[Digits],
    except: fn(&Strings) -> &[Digits],
    part: impl Fn(Vec<KindAndString>) -> BitBuf,
) -> Vec<BitBuf> {
    let lists = [
        (StringKind::BarTetra, bar(&barring.tetra)),
        (StringKind::ExceptTetra, except(&barring.tetra)),
        (StringKind::BarExternal, bar(&barring.external)),
        (StringKind::ExceptExternal, except(&barring.external)),
    ];
    let strings: Vec<_> =
        lists.into_iter().flat_map(|(kind, list)| list.iter().map(move |&string| (kind, string))).collect();
    if strings.is_empty() {
        return vec![part(strings)];
    }
    strings.chunks(ProfilePart::MAX_STRINGS).map(|strings| part(strings.to_vec())).collect()
}

/// The parts are always the whole barring. An update that has none is about other services, and leaves it alone.
pub(super) fn import(
    network: &Network,
    user: Tsi,
    profile: &mut Profile,
    status: ProfileStatus,
    parts: Option<&[BitBuf]>,
) -> Imported {
    let unchanged = status == ProfileStatus::Update && parts.is_some_and(<[_]>::is_empty);
    let parts = parts.unwrap_or_default();
    // A group has no barring.
    let received = read(parts).filter(|_| parts.is_empty() || profile.kind == Kind::Subscriber);
    let accepted = received.is_some();
    if !unchanged && let Some((barring, suspended)) = received {
        profile.barring =
            barring.confined_to(user.mni, network.settings().international_prefix).into_shared();
        if !profile.suspended || profile.admin.suspended_by_home {
            (profile.suspended, profile.admin.suspended_by_home) = (suspended, suspended);
        }
    }
    let result = if accepted { DistributionResult::Received } else { DistributionResult::InvalidParameters };
    let ack = emitted(&InformUserAck { subscribers: user.into(), result });
    Imported { accepted, ack, ..Imported::default() }
}

/// The union of `parts`, and whether the user is suspended. `None` if one is not valid.
fn read(parts: &[BitBuf]) -> Option<(Barring, bool)> {
    let (mut outside_closed_user_group, mut services, mut suspended) = (false, Services::default(), false);
    let (mut prefixes, mut policy) = (Vec::new(), Vec::new());
    for bits in parts.iter().map(BitBuf::as_bits) {
        if let Ok(part) = ProfilePart::parse(bits) {
            outside_closed_user_group |= part.outside_closed_user_group;
            services = services.with(&part.services);
            prefixes.extend(part.strings);
        } else {
            let part = PolicyPart::parse(bits).ok()?;
            suspended |= part.suspended;
            services.short_data |= part.short_data;
            policy.extend(part.strings);
        }
    }
    let is_bar = |kind| matches!(kind, StringKind::BarTetra | StringKind::BarExternal);
    let is_valid = prefixes.iter().all(|(_, digits)| !digits.is_empty())
        && policy.iter().all(|&(kind, digits)| is_bar(kind) == digits.is_empty());
    let scope = |bar, except| {
        Strings::new(of_kind(&prefixes, bar), of_kind(&prefixes, except))
            .with_bar_all(of_kind(&policy, bar).next().is_some())
            .with_except_exactly(of_kind(&policy, except))
    };
    let tetra = scope(StringKind::BarTetra, StringKind::ExceptTetra);
    let external = scope(StringKind::BarExternal, StringKind::ExceptExternal);
    is_valid.then_some((Barring { outside_closed_user_group, services, tetra, external }, suspended))
}

fn of_kind(strings: &[KindAndString], wanted: StringKind) -> impl Iterator<Item = Digits> {
    strings.iter().filter(move |&&(kind, _)| kind == wanted).map(|&(_, digits)| digits)
}
