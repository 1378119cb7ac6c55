"""The typesetter: its notation, that it fits the page, and that it never changes a value."""

import math
import random
import re
from fractions import Fraction

import pytest
import sympy as sp
from latex_reader import Reader, value
from sympy import Add, Eq, Float, I, Integral, MatMul, Mul, Pow, Rational, pi, sqrt
from tex import compile_document, document, katex_errors, needs_katex, needs_pdflatex

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.printing import printable
from nigwh_sym.algebra.surds import LongRoot
from nigwh_sym.errors import InputError
from nigwh_sym.typesetting import (
    Equation,
    Name,
    Page,
    Typesetter,
    escape_text,
    inline,
    prose,
)
from nigwh_sym.typesetting.widths import width_of

theta, sigma, kappa, mu, q, z, u, x, k = sp.symbols("theta sigma kappa mu q z u x k")
PARAMETERS = (theta, sigma, kappa, mu, q, z)
P = 1 - 2 * kappa * theta * z - kappa * sigma**2 * z**2
WIDTHS = (120, 200, 345, 470)


class Moment(Node):
    def latex_name(self, printer):
        return f"m_{{{printer._print(self.args[0])}}}"


class Factor(Node):
    def latex_name(self, printer):
        return rf"\varphi_q^{{+}}({printer._print(self.args[0])})"


class Unnamed(Node):
    @property
    def definition(self):
        return self.args[0]


def spelled(sides):
    return [Name(x, x) if isinstance(x, str) else x for x in sides]


def row(*sides, **options):
    return Equation(*spelled(sides), **options)


def formula(*sides, page=None, relation="="):
    return Typesetter(page or Page()).stack([row(*sides, relations=relation)])


def displays(*sides, page=None):
    return Typesetter(page or Page()).displays([row(*sides)])


def table(header, rows, page=None):
    return Typesetter(page or Page()).table(spelled(header), rows)


def m(index):
    return Moment(sp.sympify(index))


def held(kind, *args):
    return kind(*map(sp.sympify, args), evaluate=False)


def polynomial(terms, variable=z):
    return Add(*(Rational((-7) ** j + 2, j + 11) * variable**j for j in range(terms)))


def hankel(n, entry=m):
    entries = [entry(j) for j in range(2 * n)]
    matrix = sp.ImmutableMatrix(n, n, lambda i, j: entries[i + j])
    unknowns = sp.ImmutableMatrix(sp.symbols(f"b_1:{n + 1}")[::-1])
    return Eq(MatMul(matrix, unknowns), -sp.ImmutableMatrix(entries[n:]), evaluate=False)


def random_expression(rng, depth, letters=PARAMETERS):
    def some(count=1):
        return [random_expression(rng, depth - 1, letters) for _ in range(count)]

    def number():
        digits = rng.choice([1, 1, 1, 2, 3, 9, 25, 90])
        top, bottom = (rng.randrange(2, 10**digits + 2) for _ in range(2))
        return Rational(rng.choice([-1, 1]) * top, rng.choice([1, bottom]))

    if depth <= 0 or rng.random() < 0.08:
        letter = rng.choice([*letters, pi, m(rng.randrange(30))])
        return rng.choice([number(), letter, letter, number() * letter ** rng.randrange(1, 4)])
    kind = rng.choice("++++***//rrppffihhnsu")
    if kind == "+":
        return Add(*some(rng.randrange(2, 6)))
    if kind == "*":
        return Mul(*some(rng.randrange(2, 4)))
    if kind == "h":
        return held(rng.choice([Add, Mul]), *some(2), rng.choice([-1, 1, number()]))
    if kind == "i" and u not in letters:
        return Integral(u * random_expression(rng, depth - 1, (*letters, u, u)), (u, 0, *some()))
    (inner,) = some()
    if kind == "/":
        return some()[0] * held(Pow, inner, -1) if not inner.is_number else inner / (1 + z)
    if kind == "r":
        return rng.choice([LongRoot(inner), Pow(inner + z, Rational(rng.choice([1, -1, 3]), 2))])
    if kind == "p":
        return held(Pow, inner, rng.choice([2, 3, -2]))
    if kind == "s":
        return sp.log(inner, evaluate=False) * z + mu / inner + Factor(inner) ** 2
    if kind == "u":
        return Unnamed(inner)
    return Factor(inner) if kind == "n" else rng.choice([sp.atan, sp.exp])(inner, evaluate=False)


