"""The Thorin measure τ, for which log φ⁺(z) = ∫ log(u/(u − z)) τ(du). It may be signed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sympy import (
    Add,
    And,
    Dummy,
    Expr,
    Integral,
    Lambda,
    Piecewise,
    S,
    SympifyError,
    atan,
    pi,
    sympify,
)

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root, tidy
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.quantities.points import read_real
from nigwh_sym.quantities.quantity import Guarded, bound_variable, guarded
from nigwh_sym.quantities.sequences import is_symbolic, read_order
from nigwh_sym.quantities.twins import twin
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.integrals import ThorinIntegral
from nigwh_sym.theory.moments import ThorinMoment, ThorinTerm, constants
from nigwh_sym.theory.partial_fractions import PaperMoment
from nigwh_sym.theory.roots import Roots

if TYPE_CHECKING:
    from nigwh_sym.theory.law import Extremum

Atoms = tuple[tuple[Expr, Expr], ...]
_METHODS = {"four_constants": ThorinMoment, "partial_fractions": PaperMoment}


def scaled_density(roots: Roots, u: Expr) -> Expr:
    """π times the density at u > ρ: κ(bu − c)/(−Q(u)·√(−p(u)))."""
    q0, q1, q2 = roots.quadratic
    line, quadratic = roots.b * u - roots.c, -q2 * u**2 - q1 * u - q0
    return roots.kappa * line / (quadratic * square_root(-roots.p(u)))


def mass_up_to(roots: Roots, u: Expr) -> Expr:
    """τ((0, u]) for u > ρ: the angle of the point (−r(u), √(−p(u))), over π."""
    if u is S.Infinity:
        return constants(roots)[0]
    return S.Half + atan(tidy(roots.r(u) / square_root(-roots.p(u)))) / pi


@dataclass(frozen=True, repr=False)
class Measure(Displayed):
    """Some of the atoms of τ, and ± its density on an interval: τ itself, or a Jordan part."""

    law: Extremum

    def _piece(self) -> tuple[int, Expr, Expr]:
        """The factor of τ's density, which is 0 if there is none, and the ends of the interval."""
        raise NotImplementedError

    @property
    def atoms(self) -> Atoms:
        """Pairs of place and mass: 1 at ζ in case II, and 1/2 at ρ in case III."""
        roots = self.law.roots
        mass = {-1: S.Zero, 0: S.Half, 1: S.One}[roots.near_sign]
        return ((guarded(roots.radius), mass),) if mass else ()

    @pointwise
    def density(self, u: Given) -> Expr:
        """The density at u, which is 0 outside an open interval that starts at ρ or later."""
        u, (factor, lower, upper) = read_real(u, "u")[0], self._piece()
        gaps = [u - lower] if upper is S.Infinity else [u - lower, upper - u]
        if not factor or u.is_infinite or any(g.is_number and sign(g) <= 0 for g in gaps):
            return S.Zero
        scaled = guarded(factor * scaled_density(self.law.roots, u))
        value = Guarded(scaled.definition / pi) if isinstance(scaled, Guarded) else scaled / pi
        if all(gap.is_number for gap in gaps):
            return value
        return Piecewise((value, And(u > lower, upper is S.Infinity or u < upper)), (0, True))

    def integrate(self, function: Callable[[Expr], Expr]) -> Expr:
        """∫ function(u) d(this measure), as an exact `Integral` plus the share of the atom."""
        factor, lower, upper = self._piece()
        try:
            probed = sympify(function(Dummy("u", positive=True)), strict=True)
        except (TypeError, SympifyError) as error:
            raise InputError(
                f"function = {brief(function)} does not map a SymPy symbol to an expression. "
                "Give one such as lambda u: sympy.exp(-u)."
            ) from error
        u = bound_variable("u", self.law, probed)
        shares = [mass * function(place) for place, mass in self.atoms]
        if factor:
            density = factor * scaled_density(self.law.roots, u) / pi
            shares.append(Integral(function(u) * density, (u, lower, upper)))
        return guarded(Add(*shares))


