"""The probability that a company with capital x + X_t is ever ruined."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from sympy import Expr, S, exp
from sympy.printing.printer import Printer

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root
from nigwh_sym.approximants.pade import read_terms
from nigwh_sym.errors import InputError, UndecidedError
from nigwh_sym.horizon.extrema import Horizon
from nigwh_sym.laws.moments import OfLaw
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.points import read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG, read_time
from nigwh_sym.theory.roots import Case
from nigwh_sym.theory.tails import TAIL_POWERS, TailConstant
from nigwh_sym.theory.wiener_hopf import WienerHopf, roots_at


class _ByCase(OfLaw):
    """A value whose formula depends on the case. It is folded until the parameters decide that."""

    is_real = True
    _names: ClassVar[tuple[str, str]]  # in text and in LaTeX

    def __new__(cls, law: Extremum, *points: Expr) -> Expr:
        try:
            return cls._formula(law, *points)
        except UndecidedError:
            return super().__new__(cls, law, *points)

    @staticmethod
    def _formula(law: Extremum, /, *points: Expr) -> Expr:
        raise NotImplementedError

    def text_name(self, printer: Printer) -> str:
        return self._names[0] + "".join(f"({printer._print(x)})" for x in self.args[1:])

    def latex_name(self, printer: Printer) -> str:
        points = (rf"\left({printer._print(x)}\right)" for x in self.args[1:])
        return self._names[1] + "".join(points)


class RuinExponent(_ByCase):
    _names = ("Rhat", r"\hat{R}")

    @staticmethod
    def _formula(law: Extremum, /, *points: Expr) -> Expr:
        return law.radius


class CramerConstant(_ByCase):
    _names = ("cramer", r"C_{\mathrm{Cr}}")

    @staticmethod
    def _formula(law: Extremum, /, *points: Expr) -> Expr:
        return TailConstant(law) if law.roots.near_sign > 0 else S.Zero


class LeadingTerm(_ByCase):
    _names = ("leading", r"\tilde{F}")

    @staticmethod
    def _formula(law: Extremum, /, *points: Expr) -> Expr:
        (x, side), power = read_real(points[0], "x"), TAIL_POWERS[law.roots.near_sign]
        if side == -1 or (side == 0 and power):
            raise InputError(
                f"x = {brief(x)} is out of range. The leading term is for x > 0.", argument="x"
            )
        if x is S.Infinity:
            return S.Zero
        return guarded(TailConstant(law) * square_root(x) ** (2 * power) * exp(-law.radius * x))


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
    def probability(self, x: Given, n: int | None = None, *, horizon: Given | None = None) -> Expr:
        """The exact probability, or with `n` the paper's mixture of n exponentials.

        With `horizon` it is that of ruin by that time, which is uncertain whatever the drift.
        """
        if horizon is not None and read_real(horizon, "horizon")[0] is not S.Infinity:
            if n is not None:
                raise InputError(
                    "The mixture of n exponentials is for ruin at any time. With a horizon the "
                    "probability is exact: leave n out.",
                    argument="n",
                )
            return Horizon(
                self.process, read_time(horizon, "horizon", or_zero=True)
            ).neg_infimum.sf(x)
        if self.is_certain:
            read_real(x, "x")
            if n is not None:
                read_terms(n)
            return S.One
        return (self.law if n is None else self.law.exponential_mixture(n)).sf(x)

    @property
    def exponent(self) -> Expr:
        """The rate of decay: −ζ̂ in case B, −ρ̂ in cases A and C, and 0 if ruin is certain."""
        return S.Zero if self.is_certain else RuinExponent(self.law)

    @property
    def constant(self) -> Expr:
        """Cramér's constant, the limit of e^(exponent·x)·probability(x): 0 in cases A and C."""
        return S.One if self.is_certain else CramerConstant(self.law)

    @pointwise
    def asymptotic(self, x: Given) -> Expr:
        """The leading term C·x^p·e^(−exponent·x), with p = −3/2, 0 and −1/2 in cases A, B and C."""
        x = read_real(x, "x")[0]
        return S.One if self.is_certain else LeadingTerm(self.law, x)
