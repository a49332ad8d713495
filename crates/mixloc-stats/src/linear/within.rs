//! The within factors of repeated measures, and their orthonormal contrasts.
//!
//! A subject's values for one response fill a grid, with an axis for each within factor. Along
//! each axis, place 0 becomes the scaled sum and the others Helmert's contrasts. Without within
//! factors the grid has one cell, and nothing changes.

use super::{
    basis::dot,
    levels::Factor,
    model::{grid, grid_size, subsets},
};

#[derive(Default)]
pub(super) struct Within {
    pub(super) factors: Vec<Factor>,
}

impl Within {
    pub(super) fn sizes(&self, factors: &[usize]) -> Vec<usize> {
        factors
            .iter()
            .map(|&f| self.factors[f].labels.len())
            .collect()
    }

    pub(super) fn all(&self) -> Vec<usize> {
        (0..self.factors.len()).collect()
    }

    /// The number of cells.
    pub(super) fn len(&self) -> usize {
        grid_size(&self.sizes(&self.all()))
    }

    /// The terms, each as its factors: the empty one, the main effects, and so on.
    pub(super) fn terms(&self) -> Vec<Vec<usize>> {
        let mut terms: Vec<_> = subsets(&self.all()).collect();
        terms.sort_by_key(Vec::len);
        terms
    }

    /// The name of the interaction of a between term, which may be empty, and a within term.
    pub(super) fn name(&self, between: &str, term: &[usize]) -> String {
        let names = term.iter().map(|&f| self.factors[f].name.as_str());
        let names = [between].into_iter().chain(names);
        names
            .filter(|name| !name.is_empty())
            .collect::<Vec<_>>()
            .join(":")
    }

    /// The place of a cell in the grid.
    pub(super) fn place(&self, cell: &[usize]) -> usize {
        let axes = self.factors.iter().zip(cell);
        axes.fold(0, |place, (factor, level)| {
            place * factor.labels.len() + level
        })
    }

    /// The places of a term's contrasts.
    pub(super) fn contrasts(&self, term: &[usize]) -> Vec<usize> {
        let is_own = |at: &[usize]| (0..at.len()).all(|f| (at[f] > 0) == term.contains(&f));
        let places = grid(self.sizes(&self.all())).enumerate();
        places
            .filter(|(_, at)| is_own(at))
            .map(|(place, _)| place)
            .collect()
    }

    /// The weight of each contrast in the mean over the cells that have some levels.
    pub(super) fn mean(&self, term: &[usize], levels: &[usize]) -> Vec<f64> {
        let is_in = |cell: Vec<usize>| term.iter().zip(levels).all(|(&f, &level)| cell[f] == level);
        let mut weights: Vec<f64> = grid(self.sizes(&self.all()))
            .map(is_in)
            .map(f64::from)
            .collect();
        let count = dot(&weights, &weights);
        self.transform(&mut weights);
        weights.iter().map(|weight| weight / count).collect()
    }

    /// Turns the values of a grid into their contrasts.
    pub(super) fn transform(&self, values: &mut [f64]) {
        // Taking the first value out keeps an offset from reaching the contrasts.
        let first = values[0];
        values.iter_mut().for_each(|x| *x -= first);
        let mut stride = values.len();
        for size in self.factors.iter().map(|factor| factor.labels.len()) {
            let run = stride;
            stride /= size;
            for block in values.chunks_mut(run) {
                for start in 0..stride {
                    let mut sum = block[start];
                    for level in 1..size {
                        let (k, x) = (level as f64, &mut block[start + level * stride]);
                        (sum, *x) = (sum + *x, (k * *x - sum) / (k * (k + 1.0)).sqrt());
                    }
                    block[start] = sum / (size as f64).sqrt();
                }
            }
        }
        values[0] += first * (values.len() as f64).sqrt();
    }
}
