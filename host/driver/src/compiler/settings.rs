//! The settings word and the emergency table.

use tetrascreen_layout::tables::{EMERGENCY_WORDS, EmergencyWord, SettingsWord, TableId};
use tetrascreen_swmi::Settings;
use tetrascreen_swmi::pdu::Digits;

use super::digits;
use super::mirror::Mirror;

/// Writes the emergency table, and returns the settings word with no other table marked complete.
pub fn compile(settings: &Settings, mirror: &mut Mirror) -> SettingsWord {
    // No call has an external number without digits, and in the table it would read as "no number".
    let entries = settings.emergency.iter().filter(|entry| !entry.external.is_some_and(Digits::is_empty));
    let mut words = Vec::new();
    for entry in entries {
        let word =
            EmergencyWord { used: true, ssi: entry.ssi.get(), external: digits::external(entry.external) };
        if words.len() <= EMERGENCY_WORDS && !words.contains(&word) {
            words.push(word);
        }
    }
    for (address, word) in (0..EMERGENCY_WORDS).zip(&words) {
        mirror.write(TableId::Emergency, address, word);
    }

    let prefix = settings.international_prefix.digits();
    SettingsWord {
        in_force: true,
        subscribers_complete: false,
        sites_complete: false,
        emergency_complete: words.len() <= EMERGENCY_WORDS,
        exempt_priority: settings.priority_15_is_emergency,
        mcc: settings.home.mcc(),
        mnc: settings.home.mnc(),
        international_prefix: prefix.codes().fold(u32::MAX, |digits, code| digits << 4 | u32::from(code)),
        access_on_host: false,
        external_on_host: settings.dial_plan.is_some()
            || !settings.emergency_numbers.is_empty()
            || !settings.priority_15_reaches_outside,
        inhibition: settings.inhibition,
    }
}
