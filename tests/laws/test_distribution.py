"""cdf, sf, pdf and quantile, of the exact laws and of their approximants."""

from itertools import pairwise

import pytest
import reference
import sympy
from oracle import Oracle, context
from reference import (
    PAPER,
    SETS,
    SIGNED,
    assert_digits,
    exact,
    is_plain,
    law_of,
)
from sympy import Float, Integral, Rational, Symbol, oo

from nigwh_sym import NIG, WienerHopf, evaluate

LAWS = {
    "exact": lambda: law_of(PAPER),
    "signed": lambda: law_of(SIGNED),
    "mixture": lambda: law_of(PAPER).exponential_mixture(4),
    "gamma": lambda: law_of(PAPER).gamma_convolution(4),
}
every_kind = pytest.mark.parametrize("kind", LAWS)
mp = context(150)


def half_chi_square():
    """Case III-C with ρ = 1: the gamma law of shape 1/2."""
    return WienerHopf(NIG(theta=0, sigma=1, kappa=1), 1).supremum


def tails_of(name, side="supremum"):
    return {exact(x): exact(value) for x, value in SETS[name][side]["sf"].items()}


@pytest.mark.parametrize(
    ("name", "side"),
    [
        pytest.param(name, side, marks=[] if name in (PAPER, SIGNED) else pytest.mark.slow)
        for name, side in reference.LAWS
    ],
)
def test_sf(name, side):
    law = law_of(name, side)
    for x, expected in tails_of(name, side).items():
        assert_digits(law.sf(x), expected)


@pytest.mark.parametrize("name", [PAPER, SIGNED, "complex roots", "1e-20 from a case boundary"])
def test_cdf(name):
    for x, tail in tails_of(name).items():
        assert_digits(law_of(name).cdf(x), 1 - tail, 24)


@pytest.mark.parametrize("x", ["1e-30", "1e-3", "1", "16", "205"])
@pytest.mark.parametrize("approximated", [False, True])
def test_a_gamma_law_keeps_its_relative_accuracy_at_both_ends(x, approximated):
    law = half_chi_square().gamma_convolution(1) if approximated else half_chi_square()
    root = mp.sqrt(x)
    assert_digits(law.cdf(x), mp.erf(root), 20)
    assert_digits(law.sf(x), mp.erfc(root), 20)
    assert_digits(law.pdf(x), mp.exp(-(root**2)) / (root * mp.sqrt(mp.pi)), 20)


@pytest.mark.parametrize("name", [PAPER, SIGNED, "complex roots"])
def test_next_to_zero_the_cdf_is_a_power(name):
    # φ⁺(−s) ~ A·s^(−T₀), with log A = ∫ log u τ(du), so P(S ≤ x) ~ A·x^T₀/Γ(1 + T₀).
    oracle = Oracle(SETS[name]["parameters"], digits=25)
    mass, scale = oracle.moment(0), mp.exp(oracle.integral(oracle.mp.log))
    expected = scale * mp.mpf("1e-30") ** mass / mp.gamma(1 + mass)
    assert_digits(law_of(name).cdf("1e-30"), expected, 15)
    assert_digits(law_of(name).pdf("1e-30"), expected * mass * 10**30, 15)


@every_kind
@pytest.mark.parametrize("x", [Rational(1, 3), 100])
def test_pdf_is_the_slope_of_the_cdf(kind, x):
    law, step = LAWS[kind](), Rational(1, 10**9)
    above, below = (Rational(evaluate(law.sf(x + h), 30)) for h in (step, -step))
    assert_digits(law.pdf(x), (below - above) / (2 * step), 15)


@pytest.mark.parametrize("x", ["1e-30", "1/2", "90"])
@pytest.mark.parametrize("atom", [False, True])
def test_a_mixture_is_its_finite_sum(x, atom):
    mixture = law_of(PAPER).exponential_mixture(4, atom=atom)
    rates, weights = evaluate([mixture.rates, mixture.weights], 80)
    terms = [
        mp.mpf(w) * mp.exp(-mp.mpf(u) * mp.mpf(x)) for u, w in zip(rates, weights, strict=True)
    ]
    assert_digits(mixture.sf(x), mp.fsum(terms))
    assert_digits(mixture.cdf(x), 1 - mp.fsum(terms))
    assert_digits(mixture.pdf(x), mp.fdot(terms, map(mp.mpf, rates)))


