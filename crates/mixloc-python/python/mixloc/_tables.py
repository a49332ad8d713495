"""Whatever is given as data, as a table."""

import importlib.util
import os
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any, Protocol, TypeAlias

import numpy as np

from . import _columns, _native
from ._errors import UsageError
from ._options import Path
from ._results import Simulated


class Frame(Protocol):
    """A table of pandas, polars or pyarrow."""

    @property
    def columns(self) -> object:
        """Its columns, or their names."""


class ArrowStream(Protocol):
    """Any table that gives its columns as Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object:
        """Give them."""


Data: TypeAlias = (
    Frame | ArrowStream | Mapping[str, Any] | np.ndarray[Any, Any] | Path | Sequence[Path]
)


def table(data: Any, keyword: str) -> _native.Table:
    """Convert the value of a keyword, whose name the reports then give to the table."""
    paths = data if isinstance(data, list | tuple) else [data]
    if paths and all(isinstance(path, str | os.PathLike) for path in paths):
        return _native.Table.files([os.path.expanduser(path) for path in paths])
    columns = []
    for name, values in _named_columns(data, keyword):
        is_scalar = isinstance(values, str | bytes) or getattr(values, "ndim", 1) == 0
        if is_scalar or not isinstance(values, Sized) or isinstance(values, Mapping | set):
            raise UsageError(f"in '{keyword}', the column {name!r} must be an array or a list")
        columns.append((str(name), _columns.of_any(values)))
    return _native.Table.columns(keyword, columns)


def _named_columns(data: Any, keyword: str) -> Iterable[tuple[object, Any]]:
    library = _columns.library_of(data)
    if isinstance(data, Simulated):
        return data.to_columns().items()
    if isinstance(data, Mapping) or (library == "pandas" and hasattr(data, "columns")):
        return list(data.items())
    if library == "polars" and hasattr(data, "lazy"):
        return ((series.name, series) for series in data.lazy().collect())
    if library == "pyarrow" and hasattr(data, "column_names"):
        return zip(data.column_names, data.columns, strict=True)
    if isinstance(data, np.ndarray) and data.dtype.names:
        return ((name, data[name]) for name in data.dtype.names)
    if hasattr(data, "__arrow_c_stream__") and not hasattr(data, "dtype"):
        for module, convert in [("pyarrow", "table"), ("polars", "DataFrame")]:
            if importlib.util.find_spec(module):
                converted = getattr(importlib.import_module(module), convert)(data)
                return _named_columns(converted, keyword)
    raise UsageError(
        f"'{keyword}' must be a pandas, polars or pyarrow table, a dict of columns, or a path,"
        f" and not {type(data).__name__}"
    )
