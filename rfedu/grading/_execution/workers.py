"""Where jobs run: in kernels on this machine, or on the workers of a Dask cluster."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace

from rfedu.grading._errors import GradingError
from rfedu.grading._execution import advice, cluster, execute, sandbox
from rfedu.grading._execution.job import Job, Outcome

Runner = Callable[[Job], Outcome]


@contextlib.contextmanager
def runner(
    common: Job, scheduler: str | None, jobs: int | None, *, require_sandbox: bool = False
) -> Iterator[tuple[Runner, int]]:
    """A function that runs one job and waits for it, and how many threads should call it.

    Entering, and the function, raise GradingError if the machinery fails. That is never a
    student's fault, and no mark may be recorded for it.
    """
    required = require_sandbox or common.require_sandbox
    common = replace(common, require_sandbox=required)
    if required and common.kernels != "auto":
        raise GradingError(advice.refusal(advice.turned_off(common.kernels)))
    execute.stop.clear()
    with _here(common) if scheduler is None else _there(common, scheduler) as (run, threads):
        yield (
            lambda job: run(replace(job, require_sandbox=True) if required else job),
            jobs or threads,
        )


@contextlib.contextmanager
def _here(common: Job) -> Iterator[tuple[Runner, int]]:
    try:
        if obstacle := sandbox.obstacle(common.kernels):
            if common.require_sandbox:
                raise GradingError(advice.refusal(obstacle))
            print(advice.warning(obstacle), file=sys.stderr, flush=True)
        execute.warm_up(common.kernels, common.hidden)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        yield execute.run, min(cores or 1, 8)
    finally:
        execute.close()


@contextlib.contextmanager
def _there(common: Job, scheduler: str) -> Iterator[tuple[Runner, int]]:
    with cluster.connect(scheduler, common) as connected:
        # The spare threads prepare the next jobs, and feed workers that join later.
        yield connected.run, max(2 * connected.threads, 8)
