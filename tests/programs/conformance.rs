//! The conformance sets, whose expected results were computed by a separate model of the rules.

use tetrascreen_tests::programs::{HARBOUR_SHARE, WORLDWIDE_SHARE, conforms};

use crate::boards::VirtualBoard;

#[test]
fn every_set_agrees_in_software() {
    assert_eq!(["airport", "harbour", "worldwide"].map(|set| conforms(set, "soft")), [0.0; 3]);
}

#[test]
fn airport_agrees_with_the_gateware_attached() {
    assert!(conforms("airport", "sim") >= 0.85);
}

#[test]
fn both_sets_agree_in_the_gateware() {
    assert_eq!([conforms("harbour", "sim"), conforms("worldwide", "sim")], [HARBOUR_SHARE, WORLDWIDE_SHARE]);
}

#[test]
fn both_sets_agree_through_a_serial_port_on_one_virtual_board() {
    let board = VirtualBoard::start("");
    assert_eq!(
        [conforms("harbour", &board.engine()), conforms("worldwide", &board.engine())],
        [HARBOUR_SHARE, WORLDWIDE_SHARE]
    );
}

#[test]
fn harbour_agrees_through_the_uart_with_the_baud_rate_two_percent_off() {
    for percent in ["2", "-2"] {
        let board = VirtualBoard::start(&format!("--uart --baud-mismatch {percent}"));
        assert_eq!(conforms("harbour", &board.engine()), HARBOUR_SHARE, "at {percent}%");
    }
}
