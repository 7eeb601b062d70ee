"""Running a solution that a mistake may have made endless, or very large."""

import ast
import itertools
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

_MOST_STEPS = 1_000_000
_SIZED = ("range", "arange", "linspace", "geomspace", "logspace", "zeros", "ones", "empty", "full")
_RISKY = re.compile(rf"\b(while|{'|'.join(_SIZED)})\b")


def run(text: str, context: Mapping[str, Any]) -> dict[str, Any]:
    """The variables that `text` leaves, starting from a copy of `context`."""
    steps = itertools.count()

    def tick(condition: object) -> object:
        if next(steps) > _MOST_STEPS // 10:
            raise OverflowError("the loop does not end")
        return condition

    namespace = {**context, "_tick": tick, "_sized": _sized}
    code: str | ast.Module = text
    if _RISKY.search(text):
        code = ast.fix_missing_locations(_Guard().visit(ast.parse(text)))
    exec(compile(code, "<model solution>", "exec"), namespace)
    return namespace


def _sized(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    if function.__name__.endswith("range"):
        start, stop, step = (0, arguments[0], 1) if len(arguments) == 1 else (*arguments, 1)[:3]
        size = abs((stop - start) / step)
    else:
        counts = arguments[2:3] if function.__name__.endswith("space") else arguments[:1]
        size = math.prod(n for c in counts for n in (c if isinstance(c, tuple) else [c]))
    if size > _MOST_STEPS:
        raise OverflowError("the array is too large")
    return function(*arguments, **options)


class _Guard(ast.NodeTransformer):
    def visit_While(self, node: ast.While) -> ast.AST:
        node.test = ast.Call(ast.Name("_tick", ast.Load()), [node.test], [])
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if getattr(node.func, "attr", getattr(node.func, "id", "")) in _SIZED:
            return ast.Call(ast.Name("_sized", ast.Load()), [node.func, *node.args], node.keywords)
        return node
