"""What a probabilist brings to `prove`: true identities of each kind, and spoiled ones."""

import random

import identities as known
import pytest
import sympy
from identities import STANDARD, alpha, beta, delta, fitted, free, k, kappa, mu, paper, q, z
from sympy import I, KroneckerDelta, Rational, exp, factorial, log, pi

from nigwh_sym import NIG, InputError, PerpetualCall, PerpetualPut, WienerHopf, evaluate, prove

TINY = Rational(1, 10**700)


@pytest.mark.parametrize("name", STANDARD)
def test_the_standard_identities(name):
    lhs, rhs, given = STANDARD[name]()
    assert prove(lhs, rhs, given=given).verdict == "proved"
    assert prove(lhs, 2 * rhs, given=given).verdict == "refuted"


@pytest.mark.parametrize("point", [Rational(-70, 3), 5, 2 + 3 * I, -40 - I, z], ids=str)
def test_the_factorization_on_the_cut_plane(point):
    wh = fitted()
    if point == Rational(-70, 3):  # on the cut of φ⁻
        with pytest.raises(InputError, match="branch cut"):
            known.factors(wh, point)
    else:
        assert prove(*known.factors(wh, point))


@pytest.mark.parametrize("point", [8, 8 + I, -3 - 9 * I], ids=str)
def test_logarithms_keep_their_branches(point):
    wh = fitted()
    lhs, rhs = log(wh.plus(point)) + log(wh.minus(point)), log(known.factors(wh, point)[1])
    assert prove(lhs, rhs)
    for turns in (1, -1):
        assert prove(lhs, rhs + 2 * pi * I * turns).verdict == "refuted"
    # arg φ⁺ passes π/2 here, so the logarithm of the square is on another branch.
    assert not prove(log(wh.plus(8 + I) ** 2), 2 * log(wh.plus(8 + I)))


def test_what_is_built_on_the_factors():
    wh, rate, dividend = fitted(), Rational(367, 10000), Rational(213, 10000)
    X = wh.process.risk_neutral(rate, dividend)
    put, call = (kind(X, rate=rate, strike=100) for kind in (PerpetualPut, PerpetualCall))
    assert prove(put.boundary * call.boundary, 100**2 * rate / dividend)
    assert prove(*known.logarithms(free(), z))
    assert prove(free().supremum.mgf(z), exp(free().supremum.cgf(z)))
    assert prove(sympy.conjugate(wh.plus(1 + I)), wh.plus(1 - I))
    assert prove(WienerHopf(wh.process.scaled(-2), rate).supremum.sf(2), wh.neg_infimum.sf(1))
    assert prove(paper().plus(1), paper().plus(1).doit())


@pytest.mark.slow
def test_a_scaling_without_its_mirror_is_not_proved():
    wh = fitted()
    scaled = WienerHopf(wh.process.scaled(2), Rational(367, 10000))
    assert not prove(scaled.supremum.sf(2), wh.neg_infimum.sf(1))


def test_derivatives_in_the_other_parametrization():
    wh = known.shaped()
    mean = wh.supremum.cumulant(1)
    assert prove(delta * mean.diff(delta) + mu * mean.diff(mu), -q * mean.diff(q))
    assert prove(wh.process.cumulant(k + 2), wh.process.cumulant(k + 1).diff(beta))
    assert (
        prove(wh.process.cumulant(k + 1), wh.process.cumulant(k).diff(alpha)).verdict == "refuted"
    )


def test_a_symbolic_order_prints_and_substitutes():
    wh = paper()
    terms = wh.supremum.cumulant(k + 1), wh.neg_infimum.thorin.moment(k), wh.cumulant(2 * k)
    assert [str(x) for x in terms] == ["kappa_(k + 1)", "mhat_k", "kappa_(2*k)_Xq"]
    assert sympy.latex(terms[0]) == r"\kappa_{k + 1}"
    assert [x.subs(k, 1) for x in terms] == [
        wh.supremum.cumulant(2),
        wh.neg_infimum.thorin.moment(1),
        Rational(1851, 64),
    ]
    for order in (sympy.Symbol("k"), k / 2, 3 - k, k + z):
        with pytest.raises(InputError, match="integer=True"):
            wh.supremum.cumulant(order)


def test_a_failure_at_one_order_is_named():
    lhs, rhs = known.cumulants(paper())
    for order in (1, 2, 37, 200):
        proof = prove(lhs + KroneckerDelta(k, order) / 10**40, rhs)
        assert (proof.verdict, proof.counterexample) == ("refuted", {k: order})
    assert prove(lhs + sympy.prod(k - j for j in range(1, 21)), rhs).counterexample == {k: 21}
    law = paper().supremum
    assert prove(law.exponential_mixture(2).moment(k), law.moment(k)).counterexample == {k: 4}


def test_spitzer_fails_at_the_first_order_only():
    sides = known.spitzer(free(), k - 1)
    assert prove(*sides).counterexample[k] == 1
    assert prove(*sides, given=k >= 2)


def test_a_counterexample_is_an_order_that_the_claim_allows():
    wh, j = paper(), sympy.Symbol("j", integer=True, positive=True)
    even, odd = (sympy.Symbol("k", positive=True, **{x: True}) for x in ("even", "odd"))
    assert prove(*known.cumulants(wh, even))
    assert prove(*known.cumulants(wh, odd))
    X = wh.process
    assert prove(X.cumulant(even), -X.mirror.cumulant(even)).counterexample == {even: 2}
    for given in (k > j, sympy.Eq(k, 2 * j)):  # only the first cumulant holds the drift
        undrifted = NIG(theta=X.theta, sigma=X.sigma, kappa=X.kappa)
        assert prove(X.cumulant(k), undrifted.cumulant(k), given=given).verdict != "refuted"


