"""A CSV file that can be edited a cell at a time, leaving every other byte as it was.

The csv module cannot do that: it rewrites quotation marks and line ends.
"""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from rfedu.grading._errors import GradingError

LARGEST_BYTES = 50 * 2**20
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]


class Cell(NamedTuple):
    value: str
    start: int
    end: int


@dataclass
class Sheet:
    path: Path
    text: str
    mark: bytes
    encoding: str
    separator: str
    rows: list[list[Cell]]

    @classmethod
    def read(cls, path: Path) -> Self:
        if path.stat().st_size > LARGEST_BYTES:
            raise GradingError(f"{path} is larger than {LARGEST_BYTES >> 20} MB")
        content = path.read_bytes()
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise GradingError(f"{path} is a workbook; export it as CSV")
        mark, encoding = next(((m, e) for m, e in _MARKS if content.startswith(m)), (b"", "utf-8"))
        if not mark and b"\0" in content[:40]:
            encoding = "utf-16-le" if content[1:40:2].count(0) > 5 else "utf-16-be"
        try:
            # Bytes of an unknown code page pass through untouched, as lone surrogates.
            handling = "surrogateescape" if encoding == "utf-8" else "strict"
            text = content[len(mark) :].decode(encoding, handling)
        except UnicodeError:
            raise GradingError(f"{path} is damaged: it is not valid {encoding}") from None
        separator = max(",;\t|", key=lambda candidate: _fit(text[:20_000], candidate))
        return cls(path, text, mark, encoding, separator, _split(text, separator))

    def values(self, *, as_text: bool = False) -> list[list[str]]:
        """With `as_text`, refuse an unknown code page rather than misread a name."""
        if as_text and (found := re.search("[\udc80-\udcff]", self.text)):
            line = self.text.count("\n", 0, found.start()) + 1
            raise GradingError(f"{self.path}, line {line}: unknown encoding; save it as CSV UTF-8")
        return [[cell.value for cell in row] for row in self.rows]

    def edited(self, changes: dict[tuple[int, int], str]) -> bytes:
        """The file with new values at some (row, column) positions. They must be plain text."""
        pieces, done = [], 0
        for (row, column), value in sorted(changes.items()):
            cells = self.rows[row]
            if column < len(cells):
                start, end, padding = cells[column].start, cells[column].end, ""
            else:
                start = end = cells[-1].end
                padding = self.separator * (column + 1 - len(cells))
            quoted = self.text[start:end].startswith('"') or self.separator in value
            pieces += [self.text[done:start], padding, f'"{value}"' if quoted else value]
            done = end
        text = "".join([*pieces, self.text[done:]])
        return self.mark + text.encode(self.encoding, "surrogateescape")


def _split(text: str, separator: str) -> list[list[Cell]]:
    mark = re.escape(separator)
    field = re.compile(rf'( *"((?:[^"]|"")*+)"[^{mark}\r\n]*|[^{mark}\r\n]*)({mark}|\r*\n|\r|\Z)')
    rows: list[list[Cell]] = [[]]
    for found in field.finditer(text):
        if found.start() == len(text) and not rows[-1]:
            break
        value = found[1] if found[2] is None else found[2].replace('""', '"')
        rows[-1].append(Cell(value, *found.span(1)))
        if found[3] != separator:
            rows.append([])
    return rows[:-1]


def _fit(text: str, separator: str) -> tuple[int, int]:
    """The true separator gives the most rows of one width, then the most columns."""
    widths = [len(row) for row in _split(text, separator) if len(row) > 1]
    return max(((widths.count(width), width) for width in set(widths)), default=(0, 0))