@pytest.fixture(scope="module")
def random_cases():
    cases = []
    for seed in range(70):
        try:
            expr = random_expression(random.Random(seed), 2 + seed % 3)
            expected = value(expr)
        except (ZeroDivisionError, TypeError):  # a zero denominator, or a complex number
            continue
        cases += [(expected, w, displays("v", expr, page=Page(w))) for w in WIDTHS]
    assert len(cases) > 200
    return cases


def realistic():
    long, huge = polynomial(18), Rational(3**700, 7**300)
    r = 1 - q * kappa + kappa * mu * z
    tail = sp.exp(-u * x) * sqrt(polynomial(14, u)) / (pi * u * polynomial(15, u))
    digits = Float(sp.N(pi * 10**-40, 300), 300)
    return [
        (sp.Function("psi")(z), (1 - sqrt(P)) / kappa + mu * z, sp.expand((P - r**2) * r)),
        (m(3), sp.diff(sp.log(q / (q - (1 - sqrt(P)) / kappa - mu * z)), z, 3)),
        (m(1), (1 + kappa) * long * sp.atan(long + 1) / (pi * kappa)),
        ("F(x)", 1 - Integral(tail, (u, Rational(3, 2), sp.oo))),
        ("f", sqrt(long)),
        ("f", long / polynomial(19)),
        (long, Factor(long) ** 2),
        ("f", sp.Piecewise((polynomial(12), z > huge), (sp.log(long), z < 0), (0, True))),
        ("c", -huge),
        ("c", digits),
        ("c", digits - I * digits / 3),
        ("c", sp.Tuple(*(Float(sp.N(pi * j, 30), 30) for j in range(1, 8)))),
        ("c", sp.Sum(long / sp.factorial(k), (k, 1, sp.oo)) + sp.polylog(2, long)),
        ("c", z**long + sp.binomial(long, k) + sp.Abs(long + 1) + sp.Derivative(long, z)),
        (r"\mathbb{E}[S]", r"a + b" + r" + \kappa_{k}(S) \cdot x" * 9),
        (hankel(4),),
        (hankel(10),),
        (hankel(75),),
        (hankel(3, lambda j: Rational(3 ** (20 + j), 7**25)),),
        ("H", sp.ImmutableMatrix(3, 3, lambda i, j: polynomial(3 + i + j))),
    ]


def page_of(blocks):
    return "\n\n".join(f"\\noindent Text\n\\[{block}\\]" for block in blocks)


