//! The switches by which a short number invokes and overrides other services.

use tetrascreen_pdu::ss::sna::{ServiceControl, TpiOptions};

use super::keys::Keys;
use super::value::{Fields, Value};

/// The keys of a short number's entry. The switches follow those of its destination.
pub(super) const ENTRY_KEYS: &[&str] = &[
    "ssi",
    "mcc",
    "mnc",
    "external",
    "override_barring",
    "override_cad",
    "override_incoming_barring",
    "override_incoming_cad",
    "override_clir",
    "invoke_colp",
    "invoke_tpi",
];
const DESTINATION_KEYS: usize = 4;

/// A table of the switches alone.
pub(super) fn table(value: Value<'_>) -> Option<ServiceControl> {
    value.fields(&ENTRY_KEYS[DESTINATION_KEYS..]).as_ref().map(read)
}

pub(super) fn read(fields: &Fields<'_>) -> ServiceControl {
    let tpi = fields.get("invoke_tpi").and_then(|value| value.fields(&["name", "priority"]));
    ServiceControl {
        override_boc: fields.is_on("override_barring"),
        override_outgoing_cad: fields.is_on("override_cad"),
        override_bic: fields.is_on("override_incoming_barring"),
        override_incoming_cad: fields.is_on("override_incoming_cad"),
        override_clir: fields.is_on("override_clir"),
        invoke_colp: fields.is_on("invoke_colp"),
        invoke_tpi: tpi
            .map(|options| TpiOptions { name: options.is_on("name"), priority: options.is_on("priority") }),
    }
}

pub(super) fn spell(control: ServiceControl) -> Keys {
    let tpi = |options: TpiOptions| {
        Keys::default().with_switch("name", options.name).with_switch("priority", options.priority)
    };
    Keys::default()
        .with_switch("override_barring", control.override_boc)
        .with_switch("override_cad", control.override_outgoing_cad)
        .with_switch("override_incoming_barring", control.override_bic)
        .with_switch("override_incoming_cad", control.override_incoming_cad)
        .with_switch("override_clir", control.override_clir)
        .with_switch("invoke_colp", control.invoke_colp)
        .with_some("invoke_tpi", control.invoke_tpi.map(tpi))
}
