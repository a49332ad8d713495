//! The likelihood-ratio statistic of counts, summed so that nothing cancels.

use crate::numeric::stirling::{deviance, deviance_with_gap};

/// G² for independence in a two-way table: `2 Σ n ln(n / expected)`.
///
/// It is exactly 0 for proportional rows. Rows shorter than the longest end in zeros.
///
/// ```
/// assert_eq!(mixloc_dist::g_squared(&[vec![9, 9], vec![13, 13]]), 0.0);
/// let apart = mixloc_dist::g_squared(&[vec![5, 0], vec![0, 5]]);
/// assert!((apart - 20.0 * 2.0_f64.ln()).abs() < 1e-13);
/// ```
pub fn g_squared(counts: &[Vec<u64>]) -> f64 {
    let cell = |row: &[u64], j: usize| row.get(j).map_or(0.0, |&n| n as f64);
    let width = counts.iter().map(Vec::len).max().unwrap_or(0);
    let columns: Vec<f64> = (0..width)
        .map(|j| counts.iter().map(|r| cell(r, j)).sum())
        .collect();
    let total = columns.iter().sum::<f64>().max(1.0);
    let mut half = 0.0;
    for row in counts {
        let row_total: f64 = row.iter().map(|&n| n as f64).sum();
        for (j, column) in columns.iter().enumerate() {
            let (n, product) = (cell(row, j), row_total * column);
            half += deviance_with_gap(n, product / total, (n * total - product) / total);
        }
    }
    2.0 * half
}

/// G² for the fit of counts to probabilities that sum to 1: `2 Σ n ln(n / (total × probability))`.
///
/// It is infinite if a state of probability 0 was seen. Entries without a partner are ignored.
///
/// ```
/// assert_eq!(mixloc_dist::g_squared_of_fit(&[3, 1], &[0.75, 0.25]), 0.0);
/// ```
pub fn g_squared_of_fit(counts: &[u64], probabilities: &[f64]) -> f64 {
    let cells = || counts.iter().map(|&n| n as f64).zip(probabilities);
    let total: f64 = cells().map(|(n, _)| n).sum();
    2.0 * cells().fold(0.0, |half, (n, p)| half + deviance(n, total * p))
}
