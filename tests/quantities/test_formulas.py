"""`evaluate` of a formula in symbols, and of many values at once."""

import pytest
import sympy
from reference import PAPER, assert_close, law_of
from sympy import Float, Integral, Piecewise, Rational, Symbol, exp, pi, sqrt

from nigwh_sym import NIG, WienerHopf, evaluate
from nigwh_sym.numeric.ball import Imprecise
from nigwh_sym.quantities.quantity import Quantity

x, y = Symbol("x", positive=True), Symbol("y")


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        (pi * sqrt(x) + y**2 / 3, "3.1416*sqrt(x) + 0.33333*y**2"),
        (sympy.Eq(y, pi * x), "Eq(y, 3.1416*x)"),
        (2 * x - y, "2*x - y"),
        (10**20 * x, "1.0e+20*x"),
        (exp(pi - x / 3), "exp(3.1416 - 0.33333*x)"),
        (pi * (x + sqrt(2)), "3.1416*(x + 1.4142)"),
        (sympy.besselk(1, pi * x), "besselk(1, 3.1416*x)"),
        (x * sqrt(10**60 + 1) - x * 10**30, "5.0e-31*x"),
        (y + x * (sympy.atan(2) + sympy.atan(3) - 3 * pi / 4), "y"),
        (Piecewise((pi, x > sqrt(2)), (0, True)), "Piecewise((3.1416, x > 1.4142), (0, True))"),
        (Integral(exp(-pi * x * y), (x, 0, sympy.oo)), "Integral(exp(-3.1416*x*y), (x, 0, oo))"),
    ],
    ids=str,
)
def test_each_constant_of_a_formula_is_put_in_digits(formula, shown):
    assert str(evaluate(formula, 5)) == shown


def test_a_formula_in_digits_is_the_same_function():
    S, X = law_of(PAPER), NIG.from_alpha_beta(85.59976874, -8.467061901, 0.010656143, 0.001185533)
    mixture = S.exponential_mixture(3)
    symbolic = WienerHopf(NIG(theta=0, sigma=1, kappa=1), x).cumulant(2)
    for formula in (mixture.pdf(x), mixture.pade(x), X.pdf(x), X.laplace_exponent(x), symbolic):
        digits = evaluate(formula, 30)
        assert not any(node.is_number for node in digits.atoms(Quantity))
        point = {x: Rational(1, 100)}
        assert_close(digits.evalf(25, subs=point), evaluate(formula.subs(point), 25), 22)


def test_a_quantity_that_is_an_integral_stays_folded():
    tail = law_of(PAPER).sf(x)
    assert evaluate(tail / 4) == Float("0.25", 15) * tail


def test_the_nodes_of_one_batch_are_enclosed_together():
    calls = []

    class Square(Quantity):
        batch = "all"

        @property
        def definition(self):
            return self.args[0] ** 2

        @classmethod
        def enclose_together(cls, nodes, at):
            calls.append(len(nodes))
            if any(node.args[0] == 7 for node in nodes):
                raise Imprecise("seven goes alone")
            return at.together([node.definition for node in nodes])

    two, three, four, seven = (Square(sympy.Integer(n)) for n in (2, 3, 4, 7))
    assert evaluate((two, {"a": three + four, "b": two})) == (4.0, {"a": 25.0, "b": 4.0})
    assert calls == [3]
    assert evaluate([two, seven]) == [4.0, 49.0]
