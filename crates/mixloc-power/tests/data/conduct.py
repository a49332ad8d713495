"""Prints the exact powers that tests/power/conduct.rs holds, by SciPy's laws and plain sums."""

import numpy as np
from scipy import integrate, stats


def hotelling(dim, error, noncentrality, covariates):
    """T2 with `error` degrees of freedom left, averaged over the covariates' imbalance."""
    df = error - dim + 1
    limit = stats.f.isf(0.05, dim, df)
    kept = stats.beta((error + 1) / 2, covariates / 2)
    return integrate.quad(
        lambda u: stats.ncf.sf(limit, dim, df, noncentrality * kept.ppf(u)), 0, 1, epsabs=1e-12
    )[0]


def mcnemar(pairs, p, q, correlation):
    both = p * q + correlation * np.sqrt(p * (1 - p) * q * (1 - q))
    first, second = p - both, q - both
    total = 0.0
    for m in range(1, pairs + 1):
        k = np.arange(m + 1)
        rejects = 2 * stats.binom.cdf(np.minimum(k, m - k), m, 0.5) <= 0.05
        chance = stats.binom.pmf(k, m, first / (first + second))[rejects].sum()
        total += stats.binom.pmf(m, pairs, first + second) * chance
    return total


print(hotelling(2, 24 - 2 - 3, 6 * 1.0 / 0.6, 3))
print(hotelling(1, 6 - 2 - 3, 1.5 * 400 / 0.5, 3))
print(hotelling(2, 15 - 1 - 2, 15 * 0.49 / (2 * 0.6 * 0.7), 2))
print(mcnemar(60, 0.3, 0.5, 0.3))
