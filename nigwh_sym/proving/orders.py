"""Identities at every order k, through the generating function.

Let G(z) generate a sequence g. Then Σ kᵖ·cᵏ·g_(k+s)·zᵏ is (z·∂_z)ᵖ applied to (cz)⁻ˢ·G(cz), less a
few terms. So a claim that is linear in such sequences holds from some order on if one elementary
function of z vanishes. The orders before that are proved one by one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy
from sympy import Add, Basic, Dummy, Expr, Integer, Poly, Rel, S, Symbol, gamma, ordered, rf

from nigwh_sym.algebra.budget import TooHard, spend
from nigwh_sym.algebra.node import parts
from nigwh_sym.algebra.substitution import substituted
from nigwh_sym.errors import InputError
from nigwh_sym.proving.exact import Outcome, show_zero
from nigwh_sym.proving.setting import Setting
from nigwh_sym.quantities.derivative import Partial
from nigwh_sym.quantities.sequences import Term

_MAX_APART, _MAX_DEGREE = 64, 6
_SCANNED = 12


class NotLinear(ArithmeticError):
    """The claim is of no form that a generating function covers."""


class Sequence(NamedTuple):
    """g_(k + shift), where `function` is the sum of g_j·zʲ over j ≥ 1."""

    function: Callable[[Expr], Expr]
    member: Callable[[int], Expr]
    shift: int = 0


_ONES = Sequence(lambda z: z / (1 - z), lambda j: S.One)


def order_of(expr: Expr) -> Symbol | None:
    """The symbol in the orders of the expression's sequences, if there is exactly one."""
    symbols = {k for x in parts(expr) if isinstance(x, Term) for k in x.order.free_symbols}
    return symbols.pop() if len(symbols) == 1 else None


def at_every_order(gap: Expr, k: Symbol, setting: Setting) -> Outcome:
    """Show that the gap is zero for each k that the setting allows."""
    if k.is_even or k.is_odd:  # the claim is void at the other orders
        free = Dummy(k.name, integer=True, positive=k.is_positive or None, nonnegative=True)
        stated = tuple(x.xreplace({k: free}) for x in setting.stated)
        wider = replace(setting, symbols=setting.symbols - {k} | {free}, stated=stated)
        sieve = 1 + (-1) ** free * (-1) ** k
        outcome = at_every_order(sieve * gap.xreplace({k: free}), free, wider)
        return outcome._replace(suspects=[{k: x[free]} for x in outcome.suspects])
    limits = [x for x in setting.stated if x.free_symbols == {k}]
    others = tuple(x for x in setting.stated if not x.has(k))
    rest = replace(setting, symbols=setting.symbols - {k}, stated=others)

    def allowed(orders: range | list[int]) -> Iterator[Integer]:
        values = (Integer(j) for j in orders if j >= (1 if k.is_positive else 0))
        return (j for j in values if all(x.xreplace({k: j}) != S.false for x in limits))

    near = sorted(abs(int(n)) + d for n in gap.atoms(Integer) if abs(n) < 500 for d in (-1, 0, 1))
    suspects = [{k: j} for j in allowed(list(dict.fromkeys([*range(_SCANNED), *near])))]
    reading, z = _Reading(k), Dummy("z")
    try:
        is_endless = all([reading.eventually(x) for x in limits])  # noqa: C419 (each moves `start`)
        series = reading.series(_spread(gap, k), z) if is_endless else S.Zero
    except (NotLinear, TooHard, InputError) as error:
        outcome = show_zero(gap, setting)
        return outcome if outcome.is_shown else Outcome(False, str(error).rstrip("."), suspects)
    for j in allowed(range(reading.start)):
        try:
            low = substituted(gap, {k: j})
        except InputError:  # a negative order: a side does not exist
            continue
        if not (outcome := show_zero(low, rest)).is_shown:
            return Outcome(False, f"at {k} = {j}, {outcome.obstacle}", [{k: j}, *suspects])
    outcome = show_zero(series, replace(rest, symbols=rest.symbols | series.free_symbols & {z}))
    obstacle = outcome.obstacle and f"in the generating function, {outcome.obstacle}"
    return Outcome(outcome.is_shown, obstacle, suspects)


def _spread(gap: Expr, k: Symbol) -> Expr:
    """For orders 2k + s, a gap in orders k + s that is zero for odd k and this one at k/2."""
    if {x.order.diff(k) for x in parts(gap) if isinstance(x, Term)} != {2}:
        return gap
    return (1 + (-1) ** k) * gap.xreplace({k: k / 2})


