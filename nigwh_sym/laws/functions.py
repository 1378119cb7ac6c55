"""The distribution functions of a law, as named quantities."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sympy import Expr, Integer, Piecewise, S

from nigwh_sym._limits import MAX_DIGITS, MAX_INTEGRAL_DIGITS
from nigwh_sym.algebra.node import Encloser, Invariants
from nigwh_sym.laws.generating import AtPoint
from nigwh_sym.laws.kernels import Cumulative, Density, Kernel, Survival
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.jets import Jet, NoJet
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.points import read_probability, read_real
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.reading.scalars import Given

if TYPE_CHECKING:
    from nigwh_sym.laws.law import Law


class Estimated(AtPoint):
    """A function that is an integral, unless the law is a finite mixture."""

    is_extended_real = True

    def _eval_is_finite(self) -> bool | None:
        return True

    @property
    def is_rigorous(self) -> bool:
        return bool(self.law.bounds_its_kernels)

    @property
    def max_digits(self) -> int:
        return MAX_DIGITS if self.law.has_finite_sums else MAX_INTEGRAL_DIGITS

    def equivalent(self) -> Expr | None:
        return None


class OfKernel(Estimated):
    """A function that its kernel gives inside the range of the law, and is elementary elsewhere."""

    def __new__(cls, law: Law, x: Given, *rest: int) -> Expr:
        x, side = read_real(x, "x")
        node = super().__new__(cls, law, x, *map(Integer, rest))
        if x is S.Infinity:
            return node._at_infinity()
        if law.is_always_zero:
            is_before = x < 0 if side is None else side < 0
            return Piecewise((node._before_zero(), is_before), (node._at_infinity(), True))
        is_centre = law.centre is not None and x == law.centre
        if is_centre and (value := node._at_centre()) is not None:
            return value
        if not law.starts_at_zero:
            return node._before_zero() if x is S.NegativeInfinity else node
        return node._before_zero() if side == -1 else node._at_zero() if side == 0 else node

    @property
    def kernel(self) -> Kernel:
        raise NotImplementedError

    def _before_zero(self) -> Expr:
        return S.Zero

    def _at_zero(self) -> Expr:
        raise NotImplementedError

    def _at_infinity(self) -> Expr:
        return S.Zero

    def _at_centre(self) -> Expr | None:
        return S.Half

    def landmarks(self) -> list[Expr]:
        return [self.point - x for x in self.law.landmarks()]

    @property
    def definition(self) -> Expr:
        x = self.point
        inside = self.law.kernel_definition(self.kernel, x)
        if x.is_number or x.is_positive or not self.law.starts_at_zero:
            return inside
        return Piecewise((inside, x > 0), (self._before_zero(), x < 0), (self._at_zero(), True))

    def enclose(self, at: Encloser) -> Ball:
        x = at(self.point).real
        if self.law.starts_at_zero and x.sign() <= 0:
            return at(self._before_zero())
        return self.law.kernel_ball(self.kernel, x)

    def jet(self, along: Expansion) -> Jet:
        x = along(self.point).real
        if self.law.starts_at_zero and x.value.sign() <= 0:
            if x.value.is_zero():
                raise NoJet(self)
            return along(self._before_zero())
        return self.law.kernel_jet(along, self.kernel, x)


class Cdf(OfKernel):
    """P(Y ≤ x)."""

    _symbols = ("cdf", "F")
    kernel = Cumulative()

    def _at_zero(self) -> Expr:
        return self.law.mass_at_zero

    def _at_infinity(self) -> Expr:
        return 1 - self.law.mass_at_infinity

    def equivalent(self) -> Expr:
        if isinstance(self.point, Quantile) and self.point.inverts(self.law):
            return self.point.point
        return 1 - Sf(self.law, self.point)

    def _slope(self) -> Expr:
        return self.law.pdf(self.point)


class Sf(OfKernel):
    """P(Y > x)."""

    _symbols = ("sf", r"\bar{F}")
    kernel = Survival()

    def _before_zero(self) -> Expr:
        return S.One

    def _at_zero(self) -> Expr:
        return guarded(1 - self.law.mass_at_zero)

    def equivalent(self) -> Expr | None:
        if isinstance(self.point, Quantile) and self.point.inverts(self.law):
            return 1 - self.point.point
        return self.law.sf_equivalent(self.point)

    def invariants(self) -> Invariants:
        return Sf, self.law.invariants(self.point)

    def _at_infinity(self) -> Expr:
        return self.law.mass_at_infinity

    def _slope(self) -> Expr:
        return -self.law.pdf(self.point)


class Pdf(OfKernel):
    """The density, or the derivative of it that the last argument counts."""

    @property
    def _symbols(self) -> tuple[str, str]:
        j = self.args[2]
        return (f"d{j}pdf", f"f^{{({j})}}") if j else ("pdf", "f")

    @property
    def kernel(self) -> Kernel:
        return Density(int(self.args[2]))

    def _at_zero(self) -> Expr:
        return self.law.density_at_zero(int(self.args[2]))

    def _at_centre(self) -> Expr | None:
        return S.Zero if self.args[2] % 2 else None

    def _eval_is_finite(self) -> bool | None:
        is_bounded = self.law.has_finite_sums or not self.law.starts_at_zero
        return True if is_bounded or self.point.is_number or self.point.is_nonzero else None

    def equivalent(self) -> Expr | None:
        return self.definition if self.law.has_plain_density else None

    def _slope(self) -> Expr:
        return Pdf(self.law, self.point, self.args[2] + 1)


class Quantile(Estimated):
    """The least x at which the cdf reaches p."""

    _symbols = ("quantile", "F^{-1}")

    def __new__(cls, law: Law, p: Given) -> Expr:
        p = read_probability(p)
        if law.is_always_zero:
            return S.Zero
        if p == 0:
            return S.Zero if law.starts_at_zero else S.NegativeInfinity
        if p == 1:
            return S.Infinity
        if p is S.Half and law.centre is not None:
            return law.centre
        if not p.free_symbols and not law.free_symbols:
            if sign(p - law.mass_at_zero) <= 0:
                return S.Zero
            if sign(1 - p - law.mass_at_infinity) <= 0:
                return S.Infinity
        return super().__new__(cls, law, p)

    def equivalent(self) -> Expr | None:
        p = self.point
        if isinstance(p, Cdf) and p.law == self.law and not self.law.starts_at_zero:
            return p.point
        return self.law.quantile_equivalent(p)

    def _eval_is_finite(self) -> bool | None:
        is_inside = self.point.is_number or (self.point * (1 - self.point)).is_positive
        return True if self.is_number or (is_inside and self.law.mass_at_infinity == 0) else None

    def inverts(self, law: Law) -> bool:
        """Whether the law's cdf is p here. A symbol for p could lie within an atom."""
        has_no_atom = law.mass_at_zero == law.mass_at_infinity == 0
        return self.law == law and (self.is_number or has_no_atom)

    def enclose(self, at: Encloser) -> Ball:
        return self.law.quantile_ball(at(self.point).real, at(1 - self.point).real)

    def jet(self, along: Expansion) -> Jet:
        """By the chord method, each step of which gains one order."""
        law, p = self.law, along(self.point).real
        if not law.has_jets or not isinstance(along.centre(self), Quantile):
            raise NoJet(self)
        x = Jet.constant(along.value(self), along.orders)
        density = along.centre(law).kernel_ball(Density(0), x.value)
        kernel, side = (Cumulative(), 1) if p.value.mid <= 0.5 else (Survival(), -1)
        for _ in range(sum(along.orders)):
            x += (p - law.kernel_jet(along, kernel, x) * side).change / density
        return x

    def _slope(self) -> Expr:
        return 1 / self.law.pdf(self)
