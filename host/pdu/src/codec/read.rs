//! nom parsers for named fields. Every bit that a PDU's parser reads goes through [`bits`].

use alloc::vec::Vec;
use core::cell::RefCell;

use nom::combinator::cond;
use nom::{IResult, Parser};

use super::{Element, Error, Fault};
use crate::Bits;

/// One field of a PDU, as [`Pdu::trace`](crate::Pdu::trace) lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field<'a> {
    /// Its name.
    pub name: &'static str,
    /// Its bits, which know their [offset](Bits::offset).
    pub bits: Bits<'a>,
}

/// Where the fields that are read get listed. With `()` they do not, and the listing compiles to nothing.
pub trait Trace<'a>: Copy {
    /// Lists one field.
    fn record(self, field: Field<'a>);
}

impl<'a> Trace<'a> for () {
    fn record(self, _: Field<'a>) {}
}

impl<'a> Trace<'a> for &RefCell<Vec<Field<'a>>> {
    fn record(self, field: Field<'a>) {
        self.borrow_mut().push(field);
    }
}

/// The bits that are still to be read.
#[derive(Clone, Copy)]
pub struct Input<'a, T> {
    pub(crate) rest: Bits<'a>,
    trace: T,
}

/// What a parser returns.
pub type Parsed<'a, T, O> = IResult<Input<'a, T>, O, Error>;

impl<'a, T: Trace<'a>> Input<'a, T> {
    pub(super) fn new(rest: Bits<'a>, trace: T) -> Self {
        Self { rest, trace }
    }

    /// An error in the field that starts here.
    pub(crate) fn error(self, field: &'static str, fault: Fault) -> nom::Err<Error> {
        nom::Err::Error(Error { field, offset: self.rest.offset(), fault })
    }

    /// The input after the next `len` bits, and those bits as an input of their own.
    pub(crate) fn split(self, name: &'static str, len: usize) -> Parsed<'a, T, Self> {
        let truncated = || self.error(name, Fault::Truncated { needed: len, left: self.rest.len() });
        let (head, rest) = self.rest.split_at(len).ok_or_else(truncated)?;
        Ok((Self { rest, ..self }, Self { rest: head, ..self }))
    }
}

impl<'a> Input<'a, ()> {
    /// Runs `parser` on `bits` with no trace.
    pub(crate) fn run<O>(bits: Bits<'a>, parser: impl FnOnce(Self) -> Parsed<'a, (), O>) -> Result<O, Error> {
        parser(Self::new(bits, ())).map(|(_, output)| output).map_err(Error::from_nom)
    }
}

/// nom asks this only to learn whether a parser has advanced.
impl<T> PartialEq for Input<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.rest.offset() == other.rest.offset()
    }
}

/// A field of any length, as it is.
pub(crate) fn bits<'a, T: Trace<'a>>(
    name: &'static str,
    len: usize,
) -> impl Parser<Input<'a, T>, Output = Bits<'a>, Error = Error> {
    move |input: Input<'a, T>| {
        let (input, Input { rest: bits, trace }) = input.split(name, len)?;
        trace.record(Field { name, bits });
        Ok((input, bits))
    }
}

/// A field of up to 32 bits, as a number.
pub(crate) fn field<'a, T: Trace<'a>>(
    name: &'static str,
    width: usize,
) -> impl Parser<Input<'a, T>, Output = u32, Error = Error> {
    bits(name, width).map(move |bits| {
        let taken: IResult<_, u32, ()> = nom::bits::complete::take(width)(bits.as_nom_input());
        taken.expect("the length has been checked").1
    })
}

/// A field that `convert` may refuse.
pub(crate) fn checked<'a, T: Trace<'a>, O>(
    name: &'static str,
    width: usize,
    convert: impl Fn(u32) -> Option<O>,
) -> impl Parser<Input<'a, T>, Output = O, Error = Error> {
    move |input: Input<'a, T>| {
        let (rest, value) = field(name, width).parse(input)?;
        Ok((rest, convert(value).ok_or_else(|| input.error(name, Fault::NotAllowed(value)))?))
    }
}

/// A field that says which PDU this is.
pub(crate) fn constant<'a, T: Trace<'a>>(
    name: &'static str,
    width: usize,
    expected: u32,
) -> impl Parser<Input<'a, T>, Output = (), Error = Error> {
    move |input: Input<'a, T>| match field(name, width).parse(input)? {
        (rest, value) if value == expected => Ok((rest, ())),
        (_, value) => Err(input.error(name, Fault::OtherPdu(value))),
    }
}

/// A type 1 element.
pub(crate) fn element<'a, T: Trace<'a>, E: Element>(
    name: &'static str,
) -> impl Parser<Input<'a, T>, Output = E, Error = Error> {
    move |input| E::read(name, input)
}

/// A type 2 element, after its P-bit.
pub(crate) fn optional<'a, T: Trace<'a>, E: Element>(
    p_bit: &'static str,
    name: &'static str,
) -> impl Parser<Input<'a, T>, Output = Option<E>, Error = Error> {
    element(p_bit).flat_map(move |present| cond(present, element(name)))
}
