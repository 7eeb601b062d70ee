"""Finding the mistakes in a rubric that the right answers alone would not reveal.

``rfedu release`` runs each master with these checks, so that they fail before a student is marked.
"""

import builtins
import contextlib
import dis
import math
from collections.abc import Collection, Mapping, Sequence
from types import CodeType
from typing import TYPE_CHECKING, Any

from rfedu.practice._answers import Answers, Unusable
from rfedu.practice._key import IMPOSSIBLE, Key, Source
from rfedu.practice._names import is_level, unit_of

if TYPE_CHECKING:
    from rfedu.practice._marks import Part


class RubricError(Exception):
    """The rubric itself is wrong. The message tells its author how."""


def carried_values(
    name: str, answer: Source, given: Mapping[str, Any], carry: Mapping[str, str], answers: Answers
) -> dict[str, float]:
    """The solution's value for each carried argument, which must be one of its answers."""
    if carry and not callable(answer):
        raise RubricError(f"{name} has a carry, so its answer must be a formula, not a value")
    values = {}
    for argument, earlier in carry.items():
        if argument not in given:
            raise RubricError(f"the carry of {name} names {argument!r}, which is not in given")
        try:
            values[argument] = answers.number(earlier)
        except Unusable:
            raise RubricError(
                f"the carry of {name} names {earlier!r}, but the solution sets no such number"
            ) from None
        if not math.isclose(values[argument], given[argument], rel_tol=0.1, abs_tol=1e-12) and not (
            is_level(unit_of(earlier)) and abs(values[argument] - given[argument]) <= 1
        ):
            raise RubricError(
                f"the carry of {name} takes {earlier!r} for {argument!r}, but the solution's "
                f"value is {values[argument]:.4g} and the given one is {given[argument]:.4g}"
            )
    return values


def carry_works(
    name: str, answer: Source, given: Mapping[str, Any], carry: Mapping[str, str], answers: Answers
) -> None:
    """A change in each carried value must change the key."""
    for argument, right in carried_values(name, answer, given, carry, answers).items():
        values = set()
        for wrong in (right, 0.9 * right, 1.1 * right, right - 1, right + 1):
            with contextlib.suppress(*IMPOSSIBLE):
                values.add(float(answer(**{**given, argument: wrong})))
        if len(set(filter(math.isfinite, values))) < 2:
            raise RubricError(
                f"{name} carries {carry[argument]}, but its formula gives no other value when "
                f"{argument} is changed"
            )


def slips_are_wrong(name: str, key: Key) -> None:
    """A slip may come near the answer for some students, but it may not be the answer itself."""
    for slip in key.named_slips():
        if key.distance(slip.value, key.value) < 1e-6:
            raise RubricError(f"the slip {slip.message!r} of {name} gives the right answer")


def slips_work(slips: Mapping[str, Source], *cases: Mapping[str, Any]) -> None:
    """Each slip's formula must give a result for at least one of the cases."""
    for message, slip in slips.items():
        errors = [error for case in cases if callable(slip) and (error := _error(slip, case))]
        if len(errors) == len(cases):
            raise RubricError(f"the slip {message!r} stops with {errors[0]}")


def tolerance_is_sane(name: str, relative: float | None) -> None:
    if relative is not None and relative >= 1:
        raise RubricError(f"{name} has relative={relative:g}. It is a fraction, so 2 % is 0.02")


def names_are_defined(code: CodeType) -> None:
    """Also in the branches that only a wrong answer reaches."""
    for step in dis.get_instructions(code):
        if step.opname == "LOAD_GLOBAL" and not hasattr(builtins, step.argval):
            raise RubricError(
                f"the rubric uses {step.argval!r}, which would raise a NameError. It runs apart "
                "from the notebook, so it must import or define every name itself"
            )
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names_are_defined(inner)


def answers_are_marked(asked: Collection[str], marked: Collection[str]) -> None:
    if unmarked := [name for name in asked if name not in marked]:
        raise RubricError(f"practice.check asks for {unmarked[0]}, but the rubric does not mark it")


def marks_are_full(parts: Sequence["Part"], points: float, stopped: str) -> None:
    """The model solution must earn every point, and the parts must add up to the question."""
    lost = [f"{part.name}: {part.message}" for part in parts if part.earned < round(part.points, 2)]
    if lost or stopped:
        raise RubricError(f"the model solution loses points. {' '.join([*lost, stopped]).strip()}")
    if not math.isclose(total := sum(part.points for part in parts), points, abs_tol=0.011):
        raise RubricError(f"the parts add up to {total:g} points, but the question has {points:g}")


def _error(slip: Source, case: Mapping[str, Any]) -> str:
    try:
        slip(**case)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return ""
