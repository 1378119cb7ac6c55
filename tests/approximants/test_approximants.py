"""Hankel systems, Padé approximants, the gamma convolution and the exponential mixture."""

from itertools import pairwise

import pytest
import sympy
from oracle import Oracle, context
from reference import (
    PAPER,
    SETS,
    SIGNED,
    assert_close,
    assert_digits,
    every_law,
    exact,
    is_plain,
    law_of,
)
from sympy import Rational, S, factorial

from nigwh_sym import NIG, WienerHopf, evaluate

KINDS = {
    "mixture": lambda law, n: law.exponential_mixture(n),
    "mixture with atom": lambda law, n: law.exponential_mixture(n, atom=True),
    "gamma": lambda law, n: law.gamma_convolution(n),
}
every_kind = pytest.mark.parametrize("kind", KINDS)
mp = context(50)


def numbers(values, digits=32):
    return [mp.mpf(x) for x in evaluate(list(values), digits)]


def power_sums(rates, coefficients, count):
    """Σ coefficient/rateᵏ for k = 0, …, count − 1."""
    sums = []
    for _ in range(count):
        sums.append(mp.fsum(coefficients))
        coefficients = [c / rate for c, rate in zip(coefficients, rates, strict=True)]
    return sums


def assert_all_close(found, wanted, digits=28):
    for k, (x, y) in enumerate(zip(found, wanted, strict=True)):
        assert abs(x / y - 1) < mp.mpf(10) ** -digits, f"entry {k}: {x} is not {y}"


@every_law
@pytest.mark.parametrize("n", [5, 25, 75])
def test_mixture_has_positive_weights_and_matches_the_moments(name, side, n):
    law = law_of(name, side)
    mixture = law.exponential_mixture(n)
    rates, weights = numbers(mixture.rates), numbers(mixture.weights)
    assert len(rates) == len(weights) == n
    assert min(weights) > 0
    assert all(0 < x < y for x, y in pairwise(rates))

    series = power_sums(rates, weights, 2 * n)
    moments = numbers(map(law.moment, range(2 * n - 1, -1, -1)))[::-1]
    assert_all_close(series, [moment / mp.factorial(k) for k, moment in enumerate(moments)])

    # The logarithmic derivative of the series leads back to the reference data.
    slope = []
    for k in range(1, min(2 * n, 41)):
        slope.append(k * series[k] - mp.fdot(slope, series[k - 1 : 0 : -1]))
    known = {int(k): mp.mpf(m) for k, m in SETS[name][side]["thorin_moment"].items()}
    for k in (k for k in known if k <= len(slope)):
        assert abs(slope[k - 1] - known[k]) < 1e-26 * k * series[k]


@every_law
def test_gamma_convolution_matches_2n_cumulants_or_does_not_exist(name, side):
    law, known = law_of(name, side), SETS[name][side]["thorin_moment"]
    if not SETS[name][side]["is_ggc"]:
        with pytest.raises(ValueError, match=r"negative on \(.*exponential_mixture\(20\)"):
            law.gamma_convolution(20)
        return
    convolution = law.gamma_convolution(20)
    rates, shapes = numbers(convolution.rates), numbers(convolution.shapes)
    assert min(shapes) > 0
    assert rates == sorted(rates)
    sums = power_sums(rates, shapes, 41)
    assert_all_close(
        [sums[k] for k in (1, 2, 7, 40)], [mp.mpf(known[k]) for k in ("1", "2", "7", "40")]
    )
    assert_all_close(sums[1:], numbers(map(law.thorin.moment, range(1, 41))))


@pytest.mark.parametrize("n", [5, 75])
def test_gamma_convolution_at_other_sizes(n):
    law = law_of(PAPER)
    convolution = law.gamma_convolution(n)
    sums = power_sums(numbers(convolution.rates), numbers(convolution.shapes), 2 * n + 1)
    assert_all_close(sums[1:], numbers(map(law.thorin.moment, range(1, 2 * n + 1))))


def test_a_missing_gamma_convolution_says_where_tau_is_negative():
    with pytest.raises(ValueError, match=r"negative on \(1 \+ sqrt\(17\)/4, 127/8\)"):
        law_of(SIGNED).gamma_convolution(3)


def test_one_gamma_law_is_exact_in_case_iii_c():
    convolution = WienerHopf(NIG(theta="3/4", sigma=1, kappa=1), 1).supremum.gamma_convolution(4)
    assert [x.doit() for x in (*convolution.rates, *convolution.shapes)] == [S.Half, S.Half]


def test_the_mixture_of_a_gamma_law_is_the_gauss_chebyshev_rule():
    # (1 − z)^(−1/2) has the arcsine law on (0, 1) as the law of 1/rate.
    mixture = WienerHopf(NIG(theta=0, sigma=1, kappa=1), 1).supremum.exponential_mixture(40)
    rates = [mp.sec((2 * i + 1) * mp.pi / 160) ** 2 for i in range(40)]
    assert_all_close(numbers(mixture.rates, 45), rates, 44)
    assert_all_close(numbers(mixture.weights, 45), [mp.mpf(1) / 40] * 40, 44)


@pytest.mark.parametrize("name", [PAPER, SIGNED, "tiny q", "gamma factors", "complex roots"])
@pytest.mark.parametrize("n", [1, 12])
def test_mixture_with_an_atom_matches_2n_moments(name, n):
    law = law_of(name)
    mixture = law.exponential_mixture(n, atom=True)
    series = power_sums(numbers(mixture.rates), numbers(mixture.weights), 2 * n + 1)
    (atom,) = numbers([mixture.atom])
    assert atom > 0
    series[0] += atom
    assert_all_close(series, numbers(law.moment(k) / factorial(k) for k in range(2 * n + 1)))
    assert law.exponential_mixture(n).atom == 0


