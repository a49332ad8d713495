//! What each cell has to say of spread, whatever its mean.

use mixloc_linalg::{Cholesky, Summary};

use crate::{cells::Cells, error::Result};

/// A cell with fewer rows says little of spread, so its mean's misfit is counted too.
pub(super) const SMALL_CELL: u64 = 5;
/// The rounds of fitting the groups' and the states' means in turn.
const ROUNDS: usize = 12;

pub(super) struct Residuals<'a> {
    pub(super) cells: &'a Cells,
    /// The rows of each group.
    pub(super) sizes: Vec<f64>,
    pub(super) parts: Vec<Part<'a>>,
    /// The factor, the roots of the diagonal and the degrees of freedom of all parts together.
    pub(super) factor: Cholesky,
    pub(super) norms: Vec<f64>,
    pub(super) df: f64,
}

pub(super) struct Part<'a> {
    pub(super) group: usize,
    pub(super) state: usize,
    pub(super) summary: &'a Summary,
    /// The roots of the diagonal of the cell's scatter.
    pub(super) norms: Vec<f64>,
    /// For a small cell, what the group and the state leave of its mean, times the root of its rows.
    pub(super) misfit: Vec<f64>,
    pub(super) df: f64,
}

impl Part<'_> {
    /// The degrees of freedom as they enter a cumulant of this order. The misfit is one normal value
    /// with a share of the variance, not a share of a degree of freedom.
    pub(super) fn df_in(&self, order: i32) -> f64 {
        let within = (self.summary.count() - 1) as f64;
        within + (self.df - within).powi(order)
    }
}

impl<'a> Residuals<'a> {
    pub(super) fn new(cells: &'a Cells) -> Result<Self> {
        let mut sizes = [cells.groups(), cells.states()].map(|labels| vec![0.0; labels.len()]);
        let (total, mut parts) = (cells.total()?, Vec::new());
        for (group, state, summary) in cells.iter() {
            let n = summary.count() as f64;
            sizes[0][group] += n;
            sizes[1][state] += n;
            let (norms, misfit) = (summary.scatter().norms(), summary.mean_difference(&total)?);
            parts.push(Part {
                group,
                state,
                summary,
                norms,
                misfit,
                df: n - 1.0,
            });
        }
        if parts.iter().any(|part| part.summary.count() < SMALL_CELL) {
            for _ in 0..ROUNDS {
                centre(&mut parts, &sizes[1], |part| part.state);
                centre(&mut parts, &sizes[0], |part| part.group);
            }
        }
        let (mut scatter, mut mirrored) = (cells.within()?, Vec::new());
        for part in &mut parts {
            let n = part.summary.count() as f64;
            let free = (1.0 - n / sizes[0][part.group]) * (1.0 - n / sizes[1][part.state]);
            if part.summary.count() >= SMALL_CELL || free == 0.0 {
                part.misfit.fill(0.0);
                continue;
            }
            part.df += free;
            part.misfit.iter_mut().for_each(|x| *x *= n.sqrt());
            for sign in [1.0, -1.0] {
                mirrored.extend(part.misfit.iter().map(|x| sign * x));
            }
        }
        scatter.add_weighted(Summary::from_rows(cells.dim(), &mirrored)?.scatter(), 0.5)?;
        parts.retain(|part| part.df > 0.0);
        let [sizes, _] = sizes;
        Ok(Self {
            cells,
            sizes,
            factor: scatter.cholesky(),
            norms: scatter.norms(),
            df: parts.iter().map(|part| part.df).sum(),
            parts,
        })
    }

    /// The squared length of a residual, in one variable or in all, as a share of the total.
    pub(super) fn length(&self, residual: &[f64], column: Option<usize>) -> Result<f64> {
        Ok(match column {
            Some(j) => (residual[j] / self.norms[j]).powi(2),
            None => self.factor.whiten(residual)?.iter().map(|z| z * z).sum(),
        })
    }
}

/// Takes the mean misfit of each group, or of each state, out of its cells.
fn centre(parts: &mut [Part], sizes: &[f64], label: fn(&Part) -> usize) {
    for j in 0..parts.first().map_or(0, |part| part.misfit.len()) {
        let mut means = vec![0.0; sizes.len()];
        for part in parts.iter() {
            means[label(part)] +=
                part.misfit[j] * (part.summary.count() as f64 / sizes[label(part)]);
        }
        for part in parts.iter_mut() {
            part.misfit[j] -= means[label(part)];
        }
    }
}
