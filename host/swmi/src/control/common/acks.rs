//! Sorts the users of a request into acknowledgements, so that each is in exactly one (EN 300 392-9, 8.3.2).

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::boc::Subscribers;
use tetrascreen_pdu::ss::{Masked, Repeated};
use tetrascreen_pdu::{Mni, Ssi, SsiRange, Tsi};

use super::encode::MAX_ANSWERS;

/// The length of a TSI with its address type, in bits.
const ADDRESS_BITS: usize = 50;

/// How a service's ACK can name its users, besides by a plain range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AckFormat {
    /// The most users in a list.
    pub max_list: usize,
    /// The most identities that a mask spans.
    max_mask: u32,
}

impl AckFormat {
    /// SNA and AS. The longest mask leaves 511 bits of an SS PDU for the other elements.
    pub const MASKED: Self = Self { max_list: Repeated::<Address>::MAX_LIST, max_mask: 1536 };
    /// BOC and AP, which have no masks.
    pub const UNMASKED: Self = Self { max_list: Subscribers::MAX_LISTED, max_mask: 0 };
}

/// It would take more than [`MAX_ANSWERS`] ACKs to name everybody.
#[derive(Debug)]
pub(crate) struct TooManyAcks;

/// Collects the result of each run of identities in a range, in ascending order.
pub(crate) struct RangeAcks<R> {
    format: AckFormat,
    by_result: Vec<(R, Vec<Block>)>,
    blocks: usize,
}

/// Ascending runs with one result, which one range can name: by itself, or with a mask if there are several.
struct Block {
    span: SsiRange,
    runs: Vec<SsiRange>,
}

impl Block {
    fn count(&self) -> usize {
        self.runs.iter().map(|run| run.count() as usize).sum()
    }

    fn identities(&self) -> impl Iterator<Item = Ssi> {
        self.runs.iter().flat_map(|run| run.first().get()..=run.last().get()).map(Ssi::from_low_bits)
    }

    /// The length of its bounds and mask.
    fn bits(&self) -> usize {
        2 * ADDRESS_BITS + if self.runs.len() > 1 { self.span.count() as usize } else { 0 }
    }

    /// Takes in a run that lies above it, if one range can name both.
    fn extend(&mut self, run: SsiRange, format: AckFormat) -> bool {
        let span = hull(self.span, run);
        let joined = self.span.union(run).is_some();
        if span.count() > format.max_mask && !(joined && self.runs.len() == 1) {
            return false;
        }
        match self.runs.last_mut() {
            Some(last) if joined => *last = hull(*last, run),
            _ => self.runs.push(run),
        }
        self.span = span;
        true
    }

    fn as_range(&self, mni: Mni) -> Masked<Address> {
        let [first, last] = [self.span.first(), self.span.last()].map(|ssi| Address::Tsi(Tsi { mni, ssi }));
        let range = Repeated::Range(first, last);
        if self.runs.len() == 1 {
            return range.into();
        }
        let mut members = self.identities().map(|ssi| Address::Tsi(Tsi { mni, ssi })).peekable();
        Masked::picking(range, |address| members.next_if_eq(&address).is_some())
    }
}

impl<R: Clone + PartialEq> RangeAcks<R> {
    pub fn new(format: AckFormat) -> Self {
        Self { format, by_result: Vec::new(), blocks: 0 }
    }

    /// Fails as soon as even the best packing could not hold all that was pushed.
    pub fn push(&mut self, run: SsiRange, result: R) -> Result<(), TooManyAcks> {
        let blocks = match self.by_result.iter().position(|(known, _)| *known == result) {
            Some(index) => &mut self.by_result[index].1,
            None => &mut self.by_result.push_mut((result, Vec::new())).1,
        };
        if !blocks.last_mut().is_some_and(|last| last.extend(run, self.format)) {
            blocks.push(Block { span: run, runs: vec![run] });
            self.blocks += 1;
        }
        let fits = self.by_result.len() <= MAX_ANSWERS && self.blocks <= MAX_ANSWERS * self.format.max_list;
        fits.then_some(()).ok_or(TooManyAcks)
    }

    /// The ACKs, in the order of their first identities. With only one result, that is the range itself.
    pub fn finish(self, mni: Mni) -> Result<Vec<(Masked<Address>, R)>, TooManyAcks> {
        let mut acks = Vec::new();
        for (result, mut blocks) in self.by_result {
            blocks.sort_by_cached_key(Block::count);
            let listed = if self.blocks == 1 { 0 } else { worth_listing(&blocks, self.format) };
            let (small, large) = blocks.split_at(listed);
            let mut identities: Vec<_> = small.iter().flat_map(Block::identities).collect();
            identities.sort_unstable();
            let lists = identities.chunks(self.format.max_list).map(|chunk| {
                let list = chunk.iter().map(|&ssi| Address::Tsi(Tsi { mni, ssi })).collect();
                (chunk[0], Repeated::List(list).into())
            });
            let ranges = large.iter().map(|block| (block.span.first(), block.as_range(mni)));
            acks.extend(lists.chain(ranges).map(|(first, users)| (first, users, result.clone())));
            if acks.len() > MAX_ANSWERS {
                return Err(TooManyAcks);
            }
        }
        acks.sort_by_key(|&(first, ..)| first);
        Ok(acks.into_iter().map(|(_, users, result)| (users, result)).collect())
    }
}

/// How many of the smallest `blocks` to name in lists, for the fewest ACKs and then the fewest bits.
fn worth_listing(blocks: &[Block], format: AckFormat) -> usize {
    let (mut listed, mut range_bits) = (0, blocks.iter().map(Block::bits).sum::<usize>());
    let mut best = ((blocks.len(), range_bits), 0);
    for (block, taken) in blocks.iter().zip(1..) {
        listed += block.count();
        range_bits -= block.bits();
        let acks = blocks.len() - taken + listed.div_ceil(format.max_list);
        best = best.min(((acks, range_bits + listed * ADDRESS_BITS), taken));
    }
    best.1
}

/// The shortest range that holds both.
pub(crate) fn hull(one: SsiRange, other: SsiRange) -> SsiRange {
    SsiRange::new(one.first().min(other.first()), one.last().max(other.last())).unwrap_or(one)
}
