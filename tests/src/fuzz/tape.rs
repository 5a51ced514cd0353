//! A fuzzer's input, read as a series of choices.

use tetrascreen::{BitBuf, Bits};

/// What is left of an input. Past its end every number is 0, and every string empty.
#[derive(Debug, Default)]
pub struct Tape<'a>(pub &'a [u8]);

impl<'a> Tape<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() % 2 == 1
    }

    /// The most significant byte comes first.
    pub fn number(&mut self, bytes: usize) -> u32 {
        (0..bytes).fold(0, |number, _| number << 8 | u32::from(self.byte()))
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[usize::from(self.byte()) % items.len()].clone()
    }

    /// A length of one byte, then that many.
    pub fn bytes(&mut self) -> &'a [u8] {
        let len = self.byte();
        self.take(len.into())
    }

    /// A length of two bytes, then that many bits: at most 4,095. The rest of their last byte is noise.
    pub fn bits(&mut self) -> Bits<'a> {
        let len = self.number(2) as usize % 4096;
        let bytes = self.take(len.div_ceil(8));
        Bits::new(bytes, len.min(8 * bytes.len())).expect("the bytes hold the bits")
    }

    fn take(&mut self, len: usize) -> &'a [u8] {
        self.0.split_off(..len.min(self.0.len())).unwrap_or_default()
    }
}

/// `before`, then what [`Tape::bits`] reads as `bits`.
pub fn with_bits(before: &[u8], bits: &BitBuf) -> Vec<u8> {
    [before, &(bits.len() as u16).to_be_bytes(), bits.as_bytes()].concat()
}
