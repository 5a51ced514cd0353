//! Walks over ranges of identities that have a value each. Every input is in ascending order, with no overlaps.

use std::iter;

use tetrascreen_pdu::{Ssi, SsiRange};

/// Whatever either side covers, cut wherever either side is, with the value on each.
pub(crate) fn overlay<A: Copy, B: Copy>(
    mut left: impl Iterator<Item = (SsiRange, A)>,
    mut right: impl Iterator<Item = (SsiRange, B)>,
) -> impl Iterator<Item = (SsiRange, Option<A>, Option<B>)> {
    let (mut left_head, mut right_head) = (left.next(), right.next());
    iter::from_fn(move || {
        let heads = left_head.map(|(range, _)| range).into_iter().chain(right_head.map(|(range, _)| range));
        let first = heads.clone().map(SsiRange::first).min()?;
        let ends = heads.map(|head| match head.first() {
            later if later > first => Ssi::from_low_bits(later.get() - 1),
            _ => head.last(),
        });
        let piece = SsiRange::new(first, ends.min()?)?;
        Some((piece, take(&mut left_head, &mut left, piece), take(&mut right_head, &mut right, piece)))
    })
}

/// Takes `piece` off the front of `head`, if that is where `head` starts.
fn take<T: Copy>(
    head: &mut Option<(SsiRange, T)>,
    tail: &mut impl Iterator<Item = (SsiRange, T)>,
    piece: SsiRange,
) -> Option<T> {
    let (range, value) = head.filter(|(range, _)| range.first() == piece.first())?;
    let rest = Ssi::new(piece.last().get() + 1).and_then(|next| SsiRange::new(next, range.last()));
    *head = rest.map(|rest| (rest, value)).or_else(|| tail.next());
    Some(value)
}

/// The ranges that differ, each with what it had and what it has.
pub(crate) fn changed<T: Copy + PartialEq>(
    old: impl Iterator<Item = (SsiRange, T)>,
    new: impl Iterator<Item = (SsiRange, T)>,
) -> impl Iterator<Item = (SsiRange, Option<T>, Option<T>)> {
    overlay(old, new).filter(|(_, before, after)| before != after)
}
