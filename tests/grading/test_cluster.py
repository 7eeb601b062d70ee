"""Grading on a Dask cluster that this test starts on the loopback interface, and then breaks."""

import contextlib
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ROOT, missing, optional
from support.classes import Work, grade, hand_in
from support.servers import RFEDU, environment, free_port, running, stand_in_for_bwrap, wait_until

from rfedu.grading._errors import GradingError
from rfedu.grading._execution import cluster, execute, sandbox, scheduler, workers
from rfedu.grading._execution.job import Job, Limits, Step

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's processes or sandbox")
REFUSAL = "echo 'bwrap: No permissions to create new namespace' >&2; exit 1"


class Dask:
    def __init__(self, folder, stack):
        self.address = f"tcp://127.0.0.1:{free_port()}"
        self._folder, self._stack, self._started = folder, stack, 0
        self.scheduler = self._start("scheduler", ["--host", self.address], {})
        client = optional("distributed").Client(self.address, timeout=120, set_as_default=False)
        client.close()

    def worker(self, threads=1, nanny="--no-nanny", **variables):
        words = [self.address, "--nthreads", str(threads), nanny, "--host", "127.0.0.1"]
        return self._start("worker", words, variables)

    def runner(self, **options):
        return workers.runner(job("", **options), self.address, None)

    def _start(self, kind, words, variables):
        self._started += 1
        home = self._folder / f"{kind}{self._started}"
        home.mkdir()
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *words]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        # A killed worker cannot remove its temporary files.
        env = environment(**{"TMPDIR": self._folder, **variables})
        return self._stack.enter_context(running(command, home / "log", cwd=home, env=env))


@pytest.fixture
def dask(tmp_path_factory):
    optional("distributed")
    with contextlib.ExitStack() as stack:
        yield Dask(tmp_path_factory.mktemp("dask"), stack)


@pytest.fixture
def pool():
    with ThreadPoolExecutor(4) as threads:
        yield threads
        execute.stop.set()


def job(source, **options):
    return Job((Step("a", source, False),), Limits(cell_s=300), **options)


def answer(outcome):
    assert not outcome.failure
    return outcome.outputs["a"][-1]["data"]["text/plain"]


def held(folder):
    """A job that makes the file `began`, and goes on once there is a file `go`."""
    source = (
        f"import pathlib, time; folder = pathlib.Path({str(folder)!r})\n"
        "(folder / 'began').touch()\n"
        "while not (folder / 'go').exists(): time.sleep(0.05)\n42"
    )
    return job(source, kernels="forked")


