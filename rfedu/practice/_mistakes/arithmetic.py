"""Mistakes in terms, factors, powers and brackets."""

import ast
import re
from collections.abc import Iterator

from rfedu.practice import _causes as say
from rfedu.practice._mistakes.mutant import Mutant, located, sentence, swap, vague
from rfedu.practice._mistakes.source import Source
from rfedu.practice._names import is_level, unit_of

_SUM, _PRODUCT = (ast.Add, ast.Sub), (ast.Mult, ast.Div)
_PREFIXES = (1e3, 1e6, 1e9, 1e-3, 1e-6, 1e-9)
_EARTH_RADII_M, _LIGHT_M_S = (6371e3, 6378e3), 299_792_458
_CONFUSED_MULTIPLIERS = {10: (20,), 20: (10,), 30: (20, 10), 40: (20, 10)}
_AMPLITUDE = "A power ratio needs 10, and a ratio of fields or voltages needs 20."


def mutants(source: Source, node: ast.AST) -> Iterator[Mutant]:
    if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
        yield from _step(source, node.targets[0], node.value)
    if isinstance(node, ast.BinOp):
        yield from _operator(source, node)
    if isinstance(node, ast.BinOp | ast.AugAssign):
        operands = [node.left, node.right] if isinstance(node, ast.BinOp) else [node.value]
        for operand in operands:
            # In a + b + c, the part a + b is no term of its own.
            family = _SUM if isinstance(node.op, _SUM) else _PRODUCT
            chained = operand is getattr(node, "left", None) and _is(operand, family)
            if isinstance(node.op, _SUM) and not chained:
                yield from _term(source, operand)
            elif isinstance(node.op, _PRODUCT) and not chained:
                yield from _factor(source, operand, node)
            nested = isinstance(node, ast.BinOp) and isinstance(operand, ast.BinOp)
            if nested and (edits := source.without_brackets(operand)):
                what = source.phrase(operand, "expression")
                text = (
                    f"The brackets round {what} are missing in <step>, so Python does the "
                    "operations in another order."
                )
                yield located(source, node, edits, text)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
        yield from (
            _from_decibels(source, node) if _number(node.left) == 10 else _power(source, node)
        )
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        if (_number(node.right), _number(_last_factor(node.left))) == (3, 4):
            text = "The effective earth radius factor, k = 4/3, is missing."
            yield swap(source, node.right, "4", text, text)
        elif not _is_conversion(node.right) and _number(node.right) is None:
            inverse = f"({source.text(node.right)}) / ({source.text(node.left)})"
            text = "A ratio is inverted in <step>: its numerator and denominator are exchanged."
            yield swap(source, node, inverse, text)
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Sub):
        text = "The order of a subtraction is reversed in <step>."
        if not _is(node.left, _SUM):
            yield swap(source, node, f"-({source.text(node)})", text)
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        yield swap(source, node, source.text(node.operand), "A minus sign is missing in <step>.")
    elif isinstance(node, ast.Constant) and node.value in _EARTH_RADII_M:
        text = "The earth's radius was used in kilometres, but the other lengths are in metres."
        yield swap(source, node, f"{source.text(node)} / 1e3", text, text)
        text = "The earth's radius has one factor of 4/3 too many."
        yield swap(source, node, f"{source.text(node)} * 4 / 3", text, text)
    elif isinstance(node, ast.Constant) and node.value == _LIGHT_M_S:
        text = "The speed of light is ten times too large. It is 3e8 m/s, and 10e8 means 10⁹."
        yield swap(source, node, f"10 * {source.text(node)}", text, text)


def _step(source: Source, target: ast.Name, value: ast.expr) -> Iterator[Mutant]:
    code, what = source.text(value), source.phrase(target, "intermediate value")
    if is_level(unit_of(target.id)) or isinstance(value, ast.Dict | ast.List | ast.Tuple):
        return
    if "10 **" in code and not unit_of(target.id):
        text = f"A value in decibels was used for {what}. This step needs the linear value."
        yield swap(source, value, f'10 * __import__("numpy").log10({code})', text)
    for factor, size in (("2", "twice"), ("0.5", "half of")):
        text = f"{what} is {size} the correct value. Look for a wrong factor of 2."
        yield vague(swap(source, value, f"{factor} * ({code})", text))


