"""The factorization q/(q − ψ(z)) = φ⁺(z)·φ⁻(z)."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Expr

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.node import Hypotheses
from nigwh_sym.algebra.printing import brief, is_long
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.points import read_complex
from nigwh_sym.quantities.quantity import Guarded, guarded
from nigwh_sym.quantities.twins import twin
from nigwh_sym.reading.parameters import read_positive
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.conventions import shape_in_letters
from nigwh_sym.theory.factor import Factor
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG, ProcessCumulant, read_process
from nigwh_sym.theory.roots import Case, Roots, Signs, case_of, read_case, roots_of


@dataclass(frozen=True, init=False, repr=False)
class WienerHopf(Displayed):
    """The Wiener-Hopf factorization of X at the rate q ≥ 0.

    `case` states the case where symbols leave it open.

    >>> wh = WienerHopf(NIG(theta=-1, sigma=1, kappa=16, mu="7/32"), q="19/64")
    >>> wh.case, wh.supremum.is_ggc
    (II-A, False)
    """

    process: NIG
    q: Expr
    _stated: Signs | None

    def __init__(self, X: NIG, q: Given, case: Case | str | None = None) -> None:
        object.__setattr__(self, "process", read_process(X))
        object.__setattr__(self, "q", read_positive(q, "q", or_zero=True))
        object.__setattr__(self, "_stated", None)
        if case is not None:
            object.__setattr__(self, "_stated", roots_at(self).checked(read_case(case).signs))

    def __repr__(self) -> str:
        stated = f", case={self.case}" if self._stated else ""
        return f"WienerHopf({self.process}, q={brief(self.q, 40)}{stated})"

    def hypotheses(self) -> Hypotheses:
        """What `prove` assumes when it is `given` this factorization."""
        return roots_at(self).hypotheses

    @property
    def case(self) -> Case:
        """Which of the nine cases this is, decided exactly."""
        return case_of((roots_at(self).near_sign, roots_at(self).far_sign))

    @property
    def discriminant(self) -> Expr:
        """d = θ² + μ² − 2θμ(qκ − 1) + qσ²(2 − qκ)."""
        return guarded(roots_at(self).d)

    @property
    def zeta(self) -> Expr:
        """ζ = (κμq − θ − μ + √d)/(κμ² + σ²). It solves ψ = q in cases II and III."""
        return self._zeta(0)

    @property
    def zeta_hat(self) -> Expr:
        """ζ̂ = (κμq − θ − μ − √d)/(κμ² + σ²). It solves ψ = q in cases B and C."""
        return self._zeta(1)

    def _zeta(self, index: int) -> Expr:
        X = self.process
        if self.q != 0 and (letters := shape_in_letters(X.theta, X.sigma, X.kappa)):
            return twin(letters.zetas(X.mu, self.q)[index])
        root = roots_at(self).zetas[index]
        return Guarded(root) if root.is_number and is_long(root) else twin(root)

    @property
    def solutions(self) -> tuple[Expr, ...]:
        """Those of ζ̂ and ζ that solve ψ(z) = q, in ascending order."""
        near, far = self.case.signs
        return tuple(dict.fromkeys([self.zeta_hat] * (far >= 0) + [self.zeta] * (near >= 0)))

    @property
    def supremum(self) -> Extremum:
        """The law of the supremum S of X up to an independent exponential time of rate q."""
        return extremum(self, 1)

    @property
    def neg_infimum(self) -> Extremum:
        """The law of −I, where I is the infimum up to that time."""
        return extremum(self, -1)

    @pointwise
    def plus(self, z: Given) -> Expr:
        """φ⁺(z) = E[e^(zS)], continued to the plane cut along (ρ, ∞)."""
        return Factor(self.supremum, z)

    @pointwise
    def minus(self, z: Given) -> Expr:
        """φ⁻(z) = E[e^(zI)], continued to the plane cut along (−∞, ρ̂)."""
        return Factor(self.neg_infimum, -read_complex(z)[0])

    def cumulant(self, k: Given) -> Expr:
        """The k-th cumulant of X at the exponential time, computed from ψ alone.

        >>> WienerHopf(NIG(theta=-1, sigma=1, kappa="187/64", mu=-4), q=1).cumulant(2)
        1851/64
        """
        return ProcessCumulant(*killed_parameters(self), k)


def roots_at(wh: WienerHopf) -> Roots:
    return roots_of(wh.process, wh.q, wh._stated)


def extremum(wh: WienerHopf, side: int) -> Extremum:
    """The supremum for the side 1, and minus the infimum for the side −1."""
    law = Extremum(*wh.process.parameters, wh.q, side, wh._stated or ())
    object.__setattr__(law, "process", wh.process)  # an equal one, which knows how it was given
    return law


def killed_parameters(wh: WienerHopf) -> tuple[Expr, ...]:
    """θ, σ, κ, μ and q, for what needs the exponential time to be finite."""
    if wh.q == 0:
        raise InputError(
            "With q = 0 the exponential time is infinite, so X has no cumulants there. Give q > 0."
        )
    return (*wh.process.parameters, wh.q)


def read_factorization(wh: object) -> WienerHopf:
    if not isinstance(wh, WienerHopf):
        raise InputError(
            f"wh = {brief(wh)} is not a factorization. Make one with WienerHopf(X, q)."
        )
    return wh


def read_law(law: object) -> Extremum:
    if not isinstance(law, Extremum):
        raise InputError(f"law = {brief(law)} is not a law. Give wh.supremum or wh.neg_infimum.")
    return law
