//! The linear model behind a design, as sums over rows.
//!
//! A centred column has one *sum* for each group, or for each orthonormal regressor. The sum of
//! squares that the model explains is the total of `gain * sum²`.

use mixloc_stats::Result;

use crate::{
    arrangements::slots::Layout,
    data::{classes::Classes, whitened::Basis},
    kernels::row_sums::{add, sum_rows, weigh_rows},
    refusal,
};

/// Beyond this many rows, reading one takes longer than adding it.
const CACHED_ROWS: usize = 20_000;
/// The most groups, less one, that can be tested given covariates or blocks.
const MOST_INDICATORS: usize = 2000;

#[derive(Debug, Clone)]
pub(crate) struct Model {
    pub(crate) gains: Vec<f64>,
    /// The number of leading regressors that stand for covariates.
    pub(crate) untested: usize,
    regressors: Option<Regressors>,
}

#[derive(Debug, Clone)]
struct Regressors {
    /// For each orthonormal regressor, its value in each class.
    scores: Vec<Vec<f64>>,
    /// For each, what a drawn row gains by leaving its stratum's largest class.
    weights: Vec<Vec<f64>>,
}

impl Model {
    pub(crate) fn groups(classes: &Classes) -> Self {
        Self {
            gains: classes.sizes.iter().map(|&n| 1.0 / n as f64).collect(),
            untested: 0,
            regressors: None,
        }
    }

    pub(crate) fn regressors(
        basis: &Basis,
        untested: usize,
        classes: &Classes,
        layout: &Layout,
    ) -> Self {
        let mut scores = vec![vec![0.0; classes.sizes.len()]; basis.rank()];
        for (row, &class) in classes.of_row.iter().enumerate() {
            for (score, &x) in scores.iter_mut().zip(basis.row(row)) {
                score[class as usize] = x;
            }
        }
        let weights = Vec::new();
        let mut model = Self {
            gains: vec![1.0; basis.rank()],
            untested,
            regressors: Some(Regressors { scores, weights }),
        };
        model.follow(layout);
        model
    }

    /// Prepares for the drawn rows of a layout.
    pub(crate) fn follow(&mut self, layout: &Layout) {
        if let Some(Regressors { scores, weights }) = &mut self.regressors {
            let of_drawn = |score: &Vec<f64>| {
                let runs = layout.runs.iter();
                runs.flat_map(|run| run.span.clone().map(|_| score[run.class] - score[run.rest]))
                    .collect()
            };
            *weights = scores.iter().map(of_drawn).collect();
        }
    }

    pub(crate) fn has_groups(&self) -> bool {
        self.regressors.is_none()
    }

    /// The hypothesis degrees of freedom.
    pub(crate) fn rank(&self) -> usize {
        self.gains.len() - self.untested - usize::from(self.has_groups())
    }

    /// With one degree of freedom, what turns the first tested sum into a signed correlation.
    pub(crate) fn signed_gain(&self) -> Option<f64> {
        (self.rank() == 1).then(|| self.gains[self.untested..].iter().sum::<f64>().sqrt())
    }

    /// The regressors, or an indicator of each group but the last, as rows.
    pub(crate) fn columns(&self, classes: &Classes) -> Result<Vec<f64>> {
        if self.rank() > MOST_INDICATORS {
            return Err(refusal::too_many_groups(self.gains.len(), MOST_INDICATORS));
        }
        let entry = |class: usize, j: usize| match &self.regressors {
            Some(regressors) => regressors.scores[j][class],
            None => f64::from(class == j),
        };
        let row = |&class: &u32| (0..self.rank()).map(move |j| entry(class as usize, j));
        Ok(classes.of_row.iter().flat_map(row).collect())
    }

    /// The additions that one column takes in one arrangement.
    pub(crate) fn work(&self, layout: &Layout) -> f64 {
        let reading = if layout.rows.len() > CACHED_ROWS {
            3
        } else {
            1
        };
        let (drawn, sums) = ((reading * layout.drawn()) as f64, self.gains.len() as f64);
        if self.has_groups() {
            drawn + 4.0 * (sums + layout.runs.len() as f64)
        } else {
            2.0 * sums * (drawn + 2.0)
        }
    }

    /// The sums when each row of `tile` is in the class that `classes` gives it.
    #[inline(always)]
    pub(crate) fn project<const W: usize>(
        &self,
        classes: &[u32],
        tile: &[[f64; W]],
        sums: &mut [[f64; W]],
    ) {
        sums.fill([0.0; W]);
        let Some(regressors) = &self.regressors else {
            for (&class, row) in classes.iter().zip(tile) {
                add(&mut sums[class as usize], 1.0, row);
            }
            return;
        };
        for (sum, score) in sums.iter_mut().zip(&regressors.scores) {
            for (&class, row) in classes.iter().zip(tile) {
                add(sum, score[class as usize], row);
            }
        }
    }

    /// Updates the sums of each arrangement in a batch for moving its drawn rows out of their
    /// strata's largest classes.
    #[inline(always)]
    pub(crate) fn shift<const W: usize>(
        &self,
        layout: &Layout,
        batch: &[u32],
        tile: &[[f64; W]],
        sums: &mut [[f64; W]],
    ) {
        let arrangements = batch.chunks_exact(layout.drawn());
        if let Some(regressors) = &self.regressors {
            for (drawn, sums) in arrangements.zip(sums.chunks_exact_mut(self.gains.len())) {
                for (sum, weights) in sums.iter_mut().zip(&regressors.weights) {
                    add(sum, 1.0, &weigh_rows(tile, drawn, weights));
                }
            }
            return;
        }
        for stage in &layout.stages {
            for (drawn, sums) in arrangements
                .clone()
                .zip(sums.chunks_exact_mut(self.gains.len()))
            {
                for run in stage {
                    let moved = sum_rows(tile, &drawn[run.span.clone()]);
                    add(&mut sums[run.class], 1.0, &moved);
                    add(&mut sums[run.rest], -1.0, &moved);
                }
            }
        }
    }

    /// The fitted value in a class, from the sums of one column.
    pub(crate) fn fitted(&self, class: usize, sums: &[f64]) -> f64 {
        match &self.regressors {
            None => sums[class] * self.gains[class],
            Some(Regressors { scores, .. }) => scores
                .iter()
                .zip(sums)
                .map(|(score, sum)| score[class] * sum)
                .sum(),
        }
    }
}
