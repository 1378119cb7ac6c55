"""The nodes of a piece, and the values of its factors there.

The nodes of each variable are odd multiples of a unit, times a stride that divides the longer ones.
A factor in two variables then takes its values on one line, so N² terms need O(N) values of Λ.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations
from operator import mul, truediv
from typing import NamedTuple

from gmpy2 import mpfr

from nigwh_sym.numeric.ball import Number
from nigwh_sym.numeric.lattice.estimates import Axis
from nigwh_sym.numeric.lattice.functions import Heights, Quotient, Split
from nigwh_sym.numeric.lattice.integrand import VARIABLES, Factor, Form, Kind
from nigwh_sym.numeric.lattice.placement import Piece


class Lattice:
    """The nodes of a piece, at which its rule is off by e^(−nats) of ∫ |integrand|."""

    def __init__(self, piece: Piece, axes: dict[int, Axis], nats: float) -> None:
        self.piece, self.nats = piece, nats
        steps = {i: axis.step(nats) for i, axis in axes.items()}
        self.unit = min(steps.values()) / 2
        nodes, stride = {}, 1
        for i in sorted(steps, key=steps.__getitem__):
            stride *= max(1, int(steps[i] / (2 * self.unit * stride)))
            count = math.ceil(axes[i].height(nats) / (2 * self.unit * stride) - 0.5)
            nodes[i] = range(-stride * (2 * count + 1), stride * (2 * count + 2), 2 * stride)
        self.nodes = dict(sorted(nodes.items()))
        self.heights = Heights(self.unit)  # filled as it is used, which is at one precision

    def seconds(self, bits: float) -> float:
        """About how long its values of Λ and its products take, on a 2020s desktop core."""
        first, *others = lines = self.nodes.values()
        values, products = 2 * sum(map(len, lines)), len(first) * sum(map(len, others))
        for a, b in combinations(lines, 2):
            spread = 2 * (a[-1] + b[-1]) // min(a.step, b.step)
            values += min(len(a) * len(b), spread) * (a is first)
            products += 4 * len(first) * spread * (a is not first)
        return 1e-6 * (1 + (bits / 300) ** 1.6) * (values * bits / 8 + products)


class Table(NamedTuple):
    """A product of factors in two variables, by the index of their common form."""

    slopes: tuple[int, int]
    values: dict[int, Number]

    def row(self, n: int, line: range) -> Iterable[Number]:
        """The values at the node n of the first variable, along the second."""
        return map(self.values.__getitem__, _places(self.slopes, n, line))


class Grid:
    """The factors of a piece on its lattice, at the working precision."""

    def __init__(self, lattice: Lattice, angles: Sequence[Number], split: Split) -> None:
        piece = lattice.piece
        self.at = [mpfr(line.real) for line in piece.lines[:VARIABLES]] + list(angles)
        self._heights, self._split = lattice.heights, split
        self._groups: dict[tuple[int, ...], list[Factor]] = defaultdict(list)
        for factor in piece.integrand.factors:
            self._groups[factor[1].variables].append(factor)

    def constant(self) -> Number:
        """The product of the factors that have no variable."""
        return self._product(self._groups[()], [0])[0]

    def own(self, i: int, line: range) -> list[Number]:
        """The product of the factors in the variable i alone."""
        return self._product(self._groups[(i,)], line, i)

    def shared(self, i: int, j: int, outer: range, inner: range) -> list[Table]:
        """The factors in both variables: those in their sum, and those in their difference."""
        by_slopes = defaultdict(list)
        for factor in self._groups[min(i, j), max(i, j)]:
            by_slopes[factor[1][i], factor[1][j]].append(factor)
        tables = []
        for slopes, factors in by_slopes.items():
            indices = list(set().union(*(_places(slopes, n, inner) for n in outer)))
            values = self._product(factors, indices)
            tables.append(Table(slopes, dict(zip(indices, values, strict=True))))
        return tables

    def forms(self, i: int, j: int) -> list[Form]:
        """The arguments of the factors in both variables."""
        return [form for _, form, _ in self._groups[min(i, j), max(i, j)]]

    def sines(self, form: Form, indices: Iterable[int]) -> list[Number]:
        """sin(y/2), with y above the form's real part by each index."""
        return self._heights.half_sines(form.at(self.at), indices)

    def _product(
        self, factors: Sequence[Factor], indices: Sequence[int], i: int | None = None
    ) -> list[Number]:
        """The product of factors, at the indices of the variable i or else of their own forms."""
        above, below = sides = Quotient([], [])
        for kind, form, power in factors:
            places = indices if i is None else [form[i] * n for n in indices]
            if kind is Kind.SINE:
                quotient = Quotient([self.sines(form, places)], [])
            else:
                split = self._split if kind is Kind.SPLIT else self._split.other
                quotient = split.on_line(form.at(self.at), self._heights, places)
            for side, lines in zip(sides, quotient[:: 1 if power > 0 else -1], strict=True):
                side += lines * abs(power)
        values = multiplied(above or [[mpfr(1)] * len(indices)])
        return list(map(truediv, values, multiplied(below)) if below else values)


def multiplied(lines: Iterable[Iterable[Number]]) -> Iterable[Number]:
    """The product of lines, entry by entry, without a list in between."""
    return reduce(lambda first, second: map(mul, first, second), lines)


def _places(slopes: tuple[int, int], n: int, line: range) -> range:
    start, slope = slopes[0] * n, slopes[1]
    return range(start + slope * line.start, start + slope * (line[-1] + 1), slope * line.step)
