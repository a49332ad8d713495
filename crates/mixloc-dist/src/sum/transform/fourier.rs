//! The Fourier transform of an array along one axis.

use std::{cell::RefCell, f64::consts::TAU, sync::Arc};

use multiversion::multiversion;
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::grid::{Axis, Run};

/// Lines transformed together, so that the transposed writes fill whole cache lines.
const BATCH: usize = 16;

/// `exp(−2πi × frequency × count / period)`, reduced in integers so that no digits are lost.
pub(super) fn root_of_unity(frequency: i64, count: u64, period: u64) -> Complex64 {
    let turns = (i128::from(frequency) * i128::from(count)).rem_euclid(i128::from(period));
    Complex64::cis(-TAU * turns as f64 / period as f64)
}

/// The fast transform of one length. The plans of short ones are kept, as they take longer to make than to use.
pub(super) fn forward(length: usize) -> Arc<dyn Fft<f64>> {
    thread_local!(static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new()));
    if length > 4096 {
        return FftPlanner::new().plan_fft_forward(length);
    }
    PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(length))
}

/// The map from a cell's run of counts to an axis's frequencies.
pub(super) struct AxisMap {
    axis: Axis,
    run: Run,
    way: Way,
}

enum Way {
    Fourier(Arc<dyn Fft<f64>>),
    /// One row per count, as real parts followed by imaginary parts.
    Matrix(Vec<f64>),
}

impl AxisMap {
    pub(super) fn new(axis: Axis, run: Run) -> Self {
        if axis.fourier_cost(run) <= axis.matrix_cost(run) {
            return Self {
                axis,
                run,
                way: Way::Fourier(forward(axis.period as usize)),
            };
        }
        let mut matrix = Vec::with_capacity(2 * run.len * axis.count);
        let mut roots = Vec::with_capacity(axis.count);
        for count in run.counts() {
            let turn = root_of_unity(1, count, axis.period);
            roots.clear();
            for k in 0..axis.count {
                // A fresh root now and then stops rounding from building up.
                let fresh = || root_of_unity(axis.lowest + k as i64, count, axis.period);
                roots.push(if k % 32 == 0 {
                    fresh()
                } else {
                    roots[k - 1] * turn
                });
            }
            matrix.extend(
                roots
                    .iter()
                    .map(|root| root.re)
                    .chain(roots.iter().map(|root| root.im)),
            );
        }
        Self {
            axis,
            run,
            way: Way::Matrix(matrix),
        }
    }

    /// Transforms the last axis of `array` and makes it the first.
    pub(super) fn apply(&self, array: &[Complex64]) -> Vec<Complex64> {
        let lines = array.len() / self.run.len;
        let mut result = vec![Complex64::ZERO; lines * self.axis.count];
        let nonzero =
            |(_, line): &(usize, &[Complex64])| line.iter().any(|z| *z != Complex64::ZERO);
        let busy: Vec<_> = array
            .chunks_exact(self.run.len)
            .enumerate()
            .filter(nonzero)
            .collect();
        let (length, lowest, scratch) = match &self.way {
            Way::Fourier(fft) => {
                let lowest = self.axis.lowest.rem_euclid(fft.len() as i64) as usize;
                (fft.len(), lowest, fft.get_inplace_scratch_len())
            }
            Way::Matrix(_) => (self.axis.count, 0, 0),
        };
        let mut spectra = vec![Complex64::ZERO; BATCH.min(lines) * length];
        let (mut scratch, mut parts) = (
            vec![Complex64::ZERO; scratch],
            vec![0.0; 2 * self.axis.count],
        );
        for batch in busy.chunks(BATCH) {
            let spectra = &mut spectra[..batch.len() * length];
            for (spectrum, (_, line)) in spectra.chunks_exact_mut(length).zip(batch) {
                match &self.way {
                    Way::Fourier(_) => {
                        wrap(line, (self.run.first % self.axis.period) as usize, spectrum)
                    }
                    Way::Matrix(matrix) => multiply(line, matrix, &mut parts, spectrum),
                }
            }
            if let Way::Fourier(fft) = &self.way {
                fft.process_with_scratch(spectra, &mut scratch);
            }
            for (row, k) in result
                .chunks_exact_mut(lines)
                .zip((lowest..length).chain(0..))
            {
                for (spectrum, (index, _)) in spectra.chunks_exact(length).zip(batch) {
                    row[*index] = spectrum[k];
                }
            }
        }
        result
    }
}

/// Winds `line` round one period, from `start` on.
fn wrap(mut line: &[Complex64], mut start: usize, period: &mut [Complex64]) {
    period.fill(Complex64::ZERO);
    while !line.is_empty() {
        let (lap, rest) = line.split_at(line.len().min(period.len() - start));
        period[start..]
            .iter_mut()
            .zip(lap)
            .for_each(|(slot, value)| *slot += value);
        (line, start) = (rest, 0);
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn multiply(line: &[Complex64], matrix: &[f64], parts: &mut [f64], spectrum: &mut [Complex64]) {
    parts.fill(0.0);
    let (re, im) = parts.split_at_mut(spectrum.len());
    let rows = line.iter().zip(matrix.chunks_exact(2 * spectrum.len()));
    for (value, row) in rows.filter(|(value, _)| **value != Complex64::ZERO) {
        let (cos, sin) = row.split_at(spectrum.len());
        for ((re, im), (cos, sin)) in re.iter_mut().zip(im.iter_mut()).zip(cos.iter().zip(sin)) {
            *re += value.re * cos - value.im * sin;
            *im += value.re * sin + value.im * cos;
        }
    }
    for (slot, (&re, &im)) in spectrum.iter_mut().zip(re.iter().zip(im.iter())) {
        *slot = Complex64::new(re, im);
    }
}
