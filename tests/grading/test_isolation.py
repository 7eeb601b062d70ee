"""Limits and the sandbox, tried with this test's own files and its own loopback server."""

import shutil
import socket
import sys

import pytest
from support import ROOT, missing
from support.classes import Work, feedback, grade, hand_in
from support.notebooks import master
from support.servers import stand_in_for_bwrap

import rfedu
from rfedu.cli import main
from rfedu.grading._errors import GradingError
from rfedu.grading._execution import execute, sandbox, workers
from rfedu.grading._execution.job import Job, Limits, Step, package_digest


@pytest.fixture
def confined():
    if not sandbox.available():
        missing("bubblewrap is not installed, or cannot run here")


linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the sandbox")
REFUSAL = "echo 'bwrap: setting up uid map: Permission denied' >&2; exit 1"
EMPTY = Job((Step("a", "1", False),), Limits())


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


@linux
@pytest.mark.parametrize(
    ("script", "phrases"),
    [
        (None, ["not installed", "apt install bubblewrap"]),
        (REFUSAL, ["refused", "uid map: Permission", "apparmor_parser", "seccomp", "max_user_"]),
        ("exit 3", ["refused", "exit status 3"]),
        ("echo 'bwrap: Unknown option --as-pid-1'; exit 1", ["too old", "--as-pid-1"]),
        ("exit 0", ["damaged"]),
        ("echo 'bwrap: execvp python: No such file'; exit 1", ["cannot start inside", "execvp"]),
        ('case "$*" in *numpy*) echo Aborted; exit 134; esac', ["cannot start inside", "Aborted"]),
        ("sleep 600", ["did not answer within 1 s"]),
    ],
)
def test_each_obstacle_is_named_with_its_cure(tmp_path, monkeypatch, capsys, script, phrases):
    monkeypatch.setenv("PATH", stand_in_for_bwrap(tmp_path, script) if script else str(tmp_path))
    if script == "sleep 600":
        monkeypatch.setattr(sandbox, "PATIENCE_S", 1)
    with workers.runner(EMPTY, None, 1) as (run_job, _):
        warning = capsys.readouterr().err
        outcome = run_job(EMPTY)
    assert (outcome.failure, outcome.sandboxed, capsys.readouterr().err) == ("", False, "")
    with (
        pytest.raises(GradingError) as stopped,
        workers.runner(EMPTY, None, 1, require_sandbox=True),
    ):
        pytest.fail("the runner was opened")
    for text in (warning, str(stopped.value)):
        assert text.count("there is no sandbox") == 1
        assert [phrase for phrase in phrases if phrase not in text] == []


def test_another_system_has_no_sandbox(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        assert "needs Linux" in sandbox.obstacle()


@linux
@pytest.mark.parametrize(
    ("kernels", "cause"), [("auto", "refused"), ("forked", "--kernels forked")]
)
def test_a_required_sandbox_stops_the_command_at_once(
    tmp_path, monkeypatch, capsys, kernels, cause
):
    monkeypatch.setenv("PATH", stand_in_for_bwrap(tmp_path, REFUSAL))
    work = Work().append("q1-answer", f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    words = ["grade", "hw04", hand_in(tmp_path / "in", {"a.ipynb": work}), "--require-sandbox"]
    words += ["--out", tmp_path / "out", "--solutions", ROOT / "solutions", "--kernels", kernels]
    assert main([str(word) for word in words]) == 1
    assert cause in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bin", "in"]


def test_a_job_that_requires_the_sandbox_never_runs_without_it(tmp_path):
    with pytest.raises(GradingError, match="there is no sandbox"):
        run(f"open({str(tmp_path / 'ran')!r}, 'w')", kernels="ordinary", require_sandbox=True)
    assert not (tmp_path / "ran").exists()


def test_a_working_sandbox_is_used_in_silence(confined, capsys):
    with workers.runner(EMPTY, None, 1, require_sandbox=True) as (run_job, _):
        assert run_job(EMPTY).sandboxed
    assert capsys.readouterr().err == ""


def test_a_template_started_early_does_not_uncover_a_secret(confined):
    execute.warm_up()
    inside = pytest.__path__[0]
    assert run(f"import os; os.listdir({inside!r})", hidden=(inside,)) == ["[]"]


@linux
@pytest.mark.parametrize("kernels", ["forked", "ordinary"])
def test_a_machine_that_starts_no_kernel_is_no_students_fault(monkeypatch, kernels):
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    with pytest.raises(GradingError, match="cannot start a Python kernel"):
        run("1", kernels=kernels)


def test_a_notebook_that_no_kernel_survives_fails_alone():
    execute.stop.clear()
    outcome = execute.run(Job((Step("a", "import os; os._exit(1)", True),), Limits()))
    assert "no kernel could run it" in outcome.failure
    assert run("6 * 7") == ["42"]


def test_output_arrives_whole_and_in_order():
    execute.stop.clear()
    steps = (
        Step("text", "print('a', end=''); display(1); print('b', end='')", False),
        Step("plot", "import matplotlib.pyplot as plt; plt.plot([1, 2]);", False),
        Step("many", "for n in range(3000): display(n)\n'done'", False),
    )
    outputs = execute.run(Job(steps, Limits())).outputs
    assert [output.get("text") for output in outputs["text"]] == ["a", None, "b"]
    assert "image/png" in outputs["plot"][0]["data"]
    assert outputs["many"][-1]["data"]["text/plain"] == "'done'"


def test_printing_is_cut_off_inside_the_kernel():
    spy = (
        "import sys; sent, session = [], sys.stdout.session; pack = session.pack\n"
        "session.pack = lambda part: sent.append(part.get('text', '')) or pack(part)"
    )
    flood = "for _ in range(1000): print('x' * 100, flush=True)"
    limits = Limits(cell_text_bytes=500)
    assert run(spy, flood, "sum(map(len, sent))", limits=limits)[2] == "501"


@linux
def test_only_the_instructors_imports_are_loaded_ahead():
    execute.stop.clear()
    loaded = "import sys; [f'rfedu.models.{name}' in sys.modules for name in ('rain', 'radar')]"
    steps = (
        Step("loaded", loaded, False),
        Step("test", "def rubric():\n    from rfedu.models import rain", True),
        Step("answer", "from rfedu.models import radar", False),
    )
    for _ in range(2):
        (output,) = execute.run(Job(steps, Limits())).outputs["loaded"]
        assert output["data"]["text/plain"] == "[True, False]"


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("models/tables/curves.csv", True),
        ("files/elevation.py", True),
        ("_jacksboro.py", True),
        ("models/__pycache__/rain.pyc", False),
        ("models/.DS_Store", False),
        ("_content/course/lesson.ipynb", False),
    ],
)
def test_the_digest_covers_what_can_change_a_mark(tmp_path, monkeypatch, name, counts):
    monkeypatch.setattr(rfedu, "__file__", str(tmp_path / "__init__.py"))
    digests = []
    for content in (b"1\n", b"1\r\n", b"2\n"):
        hand_in(tmp_path, {name: content})
        digests.append(package_digest.__wrapped__())
    assert (digests[0] == digests[1], digests[1] != digests[2]) == (True, counts)
