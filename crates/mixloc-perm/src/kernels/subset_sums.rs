//! Sums over subsets of rows that are given as bit masks.
//!
//! Every subset of five neighbouring rows has its sum in a table, so that one addition serves five
//! bits of a mask, and the masks need not be turned into lists of rows.

use super::row_sums::{Tiles, add};

const BITS: usize = 5;
const SUBSETS: usize = 1 << BITS;
/// The pieces of one word of a mask, the last of which is short.
pub(crate) const PIECES: usize = 64usize.div_ceil(BITS);

/// The table: a row for each subset of each piece of each word.
pub(crate) fn table(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Tiles {
    Tiles::new(table_rows(rows), columns, |index, j| {
        let (piece, subset) = (index / SUBSETS, index % SUBSETS);
        let first = piece / PIECES * 64 + piece % PIECES * BITS;
        let members = (0..BITS).filter(|bit| subset >> bit & 1 == 1 && first + bit < rows);
        members.map(|bit| entry(first + bit, j)).sum()
    })
}

pub(crate) fn table_rows(rows: usize) -> usize {
    rows.div_ceil(64) * PIECES * SUBSETS
}

/// Adds to each of `sums` the rows of its mask, from one tile of the table. Taking one word of all
/// masks at a time keeps that word's part of the table in cache.
#[inline(always)]
pub(crate) fn add_masked<const W: usize>(tile: &[[f64; W]], masks: &[u64], sums: &mut [[f64; W]]) {
    let words = tile.as_chunks::<SUBSETS>().0.as_chunks::<PIECES>().0;
    for (word, pieces) in words.iter().enumerate() {
        for (sum, mask) in sums.iter_mut().zip(masks.chunks_exact(words.len())) {
            let part =
                |piece: usize| &pieces[piece][(mask[word] >> (BITS * piece)) as usize % SUBSETS];
            // Two partial sums hide the latency of an addition.
            let (mut even, mut odd) = (*part(0), *sum);
            for pair in 0..PIECES / 2 {
                add(&mut odd, 1.0, part(2 * pair + 1));
                add(&mut even, 1.0, part(2 * pair + 2));
            }
            add(&mut even, 1.0, &odd);
            *sum = even;
        }
    }
}
