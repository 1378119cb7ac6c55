"""Numbers as people bring them give the clean form, or a refusal that names its cause."""

# Lists of spellings read better without a pair of quotes around each.
# ruff: noqa: SIM905

import sys
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sympy import Abs, E, Float, I, Integer, Pow, Symbol, oo, pi, sqrt
from sympy import Rational as R

from nigwh_sym._limits import MAX_DIGITS, MAX_NESTING, MAX_PARAMETER_DIGITS, MAX_TEXT_LENGTH
from nigwh_sym.algebra.surds import LongRoot
from nigwh_sym.errors import InputError, LimitError
from nigwh_sym.reading.scalars import decimals, read_count, read_parameter, read_point

x, y = Symbol("x", positive=True), Symbol("y", real=True)
HIDDEN_ZERO = sqrt(3 + 2 * sqrt(2)) - sqrt(2) - 1

SPELLINGS = {
    R(1, 4): [
        *r"0.25 .25 2.5E-1 25e-2 +1/4 25% 250‰ ¼ 0,25 0,250 2^-2 2**-2 2^{-2} 2⁻² 1÷4 1⁄4".split(),
        *r"\frac{1}{4} \dfrac14 $\tfrac{1}{4}$ \(0{,}25\) 25\% ¹⁄₄ ０．２５ ٠٫٢٥ ½² (25)%".split(),
        *r"2.5×10⁻¹ 2.5x10^-1 25·10⁻² 2.5e−1 1/2/2 16^-0.5 64^(-1/3) [1]/{2*(1+1)}".split(),
        *"2.5D-01 0.25d0 2.5Q-1 0.25_dp 2.5f-1 2.5*^-1 0.25` 2.5`20.*^-1 1//4 1//2^2".split(),
        *"2500bp 2500‱ 25pct =1/4 '0.25 '0.25' np.float64(0.25) 1/np.int64(4) mpq(1,4)".split(),
        *"numpy.float32(0.25) array(0.25) Decimal('0.25') mpf('0.25') 1/np.sqrt(16)".split(),
        *["2500 bps", "2500 basis points", "Fraction(1, 4)", "Rational[1, 4]", '"0.25"'],
        " 1 / 4 ",
        "1\u00a0/\u202f4\r\n",
        "\ufeff0.25\u200e",
        r"$$2.5 \times 10^{-1}$$",
        r"\left(\frac{1}{2}\right) \cdot \frac{1}{2}",
    ],
    R(-4): ["−4", "–4", "—4", "‐4", "－4", "- 4", "-4.", "-2^2", "-2²", "2*-2", "1-2-3", "2 · −2"],
    R(3, 2): ["1,5", "1.500", "1 + 1/2", "√2.25", "1+50%"],
    R(512): ["2^3^2", "2^3²"],
    R(1000): ["1_000", "1e3", "1E+3", "10³", "0001000", "1000,000"],
    R(0): ["0", "-0.0", "0e999999999", "√0", "sqrt(3+2sqrt(2))-sqrt(2)-1"],
    R(7, 6) - R(1, 10**20): ["7/6 - 1e-20"],
    2 * sqrt(3): ["2√3", "2 sqrt(3)", r"2\sqrt3", "√12", "√2√6", "6/√3", "12^½", "Sqrt[12]"],
    2 + 2 * sqrt(3): ["2(1+√3)", "(1+√3)(1+√3) - 2"],
    sqrt(47) / 4 - R(99, 100): ["sqrt(47)/4 - 99/100", "√47/4 − 0,99", r"\frac{\sqrt{47}}{4}-.99"],
    2 ** R(3, 4) * sqrt(5) / 20: ["2**(3/4)*sqrt(5)/20"],
    1 + sqrt(2): ["sqrt(3 + 2*sqrt(2))", "1/(√2 - 1)"],
}


def short(value):
    return ascii(value)[:30] if isinstance(value, str) else type(value).__name__


