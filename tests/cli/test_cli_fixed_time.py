"""The commands for the process, for a fixed time and for Greeks, against independent values.

The 20-digit values are from a separate implementation of the inversion, at two step sizes.
"""

import shlex

import pytest
import sympy
from console import PS_1, Rebuilt, answer, is_close
from reference import SETS

STOCK = "--alpha 15 --beta -5 --delta 0.5"
MARKET = f"{STOCK} --rate 5% --dividend 2%"
DRIFTING = f"{STOCK} --mu '3/100 - (sqrt(200) - sqrt(209))/2'"  # the market's drift
WAYS = ["parameters", "alpha_beta", "scipy", "ghyp", "rugarch", "moments"]


def decimal(tree, path):
    for key in path.split():
        tree = tree[key][0] if isinstance(tree[key], list) else tree[key]
    return tree["decimal"]


@pytest.mark.parametrize(
    ("line", "path", "expected"),
    [
        (f"marginal {DRIFTING} --x -8", "points cdf", "8.4344735342588910531e-36"),
        (f"marginal {DRIFTING} --p 1-0.16272327174265679392", "quantiles quantile", "0.2"),
        (f"marginal {STOCK} --t 3 --order 1", "orders moment", "-15/(2*sqrt(200))"),
        (f"extrema {DRIFTING} -T 1 --x 5", "supremum points sf", "6.2863601526524299170e-42"),
        (f"extrema {DRIFTING} -T 1 --z 1", "supremum transforms mgf", "1.1608428686879746555"),
        (
            f"extrema {DRIFTING} -T 1 --x 0.2 --y 0.05 --digits 12",
            "joint cdf",
            "marginal - 0.024051623398933586770",
        ),
        (f"passage {DRIFTING} --level 0.2", "points pdf", "0.28109861725404431782"),
        (f"passage {DRIFTING} --level -0.2", "points cdf", "0.24126213934426116927"),
        (f"ruin {DRIFTING} --x 0.2 -T 1", "horizons probability", "0.24126213934426116927"),
        (f"european call {MARKET} -T 1", "values value", "9.0078271037453650388"),
        (
            f"barrier call {MARKET} -T 1 --strike 70 --spot 100 --barrier 80 --kind Down_and_In",
            "values value",
            "1.8522836175943446113",
        ),
        (f"lookback put {MARKET} -T 1", "values value", "12.402922061106475178"),
        (f"lookback call {MARKET} -T 0 --strike 90 --extremum 120", "values value", "30"),
    ],
    ids=lambda text: text.split()[0],
)
def test_a_reference_value(line, path, expected):
    if "marginal -" in expected:
        below = decimal(answer(f"marginal {DRIFTING} --x 0.05"), "points cdf")
        expected = expected.replace("marginal", below)
    assert is_close(decimal(answer(line), path), expected, 11)


def test_the_chance_of_passage_is_that_of_ruin():
    x, tail = next(iter(SETS["paper: PS 1"]["neg_infimum"]["sf"].items()))
    found = answer(f"passage {PS_1} --level -{x} --p 1 --q 0 --digits 10 --no-exact")
    assert is_close(decimal(found, "probability"), tail, 9)
    assert is_close(decimal(found, "transforms laplace_transform"), tail, 9)
    assert decimal(found, "quantiles quantile") == "Infinity"


def test_the_closed_forms_of_the_law_of_x_give_its_decimals():
    found = answer(f"marginal {STOCK} --x 0.1 --z 1 --order 2")
    rebuilt = Rebuilt(found, 8)
    for value in (found["points"][0]["pdf"], found["transforms"][0]["mgf"]):
        assert is_close(rebuilt(value), value["decimal"], 6)


@pytest.mark.parametrize("way", WAYS)
def test_each_convention_reads_back_as_the_same_process(way):
    found = answer("convert --alpha 5 --beta 3 --delta 2 --mu 1/7")
    typed = (f"--{k.replace('_', '-')} {shlex.quote(x['exact'])}" for k, x in found[way].items())
    assert answer(f"convert {' '.join(typed)}") == found


def test_a_tilt_and_a_change_of_scale():
    found = answer("convert --alpha 5 --beta 1 --delta 1 --mu 1 --esscher 2 --space -2 --time 3")
    assert [x["exact"] for x in found["alpha_beta"].values()] == ["5/2", "-3/2", "6", "-6"]


def test_the_vega_of_a_perpetual_put():
    line = "put --theta -0.1 --sigma 0.2 --kappa 0.2 --rate 5% --risk-neutral --diff sigma"
    found = answer(f"{line} --digits 8")
    assert decimal(found, "derivatives derivative") == "99.149308"
    assert "greeks" not in found


@pytest.mark.parametrize(
    "inputs",
    [
        "--a 3 --b -1 --scale 0.4 --rate -0.01 --dividend 0",
        pytest.param(
            "--variance 0.04 --skewness -0.5 --excess-kurtosis 2 --mean 0 --rate 0.03",
            marks=pytest.mark.slow,
        ),
    ],
    ids=["risk neutral", "given drift"],
)
def test_every_greek_is_a_central_difference_of_prices(inputs):
    words = f"{inputs} --strike 90 --maturity 0.5 --spot 100".split()
    given, h = dict(zip(words[::2], words[1::2], strict=True)), sympy.Rational(1, 10**8)

    def price(flag, step):
        moved = given | {flag: sympy.Rational(given[flag]) + step}
        line = " ".join(f"{name} {value}" for name, value in moved.items())
        found = answer(f"european put {line} --digits 30 --no-exact")
        return sympy.Rational(decimal(found, "values value"))

    found = answer(f"european put {' '.join(words)} --greeks")
    slopes = {f"--{x['input'].replace('_', '-')}": x["derivative"] for x in found["derivatives"]}
    slopes["--spot"] = found["greeks"][0]["delta"]
    assert slopes.keys() == given.keys()
    for flag, slope in slopes.items():
        assert is_close(slope["decimal"], (price(flag, h) - price(flag, -h)) / (2 * h), 10)
    bend = price("--spot", h) - 2 * price("--spot", 0) + price("--spot", -h)
    assert is_close(decimal(found, "greeks gamma"), bend / h**2, 9)


def test_a_fresh_lookback_at_the_money_has_every_greek_but_gamma():
    """The value is homogeneous in the spot and the strike."""
    found = answer(f"lookback call {STOCK} --rate 5% -T 1 --strike 100 --diff spot --diff strike")
    assert set(found["greeks"][0]) == {"spot", "delta"}
    paths = "greeks delta", "derivatives derivative"
    slopes = sum(sympy.Rational(decimal(found, path)) for path in paths)
    assert is_close(decimal(found, "values value"), 100 * slopes, 13)
