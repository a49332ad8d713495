//! The distances between groups that de Leon and Zhu (2008) set against their test.
//!
//! Both take each state's [`spread`](super::contrasts::spread), and need a subject in every cell.

/// The number of free parameters of one group, the covariance aside.
#[inline]
pub fn free_parameters(states: u64, dim: u64) -> u64 {
    states * (dim + 1) - 1
}

/// The generalised Mahalanobis distance of two groups, from each state's shares and spread.
#[inline]
pub fn mahalanobis(states: impl IntoIterator<Item = ([f64; 2], f64)>, df_error: u64) -> f64 {
    // Two means are each half their distance from their midpoint.
    let term = |([p, q], spread): ([f64; 2], f64)| {
        (p - q) * (p / q).ln() + (p + q) * df_error as f64 * spread
    };
    states.into_iter().map(term).sum()
}

/// Matusita's distance, from each state's share in each group and its spread, for `n` subjects.
#[inline]
pub fn matusita<S>(states: impl IntoIterator<Item = (S, f64)>, n: u64) -> f64
where
    S: ExactSizeIterator<Item = f64> + Clone,
{
    // The arithmetic means sum to 1, so the distance is a sum of terms that are not negative.
    let term = |(shares, spread): (S, f64)| {
        let groups = shares.len() as f64;
        let arithmetic = shares.clone().sum::<f64>() / groups;
        let ln_ratio = shares.map(|p| (p / arithmetic).ln()).sum::<f64>().min(0.0);
        let ln_affinity = (ln_ratio - n as f64 * spread / 2.0) / groups;
        2.0 * arithmetic * ln_affinity.exp_m1()
    };
    states.into_iter().map(term).fold(0.0, |sum, x| sum - x)
}

/// The weights of the limit of `N` times Matusita's distance, each with its multiplicity.
///
/// Near the null that is `N/G` times the sum of squares of the groups' estimates about their plain
/// average, in the metric of the information. The weights are therefore the nonzero eigenvalues of
/// `diag(a)`, `a = N / (G n)`, after centring: a value that `m` groups share occurs `m - 1` times,
/// and one root of `sum 1 / (a - x)` lies between each two distinct values.
pub fn morales_weights(sizes: &[u64]) -> Vec<(f64, f64)> {
    let average = sizes.iter().sum::<u64>() as f64 / sizes.len() as f64;
    let mut a: Vec<f64> = sizes.iter().map(|&n| average / n as f64).collect();
    a.sort_by(f64::total_cmp);
    let distinct: Vec<_> = a
        .chunk_by(|x, y| x == y)
        .map(|run| (run[0], run.len() as f64))
        .collect();
    let root = |pair: &[(f64, f64)]| {
        let (mut low, mut high) = (pair[0].0, pair[1].0);
        for _ in 0..100 {
            let x = low.midpoint(high);
            let value: f64 = distinct.iter().map(|(a, m)| m / (a - x)).sum();
            if value < 0.0 { low = x } else { high = x }
        }
        (low, 1.0)
    };
    let repeated = distinct
        .iter()
        .filter(|(_, m)| *m > 1.0)
        .map(|&(a, m)| (a, m - 1.0));
    repeated.chain(distinct.windows(2).map(root)).collect()
}
