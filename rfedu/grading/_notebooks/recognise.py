"""Deciding which of a homework's notebooks a student's file is, if it is any of them."""

import re
from collections.abc import Sequence

from rfedu.grading._code import squeezed
from rfedu.grading._errors import Ungradable
from rfedu.grading._notebooks.masters import ID_CELL, Homework, Master, is_test
from rfedu.grading._notebooks.read_only import similarity
from rfedu.grading._notebooks.submission import Cell

START = re.compile(r"""practice\.start\(\s*["']([\w-]+)["']""")


class Recogniser:
    def __init__(self, homework: Homework) -> None:
        self._homework = homework.name
        self._signs = [_Signs(master) for master in homework.masters]

    def notebook(self, name: str, cells: Sequence[Cell]) -> str:
        """The master's name. `name` is the file's."""
        declared = {m for cell in cells if cell.kind == "code" for m in START.findall(cell.source)}
        likely = [signs for signs in self._signs if signs.starts & declared]
        if declared and not likely:
            raise Ungradable(f"{name} is the wrong homework: {min(declared)}, not {self._homework}")
        likely = likely or [signs for signs in self._signs if signs.texts_in(cells)]
        likely = likely or [signs for signs in self._signs if signs.reworded(name, cells)]
        if not likely:
            raise Ungradable(
                f"{name} is not {self._homework}: it has none of that homework's cells"
            )
        if len(likely) == 1:
            return likely[0].name
        ranks = {s.name: (s.texts_in(cells) + s.ids_in(cells), s.name in name) for s in likely}
        best = [notebook for notebook, rank in ranks.items() if rank == max(ranks.values())]
        if len(best) > 1:
            raise Ungradable(f"{name} could be either {best[0]} or {best[1]}; give it that name")
        return best[0]


class _Signs:
    """What marks a notebook as a copy of one master."""

    def __init__(self, master: Master) -> None:
        self.name = master.name
        cells = [*master.with_tests().cells, *master.released().cells]
        self.starts = {name for cell in cells for name in START.findall(cell.source)}
        telling = [
            cell
            for cell in cells
            if not ID_CELL.search(cell.source) and (len(cell.source) > 60 or is_test(cell))
        ]
        self._checksums = {cell.metadata.get("nbgrader", {}).get("checksum") for cell in telling}
        self._texts = {
            squeezed(cell.source): cell.source for cell in telling if cell.source.strip()
        }
        self._ids = {cell.metadata.get("nbgrader", {}).get("grade_id") for cell in cells} - {None}

    def texts_in(self, cells: Sequence[Cell]) -> int:
        return sum(
            c.checksum in self._checksums or squeezed(c.source) in self._texts for c in cells
        )

    def ids_in(self, cells: Sequence[Cell]) -> int:
        return len(self._ids & {name for cell in cells for name in cell.ids})

    def reworded(self, name: str, cells: Sequence[Cell]) -> bool:
        """Ids such as q1-answer recur in every homework, so they need a second sign."""
        named = re.search(rf"(?<![^\W_]){re.escape(self.name)}(?![^\W_])", name)
        alike = sum(
            any(similarity(cell.source, text) > 0.7 for cell in cells[:200])
            for text in self._texts.values()
        )
        by_ids = 2 * self.ids_in(cells) >= len(self._ids) and bool(named or alike)
        return by_ids or 2 * alike > len(self._texts)
