"""`latex`: the left side, the numbers, the definitions, and names that tell laws apart."""

import re
import warnings

import pytest
import sympy
from processes import FITTED, FREE
from reference import PAPER, SETS, SIGNED, every_set, factorization
from sympy import I, Integral, Rational, Symbol, pi, sqrt, symbols
from sympy.integrals.quadrature import gauss_legendre
from tex import compile_document, document, needs_pdflatex

from nigwh_sym import (
    NIG,
    EuropeanCall,
    InputError,
    PerpetualCall,
    PerpetualPut,
    WienerHopf,
    evaluate,
    latex,
)
from nigwh_sym.algebra.node import named_in
from nigwh_sym.pages.letters import Letter, Letters, refolded, replaced
from nigwh_sym.pages.meanings import closed_form
from nigwh_sym.quantities.quantity import Guarded
from nigwh_sym.theory.tails import TailConstant
from nigwh_sym.typesetting.symbols import symbol_latex

q, x, z = symbols("q x z")
WH, FIT = factorization(SIGNED), WienerHopf(FITTED, "0.0367")
S = WH.supremum

NAME = r"(?:\\hat\{\\?[a-zA-Z]+\}|\\[a-zA-Z]+|[a-zA-Z])"
NOT_LETTERS = re.findall(
    r"\S+",
    r"\frac \sqrt \left \right \exp \log \int \cot \arctan \arccos \quad \qquad \pi \infty \approx "
    r"\times \cdot \displaystyle \bigl \bigr \Bigl \Bigr \biggl \biggr \Biggl \Biggr \backslash "
    r"\hphantom \cos \ne \bar \underline \overline e i t y k",
)


def undefined(tex, free=""):
    """The letters that never start a definition, but for the `free` ones."""
    tex = re.sub(r"\\text\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}(\\quad)?", r"\\text", tex)
    tex = re.sub(r"\\(begin|end|mathrm|operatorname)\{\w+\}|\[\dpt\]", "", tex)
    tex = tex.replace("\\\\", "\n")
    index = r"(?:_\{(\d+|k)\})?"
    heads = re.findall(rf"({NAME}){index}(?:\(\w\))? *&?(?:=|\\approx|\\ \\text)", tex)
    return {
        stem + number
        for stem, number in re.findall(rf"({NAME}){index}", tex.replace(r"\text", " "))
        if not {(stem, number), (stem, "k")} & set(heads)
        and stem not in {*NOT_LETTERS, *free.split()}
    }


def formulas(wh):
    mixture, convolution = wh.supremum.exponential_mixture(2), wh.neg_infimum.exponential_mixture(5)
    laws = [f(x) for law in (wh.supremum, wh.neg_infimum) for f in (law.sf, law.pdf, law.cgf)]
    parts = [mixture.pade(z), mixture.mgf(z), mixture.rates[0], convolution.pade(z)]
    parts += [wh.supremum.cumulant(1) + wh.neg_infimum.moment(2), wh.supremum.thorin.moment(2) * z]
    return [wh.plus(z), wh.minus(z), wh.plus(z).doit(), wh.supremum.moment(3), *laws, *parts]


@pytest.mark.parametrize(
    ("wh", "numbers"),
    [
        (WH, "exact"),
        (FIT, "auto"),
        pytest.param(WH, "auto", marks=pytest.mark.slow),
        pytest.param(FIT, "exact", marks=pytest.mark.slow),
    ],
)
def test_no_letter_is_undefined(wh, numbers):
    for formula in formulas(wh):
        tex = latex(formula, numbers=numbers)
        assert undefined(tex, "x z u E") == set(), tex


def test_a_bare_formula_has_undefined_letters():
    assert undefined(latex(WH.plus(z), where=False)) == {r"\Lambda", "v", "w", "w0"}
    assert undefined(latex(S.exponential_mixture(2).pade(z), where=False), "z") == {
        "a1",
        "b1",
        "b2",
    }


