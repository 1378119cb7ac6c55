"""Checking a derivation: each equation in letters, and then the values that are put into it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import eq
from typing import TYPE_CHECKING, Literal

from mpmath.libmp import dps_to_prec
from sympy import Basic, Expr, Integral, MatrixBase, Rel, Tuple, re, sympify

from nigwh_sym.algebra.node import Node, named_in
from nigwh_sym.derivations.calculus import Method, proof
from nigwh_sym.derivations.facts import Facts
from nigwh_sym.derivations.notation import Coefficient, head, is_nameable, is_variable, letters
from nigwh_sym.derivations.scope import Scope, at
from nigwh_sym.documents import formula_text, plain
from nigwh_sym.errors import NIGError
from nigwh_sym.numeric.ball import Ball, unit
from nigwh_sym.numeric.precision import accurate, working
from nigwh_sym.proving.exact import difference, vanishes
from nigwh_sym.proving.proof import prove, refute
from nigwh_sym.proving.sampling import Point
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.typesetting.text import with_mathematics

if TYPE_CHECKING:
    from nigwh_sym.derivations.record import Derivation, Step

Status = Literal[
    "proved", "definition", "cited theorem", "confirmed numerically", "assumed", "failed"
]
Finding = tuple[Status, str]

_RELATIONS = {-1: "<", 0: "==", 1: ">"}
_DIGITS, _INTEGRAL_DIGITS = 30, 12
_STEP_BITS = 200
_STEPS = 2 * 10**6  # what exact algebra may spend on one equation


@dataclass(frozen=True, repr=False)
class Check:
    """For each step, its status and the evidence. It is true unless a step failed."""

    reasons: tuple[str, ...]
    statuses: tuple[Status, ...]
    evidence: tuple[str, ...]

    @property
    def holds(self) -> bool:
        return "failed" not in self.statuses

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        counts = (f"{s}: {self.statuses.count(s)}" for s in dict.fromkeys(self.statuses))
        return f"<{'holds' if self.holds else 'does not hold'}; {', '.join(counts)}>"

    def __str__(self) -> str:
        lines = (f"{i}. {status} ({why}): {plain(reason)}" for i, reason, status, why in self._rows)
        return "\n".join([repr(self)[1:-1], *lines])

    def _repr_markdown_(self) -> str:
        lines = (
            f"| {i} | {with_mathematics(reason)} | **{status}** | {why} |"
            for i, reason, status, why in self._rows
        )
        head = [f"The derivation {repr(self)[1:-1]}.", "", "| | step | status | evidence |"]
        return "\n".join([*head, "|--:|:--|:--|:--|", *lines])

    @property
    def _rows(self) -> Iterator[tuple[int, str, str, str]]:
        numbers = range(1, len(self.reasons) + 1)
        return zip(numbers, self.reasons, self.statuses, self.evidence, strict=True)


class _Failed(Exception):
    """Why a step fails."""


def check(derivation: Derivation) -> Check:
    checker, steps = _Checker(derivation), derivation.steps
    premises = [checker.step(premise, is_premise=True) for premise in derivation.premises]
    findings = [checker.step(step) for step in steps]
    for status, why in premises:
        if status == "failed":
            findings[:1] = [("failed", f"in a premise, {why}")] * bool(steps)
    statuses, evidence = zip(*findings, strict=True) if steps else ((), ())
    return Check(tuple(step.reason for step in steps), statuses, evidence)


class _Checker:
    def __init__(self, derivation: Derivation) -> None:
        self._domain, self._scope = derivation.domain, Scope(derivation.given)
        self._facts = Facts()
        self._single_values: set[Basic] = set()
        self._known = {letter for name, _ in derivation.given for letter in letters(name)}

    @cached_property
    def _points(self) -> list[Point]:
        return self._domain.points()

    def step(self, step: Step, *, is_premise: bool = False) -> Finding:
        self._facts = self._facts.assuming(*step.positive)
        is_granted, proofs, compared = is_premise or step.source is not None, [], []
        try:
            for i, equation in enumerate(step.equations):
                name, formula, substitution, result = map(sympify, equation)
                how = self._in_letters(name, formula, dict(step.methods).get(i), is_granted)
                earlier = self._against_earlier(name, formula, is_granted)
                digits = self._in_values(name, formula, substitution, result)
                proofs += [how] if how else []
                compared += [(digits, bool(how))] * bool(digits)
                compared += [(earlier, False)] * bool(earlier)
            stated = step.sign is not None and self._is_stated(result, step.sign)
        except _Failed as failure:
            return "failed", str(failure)
        except (NIGError, ArithmeticError, TypeError, ValueError) as error:
            return "failed", f"it could not be checked: {error}"
        agreement = f"; its values agree to {min(compared)[0]} digits" if compared else ""
        if stated:
            return "assumed", "the symbols leave the sign open, and it is stated"
        if step.source is not None:
            return "cited theorem", step.source + agreement
        if any(is_claim for _, is_claim in compared):
            return "confirmed numerically", f"proved in letters{agreement}"
        found = [f"in letters, {' and '.join(dict.fromkeys(proofs))}"] * bool(proofs)
        found += ["the sign in exact arithmetic"] * (step.sign is not None)
        if found:
            return "proved", "; ".join(found) + agreement
        return "definition", f"it introduces letters{agreement}"

    def _introduces(self, name: Basic) -> bool:
        """Whether this left side is new: a letter, a function, or a value of one such as κ₂(S)."""
        if not is_nameable(name) or name in self._single_values:
            return False
        if head(name).partition("_prime")[0] in self._known - set(map(head, self._single_values)):
            return False
        self._known.add(head(name))
        if name.args and not is_variable(name.args[-1]):
            self._single_values.add(name)
        return True

    def _in_letters(
        self, name: Basic, formula: Basic, method: Method | None, is_granted: bool
    ) -> str | None:
        """How an equation is proved, or None if it needs no proof."""
        is_new = self._introduces(name)
        # A variable that is bound by a definition is free for another use.
        free = name.free_symbols | formula.free_symbols
        self._known |= {x.name for x in free - {*name.args} if is_variable(x)}
        if unknown := (letters(name) | letters(formula)) - self._known:
            raise _Failed(f"{min(unknown)} is used before it is defined")
        if name == formula:
            return None
        if is_new and head(name) in letters(formula) and name not in self._single_values:
            raise _Failed("a letter is defined by itself")
        how, is_open = None, False
        for left, right in zip(_entries(name), _entries(formula), strict=True):
            if not (is_new or is_granted):
                how = proof(self._facts, left, right, method)
                is_open |= how is None
            self._facts = self._facts.with_equation(left, right, is_definition=is_new)
        if is_open:
            raise _Failed(f"{formula_text(name)} = {formula_text(formula)} does not follow")
        return how

    def _against_earlier(self, name: Basic, formula: Basic, is_granted: bool) -> int | None:
        """Compare the sides of what is not proved, and a letter with the value that it had."""
        if name == formula or is_variable(name) or not (is_granted or name in self._scope.values):
            return None
        left, right = self._scope.value(name), self._scope.value(formula)
        if left is None or right is None or (not is_granted and Tuple(left, right).has(Integral)):
            return None
        return self._compared(left, right, exactly=not (left.free_symbols or right.free_symbols))

    def _in_values(
        self, name: Basic, formula: Basic, substitution: Basic, result: Basic
    ) -> int | None:
        """To how many digits the values were compared, or None if they are exactly equal."""
        scope, digits = self._scope, []
        if substitution not in (formula, scope.substituted(formula)):
            raise _Failed("the substitution is not that of the formula")
        if result != formula and (value := scope.value(formula, name)) is not None:
            digits.append(self._compared(value, result))
        elif result != formula and isinstance(formula, Coefficient):
            digits.append(self._as_coefficient(formula, result))
        elif result != formula and not _may_stand_for(result, formula):
            raise _Failed("the result is not that of the formula")
        scope.bind(name, result)
        return min(filter(None, digits), default=None)

    def _as_coefficient(self, formula: Coefficient, result: Expr) -> int | None:
        function, variable, order = formula.args
        if (body := self._scope.value(function)) is None:
            return None
        for point in self._points:
            series = variable**2 * at(body, {**point, variable: variable})  # 0 may be a pole
            if not _is_coefficient(at(result, point), series, variable, int(order) + 2):
                raise _Failed("the result is not that coefficient")
        return _DIGITS if self._points else None

    def _compared(self, left: Basic, right: Basic, *, exactly: bool = True) -> int | None:
        if isinstance(right, re) and right.args[0] == left:  # it only marks a value as real
            return None
        pairs = zip(_entries(left), _entries(right), strict=True)
        open_ = [pair for pair in pairs if not (_exactly_equal if exactly else eq)(*pair)]
        if not open_:
            return None
        if not self._points:
            raise _Failed("no numbers were found that fit the symbols, so it is unchecked")
        sides = [side for pair in open_ for side in pair]
        is_rough = any(x.has(Integral) or not y.is_rigorous for x in sides for y in named_in(x))
        digits = _INTEGRAL_DIGITS if is_rough or any(x.has(Integral) for x in sides) else _DIGITS
        for point in self._points:
            if not all(_agree(at(x, point), at(y, point), digits) for x, y in open_):
                raise _Failed("the two sides differ")
        return digits

    def _is_stated(self, result: Expr, claimed: int) -> bool:
        """Whether only the stated case gives the sign."""
        claim = Rel(result, 0, _RELATIONS[claimed], evaluate=False)
        if (
            prove(claim, given=self._domain.process)
            if result.free_symbols
            else sign(result) == claimed
        ):
            return False
        if self._points and all(sign(at(result, point)) == claimed for point in self._points):
            return True
        raise _Failed("the sign is wrong")


def _may_stand_for(result: Basic, formula: Basic) -> bool:
    """For a formula that cannot be worked out. An integral of numbers can only be given a name."""
    is_integral = formula.has(Integral) and all(map(is_variable, result.free_symbols))
    return isinstance(result, Node) if is_integral else not letters(result)


def _is_coefficient(value: Expr, function: Expr, variable: Basic, order: int) -> bool:
    """By forward differences at two tiny steps, whose gap measures their error."""
    with working(_STEP_BITS * (order + 5)):
        quotients = []
        for step in (Ball.of(unit(_STEP_BITS)), Ball.of(unit(_STEP_BITS - 1))):
            row = []
            for j in range(1, order + 2):
                (enclose := Enclosure()).assign({variable: step * j})
                row.append(enclose(function))
            for j in range(1, order + 1):
                row = [(y - x) / (step * j) for x, y in pairwise(row)]
            quotients += row
        fine, coarse = quotients
        return bool((fine - Enclosure()(value)).lower() <= 4 * (fine - coarse).upper())


def _entries(side: Basic) -> list[Expr]:
    side = side.as_explicit() if side.is_Matrix and not isinstance(side, MatrixBase) else side
    return list(side) if isinstance(side, MatrixBase) else [side]


def _exactly_equal(left: Expr, right: Expr) -> bool:
    if left == right:
        return True
    gap = difference(left, right)
    return not gap.has(Integral) and not named_in(gap) and vanishes(gap, steps=_STEPS)


def _agree(left: Expr, right: Expr, digits: int) -> bool:
    if not any(x.has(Integral) or named_in(x) for x in (left, right)):
        if refute(left, right) is not None:
            return False
        if _exactly_equal(left, right):
            return True
    bits = dps_to_prec(digits)
    with working(bits + 4):
        x, y = (_ball(side) for side in (left, right))
        return bool((x - y).upper() <= x.size * unit(bits - 2))


def _ball(expr: Expr) -> Ball:
    return accurate(lambda: Enclosure()(expr))
