"""Derivations: each holds wherever it applies, and ends in the reference's values."""

import pytest
import sympy
from derived import EXAMPLES, FITTED, STOCK, assert_holds, result_of
from reference import (
    DATA,
    PAPER,
    SETS,
    SIGNED,
    assert_digits,
    every_law,
    every_set,
    exact,
    factorization,
    law_of,
    process,
)
from sympy import symbols

from nigwh_sym import (
    NIG,
    InputError,
    LimitError,
    PerpetualCall,
    PerpetualPut,
    Ruin,
    WienerHopf,
    derive,
)

theta, sigma, kappa, mu, q = symbols("theta sigma kappa mu q")
FREE = NIG(theta=theta, sigma=sigma, kappa=kappa, mu=mu)
slow = pytest.mark.slow


@pytest.mark.sweep
@pytest.mark.parametrize("kind", EXAMPLES)
def test_each_step_is_proved_or_cites_one_of_two_theorems(kind):
    assert_holds(EXAMPLES[kind]())


@every_set
def test_the_case(name):
    wh = factorization(name)
    case = derive.case(wh)
    assert set(assert_holds(case).statuses) == {"proved"}
    assert f"case {SETS[name].get('case', wh.case)}:" in case.conclusion


@slow
@every_set
def test_the_identity(name):
    if (wh := factorization(name)).q:
        assert assert_holds(derive.cumulant_identity(wh, 3)).statuses[-1] == "proved"
    else:
        with pytest.raises(InputError, match="q > 0"):
            derive.cumulant_identity(wh, 3)


@every_law
def test_the_moment_that_is_derived_is_the_reference(name, side):
    moment = derive.thorin_moment(law_of(name, side), 2)
    assert_digits(moment.steps[-1].result, SETS[name][side]["thorin_moment"]["2"])


@slow
@every_law
def test_the_derivations_of_a_law(name, side):
    law = law_of(name, side)
    measure = derive.thorin_measure(law)
    for derivation in (measure, derive.thorin_moment(law, 2), derive.factor(law)):
        assert_holds(derivation)
    assert ("is a generalized" in measure.conclusion) == SETS[name][side]["is_ggc"]


@slow
@every_law
def test_the_approximants(name, side):
    law = law_of(name, side)
    assert_holds(derive.hankel(law.exponential_mixture(2, atom=side == "supremum")))
    if law.is_ggc:
        assert_holds(derive.hankel(law.gamma_convolution(2)))


@slow
def test_larger_orders():
    assert_holds(derive.hankel(law_of(SIGNED).exponential_mixture(8)))
    assert_holds(derive.thorin_moment(law_of(SIGNED), 8))


@slow
@pytest.mark.parametrize("name", [name for name in SETS if SETS[name]["parameters"]["q"] == "0"])
def test_ruin(name):
    X = factorization(name).process
    for side in (X, X.mirror):  # one of the two is ruined for certain
        assert_holds(derive.ruin(Ruin(side)))


def test_cramers_constant_is_the_papers():
    derivation = derive.ruin(Ruin(NIG(theta=-1, sigma=2, kappa=1, mu="3/2")))
    assert_digits(sympy.re(result_of(derivation, "C"), evaluate=False), "0.73382714607669872", 16)


@slow
@pytest.mark.parametrize("option", DATA["options"], ids=lambda option: option["kind"])
def test_options(option):
    kind = {"put": PerpetualPut, "call": PerpetualCall}[option["kind"]]
    terms = {"rate": exact(option["rate"]), "strike": exact(option["strike"])}
    assert_holds(derive.perpetual(kind(process(option["parameters"]), **terms)))


def test_certain_ruin_and_a_call_that_is_never_exercised():
    X = NIG(theta=-1, sigma="1/4", kappa=1).risk_neutral("1%")
    call, ruin = derive.perpetual(PerpetualCall(X, rate="1%", strike=100)), derive.ruin(Ruin(X))
    assert "never exercised" in call.conclusion and "certain" in ruin.conclusion
    assert_holds(call)
    assert_holds(ruin)


@slow
def test_a_fitted_risk_neutral_set():
    wh = WienerHopf(FITTED, "0.0367")
    for derivation in (
        derive.case(wh),
        derive.factor(wh.neg_infimum),
        derive.thorin_measure(wh.neg_infimum),
        derive.thorin_moment(wh.supremum, 2),
        derive.cumulant_identity(wh, 2),
        derive.perpetual(PerpetualPut(FITTED, rate="0.0367", strike=100)),
    ):
        assert_holds(derivation)


def test_the_route_shows_every_intermediate_formula():
    for name in (PAPER, "complex roots"):
        text = str(derive.thorin_moment(law_of(name), 3))
        for part in ("Integral(", "partial fractions", "Euler", "L_1(0)", "L_3(0)", "L_1(zeta)"):
            assert part in text


def test_symbols_with_the_case_open():
    wh = WienerHopf(FREE, q)
    case = derive.case(wh)
    assert "leave the case open" in case.conclusion
    for derivation in (case, derive.hankel(wh.supremum.exponential_mixture(1))):
        assert_holds(derivation)
    assert_holds(derive.factor(wh.supremum))
    assert assert_holds(derive.cumulant_identity(wh, 2)).statuses[-1] == "proved"
    with pytest.raises(InputError, match="case="):
        derive.thorin_moment(wh.supremum, 1)


@pytest.mark.parametrize("case", ["II-B", *(pytest.param(x, marks=slow) for x in ("I-A", "III-A"))])
def test_symbols_with_a_stated_case(case):
    wh = WienerHopf(FREE, q, case=case)
    law = wh.neg_infimum if case == "II-B" else wh.supremum
    assert "assumed" in assert_holds(derive.case(wh), "assumed").statuses
    for derivation in (derive.thorin_measure(law), derive.thorin_moment(law, 1)):
        assert_holds(derivation, "assumed")
        assert f"Assume that this is case {case}." in str(derivation)


@slow
def test_applications_in_symbols():
    strike = sympy.Symbol("K", positive=True)
    assert_holds(derive.ruin(Ruin(NIG(theta=-1, sigma=2, kappa=1, mu=mu), case="II-B")), "assumed")
    assert_holds(derive.perpetual(PerpetualPut(STOCK, rate=1, strike=strike)))


def test_symbols_that_are_spelled_like_the_letters_of_the_formulas():
    z, m = symbols("z m", positive=True)
    assert_holds(derive.case(WienerHopf(NIG(theta=-m, sigma=z, kappa=1, mu=0), 3)))


@pytest.mark.parametrize("function", sorted(set(derive.__all__) - {"Derivation", "Step"}))
def test_the_wrong_object_is_named(function):
    extra = (1,) if function in ("thorin_moment", "cumulant_identity") else ()
    with pytest.raises(InputError, match=r"= NIG\(theta=-1"):
        getattr(derive, function)(STOCK, *extra)


def test_the_limit_on_the_order():
    with pytest.raises(LimitError, match="50"):
        derive.thorin_moment(law_of(PAPER), 51)
