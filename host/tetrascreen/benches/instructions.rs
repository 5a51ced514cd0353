//! Counts the software engine's instructions for each call, by running itself under callgrind.

mod national;

use std::hint::black_box;
use std::process::Command;
use std::{env, fs};

use national::{Call, National};
use tetrascreen::Network;
use tetrascreen::swmi::screen;

const CALLS: usize = 100_000;

#[inline(never)]
fn counted(network: &Network, calls: &[Call]) {
    calls.iter().for_each(|call| _ = black_box(screen(network, &call.request())));
}

fn main() {
    let national = National::of(12_000);
    match env::args().nth(1).as_deref() {
        Some("plain") => counted(&national.network(), &national.plain_calls(CALLS)),
        Some("mix") => counted(&national.network(), &national.mixed_calls(CALLS)),
        _ => ["plain", "mix"].into_iter().for_each(count),
    }
}

fn count(traffic: &str) {
    let profile = tempfile::NamedTempFile::new().unwrap();
    let status = Command::new("valgrind")
        .args(["--quiet", "--tool=callgrind", "--toggle-collect=instructions::counted"])
        .arg(format!("--callgrind-out-file={}", profile.path().display()))
        .args([env::current_exe().unwrap(), traffic.into()])
        .status();
    assert!(status.expect("valgrind is installed").success());
    let profile = fs::read_to_string(profile).unwrap();
    let total: usize =
        profile.lines().find_map(|line| line.strip_prefix("totals: ")).unwrap().parse().unwrap();
    println!("{traffic}: {} instructions a call", total / CALLS);
}
