"""What is sent to whoever runs a notebook, and what comes back. All of it is plain data."""

import functools
import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import rfedu

Output = dict[str, Any]
#: The lessons, which only a wheel has, and the code that publishes them.
_NEVER_GRADES = ("_content", "publishing")


@functools.cache
def package_digest() -> str:
    """Changes when any file of the package that could change a mark does, be it code or data."""
    home, digest = Path(rfedu.__file__).parent, hashlib.sha256()
    for path in sorted(home.rglob("*"), key=Path.as_posix):
        name = path.relative_to(home)
        stray = any(part.startswith(".") or part == "__pycache__" for part in name.parts)
        if path.is_file() and not stray and name.parts[0] not in _NEVER_GRADES:
            content = hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n"))
            digest.update(os.fsencode(name.as_posix()) + content.digest())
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
    #: If so, a machine that has no sandbox refuses the job.
    require_sandbox: bool = False


@dataclass(frozen=True)
class Outcome:
    """Each step's outputs by id, or the `failure` that prevented them."""

    outputs: dict[str, list[Output]]
    sandboxed: bool
    failure: str = ""
