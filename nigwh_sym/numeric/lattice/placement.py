"""Where the lines go. Floats are enough for that, as any line between two poles is a right one.

In each variable y the exponential is exp(−A·cos(y − c)), whose path of steepest descent is the
vertical line through c. A line at a distance d from it loses A·(1 − cos d) nats to cancellation,
so it has to stay in a window about c. There it takes the middle of the widest gap between poles.
The poles that it passes leave integrals in one variable less, which are placed in their turn.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, groupby, pairwise
from typing import NamedTuple

from nigwh_sym.errors import PrecisionError
from nigwh_sym.numeric.lattice.integrand import (
    CHI,
    Factor,
    Integrand,
    Kind,
    Lines,
    crossings,
    is_passable,
)

_TWINS = 1e-10  # floats cannot be trusted to put a line between poles that are closer
_TOLL = 0.3  # how much wider a gap must be to be worth one more residue

Members = tuple[int, ...]
Copies = tuple[tuple[float, Lines], ...]  # of one integrand: the multiple and the lines of each


class Saddle(NamedTuple):
    """exp(−depth·cos(y − centre))."""

    depth: float
    centre: float


class _Pole(NamedTuple):
    place: float
    side: float  # positive if the line starts to the right of it
    can_pass: bool
    variables: tuple[int, ...]


@dataclass(frozen=True)
class Piece:
    """An integrand on its lines, for those members of a batch that can share them."""

    integrand: Integrand
    lines: Lines
    members: Members


def saddle(integrand: Integrand, i: int, at: Sequence[complex], sizes: Sequence[float]) -> Saddle:
    """The exponential in the variable i, when its cosines have the given coefficients."""
    centres = [
        (size, at[i].real + phase[i] * (math.pi - phase.at(at).real))
        for size, phase in zip(sizes, integrand.phases, strict=True)
        if phase[i]
    ]
    first = centres[0][1]
    depth, turn = cmath.polar(sum(cmath.rect(size, centre - first) for size, centre in centres))
    return Saddle(depth, first + turn)


def pieces(
    integrals: Iterable[tuple[float, Integrand, Lines]],
    sizes: Sequence[Sequence[float]],
    nats: float,
) -> Iterator[tuple[float, Piece]]:
    """A sum of multiples of integrals, as multiples of integrals on lines that suit them.

    `sizes` has the coefficients of the cosines for each member of a batch. Equal integrands are
    gathered before they move, so that what cancels exactly is never computed.
    """
    waiting: dict[Integrand, dict[int, Copies]] = defaultdict(dict)

    def add(scale: float, integrand: Integrand, lines: Lines, members: Iterable[int]) -> None:
        known = waiting[integrand]
        known.update({member: (*known.get(member, ()), (scale, lines)) for member in members})

    def move(
        scale: float, integrand: Integrand, start: Lines, end: Lines, members: Members
    ) -> None:
        for multiple, rest, lines in crossings(integrand, start, end):
            add(scale * multiple, rest, lines, members)

    for scale, integrand, start in integrals:
        add(scale, integrand, start, range(len(sizes)))
    while waiting:
        integrand = max(waiting, key=lambda x: len(x.variables))
        alike: dict[Copies, Members] = defaultdict(tuple)
        for member, copies in waiting.pop(integrand).items():
            alike[copies] += (member,)
        for copies, members in alike.items():
            total, first = sum(scale for scale, _ in copies), copies[0][1]
            if integrand.is_odd:  # on the mirror line, the integral is minus itself
                for scale, start in copies:
                    move(scale / 2, integrand, start, (math.tau - start[0], *start[1:]), members)
                continue
            ends = [Piece(integrand, first, members)]
            if total and integrand.variables:
                ends = list(_shared(integrand, first, members, sizes, nats))
            for piece in ends:
                for scale, start in copies:
                    move(scale, integrand, start, piece.lines, piece.members)
                if total:
                    yield total, piece


def _shared(
    integrand: Integrand,
    start: Lines,
    members: Sequence[int],
    sizes: Sequence[Sequence[float]],
    nats: float,
) -> Iterator[Piece]:
    """Lines for the members. Those that differ in one coefficient only, and not by far, share."""

    def split(members: Sequence[int]) -> Iterator[Piece]:
        if lines := _lines(integrand, start, [sizes[members[0]], sizes[members[-1]]], nats):
            yield Piece(integrand, lines, tuple(members))
        elif half := len(members) // 2:
            yield from chain(split(members[:half]), split(members[half:]))
        else:
            raise PrecisionError("No path of integration was found between the poles.")

    moving = [k for k, phase in enumerate(integrand.phases) if phase.variables]
    moving.sort(key=lambda k: len({sizes[m][k] for m in members}))
    keys = {m: [sizes[m][k] for k in moving] for m in members}
    for _, group in groupby(sorted(members, key=keys.__getitem__), lambda m: keys[m][:-1]):
        yield from split(list(group))


def _lines(
    integrand: Integrand, start: Sequence[complex], ends: Sequence[Sequence[float]], nats: float
) -> Lines | None:
    """Lines that suit both ends of a batch. The variable with the narrowest window goes first."""
    windows = {}
    for i in integrand.variables:
        saddles = [saddle(integrand, i, start, sizes) for sizes in ends]
        reach = [2 * math.asin(math.sqrt(min(0.5, nats / (4 * depth)))) for depth, _ in saddles]
        low = max(centre - r for (_, centre), r in zip(saddles, reach, strict=True))
        high = min(centre + r for (_, centre), r in zip(saddles, reach, strict=True))
        if high - low < max(1.4 * min(reach), 0.6 * max(reach)):
            return None
        windows[i] = low, high
    lines, waiting = list(start), set(windows)
    for i in sorted(windows, key=lambda i: round(windows[i][1] - windows[i][0], 12)):
        waiting.remove(i)
        factors = [f for f in integrand.singular if f[1][i] and waiting.isdisjoint(f[1].variables)]
        line = _middle(factors, i, start, lines, windows[i], len(windows) == 1)
        if line is None:
            return None
        lines[i] = line
    return tuple(lines)


def _middle(
    factors: Sequence[Factor],
    i: int,
    start: Sequence[complex],
    lines: Sequence[complex],
    window: tuple[float, float],
    is_last: bool,
) -> float | None:
    """The middle of the best gap. Only a last variable may pass complex or coinciding poles."""
    low, high = window
    poles = []
    for factor in factors:
        form = factor[1]
        value, before = form.at(lines), form.at(start).real
        can_pass = is_passable(*factor) and (is_last or not value.imag)
        for there in poles_of(factor, before, start):
            place = lines[i].real + (there - value.real) / form[i]
            poles.append(_Pole(place, (before - there) * form[i], can_pass, form.variables))
    poles.sort()
    pairs = () if is_last else combinations(poles, 2)
    twins = {
        a for a, b in pairs if b.place - a.place < _TWINS and a.variables == b.variables == (i,)
    }
    for pole in poles:
        if not pole.can_pass or pole in twins:
            low, high = (
                (max(low, pole.place), high) if pole.side > 0 else (low, min(high, pole.place))
            )
    if high - low < _TWINS:
        return None

    def worth(gap: tuple[float, float]) -> float:
        passed = sum((sum(gap) / 2 - pole.place) * pole.side < 0 for pole in poles)
        return (gap[1] - gap[0]) / (1 + _TOLL * passed)

    inside = [pole.place for pole in poles if low < pole.place < high]
    return sum(max(pairwise([low, *inside, high]), key=worth)) / 2


def poles_of(factor: Factor, near: float, at: Sequence[complex]) -> list[float]:
    """The real values of a factor's form at its poles: two on each side of `near`, or the first."""
    kind, _, power = factor
    if kind is Kind.SINE:
        turns = math.floor(near / math.tau)
        return [math.tau * n for n in range(turns - 1, turns + 3)]
    chi = CHI.at(at).real
    first = math.tau + math.copysign(chi if kind is Kind.SPLIT else math.pi - chi, power)
    return [-first, first]
