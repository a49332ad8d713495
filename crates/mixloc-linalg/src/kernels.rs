//! Reductions over slices. Each keeps several partial results, which lets the compiler use vector
//! registers and fixes the order of the additions on every processor.

use multiversion::multiversion;

const LANES: usize = 8;

/// Adds the product of each pair of columns, of `len` values each, to a lower triangle stored by rows.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn add_products(columns: &[f64], len: usize, lower: &mut [f64]) {
    let mut sums = lower.iter_mut();
    for (i, a) in columns.chunks_exact(len).enumerate() {
        for (b, sum) in columns.chunks_exact(len).take(i + 1).zip(&mut sums) {
            *sum += dot(a, b);
        }
    }
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let len = a.len().min(b.len());
    let (a_chunks, a_rest) = a[..len].as_chunks::<LANES>();
    let (b_chunks, b_rest) = b[..len].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (x, y) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            sums[lane] += x[lane] * y[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum();
    sums.iter().sum::<f64>() + rest
}

pub(crate) fn sum(values: &[f64]) -> f64 {
    reduce(values, |total, x| total + x)
}

/// The largest absolute value.
pub(crate) fn largest(values: &[f64]) -> f64 {
    reduce(values, |top, x| if x.abs() > top { x.abs() } else { top })
}

fn reduce(values: &[f64], step: impl Fn(f64, f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut partial = [0.0; LANES];
    for chunk in chunks {
        for lane in 0..LANES {
            partial[lane] = step(partial[lane], chunk[lane]);
        }
    }
    partial.iter().chain(rest).copied().fold(0.0, step)
}
