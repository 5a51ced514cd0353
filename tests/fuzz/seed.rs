//! Writes each target's seeds into its own folder, under the one that is named.

use std::path::PathBuf;
use std::{env, fs, io};

// It defines the coverage hooks that all of this build calls.
use libfuzzer_sys as _;

fn main() -> io::Result<()> {
    let corpora = PathBuf::from(env::args_os().nth(1).expect("usage: seed FOLDER"));
    for target in tetrascreen_tests::fuzz::TARGETS {
        let corpus = corpora.join(target.name);
        fs::create_dir_all(&corpus)?;
        for (index, seed) in (target.seeds)().iter().enumerate() {
            fs::write(corpus.join(format!("seed-{index}")), seed)?;
        }
    }
    Ok(())
}
