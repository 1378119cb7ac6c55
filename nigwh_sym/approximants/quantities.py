"""The named quantities of a law: cumulants, moments and generating functions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import gmpy2
from sympy import (
    Add,
    Dummy,
    Expr,
    Integer,
    Mul,
    Order,
    Rel,
    S,
    Symbol,
    binomial,
    ceiling,
    factorial,
)
from sympy.utilities.iterables import partitions

from nigwh_sym._limits import MAX_UNFOLDED_MOMENT
from nigwh_sym.errors import InputError, LimitError
from nigwh_sym.exact.enclosure import Enclosure
from nigwh_sym.exact.evaluation import sign
from nigwh_sym.exact.node import Encloser
from nigwh_sym.exact.printing import brief
from nigwh_sym.exact.quantity import Quantity, RealPart
from nigwh_sym.exact.reading import read_point
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.precision import per_precision

if TYPE_CHECKING:
    from nigwh_sym.approximants.distribution import Distribution


class OfLaw(Quantity):
    """A quantity whose first argument is a law."""

    @property
    def law(self) -> Any:
        return self.args[0]

    @property
    def _rigorous(self) -> bool:
        return bool(self.law._rigorous)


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
        return tuple(self.law._divisors())

    def _names(self) -> tuple[str, str]:
        return self.law._indexed_names(self._stem, self.index)

    def _text_name(self, printer: Any) -> str:
        return self._names()[0]

    def _latex_name(self, printer: Any) -> str:
        return self._names()[1]


class Cumulant(Indexed):
    """κ_k."""

    is_positive = True
    _stem = "kappa"

    @property
    def _shows_definition(self) -> bool:
        return bool(self.law._rigorous)

    @property
    def definition(self) -> Expr:
        return self.law._cumulant_definition(self.index)

    def _equivalent(self) -> Expr:
        return self.law._cumulant_equivalent(self.index)

    def _enclose(self, at: Encloser) -> Ball:
        k = self.index
        return self.law._slope_balls(k)[k - 1] * gmpy2.fac(k - 1)


class Moment(Indexed):
    """μ_k, the k-th moment about zero."""

    is_positive = True
    _stem = "mu"

    @property
    def definition(self) -> Expr:
        return self.law._moment_definition(self.index)

    def _closed_form(self) -> Expr:
        return moment_in_cumulants(self.law, self.index) if self._rigorous else self.definition

    def _equivalent(self) -> Expr:
        return self.law._moment_equivalent(self.index)

    def _enclose(self, at: Encloser) -> Ball:
        k = self.index
        return self.law._mgf_balls(k + 1)[k] * gmpy2.fac(k)


def cross_terms(law: Distribution, k: int) -> Expr:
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


class AtPoint(OfLaw):
    """A function of a law at a point, such as its cdf at x."""

    @property
    def _symbols(self) -> tuple[str, str]:
        """The name of the function, in text and in LaTeX."""
        raise NotImplementedError

    @property
    def point(self) -> Expr:
        return self.args[1]

    def _slope(self) -> Expr:
        """The derivative with respect to the point."""
        x = Dummy(real=True)
        return self.func(self.law, x, *self.args[2:]).definition.diff(x).subs(x, self.point)

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        if self.law.has(symbol):
            return super()._eval_derivative(symbol)
        return self._slope() * self.point.diff(symbol)

    def _text_name(self, printer: Any) -> str:
        return f"{self._symbols[0]}_{self.law._label[0]}({printer._print(self.point)})"

    def _latex_name(self, printer: Any) -> str:
        point = printer._print(self.point)
        return rf"{self._symbols[1]}_{{{self.law._label[1]}}}\left({point}\right)"


def read_complex(z: Any) -> tuple[Expr, Expr | None, bool]:
    """z, its real part if z is a number, and whether it is known to be a real number."""
    z = read_point(z, "z")
    if z.free_symbols:
        return z, None, False
    if z.has(S.Infinity, S.NegativeInfinity):
        raise InputError(f"z = {brief(z)} is not finite. Give a finite real or complex number.")
    real, imag = z.as_real_imag()
    return (z, real, False) if sign(imag) else (real, real, True)


class Generating(AtPoint):
    """A generating function. As an expectation it exists to the left of the law's radius."""

    def __new__(cls, law: Distribution, z: Any) -> Expr:
        z, real, is_real = read_complex(z)
        if real is not None and not law.free_symbols:
            cls._check(law, z, real, is_real)
        known = cls._known(law, z)
        return super().__new__(cls, law, z) if known is None else known

    @classmethod
    def _check(cls, law: Distribution, z: Expr, real: Expr, is_real: bool) -> None:
        room = 1 if sign(real) <= 0 else sign(law._radius - real)
        if room < 0 or (room == 0 and not law._converges_at_radius):
            bound = "at most" if law._converges_at_radius else "less than"
            raise InputError(
                f"E[exp(z·{law._label[0]})] diverges at z = {brief(z)}: the real part of z must be "
                f"{bound} {brief(law._radius)}. {law._beyond_the_radius}"
            )

    @classmethod
    def _known(cls, law: Distribution, z: Expr) -> Expr | None:
        raise NotImplementedError

    def _eval_is_extended_real(self) -> bool | None:
        return True if self.is_number and self.point.is_extended_real else None

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        slope = super()._eval_derivative(symbol)
        # In a parameter, the terms are complex, and no ball could show that their sum is real.
        is_real = self.law.has(symbol) and self.point.is_extended_real
        return RealPart(slope) if is_real and slope is not None else slope

    def _eval_nseries(self, x: Symbol, n: int, logx: Any, cdir: int = 0) -> Expr:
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
        return sign(self.law._radius - real) > 0


class Mgf(Generating):
    """E[e^(zY)]."""

    _symbols = ("mgf", r"\varphi")

    @classmethod
    def _known(cls, law: Distribution, z: Expr) -> Expr | None:
        return S.One if z == 0 else law._elementary_mgf(z)

    @property
    def definition(self) -> Expr:
        return self.law._mgf_definition(self.point)

    def _enclose(self, at: Encloser) -> Ball:
        if self.point.is_Rational:
            return _mgf_at_rational(self)
        return self.law._mgf_ball(at(self.point))

    def _slope(self) -> Expr:
        return self * self.law._cgf_slope(self.point)


@per_precision(16)
def _mgf_at_rational(mgf: Mgf) -> Ball:
    """Each value of an option needs its boundary, several times."""
    return mgf.law._mgf_ball(Enclosure()(mgf.point))


class Cgf(Generating):
    """log E[e^(zY)], on the branch that is continuous from z = 0."""

    _symbols = ("cgf", r"\psi")

    @classmethod
    def _known(cls, law: Distribution, z: Expr) -> Expr | None:
        return S.Zero if z == 0 else law._elementary_cgf(z)

    @property
    def definition(self) -> Expr:
        return self.law._cgf_definition(self.point)

    def _enclose(self, at: Encloser) -> Ball:
        return self.law._cgf_ball(at(self.point))

    def _slope(self) -> Expr:
        return self.law._cgf_slope(self.point)
