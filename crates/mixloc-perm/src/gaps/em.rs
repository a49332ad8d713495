//! One normal mean and covariance for rows with gaps, by the EM algorithm (Dempster, Laird and
//! Rubin 1977), hastened by Varadhan and Roland's (2008) squared extrapolation.

use mixloc_dist::Progress;

use super::patterns::{Conditional, Pattern};

/// The fit has converged once a step moves no parameter of the standardised columns by more.
const TOLERANCE: f64 = 1e-11;
/// A fit takes at most this many steps.
const MOST_STEPS: f64 = 3000.0;
/// A large one stops sooner, after about this many operations, but not before [`FEWEST_STEPS`].
const MOST_WORK: f64 = 2e10;
const FEWEST_STEPS: f64 = 60.0;
/// Progress is reported after this many patterns.
const REPORT_EVERY: usize = 256;

/// The fitting of standardised columns.
pub(super) struct Em<'a> {
    pub(super) patterns: &'a [Pattern],
    pub(super) dim: usize,
    /// Whether the means are fitted, or else held at 0.
    pub(super) fits_means: bool,
    /// The weight, in rows, of a prior that the columns are uncorrelated.
    pub(super) ridge: f64,
    pub(super) progress: &'a Progress,
}

pub(super) struct Fit {
    /// The means, and then the covariance matrix by rows.
    parameters: Vec<f64>,
    pub(super) steps: usize,
    pub(super) converged: bool,
}

impl Em<'_> {
    pub(super) fn fit(&self) -> Fit {
        let dim = self.dim;
        let work = self.patterns.len() as f64 * (dim as f64 + 3.0).powi(3);
        let limit = (MOST_WORK / work).clamp(FEWEST_STEPS, MOST_STEPS);
        let mut start = vec![0.0; dim + dim * dim];
        start[dim..]
            .iter_mut()
            .step_by(dim + 1)
            .for_each(|x| *x = 1.0);
        let mut steps = 0;
        let mut next = |from: &[f64]| {
            steps += 1;
            (self.step(from, steps as f64 / limit), steps)
        };
        let mut reach = 1.0f64;
        loop {
            let (first, _) = next(&start);
            let (second, steps) = next(&first);
            let converged = distance(&first, &second) <= TOLERANCE;
            if converged || steps as f64 >= limit {
                return Fit {
                    parameters: second,
                    steps,
                    converged,
                };
            }
            let (leap, length) = extrapolate(&start, &first, &second, reach);
            // A leap stands if it is a covariance matrix, and the step after it is not much longer.
            let landed = (self.least_pivot(&leap) >= -TOLERANCE).then(|| next(&leap).0);
            let allowed = 2.0 * length * distance(&start, &first);
            (start, reach) = match landed.filter(|landed| distance(&leap, landed) <= allowed) {
                Some(landed) if length >= reach => (landed, 4.0 * reach),
                Some(landed) => (landed, reach),
                None => (second, (length / 4.0).max(1.0)),
            };
        }
    }

    /// The least variance that a column of the fit has left, given those before it.
    pub(super) fn least_variance(&self, fit: &Fit) -> f64 {
        self.least_pivot(&fit.parameters)
    }

    fn least_pivot(&self, parameters: &[f64]) -> f64 {
        let (mut law, order) = (Conditional::new(self.dim), Vec::from_iter(0..self.dim));
        law.condition(&parameters[self.dim..], &order, self.dim);
        law.least_pivot
    }

    /// One step: the moments that the rows are expected to have, under the given parameters.
    fn step(&self, parameters: &[f64], share: f64) -> Vec<f64> {
        let dim = self.dim;
        let (mean, covariance) = parameters.split_at(dim);
        let (mut law, mut row) = (Conditional::new(dim), vec![0.0; dim]);
        let mut next = vec![0.0; parameters.len()];
        let (shift, products) = next.split_at_mut(dim);
        let (mut n, mut placed) = (0.0, vec![0.0; dim]);
        for (index, pattern) in self.patterns.iter().enumerate() {
            if index % REPORT_EVERY == 0 {
                self.progress.report(share);
            }
            let (order, observed) = (&pattern.order, pattern.observed);
            let count = pattern.rows.len() as f64;
            n += count;
            law.condition(covariance, order, observed);
            for weighted in pattern.condensed.chunks_exact(observed + 1) {
                let weight = weighted[0];
                for ((x, y), &j) in row.iter_mut().zip(&weighted[1..]).zip(order) {
                    *x = y - weight * mean[j];
                }
                law.complete(&mut row, observed);
                order.iter().zip(&row).for_each(|(&j, &x)| placed[j] = x);
                for (i, &x) in placed.iter().enumerate() {
                    shift[i] += weight * x;
                    let sums = products[i * dim..][..=i].iter_mut();
                    sums.zip(&placed).for_each(|(sum, y)| *sum += x * y);
                }
            }
            for i in observed..dim {
                for j in observed..=i {
                    products[order[i] * dim + order[j]] += count * law.covariance(i, j);
                }
            }
        }
        let gain = if self.fits_means { 1.0 / n } else { 0.0 };
        shift.iter_mut().for_each(|sum| *sum *= gain);
        for i in 0..dim {
            products[i * dim + i] += self.ridge;
            for j in 0..=i {
                let entry = (products[i * dim + j] - n * shift[i] * shift[j]) / (n + self.ridge);
                (products[i * dim + j], products[j * dim + i]) = (entry, entry);
            }
        }
        shift.iter_mut().zip(mean).for_each(|(x, mean)| *x += mean);
        next
    }

    /// Puts each gap's conditional mean in its place.
    pub(super) fn fill(&self, fit: &Fit, values: &mut [f64]) {
        let dim = self.dim;
        let (mean, covariance) = fit.parameters.split_at(dim);
        let (mut law, mut row) = (Conditional::new(dim), vec![0.0; dim]);
        for Pattern {
            order,
            observed,
            rows,
            ..
        } in self.patterns.iter().filter(|p| p.observed < dim)
        {
            law.condition(covariance, order, *observed);
            for &i in rows {
                let values = &mut values[i * dim..][..dim];
                row.iter_mut()
                    .zip(order)
                    .for_each(|(x, &j)| *x = values[j] - mean[j]);
                law.complete(&mut row, *observed);
                for (x, &j) in row.iter().zip(order).skip(*observed) {
                    values[j] = x + mean[j];
                }
            }
        }
    }
}

/// Where three successive fits are heading, and how many steps long the leap is, up to `reach`.
fn extrapolate(start: &[f64], first: &[f64], second: &[f64], reach: f64) -> (Vec<f64>, f64) {
    let moves =
        || (0..start.len()).map(|i| (first[i] - start[i], second[i] - 2.0 * first[i] + start[i]));
    let (step, bend) = moves().fold((0.0, 0.0), |(s, b), (r, v)| (s + r * r, b + v * v));
    let length = (step / bend).sqrt().max(1.0).min(reach);
    let leap = |(x, (r, v)): (&f64, (f64, f64))| x + 2.0 * length * r + length * length * v;
    (start.iter().zip(moves()).map(leap).collect(), length)
}

/// The largest difference; NaN if there is one, so that it passes no test.
fn distance(a: &[f64], b: &[f64]) -> f64 {
    let gaps = a.iter().zip(b).map(|(x, y)| (x - y).abs());
    gaps.max_by(f64::total_cmp).unwrap_or(0.0)
}
