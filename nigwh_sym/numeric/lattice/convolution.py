"""Sums against a function of j + l or of j − l, as products of long integers.

A vector in fixed point is packed into one integer, so that GMP does the whole convolution.
"""

import gmpy2
from gmpy2 import mpz

from nigwh_sym.numeric.ball import Number, unit
from nigwh_sym.numeric.lattice.functions import I
from nigwh_sym.numeric.lattice.waves import Vector
from nigwh_sym.numeric.precision import precision


class Convolution:
    """Takes a row to Σ row[l]·(first[a·j + b·l] + second[a·j + b·(L − 1 − l)]), for each j.

    L is the length of the row. The sums are good to the working precision, relative to the largest
    entries of the row and of the two tables.
    """

    def __init__(self, first: Vector, second: Vector, a: int, b: int, length: int) -> None:
        self._bits, self._b = precision(), b
        self._slot = slot = 2 * self._bits + length.bit_length() + 5
        self._wanted = slice(b * (length - 1), len(first), a)
        self._unit, parts = self._fixed([*first, *second])
        self._tables = [
            [self._packed(part[start : start + len(first)], 1) for part in parts]
            for start in (0, len(first))
        ]
        self._middle = mpz(1) << (slot - 1)
        self._lift = gmpy2.pack([self._middle] * len(first), slot)
        self._width = slot * len(first)

    def __call__(self, row: Vector) -> list[Number]:
        size, parts = self._fixed(row)
        real = imag = self._lift
        for order, (c, d) in zip((-1, 1), self._tables, strict=True):
            a, b = (self._packed(part[::order], self._b) for part in parts)
            ac, bd = a * c, b * d
            real, imag = real + ac - bd, imag + (a + b) * (c + d) - ac - bd
        real, imag = (
            gmpy2.unpack(gmpy2.f_mod_2exp(x, self._width), self._slot)[self._wanted]
            for x in (real, imag)
        )
        size, middle = size * self._unit, self._middle
        turned = size * I
        return [
            (x - middle) * size + (y - middle) * turned for x, y in zip(real, imag, strict=True)
        ]

    def _fixed(self, vector: Vector) -> tuple[Number, list[list[Number]]]:
        """A unit, and in it the real and the imaginary parts, lifted by 2^bits to be positive."""
        parts = [z.real for z in vector], [z.imag for z in vector]
        shift = self._bits - 1 - gmpy2.get_exp(max(map(abs, parts[0] + parts[1])))
        scale, lift = unit(-shift), mpz(1) << self._bits
        return unit(shift), [[mpz(x * scale) + lift for x in part] for part in parts]

    def _packed(self, lifted: list[Number], stride: int) -> Number:
        slot = self._slot * stride
        return gmpy2.pack(lifted, slot) - gmpy2.pack([mpz(1) << self._bits] * len(lifted), slot)
