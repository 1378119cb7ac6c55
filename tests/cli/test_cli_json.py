"""The JSON of each command: its decimals and its closed forms both give the reference values."""

import json
import re
import sys
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy
from console import PAPER, PS_1, PUT, SIGNED, Rebuilt, answer, flags, is_close, nigwh, values_in
from gmpy2 import mpq
from reference import DATA, SETS, SIDES, every_set

from nigwh_sym.pages.answers import sheet

PAPER_SET, SIGNED_SET = SETS["paper: cumulant table"], SETS["paper: signed measure"]


def assert_both(value, expected, rebuilt, digits=28):
    assert is_close(value["decimal"], expected, digits)
    assert is_close(rebuilt(value), expected, digits)


def column(rows, key):
    return [row[key] for row in rows]


@every_set
def test_moments(name):
    entry = SETS[name]
    found = answer(f"moments {flags(entry['parameters'])} -k 1 -k 2 --digits 30")
    rebuilt = Rebuilt({"definitions": {}}, 250 if name == "tiny q" else 60)  # the terms cancel
    assert [side for side in SIDES if side in found] == [side for side in SIDES if side in entry]
    for side in set(SIDES) & set(entry):
        for row in found[side]["orders"]:
            assert_both(row["thorin_moment"], entry[side]["thorin_moment"][str(row["k"])], rebuilt)


def test_cumulants_and_moments_follow_from_the_thorin_moments():
    found = answer(f"moments {SIGNED} --order 7 --method partial-fractions --digits 30")
    rows, m = found["neg_infimum"]["orders"], SIGNED_SET["neg_infimum"]["thorin_moment"]
    assert_both(rows[6]["cumulant"], f"720*{m['7']}", Rebuilt(found))
    assert_both(rows[1]["moment"], f"{m['2']} + {m['1']}**2", Rebuilt(found))


@pytest.mark.parametrize(
    "name",
    [
        "paper: signed measure",
        "gamma factors",
        *(
            pytest.param(x, marks=pytest.mark.slow)
            for x in ("paper: PS 1", "complex roots", "root at rho only")
        ),
    ],
)
def test_cgf(name):
    entry = SETS[name]
    side = next(side for side in SIDES if side in entry)
    expected = entry[side]["cgf"] | {
        z: f"{real} + I*{imag}" for z, (real, imag) in entry[side]["cgf_complex"].items()
    }
    points = [word for z in expected for word in ("--z", z)]
    found = answer(f"distribution {flags(entry['parameters'])} --digits 30", *points)
    rebuilt = Rebuilt(found, 40)
    for row, cgf in zip(found[side]["transforms"], expected.values(), strict=True):
        assert_both(row["cgf"], cgf, rebuilt)
        assert is_close(row["mgf"]["decimal"], f"exp({cgf})")


def test_the_factors_multiply_to_the_resolvent():
    found = answer(f"factorize {SIGNED} --z 1.9 --z 1+2i --digits 30")  # 1.9 is past the pole
    rebuilt = Rebuilt(found, 40)
    for plus, minus in zip(*(found[side]["values"] for side in SIDES), strict=True):
        z, q = sympy.sympify(plus["z"]["exact"]), sympy.Rational(19, 64)
        psi = (1 - sympy.sqrt(1 + 32 * z - 16 * z**2)) / 16 + 7 * z / 32
        assert is_close(rebuilt(plus["factor"]) * rebuilt(minus["factor"]), q / (q - psi))
    formula = rebuilt.read(found["supremum"]["factor"]["exact"]).subs("z", -540)
    assert is_close(rebuilt.number(formula), f"exp({SIGNED_SET['supremum']['cgf']['-5.4e+2']})")


def test_the_signed_measure():
    found = answer(f"factorize {SIGNED}")
    assert (found["case"], found["roots"]["solutions"]) == ("II-A", ["zeta"])
    assert [found[side]["is_ggc"] for side in SIDES] == [False, True]
    plus, minus = (found[side]["thorin"] for side in SIDES)
    assert plus["negative"]["to"]["exact"] == "127/8"
    assert sympy.sympify(plus["density"]["exact"]).subs("u", sympy.Rational(127, 8)) == 0
    assert plus["atoms"] == [{"place": found["roots"]["zeta"], "mass": plus["atoms"][0]["mass"]}]
    assert plus["atoms"][0]["mass"]["exact"] == "1"
    assert (minus["negative"], minus["atoms"]) == (None, [])


