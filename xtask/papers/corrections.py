"""Finds the corrected values of the errata with NumPy and SciPy, sharing no code with mixloc.

Run `python3 corrections.py`. The CSV files beside it hold the papers' values as printed.
"""

import numpy as np
from scipy import optimize, special, stats


def one_sample(n, p0, p, shifts, alpha=0.05):
    """De Leon and Carriere's critical value, and their equation 6 for the power.

    `shifts` are those of states 0 and 1, in standard deviations.
    """
    r = np.arange(1, n)
    g2 = 2 * (special.rel_entr(r, n * p0) + special.rel_entr(n - r, n * (1 - p0)))
    f = lambda x: np.maximum(np.expm1((x - g2) / n), 0) * (n - 2) / 2
    average = lambda values, q: np.average(values, weights=stats.binom.pmf(r, n, q))
    x = optimize.brentq(lambda x: average(stats.f.sf(f(x), 2, n - 2), p0) - alpha, 0, 50)
    noncentrality = (n - r) * shifts[0] ** 2 + r * shifts[1] ** 2 + 1e-12
    return np.exp(x / n), average(stats.ncf.sf(f(x), 2, n - 2, noncentrality), p)


def separate_tests(n, shares, distance, dim, replicates=400_000):
    """Two groups of n whose means are `distance` apart in each state, given no empty cell."""
    rng, states = np.random.default_rng(1), len(shares[0])
    a, b = (rng.multinomial(n, p, 2 * replicates) for p in shares)
    full = np.flatnonzero(a.all(1) & b.all(1))[:replicates]
    a, b, level, df = a[full], b[full], 0.05 / (states + 1), 2 * (n - states)
    counts = stats.chi2.sf(((a - b) ** 2 / (a + b)).sum(1), states - 1)
    z = rng.normal(size=(replicates, states, dim))
    z[:, :, 0] += distance * np.sqrt(a * b / (a + b))
    w = stats.wishart.rvs(df, np.eye(dim), replicates, rng).reshape(replicates, dim, dim)
    ratio = np.einsum("rsi,rij,rsj->rs", z, np.linalg.inv(w), z)
    means = stats.f.sf(ratio * (df - dim + 1) / dim, dim, df - dim + 1)
    return np.mean(np.minimum(counts, means.min(1)) <= level)


print("de Leon and Carriere")
print("  Table I, p0 = 0.5, n = 30", one_sample(30, 0.5, 0.5, [0, 0], 0.01)[0])
print("  (c) as printed", one_sample(15, 0.3, 0.4, [1, 0.5])[1])
print("  limit", stats.chi2.isf(0.05, 3))
print("  only p differs", one_sample(400, 0.3, 0.4, [0, 0])[1])
print("  least power", one_sample(10, 0.05, 0.01, [0, 0])[1])
print("de Leon and Zhu")
print("  Table 1 (a2)", separate_tests(20, [[0.5, 0.5], [0.8, 0.2]], 0, 1))
print("  Table 1 (c2)", separate_tests(20, [[0.5, 0.5], [0.8, 0.2]], 0.8, 1))
print("  Table 2 (a2)", separate_tests(60, [[0.3, 0.4, 0.3], [0.2, 0.6, 0.2]], 0, 2))
print("Mudholkar and Subbaiah")
print("  Table 1 (0.1, 0.2)", stats.ncf.sf(stats.f.isf(0.05, 2, 18), 2, 18, 20 * 0.05))
