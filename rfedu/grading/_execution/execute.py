"""Running a job on this machine, and telling a submission's failure from the machine's."""

import atexit
import threading
import time

import zmq

from rfedu.grading._errors import GradingError
from rfedu.grading._execution import advice, sandbox
from rfedu.grading._execution.cells import OutOfTime, Run
from rfedu.grading._execution.job import Job, Outcome, Output, Step, package_digest
from rfedu.grading._execution.kernels import KernelTrouble, Launcher

OTHER_VERSION = (
    "It has another version of rfedu than the command that grades. Install the same version of "
    "rfedu on every machine, and restart the workers."
)
_TROUBLES = (KernelTrouble, OSError, zmq.ZMQError)

#: Each thread has its own, because a sandbox ends with the thread that started it.
_launchers: dict[int, Launcher] = {}
#: At most one launcher, started ahead of need by a thread that outlives the jobs.
_spare: list[Launcher] = []
_lock = threading.Lock()
#: Set to abandon every run that is under way.
stop = threading.Event()


def run(job: Job) -> Outcome:
    """Run a job, in any thread of any process that has the same package.

    Raises GradingError if this machine cannot run it, whatever the notebook holds.
    """
    if job.package != package_digest():
        raise GradingError(OTHER_VERSION)
    obstacle = sandbox.obstacle(job.kernels)
    if obstacle and job.require_sandbox:
        raise GradingError(advice.refusal(obstacle))
    launcher = _launcher_for(job, sandboxed=not obstacle)
    faults: dict[str, list[Output]] = {}
    deadline, mishaps = time.monotonic() + job.limits.notebook_s, 0
    try:
        while True:
            try:
                if (outputs := _attempt(launcher, job, deadline, faults)) is not None:
                    return Outcome(outputs, launcher.sandboxed)
            except _TROUBLES as trouble:
                launcher.close()
                _prove_machine(launcher, job)
                if (mishaps := mishaps + 1) == 2:
                    return Outcome({}, launcher.sandboxed, f"no kernel could run it: {trouble}")
    except OutOfTime:
        failure = f"the notebook was still running after {job.limits.notebook_s:g} s"
        return Outcome(
            {}, launcher.sandboxed, "grading was interrupted" if stop.is_set() else failure
        )


def warm_up(kernels: str = "auto", hidden: tuple[str, ...] = ()) -> None:
    """Start loading the kernels' libraries on another core, for the first job to use.

    Call it as early as possible, from a thread that outlives the jobs. It runs no student's code.
    """
    launcher = Launcher(kernels, hidden, sandboxed=not sandbox.obstacle(kernels))
    with _lock:
        if _spare and _spare[0].settings == launcher.settings:
            return
        if _spare:
            _spare.pop().close()
        try:
            launcher.prepare()
        except OSError as trouble:
            raise _no_kernel(trouble) from trouble
        _spare.append(launcher)


@atexit.register
def close() -> None:
    """End the template processes of all threads."""
    with _lock:
        while _spare:
            _spare.pop().close()
        while _launchers:
            _launchers.popitem()[1].close()
    sandbox.forget()


def _attempt(
    launcher: Launcher, job: Job, deadline: float, faults: dict[str, list[Output]]
) -> dict[str, list[Output]] | None:
    with launcher.kernel(job) as kernel:
        return Run(kernel, job.limits, deadline, stop).all(job.steps, faults)


def _prove_machine(launcher: Launcher, job: Job) -> None:
    """Run a notebook with nothing of the student's. If that fails, the machine is at fault."""
    control = Job((Step("control", "pass", True),), job.limits)
    try:
        _attempt(launcher, control, float("inf"), {})
    except _TROUBLES as trouble:
        launcher.close()
        raise _no_kernel(trouble) from trouble


def _no_kernel(trouble: Exception) -> GradingError:
    return GradingError(
        f'This machine cannot start a Python kernel, even for an empty notebook: "{trouble}". '
        "Check that it has free memory and disk space, that --memory and --timeout are not too "
        "small, and that `python -m ipykernel --version` works. Then run the same command again."
    )


def _launcher_for(job: Job, *, sandboxed: bool) -> Launcher:
    thread, fresh = threading.get_ident(), Launcher(job.kernels, job.hidden, sandboxed=sandboxed)
    with _lock:
        if thread in _launchers and _launchers[thread].settings != fresh.settings:
            _launchers.pop(thread).close()
        if thread not in _launchers:
            fits = _spare and _spare[0].settings == fresh.settings
            _launchers[thread] = _spare.pop() if fits else fresh
        return _launchers[thread]
