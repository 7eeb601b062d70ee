"""The connection to a Dask scheduler. Nothing here waits without a limit, or prints."""

import asyncio
import contextlib
import inspect
import logging
import pickle
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from rfedu.grading._errors import GradingError

#: How long a scheduler may take to answer.
PATIENCE_S: float = 30
_LOGGERS = ("asyncio", "dask", "distributed", "tornado")


class WorkerLost(Exception):
    """A worker ended before it had answered."""


@dataclass(frozen=True)
class Listing:
    """What the scheduler knows of a worker."""

    threads: int
    #: By the scheduler's clock. It changes every few seconds while the worker is well.
    last_seen: float


class Scheduler:
    def __init__(self, address: str, client: Any) -> None:
        self.address, self._client = address, client

    def workers(self) -> Future[dict[str, Listing]]:
        async def ask() -> dict[str, Listing]:
            # Newer versions of Dask list five workers unless they are asked for all.
            newer = "n_workers" in inspect.signature(self._client.scheduler_info).parameters
            asked = self._client.scheduler.identity(**({"n_workers": -1} if newer else {}))
            found = (await asyncio.wait_for(asked, PATIENCE_S))["workers"]
            return {name: Listing(w["nthreads"], w["last_seen"]) for name, w in found.items()}

        return self._start(ask())

    def ask(self, worker: str, call: bytes) -> Future[Any]:
        """Load `call` on a worker at once, however busy its threads are."""

        async def ask() -> Any:
            replies = await self._client.run(
                asyncio.to_thread, pickle.loads, call, workers=[worker]
            )
            return replies[worker]

        return self._start(ask())

    def submit(self, worker: str, call: bytes) -> Future[Any]:
        """Load `call` as a task on that worker and no other. Cancelling withdraws the task."""
        from distributed import KilledWorker

        async def submit() -> Any:
            key = f"rfedu-{uuid.uuid4().hex}"
            task = self._client.submit(pickle.loads, call, key=key, workers=[worker])
            try:
                return await task
            except KilledWorker as error:
                raise WorkerLost from error
            finally:
                task.release()

        return self._start(submit())

    @property
    def connected(self) -> bool:
        return bool(self._client.status == "running")

    def lost(self, cause: str) -> GradingError:
        return GradingError(
            f"The Dask scheduler at {self.address} was lost: {cause}. The marks that were already "
            "stored are kept. Start the scheduler and its workers, and run the same command again."
        )

    def _start(self, work: Any) -> Future[Any]:
        return asyncio.run_coroutine_threadsafe(work, self._client.loop.asyncio_loop)


@contextlib.contextmanager
def connect(address: str) -> Iterator[Scheduler]:
    try:
        from distributed import Client
    except ImportError:
        raise GradingError(
            '--scheduler needs Dask. In the clone, run: pip install ".[cluster]"'
        ) from None
    with _quiet():
        try:
            client = Client(address, timeout=PATIENCE_S, set_as_default=False)
        except Exception as error:  # the kind depends on the address, and on what listens there
            raise GradingError(
                f"No Dask scheduler answered at {address} ({str(error) or type(error).__name__}). "
                "Start one with `dask scheduler`, and give --scheduler the address that it prints."
            ) from error
        try:
            yield Scheduler(address, client)
        finally:
            # A lost scheduler cannot confirm the goodbye, and its loss is reported elsewhere.
            with contextlib.suppress(OSError):
                client.close(timeout=2)


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each broken connection. The grader reports the cause once."""
    names = {
        *_LOGGERS,
        *(n for n in list(logging.root.manager.loggerDict) if n.startswith(_LOGGERS)),
    }
    with contextlib.ExitStack() as stack:
        for logger in map(logging.getLogger, names):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module=r"(dask|distributed)\b")
        yield