@pytest.mark.parametrize(
    ("text", "expected"),
    [(text, value) for value, texts in SPELLINGS.items() for text in texts],
    ids=short,
)
def test_text_gives_the_clean_form(text, expected):
    assert read_parameter(text, "mu") == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (0.1, R(1, 10)),
        (0.1 + 0.2, R(30000000000000004, 10**17)),
        (5e-324, R(5, 10**324)),
        (1e23, R(10**23)),
        (Fraction(-1, 3), R(-1, 3)),
        (Decimal("-1.10E+3"), R(-1100)),
        (Decimal("0." + "3" * 50), R(10**50 // 3, 10**50)),
        (np.float64(0.1), R(1, 10)),
        (np.float32(0.1), R(1, 10)),
        (np.float16(0.1), R(1, 10)),
        (np.longdouble("0.1"), R(1, 10)),
        (np.uint64(2**64 - 1), R(2**64 - 1)),
        (np.array(0.1), R(1, 10)),
        (np.str_("1/3"), R(1, 3)),
        (gmpy2.mpz(7), R(7)),
        (gmpy2.mpq(2, 7), R(2, 7)),
        (gmpy2.mpfr("0.1", 24), R(1, 10)),
        (gmpy2.mpfr("-0.1", 300), R(-1, 10)),
        (gmpy2.mpfr(0), R(0)),
        (mpmath.mpf("0.1", prec=53), R(1, 10)),
        (mpmath.mpf("1e-400", prec=53), R(1, 10**400)),
        (mpmath.mpf("1.00000000000000000000001", prec=200), 1 + R(1, 10**23)),
        (Float(0.1 + 0.2), R(30000000000000004, 10**17)),
        (Float("0.1", 40), R(1, 10)),
        (pi.evalf(5), R(31416, 10000)),
        (2 + 0j, R(2)),
        (0.5 + sqrt(2), R(1, 2) + sqrt(2)),
        (sqrt(10**10 + 1) - 10**5, 1 / (sqrt(10**10 + 1) + 10**5)),
        (0.1 * x**0.5, sqrt(x) / 10),
    ],
    ids=short,
)
def test_numbers_of_other_libraries(value, expected):
    assert read_parameter(value, "mu") == expected


def test_global_precision_plays_no_part():
    values = [mpmath.mpf(1) / 3, mpmath.mpf("0.7", prec=300), gmpy2.mpfr("0.7", 300)]
    for bits in (10, 500):
        with mpmath.workprec(bits), gmpy2.context(precision=bits):
            read = [read_point(value, "x") for value in values]
        assert read == [R(3333333333333333, 10**16), R(7, 10), R(7, 10)]


@pytest.mark.parametrize("formula", [x, (x + 1) ** 2 / y, sqrt(1 + x**2) - 1, Abs(y), Symbol("z")])
def test_a_formula_stays_as_it_is(formula):
    assert read_parameter(formula, "mu") == formula


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (["1,500", "-12,345", "1{,}500", "1,500/7"], "comma is ambiguous"),
        (["1,000,000", "1,234.5", "1.234,5", "1.000.000", "1'000"], "thousands separators"),
        (["1 1/2", "1 000", "1\u202f000", "1½", r"2\frac{1}{2}", "1.23(4)"], "side by side"),
        (["1\u20641/2", "1 000^(1/2)", "1 200^(1/2)", "5%(3)"], "side by side"),
        (["1/2√3", "1/2(1+√3)", "1/2pi"], "where the denominator ends"),
        (["√2pi", "√2(1+√3)"], "where the root ends"),
        (["1/4%", "2^2%", "√4%"], "percent sign"),
        (["0·25", "2·5×10⁻³"], "raised dot"),
        (["[1,2]", "(1,5)"], "pair"),
        (["(4)", "(0.25)"], "negative"),
        (["1/2//3"], "binds tighter"),
        (["0.5_8", "0.12345-100"], "Fortran"),
        (["0/((1+i)^2-2i)", "0/((1+pi)^2-1-2pi-pi^2)", "0*(sqrt(2i)-1-i)^-1"], "divides by zero"),
        (["1, 5", "1;2"], "not a list"),
        (["", " \t", "$$"], "empty"),
        (["theta", "0x10", "__import__('os')", "None"], "unknown|not expected"),
        (["$5", "5!", "\u00ad4", "1〜2", "1__0", "."], "not expected"),
        (["1+", "*2", "1///2", "()", "√", "²"], "a number is missing"),
        (["(1", "(1]", "1)"], "bracket.* is missing"),
        (["(2)3", "2²^3", "5%3"], "operator is missing"),
        ([r"\sqrt23"], "one digit"),
        (["1/0", "0^-1", "¹⁄₀", "0/(√2√3-√6)", "1/(1/((1+√2)^2-3-2√2))"], "divides by zero"),
        ([1 / HIDDEN_ZERO, x / HIDDEN_ZERO, 1 / ((x + 1) ** 2 - x**2 - 2 * x - 1)], "by zero"),
        (["nan", float("nan"), Decimal("sNaN"), np.float32("nan"), mpmath.nan], "NaN"),
        ([sympy.nan, sympy.zoo, gmpy2.nan()], "NaN"),
        (["inf", float("-inf"), oo, Decimal("Infinity"), mpmath.inf, gmpy2.inf()], "finite"),
        (["sqrt(-1)", 1j, I * x, sqrt(1 - sqrt(2)), Symbol("w", imaginary=True)], "real"),
        ([Abs(Symbol("z"))], "real=True"),
        (["pi", "e", "exp(1)", pi, E, x * pi], "transcendental.*rational approximation"),
        ([sympy.log(x), 2**x, "2^√2", mpmath.pi], "rational approximation"),
        (["2^(1/3)", "∛2", r"\sqrt[3]{8}", sympy.cbrt(2), sympy.cbrt(x)], "only square roots"),
        ([True, False], "truth value"),
        ([None, [1], (1, 2), b"1", np.True_, np.ones(1), sympy.true, x > 1], "one number"),
        ([sympy.ImmutableMatrix([1]), np.timedelta64(3, "s"), [10**5000]], "one number"),
    ],
    ids=short,
)
def test_a_refusal_names_the_argument_and_the_cause(values, cause):
    for value in values:
        with pytest.raises(InputError, match=f"kappa = .*: .*({cause})") as caught:
            read_parameter(value, "kappa")
        assert not isinstance(caught.value, LimitError)


