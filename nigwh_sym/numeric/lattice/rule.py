"""The trapezoid rule for one piece, in up to three variables, on one lattice.

The nodes of each variable are odd multiples of a unit, times a stride that divides the longer ones.
A factor in two variables then takes its values on one line, so N² terms need O(N) values of Λ.
Of three variables, the last two must meet only in 1/(sin a·sin b) = (cot a + cot b)/sin(a + b).
Their sum is then a convolution, and N³ terms cost little more than N².
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import combinations
from operator import mul, truediv
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from nigwh_sym.numeric.ball import Number
from nigwh_sym.numeric.lattice.convolution import Convolution, Vector
from nigwh_sym.numeric.lattice.estimates import Axis
from nigwh_sym.numeric.lattice.functions import Heights, Split, conjugate
from nigwh_sym.numeric.lattice.integrand import VARIABLES, Factor, Form, Kind
from nigwh_sym.numeric.lattice.placement import Piece
from nigwh_sym.numeric.lattice.waves import Exponential, Wave


class Sampled(NamedTuple):
    """An integral by the rule, about ∫ |integrand|, and the share of the last nodes in that."""

    value: Number
    mass: Number
    end: Number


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

    def work(self) -> tuple[int, int]:
        """About how many values of Λ, and how many products, the rule takes."""
        first, *others = lines = self.nodes.values()
        values, products = 2 * sum(map(len, lines)), len(first) * sum(map(len, others))
        for a, b in combinations(lines, 2):
            spread = 2 * (a[-1] + b[-1]) // min(a.step, b.step)
            values += min(len(a) * len(b), spread) * (a is first)
            products += 4 * len(first) * spread * (a is not first)
        return values, products


class _Table(NamedTuple):
    """A product of factors in two variables, by the index of their common form."""

    slopes: tuple[int, int]
    values: dict[int, Number]

    def row(self, n: int, line: range) -> Iterable[Number]:
        return map(self.values.__getitem__, _places(self.slopes, n, line))


class Rule:
    """The sum over a lattice, at the working precision.

    One variable is summed last, so that waves which differ only there share all the rest. If the
    integral is real, the lower half of a line gives the conjugate of the upper.
    """

    def __init__(
        self, lattice: Lattice, angles: Sequence[Number], split: Split, is_real: bool
    ) -> None:
        self._phases, self._nodes = lattice.piece.integrand.phases, lattice.nodes
        self._at = [mpfr(line.real) for line in lattice.piece.lines[:VARIABLES]] + list(angles)
        self._heights, self._split, self._is_real = Heights(lattice.unit), split, is_real
        self._nats = lattice.nats
        self._groups: dict[tuple[int, ...], list[Factor]] = defaultdict(list)
        for factor in lattice.piece.integrand.factors:
            form = factor[1]
            self._groups[form[:VARIABLES] if form.variables[1:] else form.variables].append(factor)

    def sums(self, waves: Sequence[Wave]) -> list[Sampled]:
        """The integral for each wave."""
        moving = [(k, p.variables[0]) for k, p in enumerate(self._phases) if p.variables]
        last = max(moving, key=lambda pair: waves[0].sizes[pair[0]] != waves[-1].sizes[pair[0]])[1]
        fixed = [
            (k, gmpy2.cos(p.at(self._at))) for k, p in enumerate(self._phases) if not p.variables
        ]
        scale = self._values(self._groups[()], [0])[0] * (1 + self._is_real)
        for line in self._nodes.values():
            scale *= line.step * self._heights.step / (2 * gmpy2.const_pi())

        own, exponential = self._own(last), self._exponential(last)
        shared, results = {}, []
        for wave in waves:
            key = tuple(wave.sizes[k] for k, i in moving if i != last)
            if key not in shared:
                values, masses, peak, end = self._inner(last, wave)
                logs = _logs(_times(map(_size, own), masses))
                shared[key] = _times(own, values), logs, peak, end
            weights, logs, peak, end = shared[key]
            value, mass, top, own_end = exponential.against(wave, weights, logs, self._nats)
            exponent = sum((wave.sizes[k] * c for k, c in fixed), wave.offset + peak + top)
            outside = gmpy2.exp(exponent) * scale * wave.weight
            value = (value * outside).real if self._is_real else value * outside
            results.append(Sampled(value, mass * _size(outside), end + own_end))
        return results

    def _inner(self, last: int, wave: Wave) -> tuple[Vector, Vector, Number, Number]:
        """The sums over the other variables at the nodes of the last, and the sums of moduli.

        With them come the exponent that is taken out, and the share of the ends.
        """
        vectors, peak, end = {}, mpfr(0), mpfr(0)
        for i in self._nodes.keys() - {last}:
            terms, top = self._exponential(i).whole(wave)
            vector = vectors[i] = self._whole(_times(self._own(i), terms))
            end += (_size(vector[0]) + _size(vector[-1])) / sum(map(_size, vector))
            peak += top
        if not vectors:
            return *[[1] * len(self._half(last))] * 2, peak, end
        if len(vectors) == 1:
            ((i, vector),) = vectors.items()
            rows, masses = self._rows(last, i, vector)
            return list(map(sum, rows)), list(map(sum, masses)), peak, end

        kept, summed = (2, 1) if last == 2 else (1, 2)
        convolved, sines, largest = self._convolution(kept, summed)
        below = vectors.get(kept) or [1] * len(sines)
        rows, masses = self._rows(0, kept, list(map(truediv, below, sines)), last != 0)
        inner, inner_masses = self._rows(0, summed, vectors[summed])
        rows = [_times(row, convolved(list(other))) for row, other in zip(rows, inner, strict=True)]
        bounds = [largest * sum(row) for row in inner_masses]
        if last == 0:
            return list(map(sum, rows)), _times(map(sum, masses), bounds), peak, end
        first = vectors[0][-len(rows) :]
        bounds = _times(map(_size, first), bounds)
        values = [_dot(first, column) for column in zip(*rows, strict=True)]
        sizes = [_dot(bounds, column) for column in zip(*masses, strict=True)]
        return self._folded(values, conjugate), self._folded(sizes, abs), peak, end

    def _rows(
        self, i: int, j: int, vector: Vector, is_dense: bool = False
    ) -> tuple[list[Iterable[Number]], list[Iterable[Number]]]:
        """For each node of i, the vector times the factors in i and j, and the same of moduli.

        Unless `is_dense`, every other node stands for two among the moduli.
        """
        line, outer, tables = self._nodes[j], self._half(i), []
        for form, factors in self._groups.items():
            if len(form) == VARIABLES and form[i] and form[j]:
                slopes = form[i], form[j]
                indices = list(set().union(*(_places(slopes, n, line) for n in outer)))
                values = dict(zip(indices, self._values(factors, indices), strict=True))
                tables.append(_Table(slopes, values))
        moduli = [_Table(s, {n: _size(z) for n, z in values.items()}) for s, values in tables]
        skip = 1 if is_dense else 2
        sizes = [skip * _size(z) for z in vector[::skip]]
        return (
            [reduce(_lazily, (t.row(n, line) for t in tables), vector) for n in outer],
            [reduce(_lazily, (t.row(n, line[::skip]) for t in moduli), sizes) for n in outer],
        )

    def _convolution(self, kept: int, summed: int) -> tuple[Convolution, Vector, Number]:
        """The sum against cot a + cot b, the line of sin(a + b), and a bound of the cotangents."""
        forms = [
            y for key, group in self._groups.items() if key[1:] and not key[0] for _, y, _ in group
        ]
        first, second = sorted((y[kept] * y for y in forms), key=lambda y: -y[summed])
        here, there = self._nodes[kept], self._nodes[summed]
        step, reach = min(here.step, there.step), here[-1] + there[-1]
        line, pi = range(-reach, reach + 1, step), self._at[VARIABLES]
        tables = [
            list(map(truediv, *(self._heights.half_sines(x + turn, line) for turn in (pi, 0))))
            for x in (first.at(self._at), second.at(self._at))
        ]
        sign = forms[0][kept] * forms[1][kept]
        sines = self._values([(Kind.SINE, sign * (first + second), 1)], here, kept)
        convolution = Convolution(*tables, here.step // step, there.step // step, len(there))
        return convolution, sines, sum(max(map(_size, table)) for table in tables)

    def _half(self, i: int) -> range:
        line = self._nodes[i]
        return line[len(line) // 2 :] if self._is_real else line

    def _whole(self, half: list[Number]) -> list[Number]:
        return [*map(conjugate, reversed(half)), *half] if self._is_real else half

    def _folded(self, whole: Vector, mirror: Callable[[Number], Number]) -> Vector:
        upper = range(len(whole) // 2, len(whole))
        return [whole[n] + mirror(whole[~n]) for n in upper] if self._is_real else whole

    def _own(self, i: int) -> list[Number]:
        return self._values(self._groups[(i,)], self._half(i), i)

    def _values(
        self, factors: Sequence[Factor], indices: Sequence[int], i: int | None = None
    ) -> list[Number]:
        """The product of factors, at the indices of the variable i or else of their own forms."""
        sides = {1: [], -1: []}
        for kind, form, power in factors:
            x, slope = form.at(self._at), 1 if i is None else form[i]
            places = indices if slope == 1 else [slope * n for n in indices]
            if kind is Kind.SINE:
                above, below = [self._heights.half_sines(x, places)], []
            else:
                split = self._split if kind is Kind.SPLIT else self._split.other
                above, below = split.on_line(x, self._heights, places)
            sides[1 if power > 0 else -1] += above * abs(power)
            sides[-1 if power > 0 else 1] += below * abs(power)
        above = reduce(_lazily, sides[1] or [[mpfr(1)] * len(indices)])
        return list(map(truediv, above, reduce(_lazily, sides[-1])) if sides[-1] else above)

    def _exponential(self, i: int) -> Exponential:
        def cosine(y: Form) -> Vector:
            doubled = [2 * y[i] * n for n in self._half(i)]
            return self._heights.half_sines(2 * y.at(self._at) + self._at[VARIABLES], doubled)

        cosines = {k: cosine(phase) for k, phase in enumerate(self._phases) if phase[i]}
        return Exponential(cosines, self._is_real)


def _logs(sizes: Iterable[Number]) -> list[float]:
    """Natural logarithms, also of numbers past the range of floats."""
    pairs = (size.as_mantissa_exp() for size in sizes)
    return [math.log(int(m)) + int(e) * math.log(2) if m else -math.inf for m, e in pairs]


def _places(slopes: tuple[int, int], n: int, line: range) -> range:
    start, slope = slopes[0] * n, slopes[1]
    return range(start + slope * line.start, start + slope * (line[-1] + 1), slope * line.step)


def _lazily(first: Iterable[Number], second: Iterable[Number]) -> Iterable[Number]:
    return map(mul, first, second)


def _times(first: Iterable[Number], second: Iterable[Number]) -> list[Number]:
    return list(map(mul, first, second))


def _dot(first: Iterable[Number], second: Iterable[Number]) -> Number:
    return sum(map(mul, first, second))


def _size(z: Number) -> Number:
    """Between |z| and √2·|z|, at half the cost."""
    return abs(z.real) + abs(z.imag)
