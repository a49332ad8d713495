"""The keywords that several commands share, and their way into JSON."""

import datetime
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ._columns import label
from ._errors import UsageError

Path: TypeAlias = str | os.PathLike[str]
Columns: TypeAlias = str | Iterable[str]
Numbers: TypeAlias = float | Iterable[float]
States: TypeAlias = Mapping[Any, float | Sequence[Numbers]] | str | Sequence[str]
Tables: TypeAlias = Literal["all", "nonempty"]
Algorithm: TypeAlias = Literal["enumerate", "transform", "sample"]

_PATHS = ("design", "design_out", "html")


class Reading(TypedDict, total=False):
    """The keywords of every function that takes data.

    Parameters
    ----------
    where
        The rows to keep: ``{"site": ["Oslo", "Rome"]}``, or conditions such as ``"age>=65"``.
    counts
        The column that says how many subjects each row stands for.
    fill_down
        Columns in which an empty cell takes the value above it.
    score
        Numbers for the labels of a column: ``{"pain": {"none": 0, "mild": 1}}``.
    na
        More values that mean missing: ``[-99, "ND"]``, or ``{"walk": -99}`` for one column.
    not_na
        Usual spellings of a missing value to keep as labels, such as ``"NA"``.
    exact_labels
        Keep apart labels that differ only in case or spacing, such as AA, Aa and aa.
    skip_rows
        Rows to leave out, counted from 1: ``[2, "12-15"]``.
    keep_totals
        Read a last row that looks like totals as data.
    delimiter, decimal, encoding, quote, comment, header_row, sheet
        How a file is laid out. What is not given is detected.
    html
        Also write a self-contained page with plots to this path.
    threads
        All cores by default. Results never depend on it.
    """

    where: Mapping[str, object] | str | Sequence[str] | None
    counts: str | None
    fill_down: Columns | None
    score: Mapping[str, Mapping[Any, float]] | str | Sequence[str] | None
    na: Mapping[str, object] | str | float | Sequence[str | float] | None
    not_na: str | Sequence[str] | None
    exact_labels: bool
    skip_rows: int | str | Sequence[int | str] | None
    keep_totals: bool
    delimiter: str | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    quote: str | None
    comment: str | None
    header_row: int | None
    sheet: str | int | None
    html: Path | None
    threads: int | None


class Common(Reading, total=False):
    """The keywords of every test: those of `Reading`, and these.

    Parameters
    ----------
    alpha
        Give a verdict at this level, and intervals with confidence 1 - alpha. By default there is
        no verdict, and intervals have 95%. For a chart, the chance of a false alarm: 0.0027.
    seed
        The seed of whatever is sampled; 2008 by default, so that results repeat.
    """

    alpha: float | None
    seed: int | None


def encode(options: Mapping[str, Any]) -> str:
    """Write keywords as JSON."""
    plain = {key: _plain(value, key) for key, value in options.items()}
    paths = (key for key in _PATHS if isinstance(plain.get(key), str))
    return json.dumps(plain | {key: os.path.expanduser(plain[key]) for key in paths})


def _plain(value: Any, key: str) -> Any:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return float(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, datetime.date):
        return label(value)
    if isinstance(value, Mapping):
        return {label(name): _plain(item, key) for name, item in value.items()}
    if hasattr(value, "tolist"):
        return _plain(value.tolist(), key)
    # A set has no order, and most lists here need one.
    if isinstance(value, Iterable) and (key in ("where", "na") or not isinstance(value, set)):
        return [_plain(item, key) for item in value]
    raise UsageError(f"'{key}' cannot hold {value!r}; give finite numbers, text, or lists of them")
