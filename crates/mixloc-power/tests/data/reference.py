"""Writes reference.txt: exact powers by a plain sum over every table, with SciPy's F laws.

Run `python3 reference.py > reference.txt`. Each case is a line of settings, then a design.
It shares no code with the crate, and has at most one continuous variable.
"""

from collections import defaultdict
from itertools import product

import numpy as np
from scipy import optimize, special, stats


def rows(n, states):
    return [r for r in product(range(n + 1), repeat=states) if sum(r) == n]


def tables(sizes, states, nonempty):
    every = (np.array(t) for t in product(*(rows(n, states) for n in sizes)))
    return [t for t in every if t.all() or not nonempty]


def weight(table, probabilities):
    return np.prod([stats.multinomial.pmf(r, r.sum(), p) for r, p in zip(table, probabilities)])


def describe(table, means, null):
    """G2, the degrees of freedom of F, and its noncentrality."""
    n, totals, filled = table.sum(), table.sum(0), (table > 0).sum()
    if null:
        shares, centre, hypothesis = np.array(null[0]), np.array(null[1]), filled
    else:
        shares, hypothesis = totals / n, filled - (totals > 0).sum()
        centre = (table * means).sum(0) / np.maximum(totals, 1)
    g2 = 2 * special.rel_entr(table, np.outer(table.sum(1), shares)).sum()
    return g2, hypothesis, n - filled, (table * (means - centre) ** 2).sum()


def beyond(x, n, facts, dim, central):
    """P(X > x) for each table."""
    g2, h, e, noncentrality = facts.T
    f = np.maximum(np.expm1((x - g2) / n), 0) * e / np.maximum(h, 1)
    tail = stats.f.sf(f, np.maximum(h, 1), e)
    if not central:
        shifted = stats.ncf.sf(f, np.maximum(h, 1), e, np.maximum(noncentrality, 1e-12))
        tail = np.where(noncentrality > 1e-12, shifted, tail)
    return np.where((h > 0) & (dim > 0), tail, g2 > x + 1e-9)


def power(sizes, probabilities, means, null, nonempty, alpha, totals):
    dim, n, states = int(means is not None), sum(sizes), len(probabilities[0])
    means = np.array(means if dim else np.zeros((len(sizes), states)))
    margins, mass, rejected = defaultdict(list), 0, 0
    for table in tables(sizes, states, nonempty):
        if totals is None or list(table.sum(0)) == totals:
            mass += weight(table, probabilities)
            if n - (table > 0).sum() >= dim:
                margins[() if null else tuple(table.sum(0))].append(table)
    for same in margins.values():
        facts = np.array([describe(t, means, null) for t in same])
        under_null = [null[0] if null else [1 / states] * states] * len(sizes)
        w = np.array([weight(t, under_null) for t in same])

        def excess(x, w=w, facts=facts):
            return w @ beyond(x, n, facts, dim, True) / w.sum() - alpha

        x = optimize.brentq(excess, -1, 500, xtol=1e-13) + 2e-12
        rejected += np.array([weight(t, probabilities) for t in same]) @ beyond(x, n, facts, dim, False)
    return rejected / mass


def case(sizes, probabilities, means=None, null=None, alpha=0.05, totals=None, sets=("all", "nonempty")):
    column = lambda values: [[m] for m in values] if means else []
    for name in sets:
        value = power(sizes, probabilities, means, null, name == "nonempty", alpha, totals)
        print("#", name, alpha, repr(float(value)), *(totals or []))
        if means:
            print("covariance = [[1.0]]")
        if null:
            print(f"null = {{ probabilities = {null[0]}, means = {column(null[1])} }}")
        for g, n in enumerate(sizes):
            own = column(means[g] if means else [])
            print(f"[[group]]\nn = {n}\nprobabilities = {probabilities[g]}\nmeans = {own}")


two = [[0.5, 0.5], [0.8, 0.2]]
case([20, 20], two, [[0, 5], [0.8, 5.8]])
case([20, 20], two, [[0, 5], [0.8, 5.8]], totals=[26, 14])
case([20, 20], two, [[0, 5], [0.8, 5.8]], totals=[4, 36])
case([9, 14], two, [[0, 5], [-1, 7]], alpha=1e-4)
case([2, 2], two, [[0, 5], [3, 1]], alpha=0.2, sets=["all"])
case([12, 17], two)
case([5, 6, 7], [[0.5, 0.5], [0.9, 0.1], [0.3, 0.7]], [[0, 1], [1, 1], [0.5, -1]])
case([6, 7], [[0.2, 0.3, 0.5], [0.6, 0.3, 0.1]], [[0, 1, 2], [1, 1, 0]])
case([6, 7], [[0.2, 0.3, 0.5], [0.6, 0.3, 0.1]], [[0, 1, 2], [1, 1, 0]], totals=[5, 5, 3])
case([14], [[0.2, 0.3, 0.5]], [[0.5, 1, 1]], null=([0.4, 0.4, 0.2], [0, 1, 2]))
case([10], [[0.99, 0.01]], [[0, 0]], null=([0.95, 0.05], [0, 0]))
case([25], [[0.1, 0.2, 0.3, 0.4]], null=([0.25] * 4, [0] * 4))
