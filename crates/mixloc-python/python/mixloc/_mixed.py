"""The commands for categorical and continuous outcomes together."""

from typing import Literal, Unpack

from ._options import Algorithm, Columns, Common, Path, Reading, States, Tables
from ._results import Result
from ._run import analyse
from ._tables import Data


def compare(
    data: Data,
    *,
    by: Columns,
    categorical: Columns | None = None,
    continuous: Columns | None = None,
    strata: Columns | None = None,
    covariates: Columns | None = None,
    subject: str | None = None,
    effects: Literal["full", "main"] = "full",
    unequal: bool = False,
    missing: Literal["drop", "keep"] = "drop",
    pairwise: bool = False,
    permutations: int | None = None,
    design_out: Path | None = None,
    tables: Tables = "all",
    algorithm: Algorithm | None = None,
    time_budget: float | None = None,
    **options: Unpack[Common],
) -> Result:
    """Test whether groups differ in categorical and continuous outcomes together.

    This is the likelihood ratio test of de Leon and Zhu (2008). Its p-value is exact if rows are
    independent and the continuous outcomes are normal within each group and state, with one
    covariance matrix.

    Parameters
    ----------
    data
        A pandas, polars or pyarrow table, a dict of columns, or a path.
    by
        The column of group labels. Differences are an earlier level minus a later one: in the
        order of a categorical's own levels, and otherwise sorted.
    categorical, continuous
        The outcomes. With neither, all other columns are used, and the report gives their roles.
        A continuous one may be ``"log(x)"``, ``"rank(x)"`` or ``"after-before"``.
    strata
        Compare only rows with the same labels in these columns: centres, blocks or matched sets.
    covariates
        Adjust for these columns; numbers enter linearly, and labels as indicators.
    subject
        The column that identifies subjects. A subject's rows in one group are averaged, and a
        subject seen in several groups is compared with itself.
    effects
        Look for differences in each state (full), or in each outcome alone (main).
    unequal
        Let each group have its own covariance matrix, by a studentised permutation test.
    missing
        Drop a row that lacks some of its outcomes, or keep it.
    pairwise
        Also test each pair of groups, with Holm's adjustment.
    permutations
        Also get a p-value that needs no normality, from this many permutations.
    design_out
        Save the fitted model as a design for `power` and `simulate`.
    tables
        The tables of counts to sum over; the papers leave out those with an empty cell.
    algorithm
        Force one way of summing; by default the quickest exact one within the budget.
    time_budget
        The seconds to plan for in a sum; 10 by default. More can make a sampled p-value exact.
    **options
        ``alpha``, ``seed``, ``where`` and the others of `mixloc.Common`.

    Returns
    -------
    Result
        With ``p_value``, ``method``, ``parts``, and the tables ``outcomes`` and ``follow_ups``.
    """
    return analyse("compare", locals())


def one_sample(
    data: Data,
    *,
    state: States,
    categorical: Columns | None = None,
    continuous: Columns | None = None,
    tables: Tables = "all",
    algorithm: Algorithm | None = None,
    time_budget: float | None = None,
    **options: Unpack[Common],
) -> Result:
    """Test one mixed sample against a standard of state probabilities and means.

    This is the likelihood ratio test of de Leon and Carrière (2000), exact under normality.

    Parameters
    ----------
    data
        A pandas, polars or pyarrow table, a dict of columns, or a path.
    state
        Each state's probability, and then its mean of each continuous outcome:
        ``{"pass": (0.9, [50, 2]), "fail": (0.1, [25, 3])}``.
    categorical, continuous
        The outcomes. A state of several categorical columns joins their values with ``/``.
    tables, algorithm, time_budget
        How to sum over tables of counts, as in `compare`.
    **options
        ``alpha``, ``seed``, ``where`` and the others of `mixloc.Common`.

    Returns
    -------
    Result
        With ``p_value``, ``method``, ``parts``, ``counts`` and the table ``cells``.
    """
    return analyse("one_sample", locals())


def chart(
    data: Data,
    *,
    subgroup: Columns | None = None,
    categorical: Columns | None = None,
    continuous: Columns | None = None,
    state: States | None = None,
    baseline: Data | None = None,
    baseline_as_standard: bool = False,
    screen: bool = False,
    tables: Tables = "all",
    algorithm: Algorithm | None = None,
    time_budget: float | None = None,
    **options: Unpack[Common],
) -> Result:
    """Chart a process with categorical and continuous outcomes.

    Give one of ``state``, ``baseline`` and ``screen``.

    Parameters
    ----------
    data
        A pandas, polars or pyarrow table, a dict of columns, or a path.
    subgroup
        The column that labels the subgroups, which are charted in the order of the rows. By
        default each row is one.
    categorical, continuous
        The outcomes.
    state
        A known standard, as in `one_sample`.
    baseline
        Test each subgroup against all rows of this table.
    baseline_as_standard
        Take the baseline's shares and means as known, which gives more false alarms than stated.
    screen
        Screen the rows for use as a baseline: test each subgroup against all the others.
    tables, algorithm, time_budget
        How to sum over tables of counts, as in `compare`.
    **options
        ``alpha``, here the chance of a false alarm, and the others of `mixloc.Common`.

    Returns
    -------
    Result
        With ``signals`` and the table ``subgroups``.
    """
    return analyse("chart", locals())


def describe(data: Data, **options: Unpack[Reading]) -> Result:
    """Show how a table is read: each column's kind, levels or range, and missing values.

    Parameters
    ----------
    data
        A pandas, polars or pyarrow table, a dict of columns, or a path.
    **options
        ``where``, ``na`` and the others of `mixloc.Reading`.

    Returns
    -------
    Result
        With the table ``variables``.
    """
    return analyse("describe", locals())
