//! A function on a lattice of frequencies, laid out for vector instructions.

/// The numbers that are worked on together. A slice of a [`Comb`] may reach so far past one turn.
pub(super) const LANES: usize = 8;

/// The frequencies `lowest + k × step` of the lattice, for `count` values of `k`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Band {
    pub(super) lowest: isize,
    pub(super) step: usize,
    pub(super) count: usize,
}

impl Band {
    /// One turn, centred on 0.
    pub(super) fn whole(length: usize, step: usize) -> Self {
        let count = length / step;
        Self {
            lowest: -((count / 2 * step) as isize),
            step,
            count,
        }
    }

    #[inline(always)]
    pub(super) fn at(self, k: usize) -> isize {
        self.lowest + (k * self.step) as isize
    }
}

/// `PARTS` functions on the circle, each with its values at any `step` apart as neighbours.
pub(super) struct Comb<const PARTS: usize> {
    values: Vec<f64>,
    step: u32,
    length: isize,
    /// The room for the values with one remainder.
    tooth: usize,
}

impl<const PARTS: usize> Comb<PARTS> {
    pub(super) fn new<T>(values: &[T], step: usize, part: impl Fn(&T, usize) -> f64) -> Self {
        let tooth = 2 * values.len() / step + LANES;
        let mut laid = Vec::with_capacity(PARTS * step * tooth);
        for index in 0..PARTS * step {
            let start = laid.len();
            let own = values
                .chunks_exact(step)
                .map(|next| part(&next[index % step], index / step));
            laid.extend(own);
            while laid.len() < start + tooth {
                laid.extend_from_within(start..laid.len().min(2 * start + tooth - laid.len()));
            }
        }
        Self {
            values: laid,
            step: step as u32,
            length: values.len() as isize,
            tooth,
        }
    }

    /// Where the values at `frequency`, `frequency + step` and so on begin. It lies within a turn of 0.
    #[inline(always)]
    pub(super) fn place(&self, frequency: isize) -> usize {
        let j = (frequency + if frequency < 0 { self.length } else { 0 }) as u32;
        (j % self.step) as usize * self.tooth + (j / self.step) as usize
    }

    #[inline(always)]
    pub(super) fn part(&self, part: usize) -> &[f64] {
        let size = self.step as usize * self.tooth;
        &self.values[part * size..][..size]
    }

    /// One part at `frequency` plus each of `band`, whose step is the comb's.
    #[inline(always)]
    pub(super) fn along(&self, part: usize, frequency: isize, band: Band) -> &[f64] {
        &self.part(part)[self.place(frequency + band.lowest)..][..band.count]
    }
}
