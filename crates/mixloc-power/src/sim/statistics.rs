//! Hands a simulated study's sufficient statistics to the formulas of `mixloc-stats`.

use std::ops::Range;

use mixloc_stats::formulas::{self, Lower, Pool, WilksRatio};

use super::study::Study;

/// A 0/1 variable whose residual is shorter than this has none: a real one is at least about 1/2.
const NO_RESIDUAL: f64 = 1e-5;

/// Room to work in.
#[derive(Default)]
pub(super) struct Bench {
    error: Lower,
    ratio: WilksRatio,
    pool: Pool,
    between: Pool,
    vector: Vec<f64>,
    contrasts: Vec<f64>,
}

impl Bench {
    /// `-2 ln lambda`.
    pub(super) fn likelihood_ratio(&mut self, study: &Study) -> f64 {
        let table = &study.table;
        table.g_squared() + table.subjects as f64 * self.within_states(study, 0..table.states())
    }

    /// Minus the log of Wilks' ratio for the means of some states, against the error of all cells.
    pub(super) fn within_states(&mut self, study: &Study, states: Range<usize>) -> f64 {
        self.ratio.reset(&study.error);
        for state in states {
            let add = |contrast: &mut [f64]| self.ratio.add(contrast);
            study
                .table
                .contrasts(state, &study.means, &mut self.pool, add);
        }
        -self.ratio.ln_step(study.covariates..study.dim())
    }

    /// The comparison of the groups' means, or of one group's with the null's, with the states scored
    /// 0/1. `None` if there is no variable, or their scatter within groups is singular.
    pub(super) fn scored(&mut self, study: &Study) -> Option<&WilksRatio> {
        let table = &study.table;
        let is_scored = |&state: &usize| table.null.is_some() || table.totals[state] > 0;
        let scores = (0..table.states()).filter(is_scored).count() - 1;
        let dim = scores + study.dim();
        if dim == 0 || table.subjects < (table.sizes.len() + dim) as u64 {
            return None;
        }
        self.error.reset_to(scores, &study.error);
        self.contrasts.clear();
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
                self.contrasts.extend(&*contrast);
            }
        }
        if table.null.is_some() {
            self.contrasts.extend(&*self.between.against_zero());
        }
        self.ratio.reset(&self.error);
        for contrast in self.contrasts.chunks_exact_mut(dim) {
            self.ratio.add(contrast);
        }
        let has_residuals = (0..scores).all(|j| self.error.pivot(j) > NO_RESIDUAL);
        has_residuals.then_some(&self.ratio)
    }

    /// The generalised Mahalanobis distance of two groups, scaled to its chi-square limit.
    pub(super) fn mahalanobis(&mut self, study: &Study) -> f64 {
        let table = &study.table;
        let shares = |state| [0, 1].map(|group| table.share(group, state));
        let states = table
            .seen_states()
            .map(|s| (shares(s), self.spread(study, s)));
        let (n1, n2) = (table.sizes[0] as f64, table.sizes[1] as f64);
        formulas::mahalanobis(states, table.df_error()) * n1 * n2 / (n1 + n2)
    }

    /// Matusita's distance times the number of subjects.
    pub(super) fn matusita(&mut self, study: &Study) -> f64 {
        let table = &study.table;
        let shares = |state| (0..table.sizes.len()).map(move |group| table.share(group, state));
        let states = table
            .seen_states()
            .map(|s| (shares(s), self.spread(study, s)));
        table.subjects as f64 * formulas::matusita(states, table.subjects)
    }

    fn spread(&mut self, study: &Study, state: usize) -> f64 {
        let cells = (state..study.table.counts.len()).step_by(study.table.states());
        let means = cells.map(|cell| study.mean(cell));
        formulas::spread(means, &mut self.pool, |v| study.error.solve(v))
    }
}