def test_equal_values_of_other_types_do_not_share_a_cached_answer():
    assert read_parameter(1, "q") == read_parameter(1.0, "q") == 1
    assert read_parameter(np.float32(0.1), "q") != read_parameter(float(np.float32(0.1)), "q")
    with pytest.raises(InputError):
        read_parameter(True, "q")


@pytest.mark.parametrize(
    "value",
    [
        "1e999999999",
        "1e-" + "9" * 5000,
        "9^9^9^9",
        "9" * 20_000,
        "1" * (MAX_TEXT_LENGTH + 1),
        "(" * 10_000 + "1" + ")" * 10_000,
        "-" * 10_000 + "1",
        "-" * (MAX_NESTING + 1) + "1",
        "1^" * 100 + "1",
        "√" * 40 + "2",
        "9e9999*" * 400 + "1",
        "9*" * 20_000 + "1",
        "(1+√2)^1000000000",
        "(1+√2)^5000",
        "1/(" + "+".join(f"√{p}" for p in sympy.primerange(44)) + ")",
        "√(i+" * 40 + "1" + ")" * 40,
        f"1e{MAX_PARAMETER_DIGITS}",
        R(1, 10**MAX_PARAMETER_DIGITS),
        x * 10**MAX_PARAMETER_DIGITS,
        Integer(10) ** 100_000,
        (1 + sqrt(2)) ** 10**9,
        (1 + x) ** 10**9,
        (1 + x + y) ** 1000,
        Pow(9, Float(1e10), evaluate=False),
        Decimal("1e999999999"),
        Float(10) ** 10**9,
        mpmath.mpf(10) ** -(10**12),
        gmpy2.mpfr(10) ** 10**8,
    ],
    ids=short,
)
def test_past_a_limit_the_refusal_names_it(value):
    with pytest.raises(LimitError, match=r"mu = .*limit.*\d") as caught:
        read_parameter(value, "mu")
    assert len(str(caught.value)) < 300


def test_up_to_the_limits():
    setting, largest = sys.get_int_max_str_digits(), 10**MAX_PARAMETER_DIGITS - 1
    assert read_parameter("9" * MAX_PARAMETER_DIGITS, "q") == largest
    assert read_parameter("(" * MAX_NESTING + "1" + ")" * MAX_NESTING, "q") == 1
    assert read_parameter("sqrt(1e500 + 1)", "q") == LongRoot(Integer(10**500 + 1))
    assert read_parameter(10**5000, "q", limited=False) - 10**5000 == 0
    assert read_point("0." + "9" * MAX_DIGITS, "x") + R(1, 10**MAX_DIGITS) == 1
    assert read_point(10**50_000, "x") - 10**50_000 == 0
    assert sys.get_int_max_str_digits() == setting


def test_a_parameter_reads_back_though_its_normal_form_is_longer():
    once = read_parameter(sqrt(2) - R(gmpy2.isqrt(2 * 10**1000), 10**500), "mu")
    assert read_parameter(once, "mu") == once


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["-2.2 + 4.3*I", "(-2.2+4.3j)", "−2,2 + 4,3i", -2.2 + 4.3j], (-22 + 43 * I) / 10),
        ([np.complex64(0.1 + 2j), mpmath.mpc(0.1, 2), 0.1 + 2 * I], R(1, 10) + 2 * I),
        ([gmpy2.mpc("0.1+2j", 200), "0.1 + sqrt(-4)"], R(1, 10) + 2 * I),
        (["pi/2", "π/2", r"\frac{\pi}{2}", "0.5pi", 0.5 * pi], pi / 2),
        (["inf", "+oo", "∞", r"\infty", "Infinity", float("inf"), mpmath.inf], oo),
        (["-inf", "−∞", np.float32("-inf"), gmpy2.inf(-1), Decimal("-Infinity")], -oo),
        ([sympy.exp(0.5 * x)], sympy.exp(x / 2)),
        ([LongRoot(Integer(3))], LongRoot(Integer(3))),
    ],
    ids=short,
)
def test_points(values, expected):
    assert [read_point(value, "z") for value in values] == [expected] * len(values)


