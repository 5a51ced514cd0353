//! The source of every choice that a generator makes.

use rand::distr::uniform::{SampleRange, SampleUniform};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen::{BitBuf, Digits, Mni, SiteId, Ssi};

/// A seeded generator.
#[derive(Clone, Debug)]
pub struct Random(ChaCha8Rng);

impl Random {
    /// The same `seed` gives the same choices on any machine.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// A generator that goes its own way.
    pub fn fork(&mut self) -> Self {
        Self::new(self.0.random())
    }

    /// Any value in `range`.
    pub fn within<T: SampleUniform>(&mut self, range: impl SampleRange<T>) -> T {
        self.0.random_range(range)
    }

    /// True one time in `times`.
    pub fn one_in(&mut self, times: u32) -> bool {
        self.0.random_ratio(1, times)
    }

    /// One of `items`, which must not be empty.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.within(0..items.len())].clone()
    }

    /// One of `items`, if there are any.
    pub fn choose<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items = Vec::from_iter(items);
        (!items.is_empty()).then(|| items.swap_remove(self.within(0..items.len())))
    }

    /// A length up to `max`. Short ones and the two extremes are the most likely.
    pub fn length(&mut self, min: usize, max: usize) -> usize {
        match self.within(0..16) {
            0 => min,
            1 => max,
            2 | 3 => self.within(min..=max),
            _ => self.within(min..=max.min(min + 40)),
        }
    }

    /// `len` bits of noise.
    pub fn bits(&mut self, len: usize) -> BitBuf {
        (0..len).map(|_| self.one_in(2)).collect()
    }

    /// Any identity.
    pub fn ssi(&mut self) -> Ssi {
        Ssi::from_low_bits(self.0.random())
    }

    /// Any site, listed or not.
    pub fn site_id(&mut self) -> SiteId {
        SiteId::new(self.within(0..=SiteId::MAX.get())).expect("the id is in range")
    }

    /// A network. Many differ from `home` in one bit, or are at the limit of what 15 digits can write.
    pub fn network_near(&mut self, home: Mni) -> Mni {
        match self.within(0..4) {
            0 => home,
            1 => Mni::from_low_bits(home.packed() ^ 1 << self.within(0..24)),
            2 => Mni::new(self.pick(&[0, 262, 999, 1000]), self.pick(&[0, 1, 9999, 10_000]))
                .expect("the codes are in range"),
            _ => Mni::from_low_bits(self.0.random()),
        }
    }

    /// An external number. Most digits are 0 or 1, so that numbers often begin alike.
    pub fn number(&mut self) -> Digits {
        let len = if self.one_in(5) { Digits::MAX_LEN } else { self.within(1..=Digits::MAX_LEN) };
        let plus = self.one_in(4).then_some(Digits::PLUS);
        self.continued(plus, len)
    }

    /// `start`, cut or continued to `len` digits.
    pub fn continued(&mut self, start: impl IntoIterator<Item = u8>, len: usize) -> Digits {
        let more = std::iter::repeat_with(|| {
            let highest = if self.one_in(4) { Digits::PLUS } else { 1 };
            self.within(0..=highest)
        });
        Digits::from_codes(start.into_iter().chain(more).take(len)).expect("at most 24 digits are asked for")
    }

    /// A hook for the direct port that says yes and no by turns, for up to `yes` and `no` clocks.
    pub fn bursts(&mut self, yes: u32, no: u32) -> Box<dyn FnMut() -> bool + Send> {
        let (mut random, mut answer, mut left) = (self.fork(), true, 0);
        Box::new(move || {
            if left == 0 {
                answer = !answer;
                left = random.within(1..=if answer { yes } else { no });
            }
            left -= 1;
            answer
        })
    }
}
