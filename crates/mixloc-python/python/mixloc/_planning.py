"""Power, sample size and simulated studies."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypeAlias

from . import _native
from ._errors import DataError, checked
from ._options import Numbers, Path, Tables, encode
from ._results import Result, Simulated
from ._run import outcome

ByOutcome: TypeAlias = Mapping[str, Numbers] | str | Sequence[str]


def power(
    design: Path | None = None,
    *,
    n: int | Iterable[int] | None = None,
    groups: Iterable[str] | None = None,
    rate: ByOutcome | None = None,
    mean: ByOutcome | None = None,
    sd: ByOutcome | None = None,
    correlation: float | None = None,
    dim: int | None = None,
    distance: float | None = None,
    f2: float | None = None,
    covariate_r2: float | None = None,
    covariates: int | None = None,
    pair_correlation: float | None = None,
    dropout: float | None = None,
    design_out: Path | None = None,
    test: str | Sequence[str] | None = None,
    effects: Literal["full", "main"] = "full",
    target: float | None = None,
    curve: bool | Iterable[int] = False,
    alpha: float | None = None,
    tables: Tables = "all",
    state_totals: Iterable[int] | None = None,
    blocks: Iterable[int] | None = None,
    permutations: int | None = None,
    replicates: int | None = None,
    simulate: bool = False,
    time_budget: float | None = None,
    seed: int | None = None,
    html: Path | None = None,
    threads: int | None = None,
) -> Result:
    """Find the power of a planned study, or the sample size that reaches a target.

    Power is exact where that is possible within the time budget, and is otherwise simulated.

    Parameters
    ----------
    design
        A design file, such as `compare` writes to ``design_out``.
    n, groups
        The size of each group, or one size for all, and their names.
    rate, mean, sd
        In place of a file, the margins: ``rate={"cured": [0.3, 0.5]}`` for a yes/no outcome, and
        ``mean={"pain": [5, 4]}, sd={"pain": 2}`` for a continuous one, each of a whole group.
    correlation
        With margins, Pearson's between each two outcomes of the first group; 0 by default.
    dim, distance, f2
        In place of a file, the number of outcomes with an effect size: the Mahalanobis distance
        of two groups, or Pillai's f2(V).
    covariate_r2, covariates
        The share of each continuous outcome's variance that covariates explain, and their number.
    pair_correlation
        Match the subjects in pairs, whose members have this correlation in each outcome.
    dropout
        The share that is expected to be lost; ``n`` counts those enrolled.
    design_out
        Save the design, at the sample size if one was sought.
    test
        The test, several to set side by side, or ``"all"``; by default the one `compare` would run.
    effects
        The differences that the test looks for, as in `compare`.
    target
        Find the smallest study, in the same proportions, with this power.
    curve
        Also give the power at these sizes of the smallest group; with True, at about 20.
    alpha
        The level of the test; 0.05 by default.
    tables
        The tables of counts; nonempty also sets aside the studies that have an empty cell.
    state_totals
        Give the power at these totals of the states, not averaged over them.
    blocks
        For the step-down tests, the number of continuous variables in each block.
    permutations
        For a permutation test, those of each study.
    replicates
        The studies to simulate; 100000, or fewer to keep to the time budget.
    simulate
        Simulate even where the power could be exact.
    time_budget
        The seconds to plan for. More can make a sampled power exact.
    seed, html, threads
        As in `mixloc.Common`.

    Returns
    -------
    Result
        With ``power``, ``method``, ``n``, and the tables ``curve`` and ``tests``.
    """
    given = dict(locals())
    found = outcome("power", encode(given))
    unwritten = encode(given | {"html": None, "design_out": None})
    return Result(found, functools.partial(_page, unwritten, found.text))


def _page(options: str, text: str) -> str:
    """Find the power again, now with the curve that only the page shows."""
    again = checked(lambda: _native.call("power", options, None, None, wants_page=True))
    if again.text != text:
        raise DataError("the design has changed since this result was made; call power again")
    return checked(again.page)


def simulate(
    design: Path | None = None,
    *,
    n: int | Iterable[int] | None = None,
    groups: Iterable[str] | None = None,
    rate: ByOutcome | None = None,
    mean: ByOutcome | None = None,
    sd: ByOutcome | None = None,
    correlation: float | None = None,
    dim: int | None = None,
    distance: float | None = None,
    f2: float | None = None,
    covariate_r2: float | None = None,
    covariates: int | None = None,
    pair_correlation: float | None = None,
    dropout: float | None = None,
    design_out: Path | None = None,
    seed: int | None = None,
) -> Simulated:
    """Draw one data set from a design.

    Parameters
    ----------
    design, n, groups, rate, mean, sd, correlation, dim, distance, f2
        The study, as in `power`.
    covariate_r2, covariates, pair_correlation, dropout, design_out
        As in `power`.
    seed
        2008 by default, so that another data set needs another seed.

    Returns
    -------
    Simulated
        Every test takes it as data, and it has ``to_pandas`` and ``to_polars``.
    """
    return Simulated(outcome("simulate", encode(locals())).json)
