"""What is sent to whoever runs a notebook, and what comes back. All of it is plain data."""

import functools
import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import rfedu

Output = dict[str, Any]


@functools.cache
def package_digest() -> str:
    """Changes when any code that could change a mark does."""
    home, digest = Path(rfedu.__file__).parent, hashlib.sha256()
    for pattern in (
        "units.py",
        "validity.py",
        "models/**/*.py",
        "practice/**/*.py",
        "grading/**/*.py",
    ):
        for path in sorted(home.glob(pattern), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@dataclass(frozen=True)
class Limits:
    """What one submission may use."""

    cell_s: float = 30
    memory_mb: int = 2048
    processes: int = 64
    file_mb: int = 100
    #: Output beyond these is dropped, and the cell goes on.
    cell_text_bytes: int = 100_000
    notebook_output_bytes: int = 10_000_000

    @property
    def notebook_s(self) -> float:
        """Enough for a dozen cells to run out of time and be stopped."""
        return 12 * (self.cell_s + 5) + 60


@dataclass(frozen=True)
class Step:
    """A code cell. The instructor's own cells are `trusted`."""

    id: str
    source: str
    trusted: bool
    #: Run silently first, to restore what a student's cell may have removed.
    before: str = ""
    is_test: bool = False


@dataclass(frozen=True)
class Job:
    steps: tuple[Step, ...]
    limits: Limits
    #: Files to put beside the notebook, by relative path.
    files: dict[str, bytes] = field(default_factory=dict)
    #: Folders that the sandbox must not show, even inside the Python installation.
    hidden: tuple[str, ...] = ()
    kernels: str = "auto"
    package: str = field(default_factory=package_digest)


@dataclass(frozen=True)
class Outcome:
    """Each step's outputs by id, or the `failure` that prevented them."""

    outputs: dict[str, list[Output]]
    sandboxed: bool
    failure: str = ""
