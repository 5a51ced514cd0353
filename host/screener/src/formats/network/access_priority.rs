//! `[access_priority.NAME]`.

use tetrascreen_pdu::ss::ap::{Level, Levels, Service};
use tetrascreen_swmi::AccessPriority;

use super::keys::Keys;
use super::value::Value;

/// `all` is first, so that a single service's levels go before it.
const KEYS: &[&str] = &[
    "all",
    "speech",
    "data",
    "connection_oriented_packet_data",
    "connectionless_packet_data",
    "short_data",
    "status",
];

/// In the order of [`KEYS`].
const SERVICES: [Service; KEYS.len()] = [
    Service::All,
    Service::Speech,
    Service::Data,
    Service::ConnectionOrientedPacketData,
    Service::ConnectionlessPacketData,
    Service::ShortData,
    Service::Status,
];

pub(super) fn read(value: Value<'_>) -> Option<AccessPriority> {
    let fields = value.fields(KEYS)?;
    let pairs =
        KEYS.iter().zip(SERVICES).filter_map(|(key, service)| Some((service, levels(fields.get(key)?)?)));
    Some(pairs.collect())
}

fn levels(value: Value<'_>) -> Option<Levels> {
    let fields = value.fields(&["low", "high"])?;
    let [low, high] =
        ["low", "high"].map(|key| Level::new(fields.require(key)?.integer(0..=Level::EMERGENCY.get())?));
    Some(Levels { low: low?, high: high? })
}

pub(super) fn spell(priority: &AccessPriority) -> Keys {
    let count = if priority.get(Service::All).is_some() { 1 } else { KEYS.len() };
    let levels = |Levels { low, high }| Keys::default().with("low", low.get()).with("high", high.get());
    let services = KEYS.iter().zip(SERVICES).take(count);
    services
        .fold(Keys::default(), |keys, (key, service)| keys.with_some(key, priority.get(service).map(levels)))
}
