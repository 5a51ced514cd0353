//! Short-number lists and their destinations (SNA).

use std::collections::HashSet;
use std::sync::Arc;

use tetrascreen_layout::hash::member_key;
use tetrascreen_layout::tables::{BARRING_DIGITS, DestinationWord, END, SHORT_NUMBERS_ON_HOST, TableId};
use tetrascreen_swmi::pdu::{ShortNumber, Tsi};
use tetrascreen_swmi::{Settings, ShortNumberEntry, ShortNumbers};

use super::cuckoo::Cuckoo;
use super::mirror::Mirror;
use super::patterns;
use super::pool::{Pool, Store};

/// A list is on the device whole or not at all, because a number that the table lacks is "not defined".
#[derive(Debug)]
pub struct ShortNumberLists {
    settings: Settings,
    numbers: Cuckoo,
    destinations: Pool<Destinations>,
}

impl ShortNumberLists {
    pub fn pool(settings: &Settings) -> Pool<Self> {
        let numbers = Cuckoo::new(TableId::ShortNumbers);
        let destinations = Pool::new(Destinations, 0..TableId::Destinations.words() as u16);
        Pool::new(Self { settings: settings.clone(), numbers, destinations }, 1..SHORT_NUMBERS_ON_HOST)
    }

    fn has_room_for(&self, list: &ShortNumbers) -> bool {
        let destinations = list.iter().map(|(_, entry)| self.destination(entry));
        let new = destinations.filter(|word| self.destinations.find(word).is_none());
        list.iter().len() <= self.numbers.room()
            && new.collect::<HashSet<_>>().len() <= self.destinations.room()
    }

    fn add(&mut self, list: u16, number: ShortNumber, entry: &ShortNumberEntry, mirror: &mut Mirror) -> bool {
        let handle = self.destinations.intern(&self.destination(entry), mirror);
        self.destinations.count_users(handle, 1);
        let address = self.destinations.index(handle);
        address.is_some_and(|address| self.numbers.insert(member_key(list, number.0), address, mirror))
    }

    fn remove(&mut self, list: u16, number: ShortNumber, entry: &ShortNumberEntry, mirror: &mut Mirror) {
        self.numbers.remove(member_key(list, number.0), mirror);
        if let Some(handle) = self.destinations.find(&self.destination(entry)) {
            self.destinations.count_users(handle, -1);
        }
        // A destination is reached only through a list, and no call is reading this one.
        self.destinations.collect(mirror);
    }

    fn destination(&self, entry: &ShortNumberEntry) -> DestinationWord {
        let settings = &self.settings;
        let called = Tsi { mni: entry.mni.unwrap_or(settings.home), ssi: entry.ssi };
        let compared = entry.external.and_then(|dialled| settings.numbering().number(dialled));
        DestinationWord {
            ssi: called.ssi.get(),
            mcc: called.mni.mcc(),
            mnc: called.mni.mnc(),
            override_barring: entry.override_barring || entry.override_cad,
            override_cad: entry.override_cad,
            override_incoming: entry.overrides_accepts_from(settings),
            emergency: settings.is_emergency_destination(called, entry.external, false),
            group_emergency: settings.is_emergency_destination(called, entry.external, true),
            has_external: entry.external.is_some(),
            irregular: entry.external.is_some() && compared.is_none(),
            external: patterns::pack(compared.unwrap_or_default().codes(), END, BARRING_DIGITS),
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
