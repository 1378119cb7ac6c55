"""Derivatives from values at exact neighbouring points, for any quantity that has digits.

Two difference formulas of second order are compared, and their gap is the estimate of the error.
One of them is one-sided, so a kink shows as a gap that no smaller step closes.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product
from typing import Generic, Self, TypeVar

from gmpy2 import mpq
from sympy import Add, Expr, Integer, Rational, Symbol, Tuple, finite_diff_weights

from nigwh_sym.algebra.node import parts
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import LongRoot
from nigwh_sym.errors import InputError, PrecisionError
from nigwh_sym.numeric.ball import Ball, Imprecise, Number, unit
from nigwh_sym.numeric.precision import magnitude, precision, working
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.quantity import Quantity

Item = TypeVar("Item")
Other = TypeVar("Other")
Stencil = dict[tuple[int, ...], Rational]  # the weight of each point, which is counted in steps

# Each formula and its check, by stride: 0 is central. The last two serve at the edge of a domain.
_STRIDES = ((0, 1), (0, -1), (1, 2), (-1, -2))
_SPARE_BITS = 16  # of the guard bits that `evaluate` works with
# On one rule a finer step only lengthens the numbers. It allows for terms that cancel or move fast.
_FINER_STEP = 32
_FINEST_STEP = 128  # in bits; formulas that disagree even there are not converging


@dataclass(frozen=True)
class Neighbourhood(Generic[Item]):
    """Some quantities at a point, and at the weighted points of a central difference.

    The step is 2^(−bits) of each variable's scale, and the weights are for a scale of 1.
    """

    centre: Sequence[Item]
    points: Sequence[tuple[Number, Sequence[Item]]]
    order: int
    bits: int

    def map(self, convert: Callable[[Item], Other]) -> Neighbourhood[Other]:
        points = [(weight, list(map(convert, items))) for weight, items in self.points]
        return Neighbourhood(list(map(convert, self.centre)), points, self.order, self.bits)


class SharesItsRule(Quantity):
    """A quadrature that can serve neighbouring points with one rule, and judge their difference."""

    @classmethod
    def enclose_differences(cls, near: Neighbourhood[Self]) -> Sequence[Ball]:
        """A ball around each derivative. It raises `Imprecise` if the points are too unlike."""
        raise NotImplementedError


@lru_cache(64)
def _stencil(orders: tuple[int, ...], stride: int) -> Stencil:
    def weights(n: int) -> list[tuple[int, Rational]]:
        reach = (n + 1) // 2
        nodes = range(0, stride * (n + 2), stride) if stride else range(-reach, reach + 1)
        pairs = zip(nodes, finite_diff_weights(n, list(nodes), 0)[n][-1], strict=True)
        return [(node, weight) for node, weight in pairs if weight]

    return {
        tuple(node for node, _ in choice): math.prod(weight for _, weight in choice)
        for choice in product(*map(weights, orders))
    }


def differenced(
    functions: Sequence[Expr], point: Mapping[Symbol, Expr], orders: tuple[int, ...]
) -> list[Ball]:
    """The derivative of each function at the point, of the given order in each variable."""
    if isinstance(functions[0], SharesItsRule):
        with suppress(Imprecise, InputError):
            return _by_one_rule(functions, point, orders)
    bits = (precision() - _SPARE_BITS) // 2
    steps = [Integer(2) ** (_scale(x) - bits) for x in point.values()]
    stencils, values = _sampled(functions, point, orders, steps)
    # These sums are exact, so a function that is constant nearby has the derivative 0 exactly.
    sums = [
        Add(*(weight * values[node][j] for node, weight in stencil.items()))
        for j in range(len(functions))
        for stencil in stencils
    ]
    with working(precision() + sum(orders) * (bits + 3)):
        at = Enclosure()
        volume = at(math.prod(step**n for step, n in zip(steps, orders, strict=True)))
        balls = [ball / volume for ball in at.together(sums)]
    for function, ball, check in zip(functions, balls[::2], balls[1::2], strict=True):
        if bits > _FINEST_STEP and (ball - check).lower() > ball.upper() / 256:
            raise PrecisionError(
                f"The difference quotients of {brief(function)} do not settle. "
                "Either it has no derivative at this point, or the derivative is 0."
            )
    return [ball.hull(check) for ball, check in zip(balls[::2], balls[1::2], strict=True)]


def _by_one_rule(
    functions: Sequence[Expr], point: Mapping[Symbol, Expr], orders: tuple[int, ...]
) -> list[Ball]:
    kind, order = type(functions[0]), sum(orders)
    bits = precision() // 2 + _FINER_STEP + 4 * order
    scales = [_scale(x) for x in point.values()]
    steps = [Integer(2) ** (scale - bits) for scale in scales]

    @lru_cache(None)
    def moved(node: tuple[int, ...]) -> list[Expr]:
        found = _moved(functions, point, steps, node)
        if not all(type(function) is kind for function in found):
            raise Imprecise("the value has another formula next to this point")
        return found

    stencil = _stencil(orders, 0).items()
    points = [(mpq(w.p, w.q) * 2 ** (order * bits), moved(node)) for node, w in stencil]
    balls = kind.enclose_differences(Neighbourhood(moved((0,) * len(orders)), points, order, bits))
    return [ball * unit(sum(map(operator.mul, scales, orders))) for ball in balls]


def _moved(
    functions: Sequence[Expr],
    point: Mapping[Symbol, Expr],
    steps: Sequence[Expr],
    node: tuple[int, ...],
) -> list[Expr]:
    there = {x: point[x] + k * step for x, k, step in zip(point, node, steps, strict=True)}
    # The step makes a radicand long, and SymPy would spend longer on its factors than we on digits.
    for root in parts(Tuple(*functions)):
        is_root = root.is_Pow and root.exp.is_Rational and root.exp.q in (2, 4) and root.has(*point)
        if is_root and (base := root.base.xreplace(there)).is_Rational and base.p > 0:
            there[root] = LongRoot(base if root.exp.q == 2 else LongRoot(base)) ** root.exp.p
    return [function.xreplace(there) for function in functions]


def _scale(x: Expr) -> int:
    """About log₂|x|, and 0 for x = 0."""
    ball = Enclosure()(x)
    return 0 if ball.holds_zero() else magnitude(ball) - 1


def _sampled(
    functions: Sequence[Expr],
    point: Mapping[Symbol, Expr],
    orders: tuple[int, ...],
    steps: Sequence[Expr],
) -> tuple[list[Stencil], dict[tuple[int, ...], list[Expr]]]:
    """The first two stencils that stay within the domain, and the functions at their points."""
    moved = lru_cache(None)(partial(_moved, functions, point, steps))
    for strides in _STRIDES:
        stencils = [_stencil(orders, stride) for stride in strides]
        try:
            return stencils, {node: moved(node) for stencil in stencils for node in stencil}
        except InputError as error:
            refusal = error
    raise InputError(
        f"{brief(functions[0].xreplace(point))} has no derivative, because it is not defined on "
        f"either side of this point. {refusal}"
    )
