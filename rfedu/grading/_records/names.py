"""Filing each submission under the right student, and never over another student's work."""

import contextlib
import hashlib
import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from rfedu.grading._attempts import upload_digest
from rfedu.grading._errors import GradingError, Ungradable
from rfedu.grading._lms import Student
from rfedu.grading._records.results import Flag, Result
from rfedu.grading._times import parse_time
from rfedu.practice._personal import normalise_id

_COMMON_WORDS = (
    "answers?|assignment|copy|exercises?|final|homework|hw|ipynb|notebook|of|solutions?|"
    "submission|untitled|v"
)


class Register:
    """The results that a folder holds. `titles` are the names of the homework and its notebooks."""

    def __init__(self, results: Sequence[Result], titles: Collection[str], source: str) -> None:
        self.results = {result.student: result for result in results}
        self._titles = sorted(map(str.casefold, titles), key=len, reverse=True)
        self._source = source
        self._taken = {name.casefold() for name in self.results}
        self._told = False
        self._aliases: dict[str, str] = {}

    def name_as(self, students: Sequence[Student], name: str) -> None:
        """The instructor has said whose the one submission is."""
        if len(students) != 1:
            raise GradingError(
                f"--student names one student, but the download holds {len(students)}"
            )
        known = [r for r in self.results.values() if name.casefold() == r.student.casefold()]
        known = known or [r for r in self.results.values() if name == r.key]
        if len(known) == 1:
            students[0].name = known[0].student
        else:
            students[0].name = name
            students[0].key = students[0].key if students[0].system else name
        self._told = True

    def match(self, students: Sequence[Student]) -> None:
        """Give each student the name that their earlier result has, or else a name that is free."""
        unclaimed, new = dict(self.results), list(students)
        for same in (_same_key, _same_name, _same_file):
            pairs = [(s, r) for s in new for r in unclaimed.values() if same(s, r)]
            for student, result in pairs:
                rivals = [pair for pair in pairs if pair[0] is student or pair[1] is result]
                named = [pair for pair in rivals if pair[0].name == pair[1].student]
                if same is _same_file and all(pair[0] is student for pair in rivals):
                    # Format 1 may have a result for each attempt. Take the one that was marked.
                    named = [max(rivals, key=lambda pair: (_is_marked(pair[1]), _is_last(*pair)))]
                if result.student in unclaimed and [(id(s), id(r)) for s, r in named or rivals] == [
                    (id(student), id(result))
                ]:
                    self._aliases[result.student] = student.name
                    student.name = unclaimed.pop(result.student).student
                    new = [other for other in new if other is not student]
        clashing = [student for student in new if student.name.casefold() in self._taken]
        self._taken |= {student.name.casefold() for student in new}
        for student in clashing:
            student.name = self._free(student.name)

    def is_outdated(self, student: Student, rule: str) -> bool:
        """Whether the folder has later work of a student's than this download has."""
        earlier = self.results.get(student.name)
        if earlier is None or earlier.failure or student.lone or self._told:
            return False
        times = [attempt.time for attempt in student.attempts if attempt.time]
        dated = earlier.time and rule == "last" and len(times) == len(student.attempts) > 0
        if dated and earlier.time and max(times) != parse_time(earlier.time):
            return max(times) < parse_time(earlier.time) and not _holds(
                student, earlier.file_digest
            )
        new, old = (int(who.identity.get("serial", 0)) for who in (student, earlier))
        if new and old and new != old:
            return new < old
        if earlier.source == self._source or not earlier.superseded:
            return False
        if _holds(student, earlier.file_digest):
            return False
        known = earlier.superseded
        return upload_digest(student.attempts) in known or (
            len(student.attempts) == 1 and _holds(student, *known)
        )

    def is_certain(self, student: Student) -> bool:
        """Whether a submission is sure to be filed under the name that it has now."""
        earlier = self.results.get(student.name)
        by_name = not self.is_nameless(student) and earlier is not None and earlier.typed_id is None
        return self._told or bool(student.system) or by_name

    def is_nameless(self, student: Student) -> bool:
        """Whether a file's name is only the homework's, as in "hw04_link_budgets (1)"."""
        if self._told or student.system:
            return False
        rest = student.key.casefold()
        for title in self._titles:
            rest = re.sub(rf"(?<![^\W_]){re.escape(title)}(?![^\W_])", " hw ", rest)
        words = re.findall(r"[^\W\d_]+|\d{3,}", rest)  # a long number is a student's
        return bool(words) and all(re.fullmatch(_COMMON_WORDS, word) for word in words)

    def place(self, student: Student, result: Result) -> Result | None:
        """Settle whose a new result is. Returns the earlier result that it replaces."""
        nameless = self.is_nameless(student)
        result.source, result.alias = self._source, self._aliases.get(result.student, "")
        if nameless and student.lone and result.typed_id:
            known = [name for name in self.results if normalise_id(name) == result.typed_id]
            result.student = result.key = known[0] if known else result.typed_id
            result.named_by_id = True
        earlier = self.results.get(result.student)
        if earlier is not None and earlier.file_digest == result.file_digest:
            # Moodle's time is in its worksheet, which a later run may be given without.
            result.time = result.time or earlier.time
        if earlier is None or student.system:
            return earlier
        doubt = "" if self._told else self._doubt(result, earlier, nameless)
        if not doubt:
            result.named_by_id &= earlier.named_by_id
            result.alias = earlier.alias
            result.key, result.system, result.identity = (
                earlier.key,
                earlier.system,
                earlier.identity,
            )
            return earlier
        if student.lone:
            raise GradingError(
                f"{result.file or student.name} was not graded, because it would replace the "
                f"submission of {earlier.student}, and {doubt}. Say whose it is: add --student "
                "NAME."
            )
        if earlier.source == self._source:
            result.flags.append(Flag(f"it replaced a submission with the same name, and {doubt}"))
            return earlier
        return self._beside(result, earlier, doubt)

    def _beside(self, result: Result, earlier: Result, doubt: str) -> Result | None:
        """File a result next to the one whose name it has."""
        for other in self.results.values():
            if (other.key, other.source) == (result.key, self._source):
                result.student = other.student
                return other
        result.student = self._free(result.student)
        result.flags.append(
            Flag(
                f"it has the same name as the submission of {earlier.student}, but {doubt}, so "
                "both were kept"
            )
        )
        return None

    def _doubt(self, result: Result, earlier: Result, nameless: bool) -> str:
        """Why a result may not be by the student whose name it has."""
        if earlier.file_digest in ("", result.file_digest):
            return ""
        old, new = earlier.typed_id, result.typed_id
        if old and new is not None and new not in (old, normalise_id(result.student)):
            return f"its student_id is {new!r}, not {old!r}"
        # Format 1 did not record the source. One result alone is a reader's own work.
        own = not earlier.source and len(self.results) == 1 and earlier.file == result.file
        if nameless and earlier.source != self._source and not own:
            return "its file name does not say whose it is"
        return ""

    def _free(self, name: str) -> str:
        names = (f"{name} ({count})" for count in itertools.count(2))
        free = next(other for other in names if other.casefold() not in self._taken)
        self._taken.add(free.casefold())
        return free


