//! A design in standard units.

use mixloc_stats::formulas::Lower;

use crate::{Design, Error, Result, Test, design::Population, root::cholesky};

/// Beyond this many standard deviations, rounding would swallow the noise of a cell mean.
const LARGEST_EFFECT: f64 = 1e9;

/// A design whose means are measured from a reference in each state, in units in which the first
/// cell has the identity covariance matrix. The change is triangular, so it keeps the order of the
/// variables, and it moves no statistic but the largest t.
///
/// Cells are numbered group after group.
#[derive(Debug)]
pub(crate) struct Model {
    pub(crate) states: usize,
    pub(crate) dim: usize,
    /// The number of covariates. With any, the units are those of the covariance that they leave.
    pub(crate) covariates: usize,
    /// By group and state.
    pub(crate) probabilities: Vec<Vec<f64>>,
    /// The state probabilities of the null, whose means are then the reference.
    pub(crate) null: Option<Vec<f64>>,
    /// By cell and variable. A cell of probability 0 has zeros.
    pub(crate) means: Vec<f64>,
    pub(crate) roots: Roots,
}

/// The roots of the distinct covariance matrices, less what any covariates explain.
#[derive(Debug)]
pub(crate) struct Roots {
    pub(crate) distinct: Vec<Lower>,
    /// For each cell, the index of its root.
    pub(crate) index: Vec<usize>,
}

impl Roots {
    pub(crate) fn of(design: &Design) -> Self {
        let (mut matrices, mut index) = (Vec::<&[Vec<f64>]>::new(), Vec::new());
        for group in 0..design.groups().len() {
            for state in 0..design.states().len() {
                let matrix = design.covariance(group, state);
                let known = matrices
                    .iter()
                    .position(|&m| std::ptr::eq(m, matrix) || m == matrix);
                index.push(known.unwrap_or(matrices.len()));
                matrices.extend(known.is_none().then_some(matrix));
            }
        }
        let root = |matrix| cholesky(matrix).expect("a design's covariances were checked");
        let others = matrices.into_iter().skip(1).map(root);
        let distinct = [design.explained().rest]
            .into_iter()
            .chain(others)
            .collect();
        Self { distinct, index }
    }

    pub(crate) fn of_cell(&self, cell: usize) -> &Lower {
        &self.distinct[self.index[cell]]
    }

    pub(crate) fn are_equal(&self) -> bool {
        self.distinct.len() == 1
    }
}

impl Model {
    pub(crate) fn new(design: &Design) -> Result<Self> {
        let (states, dim) = (design.states().len(), design.variables().len());
        let mut roots = Roots::of(design);
        let unit = roots.distinct[0].clone();
        for root in &mut roots.distinct {
            (0..dim).for_each(|j| unit.solve(root.column_mut(j)));
        }
        let populations: Vec<&Population> = design.groups.iter().map(|g| &g.population).collect();
        let probabilities: Vec<_> = populations.iter().map(|p| p.shares()).collect();
        let mut means = vec![0.0; populations.len() * states * dim];
        for state in 0..states {
            let mut reference = design.null.as_ref();
            for (group, population) in populations.iter().enumerate() {
                if probabilities[group][state] > 0.0 {
                    let from = &reference.get_or_insert(population).means[state];
                    let cell = &mut means[(group * states + state) * dim..][..dim];
                    (0..dim).for_each(|j| cell[j] = population.means[state][j] - from[j]);
                    unit.solve(cell);
                }
            }
        }
        let spreads = roots
            .distinct
            .iter()
            .flat_map(|root| (0..dim).flat_map(|j| root.column(j)));
        if !means
            .iter()
            .chain(spreads)
            .all(|x| x.abs() <= LARGEST_EFFECT)
        {
            return Err(Error::Unsuitable(format!(
                "the `means` or `covariances` of two cells are over {LARGEST_EFFECT:e} standard \
                 deviations apart; check their units"
            )));
        }
        let null = design.null.as_ref().map(Population::shares);
        Ok(Self {
            states,
            dim,
            covariates: design.covariates(),
            probabilities,
            null,
            means,
            roots,
        })
    }

    /// The number of covariates and continuous outcomes.
    pub(crate) fn width(&self) -> usize {
        self.covariates + self.dim
    }

    pub(crate) fn cells(&self) -> usize {
        self.probabilities.len() * self.states
    }

    pub(crate) fn mean(&self, cell: usize) -> &[f64] {
        &self.means[cell * self.dim..][..self.dim]
    }

    /// The position of each cell's means on a line through the reference, if they all lie on one.
    /// The noncentrality matrix then has rank one, whatever the counts.
    pub(crate) fn line(&self) -> Option<Vec<f64>> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
        let means = || (0..self.cells()).map(|cell| self.mean(cell));
        let longest = means().max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)))?;
        let length = dot(longest, longest).sqrt().max(f64::MIN_POSITIVE);
        let axis: Vec<f64> = longest.iter().map(|x| x / length).collect();
        // Power moves with the square of a step off the line, so 1e-7 is as good as none.
        let place = |mean: &[f64]| {
            let along = dot(mean, &axis);
            let near = |(x, a): (&f64, &f64)| (x - along * a).abs() <= 1e-7 * length.min(1.0);
            mean.iter().zip(&axis).all(near).then_some(along)
        };
        means().map(place).collect()
    }

    /// Whether the design has a difference that the test's power would grow with.
    pub(crate) fn has_effect(&self, test: Test) -> bool {
        let reference = self.null.as_ref().unwrap_or(&self.probabilities[0]);
        let differs = |own: &Vec<f64>| {
            own.iter()
                .zip(reference)
                .any(|(p, q)| (p - q).abs() > 1e-14 * q)
        };
        if self.probabilities.iter().any(differs) {
            return true;
        }
        if !test.scores_states() && test != Test::Separate {
            return self.means.iter().any(|&x| x != 0.0);
        }
        // These tests see only the average over the states, in which differences can cancel.
        self.probabilities
            .iter()
            .enumerate()
            .any(|(group, shares)| {
                (0..self.dim).any(|j| {
                    let terms = || {
                        (group * self.states..)
                            .zip(shares)
                            .map(|(cell, p)| p * self.mean(cell)[j])
                    };
                    terms().sum::<f64>().abs() > 1e-10 * terms().map(f64::abs).sum::<f64>()
                })
            })
    }
}
