"""nbgrader: submitted/STUDENT/HOMEWORK/, and the exchange's inbound/STUDENT+HOMEWORK+TIME+RANDOM/.

Checked against exchange/default/submit.py and collect.py of nbgrader 0.9. The inbound folder keeps
every attempt. Each attempt has a timestamp.txt. Students have their usernames, so their rows are
found as those of a plain folder are.
"""

import re
from collections.abc import Sequence

from rfedu.grading._lms.model import Attempt, Student
from rfedu.grading._lms.sources import Entry
from rfedu.grading._lms.system import Context, Reading, in_order, inside
from rfedu.grading._lms.systems import plain
from rfedu.grading._lms.systems.plain import NAME, match

__all__ = ["NAME", "TITLE", "match", "read"]

TITLE = "nbgrader's folders"

_INBOUND = re.compile(
    r"(?P<student>.+)\+(?P<homework>[^+]+)\+"
    r"(?P<time>\d{4}-\d\d-\d\d[^+]*( \+\d{2,4})?)(\+[\w=-]+)?"
)


def read(entries: Sequence[Entry], context: Context) -> Reading:
    if any(len(entry.parts) > 1 and _INBOUND.fullmatch(entry.parts[0]) for entry in entries):
        return _inbound(entries, context)
    homeworks = {context.homework, *context.others}
    laid_out = [e for e in entries if len(e.parts) > 2 and e.parts[1] in homeworks]
    owners = {entry.parts[0] for entry in laid_out}
    signs = {plain.TIMESTAMP, *(f"{stem}.ipynb" for stem in context.notebooks)}
    everyone = {entry.parts[0] for entry in entries if entry.is_work}
    sure = len(owners) > 1 or any(len(e.parts) == 3 and e.name in signs for e in laid_out)
    if not sure or 2 * len(owners) <= len(everyone) or owners & {"source", "release", "outbound"}:
        return Reading(rest=list(entries))
    # A folder with a timestamp is an assignment's, even if that assignment is not this course's.
    homeworks |= {e.parts[1] for e in entries if e.parts[2:] == (plain.TIMESTAMP,)}
    homeworks.remove(context.homework)
    kept = [e for e in entries if not (len(e.parts) > 2 and e.parts[1] in homeworks)]
    owners = {entry.parts[0] for entry in kept if len(entry.parts) > 1}
    mine = [e for e in kept if plain.owner(e, context) in owners]
    reading = plain.read(mine, context)
    reading.rest += [e for e in kept if plain.owner(e, context) not in owners]
    return reading


def _inbound(entries: Sequence[Entry], context: Context) -> Reading:
    reading = Reading()
    folders: dict[tuple[str, str, str], list[Entry]] = {}
    for entry in entries:
        found = _INBOUND.fullmatch(entry.parts[0])
        if not found or len(entry.parts) == 1:
            reading.rest.append(entry)
        elif found["homework"] == context.homework:
            key = (found["student"], found["time"], found[0])
            folders.setdefault(key, []).append(inside(entry))
    attempts: dict[str, list[Attempt]] = {}
    for (student, time, _), files in sorted(folders.items()):
        # A copy on Windows has other signs in place of the colons.
        text = re.sub(r" (\d\d)\D(\d\d)\D(\d\d)", r" \1:\2:\3", time)
        attempts.setdefault(student, []).append(plain.stamped(files, text))
    reading.students = [Student(s, s, NAME, in_order(found)) for s, found in attempts.items()]
    return reading
