"""Where jobs run: in kernels on this machine, or on the workers of a Dask cluster."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator

from rfedu.grading._errors import GradingError
from rfedu.grading._execution import execute, sandbox
from rfedu.grading._execution.job import Job, Outcome

Runner = Callable[[Job], Outcome]
UNCONFINED = (
    "Warning: there is no sandbox, so students' code runs with your own access to files and the "
    "network. On Linux, install bubblewrap and leave --kernels at auto."
)


@contextlib.contextmanager
def runner(
    common: Job, scheduler: str | None, jobs: int | None, *, require_sandbox: bool = False
) -> Iterator[tuple[Runner, int]]:
    """A function that runs one job and waits for it, and how many threads should call it."""
    if scheduler is None:
        if common.kernels != "auto" or not sandbox.available():
            if require_sandbox:
                raise GradingError("--require-sandbox was given, but there is no sandbox")
            print(UNCONFINED, file=sys.stderr)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        execute.stop.clear()
        try:
            yield execute.run, jobs or min(cores or 1, 8)
        finally:
            execute.close()
        return
    try:
        from distributed import Client
    except ImportError:
        raise GradingError(
            '--scheduler needs Dask. In the clone, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(scheduler, timeout=20, set_as_default=False)
    except (OSError, ValueError) as error:
        raise GradingError(f"no Dask scheduler answered at {scheduler}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise GradingError(f"the scheduler at {scheduler} has no workers") from None

        def run(job: Job) -> Outcome:
            # A job carries all that it needs, and Dask reruns it if its worker is lost.
            future = client.submit(execute.run, job, pure=False)
            while not execute.stop.is_set():
                with contextlib.suppress(TimeoutError):
                    outcome: Outcome = future.result(timeout=1)
                    return outcome
            return Outcome({}, True, "grading was interrupted")

        execute.stop.clear()
        yield run, jobs or 2 * sum(client.nthreads().values())
