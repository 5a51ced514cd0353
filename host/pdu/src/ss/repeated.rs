//! Lists, ranges and masks (EN 300 392-9, 8.3).

use alloc::vec::Vec;

use nom::Parser;
use nom::multi::count;

use crate::cmce::Address;
use crate::codec::{Element, Input, Parsed, Trace, Writer, bits, element, field};
use crate::{AreaNumber, BitBuf, Error, Fault, ShortNumber, Ssi, Tsi};

/// The range type that announces two bounds.
const RANGE: u32 = 15;

/// A range type and the elements that it controls (8.3.1).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Repeated<E> {
    /// Up to [`Repeated::MAX_LIST`] elements.
    List(Vec<E>),
    /// The lower and the upper bound.
    Range(E, E),
}

impl<E> Repeated<E> {
    /// The longest list.
    pub const MAX_LIST: usize = 14;

    /// A list of one.
    pub fn one(element: E) -> Self {
        Self::List(alloc::vec![element])
    }

    /// The elements that are sent: the list, or both bounds.
    pub fn sent(&self) -> impl Iterator<Item = &E> {
        let (list, bounds) = match self {
            Self::List(list) => (list.as_slice(), None),
            Self::Range(first, last) => (&[][..], Some([first, last])),
        };
        list.iter().chain(bounds.into_iter().flatten())
    }

    /// The same list or range, of whatever `convert` makes of each element that is sent.
    pub fn map<F>(&self, mut convert: impl FnMut(&E) -> F) -> Repeated<F> {
        match self {
            Self::List(list) => Repeated::List(list.iter().map(convert).collect()),
            Self::Range(first, last) => Repeated::Range(convert(first), convert(last)),
        }
    }

    /// Reads the range type, which is called `name`, then each element with `item`.
    pub(crate) fn read_with<'a, T: Trace<'a>>(
        name: &'static str,
        input: Input<'a, T>,
        item: impl Fn(Input<'a, T>) -> Parsed<'a, T, E>,
    ) -> Parsed<'a, T, Self> {
        match field(name, 4).parse(input)? {
            (input, RANGE) => (&item, &item).map(|(first, last)| Self::Range(first, last)).parse(input),
            (input, len) => count(item, len as usize).map(Self::List).parse(input),
        }
    }

    /// Writes the range type, then each element with `item`.
    pub(crate) fn write_with(
        &self,
        name: &'static str,
        out: &mut Writer,
        item: impl Fn(&E, &mut Writer) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self {
            Self::List(list) => out.count(name, 4, list.len(), ..=Self::MAX_LIST)?,
            Self::Range(..) => out.field(name, 4, RANGE)?,
        }
        self.sent().try_for_each(|element| item(element, out))
    }
}

impl<E: Ordinal> Repeated<E> {
    /// How many elements are meant. `None` for bounds that enclose nothing, or are not of one kind.
    pub fn count(&self) -> Option<usize> {
        match self {
            Self::List(list) => Some(list.len()),
            Self::Range(first, last) => first.steps_to(*last).map(|steps| steps as usize + 1),
        }
    }

    /// The elements that are meant, in order. A range of identities may yield 16 million.
    pub fn iter(&self) -> impl Iterator<Item = E> {
        (0..self.count().unwrap_or(0)).map(|index| match self {
            Self::List(list) => list[index],
            Self::Range(first, _) => first.after(index as u32),
        })
    }
}

/// `name` is that of the range type.
impl<E: Ordinal + Element> Element for Repeated<E> {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        Self::read_with(name, input, |input| E::read(E::NAME, input))
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        self.write_with(name, out, |element, out| element.write(E::NAME, out))
    }
}

/// A list or range, and perhaps a mask that picks those of its elements for which an answer holds (8.3.2).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Masked<E> {
    /// The list or range.
    pub among: Repeated<E>,
    /// One bit for each element, as sent: the last bit stands for the first element (table 9).
    pub mask: Option<BitBuf>,
}

