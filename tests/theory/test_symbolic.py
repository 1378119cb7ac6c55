"""Symbols for parameters: formulas give what numbers would have given, or say what they exclude."""

import pytest
import sympy
from reference import (
    DATA,
    KILLED,
    PAPER,
    SETS,
    SIGNED,
    assert_digits,
    exact,
    factorization,
    is_plain,
    is_rational,
)
from sympy import Ne, Rational, Symbol, symbols

from nigwh_sym import (
    NIG,
    InputError,
    NIGError,
    PerpetualPut,
    Ruin,
    UndecidedError,
    WienerHopf,
    evaluate,
    prove,
    verify_cumulants,
)

theta, mu = symbols("theta mu", real=True)
sigma, kappa, q = symbols("sigma kappa q", positive=True)
X = NIG(theta=theta, sigma=sigma, kappa=kappa, mu=mu)
FREE = WienerHopf(X, q)
RATIONAL = [name for name in KILLED if is_rational(name)]
EXCLUDED = [name for name in RATIONAL if name.startswith("q kappa = 2")]
GENERIC = [name for name in RATIONAL if name not in EXCLUDED]
ONE_PER_CASE = list({SETS[name]["case"]: name for name in reversed(GENERIC)}.values())


def numbers(name):
    parameters = SETS[name]["parameters"]
    return {s: exact(parameters[s.name]) for s in (theta, sigma, kappa, mu, q)}


def known(name, k, side="supremum"):
    return exact(SETS[name][side]["thorin_moment"][str(k)])


def test_roots_are_the_papers_formulas():
    d = theta**2 + mu**2 - 2 * theta * mu * (q * kappa - 1) + q * sigma**2 * (2 - q * kappa)
    assert sympy.expand(FREE.discriminant - d) == 0
    for name in (PAPER, SIGNED, "complex roots"):
        wh, at = factorization(name), numbers(name)
        pairs = (FREE.zeta, wh.zeta), (FREE.zeta_hat, wh.zeta_hat), (X.rho, wh.process.rho)
        for formula, number in pairs:
            assert is_plain(formula)
            assert_digits(formula.subs(at), number)


@pytest.mark.parametrize("name", GENERIC)
def test_one_formula_for_a_moment_holds_in_every_case(name):
    assert_digits(FREE.supremum.thorin.moment(2).doit().subs(numbers(name)), known(name, 2))
    assert_digits(
        FREE.neg_infimum.cumulant(1).doit().subs(numbers(name)), known(name, 1, "neg_infimum")
    )


def test_the_first_six_moments_with_five_free_symbols():
    tau = factorization(PAPER).supremum.thorin
    for k in range(1, 7):
        formula = FREE.supremum.thorin.moment(k).doit()
        assert is_plain(formula)
        assert formula.free_symbols == {theta, sigma, kappa, mu, q}
        assert_digits(formula.xreplace(numbers(PAPER)), tau.moment(k, method="partial_fractions"))


@pytest.mark.parametrize("order", [6, None])
def test_the_identity_with_five_free_symbols(order):
    assert verify_cumulants(FREE, order).verdict == "proved"


def test_symbols_without_assumptions():
    a, s, k, b, r = symbols("a s k b r")
    wh = WienerHopf(NIG(theta=a, sigma=s, kappa=k, mu=b), r)
    assert verify_cumulants(wh, 2).holds
    assert verify_cumulants(wh, None).holds
    for name in (SIGNED, "complex roots"):
        at = dict(zip((a, s, k, b, r), numbers(name).values(), strict=True))
        assert_digits(wh.supremum.thorin.moment(2).doit().subs(at), known(name, 2))


@pytest.mark.parametrize("symbol", [theta, sigma, kappa, mu, q], ids=str)
@pytest.mark.parametrize("name", [SIGNED, "complex roots"])
def test_any_one_parameter_may_be_a_symbol(symbol, name):
    *parameters, rate = (numbers(name) | {symbol: symbol}).values()
    wh = WienerHopf(
        NIG(**dict(zip(("theta", "sigma", "kappa", "mu"), parameters, strict=True))), rate
    )
    assert_digits(wh.supremum.thorin.moment(2).doit().subs(numbers(name)), known(name, 2))
    assert verify_cumulants(wh, 3).holds


@pytest.mark.parametrize("name", [PAPER, *EXCLUDED, "paper: PS 2"])
def test_a_folded_quantity_takes_any_numbers(name):
    assert_digits(
        FREE.neg_infimum.thorin.moment(7).subs(numbers(name)), known(name, 7, "neg_infimum")
    )


