"""Running a notebook's cells so that a fault costs only the cell it is in.

A cell that runs out of time is interrupted, as a student would do. If the kernel ignores that,
dies, or breaks a limit, the notebook starts again in a new kernel with only that cell's imports
and definitions.
"""

import contextlib
import json
import queue
import threading
import time
from pathlib import Path
from typing import Any

import psutil

from rfedu.grading._code import definitions
from rfedu.grading._execution.job import Limits, Output, Step
from rfedu.grading._execution.kernels import Kernel, KernelTrouble

#: How long a kernel may take to start.
START_S: float = 120
_POLL_S = 0.1
_GRACE_S = 3
_KEPT_KEYS = {
    "stream": ("name", "text"),
    "error": ("ename", "evalue", "traceback"),
    "display_data": ("data", "metadata"),
    "execute_result": ("data", "metadata", "execution_count"),
}

_PRELUDE = Path(__file__).with_name("prelude.py").read_text("utf-8")


class _Fatal(Exception):
    """The kernel cannot go on after this cell."""


class OutOfTime(Exception):
    """The notebook's time is over, or grading was stopped."""


class Run:
    """One pass through a notebook, in one kernel."""

    def __init__(
        self, kernel: Kernel, limits: Limits, deadline: float, stop: threading.Event
    ) -> None:
        self._stop = stop
        self._kernel, self._limits, self._deadline = kernel, limits, deadline
        self._room = limits.notebook_output_bytes
        self._next_look = time.monotonic() + 3 * _POLL_S

    def all(
        self, steps: tuple[Step, ...], faults: dict[str, list[Output]]
    ) -> dict[str, list[Output]] | None:
        """Every step's outputs; or None, with `faults` extended, if a new kernel is needed."""
        self._connect()
        outputs: dict[str, list[Output]] = {}
        culprit, after_student = None, False
        for step in steps:
            # A cell that is fatal twice over is left out altogether.
            strikes = len(faults.get(step.id, []))
            source = step.source
            if strikes:
                source = "" if step.trusted or strikes > 1 else definitions(source)
            began = False
            try:
                if step.before or after_student:  # this also shows that the kernel still answers
                    self._cell(step.before or "pass", silent=True)
                began = True
                outputs[step.id] = [*self._cell(source, step.trusted), *faults.get(step.id, [])[:1]]
            except _Fatal as fatal:
                # Between cells, or in a harmless one, blame what an earlier cell left running.
                harmless = not began or not source or (step.trusted and not step.is_test)
                blamed = culprit if harmless else step.id
                if blamed is None or len(faults.get(blamed, [])) == 2:
                    raise KernelTrouble(str(fatal)) from None
                faults.setdefault(blamed, []).append(_error("CellStopped", str(fatal)))
                return None
            if outputs[step.id][-1:] and outputs[step.id][-1].get("ename") == "CellTimeout":
                faults.setdefault(step.id, outputs[step.id][-1:])
            after_student = bool(source) and not step.trusted
            culprit = step.id if after_student else culprit
        return outputs

    def _connect(self) -> None:
        """Wait until output arrives, since what is published before then is lost."""
        client, give_up = self._kernel.client, time.monotonic() + START_S
        while True:
            client.kernel_info()
            with contextlib.suppress(queue.Empty):
                client.shell_channel.get_msg(timeout=1)
                self._kernel.published(0.02)
                break
            if self._stop.is_set():
                raise OutOfTime
            if not self._kernel.manager.is_alive() or time.monotonic() > give_up:
                raise KernelTrouble("the kernel did not start")
        try:
            source = f"{_PRELUDE}\nprepare(shell, {self._limits.cell_text_bytes + 1})"
            outputs = self._cell(f"exec({source!r}, {{'shell': get_ipython()}})", silent=True)
        except _Fatal as fatal:
            raise KernelTrouble(str(fatal)) from None
        for output in outputs:
            if output["output_type"] == "error":
                raise KernelTrouble(f"{output['ename']}: {output['evalue']}")

    def _cell(self, source: str, trusted: bool = True, *, silent: bool = False) -> list[Output]:
        client, limit_s = self._kernel.client, self._limits.cell_s
        request = client.execute(source, silent=silent, allow_stdin=False, stop_on_error=False)
        collected = _Collected(self._limits.cell_text_bytes, 10**6 if trusted else self._room)
        late = f"it was stopped after {limit_s:g} s. Look for a loop that never ends."
        due, interrupted = time.monotonic() + limit_s, False
        while True:
            self._watch()
            if time.monotonic() > due:
                if interrupted:
                    raise _Fatal(late)
                self._kernel.manager.interrupt_kernel()
                due, interrupted = time.monotonic() + _GRACE_S, True
            try:
                message = self._kernel.published(_POLL_S)
                if message["parent_header"].get("msg_id") != request:
                    continue
                if message["content"].get("execution_state") == "idle":
                    break
                collected.add(message["msg_type"], message["content"])
            except queue.Empty:
                if not self._kernel.manager.is_alive():
                    raise _Fatal("it crashed Python, or ran out of memory or processes.") from None
            except (ValueError, KeyError, TypeError, AttributeError):  # not a valid message
                continue
        self._room -= 0 if trusted else collected.size
        if not interrupted:
            return collected.outputs
        kept = [output for output in collected.outputs if output["output_type"] != "error"]
        return [*kept, _error("CellTimeout", late)]

    def _watch(self) -> None:
        now = time.monotonic()
        if now > self._deadline or self._stop.is_set():
            raise OutOfTime
        if now < self._next_look:
            return
        self._next_look = now + 3 * _POLL_S
        processes, used = self._kernel.processes(), 0
        if len(processes) > self._limits.processes:
            raise _Fatal(f"it started more than {self._limits.processes} processes.")
        for process in processes:
            with contextlib.suppress(psutil.Error):
                # Forked processes share most of their pages, which only pss divides among them.
                memory: Any = process.memory_info()
                if len(processes) > 1:
                    with contextlib.suppress(psutil.AccessDenied):
                        memory = process.memory_full_info()
                used += getattr(memory, "pss", memory.rss)
        if used > (self._limits.memory_mb + 300) * 2**20:  # the libraries need some too
            raise _Fatal(f"it used more than {self._limits.memory_mb} MB of memory.")


