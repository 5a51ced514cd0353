//! Where a key may lie in a hashed table.
//!
//! A key has two candidate buckets of two slots each. The gateware reads both on consecutive clocks, so a look-up
//! takes a fixed time and no write comes between the reads. The host chooses among the slots by cuckoo hashing.
//! An entry that is copied to its new slot before its old one is overwritten is never missed.

/// The buckets that one look-up reads.
pub const PROBES: usize = 2;

/// One round of Marsaglia's xorshift32, plus the AND of two rotations. A linear hash alone gives keys that are
/// numbered in sequence too few distinct buckets. This is still two levels of logic.
const fn scramble(input: u32) -> u32 {
    let mut state = input ^ input << 13;
    state ^= state >> 17;
    state ^= state << 5;
    state ^ (input.rotate_left(1) & input.rotate_left(8))
}

/// The candidate buckets for `key` in a table of `words` buckets, a power of two. They need not differ.
pub fn buckets(key: u32, words: usize) -> [usize; PROBES] {
    // The set goes in twice: from the key alone, one round brings only three of its bits down to the address.
    let mut state = key | key >> 8 << 19;
    core::array::from_fn(|_| {
        state = scramble(state);
        state as usize & (words - 1)
    })
}

/// The key of entry `number` in short-number list or area set `set`. Set 0 means "none", so key 0 is free to mark
/// an empty slot.
pub fn member_key(set: u16, number: u8) -> u32 {
    u32::from(set) << 8 | u32::from(number)
}

#[cfg(test)]
mod tests {
    #[test]
    fn buckets_are_the_low_bits_of_successive_states() {
        let from_seed_1: [usize; 2] = [270_369, 67_634_689];
        assert_eq!(super::buckets(1, 2048), from_seed_1.map(|state| state % 2048));
    }
}
