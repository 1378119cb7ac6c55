"""Every public object and result pickles compactly, and means the same in another process."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import pytest
import sympy
from reference import PAPER, SETS, SIGNED, assert_digits, factorization

import nigwh_sym
from nigwh_sym import (
    NIG,
    NIGError,
    PerpetualCall,
    PerpetualPut,
    Ruin,
    WienerHopf,
    contour_moment,
    derive,
    evaluate,
    prove,
    simulate,
    verify_cumulants,
)

PROTOCOLS = range(2, pickle.HIGHEST_PROTOCOL + 1)  # SymPy refuses the older ones
COMPACT = 3_000  # bytes; a cache that came along would add tens of thousands

z, q = sympy.Symbol("z"), sympy.Symbol("q", positive=True)
wh, signed = factorization(PAPER), factorization(SIGNED)
X, S = wh.process, wh.supremum
mixture, gamma = S.exponential_mixture(3, atom=True), S.gamma_convolution(3)
stated = WienerHopf(X, q, case="I-A")
ruin = Ruin(NIG(theta=-1, sigma=2, kappa=1, mu="3/2"))
stock = NIG(theta=-1, sigma="1/4", kappa=1).risk_neutral("1/100", dividend="1/200")
put, call = (kind(stock, rate="1/100", strike=100) for kind in (PerpetualPut, PerpetualCall))

OBJECTS = {
    "process": lambda: X,
    "process with nested roots": lambda: NIG.from_alpha_beta(15, -5, "1/2"),
    "process with long roots": lambda: NIG.from_alpha_beta(10**80 + 1, 3, 1),
    "factorization": lambda: wh,
    "stated case": lambda: stated,
    "case": lambda: wh.case,
    "supremum": lambda: S,
    "infimum": lambda: wh.neg_infimum,
    "symbolic law": lambda: stated.neg_infimum,
    "measure": lambda: S.thorin,
    "Jordan parts": lambda: signed.supremum.thorin.jordan(),
    "mixture": lambda: mixture,
    "gamma convolution": lambda: gamma,
    "Hankel system": lambda: mixture.hankel,
    "ruin": lambda: ruin,
    "put": lambda: put,
    "call": lambda: call,
    "proof": lambda: prove(S.moment(1), S.cumulant(1)),
    "refutation": lambda: prove(z**2, z),
    "cumulant proof": lambda: verify_cumulants(wh, 3),
    "proof for all orders": lambda: verify_cumulants(wh),
    "refuted approximants": lambda: verify_cumulants(
        wh, 2, using=[law.exponential_mixture(1) for law in (S, wh.neg_infimum)]
    ),
    "symbolic moment": lambda: stated.supremum.thorin.moment(2),
    "symbolic factor": lambda: wh.plus(z),
    "symbolic cdf": lambda: S.cdf(z),
    "density of the measure": lambda: S.thorin.density(z),
}
NUMBERS = {
    "roots": lambda: [wh.zeta, wh.zeta_hat, X.rho, wh.discriminant],
    "of the process": lambda: [X.pdf(1), X.levy_density(1), X.laplace_exponent(1), wh.cumulant(9)],
    "Thorin moments": lambda: [S.thorin.moment(150), S.thorin.moment(2, "partial_fractions")],
    "atoms and mass": lambda: [*signed.supremum.thorin.atoms[0], S.thorin.mass],
    "cumulant and moment": lambda: [S.cumulant(40), S.moment(40)],
    "factors": lambda: [wh.plus(1), wh.minus(sympy.I), S.mgf(-1), S.cgf(1)],
    "derivative": lambda: [S.cgf(z).diff(z, 2).subs(z, 1)],
    "unfolded moment": lambda: [S.thorin.moment(3).doit()],
    "integral": lambda: [S.cgf_integral(1)],
    "distribution": lambda: [S.cdf(1), S.sf(1), S.pdf(1), S.levy_density(1)],
    "mixture's parts": lambda: [*mixture.rates, *mixture.weights, mixture.atom, mixture.pade(1)],
    "mixture's quantile": lambda: [mixture.quantile("99/100")],
    "gamma's parts": lambda: [*gamma.rates, *gamma.shapes, gamma.moment(9)],
    "of ruin": lambda: [ruin.probability(1, n=3), ruin.constant, ruin.asymptotic(2)],
    "of options": lambda: [put.boundary, put.value(50, n=3), call.value(50)],
    "digits": lambda: [evaluate(wh.plus(sympy.I), 40), contour_moment(S, 1, 10)],
}
EVERYTHING = OBJECTS | NUMBERS


@cache
def made(name):
    return EVERYTHING[name]()


@pytest.fixture(scope="module")
def elsewhere():
    """Calls a function in a new interpreter, where strings hash differently."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield lambda function, *args: pool.submit(function, *args).result()


