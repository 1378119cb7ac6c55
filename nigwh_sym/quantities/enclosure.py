"""From a SymPy expression to a ball around its value, at the working precision."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

import gmpy2
import sympy
from gmpy2 import mpq
from sympy import Basic, Expr, Integral, S
from sympy.logic.boolalg import Boolean, BooleanFunction

from nigwh_sym._limits import MAX_INTEGRAL_DIGITS
from nigwh_sym.algebra.budget import spend
from nigwh_sym.algebra.node import Node, parts, size
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.substitution import carried_out
from nigwh_sym.errors import InputError, LimitError, NIGError
from nigwh_sym.numeric.ball import Ball, Imprecise
from nigwh_sym.numeric.dilogarithm import dilog
from nigwh_sym.numeric.elementary import exp, power, sqrt
from nigwh_sym.numeric.pieces import integrate_in_pieces
from nigwh_sym.numeric.precision import magnitude, precision
from nigwh_sym.numeric.quadrature import End, Function
from nigwh_sym.numeric.special import scaled_bessel_k
from nigwh_sym.quantities.functions import CONSTANTS, ELEMENTARY, SPECIAL, bounded, real
from nigwh_sym.quantities.landmarks import landmarks, unfolded_parts
from nigwh_sym.reading.scalars import decimals

_INFINITIES = (S.Infinity, S.NegativeInfinity)
# How near to an end of an integral, in bits, a peak is looked for: the square of 10⁻⁶⁰⁰.
_DEEPEST = 4_000
_MOST_TERMS = 10**4
_STEPS_OF_A_NODE, _STEPS_OF_A_POINT = 300, 200  # against the budget of a proof


class NotRigorous(ArithmeticError):
    """A rigorous enclosure was asked of something whose error is only estimated."""


class Enclosure:
    """Encloses expressions, each common part once. Use it at one precision only.

    `vanishes` is asked about each sum that looks like zero, and may prove that it is.
    """

    def __init__(
        self,
        digits: int = 0,
        *,
        rigorous: bool = False,
        vanishes: Callable[[Expr], bool] | None = None,
    ) -> None:
        self._digits, self._rigorous, self._vanishes = digits, rigorous, vanishes
        self._balls: dict[Basic, Ball] = {}
        self._expected: list[Basic] = []
        self._batches: dict[object, dict[Node, None]] = defaultdict(dict)

    def assign(self, values: Mapping[Basic, Ball]) -> None:
        """Give symbols their values, for expressions that hold no named quantity."""
        self._balls.update(values)

    def expect(self, exprs: Iterable[Expr]) -> None:
        """Announce what will be asked for, so that the nodes of one batch can share work."""
        self._expected += exprs

    def together(self, exprs: Sequence[Expr]) -> list[Ball]:
        self.expect(exprs)
        return [self(expr) for expr in exprs]

    def __call__(self, expr: Expr) -> Ball:
        ball = self._balls.get(expr)
        if ball is None:
            ball = self._balls[expr] = self._enclose(expr)
        return ball

    def _enclose(self, expr: Expr) -> Ball:
        if expr.is_Rational:
            return Ball.of(mpq(expr.p, expr.q))
        if isinstance(expr, Node):
            return self._node(expr)
        if expr.is_Add and self._vanishes:
            ball = ELEMENTARY[sympy.Add](*map(self, expr.args))
            return Ball.of(0) if ball.holds_zero() and self._vanishes(expr) else ball
        if expr.is_Mul and any(isinstance(x, sympy.besselk) for x in expr.args):
            return self._tilted(expr.args)
        if expr.func in ELEMENTARY:
            return ELEMENTARY[expr.func](*map(self, expr.args))
        if expr.is_Pow:
            return self._power(*expr.args)
        if expr in CONSTANTS:
            return CONSTANTS[expr]()
        if isinstance(expr, Integral):
            return self._integral(expr)
        if isinstance(expr, sympy.Piecewise):
            return self._piecewise(expr)
        if expr.is_Float:
            return self(decimals(expr))
        if expr.is_Symbol:
            raise _unbound({expr})
        if isinstance(expr, sympy.Function):
            return self._special(expr)
        if isinstance(expr, sympy.Determinant):
            return self(expr.arg.as_explicit().det(method="berkowitz"))
        if isinstance(expr, sympy.Sum | sympy.Product | sympy.Derivative | sympy.Subs):
            # SymPy's closed form is quicker, but it would evaluate functions with floats.
            done = carried_out(expr, _MOST_TERMS if expr.has(sympy.Function) else 100)
            if (done := expr.doit(deep=False) if done is None else done).func is not expr.func:
                return self(done)
        if self._rigorous and expr.args:
            raise NotRigorous(expr)
        if isinstance(expr, sympy.Derivative | sympy.Subs):
            raise InputError(
                f"The derivative in {brief(expr)} has no closed form. Evaluate a difference "
                "quotient with a tiny step; no digits are lost to cancellation."
            )
        if isinstance(expr, sympy.Sum | sympy.Product):
            raise InputError(f"SymPy finds no closed form for {brief(expr)}. Give a finite range.")
        raise InputError(f"There is no finite number to evaluate in {brief(expr)}.")

    def _node(self, node: Node) -> Ball:
        if free := node.free_symbols - self._bound():
            raise _unbound(free)
        if self._rigorous and not node.is_rigorous:
            if (ball := node.enclose_rigorously(self)) is None:
                raise NotRigorous(node)
            return ball
        spend(_STEPS_OF_A_NODE * (1 if node.is_rigorous else 100))
        self._allow(node.max_digits, node)
        if len(batch := self._batch_of(node)) > 1:
            # One member may fail, or lie in a branch that is not taken. Then each goes alone.
            with suppress(Imprecise, NIGError):
                self._balls.update(zip(batch, node.enclose_together(batch, self), strict=True))
                return self._balls[node]
        return node.enclose(self)

    def _batch_of(self, node: Node) -> list[Node]:
        """The node, and the others of its batch that are expected and not yet enclosed."""
        if node.batch is None:
            return [node]
        for part in parts(sympy.Tuple(*self._expected, sympify=False)):
            if isinstance(part, Node) and part.batch is not None and not part.free_symbols:
                self._batches[type(part), part.batch][part] = None
        self._expected = []
        members = self._batches.pop((type(node), node.batch), {}) | {node: None}
        return [member for member in members if member not in self._balls]

    def _bound(self) -> set[Basic]:
        return set()

    def _allow(self, most: int, expr: Expr) -> None:
        if self._digits > most:
            raise LimitError(
                f"digits = {self._digits} is past the limit of {most} for an integral, "
                f"such as {brief(expr)}. Ask for fewer digits."
            )

    def _power(self, base: Expr, exponent: Expr) -> Ball:
        if not exponent.is_Rational or exponent.q.bit_count() > 1 or exponent.p.bit_length() > 64:
            return power(self(base), self(exponent))
        root = self(base)
        for _ in range(exponent.q.bit_length() - 1):
            root = sqrt(root)
        return root**exponent.p

    def _tilted(self, factors: Sequence[Expr]) -> Ball:
        """A product with e^a·K₁(x) in it, where either factor alone may be out of range."""
        exponent, product = Ball.of(0), Ball.of(1)
        for factor in factors:
            is_bessel = isinstance(factor, sympy.besselk) and factor.order == 1
            if isinstance(factor, sympy.exp):
                exponent += self(factor.exp)
            elif is_bessel and (x := self(factor.argument)).is_real and x.mid > 0:
                exponent, product = exponent - x, product * scaled_bessel_k(1, x)
            else:
                product *= self(factor)
        return product * exp(exponent)

    def _piecewise(self, expr: Expr) -> Ball:
        for value, condition in expr.args:
            if self._holds(condition):
                return self(value)
        raise InputError(f"No branch of {brief(expr)} applies.")

    def _holds(self, condition: Boolean) -> bool:
        if condition in (S.true, S.false):
            return bool(condition)
        if isinstance(condition, sympy.And | sympy.Or):
            return (all if isinstance(condition, sympy.And) else any)(
                map(self._holds, condition.args)
            )
        if isinstance(condition, BooleanFunction):
            return bool(condition.func(*map(self._holds, condition.args)))
        if not condition.is_Relational:
            raise InputError(f"The condition {brief(condition)} cannot be evaluated.")
        if any(side in _INFINITIES for side in condition.args):
            return bool(condition.func(*(x if x in _INFINITIES else 0 for x in condition.args)))
        if self._vanishes and self(condition.lhs - condition.rhs).is_zero():
            return bool(condition.func(0, 0))
        return bool(condition.func(real(self(condition.lhs) - self(condition.rhs)).sign(), 0))

    def _special(self, expr: Expr) -> Ball:
        if isinstance(expr, sympy.lerchphi) and expr.args[1:] == (2, 1):
            return dilog(self(expr.args[0])) / self(expr.args[0])
        function = SPECIAL.get(expr.func)
        if function is None and self._rigorous:
            raise NotRigorous(expr)
        if function is None:
            raise InputError(f"The function {expr.func} cannot be evaluated, in {brief(expr)}.")
        if isinstance(expr, sympy.polygamma) and not (
            expr.args[0].is_Integer and expr.args[0] >= 0
        ):
            raise InputError(f"The order in {brief(expr)} must be a whole number.")
        args = [self(argument) for argument in expr.args]
        function.check_order(args[0])
        if (ball := bounded(expr.func, *args)) is not None:
            return ball
        if self._rigorous:
            raise NotRigorous(expr)
        if precision() > 16 * self._digits + _DEEPEST:  # mpmath would take hours
            raise Imprecise(f"it cancels too many digits of {function.name}, and may be zero")
        return function.estimate(*args)

    def _integral(self, expr: Integral) -> Ball:
        if self._rigorous:
            raise NotRigorous(expr)
        self._allow(MAX_INTEGRAL_DIGITS, expr)
        if len(expr.limits) != 1 or len(expr.limits[0]) != 3 or expr.free_symbols & self._bound():
            raise InputError(f"Only single definite integrals are evaluated, not {brief(expr)}.")
        if precision() > 8 * MAX_INTEGRAL_DIGITS:
            raise LimitError(
                f"{brief(expr)} cancels past the limit on the digits of integrals. "
                "The value may be zero."
            )
        ((variable, lower, upper),) = expr.limits
        if lower == upper:
            return Ball.of(0)
        if lower is S.Infinity or upper is S.NegativeInfinity:
            return -self(Integral(expr.function, (variable, upper, lower)))
        at = _Integrand(variable, self._digits)
        is_finite = lower not in _INFINITIES and upper not in _INFINITIES
        marks = landmarks(expr.function, variable, is_finite=is_finite)
        return integrate_in_pieces(
            at.function(expr.function),
            at.end(lower),
            at.end(upper),
            [at.function(mark) for mark in marks],
            depth=at.depth(expr, marks),
        )


class _Integrand(Enclosure):
    """Encloses functions of a bound variable. What does not depend on it is enclosed once."""

    def __init__(self, variable: Expr, digits: int) -> None:
        super().__init__(digits)
        self._variable = variable
        self._varies: dict[Basic, bool] = {}
        self._constants: dict[int, Enclosure] = {}

    def function(self, expr: Expr) -> Function:
        def value(x: Ball) -> Ball:
            spend(_STEPS_OF_A_POINT)
            self._balls = {self._variable: x}
            return self(expr)

        return value

    def end(self, expr: Expr) -> End | None:
        return None if expr in _INFINITIES else lambda: self.constant(expr)

    def depth(self, integral: Integral, marks: Sequence[Expr]) -> int:
        """How near to an end, in bits, a feature may hide.

        That is told by the exponents of the constants, and by shifts such as that of x − 1.0001.
        """
        terms = (term for mark in marks for term in sympy.Add.make_args(mark))
        constants = [term.as_independent(self._variable, as_Add=False)[0] for term in terms]
        if any(self._exponent(constant) > _DEEPEST for constant in constants):
            raise LimitError(
                f"{brief(integral)} has a scale past the limit of 10^±1200. Rescale its variable."
            )
        sizes = [size(x.as_coeff_Mul()[0]) for x in constants] + [*map(size, integral.limits[0])]
        exponents = map(self._exponent, unfolded_parts(sympy.Tuple(*integral.args)))
        return min(2 * max(*sizes, *exponents), _DEEPEST)

    def _exponent(self, part: Basic) -> int:
        """About |log₂| of a constant."""
        if isinstance(part, Expr) and part != 0 and not part.free_symbols:
            with suppress(Imprecise, NIGError, gmpy2.OverflowResultError):
                ball = self.constant(part)
                return _DEEPEST if ball.holds_zero() else abs(magnitude(ball))
        return 0

    def constant(self, expr: Expr) -> Ball:
        return self._constants.setdefault(precision(), Enclosure(self._digits))(expr)

    def _bound(self) -> set[Basic]:
        return {self._variable}

    def _enclose(self, expr: Expr) -> Ball:
        if expr not in self._varies:
            self._varies[expr] = self._variable in expr.free_symbols
        return super()._enclose(expr) if self._varies[expr] else self.constant(expr)


def _unbound(symbols: set[Basic]) -> InputError:
    names = ", ".join(sorted(map(str, symbols)))
    return InputError(f"A formula in {names} has no digits. Put numbers in first, with .subs().")
