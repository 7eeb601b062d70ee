"""Fetching a student's answers from the notebook, and saying what is wrong with their form."""

import contextlib
import copy
import inspect
import io
import math
import sys
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from types import CodeType, FrameType
from typing import Any

import numpy as np

from rfedu.validity import Floats

_INFINITE = (
    "infinite. The possible causes are a division by zero, the logarithm of zero, and a power or "
    "an exponential function that is too large. Print your intermediate values to find the step."
)
_NOT_A_NUMBER = (
    "NaN (not a number). The possible causes are the square root, logarithm or fractional power of "
    "a negative number, the arcsine or arccosine of a number outside the range from −1 to 1, and "
    "0/0. Print your intermediate values to find the step, and check the units in that step."
)


class Unusable(Exception):
    """An answer cannot be judged. The message tells the student why."""


class Missing(Unusable):
    """The question has not been attempted."""


class Borrowed(Unusable):
    """A function that the student had to write calls the package instead."""


@dataclass(frozen=True)
class Array:
    """An answer that is a list or table of numbers. ``None`` in `shape` allows any length."""

    shape: tuple[int | None, ...]
    low: float = -math.inf
    high: float = math.inf


class Answers:
    """The variables of a notebook, read as answers."""

    def __init__(self, namespace: Mapping[str, Any]) -> None:
        self._namespace = namespace

    def number(self, name: str, low: float = -math.inf, high: float = math.inf) -> float:
        value = as_number(self._fetch(name), f"{name} is")
        if not low <= value <= high:
            raise Unusable(f"{name} is {value:.6g}, but it must lie from {low:g} to {high:g}.")
        return value

    def option(self, name: str, options: Collection[Any] | None = None) -> Any:
        """The one of `options` that was chosen; without them, the answer as it stands."""
        value = self._fetch(name)
        if options is None:
            return value
        for option in options:
            if same_option(value, option):
                return option
        raise Unusable(f"{name} must be one of {', '.join(map(repr, options))}.")

    def array(self, name: str, form: Array) -> Floats:
        value = self._fetch(name)
        try:
            array = np.array(value)
        except Exception:
            array = np.array(None)
        fits = array.ndim == len(form.shape) and all(
            wanted in (None, size) for wanted, size in zip(form.shape, array.shape, strict=True)
        )
        if array.dtype.kind not in "fiu" or not fits or array.size == 0:
            shape = " by ".join("n" if size is None else str(size) for size in form.shape)
            raise Unusable(f"{name} must be a list or array of {shape} numbers.")
        if not np.all(np.isfinite(array) & (array >= form.low) & (array <= form.high)):
            raise Unusable(f"{name} must hold finite values from {form.low:g} to {form.high:g}.")
        return array.astype(np.float64)

    def function(self, name: str) -> Callable[..., Any]:
        function: object = self._fetch(name)
        if not callable(function):
            raise Unusable(
                f"{name} must be a function. Check whether a later line uses its name for a value."
            )
        return function

    def call(self, name: str, arguments: Mapping[str, Any], barred: CodeType | None = None) -> Any:
        """Call the student's function, which may not use ``rfedu.models`` or `barred`."""
        call = _bound(self.function(name), copy.deepcopy(dict(arguments)))
        with quietly(), _watching(barred) as borrowed:
            try:
                result, failure = call(), None
            except (Exception, SystemExit) as error:
                result, failure = None, error
        if borrowed:
            raise Borrowed(
                f"{name} calls {borrowed[0]}, so it earns nothing. Write the formula yourself, "
                "and make any comparison with rfedu outside the function."
            )
        if isinstance(failure, NotImplementedError):
            raise Missing(f"{name} is not written yet.")
        if failure is not None:
            raise Unusable(
                f"{name} stopped with the error {type(failure).__name__}: {failure!s:.200}"
            )
        if result is None:
            raise Missing(f"{name} returns nothing yet. It needs a return statement.")
        return result

    def takes_names(self, name: str, arguments: Mapping[str, Any]) -> bool:
        """Whether the student's function has kept the names of its parameters."""
        return _takes_names(self.function(name), arguments)

    def _fetch(self, name: str) -> Any:
        value = self._namespace.get(name)
        if value is None or value is ...:
            raise Missing(f"{name} has no value. Set it in the answer cell, and run that cell.")
        return value


def as_number(value: Any, subject: str) -> float:
    """One finite real number, from any of the types that arithmetic produces."""
    try:
        if isinstance(value, np.ndarray | list | tuple) and np.size(value) == 1:
            value = np.asarray(value).item()
        if isinstance(value, str | bytes | bool | np.bool_):
            raise TypeError
        number = complex(value)
    except Exception:
        kind = "text" if isinstance(value, str) else f"of type {type(value).__name__}"
        raise Unusable(f"{subject} {kind}, but one number is needed.") from None
    if not (math.isfinite(number.real) and math.isfinite(number.imag)):
        raise Unusable(f"{subject} {_NOT_A_NUMBER if number != number else _INFINITE}")
    if abs(number.imag) > 1e-9 * abs(number.real):
        raise Unusable(f"{subject} complex, but a real number is needed.")
    return number.real


def same_option(value: Any, option: Any) -> bool:
    """Text matches whatever its case, spaces, hyphens and underscores."""
    if isinstance(option, str):
        return isinstance(value, str) and _plain(value) == _plain(option)
    if isinstance(option, bool | np.bool_):
        return isinstance(value, int | np.bool_) and bool(value == option)
    try:
        return math.isclose(as_number(value, ""), option, rel_tol=1e-9)
    except Unusable:
        return False


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Silence code that runs inside a test cell, where nbgrader scores any stderr as zero."""
    with (
        warnings.catch_warnings(),
        np.errstate(all="ignore"),
        contextlib.redirect_stdout(_Discard()),
        contextlib.redirect_stderr(_Discard()),
    ):
        warnings.simplefilter("ignore")
        yield


class _Discard(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


def _plain(text: str) -> str:
    return "".join(letter for letter in text.casefold() if letter not in " \t\n-_")


def _bound(function: Callable[..., Any], arguments: dict[str, Any]) -> Callable[[], Any]:
    """Call by name, or by position if the student has renamed the parameters."""
    if _takes_names(function, arguments):
        return lambda: function(**arguments)
    return lambda: function(*arguments.values())


def _takes_names(function: Callable[..., Any], arguments: Mapping[str, Any]) -> bool:
    try:
        inspect.signature(function).bind(**arguments)
    except (TypeError, ValueError):
        return False
    return True


@contextlib.contextmanager
def _watching(barred: CodeType | None) -> Iterator[list[str]]:
    """List the package's models that are called, however they were imported or renamed."""
    called: list[str] = []

    def watch(frame: FrameType, event: str, _: object) -> None:
        if event == "call":
            module, code = str(frame.f_globals.get("__name__")), frame.f_code
            if (module.startswith("rfedu.models.") or code is barred) and not _importing(frame):
                called.append(f"{module}.{code.co_name}")

    previous = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield called
    finally:
        sys.setprofile(previous)


def _importing(frame: FrameType | None) -> bool:
    """Importing a model runs some of its code, but takes no answer from it."""
    while frame is not None:
        module = str(frame.f_globals.get("__name__"))
        if frame.f_code.co_name == "<module>" and module.startswith("rfedu."):
            return True
        frame = frame.f_back
    return False
