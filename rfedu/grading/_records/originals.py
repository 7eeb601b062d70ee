"""Keeping what each student handed in, so that it can be graded again when the master changes."""

import contextlib
import io
import json
import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from rfedu.grading._attempts import Choice, Copy, Work
from rfedu.grading._errors import GradingError, Ungradable
from rfedu.grading._notebooks.recognise import Recogniser
from rfedu.grading._notebooks.submission import read_cells
from rfedu.grading._records.results import write

_LIST = "contents.json"


def keep(path: Path, choice: Choice) -> None:
    """Write a zip with a folder for each notebook, which holds it and the files beside it."""
    works = []
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for first, work in enumerate(choice.works, 1):
            copies = []
            for second, copy in enumerate(work.copies, 1):
                folder = f"{first}-{second}"
                for name, content in {**copy.files, copy.name: copy.content}.items():
                    archive.writestr(_member(folder, name), content)
                copies.append({"folder": folder, "name": copy.name, "files": list(copy.files)})
            time = work.time.isoformat() if work.time else None
            late = work.flagged_late
            works.append(
                {
                    "copies": copies,
                    "time": time,
                    "late": late,
                    "notes": work.notes,
                    "pictures": work.pictures,
                }
            )
        archive.writestr(_LIST, json.dumps({"works": works, "notes": choice.notes}, indent=1))
    write(path, packed.getvalue())


def reopen(path: Path, recogniser: Recogniser) -> Choice:
    """A notebook that the homework no longer has is left out."""
    try:
        with zipfile.ZipFile(path) as archive:
            stored = json.loads(archive.read(_LIST))
            works = [
                Work(
                    tuple(_copies(archive, work["copies"], recogniser)),
                    time=datetime.fromisoformat(work["time"]) if work["time"] else None,
                    flagged_late=work["late"],
                    notes=tuple(work["notes"]),
                    pictures=tuple(work["pictures"]),
                )
                for work in stored["works"]
            ]
            return Choice([work for work in works if work.copies], stored["notes"])
    except (zipfile.BadZipFile, KeyError, ValueError) as error:
        raise GradingError(
            f"{path} is damaged ({error}). Delete it, and grade that student's submission again."
        ) from None


def _copies(archive: zipfile.ZipFile, listed: list[Any], recogniser: Recogniser) -> Iterator[Copy]:
    for kept in listed:
        name, folder = kept["name"], kept["folder"]
        files = {file: archive.read(_member(folder, file)) for file in kept["files"]}
        cells = read_cells(name, content := archive.read(_member(folder, name)))
        with contextlib.suppress(Ungradable):
            yield Copy(recogniser.notebook(name, cells), name, content, cells, files)


def _member(folder: str, name: str) -> str:
    return f"{folder}/{name.encode(errors='backslashreplace').decode()}".replace("\\", "%")
