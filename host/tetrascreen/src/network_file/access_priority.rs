//! `[access_priority.NAME]`.

use tetrascreen_swmi::AccessPriority;

use super::keys::Keys;
use super::value::Value;

pub(super) fn read(value: Value<'_>) -> Option<AccessPriority> {
    value.fields(&[]).map(|_| AccessPriority::default())
}

pub(super) fn spell(_: &AccessPriority) -> Keys {
    Keys::default()
}
