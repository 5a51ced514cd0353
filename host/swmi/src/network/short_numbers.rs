//! Definitions for short number addressing (SNA).

use tetrascreen_pdu::ss::sna::{Definition, ServiceControl, TpiOptions};
use tetrascreen_pdu::{Digits, Mni, ShortNumber, Ssi};

use crate::Settings;

/// What a short number stands for.
///
/// Screening reads the fields up to `override_incoming_cad`. The rest are for the embedding SwMI.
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
    /// Lets the call through the called party's barring of incoming calls (BIC).
    pub override_incoming_barring: bool,
    /// Lets the call past the called party's CAD, and through its BIC as well.
    pub override_incoming_cad: bool,
    /// Shows the caller's identity even if it is restricted (CLIR).
    pub override_clir: bool,
    /// Invokes connected line identification presentation (COLP).
    pub invoke_colp: bool,
    /// Invokes talking party identification (TPI) in an individual call.
    pub invoke_tpi: Option<TpiOptions>,
}

impl ShortNumberEntry {
    /// An entry for an identity of the home network, which overrides nothing.
    pub fn new(ssi: Ssi) -> Self {
        Self::with_control(ssi, ServiceControl::NONE)
    }

    /// An entry for an identity of the home network, which invokes and overrides what `control` says.
    pub fn with_control(ssi: Ssi, control: ServiceControl) -> Self {
        Self {
            ssi,
            mni: None,
            external: None,
            override_barring: control.override_boc,
            override_cad: control.override_outgoing_cad,
            override_incoming_barring: control.override_bic,
            override_incoming_cad: control.override_incoming_cad,
            override_clir: control.override_clir,
            invoke_colp: control.invoke_colp,
            invoke_tpi: control.invoke_tpi,
        }
    }

    /// What the network `here` stores for a short number of a user whose home is `home`. An SSI alone is one of
    /// that home, even a gateway's (prETS 300 392-12-7, 5.5.2).
    pub(crate) fn defined(definition: Definition, home: Mni, here: Mni) -> Self {
        let Definition { ssi, mni, external, control } = definition;
        let mni = Some(mni.unwrap_or(home)).filter(|&mni| mni != here);
        Self { mni, external, ..Self::with_control(ssi, control) }
    }

    /// The entry as the network `here` sends it. The identity is in full, so that it means the same anywhere.
    pub(crate) fn definition(&self, here: Mni) -> Definition {
        let mni = Some(self.mni.unwrap_or(here));
        Definition { ssi: self.ssi, mni, external: self.external, control: self.control() }
    }

    /// Whether it lets a call past the called party's `accepts_from`, which is this SwMI's barring of incoming calls.
    #[doc(hidden)]
    #[inline]
    pub fn overrides_accepts_from(&self, settings: &Settings) -> bool {
        let allowed = settings.short_number_control;
        allowed.override_bic
            && (self.override_incoming_barring
                || (self.override_incoming_cad && allowed.override_incoming_cad))
    }

    /// All that the entry invokes and overrides.
    pub fn control(&self) -> ServiceControl {
        ServiceControl {
            invoke_colp: self.invoke_colp,
            override_incoming_cad: self.override_incoming_cad,
            override_bic: self.override_incoming_barring,
            override_outgoing_cad: self.override_cad,
            override_boc: self.override_barring,
            override_clir: self.override_clir,
            invoke_tpi: self.invoke_tpi,
        }
    }
}

/// A list of short numbers, collected from pairs. Of two entries for one number, the later stands.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ShortNumbers {
    /// A bit for each number. Counting them finds an entry with no search, which would miss the caches.
    defined: [u64; 4],
    /// In ascending order of number.
    entries: Vec<ShortNumberEntry>,
}

impl ShortNumbers {
    /// The entry for `number`.
    #[inline]
    pub fn get(&self, number: ShortNumber) -> Option<&ShortNumberEntry> {
        self.entries.get(self.find(number).ok()?)
    }

    /// The entries, in ascending order of number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (ShortNumber, &ShortNumberEntry)> {
        let mut numbers = (0..=u8::MAX).map(ShortNumber).filter(|&number| self.defines(number));
        self.entries.iter().map(move |entry| (numbers.next().expect("each entry has its bit"), entry))
    }

    /// Defines `number`, or with `None` deletes it.
    pub(crate) fn set(&mut self, number: ShortNumber, entry: Option<ShortNumberEntry>) {
        let (word, bit) = place(number);
        match (self.find(number), entry) {
            (Ok(index), Some(entry)) => self.entries[index] = entry,
            (Ok(index), None) => _ = self.entries.remove(index),
            (Err(index), Some(entry)) => self.entries.insert(index, entry),
            (Err(_), None) => {}
        }
        self.defined[word] = self.defined[word] & !bit | entry.map_or(0, |_| bit);
    }

    /// The index of the entry for `number`, or else the one that it would get.
    #[inline]
    fn find(&self, number: ShortNumber) -> Result<usize, usize> {
        let (word, bit) = place(number);
        let below = self.defined[..word].iter().copied().chain([self.defined[word] & (bit - 1)]);
        let index = below.map(|bits| bits.count_ones() as usize).sum();
        if self.defines(number) { Ok(index) } else { Err(index) }
    }

    #[inline]
    fn defines(&self, number: ShortNumber) -> bool {
        let (word, bit) = place(number);
        self.defined[word] & bit != 0
    }
}

#[inline]
fn place(ShortNumber(number): ShortNumber) -> (usize, u64) {
    (usize::from(number / 64), 1 << (number % 64))
}

impl FromIterator<(ShortNumber, ShortNumberEntry)> for ShortNumbers {
    fn from_iter<I: IntoIterator<Item = (ShortNumber, ShortNumberEntry)>>(entries: I) -> Self {
        let mut list = Self::default();
        for (number, mut entry) in entries {
            entry.external.take_if(|digits| digits.is_empty());
            list.set(number, Some(entry));
        }
        list.entries.shrink_to_fit();
        list
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_list_behaves_as_a_map_does() {
        let mut rng = ChaCha8Rng::seed_from_u64(7);
        let (mut list, mut map) = (ShortNumbers::default(), BTreeMap::new());
        for step in 0..3000 {
            let number = ShortNumber(rng.random());
            let entry = rng.random_ratio(2, 3).then(|| ShortNumberEntry::new(Ssi::from_low_bits(step)));
            list.set(number, entry);
            map.remove(&number);
            map.extend(entry.map(|entry| (number, entry)));

            assert!((0..=u8::MAX).map(ShortNumber).all(|number| list.get(number) == map.get(&number)));
            assert!(list.iter().eq(map.iter().map(|(&number, entry)| (number, entry))));
        }
        assert_eq!(list, ShortNumbers::from_iter(map));
    }
}
