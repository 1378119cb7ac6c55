"""Checking the steps of a derivation: by exact algebra where it can, else by digits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Literal

from mpmath.libmp import dps_to_prec
from sympy import Add, Basic, Expr, Integral, MatMul, MatrixBase, Mul, S, Symbol, polylog, sympify

from nigwh_sym.approximants.pade import Rate
from nigwh_sym.derivations.rendering import math_markdown, plain
from nigwh_sym.derivations.scope import Scope, replaced
from nigwh_sym.errors import NIGError
from nigwh_sym.laws.functions import Estimated
from nigwh_sym.numeric.ball import Ball, unit
from nigwh_sym.numeric.precision import accurate, working
from nigwh_sym.proving.exact import difference, vanishes
from nigwh_sym.proving.proof import refute
from nigwh_sym.proving.sampling import Point, samples
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.quantities.quantity import Quantity
from nigwh_sym.theory.process import NIG, derived_process
from nigwh_sym.theory.roots import Roots, roots_of

if TYPE_CHECKING:
    from nigwh_sym.derivations.record import Step

Status = Literal[
    "proved", "definition", "cited theorem", "confirmed numerically", "assumed", "failed"
]
_STRONGEST_FIRST: tuple[Status, ...] = ("proved", "confirmed numerically", "assumed", "failed")
_DIGITS, _INTEGRAL_DIGITS = 50, 15
_PRODUCTS = 20_000  # what exact algebra may spend on one equation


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
            f"| {i} | {math_markdown(reason)} | **{status}** | {why} |"
            for i, reason, status, why in self._rows
        )
        head = [f"The derivation {repr(self)[1:-1]}.", "", "| | step | status | evidence |"]
        return "\n".join([*head, "|--:|:--|:--|:--|", *lines])

    @property
    def _rows(self) -> Iterator[tuple[int, str, str, str]]:
        numbers = range(1, len(self.reasons) + 1)
        return zip(numbers, self.reasons, self.statuses, self.evidence, strict=True)


@dataclass(frozen=True)
class Domain:
    """Where a derivation's formulas hold: its parameters, and a typical value of each variable.

    Each of the `positive` expressions is something that the derivation assumes of its symbols.
    """

    process: NIG
    q: Expr
    stated: tuple[int, int] | None
    variables: tuple[tuple[Symbol, Expr], ...]
    positive: tuple[Expr, ...] = ()

    @property
    def roots(self) -> Roots:
        return roots_of(self.process, self.q, self.stated)

    def points(self) -> list[Point]:
        """Up to two seeded choices of all symbols, within the ranges and the stated case."""
        symbols = self.roots.symbols.union(*(x.free_symbols for _, x in self.variables))
        tried = map(self._on_boundary, samples(symbols, 2000 if symbols else 1))
        return [
            {**point, **{name: replaced(value, point) for name, value in self.variables}}
            for point in islice(filter(self._admits, tried), 2)
        ]

    def _on_boundary(self, point: Point) -> Point:
        """Cases III and C are equations, which q can be made to solve."""
        roots = self.roots
        if self.stated is None or 0 not in self.stated or not self.q.is_Symbol:
            return point
        if self.stated == (0, 0) and len(roots.mu.free_symbols) == 1:
            point = {**point, **dict.fromkeys(roots.mu.free_symbols, S.Zero)}
        end = (roots.rho, roots.rho_hat)[self.stated.index(0)]
        return {**point, self.q: (1 / roots.kappa + roots.mu * end).subs(point)}

    def _admits(self, point: Point) -> bool:
        try:
            process = derived_process(*(x.subs(point) for x in self.process.parameters))
            roots = roots_of(process, self.q.subs(point))
            positive = [*self.positive, self.q] if self.q != 0 else self.positive
            if any(sign(x.subs(point)) <= 0 for x in positive):
                return False
            if roots.zeros_at_origin != self.roots.zeros_at_origin:
                return False
            return self.stated in (None, (roots.near_sign, roots.far_sign))
        except NIGError:
            return False


Finding = tuple[Status, str]


def check(given: Sequence[tuple[Expr, Expr]], steps: Sequence[Step], domain: Domain) -> Check:
    checker = _Checker(Scope(given), domain)
    statuses, evidence = zip(*map(checker.step, steps), strict=True) if steps else ((), ())
    return Check(tuple(step.reason for step in steps), statuses, evidence)


class _Checker:
    def __init__(self, scope: Scope, domain: Domain) -> None:
        self._scope, self._domain = scope, domain
        self._balls: dict[tuple[Expr, int], Ball] = {}

    @cached_property
    def _points(self) -> list[Point]:
        return self._domain.points()

    def step(self, step: Step) -> Finding:
        findings, defines = [], True
        try:
            for equation in step._equations():
                name, formula, substitution, result = map(sympify, equation)
                sides = [self._scope.substituted(formula), substitution, result]
                if not self._scope.is_new(name):
                    sides, defines = [*sides, self._scope.substituted(name)], False
                findings += [self._equal(*pair) for pair in pairwise(sides)]
                if step.sign is not None:
                    findings.append(self._has_sign(result, step.sign))
                self._scope.bind(name, result)
        except (NIGError, ArithmeticError, TypeError, ValueError) as error:
            return "failed", f"it could not be checked: {error}"
        status, why = max(findings, key=lambda found: _STRONGEST_FIRST.index(found[0]))
        if status in ("assumed", "failed"):
            return status, why
        if step.source is not None:
            return "cited theorem", f"{step.source}; its sides are {why}"
        return "definition" if defines and step.sign is None else status, why

    def _equal(self, left: Basic, right: Basic) -> Finding:
        pairs = list(zip(_entries(left), _entries(right), strict=True))
        if any(self._scope.unknown(side) for pair in pairs for side in pair):
            return "failed", "a name is used before it is defined"
        pairs = [pair for pair in pairs if not _exactly_equal(*pair)]
        if not pairs:
            return "proved", "equal in exact arithmetic"
        if not self._points:
            return "failed", "no numbers were found that fit the symbols, so it is unchecked"
        has_integral = any(side.has(Integral, Estimated) for pair in pairs for side in pair)
        digits = _INTEGRAL_DIGITS if has_integral else _DIGITS
        for point in self._points:
            numbers = ((replaced(x, point), replaced(y, point)) for x, y in pairs)
            if not all(self._agree(x, y, digits) for x, y in numbers):
                return "failed", "the two sides differ"
        sampled = any(side.free_symbols for pair in pairs for side in pair)
        return "confirmed numerically", f"equal to {digits} digits{' at sample values' * sampled}"

    def _agree(self, left: Expr, right: Expr, digits: int) -> bool:
        zeros = [not x.has(Integral, Estimated) and _is_zero(x) for x in (left, right)]
        if any(zeros):
            return all(zeros)
        is_elementary = not any(x.has(Integral, Quantity, polylog) for x in (left, right))
        if is_elementary and refute(left, right) is not None:
            return False
        bits = dps_to_prec(digits)
        with working(bits + 4):
            x, y = (self._ball(side, bits) for side in (left, right))
            return bool((x - y).upper() <= x.size * unit(bits - 2))

    def _ball(self, expr: Expr, bits: int) -> Ball:
        if (expr, bits) not in self._balls:
            self._balls[expr, bits] = accurate(lambda: Enclosure()(expr))
        return self._balls[expr, bits]

    def _has_sign(self, result: Expr, claimed: int) -> Finding:
        found = self._domain.roots.sign(result) if result.free_symbols else sign(result)
        if found == claimed:
            return "proved", "equal in exact arithmetic"
        if found is None and all(sign(result.subs(point)) == claimed for point in self._points):
            return "assumed", "the symbols leave the sign open, and it is stated"
        return "failed", "the sign is wrong"


def _entries(side: Basic) -> list[Expr]:
    if isinstance(side, MatMul):
        matrix, column = side.args
        products = (zip(row, column, strict=True) for row in matrix.tolist())
        return [Add(*(Mul(*pair, evaluate=False) for pair in row)) for row in products]
    return list(side) if isinstance(side, MatrixBase) else [side]


def _exactly_equal(left: Expr, right: Expr) -> bool:
    if left == right:
        return True
    gap = difference(left, right)
    # The algebra knows no relation for a rate, and would only expand the moments around it.
    products = _PRODUCTS // 50 if gap.has(Rate) else _PRODUCTS
    return not gap.has(Integral) and vanishes(gap, steps=100 * products)


def _is_zero(expr: Expr) -> bool:
    """Whether a number is zero. A first look spares most of them the algebra."""
    try:
        with working(128):
            if not Enclosure()(expr).holds_zero():
                return False
    except ArithmeticError:
        pass
    return vanishes(expr, steps=100 * _PRODUCTS)
