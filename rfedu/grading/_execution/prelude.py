"""What each kernel runs before the notebook. It is sent as text, and leaves no name behind."""

import functools
import logging
import sys
from typing import Any, NoReturn

#: How many needless flushes a cell skips. The later ones slow a loop that displays without end.
_SKIPPED_FLUSHES = 20


def prepare(shell: Any, limit: int) -> None:
    # exit() would otherwise end the kernel a moment later, and the wrong cell would be blamed.
    shell.ask_exit = _refuse_exit
    sys.path.append("")  # last, so that a student's file cannot stand in for a library

    # After each cell, this one included, IPython puts back the streams' methods as they were
    # before it. So they are replaced just before the next cell.
    def run_next_cell(*args: Any, **kwargs: Any) -> Any:
        del shell.run_cell
        shell.events.register("pre_execute", _Ration(limit).renew)
        return shell.run_cell(*args, **kwargs)

    shell.run_cell = functools.wraps(shell.run_cell)(run_next_cell)

    # The rest saves time. The kernel parses each cell twice, and sleeps after it.
    parser = shell.input_transformer_manager
    parser.transform_cell = functools.lru_cache(maxsize=4)(parser.transform_cell)
    shell.kernel._execute_sleep = 0
    shell.kernel.log.setLevel(logging.WARNING)


def _refuse_exit(*args: object, **kwargs: object) -> NoReturn:
    raise SystemExit("exit() would end the notebook, so it was ignored")


class _Ration:
    """Cuts printing off at its source, because a loop can print faster than the grader reads."""

    def __init__(self, limit: int) -> None:
        self._limit = self._left = limit
        self._skips = _SKIPPED_FLUSHES
        self._govern(sys.stdout)
        self._govern(sys.stderr)

    def renew(self) -> None:
        self._left, self._skips = self._limit, _SKIPPED_FLUSHES

    def _govern(self, stream: Any) -> None:
        write, flush, written = stream.write, stream.flush, False

        def rationed_write(text: str) -> int:
            nonlocal written
            if self._left > 0:
                write(text[: self._left])
                self._left -= len(text)
                written = True
            return len(text)

        def needed_flush() -> None:
            # Each flush waits for another thread, and the kernel asks for several a cell.
            nonlocal written
            if written or self._skips <= 0:
                written = False
                flush()
            else:
                self._skips -= 1

        stream.write, stream.flush = rationed_write, needed_flush
