//! The statistics of a simulated study, computed without allocation.
//!
//! They are those of `mixloc-stats`, and a test holds them to it.

use std::ops::Range;

use super::study::Study;
use crate::{lower::Lower, table::Pool};

/// A 0/1 variable whose residual is shorter than this has none: a real one is at least about 1/2.
const NO_RESIDUAL: f64 = 1e-5;

/// Room to work in.
#[derive(Default)]
pub(super) struct Bench {
    error: Lower,
    total: Lower,
    pool: Pool,
    between: Pool,
    vector: Vec<f64>,
}

/// The roots of `E` and `E + H`.
pub(super) struct Ratio<'a> {
    error: &'a Lower,
    total: &'a Lower,
}

impl Ratio<'_> {
    pub(super) fn dim(&self) -> usize {
        self.error.dim()
    }

    /// Minus the log of Wilks' ratio for some variables, given all those before them.
    pub(super) fn of(&self, variables: Range<usize>) -> f64 {
        let step = |j| (self.total.pivot(j) / self.error.pivot(j)).ln();
        2.0 * variables.map(step).sum::<f64>()
    }

    pub(super) fn of_all(&self) -> f64 {
        self.of(0..self.dim())
    }
}

impl Bench {
    /// `-2 ln lambda`.
    pub(super) fn likelihood_ratio(&mut self, study: &Study) -> f64 {
        let table = &study.table;
        table.g_squared() + table.subjects as f64 * self.within_states(study, 0..table.states())
    }

    /// Minus the log of Wilks' ratio for the means of some states, against the error of all cells.
    pub(super) fn within_states(&mut self, study: &Study, states: Range<usize>) -> f64 {
        self.total.reset_to(0, &study.error);
        for state in states {
            study
                .table
                .contrasts(state, &study.means, &mut self.pool, |v| {
                    self.total.add_outer(v)
                });
        }
        Ratio {
            error: &study.error,
            total: &self.total,
        }
        .of_all()
    }

    /// The comparison of the groups' means, or of one group's with the null's, with the states scored
    /// 0/1. `None` if there is no variable, or their scatter within groups is singular.
    pub(super) fn scored(&mut self, study: &Study) -> Option<Ratio<'_>> {
        let table = &study.table;
        let is_scored = |&state: &usize| table.null.is_some() || table.totals[state] > 0;
        let scores = (0..table.states()).filter(is_scored).count() - 1;
        let dim = scores + study.dim();
        if dim == 0 || table.subjects < (table.sizes.len() + dim) as u64 {
            return None;
        }
        self.error.reset_to(scores, &study.error);
        self.total.reset(dim);
        self.between.reset(dim);
        for (group, &size) in table.sizes.iter().enumerate() {
            self.pool.reset(dim);
            for (rank, state) in (0..table.states()).filter(is_scored).enumerate() {
                let cell = group * table.states() + state;
                let centre = |score: usize| table.null.map_or(0.0, |null| null[score]);
                self.vector.clear();
                self.vector
                    .extend((1..=scores).map(|score| f64::from(score == rank) - centre(score)));
                self.vector.extend(study.mean(cell));
                if let Some(contrast) = self.pool.add(table.counts[cell] as f64, &self.vector) {
                    self.error.add_outer(contrast);
                }
            }
            if let Some(contrast) = self.between.add(size as f64, self.pool.mean()) {
                self.total.add_outer(contrast);
            }
        }
        if table.null.is_some() {
            self.total.add_outer(self.between.against_zero());
        }
        for j in 0..dim {
            self.vector.copy_from_slice(self.error.column(j));
            self.total.add_outer(&mut self.vector);
        }
        let has_residuals = (0..scores).all(|j| self.error.pivot(j) > NO_RESIDUAL);
        has_residuals.then_some(Ratio {
            error: &self.error,
            total: &self.total,
        })
    }

    /// The generalised Mahalanobis distance of two groups, scaled to its chi-square limit.
    pub(super) fn mahalanobis(&mut self, study: &Study) -> f64 {
        let table = &study.table;
        let (n1, n2) = (table.sizes[0] as f64, table.sizes[1] as f64);
        let mut distance = 0.0;
        for state in (0..table.states()).filter(|&state| table.totals[state] > 0) {
            let (p1, p2) = (
                table.row(0)[state] as f64 / n1,
                table.row(1)[state] as f64 / n2,
            );
            let means = table.df_error() as f64 * self.spread(study, state);
            distance += (p1 - p2) * (p1 / p2).ln() + (p1 + p2) * means;
        }
        distance * n1 * n2 / (n1 + n2)
    }

    /// Matusita's distance times the number of subjects.
    pub(super) fn matusita(&mut self, study: &Study) -> f64 {
        let table = &study.table;
        let (groups, n) = (table.sizes.len() as f64, table.subjects as f64);
        let mut affinity = 0.0;
        for state in (0..table.states()).filter(|&state| table.totals[state] > 0) {
            let ln_share =
                |(group, &size): (usize, &u64)| (table.row(group)[state] as f64 / size as f64).ln();
            let ln_shares: f64 = table.sizes.iter().enumerate().map(ln_share).sum();
            affinity += ((ln_shares - 0.5 * n * self.spread(study, state)) / groups).exp();
        }
        2.0 * n * (1.0 - affinity)
    }

    /// The sum over groups of `d' W⁻¹ d`, for `d` a cell's mean less the plain average of its state's.
    fn spread(&mut self, study: &Study, state: usize) -> f64 {
        let mut sum = 0.0;
        self.pool.reset(study.dim());
        for cell in (state..study.table.counts.len()).step_by(study.table.states()) {
            if let Some(contrast) = self.pool.add(1.0, study.mean(cell)) {
                study.error.solve(contrast);
                sum += contrast.iter().map(|z| z * z).sum::<f64>();
            }
        }
        sum
    }
}
