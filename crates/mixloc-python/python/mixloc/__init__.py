"""Exact tests for data with both categorical and continuous outcomes.

Each command of the program ``mixloc`` is a function, and each long option a keyword. The laws are
in `mixloc.dist`.

>>> import mixloc
>>> trial = mixloc.simulate(n=[40, 40], rate={"cured": [0.3, 0.6]}, mean={"pain": [5, 4]},
...                         sd={"pain": 2})
>>> result = mixloc.compare(trial, by="group")
>>> result.n, result.method
(80, 'exact')
"""

from . import _native, dist
from ._continuous import hotelling, manova, permute, stepdown
from ._errors import DataError, Error, InternalError, MixlocWarning, UsageError
from ._mixed import chart, compare, describe, one_sample
from ._options import Common, Reading
from ._planning import power, simulate
from ._results import Record, Result, Simulated, Table

__version__ = _native.VERSION

__all__ = [
    "Common",
    "DataError",
    "Error",
    "InternalError",
    "MixlocWarning",
    "Reading",
    "Record",
    "Result",
    "Simulated",
    "Table",
    "UsageError",
    "chart",
    "compare",
    "describe",
    "dist",
    "hotelling",
    "manova",
    "one_sample",
    "permute",
    "power",
    "simulate",
    "stepdown",
]
