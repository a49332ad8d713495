//! A matrix cut into narrow strips, whose rows fit in vector registers.

/// Rows are padded with zeros to a multiple of this many columns.
const LANES: usize = 4;
/// The most columns in a tile.
pub(crate) const WIDEST: usize = 3 * LANES;

/// Each tile holds its rows one after another, `WIDEST` columns wide; the last may be 4 or 8 wide.
pub(crate) struct Tiles {
    buffer: Vec<f64>,
    /// Where the first tile starts, which is on a cache line.
    skip: usize,
    rows: usize,
    columns: usize,
}

/// One strip of [`Tiles`].
#[derive(Clone, Copy)]
pub(crate) struct Tile<'a> {
    pub(crate) values: &'a [f64],
    /// The length of a row, padding included.
    pub(crate) width: usize,
    /// The number of real columns.
    pub(crate) columns: usize,
}

impl Tiles {
    pub(crate) fn new(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        const LINE: usize = 8;
        let mut buffer = vec![0.0; rows * columns.next_multiple_of(LANES) + LINE];
        let skip = buffer.as_ptr().align_offset(LINE * size_of::<f64>()) % LINE;
        for first in (0..columns).step_by(WIDEST) {
            let real = WIDEST.min(columns - first);
            let tile = buffer[skip + first * rows..].chunks_mut(real.next_multiple_of(LANES));
            for (i, row) in tile.take(rows).enumerate() {
                for (j, x) in row[..real].iter_mut().enumerate() {
                    *x = entry(i, first + j);
                }
            }
        }
        Self {
            buffer,
            skip,
            rows,
            columns,
        }
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    pub(crate) fn len(&self) -> usize {
        self.columns.div_ceil(WIDEST)
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Tile<'_> {
        let first = index * WIDEST;
        let columns = WIDEST.min(self.columns - first);
        let width = columns.next_multiple_of(LANES);
        Tile {
            values: &self.buffer[self.skip + first * self.rows..][..width * self.rows],
            width,
            columns,
        }
    }
}

/// `sum += weight * row`. A constant weight of 1 or -1 compiles to no multiplication.
#[inline(always)]
pub(crate) fn add<const W: usize>(sum: &mut [f64; W], weight: f64, row: &[f64; W]) {
    for j in 0..W {
        sum[j] += weight * row[j];
    }
}

/// The sum of the given rows. Two partial sums hide the latency of an addition.
#[inline(always)]
pub(crate) fn sum_rows<const W: usize>(tile: &[[f64; W]], rows: &[u32]) -> [f64; W] {
    let (mut even, mut odd) = ([0.0; W], [0.0; W]);
    let (pairs, last) = rows.as_chunks::<2>();
    for &[a, b] in pairs {
        add(&mut even, 1.0, &tile[a as usize]);
        add(&mut odd, 1.0, &tile[b as usize]);
    }
    if let [row] = *last {
        add(&mut even, 1.0, &tile[row as usize]);
    }
    add(&mut even, 1.0, &odd);
    even
}

/// The sum of the given rows, each times its weight.
#[inline(always)]
pub(crate) fn weigh_rows<const W: usize>(
    tile: &[[f64; W]],
    rows: &[u32],
    weights: &[f64],
) -> [f64; W] {
    let mut sum = [0.0; W];
    for (&row, &weight) in rows.iter().zip(weights) {
        add(&mut sum, weight, &tile[row as usize]);
    }
    sum
}
