//! The types that a [`Screener`](crate::Screener)'s changes name. The database itself needs the feature `store`.

mod author;
#[allow(unused, reason = "the screener does not commit in groups yet")]
mod edit;
mod error;
mod format;

pub use self::author::Author;
pub(crate) use self::edit::Edit;
pub use self::error::{Cause, Error};
use crate::named::NamedNetwork;

/// Has no values, so an `Option<Store>` is always `None`.
pub(crate) enum Store {}

impl Store {
    pub fn commit(&mut self, _: &NamedNetwork, _: &NamedNetwork, _: &Author) -> Result<(), Error> {
        match *self {}
    }

    pub fn commit_group(&mut self, _: &[Edit<'_>]) -> Result<u64, Error> {
        match *self {}
    }

    pub fn revision(&self) -> u64 {
        match *self {}
    }

    pub fn check(&mut self) -> Result<(), Error> {
        match *self {}
    }
}
