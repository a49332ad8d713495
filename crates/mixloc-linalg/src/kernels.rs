//! Reductions over slices. Each keeps several partial results, which lets the compiler use vector
//! registers and fixes the order of the additions on every processor.

use std::hint::black_box;

use multiversion::multiversion;

const LANES: usize = 8;

/// Writes the columns of a block of rows one after another, each about its own mean. Gives those
/// means, less `origin`.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn centre(block: &[f64], origin: &[f64], columns: &mut [f64]) -> Vec<f64> {
    let (dim, mut means) = (origin.len(), Vec::with_capacity(origin.len()));
    let len = block.len() / dim;
    for (j, column) in columns.chunks_exact_mut(len).enumerate() {
        for (slot, row) in column.iter_mut().zip(block.chunks_exact(dim)) {
            *slot = row[j] - origin[j];
        }
        let mean = reduce(column, |total, x| total + x) / len as f64;
        column.iter_mut().for_each(|x| *x -= mean);
        means.push(mean);
    }
    means
}

/// Adds the product of each pair of columns, of `len` values each, to a lower triangle stored by rows.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn add_products(columns: &[f64], len: usize, lower: &mut [f64]) {
    let (column, mut sums) = (|j: usize| &columns[j * len..][..len], lower.iter_mut());
    for (i, a) in columns.chunks_exact(len).enumerate() {
        let mut add = |products: &[f64]| {
            for (product, sum) in products.iter().zip(&mut sums) {
                *sum += product;
            }
        };
        let paired = i.next_multiple_of(2);
        for j in (0..paired).step_by(2) {
            add(&dots(a, [column(j), column(j + 1)]));
        }
        if paired == i {
            add(&dots(a, [a]));
        }
    }
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let len = a.len().min(b.len());
    dots(&a[..len], [&b[..len]])[0]
}

/// The products of `a` with several columns as long. One sum then need not wait for another.
#[inline(always)]
fn dots<const COUNT: usize>(a: &[f64], others: [&[f64]; COUNT]) -> [f64; COUNT] {
    let (chunks, rest) = a.as_chunks::<LANES>();
    let others = others.map(|b| b[..a.len()].as_chunks::<LANES>());
    let mut sums = [[0.0; LANES]; COUNT];
    for (at, x) in chunks.iter().enumerate() {
        for (sums, (other, _)) in sums.iter_mut().zip(&others) {
            for lane in 0..LANES {
                sums[lane] += x[lane] * other[at][lane];
            }
        }
    }
    // Left to itself, the compiler would pair the columns in a register, and not the lanes.
    let sums = if COUNT > 1 { black_box(sums) } else { sums };
    std::array::from_fn(|j| {
        let rest: f64 = rest.iter().zip(others[j].1).map(|(x, y)| x * y).sum();
        sums[j].iter().sum::<f64>() + rest
    })
}

/// The largest absolute value.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn largest(values: &[f64]) -> f64 {
    reduce(values, |top, x| if x.abs() > top { x.abs() } else { top })
}

/// Whether no value is NaN or beyond `limit` in size.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn are_within(values: &[f64], limit: f64) -> bool {
    values.iter().filter(|x| x.abs() <= limit).count() == values.len()
}

#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|x| *x *= factor);
}

#[inline(always)]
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
