//! Keeps the list of deliberate faults in step with the gateware.

use std::fs;

use tetrascreen_tests::programs::root;

#[test]
fn each_fault_spoils_one_line_that_exists() {
    let list = include_str!("faults.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    for fault in Vec::from_iter(list).chunks(3) {
        let [title, sound, spoilt] = fault else { panic!("{fault:?} is not three lines") };
        let (stage, file) = title.split_once(':').and_then(|(place, _)| place.split_once(' ')).expect(title);
        let (sound, spoilt) = sound.strip_prefix("- ").zip(spoilt.strip_prefix("+ ")).expect(title);
        let source = fs::read_to_string(root().join("hdl/gateware/src").join(file)).expect(title);
        assert!(root().join(format!("tests/stages/{stage}.rs")).exists(), "{title}");
        assert_eq!(source.lines().filter(|line| line.trim() == sound).count(), 1, "{title}");
        assert_ne!(sound, spoilt, "{title}");
    }
}
