"""A process that imports the heavy libraries once, then forks a fresh kernel on request.

It runs as a script, inside the sandbox if there is one, and never runs a student's code itself.
Each line on stdin is a JSON request, and each line on stdout the reply. It exits when stdin
closes, taking its kernel with it.
"""

import contextlib
import ctypes
import gc
import importlib
import io
import json
import os
import resource
import select
import shutil
import signal
import sys
import time
from typing import Any

import psutil

_PR_SET_DUMPABLE, _PR_SET_CHILD_SUBREAPER = 4, 36
# Matplotlib's inline backend must not be here: it shows figures only if a kernel imports it.
_PRELOADED = [
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "IPython.core.completerlib",
    "IPython.core.debugger",
    "IPython.core.oinspect",
    "IPython.core.pylabtools",
    "IPython.extensions.storemagic",
    "faulthandler",
    "importlib.resources.readers",
    "tornado.platform.asyncio",
    "numpy.random",
    "scipy.optimize",
    "scipy.special",
    "rfedu.models.budget",
    "rfedu.practice",
]
#: In the sandbox this is process 1, which nothing inside can kill or stop.
_SANDBOXED = os.getpid() == 1


def main() -> None:
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    _preload()
    # Kernels may not read or write this process's memory, and their orphans become its children.
    libc = ctypes.CDLL(None)
    libc.prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0)
    libc.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pristine, kernel, most = _own_limits(), 0, 0
    try:
        while True:
            if not select.select([sys.stdin], [], [], 0.02 if kernel else None)[0]:
                # The grader counts processes too, but too seldom to catch a fork bomb.
                if _SANDBOXED and sum(name.isdigit() for name in os.listdir("/proc")) > 2 * most:
                    _kill_descendants()
                continue
            if not (line := sys.stdin.readline()):
                return
            request, reply = json.loads(line), None
            if request["do"] == "start":
                _import(request["modules"])
                kernel, most = os.fork(), request["processes"]
                if kernel == 0:
                    libc.prctl(_PR_SET_DUMPABLE, 1, 0, 0, 0)
                    replies.close()
                    _become_kernel(request)
            elif request["do"] == "poll":
                reply = _exit_code(kernel)
            elif request["do"] == "interrupt":
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(kernel, signal.SIGINT)
            elif request["do"] == "clear":
                _kill_descendants()
                kernel = 0
                reply = _wipe() and _own_limits() == pristine
            print(json.dumps(reply), file=replies)
    finally:
        _kill_descendants()


def _preload() -> None:
    gc.disable()  # nearly all that is made here stays
    modules: dict[str, Any] = sys.modules
    modules["debugpy"] = None  # ipykernel then leaves out the debugger, which nobody can reach
    _import(_PRELOADED)
    del modules["debugpy"]
    from matplotlib.figure import Figure

    importlib.import_module("matplotlib.pyplot")
    figure = Figure()
    figure.subplots()
    figure.savefig(io.BytesIO())
    gc.freeze()
    gc.enable()


def _import(names: list[str]) -> None:
    for name in names:
        # This only saves time. A kernel that needs the module meets the error itself.
        with contextlib.suppress(Exception):
            importlib.import_module(name)
    gc.freeze()  # the collector would otherwise touch, and so copy, every page in each kernel


def _become_kernel(request: dict[str, Any]) -> None:
    try:
        os.setsid()
        os.nice(5)
        os.chdir(request["cwd"])
        nothing = os.open(os.devnull, os.O_RDWR)
        for descriptor in (0, 1, 2):
            os.dup2(nothing, descriptor)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        limits = {
            resource.RLIMIT_AS: psutil.Process().memory_info().vms + request["memory_mb"] * 2**20,
            resource.RLIMIT_FSIZE: request["file_mb"] * 2**20,
            resource.RLIMIT_CORE: 0,
        }
        for kind, value in limits.items():
            with contextlib.suppress(ValueError):  # it is lower already
                resource.setrlimit(kind, (value, value))
        importlib.import_module("numpy.random").seed()
        from ipykernel.kernelapp import IPKernelApp

        IPKernelApp.launch_instance(argv=request["arguments"])
    finally:
        os._exit(1)


def _exit_code(kernel: int) -> int | None:
    try:
        pid, status = os.waitpid(kernel, os.WNOHANG)
    except ChildProcessError:
        return -signal.SIGKILL
    return os.waitstatus_to_exitcode(status) if pid else None


def _kill_descendants() -> None:
    while True:
        if _SANDBOXED:
            with contextlib.suppress(ProcessLookupError):
                os.kill(-1, signal.SIGKILL)  # every process in the sandbox but this one
        else:
            for process in psutil.Process().children(recursive=True):
                with contextlib.suppress(psutil.Error):
                    process.kill()
        try:
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        except ChildProcessError:
            return
        time.sleep(0.004)


def _wipe() -> bool:
    """Empty the sandbox's scratch folders, so that nothing passes to the next student."""
    folders = ("/tmp/scratch", "/dev/shm") if _SANDBOXED else ()
    try:
        for folder in folders:
            os.chmod(folder, 0o700)
            for entry in list(os.scandir(folder)):
                (shutil.rmtree if entry.is_dir(follow_symlinks=False) else os.unlink)(entry.path)
    except (OSError, RecursionError):
        return False
    return True


def _own_limits() -> list[object]:
    """A kernel could lower these from outside, and later kernels would inherit them."""
    kinds = [getattr(resource, name) for name in dir(resource) if name.startswith("RLIMIT_")]
    scheduling = [os.getpriority(os.PRIO_PROCESS, 0), os.sched_getaffinity(0)]
    return [*map(resource.getrlimit, kinds), *scheduling]


if __name__ == "__main__":
    main()