class _Reading:
    """Writes a gap as a polynomial in k and in letters, which is right for all k ≥ `start`."""

    def __init__(self, k: Symbol) -> None:
        self.start, self._k, self._gamma = 1, k, Dummy("Gamma")
        self._constants: dict[Expr, Dummy] = {}
        self._bases: dict[Expr, Dummy] = {}  # the letter is the base to the power k
        self._sequences: dict[Dummy, Sequence] = {}
        self._letters: dict[Expr, Expr] = {}

    def _begin_at(self, order: Expr | int) -> None:
        self.start = max(self.start, int(order))
        if self.start > _MAX_APART:
            raise NotLinear(f"more than {_MAX_APART} orders would have to be proved one by one")

    def _shift(self, expr: Expr) -> Expr:
        if not (shift := expr - self._k).is_Rational:
            raise NotLinear(f"{expr} is not {self._k} plus a constant")
        return shift

    def eventually(self, condition: Basic) -> bool:
        """Whether a condition on k holds for all k ≥ `start`. If not, it fails for all."""
        if condition in (S.true, S.false):
            return bool(condition)
        if isinstance(condition, sympy.And | sympy.Or):
            return bool(condition.func(*map(self.eventually, condition.args)))
        gap = condition.lhs - condition.rhs if isinstance(condition, Rel) else S.NaN
        slope, start = gap.diff(self._k), gap.xreplace({self._k: S.Zero})
        if not (slope.is_Rational and start.is_Rational and slope):
            raise NotLinear(f"the condition {condition} is not linear in {self._k}")
        self._begin_at(-start // slope + 1)
        return bool(condition.func(slope, 0))

    def _written(self, expr: Expr) -> Expr:
        if expr not in self._letters:
            self._letters[expr] = self._write(expr)
        return self._letters[expr]

    def _write(self, expr: Expr) -> Expr:
        k = self._k
        if expr == k or expr.is_Rational:
            return expr
        if not expr.has(k):
            return self._constants.setdefault(expr, Dummy())
        if isinstance(term := expr.function if isinstance(expr, Partial) else expr, Term):
            return self._of_term(expr, term)
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            return expr.func(*map(self._written, expr.args))
        if expr.is_Pow or isinstance(expr, sympy.exp):
            return self._of_power(*expr.as_base_exp())
        if isinstance(expr, sympy.Piecewise):
            return self._written(next((x for x, c in expr.args if self.eventually(c)), S.NaN))
        if isinstance(expr, sympy.KroneckerDelta):
            return S(int(self.eventually(sympy.Eq(*expr.args[:2], evaluate=False))))
        if isinstance(expr, sympy.factorial):
            return self._of_gamma(expr.args[0] + 1)
        if isinstance(expr, gamma):
            return self._of_gamma(expr.args[0])
        if isinstance(expr, sympy.binomial | rf | sympy.ff):
            return self._written(expr.rewrite(gamma, piecewise=False))
        raise NotLinear(f"no generating function is known for {expr}")

    def _of_term(self, expr: Expr, term: Term) -> Expr:
        shift = int(self._shift(term.order))
        self._begin_at(1 - shift)

        def function(z: Expr) -> Expr:
            whole = term.generating(z)
            return expr.applied_to(whole) if isinstance(expr, Partial) else whole

        def member(j: int) -> Expr:
            return (expr / term.weight).xreplace({self._k: Integer(j - shift)})

        self._sequences[letter := Dummy()] = Sequence(function, member, shift)
        return letter * self._written(term.weight)

    def _of_power(self, base: Expr, exponent: Expr) -> Expr:
        rate, rest = exponent.diff(self._k), exponent.xreplace({self._k: S.Zero})
        if base.has(self._k) or rate.has(self._k):
            raise NotLinear(f"{base}**({exponent}) is no geometric sequence")
        return self._bases.setdefault(base**rate, Dummy()) * self._written(base**rest)

    def _of_gamma(self, argument: Expr) -> Expr:
        """Γ(k + a) in terms of Γ(k). For a fraction a, their quotient is a binomial sequence."""
        a = self._shift(argument)
        self._begin_at(-a // 1 + 1)
        if a.is_Integer and abs(a) <= _MAX_DEGREE:
            return self._gamma * rf(self._k, a)
        if a.is_Integer:
            raise NotLinear("the orders are too far apart")
        self._sequences[letter := Dummy()] = Sequence(
            lambda z: gamma(1 + a) * z * (1 - z) ** (-1 - a), lambda j: gamma(j + a) / gamma(j)
        )
        return self._gamma * letter

    def series(self, gap: Expr, z: Symbol) -> Expr:
        """The generating function, from `start` on, of a multiple of the gap."""
        written = self._written(gap)
        spend(50 * written.count_ops() ** 2)
        above, _ = sympy.fraction(sympy.together(written))
        sequences, bases = list(self._sequences), list(self._bases.values())
        # A factor in k alone would only cost derivatives.
        letters = above.free_symbols - {self._k}
        if letters:
            above = Poly(above, *ordered(letters)).primitive()[1].as_expr()
        polynomial = Poly(above, self._k, self._gamma, *sequences, *bases)
        constants = {letter: value for value, letter in self._constants.items()}
        terms = []
        for (degree, factorials, *powers), coefficient in polynomial.terms() if above else ():
            used = [x for x, n in zip(sequences, powers, strict=False) for _ in range(n)]
            if len(used) > 1 or factorials != polynomial.degree(self._gamma):
                raise NotLinear("the claim is not linear in sequences of one growth")
            if degree > _MAX_DEGREE:
                raise NotLinear(f"the degree in {self._k} is above {_MAX_DEGREE}")
            scale = sympy.prod(map(pow, self._bases, powers[len(sequences) :]))
            term = self._tail(self._sequences[used[0]] if used else _ONES, scale * z)
            for _ in range(degree):
                term = z * term.diff(z)
            terms.append(coefficient.xreplace(constants) * term)
        return Add(*terms)

    def _tail(self, sequence: Sequence, z: Expr) -> Expr:
        """Σ g_(k+shift)·zᵏ over k ≥ start."""
        head = (sequence.member(j) * z**j for j in range(1, self.start + sequence.shift))
        return (sequence.function(z) - Add(*head)) / z**sequence.shift
