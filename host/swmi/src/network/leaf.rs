//! The numbers of 64 consecutive identities, packed.
//!
//! A leaf fills one cache line. That is enough for the end of a fleet's range, or for identities that are thinly
//! scattered. Only a leaf with more than ten changes of number keeps them on the heap.

use std::array;

use smallvec::SmallVec;

#[derive(Clone, Debug, Default)]
#[repr(align(64))]
pub(super) struct Leaf {
    /// A bit for each identity that has a number.
    present: u64,
    /// A bit for each of those whose number is not that of the one before.
    fresh: u64,
    /// A number for each bit of `fresh`.
    numbers: SmallVec<[u32; 10]>,
}
const _: () = assert!(size_of::<Leaf>() == 64);

impl Leaf {
    pub const LEN: usize = u64::BITS as usize;

    #[inline]
    pub fn get(&self, index: usize) -> Option<u32> {
        let rank = (self.fresh << (Self::LEN - 1 - index)).count_ones() as usize;
        (self.present >> index & 1 == 1).then(|| self.numbers.get(rank - 1).copied().unwrap_or_default())
    }

    pub fn unpack(&self) -> [Option<u32>; Self::LEN] {
        array::from_fn(|index| self.get(index))
    }

    pub fn pack(&mut self, numbers: &[Option<u32>; Self::LEN]) {
        (self.present, self.fresh) = (0, 0);
        self.numbers.clear();
        for (index, number) in numbers.iter().enumerate() {
            let Some(number) = number else { continue };
            self.present |= 1 << index;
            if self.numbers.last() != Some(number) {
                self.fresh |= 1 << index;
                self.numbers.push(*number);
            }
        }
    }
}
