"""The methods of ``scipy.stats``, for any law."""

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Concatenate, Generic, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import UsageError, checked, warn
from ._options import encode

P = ParamSpec("P")
T = TypeVar("T")
Values: TypeAlias = np.float64 | NDArray[np.float64]
RandomState: TypeAlias = int | np.random.Generator | np.random.RandomState | None
Size: TypeAlias = int | tuple[int, ...] | None

_MOMENTS = "mvs"


class Law:
    """A law with its parameters fixed. Each method gives a number for a number, or an array."""

    def __init__(
        self, name: str, arrays: Mapping[str, Any], fixed: Mapping[str, Any] | None = None
    ) -> None:
        """Keep the parameters that broadcast, and those that do not."""
        given = {key: value for key, value in arrays.items() if value is not None}
        self._arrays = {key: _numbers(value, key) for key, value in given.items()}
        self._fixed = {key: value for key, value in (fixed or {}).items() if value is not None}
        self._name = name
        self._shape = np.broadcast_shapes(*(array.shape for array in self._arrays.values()))

    def __repr__(self) -> str:
        """Give the call that makes it."""
        given = {key: _whole(array) for key, array in self._arrays.items()} | self._fixed
        return f"{self._name}({', '.join(f'{key}={value!r}' for key, value in given.items())})"

    def pdf(self, x: ArrayLike) -> Values:
        """Give the density."""
        return self._at("pdf", x)

    def logpdf(self, x: ArrayLike) -> Values:
        """Give the log of the density."""
        return self._at("log_pdf", x)

    def cdf(self, x: ArrayLike) -> Values:
        """Give the probability below ``x``."""
        return self._at("cdf", x)

    def logcdf(self, x: ArrayLike) -> Values:
        """Give the log of the probability below ``x``, even where that underflows."""
        return self._at("log_cdf", x)

    def sf(self, x: ArrayLike) -> Values:
        """Give the probability above ``x``."""
        return self._at("sf", x)

    def logsf(self, x: ArrayLike) -> Values:
        """Give the log of the probability above ``x``, even where that underflows."""
        return self._at("log_sf", x)

    def ppf(self, q: ArrayLike) -> Values:
        """Give the point with probability ``q`` below it."""
        return self._at("inverse_cdf", q)

    def isf(self, q: ArrayLike) -> Values:
        """Give the point with probability ``q`` above it."""
        return self._at("inverse_sf", q)

    def interval(self, confidence: ArrayLike) -> tuple[Values, Values]:
        """Give the central interval that holds this probability."""
        inside = _numbers(confidence, "confidence")
        if np.any((inside < 0) | (inside > 1)):
            raise UsageError("'confidence' must lie between 0 and 1")
        return self.ppf((1 - inside) / 2), self.isf((1 - inside) / 2)

    def support(self) -> tuple[Values, Values]:
        """Give the least and the greatest value."""
        return self.interval(1)

    def median(self) -> Values:
        """Give the median."""
        return self.ppf(0.5)

    def mean(self) -> Values:
        """Give the mean; NaN if it is not defined."""
        return self._moments()[0]

    def var(self) -> Values:
        """Give the variance; NaN if it is not defined."""
        return self._moments()[1]

    def std(self) -> Values:
        """Give the standard deviation."""
        return np.sqrt(self.var())

    def stats(self, moments: str = "mv") -> Values | tuple[Values, ...]:
        """Give some of the mean (m), the variance (v) and the skewness (s), in that order."""
        if not moments or not set(moments) <= set(_MOMENTS):
            raise UsageError(f"'moments' cannot be {moments!r}: its letters are m, v and s")
        pairs = zip(_MOMENTS, self._moments(), strict=True)
        found = tuple(values for letter, values in pairs if letter in moments)
        return found[0] if len(found) == 1 else found

    def rvs(self, size: Size = None, random_state: RandomState = None) -> Values:
        """Draw values. Without ``random_state``, ``numpy.random.seed`` governs them."""
        if isinstance(random_state, int | np.integer):
            random_state = np.random.default_rng(random_state)
        source = np.random if random_state is None else random_state
        draws = np.empty(self._shape if size is None else size)
        for places, parameters in self._parts(draws.shape):
            seed = {"seed": int.from_bytes(source.bytes(8))}
            draws.flat[places] = self._evaluate(parameters | seed, "draws", [len(places)])
        return draws[()]

    def _moments(self) -> list[Values]:
        found = np.empty((len(_MOMENTS), *self._shape))
        for places, parameters in self._parts(self._shape):
            moments = self._evaluate(parameters, "moments", [])
            found.reshape(len(_MOMENTS), -1)[:, places] = moments[:, None]
        return list(found)

    def _at(self, function: str, x: ArrayLike) -> Values:
        points = _numbers(x, "x")
        values = np.empty(np.broadcast_shapes(points.shape, self._shape))
        points = np.broadcast_to(points, values.shape).ravel()
        for places, parameters in self._parts(values.shape):
            values.flat[places] = self._evaluate(parameters, function, points[places])
        return values[()]

    def _parts(self, shape: tuple[int, ...]) -> Iterator[tuple[NDArray[np.intp], dict[str, Any]]]:
        """Give each set of parameters, with its places in a flattened array."""
        count = int(np.prod(self._shape))
        owners = np.broadcast_to(np.arange(count).reshape(self._shape), shape).ravel()
        arrays = {key: np.broadcast_to(own, self._shape) for key, own in self._arrays.items()}
        places = np.argsort(owners, kind="stable")
        for index, part in enumerate(np.split(places, count) if count else []):
            yield part, {key: _whole(own.flat[index]) for key, own in arrays.items()}

    def _evaluate(
        self, parameters: dict[str, Any], function: str, arguments: ArrayLike
    ) -> NDArray[np.float64]:
        options = encode({"law": self._name} | self._fixed | parameters)
        points = np.asarray(arguments, np.float64)
        values, warnings = checked(lambda: _native.evaluate(options, function, points))
        warn(warnings)
        return np.frombuffer(values)


