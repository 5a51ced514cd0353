//! The types that a [`Screener`](crate::Screener)'s changes name. The database itself needs the feature `store`.

mod author;
mod error;
mod format;

pub use self::author::Author;
pub use self::error::{Cause, Error};
use crate::named::NamedNetwork;

/// Has no values, so an `Option<Store>` is always `None`.
pub(crate) enum Store {}

impl Store {
    pub fn commit(&mut self, _: &NamedNetwork, _: &NamedNetwork, _: &Author) -> Result<(), Error> {
        match *self {}
    }
}
