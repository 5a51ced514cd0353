//! The writer of named fields.

use super::{Element, Error, Fault};
use crate::{BitBuf, Bits};

/// A PDU that is being written.
#[derive(Default)]
pub struct Writer(BitBuf);

impl Writer {
    pub(crate) fn finish(self) -> BitBuf {
        self.0
    }

    /// An error in the field that would start here.
    pub(crate) fn error(&self, field: &'static str, fault: Fault) -> Error {
        Error { field, offset: self.0.len(), fault }
    }

    pub(crate) fn field(&mut self, name: &'static str, width: u32, value: u32) -> Result<(), Error> {
        if value.unbounded_shr(width) != 0 {
            return Err(self.error(name, Fault::NotAllowed(value)));
        }
        self.0.push_value(value, width);
        Ok(())
    }

    /// A field that holds a count or length, which must be in `allowed`.
    pub(crate) fn count(
        &mut self,
        name: &'static str,
        width: u32,
        count: usize,
        allowed: impl core::ops::RangeBounds<usize>,
    ) -> Result<(), Error> {
        let value = u32::try_from(count).unwrap_or(u32::MAX);
        if !allowed.contains(&count) {
            return Err(self.error(name, Fault::NotAllowed(value)));
        }
        self.field(name, width, value)
    }

    pub(crate) fn bit(&mut self, bit: bool) {
        self.0.push(bit);
    }

    pub(crate) fn bits(&mut self, bits: Bits<'_>) {
        self.0.extend(bits.iter());
    }

    /// A type 2 element, after its P-bit.
    pub(crate) fn optional(
        &mut self,
        name: &'static str,
        element: Option<&impl Element>,
    ) -> Result<(), Error> {
        self.bit(element.is_some());
        element.map_or(Ok(()), |element| element.write(name, self))
    }
}
