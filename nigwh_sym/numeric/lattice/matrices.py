"""The product of two complex matrices in fixed point, with a whole column in one integer.

Python then makes N² calls to GMP instead of N³ to MPC.
"""

from collections.abc import Sequence
from itertools import chain
from operator import add, mul

import gmpy2
from gmpy2 import mpfr, mpz

from nigwh_sym.numeric.ball import Number, unit
from nigwh_sym.numeric.lattice.functions import I
from nigwh_sym.numeric.precision import precision

Matrix = Sequence[Sequence[Number]]


def matrix_product(left: Matrix, right: Matrix) -> list[list[Number]]:
    """left·right, to the working precision relative to the largest entry of each."""
    bits, height = precision(), len(left)
    slot = 2 * bits + len(right).bit_length() + 4
    ones = gmpy2.pack([1] * height, slot)

    def packed(column: Sequence[Number]) -> Number:
        return gmpy2.pack([x + bias for x in column], slot) - bias * ones

    def unpacked(total: Number) -> list[Number]:
        return [(x - middle) * scale for x in gmpy2.unpack(total + middle * ones, slot)]

    bias, middle = mpz(1) << bits, mpz(1) << (slot - 1)
    real, imag, left_unit = _fixed(list(zip(*left, strict=True)), bits)
    a, b = list(map(packed, real)), list(map(packed, imag))
    both = list(map(add, a, b))
    real, imag, right_unit = _fixed(list(zip(*right, strict=True)), bits)
    scale, columns = left_unit * right_unit, []
    for c, d in zip(real, imag, strict=True):
        first, second = sum(map(mul, a, c)), sum(map(mul, b, d))
        cross = sum(map(mul, both, map(add, c, d))) - first - second
        columns.append(
            [x + y * I for x, y in zip(unpacked(first - second), unpacked(cross), strict=True)]
        )
    return [list(row) for row in zip(*columns, strict=True)]


def _fixed(rows: Matrix, bits: int) -> tuple[Matrix, Matrix, Number]:
    """The real and the imaginary parts as integers below 2^bits, and their unit."""
    real, imag = [[z.real for z in row] for row in rows], [[z.imag for z in row] for row in rows]
    shift = bits - 1 - gmpy2.get_exp(max(map(abs, chain(*real, *imag))))
    scale = mpfr(unit(-shift))
    return (
        [[mpz(x * scale) for x in row] for row in real],
        [[mpz(x * scale) for x in row] for row in imag],
        unit(shift),
    )
