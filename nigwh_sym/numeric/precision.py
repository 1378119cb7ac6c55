"""The working precision, and the loop that raises it until a result is accurate.

The working precision lives in a gmpy2 context of our own, which is local to the thread and is
left again when the call ends. The caller's context is neither read nor changed.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache, wraps
from typing import Generic, TypeVar, cast

import gmpy2

from nigwh_sym._limits import MAX_BYTES, MAX_SECONDS
from nigwh_sym.errors import LimitError, PrecisionError
from nigwh_sym.numeric.ball import Ball, Imprecise

Result = TypeVar("Result")
Key = TypeVar("Key", bound=Hashable)

_HEADROOM = 2**17


def working(bits: int) -> gmpy2.context:
    """A context manager in which balls are rounded to `bits` bits."""
    return gmpy2.context(precision=bits, trap_overflow=True, trap_invalid=True, trap_divzero=True)


def precision() -> int:
    """The working precision, in bits."""
    return int(gmpy2.get_context().precision)


def magnitude(ball: Ball) -> int:
    """About log₂ of the modulus."""
    return int(gmpy2.get_exp(ball.upper()))


def accurate(compute: Callable[[], Result], guard: int = 16) -> Result:
    """Run `compute` with more and more bits, until it is good to the working precision.

    It returns a ball or nested sequences of balls, none of which may be zero in disguise.
    """
    target = precision()
    bits, ceiling = target + guard, 4 * (target + guard) + _HEADROOM
    while bits <= ceiling:
        with working(bits):
            try:
                result = compute()
                reached = _accuracy(result)
            except Imprecise:
                reached = 0
        if reached >= target:
            return result
        bits = raised(bits, reached, target)
    raise PrecisionError(f"The cancellation is too deep: {ceiling} working bits were not enough.")


def raised(bits: int, reached: int, target: int) -> int:
    """The precision to try next, when `bits` gave `reached` good bits instead of `target`."""
    return 2 * bits if reached <= 0 else bits + min(bits, 2 * (target - reached) + 32)


def _accuracy(result: object) -> int:
    if isinstance(result, Ball):
        return result.accuracy()
    return min(map(_accuracy, cast(Iterable[object], result)))


def afford(what: str, *, products: float, bits: float, stored: float = 0) -> None:
    """Refuse a job of so many `products` of numbers of `bits` bits, `stored` of them at once."""
    seconds = products * 1e-6 * (bits / 3000) ** 1.45  # GMP on a 2020s desktop core
    if seconds > MAX_SECONDS or stored * bits / 8 > MAX_BYTES:
        raise LimitError(
            f"This combination is too large: {what} would need numbers of about "
            f"{bits * 0.301:,.0f} digits, past the limit of about {MAX_SECONDS} s and "
            f"{MAX_BYTES // 10**6} MB. Lower the order, n or the digits, or shorten the parameters."
        )


def per_precision(size: int) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Cache the `size` latest results of a function, by its arguments and the precision."""

    def decorate(function: Callable[..., Result]) -> Callable[..., Result]:
        cached = lru_cache(size)(lambda _bits, *args: function(*args))
        return wraps(function)(lambda *args: cached(precision(), *args))

    return decorate


class Prefix(Generic[Result]):
    """The longest start of a sequence that has been computed so far.

    It grows by doubling, so asking for terms 1 to n in turn costs a multiple of asking for term
    n. It is replaced in one assignment, so neither threads nor an interrupt see it half filled.
    """

    def __init__(self, compute: Callable[[int], Sequence[Result]], longest: int) -> None:
        self._compute, self._longest = compute, longest
        self._terms: Sequence[Result] = ()

    def __call__(self, count: int) -> Sequence[Result]:
        """At least `count` terms."""
        terms = self._terms
        if len(terms) < count:
            try:
                terms = self._compute(max(count, min(2 * len(terms), self._longest)))
            except LimitError:
                terms = self._compute(count)
            self._terms = terms
        return terms


def growing(
    longest: int,
) -> Callable[[Callable[[Key, int], Sequence[Ball]]], Callable[[Key, int], Sequence[Ball]]]:
    """Cache `function(key, count)`, the first terms of a sequence, as a `Prefix` per precision."""

    def decorate(
        function: Callable[[Key, int], Sequence[Ball]],
    ) -> Callable[[Key, int], Sequence[Ball]]:
        prefix = per_precision(8)(lambda key: Prefix(lambda n: function(key, n), longest))
        return wraps(function)(lambda key, count: prefix(key)(count))

    return decorate
