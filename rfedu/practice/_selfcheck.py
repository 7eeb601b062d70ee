"""Questions inside a lesson: a prediction before an explorer, and a self-check after it."""

import html
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as w

from rfedu._palette import BLUE, GREEN, ORANGE
from rfedu.practice._key import Key, Source
from rfedu.practice._markup import to_html
from rfedu.validity import one_of, require

# Presentation mode enlarges a notebook's text, but not its widgets.
_AS_LARGE_AS_THE_TEXT = (
    "<style>.rfedu-question{--jp-widgets-font-size:var(--jp-content-font-size1,14px)}</style>"
)


class _Question(w.VBox):  # type: ignore[misc]
    """A question, a place to answer, feedback, and a folded explanation."""

    def __init__(
        self,
        kind: str,
        question: str,
        options: Sequence[str],
        unit: str,
        fold: tuple[str, str],
        button: str,
        colour: str,
    ) -> None:
        self.question = question
        self.feedback = ""
        self._kind = kind
        self._options = list(options)
        self._prompt = to_html(f"**{kind}.** {question}")
        self._fold = (
            f'<details><summary style="cursor:pointer;display:list-item">{fold[0]}</summary>'
            f"{to_html(fold[1])}</details>"
        )
        self._reply = w.HTMLMath()
        self._folded = w.HTMLMath(_block(self._fold))
        submit = w.Button(description=button, layout=w.Layout(width="90px"))
        submit.on_click(lambda _: self._respond())
        if options:
            self._entry = w.RadioButtons(options=options, value=None, layout={"width": "auto"})
            row = [self._entry, submit]
        else:
            self._entry = w.Text(
                placeholder="Your answer", continuous_update=False, layout={"width": "150px"}
            )
            self._entry.observe(lambda _: self._respond(), names="value")
            row = [w.HBox([self._entry, w.Label(unit), submit])]
        frame = w.Layout(border_left=f"4px solid {colour}", padding="4px 12px", max_width="900px")
        parts = [
            w.HTMLMath(_AS_LARGE_AS_THE_TEXT + _block(self._prompt)),
            *row,
            self._reply,
            self._folded,
        ]
        super().__init__(parts, layout=frame)
        self.add_class("rfedu-question")

    def submit(self, response: object) -> str:
        """Answer from Python, as if typed or clicked, and return the feedback."""
        if self._options:
            one_of("response", response, self._options)
        self._entry.value = str(response)
        self._respond()
        return self.feedback

    def _judge(self, response: str | None) -> str:
        raise NotImplementedError

    def _respond(self) -> None:
        self.feedback = self._judge(self._entry.value)
        self._reply.value = _block(f'<div role="status">{to_html(self.feedback)}</div>')

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        data: dict[str, Any] = super()._repr_mimebundle_(**kwargs) or {}
        items = "".join(f"<li>{html.escape(option)}</li>" for option in self._options)
        listed = f"<ul>{items}</ul>" if items else ""
        data["text/html"] = f'<div class="rfedu-question">{self._prompt}{listed}{self._fold}</div>'
        return data

    def __repr__(self) -> str:
        return f"{getattr(self, '_kind', 'Question')}: {getattr(self, 'question', '')}"


class Prediction(_Question):
    """Made by :func:`predict`. `feedback` is the last reply."""

    def __init__(self, question: str, options: Sequence[str], answer: str, why: str) -> None:
        require(len(set(options)) > 1, "options must offer at least two different choices")
        one_of("answer", answer, options)
        fold = ("When you have tested it: what happens", f"**{answer}.** {why}")
        super().__init__("Predict", question, options, "", fold, "Commit", ORANGE)
        self._folded.layout.display = "none"

    def _judge(self, response: str | None) -> str:
        if response is None:
            return "Choose one first. A wrong guess teaches more than no guess."
        self._folded.layout.display = None
        return f"You predicted: **{response}**. Now put it to the test."


