"""Choosing which of a student's files to grade, and what goes with each notebook."""

import contextlib
import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from rfedu.grading._errors import Ungradable
from rfedu.grading._lms import Attempt, Entry
from rfedu.grading._notebooks.recognise import Recogniser
from rfedu.grading._notebooks.submission import Cell, read_cells
from rfedu.grading._pictures import is_picture

MOST_COPIES = 20
LARGEST_SUPPORT_BYTES = 20 * 2**20


@dataclass(frozen=True)
class Copy:
    """A student's copy of one of the master's notebooks."""

    notebook: str
    name: str
    content: bytes
    cells: Sequence[Cell]
    #: The modules, data and pictures that were handed in with it, by relative path.
    files: dict[str, bytes]

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @property
    def files_digest(self) -> str:
        parts = (f"{name} {hashlib.sha256(self.files[name]).hexdigest()}" for name in self.files)
        return hashlib.sha256(ascii(sorted(parts)).encode()).hexdigest()


@dataclass(frozen=True)
class Work:
    """The notebooks of one attempt. It may hold several copies of one, and none of another."""

    copies: tuple[Copy, ...]
    order: float = 0
    time: datetime | None = None
    flagged_late: bool = False
    notes: tuple[str, ...] = ()
    #: The names of the files, in this attempt or a later one, that may hold a handwritten answer.
    pictures: tuple[str, ...] = ()


@dataclass(frozen=True)
class Choice:
    """The attempts to grade, of which the best counts, and notes on what was passed over."""

    works: list[Work]
    notes: list[str] = field(default_factory=list)


def choose(attempts: Sequence[Attempt], recogniser: Recogniser, rule: str) -> Choice:
    """`rule` is "last", "first" or "best". Attempts that cannot be put in order are all graded."""
    problems: list[str] = []
    others: list[str] = []
    works: list[Work] = []
    for attempt in sorted(attempts, key=lambda attempt: attempt.order):
        if (work := _read(attempt, recogniser, problems, others)).copies:
            works.append(work)
        names = [copy.notebook for work in works for copy in work.copies]
        if any(names.count(name) > MOST_COPIES for name in names):
            raise Ungradable(f"there are more than {MOST_COPIES} notebooks to choose from")
    if not works:
        raise Ungradable("; ".join((problems or others)[:5]) or "there is no notebook")
    notes = [f"not graded: {problem}" for problem in problems[:5]]
    if works[-1].order < max(attempt.order for attempt in attempts):
        notes.append("a later attempt holds no notebook that can be graded")
    wanted = works[0 if rule == "first" else -1].order
    chosen = [_completed(w, works) for w in works if rule == "best" or w.order == wanted]
    chosen = [_with_missing_files(work, attempts) for work in chosen]
    for index, work in enumerate(chosen):
        # A student may send a photograph alone, as a later attempt.
        alone = [
            a for a in attempts if a.order > work.order and all(w.order != a.order for w in works)
        ]
        chosen[index] = _with_pictures(work, [a for a in attempts if a.order == work.order] + alone)
    if len(chosen) < len(works):
        notes.append(f"the {rule} of {len(works)} attempts was graded")
    return Choice(chosen, notes)


def completed(choice: Choice, kept: Choice, rule: str) -> Choice:
    """Add what the folder has: notebooks that are lacking, and attempts that may be the best."""
    works = [_completed(work, [*kept.works, work]) for work in choice.works]
    known = {copy.digest for work in works for copy in work.copies}
    earlier = [work for work in kept.works if any(c.digest not in known for c in work.copies)]
    return replace(choice, works=[*earlier, *works] if rule == "best" else works)


def upload_digest(attempts: Sequence[Attempt]) -> str:
    """Of everything that a student handed in, whether or not it can be graded."""
    digests = []
    for entry in (entry for attempt in attempts for entry in attempt.uploads):
        with contextlib.suppress(Ungradable):  # grading reports it
            digests.append(hashlib.sha256(entry.read()).hexdigest())
    return hashlib.sha256("".join(sorted(digests)).encode()).hexdigest()


