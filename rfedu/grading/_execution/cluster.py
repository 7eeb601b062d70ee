"""Running jobs on a Dask cluster whose workers come and go.

The grader chooses each job's worker itself. So no job reaches a worker that has not been
inspected, and the grader knows which jobs were on a worker when it was lost.
"""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future, wait
from dataclasses import dataclass
from typing import Any

from tqdm import tqdm

from rfedu.grading._errors import GradingError
from rfedu.grading._execution import advice, execute, remote, scheduler
from rfedu.grading._execution.job import Job, Outcome
from rfedu.grading._execution.scheduler import Listing, Scheduler, WorkerLost

#: How long to wait for a worker when there is none, and for a new worker to be inspected.
WORKER_WAIT_S: float = 120
#: A worker that the scheduler has not heard from for this long counts as lost.
WORKER_SILENCE_S: float = 60
#: A job fails when this many workers were lost while they ran it.
MOST_LOSSES = 3
_POLL_S = 0.25


@dataclass
class _Worker:
    address: str
    listing: Listing
    inspection: Future[Any]
    joined: float
    heard: float
    admitted: bool = False
    lost: bool = False
    #: How many of its threads are taken.
    busy: int = 0

    @property
    def present(self) -> bool:
        return not self.lost and time.monotonic() - self.heard < WORKER_SILENCE_S


class _Interrupted(Exception):
    pass


@contextlib.contextmanager
def connect(address: str, common: Job) -> Iterator["Cluster"]:
    """A cluster with at least one worker. All the workers that it has now have been inspected."""
    with scheduler.connect(address) as connection:
        cluster = Cluster(connection, common)
        try:
            cluster.open()
            yield cluster
        finally:
            cluster.close()


