//! The conformance sets, whose expected results were computed by a separate model of the rules.

use tetrascreen_tests::programs::conforms;

#[test]
fn both_sets_agree_in_software() {
    assert_eq!([conforms("harbour", "soft"), conforms("worldwide", "soft")], [0.0, 0.0]);
}

#[test]
fn both_sets_agree_in_the_gateware_which_decides_every_line() {
    assert_eq!([conforms("harbour", "sim"), conforms("worldwide", "sim")], [1.0, 1.0]);
}
