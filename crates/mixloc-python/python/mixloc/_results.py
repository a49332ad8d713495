"""Results, whose attributes are the fields of the JSON."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from . import _native

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl


class Record(dict[str, Any]):
    """A dict whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        """Give a field."""
        if name not in self:
            raise AttributeError(f"there is no field {name!r}; the fields are {', '.join(self)}")
        return self[name]

    def __dir__(self) -> Iterable[str]:
        """List the fields too, for completion."""
        return [*super().__dir__(), *self]


class _Columnar:
    """What can be a data frame."""

    def to_columns(self) -> dict[str, list[Any]]:
        """Give a list for each column."""
        raise NotImplementedError

    def to_pandas(self) -> "pd.DataFrame":
        """Give a pandas data frame."""
        import pandas as pd

        return pd.DataFrame(self.to_columns())

    def to_polars(self) -> "pl.DataFrame":
        """Give a polars data frame."""
        import polars as pl

        return pl.DataFrame(self.to_columns(), strict=False)


class Table(list[Record], _Columnar):
    """A list of records, such as a result's ``outcomes``, which can become a data frame."""

    def to_columns(self) -> dict[str, list[Any]]:
        """Give a list for each column. A nested field is named as in ``pillai.p_value``."""
        rows = [dict(_flattened(row, "")) for row in self]
        names = dict.fromkeys(name for row in rows for name in row)
        parents = {name.rpartition(".")[0] for name in names}
        return {name: [row.get(name) for row in rows] for name in names if name not in parents}


def _flattened(record: Record, prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, Record):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _record(fields: dict[str, Any]) -> Record:
    def is_table(value: object) -> bool:
        return isinstance(value, list) and all(isinstance(item, Record) for item in value)

    return Record({name: Table(own) if is_table(own) else own for name, own in fields.items()})


class _Fields:
    """The fields of a JSON object, as attributes."""

    def __init__(self, text: str) -> None:
        self._json = text

    @cached_property
    def _fields(self) -> Record:
        fields: Record = json.loads(self._json, object_hook=_record)
        return fields

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return Record.__getattr__(self._fields, name)

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self._fields]

    def to_dict(self) -> dict[str, Any]:
        """Give the fields as plain dicts and lists, just as ``--json`` has them."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields

    def to_json(self) -> str:
        """Give what ``--json`` prints."""
        return self._json


class Result(_Fields):
    """What a command finds. It prints as the report, and a notebook shows its page.

    Its attributes are the fields of the command's JSON, of which those below are in every test.
    An object among them is a `Record`, and a list of objects a `Table`. ``None`` stands for what
    does not apply, and for an infinite number.

    Attributes
    ----------
    statistic, p_value
        The test's.
    log_p_value
        The natural log, which stays finite where ``p_value`` underflows to 0.
    method
        Whether the p-value is exact, approximate or sampled.
    n, n_dropped
        The rows used, and those dropped for a missing value. For `power`, ``n`` is a list.
    warnings
        What was also given through the module `warnings`.
    """

    statistic: float
    p_value: float
    log_p_value: float
    method: Literal["exact", "approximate", "sampled"]
    n: Any
    n_dropped: int
    warnings: list[str]

    def __init__(self, outcome: _native.Outcome, draw: Callable[[], str]) -> None:
        """Keep an outcome, and the way to its page."""
        super().__init__(outcome.json)
        self._text, self._draw = outcome.text, draw

    @cached_property
    def _page(self) -> str:
        return self._draw()

    def to_html(self) -> str:
        """Give the self-contained page, with plots and a methods paragraph."""
        return self._page

    def __repr__(self) -> str:
        """Give the report."""
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str:
        return _native.embeddable(self._page)

    def __getstate__(self) -> dict[str, str]:
        """Leave out the native outcome, which only the page needs."""
        return {"_json": self._json, "_text": self._text, "_page": self._page}


class Simulated(_Fields, _Columnar):
    """A simulated study. Every test takes it as its data.

    Attributes
    ----------
    seed
        The seed of the draws.
    columns, rows
        The names of the columns, and a list for each subject.
    """

    seed: int
    columns: list[str]
    rows: list[list[Any]]

    def to_columns(self) -> dict[str, list[Any]]:
        """Give a list for each column."""
        columns = map(list, zip(*self.rows, strict=True))
        return dict(zip(self.columns, columns, strict=True))

    def __repr__(self) -> str:
        """Say what it holds."""
        return f"<{len(self.rows)} simulated rows of {', '.join(self.columns)}; seed {self.seed}>"
