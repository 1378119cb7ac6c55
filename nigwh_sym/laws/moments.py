"""The sequences of a law, as named quantities: its cumulants and its moments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import gmpy2
from sympy import (
    Add,
    Basic,
    Expr,
    Integer,
    Mul,
    Rel,
    binomial,
    factorial,
)
from sympy.printing.printer import Printer
from sympy.utilities.iterables import partitions

from nigwh_sym._limits import MAX_UNFOLDED_MOMENT
from nigwh_sym.algebra.node import Encloser, View
from nigwh_sym.errors import LimitError
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.quantities.quantity import Quantity
from nigwh_sym.quantities.sequences import Term

if TYPE_CHECKING:
    from nigwh_sym.laws.distribution import Distribution
    from nigwh_sym.laws.law import LawWithMoments


class OfLaw(Quantity):
    """A quantity whose first argument is a law."""

    @property
    def law(self) -> Any:
        return self.args[0]

    @property
    def is_rigorous(self) -> bool:
        return bool(self.law.is_rigorous)

    def views(self) -> Sequence[View]:
        return tuple(self.law.views())


class Indexed(OfLaw):
    """One of a sequence, such as κ₃."""

    @property
    def _stem(self) -> str:
        raise NotImplementedError

    def __new__(cls, law: Distribution, index: int) -> Indexed:
        return super().__new__(cls, law, Integer(index))

    @property
    def index(self) -> int:
        return int(self.args[1].p)

    @property
    def conditions(self) -> tuple[Rel, ...]:
        """What the closed form asks of the symbols. The folded quantity is right without them."""
        return tuple(self.law.divisors())

    def names(self) -> tuple[str, str]:
        return self.law.indexed_names(self._stem, self.index)

    def text_name(self, printer: Printer) -> str:
        return self.names()[0]

    def latex_name(self, printer: Printer) -> str:
        return self.names()[1]


class Cumulant(Indexed):
    """κ_k."""

    is_positive = True
    _stem = "kappa"

    @property
    def shows_definition(self) -> bool:
        return bool(self.law.is_rigorous)

    @property
    def definition(self) -> Expr:
        return self.law.cumulant_definition(self.index)

    def equivalent(self) -> Expr:
        return self.law.cumulant_equivalent(self.index)

    def enclose(self, at: Encloser) -> Ball:
        k = self.index
        return self.law.slope_balls(k)[k - 1] * gmpy2.fac(k - 1)


class Moment(Indexed):
    """μ_k, the k-th moment about zero."""

    is_positive = True
    _stem = "mu"

    @property
    def definition(self) -> Expr:
        return self.law.moment_definition(self.index)

    def closed_form(self) -> Expr:
        return moment_in_cumulants(self.law, self.index) if self.is_rigorous else self.definition

    def equivalent(self) -> Expr:
        return self.law.moment_equivalent(self.index)

    def enclose(self, at: Encloser) -> Ball:
        k = self.index
        return self.law.mgf_balls(k + 1)[k] * gmpy2.fac(k)


class TermOfLaw(Term, OfLaw):
    """A law's κ_k, at a symbolic order. Subclasses are its other sequences."""

    _stem = "kappa"

    @classmethod
    def member(cls, owner: Sequence[Basic], k: int) -> Expr:
        return owner[0].cumulant(k)

    def names(self, index: str) -> tuple[str, str]:
        return self.law.indexed_names(self._stem, index)

    def generating(self, z: Expr) -> Expr:
        return self.law.cgf(z)


class MomentTerm(TermOfLaw):
    """μ_k, at a symbolic order."""

    _stem = "mu"

    @classmethod
    def member(cls, owner: Sequence[Basic], k: int) -> Expr:
        return owner[0].moment(k)

    def generating(self, z: Expr) -> Expr:
        return self.law.mgf(z) - 1


def cross_terms(law: LawWithMoments, k: int) -> Expr:
    """μ_k − κ_k = Σ C(k − 1, j − 1)·κ_j·μ_(k−j), over 0 < j < k."""
    return Add(*(binomial(k - 1, j - 1) * law.cumulant(j) * law.moment(k - j) for j in range(1, k)))


def moment_in_cumulants(law: Distribution, k: int) -> Expr:
    """The complete Bell polynomial, with one term for each partition of k."""
    if k > MAX_UNFOLDED_MOMENT:
        raise LimitError(
            f"Moments unfold up to order {MAX_UNFOLDED_MOMENT}, not {k}: the closed form has one "
            "term for each partition of the order. Use .definition, which unfolds one step."
        )
    return Add(
        *(
            Mul(
                factorial(k),
                *((law.cumulant(j) / factorial(j)) ** n / factorial(n) for j, n in p.items()),
            )
            for p in partitions(k)
        )
    )
