"""Final scores, notes and pages, made afresh on each run from the gradebook as it now stands."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from rfedu.grading._errors import GradingError
from rfedu.grading._pages.feedback import Feedback
from rfedu.grading._pages.marking import MarkingSheets
from rfedu.grading._pages.report import class_report, shared_ids
from rfedu.grading._records import flags
from rfedu.grading._records.late import LatePolicy
from rfedu.grading._records.results import Flag, Result, write
from rfedu.grading._records.schema import SetAside
from rfedu.grading._records.store import Store
from rfedu.practice._personal import normalise_id


def publish(
    store: Store,
    sheets: MarkingSheets,
    policy: LatePolicy,
    *,
    accepted: Mapping[str, Collection[Flag]],
    worked: bool,
) -> list[Result]:
    folder, book = store.folder, store.book
    results, feedback = folder.results(), Feedback(store.homework, worked=worked)
    shared = shared_ids(results)
    for result in results:
        if not (result.failure or store.is_whole(result)):
            raise GradingError(
                f"{folder.root} has lost part of its record of {result.student}. "
                "Grade that submission again, or grade into a new folder."
            )
        flags.lift_those_dealt_with(result, book, accepted=accepted.get(result.student, ()))
        if result.failure:
            result.note, text = result.failure, feedback.failed(result)
        else:
            comments, set_aside = book.read_back(result), book.set_aside(result.student)
            _total(result, policy, shared, set_aside)
            book.set_penalty(result)
            notebooks = store.notebooks(result)
            sheets.add(result, notebooks)
            comments |= {(s.notebook, s.cell): s.comment for s in set_aside if s.comment}
            home = folder.notebook(result.student, "any").parent
            text = feedback.graded(result, notebooks, comments, home)
        write(folder.feedback(result.student), text)
        folder.save(result)
    book.commit()
    write(folder.report, class_report(store.homework.name, results, feedback.titles))
    folder.write_grades()
    return results


def to_check(result: Result) -> list[str]:
    """What the instructor must look at before signing this mark."""
    cells: dict[str, list[str]] = defaultdict(list)
    present = {question.key for question in result.questions}
    for flag in (f for f in result.flags if not f.cell or (f.notebook, f.cell) in present):
        cells[flag.reason] += [result.label(flag.notebook, flag.cell)] if flag.cell else []
    for question in result.questions:
        if question.doubt and not question.by_hand:
            cells[question.doubt].append(result.label(*question.key))
        if (
            question.score is not None
            and question.by_hand
            and question.score > question.points + question.extra_credit
        ):
            cells[f"its mark is above its {question.points:g} points"].append(
                result.label(*question.key)
            )
    return [
        f"check {', '.join(names) or 'this result'} by hand: {why}" for why, names in cells.items()
    ]


def _total(
    result: Result,
    policy: LatePolicy,
    shared: Mapping[str, list[str]],
    set_aside: Sequence[SetAside],
) -> None:
    earned = sum(question.score or 0 for question in result.questions)
    days, late = policy.days_late([result.student, result.key], result.time, result.flagged_late)
    result.penalty = policy.penalty(days, earned, result.max_score)
    result.score = round(earned - result.penalty, 2)

    notes = []
    if waiting := sum(q.points for q in result.questions if q.score is None):
        notes.append(f"written answers ({waiting:g} points) count 0 until marked")
    notes += [
        f"written answer {result.label(*q.key)} is empty, and counts 0 unless marked"
        for q in result.questions
        if q.written and q.score == 0 and q.empty
    ]
    notes += to_check(result)
    notes += [
        f"the mark of {kept.score:g} given by hand for {kept.cell} is kept but not counted, "
        "because the master no longer has that cell"
        for kept in set_aside
        if kept.score is not None
        and (kept.notebook, kept.cell) not in {q.key for q in result.questions}
    ]
    notes += _about_the_id(result, shared)
    if late:
        notes.append(late)
    elif days:
        notes.append(f"{days} {'day' if days == 1 else 'days'} late")
    if result.penalty:
        notes.append(f"late penalty of {result.penalty:g}")
    result.note = "; ".join([*notes, *result.notes])


def _about_the_id(result: Result, shared: Mapping[str, list[str]]) -> list[str]:
    if result.typed_id == "":
        return ["student_id is blank"]
    if result.typed_id is not None and result.typed_id in shared:
        others = [name for name in shared[result.typed_id] if name != result.student]
        more = f" and {len(others) - 5} more" if len(others) > 5 else ""
        return [
            f"duplicate student_id {result.typed_id!r}, also used by {', '.join(others[:5])}{more}"
        ]
    if result.typed_id not in (None, normalise_id(result.student), normalise_id(result.key)):
        return [f"numbers are those of student_id {result.typed_id!r}"]
    return []
