"""SymPy's functions in Arb, and seeded random balls and expressions to try on both."""

import math
import operator
import os
import random
from functools import reduce

import gmpy2
import sympy
from flint import acb, arb, fmpq
from sympy import I, Rational

from nigwh_sym.numeric.ball import UP, Ball, times_i

# For a longer hunt: ARB_SEED=7 ARB_ROUNDS=20 make test-arb
SEED, ROUNDS = os.environ.get("ARB_SEED", "0"), int(os.environ.get("ARB_ROUNDS", "1"))


def seeded(name):
    return random.Random(f"{SEED} {name}")


def _of_reals(function):
    def extended(*args):
        is_real = all(x.imag.is_zero() for x in args)
        return acb(function(*(x.real for x in args))) if is_real else acb("nan")

    return extended


def _method(name):
    return lambda x: acb(getattr(x, name)())


_SAME_NAME = "exp log sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch asin acos atan"
_SAME_NAME += " asinh acosh atanh arg conjugate gamma digamma erf erfc erfi"
UNARY = {getattr(sympy, name): _method(name) for name in _SAME_NAME.split()} | {
    sympy.acot: lambda x: (1 / x).atan(),
    sympy.asec: lambda x: (1 / x).acos(),
    sympy.acsc: lambda x: (1 / x).asin(),
    sympy.acoth: lambda x: (1 / x).atanh(),
    sympy.asech: lambda x: (1 / x).acosh(),
    sympy.acsch: lambda x: (1 / x).asinh(),
    sympy.Abs: lambda x: acb(abs(x)),
    sympy.re: lambda x: acb(x.real),
    sympy.im: lambda x: acb(x.imag),
    sympy.sign: _method("sgn"),
    sympy.floor: lambda x: acb(x.real.floor(), x.imag.floor()),
    sympy.ceiling: lambda x: acb(x.real.ceil(), x.imag.ceil()),
    sympy.frac: lambda x: x - acb(x.real.floor(), x.imag.floor()),
    sympy.factorial: lambda x: (x + 1).gamma(),
    sympy.loggamma: _method("lgamma"),
    sympy.erfinv: _of_reals(arb.erfinv),
    sympy.LambertW: _method("lambertw"),
    sympy.Ei: _method("ei"),
    sympy.Si: _method("si"),
    sympy.Ci: _method("ci"),
}
ARITHMETIC = {
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.Pow: operator.pow,
}
BINARY = {
    sympy.atan2: _of_reals(arb.atan2),
    sympy.Max: _of_reals(arb.max),
    sympy.Min: _of_reals(arb.min),
    sympy.beta: lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    sympy.binomial: lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
}
WITH_ORDER = {
    sympy.zeta: lambda s, a: s.zeta(a),
    sympy.polylog: lambda s, z: z.polylog(s),
    sympy.polygamma: lambda n, z: z.polygamma(n),
    sympy.uppergamma: lambda s, z: z.gamma_upper(s),
    sympy.lowergamma: lambda s, z: z.gamma_lower(s),
    sympy.expint: lambda s, z: z.expint(s),
    sympy.besseli: lambda n, z: z.bessel_i(n),
    sympy.besselj: lambda n, z: z.bessel_j(n),
    sympy.besselk: lambda n, z: z.bessel_k(n),
    sympy.bessely: lambda n, z: z.bessel_y(n),
}
FUNCTIONS = UNARY | ARITHMETIC | BINARY | WITH_ORDER


def in_arb(expr, values=None):
    """Arb's ball around an expression, with `values` for its symbols."""
    if expr.is_Rational:
        return acb(fmpq(int(expr.p), int(expr.q)))
    if expr.is_Atom:
        return {I: acb(0, 1), sympy.pi: acb.pi(), sympy.E: acb(1).exp(), **(values or {})}[expr]
    return FUNCTIONS[expr.func](*(in_arb(x, values) for x in expr.args))