@pytest.fixture(scope="module")
def pages(random_cases):
    """Blocks of every kind, by the width that they must fit."""
    found = {width: [] for width in WIDTHS}
    for _, width, blocks in random_cases:
        found[width] += blocks
    cells = [[j, m(j), Rational(3**j, 7), sp.N(pi * j, 40), polynomial(j)] for j in range(1, 13)]
    label = "by the definition of $m_k + 1$, which 100% of readers know by heart by now"
    for width, blocks in found.items():
        page = Page(width)
        blocks += [block for sides in realistic() for block in displays(*sides, page=page)]
        blocks += table(["k", "m_k", r"\text{exact}", "[x]", "p"], cells, page)
        blocks.append(
            Typesetter(page).stack([row("p(z)", P, label=label), row("r", polynomial(9))])
        )
    return found


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (P, r"1 - 2 \kappa \theta z - \kappa \sigma^{2} z^{2}"),
        ((1 - sqrt(z)) / kappa + mu * z, r"\frac{1 - \sqrt{z}}{\kappa} + \mu z"),
        (q * kappa - 1, r"\kappa q - 1"),
        (z**2 + 2 * z - 1, "z^{2} + 2 z - 1"),
        (-1 + 2 * I, "-1 + 2 i"),
        (Rational(187, 32) * z, r"\frac{187}{32} z"),
        (sp.Symbol("rho_hat") * sp.Symbol("zeta"), r"\hat{\rho} \zeta"),
        (sp.Symbol("r_plus") ** 2, r"\left(r^{+}\right)^{2}"),
        (m(10) * m(2) * m(1) ** 2 * z, "m_{1}^{2} m_{2} m_{10} z"),
        (Factor(z) ** 2, r"\varphi_q^{+}(z)^{2}"),
        (sp.Function("phi_minus")(z), r"\varphi_{q}^{-}(z)"),
        (
            sp.atan(mu * sqrt(kappa) / sigma) / pi + sp.S.Half,
            r"\frac{1}{2} + \frac{1}{\pi} \arctan\!\left(\frac{\mu \sqrt{\kappa}}{\sigma}\right)",
        ),
        (sp.polylog(2, sp.exp(I * x)), r"\operatorname{Li}_{2}(e^{i x})"),
        (sp.besselk(1, x) * sp.re(z), r"K_{1}(x) \operatorname{Re}(z)"),
        (Integral(1 + u, (u, 0, 1)), r"\int_{0}^{1} \left(1 + u\right) \, \mathrm{d}u"),
        (2 * Unnamed(1 + z) - Unnamed(mu - q), r"2 \left(1 + z\right) - \left(\mu - q\right)"),
        (LongRoot(sp.Integer(7)), r"\sqrt{7}"),
        (LongRoot(3 - sqrt(2)).doit(), r"\sqrt{3 - \sqrt{2}}"),
        (LongRoot(1 - sqrt(2)).doit(), r"\sqrt{\left|1 - \sqrt{2}\right|}"),
        (Float("1.250e-40", 4), r"1.250 \cdot 10^{-40}"),
        (-sp.oo, r"-\infty"),
        (Fraction(-1, 2), r"-\frac{1}{2}"),
        (held(Add, z, 1, -4), "z + 1 - 4"),
        (held(Mul, 1, held(Pow, -4, 2)), r"1 \cdot \left(-4\right)^{2}"),
        (
            held(Add, 1, held(Mul, -2, Rational(187, 64), -1, z)),
            r"1 - 2 \cdot \frac{187}{64} \cdot \left(-1\right) \cdot z",
        ),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_notation(expr, expected):
    assert inline(expr) == expected


def test_renaming():
    names = {theta: r"\beta", "m": "c_q", m(2): "M", "rho": "R", "kappa": "a + b"}
    page = Page(names=names)
    assert inline(kappa * theta, page) == r"\left(a + b\right) \beta"
    assert inline(sp.Tuple(m(1), m(2), *sp.symbols("m_3 rho_hat")), page) == (
        r"({c_q}_{1}, M, {c_q}_{3}, \hat{R})"
    )
    assert inline(m(1) * m(2), Page(names={"m_2": "y"})) == "m_{1} y"


@pytest.mark.parametrize("width", [0, -5, 50, math.nan, "wide", None, True, z, 1j])
def test_a_bad_width_is_refused(width):
    with pytest.raises(InputError, match="width"):
        Page(width)


def test_other_bad_input_is_refused():
    for attempt in (
        lambda: Page(names={"m": 3}),
        lambda: Page(names=["m"]),
        lambda: inline(object()),
    ):
        with pytest.raises(InputError):
            attempt()


def test_what_fits_stays_on_one_line():
    assert formula("p", 1 - z, 0, relation=["=", r"\le"]) == r"p = 1 - z \le 0"
    assert formula(z >= 1) == r"z \ge 1"
    long = sqrt(polynomial(60)) + polynomial(60) ** 2
    assert formula("v", long, page=Page(math.inf)) == "v = " + inline(long)


