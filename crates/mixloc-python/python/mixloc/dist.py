"""Distributions, accurate far into both tails, with the methods of ``scipy.stats``.

Call a law to fix its parameters, or give them to each method. Arrays broadcast.

>>> from mixloc import dist
>>> dist.wilks(dim=4, df_hypothesis=3, df_error=20).cdf([0.1, 0.2]).round(6).tolist()
[2e-05, 0.002469]
>>> float(dist.t.logsf(1e200, df=1).round(3))
-461.662

A parameter or a probability out of range raises `mixloc.UsageError`, where SciPy gives NaN. A NaN
among the arguments is passed on. A value that is not exact comes with a warning.
"""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from ._laws import Family, Law
from ._options import Algorithm, Tables

__all__ = [
    "Family",
    "Law",
    "beta",
    "chi_squared",
    "f",
    "gamma",
    "hotelling_lawley",
    "lrt",
    "noncentral_f",
    "normal",
    "one_sample",
    "pillai",
    "roy",
    "t",
    "wilks",
]


@Family
def wilks(
    dim: ArrayLike,
    df_hypothesis: ArrayLike,
    df_error: ArrayLike,
    noncentrality: ArrayLike | None = None,
) -> Law:
    """Wilks' U, det(E) / det(E + H), for ``dim`` variables. Small values are significant.

    ``noncentrality`` is the one eigenvalue of a noncentrality matrix of rank one.
    """
    return Law("wilks", locals())


@Family
def roy(dim: ArrayLike, df_hypothesis: ArrayLike, df_error: ArrayLike) -> Law:
    """Roy's largest root, the largest eigenvalue of inv(E) H, for ``dim`` variables."""
    return Law("roy", locals())


@Family
def pillai(dim: ArrayLike, df_hypothesis: ArrayLike, df_error: ArrayLike) -> Law:
    """Pillai's trace, that of inv(E + H) H, for ``dim`` variables."""
    return Law("pillai", locals())


@Family
def hotelling_lawley(dim: ArrayLike, df_hypothesis: ArrayLike, df_error: ArrayLike) -> Law:
    """Hotelling and Lawley's trace, that of inv(E) H, for ``dim`` variables."""
    return Law("hotelling_lawley", locals())


@Family
def lrt(
    groups: Sequence[int],
    states: Sequence[int],
    dim: int,
    *,
    tables: Tables = "all",
    algorithm: Algorithm | None = None,
    time_budget: float | None = None,
    seed: int | None = None,
) -> Law:
    """-2 ln lambda in `mixloc.compare` under the null, given the totals of groups and of states.

    ``dim`` counts the continuous variables, and the keywords are those of `mixloc.compare`. It has
    tails and quantiles only, and ``sf`` includes the point itself, as a p-value does.
    """
    return Law("lrt", {}, locals())


@Family
def one_sample(
    n: int,
    probabilities: Sequence[float],
    dim: int,
    *,
    tables: Tables = "all",
    algorithm: Algorithm | None = None,
    time_budget: float | None = None,
    seed: int | None = None,
) -> Law:
    """-2 ln lambda in `mixloc.one_sample` under the null, for ``n`` rows; otherwise as `lrt`."""
    return Law("one_sample", {}, locals())


@Family
def f(df1: ArrayLike, df2: ArrayLike) -> Law:
    """Fisher and Snedecor's F."""
    return Law("f", locals())


@Family
def noncentral_f(df1: ArrayLike, df2: ArrayLike, noncentrality: ArrayLike) -> Law:
    """Noncentral F, with the noncentrality of ``scipy.stats.ncf``."""
    return Law("noncentral_f", locals())


@Family
def beta(shape1: ArrayLike, shape2: ArrayLike, noncentrality: ArrayLike | None = None) -> Law:
    """Beta, central or not."""
    return Law("beta", locals())


@Family
def gamma(shape: ArrayLike, *, scale: ArrayLike = 1.0) -> Law:
    """Gamma, whose mean is ``shape * scale``."""
    return Law("gamma", locals())


@Family
def chi_squared(df: ArrayLike) -> Law:
    """Chi-square."""
    return Law("chi_squared", locals())


@Family
def t(df: ArrayLike) -> Law:
    """Student's t."""
    return Law("t", locals())


@Family
def normal() -> Law:
    """Gauss's law, with mean 0 and variance 1."""
    return Law("normal", {})
