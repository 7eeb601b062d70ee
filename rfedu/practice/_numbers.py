"""Judging a wrong number: whether it follows on, whether it is close, and its possible causes."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rfedu.practice._causes import distinct, offered
from rfedu.practice._key import Key, Source
from rfedu.practice._mistakes import Solution
from rfedu.practice._mistakes.mutant import Mutant, messages

#: The share of the points for an answer or a design that misses narrowly.
CLOSE_CREDIT = 0.75
FOLLOWS = "This follows from your earlier answer, so you lose no more points."
#: A mistake in the solution must match to within this share of the tolerance. That allows for
#: constants such as 3e8, and keeps chance matches rare among a hundred mistakes.
_TIGHT = 0.15
#: In tolerances: a difference that only the order of floating-point operations makes.
_EXACT = 1e-9
#: A value that more mistakes than this lead to, such as a probability of 1, shows nothing.
_MOST_CAUSES = 8


@dataclass(frozen=True)
class Verdict:
    share: float
    message: str = ""
    causes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Answered:
    """A number that a student gave, with the key that it was judged by."""

    key: Key
    response: float

    @property
    def is_right(self) -> bool:
        return self.key.accepts(self.response)


@dataclass(frozen=True)
class WrongNumber:
    name: str
    key: Key
    response: float
    #: The key again, with the student's earlier answers in place of the right ones.
    carried: Key | None
    #: The earlier answers to this question, right or wrong.
    earlier: Mapping[str, Answered]
    solution: Solution | None
    #: Makes a key with this answer's unit and tolerance.
    key_for: Callable[[Source], Key]

    def judge(self, slip_credit: float) -> Verdict:
        # Zeros throughout follow from no working.
        following = self._following() if self.response != 0 else []
        if any(key.accepts(self.response) for key in following):
            return Verdict(1, FOLLOWS)
        mistakes = self._mistakes()
        if any(map(self._explains_earlier, mistakes)):
            text = (
                "This value comes from the same mistake as your earlier answer, so you lose no "
                "more points."
            )
            return Verdict(1, text)
        causes = self._causes(mistakes)
        share = slip_credit if causes else 0
        # The solution may use an approximate formula, and the student may have rounded its value.
        keys = [self.key, *([self.key_for(self._value(self.name))] if self._solution() else [])]
        own = following if self._own_values() else []
        close = next((key for key in [*keys, *own] if key.is_close(self.response)), None)
        if close is None:
            side = "high" if self.response > self.key.value else "low"
            advice = offered(causes) or "Check each step of your calculation, and each unit."
            return Verdict(share, f"Your value is too {side}. {advice}", causes)
        text = close.describe_close(self.response)
        if close in own:
            text = f"This part was marked with your earlier answer. {text}"
        if close.is_rounded(self.response):
            named = distinct(slip.message for slip in self.key.matching_named(self.response))
            return Verdict(max(share, CLOSE_CREDIT), f"{text} {offered(named)}".strip(), named)
        advice = offered(causes) or (
            "Check whether you rounded a constant or an intermediate value, used an approximate "
            "formula, or left out a small term."
        )
        return Verdict(max(share, CLOSE_CREDIT), f"{text} {advice}", causes)

    def _own_values(self) -> list[dict[str, float]]:
        """The earlier answers that the student may have gone on from: all of them, or any one."""
        own = {name: given.response for name, given in self.earlier.items() if not given.is_right}
        # Zero, or the same number twice, follows from no working.
        if self.response in own.values() or 0 in own.values():
            return []
        singly = [{name: value} for name, value in own.items()] if len(own) > 1 else []
        return [own, *singly] if own else []

    def _following(self) -> list[Key]:
        keys = [self.carried] if self.carried else []
        if solution := self._solution():
            right = solution.value(self.name, {})
            values = (solution.value(self.name, own) for own in self._own_values())
            keys += [self.key_for(v) for v in values if math.isfinite(v) and v != right]
        return keys

    def _solution(self) -> Solution | None:
        """The model solution, if it runs by itself and gives the right answer."""
        works = self.key.accepts(self._value(self.name))
        return self.solution if works else None

    def _mistakes(self) -> dict[Mutant, float]:
        """The mistakes in the solution that give the response, each with its distance from it."""
        solution = self._solution()
        if solution is None or self.response in (0, 1, 100):  # these are guesses
            return {}
        right = solution.value(self.name, {})
        starts = [own for own in self._own_values()[:1] if solution.value(self.name, own) != right]
        found: dict[Mutant, float] = {}
        for own in [{}, *starts]:
            for mutant in solution.mutants(self.name):
                distance = self.key.distance(self.response, solution.value(self.name, own, mutant))
                if distance <= found.get(mutant, _TIGHT / 3 if mutant.vague else _TIGHT):
                    found[mutant] = distance
        # Beside a match to the last digit, a match to three digits is chance.
        # So is any inexact match of a round number, which no calculation gives.
        is_round = self.response == float(f"{self.response:.2g}")
        limit = _EXACT + (0 if is_round else 30 * min(found.values(), default=0))
        found = {mutant: distance for mutant, distance in found.items() if distance <= limit}
        # The earlier answers are evidence too.
        exact = {mutant: distance for mutant, distance in found.items() if distance < _EXACT}
        found = {mutant: found[mutant] for mutant in filter(self._spares_earlier, found)} or exact
        found = {mutant: found[mutant] for mutant in filter(self._explains_earlier, found)} or found
        return found if len(distinct(messages(found, others=False))) <= _MOST_CAUSES else {}

    def _spares_earlier(self, mutant: Mutant) -> bool:
        """Whether the earlier answers that are right would still be right after this mistake."""
        return all(
            not given.key.accepts(self._value(name)) or given.key.accepts(self._value(name, mutant))
            for name, given in self.earlier.items()
            if given.is_right
        )

    def _value(self, name: str, mutant: Mutant | None = None) -> float:
        return self.solution.value(name, {}, mutant) if self.solution else math.nan

    def _explains_earlier(self, mutant: Mutant) -> bool:
        """Whether this mistake gives both the response and an earlier wrong answer."""
        return self.key.distance(self.response, self._value(self.name, mutant)) <= _TIGHT and any(
            given.key.distance(given.response, self._value(name, mutant)) <= _TIGHT
            for name, given in self.earlier.items()
            if not given.is_right
        )

    def _causes(self, mistakes: Mapping[Mutant, float]) -> tuple[str, ...]:
        slips = self.key.matching(self.response)
        # After a wrong earlier answer, the general slips would match too much by chance.
        slips += (
            self.carried.matching_named(self.response) if self.carried and self.response else []
        )
        if min(mistakes.values(), default=1) < _EXACT:
            # A rubric's constants are exact, so its slips may differ a little more, as -174 does.
            slips = [s for s in slips if self.key.distance(self.response, s.value) <= 2 * _TIGHT]
        return distinct(
            [*(slip.message for slip in slips), *messages(mistakes, others=bool(slips))]
        )
