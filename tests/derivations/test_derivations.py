"""Derivations: each holds wherever it applies, and no tampered step gets through."""

from dataclasses import replace

import pytest
import sympy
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
from sympy import Rational, Tuple, symbols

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
STATUSES = {"proved", "confirmed numerically", "definition", "cited theorem"}


def assert_holds(derivation, allowed=STATUSES):
    check = derivation.check()
    assert check.holds and set(check.statuses) <= allowed, str(check)
    assert len(check.statuses) == len(derivation.steps)
    return check


@every_set
def test_the_case_and_the_identity(name):
    wh = factorization(name)
    case = derive.case(wh)
    assert set(assert_holds(case).statuses) == {"definition", "proved"}
    assert f"case {SETS[name].get('case', wh.case)}:" in case.conclusion
    if wh.q:
        assert assert_holds(derive.cumulant_identity(wh, 3)).statuses[-1] == "proved"


@every_law
def test_the_derivations_of_a_law(name, side):
    law, expected = law_of(name, side), SETS[name][side]
    measure, moment = derive.thorin_measure(law), derive.thorin_moment(law, 2)
    for derivation in (measure, moment, derive.factor(law)):
        assert_holds(derivation)
    assert ("is a generalized" in measure.conclusion) == expected["is_ggc"]
    assert_digits(moment.steps[-1].result, expected["thorin_moment"]["2"])


@every_law
def test_the_approximants(name, side):
    law = law_of(name, side)
    assert_holds(derive.hankel(law.exponential_mixture(2, atom=side == "supremum")))
    if law.is_ggc:
        assert_holds(derive.hankel(law.gamma_convolution(2)))


def test_a_larger_approximant():
    assert_holds(derive.hankel(law_of(SIGNED).exponential_mixture(8)))


@pytest.mark.parametrize("name", [name for name in SETS if SETS[name]["parameters"]["q"] == "0"])
def test_ruin(name):
    X = factorization(name).process
    for side in (X, X.mirror):  # one of the two is ruined for certain
        assert_holds(derive.ruin(Ruin(side)))


@pytest.mark.parametrize("option", DATA["options"], ids=lambda option: option["kind"])
def test_options(option):
    kind = {"put": PerpetualPut, "call": PerpetualCall}[option["kind"]]
    terms = {"rate": exact(option["rate"]), "strike": exact(option["strike"])}
    assert_holds(derive.perpetual(kind(process(option["parameters"]), **terms)))


def test_a_call_that_is_never_exercised():
    X = NIG(theta=-1, sigma="1/4", kappa=1).risk_neutral("1%")
    derivation = derive.perpetual(PerpetualCall(X, rate="1%", strike=100))
    assert_holds(derivation)
    assert "never exercised" in derivation.conclusion


def test_the_route_shows_every_intermediate_formula():
    real, complex_ = (str(derive.thorin_moment(law_of(x), 3)) for x in (PAPER, "complex roots"))
    for text in (real, complex_):
        for part in ("Integral(", "partial fractions", "L_1(0)", "L_2(0)", "L_3(0)", "L_1(zeta)"):
            assert part in text
    assert "Euler" in complex_ and "Euler" not in real


def test_a_step_shows_formula_substitution_and_result():
    text = str(derive.case(factorization(SIGNED)))
    assert "m = -theta/sigma**2 = -(-1)/1**2 = 1" in text
    assert "ρ" in text and "$" not in text


def test_a_reason_is_one_sentence():
    for build in EXAMPLES.values():
        for step in build().steps:
            assert step.reason.endswith(".") and ". " not in step.reason


