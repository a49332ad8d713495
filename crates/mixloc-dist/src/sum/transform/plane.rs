//! The table factor of three rows of small cells, whose grid is a whole plane of frequencies.

use std::iter::successors;

use multiversion::multiversion;
use num_complex::Complex64;

use super::{
    fourier::{forward, root_of_unity},
    grid::{Axis, Grid, Run},
    markers::Marker,
    table_factor::boost,
    weights::Weights,
};
use crate::sum::problem::Problem;

/// A larger plane does not stay in the cache.
const MOST_POINTS: f64 = 40_000.0;
/// The lines that are turned, transformed and multiplied together.
const BATCH: usize = 8;

/// The price of [`sum`] with so many markers, as for a grid, if `grid` is such a plane.
pub(super) fn seconds(grid: &Grid, markers: usize) -> Option<f64> {
    let [down, across] = grid.axes[..] else {
        return None;
    };
    let runs = || grid.columns.iter().flat_map(|column| &column.runs);
    let is_whole = |axis: Axis| axis.count as u64 == axis.period;
    if !is_whole(down)
        || !is_whole(across)
        || grid.points() > MOST_POINTS
        || runs().any(|run| run.stride > 1)
    {
        return None;
    }
    let each = grid.columns.iter().map(|column| {
        let products = (column.class.count.ilog2() + column.class.count.count_ones()) as f64;
        2.0 * (column.runs[0].len * across.count) as f64 + (2.0 + 0.6 * products) * grid.points()
    });
    let weights: usize = runs().map(|run| run.len).sum();
    Some(0.5e-9 * (1.5e4 + 20.0 * weights as f64 + markers as f64 * each.sum::<f64>()))
}

/// The table factor with each number of empty cells weighted as the markers say.
pub(super) fn sum(
    problem: &Problem,
    weights: &Weights,
    grid: &Grid,
    t: f64,
    markers: &[Marker],
) -> Complex64 {
    let [height, width] = [0, 1].map(|axis| grid.axes[axis].count);
    let (down, across) = (forward(height), forward(width));
    let room = down
        .get_inplace_scratch_len()
        .max(across.get_inplace_scratch_len());
    let (mut scratch, mut batch) = (
        vec![Complex64::ZERO; room],
        vec![Complex64::ZERO; BATCH * height],
    );
    // For each marker; by frequency of the second row, then of the first.
    let mut products = vec![Complex64::ONE; markers.len() * width * height];
    let (mut lines, totals) = (Vec::new(), problem.columns.as_deref().unwrap_or_default());
    for (class, column) in grid.columns.iter().enumerate() {
        let (runs, first) = (&column.runs, column.class.first);
        let plain = [0, 1, 2].map(|row| {
            let scale = if row == 0 {
                boost(problem, &weights.cells, first)
            } else {
                1.0
            };
            let weight = weights.of(row, class, t);
            runs[row]
                .counts()
                .map(|n| weight(n) * scale)
                .collect::<Vec<_>>()
        });
        for (marker, product) in markers
            .iter()
            .zip(products.chunks_exact_mut(width * height))
        {
            let mut marked = plain.clone();
            for (own, run) in marked.iter_mut().zip(runs) {
                own.iter_mut()
                    .take(usize::from(run.first == 0))
                    .for_each(|weight| *weight *= marker.value);
            }
            lines.clear();
            lines.resize(runs[0].len.max(1) * width, Complex64::ZERO);
            fill(&mut lines, width, runs, &marked, totals[first]);
            across.process_with_scratch(&mut lines, &mut scratch);
            let start = runs[0].first as usize % height;
            for (index, product) in product.chunks_mut(BATCH * height).enumerate() {
                let batch = &mut batch[..product.len()];
                turn(&lines, [height, width], index * BATCH, start, batch);
                down.process_with_scratch(batch, &mut scratch);
                raise(product, batch, column.class.count);
            }
        }
    }
    let [downs, acrosses] = [0, 1].map(|row| {
        let period = grid.axes[row].period;
        let root = root_of_unity(1, problem.rows[row], period).conj();
        let powers = successors(Some(Complex64::from(1.0 / period as f64)), |power| {
            Some(power * root)
        });
        powers.take(period as usize).collect::<Vec<_>>()
    });
    let mut sums = vec![Complex64::ZERO; height];
    let factors = markers
        .iter()
        .flat_map(|marker| acrosses.iter().map(|phase| phase * marker.weight));
    for (line, factor) in products.chunks_exact(height).zip(factors) {
        add_multiple(&mut sums, line, factor);
    }
    sums.iter()
        .zip(&downs)
        .map(|(sum, phase)| sum * phase)
        .sum()
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn add_multiple(sums: &mut [Complex64], values: &[Complex64], factor: Complex64) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value * factor;
    }
}

/// One line for each count of the first row, with the weights of the second wound round it.
#[multiversion(targets("x86_64+avx+avx2"))]
fn fill(
    lines: &mut [Complex64],
    width: usize,
    runs: &[Run],
    weights: &[Vec<Complex64>; 3],
    total: u64,
) {
    let backwards: Vec<Complex64> = weights[2].iter().rev().copied().collect();
    let rows = runs[0].counts().zip(&weights[0]);
    for ((count, weight), line) in rows.zip(lines.chunks_exact_mut(width)) {
        let Some(spare) = total.checked_sub(count + runs[1].first + runs[2].first) else {
            break;
        };
        let mut lasts = &backwards[runs[2].len.saturating_sub(spare as usize + 1)..];
        let skipped = spare as usize + 1 - lasts.len();
        let mut seconds = weights[1].get(skipped..).unwrap_or_default();
        let mut place = (runs[1].first as usize + skipped) % width;
        while let lap @ 1.. = (width - place).min(seconds.len()).min(lasts.len()) {
            for ((slot, second), last) in line[place..].iter_mut().zip(seconds).zip(lasts) {
                *slot += weight * second * last;
            }
            (seconds, lasts, place) = (&seconds[lap..], &lasts[lap..], 0);
        }
    }
}

/// Turns the columns of `lines` from `first` on into the lines of `batch`, wound from `place` on.
fn turn(
    lines: &[Complex64],
    [height, width]: [usize; 2],
    first: usize,
    place: usize,
    batch: &mut [Complex64],
) {
    batch.fill(Complex64::ZERO);
    let (early, late) = lines.split_at(lines.len().min((height - place) * width));
    for (column, turned) in (first..width).zip(batch.chunks_exact_mut(height)) {
        for (slot, line) in turned[place..].iter_mut().zip(early.chunks_exact(width)) {
            *slot = line[column];
        }
        for lap in late.chunks(height * width) {
            for (slot, line) in turned.iter_mut().zip(lap.chunks_exact(width)) {
                *slot += line[column];
            }
        }
    }
}

/// Multiplies `product` by a `power` of `base`, point by point, and spoils `base`.
#[multiversion(targets("x86_64+avx+avx2"))]
fn raise(product: &mut [Complex64], base: &mut [Complex64], power: usize) {
    for bit in 0..=power.ilog2() {
        if bit > 0 {
            base.iter_mut().for_each(|value| *value = *value * *value);
        }
        if power >> bit & 1 == 1 {
            product
                .iter_mut()
                .zip(&*base)
                .for_each(|(value, by)| *value *= by);
        }
    }
}
