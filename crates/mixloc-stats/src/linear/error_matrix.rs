//! The error matrix `E` of some responses, and the tests against it.

use mixloc_dist::Method;
use mixloc_linalg::Spectrum;

use super::{
    basis::{Basis, Column, norm},
    frame::{RESIDUAL, Response},
    solution::{Hypothesis, MATTERS, Solution, left_out},
};
use crate::{Error, Result, Warning, manova::Criteria};

/// The responses that vary on their own, and the factor of their residuals.
pub(super) struct ErrorMatrix {
    /// The places of those responses among the ones given.
    pub(super) kept: Vec<usize>,
    /// A warning for each of the others.
    pub(super) left_out: Vec<Warning>,
    pub(super) columns: Vec<Column>,
    /// The model's basis, continued by the responses.
    basis: Basis,
    df: u64,
    method: Method,
}

impl ErrorMatrix {
    /// A response may go only if the earlier ones determine it whatever the model. The relation may
    /// hold a constant if `is_centred`, which it may not where the intercept is tested.
    pub(super) fn new(
        solution: &Solution,
        responses: &[Response],
        is_centred: bool,
        method: Method,
    ) -> Result<Self> {
        let frame = solution.frame;
        let mut plain = Basis::default();
        if is_centred {
            plain.take(&frame.column(&vec![(0, 1.0)]), 0.0);
        }
        let (mut kept, mut warnings, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        let sources = |kept: &[usize], slopes: &[f64]| -> Vec<String> {
            let matter = kept.iter().zip(slopes).filter(|(_, b)| b.abs() > MATTERS);
            matter.map(|(&j, _)| responses[j].name.clone()).collect()
        };
        for (j, response) in responses.iter().enumerate() {
            let mut column = response.column.clone();
            column.blur = column
                .blur
                .max(RESIDUAL * norm(&solution.split(response).1));
            if let Some(slopes) = plain.take(&column, 0.0) {
                let sources = sources(&kept, &slopes[usize::from(is_centred)..]);
                warnings.push(left_out(frame, &response.name, sources));
            } else {
                kept.push(j);
                columns.push(column);
            }
        }
        let (rows, df) = (frame.total.count(), solution.df_error);
        // Once the rows run out, any response seems collinear.
        let is_spent = !warnings.is_empty() && plain.rank() as u64 + frame.strata as u64 > rows;
        if kept.len() as u64 > df || df == 0 {
            let variables = if is_spent {
                responses.len()
            } else {
                kept.len().max(1)
            };
            return Err(Error::TooFewRows {
                rows,
                needed: rows - df + variables as u64,
                variables,
                remedy: None,
            });
        }
        if kept.is_empty() {
            let constant = responses.iter().map(|response| response.name.clone());
            return Err(Error::NothingToTest {
                constant: constant.collect(),
            });
        }
        let mut basis = solution.full.basis.clone();
        for (&j, column) in kept.iter().zip(&columns) {
            if let Some(slopes) = basis.take(column, 0.0) {
                let (design, earlier) = slopes.split_at(solution.full.kept.len());
                return Err(Error::ExactFit {
                    variable: responses[j].name.clone(),
                    sources: [terms_behind(solution, design), sources(&kept, earlier)].concat(),
                });
            }
        }
        Ok(Self {
            kept,
            left_out: warnings,
            columns,
            basis,
            df,
            method,
        })
    }

    /// The tests of a hypothesis; `None` if it has no degrees of freedom.
    pub(super) fn test(&self, hypothesis: &Hypothesis) -> Result<Option<Criteria>> {
        let test = || self.test_of(|column| hypothesis.of(column));
        (hypothesis.df() > 0).then(test).transpose()
    }

    /// The tests of a hypothesis, given the coordinates of a response in it.
    pub(super) fn test_of(&self, coordinates: impl Fn(&Column) -> Vec<f64>) -> Result<Criteria> {
        let columns: Vec<Vec<f64>> = self.columns.iter().map(coordinates).collect();
        let from = self.basis.rank() - columns.len();
        let whiten = |i: usize| {
            self.basis
                .whiten(from, columns.iter().map(|c| c[i]).collect())
        };
        let whitened: Vec<Vec<f64>> = (0..columns[0].len()).map(whiten).collect();
        let (dim, df) = (columns.len() as u64, whitened.len() as u64);
        Criteria::new(&Spectrum::new(&whitened)?, dim, df, self.df, self.method)
    }
}

/// The terms whose columns have slopes that matter.
fn terms_behind(solution: &Solution, slopes: &[f64]) -> Vec<String> {
    let columns = solution.full.kept.iter().zip(slopes).skip(1);
    let mut names = Vec::new();
    for ((part, _), _) in columns.filter(|(_, b)| b.abs() > MATTERS) {
        let term = solution
            .effects
            .iter()
            .find(|effect| effect.part.contains(part));
        names.extend(
            term.map(|term| term.name.clone())
                .filter(|name| !names.contains(name)),
        );
    }
    names
}
