"""Grading one student: running their notebooks, and scoring the outputs."""

import copy
import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from nbformat import NotebookNode, from_dict

from rfedu.grading._attempts import Choice, Copy, Work, choose, completed, upload_digest
from rfedu.grading._errors import GradingError, Ungradable
from rfedu.grading._execution.job import Job, Outcome, Step
from rfedu.grading._lms import Student
from rfedu.grading._notebooks.masters import Homework
from rfedu.grading._notebooks.rebuild import Rebuilder, Rebuilt
from rfedu.grading._notebooks.recognise import Recogniser
from rfedu.grading._records import score
from rfedu.grading._records.late import LatePolicy
from rfedu.grading._records.results import Question, Result

#: Opens what was kept of an earlier submission.
Kept = Callable[[Recogniser], Choice]


@dataclass(frozen=True)
class Graded:
    result: Result
    #: The notebooks as they were run, by the master's name. There are none after a failure.
    notebooks: dict[str, NotebookNode] = field(default_factory=dict)
    #: What the student handed in beside them.
    files: dict[str, bytes] = field(default_factory=dict)
    #: What was graded, to be kept for a later master.
    choice: Choice | None = None


@dataclass(frozen=True)
class _Ran:
    """One notebook after its run."""

    source: Copy | None
    notebook: NotebookNode
    questions: list[Question]
    notes: list[str]
    typed_id: str | None = None
    failure: str = ""

    @property
    def worth(self) -> tuple[float, int]:
        """Between equal scores, prefer the copy with more written answers."""
        if self.failure:
            return -1, 0
        waiting = sum(question.score is None for question in self.questions)
        return sum(question.score or 0 for question in self.questions), waiting


