"""A bound on exact work. It counts operations, so that where it ends depends on no machine."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class TooHard(ArithmeticError):
    """The exact algebra has outgrown its budget."""


_left: ContextVar[list[float] | None] = ContextVar("work left", default=None)


@contextmanager
def budget(steps: float) -> Iterator[None]:
    """Raise TooHard after so many steps, each about one product of two short rationals.

    A budget inside another one ends no later, and what it spends counts for both.
    """
    outer = _left.get()
    granted = steps if outer is None else min(steps, outer[0])
    left = [granted]
    token = _left.set(left)
    try:
        yield
    finally:
        _left.reset(token)
        if outer is not None:
            outer[0] -= granted - max(left[0], 0)


def spend(steps: float) -> None:
    """Announce work that is about to be done. Outside a budget it is free."""
    if (left := _left.get()) is not None:
        left[0] -= steps
        if left[0] < 0:
            raise TooHard("the expansion passed the limit on exact work")


def weight(bits: int) -> float:
    """How many steps one operation on fractions of this length is worth. It takes a gcd."""
    return 1 + (bits / 256) ** 1.4
