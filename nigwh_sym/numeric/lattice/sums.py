"""A sum of integrals to a relative accuracy, with each piece to no more bits than it needs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpfr

from nigwh_sym._limits import MAX_LATTICE_SECONDS
from nigwh_sym.errors import LimitError
from nigwh_sym.numeric.ball import TINY, UP, Ball, Number, unit
from nigwh_sym.numeric.forecast import taking
from nigwh_sym.numeric.lattice.estimates import Axis, Estimate
from nigwh_sym.numeric.lattice.grid import Lattice
from nigwh_sym.numeric.lattice.integrand import Integrand
from nigwh_sym.numeric.lattice.neighbours import Neighbours
from nigwh_sym.numeric.lattice.placement import Piece, pieces
from nigwh_sym.numeric.lattice.rule import Rule
from nigwh_sym.numeric.lattice.vertices import (
    Numbers,
    Vertex,
    log2,
    vertex_sum,
)
from nigwh_sym.numeric.lattice.waves import Vector, Wave
from nigwh_sym.numeric.precision import working

_LOG_2 = math.log(2)
# All of these count bits.
_SAFETY = 5  # by which the rule's error is taken to exceed its estimate
_SLACK = 12  # of cancellation, which the cheap pieces allow for at the first attempt
_SLACK_PER_ORDER = 4  # more, for a derivative
_SWELL = 8  # that the Taylor series of a batch cancels
_FEWEST = 12  # to which a piece is computed
_NEGLIGIBLE = 64  # by which a piece is taken to exceed its estimate, if it is not computed
_MANY, _PILOT = 90, 16  # for a goal of so many, it pays to learn the cancellation from a rough sum

_LONG = 0.1  # seconds of a lattice, from which the rough sum pays whatever the goal
_ATTEMPTS = 4
_UNDERFLOW = -(2**29)  # log₂ of a value that `evaluate` refuses
_LARGEST, _SMALLEST = 1e20, 1e-60  # coefficients of a cosine that floats can place a line for

# Multiples of integrals that have one exponential, each with the real parts of its lines.
Term = Sequence[tuple[float, Integrand, tuple[float, ...]]]


def integrals(terms: Sequence[Term], near: Neighbours, goal: int) -> list[Ball]:
    """For each member of a batch the sum of the terms, to `goal` bits unless it all but cancels.

    Or its derivative, if `near` has an order. The radius is an estimate, not a bound.
    """
    supply = near.centre
    parts, vertices = _placed(terms, near, goal)
    members = range(len(vertices))

    def largest(some: Sequence[_Integral], m: int) -> float:
        return max((x.expected.get(m, -math.inf) for x in some), default=-math.inf)

    def total(m: int) -> Ball:
        with working(goal + 64 + int(max((x.bits for x in parts), default=0))):
            return sum((x.balls[m] for x in parts if m in x.balls), exact[m])

    # The cheap pieces go first, and tell about how large the sum is.
    exact = [vertex_sum(supply, vertices[m], goal + _SLACK, largest(parts, m)) for m in members]
    cuts = [near.vertex_truncation(vertices[m], exact[m]) for m in members]
    if near.order:
        exact = [
            near.vertex_difference(vertices[m], goal + 2 * _SLACK, log2(x.size), largest(parts, m))
            for m, x in enumerate(exact)
        ]
    first, share = goal if goal < _MANY else _PILOT, 2 + math.log2(len(parts) + 1)
    cheap, costly = ([x for x in parts if x.is_cheap is which] for which in (True, False))
    slack = _SLACK + _SLACK_PER_ORDER * near.order
    sizes = {m: max(largest(parts, m), log2(exact[m].size)) - slack for m in members}
    _refine(cheap, {m: size - first for m, size in sizes.items()})
    sizes = {m: max(log2(total(m).size), largest(costly, m) - _SLACK / 2) for m in members}
    seconds = _seconds(_jobs(costly, {m: size - first - share for m, size in sizes.items()}))
    if seconds > _LONG * 3**near.order:  # a rough difference has long numbers too, and saves less
        first = min(first, _PILOT)
    _refine(costly, {m: size - first - share for m, size in sizes.items()})

    totals = {m: total(m) for m in members}
    for attempt in range(_ATTEMPTS):
        allowed = {}
        for m, ball in totals.items():
            if ball.accuracy() < goal and log2(ball.upper()) > _UNDERFLOW:
                least = ball.rad * unit(16 << attempt) if ball.holds_zero() else ball.lower()
                allowed[m] = log2(least) - goal - share
                if log2(exact[m].rad) > allowed[m]:
                    exact[m] = near.vertex_sum(vertices[m], goal + _SLACK, allowed[m])
        _refine(parts, allowed)
        totals |= {m: total(m) for m in allowed}
    # Vertices that stand still, such as the 1 of 1 − P, have no error from the difference formula.
    cuts = [min(cut, 2 * exact[m].upper()) for m, cut in enumerate(cuts)]
    for part in parts:  # no finer lattice would lessen these errors
        for m, cut in part.cuts.items():
            cuts[m] = UP.add(cuts[m], cut)
    return [Ball(+ball.mid, ball.rad).widened(cuts[m]) for m, ball in totals.items()]


def _refine(parts: Sequence[_Integral], allowed: Mapping[int, float]) -> None:
    """Bring each piece's error to about 2^allowed for some members, if that can be afforded."""
    jobs = _jobs(parts, allowed)
    if (seconds := _seconds(jobs)) > MAX_LATTICE_SECONDS:
        raise LimitError(
            f"This value at a fixed horizon would take about {seconds:,.0f} s, past the limit of "
            f"{MAX_LATTICE_SECONDS} s. Ask for fewer digits.",
            argument="digits",
        )
    with taking(seconds):
        for part, job in jobs.items():
            part.compute(job)


