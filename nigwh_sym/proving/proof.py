"""`prove`: exact algebra says "proved", a rigorous ball says "refuted", nothing else counts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from sympy import Eq, Expr, Ne, Rel, S, Symbol, ordered

from nigwh_sym.algebra.budget import budget
from nigwh_sym.algebra.region import ZERO, Signs
from nigwh_sym.proving.calculus import Calculus
from nigwh_sym.proving.claims import Claim, Side, claims_in, gathered
from nigwh_sym.proving.exact import MAX_STEPS, Outcome, attempt, difference, show_zero
from nigwh_sym.proving.orders import at_every_order, order_of
from nigwh_sym.proving.refuting import GLANCE, Digits, Gap
from nigwh_sym.proving.sampling import Point
from nigwh_sym.proving.setting import SIGNS, Premise, Setting, read_given
from nigwh_sym.proving.verdicts import Proof, Verdict

_TRIES = 60
_EXACT = "the difference is 0 in exact arithmetic"


def prove(
    lhs: Side, rhs: Side | None = None, *, given: Premise | Sequence[Premise] = None
) -> Proof:
    """Prove or refute lhs = rhs, or a relation given alone. Matrices and sequences go by entry.

    With symbols, the claim is for all values at which both sides exist and the hypotheses hold:
    those that folded quantities carry, and those of the processes, factorizations and relations
    that are `given`.

    >>> from sympy import Rational, Symbol, atan, pi, sqrt
    >>> prove(4 * atan(Rational(1, 5)) - atan(Rational(1, 239)), pi / 4).verdict
    'proved'
    >>> prove(atan(2) + atan(3), -pi / 4)
    <refuted: the difference is 3.1415927, give or take 3.1e-7>
    >>> x = Symbol("x")
    >>> prove(sqrt(x**2), x, given=x > 0).conditions
    (x > 0,)
    """
    claims, premises = list(claims_in(lhs, rhs)), read_given(given)
    proofs = []
    with budget(MAX_STEPS):
        for claim in claims:
            proof = _settle(claim, Setting.of(claim[:2], premises), is_given=bool(premises.stated))
            if claim.entry and not proof:
                place = ", ".join(map(str, claim.entry))
                proof = replace(proof, evidence=f"in entry [{place}], {proof.evidence}")
            proofs.append(proof)
            if proof.verdict == "refuted":
                break
    if len(claims) == 1 and not claims[0].entry:
        return proofs[0]
    left, right = ([claim[j] for claim in claims] for j in (0, 1))
    left, right = gathered(lhs, left), gathered(lhs, right)
    if failed := [proof for proof in proofs if not proof]:
        return replace(min(failed, key=lambda x: x.verdict != "refuted"), lhs=left, rhs=right)
    conditions = tuple(dict.fromkeys(x for proof in proofs for x in proof.conditions))
    return Proof("proved", f"all {len(proofs)} entries hold", left, right, conditions=conditions)


def refute(lhs: Expr, rhs: Expr) -> Proof | None:
    """A refutation from digits alone, for two numbers that are expected to differ."""
    digits = Digits(lhs, rhs)
    for bits in () if lhs.free_symbols or rhs.free_symbols else (GLANCE, 1024, digits.deep, 2**14):
        for gap in digits.gaps([{}], bits, 1):
            return Proof("refuted", str(gap), lhs, rhs, gap.enclosure)
    return None


def _settle(claim: Claim, setting: Setting, *, is_given: bool) -> Proof:
    lhs, rhs, kind, _, flaw = claim
    blank = Proof("undecided", flaw, lhs, rhs, conditions=setting.stated, relation=kind.rel_op)
    digits, wanted = Digits(lhs, rhs, kind), SIGNS[kind]
    symbols = lhs.free_symbols | rhs.free_symbols

    def points(tries: int) -> Iterable[Point]:
        return setting.samples(tries) if symbols else [{}]

    def judged(*searches: Iterable[Gap]) -> Proof | None:
        proofs = (_by_digits(blank, gap, wanted) for gap in chain(*searches))
        proof = next((proof for proof in proofs if proof is not None), None)
        if proof is None or not (proof.counterexample and kind is Eq and digits.agree(points(16))):
            return proof
        return replace(proof, evidence=proof.evidence + _hint(proof))

    if flaw:
        return blank
    if is_given and setting.witness is None:
        reason = "no values were found that meet the conditions, which may contradict each other"
        return replace(blank, evidence=reason)
    if (is_given or kind is not Eq) and not digits.exist(points(_TRIES)):
        reason = "no values were found at which both sides exist"
        return replace(blank, evidence=reason + " and are real" * (kind not in (Eq, Ne)))

    # Digits come first, and again before long algebra: they spare it what cannot come out as zero.
    k = order_of(gap := difference(lhs, rhs))
    if (proof := judged(digits.gaps(points(6), GLANCE, 1 if k is None else 3))) is not None:
        return proof
    with budget(MAX_STEPS / 10) as brief:
        outcome = _show(gap, kind, k, setting)
    if not outcome.is_shown:
        suspects = list(setting.pinned(outcome.suspects))
        proof = judged(
            digits.gaps(suspects, GLANCE, _TRIES), digits.gaps(points(6), digits.deep, 1)
        )
        if proof is not None:
            return proof
        if brief.left <= 0:
            outcome = _show(gap, kind, k, setting)
    if outcome.is_shown:
        point = {} if 0 in wanted or not symbols else setting.witness or {}
        verdict: Verdict = "proved" if 0 in wanted else "refuted"
        evidence = _EXACT if k is None or kind is not Eq else f"for every {k}, {_EXACT}"
        return replace(blank, verdict=verdict, evidence=evidence, counterexample=point)
    if kind is not Eq and symbols and (outcome := _show_signs(gap, wanted, setting)).is_shown:
        return replace(blank, verdict="proved", evidence="the signs follow from the conditions")

    proof = judged(
        digits.gaps(points(_TRIES), GLANCE if symbols else 1024, 16),
        digits.gaps(setting.pinned({x: S.Zero} for x in ordered(symbols)), GLANCE, _TRIES),
        digits.gaps(setting.pinned(outcome.suspects), digits.deep, _TRIES),
        digits.gaps(points(_TRIES), digits.deep, 2),
        digits.last_look(),
    )
    if proof is not None:
        return proof
    is_estimate = digits.estimate(points(6))
    count = digits.agreement
    seen = "" if count is None else f"; the sides agree to {count} digit{'s' * (count != 1)}"
    caveat = ", by an estimate of the error, which settles nothing" * is_estimate
    return replace(blank, evidence=outcome.obstacle + seen + caveat, digits=count)


def _show(gap: Expr, kind: type[Rel], k: Symbol | None, setting: Setting) -> Outcome:
    if kind is Eq and k is not None:
        return at_every_order(gap, k, setting)
    return show_zero(gap, setting)


def _hint(proof: Proof) -> str:
    """For a claim that fails at its counterexample, and holds elsewhere."""
    bound = {x for condition in proof.conditions for x in condition.free_symbols}
    point = proof.counterexample
    negative = ", ".join(str(x) for x in point if point[x].is_negative and x not in bound)
    where = f"for other signs of {negative}" if negative else "at other values"
    return f". The sides agree {where}: if the claim has hypotheses, state them with given="


def _by_digits(blank: Proof, gap: Gap, wanted: Signs) -> Proof | None:
    """The verdict that a gap gives, if it gives one."""
    if wanted not in (SIGNS[Eq], SIGNS[Ne]) and not gap.is_real:
        return None
    is_met = wanted != ZERO and gap.ball.sign() in wanted
    if is_met and gap.point:
        return None
    verdict: Verdict = "proved" if is_met else "refuted"
    return replace(
        blank, verdict=verdict, evidence=str(gap), enclosure=gap.enclosure, counterexample=gap.point
    )


def _show_signs(gap: Expr, wanted: Signs, setting: Setting) -> Outcome:
    def obstacle(algebra: Calculus) -> str:
        signs = algebra.signs_of(gap)
        return "" if signs is not None and signs <= wanted else "the conditions leave the sign open"

    return attempt(gap, obstacle, setting)
