"""The parts of one homework question, and the points that each earns."""

import contextlib
import functools
import math
import random
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rfedu.practice import _audit
from rfedu.practice._answers import Answers, Array, Unusable, same_option
from rfedu.practice._causes import offered
from rfedu.practice._functions import Trial
from rfedu.practice._key import IMPOSSIBLE, Formula, Key, Source
from rfedu.practice._mistakes import Solution
from rfedu.practice._names import unit_of
from rfedu.practice._numbers import CLOSE_CREDIT, FOLLOWS, Answered, Verdict, WrongNumber
from rfedu.validity import Floats, between, non_negative

_CASES = 40


@dataclass(frozen=True)
class Part:
    name: str
    points: float
    earned: float
    message: str = ""
    #: Every mistake that is known to give the student's answer.
    causes: tuple[str, ...] = ()
    #: Each named slip with the wrong answer behind it, so that tests can try them all.
    slips: Mapping[str, Any] = field(default_factory=dict)
    #: The earlier answers that this one may follow from.
    carried: tuple[str, ...] = ()
    is_number: bool = False


class Marks:
    """Handed to a rubric by :func:`rfedu.practice.mark`. Answers are named, as text.

    A missing or malformed answer costs only its own part. A recognised slip earns `slip_credit`
    of the part's points, and an answer that is close earns three quarters. No message contains
    the right answer.
    """

    def __init__(
        self, answers: Answers, seed: int, solution: Solution | None = None, audit: bool = False
    ) -> None:
        self._answers = answers
        self._seed = seed
        self._solution = solution
        self._audit = audit
        self._numbers: dict[str, Answered] = {}
        self._parts: list[Part] = []
        self._chosen: dict[str, Any] = {}

    def number(
        self,
        name: str,
        points: float,
        answer: Source,
        *,
        given: Mapping[str, Any] | None = None,
        tolerance: float | None = None,
        relative: float | None = None,
        slips: Mapping[str, Source] | None = None,
        slip_credit: float = 0.5,
        carry: Collection[str] | Mapping[str, Any] = (),
    ) -> None:
        """Mark a number, whose unit is read from the end of `name`.

        `answer`, `given`, `tolerance`, `relative` and `slips` are as in ``practice.ask``.
        An answer that follows from the student's own wrong answer to an earlier part earns full
        points, so that one mistake is paid for once. The model solution shows how the parts depend
        on each other. `carry` adds to that: it lists the keys of `given` that the student worked
        out earlier, under the same name or as ``{key: name}``.
        """
        key_for = functools.partial(Key, unit=unit_of(name), tolerance=tolerance, relative=relative)
        numbers, names = dict(given or {}), _carried_names(carry)
        key, credit = key_for(answer, given=numbers, slips=slips), _share(slip_credit)
        record = functools.partial(
            self._record, name, points, slips=dict(key.named_slips()), carried=(*names.values(),)
        )
        if self._audit:
            _audit.carry_works(name, answer, numbers, names, self._answers)
            _audit.slips_are_wrong(name, key)
            _audit.tolerance_is_sane(name, relative)
        try:
            response = self._answers.number(name)
        except Unusable as problem:
            return record(Verdict(0, str(problem)))
        earlier = dict(self._numbers)
        self._numbers[name] = Answered(key, response)
        if key.accepts(response):
            return record(Verdict(1))
        logarithm = self._solution.has_logarithm(name) if self._solution else None
        key, carried = key_for(answer, given=numbers, slips=slips, has_logarithm=logarithm), None
        if own := self._own_values(names):
            with contextlib.suppress(*IMPOSSIBLE):  # nothing follows from an impossible value
                carried = key_for(answer, given=numbers | own, slips=slips)
        wrong = WrongNumber(name, key, response, carried, earlier, self._solution, key_for)
        return record(wrong.judge(credit))

    def choice(
        self,
        name: str,
        points: float,
        answer: Any,
        *,
        slips: Mapping[str, Any] | None = None,
        given: Mapping[str, Any] | None = None,
        carry: Collection[str] | Mapping[str, Any] = (),
    ) -> None:
        """Mark a word, a truth value or a whole number. A slip is named but earns nothing.

        With `given`, `answer` is a formula, and `carry` is as in :meth:`number`.
        """
        formula, numbers, names = answer, dict(given or {}), _carried_names(carry)
        record = functools.partial(self._record, name, points, slips=slips)
        if self._audit:
            _audit.carried_values(name, formula, numbers, names, self._answers)
        answer = formula(**numbers) if callable(formula) else formula
        try:
            response = self._answers.option(name)
        except Unusable as problem:
            return record(Verdict(0, str(problem)))
        if same_option(response, answer):
            return record(Verdict(1))
        with contextlib.suppress(*IMPOSSIBLE):  # nothing follows from an impossible value
            own = self._own_values(names)
            if own and same_option(response, formula(**numbers | own)):
                return record(Verdict(1, FOLLOWS))
        causes = tuple(
            text for text, wrong in (slips or {}).items() if same_option(response, wrong)
        )
        return record(Verdict(0, f"This choice is not correct. {offered(causes)}".strip(), causes))

    def function(
        self,
        name: str,
        points: float,
        reference: Formula,
        *,
        draw: Callable[[random.Random], Mapping[str, Any]],
        also: Sequence[Mapping[str, Any]] = (),
        tolerance: float | None = None,
        relative: float | None = None,
        slips: Mapping[str, Formula] | None = None,
        slip_credit: float = 0.5,
    ) -> None:
        """Mark a function against `reference` on 40 inputs from `draw`, and those in `also`.

        `draw` takes a seeded ``random.Random`` and returns keyword arguments, in the order of the
        function's parameters. Unless every result is right, the function earns the share of the
        results that are, up to nine tenths; a result that is close counts three quarters. If one
        slip explains the results, it earns at least `slip_credit`. It earns nothing if it returns
        a constant, or calls `reference` or anything in ``rfedu.models``.
        """
        rng = random.Random(f"{self._seed} {name}")
        cases = [*(draw(rng) for _ in range(_CASES)), *also]
        named = dict(slips or {})
        if self._audit:
            _audit.slips_work(named, *cases)
            _audit.tolerance_is_sane(name, relative)
        trial = Trial(name, reference, cases, tolerance, relative, named, self._solution)
        try:
            verdict = trial.run(self._answers, _share(slip_credit))
        except Unusable as problem:
            verdict = Verdict(0, str(problem))
        self._record(name, points, verdict, slips=named)

    def award(
        self, label: str, points: float, met: object, otherwise: str, *, close: object = False
    ) -> bool:
        """Give `points` for one requirement of a design, or the message `otherwise`.

        A design that has not `met` the requirement, but is `close`, earns three quarters of the
        points and is told so. Returns whether the requirement was met.
        """
        if _holds(met):
            self._record(label, points, Verdict(1))
        elif _holds(close):
            text = f"Your design is close to this requirement, but does not meet it. {otherwise}"
            self._record(label, points, Verdict(CLOSE_CREDIT, text.strip()))
        else:
            self._record(label, points, Verdict(0, otherwise))
        return _holds(met)

    def value(self, name: str, low: float = -math.inf, high: float = math.inf) -> float:
        """A number that the student chose. If it is unusable, marking stops and says why."""
        self._chosen[name] = number = self._answers.number(name, low, high)
        return number

    def option(self, name: str, options: Collection[Any]) -> Any:
        """The one of `options` that the student chose. Otherwise as :meth:`value`."""
        self._chosen[name] = self._answers.option(name, options)
        return self._chosen[name]

    def array(self, name: str, form: Array) -> Floats:
        """A list or table of numbers that the student chose. Otherwise as :meth:`value`."""
        array = self._answers.array(name, form)
        self._chosen[name] = array.tolist()
        return array

    def _own_values(self, names: Mapping[str, str]) -> dict[str, float]:
        own = {}
        for argument, name in names.items():
            with contextlib.suppress(Unusable):  # its own part has said why
                own[argument] = self._answers.number(name)
        return own

    def _record(
        self,
        name: str,
        points: float,
        verdict: Verdict,
        *,
        slips: Mapping[str, Any] | None = None,
        carried: tuple[str, ...] = (),
    ) -> None:
        worth = float(non_negative("points", points))
        earned = round(worth * verdict.share, 2)
        part = Part(name, worth, earned, verdict.message, verdict.causes, slips or {}, carried)
        self._parts.append(replace(part, is_number=name in self._numbers))


def _carried_names(carry: Collection[str] | Mapping[str, Any]) -> dict[str, str]:
    """Each argument with the answer that stands for it. ``carry=given`` carries all of `given`."""
    if isinstance(carry, Mapping):
        return {key: name if isinstance(name, str) else key for key, name in carry.items()}
    return {name: name for name in ([carry] if isinstance(carry, str) else carry)}


def _share(slip_credit: float) -> float:
    return float(between("slip_credit", slip_credit, 0, 1))


def _holds(condition: object) -> bool:
    return bool(condition) and not (isinstance(condition, float) and math.isnan(condition))
