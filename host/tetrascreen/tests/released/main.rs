//! What a program written against the release of commit db06dce may use. Nearly all of this test is that it compiles.
//!
//! The files in `api` name each item that `cargo doc` showed of that release, one to a line, as rustdoc's JSON
//! listed them. `base_station.rs` is that release's example. Neither may be edited to suit a later change.
//! cargo-semver-checks cannot do this job, as it does not follow re-exports between crates.

#![allow(unused, unreachable_patterns, drop_bounds, clippy::all, reason = "the items are only named")]

mod base_station;

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::sync::Arc;

use tetrascreen::*;

/// Unlike a `let` with a type, this names the type without the reference.
fn is<T>(_: &T) {}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: () = {
            const fn has<T: $($bounds)+>() {}
            has::<$type>()
        };
    };
}

include!("api/paths.rs");
include!("api/library.rs");
include!("api/driver.rs");
include!("api/swmi.rs");
include!("api/pdu.rs");
include!("api/cmce.rs");
include!("api/ss.rs");
include!("api/generic.rs");

/// A link needs no further method than it did.
struct Wire;

impl driver::Link for Wire {
    fn send(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn receive(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Ok(0)
    }
}

#[test]
fn the_one_feature_is_still_there_and_on_by_default() {
    let manifest = toml::de::DeTable::parse(include_str!("../../Cargo.toml")).unwrap();
    let features = manifest.get_ref()["features"].get_ref().as_table().unwrap();
    let default = features["default"].get_ref().as_array().unwrap();
    assert!(features.contains_key("cli") && default.iter().any(|it| it.get_ref().as_str() == Some("cli")));
}
