"""Finding the download among what an instructor keeps around it: wrappers, zips and old output."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rfedu.grading._errors import GradingError, Ungradable
from rfedu.grading._lms import sources
from rfedu.grading._lms.model import Student
from rfedu.grading._lms.sources import Entry
from rfedu.grading._lms.system import Context, inside, listed
from rfedu.grading._lms.systems import SYSTEMS, plain

DEEPEST_WRAPPERS = 4

_WHOLE_CLASS = re.compile(
    r"(.*[ _-])?(submissions|submitted|inbound|downloads?)\b.*|(hw|homework)[ _-]?\d+",
    re.IGNORECASE,
)
_VERSION = re.compile(r"(draft|final|old|new|backup|copy|untitled|attempt|try|version|v)[ _-]?\d*")
#: What nbgrader keeps beside the submissions, and what a run of the grader writes.
_NBGRADERS = {"source", "release", "autograded", "feedback", "outbound"}
_OUTPUT = {"gradebook.db", "grades.csv"}


@dataclass
class Found:
    """What the systems recognised, and the files that they left."""

    titles: list[str] = field(default_factory=list)
    students: list[Student] = field(default_factory=list)
    rest: list[Entry] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def recognise(entries: Sequence[Entry], context: Context) -> Found:
    """Let each system take its files from one folder."""
    found = Found(rest=list(entries))
    for system in SYSTEMS:
        reading = system.read(found.rest, context)
        if len(reading.rest) < len(found.rest):
            found.titles.append(system.TITLE)
        found.students += reading.students
        found.remarks += reading.remarks
        found.rest = reading.rest
    return found


def find(entries: Sequence[Entry], context: Context, depth: int = 0) -> Found:
    """Recognise a system in this folder, or else in the one folder or zip that holds the class."""
    entries, remarks = _without_copies(entries, context)
    folders = _folders(entries)
    exchange = [name for name in ("submitted", "inbound") if name in folders]
    found = recognise(entries, context)
    if not found.titles and depth < DEEPEST_WRAPPERS:
        if exchange:
            folders = {exchange[0]: folders[exchange[0]]}
            entries = [entry for entry in entries if entry.parts[0] not in _NBGRADERS]
        found = _in_a_wrapper(entries, folders, context, depth) or found
    found.remarks[:0] = remarks
    return found


def plain_class(entries: Sequence[Entry], context: Context) -> tuple[tuple[str, ...], list[Entry]]:
    """The folders that are wrapped around a plain class, and the files inside them."""
    path: tuple[str, ...] = ()
    inner = list(entries)
    while len(tops := holders(inner)) == 1 and (top := min(tops)) in (folders := _folders(inner)):
        if context.book and context.book.table.rows_with(top, context.book.ids):
            break
        path, inner = (*path, top), folders[top]
        within = holders(inner)
        several = len(within) > 1 or _WHOLE_CLASS.fullmatch(top)
        if several and 2 * sum(_is_a_version(name, context) for name in within) < len(within):
            deeper, inner = plain_class(inner, context)
            return path + deeper, inner
        if several:
            break
    return (), list(entries)


def holders(entries: Sequence[Entry]) -> set[str]:
    """The names at the top that are, or hold, a notebook or a zip."""
    return {entry.parts[0] for entry in entries if entry.is_work}


def _is_a_version(name: str, context: Context) -> bool:
    """Whether a name is one that a student gives to their own work."""
    stem = re.sub(r"( ?\(\d+\)|-copy\d*|-\d+)$", "", plain.stem(name).lower())
    own = {context.homework, *context.others, *context.notebooks}
    return stem in {text.lower() for text in own} or bool(_VERSION.fullmatch(stem))


def _in_a_wrapper(
    entries: list[Entry], folders: dict[str, list[Entry]], context: Context, depth: int
) -> Found | None:
    tops = holders(entries)
    if len(tops) == 1 and not tops & set(folders):
        folders = {min(tops): _opened(next(entry for entry in entries if entry.is_work))}
    # One at a time, because looking into a student's folder may open their zip.
    inner = ((name, find(files, context, depth + 1)) for name, files in folders.items())
    # One student's folder may hold a file that a system named, so a wrapper must hold a class.
    alone = len(tops) < 2
    classes = {
        name: found
        for name, found in inner
        if found.titles and (len(found.students) > 1 or alone or _WHOLE_CLASS.fullmatch(name))
    }
    if len(classes) > 1 and 2 * len(classes) > len(tops):
        raise GradingError(
            f"there are several downloads here: {listed(sorted(classes))}. "
            "Grade one at a time into the same --out folder, and the newest last."
        )
    if len(classes) != 1:
        return None
    ((name, found),) = classes.items()
    if len(found.students) < len(tops) - 1 and not _WHOLE_CLASS.fullmatch(name):
        return None
    return replace(found, rest=found.rest + [e for e in entries if e.parts[0] != name])


def _folders(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    folders: dict[str, list[Entry]] = {}
    for entry in entries:
        if len(entry.parts) > 1:
            folders.setdefault(entry.parts[0], []).append(inside(entry))
    return folders


def _without_copies(entries: Sequence[Entry], context: Context) -> tuple[list[Entry], list[str]]:
    """Leave out the grader's own output, and a zip of the class that lies beside its files."""
    folders, tops = _folders(entries), holders(entries)
    dropped = {
        name: f"{name} was left out, because it is the output of an earlier run."
        for name, files in folders.items()
        if {e.parts[0] for e in files} >= _OUTPUT and any(e.parts[0] == "results" for e in files)
    }
    zips = [e for e in entries if len(e.parts) == 1 and e.name.lower().endswith(".zip")]
    present = {(e.parts[cut:], e.size) for e in entries for cut in range(3)} if zips else set()
    for entry in zips if len(tops) > 1 else ():
        name, members = entry.name, _opened(entry)
        files = {(member.parts, member.size) for member in members}
        beside = folders.get(plain.stem(name), [])
        # Two students' work may be alike, so the files must be a class's, or in the zip's folder.
        if files and (
            files <= {(e.parts[cut:], e.size) for e in beside for cut in range(2)}
            or files <= {(e.parts, e.size) for e in entries if e.parts[0] == plain.stem(name)}
            or (files <= present and _is_a_class(members, context))
        ):
            dropped[name] = f"{name} was left out, because its files are already unzipped."
        elif re.fullmatch(r"submissions( ?\(\d+\))?\.zip", name.lower()):
            dropped[name] = f"{name} was left out, because it is a download. Grade it on its own."
    return [e for e in entries if e.parts[0] not in dropped], list(dropped.values())


def _is_a_class(entries: list[Entry], context: Context) -> bool:
    within = holders(plain_class(entries, context)[1])
    several = len(within) > 1 and not any(_is_a_version(name, context) for name in within)
    return several or bool(recognise(_unwrapped(entries), context).titles)


def _unwrapped(entries: list[Entry]) -> list[Entry]:
    """Gradescope puts one folder around its export."""
    folders = _folders(entries)
    wrapped = len(folders) == 1 and min(folders).endswith("_export")
    return folders[min(folders)] if wrapped else entries


def _opened(archive: Entry) -> list[Entry]:
    """A zip that cannot be opened is left to its student, whose result then names the cause."""
    try:
        return sources.in_students_zip(archive) if archive.name.lower().endswith(".zip") else []
    except Ungradable:
        return []