@pytest.mark.parametrize("name", [*EXCLUDED, "paper: PS 1", "paper: PS 2"])
def test_a_formula_names_the_values_that_it_excludes_and_gives_no_number_there(name):
    moment, at = FREE.neg_infimum.thorin.moment(1), numbers(name)
    assert moment.conditions == (Ne(kappa * q, 2),)
    for order in (list(at.items()), list(at.items())[::-1]):
        try:
            value = evaluate(moment.doit().subs(order), 30)
        except NIGError:
            continue
        assert_digits(value, known(name, 1, "neg_infimum"))


def test_a_rate_that_may_be_zero_is_excluded_too():
    rate = Symbol("r", nonnegative=True)
    conditions = WienerHopf(X, rate).supremum.thorin.moment(1).conditions
    assert conditions == (Ne(rate, 0), Ne(kappa * rate, 2))


def test_formulas_for_the_excluded_values():
    at_two, at_zero = WienerHopf(X, 2 / kappa).supremum, WienerHopf(X, 0).neg_infimum
    name = "q kappa = 2, a root at zero"
    assert_digits(at_two.thorin.moment(2).doit().subs(numbers(name)), known(name, 2))
    for name in ("paper: PS 1", "paper: PS 2", "q = 0, no Cramer root"):
        formula = at_zero.thorin.moment(2).doit()
        assert_digits(formula.subs(numbers(name)), known(name, 2, "neg_infimum"))
    assert at_zero.conditions == (-theta - mu < 0,)


def test_numbers_out_of_range_are_refused_by_subs():
    moment = FREE.supremum.thorin.moment(1)
    with pytest.raises(ValueError, match="sigma > 0"):
        moment.subs(sigma, -1)
    with pytest.raises(ValueError, match="infinite"):
        moment.subs(numbers("paper: PS 1"))


def test_an_open_sign_shows_the_condition_and_points_to_the_case():
    for ask in (
        lambda: FREE.case,
        lambda: FREE.supremum.is_ggc,
        lambda: FREE.supremum.thorin.atoms,
    ):
        with pytest.raises(UndecidedError, match=r"sign of r\(ρ\) = .*kappa.*case="):
            ask()


def test_assumptions_can_decide_the_case():
    assert str(WienerHopf(NIG(theta=theta, sigma=sigma, kappa=kappa), 1 / kappa).case) == "III-C"
    assert str(WienerHopf(NIG(theta=theta, sigma=sigma, kappa=1), q + 1).case) == "I-A"


@pytest.mark.sweep
@pytest.mark.parametrize("name", ONE_PER_CASE)
def test_a_stated_case_gives_the_measure(name):
    stated, at = WienerHopf(X, q, case=SETS[name]["case"]), numbers(name)
    for side in ("supremum", "neg_infimum"):
        tau, numeric = (getattr(wh, side).thorin for wh in (stated, factorization(name)))
        assert_digits(tau.density(Symbol("u")).subs(at).subs("u", 9), numeric.density(9))
        assert_digits(tau.mass.subs(at), numeric.mass)
        for (place, mass), (there, weight) in zip(tau.atoms, numeric.atoms, strict=True):
            assert_digits(place.subs(at), there)
            assert mass == weight
        papers = tau.moment(1, method="partial_fractions").doit()
        assert_digits(papers.subs(at), known(name, 1, side))


def test_the_papers_formula_continues_to_complex_roots():
    papers = WienerHopf(X, q, case="I-A").supremum.thorin.moment(1, method="partial_fractions")
    assert_digits(
        sympy.re(papers.doit().subs(numbers("complex roots")), evaluate=False),
        known("complex roots", 1),
    )


def test_the_hankel_system_and_an_approximant():
    law, numeric = WienerHopf(X, q, case="I-A").supremum, factorization(PAPER).supremum
    assert law.is_ggc
    system, at = law.gamma_convolution(2).hankel, numbers(PAPER)
    assert system.matrix.subs(at) == numeric.gamma_convolution(2).hankel.matrix
    assert_digits(system.matrix[0, 1].doit().subs(at), known(PAPER, 2))
    assert_digits(law.exponential_mixture(1).rates[0].doit().subs(at), 1 / known(PAPER, 1))
    assert (
        law.exponential_mixture(3).weights[1].subs(at) == numeric.exponential_mixture(3).weights[1]
    )


def test_cumulants_of_x():
    assert sympy.expand(X.cumulant(3)) == 3 * kappa * theta * sigma**2 + 3 * kappa**2 * theta**3
    assert prove(FREE.cumulant(2), X.cumulant(2) / q + X.cumulant(1) ** 2 / q**2)
    assert FREE.cumulant(3).subs(numbers(PAPER)) == Rational("-343.205810546875")


