"""One mistake, as edits to the model solution."""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from rfedu.practice._mistakes.source import Edit, Source


@dataclass(frozen=True)
class Mutant:
    message: str
    edits: tuple[Edit, ...]
    #: For a mistake that a student may make wherever it can be made: the message for that. Text
    #: after a "|" is not shown, and keeps apart two habits that have the same message.
    habit: str = ""
    #: Whether the mistake is made in several places.
    repeated: bool = False
    #: A description that says little, and is offered only if there is no other.
    vague: bool = False


def swap(source: Source, node: ast.expr, text: str, message: str, habit: str = "") -> Mutant:
    """Put `text` in a node's place. In `message`, <step> stands for the node's step."""
    return located(source, node, [source.edit(node, f"({text})")], message, habit)


def located(
    source: Source, node: ast.AST, edits: Iterable[Edit], message: str, habit: str = ""
) -> Mutant:
    return Mutant(sentence(message.replace("<step>", source.step(node))), tuple(edits), habit)


def sentence(text: str) -> str:
    """With a capital first letter. Unlike ``str.capitalize``, this leaves the others alone."""
    return text[0].upper() + text[1:]


def habits(mutants: Iterable[Mutant]) -> list[Mutant]:
    """Each habit's mistake, made in all its places at once."""
    places = defaultdict(list)
    for mutant in mutants:
        places[mutant.habit].append(mutant.edits)
    return [
        Mutant(habit.partition("|")[0], tuple(e for edits in found for e in edits), habit, True)
        for habit, found in places.items()
        if habit and len(found) > 1
    ]


def vague(mutant: Mutant) -> Mutant:
    return replace(mutant, vague=True)


def messages(mutants: Collection[Mutant], *, others: bool) -> list[str]:
    """The mutants' messages, without those that add nothing to the rest or to `others`."""
    placed = {mutant.habit for mutant in mutants if not mutant.repeated}
    kept = [mutant for mutant in mutants if not (mutant.repeated and mutant.habit in placed)]
    exact = [mutant for mutant in kept if not mutant.vague]
    return [mutant.message for mutant in (exact if exact or others else kept)]