@pytest.mark.slow
def test_a_second_derivative_at_every_order():
    lhs, rhs = (side.diff(kappa, 2) for side in known.cumulants(free()))
    assert prove(lhs.subs(k, 2), rhs.subs(k, 2))
    assert prove(lhs + KroneckerDelta(k, 7), rhs).counterexample[k] == 7


def test_other_shapes_of_a_claim_at_every_order():
    wh, X = paper(), free().process
    assert prove(*known.cumulants(wh, 2 * k))
    assert prove(*known.cumulants(wh, k - 1))
    assert prove(wh.supremum.cumulant(k), factorial(k - 1) * wh.supremum.thorin.moment(k))
    # From 2p·s′ = p′·s for s = √p.
    lower = (2 * k + 3) * X.theta * X.cumulant(k + 2) + k * (k + 2) * X.sigma**2 * X.cumulant(k + 1)
    assert prove(X.cumulant(k + 3), kappa * lower)


@pytest.mark.parametrize("n", [1, 3, 12])
def test_sums_over_the_rates(n):
    law = paper().supremum
    mixture, gammas = law.exponential_mixture(n, atom=True), law.gamma_convolution(n)
    assert prove(mixture.mgf(z), mixture.pade(z))
    assert prove(mixture.denominator(mixture.rates[-1]), 0)
    assert prove(sum(1 / rate for rate in mixture.rates), -mixture.denominator(z).coeff(z))
    assert prove(gammas.cgf(z).diff(z), gammas.pade(z))
    variance = sum(a / b**2 for a, b in zip(gammas.shapes, gammas.rates, strict=True))
    assert prove(variance, law.cumulant(2))


def test_a_mixture_matches_no_moment_past_its_order():
    assert prove(*known.matched(paper(), 2, 3))
    assert prove(*known.matched(paper(), 2, 4)).verdict == "refuted"
    system = paper().supremum.exponential_mixture(4).hankel
    assert prove(system.matrix * system.unknowns, system.rhs)


def test_thorin_integrals_reduce():
    law = fitted().supremum
    tau, slope = law.thorin, law.cgf(z).diff(z)
    assert prove(tau.integrate(lambda u: 1), tau.mass)
    assert prove(tau.integrate(lambda u: u**-k), tau.moment(k))
    assert prove(law.cgf_integral(z), law.cgf(z))
    both = tau.integrate(lambda u: 2 * u / (u**2 + 1))
    assert prove(both, slope.subs(z, I) + slope.subs(z, -I))
    mixed = tau.integrate(lambda u: (u + 3) / (u**2 * (u + 1)))
    reduced = 3 * law.cumulant(2) - 2 * law.cumulant(1) + 2 * slope.subs(z, -1)
    assert prove(mixed, reduced)
    assert abs(evaluate(mixed) / evaluate(reduced) - 1) < 1e-13
    assert prove(tau.integrate(lambda u: u), tau.integrate(lambda u: u)).verdict == "undecided"


@pytest.mark.slow
def test_a_logarithm_across_the_measure_is_not_real():
    across = paper().supremum.thorin.integrate(lambda u: log(u / (u - 30)))
    assert not prove(sympy.im(across), 0)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["I-B", "I-C", "II-A", "II-C", "III-A", "III-B", "III-C"])
def test_the_stated_cases(case):
    wh = free(case)
    assert prove(*known.two_forms(wh))
    proof = prove(*known.root(wh), given=wh)
    assert proof.verdict == ("refuted" if case.startswith("I-") else "proved")
    if not proof:
        X = NIG(**{str(x): proof.counterexample[x] for x in wh.process.parameters})
        assert WienerHopf(X, proof.counterexample[q]).case == case


def random_claims(seed):
    """True identities of each kind, for a random fit."""
    source = random.Random(seed)

    def number(low, high):
        scale = 10 ** source.choice([1, 6, 15])
        return Rational(source.randint(int(low * scale), int(high * scale)), scale)

    X = NIG.from_alpha_beta(number(8, 30), number(-5, 4), number(0.2, 2))
    wh = WienerHopf(X.risk_neutral(number(0.1, 0.2)), number(0.3, 40))
    point, order = number(-1, -0.2) + I * source.choice([0, 3, -20]), source.randint(1, 3)
    return [
        known.factors(wh, point),
        known.logarithms(wh, point / 10),
        known.esscher(wh, number(0.1, 0.9), point),
        known.two_forms(wh, order),
        known.cumulants(wh),
        known.scaling(wh, number(0.5, 3), number(0.5, 3)),
        known.pade(wh, order, point, atom=source.random() < 0.5),
        known.matched(wh, order + 1, order),
        known.integral(wh, order),
    ]


@pytest.mark.parametrize("seed", [0, *(pytest.param(j, marks=pytest.mark.slow) for j in (1, 2, 3))])
def test_true_claims_are_proved_and_spoiled_ones_are_not(seed):
    for j, (lhs, rhs) in enumerate(random_claims(seed)):
        assert prove(lhs, rhs).verdict == "proved", (lhs, rhs)
        spoiled = [-rhs, rhs + 2 * pi * I]
        if lhs.has(k):
            spoiled.append(rhs + KroneckerDelta(k, 3 + 5 * seed) * TINY)
        if j % 3 == seed % 3 and seed:  # it takes 3,000 bits to see this one
            spoiled.append(rhs * (1 + TINY))
        for wrong in spoiled:
            assert not prove(lhs, wrong), (lhs, wrong)
