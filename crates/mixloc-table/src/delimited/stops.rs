//! Finding the next of a few special bytes, 64 bytes at a time.
//!
//! Fields are so short that a byte-by-byte loop, or a call to `memchr` for each, spends most of its
//! time on mispredicted branches.

const BLOCK: usize = 64;

pub(crate) struct Stops<'a> {
    bytes: &'a [u8],
    wanted: [u8; 5],
    /// Where the current block starts, and a bit for each stop in it.
    start: usize,
    mask: u64,
}

impl<'a> Stops<'a> {
    pub(crate) fn new(bytes: &'a [u8], wanted: [u8; 5]) -> Self {
        let mut stops = Self {
            bytes,
            wanted,
            start: 0,
            mask: 0,
        };
        stops.load(0);
        stops
    }

    /// The first stop at or after `from`. The end of the bytes is a stop too.
    #[inline(always)]
    pub(crate) fn next(&mut self, from: usize) -> usize {
        let offset = from.wrapping_sub(self.start);
        if offset < BLOCK && self.mask >> offset != 0 {
            return from + (self.mask >> offset).trailing_zeros() as usize;
        }
        self.load(from);
        while self.mask == 0 {
            self.load(self.start + BLOCK);
        }
        self.start + self.mask.trailing_zeros() as usize
    }

    fn load(&mut self, start: usize) {
        let rest = &self.bytes[start..];
        self.start = start;
        self.mask = match rest.first_chunk() {
            Some(block) => mask(block, self.wanted),
            None => {
                let mut padded = [self.wanted[0]; BLOCK];
                padded[..rest.len()].copy_from_slice(rest);
                mask(&padded, self.wanted)
            }
        };
    }
}

/// The comparisons compile to vector instructions. One product then gathers eight flags to a byte.
#[inline]
fn mask(block: &[u8; BLOCK], [a, b, c, d, e]: [u8; 5]) -> u64 {
    let mut flags = [0; BLOCK];
    for (flag, &x) in flags.iter_mut().zip(block) {
        *flag = u8::from((x == a) | (x == b) | (x == c) | (x == d) | (x == e));
    }
    let words = flags.as_chunks::<8>().0.iter().enumerate();
    words.fold(0, |mask, (index, &word)| {
        mask | (u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * index)
    })
}