@pytest.mark.parametrize(
    "value",
    ["inf - inf", "1/2i", "x", sympy.zoo, x * sympy.zoo, complex("nan"), complex("infj"), True],
    ids=short,
)
def test_refused_points(value):
    with pytest.raises(InputError, match="z = "):
        read_point(value, "z")


def test_counts():
    for value in (3, 3.0, "3", " 6/2 ", np.int8(3), Integer(3), gmpy2.mpz(3), Decimal("3.00")):
        count = read_count(value, "order", least=3, most=3)
        assert (type(count), count) == (int, 3)
    for value in (0, -1, 2.5, "1/2", True, x, None, "three", float("nan"), -oo):
        with pytest.raises(InputError, match="order = ") as caught:
            read_count(value, "order", least=1, most=2000)
        assert not isinstance(caught.value, LimitError)
    for value in (2001, 10**9, "1e9", 10**5000, float("inf")):
        with pytest.raises(LimitError, match=r"order = .*2,000"):
            read_count(value, "order", least=1, most=2000)


def test_decimals():
    exact = sqrt(x) + R(1, 3)
    assert decimals(exact) is exact
    assert decimals(sympy.log(x + 0.1) * 2.5) == 5 * sympy.log(x + R(1, 10)) / 2


seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
PIECES = r"0 1 2 9 10 . , e - + * / ^ ( ) { } √ % ½ ² ⁻ i pi oo _ · $ \frac \sqrt".split()


@seeded
@given(st.text(max_size=12) | st.lists(st.sampled_from([*PIECES, " "]), max_size=9).map("".join))
def test_any_text_gives_a_number_or_a_refusal(text):
    for read in (read_parameter, read_point):
        try:
            value = read(text, "mu")
        except InputError as error:
            assert "mu = " in str(error)
        else:
            assert value.is_number and not value.has(Float, sympy.nan, sympy.zoo)


STYLES = {
    "+": ["{} + {}", "{}+{}", "{}\u00a0＋\u2009{}"],
    "-": ["{} - {}", "{}−{}", "{} – {}"],
    "*": ["{}*{}", "{} × {}", "{} · {}", r"{} \cdot {}"],
    "/": ["{}/{}", "{} ÷ {}", r"\frac{{{}}}{{{}}}"],
    "square": ["{}^2", "{}**2", "{}²", "{}^{{2}}"],
    "root": ["sqrt({})", "√({})", r"\sqrt{{{}}}", "{}^(1/2)", "{}**0.5"],
    "bracket": ["({})", "[ {} ]", r"\left({}\right)"],
}


@st.composite
def spelled(draw, depth):
    """A random expression: its text, its value, and 0 for an atom, 1 a product, 2 a sum."""

    def styled(style, *texts):
        return draw(st.sampled_from(STYLES[style])).format(*texts)

    def operand(loosest):
        text, value, binding = draw(spelled(depth - 1))
        return (styled("bracket", text) if binding > loosest else text), value

    kind = draw(st.sampled_from(["leaf", *"+-*/", "square", "root"])) if depth else "leaf"
    if kind == "leaf":
        n = draw(st.integers(1, 999))
        texts = [f"{n // 100}.{n % 100:02}", f"{n // 100},{n % 100:02}", f"{n}e-2", f"({n}%)"]
        return draw(st.sampled_from(texts)), mpmath.mpf(n) / 100, 0
    if kind in ("square", "root"):
        text, value = operand(0)
        if kind == "root" and value > 1e-30:
            return styled(kind, text), mpmath.sqrt(value), 1
        return styled("square", text), value**2, 1
    binding = 2 if kind in "+-" else 1
    (left, a), (right, b) = operand(binding), operand(binding - 1)
    if kind == "/" and abs(b) < 1e-30:
        kind = "*"
    value = a / b if kind == "/" else {"+": a + b, "-": a - b, "*": a * b}[kind]
    return styled(kind, left, right), value, binding


@seeded
@given(st.data())
def test_an_expression_in_any_style_reads_back(data):
    with mpmath.workdps(80):
        text, value, _ = data.draw(spelled(3))
    read = read_parameter(text, "mu")
    with mpmath.workdps(80):
        assert mpmath.almosteq(mpmath.mpf(read.evalf(60)), value, 1e-50, 1e-50)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(54, 200))
def test_a_float_is_the_decimal_that_it_prints_as(number, bits):
    expected = R(*Fraction(repr(number)).as_integer_ratio())
    twins = [repr(number), Float(number), mpmath.mpf(number), gmpy2.mpfr(repr(number), bits + 10)]
    assert [read_parameter(value, "mu") for value in (number, *twins)] == [expected] * 5
