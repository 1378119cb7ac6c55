"""Telling whoever waits how long one step of the work is going to take."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float], None]

_LISTENER: ContextVar[Listener] = ContextVar("listener", default=lambda _: None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Have the estimated seconds of each step in this thread passed on, and 0 once it is over."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


@contextmanager
def taking(seconds: float) -> Iterator[None]:
    """A step that is estimated at so many seconds."""
    listener = _LISTENER.get()
    listener(seconds)
    try:
        yield
    finally:
        listener(0)