@every_kind
@pytest.mark.parametrize("name", [PAPER, "complex roots", "root at rho only"])
@pytest.mark.parametrize("n", [1, 2, 4])
def test_the_evaluated_approximant_solves_the_exact_hankel_system(kind, name, n):
    approximant = KINDS[kind](law_of(name), n)
    system, b = approximant.hankel, [mp.one]
    for rate in numbers(approximant.rates, 45):
        b = [x - y / rate for x, y in zip([*b, 0], [0, *b], strict=True)]
    assert not system.matrix.has(sympy.Float)
    matrix = mp.matrix([numbers(row, 45) for row in system.matrix.tolist()])
    assert_all_close(matrix * mp.matrix(b[:0:-1]), numbers(system.rhs, 45), 35)
    assert_all_close(numbers(system.unknowns, 45), b[:0:-1], 40)


def test_the_hankel_system_is_written_in_the_moments():
    law = law_of(PAPER)
    m, mu = law.thorin.moment, law.moment
    gamma, mixture = law.gamma_convolution(2).hankel, law.exponential_mixture(2).hankel
    assert gamma.matrix.tolist() == [[m(1), m(2)], [m(2), m(3)]]
    assert list(gamma.rhs) == [-m(3), -m(4)]
    assert mixture.matrix.tolist() == [[1, mu(1)], [mu(1), mu(2) / 2]]
    assert list(mixture.rhs) == [-mu(2) / 2, -mu(3) / 6]


@every_kind
def test_pade_agrees_with_mpmath_on_moments_from_quadrature(kind):
    oracle, n = Oracle(SETS[PAPER]["parameters"], digits=30), 2
    series = [oracle.moment(k) for k in range(1, 2 * n + 1)]
    if kind != "gamma":
        slope, series = series, [oracle.mp.one]
        for k in range(1, 2 * n + 1):
            series.append(oracle.mp.fdot(slope[:k], series[::-1]) / k)
    above, below = oracle.mp.pade(series, n - (kind != "mixture with atom"), n)
    approximant = KINDS[kind](law_of(PAPER), n)
    for z in (1, -7, 100):
        expected = oracle.mp.polyval(above[::-1], z) / oracle.mp.polyval(below[::-1], z)
        assert_digits(approximant.pade(z), expected, 20)


@every_kind
def test_generating_functions_moments_and_cumulants(kind):
    approximant, z = KINDS[kind](law_of(PAPER), 3), Rational(1, 2) + 3 * sympy.I
    rates = numbers(approximant.rates, 48)
    residues = numbers(approximant.shapes if kind == "gamma" else approximant.weights, 48)
    pairs = list(zip(rates, residues, strict=True))

    def cgf(z):
        if kind == "gamma":
            return -mp.fsum(shape * mp.log(1 - z / rate) for rate, shape in pairs)
        return mp.log(1 + mp.fsum(weight * z / (rate - z) for rate, weight in pairs))

    assert_digits(approximant.cgf(z), cgf(mp.mpc(0.5, 3)))
    assert_digits(approximant.mgf(z), mp.exp(cgf(mp.mpc(0.5, 3))))
    assert_digits(approximant.cumulant(9), mp.diff(cgf, 0, 9))
    assert_digits(approximant.moment(9), mp.diff(lambda z: mp.exp(cgf(z)), 0, 9))
    for point in (approximant.rates[0], 1000):
        with pytest.raises(ValueError, match="diverges"):
            approximant.mgf(point)


def test_one_exponential_has_the_mean_of_the_law():
    (rate,) = law_of(PAPER).exponential_mixture(1).rates
    assert is_plain(rate.doit())
    assert_close(rate.doit().n(30), 1 / exact(SETS[PAPER]["supremum"]["thorin_moment"]["1"]), 28)


def test_a_rate_is_a_root_of_an_exact_polynomial():
    rate = law_of(PAPER).exponential_mixture(3).rates[1]
    centre, step = Rational(evaluate(rate, 60)), Rational(1, 10**55)
    assert evaluate(rate.polynomial(centre - step)) * evaluate(rate.polynomial(centre + step)) < 0


@pytest.mark.parametrize("name", ["two roots", "tiny q"])
def test_the_weight_at_an_isolated_node(name):
    # It converges geometrically to the residue of φ⁺ at ζ, which is q/(ζ·ψ′(ζ)·φ⁻(ζ)).
    oracle, mirror = (Oracle(SETS[name]["parameters"], s, 45) for s in ("supremum", "neg_infimum"))
    zeta = oracle.atom[0]
    minus = oracle.mp.exp(mirror.integral(lambda u: -oracle.mp.log1p(zeta / u)))
    expected = oracle.q / (zeta * oracle.mp.diff(oracle.psi, zeta) * minus)
    mixture = law_of(name).exponential_mixture(40)
    assert_digits(mixture.rates[0], zeta, 15)
    assert_digits(mixture.weights[0], expected, 15)


@pytest.mark.parametrize("n", [0, -1, 2.5])
def test_a_bad_number_of_terms(n):
    for make in KINDS.values():
        with pytest.raises(ValueError, match=f"n = {n}.*whole number"):
            make(law_of(PAPER), n)


@pytest.mark.slow
def test_a_long_pade_approximant_is_the_sum_of_its_partial_fractions():
    mixture = law_of(PAPER).exponential_mixture(150)
    pairs = zip(numbers(mixture.weights), numbers(mixture.rates), strict=True)
    assert_digits(mixture.pade(1), mp.fsum(w * rate / (rate - 1) for w, rate in pairs), 25)