class Cluster:
    def __init__(self, connection: Scheduler, common: Job) -> None:
        self._scheduler, self._common = connection, common
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._closed = threading.Event()
        #: Guards all that follows.
        self._changed = threading.Condition()
        self._workers: dict[str, _Worker] = {}
        self._fault: GradingError | None = None
        self._listed = self._had_workers = False
        self._empty_since: float | None = None
        self._waiting_to_be_alone = 0
        self._obstacles: set[str] = set()

    @property
    def threads(self) -> int:
        with self._changed:
            return sum(worker.listing.threads for worker in self._ready())

    def open(self) -> None:
        self._watcher.start()
        with self._changed:
            while not self._ready() or any(
                worker.present and not worker.admitted for worker in self._workers.values()
            ):
                self._pause()
            self._check()

    def close(self) -> None:
        self._closed.set()
        self._watcher.join()

    def run(self, job: Job) -> Outcome:
        """Run a job and wait for it. Raises GradingError if the cluster cannot go on."""
        call = remote.execution(job)
        try:
            for losses in range(MOST_LOSSES):
                # After a loss it runs alone, so that one harmful job cannot fail its neighbours.
                with self._place(alone=losses > 0) as worker, contextlib.suppress(WorkerLost):
                    return self._run_on(worker, call)
        except _Interrupted:
            return Outcome({}, True, "grading was interrupted")
        failure = f"a worker of the cluster stopped each of the {MOST_LOSSES} times that it was run"
        return Outcome({}, not self._obstacles, failure)

    def _run_on(self, worker: _Worker, call: bytes) -> Outcome:
        task = self._scheduler.submit(worker.address, call)
        try:
            while not wait([task], _POLL_S).done and not task.cancelled():
                self._check()
                if execute.stop.is_set():
                    raise _Interrupted
                if not worker.present:
                    raise WorkerLost
        finally:
            task.cancel()
        try:
            outcome: Outcome = task.result()
        except WorkerLost:
            raise
        except Exception as error:
            if isinstance(error, CancelledError) or not self._scheduler.connected:
                raise self._fail(self._scheduler.lost("it closed the connection")) from error
            raise self._fail(_unfit(worker, error)) from error
        return outcome

    @contextlib.contextmanager
    def _place(self, *, alone: bool) -> Iterator[_Worker]:
        """Hold one thread of a worker, or all its threads."""
        with self._changed:
            self._waiting_to_be_alone += alone
            try:
                while (worker := self._free_worker(alone)) is None:
                    if execute.stop.is_set():
                        raise _Interrupted
                    self._pause()
            finally:
                self._waiting_to_be_alone -= alone
            taken = worker.listing.threads if alone else 1
            worker.busy += taken
        try:
            yield worker
        finally:
            with self._changed:
                worker.busy -= taken
                self._changed.notify_all()

    def _free_worker(self, alone: bool) -> _Worker | None:
        self._check()
        if self._waiting_to_be_alone and not alone:
            return None
        free = [w for w in self._ready() if w.busy < (1 if alone else w.listing.threads)]
        return min(free, key=lambda worker: worker.busy, default=None)

    def _ready(self) -> list[_Worker]:
        return [worker for worker in self._workers.values() if worker.admitted and worker.present]

    def _pause(self) -> None:
        """Wait a moment for a worker, and give up if there has been none for too long."""
        self._check()
        if self._listed and not any(worker.present for worker in self._workers.values()):
            address = self._scheduler.address
            none = f"The Dask scheduler at {address} has no workers"
            if self._had_workers:
                none = f"No worker is left on the Dask scheduler at {address}"
            if self._empty_since is None:
                self._empty_since = time.monotonic()
                _say(
                    f"{none}. Waiting up to {WORKER_WAIT_S:g} s for one. "
                    f"To start a worker, run: dask worker {address}"
                )
            elif time.monotonic() - self._empty_since > WORKER_WAIT_S:
                message = (
                    f"{none}, and none came within {WORKER_WAIT_S:g} s. The marks that were "
                    f"already stored are kept. Start a worker with `dask worker {address}`, and "
                    "run the same command again."
                )
                raise self._fail(GradingError(message))
        self._changed.wait(_POLL_S)

    def _check(self) -> None:
        if self._fault is not None:
            raise GradingError(str(self._fault)) from self._fault

    def _fail(self, fault: GradingError) -> GradingError:
        """The first fault ends every job, and is the one that all of them report."""
        with self._changed:
            self._fault = self._fault or fault
            self._changed.notify_all()
            return GradingError(str(self._fault))

    def _watch(self) -> None:
        try:
            while self._fault is None and (listings := self._listings()) is not None:
                with self._changed:
                    self._update(listings)
                    self._changed.notify_all()
                self._closed.wait(_POLL_S)
        except GradingError as fault:
            self._fail(fault)
        except TimeoutError:
            self._fail(self._scheduler.lost(f"it did not answer for {scheduler.PATIENCE_S:g} s"))
        except Exception as error:  # without this thread, jobs could wait for ever
            self._fail(self._scheduler.lost(f"{type(error).__name__}: {error}"))

    def _listings(self) -> dict[str, Listing] | None:
        """The scheduler's workers, or None once the cluster is closed."""
        asked = self._scheduler.workers()
        try:
            while not self._closed.is_set():
                answered = wait([asked], _POLL_S).done
                if not self._scheduler.connected:
                    raise self._scheduler.lost("it closed the connection")
                if answered:
                    return asked.result()
        except ConnectionError as error:
            raise self._scheduler.lost("it closed the connection") from error
        finally:
            asked.cancel()
        return None

    def _update(self, listings: dict[str, Listing]) -> None:
        now, self._listed = time.monotonic(), True
        for address in self._workers.keys() - listings.keys():
            gone = self._workers.pop(address)
            gone.lost = True
            gone.inspection.cancel()
        for address, listing in listings.items():
            if address not in self._workers:
                self._workers[address] = _Worker(address, listing, self._inspect(address), now, now)
            worker = self._workers[address]
            if listing != worker.listing:
                worker.listing, worker.heard = listing, now
            if not worker.admitted and worker.present:
                self._admit(worker)
        if self._ready():
            if self._empty_since is not None:
                _say("A worker has joined, and grading goes on.")
            self._empty_since, self._had_workers = None, True

    def _inspect(self, address: str) -> Future[Any]:
        return self._scheduler.ask(address, remote.inspection(self._common))

    def _admit(self, worker: _Worker) -> None:
        """Let a worker take jobs if its inspection has ended well."""
        late = time.monotonic() - worker.joined > WORKER_WAIT_S
        if not worker.inspection.done():
            if late:
                raise _unfit(worker, TimeoutError(f"it did not answer for {WORKER_WAIT_S:g} s"))
        elif (error := worker.inspection.exception()) is None:
            if obstacle := worker.inspection.result():
                self._unconfined(worker, obstacle)
            worker.admitted = True
        elif isinstance(error, OSError) and not late:  # it may be leaving the cluster
            worker.inspection = self._inspect(worker.address)
        else:
            raise _unfit(worker, error)

    def _unconfined(self, worker: _Worker, obstacle: str) -> None:
        where = f" on the worker at {worker.address}"
        if self._common.require_sandbox:
            raise GradingError(advice.refusal(obstacle, where))
        if not self._obstacles:
            _say(advice.warning(obstacle, where))
        else:
            why = "The cause is given above." if obstacle in self._obstacles else obstacle
            _say(f"Warning: students' code also runs without a sandbox{where}. {why}")
        self._obstacles.add(obstacle)


def _unfit(worker: _Worker, error: BaseException) -> GradingError:
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, GradingError):
        cause = str(error)
    elif isinstance(error, ImportError | AttributeError):
        cause = (
            f"It does not have rfedu, or it has another version ({cause}). Install the same "
            "version of rfedu on every machine, and restart the workers."
        )
    else:
        cause = f'The error was: "{cause}". Read that worker\'s log, and restart the worker.'
    return GradingError(f"The worker at {worker.address} cannot grade. {cause}")


def _say(text: str) -> None:
    tqdm.write(text, file=sys.stderr)  # on a line apart from the progress bar