def test_symbols_stay_in_their_own_letters():
    assert undefined(latex(WienerHopf(FREE, q).plus(z))) == {*map(latex, (*FREE.parameters, q, z))}
    tex = latex(WienerHopf(NIG.from_alpha_beta(*symbols("alpha beta delta mu")), q).minus(z))
    assert undefined(tex) == {r"\alpha", r"\beta", r"\delta", r"\mu", "q", "z"}


def test_the_readers_letters_for_the_shape_replace_ours():
    tex = latex(WienerHopf(NIG.from_alpha_beta(*symbols("a b d m")), q).plus(z))
    assert undefined(tex) == {*"abdmqz"} and r"\alpha" not in tex


def test_a_letter_gives_way_to_the_readers_symbol():
    assert r"v^{\prime} &=" in latex(WH.plus(Symbol("v")))


def in_other_letters(formula):
    """With each letter replaced by the formula that the page gives for it."""
    while letters := [node for node in named_in(formula) if isinstance(node, Letter)]:
        # SymPy would take the exponential of a multiple of a logarithm for a huge power.
        held = {x: Guarded(x.definition) if x.name == "k" else x.definition for x in letters}
        formula = replaced(formula, held)
    return formula


@every_set
def test_the_factor_in_letters_is_the_factor(name, monkeypatch):
    monkeypatch.setattr("nigwh_sym.pages.letters.is_short", lambda _: False)  # formulas for angles
    wh, point = factorization(name), Rational(1, 7) + I / 3
    for side, factor in ((1, wh.plus), (-1, wh.minus)) if wh.q else ():
        written = Letters(wh.process, wh.q, side).mgf(side * point)
        assert complex(evaluate(in_other_letters(written))) == pytest.approx(complex(factor(point)))


@pytest.mark.parametrize("side", ["supremum", "neg_infimum"])
@pytest.mark.parametrize("mu", [0, 1, "1/3"])
def test_the_tails_constant_in_letters_is_the_constant(side, mu):
    """For μ = 0 and 1, χ is a plain multiple of π."""
    constant = TailConstant(getattr(WienerHopf(NIG(theta=0, sigma=1, kappa=1, mu=mu), "1/9"), side))
    assert float(evaluate(closed_form(constant))) == pytest.approx(float(constant))


@pytest.mark.parametrize(
    ("value", "tolerance"),
    [
        (S.sf(1), 1e-3),
        (WH.neg_infimum.sf(1), 2e-2),
        (FIT.neg_infimum.sf(1), 1e-3),
        (PerpetualPut(FITTED, rate="0.0367", strike=100).value(120), 1e-3),
        (PerpetualCall(WH.process, rate=WH.q, strike=100).value(50), 1e-3),
    ],
    ids=["II", "I", "fitted", "put", "call"],
)
def test_a_mean_over_the_rates_in_letters_is_the_value(value, tolerance):
    written = in_other_letters(closed_form(value))
    (integral,) = written.atoms(Integral)
    (u, start, _), values = integral.limits[0], []
    nodes, weights = gauss_legendre(24, 15)
    reach = 5  # in √(u − start), which makes the integrand smooth
    for node, weight in zip(nodes, weights, strict=True):
        s = Rational(str(reach * (node + 1) / 2))
        values.append(evaluate(replaced(integral.function, {u: start + s**2}), 8) * s * weight)
    total = replaced(written, {integral: Rational(float(reach * sum(values)))})
    assert float(total) == pytest.approx(float(value), rel=tolerance)


@pytest.mark.parametrize("law", [FIT.supremum, FIT.neg_infimum], ids=["S", "I"])
def test_the_pole_of_a_fitted_tail_is_defined_by_the_angles(law):
    (pole,) = {x for x in named_in(closed_form(law.sf(1))) if x.letter.startswith("zeta")}
    root = law.side * float(evaluate(in_other_letters(pole.definition)))
    assert root == pytest.approx(float(law.radius), rel=1e-13)
    assert not re.search(r"\d{12}", latex(law.sf(1)))


