//! Tests of counts, and the chance that any of several tests rejects.

use mixloc_dist::{Beta, Distribution};

/// A secondary test lists its tables whenever there cannot be more than this.
const FEW_TABLES: f64 = 20_000.0;
/// Beyond that, it uses chi-square if every expected count is at least this.
const LARGE_COUNT: f64 = 5.0;

/// Pearson's chi-square, from each cell's count and its positive expectation.
#[inline]
pub fn pearson(cells: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    cells.into_iter().map(|(n, e)| (n - e).powi(2) / e).sum()
}

/// Whether a secondary G test uses chi-square, given a bound on its tables and its expected counts.
pub fn suits_chi_squared(tables: f64, expected: impl IntoIterator<Item = f64>) -> bool {
    tables > FEW_TABLES && expected.into_iter().all(|e| e >= LARGE_COUNT)
}

/// The log of the binomial tail on the side where two counts miss their probabilities. Twice the
/// tail, or 1 if that is less, is the two-sided p-value.
///
/// # Errors
/// If there are no counts, or a probability is not from 0 to 1.
pub fn ln_binomial_tail([a, b]: [u64; 2], [p, q]: [f64; 2]) -> mixloc_dist::Result<f64> {
    // The tail on the other side holds the median, and so is at least a half.
    let (many, few, share) = if a as f64 * q > b as f64 * p {
        (a, b, p)
    } else {
        (b, a, q)
    };
    Beta::new(many as f64, few as f64 + 1.0)?.ln_cdf(share)
}

/// `1 - (1 - p)^k`: the chance that any of `k` independent tests at level `p` rejects, which is
/// Tippett's combination. With `1 / k` it gives the level of each.
#[inline]
pub fn any_of(p: f64, k: f64) -> f64 {
    -(k * (-p).ln_1p()).exp_m1()
}