class _Collected:
    """One cell's outputs, within a size."""

    def __init__(self, text_bytes: int, room: int) -> None:
        self.outputs: list[Output] = []
        self.size = 0
        self._text_left, self._room, self._cut = text_bytes, room, False

    def add(self, kind: str, content: dict[str, Any]) -> None:
        if kind == "clear_output":
            self.outputs.clear()
        if kind not in _KEPT_KEYS:
            return
        output = {"output_type": kind, **{key: content[key] for key in _KEPT_KEYS[kind]}}
        if kind == "error":
            output["ename"], output["evalue"] = str(output["ename"]), str(output["evalue"])[:1000]
            output["traceback"] = [str(line)[:2000] for line in output["traceback"][-20:]]
        cut = False
        if kind == "stream":
            cut = len(output["text"]) > self._text_left
            output["text"] = output["text"][: self._text_left]
            self._text_left -= len(output["text"])
        size = len(json.dumps(output))
        # What decides a score is kept however much came before it.
        decisive = (
            kind in ("error", "execute_result") and size < 50_000 and len(self.outputs) < 1000
        )
        if decisive or (self.size + size <= self._room and len(self.outputs) < 500):
            self.size += size
            self._append(output)
        else:
            cut = True
        if cut and not self._cut:
            self._cut = True
            self._append({"output_type": "stream", "name": "stdout", "text": "\n[Output cut]\n"})

    def _append(self, output: Output) -> None:
        last = self.outputs[-1] if self.outputs else {}
        if output["output_type"] == "stream" and last.get("name") == output["name"]:
            last["text"] += output["text"]
        else:
            self.outputs.append(output)


def _error(name: str, text: str) -> Output:
    return {"output_type": "error", "ename": name, "evalue": text, "traceback": [f"{name}: {text}"]}