def test_refolded_dilogarithms_keep_their_value():
    point = Rational(1, 7) + I / 3
    folded = refolded(WH.plus(z).doit())
    assert not any(arg.has(sympy.polylog) for k in named_in(folded) for arg in k.args[3:])
    value = sympy.lambdify(z, in_other_letters(folded), "mpmath")(complex(point))
    assert len(named_in(folded)) == 8 and complex(value) == pytest.approx(complex(WH.plus(point)))


@needs_pdflatex
def test_formulas_fit_beside_their_number_and_on_one_page(tmp_path):
    unfolded = [wh.plus(z).doit() for wh in (WienerHopf(FREE, q), FIT)]
    measured = (
        rf"\sbox0{{$\displaystyle {latex(formula)}$}}\typeout{{size \the\wd0 \the\ht0}}"
        for formula in [*formulas(WH), *unfolded]
    )
    log = compile_document(document("\n".join(measured)), tmp_path)
    sizes = re.findall(r"^size ([\d.]+)pt([\d.]+)pt", log, re.M)
    too_large = [(w, h) for w, h in sizes if float(w) > 345 - 36 or 2 * float(h) > 550]
    assert len(sizes) > 10 and too_large == []


def test_the_left_side():
    law = WienerHopf(NIG(theta=0, sigma=1, kappa=1, mu=1), q=1).supremum
    assert latex(law.thorin.moment(1), lhs=True) == r"m_{1} = \frac{1}{2} + \frac{\sqrt{2}}{2}"
    assert latex(sqrt(2), lhs="rho_hat") == r"\hat{\rho} = \sqrt{2}"
    assert latex(x + z, lhs="psi_1(x, z)") == r"\psi_{1}(x, z) = x + z"
    assert latex(sqrt(2), lhs=True) == r"\sqrt{2}"
    assert latex(WH.plus(z), lhs=True, where=False).startswith(r"\varphi_{q}^{+}(z) = \frac")


def test_decimal_numbers():
    expected = SETS[PAPER]["supremum"]["thorin_moment"]["1"]
    tex = latex(factorization(PAPER).supremum.thorin.moment(1), numbers="decimal", digits=20)
    assert tex[:20] == expected[:20]
    assert latex(pi * x**2 / 3 + sqrt(2 * x), numbers="decimal", digits=4) == (
        r"1.414 \sqrt{x} + 1.047 x^{2}"
    )
    pade = latex(S.exponential_mixture(2).pade(z), numbers="decimal")
    assert "where" not in pade and undefined(pade) == {"z"}


def test_decimal_numbers_with_an_imaginary_angle():
    wh = WienerHopf(WH.process, 50)
    tex = latex(wh.plus(z), numbers="decimal", where=False)
    at = Letters(wh.process, wh.q, 1)
    below = sympy.prod(complex(evaluate(x)) for x in at.pair(at.w(Rational(1, 2))))
    assert float(re.match(r"\\frac\{([\d.]+)\}", tex)[1]) / below == pytest.approx(
        float(wh.plus("1/2"))
    )


@pytest.mark.parametrize(
    ("expr", "tex"),
    [
        ((1 + I) * x, r"\left(1 + i\right) x"),
        (sympy.Poly(pi * x + 1, x), "1 + 3.14 x"),
        (sympy.Matrix([[pi, x]]), r"\begin{pmatrix} 3.14 & x \end{pmatrix}"),
        (sympy.Lambda(x, pi * x), r"\left( x \mapsto 3.14 x \right)"),
        (x ** Rational(2, 3) / 8, "0.125 x^{2/3}"),
    ],
)
def test_decimal_numbers_in_any_expression(expr, tex):
    assert latex(expr, numbers="decimal", digits=3) == tex


def test_automatic_numbers():
    assert latex(WH.process.rho, numbers="auto") == latex(WH.process.rho)
    assert latex(FITTED.rho, numbers="auto") == "18.2238"  # α − β, exactly
    for formula in [*formulas(FIT), FIT.zeta_hat, FITTED.pdf(x), FIT.supremum.cumulant(3)]:
        assert not re.search(r"(?<![\d.])\d{6,}", latex(formula, numbers="auto"))


