"""The probability that a company with capital x + X_t is ever ruined."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Expr, S, exp

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root
from nigwh_sym.approximants.pade import read_terms
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.points import read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG
from nigwh_sym.theory.roots import Case
from nigwh_sym.theory.tails import TAIL_POWERS, TailConstant
from nigwh_sym.theory.wiener_hopf import WienerHopf, roots_at


@dataclass(frozen=True, init=False, repr=False)
class Ruin(Displayed):
    """Ruin from the capital x has probability P(−I > x), where I is the overall infimum of X.

    >>> from nigwh_sym import evaluate
    >>> problem = Ruin(NIG(theta=-1, sigma=2, kappa=1, mu="3/2"))
    >>> problem.exponent, evaluate(problem.constant, 17)
    (4/25, 0.73382714607669872)
    """

    factorization: WienerHopf

    def __init__(self, X: NIG, case: Case | str | None = None) -> None:
        object.__setattr__(self, "factorization", WienerHopf(X, 0, case))

    def __repr__(self) -> str:
        return f"Ruin({self.process})"

    @property
    def process(self) -> NIG:
        return self.factorization.process

    @property
    def is_certain(self) -> bool:
        """Whether θ + μ ≤ 0. If symbols leave that open, θ + μ > 0 is assumed."""
        return roots_at(self.factorization).drift_sign in (0, -1)

    @property
    def law(self) -> Extremum:
        """The law of −I."""
        return self.factorization.neg_infimum

    @pointwise
    def probability(self, x: Given, n: int | None = None) -> Expr:
        """The exact probability, or with `n` the paper's mixture of n exponentials."""
        if self.is_certain:
            read_real(x, "x")
            if n is not None:
                read_terms(n)
            return S.One
        return (self.law if n is None else self.law.exponential_mixture(n)).sf(x)

    @property
    def exponent(self) -> Expr:
        """The rate of decay: −ζ̂ in case B, −ρ̂ in cases A and C, and 0 if ruin is certain."""
        return S.Zero if self.is_certain else self.law.radius

    @property
    def constant(self) -> Expr:
        """Cramér's constant, the limit of e^(exponent·x)·probability(x): 0 in cases A and C."""
        if self.is_certain:
            return S.One
        return TailConstant(self.law) if self.law.roots.near_sign > 0 else S.Zero

    @pointwise
    def asymptotic(self, x: Given) -> Expr:
        """The leading term C·x^p·e^(−exponent·x), with p = −3/2, 0 and −1/2 in cases A, B and C."""
        x, side = read_real(x, "x")
        if self.is_certain:
            return S.One
        power = TAIL_POWERS[self.law.roots.near_sign]
        if side == -1 or (side == 0 and power):
            raise InputError(f"x = {brief(x)} is out of range. The leading term is for x > 0.")
        if x is S.Infinity:
            return S.Zero
        return guarded(
            TailConstant(self.law) * square_root(x) ** (2 * power) * exp(-self.exponent * x)
        )