def test_breaking_and_naming_keep_the_value(random_cases):
    for expected, _, blocks in random_cases:
        reader = Reader(blocks)
        assert reader.read() == expected, "\n".join(blocks)
        assert reader.used == set(reader.definitions)


def test_the_reader_notices_a_changed_sign_or_digit():
    expr = sqrt(polynomial(18)) * z
    tex = formula("v", expr)
    assert Reader([tex]).read() == value(expr)
    assert Reader([tex.replace("+", "-", 1)]).read() != value(expr)
    assert Reader([tex.replace("{11}", "{12}", 1)]).read() != value(expr)


def test_a_repeated_part_is_named_once_with_a_free_letter():
    bulky = polynomial(6)
    tex = Typesetter().stack(
        [row("G_1", sp.log(bulky) + sqrt(bulky) + 1 / bulky), row("N", sp.exp(bulky))]
    )
    assert tex.count(inline(bulky)) == tex.count("where") == 1
    assert tex.count("W_{1}") == 5


def test_a_name_inside_an_integral_takes_the_variable():
    expr = Integral(1 / polynomial(20, u), (u, 0, 1))
    tex = formula("v", expr)
    assert tex.count("G_{1}(u)") == 2
    assert Reader([tex]).read() == value(expr)


def test_every_digit_of_a_float_is_shown():
    number = sp.N(pi, 500)
    assert re.sub(r"[^\d.]", "", formula("v", number)) == str(number)


@pytest.mark.slow
@pytest.mark.parametrize(
    "build",
    [
        lambda: Add(*(Rational(j + 2, 2 * j + 3) * m(j % 40) * z**j for j in range(2000))),
        lambda: Rational(3**210_000, 7**118_000),
        lambda: printable(Rational(-(3**10_000), 7)),
        lambda: z * 3**10_000 - LongRoot(sp.Integer(7**6000 + 1)) * m(1) / 5**7000,
    ],
    ids=["terms", "digits", "printable", "coefficients"],
)
def test_huge_formulas_are_whole(build):
    expr = build()
    blocks = displays("v", expr)
    assert max(block.count("\\\\") for block in blocks) < 25
    assert Reader(blocks).read() == value(expr)


def test_a_large_system_has_dots_and_its_corners():
    tex = formula(hankel(75))
    assert tex.count(r"\ddots") == 1
    assert all(entry in tex for entry in ("m_{0}", "m_{148}", "b_{75}", "-m_{149}"))
    assert "dots" not in formula(hankel(10), page=Page(381))
    assert formula(hankel(10), page=Page(200)).count(r"\vdots") >= 4
    assert "dots" not in formula(hankel(12), page=Page(math.inf))


def test_a_split_table_keeps_every_cell_beside_its_key():
    rows = [[i, *(10**20 + 100 * i + j for j in range(6))] for i in range(60)]
    arrays = table(["n", *"abcdef"], rows)
    assert len(arrays) > 3
    found = {i: [i] for i in range(60)}
    for array in arrays:
        for line in array.split("\\hline\n")[1].splitlines()[:-1]:
            key, *cells = map(int, re.findall(r"\d+", line))
            found[key] += cells
    assert list(found.values()) == rows


@needs_pdflatex
def test_everything_fits_its_page(pages, tmp_path):
    sections = (
        rf"\par\hsize={width}pt\linewidth=\hsize" + "\n" + page_of(blocks)
        for width, blocks in pages.items()
    )
    compile_document(document("\n\n".join(sections)), tmp_path)


@needs_pdflatex
def test_an_overfull_formula_would_be_noticed(tmp_path):
    with pytest.raises(AssertionError, match="Overfull"):
        compile_document(document(page_of([inline(polynomial(30))])), tmp_path)


