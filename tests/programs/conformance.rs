//! The conformance sets, whose expected results were computed by a separate model of the rules.

use tetrascreen_tests::programs::conforms;

use crate::boards::VirtualBoard;

#[test]
fn every_set_agrees_in_software() {
    assert_eq!(["airport", "harbour", "worldwide"].map(|set| conforms(set, "soft")), [0.0; 3]);
}

#[test]
fn airport_agrees_with_the_gateware_attached() {
    conforms("airport", "sim");
}

#[test]
fn both_sets_agree_in_the_gateware_which_decides_every_line() {
    assert_eq!([conforms("harbour", "sim"), conforms("worldwide", "sim")], [1.0, 1.0]);
}

#[test]
fn both_sets_agree_through_a_serial_port_on_one_virtual_board() {
    let board = VirtualBoard::start("");
    assert_eq!([conforms("harbour", &board.engine()), conforms("worldwide", &board.engine())], [1.0, 1.0]);
}

#[test]
fn harbour_agrees_through_the_uart_with_the_baud_rate_two_percent_off() {
    for percent in ["2", "-2"] {
        let board = VirtualBoard::start(&format!("--uart --baud-mismatch {percent}"));
        assert_eq!(conforms("harbour", &board.engine()), 1.0, "at {percent}%");
    }
}
