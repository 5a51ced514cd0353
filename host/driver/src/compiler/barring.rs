//! Barring lists and closed user groups (BOC).

use std::collections::BTreeMap;

use tetrascreen_layout::Record;
use tetrascreen_layout::tables::{
    BARRING_ON_HOST, BARRING_ROWS, BarringString, BarringWord, CLOSED_USER_GROUP_ON_HOST, DIGITS, Sizes,
    TableId,
};
use tetrascreen_swmi::{Barring, ClosedUserGroup, FullNumber, InternationalPrefix};

use super::digits;
use super::mirror::Mirror;
use super::pool::{Pool, Store};

/// The rows of one list.
pub type Rows = [BarringWord; BARRING_ROWS];

/// Whether `barring` can reject any call.
pub fn bars_anything(barring: &Barring) -> bool {
    let Barring { outside_closed_user_group, services, tetra, external, .. } = barring;
    let has_strings = tetra.bars_anything() || external.bars_anything();
    *outside_closed_user_group || services.speech || services.data || has_strings
}

/// The rows for `barring`, unless it has too many strings, one that is too long, or a kind that the gateware lacks.
pub fn rows(barring: &Barring, prefix: InternationalPrefix) -> Option<Rows> {
    if [&barring.tetra, &barring.external]
        .iter()
        .any(|scope| scope.bar_all() || !scope.except_exactly().is_empty())
    {
        return None;
    }
    // The order of these keys is the one that the gateware needs. A string in both scopes takes one place.
    let mut strings = BTreeMap::new();
    for (scope, is_external) in [(&barring.tetra, false), (&barring.external, true)] {
        for (list, bars) in [(scope.except(), false), (scope.bar(), true)] {
            for &string in list {
                let number = Some(FullNumber::new(string, prefix)).filter(|number| number.len() <= DIGITS)?;
                let digits = digits::padded(number.left_aligned(), number.len());
                let unscoped = BarringString { bars, digits, ..Default::default() };
                let string = strings.entry((number.len(), bars, digits)).or_insert(unscoped);
                string.external |= is_external;
                string.tetra |= !is_external;
                if strings.len() > 2 * BARRING_ROWS {
                    return None;
                }
            }
        }
    }
    let mut strings = strings.values();
    let mut next = || strings.next().map_or(0, Record::to_integer);
    let mut rows: Rows =
        std::array::from_fn(|_| BarringWord { first: next(), second: next(), ..Default::default() });
    rows[0].confined = barring.outside_closed_user_group;
    rows[0].speech = barring.services.speech;
    rows[0].data = barring.services.data;
    Some(rows)
}

#[derive(Debug)]
pub struct BarringLists;

impl BarringLists {
    pub fn pool(sizes: Sizes) -> Pool<Self> {
        Pool::new(Self, 1..(sizes.barring / BARRING_ROWS as u16).min(BARRING_ON_HOST.into()))
    }
}

impl Store for BarringLists {
    type Definition = Rows;

    fn write(&mut self, index: u16, rows: &Rows, mirror: &mut Mirror) -> bool {
        for (address, row) in (usize::from(index) * BARRING_ROWS..).zip(rows) {
            mirror.write(TableId::Barring, address, row);
        }
        true
    }
}

/// A closed user group has no words. The gateware only compares indices.
#[derive(Debug)]
pub struct ClosedUserGroups;

impl ClosedUserGroups {
    pub fn pool() -> Pool<Self> {
        Pool::new(Self, 1..CLOSED_USER_GROUP_ON_HOST)
    }
}

impl Store for ClosedUserGroups {
    type Definition = ClosedUserGroup;

    fn write(&mut self, _: u16, _: &ClosedUserGroup, _: &mut Mirror) -> bool {
        true
    }
}
