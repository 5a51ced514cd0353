//! What a decision gives a base station.

use allocation_counter::measure;
use tetrascreen_screener::network_file::Part;
use tetrascreen_screener::pdu::ss::SsType;
use tetrascreen_screener::swmi::Attempt;
use tetrascreen_screener::{Outcome, Reason, Screener};

use super::*;

fn onward(screener: &mut Screener, from: Ssi, pdu: &str) -> Option<BitBuf> {
    let pdu = bits(pdu);
    let request = request(from, &pdu);
    screener.screen(&request).onward_pdu(&request)
}

#[test]
fn the_onward_pdu_has_its_short_number_expanded_and_its_area_cleared() {
    let mut screener = Screener::new(read(NETWORK));
    let cases = [
        // U-SETUP to short numbers 1, 2 and 3: an SSI, a telephone number in place of a dialled one, and a TSI.
        (
            "00111 0010 1 0 00000000 0 0011 00 00 00000001 0",
            "00111 0000 1 0 00000000 0 0011 00 01 000000000000011111010010 0",
        ),
        (
            "00111 0000 0 1 00000000 0 0000 00 00 00000010 1 1 0010 00000000100 0111 0",
            "00111 0000 0 1 00000000 0 0000 00 01 000000000010001100101000 1 1 0010 00000001100 1100 0100 1001 0",
        ),
        (
            "00111 0000 0 0 00000000 0 0000 00 00 00000011 0",
            "00111 0000 0 0 00000000 0 0000 00 10 000000000000000000000111 0100000110 00000000000001 0",
        ),
        // An AS INVOKE goes, and a proprietary element stays.
        (
            "00111 0000 0 0 00000000 0 0000 00 00 00000001 1 1 0011 00000010111 00 001000 01100 00000001 0 0
             1 1111 00000001000 10100101 0",
            "00111 0000 0 0 00000000 0 0000 00 01 000000000000011111010010 1 1 1111 00000001000 10100101 0",
        ),
        // U-STATUS and U-SDS-DATA.
        (
            "01000 0011 00 00000001 1000000000000001 0",
            "01000 0000 01 000000000000011111010010 1000000000000001 0",
        ),
        (
            "01111 0011 00 00000001 11 00000000011 101 0",
            "01111 0000 01 000000000000011111010010 11 00000000011 101 0",
        ),
    ];
    for (dialled, expected) in cases {
        assert_eq!(onward(&mut screener, DISPATCHER, dialled), Some(bits(expected)), "{dialled}");
    }
    assert_eq!(onward(&mut screener, MUTED, &call_to(2002).to_string()), None);
}

#[test]
fn a_u_facility_that_is_handed_back_comes_back_whole() {
    const GROUP_ASSIGNMENT: &str = "10000 00 0001 00000001100 010110 01000 0 0";
    let mut screener = Screener::new(read(NETWORK));
    assert_eq!(onward(&mut screener, RADIO, GROUP_ASSIGNMENT), None);
    screener.hand_back(SsType::new(22));
    assert_eq!(onward(&mut screener, RADIO, GROUP_ASSIGNMENT), Some(bits(GROUP_ASSIGNMENT)));

    let (handle, _) = screener.spawn(drop).unwrap();
    assert_eq!(handle.screen(&request(RADIO, &bits(GROUP_ASSIGNMENT))).outcome, Outcome::Pass);
}

#[test]
fn a_question_without_a_pdu_gets_the_answer_that_a_call_would() {
    let ask = |caller, called| Attempt::new(caller, Service::Speech, Tsi { mni: HOME, ssi: ssi(called) });
    let questions = [ask(RADIO, 5000), ask(MUTED, 5000), ask(MUTED, 112)];
    let expected = [Ok(()), Err(Reason::BarredService), Ok(())];
    let screener = Screener::new(read(NETWORK));
    assert_eq!(questions.map(|attempt| screener.may_call(&attempt)), expected);
    let (handle, _) = screener.spawn(drop).unwrap();
    assert_eq!(questions.map(|attempt| handle.may_call(&attempt)), expected);
}

#[test]
fn a_plain_allowed_call_allocates_nothing() {
    let (mut screener, pdu) = (Screener::new(read(NETWORK)), call_to(2002));
    let request = request(RADIO, &pdu);
    assert_eq!(measure(|| assert_eq!(screener.screen(&request).outcome, Outcome::Allow)).count_total, 0);

    let (handle, _) = screener.spawn(drop).unwrap();
    // A thread's first read of a snapshot registers the thread.
    handle.screen(&request);
    assert_eq!(measure(|| assert_eq!(handle.screen(&request).outcome, Outcome::Allow)).count_total, 0);
}

#[test]
fn the_sites_of_a_group_call_follow_a_site_that_moves() {
    let (mut screener, pdu) = (Screener::new(read(NETWORK)), group_call());
    let sites = |screener: &mut Screener| -> Vec<_> {
        screener.screen(&request(RADIO, &pdu)).area_sites().unwrap().iter().map(|site| site.get()).collect()
    };
    assert_eq!([sites(&mut screener), sites(&mut screener)], [[1, 2], [1, 2]]);
    let moved = "sites = [{ id = 3, lat = 52.02, lon = 4.0 }]";
    screener.set(Part::Site(SiteId::new(3).unwrap()), moved, &operator()).unwrap();
    assert_eq!(sites(&mut screener), [1, 2, 3]);
}
