//! The table factor from the Fourier transforms of single cells.
//!
//! With a frequency for each free row and each column, the factor is the mean of the product of the
//! cells' spectra, each at its row's frequency plus its column's. Every spectrum falls away from 0,
//! if slowly where the cell can be empty, so a product of several is negligible nearly everywhere.
//! Bounds on it, by Hölder's and Minkowski's inequalities, say where.

use multiversion::multiversion;
use num_complex::Complex64;

use super::{
    comb::{Band, Comb},
    fourier::forward,
    lattice::Lattice,
    markers::Marker,
    table_factor::boost,
    weights::Weights,
};
use crate::sum::problem::Problem;

/// The transform of one cell's weights.
pub(super) struct Spectrum {
    /// Real and imaginary, in steps of the column, but for the last free row in its own. The count 0
    /// is left out: its weight is `empty` times the marker.
    pub(super) parts: Comb<2>,
    pub(super) empty: Complex64,
    /// The largest modulus under any marker, in steps of the column.
    pub(super) sizes: Comb<1>,
    /// Their mean, to the power at which the column enters Hölder's inequality.
    pub(super) norm: f64,
}

/// One class of columns.
pub(super) struct Strand {
    pub(super) cells: Vec<Spectrum>,
    pub(super) total: u64,
    pub(super) copies: u32,
    /// Its frequencies, centred on 0.
    pub(super) band: Band,
    /// The factor on its sum over them.
    pub(super) scale: f64,
}

impl Strand {
    /// A bound for one column, raised to one for all its copies.
    #[inline(always)]
    pub(super) fn power(&self, bound: f64) -> f64 {
        if self.copies == 1 {
            bound
        } else {
            bound.powi(self.copies as i32)
        }
    }
}

/// All that is known of one value of the table factor before its sum over frequencies.
pub(super) struct Spectra {
    /// `exp(2πi j / length)` for each frequency of the lattice.
    pub(super) roots: &'static [Complex64],
    pub(super) strands: Vec<Strand>,
    /// For each free row, its total and the frequencies that matter.
    pub(super) rows: Vec<(u64, Band)>,
    pub(super) markers: Vec<Marker>,
    /// The error allowed to each cut in the frequencies.
    pub(super) allowed: f64,
}

impl Spectra {
    /// The spectra at `s + i t`, for an error near `allowed` in the unit of the table factor.
    pub(super) fn new(
        problem: &Problem,
        weights: &Weights,
        lattice: &Lattice,
        t: f64,
        markers: Vec<Marker>,
        allowed: f64,
    ) -> Self {
        let (length, cells) = (lattice.length, &weights.cells);
        let (fft, roots) = (forward(length), lattice.roots());
        let mut scratch = vec![Complex64::ZERO; fft.get_inplace_scratch_len()];
        let (mut strands, mut values) = (Vec::new(), vec![Complex64::ZERO; length]);
        for (index, class) in cells.columns.iter().enumerate() {
            let (windows, step) = (&lattice.windows[index], lattice.columns[index]);
            let share = problem.shares[class.first];
            let spectrum = |row: usize| {
                let (weight, mut empty) = (weights.of(row, index, t), Complex64::ZERO);
                values.fill(Complex64::ZERO);
                for n in windows[row].clone() {
                    *(if n == 0 {
                        &mut empty
                    } else {
                        &mut values[n as usize % length]
                    }) += weight(n);
                }
                fft.process_with_scratch(&mut values, &mut scratch);
                let own = if row + 1 == lattice.rows.len() {
                    lattice.rows[row]
                } else {
                    step
                };
                Spectrum::new(&values, empty, &markers, [own, step], share)
            };
            let band = Band::whole(length, step);
            strands.push(Strand {
                cells: (0..windows.len()).map(spectrum).collect(),
                total: problem
                    .columns
                    .as_ref()
                    .map_or(0, |totals| totals[class.first]),
                copies: class.count as u32,
                band,
                scale: boost(problem, cells, class.first) / band.count as f64,
            });
        }
        let allowed = allowed / markers.iter().map(|m| m.weight.norm()).sum::<f64>();
        let band = |(row, &step): (usize, &usize)| {
            (
                problem.rows[row],
                narrowed(&strands, row, Band::whole(length, step), allowed),
            )
        };
        let rows = lattice.rows.iter().enumerate().map(band).collect();
        Self {
            roots,
            strands,
            rows,
            markers,
            allowed,
        }
    }

