//! The types that a [`Screener`](crate::Screener)'s changes name. The database itself needs the feature `store`.

mod author;
mod edit;
mod error;
mod format;

pub use self::author::Author;
pub(crate) use self::edit::{Action, Edit};
pub use self::error::{Cause, Error};

/// Has no values, so an `Option<Store>` is always `None`.
pub(crate) enum Store {}

impl Store {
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
