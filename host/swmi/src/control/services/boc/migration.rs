//! Takes a user's barring from its home SwMI to the one that it visits (3.1).

use tetrascreen_pdu::ss::boc::{DistributionResult, InformUserAck, ProfilePart, StringKind};
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::{BitBuf, Pdu, Tsi};

use crate::control::common::encode::emitted;
use crate::control::common::service::Imported;
use crate::{Barring, Kind, Network, Profile, Services, Strings};

pub(super) fn export(barring: &Barring) -> Vec<BitBuf> {
    let lists = [
        (StringKind::BarTetra, barring.tetra.bar()),
        (StringKind::ExceptTetra, barring.tetra.except()),
        (StringKind::BarExternal, barring.external.bar()),
        (StringKind::ExceptExternal, barring.external.except()),
    ];
    let strings =
        Vec::from_iter(lists.into_iter().flat_map(|(kind, list)| list.iter().map(move |&it| (kind, it))));
    let part = |strings: &[_]| {
        emitted(&ProfilePart {
            outside_closed_user_group: barring.outside_closed_user_group,
            services: barring.services.listed(),
            strings: strings.to_vec(),
        })
    };
    if strings.is_empty() {
        vec![part(&[])]
    } else {
        strings.chunks(ProfilePart::MAX_STRINGS).map(part).collect()
    }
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
    // A group has no barring. A string of no digits would bar every call, and no store could hold it.
    let is_valid = |part: &ProfilePart| {
        profile.kind == Kind::Subscriber && part.strings.iter().all(|(_, digits)| !digits.is_empty())
    };
    let read = |it: &BitBuf| ProfilePart::parse(it.as_bits()).ok().filter(is_valid);
    let parts: Option<Vec<_>> = parts.into_iter().flatten().map(read).collect();
    if !unchanged && let Some(parts) = &parts {
        profile.barring =
            union(parts).confined_to(user.mni, network.settings().international_prefix).into_shared();
    }
    let result =
        if parts.is_some() { DistributionResult::Received } else { DistributionResult::InvalidParameters };
    let ack = emitted(&InformUserAck { subscribers: user.into(), result });
    Imported { accepted: parts.is_some(), ack, ..Imported::default() }
}

fn union(parts: &[ProfilePart]) -> Barring {
    let strings =
        |kind| parts.iter().flat_map(|part| &part.strings).filter(move |it| it.0 == kind).map(|it| it.1);
    Barring {
        outside_closed_user_group: parts.iter().any(|part| part.outside_closed_user_group),
        services: parts.iter().fold(Services::default(), |all, part| all.with(&part.services)),
        tetra: Strings::new(strings(StringKind::BarTetra), strings(StringKind::ExceptTetra)),
        external: Strings::new(strings(StringKind::BarExternal), strings(StringKind::ExceptExternal)),
    }
}