@pytest.mark.parametrize("x", ["1e-30", "1/2", "90"])
def test_two_gamma_laws_convolve_to_kummers_function(x):
    convolution = law_of(PAPER).gamma_convolution(2)
    (u, v), (a, b) = (
        map(mp.mpf, row) for row in evaluate([convolution.rates, convolution.shapes], 40)
    )
    t = mp.mpf(x)
    scale = u**a * v**b * t ** (a + b - 1) * mp.exp(-v * t) / mp.gamma(a + b)
    assert_digits(convolution.pdf(x), scale * mp.hyp1f1(a, a + b, (v - u) * t), 20)


@every_kind
def test_negative_points_zero_and_infinity(kind):
    law, points = LAWS[kind](), (-oo, -1, 0, oo, float("inf"))
    assert [law.cdf(x) for x in points] == [0, 0, 0, 1, 1]
    assert [law.sf(x) for x in points] == [1, 1, 1, 0, 0]
    assert [law.pdf(x) for x in (-oo, -1, oo)] == [0, 0, 0]
    assert evaluate(law.pdf(0)).is_finite == (kind == "mixture")
    assert (law.quantile(0), law.quantile(1)) == (0, oo)


def test_an_atom_at_zero():
    mixture = law_of(PAPER).exponential_mixture(3, atom=True)
    assert mixture.cdf(0) == mixture.atom
    assert mixture.cdf("-1e-50") == 0
    assert_digits(mixture.sf(0), sum(evaluate(mixture.weights, 35)))
    assert 0.5 < evaluate(mixture.atom) < 0.99
    assert mixture.quantile("1/2") == mixture.quantile(mixture.atom) == 0
    assert_digits(mixture.cdf(Rational(evaluate(mixture.quantile("0.99"), 35))), "0.99")


@pytest.mark.parametrize("make", ["exponential_mixture", "gamma_convolution"])
@pytest.mark.parametrize("side", ["supremum", "neg_infimum"])
def test_approximants_converge_to_the_exact_cdf(make, side):
    law, (x, tail) = law_of(PAPER, side), list(tails_of(PAPER, side).items())[1]
    errors = [abs(evaluate(getattr(law, make)(n).cdf(x), 30) - 1 + tail) for n in (2, 8, 32)]
    assert all(later < earlier / 10 for earlier, later in pairwise(errors))
    assert errors[-1] < 1e-8


@every_kind
@pytest.mark.parametrize("p", ["1e-3", "1/2", "0.999"])
def test_quantile_inverts_the_cdf(kind, p):
    law = LAWS[kind]()
    assert_digits(law.cdf(Rational(evaluate(law.quantile(p), 17))), p, 15)


@pytest.mark.parametrize("name", [PAPER, SIGNED])
def test_quantile_in_the_far_tail(name):
    x, tail = max(tails_of(name).items())
    assert_digits(law_of(name).quantile(1 - tail), x, 15)


def test_quantile_next_to_zero():
    assert_digits(half_chi_square().quantile("1e-40"), mp.erfinv(mp.mpf("1e-40")) ** 2, 15)


@pytest.mark.parametrize("p", [-0.5, 2])
def test_a_quantile_needs_a_probability(p):
    with pytest.raises(ValueError, match="0 ≤ p ≤ 1"):
        law_of(PAPER).quantile(p)


def test_a_complex_point():
    with pytest.raises(ValueError, match=r"x = 1 \+ I must be a real"):
        law_of(PAPER).cdf(1 + sympy.I)


@pytest.mark.parametrize(
    "name",
    [
        SIGNED,
        *(
            pytest.param(name, marks=pytest.mark.slow)
            for name in (PAPER, "root at rho only", "complex roots")
        ),
    ],
)
def test_a_tail_unfolds_to_an_exact_integral(name):
    x, tail = list(tails_of(name).items())[1]
    form = law_of(name).sf(x).doit()
    assert is_plain(form)
    assert form.has(Integral)
    assert not form.has(Float)
    assert_digits(form, tail, 8)


def test_a_symbolic_point():
    law, x = law_of(PAPER), Symbol("x")
    point, tail = list(tails_of(PAPER).items())[1]
    assert_digits(law.sf(x).subs(x, point), tail)
    assert law.sf(x).subs(x, -1) == 1
    assert law.cdf(x).diff(x) == -law.sf(x).diff(x) == law.pdf(x)
    gamma = half_chi_square()
    assert_digits(gamma.pdf(x).diff(x).subs(x, 1), -3 / (2 * mp.e * mp.sqrt(mp.pi)), 15)
