//! Seeds for work that is split into blocks.

/// The seed that every sampled result uses unless the caller gives one.
pub const DEFAULT_SEED: u64 = 2008;

/// The seed of block number `index` of a job seeded with `seed`.
///
/// A job that gives each fixed-size block its own stream, and merges the blocks in order, has the
/// same result on any number of threads. For one `seed`, no two indices share a value.
#[inline]
pub fn stream_seed(seed: u64, index: u64) -> u64 {
    scramble(scramble(seed).wrapping_add(index))
}

/// One step of SplitMix64 (Steele, Lea and Flood 2014), a bijection on 64-bit words.
fn scramble(word: u64) -> u64 {
    let z = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
