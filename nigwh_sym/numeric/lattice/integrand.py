"""Integrands on vertical lines, and what moving the lines leaves behind.

An integrand is a product of powers of sin(y/2), Λ(y; χ) and Λ(y; π − χ), times exp(Σ aᵢ·cos yᵢ).
Every y is a form: a combination, with integer coefficients, of three variables and of some fixed
angles. A residue of such a product is another one, in one variable less. Forms are exact, so equal
residues of opposite signs cancel exactly.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import compress
from operator import add, mul, neg, sub

from nigwh_sym.numeric.ball import Number

VARIABLES = 3
_LETTERS = 9  # the variables, π, χ, and four more angles


class Form(tuple[int, ...]):
    """The coefficients of the variables, of π, of χ, and of the other angles."""

    __slots__ = ()

    def __add__(self, other: Form) -> Form:  # type: ignore[override]
        return Form(map(add, self, other))

    def __sub__(self, other: Form) -> Form:
        return Form(map(sub, self, other))

    def __neg__(self) -> Form:
        return Form(map(neg, self))

    def __rmul__(self, factor: int) -> Form:  # type: ignore[override]
        return Form([factor * a for a in self])

    def at(self, values: Sequence[Number]) -> Number:
        return sum(map(mul, compress(self, self), compress(values, self)), 0 * values[VARIABLES])

    @property
    def variables(self) -> tuple[int, ...]:
        return tuple(compress(range(VARIABLES), self))

    @property
    def upright(self) -> Form:
        """Of ±form, the one whose first coefficient is positive."""
        return -self if next(filter(None, self), 0) < 0 else self


LETTERS = tuple(Form(int(i == j) for j in range(_LETTERS)) for i in range(_LETTERS))
PI, CHI = LETTERS[VARIABLES : VARIABLES + 2]
NOTHING = 0 * PI


class Kind(IntEnum):
    SINE = 0  # sin(y/2)
    SPLIT = 1  # Λ(y; χ)
    OTHER_SPLIT = 2  # Λ(y; π − χ)


Lines = tuple[complex, ...]  # the real parts of the variables, and then the angles
Factor = tuple[Kind, Form, int]  # the function, its argument and its power


@dataclass(frozen=True)
class Integrand:
    """The product of `factors` and exp(Σ aᵢ·cos(phases[i])), to be integrated dy/2πi upwards."""

    factors: tuple[Factor, ...]
    phases: tuple[Form, ...]

    @cached_property
    def variables(self) -> tuple[int, ...]:
        return tuple(sorted({i for phase in self.phases for i in phase.variables}))

    @cached_property
    def singular(self) -> tuple[Factor, ...]:
        """The factors that vary and have poles."""
        return tuple(
            (kind, form, power)
            for kind, form, power in self.factors
            if form.variables and (power < 0 or kind is not Kind.SINE)
        )

    @cached_property
    def is_odd(self) -> bool:
        """Whether it is a function of the first variable alone, and odd about π."""
        if [phase for phase in self.phases if phase.variables] != [LETTERS[0]]:
            return False
        turn = 2 * (LETTERS[0] - PI)
        mirrored = [(kind, y - y[0] * turn, power) for kind, y, power in self.factors]
        return product(mirrored, self.phases) == (-1, self)


def product(factors: Iterable[Factor], phases: Iterable[Form]) -> tuple[float, Integrand]:
    """The product in its normal form, with a factor that is zero or ± a power of 2."""
    scale, powers = 1.0, Counter[tuple[Kind, Form]]()

    def sine(form: Form, power: int) -> None:
        nonlocal scale
        reduced, sign = _reduced(form)
        scale *= sign**power
        if reduced != PI:
            powers[Kind.SINE, reduced] += power

    for kind, form, power in factors:
        if kind is Kind.SINE:
            sine(form, power)
        else:
            powers[kind, form.upright] += power
    for kind, form in list(powers):
        for y in (form, -form) if kind is Kind.SPLIT else ():
            # Λ(y)·Λ̂(π − y) = 2·sin((y + χ)/2)
            power = powers[kind, form]
            if power and powers[Kind.OTHER_SPLIT, (PI - y).upright] == power:
                powers[kind, form] = powers[Kind.OTHER_SPLIT, (PI - y).upright] = 0
                scale *= 2.0**power
                sine(y + CHI, power)
    kept = sorted((kind, form, power) for (kind, form), power in powers.items() if power)
    if powers[Kind.SINE, NOTHING] > 0:
        scale = 0.0
    return scale, Integrand(
        tuple(kept), tuple(y if y.variables else _reduced(y)[0] for y in phases)
    )


def _reduced(form: Form) -> tuple[Form, int]:
    """Of the forms ±form + 2πn the upright one with π once or not at all, and sin(y/2)'s sign."""
    rest = form - form[VARIABLES] * PI
    sign = 1 if rest.upright == rest else -1
    turns, odd = divmod(sign * form[VARIABLES], 2)
    return sign * rest + odd * PI, -sign if turns % 2 else sign


@lru_cache(1024)
def residue(integrand: Integrand, form: Form, turns: int) -> tuple[float, Integrand]:
    """The residue where the form of a simple pole is 2π·turns, with the form as the variable."""
    last = form.variables[-1]
    zero = form[last] * (form - 2 * turns * PI)
    factors = [
        (kind, y - y[last] * zero, power)
        for kind, y, power in integrand.factors
        if (kind, y) != (Kind.SINE, form)
    ]
    scale, rest = product(factors, (y - y[last] * zero for y in integrand.phases))
    return 2 * (-1) ** turns * scale, rest


def is_passable(kind: Kind, form: Form, power: int) -> bool:
    """Whether `residue` serves for the poles of this factor."""
    return kind is Kind.SINE and power == -1 and abs(form[form.variables[-1]]) == 1


def crossings(
    integrand: Integrand, start: Lines, end: Lines
) -> Iterator[tuple[float, Integrand, Lines]]:
    """What must be added to the integral on the lines `end` to give that on the lines `start`.

    Each term comes as its multiple, its integrand and its own lines.
    """
    for kind, form, _ in integrand.singular:
        if kind is not Kind.SINE:
            continue
        first, last = form.at(start), form.at(end)
        low, high = sorted((first.real / math.tau, last.real / math.tau))
        for turns in range(math.ceil(low), math.floor(high) + 1):
            scale, rest = residue(integrand, form, turns)
            if scale:
                share = (math.tau * turns - first.real) / (last.real - first.real)
                lines = tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))
                yield -scale if last.real > first.real else scale, rest, lines
