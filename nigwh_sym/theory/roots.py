"""The roots of q = ψ(z), and the nine cases.

    p(z) = 1 − 2κθz − κσ²z²     r(z) = 1 − qκ + κμz     Q = p − r²     q − ψ = (√p − r)/κ

Everything here is for the supremum. Minus the infimum is the supremum of the mirror process.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from functools import cached_property, lru_cache, wraps

from sympy import Eq, Expr, Gt, I, Lt, S, acos, atan, log, pi

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.node import Hypotheses, size
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.region import Region
from nigwh_sym.algebra.surds import Element, Field, level, ratio, square_root, tidy
from nigwh_sym.errors import Advice, InputError, UndecidedError
from nigwh_sym.reading.parameters import real_region, sign_of
from nigwh_sym.theory.process import NIG, assembled, domain_of, radicand

_NUMERALS = {-1: "I", 1: "II", 0: "III"}
_RELATIONS = {-1: Lt, 0: Eq, 1: Gt}
_LETTERS = {-1: "A", 1: "B", 0: "C"}


Signs = tuple[int, int]


class Case(Displayed, StrEnum):
    """The signs of r(ρ) and r(ρ̂): negative in I and A, positive in II and B, zero in III and C."""

    I_A = "I-A"
    I_B = "I-B"
    I_C = "I-C"
    II_A = "II-A"
    II_B = "II-B"
    II_C = "II-C"
    III_A = "III-A"
    III_B = "III-B"
    III_C = "III-C"

    def __repr__(self) -> str:
        return self.value

    @property
    def signs(self) -> Signs:
        """The signs of r(ρ) and of r(ρ̂)."""
        return next((i, j) for i in _NUMERALS for j in _LETTERS if case_of((i, j)) is self)


def case_of(signs: Signs) -> Case:
    return Case(f"{_NUMERALS[signs[0]]}-{_LETTERS[signs[1]]}")


def read_case(case: object) -> Case:
    try:
        return Case(str(case).strip().upper().replace("–", "-").replace("_", "-"))
    except ValueError:
        raise InputError(f"case = {brief(case)} is none of {', '.join(Case)}.") from None


def _even(formula: Callable[[Roots], Expr]) -> cached_property[Expr]:
    """A number that the mirror process has too. The two get it once, and so in one spelling."""

    @wraps(formula)
    def shared(roots: Roots) -> Expr:
        if not _has_minus(roots.mu or roots.theta):
            return formula(roots)
        mirror = roots_of(roots.process.mirror, roots.q, roots.stated and roots.stated[::-1])
        return getattr(mirror, formula.__name__)

    return cached_property(shared)


class Roots:
    """The algebraic numbers and the angles of one process at one rate, each computed once."""

    def __init__(self, process: NIG, q: Expr, stated: Signs | None) -> None:
        self.process, self.q, self.stated = process, q, stated
        self.theta, self.sigma, self.kappa, self.mu = process.parameters
        self.symbols = set().union(*(x.free_symbols for x in (*process.parameters, q)))

    def sign(self, expr: Expr) -> int | None:
        return sign_of(expr, self._positive)

    @cached_property
    def _positive(self) -> tuple[Expr, ...]:
        domain = (x.lhs for x in domain_of(self.process) if isinstance(x, Gt))
        return (*domain, self.q) if self.q.free_symbols else tuple(domain)

    def field(self) -> Region:
        """A fresh tower for the parameters, which knows the signs that their domain gives."""
        return real_region(list(self.symbols), self._positive)

    def root_sign(self, j: int) -> int | None:
        """The sign of r(ζ) or r(ζ̂), where the stated case shows it. A solution has √p = r."""
        is_shown = self.q != 0 and self.stated in ((1, 1), (1, -1), (-1, 1))
        return self.stated[j] if self.stated and is_shown else None

    def decided_sign(self, expr: Expr, name: str, remedy: str, advice: Advice | None = None) -> int:
        sign = self.sign(expr)
        if sign is None:
            raise UndecidedError(
                f"This depends on the sign of {name} = {brief(expr, 300)}, which the symbols leave "
                f"open. {remedy}",
                advice=advice,
            )
        return sign

    def checked(self, stated: Signs) -> Signs | None:
        """The stated signs if they are still needed. It raises if the parameters deny them."""
        for name, end, sign in zip(("ρ", "ρ̂"), (self.rho, self.rho_hat), stated, strict=True):
            if (found := self.sign(self.r(end))) not in (None, sign):
                raise InputError(
                    f"case = {case_of(stated)} contradicts the parameters, for which r({name}) "
                    f"{'=><'[found or 0]} 0. Leave the case out, or state the right one."
                )
        forced = self._forced_drifts(stated) | {self.sign(self.theta + self.mu)}
        if self.q == 0 and len(forced - {None}) > 1:
            raise InputError(
                f"case = {case_of(stated)} cannot occur here. With q = 0, cases I and III take "
                "θ + μ < 0, and cases A and C take θ + μ > 0."
            )
        return stated if self.symbols else None

    def _forced_drifts(self, stated: Signs | None) -> set[int]:
        """At q = 0, r = κψ at ρ and ρ̂. The convex ψ falls from 0 towards an end where r ≤ 0."""
        if stated is None or self.q != 0:
            return set()
        return {drift for drift, sign in zip((-1, 1), stated, strict=True) if sign <= 0}

    @cached_property
    def drift_sign(self) -> int | None:
        """The sign of θ + μ, if the symbols or the stated case settle it."""
        return min(self._forced_drifts(self.stated), default=self.sign(self.theta + self.mu))

    @cached_property
    def hypotheses(self) -> Hypotheses:
        """The domain of the parameters, the stated case, and what the prover may infer from it."""
        if not self.symbols:
            return Hypotheses()
        stated = [(self.q, 1)] if sign_of(self.q) is None else []
        implied = [(self.theta + self.mu, sign) for sign in self._forced_drifts(self.stated)]
        for j, sign in enumerate(self.stated or ()):
            end, root, side = (self.rho, self.rho_hat)[j], self.zetas[j], 1 - 2 * j
            stated += [(self.r(end), sign)] if self.sign(self.r(end)) is None else []
            if sign == 1 and self.q != 0:  # q − ψ changes its sign at the root, where √p = r
                inside = (self.d, self.r(root), side * root, side * (end - root))
                implied += [(x, 1) for x in inside]
            if sign == 0:  # this end is the outer zero of Q
                implied.append((self.quadratic[1] + 2 * self.quadratic[2] * end, -side))
        implied += [(self.r(self.zetas[j]), -1) for j in (0, 1) if self.root_sign(j) == -1]
        relations = (
            tuple(_RELATIONS[sign](x, 0, evaluate=False) for x, sign in group)
            for group in (stated, implied)
        )
        return self.process.hypotheses().joined(Hypotheses(frozenset(self.symbols), *relations))

    def p(self, z: Expr) -> Expr:
        return radicand(self.process, z)

    def r(self, z: Expr) -> Expr:
        return 1 - self.q * self.kappa + self.kappa * self.mu * z

    @cached_property
    def m(self) -> Expr:
        """The midpoint of ρ̂ and ρ."""
        return -self.process.beta

    @cached_property
    def h(self) -> Expr:
        """Half their distance."""
        return self.process.alpha

    @cached_property
    def rho(self) -> Expr:
        return tidy(self.m + self.h)

    @cached_property
    def rho_hat(self) -> Expr:
        return tidy(self.m - self.h)

    @_even
    def b(self) -> Expr:
        return tidy(self.theta * self.mu * self.kappa + (self.q * self.kappa - 1) * self.sigma**2)

    @cached_property
    def c(self) -> Expr:
        return tidy(self.mu - self.theta * (self.q * self.kappa - 1))

    @_even
    def d(self) -> Expr:
        theta, mu, qk = self.theta, self.mu, self.q * self.kappa
        return tidy(
            theta**2 + mu**2 - 2 * theta * mu * (qk - 1) + self.q * self.sigma**2 * (2 - qk)
        )

    @cached_property
    def quadratic(self) -> tuple[Expr, Expr, Expr]:
        """The coefficients of Q, from the constant one."""
        kappa, qk = self.kappa, self.q * self.kappa
        return (
            tidy(qk * (2 - qk)),
            tidy(2 * kappa * (self.mu * (qk - 1) - self.theta)),
            tidy(-kappa * (kappa * self.mu**2 + self.sigma**2)),
        )

    @cached_property
    def zeros_at_origin(self) -> int:
        """How many of ζ and ζ̂ are 0. That takes q = 0 or qκ = 2."""
        return next(
            j for j, coefficient in enumerate(self.quadratic) if self.sign(coefficient) != 0
        )

    @cached_property
    def zetas(self) -> tuple[Expr, Expr]:
        """ζ and ζ̂, which are (n ± √d)/(κμ² + σ²) for n = κμq − θ − μ."""
        n = tidy(self.kappa * self.mu * self.q - self.theta - self.mu)
        scale, root = self.kappa * self.mu**2 + self.sigma**2, square_root(self.d)
        if not self.symbols:
            if self.sign(self.d) == -1:
                real, imag = tidy(n / scale), tidy(root / I / scale)
                return real + I * imag, real - I * imag
            return tidy((n + root) / scale), tidy((n - root) / scale)
        # Where the sign of n is known, the product of the roots gives the one that would cancel.
        product, sign = self.q * (2 - self.q * self.kappa), self.sign(n)
        return (
            product / (root - n) if sign == -1 else (n + root) / scale,
            -product / (root + n) if sign == 1 else (n - root) / scale,
        )

    def _case_sign(self, side: int) -> int:
        if self.stated is not None:
            return self.stated[side]
        return self.decided_sign(
            self.r((self.rho, self.rho_hat)[side]),
            ("r(ρ)", "r(ρ̂)")[side],
            "r(ρ) is negative in case I, positive in II and zero in III, and r(ρ̂) likewise in A, B "
            "and C.",
            Advice("case", 'State the case, as in WienerHopf(X, q, case="II-B").'),
        )

    @cached_property
    def near_sign(self) -> int:
        """The sign of r(ρ): −1 in case I, 1 in case II, and 0 in case III."""
        return self._case_sign(0)

    @cached_property
    def far_sign(self) -> int:
        """The sign of r(ρ̂)."""
        return self._case_sign(1)

    @cached_property
    def slope_sign(self) -> int:
        """The sign of b = −σ²·(r(ρ) + r(ρ̂))/2."""
        if self.stated is not None and self.near_sign * self.far_sign >= 0:
            return -(self.near_sign or self.far_sign)
        return self.decided_sign(self.b, "b", "Put numbers in, or give the symbols assumptions.")

    @cached_property
    def radius(self) -> Expr:
        """The first singularity of φ⁺: the pole ζ in case II, and the branch point ρ otherwise."""
        if self.near_sign < 1:
            return self.rho
        # With q = 0 the law exists only if ζ̂ is the root at 0, which spares a formula √d.
        return tidy(-self.quadratic[1] / self.quadratic[2]) if self.q == 0 else self.zetas[0]

    @cached_property
    def is_gamma(self) -> bool:
        """Whether this is known to be case III-C, where r vanishes identically."""
        if self.stated == (0, 0):
            return True
        return not self.mu.free_symbols and self.sign(self.mu) == self.sign(self.r(S.Zero)) == 0

    @cached_property
    def scale(self) -> Expr:
        """σ√κ."""
        return tidy(self.sigma * square_root(self.kappa))

    @cached_property
    def drift_angle(self) -> Expr:
        """πT₀ = π/2 + atan(μ√κ/σ)."""
        return self._angle(self.mu)

    @cached_property
    def origin_angle(self) -> Expr:
        """πT₂ = π/2 + atan(θ√κ/σ), which is the w of z = 0 in z = m − h·cos w."""
        return self._angle(self.theta)

    def _angle(self, x: Expr) -> Expr:
        """π/2 + atan(x·√κ/σ). The mirror process, which has −x, gets the same arctangent."""
        side = -1 if _has_minus(x) else 1
        return pi / 2 + side * _arctan(tidy(side * x * square_root(self.kappa) / self.sigma))

    @_even
    def root_angle(self) -> Expr:
        """acos ξ, where ξ = −r(m)/(h·√(κσ² + κ²μ²)). It is imaginary if ζ and ζ̂ are complex."""
        sign = self.sign(self.d)
        if sign is None:
            return acos(self.b / (self.sigma**2 * self.h * square_root(-self.quadratic[2])))
        if sign == 0:
            return S.Zero
        t = self.scale * square_root(sign * self.d)
        if sign == 1:
            return pi / 2 - _arctan(ratio(self.b, t))
        return I * log(ratio(self.b + t, self.b - t)) / 2


def _arctan(x: Expr) -> Expr:
    """`atan`, without SymPy's slow search of its table where that is sure to find nothing."""
    if x.free_symbols or (size(x) < 64 and _may_be_in_the_table(Field().read(x) ** 2)):
        return atan(x)
    return -atan(-x, evaluate=False) if _has_minus(x) else atan(x, evaluate=False)


def _has_minus(x: Expr) -> bool:
    """True of just one of x and −x, unless x is 0."""
    return bool(x.could_extract_minus_sign() if x.is_Add else x.as_coeff_Mul()[0].p < 0)


def _may_be_in_the_table(square: Element) -> bool:
    return level(square) > 0 or 3 * square in (0, 1, 3, 9)


@lru_cache(64)
def roots_of(process: NIG, q: Expr, stated: Signs | None = None) -> Roots:
    return Roots(assembled(*process.parameters), q, stated)  # shared, so without an origin
