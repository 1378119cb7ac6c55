"""What the pictures draw, read back from the axes and held against values from elsewhere."""

import io
import math
import subprocess
import sys

import numpy
import pytest
import sympy
from matplotlib import pyplot
from matplotlib.figure import Figure
from reference import DATA, PAPER, SETS, SIGNED, exact, factorization, law_of, process

from nigwh_sym import (
    NIG,
    InputError,
    LimitError,
    MissingExtraError,
    PerpetualCall,
    PerpetualPut,
    Ruin,
    WienerHopf,
    plot,
)

NINE = {entry["case"]: name for name, entry in reversed(SETS.items()) if "case" in entry}
WH = factorization(PAPER)
S = WH.supremum
PS1 = Ruin(process(SETS["paper: PS 1"]["parameters"]))
PUT = PerpetualPut(process(DATA["options"][0]["parameters"]), rate="1/100", strike=100)
PICTURES = {
    "cases": lambda **style: plot.cases(WH, **style),
    "distribution": lambda **style: plot.distribution(S, x=[1, 2], **style),
    "errors": lambda **style: plot.errors(S, S.exponential_mixture(2), x=[1, 2], **style),
    "laplace_exponent": lambda **style: plot.laplace_exponent(WH, **style),
    "option": lambda **style: plot.option(PUT, spots=[1, 50], **style),
    "risk": lambda **style: plot.risk(WH.process.at(1), **style),
    "ruin": lambda **style: plot.ruin(PS1, x=[1, 2], **style),
    "thorin_measure": lambda **style: plot.thorin_measure(S, **style),
}


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture
def no_figures():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def parameters(name):
    values = SETS[name]["parameters"]
    return [float(exact(values[key])) for key in ("theta", "sigma", "kappa", "mu", "q")]


def branch_points(theta, sigma, kappa):
    return sorted(numpy.roots([-kappa * sigma**2, -2 * kappa * theta, 1]))


def lines(ax, label):
    return [line for line in ax.lines if line.get_label().startswith(label)]


def curve(ax, label):
    (line,) = lines(ax, label)
    return line.get_xydata().T


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def near(expected, rel=1e-7):
    return pytest.approx(expected, rel=rel, abs=0)


def test_the_public_names_are_the_pictures():
    assert plot.__all__ == list(PICTURES)


@pytest.mark.parametrize("name", PICTURES)
def test_a_picture_draws_on_the_given_axes_and_renders(name, ax, no_figures):
    assert PICTURES[name](ax=ax) is ax
    assert ax.get_xlabel() and ax.get_ylabel() and legend(ax)
    assert not pyplot.get_fignums()
    ax.figure.savefig(image := io.BytesIO(), format="png", dpi=30)
    assert image.getvalue().startswith(b"\x89PNG")


def test_without_axes_each_picture_gets_a_figure_of_its_own(no_figures):
    first, second = plot.cases(WH), plot.cases(WH)
    assert first.figure is not second.figure
    assert len(pyplot.get_fignums()) == 2


@pytest.mark.parametrize("case", NINE)
def test_the_exponent_is_drawn_with_the_roots_of_its_case(case, ax):
    theta, sigma, kappa, mu, q = parameters(NINE[case])

    def psi(z):
        p = numpy.maximum(1 - 2 * kappa * theta * z - kappa * sigma**2 * z**2, 0)
        return (1 - numpy.sqrt(p)) / kappa + mu * z

    plot.laplace_exponent(factorization(NINE[case]), ax=ax)
    z, drawn = curve(ax, r"$\psi(z)$")
    assert [z[0], z[-1]] == near(branch_points(theta, sigma, kappa))
    assert all(numpy.diff(z) > 0)
    assert drawn[1:-1] == pytest.approx(psi(z[1:-1]), abs=1e-6)
    assert drawn[[0, -1]] == pytest.approx(1 / kappa + mu * z[[0, -1]], abs=1e-6)
    roots = numpy.array([x for line in lines(ax, "root") for x in line.get_xdata()])
    numeral, letter = case.split("-")
    assert (sum(roots > 0), sum(roots < 0)) == (numeral != "I", letter != "A")
    assert psi(roots) == pytest.approx(q, abs=1e-3)  # ψ is vertical at a branch point
    assert ax.get_title().startswith(f"Case {case}:")


