//! Definitions for short number addressing (SNA).

use std::collections::BTreeMap;

use tetrascreen_pdu::{Digits, Mni, ShortNumber, Ssi};

/// What a short number stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ShortNumberEntry {
    /// The subscriber, group or gateway.
    pub ssi: Ssi,
    /// Its network, or `None` for the home network.
    pub mni: Option<Mni>,
    /// The number beyond a gateway.
    pub external: Option<Digits>,
    /// Lets the call through the caller's barring.
    pub override_barring: bool,
    /// Lets the call past authorization by a dispatcher (CAD), and through barring as well.
    pub override_cad: bool,
}

impl ShortNumberEntry {
    /// An entry for an identity of the home network, which overrides nothing.
    pub fn new(ssi: Ssi) -> Self {
        Self { ssi, mni: None, external: None, override_barring: false, override_cad: false }
    }
}

/// A list of short numbers, collected from pairs. Of two entries for one number, the later stands.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ShortNumbers(BTreeMap<ShortNumber, ShortNumberEntry>);

impl ShortNumbers {
    /// The entry for `number`.
    pub fn get(&self, number: ShortNumber) -> Option<&ShortNumberEntry> {
        self.0.get(&number)
    }

    /// The entries, in ascending order of number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (ShortNumber, &ShortNumberEntry)> {
        self.0.iter().map(|(&number, entry)| (number, entry))
    }
}

impl FromIterator<(ShortNumber, ShortNumberEntry)> for ShortNumbers {
    fn from_iter<I: IntoIterator<Item = (ShortNumber, ShortNumberEntry)>>(entries: I) -> Self {
        let mut entries = BTreeMap::from_iter(entries);
        for entry in entries.values_mut() {
            entry.external.take_if(|digits| digits.is_empty());
        }
        Self(entries)
    }
}
