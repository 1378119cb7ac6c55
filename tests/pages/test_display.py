"""LaTeX and notebook display of the public objects."""

import re
from functools import cache

import pytest
import sympy
from processes import FITTED, FREE, STOCK
from reference import PAPER, SIGNED, assert_digits, factorization, law_of
from sympy import Rational, symbols
from test_derivations import EXAMPLES
from tex import compile_document, displays, document, katex_errors, needs_katex, needs_pdflatex

from nigwh_sym import (
    NIG,
    BarrierCall,
    EuropeanCall,
    FirstPassage,
    Horizon,
    InputError,
    LookbackPut,
    PerpetualCall,
    PerpetualPut,
    Ruin,
    WienerHopf,
    contour_moment,
    derive,
    evaluate,
    latex,
    prove,
    simulate,
    verify_cumulants,
)

q, x, z = symbols("q x z")


@cache
def public_objects():
    wh, free = factorization(SIGNED), WienerHopf(FREE, q)
    S, mixture = wh.supremum, wh.supremum.exponential_mixture(4, atom=True)
    convolution = wh.neg_infimum.gamma_convolution(3)
    put = PerpetualPut(STOCK, rate=1, strike=100)
    year, passage = Horizon(FITTED, 1), FirstPassage(STOCK, -2)
    terms = {"rate": "0.0367", "strike": 100, "maturity": 1}
    call = EuropeanCall(FITTED, **terms)
    barrier = BarrierCall(FITTED, **terms, barrier=90, kind="down-and-out")
    return [
        *(wh.process, wh, wh.case, S, wh.neg_infimum, S.thorin, *S.thorin.jordan()),
        *(FREE, free, free.supremum, free.supremum.thorin, free.supremum.cumulant(2)),
        *(law_of("gamma factors").thorin, *law_of(PAPER).thorin.jordan()),
        *(mixture, mixture.hankel, mixture.rates[0], mixture.weights[1], mixture.atom),
        *(convolution, convolution.shapes[0], convolution.cdf(1), S.exponential_mixture(75)),
        *(S.exponential_mixture(75).hankel, S.thorin.moment(40), S.moment(4), S.quantile("1/2")),
        *(S.sf(1), S.pdf(x), S.levy_density(1), wh.plus(z), wh.minus(1), S.cgf_integral(1)),
        *(wh.process.pdf(1), prove(S.cumulant(1), S.moment(1)), prove(S.cumulant(1), 1)),
        *(verify_cumulants(wh), verify_cumulants(wh, 9, using=(mixture, convolution))),
        *(Ruin(STOCK), Ruin(STOCK.mirror), Ruin(FREE), Ruin(STOCK.mirror).constant, put),
        *(put.value(90), PerpetualCall(STOCK.risk_neutral(1), rate=1, strike=1)),
        simulate(wh, paths=10, step="1/10"),
        *(FITTED, WienerHopf(FITTED, "0.0367").plus(z), free.supremum.sf(x), Ruin(FREE).exponent),
        *(prove(x**2 >= 0), prove(x, x**2), prove([x, 1], [x, 1]), free.supremum.sf(1).diff(q)),
        *(FITTED.at("1/4"), FREE.at(q), FREE.at(q).cdf(x), FITTED.at(1).expected_shortfall("1%")),
        *(call, call.value(x), year, year.supremum, year.supremum.sf(x), year.joint_cdf(x, z)),
        *(passage, passage.cdf(x), year.supremum.moment(2), barrier, barrier.value(x).diff(x)),
        LookbackPut(STOCK, rate=0, maturity=1),
    ]


@cache
def in_a_notebook():
    return [obj._repr_latex_() for obj in public_objects()]


def test_every_public_object_has_a_display_and_a_short_repr():
    for obj, shown in zip(public_objects(), in_a_notebook(), strict=True):
        assert shown.startswith("$"), repr(obj)
        fitted = getattr(obj, "process", None) == FITTED  # whose four parameters are long radicals
        assert isinstance(obj, sympy.Expr) or len(repr(obj)) < (300 if fitted else 220)


