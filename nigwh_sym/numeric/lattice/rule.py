"""The trapezoid rule for one piece, in up to three variables, on one lattice.

The nodes of each variable are odd multiples of a unit, times a stride of its own. A factor in two
variables then takes its values on one line of the same lattice, so N² terms need O(N) values of Λ.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from operator import mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from nigwh_sym.numeric.ball import Number
from nigwh_sym.numeric.lattice.functions import Heights, I, Split, conjugate
from nigwh_sym.numeric.lattice.integrand import VARIABLES, Factor, Kind
from nigwh_sym.numeric.lattice.matrices import matrix_product
from nigwh_sym.numeric.lattice.placement import Axis, Piece

Matrix = list[list[Number]]


class Wave(NamedTuple):
    """weight·exp(offset + Σ sizes[i]·cos(phase i)): all that differs among a batch's members."""

    weight: Number
    offset: Number
    sizes: tuple[Number, ...]


class Lattice:
    """The nodes of a piece, at which its rule is off by e^(−nats) of ∫ |integrand|."""

    def __init__(self, piece: Piece, axes: dict[int, Axis], nats: float) -> None:
        self.piece = piece
        steps = {i: axis.step(nats) for i, axis in axes.items()}
        self.unit = min(steps.values()) / 2
        self.nodes: dict[int, range] = {}
        for i, axis in axes.items():
            stride = int(steps[i] / (2 * self.unit))
            last = stride * (2 * math.ceil(axis.height(nats) / (2 * stride * self.unit) - 0.5) + 1)
            self.nodes[i] = range(-last, last + 1, 2 * stride)

    def work(self) -> tuple[int, int]:
        """About how many values of Λ, and how many products, the rule takes."""
        values = 2 * sum(map(len, self.nodes.values()))
        for a, b in combinations(self.nodes.values(), 2):
            values += min(len(a) * len(b), 2 * (a[-1] + b[-1]) // math.gcd(a.step, b.step))
        return values, math.prod(map(len, self.nodes.values())) // 2


class Rule:
    """The sum over a lattice, at the working precision, for waves that differ in one variable."""

    def __init__(self, lattice: Lattice, angles: Sequence[Number], split: Split) -> None:
        self._integrand, self._nodes = lattice.piece.integrand, lattice.nodes
        self._at = [mpfr(line.real) for line in lattice.piece.lines[:VARIABLES]] + list(angles)
        self._heights, self._split = Heights(lattice.unit), split
        self._groups: dict[tuple[int, ...], list[Factor]] = defaultdict(list)
        for factor in self._integrand.factors:
            form = factor[1]
            self._groups[form[:VARIABLES] if form.variables[1:] else form.variables].append(factor)

    def sums(self, waves: Sequence[Wave], is_real: bool) -> list[tuple[Number, Number, Number]]:
        """For each wave the integral, a bound of ∫ |integrand|, and the share in it of an end."""
        phases = self._integrand.phases
        varying = [p for k, p in enumerate(phases) if waves[0].sizes[k] != waves[-1].sizes[k]]
        outer = next((i for p in varying for i in p.variables), min(self._nodes))
        nodes = dict(self._nodes)
        if is_real:  # the lower half of the line gives the conjugate
            nodes[outer] = nodes[outer][len(nodes[outer]) // 2 :]

        scale = self._values(self._groups[()], 0, [0])[0] * (2 if is_real else 1)
        for line in nodes.values():
            scale *= line.step * self._heights.step / (2 * gmpy2.const_pi())
        bound, end, vectors = abs(scale), mpfr(0), []
        for i in sorted(nodes.keys() - {outer}):
            line = nodes[i][len(nodes[i]) // 2 :] if is_real else nodes[i]
            cosines = self._cosines(i, line)
            vector = list(
                map(
                    mul,
                    self._own(i, line),
                    _exponentials(cosines, waves[0], 0, peak := _peak(cosines, waves[0])),
                )
            )
            vector = [*map(conjugate, reversed(vector)), *vector] if is_real else vector
            mass = sum(map(_size, vector))
            bound, end = bound * mass, end + (_size(vector[0]) + _size(vector[-1])) / mass
            vectors.append((i, vector, peak))
        own = self._own(outer, nodes[outer])
        inner, largest = self._inner(outer, nodes, [(i, vector) for i, vector, _ in vectors])
        weights, sizes = list(map(mul, own, inner)), list(map(_size, own))

        cosines, results = self._cosines(outer, nodes[outer]), []
        fixed = [(k, gmpy2.cos(p.at(self._at))) for k, p in enumerate(phases) if not p.variables]
        for wave in waves:
            shift = wave.offset + sum(peak for _, _, peak in vectors)
            shift += sum(wave.sizes[k] * cosine for k, cosine in fixed)
            terms = _exponentials(cosines, wave, shift, 0)
            value = sum(map(mul, terms, weights)) * scale * wave.weight
            moduli = list(map(mul, map(_size, terms), sizes))
            mass = sum(moduli)
            share = end + (moduli[-1] + (0 if is_real else moduli[0])) / mass if mass else end
            mass *= bound * largest * abs(wave.weight)
            results.append((value.real if is_real else value, mass, share))
        return results

    def _inner(
        self, outer: int, nodes: dict[int, range], vectors: Sequence[tuple[int, list[Number]]]
    ) -> tuple[list[Number], Number]:
        """The sums over the inner variables at each outer node, and the largest shared factor."""
        largest, weighted = mpfr(1), []
        for i, vector in vectors:
            rows, most = self._shared(outer, i, nodes)
            weighted.append([list(map(mul, row, vector)) for row in rows])
            largest *= most
        if not weighted:
            return [1] * len(nodes[outer]), largest
        if len(weighted) == 1:
            return list(map(sum, weighted[0])), largest
        between, most = self._shared(vectors[0][0], vectors[1][0], nodes)
        summed = matrix_product(weighted[0], between)
        return [
            sum(map(mul, *pair)) for pair in zip(summed, weighted[1], strict=True)
        ], largest * most

    def _shared(self, i: int, j: int, nodes: dict[int, range]) -> tuple[Matrix, Number]:
        """The factors in both variables, by the nodes of i and of j, and a bound of them."""
        rows: Matrix | None = None
        largest = mpfr(1)
        for slopes, factors in self._groups.items():
            if len(slopes) == VARIABLES and slopes[i] and slopes[j]:
                b, line = slopes[j], nodes[j]
                places = [
                    range(a + b * line.start, a + b * (line[-1] + 1), b * line.step)
                    for a in (slopes[i] * n for n in nodes[i])
                ]
                indices = list(set().union(*places))
                table = dict(zip(indices, self._values(factors, None, indices), strict=True))
                largest *= max(map(_size, table.values()))
                more = [map(table.__getitem__, place) for place in places]
                rows = [list(row) for row in (more if rows is None else map(_times, rows, more))]
        return rows or [[1 + 0 * I] * len(nodes[j])] * len(nodes[i]), largest

    def _own(self, i: int, indices: Sequence[int]) -> list[Number]:
        return self._values(self._groups[(i,)], i, indices)

    def _values(
        self, factors: Sequence[Factor], i: int | None, indices: Sequence[int]
    ) -> list[Number]:
        """The product of factors, at the indices of the variable i or of their own forms."""
        above, below = [[mpfr(1)] * len(indices)] * 2
        for kind, form, power in factors:
            x, slope = form.at(self._at), 1 if i is None else form[i]
            places = indices if slope == 1 else [slope * n for n in indices]
            if kind is Kind.SINE:
                values = self._heights.half_sines(x, places)
            else:
                split = self._split if kind is Kind.SPLIT else self._split.other
                values = split.on_line(x, self._heights, places)
            for _ in range(power):
                above = list(map(mul, above, values))
            for _ in range(-power):
                below = list(map(mul, below, values))
        return [a / b for a, b in zip(above, below, strict=True)]

    def _cosines(self, i: int, indices: Sequence[int]) -> dict[int, list[Number]]:
        """The cosine of each phase that the variable is in."""
        pi = self._at[VARIABLES]
        return {
            k: self._heights.half_sines(2 * p.at(self._at) + pi, [2 * p[i] * n for n in indices])
            for k, p in enumerate(self._integrand.phases)
            if p[i]
        }


def _peak(cosines: dict[int, list[Number]], wave: Wave) -> Number:
    return max(
        sum(wave.sizes[k] * line[n].real for k, line in cosines.items())
        for n in (0, len(next(iter(cosines.values()))) // 2)
    )


def _exponentials(
    cosines: dict[int, list[Number]], wave: Wave, shift: Number, peak: Number
) -> list[Number]:
    exponents = None
    for k, line in cosines.items():
        size = wave.sizes[k]
        exponents = [
            a + size * b for a, b in zip(exponents or [shift - peak] * len(line), line, strict=True)
        ]
    return list(map(gmpy2.exp, exponents))


def _times(first, second):
    return map(mul, first, second)


def _size(z: Number) -> Number:
    """Between |z| and √2·|z|, at a third of the cost."""
    return abs(z.real) + abs(z.imag)