@every_set
def test_case(name):
    entry = SETS[name]
    found = answer(f"factorize {flags(entry['parameters'])} --no-exact")
    assert "case" not in entry or found["case"] == entry["case"]
    expected = {side: entry[side]["is_ggc"] for side in SIDES if side in entry}
    assert {side: found[side]["is_ggc"] for side in SIDES if side in found} == expected


@pytest.mark.slow
def test_tails_and_quantiles():
    tails = SIGNED_SET["supremum"]["sf"]
    points = " ".join(f"--x {x}" for x in tails)
    found = answer(f"distribution {SIGNED} {points} --p 1-{tails['0.55']} --p 1 --digits 20")
    rows, (quantile, last) = found["supremum"]["points"], found["supremum"]["quantiles"]
    for row, tail in zip(rows, tails.values(), strict=True):
        assert is_close(row["sf"]["decimal"], tail, 19)
    assert is_close(Rebuilt(found, 12)(rows[1]["sf"]), tails["0.55"], 7)
    assert quantile["quantile"]["decimal"] == "0.55000000000000000000"
    assert quantile["quantile"]["equation"] == f"Eq(cdf_S(x), {quantile['p']['exact']})"
    assert last["quantile"] == {"exact": "oo", "decimal": "Infinity"}


@pytest.mark.parametrize("side", SIDES)
def test_a_gamma_convolution_has_the_moments_of_the_measure(side):
    found = answer(f"approximate {PAPER} --side {side} --kind gamma -n 4 --digits 30")
    terms, rebuilt = found[side]["terms"], Rebuilt(found)
    assert [term["rate"]["index"] for term in terms] == [1, 2, 3, 4]
    for read in (rebuilt, lambda value: sympy.Rational(value["decimal"])):
        seventh = sum(read(term["shape"]) / read(term["rate"]) ** 7 for term in terms)
        assert is_close(seventh, PAPER_SET[side]["thorin_moment"]["7"], 27)


def test_a_mixture_with_an_atom():
    found = answer(f"approximate {PAPER} -n 3 --atom --pade --digits 30")
    mixture, rebuilt = found["supremum"], Rebuilt(found)
    weights, rates = (list(map(rebuilt, column(mixture["terms"], x))) for x in ("weight", "rate"))
    assert is_close(rebuilt(mixture["atom"]) + sum(weights), 1)
    mean = sum(weight / rate for weight, rate in zip(weights, rates, strict=True))
    assert is_close(mean, PAPER_SET["supremum"]["thorin_moment"]["1"])
    assert [len(rows) for rows in mixture["pade"].values()] == [7, 4, 4]


def test_the_identity():
    found = answer(f"verify {PAPER} --digits 30")
    assert [found[key] for key in ("case", "order", "verdict", "holds")] == [
        "I-A",
        9,
        "proved",
        True,
    ]
    assert_both(found["m_1"], PAPER_SET["supremum"]["thorin_moment"]["1"], Rebuilt(found))
    z = sympy.Symbol("z")
    kappa = sympy.Rational(187, 64)
    cgf = -sympy.log(1 - (1 - sympy.sqrt(1 + 2 * kappa * z - kappa * z**2)) / kappa + 4 * z)
    for row in found["orders"][:3]:
        assert sympy.Rational(row["left"]["exact"]) == cgf.diff(z, row["k"]).subs(z, 0)
        assert_both(row["right"], row["left"]["exact"], Rebuilt(found))


@pytest.mark.parametrize(
    ("using", "matched"), [("-n 2", 3), ("-n 2 --atom", 4), ("-n 3 --kind gamma", 6)]
)
def test_approximants_fail_past_their_order(using, matched):
    assert answer(f"verify {PAPER} {using} --order {matched}")["using"]["matched_order"] == matched
    run = nigwh(f"verify {PAPER} {using} --format json")
    found = json.loads(run.out)
    assert (run.code, found["verdict"], found["failed_order"]) == (1, "refuted", matched + 1)


