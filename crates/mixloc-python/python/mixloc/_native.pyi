from collections.abc import Sequence
from os import PathLike
from typing import final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Column",
    "Failure",
    "Outcome",
    "Table",
    "call",
    "embeddable",
    "evaluate",
    "keywords",
]

VERSION: str

class Failure(Exception): ...

@final
class Column:
    @staticmethod
    def floats(values: NDArray[np.float64]) -> Column: ...
    @staticmethod
    def integers(values: NDArray[np.int64]) -> Column: ...
    @staticmethod
    def booleans(values: NDArray[np.uint8]) -> Column: ...
    @staticmethod
    def categorical(codes: NDArray[np.int32], labels: Sequence[str], ordered: bool) -> Column: ...
    @staticmethod
    def unreadable(rows: int) -> Column: ...
    def with_nulls(self, nulls: NDArray[np.uint8]) -> Column: ...

@final
class Table:
    @staticmethod
    def files(paths: Sequence[str | PathLike[str]]) -> Table: ...
    @staticmethod
    def columns(name: str, columns: Sequence[tuple[str, Column]]) -> Table: ...

@final
class Outcome:
    @property
    def json(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...
    def page(self) -> str: ...

def call(
    command: str, options: str, data: Table | None, baseline: Table | None, wants_page: bool
) -> Outcome: ...
def evaluate(
    options: str, function: str, arguments: NDArray[np.float64]
) -> tuple[bytearray, list[str]]: ...
def keywords(command: str) -> list[str]: ...
def embeddable(page: str) -> str: ...
