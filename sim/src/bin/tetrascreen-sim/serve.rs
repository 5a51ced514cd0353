//! `tetrascreen-sim serve`.

use std::io::{self, Read, Write};

use anyhow::Result;
use tetrascreen::driver::Link;
use tetrascreen_sim::Bench;

/// Runs until standard input ends. The clock stops while the core waits for input.
pub fn run(mut bench: Bench) -> Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let mut buffer = vec![0; 1 << 16];
    while let count @ 1.. = input.read(&mut buffer)? {
        bench.send(&buffer[..count])?;
        while let count @ 1.. = bench.receive(&mut buffer)? {
            output.write_all(&buffer[..count])?;
            output.flush()?;
        }
        bench.flush_trace();
    }
    Ok(())
}
