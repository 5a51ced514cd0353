//! Tests that cross tetrascreen's crates.
