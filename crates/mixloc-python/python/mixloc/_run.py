"""From a function's arguments to its outcome."""

from collections.abc import Mapping
from typing import Any

from . import _native
from ._errors import checked, warn
from ._options import encode
from ._results import Result
from ._tables import table


def outcome(
    command: str,
    options: str,
    data: _native.Table | None = None,
    baseline: _native.Table | None = None,
) -> _native.Outcome:
    """Run a command, and give its warnings."""
    found = checked(lambda: _native.call(command, options, data, baseline, data is not None))
    warn(found.warnings)
    return found


def analyse(command: str, arguments: Mapping[str, Any]) -> Result:
    """Run a command on the ``data`` among a function's ``locals()``, with its ``**options``."""
    options = dict(arguments)
    options |= options.pop("options")
    data, baseline = table(options.pop("data"), "data"), None
    if command == "chart" and options["baseline"] is not None:
        baseline = table(options.pop("baseline"), "baseline")
    found = outcome(command, encode(options), data, baseline)
    return Result(found, lambda: checked(found.page))