def _is_marked(result: Result) -> bool:
    return any(q.written and q.score is not None and not q.empty for q in result.questions)


def _is_last(student: Student, result: Result) -> bool:
    return _holds(replace(student, attempts=student.attempts[-1:]), result.file_digest)


def _same_key(student: Student, result: Result) -> bool:
    """A system's number alone is not enough, since another course or a group may have it too."""
    names = {
        re.sub(r" \(\d+\)$", "", name) for name in (student.name, result.alias or result.student)
    }
    return (student.system, student.key) == (result.system, result.key) and len(names) == 1


def _same_name(student: Student, result: Result) -> bool:
    """A file that is named after a student. Blackboard's key also holds the assignment's title."""
    systems = {student.system, result.system}
    return student.name == result.student and ("" in systems or systems == {"blackboard"})


def _same_file(student: Student, result: Result) -> bool:
    """The same work under a new name: no longer anonymous, or from a layout that is now known."""
    if not student.system:
        return False
    if student.system == result.system:
        renamed = result.student in student.name or student.name in result.student
        if not (student.key == result.key or renamed or result.student.startswith("anon_")):
            return False
    elif result.version or result.system:
        return False
    return _holds(student, result.file_digest, ending=result.file)


def _holds(student: Student, *digests: str, ending: str | None = None) -> bool:
    """Whether one of a student's files has one of these digests, and a name that fits `ending`."""
    for entry in (entry for attempt in student.attempts for entry in attempt.files):
        with contextlib.suppress(Ungradable):
            named = ending is None or ending.endswith(entry.name)
            if named and hashlib.sha256(entry.read()).hexdigest() in digests:
                return True
    return False
