"""Reading the cells out of whatever a student's editor saved."""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rfedu.grading._errors import Ungradable

MOST_CELLS = 2000
LARGEST_SOURCE_BYTES = 5 * 2**20
_MOST_LINES_SEARCHED = 150


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    #: The names that the cell still carries: nbgrader's, then the notebook's own.
    ids: tuple[str, ...] = ()
    checksum: str = ""
    attachments: Any = None
    #: Whether its metadata says that it was read-only.
    locked: bool = False
    #: What nbgrader adds to the text when it makes the checksum.
    salt: str = ""
    #: Whether its metadata says that it was an answer cell.
    is_answer: bool = False

    @property
    def is_untouched(self) -> bool:
        return self._has_checksum(self.source)

    def handed_out(self) -> str | None:
        """The text before the student added lines round it or inside it, if the checksum shows."""
        texts = _shorter(self.source) if self.checksum else iter(())
        return next(filter(self._has_checksum, texts), None)

    def _has_checksum(self, text: str) -> bool:
        content = (text + self.salt).encode(errors="replace")
        return hashlib.md5(content, usedforsecurity=False).hexdigest() == self.checksum


def _shorter(text: str) -> Iterator[str]:
    """A text, then each run of its lines, and the text without each such run."""
    yield text
    lines = text.split("\n")
    if len(lines) <= _MOST_LINES_SEARCHED and len(text) < 20_000:
        for start in range(len(lines)):
            for end in range(len(lines), start, -1):
                yield (run := "\n".join(lines[start:end]))
                yield f"{run}\n"
                yield "\n".join(lines[:start] + lines[end:])


def read_cells(name: str, content: bytes) -> list[Cell]:
    """Outputs and metadata are left behind, so no damage to them matters."""
    if not content.strip():
        raise Ungradable(f"{name} is empty")
    try:
        try:
            notebook = json.loads(content, strict=False)  # this detects UTF-8, 16 and 32
        except UnicodeError:
            notebook = json.loads(_mended(content), strict=False)
    except (ValueError, RecursionError):
        raise Ungradable(f"{name} {_what_it_is(content)}") from None
    found = _get(notebook, "cells")
    if not isinstance(found, list):
        raise Ungradable(f"{name} is JSON, but not a notebook: it has no list of cells")
    if len(found) > MOST_CELLS:
        raise Ungradable(f"{name} has more than {MOST_CELLS:,} cells")
    cells = [_cell(raw) for raw in found if isinstance(raw, dict)]
    if sum(len(cell.source) for cell in cells) > LARGEST_SOURCE_BYTES:
        raise Ungradable(f"{name} has more than {LARGEST_SOURCE_BYTES >> 20} MB of code and text")
    return cells


def _mended(content: bytes) -> str:
    """UTF-8 with a stray byte, or else a file that a Windows editor saved in its code page."""
    mostly_utf8 = not content.decode("utf-8", "ignore").isascii()
    return content.decode("utf-8-sig" if mostly_utf8 else "cp1252", "replace")


def _cell(raw: dict[str, Any]) -> Cell:
    source = raw.get("source")
    text = "".join(map(str, source)) if isinstance(source, list) else str(source or "")
    text = text.encode(errors="replace").decode().replace("\r\n", "\n")
    # Some versions of VS Code nest the metadata, and Colab keeps the id there.
    role = _get(raw, "metadata", "nbgrader") or _get(
        raw, "metadata", "custom", "metadata", "nbgrader"
    )
    ids = (_get(role, "grade_id"), raw.get("id"), _get(raw, "metadata", "id"))
    graded, solution = bool(_get(role, "grade")), bool(_get(role, "solution"))
    locked = not solution and (graded or bool(_get(role, "locked")))
    points = _get(role, "points")
    worth = (
        float(points) if graded and isinstance(points, int | float) and abs(points) < 1e9 else ""
    )
    return Cell(
        "code" if raw.get("cell_type") == "code" else "markdown",
        text,
        tuple(name for name in ids if isinstance(name, str)),
        str(_get(role, "checksum") or ""),
        _pictures(raw.get("attachments")),
        locked,
        f"{raw.get('cell_type')}{graded}{solution}{locked}{ids[0]}{worth}",
        solution,
    )


def _pictures(attachments: Any) -> dict[str, dict[str, str]] | None:
    """Pictures pasted into a written answer."""
    kept = {
        name: {kind: data}
        for name, bundle in (attachments.items() if isinstance(attachments, dict) else ())
        for kind in ("image/jpeg", "image/png")
        if isinstance(data := _get(bundle, kind), str) and re.fullmatch(r"[\w+/=\s]+", data)
    }
    return kept or None


def _get(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _what_it_is(content: bytes) -> str:
    start = content[:2000].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    for sign, kind in [(b"%pdf", "a PDF"), (b"pk\x03", "a zip or Office file"), (b"<", "HTML")]:
        if start.startswith(sign):
            return f"is {kind}, not a notebook"
    if start.startswith(b"{"):
        return "is a damaged notebook: its JSON is invalid or cut short"
    return "is not a notebook"