STOCK = NIG(theta=-1, sigma=1, kappa="187/64", mu=-4)
EXAMPLES = {
    "case": lambda: derive.case(factorization(SIGNED)),
    "measure": lambda: derive.thorin_measure(law_of(SIGNED)),
    "moment": lambda: derive.thorin_moment(law_of("complex roots"), 1),
    "identity": lambda: derive.cumulant_identity(factorization(PAPER), 2),
    "hankel": lambda: derive.hankel(law_of(PAPER).gamma_convolution(1)),
    "factor": lambda: derive.factor(law_of(PAPER)),
    "ruin": lambda: derive.ruin(Ruin(NIG(theta=-1, sigma=2, kappa=1, mu="3/2"))),
    "call": lambda: derive.perpetual(PerpetualCall(STOCK, rate=1, strike=100)),
}


def spoiled(side):
    if isinstance(side, Tuple):
        return Tuple(*side[:-1], spoiled(side[-1]))
    return side * Rational(1_000_001, 1_000_000) if side != 0 else Rational(1, 1000)


def with_step(derivation, i, step):
    """The derivation up to its i-th step, which is replaced."""
    return replace(derivation, steps=(*derivation.steps[:i], step))


@pytest.mark.parametrize("field", ["formula", "substitution", "result"])
@pytest.mark.parametrize("kind", EXAMPLES)
def test_a_tampered_step_fails(kind, field):
    derivation = EXAMPLES[kind]()
    # Each third step, so that the three fields cover them all between them.
    for i in range(["formula", "substitution", "result"].index(field), len(derivation.steps), 3):
        step = derivation.steps[i]
        tampered = replace(step, **{field: spoiled(getattr(step, field))})
        check = with_step(derivation, i, tampered).check()
        assert not check and check.statuses[i] == "failed", f"step {i + 1}"


def test_a_false_claim_fails_although_its_arithmetic_is_right():
    derivation = derive.thorin_moment(law_of(PAPER), 2)
    i = next(i for i, step in enumerate(derivation.steps) if str(step.name) == "L_2(0)")
    step = derivation.steps[i]
    sides = {name: -getattr(step, name) for name in ("formula", "substitution", "result")}
    assert with_step(derivation, i, replace(step, **sides)).check().statuses[i] == "failed"


def test_a_wrong_sign_a_wrong_given_value_and_a_missing_step_fail():
    derivation = derive.case(factorization(SIGNED))
    i = len(derivation.steps) - 1
    assert not with_step(derivation, i, replace(derivation.steps[i], sign=1)).check()
    (name, value), *rest = derivation.given
    assert not replace(derivation, given=((name, value + 1), *rest)).check()
    assert not replace(derivation, steps=derivation.steps[2:]).check()


def test_an_error_of_1e_500_in_an_exact_step_fails():
    derivation = derive.case(factorization(SIGNED))
    step = derivation.steps[2]
    result = Tuple(step.result[0] + Rational(1, 10**500), step.result[1])
    assert not with_step(derivation, 2, replace(step, result=result)).check()


def test_symbols_with_the_case_open():
    wh = WienerHopf(FREE, q)
    case = derive.case(wh)
    assert_holds(case)
    assert "leave the case open" in case.conclusion
    assert assert_holds(derive.cumulant_identity(wh, 2)).statuses[-1] == "proved"
    assert_holds(derive.hankel(wh.supremum.exponential_mixture(1)))
    with pytest.raises(InputError, match="case="):
        derive.thorin_moment(wh.supremum, 1)


@pytest.mark.parametrize("case", ["I-A", "II-B", "III-A"])
def test_symbols_with_a_stated_case(case):
    wh = WienerHopf(FREE, q, case=case)
    law = wh.neg_infimum if case == "II-B" else wh.supremum
    assert "assumed" in assert_holds(derive.case(wh), {*STATUSES, "assumed"}).statuses
    for derivation in (
        derive.thorin_measure(law),
        derive.thorin_moment(law, 1),
        derive.factor(law),
    ):
        assert_holds(derivation, {*STATUSES, "assumed"})


def test_applications_in_symbols():
    strike = sympy.Symbol("K", positive=True)
    problem = Ruin(NIG(theta=-1, sigma=2, kappa=1, mu=mu), case="II-B")
    assert_holds(derive.ruin(problem), {*STATUSES, "assumed"})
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
