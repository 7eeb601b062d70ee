"""What a Dask worker is asked to do, packed so that a worker without rfedu can say so.

Dask unpickles a task on the scheduler and again as it reaches the worker, where a missing module
can end the process. Here the task is ``pickle.loads`` of some bytes, and loading them makes the
call. A missing module is then an ordinary error of the task.
"""

import pickle
from collections.abc import Callable
from typing import Any

from rfedu.grading._errors import GradingError
from rfedu.grading._execution import execute, sandbox
from rfedu.grading._execution.job import Job, Outcome, package_digest


def inspection(job: Job) -> bytes:
    """Loads as the obstacle to a sandbox on that machine, which is empty if there is none."""
    return pickle.dumps(_Call(_inspect, job.package, job.kernels))


def execution(job: Job) -> bytes:
    """Loads as the job's outcome."""
    return pickle.dumps(_Call(_execute, job))


class _Call:
    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


def _inspect(package: str, kernels: str) -> str:
    if package != package_digest():
        raise GradingError(execute.OTHER_VERSION)
    sandbox.forget()  # a worker outlives a run, and its machine may have been mended since
    return sandbox.obstacle(kernels)


def _execute(job: Job) -> Outcome:
    try:
        return execute.run(job)
    except GradingError:
        raise
    except Exception as error:  # whatever one submission does, the batch goes on
        failure = f"the grader stopped on {type(error).__name__}: {error}"
        return Outcome({}, not sandbox.obstacle(job.kernels), failure)
