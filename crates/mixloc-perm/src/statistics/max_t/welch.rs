//! Each variable's studentised statistic: Welch's t or F, on a scale that all variables share.
//!
//! This is Johansen's statistic for one variable, padded in the same way. Its degrees of freedom
//! differ between variables and arrangements, so it is carried to the root of the chi-square with
//! nearly its tail. For two groups that is a normal score, and takes the sign of the difference.

use super::{
    step_down::{Member, Strengths},
    variable::Variable,
};
use crate::{
    counting::BATCH,
    design::Design,
    kernels::row_sums::{Tiles, WIDEST},
    options::Alternative,
    statistics::{design_sums::DesignSums, studentised::reference::Point},
};

pub(crate) struct Welch<'a> {
    values: DesignSums<'a>,
    squares: DesignSums<'a>,
    side: Alternative,
}

#[derive(Default)]
pub(crate) struct Scratch {
    values: Vec<f64>,
    squares: Vec<f64>,
    strengths: Vec<[f64; BATCH]>,
}

/// The data's own signed score for one column of unit length, and a bound on its rounding error.
pub(crate) fn observed(column: &[f64], variable: &Variable, design: &Design) -> (f64, f64) {
    let mut sums = vec![[0.0; 2]; design.classes.sizes.len()];
    for (y, &group) in column.iter().zip(&design.classes.of_row) {
        let [sum, squares] = &mut sums[group as usize];
        (*sum, *squares) = (*sum + y, *squares + y * y);
    }
    let score = score(design, |group| sums[group]);
    let error = 4.0 * variable.blur * (design.rows() as f64).sqrt() * (1.0 + score.abs());
    (score, error)
}

/// The statistic that is reported for a score: itself for two groups, and else its square.
pub(crate) fn statistic(score: f64, design: &Design) -> f64 {
    if design.model.rank() == 1 {
        score
    } else {
        score * score
    }
}

/// `sums` gives a group's sum and sum of squares.
#[inline(always)]
fn score(design: &Design, sums: impl Fn(usize) -> [f64; 2]) -> f64 {
    let pad = 1.0 / (design.rows() - 1) as f64;
    let shares = &design.model.gains;
    let group = |g: usize| {
        let ([sum, squares], share) = (sums(g), shares[g]);
        let mean = sum * share;
        (mean, 1.0 / ((squares - mean * sum + pad) * share * share))
    };
    let (mut total, mut pulled) = (0.0, 0.0);
    for (mean, weight) in (0..shares.len()).map(group) {
        total += weight;
        pulled += weight * mean;
    }
    let inverse = 1.0 / total;
    let (centre, mut t, mut a) = (pulled * inverse, 0.0, 0.0);
    for ((mean, weight), share) in (0..shares.len()).map(group).zip(shares) {
        t += weight * (mean - centre).powi(2);
        a += (1.0 - weight * inverse).powi(2) * share;
    }
    let root = Point::new(t, design.model.rank() as f64, a)
        .chi_squared()
        .sqrt();
    if shares.len() == 2 {
        root.copysign(sums(0)[0])
    } else {
        root
    }
}

impl<'a> Welch<'a> {
    /// `columns` holds the standardised variables one after another.
    pub(crate) fn new(
        columns: &[f64],
        members: &[Member],
        design: &'a Design,
        side: Alternative,
    ) -> Self {
        let n = design.rows();
        let sums = |power: i32| {
            let entry = |i: usize, j: usize| columns[members[j].variable * n + i].powi(power);
            DesignSums::new(design, Tiles::new(n, members.len(), entry))
        };
        Self {
            values: sums(1),
            squares: sums(2),
            side,
        }
    }
}

impl Strengths for Welch<'_> {
    type Scratch = Scratch;

    fn work(&self) -> f64 {
        let scoring = self.values.tiles.columns() * (150 + 40 * self.values.count());
        2.0 * self.values.work() + scoring as f64
    }

    #[inline(always)]
    fn of_tile<'s>(
        &self,
        index: usize,
        batch: &[u32],
        _: usize,
        scratch: &'s mut Scratch,
    ) -> &'s mut [[f64; BATCH]] {
        let tile = self.values.tiles.get(index);
        let stride = self.values.count() * tile.width;
        let values = self.values.of_tile(index, batch, &mut scratch.values);
        let squares = self.squares.of_tile(index, batch, &mut scratch.squares);
        scratch.strengths.resize(WIDEST, [0.0; BATCH]);
        let strengths = &mut scratch.strengths[..tile.columns];
        let arrangements = values
            .chunks_exact(stride)
            .zip(squares.chunks_exact(stride));
        for (b, (values, squares)) in arrangements.enumerate() {
            for (j, column) in strengths.iter_mut().enumerate() {
                let sums = |g: usize| [values[g * tile.width + j], squares[g * tile.width + j]];
                column[b] = self.side.strength(score(self.values.design, sums));
            }
        }
        strengths
    }

    #[inline(always)]
    fn statistic(&self, strength: f64, _: f64) -> f64 {
        statistic(strength, self.values.design)
    }
}
