"""`Partial`: what `diff` returns, and how it mixes with SymPy."""

import pickle

import numpy as np
import pytest
import sympy
from reference import assert_close, assert_digits
from slopes import assert_derivative, central_difference
from sympy import Rational, S, symbols

from nigwh_sym import NIG, Horizon, InputError, PrecisionError, WienerHopf, evaluate, latex, prove
from nigwh_sym.quantities.derivative import Partial

q, sigma, x, t = symbols("q sigma x t", positive=True)


def supremum(sigma=1, q=1, mu=S.Half, case=None):
    return WienerHopf(NIG(theta=-1, sigma=sigma, kappa=1, mu=mu), q, case).supremum


FACTOR = supremum(sigma, q).mgf(-1)


def test_it_stays_folded_and_knows_its_symbols():
    slope = FACTOR.diff(sigma)
    assert isinstance(slope, Partial)
    assert slope.free_symbols == {sigma, q}
    assert slope.subs(sigma, 2).free_symbols == {q}
    assert slope.subs({sigma: 2, q: 1}).is_extended_real


def test_the_order_of_steps_does_not_matter():
    assert FACTOR.diff(sigma, q) == FACTOR.diff(q, sigma)
    assert FACTOR.diff(sigma).subs(q, 2) == FACTOR.subs(q, 2).diff(sigma)
    point = {sigma: 2, q: Rational(1, 5)}
    wanted = FACTOR.diff(sigma, q).subs(point)
    assert FACTOR.diff(sigma, q).subs(point, simultaneous=True) == wanted
    assert FACTOR.diff(sigma, q).subs({sigma: 2.0, q: 0.2}) == wanted


def test_the_chain_rule_after_a_substitution():
    def slope(t):
        return FACTOR.diff(sigma).subs({sigma: 2 * t, q: t**2}, simultaneous=True)

    assert_derivative(slope, {"t": "3/4"}, "t")
    assert_derivative(lambda t: slope(sigma).subs(sigma, t), {"t": "3/4"}, "t")


def test_a_derivative_at_a_point_that_is_a_derivative():
    inner = FACTOR.diff(sigma).subs({sigma: 1, q: 1})
    outer = supremum(sigma).mgf(x).diff(sigma).subs(sigma, 2)
    assert_digits(outer.subs(x, inner), outer.subs(x, evaluate(inner, 20)), 15)


def test_differences_leave_the_roots_of_an_inner_derivative_alone():
    X = NIG(theta="-0.1", sigma=sigma, kappa="0.2").risk_neutral("5%")
    tail = Horizon(X, 1).supremum.sf(WienerHopf(X, 1).plus(-1).diff(sigma) ** 2)
    at, step = Rational(1, 5), Rational(1, 10**12)
    above, below = (evaluate(tail.subs(sigma, at + h), 40) for h in (step, -step))
    assert_digits(tail.diff(sigma).subs(sigma, at), (above - below) / (2 * step), 12)


def test_it_prints():
    slope = FACTOR.diff(sigma, 2, q)
    assert str(slope) == "Derivative(mgf_S(-1), q, (sigma, 2))"
    assert str(slope.subs(q, 3)) == "Subs(Derivative(mgf_S(-1), q, (sigma, 2)), q, 3)"
    assert r"\partial_{q} \partial_{\sigma}^{2} \varphi_{S}" in latex(slope)
    assert "Derivative" in sympy.pretty(slope)


def test_it_pickles():
    for slope in (FACTOR.diff(sigma), FACTOR.diff(q, 2).subs({q: 1, sigma: 2})):
        assert pickle.loads(pickle.dumps(slope)) == slope


def test_it_lambdifies():
    found = sympy.lambdify((sigma, q), FACTOR.diff(sigma))(np.array([1.0, 2.0]), 0.5)
    for value, at in zip(found, (1, 2), strict=True):
        point = {"sigma": S(at), "q": S.Half}
        wanted = central_difference(lambda **p: supremum(**p).mgf(-1), point, ["sigma"], 14)
        assert_close(float(value), wanted, 10)


@pytest.mark.parametrize("quantity", [lambda law: law.mgf(-1), lambda law: law.cumulant(2)])
def test_the_formula_has_the_same_digits(quantity):
    slope = quantity(supremum(q=q)).diff(q).subs(q, Rational(1, 3))
    assert not slope.doit().has(Partial)
    assert_digits(slope.doit(), evaluate(slope, 30), 25)


def test_a_formula_that_is_zero_over_zero_stays_folded():
    slope = supremum(q=q).cumulant(2).diff(q).subs(q, 2)
    assert slope.doit().has(Partial)


def test_the_prover_reads_the_formula():
    wh = WienerHopf(NIG(theta=-1, sigma=1, kappa=1, mu=S.Half), q)
    up, down = (law.cumulant(2).diff(q) for law in (wh.supremum, wh.neg_infimum))
    assert prove(up + down, wh.cumulant(2).diff(q))
    assert not prove(up - down, wh.cumulant(2).diff(q))


def test_a_stated_case_does_not_hold_the_parameters_back():
    def stated(mu):
        wh = WienerHopf(NIG(theta=0, sigma=1, kappa=1, mu=mu), 2, "III-A" if mu.is_Symbol else None)
        return wh.supremum.cumulant(2) + wh.supremum.mgf(-1)

    assert_derivative(stated, {"mu": 1}, "mu")


def test_at_the_edge_of_the_domain_it_is_one_sided():
    step = Rational(1, 10**20)
    for quantity in (lambda law: law.cumulant(1), lambda law: law.mgf(-1)):
        quotient = (quantity(supremum(q=step)) - quantity(supremum(q=0))) / step
        assert_digits(quantity(supremum(q=q)).diff(q).subs(q, 0), quotient, 15)


def test_a_point_out_of_range_is_refused():
    with pytest.raises(InputError, match="sigma = -1 is out of range"):
        FACTOR.diff(sigma).subs({q: 1, sigma: -1})


def test_a_branch_point_has_no_derivative():
    X = NIG(theta=0, sigma=sigma, kappa=1)
    slope = WienerHopf(X, 2).plus(1).diff(sigma).subs(sigma, 1)  # z = ρ
    with pytest.raises(PrecisionError, match="no derivative at this point"):
        evaluate(slope)


def test_a_constant_has_the_derivative_zero():
    y = sympy.Symbol("y", real=True)
    assert evaluate(supremum(sigma).sf(y).diff(sigma).subs({y: -1, sigma: 1})) == 0
