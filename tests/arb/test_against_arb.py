"""Our ball must always meet Arb's. Run by `make test-arb`, in python-flint's own environment."""

import operator

import gmpy2
import pytest
import sympy
from flint import acb, arb, ctx
from peer import (
    BINARY,
    FUNCTIONS,
    ROUNDS,
    UNARY,
    WITH_ORDER,
    exactly,
    in_arb,
    meets,
    random_ball,
    random_expression,
    random_order,
    seeded,
)
from sympy import Integral, Rational, Symbol

from nigwh_sym import NIGError, evaluate
from nigwh_sym.numeric import elementary, special
from nigwh_sym.numeric.ball import Imprecise
from nigwh_sym.numeric.dilogarithm import cotangent_integral, dilog
from nigwh_sym.numeric.precision import working
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.functions import ELEMENTARY, SPECIAL, bounded

REFUSALS = (Imprecise, NIGError, gmpy2.OverflowResultError)
PLAIN = [function for function in FUNCTIONS if function in ELEMENTARY and function.is_Function]


@pytest.fixture(autouse=True)
def arb_precision():
    with ctx.workprec(800):
        yield


def compare(name, ours, theirs, draw, count):
    """Try both on random arguments. Refusals are allowed, but not of nearly all."""
    rng, decided = seeded(name), 0
    for _ in range(count * ROUNDS):
        bits = rng.choice([24, 53, 100, 200])
        with working(rng.choice([bits, 2 * bits])):  # a cache may hand over a finer ball
            balls, points = zip(*draw(rng), strict=True)
        with working(bits):
            try:
                found = ours(*balls)
            except REFUSALS:
                continue
            true = theirs(*points)
            assert meets(found, true), f"{name}{balls} is {found}, not {true.str(20)}"
            decided += true.is_finite()
    assert decided > count * ROUNDS / 10


def balls(count, **options):
    return lambda rng: [random_ball(rng, **options) for _ in range(count)]


def test_every_function_has_its_peer():
    assert {*ELEMENTARY, *SPECIAL} - {*FUNCTIONS} == {sympy.UnevaluatedExpr, sympy.Heaviside}


def test_the_bounds_of_the_modulus():
    rng = seeded("modulus")
    for _ in range(3000 * ROUNDS):
        with working(rng.choice([24, 100])):
            ball, point = random_ball(rng)
            assert not exactly(ball.lower()).real > abs(point)
            assert not exactly(ball.upper()).real < abs(point)


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv"])
def test_arithmetic(name):
    operation = getattr(operator, name)
    compare(name, operation, operation, balls(2), 3000)
    for n in (3, -(10**40) - 1):
        for mixed in (lambda x, n=n: operation(x, n), lambda x, n=n: operation(n, x)):
            compare(name, mixed, mixed, balls(1), 300)


@pytest.mark.parametrize("n", [-3, 2, 11, 10**8])
def test_integer_powers(n):
    compare(f"x**{n}", lambda x: x**n, lambda x: x**n, balls(1), 500)


def test_roots_and_powers():
    compare("sqrt", elementary.sqrt, acb.sqrt, balls(1), 2000)
    compare("power", elementary.power, operator.pow, balls(2, largest=200), 2000)


@pytest.mark.parametrize("function", PLAIN, ids=str)
def test_elementary_functions(function):
    is_stair = function in (sympy.floor, sympy.ceiling, sympy.frac)  # Arb writes those out
    draw = balls(1 + (function in BINARY), largest=2**10 if is_stair else 2**29)
    compare(str(function), ELEMENTARY[function], FUNCTIONS[function], draw, 1000)


@pytest.mark.parametrize("function", SPECIAL, ids=str)
def test_special_functions(function):
    def draw(rng):
        if function not in WITH_ORDER:
            return balls(1 + (function in BINARY), largest=rng.choice([5, 5, 40]))(rng)
        order = random_order(rng, function)
        return [(Enclosure()(order), in_arb(order)), random_ball(rng, largest=10)]

    def ours(*args):
        return bounded(function, *args) or SPECIAL[function].estimate(*args)

    compare(str(function), ours, FUNCTIONS[function], draw, 60)


def test_our_own_special_functions():
    def cotangent(y):
        """By the dilogarithm, in the upper half-plane."""
        if y.imag < 0 or (y.imag == 0 and y.real < 0):
            return -cotangent(-y)
        turn = (1j * y).exp()
        return y * (1 - turn).log() - 1j * (turn.polylog(2) - arb.pi() ** 2 / 6 + y * y / 4)

    def positive(rng):
        while not ((pair := random_ball(rng, largest=40))[0].is_real and pair[0].mid > 0):
            pass
        return [pair]

    compare("dilog", dilog, lambda z: z.polylog(2), balls(1, largest=100), 300)
    compare("K", cotangent_integral, cotangent, balls(1, largest=8), 300)
    ctx.prec = 300  # Arb's K can take minutes at more
    for n in (0, 1, 5):
        compare(
            f"scaled K{n}",
            lambda x, n=n: special.scaled_bessel_k(n, x),
            lambda x, n=n: x.bessel_k(n, scaled=True),
            positive,
            200,
        )


@pytest.mark.parametrize("depth", [2, 3, 5])
def test_random_expressions_at_any_precision(depth):
    def draw(rng):
        expr = random_expression(rng, depth, PLAIN)
        return [(expr, expr)]

    compare(f"depth {depth}", lambda expr: Enclosure()(expr), in_arb, draw, 1000)


def assert_right_digits(expr, true, digits):
    """Whether `evaluate` gave digits and Arb could check them."""
    try:
        parts = evaluate(expr, digits).as_real_imag()
    except NIGError:
        return False
    for ours, theirs in zip(parts, (true.real, true.imag), strict=True):
        sign, mantissa, exponent, _ = sympy.Float(ours)._mpf_
        value = arb(((-1) ** sign * int(mantissa), int(exponent)))
        assert not abs(value - theirs) > abs(value) / 10**digits, sympy.srepr(expr)
    return true.is_finite()


@pytest.mark.parametrize("functions", [PLAIN, [*UNARY, *WITH_ORDER]], ids=["elementary", "all"])
def test_the_digits_of_random_expressions(functions):
    rng, count = seeded(f"digits {len(functions)}"), 300 * ROUNDS
    exprs = [random_expression(rng, rng.choice([2, 3]), functions) for _ in range(count)]
    assert (
        sum(assert_right_digits(x, in_arb(x), rng.choice([5, 15, 40])) for x in exprs) > count / 2
    )


def test_the_digits_of_integrals_with_a_peak():
    rng, x = seeded("integrals"), Symbol("x")
    for _ in range(10 * ROUNDS):
        centre, width = (
            Rational(rng.randint(-900, 1900), 1000),
            Rational(1, 10 ** rng.randint(0, 5)),
        )
        y = (x - centre) / width
        peak = rng.choice([1 / (1 + y**2), sympy.exp(-(y**2)), sympy.sech(y), 1 / (1 + y**4)])
        integrand = rng.choice([1, sympy.cos(3 * x), sympy.exp(x)]) * (1 + peak / width)
        with ctx.workprec(100):
            true = acb.integral(lambda t, _, f=integrand: in_arb(f, {x: t}), -1, 2)
        assert assert_right_digits(Integral(integrand, (x, -1, 2)), true, 12)
