"""A bound on exact work. It counts operations, so that where it ends depends on no machine."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


class TooHard(ArithmeticError):
    """The exact algebra has outgrown its budget."""


@dataclass
class Allowance:
    left: float


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def budget(steps: float, *, apart: bool = False) -> Iterator[Allowance]:
    """Raise TooHard after so many steps, each about one product of two short rationals.

    A budget inside another one ends no later, and what it spends counts for both, unless it is
    kept `apart`.
    """
    outer = None if apart else _current.get()
    granted = steps if outer is None else min(steps, outer.left)
    token = _current.set(own := Allowance(granted))
    try:
        yield own
    finally:
        _current.reset(token)
        if outer is not None:
            outer.left -= granted - max(own.left, 0)


def spend(steps: float) -> None:
    """Announce work that is about to be done. Outside a budget it is free."""
    if (allowance := _current.get()) is not None:
        allowance.left -= steps
        if allowance.left < 0:
            raise TooHard("the expansion passed the limit on exact work")


def weight(bits: int) -> float:
    """How many steps one operation on fractions of this length is worth. It takes a gcd."""
    return 1 + (bits / 256) ** 1.4
