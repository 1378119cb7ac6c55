"""The prover's algebra: the exact forms, with the elementary functions and the rules of nodes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

import gmpy2
import sympy
from sympy import Expr, I, Rational, S, exp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from nigwh_sym.algebra.budget import TooHard
from nigwh_sym.algebra.forms import AS_LOGARITHMS, Algebra
from nigwh_sym.algebra.laurent import Polynomial, Ratio, exponents
from nigwh_sym.algebra.node import Node, View
from nigwh_sym.algebra.region import NONNEGATIVE, POSITIVE, REAL, ZERO, Region, Signs, plus, times
from nigwh_sym.algebra.substitution import carried_out
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import pi
from nigwh_sym.numeric.precision import working
from nigwh_sym.proving.exponentials import MAX_DEGREE, Exponentials
from nigwh_sym.proving.radicals import is_relation, reduced
from nigwh_sym.proving.sampling import NO_VALUE
from nigwh_sym.proving.setting import SIGNS
from nigwh_sym.quantities.enclosure import Enclosure

_REWRITTEN: dict[type, Callable[[Expr], Expr]] = {
    sympy.sin: lambda z: (exp(I * z) - exp(-I * z)) / (2 * I),
    sympy.cos: lambda z: (exp(I * z) + exp(-I * z)) / 2,
    sympy.sinh: lambda z: (exp(z) - exp(-z)) / 2,
    sympy.cosh: lambda z: (exp(z) + exp(-z)) / 2,
    sympy.tan: lambda z: sympy.sin(z) / sympy.cos(z),
    sympy.cot: lambda z: sympy.cos(z) / sympy.sin(z),
    sympy.sec: lambda z: 1 / sympy.cos(z),
    sympy.csc: lambda z: 1 / sympy.sin(z),
    sympy.tanh: lambda z: sympy.sinh(z) / sympy.cosh(z),
    sympy.coth: lambda z: sympy.cosh(z) / sympy.sinh(z),
    sympy.sech: lambda z: 1 / sympy.cosh(z),
    sympy.csch: lambda z: 1 / sympy.sinh(z),
    sympy.acos: lambda z: S.Pi / 2 - sympy.asin(z),
    sympy.factorial: lambda z: sympy.gamma(z + 1),
    sympy.erfc: lambda z: 1 - sympy.erf(z),
    sympy.atanh: AS_LOGARITHMS[sympy.atanh],
}
_BY_CONJUGATE: dict[type, Callable[[Expr, Expr], Expr]] = {
    sympy.conjugate: lambda z, mirror: mirror,
    sympy.re: lambda z, mirror: (z + mirror) / 2,
    sympy.im: lambda z, mirror: (z - mirror) / (2 * I),
    sympy.Abs: lambda z, mirror: sympy.Pow(z * mirror, S.Half, evaluate=False),
}
_OF_SIGNS = (*_BY_CONJUGATE, sympy.sign, sympy.Heaviside)
_ODD = (sympy.atan, sympy.asin, sympy.asinh, sympy.erf)
_OPERATIONS = (sympy.Sum, sympy.Product, sympy.Derivative, sympy.Subs)
_MAX_SHIFT = 8


class Calculus(Algebra):
    """`views` are changes of variables. `unproved` are applications whose existence is assumed."""

    def __init__(self, region: Region, *, folded: bool = False, views: Sequence[View] = ()) -> None:
        super().__init__(region, folded=folded)
        self.unproved: list[Expr] = []
        self._views, self._exp = views, Exponentials(self)

    def is_zero(self, form: Ratio) -> bool:
        return not form or not reduced(self, self._exp.merged(form))

    def vanishes(self, form: Ratio) -> bool:
        """`is_zero`, with the last resort for sums of logarithms."""
        return self.is_zero(form) or is_relation(self, reduced(self, self._exp.merged(form)))

    def _read(self, expr: Expr) -> Ratio:
        for view in self._views:
            if (seen := view(expr)) is not None:
                return self.applied(expr) if seen == expr else self.read(seen)
        if expr is S.Exp1 or isinstance(expr, exp):
            return self._exp(self.one if expr is S.Exp1 else self.read(expr.args[0]))
        if expr.is_Pow and not (expr.exp.is_Rational and _is_taken_as_root(expr.exp.q)):
            logarithm = self.read(sympy.log(expr.base, evaluate=False))
            return self._exp(self.read(expr.exp) * logarithm)
        if isinstance(expr, sympy.Piecewise) and (branch := self._branch(expr)) is not None:
            return self.read(branch)
        if isinstance(expr, _OPERATIONS) and (done := carried_out(expr, 100)) not in (None, expr):
            return self.read(done)
        if isinstance(expr, sympy.Integral | sympy.Sum | sympy.Product | sympy.Limit):
            self.unproved.append(expr)
            expr = expr.as_dummy()
            return self._forms.get(expr) or self.generator(expr)
        if isinstance(expr, sympy.Max | sympy.Min):
            first, rest = expr.args[0], expr.func(*expr.args[1:], evaluate=False)
            gap = self.read(sympy.Abs(first - rest, evaluate=False))
            side = self.rational(1 if isinstance(expr, sympy.Max) else -1)
            return (self.read(first) + self.read(rest) + side * gap) * self.rational(Fraction(1, 2))
        return super()._read(expr)

    def _elementary(self, expr: Expr) -> Ratio | None:
        if (known := super()._elementary(expr)) is not None or not expr.args:
            return known
        argument = expr.args[0]
        if expr.func in _REWRITTEN:
            return self.rewritten(_REWRITTEN[expr.func], argument)
        form = self.read(argument)
        if expr.func is sympy.log:
            split = self._logarithm_of_product(form)
            return self._logarithm_of_multiple(form) if split is None else split
        if expr.func is sympy.gamma:
            return None if form.divisors else self._shifted_gamma(self.write(form.above))
        if expr.func in _ODD:
            if self.is_zero(form):
                return self.rational(0)
            opposite = self.met(expr.func(sympy.Mul(-1, argument, evaluate=False), evaluate=False))
            return None if opposite is None else -opposite
        if expr.func in _OF_SIGNS:
            known = self._of_real(expr.func, argument, form)
            return self._by_conjugate(expr.func, argument) if known is None else known
        return None

    def _by_conjugate(self, function: type, z: Expr) -> Ratio | None:
        mirror = _conjugate(z) if function in _BY_CONJUGATE and z.has(Node, exp) else None
        return None if mirror is None else self.read(_BY_CONJUGATE[function](z, mirror))

    def _of_real(self, function: type, argument: Expr, form: Ratio) -> Ratio | None:
        if (signs := self.signs_of(argument)) is None:
            return None
        if function in (sympy.re, sympy.conjugate, sympy.im):
            return self.rational(0) if function is sympy.im else form
        if function is sympy.Abs:
            return form * self.rational(sum(signs)) if len(signs - ZERO) <= 1 else None
        if len(signs) > 1 or (function is sympy.Heaviside and signs == ZERO):
            return None
        return self.rational(sum(signs) if function is sympy.sign else int(signs == POSITIVE))

    def _shifted_gamma(self, z: Expr) -> Ratio | None:
        """Γ(z) by Γ(z + 1) = z·Γ(z), from the one whose constant term lies in [0, 1)."""
        steps = z.as_coeff_Add()[0] // 1
        if not z.free_symbols or not 0 < abs(steps) <= _MAX_SHIFT:
            return None
        base = z - steps
        # Γ(base) may have a pole where Γ(z) has none, but only on a thin set if base can vary.
        if steps > 0 and base.is_integer and not base.is_positive:
            return None
        return self.read(sympy.gamma(base, evaluate=False) * sympy.rf(base, steps))

    def _logarithm_of_product(self, form: Ratio) -> Ratio | None:
        """log(c·Π gⁿ) = log c + Σ n·log g, if the multiple of 2πi between the two is known."""
        if form.divisors or len({key >> 2 for key in form.above}) != 1:
            return None
        key = min(form.above) & ~1
        parts = self.real_parts(Ratio({k - key: c for k, c in form.above.items()}))
        if not key or parts is None or self._stays_whole(*parts):
            return None
        if (total := self.logarithm(*parts)) is None:
            return None
        for g, n in exponents(key):
            generator = self.generators[g]
            if g in self._exp.exponents:
                term = self._exp.exponents[g]
            elif generator.is_Pow:
                term = self.read(sympy.log(generator.base, evaluate=False) * generator.exp)
            else:
                term = self.applied(sympy.log(generator, evaluate=False))
            total = total + term * self.rational(n)
        turns = self._turns(total)
        return None if turns is None else total - self.i * self.pi * self.rational(2 * turns)

    def _logarithm_of_multiple(self, form: Ratio) -> Ratio | None:
        """log(c·b) = log c + log b for c > 0, where log b is a generator."""
        for other in self.generators:
            scale = other.func is sympy.log and self._positive_multiple(
                form, self.read(other.args[0])
            )
            if scale and (size := self.logarithm(scale.above[0], self.field.zero)) is not None:
                return size + self.read(other)
        return None

    def _turns(self, form: Ratio) -> int | None:
        """The n for which the imaginary part of form − 2πi·n lies in (−π, π]."""
        if form.divisors:
            return None
        unreal = {k: c for k, c in form.above.items() if self._signs({k: c}) is None}
        written = self.write(unreal)
        if not unreal or _is_principal(written):
            return 0
        if written.free_symbols or (ball := _ball(written)) is None:
            return None
        with working(128):
            turns = ball.imag / (2 * pi())
            nearest = int(gmpy2.rint(turns.mid))
            return nearest if (turns - nearest).upper() < 0.5 else None

    def _opaque_root(self, base: Expr, degree: int) -> Ratio:
        """(c·b)^(1/n) = c^(1/n)·b^(1/n) for c > 0, and the root of a positive product splits."""
        form, exponent = self.read(base), Rational(1, degree)
        for other in self.generators:
            if other.is_Pow and other.exp == exponent and other.base != base:
                scale = self._positive_multiple(form, self.read(other.base))
                if scale is not None and (root := self._root(scale, degree)) is not None:
                    return root * self.applied(other)
        is_exponential = form.generators() <= self._exp.exponents.keys()
        if is_exponential and (total := self._logarithm_of_product(form)) is not None:
            return self._exp(total * self.rational(Fraction(1, degree)))
        return super()._opaque_root(base, degree)

    def _positive_multiple(self, form: Ratio, unit: Ratio) -> Ratio | None:
        """The positive element c, if there is one, for which form = c·unit."""
        first, second = (
            Ratio(x.above) * Ratio(y.below or self.one.above)
            for x, y in ((form, unit), (unit, form))
        )
        if not first or first.above.keys() != second.above.keys():
            return None
        key = min(first.above)
        scale = first.above[key] / second.above[key]
        is_multiple = not first - second.scaled(scale) and self.field.sign(scale) == 1
        return self.constant(scale) if is_multiple else None

    def _introduce(self, expr: Expr) -> Ratio:
        for when, value in expr.rules() if isinstance(expr, Node) else ():
            holds = (
                self.met(x) is not None
                if isinstance(x, expr.invariants()[0])
                else self.is_zero(self.read(x))
                for x in when
            )
            if all(holds):
                return self.read(value)
        if not isinstance(expr, Node | AppliedUndef) and not expr.is_Pow:
            self.unproved.append(expr)
        return super()._introduce(expr)

    def _branch(self, expr: sympy.Piecewise) -> Expr | None:
        for value, condition in expr.args:
            if (holds := self.holds(condition)) is not False:
                return value if holds else None
        raise TooHard("no branch of a Piecewise applies")

    def holds(self, condition: Boolean) -> bool | None:
        """Whether the condition is true throughout the region, or false throughout it."""
        if condition in (S.true, S.false):
            return bool(condition)
        if isinstance(condition, sympy.And | sympy.Or):
            found, decisive = set(map(self.holds, condition.args)), isinstance(condition, sympy.Or)
            return decisive if decisive in found else None if None in found else not decisive
        if type(condition) not in SIGNS:
            return None
        gap = sympy.Add(condition.lhs, sympy.Mul(-1, condition.rhs, evaluate=False), evaluate=False)
        signs, wanted = self.signs_of(gap), SIGNS[type(condition)]
        return None if signs is None else signs <= wanted or (None if signs & wanted else False)

    def signs_of(self, expr: Expr) -> Signs | None:
        """The signs that a real expression may take, or None if it is not known to be real."""
        if (found := _signs_of_number(expr)) is not None and len(found) == 1:
            return found
        if self.is_zero(form := self.read(expr)):
            return ZERO
        factors = [
            self._signs(form.above),
            *(self._signs(f) for f, n in form.divisors for _ in range(n)),
        ]
        if None in factors:
            return found
        signs = times(*(x or REAL for x in factors))
        for fact, known in self.field.facts if len(signs) > 1 else ():
            for side in (1, -1):
                if self._positive_multiple(form * self.rational(side), self.read(fact)):
                    signs &= times(known, Signs({side}))
        return signs

    def _signs(self, polynomial: Polynomial) -> Signs | None:
        terms = []
        for key, coefficient in polynomial.items():
            factors = [None if key & 1 else self.field.signs(coefficient)]
            factors += [self._of_generator(g) for g, n in exponents(key) for _ in range(2 - n % 2)]
            if None in factors:
                return None
            terms.append(times(*(x or REAL for x in factors)))
        return plus(*terms)

    def _of_generator(self, index: int) -> Signs | None:
        generator = self.generators[index]
        if isinstance(generator, Node):
            if generator.is_positive or generator.is_extended_real:
                return POSITIVE if generator.is_positive else REAL
        elif generator.func in (sympy.re, sympy.im, sympy.atan2, sympy.Abs):
            if generator.free_symbols:
                return NONNEGATIVE if generator.func is sympy.Abs else REAL
        elif generator.func in (exp, sympy.log, sympy.Pow, sympy.atan) and generator.free_symbols:
            inner = self.signs_of(generator.args[0])
            if inner is None or generator.func is sympy.atan:
                return inner
            if generator.func is exp:  # it may stand for a power bˣ, which is 0 where b is
                bases = (self.signs_of(x.args[0]) or ZERO for x in generator.atoms(sympy.log))
                return NONNEGATIVE if any(0 in signs for signs in bases) else POSITIVE
            return None if -1 in inner else REAL if generator.func is sympy.log else inner
        return _signs_of_number(generator)


def _is_taken_as_root(degree: int) -> bool:
    return degree <= MAX_DEGREE or (degree.bit_count() == 1 and degree <= 64)


def _is_principal(expr: Expr) -> bool:
    """Whether it is the principal logarithm of something."""
    if isinstance(expr / I, sympy.atan2) or expr == I * S.Pi:
        return True
    return isinstance(expr, sympy.log) or getattr(expr, "is_principal_logarithm", False)


def _conjugate(expr: Expr) -> Expr | None:
    """The conjugate of sums, products and exponentials of what has a known one."""
    if isinstance(expr, Node):
        return (
            None if (mirror := expr.conjugated()) is None or mirror.has(sympy.conjugate) else mirror
        )
    if expr.is_Atom or _signs_of_number(expr) is not None:
        return -I if expr is I else expr if expr.is_number or expr.is_extended_real else None
    if expr.is_Add or expr.is_Mul or isinstance(expr, exp) or (expr.is_Pow and expr.exp.is_Integer):
        args = [_conjugate(x) for x in expr.args]
        return None if None in args else expr.func(*args)
    return None


def _ball(expr: Expr) -> Ball | None:
    try:
        with working(128):
            return None if expr.free_symbols else Enclosure(rigorous=True)(expr)
    except NO_VALUE:
        return None


def _signs_of_number(expr: Expr) -> Signs | None:
    if (ball := _ball(expr)) is None or not ball.is_real:
        return None
    return REAL if ball.holds_zero() else Signs({ball.sign()})
