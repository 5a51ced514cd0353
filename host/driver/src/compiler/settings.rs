//! The settings word and the gateways.

use std::collections::BTreeSet;

use tetrascreen_layout::tables::{END, GatewayWord, PATTERN_DIGITS, SettingsWord, TableId};
use tetrascreen_swmi::{Settings, Unlisted};

use super::mirror::Mirror;
use super::patterns;

/// Writes the gateways, and returns the settings word but for what the tree decides.
pub fn compile(settings: &Settings, emergency_lengths_on_host: u32, mirror: &mut Mirror) -> SettingsWord {
    let gateways = settings.gateways.ranges();
    let words = (gateways.iter().take(TableId::Gateways.words())).map(|range| GatewayWord {
        used: true,
        first: range.first().get(),
        last: range.last().get(),
    });
    mirror.write_from(TableId::Gateways, 0, words);

    let statuses: BTreeSet<_> = settings.emergency_statuses.iter().copied().collect();
    let mut repeated = statuses.iter().copied().cycle();
    let emergency_statuses = std::array::from_fn(|_| repeated.next().unwrap_or(0));
    let abroad = settings.international_prefix.digits();
    SettingsWord {
        in_force: true,
        reject_unlisted: settings.unlisted == Unlisted::Reject,
        priority_15_is_emergency: settings.priority_15_is_emergency,
        priority_15_reaches_outside: settings.priority_15_reaches_outside,
        inhibition: settings.inhibition,
        dial_plan: settings.dial_plan.is_some(),
        gateways_complete: gateways.len() <= TableId::Gateways.words(),
        has_emergency_statuses: !statuses.is_empty(),
        statuses_complete: statuses.len() <= emergency_statuses.len(),
        emergency_statuses,
        emergency_lengths_on_host,
        mcc: settings.home.mcc(),
        mnc: settings.home.mnc(),
        international_prefix: match abroad.len() {
            0 => patterns::starting_with([END; PATTERN_DIGITS]),
            _ => patterns::starting_with(abroad.codes()),
        },
        ..SettingsWord::default()
    }
}
