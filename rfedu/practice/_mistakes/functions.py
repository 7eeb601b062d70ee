"""Mistakes in the choice of a function: the wrong one is called, or a needed one is not."""

import ast
from collections.abc import Iterator

from rfedu.practice import _causes as say
from rfedu.practice._mistakes.mutant import Mutant, located, sentence, swap, vague
from rfedu.practice._mistakes.source import Source

_WORDS = {
    "sin": "the sine",
    "cos": "the cosine",
    "tan": "the tangent",
    "arcsin": "the arcsine",
    "arccos": "the arccosine",
    "arctan": "the arctangent",
    "arctanh": "the inverse hyperbolic tangent",
    "tanh": "the hyperbolic tangent",
    "log": "the natural logarithm, np.log,",
    "log10": "np.log10",
    "sum": "the sum",
    "mean": "the mean",
    "median": "the median",
    "erfc": "erfc",
    "erf": "erf",
    "ceil": "rounding up",
    "floor": "rounding down",
    "round": "rounding to the nearest whole number",
    "cdf": "the probability below the value (the CDF)",
    "sf": "the probability above the value (the Q function)",
    "pdf": "the probability density (the PDF)",
    "ppf": "the inverse of the CDF",
    "isf": "the inverse of the Q function",
    "real": "the real part",
    "imag": "the imaginary part",
    "correlate": "a correlation",
    "convolve": "a convolution",
}
_WORDS |= dict.fromkeys(["min", "minimum", "argmin"], "the smallest value")
_WORDS |= dict.fromkeys(["max", "maximum", "argmax"], "the largest value")
# fmt: off
_CONFUSED = {
    "sin": ["cos", "tan"], "cos": ["sin"], "tan": ["sin", "cos"], "arcsin": ["arccos", "arctan"],
    "arccos": ["arcsin"], "arctan": ["arcsin", "tan"], "arctanh": ["arctan", "tanh"],
    "log": ["log10"], "log10": ["log"], "sum": ["mean"], "mean": ["sum", "median"],
    "min": ["max"], "max": ["min"], "minimum": ["maximum"], "maximum": ["minimum"],
    "argmin": ["argmax"], "argmax": ["argmin"], "erfc": ["erf"], "erf": ["erfc"],
    "ceil": ["floor", "round"], "floor": ["ceil", "round"], "cdf": ["sf", "pdf"],
    "sf": ["cdf", "pdf"], "ppf": ["isf", "cdf"], "isf": ["ppf", "sf"], "real": ["imag"],
    "imag": ["real"], "correlate": ["convolve"],
}
# fmt: on
_LEFT_OUT = {
    "sqrt": "The square root is missing from <step>.",
    "abs": "The absolute value (the magnitude) is not taken in <step>.",
    "conj": "The complex conjugate is missing from <step>.",
    "ceil": "The value is not rounded up to a whole number in <step>.",
    "log10": "The logarithm is missing from <step>.",
    "log": "The natural logarithm is missing from <step>.",
    "exp": "The exponential function is missing from <step>.",
}
_LEFT_OUT |= {
    name: f"{_WORDS[name].capitalize()} is missing from <step>."
    for name in ("sin", "cos", "tan", "arcsin", "arccos", "arctan", "arctanh")
}


def mutants(source: Source, node: ast.AST) -> Iterator[Mutant]:
    if isinstance(node, ast.Attribute) and node.attr in ("real", "imag"):
        yield from _confusions(source, node, node.attr)
        text = f"In <step>, the magnitude was used instead of {_WORDS[node.attr]}."
        yield swap(source, node, f"abs({source.text(node.value)})", text)
    if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Name | ast.Attribute):
        return
    name = node.func.id if isinstance(node.func, ast.Name) else node.func.attr
    arguments = [source.text(argument) for argument in node.args]
    yield from _confusions(source, node.func, name)
    if len(arguments) == 1:
        yield from _of_one(source, node, name, arguments[0])
    elif len(arguments) > 1:
        yield from _of_several(source, node, name, arguments)
    for keyword in node.keywords:
        if keyword.arg and name != "zip":
            start = source.edit(keyword.value, "").start - len(keyword.arg) - 1
            edit = source.edit(keyword.value, "**{}")._replace(start=start)
            text = f"The argument `{keyword.arg}` is missing from <step>, so its default is used."
            habit = f"The argument `{keyword.arg}` is missing, so its default is used."
            yield located(source, node, [edit], text, habit)


