"""A student's feedback page.

It is built from the questions, the student's own cells and the marks. A test cell gives only what
it printed and the name of its error: never its source, and never a traceback.
"""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from rfedu.grading._notebooks.masters import Homework, is_test, titles, without_solution_marks
from rfedu.grading._pages.markup import Html, markdown, page, picture, table, tag
from rfedu.grading._pictures import shown_in
from rfedu.grading._records import score
from rfedu.grading._records.results import Question, Result

#: A notebook's name and a cell's.
Key = tuple[str, str]
#: A failing call is shown whole, so that it can be run.
_LONGEST_LINE, _LONGEST_CALL = 3000, 300_000

_HIDDEN = re.compile(
    r"^[^\n]*BEGIN HIDDEN TESTS.*?END HIDDEN TESTS[^\n]*", re.DOTALL | re.MULTILINE
)
_MARK_SCHEME = re.compile(
    r"^[^\n]*BEGIN MARK SCHEME.*?END MARK SCHEME[^\n]*", re.DOTALL | re.MULTILINE
)


class Feedback:
    def __init__(self, homework: Homework, *, worked: bool) -> None:
        several = len(homework.masters) > 1
        self.titles = {
            (master.name, name): f"{master.name}: {title}" if several else title
            for master in homework.masters
            for name, title in titles(master.released()).items()
        }
        cells = [(m.name, cell) for m in homework.masters for cell in m.read().cells]
        self._solutions = {
            (name, cell.metadata.nbgrader.grade_id): without_solution_marks(cell.source)
            for name, cell in cells
            if worked and is_solution(cell) and "BEGIN SOLUTION" in cell.source
        }
        # A student's code could print the hidden tests, which ran in the same kernel. A line that
        # is only a name, a message or one argument may rightly be a part of the feedback.
        everything = "\n".join(cell.source for _, cell in cells)
        public = _HIDDEN.sub("", everything)
        lines = {line.strip() for part in _HIDDEN.findall(everything) for line in part.splitlines()}
        telling = (
            line for line in lines if len(line) > 20 and re.search(r"[(\[]| =+ |assert", line)
        )
        self._secrets = [
            "HIDDEN TESTS",
            "model_solution(",
            *(t for t in telling if t not in public),
        ]

    def failed(self, result: Result) -> str:
        return page(
            f"{result.homework}: {result.student}",
            _box(
                "none",
                "This submission could not be graded, so it has no mark yet.",
                result.failure,
            ),
            tag("p", "Send your instructor the notebook itself, saved as an .ipynb file."),
        )

    def graded(
        self,
        result: Result,
        notebooks: Mapping[str, NotebookNode],
        comments: Mapping[Key, str],
        home: Path,
    ) -> str:
        """`home` holds the files that lie beside the notebooks."""
        rows = [(self.titles.get(q.key, q.id), _points(q)) for q in result.questions]
        rows += [("Late penalty", f"−{result.penalty:g}")] if result.penalty else []
        remarks = list(result.notes)
        if any(question.score is None for question in result.questions):
            remarks.append("written answers count 0 until they are marked")
        if result.typed_id == "":
            remarks.append("student_id was blank, so the numbers for a blank id were used")
        total = f"{result.score:g} of {result.max_score:g} points"
        questions = {question.key: question for question in result.questions}
        body, unshown = [], dict(comments)
        for name, notebook in notebooks.items():
            body += [tag("h1", name)] if len(notebooks) > 1 else []
            start = next((i for i, c in enumerate(notebook.cells) if c.cell_type == "code"), 0)
            for index, cell in enumerate(notebook.cells):
                key = (name, cell.metadata.get("nbgrader", {}).get("grade_id"))
                title = index < start and cell.source.startswith("# ") and key[1]
                if not title or is_solution(cell) or key in questions:
                    body += self._cell(cell, questions.get(key), home)
                    body += self._afterword(cell, unshown.pop(key, ""), self._solutions.get(key))
        body += [
            _box("", f"Your instructor's comment on {k[1]}", text) for k, text in unshown.items()
        ]
        return page(
            f"{result.homework}: {result.student}",
            _box("", total, *(f"Note: {self._safe(remark)}." for remark in remarks)),
            table(["Question", "Points"], rows),
            *body,
        )

    def _cell(self, cell: NotebookNode, question: Question | None, home: Path) -> Iterator[Html]:
        pictures = shown_in(cell, home) if cell.cell_type == "markdown" else {}
        if is_solution(cell) or cell.id.startswith("added-"):
            yield tag("pre", _HIDDEN.sub("", cell.source)[:20_000])
            for name, address in pictures.items():
                absent = (
                    f"The picture {name} was not handed in, or it cannot be shown on this page."
                )
                yield picture(address, name) if address else tag("p", absent)
            if problem := score.error(cell):
                yield _box("none", "This cell stopped with an error", self._safe(problem))
        elif cell.cell_type == "markdown":
            text = _MARK_SCHEME.sub("", cell.source)
            for name, address in pictures.items():
                text = text.replace(f"]({name}", f"]({address or name}")
            yield markdown(text)
        elif not is_test(cell):
            for output in cell.get("outputs", []):
                if output["output_type"] == "execute_result":
                    yield tag("pre", self._safe(str(output["data"].get("text/plain", ""))[:3000]))
        if question is not None:
            yield self._marks(question, self._messages(cell) if is_test(cell) else [])

    def _afterword(self, cell: NotebookNode, comment: str, solution: str | None) -> Iterator[Html]:
        if comment:
            yield _box("", "Your instructor's comment", comment)
        if solution is not None:
            shown = tag("pre", solution) if cell.cell_type == "code" else markdown(solution)
            yield tag("details", tag("summary", "Worked solution"), shown)

    def _messages(self, cell: NotebookNode) -> list[str]:
        lines = score.record(cell.outputs, "lines").get("lines")
        if not isinstance(lines, list):
            printed = "".join(o["text"] for o in cell.outputs if o.get("name") == "stdout")
            lines = printed.splitlines()[:40]
        return [self._line(str(line)) for line in [*lines, score.error(cell)] if line]

    def _line(self, line: str) -> str:
        if re.fullmatch(r"    \w+\(.*\)", line) and len(line) <= _LONGEST_CALL:
            return tag("pre", line.strip(), look="call")
        text = self._safe(line[:_LONGEST_LINE])
        # Marking numbers the causes of a wrong answer, and quotes names between backticks.
        first, *causes = (
            re.split(r" \(\d+\) ", text) if " (1) " in text and " (2) " in text else [text]
        )
        listed = [tag("ol", *(tag("li", *_with_code(cause)) for cause in causes))] if causes else []
        return tag("div", tag("p", *_with_code(first)), *listed)

    def _marks(self, question: Question, messages: list[str]) -> Html:
        full = question.score is not None and question.score >= question.points
        look = (
            ""
            if question.score is None
            else "full"
            if full
            else "part"
            if question.score
            else "none"
        )
        return _box(look, _points(question), *messages)

    def _safe(self, text: str) -> str:
        leaks = any(secret in text for secret in self._secrets)
        return "[This text is not shown, because it quotes the tests.]" if leaks else text


def _with_code(text: str) -> list[str]:
    pieces = re.split(r"`([^`]+)`", text)
    return [tag("code", piece) if index % 2 else piece for index, piece in enumerate(pieces)]


def _points(question: Question) -> str:
    if question.score is None:
        return f"Not marked yet, out of {question.points:g}"
    return f"{question.score:g} of {question.points:g}"


def _box(look: str, heading: str, *lines: str) -> Html:
    content = [
        tag("p", tag("b", heading)),
        *(s if isinstance(s, Html) else tag("p", s) for s in lines),
    ]
    return tag("div", *content, look=f"box {look}".strip())