def test_a_false_formula_in_the_parameters_is_refuted():
    S, minus_i = FREE.supremum, FREE.neg_infimum
    assert prove(S.moment(1) - minus_i.moment(1), (theta + mu) / q).holds
    assert prove(S.moment(1) + minus_i.moment(1), (theta + mu) / q).verdict == "refuted"


def test_factors_tails_and_applications_take_numbers_later():
    at, entry = numbers(SIGNED), SETS[SIGNED]["supremum"]
    (z, cgf), (x, tail) = next(iter(entry["cgf"].items())), list(entry["sf"].items())[1]
    assert_digits(FREE.plus(exact(z)).subs(at), sympy.exp(exact(cgf)))
    assert_digits(FREE.supremum.sf(exact(x)).subs(at), tail)
    constant = Ruin(X, case="II-B").constant.subs(numbers("paper: PS 1"))
    assert_digits(constant, "0.73382714607669872", 16)
    put = PerpetualPut(X, rate=q, strike=100)
    at = numbers("paper: perpetual put, exact drift")
    assert_digits(put.boundary.subs(at), DATA["options"][0]["boundary"])


def test_a_derivative_in_a_parameter():
    slope, at, step = FREE.supremum.cumulant(1).diff(mu), numbers(PAPER), Rational(1, 10**20)
    above, below = (FREE.supremum.cumulant(1).subs(at | {mu: -4 + h}) for h in (step, -step))
    assert_digits(slope.subs(at), (above - below) / (2 * step))


def test_numbers_that_contradict_the_stated_case_are_refused():
    constant = Ruin(X, case="II-B").constant
    rate = WienerHopf(X, q, case="I-A").supremum.gamma_convolution(2).rates[1]
    for value, name in ((constant, "q = 0, no Cramer root"), (rate, "gamma factors")):
        with pytest.raises(NIGError, match="contradict"):
            evaluate(value.subs(numbers(name)))


def test_the_conditions_of_a_stated_case_hold_in_that_case_alone():
    X = factorization(SIGNED).process
    for side in ("supremum", "neg_infimum"):
        conditions = sympy.And(*getattr(WienerHopf(X, q, case="II-A"), side).conditions)
        for rate in (Rational(1, 100), Rational(19, 64), 3):
            assert conditions.subs(q, rate) == (WienerHopf(X, rate).case == "II-A")


def test_at_rate_zero_a_stated_case_settles_the_drift():
    X = NIG(theta=-1, sigma=2, kappa=1, mu=mu)
    certain = Ruin(X, case="I-B")  # as for μ = −10
    assert (certain.is_certain, certain.exponent, certain.probability(1)) == (True, 0, 1)
    assert not Ruin(X, case="II-A").is_certain
    with pytest.raises(InputError, match="infimum is infinite"):
        _ = WienerHopf(X, 0, case="III-B").neg_infimum
    with pytest.raises(InputError, match="cannot occur"):
        WienerHopf(X, 0, case="I-A")


def test_cumulants_and_moments_tell_what_their_formulas_exclude():
    law = WienerHopf(NIG(theta=theta, sigma=sigma, kappa=kappa, mu=mu), q).supremum
    for quantity in (law.cumulant(2), law.moment(2), law.exponential_mixture(1).moment(1)):
        assert Ne(kappa * q, 2) in quantity.conditions


def test_scaling_and_a_change_of_time_are_proved_in_symbols():
    t, m = symbols("t m", real=True)
    s, k, r, c = symbols("s k r c", positive=True)

    def variance(theta, sigma, kappa, mu, q):
        return WienerHopf(NIG(theta=theta, sigma=sigma, kappa=kappa, mu=mu), q).supremum.cumulant(2)

    plain = variance(t, s, k, m, r)
    assert prove(variance(c * t, c * s, k, c * m, r), c**2 * plain)
    assert prove(variance(2 * t, sympy.sqrt(2) * s, k / 2, 2 * m, 2 * r), plain)
    assert prove(variance(c * t, c * s, k, c * m, r), c * plain).verdict == "refuted"


def test_only_a_positive_factor_leaves_a_square_root():
    x, y = symbols("x y", real=True)
    assert prove(sympy.sqrt(4 * x + 4), 2 * sympy.sqrt(x + 1))
    assert not prove(sympy.sqrt(x * y**2 + y**2), y * sympy.sqrt(x + 1))
    assert not prove(sympy.sqrt(x * y), sympy.sqrt(x) * sympy.sqrt(y))
    assert not prove(sympy.sqrt(1 / x), 1 / sympy.sqrt(x))