impl<E> From<Repeated<E>> for Masked<E> {
    fn from(among: Repeated<E>) -> Self {
        Self { among, mask: None }
    }
}

impl<E: Ordinal> Masked<E> {
    /// Those of `among` that `picked` accepts, with no mask if that is all of them. It visits every element, so
    /// narrow a long range first.
    pub fn picking(among: Repeated<E>, picked: impl FnMut(E) -> bool) -> Self {
        let flags: Vec<_> = among.iter().map(picked).collect();
        let mask = flags.contains(&false).then(|| flags.into_iter().rev().collect());
        Self { among, mask }
    }

    /// The elements that are picked, in order.
    pub fn iter(&self) -> impl Iterator<Item = E> {
        let mut flags = self.mask.as_ref().map(|mask| mask.as_bits().iter().collect::<Vec<_>>());
        self.among.iter().filter(move |_| flags.as_mut().is_none_or(|flags| flags.pop() == Some(true)))
    }
}

/// The range type, which is called `name`, its elements, "mask present" and the mask.
impl<E: Ordinal + Element> Element for Masked<E> {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (at_flag, among): (_, Repeated<E>) = element(name).parse(input)?;
        let (input, present) = bool::read("mask present", at_flag)?;
        if !present {
            return Ok((input, among.into()));
        }
        let len = among.count().ok_or_else(|| at_flag.error("mask present", Fault::NotAllowed(1)))?;
        let (input, mask) = bits("mask", len).parse(input)?;
        Ok((input, Self { among, mask: Some(mask.into()) }))
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        self.among.write(name, out)?;
        out.bit(self.mask.is_some());
        match &self.mask {
            Some(mask) if self.among.count() != Some(mask.len()) => {
                return Err(out.error("length of mask", Fault::NotAllowed(mask.len() as u32)));
            }
            Some(mask) => out.bits(mask.as_bits()),
            None => {}
        }
        Ok(())
    }
}

/// What there can be a range of. Other crates cannot name this trait, so it is free to change.
pub trait Ordinal: Copy {
    /// What a trace calls it.
    const NAME: &'static str;
    /// How far above this one `last` is, if they can bound a range.
    fn steps_to(self, last: Self) -> Option<u32>;
    /// The value that many steps above, which the caller knows to exist.
    fn after(self, steps: u32) -> Self;
}

impl Ordinal for ShortNumber {
    const NAME: &'static str = "short number";

    fn steps_to(self, last: Self) -> Option<u32> {
        last.0.checked_sub(self.0).map(u32::from)
    }

    fn after(self, steps: u32) -> Self {
        Self(self.0 + steps as u8)
    }
}

impl Ordinal for Option<AreaNumber> {
    const NAME: &'static str = "selected area number";

    fn steps_to(self, last: Self) -> Option<u32> {
        last.map_or(0, AreaNumber::get).checked_sub(self.map_or(0, AreaNumber::get)).map(u32::from)
    }

    fn after(self, steps: u32) -> Self {
        AreaNumber::new(self.map_or(0, AreaNumber::get) + steps as u8)
    }
}

impl Ordinal for Address {
    const NAME: &'static str = "address";

    fn steps_to(self, last: Self) -> Option<u32> {
        match (self, last) {
            (Self::Short(first), Self::Short(last)) => first.steps_to(last),
            (Self::Ssi(first), Self::Ssi(last)) => last.0.checked_sub(first.0),
            (Self::Tsi(first), Self::Tsi(last)) if first.mni == last.mni => {
                last.ssi.0.checked_sub(first.ssi.0)
            }
            _ => None,
        }
    }

    fn after(self, steps: u32) -> Self {
        match self {
            Self::Short(number) => Self::Short(number.after(steps)),
            Self::Ssi(ssi) => Self::Ssi(Ssi(ssi.0 + steps)),
            Self::Tsi(Tsi { mni, ssi }) => Self::Tsi(Tsi { mni, ssi: Ssi(ssi.0 + steps) }),
        }
    }
}
