#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| tetrascreen_tests::fuzz::gateware::run(input));
