"""Mistakes in branches, loops and indices."""

import ast
import itertools
from collections.abc import Iterator

from rfedu.practice._mistakes.mutant import Mutant, located, swap
from rfedu.practice._mistakes.source import Source


def mutants(source: Source, node: ast.AST) -> Iterator[Mutant]:
    if isinstance(node, ast.If | ast.IfExp):
        yield from _branches(source, node.test)
    elif isinstance(node, ast.Call) and ast.unparse(node.func) == "np.where" and node.args[1:]:
        yield from _branches(source, node.args[0])
    elif isinstance(node, ast.For):
        yield from _loop(source, node)
    elif isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load):
        yield from _index(source, node)


def _branches(source: Source, test: ast.expr) -> Iterator[Mutant]:
    what = source.phrase(test, "condition")
    yield swap(source, test, "False", f"One of the cases is not handled. Check {what}.")
    text = f"The formula for one case is used for another case too. Check {what}."
    yield swap(source, test, "True", text)
    text = f"The formulas for two cases are exchanged. Check {what}."
    yield swap(source, test, f"({source.text(test)}) == False", text)


def _loop(source: Source, loop: ast.For) -> Iterator[Mutant]:
    for first, second in itertools.pairwise(loop.body):
        if isinstance(first, ast.AugAssign | ast.Assign) and isinstance(second, ast.AugAssign):
            edits = [
                source.edit(first, source.text(second)),
                source.edit(second, source.text(first)),
            ]
            text = f"Inside the loop, {source.phrase(second.target)} is updated before it is used."
            yield located(source, loop, edits, text)
    for statement in loop.body:
        if isinstance(statement, ast.AugAssign):
            yield from _start(source, loop, statement.target)
            name, what = source.text(statement.target), source.phrase(statement.target)
            value = source.text(statement.value)
            text = f"Inside the loop, {what} is replaced each time. It must be accumulated."
            yield located(source, loop, [source.edit(statement, f"{name} = ({value})")], text)
            if isinstance(statement.op, ast.Mult):
                text = f"Inside the loop, {what} is built as a sum. It must be a product."
                yield located(source, loop, [source.edit(statement, f"{name} += ({value})")], text)


def _start(source: Source, loop: ast.For, total: ast.expr) -> Iterator[Mutant]:
    text = f"Before the loop, {source.phrase(total)} is given the wrong starting value."
    for start in (0, 1):
        line = f"{source.text(total)} = {start}\n{' ' * loop.col_offset}"
        edit = source.edit(loop, line)
        yield located(source, loop, [edit._replace(end=edit.start)], text)


def _index(source: Source, node: ast.Subscript) -> Iterator[Mutant]:
    whole, what = source.text(node.value), source.phrase(node.value, "list")
    if isinstance(node.slice, ast.Slice):
        text = f"<step> uses all the values of {what}, but only some of them belong there."
        yield swap(source, node, whole, text)
        if node.slice.lower is not None:
            text = f"In <step>, the range of values taken from {what} starts one place too late."
            yield swap(source, node.slice.lower, f"{source.text(node.slice.lower)} + 1", text)
    elif not isinstance(node.slice, ast.Tuple):
        text = f"In <step>, the wrong element of {what} is used. Check the index."
        index = source.text(node.slice)
        for wrong in dict.fromkeys([f"{index} + 1", f"{index} - 1", "0"]):
            yield swap(
                source, node.slice, wrong, text, f"{text.replace('In <step>, t', 'T')}|{wrong}"
            )
