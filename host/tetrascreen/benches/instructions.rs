//! Counts the instructions of a call in the bare engine and in `Screener::screen`, by running itself under callgrind.

mod national;

use std::hint::black_box;
use std::process::Command;
use std::{env, fs};

use national::{Call, National};
use tetrascreen::{Screener, swmi};

const CALLS: usize = 100_000;

#[inline(never)]
fn counted(screener: &mut Screener, calls: &[Call], is_bare: bool) {
    if is_bare {
        calls.iter().for_each(|call| _ = black_box(&swmi::screen(screener.network(), &call.request())));
    } else {
        calls.iter().for_each(|call| _ = black_box(&screener.screen(&call.request())));
    }
}

fn main() {
    let national = National::of(12_000);
    let calls = match env::args().nth(1).as_deref() {
        Some("plain") => national.plain_calls(CALLS),
        Some("mix") => national.mixed_calls(CALLS),
        _ => {
            return ["plain", "mix"]
                .iter()
                .for_each(|case| ["engine", "screen"].iter().for_each(|way| count(case, way)));
        }
    };
    let mut screener = Screener::new(national.network());
    calls.iter().for_each(|call| drop(screener.screen(&call.request())));
    counted(&mut screener, &calls, env::args().nth(2).as_deref() == Some("engine"));
}

fn count(traffic: &str, way: &str) {
    let profile = tempfile::NamedTempFile::new().unwrap();
    let status = Command::new("valgrind")
        .args(["--quiet", "--tool=callgrind", "--toggle-collect=instructions::counted"])
        .arg(format!("--callgrind-out-file={}", profile.path().display()))
        .args([env::current_exe().unwrap(), traffic.into(), way.into()])
        .status();
    assert!(status.expect("valgrind is installed").success());
    let profile = fs::read_to_string(profile).unwrap();
    let total: usize =
        profile.lines().find_map(|line| line.strip_prefix("totals: ")).unwrap().parse().unwrap();
    println!("{traffic}, {way}: {} instructions a call", total / CALLS);
}
