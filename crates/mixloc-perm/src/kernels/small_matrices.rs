//! The algebra of small square matrices, for several arrangements side by side.
//!
//! A matrix lies by rows. Each entry holds its value in every arrangement, so that all the
//! arithmetic runs in vectors whatever the dimension.

use std::array::from_fn;

/// The arrangements that are worked on together.
pub(crate) const SIDE_BY_SIDE: usize = 8;

/// One number in each of those arrangements.
pub(crate) type Entry = [f64; SIDE_BY_SIDE];

pub(crate) const ZERO: Entry = [0.0; SIDE_BY_SIDE];

/// `sum += a * b`.
#[inline(always)]
pub(crate) fn add_product(sum: &mut Entry, a: &Entry, b: &Entry) {
    *sum = from_fn(|k| sum[k] + a[k] * b[k]);
}

#[inline(always)]
pub(crate) fn dot(a: &[Entry], b: &[Entry]) -> Entry {
    let mut sum = ZERO;
    for (a, b) in a.iter().zip(b) {
        add_product(&mut sum, a, b);
    }
    sum
}

/// Inverts a positive definite matrix in place, by sweeping each pivot in turn. Only the lower
/// triangle is read. `column` is working memory, with one entry for each row.
#[inline(always)]
pub(crate) fn invert(matrix: &mut [Entry], column: &mut [Entry]) {
    let dim = column.len();
    let at = |i: usize, j: usize| i.max(j) * dim + i.min(j);
    for pivot in 0..dim {
        for (i, entry) in column.iter_mut().enumerate() {
            *entry = matrix[at(i, pivot)];
        }
        let scale: Entry = from_fn(|k| -1.0 / column[pivot][k]);
        for (i, own) in column.iter().enumerate() {
            let factor: Entry = from_fn(|k| own[k] * scale[k]);
            for (entry, other) in matrix[i * dim..][..=i].iter_mut().zip(&*column) {
                add_product(entry, &factor, other);
            }
        }
        for (i, own) in column.iter().enumerate() {
            matrix[at(i, pivot)] = from_fn(|k| -own[k] * scale[k]);
        }
        matrix[at(pivot, pivot)] = scale;
    }
    for i in 0..dim {
        for j in 0..=i {
            let entry: Entry = from_fn(|k| -matrix[i * dim + j][k]);
            (matrix[i * dim + j], matrix[j * dim + i]) = (entry, entry);
        }
    }
}
