"""The cumulant identity, the paper's table of it, and planted errors that the checks must catch."""

import ast
import inspect

import pytest
from oracle import context
from reference import (
    PAPER,
    SETS,
    TABLES,
    assert_close,
    assert_digits,
    assert_printed,
    every_killed_set,
    factorization,
    law_of,
)
from sympy import Rational, Symbol, factorial, pi, symbols

from nigwh_sym import NIG, WienerHopf, contour_moment, evaluate, prove, verify_cumulants
from nigwh_sym.theory import cumulants, moments
from nigwh_sym.theory.measure import Measure
from nigwh_sym.theory.partial_fractions import PartialFractions
from nigwh_sym.theory.roots import Roots

TABLE = {int(k): row for k, row in TABLES["cumulant_table"].items()}
# The fifth cumulant is −150452.690698206424713…, which the paper rounds to …643.
TABLE[5] = {column: figure.replace("20643", "20642") for column, figure in TABLE[5].items()}


def pair(wh, make, *args):
    return [getattr(law, make)(*args) for law in (wh.supremum, wh.neg_infimum)]


@every_killed_set
def test_the_identity_is_proved_to_order_50(name):
    proof = verify_cumulants(factorization(name), order=50)
    assert (proof.verdict, proof.holds, bool(proof)) == ("proved", True, True)


@every_killed_set
def test_the_identity_is_proved_for_all_orders(name):
    assert verify_cumulants(factorization(name), order=None).verdict == "proved"


def test_the_left_side_is_the_series_of_the_logarithm():
    mp, wh = context(60), factorization(PAPER)
    kappa = mp.mpf(187) / 64
    series = mp.taylor(
        lambda z: -mp.log(1 + 4 * z - (1 - mp.sqrt(1 + kappa * z * (2 - z))) / kappa), 0, 11
    )
    for k in range(1, 12):
        assert_close(wh.cumulant(k), series[k] * mp.factorial(k), 50)


@pytest.mark.parametrize("k", TABLE)
def test_the_exact_columns_of_the_cumulant_table(k):
    wh = factorization(PAPER)
    left, right = verify_cumulants(wh, 9).sides(k)
    assert left == wh.cumulant(k)
    assert left.is_Rational
    assert_printed(left, TABLE[k]["left"])
    assert_printed(right, TABLE[k]["exact"])


@pytest.mark.parametrize(
    ("column", "make"), [("G", "gamma_convolution"), ("E", "exponential_mixture")]
)
def test_the_columns_of_the_approximants_at_500_digits(column, make):
    wh = factorization(PAPER)
    above, below = pair(wh, make, 5)
    for k, row in TABLE.items():
        value = evaluate(above.cumulant(k) + (-1) ** k * below.cumulant(k), 500)
        assert_printed(Rational(value), row[column])
        assert_close(value, wh.cumulant(k), 499)


def test_the_rates_and_shapes_themselves_carry_500_digits():
    wh = factorization(PAPER)
    sums = [
        sum(
            Rational(a) / Rational(b) ** 10
            for a, b in zip(*evaluate([G.shapes, G.rates], 500), strict=True)
        )
        for G in pair(wh, "gamma_convolution", 5)
    ]
    assert_close(factorial(9) * sum(sums), wh.cumulant(10), 498)


@pytest.mark.parametrize(
    ("make", "args", "order"),
    [
        ("exponential_mixture", (5,), 9),
        ("exponential_mixture", (5, True), 10),
        ("gamma_convolution", (5,), 10),
    ],
)
def test_approximants_satisfy_the_identity_up_to_their_order_and_no_further(make, args, order):
    wh = factorization(PAPER)
    using = pair(wh, make, *args)
    proof = verify_cumulants(wh, order, using=using)
    assert proof.verdict == "proved"
    assert "Padé conditions" in proof.evidence
    assert_digits(*proof.sides(order)[::-1], 100)

    proof = verify_cumulants(wh, order + 1, using=using)
    assert (proof.verdict, proof.failed_order) == ("refuted", order + 1)
    left, right = proof.sides(order + 1)
    low, high = proof.enclosure
    assert low * high > 0
    assert low <= evaluate(left - right, 30) <= high


def test_approximants_in_the_wrong_places_are_refuted():
    wh = factorization(PAPER)
    swapped, foreign = (
        pair(wh, "exponential_mixture", 2)[::-1],
        pair(factorization("two roots"), "exponential_mixture", 2),
    )
    for using in (swapped, foreign):
        assert verify_cumulants(wh, 3, using=using).verdict == "refuted"


def test_requests_that_make_no_sense():
    wh = factorization(PAPER)
    with pytest.raises(ValueError, match="q > 0"):
        verify_cumulants(factorization("paper: PS 1"), 3)
    with pytest.raises(ValueError, match="order = 0"):
        verify_cumulants(wh, 0)
    with pytest.raises(ValueError, match="pair"):
        verify_cumulants(wh, 3, using=wh.supremum)
    with pytest.raises(ValueError, match="Give an order"):
        verify_cumulants(wh, None, using=pair(wh, "exponential_mixture", 2))


def test_the_left_side_imports_nothing_from_the_moments():
    imports = ast.walk(ast.parse(inspect.getsource(cumulants)))
    modules = [node.module for node in imports if isinstance(node, ast.ImportFrom)]
    assert not [name for name in modules if "theory" in name or "series" in name]


def assert_mirrored(wh):
    """What the proof up to an order takes for granted."""
    (t0, t1, t2, t3), hatted = (moments.constants(x.roots) for x in (wh.supremum, wh.neg_infimum))
    assert hatted == (1 - t0, t1, 1 - t2, t3)


