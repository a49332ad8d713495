//! Least squares by Gram and Schmidt's method, with one factor taken out by centring.

use super::study::Column;

/// A column that keeps less than this share of its length is determined by those before it.
const DETERMINED: f64 = 3e-6;
/// A response is fitted exactly if it keeps less than this share.
const EXACT: f64 = 1e-11;

/// The span of the indicators of a factor, which may have any number of levels, and of some columns.
#[derive(Clone)]
pub(super) struct Space<'a> {
    labels: &'a [usize],
    /// The number of rows of each level, and the first of them.
    levels: Vec<(f64, usize)>,
    /// Orthonormal columns, each of which sums to zero within each level.
    pub(super) basis: Vec<Vec<f64>>,
}

/// A column less its projection so far, in a unit that keeps its squares in range.
#[derive(Clone)]
pub(super) struct Residual {
    values: Vec<f64>,
    unit: f64,
    /// Its length when it was only centred, and the length that rounding alone could give it.
    length: f64,
    noise: f64,
}

impl<'a> Space<'a> {
    /// The span of a factor whose levels all occur, and of those columns that add to it.
    pub(super) fn new<'c>(
        labels: &'a [usize],
        columns: impl IntoIterator<Item = &'c Column>,
    ) -> Self {
        let mut levels = vec![(0.0, 0); labels.iter().max().map_or(0, |last| last + 1)];
        for (row, &label) in labels.iter().enumerate().rev() {
            levels[label] = (levels[label].0 + 1.0, row);
        }
        let mut space = Self {
            labels,
            levels,
            basis: Vec::new(),
        };
        for column in columns {
            space.add(&column.values);
        }
        space
    }

    /// The rows less the dimension.
    pub(super) fn df_error(&self) -> u64 {
        self.labels
            .len()
            .saturating_sub(self.levels.len() + self.basis.len()) as u64
    }

    /// Widens the span by a column. Returns whether it was new, and its coordinates in the basis.
    pub(super) fn add(&mut self, column: &[f64]) -> (bool, Vec<f64>) {
        let mut own = self.centred(column);
        let mut coordinates = own.remove(&self.basis);
        let left = length(&own.values);
        let is_new = left > DETERMINED * own.length + own.noise;
        if is_new {
            coordinates.push(left * own.unit);
            own.values.iter_mut().for_each(|x| *x /= left);
            self.basis.push(own.values);
        }
        (is_new, coordinates)
    }

    /// Widens the span by the indicator of one label.
    pub(super) fn add_indicator(&mut self, labels: &[usize], label: usize) -> (bool, Vec<f64>) {
        self.add(&Vec::from_iter(
            labels.iter().map(|&own| f64::from(own == label)),
        ))
    }

    pub(super) fn centred(&self, column: &[f64]) -> Residual {
        // Subtracting a level's first value is exact where an offset is huge.
        let shifted = column
            .iter()
            .zip(self.labels)
            .map(|(x, &label)| x - column[self.levels[label].1]);
        let mut values: Vec<f64> = shifted.collect();
        let largest = |values: &[f64]| {
            values
                .iter()
                .fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most))
        };
        let (unit, mut sums) = (largest(&values), vec![0.0; self.levels.len()]);
        for (x, &label) in values.iter_mut().zip(self.labels) {
            *x /= unit;
            sums[label] += *x;
        }
        for (x, &label) in values.iter_mut().zip(self.labels) {
            *x -= sums[label] / self.levels[label].0;
        }
        let noise = 2.0 * f64::EPSILON * largest(column) / unit * (column.len() as f64).sqrt();
        Residual {
            length: length(&values),
            values,
            unit,
            noise,
        }
    }

    /// What the whole span leaves of a column.
    pub(super) fn residual(&self, column: &[f64]) -> Vec<f64> {
        let mut own = self.centred(column);
        own.remove(&self.basis);
        own.into_values()
    }

    /// The weight of each row in its own fitted value.
    pub(super) fn leverages(&self) -> Vec<f64> {
        let mut leverages: Vec<f64> = self
            .labels
            .iter()
            .map(|&label| self.levels[label].0.recip())
            .collect();
        for column in &self.basis {
            leverages
                .iter_mut()
                .zip(column)
                .for_each(|(sum, x)| *sum += x * x);
        }
        leverages
    }
}

impl Residual {
    /// Takes out the projection on some orthonormal columns, and returns its coordinates.
    pub(super) fn remove(&mut self, basis: &[Vec<f64>]) -> Vec<f64> {
        let mut coordinates = vec![0.0; basis.len()];
        // Where much cancels, a second pass restores what rounding took from the right angles.
        for _ in 0..2 {
            for (column, coordinate) in basis.iter().zip(&mut coordinates) {
                let slope = dot(column, &self.values);
                self.values
                    .iter_mut()
                    .zip(column)
                    .for_each(|(x, b)| *x -= slope * b);
                *coordinate += slope * self.unit;
            }
            if !(1e-13..1e-2).contains(&(length(&self.values) / self.length)) {
                break;
            }
        }
        coordinates
    }

    /// The values in the column's own units; all 0 if only rounding is left.
    pub(super) fn into_values(mut self) -> Vec<f64> {
        let is_left = length(&self.values) > EXACT * self.length + self.noise;
        let factor = if is_left { self.unit } else { 0.0 };
        self.values.iter_mut().for_each(|x| *x *= factor);
        self.values
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums can run in vector registers.
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|i| sums[i] += a[i] * b[i]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

fn length(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

/// The length of a vector in any units.
pub(super) fn norm(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let unit = values
        .clone()
        .fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
    unit * values.map(|x| (x / unit).powi(2)).sum::<f64>().sqrt()
}