def _numbers(values: ArrayLike, key: str) -> NDArray[np.float64]:
    try:
        return np.array(values, np.float64)
    except (TypeError, ValueError) as error:
        raise UsageError(f"'{key}' must hold numbers: {error}") from None


def _whole(values: Values) -> object:
    is_whole = np.all(np.abs(values) < 2**53) and np.all(values % 1 == 0)
    return (values.astype(np.int64) if is_whole else values).tolist()


class Family(Generic[P]):
    """A law without its parameters. Call it with them, or give them last to a method of `Law`."""

    def __init__(self, freeze: Callable[P, Law]) -> None:
        """Wrap the function that takes the parameters."""
        functools.update_wrapper(self, freeze)
        self._freeze = freeze
        self.pdf, self.logpdf = self._at(Law.pdf), self._at(Law.logpdf)
        self.cdf, self.logcdf = self._at(Law.cdf), self._at(Law.logcdf)
        self.sf, self.logsf = self._at(Law.sf), self._at(Law.logsf)
        self.ppf, self.isf = self._at(Law.ppf), self._at(Law.isf)
        self.interval, self.support = self._at(Law.interval), self._of(Law.support)
        self.mean, self.median = self._of(Law.mean), self._of(Law.median)
        self.var, self.std = self._of(Law.var), self._of(Law.std)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> Law:
        """Fix the parameters."""
        return self._freeze(*args, **kwargs)

    def stats(self, *args: Any, moments: str = "mv", **kwargs: Any) -> Any:
        """Give moments, as `Law.stats` does."""
        return self(*args, **kwargs).stats(moments)

    def rvs(
        self,
        *args: Any,
        size: Size = None,
        random_state: RandomState = None,
        **kwargs: Any,
    ) -> Values:
        """Draw values, as `Law.rvs` does."""
        return self(*args, **kwargs).rvs(size, random_state)

    def _at(self, method: Callable[[Law, ArrayLike], T]) -> Callable[Concatenate[ArrayLike, P], T]:
        def unfrozen(x: ArrayLike, /, *args: P.args, **kwargs: P.kwargs) -> T:
            return method(self(*args, **kwargs), x)

        unfrozen.__doc__ = method.__doc__
        return unfrozen

    def _of(self, method: Callable[[Law], T]) -> Callable[P, T]:
        def unfrozen(*args: P.args, **kwargs: P.kwargs) -> T:
            return method(self(*args, **kwargs))

        unfrozen.__doc__ = method.__doc__
        return unfrozen