    /// The factors that pick out `total`, at each frequency of `band`.
    #[inline(always)]
    pub(super) fn phases(&self, band: Band, total: u64) -> impl Iterator<Item = Complex64> {
        let length = self.roots.len();
        let turns =
            |frequency: isize| (frequency as i64 * total as i64).rem_euclid(length as i64) as usize;
        let (mut next, step) = (turns(band.lowest), turns(band.step as isize));
        (0..band.count).map(move |_| {
            let root = self.roots[next];
            next += step;
            next -= if next >= length { length } else { 0 };
            root
        })
    }
}

impl Spectrum {
    /// From the transform's `values`, with the steps of its [`parts`](Self::parts) and its sizes,
    /// and the column's `share` of all subjects.
    fn new(
        values: &[Complex64],
        empty: Complex64,
        markers: &[Marker],
        steps: [usize; 2],
        share: f64,
    ) -> Self {
        let mut sizes = vec![0.0_f64; values.len()];
        for shift in markers.iter().map(|marker| marker.value * empty) {
            for (size, value) in sizes.iter_mut().zip(values) {
                let square = (value + shift).norm_sqr();
                *size = if square > *size { square } else { *size };
            }
        }
        sizes.iter_mut().for_each(|size| *size = size.sqrt());
        let comb = Comb::new(&sizes, steps[1], |&size, _| size);
        // A lower power than 1 / share only loosens the bound.
        let peak = sizes
            .iter()
            .fold(f64::MIN_POSITIVE, |a, &b| if b > a { b } else { a });
        let unit = peak.recip();
        sizes.iter_mut().for_each(|size| *size *= unit);
        for _ in 0..(share.recip() as u64).max(1).ilog2() {
            sizes
                .iter_mut()
                .for_each(|size| *size = *size * *size + 1e-30);
        }
        Self {
            parts: Comb::new(
                values,
                steps[0],
                |z, part| if part == 0 { z.re } else { z.im },
            ),
            empty,
            sizes: comb,
            norm: peak * (sizes.iter().sum::<f64>() / sizes.len() as f64).powf(share),
        }
    }
}

/// `band` without the frequencies of `row`, at either end, that together add less than `allowed`.
#[multiversion(targets("x86_64+avx+avx2"))]
fn narrowed(strands: &[Strand], row: usize, band: Band, allowed: f64) -> Band {
    let mut bounds = vec![1.0 / band.count as f64; band.count];
    for strand in strands {
        let (free, last) = strand.cells.split_at(strand.cells.len() - 1);
        let others = free.iter().enumerate().filter(|(other, _)| *other != row);
        let scale = strand.scale * others.map(|(_, cell)| cell.norm).product::<f64>();
        let last = last[0].sizes.along(0, 0, strand.band);
        for (k, bound) in bounds.iter_mut().enumerate() {
            let own = free[row].sizes.along(0, band.at(k), strand.band);
            *bound *= strand.power(scale * dot(own, last));
        }
    }
    let kept = trimmed(&bounds, allowed);
    Band {
        lowest: band.at(kept.start),
        count: kept.len(),
        ..band
    }
}

/// The places that are left when `sizes` that add up to at most `allowed` are taken off its ends.
#[inline(always)]
pub(super) fn trimmed(sizes: &[f64], allowed: f64) -> std::ops::Range<usize> {
    let within = |left: &mut f64, size: &f64| {
        *left -= size;
        (*left >= 0.0).then_some(())
    };
    let start = sizes.iter().scan(0.5 * allowed, within).count();
    start
        ..sizes.len()
            - sizes[start..]
                .iter()
                .rev()
                .scan(0.5 * allowed, within)
                .count()
}

/// A sum of products, in an order that vector instructions can keep.
#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|i| sums[i] + a[i] * b[i]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (0..4).map(|i| sums[i] + sums[i + 4]).sum::<f64>() + rest
}
