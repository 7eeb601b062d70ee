"""A question's model solution, run with the student's earlier values or with one mistake in it."""

import ast
import builtins
import copy
import functools
import math
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from types import FunctionType
from typing import Any

from rfedu.practice._answers import Unusable, as_number
from rfedu.practice._flow import bound, needed_for
from rfedu.practice._mistakes import arithmetic, control, functions, running, variables
from rfedu.practice._mistakes.mutant import Mutant, habits, swap
from rfedu.practice._mistakes.source import Edit, Source

#: A slow solution must not make its test run out of time. The course's own need far less.
_PATIENCE_S = 4.0


class Solution:
    """Nothing is parsed or run until an answer is wrong.

    `text` is the model solution, and `context` the earlier code that it needs. `answers` are the
    names that the question asks for, and `givens` the names of its personal numbers.
    """

    def __init__(
        self, text: str, context: str, answers: Collection[str], givens: Collection[str]
    ) -> None:
        self.text, self._earlier_code = text, context
        self._answers, self._givens = answers, givens
        #: The time that this marking has spent on mistakes.
        self.spent_s = 0.0
        self._runs: dict[str, Mapping[str, Any]] = {}

    def has_logarithm(self, name: str) -> bool:
        return any("log10" in ast.unparse(node) for node in self._steps_of(name))

    def value(self, name: str, earlier: Mapping[str, float], mutant: Mutant | None = None) -> float:
        """What the solution gives for `name` from the student's `earlier` answers, or NaN."""
        try:
            return as_number(self._run(earlier, mutant).get(name), name)
        except Unusable:
            return math.nan

    def function(self, name: str, mutant: Mutant | None = None) -> Callable[..., Any] | None:
        """The solution's function. It takes a rubric's arguments, whatever their names."""
        found = self._run({}, mutant).get(name)
        return functools.partial(_call, found) if isinstance(found, FunctionType) else None

    def mutants(self, name: str) -> Iterator[Mutant]:
        """The mistakes that can change `name`. The time that the caller takes over them counts."""
        spans = [self._source.edit(statement, "") for statement in self._steps_of(name)]
        for mutant in self._mutants:
            if self.spent_s > _PATIENCE_S:
                return
            if any(s.start <= edit.start < s.end for s in spans for edit in mutant.edits):
                began = time.process_time()
                yield mutant
                self.spent_s += time.process_time() - began

    def coefficients(self, name: str) -> Iterator[tuple[float, str, Callable[..., Any]]]:
        """Each coefficient of a function, with a message that says that it is wrong.

        The third item is the function with the coefficient as an extra, first argument.
        """
        source = self._source
        for node in (node for step in self._steps_of(name) for node in ast.walk(step)):
            value = node.value if isinstance(node, ast.Constant) else None
            if isinstance(node, ast.Constant) and isinstance(value, int | float) and value:
                text = (
                    "In <step>, another number was used in place of "
                    f"{source.phrase(node, 'constant')}."
                )
                mutant = swap(source, node, "_coefficient", text)
                if isinstance(function := self._run({}, mutant).get(name), FunctionType):
                    yield value, mutant.message, functools.partial(_with_coefficient, function)

    @functools.cached_property
    def _source(self) -> Source:
        return Source(self.text, self._answers)

    @functools.cached_property
    def _steps(self) -> list[ast.stmt]:
        """Without what only prints, draws or checks."""
        return needed_for(self._source.tree.body, self._answers)[0]

    def _steps_of(self, name: str) -> list[ast.stmt]:
        return needed_for(self._steps, [name])[0]

    @functools.cached_property
    def _mutants(self) -> list[Mutant]:
        source = self._source
        nodes = [node for statement in self._steps for node in ast.walk(statement)]
        single = [
            mutant
            for kind in (functions, arithmetic, control)
            for node in nodes
            for mutant in kind.mutants(source, node)
        ]
        single += variables.mutants(source, nodes, self._givens)
        return [*habits(single), *single]

    @functools.cached_property
    def _context(self) -> dict[str, Any]:
        namespace = {"__builtins__": builtins, "__name__": "solution"}
        exec(self._earlier_code, namespace)
        return namespace

    def _run(self, earlier: Mapping[str, float], mutant: Mutant | None) -> Mapping[str, Any]:
        source = self._source
        edits: list[Edit] = [*mutant.edits] if mutant else []
        edits += [source.edit(s, "pass") for s in source.tree.body if s not in self._steps]
        for name, value in earlier.items():
            if setters := [statement for statement in self._steps if name in bound(statement)]:
                edits.append(source.after(setters[-1], f"{name} = {value!r}"))
        text = source.edited(edits)
        if text not in self._runs:
            try:
                found = running.run(text, self._context)
            except Exception:  # this mistake gives no number, so it is not the student's
                found = {}
            self._runs[text] = {name: found.get(name) for name in self._answers}
        return self._runs[text]


def _call(function: FunctionType, /, **case: Any) -> Any:
    code = function.__code__
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    case = copy.deepcopy(case)
    return function(**case) if case.keys() <= set(names) else function(*case.values())


def _with_coefficient(function: FunctionType, coefficient: float, /, **case: Any) -> Any:
    function.__globals__["_coefficient"] = coefficient
    return _call(function, **case)
