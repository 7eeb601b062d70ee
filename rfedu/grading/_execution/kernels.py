"""Starting a fresh kernel for each run of a notebook.

On Linux, kernels are forked from a template process, through jupyter_client's provisioner
interface. Elsewhere they are ordinary kernels, which cost a second or two more each.
"""

import contextlib
import errno
import json
import os
import queue
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
import zmq
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import KernelManager
from jupyter_client.provisioning.provisioner_base import KernelProvisionerBase

from rfedu.grading._errors import GradingError
from rfedu.grading._execution import preload, sandbox
from rfedu.grading._execution.job import Job

_LARGEST_MESSAGE_BYTES = 64 * 2**20
_OPTIONS = ["--HistoryManager.enabled=False", "--InteractiveShell.colors=nocolor"]


class KernelTrouble(Exception):
    """The machinery failed, through no fault that can be pinned on a cell."""


@dataclass
class Kernel:
    manager: KernelManager
    client: BlockingKernelClient
    #: The kernel and all that it has started are this process or its descendants.
    root: psutil.Process
    #: How many processes in that tree belong to the grader.
    overhead: int

    def published(self, timeout_s: float) -> dict[str, Any]:
        """The next message of output. Raises queue.Empty, or ValueError for a forged message.

        The client's own method costs several times as much: it enters an event loop for each
        message, and parses dates that are of no use here.
        """
        socket, session = self.client.iopub_channel.socket, self.client.session
        if socket is None or not socket.poll(round(1000 * timeout_s)):
            raise queue.Empty
        _, frames = session.feed_identities(socket.recv_multipart())
        signature, header, parent, metadata, content = map(bytes, frames[:5])
        if signature != session.sign([header, parent, metadata, content]):
            raise ValueError("the message has a wrong signature")
        return {
            "msg_type": session.unpack(header)["msg_type"],
            "parent_header": session.unpack(parent),
            "content": session.unpack(content),
        }

    def processes(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            return [self.root, *self.root.children(recursive=True)][self.overhead :]
        return []


class Launcher:
    """Starts kernels one at a time, each in an empty folder. One thread uses one launcher."""

    def __init__(self, kernels: str, hidden: tuple[str, ...], *, sandboxed: bool) -> None:
        self.forks = sys.platform == "linux" and kernels != "ordinary"
        self.sandboxed = sandboxed
        #: Launchers with equal settings can stand in for each other.
        self.settings = (self.forks, sandboxed, sandbox.covers(hidden) if sandboxed else [])
        self._hidden = hidden
        self._template: _Template | None = None

    def prepare(self) -> None:
        """Start the template process, without waiting for it."""
        if self.forks and self._template is None:
            self._template = _Template(self.sandboxed, self._hidden)

    @contextlib.contextmanager
    def kernel(self, job: Job) -> Iterator[Kernel]:
        self.prepare()
        with contextlib.ExitStack() as stack:
            if self._template is not None:
                stack.callback(self._reset)
                folder = self._template.folder
            else:
                folder = _new_folder()
                stack.callback(_remove, folder)
            (folder / "work").mkdir()
            _write(folder / "work", job.files)
            yield self._start(folder, job, stack)

    def close(self) -> None:
        if self._template is not None:
            self._template.close()
            self._template = None

    def _start(self, folder: Path, job: Job, stack: contextlib.ExitStack) -> Kernel:
        context: zmq.Context[Any] = zmq.Context()
        context.setsockopt(zmq.MAXMSGSIZE, _LARGEST_MESSAGE_BYTES)
        context.setsockopt(zmq.RECONNECT_IVL, 10)
        stack.callback(context.destroy, 0)
        manager = KernelManager(
            kernel_spec_manager=_ThisPython(),
            connection_file=str(folder / "kernel.json"),
            context=context,
        )
        if sys.platform != "win32":
            manager.transport, manager.ip = "ipc", str(folder / "k")
        if self._template is not None:
            manager.provisioner = _Forked(parent=manager, kernel_spec=manager.kernel_spec)
            manager.provisioner.use(
                self._template, {**vars(job.limits), "modules": preload.modules(job.steps)}
            )
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        environment = {**os.environ, **_environment(folder)}
        manager.start_kernel(cwd=str(folder / "work"), env=environment, **quiet)
        stack.callback(manager.shutdown_kernel, now=True)
        client = manager.client(context=context)
        client.start_channels(stdin=False, hb=False, control=False)
        stack.callback(client.stop_channels)
        if self._template is not None:
            root = psutil.Process(self._template.process.pid)
            return Kernel(manager, client, root, 2 if self.sandboxed else 1)
        kernel = Kernel(manager, client, psutil.Process(getattr(manager.provisioner, "pid", -1)), 0)
        stack.callback(lambda: _kill(kernel.processes()[1:]))
        return kernel

    def _reset(self) -> None:
        if self._template is not None and not self._template.reset():
            self.close()


class _Template:
    """The grader's end of a process running ``template.py``."""

    def __init__(self, sandboxed: bool, hidden: tuple[str, ...]) -> None:
        self.folder, self._used = _new_folder(), False
        try:
            self._start(sandboxed, hidden)
        except BaseException:
            _remove(self.folder)
            raise

    def _start(self, sandboxed: bool, hidden: tuple[str, ...]) -> None:
        environment = _environment(self.folder)
        if sandboxed:
            command = sandbox.command(self.folder, hidden)
            environment |= sandbox.environment()
        else:
            command, environment = [], {**os.environ, **environment}
        _copy_font_list(self.folder / "matplotlib")
        environment["MPLCONFIGDIR"] = str(self.folder / "matplotlib")
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [*command, sys.executable, "-P", str(Path(__file__).with_name("template.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=environment,
            start_new_session=True,
            bufsize=0,
        )

    def ask(self, do: str, *, patience_s: float = 30, **details: Any) -> Any:
        assert self.process.stdin is not None and self.process.stdout is not None
        self._used = True
        with contextlib.suppress(OSError, ValueError):
            self.process.stdin.write(json.dumps({"do": do, **details}).encode() + b"\n")
            if select.select([self.process.stdout], [], [], patience_s)[0]:
                return json.loads(self.process.stdout.readline())
        self.process.kill()
        self._log.seek(0)
        last = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        raise KernelTrouble(f"the process that starts kernels stopped. {''.join(last)}".strip())

    def reset(self) -> bool:
        """Remove all that the last kernel left. If that fails, this template must not be reused."""
        try:
            clean = bool(self.ask("clear"))
            self.folder.chmod(0o700)
            for entry in list(self.folder.iterdir()):
                _remove(entry)
            return clean and not any(self.folder.iterdir())
        except (KernelTrouble, OSError):
            return False

    def close(self) -> None:
        if not self._used:  # it has no kernel to end, and may still be loading its libraries
            self.process.kill()
        try:
            self.process.communicate(timeout=5)
        except (subprocess.TimeoutExpired, OSError, ValueError):
            self.process.kill()
            self.process.wait()
        self._log.close()
        _remove(self.folder)


class _Forked(KernelProvisionerBase):
    """Provisions a kernel by asking the template to fork."""

    _running = False
    _exit_code: int | None = None

    def use(self, template: _Template, details: dict[str, Any]) -> None:
        self._template, self._details = template, details

    @property
    def has_process(self) -> bool:
        return self._running

    async def pre_launch(self, **kwargs: Any) -> dict[str, Any]:
        manager: Any = self.parent
        manager.write_connection_file()
        self.connection_info = manager.get_connection_info()
        return {"cmd": ["-f", manager.connection_file, *_OPTIONS], "cwd": kwargs["cwd"]}

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        details = {"arguments": cmd, "cwd": kwargs["cwd"], **self._details}
        self._template.ask("start", patience_s=300, **details)
        self._running = True
        return self.connection_info

    async def poll(self) -> int | None:
        if self._exit_code is None:
            self._exit_code = self._tell("poll", otherwise=-1)
        return self._exit_code

    async def wait(self) -> int | None:
        while await self.poll() is None:
            time.sleep(0.01)
        self._running = False
        return self._exit_code

    async def send_signal(self, signum: int) -> None:
        if signum == signal.SIGINT:
            self._tell("interrupt")
        else:
            await self.kill()

    async def kill(self, restart: bool = False) -> None:
        self._tell("clear")
        self._exit_code = -1

    async def terminate(self, restart: bool = False) -> None:
        await self.kill()

    async def cleanup(self, restart: bool = False) -> None:
        self._running = False

    def _tell(self, do: str, otherwise: Any = None) -> Any:
        try:
            return self._template.ask(do)
        except KernelTrouble:
            return otherwise


class _ThisPython(KernelSpecManager):
    """Whatever kernel a notebook names, it runs in the Python that has this package."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=[*launch, *_OPTIONS], language="python")


def _environment(folder: Path) -> dict[str, str]:
    return {
        "IPYTHONDIR": str(folder / "ipython"),
        "MALLOC_ARENA_MAX": "2",  # each arena reserves 64 MB of the address space that is limited
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "NBGRADER_EXECUTION": "autograde",
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        **sandbox.package_path(),
    }


def _write(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        except OSError as error:  # any other is about a name that this system cannot hold
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise GradingError(
                    f"The disk that holds {folder} is full. Free some space, and run the same "
                    "command again."
                ) from error


def _copy_font_list(target: Path) -> None:
    """Without its list of fonts, Matplotlib spends seconds making a new one."""
    target.mkdir()
    cache = Path(os.environ.get("XDG_CACHE_HOME", "~/.cache")).expanduser() / "matplotlib"
    for path in Path(os.environ.get("MPLCONFIGDIR", cache)).glob("fontlist-*.json"):
        shutil.copy(path, target)


def _new_folder() -> Path:
    # The path of a Unix socket may have only about 100 characters.
    short = len(tempfile.gettempdir()) < 60 or sys.platform == "win32"
    return Path(tempfile.mkdtemp(prefix="rfedu-", dir=None if short else "/tmp")).resolve()


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError, RecursionError):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()
