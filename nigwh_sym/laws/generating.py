"""The named quantities of a law: cumulants, moments and generating functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sympy import (
    Add,
    Dummy,
    Expr,
    Order,
    S,
    Symbol,
    ceiling,
    factorial,
)
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Encloser, Invariants
from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError
from nigwh_sym.laws.moments import OfLaw
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.jets import Jet, exp_change
from nigwh_sym.numeric.precision import per_precision
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import amount, sign
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.points import read_complex
from nigwh_sym.reading.scalars import Given

if TYPE_CHECKING:
    from nigwh_sym.laws.distribution import Distribution


class AtPoint(OfLaw):
    """A function of a law at a point, such as its cdf at x."""

    @property
    def _symbols(self) -> tuple[str, str]:
        """The name of the function, in text and in LaTeX."""
        raise NotImplementedError

    @property
    def point(self) -> Expr:
        return self.args[1]

    def invariants(self) -> Invariants:
        return type(self), (*self.law.invariants(S.One), *self.args[1:])

    def _slope(self) -> Expr:
        """The derivative with respect to the point."""
        x = Dummy(real=True)
        return self.func(self.law, x, *self.args[2:]).definition.diff(x).subs(x, self.point)

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        if self.law.has(symbol):
            return super()._eval_derivative(symbol)
        return self._slope() * self.point.diff(symbol)

    def text_name(self, printer: Printer) -> str:
        return f"{self._symbols[0]}_{self.law.label[0]}({printer._print(self.point)})"

    def latex_name(self, printer: Printer) -> str:
        point = printer._print(self.point)
        return rf"{self._symbols[1]}_{{{self.law.label[1]}}}\left({point}\right)"


class Generating(AtPoint):
    """A generating function. As an expectation it exists to the left of the law's radius."""

    def __new__(cls, law: Distribution, z: Given) -> Expr:
        z, real, is_real = read_complex(z)
        if real is not None and not law.free_symbols:
            cls._check(law, z, real, is_real)
        known = cls._known(law, z)
        return super().__new__(cls, law, z) if known is None else known

    @classmethod
    def _check(cls, law: Distribution, z: Expr, real: Expr, is_real: bool) -> None:
        room = 1 if sign(real) <= 0 else sign(law.exact_radius - real)
        if room < 0 or (room == 0 and not law.converges_at_radius):
            bound = "at most" if law.converges_at_radius else "less than"
            raise InputError(
                f"E[exp(z·{law.label[0]})] diverges at z = {brief(z)}: the real part of z must be "
                f"{bound} {amount(law.exact_radius)}.",
                argument="z",
                advice=law.beyond_the_radius,
            )

    @classmethod
    def _known(cls, law: Distribution, z: Expr) -> Expr | None:
        raise NotImplementedError

    def conjugated(self) -> Expr:
        return self.func(self.law, self.point.conjugate(), *self.args[2:])

    def _eval_is_extended_real(self) -> bool | None:
        return True if self.is_number and self.point.is_extended_real else None

    def _eval_nseries(self, x: Symbol, n: int, logx: Expr | None, cdir: int = 0) -> Expr:
        """Taylor's series, where the function is known to be analytic."""
        if self.law.has(x) or not self.point.is_polynomial(x):
            raise InputError(f"{brief(self)} has a series only in z, for a polynomial z.")
        centre = read_complex(self.point.subs(x, 0))[1]
        is_left = centre is not None and sign(centre) <= 0
        if not is_left and (centre is None or self.law.free_symbols or not self._is_inside(centre)):
            raise InputError(f"{brief(self)} has a series only to the left of the law's radius.")
        terms, derivative = [], self
        for k in range(int(ceiling(n))):
            derivative = derivative.diff(x) if k else self
            terms.append(derivative.subs(x, 0) * x**k / factorial(k))
        return Add(*terms) + Order(x**n, x)

    def _is_inside(self, real: Expr) -> bool:
        return sign(self.law.exact_radius - real) > 0


class Mgf(Generating):
    """E[e^(zY)]."""

    _symbols = ("mgf", r"\varphi")

    @classmethod
    def _known(cls, law: Distribution, z: Expr) -> Expr | None:
        return S.One if z == 0 else law.elementary_mgf(z)

    @property
    def definition(self) -> Expr:
        return self.law.mgf_definition(self.point)

    def equivalent(self) -> Expr:
        return self.law.mgf_equivalent(self.point)

    def enclose(self, at: Encloser) -> Ball:
        if self.point.is_Rational:
            return _mgf_at_rational(self)
        return self.law.mgf_ball(at(self.point))

    def jet(self, along: Expansion) -> Jet:
        return exp_change(self.law.cgf_change(along, along(self.point))) * along.value(self)

    def _slope(self) -> Expr:
        return self * self.law.cgf_slope(self.point)


@per_precision(16)
def _mgf_at_rational(mgf: Mgf) -> Ball:
    """Each value of an option needs its boundary, several times."""
    return mgf.law.mgf_ball(Enclosure()(mgf.point))


class Cgf(Generating):
    """log E[e^(zY)], on the branch that is continuous from z = 0."""

    _symbols = ("cgf", r"\psi")

    @classmethod
    def _known(cls, law: Distribution, z: Expr) -> Expr | None:
        return S.Zero if z == 0 else law.elementary_cgf(z)

    @property
    def definition(self) -> Expr:
        return self.law.cgf_definition(self.point)

    def equivalent(self) -> Expr:
        return self.law.cgf_equivalent(self.point)

    def enclose(self, at: Encloser) -> Ball:
        return self.law.cgf_ball(at(self.point))

    def jet(self, along: Expansion) -> Jet:
        return self.law.cgf_change(along, along(self.point)) + along.value(self)

    def _slope(self) -> Expr:
        return self.law.cgf_slope(self.point)
