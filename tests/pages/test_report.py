"""The report: that it compiles, how long it is, and that its formulas in letters are true."""

import math
import re

import pytest
from processes import FITTED, FREE
from reference import PAPER, SETS, every_set, factorization
from sympy import Integral, Rational, pi, symbols
from tex import compile_document, displays, katex_errors, needs_katex, needs_pdflatex

from nigwh_sym import NIG, InputError, WienerHopf, evaluate, report
from nigwh_sym.derivations.premises import ANGLE, CONSTANTS, FACTORS
from nigwh_sym.pages.results import HATTED, MASSES, ROOTS, Results

q = symbols("q")
RISK_NEUTRAL = WienerHopf(FITTED, "0.0367")
SIXTEEN_DIGITS = NIG(theta=-0.1 / 3, sigma=2**0.5 / 7, kappa=0.3**0.5, mu=1 / 70)
FITS = {
    "edge": WienerHopf(NIG.from_scipy("89.1127", "89.1122", "0.000123", "0.000002"), "1/250"),
    "floats": WienerHopf(SIXTEEN_DIGITS, 0.1 / 7),
    "neutral floats": WienerHopf(SIXTEEN_DIGITS.risk_neutral(0.1 / 7, "1%"), 0.1 / 7),
    "round": WienerHopf(NIG.from_alpha_beta(15, -5, "0.5"), 1),
    "ghyp": WienerHopf(NIG.from_ghyp(0.8123456, 0.00091, 0.012345678, -0.00061), 1 / 252),
    "huge scale": WienerHopf(NIG.from_alpha_beta("1.234567e-5", "-1.1e-6", 1234567890.5), "0.05"),
    "never killed": WienerHopf(FITTED, 0),
}


def pages(tex, directory):
    return int(re.search(r"\((\d+) pages?", compile_document(tex, directory))[1])


def assert_short(wh, directory):
    for derivations, most in ((False, 4), (True, 16)):
        tex = report(wh, derivations=derivations)
        assert pages(tex, directory) <= most
        assert re.findall(r"(?<![\d.])\d{9,}", tex) == []


@needs_pdflatex
def test_a_risk_neutral_fit_has_a_short_report_that_opens_as_typed(tmp_path):
    assert_short(RISK_NEUTRAL, tmp_path)
    head = report(RISK_NEUTRAL, derivations=False).partition(r"\subsection")[0]
    assert all(x in head for x in ("12.3407", "-5.8831", "0.7543", "0.0367", "risk-neutral drift"))


@pytest.mark.slow
@needs_pdflatex
@pytest.mark.parametrize("name", FITS)
def test_any_fit_has_a_short_report(name, tmp_path):
    assert_short(FITS[name], tmp_path)


def test_equal_processes_keep_their_own_wording():
    given, twin = NIG.from_alpha_beta("5.00", 3, 1), NIG(theta="3/4", sigma="1/2", kappa="1/4")
    first, second = (report(WienerHopf(X, 1), derivations=False) for X in (given, twin))
    assert given == twin and r"\alpha = 5.00" in first and "5.00$" not in second


def test_the_results_come_first():
    whole, results = (report(factorization(PAPER), derivations=x) for x in (True, False))
    assert whole.startswith(results.partition(r"\par\endgroup")[0]) and len(whole) > 2 * len(
        results
    )


@pytest.mark.slow
@every_set
@needs_pdflatex
@needs_katex
def test_the_report_compiles_and_parses(name, tmp_path):
    tex = report(factorization(name), name)
    compile_document(tex, tmp_path)
    assert len(displays(tex)) > 20 and katex_errors(displays(tex)) == []


def test_the_report_holds_the_reference_digits():
    tex = report(factorization(PAPER), digits=25, derivations=False)
    for k in "12":
        assert SETS[PAPER]["supremum"]["thorin_moment"][k].lstrip("0.")[:24] in tex


def value_of(row, script, **letters):
    """The right side of a row of the report, as a complex number."""
    script.give(**letters)
    return complex(evaluate(script.value(row.split(" = ")[-1]) + pi, 20)) - math.pi  # it may be 0


@every_set
def test_the_roots_in_angles_are_the_roots(name):
    wh = factorization(name)
    found = [value_of(row, Results(wh, 1, 1, 10, "auto").script) for row in ROOTS]
    assert found == pytest.approx([complex(wh.zeta), complex(wh.zeta_hat)], rel=1e-12, abs=1e-12)


@every_set
def test_the_four_constants_in_angles_are_the_constants(name):
    results = Results(factorization(name), 1, 1, 10, "auto")
    results.script.premise("", *CONSTANTS)
    for law in results.laws:
        found = [value_of(row, results.script) for row in (CONSTANTS if law.side > 0 else HATTED)]
        assert found == pytest.approx([*map(complex, law.thorin.constants)], rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("wh", [factorization(PAPER), RISK_NEUTRAL], ids=["paper", "fitted"])
def test_the_masses_and_the_factors_in_letters_are_the_laws(wh):
    results, u, z = Results(wh, 1, 1, 10, "auto"), symbols("u"), Rational(-1, 9)
    results.script.give(z=z)
    results.script.premise("", ANGLE)
    for law, row, factor in zip(results.laws, FACTORS, (wh.plus, wh.minus), strict=True):
        mass = value_of(MASSES[law.side], results.script, u=Rational(30))
        spread = evaluate(Integral(law.thorin.density(u).args[0].expr, (u, 30, "oo")), 12)
        assert mass + float(spread) == pytest.approx(float(law.thorin.mass), abs=1e-9)
        assert value_of(row, results.script) == pytest.approx(complex(factor(z)), rel=1e-12)


def test_another_tools_parameters_lead_to_ours():
    tex = report(FITS["ghyp"], order=1, n=1, derivations=False).replace(" ", "")
    assert r"$\kappa=1/\text{alphabar}$" in tex and r"$\beta=\theta/\sigma^2$" in tex


@needs_pdflatex
@pytest.mark.parametrize("case", [None, pytest.param("II-A", marks=pytest.mark.slow)])
def test_reports_of_symbols(case, tmp_path):
    tex = report(WienerHopf(FREE, q, case=case), order=2, n=2)
    compile_document(tex, tmp_path)
    assert ("the case is II-A" in tex.partition(r"\subsection")[0]) == bool(case)


@needs_pdflatex
@pytest.mark.parametrize("numbers", ["exact", "decimal"])
def test_other_numbers(numbers, tmp_path):
    tex = report(RISK_NEUTRAL, order=1, numbers=numbers, derivations=False)
    compile_document(tex, tmp_path)
    assert (r"\sqrt{183878142}" in tex) == (numbers == "exact")  # (α² − β²)·10⁸/64


@pytest.mark.parametrize(
    "bad", [{"title": 1}, {"numbers": "all"}, {"derivations": "no"}, {"substitutions": 1}]
)
def test_a_bad_argument_is_named(bad):
    with pytest.raises(InputError) as caught:
        report(factorization(PAPER), **bad)
    assert [caught.value.argument] == list(bad)


@needs_pdflatex
def test_a_title_stays_text(tmp_path):
    title = r"100% of $x_1 & \input{nothing} #θ"
    tex = report(factorization("gamma factors"), title, derivations=False)
    assert r"\input" not in tex and r"100\% of \$x\_1 \&" in tex
    compile_document(tex, tmp_path)
