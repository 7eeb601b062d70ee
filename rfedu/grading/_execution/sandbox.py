"""Confining kernels with bubblewrap: no network, and no files but Python's and their own."""

import contextlib
import functools
import os
import re
import shutil
import signal
import site
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import rfedu
from rfedu.grading._execution import advice

#: How long a trial of the sandbox may take.
PATIENCE_S: float = 20
PACKAGE = Path(rfedu.__file__).parent
SCRATCH = "/tmp/scratch"

_ISOLATION = ["--unshare-all", "--die-with-parent", "--new-session", "--as-pid-1"]
_ISOLATION += ["--cap-drop", "ALL"]
_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store"]
_SYSTEM += ["/etc/alternatives", "/etc/fonts", "/etc/ld.so.cache", "/etc/localtime"]
_TRIAL = "import numpy, psutil, rfedu, zmq; print('started')"
_PYTHON_FAULT = re.compile(r"execvp|shared librar|ImportError|ModuleNotFoundError|Fatal Python")


def obstacle(kernels: str = "auto") -> str:
    """Why there can be no sandbox here, and the cure. It is empty if the sandbox works."""
    if sys.platform != "linux":
        return advice.NOT_LINUX
    if kernels != "auto":
        return advice.turned_off(kernels)
    program = shutil.which("bwrap")
    return advice.NOT_INSTALLED if program is None else _try(program)


def available() -> bool:
    return not obstacle()


def forget() -> None:
    """Make the next question about the sandbox try it again."""
    _try.cache_clear()
    _can_limit_size.cache_clear()


def command(work: Path | None, hidden: Sequence[str]) -> list[str]:
    """The start of a command line. Only `work` is writable, and `hidden` folders are covered."""
    program = shutil.which("bwrap") or "bwrap"
    words = [program, *_ISOLATION, "--proc", "/proc", "--dev", "/dev"]
    size = ["--size", str(256 * 2**20)] if _can_limit_size(program) else []
    for folder in (SCRATCH, "/dev/shm"):
        words += [*size, "--tmpfs", folder]
    for path in _shown():
        words += ["--ro-bind", path, path]
    words += covers(hidden)
    if work is not None:
        words += ["--bind", str(work), str(work)]
    return [*words, "--remount-ro", "/dev", "--remount-ro", "/", "--chdir", "/"]


def covers(hidden: Sequence[str]) -> list[str]:
    """The options that cover those of the `hidden` paths that the sandbox would show."""
    words = []
    for path in _shown():
        real = os.path.realpath(path)
        for secret in map(Path, hidden):
            if secret.is_relative_to(real) and secret.exists():
                inside = str(Path(path) / secret.relative_to(real))
                cover = ["--tmpfs", inside, "--remount-ro"]
                words += [*(cover if secret.is_dir() else ["--ro-bind", os.devnull]), inside]
    return words


def environment() -> dict[str, str]:
    """The variables inside the sandbox, which has none of the instructor's."""
    return {
        "HOME": SCRATCH,
        "LANG": "C.UTF-8",
        "PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin",
        "PYTHONUSERBASE": site.getuserbase(),
        "TMPDIR": SCRATCH,
        **package_path(),
    }


def package_path() -> dict[str, str]:
    """The variable that lets another process find this very copy of the package."""
    installed = PACKAGE.parent.name in ("site-packages", "dist-packages")
    return {} if installed else {"PYTHONPATH": str(PACKAGE.parent)}


def _shown() -> list[str]:
    python = [sys.prefix, sys.base_prefix, *site.getsitepackages(), site.getusersitepackages()]
    return [p for p in dict.fromkeys([*_SYSTEM, *python, str(PACKAGE)]) if os.path.exists(p)]


@functools.cache
def _try(program: str) -> str:
    try:
        start = command(None, ())
        status, output = _run([*start, sys.executable, "-P", "-c", _TRIAL])
        if status == 0 and "started" in output.split():
            return ""
        lines = [line for line in output.splitlines() if line.strip()]
        last = lines[-1:] if "Traceback" in output else lines[-3:]
        said = " ".join(last)[:500] or f"exit status {status}, with no message"
        if status == 0 or "Unknown option" in output:
            return advice.unusable(program, said)
        if _PYTHON_FAULT.search(output) or _run([*start, "/bin/sh", "-c", ":"])[0] == 0:
            return advice.no_python(sys.executable, said)
        return advice.refused(os.path.realpath(program), said)
    except subprocess.TimeoutExpired:
        return advice.hung(program, PATIENCE_S)
    except OSError as error:
        return advice.unusable(program, str(error))


@functools.cache
def _can_limit_size(program: str) -> bool:
    return "--size" in _run([program, "--help"])[1]


def _run(words: list[str]) -> tuple[int, str]:
    """The exit status and the output. A program that hangs is killed, with all that it started."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            words,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            env=environment() | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        try:
            status = process.wait(PATIENCE_S)
        except BaseException:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            # One that waits for a dead network drive may outlive even that.
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(1)
            raise
        output.seek(0)
        return status, output.read().decode(errors="replace")