class ThorinMeasure(Measure):
    """τ(du) = κ(bu − c)/(−π·Q(u)·√(−p(u))) du on u > ρ, plus at most one atom.

    >>> from nigwh_sym import NIG, WienerHopf
    >>> WienerHopf(NIG(theta=0, sigma=1, kappa=1, mu=1), q=1).supremum.thorin.mass
    3/4
    """

    def __repr__(self) -> str:
        return f"<ThorinMeasure of {self.law}>"

    def _piece(self) -> tuple[int, Expr, Expr]:
        return int(not self.law.roots.is_gamma), self.law.roots.rho, S.Infinity

    def integrate(self, function: Callable[[Expr], Expr]) -> Expr:
        """∫ function(u) τ(du), as an exact `Integral` plus the share of the atom."""
        value = super().integrate(function)
        if not value.has(Integral):
            return value
        u = bound_variable("u", value)
        plain = value.definition if type(value) is Guarded else value
        return ThorinIntegral(plain, self.law, Lambda(u, function(u)))

    @property
    def mass(self) -> Expr:
        """The total mass T₀ = 1/2 + atan(μ√κ/σ)/π. It does not depend on q."""
        roots = self.law.roots
        slope = tidy(roots.mu * square_root(roots.kappa) / roots.sigma)
        if slope.is_number and sign(slope + 1000) < 0:  # the two terms would cancel
            return twin(atan(tidy(-1 / slope)) / pi)
        return twin(constants(roots)[0])

    @property
    def constants(self) -> tuple[Expr, ...]:
        """T₀, T₁, T₂ and T₃, of which every moment is a combination."""
        return tuple(map(guarded, constants(self.law.roots)))

    @property
    def is_positive(self) -> bool:
        """Whether τ is a positive measure, which it is exactly if r(ρ) ≤ 0 and b ≥ 0."""
        return self.law.roots.near_sign <= 0 and self.law.roots.slope_sign >= 0

    def moment(self, k: Given, method: str = "four_constants") -> Expr:
        """m_k = ∫ u⁻ᵏ τ(du), in closed form. `method="partial_fractions"` gives the paper's form.

        >>> from nigwh_sym import NIG, WienerHopf
        >>> WienerHopf(NIG(theta=0, sigma=1, kappa=1, mu=1), q=1).supremum.thorin.moment(1)
        1/2 + sqrt(2)/2
        """
        if not isinstance(method, str) or method not in _METHODS:
            raise InputError(f"method = {brief(method)} is none of {', '.join(_METHODS)}.")
        if is_symbolic(k):
            return ThorinTerm(self.law, k)
        k = read_order(k)
        if method == "partial_fractions":
            _ = self.law.roots.near_sign, self.law.roots.far_sign  # this route goes by the case
        return _METHODS[method](self.law, k) if k else self.mass

    def jordan(self) -> tuple[JordanPart, JordanPart]:
        """Two positive measures, on disjoint sets, whose difference is τ."""
        parts = JordanPart(self.law, 1), JordanPart(self.law, -1)
        parts[0]._piece()  # so that an open sign is reported here
        return parts


@dataclass(frozen=True, repr=False)
class JordanPart(Measure):
    """The positive (`sign` 1) or the negative (`sign` −1) part of τ, as a positive measure."""

    sign: int

    def __repr__(self) -> str:
        return f"<{'positive' if self.sign > 0 else 'negative'} part of {self.law.thorin}>"

    def _piece(self) -> tuple[int, Expr, Expr]:
        # The density has the sign of the line bu − c: that of −r(ρ) at ρ, and that of b far out.
        roots = self.law.roots
        near, far = -roots.near_sign, roots.slope_sign
        if near * far >= 0:
            return self.sign * (self.sign == (near or far)), roots.rho, S.Infinity
        crossing = tidy(roots.c / roots.b)
        return (
            self.sign,
            *((roots.rho, crossing) if self.sign == near else (crossing, S.Infinity)),
        )

    @property
    def interval(self) -> tuple[Expr, Expr] | None:
        """The ends of the interval on which the density is not zero, if there is one."""
        factor, lower, upper = self._piece()
        return (lower, upper) if factor else None

    @property
    def atoms(self) -> Atoms:
        return super().atoms if self.sign > 0 else ()

    @property
    def is_positive(self) -> bool:
        return True

    @property
    def mass(self) -> Expr:
        (factor, lower, upper), roots = self._piece(), self.law.roots
        atom = Add(*(mass for _, mass in self.law.thorin.atoms))
        before = atom if lower == roots.rho else mass_up_to(roots, lower)
        return guarded(factor * (mass_up_to(roots, upper) - before) + atom * int(self.sign > 0))

    def moment(self, k: int) -> Expr:
        """∫ u⁻ᵏ over this part: a closed form, or an exact integral if the density changes sign."""
        k, (factor, lower, upper) = read_order(k), self._piece()
        if k == 0:
            return self.mass
        if (lower, upper) != (self.law.roots.rho, S.Infinity):
            return self.integrate(lambda u: u**-k)
        atom = Add(*(mass / place**k for place, mass in self.law.thorin.atoms))
        return guarded(factor * (self.law.thorin.moment(k) - atom) + atom * int(self.sign > 0))
