"""Reading the cells out of whatever a student's editor saved."""

import json
import re
from dataclasses import dataclass
from typing import Any

from rfedu.grading._errors import Ungradable

MOST_CELLS = 2000
LARGEST_SOURCE_BYTES = 5 * 2**20


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    #: The names that the cell still carries: nbgrader's, then the notebook's own.
    ids: tuple[str, ...] = ()
    checksum: str = ""
    attachments: Any = None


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
    return Cell(
        "code" if raw.get("cell_type") == "code" else "markdown",
        text,
        tuple(name for name in ids if isinstance(name, str)),
        str(_get(role, "checksum") or ""),
        _pictures(raw.get("attachments")),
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
