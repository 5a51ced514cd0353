//! The table of subscribers and groups: who is in it, and who should be.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rangemap::RangeInclusiveSet;
use tetrascreen_layout::tables::{Sizes, TableId};
use tetrascreen_swmi::pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Network, Placement, Settings};

use super::cuckoo::Cuckoo;
use super::definitions::{Definitions, Services, has_services};
use super::mirror::Mirror;

#[derive(Debug)]
pub struct Subscribers {
    table: Cuckoo,
    /// The identities in the table.
    residents: BTreeMap<u32, Services>,
    /// The identities with services that it lacks.
    missing: RangeInclusiveSet<u32>,
    definitions: Definitions,
}

impl Subscribers {
    pub fn new(sizes: Sizes, settings: &Settings) -> Self {
        Self {
            table: Cuckoo::new(TableId::Subscribers, sizes),
            residents: BTreeMap::new(),
            missing: RangeInclusiveSet::new(),
            definitions: Definitions::new(sizes, settings),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.missing.is_empty()
    }

    pub fn holds(&self, ssi: u32) -> bool {
        self.residents.contains_key(&ssi)
    }

    /// How many more identities the table takes.
    pub fn room(&self) -> usize {
        self.table.room()
    }

    /// Everyone in the table, from `first` upwards and then round to the lowest.
    pub fn residents_from(&self, first: u32) -> impl Iterator<Item = u32> {
        self.residents.range(first..).chain(self.residents.range(..first)).map(|(&ssi, _)| ssi)
    }

    /// Reads `range` from `network` again. The time this takes depends on the runs in it, not on their lengths.
    pub fn update(&mut self, network: &Network, range: SsiRange, mirror: &mut Mirror) {
        let mut leavers = self.residents_in(range);
        leavers.retain(|&ssi| !needs_slot(network, Ssi::from_low_bits(ssi)));
        leavers.iter().for_each(|&ssi| self.remove(ssi, mirror));

        self.missing.remove(numbers(range));
        for run in network.placements_within(range).filter(has_services) {
            self.missing.insert(numbers(run.identities));
            self.put_run(run, mirror);
        }
        if !leavers.is_empty() {
            self.put_missing(network, mirror);
        }
        self.recycle(mirror);
    }

    /// Counts `ssi` as missing if it has services. This comes before it leaves in [`Subscribers::swap`].
    pub fn give_notice(&mut self, network: &Network, ssi: Ssi) {
        if needs_slot(network, ssi) {
            self.missing.insert(numbers(ssi.into()));
        }
    }

    /// Frees the slots of `leaving`, and gives one to each of `arriving`, even if it has no services.
    pub fn swap(&mut self, network: &Network, leaving: &[Ssi], arriving: &[Ssi], mirror: &mut Mirror) {
        leaving.iter().for_each(|ssi| self.remove(ssi.get(), mirror));
        for &ssi in arriving {
            match network.placements_within(ssi.into()).next() {
                Some(run) => self.put_run(run, mirror),
                None => self.put(ssi.get(), Services::default(), mirror),
            }
        }
        self.recycle(mirror);
    }

    fn residents_in(&self, range: SsiRange) -> Vec<u32> {
        self.residents.range(numbers(range)).map(|(&ssi, _)| ssi).collect()
    }

    /// Rewrites those of `run` who are in the table, and adds as many of the rest as fit.
    fn put_run(&mut self, run: Placement<'_>, mirror: &mut Mirror) {
        let residents = self.residents_in(run.identities);
        if residents.is_empty() && self.table.room() == 0 {
            return;
        }
        let services = self.definitions.acquire(run, mirror);
        residents.iter().for_each(|&ssi| self.put(ssi, services, mirror));
        for ssi in numbers(run.identities).filter(|ssi| residents.binary_search(ssi).is_err()) {
            if self.table.room() == 0 {
                break;
            }
            self.put(ssi, services, mirror);
        }
        self.definitions.release(services);
    }

    /// Fills the table with missing identities, the lowest first.
    fn put_missing(&mut self, network: &Network, mirror: &mut Mirror) {
        let mut next = 0;
        while self.table.room() > 0
            && let Some(gap) = self.missing.overlapping(next..=u32::MAX).next()
        {
            // No more than could fit, so that the end of a long run is never searched for.
            let first = next.max(*gap.start());
            let last = (first + self.table.room() as u32 - 1).min(*gap.end());
            let range = SsiRange::new(Ssi::from_low_bits(first), Ssi::from_low_bits(last));
            for run in range.into_iter().flat_map(|range| network.placements_within(range)) {
                self.put_run(run, mirror);
            }
            next = last + 1;
        }
    }

    /// The one write that takes an identity from its old definitions to its new.
    fn put(&mut self, ssi: u32, services: Services, mirror: &mut Mirror) {
        if self.table.put(ssi, &self.definitions.word(ssi, services), mirror) {
            self.missing.remove(ssi..=ssi);
            self.definitions.share(services);
            if let Some(old) = self.residents.insert(ssi, services) {
                self.definitions.release(old);
            }
        }
    }

    fn remove(&mut self, ssi: u32, mirror: &mut Mirror) {
        if let Some(old) = self.residents.remove(&ssi) {
            self.table.remove(ssi, mirror);
            self.definitions.release(old);
        }
    }

    fn recycle(&mut self, mirror: &mut Mirror) {
        if self.definitions.recycle(mirror) {
            // The mirror sends only the words that differ.
            for (&ssi, &services) in &self.residents {
                self.table.put(ssi, &self.definitions.word(ssi, services), mirror);
            }
        }
    }
}

fn needs_slot(network: &Network, ssi: Ssi) -> bool {
    network.placements_within(ssi.into()).any(|it| has_services(&it))
}

fn numbers(range: SsiRange) -> RangeInclusive<u32> {
    range.first().get()..=range.last().get()
}
