"""Two changes of variables that make sums over an approximant's rates exact, for the prover.

P/Q = atom + Σ r_i/(η_i − z), where r_i is ω_i·η_i for a mixture, and else the shape.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING

from sympy import Add, Expr, Mul, S

from nigwh_sym.algebra.budget import spend

if TYPE_CHECKING:
    from nigwh_sym.approximants.pade import Approximant


@dataclass(frozen=True)
class WholeSums:
    """Writes the first term of Σ r_i/η_iᵏ, or of Σ r_i/(η_i − z), as the sum less the others."""

    approximant: Approximant

    def __call__(self, expr: Expr) -> Expr | None:
        # The other terms cancel here, before they are put over a common denominator.
        found = [self._of_term(term) for term in Add.make_args(expr)]
        if not any(x is not None for x in found):
            return None
        return Add(
            *(x if y is None else y for x, y in zip(Add.make_args(expr), found, strict=True))
        )

    def _of_term(self, expr: Expr) -> Expr | None:
        law, rate = self.approximant, self.approximant.exact_radius
        if not expr.is_Mul or not expr.has(rate) or (weight := law.residues[0]) not in expr.args:
            return None
        constant, term = (expr / weight).as_independent(rate, as_Add=False)
        base, power = (term / rate**law.residue_power).as_base_exp()
        if base == rate and power.is_Integer and power < -law.residue_power:
            whole = law.own_coefficient(int(-power - 1))
        elif power == -1 and base != rate and not (z := rate - base).has(*law.rates):
            whole = law.pade(z) - law.mass_at_zero
        else:
            return None
        others = zip(law.residues[1:], law.rates[1:], strict=True)
        return constant * whole - Add(*(constant * w * term.xreplace({rate: x}) for w, x in others))


@dataclass(frozen=True)
class ZeroOfQ:
    """Solves Q(η) = 0 for the last coefficient of Q."""

    approximant: Approximant
    rate: Expr

    def __call__(self, expr: Expr) -> Expr | None:
        *lower, last = self.approximant.below
        if expr != last or len(lower) == 1:
            return None
        return -Add(*(b * self.rate ** (j - len(lower)) for j, b in enumerate(lower)))


@dataclass(frozen=True)
class InRates:
    """Takes the rates and residues as the variables, and writes all else in them."""

    approximant: Approximant

    def __call__(self, expr: Expr) -> Expr | None:
        if expr in self._variables:
            return expr
        if expr in self._degrees:
            return self._coefficient(self._degrees[expr])
        return self.approximant.in_rates(expr)

    @cached_property
    def _variables(self) -> set[Expr]:
        law = self.approximant  # the weights of a mixture sum to 1, so the last is no variable
        return {*law.rates, *law.residues[: law.n - law.residue_power], law.mass_at_zero} - {S.Zero}

    @cached_property
    def _degrees(self) -> dict[Expr, int]:
        return {b: j for j, b in enumerate(self.approximant.below) if j}

    def _coefficient(self, j: int) -> Expr:
        """Of zʲ in Π (1 − z/η_i)."""
        spend(100 * j * math.comb(self.approximant.n, j))
        inverses = [-1 / rate for rate in self.approximant.rates]
        return Add(*(Mul(*factors) for factors in combinations(inverses, j)))