def test_a_cluster_that_loses_a_worker(dask, pool, tmp_path):
    slow = Work().append("q1-answer", "import time; time.sleep(2)")
    files = {f"s{number}.ipynb": slow for number in range(4)}
    folder = hand_in(tmp_path / "in", files | {"t.ipynb": Work().delete("q2-answer")})
    doomed, _ = dask.worker(), dask.worker()
    with optional("distributed").Client(dask.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

        def strike():
            wait_until(lambda: list((tmp_path / "out").glob("results/hw04/*.json")))
            wait_until(lambda: all(client.processing().values()))
            doomed.kill()

        struck = pool.submit(strike)
        rows = grade(folder, tmp_path / "out", "--scheduler", dask.address)
        struck.result()
        assert len(client.nthreads()) == 1
    assert [row["score"] for row in rows.values()] == ["92"] * 4 + ["82"]


def test_no_scheduler(monkeypatch):
    optional("distributed")
    monkeypatch.setattr(scheduler, "PATIENCE_S", 1)
    unused = f"tcp://127.0.0.1:{free_port()}"
    with pytest.raises(GradingError, match="No Dask scheduler"), workers.runner(job(""), unused, 1):
        pytest.fail("the runner was opened")


def test_no_workers_from_the_start(dask, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "WORKER_WAIT_S", 1)
    with pytest.raises(GradingError, match="no workers, and none came within 1 s"), dask.runner():
        pytest.fail("the runner was opened")
    assert capsys.readouterr().err.count("Waiting up to 1 s") == 1


@linux
def test_the_last_worker_is_waited_for_but_not_for_ever(dask, pool, tmp_path, monkeypatch, capsys):
    first = dask.worker()
    with dask.runner(kernels="forked") as (run, _):
        outcome = pool.submit(run, held(tmp_path))
        wait_until((tmp_path / "began").exists)
        first.kill()
        wait_until(lambda: "No worker is left" in capsys.readouterr().err)
        (tmp_path / "go").touch()
        second = dask.worker()
        assert answer(outcome.result()) == "42"
        assert "grading goes on" in capsys.readouterr().err

        monkeypatch.setattr(cluster, "WORKER_WAIT_S", 1)
        second.kill()
        for outcome in [pool.submit(run, held(tmp_path)) for _ in range(3)]:
            with pytest.raises(GradingError, match=r"No worker is left .* within 1 s"):
                outcome.result()


@linux
def test_a_frozen_worker_counts_as_lost(dask, monkeypatch):
    worker = dask.worker()
    with dask.runner() as (run, _):
        worker.suspend()
        monkeypatch.setattr(cluster, "WORKER_SILENCE_S", 2)
        monkeypatch.setattr(cluster, "WORKER_WAIT_S", 1)
        with pytest.raises(GradingError, match="No worker is left"):
            run(job("1"))


@linux
@pytest.mark.parametrize(("blow", "cause"), [("kill", "closed"), ("suspend", "did not answer")])
def test_a_lost_scheduler_stops_the_run(dask, pool, tmp_path, monkeypatch, capfd, blow, cause):
    dask.worker()
    with dask.runner(kernels="forked") as (run, _):
        outcomes = [pool.submit(run, held(tmp_path)) for _ in range(2)]
        wait_until((tmp_path / "began").exists)
        capfd.readouterr()
        monkeypatch.setattr(scheduler, "PATIENCE_S", 3)
        getattr(dask.scheduler, blow)()
        for outcome in outcomes:
            with pytest.raises(GradingError, match=f"was lost: it {cause}"):
                outcome.result()
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("another version", "another version of rfedu"),
        ("no rfedu", "does not have rfedu"),
        ("no kernel", "cannot start a Python kernel"),
    ],
)
def test_an_unfit_worker_is_no_students_fault(dask, tmp_path, fault, cause):
    if fault == "another version":
        shutil.copytree(ROOT / "rfedu", tmp_path / "rfedu")
        (tmp_path / "rfedu" / "models" / "table.csv").touch()
    else:
        code = "sys.modules['rfedu'] = None"
        if fault == "no kernel":
            code = f"sys.path.insert(0, {str(ROOT)!r}); sys.executable += '-removed'"
        (tmp_path / "sitecustomize.py").write_text(f"import sys; {code}")
    dask.worker(PYTHONPATH=tmp_path)
    expected = pytest.raises(GradingError, match=rf"worker at tcp://\S+ cannot grade.*{cause}")
    with expected, dask.runner() as (run, _):
        run(job("1"))


@linux
def test_a_submission_that_kills_workers_fails_alone(dask, pool, tmp_path):
    dask.worker(threads=2, nanny="--nanny")
    # Without a sandbox, the kernel's parent is the template, whose parent is the worker.
    killer = job("import psutil; psutil.Process().parent().parent().kill()", kernels="forked")
    with dask.runner(kernels="forked") as (run, _):
        neighbour = pool.submit(run, held(tmp_path))
        wait_until((tmp_path / "began").exists)
        (tmp_path / "began").unlink()
        harmful = pool.submit(run, killer)
        wait_until((tmp_path / "began").exists)
        (tmp_path / "go").touch()
        assert "each of the 3 times" in harmful.result().failure
        assert answer(neighbour.result()) == "42"


@linux
def test_workers_without_a_sandbox_are_named_before_any_job(dask, tmp_path, capsys):
    dask.worker(PATH=stand_in_for_bwrap(tmp_path, REFUSAL))
    with dask.runner() as (run, _):
        warning = capsys.readouterr().err
        assert warning.count("there is no sandbox on the worker at") == 1
        assert "No permissions to create new namespace" in warning
        assert not run(job("1")).sandboxed

    words = ["grade", "hw04", hand_in(tmp_path / "in", {"a.ipynb": Work()}), "--require-sandbox"]
    words += ["--out", tmp_path / "out", "--scheduler", dask.address]
    done = subprocess.run([*RFEDU, *words], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, (tmp_path / "out").exists()) == (1, False)
    assert done.stderr.startswith("rfedu grade: --require-sandbox was given, but there is no")


@linux
def test_a_late_worker_without_a_sandbox_runs_nothing_that_requires_one(dask, tmp_path):
    if not sandbox.available():
        missing("bubblewrap is not installed, or cannot run here")
    first = dask.worker()
    with workers.runner(job(""), dask.address, None, require_sandbox=True) as (run, _):
        assert run(job("1")).sandboxed
        first.kill()
        dask.worker(PATH=stand_in_for_bwrap(tmp_path, REFUSAL))
        with pytest.raises(GradingError, match="there is no sandbox on the worker at"):
            run(job(f"open({str(tmp_path / 'ran')!r}, 'w')"))
    assert not (tmp_path / "ran").exists()
