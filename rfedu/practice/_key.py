"""The key to a numerical question: the right value, and the values that common slips give.

Slips come from four places: the question itself; the table that lessons and homework share for
each model; calling the model again with one argument in the wrong unit; and the answer and its
unit alone.
"""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from rfedu import validity
from rfedu.practice import _causes as say
from rfedu.practice._causes import Slip
from rfedu.practice._names import is_level, unit_of
from rfedu.practice._slips import slips_of

Formula = Callable[..., Any]
#: A value, or a formula that is called with the question's given numbers.
Source = Any

_LEVEL_TOLERANCE_DB = 0.1
_RELATIVE_TOLERANCE = 0.01
#: How a formula fails when it is given a value that no correct working could reach.
IMPOSSIBLE = (ArithmeticError, ValueError)


class Key:
    """Judges a number. `tolerance` is absolute; `relative` is a fraction of the answer.

    With neither, a level in dB must be within 0.1 dB and anything else within 1 %.
    `has_logarithm` says whether the working takes a logarithm, if that is known.
    """

    def __init__(
        self,
        answer: Source,
        *,
        unit: str,
        given: Mapping[str, Any] | None = None,
        tolerance: float | None = None,
        relative: float | None = None,
        slips: Mapping[str, Source] | None = None,
        has_logarithm: bool | None = None,
    ) -> None:
        self.unit = unit
        self._formula: Formula | None = answer if callable(answer) else None
        self._given = dict(given or {})
        self._tolerance, self._relative = tolerances(unit, tolerance, relative)
        self.value = float(validity.finite("the answer", self._evaluate(answer)))
        self._named = dict(slips or {})
        self._has_logarithm = has_logarithm

    def accepts(self, response: float) -> bool:
        return self.distance(response, self.value) <= 1

    def distance(self, response: float, target: float) -> float:
        """How far `response` is from `target`, in tolerances."""
        if response == target:
            return 0.0
        allowed = self._allowed(target)
        return abs(response - target) / allowed if allowed and math.isfinite(target) else math.inf

    def is_close(self, response: float) -> bool:
        """Within 0.5 dB or 5 %, but from two to five tolerances; or else rounded too coarsely."""
        allowed = self._allowed(self.value)
        usual = 5 * (
            _LEVEL_TOLERANCE_DB if is_level(self.unit) else _RELATIVE_TOLERANCE * abs(self.value)
        )
        band = min(max(usual, 2 * allowed), 5 * allowed)
        return response != 0 and (abs(response - self.value) <= band or self.is_rounded(response))

    def is_rounded(self, response: float) -> bool:
        """Whether this is the answer rounded to whole decibels, or to two or more digits."""
        roundings = [float(f"{self.value:.{digits}g}") for digits in range(2, 7)]
        if is_level(self.unit):
            roundings = [round(self.value, decimals) for decimals in range(3)]
        return response != 0 and any(math.isclose(response, r, rel_tol=1e-12) for r in roundings)

    def describe_close(self, response: float) -> str:
        unit = "dB" if is_level(self.unit) else self.unit
        limits = [f"{self._tolerance:g}{'' if unit == '°' else ' '}{unit}".strip()]
        limits = limits if self._tolerance else []
        limits += [f"{100 * self._relative:g} %"] if self._relative else []
        text = "Your value is close to the correct value, but it is not "
        text += f"within {' plus '.join(limits)} of it." if limits else "equal to it."
        if self.is_rounded(response):
            text += (
                " It equals the correct value after rounding, so you may have rounded too "
                "coarsely. Keep more digits."
            )
        return text

    def diagnose(self, response: float) -> str | None:
        """The slips that would lead to a wrong `response`, as sentences, if any is known."""
        return say.offered(slip.message for slip in self.matching(response)) or None

    def matching(self, response: float) -> list[Slip]:
        """Every known slip that gives `response`, with the question's own first."""
        found = self.matching_named(response)
        if response == 0:  # a guess, though some slip may happen to land there
            return found
        general = [*self._wrong_outputs(), *self._wrong_inputs()]
        found += [*self._wrong_scale(response), *self._near(response, general)]
        if not found and is_level(self.unit):
            for step in (-120, -60, 60, 120):
                text = f"The result is wrong by {abs(step)} dB. Check the prefix of each unit."
                found += self._near(response, [Slip(text, self.value + step)])
        return found

    def matching_named(self, response: float) -> list[Slip]:
        return self._near(response, list(self._possible(self._named | slips_of(self._formula))))

    def named_slips(self) -> list[Slip]:
        """The question's own slips. A fault in one of them raises."""
        return [Slip(text, float(self._evaluate(slip))) for text, slip in self._named.items()]

    def _possible(self, slips: Mapping[str, Source]) -> Iterator[Slip]:
        for text, slip in slips.items():
            with contextlib.suppress(*IMPOSSIBLE):
                yield Slip(text, float(self._evaluate(slip)))

    def _near(self, response: float, slips: list[Slip]) -> list[Slip]:
        return [slip for slip in slips if self.distance(response, slip.value) <= 1]

    def _allowed(self, target: float) -> float:
        # The last term keeps an answer that is exactly at the tolerance inside it.
        return self._tolerance + (self._relative + 1e-12) * abs(target)

    def _evaluate(self, source: Source, **changed: Any) -> Any:
        with validity.extrapolating(), np.errstate(all="ignore"):
            return source(**(self._given | changed)) if callable(source) else source

    def _wrong_scale(self, response: float) -> Iterator[Slip]:
        """An answer on the wrong scale is compared on the right one."""
        if is_level(self.unit) and response > 0:
            offsets = (0, 30) if self.unit == "dBm" else (0,)
            if any(self.accepts(10 * math.log10(response) + offset) for offset in offsets):
                yield Slip(f"This is the linear value. Convert it to {self.unit}.", response)
        if not is_level(self.unit) and self.unit in ("", "W", "W/m²", "m²") and self.value > 0:
            level_db = 10 * math.log10(self.value)
            if abs(response - level_db) <= _LEVEL_TOLERANCE_DB < abs(level_db):
                yield Slip("This is the value in decibels. Give the linear value.", response)

    def _wrong_inputs(self) -> Iterator[Slip]:
        if self._formula is None:
            return
        # Kilometres and kilohertz often give the same wrong answer, and the first is likelier.
        for name, value in sorted(self._given.items(), key=lambda item: unit_of(item[0]) != "m"):
            for message, misread in _misreadings(name):
                # A misread argument may be impossible, and then the slip gives no number.
                with contextlib.suppress(TypeError, *IMPOSSIBLE):
                    with np.errstate(all="ignore"):
                        wrong = misread(np.asarray(value, dtype=float))[()]
                    yield Slip(message, float(self._evaluate(self._formula, **{name: wrong})))

    def _wrong_outputs(self) -> Iterator[Slip]:
        right = self.value
        yield Slip("The magnitude is correct, but the sign is reversed.", -right)
        if self.unit in ("dBm", "dBW"):
            yield Slip(say.POWER_REFERENCE, right + (30 if self.unit == "dBW" else -30))
        if is_level(self.unit):
            yield from self._wrong_multiples()
            if self._formula is None and self._has_logarithm is None:
                yield from (Slip(say.LENGTH_UNIT, right + step) for step in (-60, 60))
                yield from (Slip(say.FREQUENCY_UNIT, right + step) for step in (-120, 120))
        elif self.unit == "°":
            yield Slip("The result is in radians. Give it in degrees.", math.radians(right))
        elif self.unit == "%":
            yield Slip("The result is a fraction. Give it as a percentage.", right / 100)
        elif self.unit == "":
            text = (
                "The result is 100 times too large. Check for a percentage in place of a fraction."
            )
            yield Slip(text, right * 100)
        else:
            yield from self._wrong_prefixes()

    def _wrong_multiples(self) -> Iterator[Slip]:
        half = "The result is half the answer. Check whether a factor of 2 is missing"
        twice = "The result is twice the answer. Check whether something is counted twice"
        natural = "The result is 2.303 times the answer."
        if self._has_logarithm is not False:
            half += ", or whether a logarithm has 10 log instead of 20 log"
            twice += ", or whether a logarithm has 20 log instead of 10 log"
            natural = say.NATURAL_LOGARITHM
        yield Slip(f"{half}.", self.value / 2)
        yield Slip(f"{twice}.", self.value * 2)
        yield Slip(natural, self.value * math.log(10))

    def _wrong_prefixes(self) -> Iterator[Slip]:
        for power in (3, 6, 9):
            for factor, size in ((10.0**power, "large"), (10.0**-power, "small")):
                text = f"The result is {10**power:,} times too {size}. It must be in {self.unit}"
                text += (
                    ", so check for mixed kilometres and metres."
                    if self.unit in ("m", "km") and power == 3
                    else ", so check the prefix of each unit."
                )
                # An absolute tolerance would let zero pass for a very small value.
                if self.value * factor != 0 and self._tolerance < abs(self.value * factor) / 2:
                    yield Slip(text, self.value * factor)