def _jobs(parts: Sequence[_Integral], allowed: Mapping[int, float]) -> dict[_Integral, _Job]:
    return {part: job for part in parts if (job := part.job(allowed))}


def _seconds(jobs: Mapping[_Integral, _Job]) -> float:
    return sum(job.seconds for job in jobs.values())


def _placed(
    terms: Sequence[Term], near: Neighbours, goal: int
) -> tuple[list[_Integral], list[list[Vertex]]]:
    """The integrals that the terms come apart into, and the vertices of each member."""
    rough = near.centre.numbers(goal + 80)
    angles = [complex(x) if x.imag else float(x) for x in rough.angles]
    parts: list[_Integral] = []
    vertices: list[list[Vertex]] = [[] for _ in rough.waves[0]]
    for t, (term, waves) in enumerate(zip(terms, rough.waves, strict=True)):
        sizes = [_floats(wave, term[0][1]) for wave in waves]
        starts = [(scale, integrand, (*start, *angles)) for scale, integrand, start in term]
        for scale, piece in pieces(starts, sizes, (goal + 16) * _LOG_2):
            if piece.integrand.variables:
                parts.append(_Integral(near, t, scale, piece, sizes, rough, goal))
            else:
                for m in piece.members:
                    vertices[m].append(Vertex(scale, piece.integrand, t, m))
    return parts, vertices


def _floats(wave: Wave, integrand: Integrand) -> list[float]:
    sizes = [float(size) for size in wave.sizes]
    for size, exact, phase in zip(sizes, wave.sizes, integrand.phases, strict=True):
        if phase.variables and exact and not _SMALLEST < abs(size) < _LARGEST:
            raise LimitError(
                "A time or a distance is past the limits of a fixed horizon: α·distance and "
                f"α·√(δ² + μ²)·time must lie between {_SMALLEST:.0e} and {_LARGEST:.0e}."
            )
    return sizes


class _Job(NamedTuple):
    """A lattice for some members of a piece."""

    lattice: Lattice
    bits: float
    members: list[int]
    seconds: float