@needs_pdflatex
def test_estimated_widths_are_close_upper_bounds(tmp_path):
    formulas = [inline(side) for sides in realistic() for side in spelled(sides)]
    boxes = (rf"\sbox0{{$\displaystyle {tex}$}}\typeout{{width \the\wd0}}" for tex in formulas)
    log = compile_document(document("\n".join(boxes)), tmp_path)
    for tex, true in zip(formulas, re.findall(r"^width ([\d.]+)pt", log, re.M), strict=True):
        assert float(true) - 0.5 <= width_of(tex) <= 1.2 * float(true) + 3, tex


@needs_katex
def test_everything_parses_in_katex(pages):
    assert katex_errors([r"\frac{1}"])
    assert katex_errors(pages[200] + pages[345]) == []


@needs_pdflatex
def test_any_text_compiles(tmp_path):
    texts = [
        "".join(map(chr, range(0x250))),
        "".join(map(chr, [*range(0x370, 0x400), *range(0x2000, 0x2240)])),
        "[a] \\input{x} \\end{document} 100% ^^M\n\nρ̂ − ζ ≠ 中文 😀 \ud800 " + "W" * 200,
    ]
    body = "\n\n".join(r"\raggedright " + escape_text(text) for text in texts)
    title = rf"\section{{{escape_text(texts[2][:60])}}}"
    compile_document(document(title + body + prose("$θ ≤ ρ̂_1$, at 5% or $5")), tmp_path)


def test_text_stays_text():
    assert escape_text("a_b {c} <é>\n--x") == (r"a\_b \{c\} \textless{}\'{e}\textgreater{} -{}-x")
    assert prose(r"\$3 & $a_1$ # $") == r"\$3 \& $a_1$ \# \$"


def test_renaming_reaches_the_letters_of_a_sentence():
    setter = Typesetter(Page(names={"z": "s", "kappa": r"\nu", "m_2": "M"}))
    renamed = setter.sentence(r"In z, $e^{zS} κz^z + m_2 m_3 \text{z}$.")
    assert renamed.replace(" ", "") == r"Inz,$e^{sS}\nus^{s}+Mm_3\text{z}$."
    assert r"\nus" not in renamed


def test_a_name_means_one_thing_in_a_document():
    setter = Typesetter()
    first, second, again = (setter.stack([row("v", 1 / polynomial(n))]) for n in (20, 21, 20))
    assert "G_{1} &=" in first and "G_{2} &=" in second and again == r"v = \frac{1}{G_{1}}"


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (z / 2 + 3 * z**2 / 4, r"\frac{1}{2} z + \frac{3}{4} z^{2}"),
        (z / 2 + z**2 / 4, r"\frac{z}{2} + \frac{z^{2}}{4}"),
        (sp.atan(4) / pi, r"\frac{1}{\pi} \arctan(4)"),
        (16 * k**2 - 32 * k - 1, "16 k^{2} - 32 k - 1"),
        (sp.exp(x * (-mu - q)), r"e^{-\left(\mu + q\right) x}"),
    ],
)
def test_fractions_and_signs_are_consistent(expr, expected):
    assert inline(expr) == expected


def test_a_fraction_in_a_sentence_has_a_slash_only_where_that_is_safe():
    in_text = Typesetter().in_text
    assert in_text(1 + sqrt(17) / 4) == r"1 + \sqrt{17}/4"
    assert in_text((1 + z) / (2 * q)) == r"\left(1 + z\right)/\left(2 q\right)"
    assert in_text(3 * z / 4) == r"\frac{3}{4} z"
    assert in_text(held(Pow, Rational(1, 2), z)) == r"\left(\frac{1}{2}\right)^{z}"


def test_a_wide_left_side_leaves_room_for_a_sentence():
    meaning = row(m(1), label="is the first of the moments that this formula has")
    tex = Typesetter(Page(240)).stack([row(polynomial(4), 0)], [meaning])
    assert tex.count(r"\text{") <= 3
