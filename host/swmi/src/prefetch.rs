//! Hides the memory's latency when a network is larger than the processor's caches.

use std::hint::black_box;
use std::mem::discriminant;

use arrayvec::ArrayVec;
use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::view::View;

use crate::{Area, Network, Request};

/// Enough to keep the memory busy, and few enough for what they read to stay in the nearest cache.
const GROUP: usize = 256;

/// Reads the definitions that the first few of `requests` will need, and returns those requests.
///
/// [`screen`](crate::screen) waits for one cache miss after another. Here those of many requests overlap. It is a
/// hint alone, and changes no verdict.
pub fn prefetch<'a, 'pdu>(network: &Network, requests: &'a [Request<'pdu>]) -> &'a [Request<'pdu>] {
    let group = &requests[..requests.len().min(GROUP)];
    if network.is_large() {
        read_ahead(network, group);
    }
    group
}

/// Each loop follows one pointer for every request, and takes no branch on what it finds. So the processor runs
/// on to the next request's load instead of waiting.
fn read_ahead(network: &Network, group: &[Request<'_>]) {
    let (mut short_numbers, mut areas, mut tested) = (Few::new(), Few::new(), Few::new());
    for request in group {
        let Some(View::Setup(setup)) = View::parse(request.pdu) else { continue };
        match (setup.dialled.address, setup.area) {
            (Address::Short(number), _) => short_numbers.push((request.sender, number)),
            (Address::Ssi(called), Some(number)) => {
                areas.push((if setup.group_call { called } else { request.sender }, number));
                tested.extend((!setup.group_call).then_some(called));
            }
            _ => {}
        }
    }

    let parties = group.iter().map(|it| it.sender).chain(areas.iter().map(|&(owner, _)| owner));
    let parties = ArrayVec::<_, { 2 * GROUP }>::from_iter(parties);
    touch(&parties, |&ssi| network.is_listed(ssi));
    touch(&tested, |&ssi| network.registration(ssi));
    touch(&parties, |&ssi| network.profile(ssi).map(|it| (it.kind, it.barring.is_some())));

    let lists = Few::from_iter(
        short_numbers
            .iter()
            .filter_map(|&(ssi, number)| Some((network.profile(ssi)?.short_numbers.as_ref()?, number))),
    );
    let sets = Few::from_iter(
        areas.iter().filter_map(|&(owner, number)| Some((network.profile(owner)?.areas.as_ref()?, number))),
    );
    touch(&lists, |(list, _)| list.iter().len());
    touch(&sets, |(set, _)| set.entries().map(|(number, entry)| (number, entry.assignment())).last());

    let entries = Few::from_iter(lists.iter().filter_map(|&(list, number)| list.get(number)));
    let areas = Few::from_iter(sets.iter().filter_map(|&(set, number)| set.get(number)));
    touch(&entries, |entry| (entry.ssi, entry.external.is_some()));
    touch(&areas, |area| discriminant(&***area));
    touch(&areas, |area| if let Area::Sites(list) = &***area { list.ids().last().copied() } else { None });
}

type Few<T> = ArrayVec<T, GROUP>;

fn touch<T, R>(items: &[T], read: impl Fn(&T) -> R) {
    items.iter().for_each(|item| _ = black_box(read(item)));
}
