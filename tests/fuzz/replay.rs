//! Runs each fuzz target on the inputs that once failed, and on some of its seeds. It needs no fuzzer.

use std::fs;

use tetrascreen_tests::fuzz::TARGETS;
use tetrascreen_tests::programs::root;

#[test]
fn inputs_that_once_failed_pass() {
    for folder in fs::read_dir(root().join("tests/fuzz/regressions")).unwrap().map(Result::unwrap) {
        let target =
            TARGETS.iter().find(|target| folder.file_name() == target.name).expect("a target's name");
        for file in fs::read_dir(folder.path()).unwrap().map(Result::unwrap) {
            println!("{}", file.path().display());
            (target.run)(&fs::read(file.path()).unwrap());
        }
    }
}

#[test]
fn each_target_has_seeds_and_passes_them() {
    for target in TARGETS {
        let seeds = (target.seeds)();
        println!("{}: {} seeds", target.name, seeds.len());
        assert!(seeds.len() >= 10);
        seeds.iter().step_by(seeds.len().div_ceil(200)).for_each(|seed| (target.run)(seed));
    }
}