def exactly(x):
    """One of gmpy2's numbers in Arb."""
    parts = (tuple(map(int, y.as_mantissa_exp())) for y in (x.real, x.imag))
    return acb(*map(arb, parts))


def meets(ours, theirs):
    """Whether the two balls have a point in common, on our ball's axis if it claims one."""
    if not theirs.is_finite():
        return True
    for part, their_part in ((ours.real, theirs.real), (ours.imag, theirs.imag)):
        if part.is_zero() and not their_part.contains(0):
            return False
    return not abs(theirs - exactly(ours.mid)) > exactly(ours.rad).real


def _random_real(rng, largest):
    exponent = rng.choice([3, 3, 3, 8, 70, largest])
    size = gmpy2.mul_2exp(
        gmpy2.mpfr(rng.uniform(-1, 1)), rng.randint(-exponent, min(exponent, largest))
    )
    return +(size + rng.choice([0, 0, 0, 1, -1, 2, -3, 0.5, math.pi / 2]))


def random_ball(rng, largest=2**29):
    """A ball, and in Arb a point of it. It may be wide, and next to a cut, a pole or an axis."""
    real, imag = (Ball.of(_random_real(rng, largest)) for _ in range(2))
    share = rng.choice([None, None, -200, -60, -30, -18, -8, -1, 1])
    reference = rng.choice([real.size, imag.size, 1.0])
    radius = UP.mul(reference, 0 if share is None else 2.0**share)
    shift = exactly(radius) * rng.choice([-1, 1, 0, rng.uniform(-1, 1)])
    kind = rng.random()
    if kind < 0.45:
        return real.widened(radius), exactly(real.mid) + shift
    if kind < 0.55:
        return times_i(real.widened(radius)), (exactly(real.mid) + shift) * 1j
    ball = Ball.complex(real, imag).widened(radius)
    return ball, exactly(ball.mid) + shift * rng.choice([1, 1j, 0.7 + 0.7j, 0.7 - 0.7j])


def random_order(rng, function):
    if function is sympy.polygamma or rng.random() < 0.5:
        return Rational(rng.choice([0, 1, 2, 2, 3, 7, 40]))
    return Rational(rng.randint(-40, 120), rng.choice([1, 2, 8]))


def _call(function, *args):
    return (
        sympy.Basic.__new__(function, *args)
        if function in BINARY
        else function(*args, evaluate=False)
    )


def _leaf(rng):
    tiny = Rational(1, 10 ** rng.choice([1, 15, 30, 60, 200]))
    ratio = _call(sympy.Mul, _call(sympy.Add, _call(sympy.exp, tiny), -1), 1 / tiny)  # about 1
    small = Rational(rng.randint(-40, 40), rng.choice([1, 2, 3, 7]))
    fitted = Rational(rng.randint(-(10**16), 10**16), 10 ** rng.randint(14, 18))
    large = Rational(10 ** rng.choice([2, 4, 8, 9, 30]))
    return rng.choice(
        [tiny, -tiny, 1 + tiny, tiny - 1, ratio, small, small, fitted, large, I, I * tiny, sympy.pi]
    )


def random_expression(rng, depth, functions):
    """An unevaluated tree whose leaves are tiny, huge, or next to 1."""
    if not depth or rng.random() < 0.1:
        return _leaf(rng)
    first, second = (random_expression(rng, depth - 1, functions) for _ in range(2))
    kind = rng.random()
    if kind < 0.45:
        return _call(rng.choice([sympy.Add, sympy.Mul]), first, second)
    if kind < 0.6:
        exponents = [-1, 2, -3, Rational(1, 2), Rational(-3, 4), Rational(1, 3), 10**8, second]
        return _call(sympy.Pow, first, rng.choice(exponents))
    function = rng.choice(functions)
    if function in WITH_ORDER:
        return _call(function, random_order(rng, function), first)
    return _call(function, first, second) if function in BINARY else _call(function, first)
