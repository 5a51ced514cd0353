//! Which identities are in the tree, and which should be.

use std::cmp::Reverse;

use rangemap::{RangeInclusiveMap, RangeInclusiveSet};
use tetrascreen_layout::tables::IdentityWord;
use tetrascreen_swmi::{Settings, SiteId};

use super::definitions::{Definitions, Services};
use super::mirror::Mirror;
use super::source::{Registration, Run, Source, Span};
use super::tree::{Entry, MAX_ENTRIES, Tree};

/// Runs are split by site only while the tree has no more entries than this. The rest is room for changes.
const MAX_ENTRIES_BY_SITE: usize = 12_500;
/// The most that one more run adds.
const RUN_ENTRIES: usize = 2;

#[derive(Debug)]
pub struct Residents {
    pub(super) tree: Tree,
    /// What the tree holds. Neighbours with the same services are one run.
    runs: RangeInclusiveMap<u32, Services>,
    /// The identities that need an entry and have none.
    missing: RangeInclusiveSet<u32>,
    /// Those of them that are [guarded](Run::is_guarded).
    missing_guarded: RangeInclusiveSet<u32>,
    definitions: Definitions,
}

impl Residents {
    pub fn new(settings: &Settings) -> Self {
        Self {
            tree: Tree::new(),
            runs: RangeInclusiveMap::new(),
            missing: RangeInclusiveSet::new(),
            missing_guarded: RangeInclusiveSet::new(),
            definitions: Definitions::new(settings),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.missing.is_empty()
    }

    pub fn has_all_guarded(&self) -> bool {
        self.missing_guarded.is_empty()
    }

    /// Whether one more run fits.
    pub fn has_room(&self) -> bool {
        self.tree.len() + RUN_ENTRIES <= MAX_ENTRIES
    }

    /// How many runs the tree holds.
    pub fn count(&self) -> usize {
        self.runs.len()
    }

    /// The runs, each with its record.
    pub fn records(&self) -> impl Iterator<Item = (&Span, IdentityWord)> {
        self.runs.iter().map(|(span, &services)| (span, self.definitions.record(services)))
    }

    pub fn missing(&self) -> impl Iterator<Item = &Span> {
        self.missing.iter()
    }

    /// The run in the tree that holds `ssi`.
    pub fn run_at(&self, ssi: u32) -> Option<&Span> {
        self.runs.get_key_value(&ssi).map(|(span, _)| span)
    }

    /// The first run from `ssi` upwards and then round to the lowest, and whether it should stay even if it is idle.
    pub fn run_from(&self, ssi: u32) -> Option<(Span, bool)> {
        let (span, services) =
            self.runs.overlapping(ssi..=u32::MAX).next().or(self.runs.first_range_value())?;
        Some((span.clone(), services.is_guarded() && self.has_all_guarded()))
    }

    /// Reads `span` again. The time this takes depends on the runs in it, not on their lengths.
    pub(super) fn update(&mut self, source: Source<'_>, span: Span, mirror: &mut Mirror) {
        let entries_before = self.tree.len();
        let sites_were_on_host: RangeInclusiveMap<_, _> = (self.runs.overlapping(&span))
            .map(|(old, services)| (old.clone(), services.registration == Registration::OnHost))
            .collect();
        self.set(span.clone(), None);

        let (mut unsplit, mut may_join) = (Vec::new(), true);
        // Those who were in the tree, and the guarded, may push others out.
        for (has_precedence, limit) in [(true, MAX_ENTRIES + 4 * RUN_ENTRIES), (false, MAX_ENTRIES)] {
            for run in source.runs(span.clone()) {
                let before = sites_were_on_host.overlapping(&run.span).next().map(|(_, &on_host)| on_host);
                if has_precedence != (before.is_some() || run.is_guarded()) {
                    continue;
                }
                // Sites that have gone to the host stay there, so that a registration costs no write.
                let stays_on_host = before == Some(true) && run.is_subscriber();
                let registration =
                    if stays_on_host { Registration::OnHost } else { source.registration(&run) };
                if !source.needs_entry(&run, registration) {
                    continue;
                }
                if may_join && self.tree.len() + RUN_ENTRIES > limit {
                    may_join = self.join_sites();
                }
                if self.tree.len() + RUN_ENTRIES > limit {
                    self.miss(&run);
                    continue;
                }
                let services = self.put(&run, registration, mirror);
                if registration == Registration::OnHost && !stays_on_host {
                    unsplit.push((run, services));
                }
            }
        }
        unsplit.iter().for_each(|(run, services)| self.split_by_site(source, run, *services));
        if self.tree.len() > entries_before {
            self.join_sites();
        }
        self.trim(source);
        if self.runs.is_empty() {
            // An empty tree answers for SSI 0, which is right only if nobody is missing.
            self.admit_missing(source, mirror);
        }
    }

    /// Puts the run of `ssi` in the tree, which must have room. One without services is worth an entry while the
    /// tree is incomplete.
    pub(super) fn admit(&mut self, source: Source<'_>, ssi: u32, mirror: &mut Mirror) {
        let within = self.missing.get(&ssi).cloned().unwrap_or(ssi..=ssi);
        if let Some(run) = source.run_at(ssi, &within) {
            self.put(&run, source.registration(&run), mirror);
        }
    }

    /// Admits one of the missing runs, if there is one and it has room.
    pub(super) fn admit_missing(&mut self, source: Source<'_>, mirror: &mut Mirror) -> bool {
        let next = self.missing_guarded.first().or(self.missing.first()).filter(|_| self.has_room());
        next.map(|span| *span.start()).map(|ssi| self.admit(source, ssi, mirror)).is_some()
    }

    /// Leaves a whole run to the host. That never adds to the entries.
    pub(super) fn evict(&mut self, source: Source<'_>, span: Span) {
        self.set(span.clone(), None);
        for run in source.runs(span).filter(|run| source.needs_entry(run, source.registration(run))) {
            self.miss(&run);
        }
    }

    /// Gives the room of unused definitions to those that wait for it. Returns the keys whose records that outdates.
    pub(super) fn recycle(&mut self, mirror: &mut Mirror) -> Vec<u32> {
        if !self.definitions.recycle(mirror) {
            return Vec::new();
        }
        let current = |key| self.runs.get(&key).map(|&services| self.definitions.record(services));
        self.tree
            .entries()
            .filter(|entry| current(entry.key) != Some(entry.record))
            .map(|entry| entry.key)
            .collect()
    }

    /// Gives `site` to the records of the runs whose sites are on the host.
    pub(super) fn set_stand_in(&mut self, site: Option<SiteId>) {
        if std::mem::replace(&mut self.definitions.stand_in, site) != site {
            let unsplit =
                self.runs.iter().filter(|(_, services)| services.registration == Registration::OnHost);
            let unsplit: Vec<_> = unsplit.map(|(span, _)| span.clone()).collect();
            unsplit.into_iter().for_each(|span| self.refresh(span));
        }
    }

    /// The site that such records have in place of their own.
    pub(super) fn stand_in(&self) -> Option<SiteId> {
        self.definitions.stand_in
    }

    /// Derives the entries with these keys from the runs.
    pub(super) fn refresh(&mut self, keys: Span) {
        let entries = self.runs.overlapping(&keys).flat_map(|(span, &services)| {
            let (first, last, record) = (*span.start(), *span.end(), self.definitions.record(services));
            let follows_a_key = first.checked_sub(1).is_some_and(|before| self.runs.contains_key(&before));
            let start =
                (first < last && !follows_a_key).then_some(Entry { key: first, extends: false, record });
            start.into_iter().chain([Entry { key: last, extends: first < last, record }])
        });
        self.tree.splice(&keys, entries.filter(|entry| keys.contains(&entry.key)));
    }

    fn put(&mut self, run: &Run<'_>, registration: Registration, mirror: &mut Mirror) -> Services {
        let services = self.definitions.services(run, registration, mirror);
        self.set(run.span.clone(), Some(services));
        services
    }

    /// Gives `span` these services, or no entry. Either way it no longer counts as missing.
    fn set(&mut self, span: Span, services: Option<Services>) {
        let (first, last) = (*span.start(), *span.end());
        for (old, &services) in self.runs.overlapping(&span) {
            self.definitions
                .count_users(services, -i64::from(last.min(*old.end()) - first.max(*old.start()) + 1));
        }
        self.missing.remove(span.clone());
        self.missing_guarded.remove(span.clone());
        match services {
            Some(services) => {
                self.definitions.count_users(services, i64::from(last - first + 1));
                self.runs.insert(span, services);
            }
            None => self.runs.remove(span),
        }
        // A neighbour may have gained or lost the key at its near end.
        self.refresh(first.saturating_sub(1)..=last + 1);
    }

    fn miss(&mut self, run: &Run<'_>) {
        self.missing.insert(run.span.clone());
        if run.is_guarded() {
            self.missing_guarded.insert(run.span.clone());
        }
    }

    /// Gives each part of `run` its own site, if the tree has room for them all.
    fn split_by_site(&mut self, source: Source<'_>, run: &Run<'_>, services: Services) {
        let room = MAX_ENTRIES_BY_SITE.saturating_sub(self.tree.len());
        let parts: Vec<_> = source.registrations(run).take(room + 1).collect();
        if parts.len() <= room {
            for (part, registration) in parts {
                self.set(part, source.needs_entry(run, registration).then(|| services.at(registration)));
            }
        }
    }

    /// Joins neighbours that differ only in their sites, the most numerous first, until the tree is within
    /// [`MAX_ENTRIES_BY_SITE`]. Returns whether it is.
    fn join_sites(&mut self) -> bool {
        if self.tree.len() <= MAX_ENTRIES_BY_SITE {
            return true;
        }
        let mut fleets: Vec<(usize, Span, Services)> = Vec::new();
        for (span, services) in
            self.runs.iter().map(|(span, resident)| (span, resident.at(Registration::OnHost)))
        {
            match fleets.last_mut() {
                Some((parts, fleet, shared)) if fleet.end() + 1 == *span.start() && *shared == services => {
                    (*parts, *fleet) = (*parts + 1, *fleet.start()..=*span.end());
                }
                _ => fleets.push((1, span.clone(), services)),
            }
        }
        fleets.retain(|&(parts, ..)| parts > 1);
        fleets.sort_by_key(|&(parts, ..)| Reverse(parts));
        fleets.into_iter().any(|(_, fleet, services)| {
            self.set(fleet, Some(services));
            self.tree.len() <= MAX_ENTRIES_BY_SITE
        })
    }

    /// Evicts runs until the tree is within its capacity, the guarded last.
    fn trim(&mut self, source: Source<'_>) {
        while self.tree.len() > MAX_ENTRIES
            && let Some((span, _)) = self
                .runs
                .iter()
                .rfind(|(_, services)| !services.is_guarded())
                .or(self.runs.last_range_value())
        {
            self.evict(source, span.clone());
        }
    }
}
