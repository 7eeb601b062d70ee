"""Filling in an exported gradebook. A mark reaches a row only when nothing speaks against it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rfedu.grading._errors import GradingError
from rfedu.grading._lms import names
from rfedu.grading._lms.gradebook import IDENTITY, Table, Unfillable, number
from rfedu.grading._lms.model import Mark
from rfedu.grading._lms.system import Match, listed
from rfedu.grading._lms.systems import GRADEBOOKS, SYSTEMS
from rfedu.grading._sheet import Sheet


@dataclass(frozen=True)
class Filled:
    content: bytes
    count: int
    #: What the instructor should know: who did not match, and what was left alone.
    remarks: list[str]


class Roster:
    """An exported gradebook. Opening it finds the column, so that mistakes show before grading."""

    def __init__(self, path: Path, homework: str, column: str | None) -> None:
        self.path, self.sheet = path, Sheet.read(path)
        self._table = table = Table(self.sheet)
        if not table.header:
            raise GradingError(f"{path} has no rows with several columns. Export it again as CSV.")
        self.book = next(kind for kind in GRADEBOOKS if kind.fits(table))(table)
        self._column = self._find_column(homework, column)

    def fill(self, marks: Sequence[Mark]) -> Filled:
        table, column = self._table, self._column
        remarks = [
            f"The file was read as {self.book.title}, and the column is {self._heading(column)}."
        ]
        claims = self._claims(marks, remarks)
        changes: dict[tuple[int, int], str] = {}
        left: dict[str, list[int]] = {}
        for row in self.book.students:
            try:
                changes[row, column] = self._cell(row, claims.get(row, []), remarks)
            except Unfillable as cause:
                left.setdefault(str(cause), []).append(row)
        for why, rows in left.items():
            labels = ", ".join(map(self.book.label, rows))
            start = f"Row {labels} is" if len(rows) == 1 else f"Rows {labels} are"
            remarks.append(f"{start} unchanged: {why}.")
        replaced = [
            f"{table.shown(row, column)} in row {self.book.label(row)}"
            for (row, _), text in changes.items()
            if number(table.at(row, column), ".") not in (None, number(text))
        ]
        if replaced:
            remarks.append(f"Other marks were already there, and are replaced: {listed(replaced)}.")
        return Filled(self.sheet.edited(changes), len(changes), list(dict.fromkeys(remarks)))

    def _claims(self, marks: Sequence[Mark], remarks: list[str]) -> dict[int, list[Mark]]:
        """Each system finds the rows for the marks of its own downloads."""
        systems = {system.NAME: system for system in SYSTEMS}
        claims: dict[int, list[Mark]] = {}
        unmatched: dict[str, list[str]] = {}
        for name in dict.fromkeys(mark.system for mark in marks):
            own = [mark for mark in marks if mark.system == name]
            unknown = [Match((), f"this version of rfedu does not know the system {name}")] * len(
                own
            )
            matches = systems[name].match(own, self.book) if name in systems else unknown
            for mark, match in zip(own, matches, strict=True):
                for row in match.rows:
                    claims.setdefault(row, []).append(mark)
                if not match.rows:
                    unmatched.setdefault(match.remark, []).append(mark.student)
                elif match.remark:
                    remarks.append(f"{mark.student}: {match.remark}.")
        remarks += [
            f"No mark is filled in for {', '.join(who)}: {why}." for why, who in unmatched.items()
        ]
        return claims

    def _cell(self, row: int, claims: list[Mark], remarks: list[str]) -> str:
        if not claims:
            raise Unfillable("no submission was matched")
        if len(claims) > 1:
            who = " and ".join(mark.student for mark in claims)
            raise Unfillable(f"{who} both match. Enter the right mark by hand")
        mark = claims[0]
        if mark.held:
            raise Unfillable(mark.held.rstrip("."))
        if mark.score is None:
            raise Unfillable("grading failed, and grades.csv gives the cause")
        self.book.check_open(row, self._column)
        maximum = self.book.maximum(row, self._column)
        if maximum is None:
            remarks.append(
                f"The file states no maximum, so the marks are out of {mark.max_score:g}."
            )
            return self._written(mark.score)
        if mark.max_score <= 0:
            raise Unfillable(f"the homework has no points that could be scaled to {maximum:g}")
        if maximum != mark.max_score:
            remarks.append(
                f"Marks out of {mark.max_score:g} were scaled to the maximum, {maximum:g}."
            )
        score = mark.score * maximum / mark.max_score
        if round(score, 2) > round(maximum, 2):
            label = self.book.label(row)
            remarks.append(
                f"Row {label}: the score of {score:g} is capped at the maximum, {maximum:g}."
            )
        # Rounding to two decimals must not pass the maximum either.
        return self._written(min(score, math.floor(maximum * 100 + 1e-6) / 100))

    def _written(self, score: float) -> str:
        """With a decimal comma if the file has them, or has semicolons and no decimals at all."""
        mark = self._table.decimal_mark or ("," if self.sheet.separator == ";" else ".")
        return f"{score:.2f}".rstrip("0").rstrip(".").replace(".", mark)

    def _find_column(self, homework: str, column: str | None) -> int:
        table, book = self._table, self.book
        every = range(len(table.header))
        if column is None:
            found = book.columns_for(homework)
        else:
            wanted = names.plain(column)
            headings = [
                set(map(names.plain, names.spellings(table.raw(table.top, i)))) for i in every
            ]
            found = [i for i in every if wanted in headings[i]]
            found = found or [i for i in every if book.title_of(i) == wanted]
            found = found or [i for i in every if any(_holds(h, wanted) for h in headings[i])]
        if len(found) != 1:
            raise GradingError(
                f"{'several columns' if found else 'no column'} of {self.path} "
                f"can be taken for {column or homework}. "
                f"Choose with --column from: {', '.join(map(self._heading, found or every))}"
            )
        if found[0] in {*table.headed(IDENTITY), *book.ids, book.own_id, *book.name_columns}:
            raise GradingError(
                f"the column {self._heading(found[0])} identifies students. "
                "Choose a column of marks with --column."
            )
        return found[0]

    def _heading(self, column: int) -> str:
        return repr(self._table.shown(self._table.top, column))


def _holds(heading: str, part: str) -> bool:
    """ "HW 1" is a part of "HW 1 Points Grade", but not of "HW 14"."""
    _, found, after = heading.partition(part)
    return bool(found) and not (part[-1].isdigit() and after[:1].isdigit())
