"""Mistakes in the quantities themselves: the wrong one, or the right one in the wrong unit."""

import ast
import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from rfedu.practice import _causes as say
from rfedu.practice._flow import bound
from rfedu.practice._mistakes.mutant import Mutant, located, sentence, swap
from rfedu.practice._mistakes.source import Source, is_given
from rfedu.practice._names import unit_of

#: For each unit: the general cause, and the conversions that give a wrong unit.
_MISREAD = {
    "m": (say.LENGTH_UNIT, ["{} / 1e3", "{} * 1e3"]),
    "km": (say.LENGTH_UNIT, ["{} * 1e3"]),
    "Hz": (say.FREQUENCY_UNIT, ["{} / 1e3", "{} / 1e6", "{} / 1e9"]),
    "°": (say.ANGLE_UNIT, ["{} * 0.017453292519943295"]),
    "W": (say.POWER_UNIT, ["{} * 1e3", "{} / 1e3"]),
    "dBm": (say.POWER_REFERENCE, ["{} - 30", "{} + 30"]),
    "dBW": (say.POWER_REFERENCE, ["{} + 30"]),
    "%": ("", ["{} / 100"]),
}


def mutants(source: Source, nodes: list[ast.AST], givens: Collection[str]) -> Iterator[Mutant]:
    """`givens` are all the question's personal numbers, also those that the solution ignores."""
    inputs = [f"p.{name}" for name in givens]
    inputs += [n.arg for n in nodes if isinstance(n, ast.arg) and n.arg in source.answers]
    steps = {n.id: n.lineno for n in reversed(nodes) if isinstance(n, ast.Name) and bound(n)}
    uses: dict[str, list[ast.expr]] = defaultdict(list)
    for node in nodes:
        if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
            name = ast.unparse(node) if is_given(node) else getattr(node, "id", "")
            if name in inputs or name in steps:
                uses[name].append(node)
    for name, places in uses.items():
        for place in places:
            if name in inputs:
                yield from _misread(source, place, name)
            earlier = [step for step, line in steps.items() if line < place.lineno]
            for other in dict.fromkeys([*inputs, *earlier]):
                if other not in _operands_with(source, place) and _alike(name, other):
                    yield _confused(source, place, other)
    for one, other in itertools.combinations([name for name in inputs if name in uses], 2):
        if _alike(one, other):
            edits = [source.edit(place, other) for place in uses[one]]
            edits += [source.edit(place, one) for place in uses[other]]
            yield located(source, uses[one][0], edits, f"`{one}` and `{other}` are exchanged.")


def _misread(source: Source, place: ast.expr, name: str) -> Iterator[Mutant]:
    unit = unit_of(name)
    general, forms = _MISREAD.get(unit, ("", []))
    detail = f"Check which unit the formula needs for `{name}`."
    if unit in ("°", "%", "dBm", "dBW") and not _is_converted(source, place):
        needed = {"°": "degrees", "%": "percent"}.get(unit, unit)
        detail = f"In <step>, `{name}` must stay in {needed}."
    message = say.in_detail(general, detail).strip()
    for form in forms:
        habit = f"{message.replace('<step>', 'this question')}|{form}"
        yield swap(source, place, form.format(name), message, habit)
        if unit == "m":  # every length at once
            yield swap(source, place, form.format(name), message, f"{general}|{form}")
    others = {}
    if unit == "°":
        others[f"90 - {name}"] = f"The complement of `{name}` (90° minus it) was used in its place."
    if unit in ("dB", "dBi") and not any(_is_power_of_ten(n) for n in source.ancestors(place)):
        text = f"`{name}` was converted to a linear ratio. This formula needs it in decibels."
        others[f"10 ** ({name} / 10)"] = text
    if unit == "%":
        others[f"100 - {name}"] = f"100 % minus `{name}` was used instead of `{name}`."
    if "diameter" in name:
        others[f"{name} / 2"] = f"The radius was used instead of the diameter, `{name}`."
    if unit == "K":
        others[f"{name} - 273.15"] = f"`{name}` was converted to °C, but kelvins are needed."
    for form, text in others.items():
        yield swap(source, place, form, text, text)


def _is_converted(source: Source, place: ast.expr) -> bool:
    """Whether the solution itself changes the unit of a value at this place."""
    above = ast.unparse(source.parent(place) or place)
    return bool(re.search(r"radians\(|deg2rad\(|/ 100\b|[+-] 30\b", above))


def _is_power_of_ten(node: ast.AST) -> bool:
    is_power = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)
    return is_power and ast.unparse(node).startswith("10 **")


def _confused(source: Source, place: ast.expr, other: str) -> Mutant:
    wrong = f"`{other}`" if other.startswith("p.") else source.phrase(ast.Name(other))
    text = f"{wrong} was used instead of {source.phrase(place)}."
    habit = f"{sentence(text)}|{other} {ast.unparse(place)}"
    return swap(source, place, other, f"In <step>, {text}", habit)


def _operands_with(source: Source, place: ast.expr) -> list[str]:
    """A name and what it is subtracted from or divided by, since nobody writes x - x or x / x."""
    above = source.parent(place)
    cancels = isinstance(above, ast.BinOp) and isinstance(above.op, ast.Sub | ast.Div)
    pair = [above.left, above.right] if isinstance(above, ast.BinOp) and cancels else [place]
    return [ast.unparse(operand) for operand in pair]


def _alike(one: str, other: str) -> bool:
    """Whether a student could take one quantity for the other."""
    if unit_of(one) or unit_of(other):
        return unit_of(one) == unit_of(other)
    first, second = (name.removeprefix("p.").split("_") for name in (one, other))
    return len(first + second) > 2 and (first[0] == second[0] or first[-1] == second[-1])
