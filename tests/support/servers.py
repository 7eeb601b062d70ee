"""Servers on the loopback interface, and a browser, for the tests that need them."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request

import psutil

from support import ROOT, missing, optional

RFEDU = [sys.executable, "-m", "rfedu"]
TOKEN = "for-this-test-only"


def environment(**extra):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    return {
        **os.environ,
        "PATH": path,
        "PYTHONPATH": str(ROOT),
        **{k: str(v) for k, v in extra.items()},
    }


def stand_in_for_bwrap(folder, script):
    """A PATH on which bwrap is a shell script."""
    (folder / "bin").mkdir()
    (folder / "bin" / "bwrap").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "bin" / "bwrap").chmod(0o755)
    return os.pathsep.join([str(folder / "bin"), os.environ["PATH"]])


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.1)
    return value


def fetch(url):
    """The body at a loopback address, or None while nothing answers there."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with contextlib.suppress(OSError), direct.open(url, timeout=30) as reply:
        return reply.read()
    return None


@contextlib.contextmanager
def running(command, log, **options):
    """A process that is ended, with all its descendants, on the way out."""
    with open(log, "wb") as output:
        process = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options)
    try:
        yield process
    except BaseException:
        print(log.read_text(errors="replace")[-4000:])
        raise
    finally:
        with contextlib.suppress(psutil.Error):
            for member in [*process.children(recursive=True), process]:
                with contextlib.suppress(psutil.Error):
                    member.kill()
        process.wait()


@contextlib.contextmanager
def lab(folder, scratch, command=RFEDU, env=None):
    """`rfedu lab` on a folder. Yields its address."""
    port = free_port()
    options = ["--no-browser", "--ip", "127.0.0.1", "--port", str(port)]
    options += [f"--IdentityProvider.token={TOKEN}", "--LabApp.expose_app_in_browser=True"]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    private = {f"JUPYTER_{name}_DIR": str(scratch / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    settings = scratch / "CONFIG/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    quiet = settings.with_name("apputils-extension") / "notification.jupyterlab-settings"
    quiet.parent.mkdir()
    quiet.write_text('{"fetchNews": "false"}')
    started = [*command, "lab", str(folder), *options]
    env = (env or environment()) | private
    with running(started, scratch / "lab.log", env=env, cwd=scratch) as server:
        address = f"http://127.0.0.1:{port}"
        wait_until(
            lambda: server.poll() is not None or fetch(f"{address}/api/status?token={TOKEN}")
        )
        assert server.poll() is None, "JupyterLab stopped"
        yield address


@contextlib.contextmanager
def browser_page(width=1280, height=900):
    """A page in Chromium that can reach the loopback interface and local files only."""
    playwright = optional("playwright.sync_api")
    names = [os.environ.get("RFEDU_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        missing("Chromium is not installed; RFEDU_CHROMIUM can name it")
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=found, args=[offline, "--disable-quic"])
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(60_000)
        yield page
        browser.close()
