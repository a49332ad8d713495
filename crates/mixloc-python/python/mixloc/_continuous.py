"""The tests of means: under normal theory, and by permutation."""

from collections.abc import Sequence
from typing import Literal, Unpack

from ._options import Columns, Common, Numbers
from ._results import Result
from ._run import analyse
from ._tables import Data


def hotelling(
    data: Data,
    *,
    vars: Columns,
    by: str | None = None,
    mu: Numbers | None = None,
    minus: Columns | None = None,
    strata: Columns | None = None,
    covariates: Columns | None = None,
    subject: str | None = None,
    unequal: bool = False,
    profile: bool = False,
    **options: Unpack[Common],
) -> Result:
    """Test the means of one sample, pairs or two groups by Hotelling's T2, exact under normality.

    Parameters
    ----------
    data
        A pandas, polars or pyarrow table, a dict of columns, or a path.
    vars
        The variables; labels are scored 0/1.
    by
        The column of group labels; without it there is one sample.
    mu
        Each variable's mean under the null, or the first group's minus the second's; 0 by default.
    minus
        Paired data: subtract these columns from the variables, in order.
    strata, covariates, subject
        The design of the study, as in `compare`.
    unequal
        Let the two groups have different covariances (Krishnamoorthy and Yu's test).
    profile
        Test whether the profiles of any number of groups are parallel, level and flat.
    **options
        ``alpha``, ``where`` and the others of `mixloc.Common`.

    Returns
    -------
    Result
        With ``p_value``, ``f``, ``mahalanobis`` and the table of simultaneous ``intervals``.
    """
    return analyse("hotelling", locals())


def stepdown(
    data: Data,
    *,
    block: Sequence[Columns],
    by: str | None = None,
    mu: Numbers | None = None,
    minus: Columns | None = None,
    combine: Literal["fisher", "tippett"] = "fisher",
    levels: Numbers | None = None,
    **options: Unpack[Common],
) -> Result:
    """Test means in blocks of variables, ordered by importance (Mudholkar and Subbaiah 1980).

    Each block is tested given those before it. Fix the order before seeing the data.

    Parameters
    ----------
    data
        A pandas, polars or pyarrow table, a dict of columns, or a path.
    block
        The blocks, the most important first: ``["survival", ["pain", "mobility"]]``.
    by, mu, minus
        The groups, null values and pairs, as in `hotelling`.
    combine
        How to combine the p-values of the steps.
    levels
        Also apply the classical rule, with a level for each step or one for all.
    **options
        ``alpha``, ``where`` and the others of `mixloc.Common`.

    Returns
    -------
    Result
        With ``p_value`` and the table ``steps``.
    """
    return analyse("stepdown", locals())


def manova(
    data: Data,
    *,
    vars: Columns,
    by: str | None = None,
    on: Columns | None = None,
    model: str | None = None,
    factors: Columns | None = None,
    type: Literal[2, 3] | None = None,
    within: Columns | None = None,
    strata: Columns | None = None,
    covariates: Columns | None = None,
    subject: str | None = None,
    pairwise: bool = False,
    unequal: bool = False,
    no_moments: bool = False,
    **options: Unpack[Common],
) -> Result:
    """Test whether responses depend on groups, regressors or the terms of a model.

    The criteria of Wilks, Pillai, Hotelling and Lawley, and Roy are exact under normality.

    Parameters
    ----------
    data
        A pandas, polars or pyarrow table, a dict of columns, or a path.
    vars
        The responses; labels are scored 0/1.
    by, on, model
        Give one: the column of groups, the regressors, or terms as in R, such as ``"a*b + x"``.
    factors
        Columns of numeric codes that are factors, as text and categoricals are.
    type
        Adjust each term for those that do not contain it (2, the default), or for all others (3).
    within
        The factors of repeated measures, with a row for each ``subject`` at each of their levels.
    strata, covariates, subject
        The design of the study, as in `compare`.
    pairwise
        Also test each pair of levels of each factor, with Holm's adjustment.
    unequal
        Let the groups have different covariances (Johansen's test).
    no_moments
        Leave out the permutation moments, which need a second pass over the rows.
    **options
        ``alpha``, ``where`` and the others of `mixloc.Common`.

    Returns
    -------
    Result
        With the table ``terms``. Its own ``p_value`` is the groups' with ``by``, and otherwise
        that of all terms together.
    """
    return analyse("manova", locals())


def permute(
    data: Data,
    *,
    vars: Columns,
    by: str | None = None,
    on: Columns | None = None,
    mu: Numbers | None = None,
    minus: Columns | None = None,
    statistic: Literal["pillai", "max-t", "sum"] = "pillai",
    reverse: Columns | None = None,
    permutations: int | None = None,
    alternative: Literal["two-sided", "greater", "less"] = "two-sided",
    bootstrap: bool = False,
    pairwise: bool = False,
    strata: Columns | None = None,
    covariates: Columns | None = None,
    subject: str | None = None,
    unequal: bool = False,
    missing: Literal["drop", "keep"] = "drop",
    **options: Unpack[Common],
) -> Result:
    """Test by rearranging the rows, with no assumption of normality.

    Parameters
    ----------
    data
        A pandas, polars or pyarrow table, a dict of columns, or a path.
    vars
        The responses; labels are scored 0/1.
    by, on
        The column of groups, or the regressors.
    mu, minus
        With neither of those, flip signs: about these centres, or of the variables minus these.
    statistic
        Pillai's trace, the largest t or F, or O'Brien's sum.
    reverse
        The variables that a sum subtracts, as less of them is better.
    permutations
        The number to draw; 99999 by default. If there are no more arrangements, all are listed.
    alternative
        The side of max t or the sum. Greater means the first group, a positive slope or a positive
        difference. A categorical's first level is its own first; other labels are sorted.
    bootstrap
        Draw the rows with replacement.
    pairwise
        Also test each pair of groups, with Holm's adjustment.
    strata, covariates, subject, unequal, missing
        The design of the study, as in `compare`.
    **options
        ``alpha``, ``seed``, ``where`` and the others of `mixloc.Common`.

    Returns
    -------
    Result
        With ``p_value``, ``method``, ``permutations`` and the table ``variables``.
    """
    return analyse("permute", locals())
