"""A sum of integrals to a relative accuracy, with each piece to no more bits than it needs."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from nigwh_sym._limits import MAX_LATTICE_SECONDS
from nigwh_sym.errors import LimitError
from nigwh_sym.numeric.ball import TINY, UP, Ball, Number, unit
from nigwh_sym.numeric.lattice.functions import Heights, Split
from nigwh_sym.numeric.lattice.integrand import VARIABLES, Integrand, Kind
from nigwh_sym.numeric.lattice.placement import Axis, Piece, pieces
from nigwh_sym.numeric.lattice.rule import Lattice, Rule, Wave
from nigwh_sym.numeric.precision import working

_LOG_2 = math.log(2)
_SAFETY = 5  # bits by which the rule's error is taken to exceed its estimate
_SLACK = 8  # bits of cancellation that a first attempt allows for
_FEWEST, _NEGLIGIBLE = 12, 64
_MAX_RESIDUE_BITS = 2**17
_LARGEST, _SMALLEST = 1e15, 1e-60  # coefficients of a cosine that floats can place a line for


# Multiples of integrals that have one exponential, each with the real parts of its lines.
Term = Sequence[tuple[float, Integrand, tuple[float, ...]]]


class Numbers(NamedTuple):
    """The angles, from π and χ on, and for each term the wave of each member of a batch."""

    angles: Sequence[Number]
    waves: Sequence[Sequence[Wave]]


def integrals(
    terms: Sequence[Term], numbers: Callable[[], Numbers], goal: int, *, is_real: bool = True
) -> list[Ball]:
    """For each member the sum of the terms, to `goal` bits unless it cancels far more than that.

    `numbers` is called at each precision that is needed. From member to member, the coefficient of
    one cosine may rise or fall; the others stay. The radius is an estimate, not a bound.
    """
    job = _Job(numbers, is_real)
    rough = job.numbers(goal + 64)
    angles = [complex(x) if x.imag else float(x) for x in rough.angles]
    integrated, residues = [], [[] for _ in rough.waves[0]]
    for t, (term, waves) in enumerate(zip(terms, rough.waves, strict=True)):
        sizes = [_floats(wave, term[0][1]) for wave in waves]
        starts = [(scale, integrand, (*start, *angles)) for scale, integrand, start in term]
        for scale, piece in pieces(starts, sizes, (goal + 16) * _LOG_2):
            if piece.integrand.variables:
                integrated.append(_Integral(job, t, scale, piece, sizes, waves))
            else:
                for m in piece.members:
                    residues[m].append((t, scale, piece.integrand))

    members = range(len(residues))
    expected = [
        max((x.expected.get(m, -math.inf) for x in integrated), default=-math.inf) for m in members
    ]
    exact = [job.residues(residues[m], m, goal + _SLACK, expected[m]) for m in members]
    allowed = [max(expected[m], _log2(exact[m].size)) - goal - _SLACK for m in members]
    for attempt in range(4):
        for integral in integrated:
            integral.refine(allowed)
        with working(goal + 64 + int(max((x.bits for x in integrated), default=0))):
            totals = [
                sum((x.balls[m] for x in integrated if m in x.balls), exact[m]) for m in members
            ]
        short = [m for m in members if totals[m].accuracy() < goal]
        if not short or attempt == 3:
            break
        for m in short:
            known = not totals[m].holds_zero()
            allowed[m] = _log2(totals[m].lower() if known else totals[m].rad * unit(16 << attempt))
            exact[m] = job.residues(residues[m], m, goal + _SLACK, allowed[m], relative=False)
            allowed[m] -= goal + 3 + math.log2(len(integrated) + 1)
    return [Ball(+total.mid, total.rad) for total in totals]


def _log2(x: Number) -> float:
    return float(UP.log2(x)) if x else -math.inf


def _floats(wave: Wave, integrand: Integrand) -> list[float]:
    sizes = [float(size) for size in wave.sizes]
    for size, exact, phase in zip(sizes, wave.sizes, integrand.phases, strict=True):
        if phase.variables and exact and not _SMALLEST < abs(size) < _LARGEST:
            raise LimitError(
                "A time or a distance is past the limits of a fixed horizon: α·distance and "
                f"α·√(δ² + μ²)·time must lie between {_SMALLEST:.0e} and {_LARGEST:.0e}."
            )
    return sizes


class _Job:
    """What the pieces of one sum share: the numbers and the series of Λ, by precision."""

    def __init__(self, numbers: Callable[[], Numbers], is_real: bool) -> None:
        self._numbers, self.is_real = numbers, is_real
        self._known: dict[int, Numbers] = {}
        self._splits: dict[int, Split] = {}

    def numbers(self, bits: int) -> Numbers:
        enough = [known for known in self._known if known >= bits]
        if not enough:
            with working(bits):
                self._known[bits] = self._numbers()
        return self._known[min(enough, default=bits)]

    def split(self, bits: int) -> Split:
        enough = [known for known in self._splits if bits <= known <= bits + 48]
        if not enough:
            self._splits[bits] = Split(self.numbers(bits + 16).angles[1], bits)
        return self._splits[min(enough, default=bits)]

    def residues(
        self,
        residues: Sequence[tuple[int, float, Integrand]],
        member: int,
        goal: int,
        beside: float,
        *,
        relative: bool = True,
    ) -> Ball:
        """The terms that have no variable left, to `goal` bits of their sum or of 2^beside."""
        bits = goal + 24
        has_split = any(kind is not Kind.SINE for *_, x in residues for kind, _, _ in x.factors)
        while True:
            total = self._residues(residues, member, bits)
            lacking = (
                _log2(total.rad) + goal - max(beside, _log2(total.size) if relative else beside)
            )
            if (
                not total.rad
                or lacking <= 0
                or bits >= (8 * goal + 1024 if has_split else _MAX_RESIDUE_BITS)
            ):
                return total
            bits += int(min(3 * bits, lacking + 32))

    def _residues(
        self, residues: Sequence[tuple[int, float, Integrand]], member: int, bits: int
    ) -> Ball:
        """Where poles coincide, the angles are moved apart a little, and the bits doubled."""
        regular = [self._value(*residue, member, bits, 0) for residue in residues]
        singular = [x for x, value in zip(residues, regular, strict=True) if value is None]
        nudge = unit(bits + 16)
        with working(3 * bits + 64):
            total = sum((value for value in regular if value is not None), Ball.of(0))
            if singular:
                near, far = (
                    sum(self._value(*x, member, 3 * bits + 64, size) for x in singular)
                    for size in (nudge, 2 * nudge)
                )
                total += near.widened(4 * (near - far).upper())
            return total.real if self.is_real else total

    def _value(
        self, term: int, scale: float, integrand: Integrand, member: int, bits: int, nudge: Number
    ) -> Ball | None:
        numbers = self.numbers(bits + 8)
        wave = numbers.waves[term][member]
        with working(bits + 8):
            pi, chi, *others = numbers.angles
            at = [0] * VARIABLES + [pi, chi, *(x + nudge * 5**k for k, x in enumerate(others))]
            cosines = [gmpy2.cos(phase.at(at)) for phase in integrand.phases]
            exponent = sum((a * b for a, b in zip(wave.sizes, cosines, strict=True)), wave.offset)
            value = scale * wave.weight * gmpy2.exp(exponent)
            loss = 4 + abs(wave.offset) + sum(map(abs, wave.sizes))
            for kind, form, power in integrand.factors:
                y = form.at(at)
                if kind is Kind.SINE:
                    factor = gmpy2.sin(y / 2)
                else:
                    split = self.split(bits + 8)
                    split = split if kind is Kind.SPLIT else split.other
                    (factor,) = split.on_line(y, Heights(0), [0])
                if not nudge and abs(factor) < unit(bits - 4):
                    return None
                value, loss = value * factor**power, loss + abs(power) * (1 + 1 / abs(factor))
            return Ball(+value).widened(UP.fma(abs(value) * loss, unit(bits), TINY))


class _Integral:
    """One piece, and the best balls around it so far."""

    def __init__(
        self,
        job: _Job,
        term: int,
        scale: float,
        piece: Piece,
        sizes: Sequence[Sequence[float]],
        waves: Sequence[Wave],
    ) -> None:
        self._job, self._term, self._scale, self._piece = job, term, scale, piece
        integrand, at = piece.integrand, piece.lines
        ends = [sizes[piece.members[0]], sizes[piece.members[-1]]]
        self._axes = {i: Axis(piece, i, ends) for i in integrand.variables}
        room = min(axis.room for axis in self._axes.values())
        self._guard = math.log2((4 + max(sum(map(abs, end)) for end in ends)) / room)

        nats = math.log(abs(scale))
        for kind, form, power in integrand.factors:
            if kind is Kind.SINE:
                sine = max(abs(cmath.sin(form.at(at) / 2)), room / 2 if form.variables else 1e-15)
                nats += power * math.log(sine)
                self._guard += 0 if form.variables else -math.log2(sine)
        fixed = [
            (k, cmath.cos(p.at(at)).real) for k, p in enumerate(integrand.phases) if not p.variables
        ]
        self.expected = {}  # about log₂ of ∫ |integrand|, by member
        for m in piece.members:
            exponent = float(waves[m].offset) + sum(sizes[m][k] * cosine for k, cosine in fixed)
            exponent += sum(axis.bulk(sizes[m]) for axis in self._axes.values())
            self.expected[m] = (nats + exponent) / _LOG_2 + _log2(abs(waves[m].weight))
        self.bits = 0.0
        self.balls: dict[int, Ball] = {}

    def refine(self, allowed: Sequence[float]) -> None:
        """Bring each member's error to about 2^allowed."""
        if self.bits:
            lacking = max(_log2(ball.rad) - allowed[m] for m, ball in self.balls.items())
            if lacking > 0:
                self._compute(self.bits + lacking + 2)
            return
        bits = max(size - allowed[m] for m, size in self.expected.items())
        if bits > -2 * _NEGLIGIBLE:
            self._compute(max(bits, _FEWEST))
        else:
            bounds = {m: UP.exp2(size + _NEGLIGIBLE) for m, size in self.expected.items()}
            self.balls = {m: Ball.of(0).widened(UP.add(x, TINY)) for m, x in bounds.items()}

    def _compute(self, bits: float) -> None:
        lattice = Lattice(self._piece, self._axes, (bits + _SAFETY) * _LOG_2)
        _afford(lattice, bits)
        precision = int(bits + self._guard) + 16
        numbers, members = self._job.numbers(precision), self._piece.members
        with working(precision):
            rule = Rule(lattice, numbers.angles, self._job.split(precision))
            sums = rule.sums([numbers.waves[self._term][m] for m in members], self._job.is_real)
            share = mpfr(2) ** -bits
            for m, (value, mass, end) in zip(members, sums, strict=True):
                error = UP.fma(mass * abs(self._scale), share + end, TINY)
                self.balls[m] = Ball(value * self._scale).widened(error)
        self.bits = bits


def _afford(lattice: Lattice, bits: float) -> None:
    values, products = lattice.work()
    cost = 1 + (bits / 300) ** 1.6  # of one product, against that of short numbers
    each = 0.1 if len(lattice.nodes) == VARIABLES else 0.8
    seconds = 1e-6 * cost * (values * bits / 6 + products * each)
    if seconds > MAX_LATTICE_SECONDS:
        raise LimitError(
            f"This value at a fixed horizon would take a lattice of {products:,} points at "
            f"{bits * 0.301:.0f} digits, past the limit of about {MAX_LATTICE_SECONDS} s. "
            "Ask for fewer digits."
        )
