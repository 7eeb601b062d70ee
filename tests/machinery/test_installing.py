"""The package as a newcomer gets it."""

import json
import os
import subprocess
import sys
import tomllib

import pytest
import yaml
from support import ROOT, missing, optional
from support.notebooks import LESSONS, MASTERS
from support.servers import TOKEN, environment, fetch, lab

from rfedu.cli import main
from rfedu.publishing import _copy


def test_the_conda_environment_agrees_with_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    listed = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    python, *from_conda, pip, section = listed
    *from_pip, itself = section["pip"]
    assert (python, pip, itself) == (f"python{project['requires-python']}", "pip", "-e .")
    assert sorted([*from_conda, *from_pip]) == sorted(wanted)


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("rfedu", "numpy"),
        ("rfedu.cli", "numpy"),
        ("rfedu.models.freespace", "matplotlib"),
        ("rfedu.widgets", "nbgrader"),
    ],
)
def test_importing_loads_nothing_needless(module, heavy):
    code = f"import sys, {module}; sys.exit({heavy!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_init_updates_what_is_unedited_and_keeps_the_rest(tmp_path, monkeypatch, capsys):
    package, mine = tmp_path / "package", tmp_path / "my course"
    monkeypatch.setattr(_copy, "content_root", lambda: package)
    (package / "course").mkdir(parents=True)
    for version in ("old", "new"):
        for name in ("edited", "untouched", "deleted"):
            (package / "course" / name).write_text(version)
        assert main(["init", str(mine)]) == 0
        if version == "old":
            (mine / "course" / "edited").write_text("my notes")
            (mine / "course" / "deleted").unlink()
    found = {path.name: path.read_text() for path in (mine / "course").iterdir()}
    assert found == {"edited": "my notes", "untouched": "new", "deleted": "new"}
    assert "Kept your edited course/edited" in capsys.readouterr().out
    assert main(["init", str(mine / "course" / "edited")]) == 1


def test_the_launcher_explains_an_unknown_command():
    done = subprocess.run([sys.executable, ROOT / "run.py", "tset"], capture_output=True, text=True)
    assert (done.returncode, "no command 'tset'" in done.stderr) == (1, True)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no root")
def test_the_course_opens_for_root(tmp_path):
    # Both rfedu and Jupyter take this account for root, whichever it is.
    (tmp_path / "sitecustomize.py").write_text("import os\nos.geteuid = lambda: 0\n")
    env = environment(PYTHONPATH=os.pathsep.join([str(tmp_path), str(ROOT)]))
    with lab(tmp_path / "course", tmp_path, env=env) as address:
        assert fetch(f"{address}/api/contents/{_copy.FIRST_LESSON}?token={TOKEN}")
    assert (tmp_path / "lab.log").read_text().count("Caution: you are root") == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no root")
@pytest.mark.parametrize(
    ("user", "options"),
    [(1000, []), (0, ["--allow-root"]), (0, ["--ServerApp.allow_root=False"])],
)
def test_root_is_allowed_only_if_nobody_has_decided(monkeypatch, capsys, user, options):
    commands = []
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(os, "execve", lambda _, words, __: sys.exit(commands.append(words)))
    with pytest.raises(SystemExit):
        main(["lab", ".", *options])
    assert [word for word in commands[0] if "allow" in word] == options
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_clone(tmp_path, source):
    optional("hatchling")
    if source == "git" and not (ROOT / ".git").exists():
        missing("this is not a git clone")
    pip = [sys.executable, "-m", "pip", "--quiet"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    what = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", *offline, "-w", tmp_path, ROOT], check=True)
        (what,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    subprocess.run([*pip, "install", *offline, "--no-compile", "--target", site, what], check=True)
    installed = [path.read_bytes() for path in site.rglob("*.ipynb")]
    assert not any(b"BEGIN SOLUTION" in content for content in installed)
    assert len(installed) == len(LESSONS) + len(MASTERS)

    env, course = environment(PYTHONPATH=site), tmp_path / "my course"
    with lab(course, tmp_path, env=env) as address:
        page = f"{address}/api/contents/course/00_start_here.ipynb?token={TOKEN}"
        cells = json.loads(fetch(page))["content"]["cells"]
    assert "/lab/tree/course/00_start_here.ipynb" in (tmp_path / "lab.log").read_text()
    code = "\n".join(cell["source"] for cell in cells if cell["cell_type"] == "code")
    code += f"\nassert units.__file__.startswith({str(site)!r})"
    subprocess.run([sys.executable, "-W", "error", "-c", code], cwd=course, env=env, check=True)
