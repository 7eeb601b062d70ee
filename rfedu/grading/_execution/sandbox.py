"""Confining kernels with bubblewrap: no network, and no files but Python's and their own."""

import functools
import os
import shutil
import site
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import rfedu

PACKAGE = Path(rfedu.__file__).parent
SCRATCH = "/tmp/scratch"

_ISOLATION = ["--unshare-all", "--die-with-parent", "--new-session", "--as-pid-1"]
_ISOLATION += ["--cap-drop", "ALL"]
_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store"]
_SYSTEM += ["/etc/alternatives", "/etc/fonts", "/etc/ld.so.cache", "/etc/localtime"]


@functools.cache
def available() -> bool:
    """Whether bubblewrap is installed and allowed to work, which some containers forbid."""
    if sys.platform != "linux" or shutil.which("bwrap") is None:
        return False
    trial = [*command(None, ()), sys.executable, "-c", "import numpy"]
    return subprocess.run(trial, capture_output=True, stdin=subprocess.DEVNULL).returncode == 0


def command(work: Path | None, hidden: Sequence[str]) -> list[str]:
    """The start of a command line. Only `work` is writable, and `hidden` folders are covered."""
    python = [sys.prefix, sys.base_prefix, *site.getsitepackages(), site.getusersitepackages()]
    shown = [
        path for path in dict.fromkeys([*_SYSTEM, *python, str(PACKAGE)]) if Path(path).exists()
    ]
    words = [shutil.which("bwrap") or "bwrap", *_ISOLATION, "--proc", "/proc", "--dev", "/dev"]
    for folder in (SCRATCH, "/dev/shm"):
        words += [*(["--size", str(256 * 2**20)] if _can_limit_size() else []), "--tmpfs", folder]
    for path in shown:
        words += ["--ro-bind", path, path]
    for secret in map(Path, hidden):
        for path in shown:
            real = os.path.realpath(path)
            if secret.exists() and secret.is_relative_to(real):
                inside = str(Path(path) / secret.relative_to(real))
                cover = ["--tmpfs", inside, "--remount-ro"]
                words += [*(cover if secret.is_dir() else ["--ro-bind", os.devnull]), inside]
    if work is not None:
        words += ["--bind", str(work), str(work)]
    return [*words, "--remount-ro", "/dev", "--remount-ro", "/", "--chdir", "/"]


@functools.cache
def _can_limit_size() -> bool:
    return "--size" in subprocess.run(["bwrap", "--help"], capture_output=True, text=True).stdout
