"""The trapezoid rule for one piece, in up to three variables.

One variable is summed last, so that waves which differ only there share all the rest. Each sum has
a twin over the moduli, against which its errors are measured.

Of three variables, the last two must meet only in 1/(sin a·sin b) = (cot a + cot b)/sin(a + b).
Their sum is then a convolution, and N³ terms cost little more than N².
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from operator import mul, truediv

import gmpy2

from nigwh_sym.numeric.ball import Number
from nigwh_sym.numeric.lattice.convolution import Convolution
from nigwh_sym.numeric.lattice.functions import Split, conjugate
from nigwh_sym.numeric.lattice.grid import Grid, Lattice, Table, multiplied
from nigwh_sym.numeric.lattice.integrand import PI
from nigwh_sym.numeric.lattice.waves import Exponential, Sampled, Vector, Wave

Rows = Iterable[Iterable[Number]]


class Rule:
    """The sum over a lattice. If it is real, half of a line gives the conjugate of the other."""

    def __init__(
        self, lattice: Lattice, angles: Sequence[Number], split: Split, is_real: bool
    ) -> None:
        self._lattice, self._grid, self._is_real = lattice, Grid(lattice, angles, split), is_real
        self._phases, self._nodes = lattice.piece.integrand.phases, lattice.nodes

    def sums(self, waves: Sequence[Wave], moduli: dict[int, Vector]) -> Iterator[Sampled]:
        """The integral for each wave.

        It adds the sums of the moduli to `moduli`, unless a neighbouring point has done so.
        """
        grid, phases = self._grid, list(enumerate(self._phases))
        moving = {k: phase.variables[0] for k, phase in phases if phase.variables}
        last = moving[max(moving, key=lambda k: waves[0].sizes[k] != waves[-1].sizes[k])]
        fixed = {k: gmpy2.cos(phase.at(grid.at)) for k, phase in phases if k not in moving}
        scale = grid.constant() * (1 + self._is_real)
        for line in self._nodes.values():
            scale *= line.step / (2 * gmpy2.const_pi()) * self._lattice.unit

        own, exponential = grid.own(last, self._half(last)), self._exponential(last)
        inner = [k for k, i in moving.items() if i != last]
        for _, group in groupby(enumerate(waves), lambda x: [x[1].sizes[k] for k in inner]):
            (first, *_), alike = zip(*group, strict=True)
            vectors, top, ends = self._vectors(last, alike[0])
            weights, masses = self._summed(last, vectors)
            if first not in moduli:
                moduli[first] = _times(map(_size, own), masses())
            batch = [wave.sizes for wave in alike]
            sums = exponential.against(
                batch, _times(own, weights), moduli[first], self._lattice.nats
            )
            for (weight, offset, sizes), (value, mass, end) in zip(alike, sums, strict=True):
                exponent = offset + top + exponential.top(sizes)
                exponent += sum(sizes[k] * cosine for k, cosine in fixed.items())
                outside = gmpy2.exp(exponent) * scale * weight
                value = (value * outside).real if self._is_real else value * outside
                yield Sampled(value, mass * _size(outside), ends + end)

    def _vectors(self, last: int, wave: Wave) -> tuple[dict[int, Vector], Number, Number]:
        """All that is in one inner variable alone, the exponent taken out, and the ends' share."""
        vectors: dict[int, Vector] = {}
        top = ends = 0
        for i in self._nodes.keys() - {last}:
            exponential = self._exponential(i)
            half = _times(self._grid.own(i, self._half(i)), exponential.values(wave.sizes))
            vector = vectors[i] = [*map(conjugate, half[::-1]), *half] if self._is_real else half
            top += exponential.top(wave.sizes)
            ends += (_size(vector[0]) + _size(vector[-1])) / sum(map(_size, vector))
        return vectors, top, ends

    def _summed(self, last: int, vectors: dict[int, Vector]) -> tuple[Vector, Callable[[], Vector]]:
        """The sums over the inner variables at each node of the last, and those of the moduli."""
        if not vectors:
            ones = [1] * len(self._half(last))
            return ones, lambda: ones
        if len(vectors) == 1:
            ((i, vector),) = vectors.items()
            rows, masses = self._rows(last, i, vector)
            return _sums(rows), lambda: _sums(masses)

        kept, summed = (2, 1) if last == 2 else (1, 2)
        convolved, sines, largest = self._convolution(kept, summed)
        vector = list(map(truediv, vectors.get(kept) or [1] * len(sines), sines))
        rows, masses = self._rows(0, kept, vector, skip=2 if last == 0 else 1)
        others, other_masses = self._rows(0, summed, vectors[summed])
        rows = [_times(row, convolved(list(x))) for row, x in zip(rows, others, strict=True)]
        bounds = (largest * sum(row) for row in other_masses)
        if last == 0:
            return _sums(rows), lambda: _times(_sums(masses), bounds)
        first = vectors[0][-len(rows) :]
        values = self._columns(first, rows, conjugate)
        return values, lambda: self._columns(_times(map(_size, first), bounds), masses, abs)

    def _rows(self, i: int, j: int, vector: Vector, skip: int = 2) -> tuple[Rows, Rows]:
        """For each node of i, the vector times the factors in i and j, and some of the moduli."""
        outer, line = self._half(i), self._nodes[j]
        tables = self._grid.shared(i, j, outer, line)

        def masses() -> Rows:
            moduli = [Table(s, {n: _size(z) for n, z in values.items()}) for s, values in tables]
            sizes = [skip * _size(z) for z in vector[::skip]]
            for n in outer:
                yield multiplied([sizes, *(t.row(n, line[::skip]) for t in moduli)])

        return (multiplied([vector, *(t.row(n, line) for t in tables)]) for n in outer), masses()

    def _columns(self, vector: Vector, rows: Rows, mirror: Callable[[Number], Number]) -> Vector:
        """vector·rows. If the rows are only the upper half, the lower is their mirror image."""
        sums = [sum(map(mul, vector, column)) for column in zip(*rows, strict=True)]
        upper = range(len(sums) // 2, len(sums))
        return [sums[n] + mirror(sums[~n]) for n in upper] if self._is_real else sums

    def _convolution(self, kept: int, summed: int) -> tuple[Convolution, Vector, Number]:
        """The sum against cot a + cot b, the line of sin(a + b), and a bound of the cotangents."""
        forms, sines = self._grid.forms(kept, summed), self._grid.sines
        a, b = sorted((y[kept] * y for y in forms), key=lambda y: -y[summed])
        here, there = self._nodes[kept], self._nodes[summed]
        step, reach = min(here.step, there.step), here[-1] + there[-1]
        line = range(-reach, reach + 1, step)
        first, second = (list(map(truediv, sines(y + PI, line), sines(y, line))) for y in (a, b))
        convolution = Convolution(first, second, here.step // step, there.step // step, len(there))
        both = forms[0][kept] * forms[1][kept] * (a + b)
        largest = max(map(_size, first)) + max(map(_size, second))
        return convolution, sines(both, [both[kept] * n for n in here]), largest

    def _exponential(self, i: int) -> Exponential:
        cosines: dict[int, Vector] = {
            k: self._grid.sines(2 * y + PI, [2 * y[i] * n for n in self._half(i)])
            for k, y in enumerate(self._phases)
            if y[i]
        }
        return Exponential(cosines, self._is_real)

    def _half(self, i: int) -> range:
        line = self._nodes[i]
        return line[len(line) // 2 :] if self._is_real else line


def _times(first: Iterable[Number], second: Iterable[Number]) -> list[Number]:
    return list(map(mul, first, second))


def _sums(rows: Rows) -> list[Number]:
    return [sum(row) for row in rows]


def _size(z: Number) -> Number:
    """Between |z| and √2·|z|, at half the cost."""
    return abs(z.real) + abs(z.imag)