@every_killed_set
def test_the_constants_of_the_mirror(name):
    assert_mirrored(factorization(name))


@pytest.mark.parametrize(
    "process",
    [
        NIG.from_alpha_beta("12.3407", "-5.8831", "0.7543").risk_neutral("0.0367"),
        NIG.from_alpha_beta(7, 2, "0.4").risk_neutral("0.07"),
        NIG.from_alpha_beta(*symbols("alpha beta delta")).risk_neutral(Symbol("r")),
        NIG.from_alpha_beta(*symbols("alpha beta delta"), Symbol("m") + 1),
        NIG(theta=Symbol("a") - 1, sigma=1, kappa=2, mu=Symbol("m") + 1),
    ],
)
def test_a_drift_that_is_a_sum(process):
    wh = WienerHopf(process, "0.0367")
    assert_mirrored(wh)
    assert verify_cumulants(wh, 2).holds
    assert verify_cumulants(wh).holds


@pytest.mark.slow
def test_prove_reaches_order_50_on_a_fit_of_16_digits():
    X = NIG.from_alpha_beta("12.34071234567891", "-5.883112345678912", "0.7543123456789123")
    wh = WienerHopf(X.risk_neutral("0.0367", "0.01"), "0.0367")
    assert prove(wh.supremum.cumulant(50) + wh.neg_infimum.cumulant(50), wh.cumulant(50)).holds


def test_the_approximants_of_another_factorization_are_refuted():
    other = factorization("two roots")
    using = [law.exponential_mixture(2) for law in (other.supremum, other.neg_infimum)]
    assert verify_cumulants(factorization(PAPER), 3, using).verdict == "refuted"


@pytest.mark.parametrize("constant", range(4))
def test_a_tampered_moment_is_refuted(mutate, constant):
    honest, process = moments.coefficients, factorization(PAPER).process

    def tampered(roots, field, k):
        found = list(honest(roots, field, k))
        if k == 37 and roots.process == process:
            found[constant] += field.rational(1, 10**500)
        return found

    mutate(moments, "coefficients", tampered)
    wh = factorization(PAPER)
    assert verify_cumulants(wh, 36).holds
    proof = verify_cumulants(wh, 50)
    assert not proof.holds
    assert proof.failed_order == 37


@pytest.mark.parametrize("order", [50, None])
def test_a_tampered_generating_function_is_refuted(mutate, order):
    honest = moments.generating_function

    def tampered(roots):
        function = honest(roots)
        return function._replace(
            line=(function.line[0], function.line[1] * (1 + Rational(1, 10**500)))
        )

    mutate(moments, "generating_function", tampered)
    assert verify_cumulants(factorization(PAPER), order).verdict == "refuted"


@pytest.mark.parametrize("name", [PAPER, "two roots"])
def test_a_wrong_branch_of_t1_escapes_the_identity_but_not_the_other_checks(mutate, name):
    honest = Roots.root_angle.func
    mutate(Roots, "root_angle", property(lambda roots: honest(roots) - pi))
    tau = law_of(name).thorin
    assert verify_cumulants(factorization(name), 10).holds
    assert (
        prove(tau.moment(1).doit(), tau.moment(1, method="partial_fractions")).verdict == "refuted"
    )
    for right in (SETS[name]["supremum"]["thorin_moment"]["1"], contour_moment(law_of(name), 1)):
        with pytest.raises(AssertionError):
            assert_digits(tau.moment(1).doit(), right, 3)


@pytest.mark.parametrize(
    ("name", "side"), [("paper: PS 2", "neg_infimum"), ("root at rho only", "supremum")]
)
def test_a_half_atom_made_whole_is_caught(mutate, name, side):
    share, atoms = PartialFractions.atom_share, Measure.atoms.fget
    mutate(PartialFractions, "atom_share", lambda self: 2 * share(self))
    mutate(Measure, "atoms", property(lambda self: tuple((u, 2 * mass) for u, mass in atoms(self))))
    law, known = law_of(name, side), SETS[name][side]
    papers, (z, cgf) = (
        law.thorin.moment(1, method="partial_fractions"),
        next(iter(known["cgf"].items())),
    )
    assert prove(papers, law.thorin.moment(1)).verdict == "refuted"
    for value, right in (
        (papers, known["thorin_moment"]["1"]),
        (papers, contour_moment(law, 1)),
        (law.cgf_integral(z), cgf),
    ):
        with pytest.raises(AssertionError):
            assert_digits(value, right, 3)


def test_the_papers_second_ruin_column_comes_from_a_whole_atom(mutate):
    law = law_of("paper: PS 2", "neg_infimum")
    honest = type(law).slope_balls

    def with_another_half_atom(self, count):  # at 1/2, so it adds 2^(k−1) to m_k
        return [m + 2**j for j, m in enumerate(honest(self, count))]

    mutate(type(law), "slope_balls", with_another_half_atom)
    for n, (rate, weight) in TABLES["ruin_table"]["PS 2"].items():
        mixture = law.exponential_mixture(int(n))
        assert_printed(mixture.rates[0], rate)
        assert_printed(mixture.weights[0], weight)


@pytest.mark.parametrize("name", [PAPER, "two roots", "root at rho only"])
def test_no_mutation_outlives_its_test(name):
    tau = law_of(name).thorin
    for method in ("four_constants", "partial_fractions"):
        value = tau.moment(1, method=method)
        for form in (value, value.doit()):
            assert_digits(form, SETS[name]["supremum"]["thorin_moment"]["1"])