def hashed(value):
    return hash(tuple(value) if isinstance(value, list) else value)


def is_what_is_made_here(name, value):
    return value == made(name) and hashed(value) == hashed(made(name))


@pytest.mark.parametrize("name", EVERYTHING)
def test_a_copy_is_equal_and_a_pickle_is_small(name):
    value = made(name)
    for twin in (copy.deepcopy(value), *(pickle.loads(pickle.dumps(value, p)) for p in PROTOCOLS)):
        assert (twin, hashed(twin), repr(twin)) == (value, hashed(value), repr(value))
    assert len(pickle.dumps(value)) < COMPACT


@pytest.mark.parametrize("name", EVERYTHING)
def test_another_process_finds_it_equal_to_its_own(elsewhere, name):
    assert elsewhere(is_what_is_made_here, name, made(name))


@pytest.mark.parametrize("name", NUMBERS)
def test_another_process_finds_the_same_digits(elsewhere, name):
    assert elsewhere(evaluate, made(name), 10) == evaluate(made(name), 10)


def test_another_process_finds_the_reference_values(elsewhere):
    expected = SETS[SIGNED]["neg_infimum"]["thorin_moment"]
    moments = {k: signed.neg_infimum.thorin.moment(int(k)) for k in expected}
    for k, value in elsewhere(evaluate, moments, 30).items():
        assert_digits(value, expected[k])


def test_a_stated_case_arrives(elsewhere):
    assert elsewhere(getattr, WienerHopf(signed.process, q, case="II-A"), "case") == "II-A"


def test_use_does_not_make_a_pickle_grow():
    fresh = WienerHopf(NIG(theta="1/7", sigma=1, kappa=3, mu=-2), q="5/3")
    law = fresh.supremum
    approximant, moment = law.exponential_mixture(20), law.thorin.moment(60)
    objects = fresh, law, law.thorin, approximant, moment
    before = [len(pickle.dumps(x)) for x in objects]
    evaluate([*approximant.rates, moment, moment.doit(), fresh.plus(-1), law.process.rho], 100)
    assert verify_cumulants(fresh, 5)
    assert [len(pickle.dumps(x)) for x in objects] == before


def test_a_large_approximant_is_pickled_in_names():
    large = S.exponential_mixture(300)
    assert len(pickle.dumps(large)) < COMPACT
    assert len(pickle.dumps([large.rates, large.weights])) < 100 * 600


def checked(derivation):
    return bool(derivation.check()), derivation.latex()


@pytest.mark.parametrize(
    "make",
    [
        lambda: derive.case(wh),
        lambda: derive.thorin_measure(signed.supremum),
        lambda: derive.thorin_moment(S, 1),
        lambda: derive.cumulant_identity(wh, 1),
        lambda: derive.hankel(S.exponential_mixture(1)),
        lambda: derive.factor(S),
        lambda: derive.ruin(ruin),
        lambda: derive.perpetual(put),
    ],
    ids=["case", "measure", "moment", "identity", "hankel", "factor", "ruin", "option"],
)
def test_a_derivation_pickles(make):
    derivation = make()
    data = pickle.dumps(derivation)
    assert str(pickle.loads(data)) == str(derivation)
    assert len(data) < 20 * COMPACT


def test_a_derivation_checks_in_another_process(elsewhere):
    derivation = derive.case(signed)
    assert elsewhere(checked, derivation) == (True, derivation.latex())


def test_a_simulation_pickles():
    simulation = simulate(wh, paths=100, step="1/10", seed=1)
    data = pickle.dumps(simulation)
    twin = pickle.loads(data)
    assert list(twin.supremum.values) == list(simulation.supremum.values)
    assert twin.neg_infimum.moment(1) == simulation.neg_infimum.moment(1)
    assert len(data) < 3 * 100 * 8 + 1_000


@pytest.mark.parametrize("name", [name for name in nigwh_sym.__all__ if name.endswith("Error")])
def test_an_error_pickles(name):
    twin = pickle.loads(pickle.dumps(getattr(nigwh_sym, name)("the cause")))
    assert isinstance(twin, NIGError)
    assert (type(twin).__name__, str(twin)) == (name, "the cause")