@pytest.mark.parametrize("name", [*NINE.values(), "complex roots", "q = 0, no Cramer root"])
def test_each_name_on_the_map_stands_in_its_own_case(name, ax):
    theta, sigma, kappa, mu, q = parameters(name)
    rho_hat, rho = branch_points(theta, sigma, kappa)

    def case_at(mu, q):
        gaps = (round(1 / kappa + mu * end - q, 5) for end in (rho, rho_hat))
        first, second = (int(numpy.sign(gap)) for gap in gaps)
        return f"{['III', 'II', 'I'][first]}-{'CBA'[second]}"

    plot.cases(factorization(name), ax=ax)
    to_data = ax.transAxes + ax.transData.inverted()
    names = {text.get_text(): to_data.transform(text.get_position()) for text in ax.texts}
    for case in set(NINE) - {"III-C"}:  # that one is a point, and its name stands beside it
        assert case_at(*names[case]) == case
    marks = {line.get_marker(): line.get_xydata()[0] for line in ax.lines}
    assert "III-C" in names and case_at(*marks["o"]) == "III-C"
    assert marks["*"] == near([mu, q])
    assert abs(mu) < ax.get_xlim()[1] and q < ax.get_ylim()[1]


def test_the_signed_measure_is_the_one_of_the_paper(ax):
    theta, sigma, kappa, mu, q = parameters(SIGNED)
    plot.thorin_measure(law_of(SIGNED), ax=ax)
    assert curve(ax, "change of sign")[0] == near([127 / 8])
    assert curve(ax, "atom at 1.81, mass 1")[0] == near([1.805903], rel=1e-6)
    (below, negative), (above, positive) = curve(ax, "negative"), curve(ax, "positive")
    assert below[0] == near(2.030776, rel=1e-4) and below[-1] == near(127 / 8)
    assert all(negative[:-1] < 0) and all(positive > 0)

    # The density is the jump of ψ′/(q − ψ) across the cut, over 2πi.
    u = numpy.concatenate([below[10:-1], above[10:]])
    root = numpy.sqrt(1 - 2 * kappa * theta * u - kappa * sigma**2 * u**2 + 0j).conj()
    slope = ((theta + sigma**2 * u) / root + mu) / (q - (1 - root) / kappa - mu * u)
    drawn = numpy.concatenate([negative[10:-1], positive[10:]])
    assert drawn == near(slope.imag / math.pi, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "side", "entries"),
    [
        # The total mass is 1/2 + atan(μ√κ/σ)/π.
        (PAPER, "supremum", [r"$\rho$ = 2.16", "positive density, mass 0.0462"]),
        ("gamma factors", "supremum", [r"$\rho$ = 0.448", "atom at 0.448, mass 0.5"]),
        (
            "paper: PS 2",
            "neg_infimum",
            [r"$-\hat\rho$ = 0.5", "negative density, mass −0.304", "atom at 0.5, mass 0.5"],
        ),
    ],
)
def test_the_legend_gives_the_masses(name, side, entries, ax):
    assert legend(plot.thorin_measure(law_of(name, side), ax=ax)) == entries


def test_a_change_of_sign_beyond_the_picture_is_still_told(ax):
    plot.thorin_measure(law_of("one root on the left"), ax=ax)
    assert "change of sign at 5.5, off the picture" in legend(ax)  # c/b = 1.375/0.25
    assert any(entry.startswith("negative density") for entry in legend(ax))


@pytest.mark.parametrize(("name", "side"), [(PAPER, "supremum"), ("complex roots", "neg_infimum")])
def test_the_tail_and_the_cdf_are_the_reference_values(name, side):
    table = SETS[name][side]["sf"]
    tail, cdf = Figure().subplots(2)
    plot.distribution(law_of(name, side), kind="sf", x=reversed(table), ax=tail)
    plot.distribution(law_of(name, side), x=list(table), ax=cdf)
    x, expected = numpy.array(list(table.items()), float).T
    assert curve(tail, "$") == near(numpy.array([x, expected]))
    assert curve(cdf, "$") == near(numpy.array([x, 1 - expected]))
    assert (tail.get_yscale(), cdf.get_yscale()) == ("log", "linear")


