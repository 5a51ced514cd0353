//! The bytes of a change's differences: a sequence of [`Item`]s in the postcard encoding.
//!
//! A key, and a list of keys, is written once and then referred to by its number. The size thus follows the network
//! file's, not the number of entries times the length of their lists.

use std::collections::HashMap;
use std::rc::Rc;
use std::{iter, mem};

use serde::{Deserialize, Serialize};
use tetrascreen_pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Kind, SiteId};

use super::Difference;
use super::delta::{self, Delta, Key, KeyList, Side};
use crate::store::error::{Cause, Fault};

/// This is part of the format: add variants at the end, and change none.
#[derive(Serialize, Deserialize)]
enum Item<'a> {
    Key(Key),
    List(Vec<usize>),
    Table(&'a str, &'a str, [Option<usize>; 2]),
    Identities(Span, #[serde(borrow)] [Option<Entry<'a>>; 2]),
    Registration(Span, [Option<u16>; 2]),
    Migrated(&'a str, Option<&'a str>, Option<&'a str>),
}

/// The first identity, and how many more there are.
type Span = (u32, u32);

#[derive(Serialize, Deserialize)]
struct Entry<'a> {
    is_group: bool,
    name: Option<&'a str>,
    keys: usize,
}

/// It holds what it has numbered, so that no address is used twice.
#[derive(Default)]
pub(super) struct Encoder {
    pub bytes: Vec<u8>,
    keys: HashMap<usize, (usize, Rc<Key>)>,
    lists: HashMap<usize, (usize, KeyList)>,
}

impl Encoder {
    /// The site of a [`Side`] is not kept.
    pub fn push(&mut self, delta: &Delta) {
        let span = |range: &SsiRange| (range.first().get(), range.count() - 1);
        let item = match delta {
            Delta::Table((kind, name), sides) => {
                Item::Table(kind, name, sides.each_ref().map(|keys| Some(self.list(keys.as_ref()?))))
            }
            Delta::Identities(range, sides) => {
                let entries = sides.each_ref().map(|side| {
                    let Side { kind, name, keys, .. } = side.as_ref()?;
                    Some(Entry {
                        is_group: *kind == Kind::Group,
                        name: name.as_deref(),
                        keys: self.list(keys),
                    })
                });
                Item::Identities(span(range), entries)
            }
            Delta::Registration(range, sites) => {
                Item::Registration(span(range), sites.map(|site| site.map(SiteId::get)))
            }
            Delta::Migrated(Difference { subject, before, after }) => {
                Item::Migrated(subject, before.as_deref(), after.as_deref())
            }
        };
        self.write(&item);
    }

    fn list(&mut self, keys: &KeyList) -> usize {
        if let Some(&(number, _)) = self.lists.get(&delta::address(keys)) {
            return number;
        }
        let item = Item::List(keys.iter().map(|key| self.key(key)).collect());
        self.write(&item);
        self.lists.insert(delta::address(keys), (self.lists.len(), keys.clone()));
        self.lists.len() - 1
    }

    fn key(&mut self, key: &Rc<Key>) -> usize {
        if let Some(&(number, _)) = self.keys.get(&Rc::as_ptr(key).addr()) {
            return number;
        }
        self.write(&Item::Key(Key::clone(key)));
        self.keys.insert(Rc::as_ptr(key).addr(), (self.keys.len(), key.clone()));
        self.keys.len() - 1
    }

    fn write(&mut self, item: &Item<'_>) {
        self.bytes =
            postcard::to_extend(item, mem::take(&mut self.bytes)).expect("an item has a known length");
    }
}

/// The bytes have passed their checksum, so what cannot be read is the work of a later release.
pub(super) fn decode(bytes: &[u8]) -> impl Iterator<Item = Result<Delta, Fault>> {
    let mut decoder = Decoder { bytes, keys: Vec::new(), lists: Vec::new() };
    iter::from_fn(move || {
        let delta = (!decoder.bytes.is_empty()).then(|| decoder.next())?;
        Some(delta.ok_or_else(|| {
            decoder.bytes = &[];
            Cause::Unsupported("a kind of difference in the history".into()).into()
        }))
    })
}

struct Decoder<'a> {
    bytes: &'a [u8],
    keys: Vec<Rc<Key>>,
    lists: Vec<KeyList>,
}

impl Decoder<'_> {
    fn next(&mut self) -> Option<Delta> {
        let range =
            |(first, more): Span| SsiRange::new(Ssi::new(first)?, Ssi::new(first.checked_add(more)?)?);
        loop {
            let item;
            (item, self.bytes) = postcard::take_from_bytes(self.bytes).ok()?;
            let list = |number: usize| self.lists.get(number).cloned();
            match item {
                Item::Key(key) => self.keys.push(Rc::new(key)),
                Item::List(keys) => {
                    self.lists.push(
                        keys.into_iter().map(|key| self.keys.get(key).cloned()).collect::<Option<_>>()?,
                    );
                }
                Item::Table(kind, name, sides) => {
                    return Some(Delta::Table((kind.into(), name.into()), both(sides, list)?));
                }
                Item::Identities(span, entries) => {
                    let sides = both(entries, |Entry { is_group, name, keys }| {
                        let kind = if is_group { Kind::Group } else { Kind::Subscriber };
                        Some(Side { kind, name: name.map(Into::into), site: None, keys: list(keys)? })
                    });
                    return Some(Delta::Identities(range(span)?, sides?));
                }
                Item::Registration(span, sites) => {
                    return Some(Delta::Registration(range(span)?, both(sites, SiteId::new)?));
                }
                Item::Migrated(subject, before, after) => {
                    let [before, after] = [before, after].map(|side| side.map(Into::into));
                    return Some(Delta::Migrated(Difference { subject: subject.into(), before, after }));
                }
            }
        }
    }
}

/// Converts each side that is there.
fn both<T, U>(sides: [Option<T>; 2], convert: impl Fn(T) -> Option<U>) -> Option<[Option<U>; 2]> {
    let [before, after] = sides.map(|side| side.map_or(Some(None), |side| convert(side).map(Some)));
    Some([before?, after?])
}