def _with_missing_files(work: Work, attempts: Sequence[Attempt]) -> Work:
    """A module or a data file that a notebook names may have been sent once, in another attempt."""
    others = [attempt for attempt in attempts if attempt.order != work.order]
    # Take the file as it last was before this attempt, or else as it first came after it.
    others.sort(key=lambda attempt: (attempt.order > work.order, abs(attempt.order - work.order)))
    entries = [e for a in others for e in a.files if ".ipynb" not in e.name.lower()]
    copies: list[Copy] = []
    notes: list[str] = []
    for copy in work.copies:
        text, files = "\n".join(cell.source for cell in copy.cells), dict(copy.files)
        for entry in entries:
            module = re.escape(entry.name.removesuffix(".py"))
            named = re.search(rf"\b(import|from) +{module}\b", text) or entry.name in text
            if named and entry.name not in files:
                alone = replace(entry, parts=(entry.name,))
                files |= _beside(alone, [alone], notes)
                notes.append(f"{entry.name} was taken from another attempt")
        copies.append(replace(copy, files=files))
    return replace(work, copies=tuple(copies), notes=(*work.notes, *dict.fromkeys(notes)))


def _with_pictures(work: Work, attempts: Sequence[Attempt]) -> Work:
    """Put every picture where the marker finds it, whichever folder it was in."""
    entries = [entry for attempt in attempts for entry in attempt.files if is_picture(entry.name)]
    first, *rest = work.copies
    present = {name.rpartition("/")[2] for copy in work.copies for name in copy.files}
    elsewhere = [replace(e, parts=(e.name,)) for e in entries if e.name not in present]
    more = _beside(elsewhere[0], elsewhere, []) if elsewhere else {}
    copies = (replace(first, files=more | first.files), *rest)
    return replace(work, copies=copies, pictures=tuple(dict.fromkeys(e.name for e in entries)))


def _read(attempt: Attempt, recogniser: Recogniser, problems: list[str], others: list[str]) -> Work:
    entries, copies, notes = attempt.files, [], list(attempt.notes)
    for entry in entries:
        try:
            content = entry.read()
            cells = read_cells(entry.name, content)
            notebook = recogniser.notebook(entry.name, cells)
        except Ungradable as problem:
            meant = ".ipynb" in entry.name.lower() or entry.name.lower().endswith(".zip")
            (problems if meant else others).append(str(problem))
            continue
        copies.append(Copy(notebook, entry.name, content, cells, _beside(entry, entries, notes)))
        if sum(copy.notebook == notebook for copy in copies) > MOST_COPIES:
            break
    notes = list(dict.fromkeys(notes))
    return Work(tuple(copies), attempt.order, attempt.time, attempt.flagged_late, tuple(notes))


def _beside(notebook: Entry, entries: Sequence[Entry], notes: list[str]) -> dict[str, bytes]:
    """The files in the notebook's folder, and those in the folders above it."""
    files, room = {}, LARGEST_SUPPORT_BYTES
    folder = notebook.parts[:-1]
    # A notebook in the student's zip may use a file that was handed in next to that zip.
    below = [(e, e.parts[len(folder) :]) for e in entries if e.parts[: len(folder)] == folder]
    above = [(e, (e.name,)) for e in entries if e.parts[:-1] == folder[: len(e.parts) - 1]]
    for entry, parts in sorted([*below, *above], key=lambda pair: pair[0].size):
        plain = not any(part in ("", ".", "..") or set(part) & set(":\\\0") for part in parts)
        path = "/".join(parts)
        shadowed = (entry, parts) not in below and any(parts == inner for _, inner in below)
        if not plain or ".ipynb" in entry.name.lower() or path in files or shadowed:
            continue
        if entry.size > room:
            notes.append(
                f"{entry.name} was left out, because the other files may total only "
                f"{LARGEST_SUPPORT_BYTES >> 20} MB"
            )
            continue
        try:
            files[path] = entry.read()
        except Ungradable as problem:
            notes.append(f"left out: {problem}")
        room -= entry.size
    return files


def _completed(work: Work, works: Sequence[Work]) -> Work:
    """A student who hands in one notebook again has not withdrawn the others."""
    latest: dict[str, list[Copy]] = defaultdict(list)
    for earlier in (w for w in works if w.order <= work.order):
        for name in {copy.notebook for copy in earlier.copies}:
            latest[name] = [copy for copy in earlier.copies if copy.notebook == name]
    lacking = sorted(set(latest) - {copy.notebook for copy in work.copies})
    return replace(
        work,
        copies=(*work.copies, *(copy for name in lacking for copy in latest[name])),
        notes=(*work.notes, *(f"{name} was taken from an earlier attempt" for name in lacking)),
    )
