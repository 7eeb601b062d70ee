"""Gradescope's "Export Submissions": submission_ID folders and submission_metadata.yml.

Gradescope's source is closed. The metadata was checked against a real export and against public
scripts that read one. Each submission has :submitters: (:name:, :sid:, :email:) and :created_at:.
Its :history: lists other attempts, whose files are not exported. The file may be several YAML
documents. Marks usually go to another system's gradebook, by the institution's id or the address.

Not confirmed: the headings of Gradescope's own CSV of grades.
"""

import re
from collections.abc import Sequence
from typing import Any

import yaml

from rfedu.grading._errors import GradingError, Ungradable
from rfedu.grading._lms import names
from rfedu.grading._lms.gradebook import Gradebook, Table
from rfedu.grading._lms.model import Attempt, Mark, Student
from rfedu.grading._lms.sources import Entry, refused
from rfedu.grading._lms.system import Context, Match, Reading, in_order, inside, only
from rfedu.grading._times import parse_time

TITLE, NAME = "Gradescope", "gradescope"

_METADATA = "submission_metadata.yml"
#: This loader makes only text, lists and dictionaries. So it is safe, and the id 007 stays 007.
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Export(Gradebook):
    system, title = NAME, "a Gradescope table of grades"

    @classmethod
    def fits(cls, table: Table) -> bool:
        return "sid" in table.header and any(h.endswith("max points") for h in table.header)

    def columns_for(self, homework: str) -> list[int]:
        header = self.table.header
        found = [i for i in super().columns_for(homework) if f"{header[i]} - max points" in header]
        return found or self.table.headed(["total score"]) or super().columns_for(homework)

    def maximum(self, row: int, column: int) -> float | None:
        header = self.table.header
        if (heading := f"{header[column]} - max points") in header:
            return self.read_maximum(self.table.shown(row, header.index(heading)))
        return super().maximum(row, column)


def read(entries: Sequence[Entry], context: Context) -> Reading:
    metadata = next((entry for entry in entries if entry.parts == (_METADATA,)), None)
    if metadata is None:
        return Reading(rest=list(entries))
    reading, records = Reading(), _records(metadata)
    folders: dict[str, list[Entry]] = {folder: [] for folder in records}
    for entry in entries:
        top = entry.parts[0]
        if top in records or re.fullmatch(r"submission_\d+", top):
            folders.setdefault(top, []).append(inside(entry))
        elif entry is not metadata:
            reading.rest.append(entry)
    students: dict[tuple[str, str], Student] = {}
    for folder, files in folders.items():
        record = _fields(records.get(folder))
        members = _members(record)
        if not members:
            reading.remarks.append(f"{_METADATA} does not say who handed in {folder}.")
        # The folder's number changes with each attempt, so results are not filed under it.
        ids = [member["sid"] or member["email"] or folder for member in members]
        labels = [f"{m['name']}_{i}".lstrip("_") for m, i in zip(members, ids, strict=True)]
        name, key = "+".join(labels) or folder, "+".join(ids) or folder
        student = students.setdefault(
            (name, key), Student(name, key, NAME, [], {"members": members})
        )
        missing = refused((folder,), f"the export holds no files for {folder}")
        student.attempts.append(_attempt(record, files or [missing]))
    for student in students.values():
        student.attempts = in_order(student.attempts)
        reading.students.append(student)
    return reading


def match(marks: Sequence[Mark], book: Gradebook) -> list[Match]:
    matches = []
    for mark in marks:
        members = mark.identity.get("members", [{"name": "", "sid": mark.key, "email": ""}])
        found = [_member(member, book) for member in members]
        problems = [one.remark for one in found if one.remark]
        rows = sorted({row for one in found for row in one.rows})
        why = "; ".join(problems) if members else f"{_METADATA} does not say whose work it is"
        matches.append(Match(rows, why))
    return matches


def _member(member: dict[str, str], book: Gradebook) -> Match:
    name, sid, email = member["name"], member["sid"], member["email"]
    by_email = book.table.rows_with(email, book.ids)
    rows = sorted({*book.table.rows_with(sid, book.ids), *by_email})
    ids = [f"the {kind} {value}" for kind, value in (("id", sid), ("address", email)) if value]
    if not ids:
        return Match((), f"Gradescope gives no id or address for {name}")
    found = only(rows, book, " or ".join(ids))
    known = book.names_of(rows[0]) if found.rows and name and not by_email else []
    if known and not any(names.agree(name, other) for other in known):
        return Match((), f"row {book.label(rows[0])} has the id {sid}, but not the name {name}")
    return found


def _records(metadata: Entry) -> dict[str, Any]:
    try:
        parts = re.split(rb"(?m)^(?:\.\.\.|---)[ \r]*$", metadata.read())
        documents = [yaml.load(part, _LOADER) or {} for part in parts]
        if not all(isinstance(document, dict) for document in documents):
            raise Ungradable("it is not a list of submissions")
    except (Ungradable, yaml.YAMLError, RecursionError) as error:
        cause = " ".join(str(error).split())
        raise GradingError(
            f"{_METADATA} cannot be read ({cause}). Export the submissions from Gradescope again."
        ) from None
    return {folder: record for document in documents for folder, record in document.items()}


def _fields(record: Any) -> dict[str, Any]:
    """Ruby writes the key "name" as ":name"."""
    return {k.lstrip(":"): v for k, v in record.items()} if isinstance(record, dict) else {}


def _text(value: Any) -> str:
    return value.strip() if isinstance(value, str) and value not in ("~", "null") else ""


def _members(record: dict[str, Any]) -> list[dict[str, str]]:
    submitters = record.get("submitters")
    members = [
        {field: _text(_fields(submitter).get(field)) for field in ("name", "sid", "email")}
        for submitter in (submitters if isinstance(submitters, list) else ())
    ]
    return sorted((m for m in members if any(m.values())), key=lambda m: list(m.values()))


def _attempt(record: dict[str, Any], files: list[Entry]) -> Attempt:
    notes = []
    if record.get("history"):
        notes.append("Gradescope exports only the active attempt, so the others were not graded")
    time = None
    if text := _text(record.get("created_at")):
        try:
            time = parse_time(text, utc=True)
        except GradingError:
            notes.append(f"the time {text!r} cannot be read")
    return Attempt(tuple(files), time=time, notes=tuple(notes))
