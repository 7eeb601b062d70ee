import pytest

from rfedu.grading._execution import execute

#: These modules test how kernels start and end, so each of their commands starts its own.
_OWN_KERNELS = ("cluster", "isolation", "regrading")


@pytest.fixture(autouse=True)
def _one_template_for_many_commands(request, monkeypatch):
    """Starting the process that forks kernels takes longer than grading a small class."""
    if any(name in request.path.stem for name in _OWN_KERNELS):
        execute.close()
        return
    warm_up, close, started = execute.warm_up, execute.close, []

    def warm_up_and_remember(*settings):
        warm_up(*settings)
        started[:] = execute._spare

    def close_the_others():
        for thread in [t for t, launcher in execute._launchers.items() if launcher in started]:
            del execute._launchers[thread]
        execute._spare[:] = [launcher for launcher in execute._spare if launcher not in started]
        close()
        execute._spare[:] = started

    monkeypatch.setattr(execute, "warm_up", warm_up_and_remember)
    monkeypatch.setattr(execute, "close", close_the_others)
