//! Barring of outgoing calls (BOC).

use tetrascreen_pdu::ss::boc::Service;

use super::destination::Destination;
use crate::{Barring, FullNumber, Network, Profile, Reason};

/// The first rule of a list that a call breaks (prETS 300 392-12-18, 6.3.3).
#[inline(always)]
pub(super) fn barring(
    network: &Network,
    barring: &Barring,
    caller: Option<&Profile>,
    service: Service,
    called: Destination,
) -> Option<Reason> {
    if barring.outside_closed_user_group && !is_inside_group(network, caller, called) {
        Some(Reason::BarredOutsideGroup)
    } else if barring.services.contains(service) {
        Some(Reason::BarredService)
    } else {
        address_barred(network, barring, called).then_some(Reason::BarredAddress)
    }
}

/// Whether both parties are in one closed user group.
#[inline(always)]
pub(super) fn is_inside_group(network: &Network, caller: Option<&Profile>, called: Destination) -> bool {
    let group = caller.and_then(|caller| caller.closed_user_group);
    group.is_some() && called.profile(network).is_some_and(|called| called.closed_user_group == group)
}

#[inline(always)]
fn address_barred(network: &Network, barring: &Barring, called: Destination) -> bool {
    let identity_barred = barring.tetra.bars_anything()
        && match FullNumber::of_identity(called.identity) {
            Some(number) => barring.tetra.block(number),
            None => barring.tetra.bar_all(),
        };
    let number_barred = |dialled| {
        barring.external.bars_anything()
            && network
                .settings()
                .numbering()
                .number(dialled)
                .is_none_or(|number| barring.external.block(number))
    };
    identity_barred || called.external.is_some_and(number_barred)
}