def _operator(source: Source, node: ast.BinOp) -> Iterator[Mutant]:
    left, right = source.text(node.left), source.text(node.right)
    if isinstance(node.op, ast.Mod):
        text = "The remainder of a division is not taken in <step>."
        yield swap(source, node, left, text)
    elif _number(node.left) is None and _number(node.right) is None:
        both = f"{source.phrase(node.left)} and {source.phrase(node.right)}"
        if isinstance(node.op, ast.Mult):
            text = f"In <step>, {both} were added, but they must be multiplied."
            yield vague(swap(source, node, f"({left}) + ({right})", text))
        elif isinstance(node.op, ast.Add):
            text = f"In <step>, {both} were multiplied, but they must be added."
            yield vague(swap(source, node, f"({left}) * ({right})", text))


def _term(source: Source, term: ast.expr) -> Iterator[Mutant]:
    code, what = source.text(term), source.phrase(term, "term")
    if _number(term) == 30 and "log10" in ast.unparse(source.parent(term) or term):
        yield swap(source, term, "0", say.POWER_REFERENCE)
        yield swap(source, term, "-30", say.POWER_REFERENCE)
        return
    if _number(term) is not None:
        above = source.parent(term)
        minus = isinstance(above, ast.BinOp) and _is(above, (ast.Sub,)) and term is above.right
        what = f"the constant term {'−' if minus else '+'}{code}"
    yield swap(
        source,
        term,
        "0",
        f"{what} is missing from <step>.",
        f"{sentence(what)} is missing from several steps.|{code}",
    )
    wrong_sign = f"{what} has the wrong sign in <step>."
    yield swap(
        source, term, f"-({code})", wrong_sign, f"{sentence(what)} has the wrong sign.|{code}"
    )
    if is_level(unit_of(code)):
        yield swap(source, term, f"2 * {code}", f"{what} is counted twice in <step>.")


def _factor(
    source: Source, factor: ast.expr, product: ast.BinOp | ast.AugAssign
) -> Iterator[Mutant]:
    code, value = source.text(factor), _number(factor)
    divides = _is_in_denominator(source, factor)
    if _is_conversion(factor):
        yield from _conversion(source, factor)
        return
    other = product.right if isinstance(product, ast.BinOp) and factor is product.left else None
    if value in _CONFUSED_MULTIPLIERS and other is not None and _is_logarithm(other):
        yield from _to_decibels(source, factor, other)
        return
    if (
        value == 1
        or (re.fullmatch(r"-?[\d.]+j", code))
        or (_is_logarithm(factor) and _number(getattr(product, "left", factor)) is not None)
    ):
        return
    what = source.phrase(factor, "quantity" if divides else "factor")
    missing = (
        f"The division by {what.removeprefix('the number ') if value else what}"
        if divides
        else sentence(what)
    )
    yield swap(
        source,
        factor,
        "1",
        f"{missing} is missing from <step>.",
        f"{missing} is missing from several steps.|{code}",
    )
    if divides or factor is not getattr(product, "left", None) or value is None:
        wrong, right = ("multiplies", "divide") if divides else ("divides", "multiply")
        by = code if value else source.phrase(factor, "quantity")
        yield swap(source, factor, f"1 / ({code})", f"<step> {wrong} by {by}, but it must {right}.")
    if code.endswith(".pi") and isinstance(product, ast.BinOp) and factor is product.right:
        if (
            isinstance(product.op, ast.Mult)
            and _number(before := _last_factor(product.left)) is not None
        ):
            text = f"The factor {source.text(before)}π is missing from <step>."
            yield located(source, factor, [source.edit(n, "1") for n in (before, factor)], text)
    elif value in (2, 4):
        wrong_value = 6 - value
        text = f"<step> uses the number {wrong_value:g} instead of {value:g}."
        yield swap(source, factor, f"{wrong_value}", text)


def _is_in_denominator(source: Source, node: ast.AST) -> bool:
    """Whether the whole product that a factor is part of is divided by it."""
    above = source.parent(node)
    if not isinstance(above, ast.BinOp | ast.AugAssign) or not isinstance(above.op, _PRODUCT):
        return False
    divisor = isinstance(above.op, ast.Div) and node is not getattr(above, "left", None)
    return divisor != _is_in_denominator(source, above)


def _conversion(source: Source, factor: ast.expr) -> Iterator[Mutant]:
    value, code = _number(factor), source.text(factor)
    if value == 100:
        text = "The conversion between a percentage and a fraction is missing from <step>."
        yield swap(source, factor, "1", text, text.replace("<step>", "several steps"))
        return
    product = source.parent(factor)
    subject = _last_factor(product.left) if isinstance(product, ast.BinOp) else factor
    unit = unit_of(ast.unparse(subject)) if subject is not factor else ""
    text = f"A conversion of units, by the factor {code}, is missing or wrong in <step>."
    if general := {"m": say.LENGTH_UNIT, "Hz": say.FREQUENCY_UNIT, "W": say.POWER_UNIT}.get(unit):
        verb = "divided" if _is(product or factor, (ast.Div,)) else "multiplied"
        text = say.in_detail(
            general, f"In <step>, {source.phrase(subject)} must be {verb} by {code}."
        )
    for wrong in ("1", f"1 / {code}", f"{code} * 1e3", f"{code} / 1e3"):
        yield swap(source, factor, wrong, text, f"{general}|{wrong}" if general else "")
    text = "A power of ten is wrong in <step>. In Python, 1e3 means 1000, but 10e3 means 10,000."
    yield vague(swap(source, factor, f"{code} * 10", text))