def test_the_density_and_the_errors_where_the_law_is_gamma():
    # In case III-C the law is Γ(1/2, ρ), and its mixture of one term has the rate 2ρ.
    law, rho = law_of("gamma factors"), branch_points(*parameters("gamma factors")[:3])[1]
    both = law.exponential_mixture(1), law.gamma_convolution(1)
    density, errors = Figure().subplots(2)
    plot.distribution(law, *both, kind="pdf", x=numpy.array([0, 0.5, 3]), ax=density)
    x, drawn = curve(density, "$S$")
    assert math.isnan(drawn[0])
    assert drawn[1:] == near(numpy.sqrt(rho / (math.pi * x[1:])) * numpy.exp(-rho * x[1:]))
    assert curve(density, "1 exponential")[1] == near(2 * rho * numpy.exp(-2 * rho * x))

    x, gaps = curve(plot.errors(law, both[0], ax=errors), "1 exponential")
    assert gaps == near([abs(math.erfc((rho * at) ** 0.5) - math.exp(-2 * rho * at)) for at in x])
    assert (errors.get_xscale(), errors.get_yscale()) == ("log", "log")
    plot.errors(law, both[1], x=[1, 2], ax=errors)
    assert set(curve(errors, "1 gamma law (below 1e-16)")[1]) == {1e-16}


@pytest.mark.parametrize(("kind", "last"), [("cdf", 0.99), ("sf", 1e-4)])
def test_the_default_points_cover_the_law_at_the_scale_of_daily_returns(kind, last, ax):
    law = WienerHopf(NIG.from_alpha_beta(78.2, 7.3, 0.024, -0.0019), "1/250").supremum
    x, y = curve(plot.distribution(law, kind=kind, ax=ax), "$S$")
    assert x[0] == 0 and y[0] == (kind == "sf")
    assert min(y[-1], 1 - y[-1]) == near(min(last, 1 - last), rel=0.4)


def test_two_laws_on_one_axes_share_a_label(ax):
    plot.distribution(S, S.exponential_mixture(2, atom=True), x=[1], ax=ax)
    assert ax.get_ylabel() == r"$P(S \leq x)$"
    plot.distribution(WH.neg_infimum, WH.neg_infimum.gamma_convolution(2), x=[1], ax=ax)
    assert ax.get_ylabel() == "probability"
    assert legend(ax)[1:] == ["2 exponentials and an atom", "${-}I$, exact", "2 gamma laws"]


def test_ruin_with_its_mixture_and_its_leading_term(ax):
    table = SETS["paper: PS 1"]["neg_infimum"]["sf"]
    x, expected = numpy.array(list(table.items()), float).T
    plot.ruin(PS1, n=5, x=table.keys(), ax=ax)
    assert curve(ax, "exact")[1] == near(expected)
    assert curve(ax, "leading term")[1] == near(0.73382714607669872 * numpy.exp(-0.16 * x))
    # Far out only the first of the paper's five terms is left.
    first = 0.73382866742186084 * math.exp(-0.16000002709200613 * x[-1])
    assert curve(ax, "5 exponentials")[1][-1] == near(first)


def test_a_leading_term_is_drawn_only_where_it_is_a_probability(ax):
    plot.ruin(Ruin(process(SETS["paper: PS 2"]["parameters"])), ax=ax)
    x, drawn = curve(ax, "leading term")
    assert drawn == near(0.58036339013109773 * numpy.exp(-x / 2) / numpy.sqrt(math.pi * x / 2))
    assert max(drawn) <= 1 and list(curve(ax, "exact")[:, 0]) == [0, 1]


def test_certain_ruin_says_so(ax):
    assert set(curve(plot.ruin(Ruin(WH.process), n=3, ax=ax), "certain")[1]) == {1}