def test_ruin():
    tails = SETS["paper: PS 1"]["neg_infimum"]["sf"]
    found = answer(f"ruin {PS_1} --digits 20", *(f"--x={x}" for x in tails))
    for row, tail in zip(found["probabilities"], tails.values(), strict=True):
        assert is_close(row["probability"]["decimal"], tail, 19)
    assert found["exponent"]["exact"] == "4/25"
    assert_both(found["constant"], "0.73382714607669872", Rebuilt(found, 30), 16)


@pytest.mark.slow
@pytest.mark.parametrize("entry", DATA["options"], ids=lambda entry: entry["kind"])
def test_options(entry):
    spots = " ".join(f"--spot {spot}" for spot in entry["value"])
    given = flags(entry["parameters"])
    found = answer(f"{entry['kind']} {given} --rate {entry['rate']} {spots} --digits 20")
    assert_both(found["boundary"], entry["boundary"], Rebuilt(found, 30), 19)
    for row, value in zip(found["values"], entry["value"].values(), strict=True):
        assert is_close(row["value"]["decimal"], value, 19)


def test_the_risk_neutral_drift_and_the_papers_put_table():
    found = answer(f"put {PUT} --spot 50 -n 3 -n 2")
    assert sympy.sympify(found["parameters"]["mu"]["exact"]) == sympy.sympify("sqrt(47)/4 - 99/100")
    assert column(found["approximations"], "n") == [3, 2]
    assert_both(found["approximations"][0]["value"], "87.212858", Rebuilt(found, 40), 7)


@pytest.mark.parametrize(
    "line",
    [
        f"verify {SIGNED} -n 2 --order 3",
        f"verify {PAPER} -n 1 --order 2 --kind gamma",
        f"approximate {PAPER} -n 1 --pade --side supremum --side neg_infimum",
        f"distribution {PAPER} -n 2 --atom --x 0 --x 1 --z 1",
        f"ruin {PS_1} --x 0 -n 2 -n 3",
        f"derive hankel {PAPER}",
        f"derive cumulant-identity {SIGNED} -k 2",
    ],
)
def test_closed_forms_give_the_decimals_and_shadow_nothing(line):
    found = answer(f"{line} --digits 20")
    rebuilt = Rebuilt(found, 50)
    numbers = [value for value in values_in(found) if value["decimal"] is not None]
    assert len(numbers) > 8
    assert [x for x in numbers if not is_close(rebuilt(x), x["decimal"], 19)] == []
    assert [name for name in found["definitions"] if hasattr(sympy, name)] == []


@pytest.mark.parametrize("digits", [1, 2, 15, 5000])
def test_a_decimal_keeps_all_its_digits(digits):
    found = answer(f"verify {PAPER} --digits {digits}")
    for value in values_in(found):
        assert re.fullmatch(r"-?\d+(\.\d+)?(e[-+]\d+)?", value["decimal"])
        assert len(Decimal(value["decimal"]).as_tuple().digits) == digits


def test_integers_too_long_for_python_are_written():
    limit = sys.get_int_max_str_digits()
    given = "--theta 1+1e-500 --sigma 1 --kappa 1 --q 1"
    exact = answer(f"verify {given} --order 9")["orders"][-1]["left"]
    assert len(exact["exact"].partition("/")[0]) > 4300
    assert abs(mpq(exact["exact"]) / mpq(Fraction(exact["decimal"])) - 1) < 1e-14
    assert sys.get_int_max_str_digits() == limit


def test_past_the_budget_closed_forms_are_left_out_and_that_is_said(monkeypatch):
    monkeypatch.setattr(sheet, "JSON_BUDGET", 5000)
    run = nigwh(f"moments {PAPER} --order 40 --digits 30 --format json")
    found = json.loads(run.out)
    rows = found["supremum"]["orders"]
    assert (run.code, found["complete"], rows[-1]["thorin_moment"]["exact"]) == (0, False, None)
    assert "--exact" in run.err
    assert is_close(
        rows[-1]["thorin_moment"]["decimal"], PAPER_SET["supremum"]["thorin_moment"]["40"]
    )
    rebuilt = Rebuilt(found)
    assert all(is_close(rebuilt(x), x["decimal"]) for x in values_in(found) if x["exact"])
    assert answer(f"moments {PAPER} --order 12 --exact")["complete"]


