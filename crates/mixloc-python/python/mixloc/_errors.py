"""Exceptions and warnings."""

import inspect
import warnings
from collections.abc import Callable, Iterable
from typing import TypeVar

from . import _native

T = TypeVar("T")


class Error(ValueError):
    """There is no result. The message names the cause and the way out."""


class UsageError(Error, TypeError):
    """A keyword is unknown, missing or wrong, whatever the data holds."""


class DataError(Error):
    """The data cannot be read, or does not suit the test."""


class InternalError(RuntimeError):
    """A bug in mixloc. The session can go on."""


class MixlocWarning(UserWarning):
    """Something that the reader of a result should know."""


def warn(messages: Iterable[str]) -> None:
    """Give warnings, as from the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, MixlocWarning, stacklevel=level)


def checked(work: Callable[[], T]) -> T:
    """Do native work, and raise its failure as one of the exceptions here."""
    try:
        return work()
    except _native.Failure as failure:
        kind, message, notes = failure.args
    error = {"usage": UsageError, "data": DataError}.get(kind, InternalError)(message)
    for note in notes:
        error.add_note(f"warning: {note}")
    raise error
