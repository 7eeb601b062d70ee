"""Limits and the sandbox, tried with this test's own files and its own loopback server."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import missing, optional
from support.classes import Work, feedback, grade, hand_in
from support.notebooks import master
from support.servers import environment, free_port, running, wait_until

from rfedu.grading._execution import execute, sandbox
from rfedu.grading._execution.job import Job, Limits, Step


@pytest.fixture
def confined():
    if not sandbox.available():
        missing("bubblewrap is not installed, or cannot run here")


def run(*sources, **settings):
    """Each cell's result or error, as text."""
    steps = tuple(Step(str(number), source, False) for number, source in enumerate(sources))
    execute.stop.clear()
    outcome = execute.run(Job(steps, settings.pop("limits", Limits()), **settings))
    assert not outcome.failure
    return [
        "".join(str(o.get("data", {}).get("text/plain") or o) for o in outputs)
        for outputs in outcome.outputs.values()
    ]


@pytest.fixture(autouse=True)
def _no_kernels_left():
    yield
    execute.close()


@pytest.mark.parametrize("kernels", ["auto", "forked"])
def test_what_a_submission_can_reach(confined, tmp_path, monkeypatch, kernels):
    monkeypatch.setenv("INSTRUCTORS_SECRET", "1")
    folder, out = hand_in(tmp_path / "in", {"other.ipynb": Work()}), tmp_path / "out"
    paths = [str(p) for p in (master("hw04"), out / "gradebook.db", folder / "other.ipynb")]
    with socket.create_server(("127.0.0.1", 0)) as server:
        probe = (
            "import os, socket\n"
            f"seen = [os.path.exists(path) for path in {paths}]\n"
            f"seen += [socket.socket().connect_ex({server.getsockname()}) == 0]\n"
            "seen += ['INSTRUCTORS_SECRET' in os.environ, os.access(np.__file__, os.W_OK)]\n"
            "raise Exception(f'reached {sum(seen[:5])}, {sum(seen)}')"
        )
        hand_in(folder, {"probe.ipynb": Work().append("q1-answer", probe)})
        grade(folder, out, "--kernels", kernels)
    # Without the sandbox the same probe succeeds, so it is a fair one.
    assert ("reached 0, 0" if kernels == "auto" else "reached 5") in feedback(out, "probe")


def test_a_secret_inside_the_python_installation_is_covered(confined):
    inside = pytest.__path__[0]
    assert run(f"import os; os.listdir({inside!r})", hidden=(inside,)) == ["[]"]


def test_nothing_passes_from_one_student_to_the_next(confined):
    places = "import os, subprocess, tempfile, psutil, numpy\n"
    places += "places = ['.', '..', '/dev/shm', tempfile.gettempdir()]\n"
    first = run(
        places + "for place in places: open(place + '/note', 'w').close()\n"
        "subprocess.Popen(['sleep', '60'], start_new_session=True)\n"
        "from rfedu import units; units.BOLTZMANN_J_K = 1\n"
        "numpy.random.random()"
    )
    second = run(
        places + "[place for place in places if os.path.exists(place + '/note')]",
        "len(psutil.pids())",
        "from rfedu import units; units.BOLTZMANN_J_K",
        "numpy.random.random()",
    )
    assert second[:3] == ["[]", "2", "1.380649e-23"]
    assert float(second[3]) != float(first[0])


@pytest.mark.parametrize("kernels", ["auto", "ordinary"])
def test_limits_stop_one_cell_and_keep_its_functions(kernels):
    if sys.platform == "win32":
        pytest.skip("starts Unix processes")
    crowd = "import subprocess, time\nfor _ in range(12): subprocess.Popen(['sleep', '30'])\n"
    hoard = "kept = [b'x' * 10**7 for _ in range(80)]\ntime.sleep(9)"
    results = run(
        f"def f(): return 7\n{crowd}time.sleep(9)",
        hoard,
        "f()",
        limits=Limits(memory_mb=300, processes=8),
        kernels=kernels,
    )
    assert "more than 8 processes" in results[0]
    assert "memory" in results[1].lower()
    assert results[2] == "7"


def test_a_cluster_that_loses_a_worker(tmp_path):
    distributed = optional("distributed")
    address = f"tcp://127.0.0.1:{free_port()}"
    slow = Work().append("q1-answer", "import time; time.sleep(2)")
    files = {f"s{number}.ipynb": slow for number in range(4)} | {
        "t.ipynb": Work().delete("q2-answer")
    }
    folder = hand_in(tmp_path / "in", files)

    def start(name, *words):
        (tmp_path / name).mkdir()
        command = [sys.executable, "-m", f"distributed.cli.dask_{name.rstrip('12')}", *words]
        local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return running(
            [*command, *local], tmp_path / name / "log", cwd=tmp_path / name, env=environment()
        )

    worker = [address, "--nthreads", "1", "--no-nanny", "--host", "127.0.0.1"]
    with (
        start("scheduler", "--host", address),
        start("worker1", *worker) as doomed,
        start("worker2", *worker),
        distributed.Client(address, timeout=120, set_as_default=False) as client,
        ThreadPoolExecutor(1) as pool,
    ):
        client.wait_for_workers(2, timeout=120)

        def strike():
            wait_until(lambda: list((tmp_path / "out").glob("results/hw04/*.json")))
            wait_until(lambda: all(client.processing().values()))
            doomed.kill()

        struck = pool.submit(strike)
        rows = grade(folder, tmp_path / "out", "--scheduler", address)
        struck.result()
        assert len(client.nthreads()) == 1
    assert [row["score"] for row in rows.values()] == ["92"] * 4 + ["82"]