class _Integral:
    """One piece, and the best balls around it so far."""

    def __init__(
        self,
        near: Neighbours,
        term: int,
        scale: float,
        piece: Piece,
        sizes: Sequence[Sequence[float]],
        rough: Numbers,
        goal: int,
    ) -> None:
        self._near, self._term, self._scale, self._piece = near, term, scale, piece
        ends = [sizes[piece.members[0]], sizes[piece.members[-1]]]
        self._axes = {i: Axis(piece, i, ends) for i in piece.integrand.variables}
        estimate = Estimate(piece, self._axes, ends, rough.angles)
        self._guard = estimate.guard
        self.expected = {  # about log₂ of ∫ |integrand|, by member
            m: math.log2(abs(scale)) + estimate.size(rough.waves[term][m], sizes[m])
            for m in piece.members
        }
        # A pole at a distance d turns the rule's error by about goal/d per radian that it moves.
        steep = 2**self._guard * (1 + goal / (4 + max(sum(map(abs, end)) for end in ends)))
        self._rates = dict.fromkeys(piece.members, 1.0)
        for m in piece.members if near.order else ():
            reach = {i: goal / axis.decay(sizes[m]) for i, axis in self._axes.items()}
            self._rates[m] = near.rate(piece.integrand, term, m, reach, steep)
        self.cuts: dict[int, Number] = {}
        self.is_cheap, self.bits = len(self._axes) == 1, 0.0
        self.balls: dict[int, Ball] = {}
        self._reached: dict[int, float] = {}

    def job(self, allowed: Mapping[int, float]) -> _Job | None:
        """What it takes to get errors of about 2^allowed. A negligible member is just bounded."""
        wanted = {m: self.expected[m] - allowed[m] for m in self.expected if m in allowed}
        wanted = {m: bits + self._near.growth(self._rates[m]) for m, bits in wanted.items()}
        for m, bits in list(wanted.items()):
            if m in self._reached:
                lacking = log2(self.balls[m].rad) - allowed[m]
                wanted[m] = self._reached[m] + lacking + 1
                if lacking <= 0:
                    del wanted[m]
            elif not bits > -2 * _NEGLIGIBLE:
                bound = UP.exp2(bits + allowed[m] + _NEGLIGIBLE)
                self.balls[m] = Ball.of(0).widened(UP.add(bound, TINY))
                del wanted[m]
        if not wanted:
            return None
        bits = max(_FEWEST, *wanted.values())
        lattice = Lattice(self._piece, self._axes, (bits + _SAFETY) * _LOG_2)
        seconds = lattice.seconds(bits + self._near.lost) * len(self._near.points)
        return _Job(lattice, bits, list(wanted), seconds)

    def compute(self, job: _Job) -> None:
        (lattice, bits, members, _), near = job, self._near
        if near.order:  # every point must keep the same terms
            lattice.nats = math.inf
        kept = int(bits + self._guard - math.log2(lattice.unit)) + 8 + _SWELL * (len(members) > 1)
        precision = kept + near.lost - int(min(near.growth(self._rates[m]) for m in members))
        with working(precision):
            totals, moduli = dict.fromkeys(members, 0), dict[int, Vector]()
            for weight, supply in near.points:
                angles, waves = supply.numbers(precision)
                rule = Rule(lattice, angles, supply.split(kept, near.lost), supply.is_real)
                sums = list(rule.sums([waves[self._term][m] for m in members], moduli))
                totals = {
                    m: totals[m] + weight * x.value for m, x in zip(members, sums, strict=True)
                }
            for m, (_, mass, end) in zip(members, sums, strict=True):
                mass, rate = mass * abs(self._scale), self._rates[m]
                error = UP.fma(mass * 2 ** near.growth(rate), mpfr(2) ** -bits + end, TINY)
                self.balls[m], self._reached[m] = Ball(totals[m] * self._scale).widened(error), bits
                self.cuts[m] = mass * near.truncation(rate)
        self.bits = max(self.bits, bits)