def _confusions(source: Source, function: ast.expr, name: str) -> Iterator[Mutant]:
    for wrong in _CONFUSED.get(name, ()):
        text = f"{_WORDS[wrong]} was used instead of {_WORDS[name]}.".replace(",.", ".")
        if {name, wrong} in ({"cdf", "sf"}, {"ppf", "isf"}):  # either can be right, by its sign
            text = (
                "the wrong tail of the distribution was used. The CDF is the probability below a "
                "value, and the Q function is the probability above it."
            )
        edit = source.edit(function, source.text(function).removesuffix(name) + wrong)
        if name == "log10":
            yield located(source, function, [edit], say.NATURAL_LOGARITHM, say.NATURAL_LOGARITHM)
        else:
            habit = text if text.startswith(("np.", "erf")) else sentence(text)
            yield located(source, function, [edit], f"In <step>, {text}", habit)


def _of_one(source: Source, call: ast.Call, name: str, argument: str) -> Iterator[Mutant]:
    if name in _LEFT_OUT:
        habit = _LEFT_OUT[name].replace("<step>", "several steps")
        yield swap(source, call, argument, _LEFT_OUT[name], habit)
    if name in ("radians", "deg2rad", "degrees", "rad2deg"):
        inward = name in ("radians", "deg2rad")
        detail = "In <step>, the angle must be converted from radians to degrees."
        if inward:
            detail = "In <step>, the angle must be converted from degrees to radians."
        text = say.in_detail(say.ANGLE_UNIT, detail)
        way = "degrees to radians" if inward else "radians to degrees"
        habit = say.in_detail(say.ANGLE_UNIT, f"The angles must be converted from {way}.")
        yield swap(source, call, argument, text, habit)
        yield swap(
            source, call, f"({argument}) {'/' if inward else '*'} 0.017453292519943295", text
        )
    elif name == "sqrt":
        for factor, fault in (("2", "an extra factor of 2"), ("0.5", "an extra factor of 1/2")):
            text = f"There is {fault} under the square root in <step>."
            yield vague(swap(source, call.args[0], f"{factor} * ({argument})", text))
    elif name == "abs":
        text = "In <step>, the real part was used instead of the magnitude."
        yield vague(swap(source, call, f"({argument}).real", text))
    elif name == "exp":
        text = "In <step>, a power of 10 was used instead of a power of e."
        yield swap(source, call, f"10.0 ** ({argument})", text)
    elif name == "len":
        for step in ("+ 1", "- 1"):
            text = "A count of the values is wrong by one in <step>."
            yield swap(source, call, f"len({argument}) {step}", text)


def _of_several(source: Source, call: ast.Call, name: str, given: list[str]) -> Iterator[Mutant]:
    first, second = given[:2]
    if name in ("min", "max", "minimum", "maximum", "clip"):
        side = {"mi": "upper ", "ma": "lower "}.get(name[:2], "")
        for kept, other in [(first, call.args[1]), (second, call.args[0])][: 1 + bool(side)]:
            if kept.replace(".", "").isdigit():
                continue
            if isinstance(other, ast.Constant):
                text = f"The {side}limit of {source.text(other)} is not applied in <step>."
            else:
                needed = _WORDS.get(name, "a limited value")
                text = f"<step> always uses the same one of two values, but it needs {needed}."
            yield swap(source, call, kept, text)
    elif name == "hypot":
        text = (
            "In <step>, two perpendicular parts were added directly. Add their squares, and take "
            "the square root."
        )
        yield swap(source, call, f"({first}) + ({second})", text)
        for kept, lost in ((first, call.args[1]), (second, call.args[0])):
            text = f"{source.phrase(lost, 'part')} is missing from <step>."
            yield swap(source, call, f"abs({kept})", text)
    elif name in ("arctan2", "divmod", "polyfit"):
        edits = [source.edit(call.args[0], second), source.edit(call.args[1], first)]
        text = f"The first two arguments of {name} are exchanged in <step>."
        yield located(source, call, edits, text)