class SelfCheck(_Question):
    """Made by :func:`ask`. `feedback` is the last reply, and `solved` whether it was right."""

    def __init__(
        self, question: str, key: Key | str, options: Mapping[str, str], worked: str
    ) -> None:
        self.solved = False
        self._key = key
        self._replies = dict(options)
        unit = key.unit if isinstance(key, Key) else ""
        fold = ("Worked answer", worked)
        super().__init__("Check yourself", question, list(options), unit, fold, "Check", BLUE)

    def _judge(self, response: str | None) -> str:
        self.solved, reply = self._assess(response or "")
        self.layout.border_left = f"4px solid {GREEN if self.solved else BLUE}"
        return f"**✓ Right.** {reply}".strip() if self.solved else reply

    def _assess(self, response: str) -> tuple[bool, str]:
        if isinstance(self._key, str):
            if not response:
                return False, "Choose one first."
            right = response == self._key
            return right, f"{'' if right else '**✗ Not yet.** '}{self._replies[response]}"
        try:
            number = _typed_number(response, self._key.unit)
        except ValueError as problem:
            return False, str(problem)
        if self._key.accepts(number):
            return True, ""
        side = "high" if number > self._key.value else "low"
        hint = f"Your value is too {side}. Check each step of your calculation, and each unit."
        if self._key.is_close(number):
            hint = self._key.describe_close(number)
        hint = self._key.diagnose(number) or hint
        return False, f"**✗ Not yet.** {hint}"


def predict(question: str, options: Sequence[str], *, answer: str, why: str) -> Prediction:
    """Ask for a commitment before an explorer. `answer` and `why` stay folded until opened.

    `question` and `why` are Markdown with ``$maths$``; the options are plain text.
    """
    return Prediction(question, options, answer, why)


def ask(
    question: str,
    *,
    answer: Source,
    worked: str,
    unit: str = "",
    given: Mapping[str, Any] | None = None,
    tolerance: float | None = None,
    relative: float | None = None,
    slips: Mapping[str, Source] | None = None,
    options: Mapping[str, str] | None = None,
) -> SelfCheck:
    """A self-check that names the likely slip and folds away a worked answer.

    Parameters
    ----------
    question, worked : str
        Markdown with ``$maths$``.
    answer : float, callable or str
        The right number; or a model, to be called with `given`; or the right one of `options`.
        With a model, a wrong unit in any argument is recognised too.
    unit : str
        The unit of the answer, such as "dBm", "km" or "°".
    tolerance, relative : float, optional
        Absolute, and as a fraction. The default is 0.1 for a level in dB, and otherwise 1 %.
    slips : mapping, optional
        This question's own slips: the reply, and the wrong value or formula that earns it.
    options : mapping, optional
        For multiple choice: each option, and the reply to it.

    Examples
    --------
    >>> check = ask("What is 2 W in dBm?", answer=33.01, unit="dBm", worked="10 log 2000 = 33.0")
    >>> "dBm is dBW + 30" in check.submit(3)
    True
    """
    if options is not None:
        return SelfCheck(question, one_of("answer", answer, options), options, worked)
    key = Key(answer, unit=unit, given=given, tolerance=tolerance, relative=relative, slips=slips)
    for slip in key.named_slips():
        require(not key.accepts(slip.value), f"slips: {slip.message!r} gives the right answer")
    return SelfCheck(question, key, {}, worked)


def _typed_number(text: str, unit: str) -> float:
    cleaned = text.strip().removesuffix(unit).strip().replace("−", "-").replace("–", "-")
    cleaned = re.sub(r"\s*[x×*]\s*10\s*(\^|\*\*)\s*", "e", cleaned)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", cleaned):
        raise ValueError(
            "That comma could mean thousands or decimals. Use a point, or leave it out."
        )
    try:
        number = float(cleaned.replace(",", ".").replace(" ", ""))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"Type one number{f' in {unit}' if unit else ''}, such as -12.5 or 3e-6.")
    return number


def _block(content: str) -> str:
    return f'<div style="line-height:1.55">{content}</div>'