@needs_pdflatex
@pytest.mark.parametrize("width", [pytest.param(240, marks=pytest.mark.slow), 345])
def test_every_public_object_fits_the_page(width, tmp_path):
    formulas = [latex(obj, width=width) for obj in public_objects()]
    # One formula is one block, which may be higher than a page. Only the width is promised.
    body = "\n".join(f"\\[\\smash{{{f}}}\\]" for f in formulas)
    compile_document(document(body, width), tmp_path)


@needs_katex
def test_every_display_parses_in_katex():
    assert katex_errors([shown[1:-1] for shown in in_a_notebook()]) == []


@pytest.mark.slow
@needs_katex
def test_derivations_parse_in_katex():
    formulas = []
    for build in EXAMPLES.values():
        text = build().markdown()
        formulas += re.findall(r"\$\$(.*?)\$\$", text, re.DOTALL)
        formulas += re.findall(r"\$(.*?)\$", re.sub(r"\$\$.*?\$\$", "", text, flags=re.DOTALL))
    assert len(formulas) > 200 and katex_errors(formulas) == []


def test_mathjax_meets_no_macro_inside_text():
    for shown in in_a_notebook():
        for text in re.findall(r"\\text\{((?:[^{}]|\{[^{}]*\})*)\}", shown):
            assert "\\" not in re.sub(r"\$.*?\$", "", text), shown


@pytest.mark.slow
@needs_pdflatex
def test_derivations_fit_the_page(tmp_path):
    body = "\n".join(latex(build()) for build in EXAMPLES.values())
    compile_document(document(body), tmp_path)


def test_a_moment_alone_shows_its_closed_form_and_in_company_its_name():
    wh = WienerHopf(NIG(theta=0, sigma=1, kappa=1, mu=1), q=1)
    moment = wh.supremum.thorin.moment(1)
    assert_digits(contour_moment(wh.supremum, 1), (1 + sympy.sqrt(2)) / 2, 13)
    assert latex(moment) == sympy.latex(moment) == r"\frac{1}{2} + \frac{\sqrt{2}}{2}"
    assert latex(moment**2, where=False) == sympy.latex(moment**2) == "m_{1}^{2}"
    assert latex(wh.neg_infimum.thorin.moment(2) * x, where=False) == r"\hat{m}_{2} x"


def test_a_guarded_sum_keeps_its_brackets_in_sympys_latex():
    value = STOCK.laplace_exponent(sympy.pi / 4)
    assert sympy.latex(x * value).count(r"\left(") == sympy.latex(value).count(r"\left(") + 1


def test_a_formula_in_symbols_states_what_it_excludes():
    tex = latex(WienerHopf(FREE, q).supremum.thorin.moment(1))
    assert r"q \ne 0" in tex and r"\kappa q \ne 2" in tex


def test_symbols_can_be_renamed():
    assert r"\nu" in latex(FREE.rho, names={"kappa": r"\nu"})
    renamed = derive.case(WienerHopf(FREE, q)).latex(names={"kappa": r"\nu"})
    assert not any(r"\kappa" in formula for formula in displays(renamed))


def test_a_proof_shows_its_relation_and_its_conditions():
    assert r"x^{2} \ge 0" in latex(prove(x**2 >= 0, given=x > 1))
    assert r"x \ne x^{2}" in latex(prove(x, x**2))
    assert r"$x > 1$" in latex(prove(abs(x), x, given=x > 1))


def test_a_rounded_parameter_is_not_said_to_be_equal():
    shown = latex(NIG.from_alpha_beta("123456789012/7654321098", "1.50", "1/3"), width=2000)
    assert r"$\alpha \approx 16.12903188$, $\beta = 1.50$, $\delta = 1/3$" in shown


def test_an_option_shows_its_terms_as_typed():
    shown = latex(EuropeanCall(FITTED, rate=0.0367, strike=95.5, maturity="1/4"), width=2000)
    assert "the strike $95.5$, the maturity $1/4$ and the interest rate $0.0367$" in shown


def test_digits_and_sequences():
    assert latex(evaluate(Rational(1, 3), 5)) == "0.33333"
    assert latex([Rational(1, 2), x]) == r"\left(\frac{1}{2}, x\right)"
    with pytest.raises(InputError, match="is text"):
        latex("x")
