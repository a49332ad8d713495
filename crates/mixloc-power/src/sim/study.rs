//! The sufficient statistics of one study, drawn without its rows.

use mixloc_stats::formulas::Lower;
use rand::RngExt;
use rand_distr::{ChiSquared, StandardNormal};

use crate::{job::Job, model::Model, rows::Generator, table::Table};

/// Counts, cell means and the scatter within cells, in the units of the [`Model`].
pub(super) struct Study<'a> {
    pub(super) table: Table<'a>,
    /// By cell and variable; meaningless for an empty cell.
    pub(super) means: Vec<f64>,
    /// How many of the first variables are covariates. They need no slopes, which no test depends on.
    pub(super) covariates: usize,
    /// The root of the sums of squares and products within cells.
    pub(super) error: Lower,
    part: Lower,
    /// The degrees of freedom of each distinct covariance matrix.
    dfs: Vec<u64>,
}

impl<'a> Study<'a> {
    pub(super) fn new(job: Job<'a>) -> Self {
        Self {
            table: Table::new(job),
            means: vec![0.0; job.model.cells() * job.model.width()],
            covariates: job.model.covariates,
            error: Lower::default(),
            part: Lower::default(),
            dfs: vec![0; job.model.roots.distinct.len()],
        }
    }

    pub(super) fn dim(&self) -> usize {
        self.error.dim()
    }

    pub(super) fn mean(&self, cell: usize) -> &[f64] {
        &self.means[cell * self.dim()..][..self.dim()]
    }

    /// Draws the continuous statistics, given the table. They are independent: the means are normal,
    /// and the scatter is a sum of one Wishart matrix for each distinct covariance matrix.
    pub(super) fn draw_outcomes(&mut self, model: &Model, rng: &mut Generator) {
        let (dim, roots) = (model.width(), &model.roots);
        self.dfs.fill(0);
        for (cell, &n) in self
            .table
            .counts
            .iter()
            .enumerate()
            .filter(|&(_, &n)| n > 0)
        {
            self.dfs[roots.index[cell]] += n - 1;
            let (mean, scale) = (
                &mut self.means[cell * dim..][..dim],
                (n as f64).sqrt().recip(),
            );
            mean.fill_with(|| scale * rng.sample::<f64, _>(StandardNormal));
            if roots.index[cell] > 0 {
                roots.of_cell(cell).multiply(mean);
            }
            mean[model.covariates..]
                .iter_mut()
                .zip(model.mean(cell))
                .for_each(|(x, centre)| *x += centre);
        }
        wishart(dim, self.dfs[0], rng, &mut self.error);
        for (root, &df) in roots.distinct.iter().zip(&self.dfs).skip(1) {
            wishart(dim, df, rng, &mut self.part);
            for j in 0..dim {
                root.multiply(self.part.column_mut(j));
                self.error.add_outer(self.part.column_mut(j));
            }
        }
    }
}

/// The root of a standard Wishart matrix, by Bartlett's (1933) decomposition. It has only `df` columns
/// if that is less than `dim`.
pub(crate) fn wishart(dim: usize, df: u64, rng: &mut Generator, root: &mut Lower) {
    root.reset(dim);
    for (j, left) in (0..dim).zip((1..=df).rev()) {
        let column = root.column_mut(j);
        let law = ChiSquared::new(left as f64).expect("degrees of freedom are positive");
        column[j] = rng.sample(law).sqrt();
        column[j + 1..].fill_with(|| rng.sample(StandardNormal));
    }
}
