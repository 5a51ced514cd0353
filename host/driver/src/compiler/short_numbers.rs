//! Short-number lists and their destinations (SNA).

use std::collections::HashSet;
use std::sync::Arc;

use tetrascreen_layout::hash::member_key;
use tetrascreen_layout::tables::{DestinationWord, SHORT_NUMBERS_ON_HOST, ShortNumberWord, Sizes, TableId};
use tetrascreen_swmi::pdu::{Mni, ShortNumber};
use tetrascreen_swmi::{ShortNumberEntry, ShortNumbers};

use super::cuckoo::Cuckoo;
use super::digits;
use super::mirror::Mirror;
use super::pool::{Pool, Store};

/// A list is on the device whole or not at all, because a number that the table lacks is "not defined".
#[derive(Debug)]
pub struct ShortNumberLists {
    home: Mni,
    numbers: Cuckoo,
    destinations: Pool<Destinations>,
}

impl ShortNumberLists {
    pub fn pool(sizes: Sizes, home: Mni) -> Pool<Self> {
        let numbers = Cuckoo::new(TableId::ShortNumbers, sizes);
        let destinations = Pool::new(Destinations, 0..sizes.destinations);
        Pool::new(Self { home, numbers, destinations }, 1..SHORT_NUMBERS_ON_HOST)
    }

    fn has_room_for(&self, list: &ShortNumbers) -> bool {
        let destinations = list.iter().map(|(_, entry)| self.destination(entry));
        let new = destinations.filter(|word| self.destinations.find(word).is_none());
        list.iter().len() <= self.numbers.room()
            && HashSet::<_>::from_iter(new).len() <= self.destinations.room()
    }

    fn add(&mut self, list: u16, number: ShortNumber, entry: &ShortNumberEntry, mirror: &mut Mirror) -> bool {
        let handle = self.destinations.acquire(&self.destination(entry), mirror);
        self.destinations.index(handle).is_some_and(|destination| {
            let word = ShortNumberWord { used: true, number: number.0, list, destination };
            self.numbers.put(member_key(list, number.0), &word, mirror)
        })
    }

    fn remove(&mut self, list: u16, number: ShortNumber, entry: &ShortNumberEntry, mirror: &mut Mirror) {
        self.numbers.remove(member_key(list, number.0), mirror);
        if let Some(handle) = self.destinations.find(&self.destination(entry)) {
            self.destinations.release(handle);
        }
        // A destination is reached only through a list, and no call is reading this one.
        self.destinations.collect(mirror);
    }

    fn destination(&self, entry: &ShortNumberEntry) -> DestinationWord {
        let mni = entry.mni.unwrap_or(self.home);
        DestinationWord {
            ssi: entry.ssi.get(),
            mcc: mni.mcc(),
            mnc: mni.mnc(),
            override_barring: entry.override_barring || entry.override_cad,
            override_cad: entry.override_cad,
            has_external: entry.external.is_some(),
            external: digits::external(entry.external),
        }
    }
}

impl Store for ShortNumberLists {
    type Definition = Arc<ShortNumbers>;

    fn write(&mut self, index: u16, list: &Arc<ShortNumbers>, mirror: &mut Mirror) -> bool {
        if !self.has_room_for(list) {
            return false;
        }
        let misfit = list.iter().position(|(number, entry)| !self.add(index, number, entry, mirror));
        for (number, entry) in list.iter().take(misfit.map_or(0, |place| place + 1)) {
            self.remove(index, number, entry, mirror);
        }
        misfit.is_none()
    }

    fn erase(&mut self, index: u16, list: &Arc<ShortNumbers>, mirror: &mut Mirror) {
        list.iter().for_each(|(number, entry)| self.remove(index, number, entry, mirror));
    }

    fn size(list: &Arc<ShortNumbers>) -> usize {
        list.iter().len()
    }
}

#[derive(Debug)]
struct Destinations;

impl Store for Destinations {
    type Definition = DestinationWord;

    fn write(&mut self, index: u16, word: &DestinationWord, mirror: &mut Mirror) -> bool {
        mirror.write(TableId::Destinations, index.into(), word);
        true
    }
}