class Examiner:
    """What is the same for every student. `job` holds the limits and the master's files."""

    def __init__(
        self,
        homework: Homework,
        job: Job,
        run: Callable[[Job], Outcome],
        rule: str,
        policy: LatePolicy,
    ) -> None:
        self._homework, self._job, self._run_job = homework, job, run
        self._rule, self._policy = rule, policy
        self._recogniser = Recogniser(homework)
        self._rebuilders = {master.name: Rebuilder(master) for master in homework.masters}
        self._points = homework.points
        #: Changes when the master, its files or the package does.
        self.version = _digest([homework.digest, job.package])

    def grade(
        self, student: Student, earlier: Result | None, kept: Kept | None = None
    ) -> Graded | None:
        """Returns None if `earlier` was made from the same files in the same way.

        A notebook that the student has not handed in again is taken from what was `kept`.
        """

        def chosen() -> Choice:
            choice = choose(student.attempts, self._recogniser, self._rule)
            notebooks = ({copy.notebook for copy in work.copies} for work in choice.works)
            if kept and (
                self._rule == "best" or any(len(n) < len(self._rebuilders) for n in notebooks)
            ):
                return completed(choice, kept(self._recogniser), self._rule)
            return choice

        who = Result(student.name, student.key, student.system, "", 0, identity=student.identity)
        who.upload = upload_digest(student.attempts)
        return self._guarded(who, chosen, earlier)

    def regrade(self, earlier: Result, kept: Kept) -> Graded | None:
        """Grade again what was kept of an earlier submission."""
        who = Result(earlier.student, earlier.key, earlier.system, "", 0, identity=earlier.identity)
        who.time, who.upload = earlier.time, earlier.upload
        who.source, who.alias, who.named_by_id = earlier.source, earlier.alias, earlier.named_by_id
        return self._guarded(who, lambda: kept(self._recogniser), None)

    def _guarded(
        self, who: Result, chosen: Callable[[], Choice], earlier: Result | None
    ) -> Graded | None:
        blank = replace(
            who, homework=self._homework.name, max_score=self._points, version=self.version
        )
        try:
            if not (choice := chosen()).works:
                raise Ungradable("none of the notebooks belongs to the homework as it is now")
            blank.fingerprint = self._fingerprint(blank, choice)
            if earlier is not None and earlier.fingerprint == blank.fingerprint:
                return None
            graded = [self._grade(work, copy.deepcopy(blank)) for work in choice.works]
        except Ungradable as problem:
            return Graded(replace(blank, failure=str(problem)))
        except GradingError:  # the machinery has failed, which is no student's fault
            raise
        except Exception as error:  # whatever one submission does, the batch goes on
            failure = f"the grader stopped on {type(error).__name__}: {error}"
            return Graded(replace(blank, fingerprint="", failure=failure))
        best = max(reversed(graded), key=self._worth)
        best.result.notes += choice.notes
        if len(graded) > 1:
            failures = [g.result for g in graded if g.result.failure]
            best.result.notes += [f"{result.file}: {result.failure}" for result in failures]
            best.result.notes.append(
                f"the best of {len(graded)} attempts was taken: {best.result.file}"
            )
        return replace(best, choice=choice)

    def _fingerprint(self, who: Result, choice: Choice) -> str:
        settings: list[object] = [self.version, vars(self._job.limits), choice.notes]
        settings += [who.key, who.system, who.identity]
        settings += [vars(self._policy)] if len(choice.works) > 1 else []
        for work in choice.works:
            settings += [str(work.time), work.flagged_late, work.notes, work.pictures]
            settings += [(copy.name, copy.digest, copy.files_digest) for copy in work.copies]
        return _digest(settings)

    def _grade(self, work: Work, result: Result) -> Graded:
        result.time = work.time.isoformat() if work.time else result.time
        result.flagged_late, result.notes = work.flagged_late, list(work.notes)
        runs = {name: self._best_copy(name, work.copies) for name in self._rebuilders}
        used = [ran.source for ran in runs.values() if ran.source is not None]
        result.file = ", ".join(source.name for source in used)
        digests = [source.digest for source in used]
        result.file_digest = digests[0] if len(digests) == 1 else _digest(digests)
        result.files_digest = _digest(sorted({source.files_digest for source in used}))
        if failures := [ran.failure for ran in runs.values() if ran.failure]:
            return Graded(replace(result, fingerprint="", failure="; ".join(failures)))
        for name, ran in runs.items():
            result.questions += [replace(question, notebook=name) for question in ran.questions]
            result.notes += [f"{name}: {note}" if len(runs) > 1 else note for note in ran.notes]
        typed = list(dict.fromkeys(r.typed_id for r in runs.values() if r.typed_id is not None))
        result.typed_id = next(filter(None, typed), typed[0] if typed else None)
        if len(typed) > 1:
            result.notes.append(
                f"the notebooks have different student_ids: {', '.join(map(repr, typed))}"
            )
        files = {name: content for source in used for name, content in source.files.items()}
        pictures = [name for name in work.pictures if name not in self._job.files]
        if pictures and any(question.empty for question in result.questions):
            for question in (q for q in result.questions if q.empty):
                question.score, question.empty = None, False
            result.notes.append(
                f"a written answer is empty, but it may be in {', '.join(pictures[:5])}"
            )
        return Graded(result, {name: ran.notebook for name, ran in runs.items()}, files)

    def _best_copy(self, name: str, copies: Sequence[Copy]) -> _Ran:
        runs = [self._run_copy(source) for source in copies if source.notebook == name]
        if not runs:
            blank = copy.deepcopy(self._rebuilders[name].template)
            questions = [
                replace(q, score=q.score or 0.0, empty=False) for q in score.questions(blank)
            ]
            note = "this notebook was not handed in, so its questions count 0"
            return _Ran(None, blank, questions, [note])
        best = max(reversed(runs), key=lambda ran: ran.worth)
        if len(runs) > 1 and best.source is not None:
            best.notes.extend(
                f"{r.source.name}: {r.failure}" for r in runs if r.failure and r.source
            )
            best.notes.append(f"the best of {len(runs)} notebooks was taken: {best.source.name}")
        return best

    def _run_copy(self, source: Copy) -> _Ran:
        rebuilder = self._rebuilders[source.notebook]
        ran = self._run_in_either_order(source, rebuilt := rebuilder.rebuild(source.cells))
        lost = any(not q.written and (q.score or 0) < q.points for q in ran.questions)
        if rebuilt.doubtful and lost:
            again = self._run_in_either_order(
                source, rebuilder.rebuild(source.cells, trusting=True)
            )
            if again.worth > ran.worth:
                again.notes.append(
                    "code that changes the instructor's variables was taken for the student's own"
                )
                return again
        return ran

    def _run_in_either_order(self, source: Copy, rebuilt: Rebuilt) -> _Ran:
        ran = self._run(source, rebuilt, rebuilt.steps)
        if not ran.failure and _may_be_out_of_order(ran.notebook, rebuilt):
            again = self._run(source, rebuilt, rebuilt.second_try)
            if again.worth > ran.worth:
                again.notes.append("cells were out of place, and were run in another order")
                return again
        return ran

    def _run(self, source: Copy, rebuilt: Rebuilt, steps: tuple[Step, ...]) -> _Ran:
        job = replace(self._job, steps=steps, files=source.files | self._job.files)
        outcome = self._run_job(job)
        notebook, notes, typed_id = copy.deepcopy(rebuilt.notebook), list(rebuilt.notes), None
        if outcome.failure:
            return _Ran(source, notebook, [], notes, failure=outcome.failure)
        trusted = {step.id for step in steps if step.trusted}
        for count, cell in enumerate(c for c in notebook.cells if c.id in outcome.outputs):
            cell.outputs, cell.execution_count = from_dict(outcome.outputs[cell.id]), count + 1
            problem = score.error(cell)
            if problem.startswith(("CellTimeout", "CellStopped", "MemoryError")):
                notes.append(f"cell {cell.id}: {problem.removeprefix('Cell').rstrip('.')}")
            if cell.id in trusted and (started := score.record(cell.outputs, "student_id")):
                typed_id = str(started["student_id"])[:200]
        return _Ran(source, notebook, score.questions(notebook), notes, typed_id)

    def _worth(self, graded: Graded) -> tuple[float, int]:
        result = graded.result
        if result.failure:
            return -1, 0
        earned = sum(question.score or 0 for question in result.questions)
        days, _ = self._policy.days_late(
            [result.student, result.key], result.time, result.flagged_late
        )
        waiting = sum(question.score is None for question in result.questions)
        return earned - self._policy.penalty(days, earned, result.max_score), waiting


def _digest(settings: object) -> str:
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()


def _may_be_out_of_order(notebook: NotebookNode, rebuilt: Rebuilt) -> bool:
    """Whether something was undefined, in a notebook with added or moved cells."""
    if not rebuilt.rearranged:
        return False
    for cell in notebook.cells:
        lines = str(score.record(cell.get("outputs", []), "lines").get("lines"))
        text = score.error(cell) + lines
        if any(
            sign in text for sign in ("NameError", "has no value", "nothing yet", "run the cell")
        ):
            return True
    return False
