//! Lists of accepted callers (`accepts_from`).

use std::sync::Arc;

use tetrascreen_layout::tables::{ACCEPTS_ON_HOST, AcceptsWord, TableId};
use tetrascreen_swmi::Identities;

use super::mirror::Mirror;
use super::pool::{Pool, Store};

const RANGES_IN_WORD: usize = 4;

/// Whether `callers` has more ranges than the gateware compares.
pub fn is_too_long(callers: &Identities) -> bool {
    callers.ranges().len() > 2 * RANGES_IN_WORD
}

#[derive(Debug)]
pub struct AcceptedCallers;

impl AcceptedCallers {
    pub fn pool() -> Pool<Self> {
        Pool::new(Self, 1..ACCEPTS_ON_HOST.into())
    }
}

impl Store for AcceptedCallers {
    type Definition = Arc<Identities>;

    fn write(&mut self, index: u16, callers: &Arc<Identities>, mirror: &mut Mirror) -> bool {
        let halves = [0, RANGES_IN_WORD].map(|start| {
            let range = |place| callers.ranges().get(start + place);
            AcceptsWord {
                first: std::array::from_fn(|place| range(place).map_or(1, |range| range.first().get())),
                last: std::array::from_fn(|place| range(place).map_or(0, |range| range.last().get())),
            }
        });
        mirror.write_from(TableId::AcceptsFrom, 2 * usize::from(index), halves);
        true
    }
}
