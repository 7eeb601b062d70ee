"""A reader's own copy of the course, and JupyterLab opened on it."""

import hashlib
import json
import os
import re
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import rfedu

FIRST_LESSON = "course/00_start_here.ipynb"
#: Lists the digest of each file as it was copied, which tells an edited file from an old one.
_MANIFEST = ".rfedu-files.json"
_ROOT_OPTION = re.compile(r"--(\w+\.)?allow[-_]root\b")
_ROOT_CAUTION = (
    "Caution: you are root, so a notebook can change any file here. "
    "Outside a container, use an ordinary account."
)


@dataclass
class Copied:
    written: list[str] = field(default_factory=list)
    #: Files that differ from the package's because the reader changed them.
    kept: list[str] = field(default_factory=list)


def content_root() -> Path:
    """The folder that holds course/ and exercises/: in the wheel, or else the clone."""
    package = Path(rfedu.__file__).resolve().parent
    return package / "_content" if (package / "_content").is_dir() else package.parent


def init(target: Path, *, lessons_only: bool = False) -> Copied:
    """Copy the lessons and exercises. An unedited file is brought up to date; no other is."""
    if target.exists() and not target.is_dir():
        raise ValueError(f"{target} is a file, not a folder")
    root, copied = content_root(), Copied()
    if target.resolve() == root:
        return copied
    try:
        digests = dict(json.loads((target / _MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        digests = {}
    folders = ["course"] if lessons_only else ["course", "exercises"]
    for source in sorted(path for folder in folders for path in (root / folder).rglob("*")):
        name = source.relative_to(root).as_posix()
        if not source.is_file() or "/." in name or "__pycache__" in name:
            continue
        content, path = source.read_bytes(), target / name
        present = _digest(path.read_bytes()) if path.exists() else None
        if present not in (None, _digest(content), digests.get(name)):
            copied.kept.append(name)
            continue
        if present != _digest(content):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            copied.written.append(name)
        digests[name] = _digest(content)
    (target / _MANIFEST).write_text(json.dumps(digests, indent=1), encoding="utf-8")
    return copied


def default_folder() -> Path:
    return Path() if Path(FIRST_LESSON).is_file() else Path("rfedu-course")


def lab(folder: Path, options: Sequence[str]) -> int:
    """Run JupyterLab in `folder`, on the first lesson unless the folder is one of marks."""
    page = f"/lab/tree/{FIRST_LESSON}"
    if (folder / "results").is_dir() and (folder / "gradebook.db").is_file():
        page = "/lab"
        print("To mark, choose Nbgrader > Formgrader, then Manual Grading.", flush=True)
    elif not (folder / FIRST_LESSON).is_file():
        init(folder)
        print(f"Copied the course to {folder.resolve()}", flush=True)
    command = [sys.executable, "-m", "jupyterlab"]
    if not any("default_url" in option for option in options):
        command.append(f"--LabApp.default_url={page}")
    if _is_root() and not any(_ROOT_OPTION.match(option) for option in options):
        print(_ROOT_CAUTION, file=sys.stderr, flush=True)
        command.append("--allow-root")  # without which Jupyter stops
    command += options
    environment = jupyter_environment()
    if sys.platform != "win32":
        os.chdir(folder)
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, cwd=folder, env=environment)


def jupyter_environment() -> dict[str, str]:
    """Variables under which this environment's kernel wins over another Python's."""
    scripts = sysconfig.get_path("scripts")  # nbgrader's pages run programs from there
    path = os.pathsep.join([scripts, os.environ.get("PATH", os.defpath)])
    return {"JUPYTER_PREFER_ENV_PATH": "1", **os.environ, "PATH": path}


def _is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
