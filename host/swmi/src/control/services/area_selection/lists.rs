//! Reading and writing the lists of numbered areas that PDUs and profiles hold.

use tetrascreen_pdu::ss::Repeated;
use tetrascreen_pdu::ss::area_selection::NumberedArea;
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::{AreaNumber, Pdu};

use crate::control::common::encode::fitting;
use crate::{AreaEntry, Profile};

/// A number and its new entry, or `None` to delete it.
pub(super) type Edit = (AreaNumber, Option<AreaEntry>);

/// What `areas` asks for. `None` if it is empty, or holds number 0, an impossible area or bounds that disagree.
pub(super) fn edits(areas: &Repeated<NumberedArea>, assignment: Assignment) -> Option<Vec<Edit>> {
    let entry = |area: &NumberedArea| match &area.definition {
        Some(definition) => AreaEntry::from_definition(definition, assignment).map(Some),
        None => Some(None),
    };
    let edits: Option<Vec<Edit>> = match areas {
        Repeated::List(list) => list.iter().map(|area| Some((area.number?, entry(area)?))).collect(),
        Repeated::Range(first, last) if first.definition == last.definition => {
            let entry = entry(first)?;
            areas.map(|area| area.number).iter().map(|number| Some((number?, entry.clone()))).collect()
        }
        Repeated::Range(..) => None,
    };
    edits.filter(|edits| !edits.is_empty())
}

/// Puts `areas`, in order, into as few PDUs as will hold them.
pub(super) fn pack<P: Pdu>(mut areas: &[NumberedArea], pdu: impl Fn(&[NumberedArea]) -> P) -> Vec<P> {
    let mut pdus = Vec::new();
    while !areas.is_empty() {
        let len = (2..=areas.len()).take_while(|&len| fitting(&pdu(&areas[..len])).is_some()).last();
        let (these, rest) = areas.split_at(len.unwrap_or(1));
        pdus.push(pdu(these));
        areas = rest;
    }
    pdus
}

/// An area that the air cannot carry goes as not defined, so that no older one stands in for it.
pub(super) fn numbered(profile: &Profile, number: AreaNumber) -> NumberedArea {
    let definition = profile.areas.as_ref().and_then(|areas| areas.entry(number)?.definition());
    NumberedArea { number: Some(number), definition }
}
