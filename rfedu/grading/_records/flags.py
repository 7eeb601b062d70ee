"""Marks that somebody must look at. A flag stays until they have.

A flag on a mark is lifted when the mark is entered again, in formgrader or in a marking sheet.
``--accept`` lifts the flags that a student had before the run, which the instructor has seen.
"""

from collections.abc import Collection

from rfedu.grading._records.gradebook import Book
from rfedu.grading._records.results import Flag, Question, Result

CHANGED = "the notebook has changed since it was marked by hand"
OLDER_MASTER = "it was graded with an older version of the master, so grade that submission again"


def after_grading(result: Result, earlier: Result | None, book: Book) -> None:
    """Carry the earlier flags over, and add those that the new result calls for.

    Call this before the gradebook takes the new automatic marks.
    """
    if earlier is None:
        return
    result.flags += [flag for flag in earlier.flags if flag.reason != OLDER_MASTER]
    if result.failure:
        # The marks given by hand still belong to the last work that could be graded.
        result.file_digest, result.files_digest = earlier.file_digest, earlier.files_digest
        result.typed_id = earlier.typed_id
        return
    other_files = earlier.files_digest not in ("", result.files_digest)
    changed = earlier.file_digest != result.file_digest or other_files
    before = {question.key: question for question in earlier.questions}
    for kept in book.set_aside(result.student) if changed else ():
        flag = Flag(CHANGED, kept.notebook, kept.cell, kept.score)
        result.flags += [flag] if kept.score is not None and flag not in result.flags else []
    for question in result.questions:
        given = book.by_hand(result.student, question)
        if given.score is None:
            continue
        if changed:
            raise_flag(result, question, CHANGED, book)
        elif _is_another(question, before):
            reason = "its question or its answer is no longer the one that was marked by hand"
            raise_flag(result, question, reason, book)
        elif (old := before.get(question.key, question)).points != question.points:
            reason = (
                f"it was marked by hand out of {old.points:g}, but now has "
                f"{question.points:g} points"
            )
            raise_flag(result, question, reason, book)
        elif not question.written and given.automatic not in (None, question.score):
            reason = (
                f"its automatic mark has changed from {given.automatic:g} to {question.score:g} "
                "since it was marked by hand"
            )
            raise_flag(result, question, reason, book)


def _is_another(question: Question, before: dict[tuple[str, str], Question]) -> bool:
    """Whether a cell now holds another answer, or stands under what was another question."""
    old = before.get(question.key)
    if old is None or not old.answered:
        return False
    moved = question.asked != old.asked and question.asked in {q.asked for q in before.values()}
    return moved or question.answered != old.answered


def raise_flag(result: Result, question: Question, reason: str, book: Book) -> None:
    flag = Flag(reason, *question.key, book.by_hand(result.student, question).score)
    result.flags += [] if flag in result.flags else [flag]
    book.needs_marking(result.student, question, True)


def lift_those_dealt_with(result: Result, book: Book, *, accepted: Collection[Flag]) -> None:
    questions = {question.key: question for question in result.questions}
    standing = []
    for flag in result.flags:
        question = questions.get((flag.notebook, flag.cell))
        given = book.by_hand(result.student, question) if question else None
        if flag in accepted or (given and (not given.needs_marking or given.score != flag.score)):
            if question and given and given.score is not None:
                book.needs_marking(result.student, question, False)
        else:
            standing.append(flag)
    result.flags = standing


def from_notes(result: Result, book: Book) -> None:
    """Format 1 kept its one flag as a note, which the next run of the notebook dropped."""
    if CHANGED in result.notes:
        result.notes.remove(CHANGED)
        for question in result.questions:
            if book.by_hand(result.student, question).score is not None:
                raise_flag(result, question, CHANGED, book)
