//! The same convolution by Fourier transform, on a window that holds all but 1e-17 of each sum.
//!
//! Its error is absolute, so it serves for tails down to about 1e-9.

use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::{FftDirection, FftPlanner};

use super::{
    listing::{Atoms, Listing},
    moments::Sums,
    tail::{Bins, Event, Found},
};
use crate::{account::Account, error::Result, numeric::log_sum::ln_sum, progress::Progress};

/// The most points of the window, which take 100 MB.
const MOST_POINTS: f64 = 2.1e6;
/// The price of transforming one point along one axis.
const POINT_SECONDS: f64 = 6e-9;
/// The price of one value of one sum in a stratum, in finding the window.
const WINDOW_SECONDS: f64 = 1e-7;
/// Minus the log of the mass that may lie beyond each end of the window.
const DEPTH: f64 = 39.0;

/// Whether a window of the usual width fits in memory and in `seconds`.
pub(super) fn is_affordable(sums: &Sums, event: &Event, seconds: f64) -> bool {
    let width = |sum: usize| (16.0 * sums.spread(sum)).min(sums.most[sum] as f64) + 1.0;
    price(sums, event, (0..sums.rank()).map(width).product()) <= seconds
}

/// Infinite if the points do not fit in memory.
fn price(sums: &Sums, event: &Event, points: f64) -> f64 {
    if points > MOST_POINTS {
        return f64::INFINITY;
    }
    let passes = (sums.strata.len() + 2) * (sums.rank() + 1);
    points * (passes as f64 * POINT_SECONDS + event.seconds(sums.rank()))
}

/// The first value of one sum in the window, and the number of values.
#[derive(Clone, Copy)]
struct Side {
    start: usize,
    length: usize,
}

pub(super) fn sum(
    sums: &Sums,
    listing: &Listing,
    strata: &[Atoms],
    event: &Event,
    account: &Account,
    progress: &Progress,
) -> Result<Option<Found>> {
    let rank = sums.rank();
    let unpacked = |atoms: &Atoms| {
        let mut values = vec![0.0; atoms.len() * rank];
        values
            .chunks_exact_mut(rank)
            .zip(atoms)
            .for_each(|(own, atom)| listing.unpack(atom.0, own));
        values
    };
    let atoms: usize = strata.iter().map(Vec::len).sum();
    if account
        .afford(WINDOW_SECONDS * (atoms * rank) as f64)
        .is_none()
    {
        return Ok(None);
    }
    let values: Vec<Vec<f64>> = strata.iter().map(unpacked).collect();
    let sides: Vec<Side> = (0..rank)
        .map(|sum| side(sums, strata, &values, sum))
        .collect();
    let size = sides.iter().map(|side| side.length as f64).product();
    if account.afford(price(sums, event, size)).is_none() {
        return Ok(None);
    }
    let points: usize = sides.iter().map(|side| side.length).product();
    let mut grid = Grid {
        sides: &sides,
        planner: FftPlanner::new(),
        spare: vec![Complex64::ZERO; points],
    };
    let (mut product, mut own) = (vec![Complex64::ONE; points], grid.spare.clone());
    for (done, (atoms, margins)) in strata.iter().zip(&sums.strata).enumerate() {
        progress.report(done as f64 / strata.len() as f64);
        own.fill(Complex64::ZERO);
        for (atom, at) in atoms.iter().zip(values[done].chunks_exact(rank)) {
            let wrapped = at.iter().zip(&sides).rev();
            own[wrapped.fold(0, |index, (&value, side)| {
                index * side.length + value as usize % side.length
            })]
            .re += atom.1.exp();
        }
        grid.transform(&mut own, FftDirection::Forward);
        // Scaling to a total of exactly 1 keeps a high power from magnifying the rounding of the masses.
        let (total, copies) = (own[0].re, u32::try_from(margins.copies).unwrap_or(u32::MAX));
        product
            .par_iter_mut()
            .zip(&own)
            .with_min_len(4096)
            .for_each(|(all, own)| *all *= (own / total).powu(copies));
    }
    grid.transform(&mut product, FftDirection::Inverse);

    let (mut p, mut noise, mut bins, mut at) = (0.0, 0.0f64, Bins::new(rank), vec![0.0; rank]);
    for (index, mass) in product.iter().map(|sum| sum / points as f64).enumerate() {
        let mut rest = index;
        for (value, Side { start, length }) in at.iter_mut().zip(&sides) {
            *value = (start + (rest % length + length - start % length) % length) as f64;
            rest /= length;
        }
        let q = sums.statistic(&mut at);
        p += mass.re * event.ln_given(q)?.exp();
        // What should be zero shows the size of the rounding.
        noise = noise.max(mass.im.abs()).max(-mass.re);
        bins.add(q, mass.re.max(0.0));
    }
    let error = 4.0 * noise * (points as f64).sqrt() + f64::EPSILON + listing.lost.ln().exp();
    Ok(Some(Found {
        ln_p: p.max(0.0).ln(),
        ln_error: error.ln(),
        bins,
    }))
}

/// The window of one sum, by Chernoff's bound on each tail.
fn side(sums: &Sums, strata: &[Atoms], values: &[Vec<f64>], sum: usize) -> Side {
    let ln_mgf = |slope: f64| -> f64 {
        let of_stratum = |k: usize| {
            let own = values[k].iter().skip(sum).step_by(sums.rank());
            let terms = own
                .zip(&strata[k])
                .map(|(value, atom)| atom.1 + slope * value);
            sums.strata[k].copies as f64 * ln_sum(terms)
        };
        (0..strata.len()).map(of_stratum).sum()
    };
    let ends = |sign: f64| {
        let slopes = [1.5, 3.0, 6.0, 9.0].map(|size| sign * size / sums.spread(sum));
        slopes
            .map(|slope| (ln_mgf(slope) + DEPTH) / slope)
            .into_iter()
    };
    let start = ends(-1.0).fold(0.0, f64::max) as usize;
    let end = ends(1.0).fold(sums.most[sum] as f64, f64::min).ceil() as usize;
    let is_smooth = |length: &usize| {
        let without = |mut rest: usize, prime: usize| {
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
            rest
        };
        [2, 3, 5, 7].into_iter().fold(*length, without) == 1
    };
    let least = end.saturating_sub(start) + 1;
    Side {
        start,
        length: (least..).find(is_smooth).unwrap_or(least),
    }
}

struct Grid<'a> {
    sides: &'a [Side],
    planner: FftPlanner<f64>,
    spare: Vec<Complex64>,
}

impl Grid<'_> {
    /// Transforms along the axis that varies fastest and makes it the slowest, once for each axis.
    fn transform(&mut self, data: &mut Vec<Complex64>, direction: FftDirection) {
        for &Side { length, .. } in self.sides {
            let (plan, lines) = (
                self.planner.plan_fft(length, direction),
                data.len() / length,
            );
            let at_once = length * (16_384 / length).max(1);
            data.par_chunks_mut(at_once).for_each(|lines| {
                if lines.iter().any(|&value| value != Complex64::ZERO) {
                    plan.process(lines);
                }
            });
            // Several rows are filled together, so that each line of the cache is read once.
            let rows = self.spare.par_chunks_mut(8 * lines).enumerate();
            rows.with_min_len(1 + 2048 / lines)
                .for_each(|(block, rows)| {
                    for (line, from) in data.chunks_exact(length).enumerate() {
                        let to = rows[line..].iter_mut().step_by(lines);
                        to.zip(&from[8 * block..])
                            .for_each(|(to, from)| *to = *from);
                    }
                });
            std::mem::swap(data, &mut self.spare);
        }
    }
}
