//! What a base station does with no feature.

use tetrascreen_screener::store::Author;
use tetrascreen_screener::swmi::Change;
use tetrascreen_screener::{BitBuf, Outcome, Reason, Request, Screener, Ssi, network_file};

#[test]
fn it_reads_a_network_file_screens_and_takes_a_change() {
    let file = r#"
        network = { mcc = 901, mnc = 9999 }
        barring.data_only = { services = ["speech"] }
        subscribers = [{ ssi = 1001, barring = "data_only" }]
    "#;
    let mut screener = Screener::new(network_file::read(file.as_bytes(), "example").unwrap());
    let speech_call: BitBuf =
        "00111 0000 0 0 00000000 0 0000 00 01 000000000000011111010001 0".parse().unwrap();
    let caller = Ssi::new(1001).unwrap();
    let request = Request::new(caller, speech_call.as_bits());
    assert_eq!(screener.screen(&request).outcome, Outcome::Reject(Reason::BarredService));

    screener.apply(&[Change::RemoveIdentities(caller.into())], &Author::Swmi).unwrap();
    assert_eq!(screener.screen(&request).outcome, Outcome::Allow);
}
