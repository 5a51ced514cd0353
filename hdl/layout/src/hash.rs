//! Where a key may lie in a hashed table.
//!
//! A key has four candidate slots, and the gateware reads them all, so a look-up takes a fixed time. The host
//! chooses among them by cuckoo hashing. A word cannot change between the four reads of one look-up, so an entry
//! that is copied to its new slot before its old one is overwritten is never missed.

/// The slots that one look-up reads.
pub const PROBES: usize = 4;

/// One round of Marsaglia's xorshift32, plus the AND of two rotations. A linear hash alone gives identities that
/// are numbered in fleets too few distinct slots. This is still two levels of logic.
const fn scramble(input: u32) -> u32 {
    let mut state = input ^ input << 13;
    state ^= state >> 17;
    state ^= state << 5;
    state ^ (input.rotate_left(1) & input.rotate_left(8))
}

/// The candidate slots for `key` in a table of `words` words, a power of two. They need not differ.
pub fn slots(key: u32, words: usize) -> [usize; PROBES] {
    let mut state = key;
    core::array::from_fn(|_| {
        state = scramble(state);
        state as usize & (words - 1)
    })
}

/// The key of entry `number` in short-number list or area set `set`.
pub fn member_key(set: u16, number: u8) -> u32 {
    u32::from(set) << 8 | u32::from(number)
}

#[cfg(test)]
mod tests {
    #[test]
    fn slots_are_the_low_bits_of_successive_states() {
        let from_seed_1: [usize; 4] = [270_369, 67_634_689, 2_513_217_733, 316_497_102];
        assert_eq!(super::slots(1, 16384), from_seed_1.map(|state| state % 16384));
    }
}
