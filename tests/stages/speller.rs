//! Spelling a destination in digits.

use rand::prelude::*;
use tetrascreen_gateware::barring::Numbers;
use tetrascreen_gateware::call::Call;
use tetrascreen_sim::designs::SPELLER;

use crate::cases::{digits, settings, setup};
use crate::rig::Rig;

/// What the speller should make of a call that has no `+`.
pub fn spell(call: &Call) -> Numbers {
    let (mcc, mnc, ssi) = (call.mcc.index(), call.mnc.index(), call.ssi.index());
    with!(
        Numbers { has_external: call.has_external, external: call.external, ..Numbers::default() },
        has_identity = mcc < 1000 && mnc < 10_000,
        identity = digits(&format!("{:03}{:04}{ssi:08}", mcc % 1000, mnc % 10_000))
    )
}

/// The numbers must be right from step 9 until the next call.
fn check(rig: &mut Rig, call: Call, wanted: Numbers) {
    rig.put("arriving", call);
    let spacing = *[16, 16, 17, 29].choose(&mut rig.random).unwrap();
    for step in 1..=spacing {
        rig.tick();
        rig.scramble("arriving");
        if step == 9 || step == spacing {
            assert_eq!(rig.get::<Numbers>("numbers"), wanted, "step {step} of {call:?}");
        }
    }
}

#[test]
fn an_identity_is_fifteen_decimal_digits_if_it_fits() {
    let mut rig = Rig::new(&SPELLER);
    rig.put("settings", settings());
    let literal = with!(spell(&setup()), identity = 0x9019_9990_0002_001f_ffff_ffff);
    check(&mut rig, setup(), literal);

    let mut identities =
        vec![(0, 0, 0), (999, 9999, 16_777_215), (1000, 0, 1), (0, 10_000, 1), (1023, 16_383, 5)];
    identities.extend((1..8).flat_map(|power| [(1, 1, 10_u128.pow(power) - 1), (1, 1, 10_u128.pow(power))]));
    let mut any = |bits: u32| rig.random.random_range(0..1_u128 << bits);
    identities.extend((0..300).map(|_| (any(10), any(14), any(24))));
    for (mcc, mnc, ssi) in identities {
        let call = with!(setup(), mcc = mcc, mnc = mnc, ssi = ssi);
        check(&mut rig, call, spell(&call));
    }
}

#[test]
fn only_a_leading_plus_becomes_the_international_prefix() {
    let mut rig = Rig::new(&SPELLER);
    let numbers =
        ["+", "+32", "32+", "++1", "*#0", "4", "8", "+12345678901234567890123", "123456789012345678901234"];
    for prefix in ["", "0", "00", "011", "8107", "1234567", "98765432"] {
        let coded = u128::from_str_radix(&format!("{prefix:f>8}"), 16).unwrap();
        rig.put("settings", with!(settings(), international_prefix = coded));
        for number in numbers {
            let call = with!(setup(), has_external = true, external = digits(number));
            let spelt = number.strip_prefix('+').map_or(number.to_owned(), |rest| format!("{prefix}{rest}"));
            check(&mut rig, call, with!(spell(&call), external = digits(&spelt)));
        }
    }
}