@pytest.mark.parametrize("entry", DATA["options"], ids=lambda entry: entry["kind"])
def test_an_option_is_drawn_at_the_reference_prices(entry, ax):
    kind, side = {"put": (PerpetualPut, -1), "call": (PerpetualCall, 1)}[entry["kind"]]
    strike, boundary = float(entry["strike"]), float(entry["boundary"])
    option = kind(process(entry["parameters"]), rate=exact(entry["rate"]), strike=entry["strike"])
    plot.option(option, spots=list(entry["value"]), ax=ax)
    assert near(numpy.array(list(entry["value"].items()), float)) == curve(ax, "exact").T

    whole = plot.option(option, ax=Figure().subplots())
    assert curve(whole, "boundary")[:, 0] == near([boundary, side * (boundary - strike)])
    spots, payoff = curve(whole, "payoff")
    assert spots[1] == strike and payoff == near(numpy.maximum(side * (spots - strike), 0))
    (shaded,) = whole.patches
    corners = shaded.get_patch_transform().transform(shaded.get_path().vertices)[:, 0]
    assert side * min(side * corners) == near(boundary)


def test_the_mixture_gives_the_prices_of_the_paper(ax):
    plot.option(PUT, n=3, spots=[5, 50, 100], ax=ax)
    assert curve(ax, "3 exponentials")[1] == near([95.010756, 87.212858, 85.163045])


def test_a_call_that_is_never_exercised_is_worth_the_spot(ax):
    plot.option(PerpetualCall(PUT.process, rate="1/100", strike=100), ax=ax)
    spots, value = curve(ax, "exact")
    assert value == near(spots)
    assert "never exercised" in ax.get_title() and legend(ax) == ["exact", "payoff"]


SYMBOLIC = WienerHopf(WH.process, sympy.Symbol("q", positive=True))


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: plot.laplace_exponent(WH.process), "is not a factorization"),
        (lambda: plot.cases(S), "is not a factorization"),
        (lambda: plot.cases(SYMBOLIC), "hold the symbol q"),
        (lambda: plot.thorin_measure(SYMBOLIC.supremum), "hold the symbol q"),
        (lambda: plot.thorin_measure(WH), "is not a law"),
        (lambda: plot.distribution(S, kind="tail"), "none of cdf, sf, pdf"),
        (lambda: plot.distribution(S, [1, 2]), "is not an approximant"),
        (lambda: plot.distribution(S, WH.neg_infimum.exponential_mixture(2)), "belongs to"),
        (lambda: plot.distribution(S, x=1), "not a sequence of points"),
        (lambda: plot.distribution(S, x="12"), "not a sequence of points"),
        (lambda: plot.distribution(S, x=numpy.ones((2, 2))), "not a sequence of points"),
        (lambda: plot.distribution(S, x=[]), "x is empty"),
        (lambda: plot.distribution(S, x=[1, math.inf]), "cannot be plotted"),
        (lambda: plot.distribution(S, x=[math.nan]), "x = nan"),
        (lambda: plot.distribution(S, x=[1j]), "x = "),
        (lambda: plot.errors(S), "nothing to compare"),
        (lambda: plot.ruin(WH.process), "is not a ruin problem"),
        (lambda: plot.ruin(PS1, n=0), "n = 0"),
        (lambda: plot.option(PS1), "is not an option"),
        (lambda: plot.option(PUT, spots=[-1]), "spot ≥ 0"),
        (lambda: plot.cases(WH, ax=Figure()), "not a matplotlib Axes"),
    ],
)
def test_bad_input_names_its_cause_and_leaves_no_figure(draw, cause, no_figures):
    with pytest.raises(InputError, match=cause):
        draw()
    assert not pyplot.get_fignums()


def test_values_past_the_range_of_floats_are_refused(ax):
    with pytest.raises(LimitError, match="1e300"):
        plot.distribution(S, x=["1e400"], ax=ax)


@pytest.mark.parametrize("name", PICTURES)
def test_without_matplotlib_a_picture_says_how_to_install_it(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(MissingExtraError, match="pip install matplotlib"):
        PICTURES[name]()


def test_the_module_imports_without_matplotlib():
    code = (
        "import sys; sys.modules['matplotlib'] = sys.modules['numpy'] = None\n"
        "import nigwh_sym.plot\n"
        "from nigwh_sym import *\n"
        "print(plot.cases.__name__)"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("cases\n", "")
