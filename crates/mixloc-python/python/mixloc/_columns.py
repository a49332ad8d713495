"""A column of numpy, pandas, polars or pyarrow, as buffers.

Labels go as codes, so that only the distinct ones are ever text.
"""

import datetime
import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Column

_WIDEST = {"f": np.float64, "i": np.int64, "u": np.uint64, "b": np.bool_}
_LARGEST = np.iinfo(np.int64).max


def of_any(values: Any) -> Column:
    """Convert a series, an array or a sequence."""
    library = library_of(values)
    if library == "pandas":
        return _of_pandas(values)
    if library == "polars":
        return _of_polars(values)
    if library == "pyarrow":
        return _of_arrow(values)
    if isinstance(values, np.ma.MaskedArray):
        return _of_array(values.data, np.ma.getmaskarray(values))
    if hasattr(values, "__array__"):
        return _of_array(np.asarray(values))
    return _of_objects(values)


def library_of(value: object) -> str | None:
    """Tell which library's type this is, without importing any."""
    owners = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return next((name for name in ("pandas", "polars", "pyarrow") if name in owners), None)


def label(value: object) -> str:
    """Write a value as the reader of tables labels it."""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def _laid_out(values: ArrayLike, dtype: type[np.generic]) -> NDArray[Any]:
    return np.require(values, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def _of_array(values: NDArray[Any], nulls: ArrayLike | None = None) -> Column:
    kind = values.dtype.kind
    if values.ndim != 1 or kind in "cV":
        return Column.unreadable(len(values))
    if kind == "f":
        column = Column.floats(_laid_out(values, np.float64))
    elif kind == "i" or (kind == "u" and values.max(initial=0) <= _LARGEST):
        column = Column.integers(_laid_out(values, np.int64))
    elif kind == "b":
        column = Column.booleans(_laid_out(values, np.uint8))
    elif kind in "uMm":
        distinct, codes = np.unique(values, return_inverse=True)
        column = _of_labels(codes, list(distinct))
    else:
        return _of_objects(np.ma.array(values, mask=np.asarray(nulls, bool)).tolist())
    return column if nulls is None else column.with_nulls(_laid_out(nulls, np.uint8))


def _of_objects(items: Sequence[object]) -> Column:
    places: dict[object, int] = {}
    try:
        codes = [places.setdefault(item, len(places)) for item in items]
    except TypeError:
        return Column.unreadable(len(items))
    return _of_codes(np.array(codes, dtype=np.int32), places)


def _is_missing(value: object) -> bool:
    # NaN and NaT differ from themselves, and pandas' NA will not say.
    return value is None or type(value).__name__ == "NAType" or bool(value != value)  # noqa: PLR0124


def _of_codes(codes: NDArray[Any], distinct: Iterable[Any]) -> Column:
    """Convert positions among some objects, whose types say what kind of column it is."""
    distinct = list(distinct)
    nulls = np.array([*map(_is_missing, distinct), True])
    present = [value for value, is_null in zip(distinct, nulls, strict=False) if not is_null]
    dtype: type[np.generic]
    if present and all(isinstance(value, bool | np.bool_) for value in present):
        dtype = np.bool_
    elif all(isinstance(value, numbers.Integral) for value in present):
        if any(abs(int(value)) > _LARGEST for value in present):
            return _of_labels(codes, distinct)
        dtype = np.int64
    elif all(isinstance(value, numbers.Real | Decimal) for value in present):
        dtype = np.float64
    else:
        return _of_labels(codes, distinct)
    values = np.zeros(len(nulls), dtype)
    values[~nulls] = present
    return _of_array(values[codes], nulls[codes])


def _of_labels(codes: ArrayLike, distinct: Sequence[object], *, ordered: bool = False) -> Column:
    labels = ["" if _is_missing(value) else label(value) for value in distinct]
    return Column.categorical(_laid_out(codes, np.int32), labels, ordered)


def _of_pandas(values: Any) -> Column:
    import pandas as pd

    series = pd.Series(values, copy=False)
    dtype = series.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return _of_labels(series.array.codes, list(dtype.categories), ordered=True)
    if isinstance(dtype, np.dtype) and dtype.kind != "O":
        return _of_array(series.to_numpy())
    if dtype.kind in _WIDEST:
        nulls = series.isna().to_numpy()
        widest = _WIDEST[dtype.kind]
        return _of_array(series.to_numpy(widest, na_value=widest(0)), nulls)
    try:
        codes, distinct = series.factorize()
    except (TypeError, NotImplementedError):
        return Column.unreadable(len(series))
    return _of_codes(codes, distinct)


def _of_polars(series: Any) -> Column:
    import polars as pl

    dtype = series.dtype
    if dtype.is_nested() or dtype == pl.Object:
        return Column.unreadable(len(series))
    if dtype == pl.Enum:
        codes = series.to_physical().cast(pl.Int32).fill_null(-1).to_numpy()
        return _of_labels(codes, dtype.categories.to_list(), ordered=True)
    if dtype.is_float():
        return _of_array(series.to_numpy())
    if dtype == pl.Boolean or (dtype.is_integer() and "128" not in str(dtype)):
        filled = series.fill_null(strategy="zero")
        return _of_array(filled.to_numpy(), series.is_null().to_numpy())
    if dtype in (pl.Categorical, pl.Null):
        series = series.cast(pl.String)
    distinct = series.drop_nulls().unique().sort()
    codes = distinct.search_sorted(series).cast(pl.Int32).to_numpy()
    return _of_codes(np.where(series.is_null().to_numpy(), -1, codes), distinct.to_list())


def _of_arrow(values: Any) -> Column:
    import pyarrow as pa

    if isinstance(values, pa.ChunkedArray):
        values = values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()
    kind = values.type
    if pa.types.is_floating(kind):
        return _of_array(values.to_numpy(zero_copy_only=False))
    if pa.types.is_integer(kind) or pa.types.is_boolean(kind):
        filled = values.fill_null(pa.scalar(0).cast(kind)).to_numpy(zero_copy_only=False)
        return _of_array(filled, values.is_null().to_numpy(zero_copy_only=False))
    try:
        coded = values.dictionary_encode()
    except pa.ArrowNotImplementedError:
        return Column.unreadable(len(values))
    codes = coded.indices.cast(pa.int32()).fill_null(-1).to_numpy()
    if pa.types.is_dictionary(kind):
        return _of_labels(codes, coded.dictionary.to_pylist(), ordered=kind.ordered)
    return _of_codes(codes, coded.dictionary.to_pylist())
