"""Two changes of variables that make sums over an approximant's rates exact, for the prover.

P/Q = atom + Σ r_i/(η_i − z), where r_i is ω_i·η_i for a mixture, and else the shape.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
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
        law = self.approximant
        if not expr.is_Mul or (weight := law.residues[0]) not in expr.args:
            return None
        rate = law.exact_radius
        constant, term = (expr / weight).as_independent(rate, as_Add=False)
        base, power = (term / rate**law.residue_power).as_base_exp()
        if base == rate and power.is_Integer and power < -law.residue_power:
            whole = law.own_coefficient(int(-power - 1))
        elif power == -1 and base != rate and not (z := rate - base).has(*law.rates):
            whole = law.pade(z) - law.mass_at_zero
        else:
            return None
        others = zip(law.residues[1:], law.rates[1:], strict=True)
        return constant * (whole - Add(*(w * term.xreplace({rate: x}) for w, x in others)))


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
        """Of zʲ in Π (1 − z/η_i), nested so that the prover shares its parts."""
        spend(20 * j * self.approximant.n)
        row = [S.One] + [S.Zero] * j
        for rate in self.approximant.rates:
            steps = zip(row[1:], row, strict=False)
            row = [S.One, *(Add(a, Mul(-1 / rate, b, evaluate=False)) for a, b in steps)]
        return row[j]
