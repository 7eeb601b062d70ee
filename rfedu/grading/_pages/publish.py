"""Final scores, notes and pages, made afresh on each run from the gradebook as it now stands."""

import json
from collections.abc import Mapping

from nbformat import from_dict

from rfedu.grading._errors import GradingError
from rfedu.grading._notebooks.masters import Master
from rfedu.grading._pages.feedback import Feedback
from rfedu.grading._pages.report import class_report, shared_ids
from rfedu.grading._records.gradebook import Book
from rfedu.grading._records.late import LatePolicy
from rfedu.grading._records.results import Folder, Result, write
from rfedu.practice._personal import normalise_id


def publish(
    master: Master, folder: Folder, book: Book, policy: LatePolicy, *, worked: bool
) -> list[Result]:
    results, feedback = folder.results(), Feedback(master, worked=worked)
    shared = shared_ids(results)
    for result in results:
        path = folder.notebook(result.student, master.name)
        if result.failure:
            result.note, text = result.failure, feedback.failed(result)
        elif not (path.exists() and book.has(result.student)):
            raise GradingError(
                f"{folder.root} has lost part of its record of {result.student}. "
                "Grade that submission again, or grade into a new folder."
            )
        else:
            comments = book.read_back(result)
            _total(result, policy, shared)
            book.set_penalty(result)
            text = feedback.graded(result, from_dict(json.loads(path.read_bytes())), comments)
        write(folder.feedback(result.student), text)
        folder.save(result)
    write(folder.report, class_report(master.homework, results, feedback.titles))
    folder.write_grades()
    return results


def _total(result: Result, policy: LatePolicy, shared: Mapping[str, list[str]]) -> None:
    earned = sum(question.score or 0 for question in result.questions)
    days, late = policy.days_late([result.student, result.key], result.time, result.flagged_late)
    result.penalty = policy.penalty(days, earned, result.max_score)
    result.score = round(earned - result.penalty, 2)

    notes = []
    if waiting := sum(q.points for q in result.questions if q.score is None):
        notes.append(f"written answers ({waiting:g} points) count 0 until marked")
    notes += [
        f"written answer {q.id} is empty, and counts 0 unless marked"
        for q in result.questions
        if q.written and q.score == 0 and q.empty
    ]
    notes += [f"check {q.id} by hand: {q.doubt}" for q in result.questions if q.doubt]
    if result.typed_id == "":
        notes.append("student_id is blank")
    elif result.typed_id is not None and result.typed_id in shared:
        others = [name for name in shared[result.typed_id] if name != result.student]
        more = f" and {len(others) - 5} more" if len(others) > 5 else ""
        notes.append(
            f"duplicate student_id {result.typed_id!r}, also used by {', '.join(others[:5])}{more}"
        )
    elif result.typed_id not in (None, normalise_id(result.student), normalise_id(result.key)):
        notes.append(f"numbers are those of student_id {result.typed_id!r}")
    if late:
        notes.append(late)
    elif days:
        notes.append(f"{days} {'day' if days == 1 else 'days'} late")
    if result.penalty:
        notes.append(f"late penalty of {result.penalty:g}")
    result.note = "; ".join([*notes, *result.notes])
