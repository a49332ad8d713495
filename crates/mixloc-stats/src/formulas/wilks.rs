//! Wilks' ratio `|E| / |E + H|`, whole or in steps.

use std::ops::Range;

use super::lower::Lower;

/// Wilks' ratio for an error matrix `E`, and a hypothesis matrix `H` that grows by outer products.
///
/// It keeps what each pivot of the root of `E + H` has gained, so the logarithm is accurate near 0,
/// and a huge effect does not swamp a small one.
///
/// ```
/// let mut ratio = mixloc_stats::formulas::WilksRatio::default();
/// ratio.reset_to_identity(2);
/// ratio.add(&mut [1.0, 2.0]);
/// assert!((ratio.ln_wilks() + 6f64.ln()).abs() < 1e-15);
/// assert!((ratio.ln_step(1..2) + 3f64.ln()).abs() < 1e-15);
/// ```
#[derive(Debug, Clone, Default)]
pub struct WilksRatio {
    total: Lower,
    /// By variable: the squared pivot of `E`, and what that of `E + H` has more.
    squares: Vec<(f64, f64)>,
}

impl WilksRatio {
    /// Starts again from the root of `E`, with `H` zero.
    #[inline]
    pub fn reset(&mut self, error: &Lower) {
        self.total.reset_to(0, error);
        self.start();
    }

    /// Starts again for vectors that are already whitened.
    pub fn reset_to_identity(&mut self, dim: usize) {
        self.total.reset(dim);
        (0..dim).for_each(|j| self.total.column_mut(j)[j] = 1.0);
        self.start();
    }

    #[inline]
    fn start(&mut self) {
        let pivots = (0..self.total.dim()).map(|j| (self.total.pivot(j).powi(2), 0.0));
        self.squares.clear();
        self.squares.extend(pivots);
    }

    /// The number of variables.
    #[inline]
    pub fn dim(&self) -> usize {
        self.squares.len()
    }

    /// Adds the outer product of `contrast` to `H`, and uses it up.
    #[inline]
    pub fn add(&mut self, contrast: &mut [f64]) {
        self.total.add_outer(contrast);
        for ((_, gain), x) in self.squares.iter_mut().zip(contrast) {
            *gain += *x * *x;
        }
    }

    /// The log of the ratio for some variables, given all those before them.
    #[inline]
    pub fn ln_step(&self, variables: Range<usize>) -> f64 {
        let steps = self.squares[variables].iter();
        steps.fold(0.0, |sum, (error, gain)| sum - (gain / error).ln_1p())
    }

    /// The log of the ratio for all variables.
    #[inline]
    pub fn ln_wilks(&self) -> f64 {
        self.ln_step(0..self.dim())
    }
}

/// The log of Wilks' ratio, for contrasts of one length that are whitened by the root of `E`.
pub fn ln_wilks(whitened: &[Vec<f64>]) -> f64 {
    let (mut ratio, mut vector) = (WilksRatio::default(), Vec::new());
    let dim = whitened.first().map_or(0, Vec::len);
    // |I + Z'Z| = |I + ZZ'|, so the root need only be as large as the shorter side.
    ratio.reset_to_identity(dim.min(whitened.len()));
    for i in 0..dim.max(whitened.len()) {
        vector.clear();
        if dim <= whitened.len() {
            vector.extend(&whitened[i]);
        } else {
            vector.extend(whitened.iter().map(|z| z[i]));
        }
        ratio.add(&mut vector);
    }
    ratio.ln_wilks()
}
