"""The cumulant identity κ_k(X at rate q) = κ_k(S) + (−1)ᵏ·κ_k(−I), proved or refuted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Dummy, Expr, S, Symbol, sqrt

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.algebra.forms import GIVING_UP
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.region import Region
from nigwh_sym.approximants.pade import Approximant, polynomial
from nigwh_sym.errors import Advice, InputError
from nigwh_sym.laws.distribution import Distribution
from nigwh_sym.proving.exact import difference, vanishes
from nigwh_sym.proving.proof import prove, refute
from nigwh_sym.proving.setting import Setting
from nigwh_sym.proving.verdicts import Judgement, Proof
from nigwh_sym.quantities.quantity import bound_variable, guarded
from nigwh_sym.reading.scalars import read_count
from nigwh_sym.theory import moments
from nigwh_sym.theory.cumulants import killed_slope
from nigwh_sym.theory.process import assembled
from nigwh_sym.theory.wiener_hopf import WienerHopf, killed_parameters, read_factorization, roots_at
from nigwh_sym.verification.pade_conditions import pade_conditions


@dataclass(frozen=True, repr=False)
class CumulantProof(Judgement):
    """What came of the cumulant identity. It is true only if every order asked for was proved.

    `failed_order` is the first order that was not proved, and `failure` says what came of it.
    """

    factorization: WienerHopf
    laws: tuple[Distribution, Distribution]
    order: int | None
    failed_order: int | None = None
    failure: Proof | None = None

    @property
    def enclosure(self) -> tuple[Expr, Expr] | None:
        """For a refutation, an interval that holds the difference of the sides and not zero."""
        return None if self.failure is None else self.failure.enclosure

    def sides(self, k: int) -> tuple[Expr, Expr]:
        """The two sides at order k, exact. `evaluate` shows them at any precision."""
        return self.factorization.cumulant(k), guarded(_right_side(self.laws, k))


def verify_cumulants(
    wh: WienerHopf, order: int | None = None, using: Sequence[Distribution] | None = None
) -> CumulantProof:
    """Prove the identity for k = 1, …, order, or with `order=None` for all k at once.

    `using` is a pair of approximants that stand for the supremum and minus the infimum.

    >>> from nigwh_sym import NIG
    >>> wh = WienerHopf(NIG(theta=-1, sigma=1, kappa="187/64", mu=-4), q=1)
    >>> verify_cumulants(wh, 50)
    <proved: at orders 1 to 50, the difference is 0 in exact arithmetic>
    """
    wh = read_factorization(wh)
    killed_parameters(wh)
    laws = (wh.supremum, wh.neg_infimum) if using is None else _read_pair(using)
    order = None if isinstance(order, str) and order == "all" else order
    if order is None and using is None:
        return _all_orders(wh, laws)
    if order is None:
        raise InputError(
            "Approximants match finitely many cumulants.",
            argument="order",
            advice=Advice("order", "Give an order with `using`."),
        )
    order = read_count(order, "order", least=1, most=MAX_ORDER)

    approximants = [law for law in laws if isinstance(law, Approximant)]
    for approximant in approximants:
        if not pade_conditions(approximant):
            evidence = f"the Padé conditions of {approximant} could not be established"
            return CumulantProof("undecided", evidence, wh, laws, order)
    for k in _unproved_orders(wh, laws, order):
        sides = wh.cumulant(k), _right_side(laws, k)
        # Past an approximant's order the gap is tiny, and algebra would labour in vain.
        proof = refute(*sides) if any(k > x.matched_order for x in approximants) else None
        proof = prove(*sides) if proof is None else proof
        if not proof:
            evidence = f"at order {k}, {proof.evidence}"
            if _extrema(laws) == [wh.neg_infimum, wh.supremum]:
                evidence += "; `using` has the supremum's approximant second, not first"
            return CumulantProof(proof.verdict, evidence, wh, laws, order, k, proof)
    orders = f"orders 1 to {order}" if order > 1 else "order 1"
    evidence = f"at {orders}, the difference is 0 in exact arithmetic"
    evidence += ", by the Padé conditions" * bool(approximants)
    return CumulantProof("proved", evidence, wh, laws, order)


def _read_pair(using: object) -> tuple[Distribution, Distribution]:
    if not (
        isinstance(using, Sequence)
        and len(using) == 2
        and all(isinstance(x, Distribution) for x in using)
    ):
        raise InputError(
            f"using = {brief(using)} is not a pair of approximants. Give one of wh.supremum, "
            "then one of wh.neg_infimum."
        )
    return using[0], using[1]


def _extrema(laws: Sequence[Distribution]) -> list[Distribution]:
    """The laws that the approximants among these stand for."""
    return [x.law if isinstance(x, Approximant) else x for x in laws]


def _right_side(laws: Sequence[Distribution], k: int) -> Expr:
    return laws[0].cumulant(k) + (-1) ** k * laws[1].cumulant(k)


def _unproved_orders(wh: WienerHopf, laws: Sequence[Distribution], order: int) -> list[int]:
    """The orders that comparing coefficients does not settle. No SymPy sum is ever written.

    Divided by (k − 1)!, the right side is m_k + (−1)ᵏ·m̂_k. The mirror process has the constants
    1 − T₀, T₁, 1 − T₂ and T₃. So each T must drop out, and what remains must be the left side.
    """
    # Up to `matched`, an approximant has the cumulants of its law.
    matched = min([order, *(x.matched_order for x in laws if isinstance(x, Approximant))])
    plus, minus = wh.supremum, wh.neg_infimum
    if _extrema(laws) != [plus, minus]:
        return [*range(1, order + 1)]
    field = Region(roots_at(wh).symbols)
    left = killed_slope(field, killed_parameters(wh), matched)

    def is_settled(k: int) -> bool:
        try:
            v, u, a, b = moments.coefficients(plus.roots, field, k)
            hatted = moments.coefficients(minus.roots, field, k)
            v_hat, u_hat, a_hat, b_hat = (-x if k % 2 else x for x in hatted)
            gaps = v - v_hat, u + u_hat, a - a_hat, b + b_hat, v_hat + a_hat - left[k - 1]
            return not any(gaps)
        except GIVING_UP:
            return False

    # From the top, so that each series is computed once.
    unproved = [k for k in range(matched, 0, -1) if not is_settled(k)]
    return [*reversed(unproved), *range(matched + 1, order + 1)]


def generating_identities(wh: WienerHopf) -> list[tuple[str, Expr, Expr]]:
    """Equations that together give the identity for all orders, each with what it says.

    If M and M̂ generate the moments of the two sides, the identity says that M(z) − M̂(−z) is the
    derivative of log(q/(q − ψ)). Y = (T₂ + T₃·J)/√p solves Y's equation, with J = ∫₀ᶻ dw/√p, and
    the mirror's J at −z is −J, because its p at −z is p.
    """
    z, integral = (Symbol(bound_variable(x, *roots_at(wh).symbols).name) for x in ("z", "J"))
    sides = []
    for law, sign in ((wh.supremum, 1), (wh.neg_infimum, -1)):
        function, (t0, t1, t2, t3) = (
            moments.generating_function(law.roots),
            moments.constants(law.roots),
        )
        p = polynomial(function.p, sign * z)
        y = (t2 + t3 * sign * integral) / sqrt(p)
        sides.append((p, function.at(sign * z, t0, t1, y)))
    (p, plus), (mirrored_p, minus) = sides
    psi = wh.process.laplace_exponent(z)
    return [
        ("p is 1 at 0", p.subs(z, 0), S.One),
        ("the mirror's p at −z is p", mirrored_p, p),
        ("M(z) − M̂(−z) = ψ′/(q − ψ)", plus - minus, psi.diff(z) / (wh.q - psi)),
    ]


def _all_orders(wh: WienerHopf, laws: tuple[Distribution, Distribution]) -> CumulantProof:
    general = wh
    if any(x.free_symbols and not x.is_Symbol for x in wh.process.parameters):
        # It holds for any parameters, and formulas in their place would only hide that.
        free = (Dummy(real=True), Dummy(positive=True), Dummy(positive=True), Dummy(real=True))
        general = WienerHopf(assembled(*free), Dummy(positive=True))
    for claim, lhs, rhs in generating_identities(general):
        # z and J stay out of the tower, so that dividing by q − ψ takes no norm.
        if not vanishes(difference(lhs, rhs), Setting(frozenset(roots_at(general).symbols))):
            # J stands for a function of z, so only a failure at some order is a refutation.
            finite = verify_cumulants(wh, 6)
            if finite.verdict == "refuted":
                return replace(finite, order=None)
            return CumulantProof("undecided", f"“{claim}” was not proved", wh, laws, None)
    evidence = "at every order, since the two generating functions are equal in exact arithmetic"
    return CumulantProof("proved", evidence, wh, laws, None)
