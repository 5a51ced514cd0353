//! Where a key may lie in a hashed table.
//!
//! A key has four candidate slots, and the gateware reads them all, so a look-up takes a fixed time. The host
//! chooses among them by cuckoo hashing. A word cannot change between the four reads of one look-up, so an entry
//! that is copied to its new slot before its old one is overwritten is never missed.

/// The slots that one look-up reads.
pub const PROBES: usize = 4;

/// One round of Marsaglia's xorshift32, which is two levels of logic.
const fn scramble(mut state: u32) -> u32 {
    state ^= state << 13;
    state ^= state >> 17;
    state ^ state << 5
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
    fn slots_follow_the_xorshift32_sequence() {
        let from_seed_1: [usize; 4] = [270_369, 67_634_689, 2_647_435_461, 307_599_695];
        assert_eq!(super::slots(1, 16384), from_seed_1.map(|state| state % 16384));
    }
}