def tolerances(unit: str, tolerance: float | None, relative: float | None) -> tuple[float, float]:
    """The absolute and the relative tolerance, which add."""
    if tolerance is None and relative is None:
        return (_LEVEL_TOLERANCE_DB, 0.0) if is_level(unit) else (0.0, _RELATIVE_TOLERANCE)
    return (
        float(validity.non_negative("tolerance", tolerance or 0.0)),
        float(validity.non_negative("relative", relative or 0.0)),
    )


def _misreadings(name: str) -> list[tuple[str, Formula]]:
    """What an argument becomes, in effect, when its unit is misread."""

    def scaled(message: str, *factors: float) -> list[tuple[str, Formula]]:
        return [(message, functools.partial(np.multiply, factor)) for factor in factors]

    unit = unit_of(name)
    if unit in ("m", "km"):
        return scaled(say.LENGTH_UNIT, 1e-3, 1e3)
    if unit.endswith("Hz") and not is_level(unit):
        return scaled(say.FREQUENCY_UNIT, 1e-3, 1e-6, 1e-9, 1e3, 1e6)
    if unit == "°":
        return [(say.ANGLE_UNIT, np.degrees), (say.ANGLE_UNIT, np.radians)]
    if unit == "W":
        return scaled(say.POWER_UNIT, 1e-3, 1e3)
    if unit in ("dBm", "dBW"):
        return [(say.POWER_REFERENCE, lambda x: x - 30), (say.POWER_REFERENCE, lambda x: x + 30)]
    if unit in ("dB", "dBi"):
        return [(say.decibels_as_ratio(f"`{name}`"), lambda x: 10 * np.log10(x))]
    return []
