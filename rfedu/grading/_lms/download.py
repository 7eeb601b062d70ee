"""From a path to the students in it, whichever system named their files."""

import contextlib
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from rfedu.grading._errors import GradingError
from rfedu.grading._lms import layout, sources
from rfedu.grading._lms.model import Download, Student
from rfedu.grading._lms.roster import Roster
from rfedu.grading._lms.sources import Entry
from rfedu.grading._lms.system import Context, listed
from rfedu.grading._lms.systems import plain


@contextlib.contextmanager
def collect(
    path: Path,
    *,
    out: Path,
    homework: str,
    others: Collection[str],
    notebooks: Collection[str],
    roster: Roster | None,
) -> Iterator[Download]:
    """The students in a notebook, a folder or a zip. Their files can be read until the block ends.

    `others` are the other homeworks' names, and `notebooks` the stems of the master's notebooks.
    """
    context = Context(homework, others, notebooks, roster.book if roster else None)
    with contextlib.ExitStack() as stack:
        if path.is_dir():
            entries = sources.in_folder(path, skip=out.resolve())
            download = _in_many_files(path, entries, context)
        elif not path.is_file():
            raise GradingError(f"there is no notebook, folder or zip at {path}")
        elif path.suffix.lower() == ".zip":
            download = _in_many_files(path, stack.enter_context(sources.in_zip(path)), context)
        else:
            download = _in_one_file(sources.in_file(path), context)
        if not download.students:
            found = "".join(f" {remark}" for remark in download.remarks)
            raise GradingError(f"{path} holds no submissions of {homework}.{found}")
        yield replace(download, students=_told_apart(download.students))


def _in_one_file(entry: Entry, context: Context) -> Download:
    found = layout.recognise([entry], context)
    if found.titles:
        return _with_strays(found, context)
    student = plain.student(plain.stem(entry.name), [entry], context)
    return Download("one notebook", [replace(student, lone=True)])


def _in_many_files(path: Path, entries: list[Entry], context: Context) -> Download:
    found = layout.find(entries, context)
    if found.titles:
        return _with_strays(found, context)
    name = unicodedata.normalize("NFC", path.resolve().name if path.is_dir() else path.name)
    tops = {plain.stem(top) for top in layout.holders(found.rest)}
    files = {e.name for e in found.rest if len(e.parts) == 1}
    handed_out = (
        bool(tops) and {f"{top}.ipynb" for top in tops} <= files and tops <= set(context.notebooks)
    )

    # The folder or zip may itself be one student's, taken out of a download.
    own = [replace(e, parts=(name, *e.parts)) for e in entries] if path.is_dir() else []
    named = layout.recognise(own or [sources.in_file(path)], context) if entries else layout.Found()
    if any(s.system for s in named.students) and (own or handed_out or len(tops) == 1):
        return _with_strays(named, context)
    if handed_out:
        # Notebooks that kept the homework's names say nothing of whose they are, but a folder may.
        telling = name != context.homework if path.is_dir() else len(context.notebooks) > 1
        label = name.removesuffix(".zip") if telling else min(tops)
        student = replace(plain.student(label, found.rest, context), lone=path.is_file())
        return Download("one student's work", [student], found.remarks)

    wrappers, inner = layout.plain_class(found.rest, context)
    reading = plain.read(inner, context)
    outside = [e for e in found.rest if e.parts[: len(wrappers)] != wrappers]
    if wrappers:
        found.remarks.append(f"The folder {'/'.join(wrappers)} was read as the whole class.")
    return Download(plain.TITLE, reading.students, found.remarks + _unused(reading.rest + outside))


def _with_strays(found: layout.Found, context: Context) -> Download:
    """A notebook that no system named is still graded. Other such files are only listed."""
    title = " and ".join(found.titles)
    owners = {plain.owner(entry, context) for entry in found.rest if entry.is_work}
    work = [entry for entry in found.rest if plain.owner(entry, context) in owners]
    strays = plain.read(work, context).students
    remarks = found.remarks + [
        f"{student.name} does not follow the naming of {title}, so it is graded under that name."
        for student in strays
    ]
    remarks += _unused([e for e in found.rest if plain.owner(e, context) not in owners])
    return Download(title, found.students + strays, remarks)


def _unused(entries: Sequence[Entry]) -> list[str]:
    tops = sorted({entry.parts[0] + "/" * (len(entry.parts) > 1) for entry in entries})
    return [f"These files belong to no student, and were not graded: {listed(tops, 30)}."] * bool(
        tops
    )


def _told_apart(students: list[Student]) -> list[Student]:
    """Names become file names, which on many systems ignore letter case."""
    taken: set[str] = set()
    for student in sorted(students, key=lambda s: (s.name, s.system, s.key)):
        name, count = student.name, 1
        while student.name.casefold() in taken:
            count += 1
            student.name = f"{name} ({count})"
        taken.add(student.name.casefold())
    return sorted(students, key=lambda student: student.name)