def test_different_laws_get_different_names():
    other, call = FIT.supremum, EuropeanCall(FITTED, rate=0, strike=90, maturity=1)
    dearer = EuropeanCall(FITTED, rate=0, strike=95, maturity=1)
    assert latex(S.cumulant(1) - other.cumulant(2), where=False) == (
        r"\kappa_{1}^{[1]} - \kappa_{2}^{[2]}"
    )
    for first, second in [
        (WH.plus(z), FIT.plus(z)),
        (S.sf(1), other.sf(1)),
        (S.exponential_mixture(2).rates[0], S.exponential_mixture(3).rates[0]),
        (S.exponential_mixture(2).cdf(1), S.exponential_mixture(2, atom=True).cdf(1)),
        (FITTED.at(1).cdf(0), WH.process.at(1).cdf(0)),
        (call.value(100), dearer.value(100)),
        tuple(WienerHopf(X, q).supremum.sf(1).diff(q).subs(q, 2) for X in (FITTED, WH.process)),
    ]:
        left, right = latex(first - second, where=False).split(" - ")
        assert left != right
    tex = latex(S.cumulant(1) - other.cumulant(1))
    assert r"$\kappa = 16$" in tex and "$q = 0.0367$" in tex
    assert "[1]" not in latex(S.cumulant(1) * S.sf(1) - WH.neg_infimum.cumulant(1))


def test_marks_come_only_where_names_agree_and_their_key_says_what_differs():
    assert latex(FITTED.at(2).cdf(0) - FITTED.at(1).cdf(0), where=False) == (
        "F_{X_{2}}(0) - F_{X_{1}}(0)"
    )
    tex = latex(FIT.supremum.cumulant(1) - WienerHopf(FITTED, "0.05").supremum.cumulant(1))
    assert re.findall(r"stands for \$(.*?)\$\}", tex) == ["q = 0.0367", "q = 0.05"]


def test_a_symbolic_order():
    k = Symbol("k", integer=True, positive=True)
    assert latex(sympy.factorial(k) * S.thorin.moment(k + 1), where=False) == "k! m_{k + 1}"
    assert latex((-1) ** k * S.cumulant(k), where=False) == r"\left(-1\right)^{k} \kappa_{k}"
    for term in (S.cumulant(k), WH.cumulant(2 * k), FITTED.cumulant(k)):
        assert "is the $k$-th cumulant of" in latex(term)
    assert "stands for" in latex(WH.cumulant(k) - FIT.cumulant(k))


def test_a_key_that_matches_nothing_warns():
    with pytest.warns(UserWarning, match="'kapa'.*The names are: kappa, sigma, theta") as caught:
        latex(FREE.rho, names={"kapa": "k", "theta": "t"})
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        tex = latex(WH.plus(z), names={"Lambda": "L", "w_0": r"\omega", z: "s"})
    assert undefined(tex) == {"s"} and r"\Lambda" not in tex


@pytest.mark.parametrize(
    ("name", "tex"),
    [
        ("theta^Q", r"\theta^{Q}"),
        ("sigma_1^2", r"\sigma_{1}^{2}"),
        ("mu__P", r"\mu^{P}"),
        ("kappa^*", r"\kappa^{*}"),
        ("theta^{Q}", r"\theta^{Q}"),
        ("θ_hat^Q", r"\hat{\theta}^{Q}"),
        (r"\theta^Q", r"\theta^Q"),
    ],
)
def test_a_name_with_a_superscript(name, tex):
    assert latex(Symbol(name)) == symbol_latex(name) == tex


@pytest.mark.parametrize("bad", [{"lhs": 1}, {"numbers": "few"}, {"where": "no"}, {"width": 3}])
def test_a_bad_argument_is_named(bad):
    with pytest.raises(InputError) as caught:
        latex(x, **bad)
    assert [caught.value.argument] == list(bad)
