"""Judging a function that a student wrote, against a reference, on many inputs."""

import contextlib
import functools
import inspect
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rfedu.practice._answers import Answers, Borrowed, Missing, Unusable, as_number, same_option
from rfedu.practice._calls import call_text, result_text, shortened
from rfedu.practice._causes import distinct, offered
from rfedu.practice._key import IMPOSSIBLE, Formula, Key, tolerances
from rfedu.practice._mistakes import Solution
from rfedu.practice._mistakes.mutant import messages
from rfedu.practice._names import is_level, unit_of
from rfedu.practice._numbers import CLOSE_CREDIT, Verdict
from rfedu.practice._slips import slips_of

#: The most that a function earns when any of its results is wrong.
_MOST_CREDIT = 0.9

Case = Mapping[str, Any]


class _Tried(NamedTuple):
    case: Case
    #: What the student's function returned, or why it did not.
    result: Any
    expected: Any


@dataclass(frozen=True)
class Trial:
    name: str
    reference: Formula
    cases: Sequence[Case]
    tolerance: float | None
    relative: float | None
    slips: Mapping[str, Formula]
    solution: Solution | None

    def run(self, answers: Answers, slip_credit: float) -> Verdict:
        answers.function(self.name)
        tried = [self._try(answers, case) for case in self.cases]
        right: list[_Tried] = []
        wrong: list[_Tried] = []
        for one in tried:
            (right if self._agrees(one.result, one.expected) else wrong).append(one)
        if not wrong:
            return Verdict(1)
        if isinstance(wrong[0].result, Missing) and not right:
            raise wrong[0].result
        values = [repr(one.result) for one in tried if not isinstance(one.result, Unusable)]
        if len(set(values)) == 1 and len(values) == len(tried):
            text = "Your function gives the same result for every input, so it earns nothing."
            return Verdict(0, f"{text}\n{self._example(answers, wrong)}")

        rounded = self._are_rounded(wrong) or self._are_cut_short(tried)
        close = len(wrong) if rounded else sum(map(self._is_close, wrong))
        share = min((len(right) + CLOSE_CREDIT * close) / len(tried), _MOST_CREDIT)
        # Results that are all alike, or all but zero, fit too many mistakes to point to any.
        telling = not any(
            all(self._agrees(one.result, level) for one in tried) for level in (0, tried[0].result)
        )
        share = share if telling else len(right) / len(tried) / 2
        known = [*self._named(wrong, right), *self._general(wrong)]
        known += self._mistakes(wrong, right, others=bool(known)) if telling else []
        fitted = self._coefficients(wrong, right) if telling else ()
        causes = () if rounded else distinct(known or fitted)
        text = f"Your function is correct for {len(right)} of {len(tried)} test inputs."
        if close:
            text += f" For {close} more, its result is close, but not within the tolerance."
        advice = "The results are rounded too coarsely. Return the value without rounding it."
        advice = advice if rounded else offered(causes) or self._pattern(wrong, right)
        text = f"{text} {advice}".strip()
        share = max(share, slip_credit if known or causes else 0)
        return Verdict(share, f"{text}\n{self._example(answers, wrong)}", causes)

    def _try(self, answers: Answers, case: Case) -> _Tried:
        code = getattr(inspect.unwrap(self.reference), "__code__", None)
        try:
            result = answers.call(self.name, case, barred=code)
        except Borrowed:
            raise
        except Unusable as problem:
            result = problem
        return _Tried(case, result, self.reference(**case))

    def _example(self, answers: Answers, wrong: Sequence[_Tried]) -> str:
        """The shortest failing call, on a line of its own, and what it returned."""
        by_name = answers.takes_names(self.name, wrong[0].case)
        write = functools.partial(call_text, self.name, by_name=by_name)
        shown = min(wrong, key=lambda one: (self._is_close(one), len(write(shortened(one.case)))))
        # A reference may refuse a rounded input, and then the input is shown in full.
        with contextlib.suppress(LookupError, *IMPOSSIBLE):
            shorter = self._try(answers, shortened(shown.case))
            shown = shown if self._agrees(shorter.result, shorter.expected) else shorter
        outcome = f"It returned {result_text(shown.result)}, which is not correct."
        if isinstance(shown.result, Unusable):
            outcome = str(shown.result)
        elif _is_nan(shown.result):
            outcome += (
                " NaN means that some operation had no real result, as in the square root of a "
                "negative number or the arcsine of a number above 1."
            )
        return (
            "This call fails. You can paste it into a cell and run it:\n    "
            f"{write(shown.case)}\n{outcome}"
        )

    def _agrees(self, result: Any, expected: Any) -> bool:
        if isinstance(expected, str):
            return same_option(result, expected)
        absolute, relative = tolerances(unit_of(self.name), self.tolerance, self.relative)
        try:
            got, wanted = np.squeeze(result), np.squeeze(expected)
            if got.dtype.kind == "O":
                got = got.astype(complex)
            # Without a floor, an expected zero would refuse the 1e-17 that rounding leaves.
            atol = np.where(wanted == 0, max(absolute, 1e-12), absolute)
            close = np.isclose(got, wanted, rtol=relative, atol=atol, equal_nan=False)
            return got.shape == wanted.shape and bool(close.all())
        except Exception:  # the result is the student's object, and may be anything
            return False

    def _pairs(self, one: _Tried) -> list[tuple[Key, float]]:
        """A key and the student's value for each real number of a result, if it has that form."""
        try:
            got, wanted = np.ravel(one.result), np.ravel(one.expected)
            if wanted.dtype.kind == "c":
                got, wanted = (np.concatenate([x.real, x.imag]) for x in (got, wanted))
            return [(self._key(w), as_number(g, "")) for g, w in zip(got, wanted, strict=True)]
        except (Unusable, TypeError, ValueError):
            return []

    def _key(self, answer: Any, case: Case | None = None) -> Key:
        return Key(
            answer,
            unit=unit_of(self.name),
            given=case,
            tolerance=self.tolerance,
            relative=self.relative,
            has_logarithm=self._has_logarithm,
        )

    @functools.cached_property
    def _has_logarithm(self) -> bool | None:
        return self.solution.has_logarithm(self.name) if self.solution else None

    def _is_close(self, one: _Tried) -> bool:
        pairs = self._pairs(one)
        return bool(pairs) and all(key.accepts(got) or key.is_close(got) for key, got in pairs)

    def _are_rounded(self, wrong: Sequence[_Tried]) -> bool:
        return all(
            (pairs := self._pairs(one)) and all(k.accepts(x) or k.is_rounded(x) for k, x in pairs)
            for one in wrong
        )

    def _are_cut_short(self, tried: Sequence[_Tried]) -> bool:
        """Whether the results are the right ones with few decimals, which ruins the small ones."""
        pairs = [pair for one in tried for pair in self._pairs(one)]
        if len(pairs) < len(tried) or len({got for _, got in pairs}) < 5:
            return False
        return any(
            all(
                got == round(got, decimals)
                and (key.accepts(got) or abs(got - key.value) <= 0.51 * 10**-decimals)
                for key, got in pairs
            )
            for decimals in range(7)
        )

    def _pattern(self, wrong: Sequence[_Tried], right: Sequence[_Tried]) -> str:
        """What the wrong results have in common."""
        if len(right) >= 4 * len(wrong):
            return "It fails only for a few inputs. Find out what is special about the input below."
        pairs = [pair for one in wrong for pair in self._pairs(one)]
        if len(pairs) < len(wrong):
            return _about_the_form(wrong[0])
        got, wanted = np.array([(got, key.value) for key, got in pairs]).T
        if len(wrong) >= 5 and np.ptp(got - wanted) <= 0.02 * abs(np.mean(got - wanted)):
            unit = " dB" if is_level(unit_of(self.name)) else ""
            offset = f"{np.mean(got - wanted):+.3g}{unit}"
            return (
                f"Each wrong result differs from the correct one by {offset}. Check your constants."
            )
        ratios = got[wanted != 0] / wanted[wanted != 0]
        if len(ratios) >= 5 and np.ptp(ratios) < 0.005 * abs(ratios.mean()):
            return (
                f"Each wrong result is {ratios.mean():.4g} times the correct one. Check your "
                "constant factors."
            )
        return ""

    def _explains(self, mistake: Formula, wrong: Sequence[_Tried], right: Sequence[_Tried]) -> bool:
        """Whether a mistaken function behaves as the student's does, on nearly every input."""
        spare = len(wrong) // 10
        for one in [*wrong, *right]:
            try:
                value = mistake(**one.case)
            except Exception:  # a mistake may fail where the student's function failed
                same = isinstance(one.result, Unusable)
            else:
                same = self._agrees(one.result, value) or (_is_nan(value) and _is_nan(one.result))
            if (spare := spare - (not same)) < 0:
                return False
        return True

    def _named(self, wrong: Sequence[_Tried], right: Sequence[_Tried]) -> list[str]:
        slips = {**self.slips, **slips_of(self.reference)}
        return [text for text, slip in slips.items() if self._explains(slip, wrong, right)]

    def _general(self, wrong: Sequence[_Tried]) -> list[str]:
        """The usual slips that explain most of the wrong results."""
        found: Counter[str] = Counter()
        needed = max(5, 0.8 * len(wrong))
        for done, one in enumerate(wrong):
            if max(found.values(), default=0) + len(wrong) - done < needed:
                break
            # This fails for a result that is not a single real number.
            with contextlib.suppress(Unusable, TypeError, ValueError):
                slips = self._key(self.reference, one.case).matching(as_number(one.result, ""))
                found.update(distinct(slip.message for slip in slips))
        return [message for message, count in found.items() if count >= needed]

    def _mistakes(
        self, wrong: Sequence[_Tried], right: Sequence[_Tried], *, others: bool
    ) -> list[str]:
        # Any number of mistakes make a function fail everywhere.
        gave_numbers = any(self._pairs(one) for one in wrong)
        if self.solution is None or not (gave_numbers or len(right) > len(wrong)):
            return []
        found = [
            mutant
            for mutant in self.solution.mutants(self.name)
            if (function := self.solution.function(self.name, mutant))
            and self._explains(function, wrong, right)
        ]
        return messages(found, others=others)

    def _coefficients(self, wrong: Sequence[_Tried], right: Sequence[_Tried]) -> Iterator[str]:
        """The constants for which some other value gives all the student's results."""
        pairs = self._pairs(wrong[0])
        if self.solution is None or len(pairs) != 1 or len(wrong) < 5:
            return
        for value, message, function in self.solution.coefficients(self.name):
            at_first = functools.partial(function, **wrong[0].case)
            other = _solved(at_first, pairs[0][1], value)
            if other is not None and self._explains(
                functools.partial(function, other), wrong, right
            ):
                yield message


def _about_the_form(one: _Tried) -> str:
    """Advice for a result that is text, or has more or fewer values than the question asks for."""
    if isinstance(one.expected, str) or isinstance(one.result, Unusable):
        return ""
    count = np.size(one.expected)
    items = one.result if isinstance(one.result, tuple | list) else [one.result]
    size = one.result.size if isinstance(one.result, np.ndarray) else len(items)
    if size == count and not any(isinstance(item, str) for item in items):
        return ""
    wanted = "one number" if count == 1 else f"{count} numbers"
    return f"The function must return {wanted} and nothing else, with no text and no unit."


def _solved(function: Formula, target: float, start: float) -> float | None:
    """The argument, searched for from `start`, at which a function gives `target`."""
    from scipy.optimize import newton

    try:
        return float(newton(lambda x: function(x) - target, float(start), rtol=1e-9, maxiter=25))
    except Exception:  # there is no such value, or the solution fails on the way to it
        return None


def _is_nan(value: Any) -> bool:
    return isinstance(value, float | complex | np.ndarray) and bool(np.any(value != value))
