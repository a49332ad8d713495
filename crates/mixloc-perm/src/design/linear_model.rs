//! The linear model behind a design, as sums over rows.
//!
//! A centred column has one *sum* for each group, or for each orthonormal regressor. The sum of
//! squares that the model explains is the total of `gain * sum²`.

use crate::{
    arrangements::slots::Layout,
    data::{classes::Classes, whitened::Basis},
    kernels::row_sums::{add, sum_rows, weigh_rows},
};

#[derive(Debug, Clone)]
pub(crate) struct Model {
    pub(crate) gains: Vec<f64>,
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
            regressors: None,
        }
    }

    pub(crate) fn regressors(basis: &Basis, classes: &Classes, layout: &Layout) -> Self {
        let mut scores = vec![vec![0.0; classes.sizes.len()]; basis.rank()];
        for (row, &class) in classes.of_row.iter().enumerate() {
            for (score, &x) in scores.iter_mut().zip(basis.row(row)) {
                score[class as usize] = x;
            }
        }
        let weights = Vec::new();
        let mut model = Self {
            gains: vec![1.0; basis.rank()],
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
        self.gains.len() - usize::from(self.has_groups())
    }

    /// With one degree of freedom, what turns the first sum into a signed correlation.
    pub(crate) fn signed_gain(&self) -> Option<f64> {
        (self.rank() == 1).then(|| self.gains.iter().sum::<f64>().sqrt())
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
