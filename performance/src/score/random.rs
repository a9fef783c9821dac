//! `ran`: BSD's additive generator with 256 bytes of state, as the Music Kit used it.

const WORDS: usize = 63;
const MODULUS: i64 = (1 << 31) - 1;

pub(super) struct Random {
    state: [u32; WORDS],
    rear: usize,
}

impl Random {
    pub fn new(seed: u32) -> Self {
        let mut state = [seed.max(1); WORDS];
        for index in 1..WORDS {
            state[index] = (i64::from(state[index - 1] as i32) * 16_807).rem_euclid(MODULUS) as u32;
        }
        let mut random = Self { state, rear: 0 };
        for _ in 0..10 * WORDS {
            random.next();
        }
        random
    }

    /// From 0 to 1.
    pub fn next(&mut self) -> f64 {
        let front = (self.rear + 1) % WORDS;
        self.state[front] = self.state[front].wrapping_add(self.state[self.rear]);
        self.rear = front;
        f64::from(self.state[front] >> 1) / MODULUS as f64
    }
}
