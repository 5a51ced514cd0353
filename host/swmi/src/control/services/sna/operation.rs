//! What a short number does to the other services of a call, at the originating SwMI (5.4.2.1.1 and 5.6.1).

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::sna::{ServiceControl, Support};

use crate::control::common::event::Event;
use crate::engine::ResolvedSetup;
use crate::{Settings, Verdict};

/// What the embedding SwMI must invoke and override for a call that is allowed.
#[inline(always)]
pub(crate) fn control_event(call: &ResolvedSetup<'_>, verdict: &Verdict) -> Option<Event> {
    let ResolvedSetup { network, request, setup, caller, .. } = *call;
    let Address::Short(number) = setup.dialled.address else { return None };
    let entry = caller?
        .short_numbers
        .as_ref()?
        .get(number)
        .filter(|entry| entry.control() != ServiceControl::NONE)?;
    let granted = entry.control().intersection(supported(network.settings()));

    // As in screening, an override is for the number that was defined, not for any that the caller adds.
    let as_defined = entry.external.is_some() || setup.dialled.external.is_none();
    let to_one_user = !setup.group_call && entry.external.or(setup.dialled.external).is_none();
    let control = ServiceControl {
        invoke_colp: granted.invoke_colp,
        override_incoming_cad: as_defined && granted.override_incoming_cad,
        override_bic: as_defined && (granted.override_bic || granted.override_incoming_cad),
        override_outgoing_cad: verdict.overrides_cad,
        override_boc: verdict.overrides_barring,
        override_clir: as_defined && granted.override_clir,
        invoke_tpi: granted.invoke_tpi.filter(|_| to_one_user),
    };
    (control != ServiceControl::NONE).then_some(Event::ShortNumberControl { caller: request.sender, control })
}

/// What an entry that is already in a list may do here. Screening always honours the two outgoing overrides,
/// which lift only what the user's own home SwMI imposed.
pub(super) fn supported(settings: &Settings) -> ServiceControl {
    let allowed = settings.short_number_control;
    ServiceControl {
        override_outgoing_cad: true,
        override_boc: true,
        override_incoming_cad: allowed.override_incoming_cad && allowed.override_bic,
        ..allowed
    }
}

/// Whether `control` asks for something that this SwMI lacks, and that its user can be told of (5.2.2.13).
pub(super) fn is_limited(control: ServiceControl, settings: &Settings) -> bool {
    Support::from(control.intersection(supported(settings))) != Support::from(control)
}