def test_past_the_budget_a_root_keeps_its_polynomial(monkeypatch):
    monkeypatch.setattr(sheet, "JSON_BUDGET", 4000)
    found = answer(f"approximate {PAPER} -n 8")
    assert found["complete"]
    assert found["supremum"]["terms"][7]["rate"]["polynomial"] == "Q_E8(z)"
    names = {"mgf_S": sympy.Lambda(sympy.Symbol("z"), 1 / (1 - 2 * sympy.Symbol("z")))}
    assert sympy.sympify(found["definitions"]["c_12"], names).doit() == 2**12


def test_exact_has_a_limit(monkeypatch):
    monkeypatch.setattr(sheet, "MAX_WRITTEN", 5000)
    run = nigwh(f"moments {PAPER} --order 40 --exact")
    assert (run.code, run.out) == (2, "")
    assert "limit" in run.err


def test_a_checked_derivation():
    found = answer(f"derive thorin-moment {PAPER} -k 2 --check --digits 30")
    assert found["holds"] is True
    assert "proved" in column(found["steps"], "status")
    last = found["steps"][-1]["equations"][-1]
    assert last["name"] == "m_2"
    assert_both(last["result"], PAPER_SET["supremum"]["thorin_moment"]["2"], Rebuilt(found))


@pytest.mark.parametrize(
    "line",
    [
        f"marginal {PS_1} --x 0 --p 1/4 --z 1/9 --order 2",
        f"extrema {PS_1} -T 1 --x 1 --y 0 --order 2",
        pytest.param(f"passage {PS_1} --level -1 --t 1 --q 1", marks=pytest.mark.slow),
        f"european call {PUT} -T 1 --greeks",
        pytest.param(
            f"barrier put {PUT} -T 1 --barrier 120 --kind up-and-out --diff spot",
            marks=pytest.mark.slow,
        ),
        f"lookback call {PUT} -T 1",
        pytest.param(f"put {PUT} --diff spot", marks=pytest.mark.slow),
    ],
    ids=lambda line: line.split()[0],
)
def test_every_name_is_defined_and_every_constant_can_be_rebuilt(line):
    found = answer(f"{line} --digits 3 --exact")
    rebuilt, forms = Rebuilt(found, 15), [x["exact"] for x in values_in(found) if x["exact"]]
    assert all(x.is_Float for x in rebuilt.names.values() if not isinstance(x, sympy.Lambda))
    words = set(re.findall(r"\b[A-Za-z]\w+", " ".join([*forms, *found["definitions"].values()])))
    assert {x for x in words if not hasattr(sympy, x)} - {*found["definitions"]} <= {"True"}


def test_two_laws_of_one_kind_have_two_names():
    """The Laplace transform at q is a tail of the extremum at that rate."""
    found = answer(f"passage {PS_1} --level -1 --q 1 --q 2 --digits 8")
    rebuilt = Rebuilt(found, 8)
    values = column(found["transforms"], "laplace_transform")
    assert [is_close(rebuilt(x), x["decimal"], 5) for x in values] == [True, True]
    ruins = answer(f"ruin {PS_1} -T 1 -T 2 --digits 3")
    assert len({x["probability"]["exact"] for x in ruins["horizons"]}) == 2


@pytest.mark.slow
@pytest.mark.parametrize("entry", DATA["options"], ids=lambda entry: entry["kind"])
def test_the_closed_form_of_a_perpetual_value(entry):
    spot, value = list(entry["value"].items())[1]
    found = answer(
        f"{entry['kind']} {flags(entry['parameters'])} --rate {entry['rate']} --spot {spot}"
    )
    assert is_close(Rebuilt(found, 10)(found["values"][0]["value"]), value, 6)
