"""A progress bar on stderr, which appears only once the work has taken a while."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import TypeVar

from nigwh_sym.cli.streams import put
from nigwh_sym.numeric.forecast import listening

_T = TypeVar("_T")

PATIENCE = 2.0  # seconds
_TICK = 0.2
_CELLS = 24


class Progress:
    """A thread draws it, so that it moves during one long call to the library too."""

    def __init__(self, wanted: bool | None) -> None:
        is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._is_shown = is_terminal if wanted is None else wanted
        self._state = ("exact arithmetic", 0, 0)
        self._step = 0.0  # the estimated seconds of the step that is running
        self._drawn = 0
        self._contexts = ExitStack()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Progress:
        if self._is_shown:
            self._contexts.enter_context(listening(self._foresee))
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._contexts.close()
        if self._is_shown:
            self._thread.join()
        if self._drawn:
            with suppress(OSError):
                put(f"\r{' ' * self._drawn}\r", sys.stderr)

    def track(self, stage: str, items: Sequence[_T]) -> Iterator[_T]:
        """The items, counted as they are taken."""
        for i, item in enumerate(items):
            self._state = (stage, i, len(items))
            yield item
        self.begin("writing")

    def begin(self, stage: str) -> None:
        """A stage whose length is not known."""
        self._state = (stage, 0, 0)

    def _foresee(self, seconds: float) -> None:
        self._step = seconds

    def _run(self) -> None:
        start, wait = time.monotonic(), PATIENCE
        with suppress(OSError):
            while not self._done.wait(wait):
                line = bar(*self._state, time.monotonic() - start, self._step)
                self._drawn, wait = max(self._drawn, len(line)), _TICK
                put("\r" + line.ljust(self._drawn), sys.stderr)


def bar(stage: str, done: int, total: int, seconds: float, step: float = 0) -> str:
    """One frame. An arrow travels along what is not done, since one item may be most of the work.

    >>> bar("digits", 5, 20, 3.2)
    'digits [######---------------->-] 5/20 3 s'
    >>> bar("digits", 0, 1, 2.1, step=40)
    'digits [---------->-------------] 2 s, in a step of about 40 s'
    """
    filled, count = (_CELLS * done // total, f" {done}/{total}") if total > 1 else (0, "")
    cells = "#" * filled + "-" * (int(seconds / _TICK) % (_CELLS - filled)) + ">"
    forecast = f", in a step of about {step:.0f} s" * (step > PATIENCE)
    return f"{stage} [{cells.ljust(_CELLS, '-')}]{count} {seconds:.0f} s{forecast}"