def _to_decibels(source: Source, factor: ast.expr, logarithm: ast.expr) -> Iterator[Mutant]:
    value = _number(factor)
    for wrong in _CONFUSED_MULTIPLIERS[int(value or 0)]:
        text = f"{wrong} log was used instead of {value:g} log"
        hint = "" if value in (30, 40) else f" {_AMPLITUDE}"
        yield swap(source, factor, str(wrong), f"In <step>, {text}.{hint}", f"{text}.{hint}")
    yield swap(
        source, factor, "1", f"The factor {value:g} before the logarithm is missing from <step>."
    )
    product = source.parent(factor)
    if isinstance(product, ast.expr) and isinstance(logarithm, ast.Call) and logarithm.args:
        natural = f'__import__("numpy").log({source.text(logarithm.args[0])})'
        text = f"The natural logarithm, np.log, was used alone instead of {value:g} * np.log10."
        yield swap(source, product, natural, text, text)
        what = source.phrase(logarithm.args[0])
        text = f"In <step>, {what} was left as a linear value. It must be converted to decibels."
        yield swap(source, product, source.text(logarithm.args[0]), text)


def _from_decibels(source: Source, power: ast.BinOp) -> Iterator[Mutant]:
    exponent = power.right
    text = "In <step>, a power of e was used instead of a power of 10."
    yield swap(
        source,
        power.left,
        "2.718281828459045",
        text,
        "A power of e was used instead of a power of 10.",
    )
    if not (_is(exponent, (ast.Div,)) and isinstance(exponent, ast.BinOp)):
        return
    divisor, level = _number(exponent.right), exponent.left
    for wrong in _CONFUSED_MULTIPLIERS.get(int(divisor or 0), ()):
        text = f"a value in decibels was divided by {wrong} instead of {divisor:g}."
        text += "" if divisor in (30, 40) else f" {_AMPLITUDE}"
        yield swap(source, exponent.right, str(wrong), f"In <step>, {text}", sentence(text))
    if divisor in (10, 20):
        plain = level.operand if isinstance(level, ast.UnaryOp) else level
        text = say.decibels_as_ratio(source.phrase(plain))
        habit = "Values in decibels were used without conversion to linear ratios."
        yield swap(source, power, source.text(level), text, habit)
        if plain is not level:
            yield swap(source, power, f"1 / ({source.text(plain)})", text)


def _power(source: Source, power: ast.BinOp) -> Iterator[Mutant]:
    base, exponent, value = source.text(power.left), source.text(power.right), _number(power.right)
    what = source.phrase(power.left)
    raised = (
        "squared"
        if value == 2
        else f"raised to the power {exponent}"
        if value
        else "raised to its power"
    )
    yield swap(
        source,
        power,
        base,
        f"In <step>, {what} is not {raised}.",
        f"In several steps, a quantity is not {raised}.|{exponent}",
    )
    text = (
        f"In <step>, {what} is multiplied by its exponent, not raised to it. Write a power with "
        "**, and put brackets round an exponent such as (1/3)."
    )
    yield swap(source, power, f"({base}) * ({exponent})", text)
    if value not in (2, 3, 4):
        yield swap(
            source,
            power.right,
            f"-({exponent})",
            f"The exponent of {what} has the wrong sign in <step>.",
        )
    for wrong in {2.0: [4], 3.0: [2], 4.0: [2]}.get(value or 0, []):
        text = f"In <step>, {what} has the exponent {wrong} instead of {exponent}."
        yield swap(source, power.right, str(wrong), text)


def _number(node: ast.AST) -> float | None:
    value = node.value if isinstance(node, ast.Constant) else None
    return float(value) if isinstance(value, int | float) else None


def _is(node: ast.AST, operators: tuple[type, ...]) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, operators)


def _last_factor(node: ast.expr) -> ast.expr:
    return node.right if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) else node


def _is_conversion(node: ast.AST) -> bool:
    return _number(node) in (100, *_PREFIXES)


def _is_logarithm(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func).endswith("log10")
