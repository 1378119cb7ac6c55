"""The digits of a sum of parts: each transform as a product of sines and Λ, on the lattice.

With z = −β − α·cos w, y = −β − α·cos u and q = q₀ + D·cos v, every difference of two points is a
product of two sines, and each factor is a quotient of Λ.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc
from sympy import Expr, S

from nigwh_sym.errors import LimitError
from nigwh_sym.horizon.transforms import OWN, Line, Part, Transform, constant
from nigwh_sym.numeric.ball import Ball, Imprecise, Number
from nigwh_sym.numeric.elementary import atan2, sqrt
from nigwh_sym.numeric.lattice.integrand import (
    CHI,
    LETTERS,
    PI,
    Factor,
    Form,
    Integrand,
    Kind,
    product,
)
from nigwh_sym.numeric.lattice.neighbours import Neighbours
from nigwh_sym.numeric.lattice.sums import Term, integrals
from nigwh_sym.numeric.lattice.vertices import Numbers, Supply
from nigwh_sym.numeric.lattice.waves import Wave
from nigwh_sym.numeric.precision import accurate, per_precision, precision, working
from nigwh_sym.quantities.differences import Neighbourhood
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.theory.conventions import Parameters

_V, _W, _U = LETTERS[:3]
_POINTS = dict(zip((0, 1, -1, OWN), LETTERS[5:], strict=True))  # the angle of each
SPARE_BITS = 22  # of the working bits, those that `evaluate` adds to the digits asked for
_FINEST = 1e-9


class Sum(NamedTuple):
    """The parts of one value, for the process side·X up to a time."""

    parameters: Parameters
    side: int
    time: Expr | Ball
    parts: Sequence[Part]


def enclosed(sums: Sequence[Sum], bits: int | None = None) -> list[Ball]:
    """A ball around each sum. Those of one process and the same transforms share their lattices."""
    return _batched([sums], lambda supplies: Neighbours.alone(supplies[0]), bits)


def differenced(near: Neighbourhood[Sum]) -> list[Ball]:
    """A ball around the derivative of each sum. It raises `Imprecise` where parts come or go."""
    for _, sums in near.points:
        if list(map(_kinds, sums)) != list(map(_kinds, near.centre)):
            raise Imprecise("the value has another formula next to this point")

    def neighbours(supplies: Sequence[Supply]) -> Neighbours:
        points = [(weight, x) for (weight, _), x in zip(near.points, supplies[1:], strict=True)]
        return Neighbours(supplies[0], points, near.order, near.bits)

    return _batched([near.centre, *(sums for _, sums in near.points)], neighbours, None)


def _kinds(total: Sum) -> Hashable:
    return total.side, tuple(part.transforms for part in total.parts)


def _own(total: Sum) -> Expr | Ball | None:
    return next((part.z for part in total.parts if part.z is not S.Zero), None)


def _batched(
    rows: Sequence[Sequence[Sum]],
    neighbours: Callable[[Sequence[Supply]], Neighbours],
    bits: int | None,
) -> list[Ball]:
    """The first row has the sums, and each of the others has the same at a neighbouring point."""
    batches = defaultdict(list)
    for n, column in enumerate(zip(*rows, strict=True)):
        batches[tuple((x.parameters, _kinds(x), _own(x)) for x in column)].append(n)
    balls = dict.fromkeys(range(len(rows[0])), Ball.of(0))
    for places in batches.values():
        if (first := rows[0][places[0]]).parts:
            near = neighbours([_supply([row[n] for n in places]) for row in rows])
            batch = integrals(_terms(first), near, bits or precision() - SPARE_BITS)
            balls.update(zip(places, batch, strict=True))
    return list(balls.values())


def _supply(sums: Sequence[Sum]) -> Supply:
    (parameters, side, _, parts), own = sums[0], _own(sums[0])

    def numbers() -> Numbers:
        shape, exact = _shape(parameters, side), _Exact()
        with working(2 * precision()):  # an angle is like a square root at the ends of the strip
            points = [1, -1, 0 if own is None else _Exact()(own)]
            angles = [gmpy2.const_pi(), shape.chi, shape.w0, *map(shape.angle, points)]
        waves = []
        for n, part in enumerate(parts):
            *_, of_alpha, of_d = _lowered(part.transforms[0][1])
            unit = shape.alpha**of_alpha * shape.d**of_d
            waves.append([_wave(shape, unit, total.time, total.parts[n], exact) for total in sums])
        return Numbers(angles, waves)

    return Supply(numbers, is_real=own is None or not _Exact()(own).imag)


def _terms(total: Sum) -> list[Term]:
    starts = _starts(_shape(total.parameters, total.side))

    def term(sign: int, transform: Transform) -> tuple[float, Integrand, tuple[float, ...]]:
        scale, integrand, _, _ = _lowered(transform)
        return sign * scale, integrand, starts[transform.z is Line.LEFT]

    return [[term(*signed) for signed in part.transforms] for part in total.parts]


class _Exact:
    """Expressions to the working precision, however they cancel."""

    def __init__(self) -> None:
        self._at, self._bits = Enclosure(), precision()

    def __call__(self, x: Expr | Ball) -> Number:
        if isinstance(x, Ball):
            return x.mid
        with working(self._bits + 32):
            ball = self._at(x)
        return (ball if ball.accuracy() >= self._bits else accurate(lambda: Enclosure()(x))).mid


class _Shape(NamedTuple):
    alpha: Number
    beta: Number
    d: Number
    q0: Number
    chi: Number
    w0: Number

    def angle(self, z: Number) -> Number:
        cosine = -(self.beta + z) / self.alpha
        return gmpy2.acos(cosine if abs(cosine) <= 1 else mpc(cosine))


def _shape(parameters: Parameters, side: int) -> _Shape:
    with working(64 * (precision() // 32 + 2)):
        return _rounded_shape(parameters, side)


@per_precision(16)
def _rounded_shape(parameters: Parameters, side: int) -> _Shape:
    def balls() -> list[Ball]:
        theta, sigma, kappa, mu = map(Enclosure(), parameters)
        delta = sigma / sqrt(kappa)
        gamma, beta = delta / sigma**2, side * theta / sigma**2
        alpha = sqrt(gamma**2 + beta**2)
        return [
            alpha,
            alpha * sqrt(delta**2 + mu**2),
            atan2(delta, -side * mu),
            atan2(gamma, -beta),
        ]

    alpha, d, chi, w0 = (ball.mid for ball in accurate(balls))
    return _Shape(alpha, -alpha * gmpy2.cos(w0), d, -d * gmpy2.cos(w0 + chi), chi, w0)


def _wave(shape: _Shape, unit: Number, time: Expr | Ball, part: Part, exact: _Exact) -> Wave:
    """qT − zx + yd, as a constant and the coefficients of cos v, cos w and cos(π − u)."""
    t, x, d = exact(time), exact(part.x), exact(part.d)
    if part.transforms == constant(1).transforms:
        t = 0 * t
    offset = shape.q0 * t + shape.beta * (x - d)
    return Wave(unit * exact(part.weight), offset, (shape.d * t, shape.alpha * x, shape.alpha * d))


def _starts(shape: _Shape) -> dict[bool, tuple[float, float, float]]:
    """Real parts of v, w and u that stand for the lines: q is right of every pole.

    The fractions are arbitrary, so that no move from there runs into two poles at once.
    """
    chi, w0 = float(shape.chi), float(shape.w0)
    left, right = w0 - float(shape.angle(-1).real), float(shape.angle(1).real) - w0
    if min(chi, math.pi - chi, left, right) < _FINEST:
        raise LimitError(
            "This process is past the limits of a fixed horizon: α, |μ|/δ and α/√(α² − β²) "
            f"must be below {1 / _FINEST:.0e}."
        )
    v, u = 0.37 * min(chi, math.pi - chi), w0 - 0.53 * left
    return {True: (v, w0 - 0.41 * left, u), False: (v, w0 + 0.43 * right, u)}


@lru_cache(256)
def _lowered(transform: Transform) -> tuple[float, Integrand, int, int]:
    """A transform as a multiple of an integrand, and the powers of α and of D in that multiple."""
    w = _W if isinstance(transform.z, Line) else _POINTS[transform.z]
    u = _U if isinstance(transform.y, Line) else _POINTS[transform.y]
    w0, factors = _POINTS[0], []
    in_z = [(w, _POINTS[a], n) for a, n in transform.in_z]
    in_y = [(u, _POINTS[a], n) for a, n in transform.in_y]
    differences = [*in_z, *in_y, *[(w, u, -1)] * (u == _U)]
    of_alpha = twos = sum(n for _, _, n in differences)
    for first, second, n in differences:
        factors += _difference(first, second, n)
    for variable in {w, u} & {_W, _U}:
        factors.append((Kind.SINE, 2 * variable, 1))  # dz = α·sin w·dw
        of_alpha += 1
    if transform.is_free:
        scale, integrand = product(factors, (w + CHI, w, PI - w))
        return scale * 2.0**twos, integrand, of_alpha, 0

    # ψ(0) = 0 makes q = D·(cos v − cos(w₀ + χ)). As v runs up, q runs down.
    factors += [*_difference(w0 + CHI, _V, transform.in_q), (Kind.SINE, 2 * _V, 1)]
    factors += [*_pair(w0, False, 1), *_pair(w, False, -1)]
    factors += [*_pair(PI - w0, True, 1), *_pair(PI - u, True, -1)]
    scale, integrand = product(factors, (_V, w, PI - u))
    return scale * 2.0 ** (twos + transform.in_q), integrand, of_alpha, transform.in_q + 1


def _difference(first: Form, second: Form, power: int) -> list[Factor]:
    """A power of (cos(second) − cos(first))/2."""
    return [(Kind.SINE, first + second, power), (Kind.SINE, first - second, power)]


def _pair(w: Form, is_mirror: bool, power: int) -> Iterator[Factor]:
    """A power of Λ(w − v)·Λ(w + v)/2, with the zero at which ψ = q shown as a sine."""
    own, other = (Kind.OTHER_SPLIT, Kind.SPLIT) if is_mirror else (Kind.SPLIT, Kind.OTHER_SPLIT)
    yield own, w - _V, power
    yield other, PI - w - _V, -power
    yield Kind.SINE, w + _V + (PI - CHI if is_mirror else CHI), power
