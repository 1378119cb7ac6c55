"""From text as people type or paste it to exact numbers and ASCII operators.

The errors raised here give the cause and the way out. `reading` adds the argument and its value.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq, mpz
from sympy import Expr, Rational, S

from nigwh_sym._limits import MAX_DIGITS, MAX_TEXT_LENGTH
from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import Advice, InputError, LimitError

# The margin lets a result of MAX_DIGITS digits be read back, with its power of ten.
MAX_BITS = MAX_DIGITS * 11 // 3


class Token(NamedTuple):
    """`kind` is number, fraction, superscript, constant, sqrt, frac, end, or an operator."""

    kind: str
    text: str
    value: Expr = S.Zero


_LOOKALIKES = {
    **dict.fromkeys("−˗➖⁒", "-"),
    **dict.fromkeys("×⋅∙∗⋆✕✖⨯\N{INVISIBLE TIMES}", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("\N{INVISIBLE PLUS}\N{INVISIBLE SEPARATOR}", " "),
    "\N{ARABIC DECIMAL SEPARATOR}": ".",
    "\N{ARABIC PERCENT SIGN}": "%",
    "\N{MODIFIER LETTER CIRCUMFLEX ACCENT}": "^",
}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉"

_MATH_MODE = re.compile(r"\$\$(.*)\$\$|\$(.*)\$|\\\((.*)\\\)|\\\[(.*)\\\]", re.DOTALL)
_QUOTED = re.compile(r"""=(.*)|'(.*)'|"(.*)"|“(.*)”|'(.*)""")  # as in a cell of a spreadsheet
_MODULE = r"\b(?:(?:np|numpy|math|mpmath|mp|gmpy2|sympy|sp|decimal|fractions)\.)"
# What `repr` and its kin write around a number, or around a numerator and a denominator.
_TYPED = re.compile(
    rf"""{_MODULE}?\b(?:(?:float|int|complex)\d*|longdouble|array|Decimal|Float|Integer|mp(?:fr?|z))
         \(\ ?(?P<quote>['"]?)(?P<number>[^()'",]+)(?P=quote)\ ?\)""",
    re.VERBOSE,
)
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (rf"{_MODULE}?\b(?:Fraction|Rational|mpq)[(\[] ?(-?\d+), ?(\d+) ?[)\]]", r"(\1/\2)"),
        (rf"{_MODULE}(?=sqrt|pi|inf|nan)", ""),
        (r"(?<=[\d.])`[\d.]*", ""),  # Mathematica's mark of precision
        (r"(?<=[\d.])(?:\*\^|[dDqQf])(?=[-+]?\d)", "e"),  # Mathematica, Fortran and Julia
        (r"(?<=[\d.])_(?:[dqsw]p|real\d+)\b", ""),  # Fortran's kinds
        (r"(?i)basis points?", "bp"),
        (r"\{,\}", ","),
        (r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![a-zA-Z])|\\[,;:! ]", " "),
        (r"\\(?=[%{}])", ""),
        (r"(\\[dt]?frac) ?(\d) ?(\d)", r"\1{\2}{\3}"),
        (r"(?<=\d) ?[xX] ?(?=10(?:\^|\*\*|[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]))", "*"),
    ]
]

# What looks like a number in one tradition, and like another number or none elsewhere.
_AMBIGUOUS = [
    (re.compile(pattern), cause)
    for pattern, cause in [
        (
            r"^[(\[{][-+]?\d+,\d+[)\]}]$",
            "it could be a pair or a decimal. Give one number, with a decimal point",
        ),
        (
            rf"(?<![\d.,])\d+·\d++(?![.,^⁺⁻{_RAISED}]|\*\*)",
            "the raised dot could be a decimal point or a product. Write . or *",
        ),
        (
            r"^\([\d.]+\)$",
            "a spreadsheet means a negative number by it. Write the sign, and no brackets",
        ),
        (r"(?<!/)/[^-+*/()]+//", "Julia's // binds tighter than /. Add brackets"),
        (
            r"\.(?:\d{0,2}|\d{4,})_(?:4|8|16)(?![\d_])",
            "it could end in a Fortran kind or in a digit. Leave out the kind, or the underscore",
        ),
        (
            r"^[-+]?0?\.\d{4,}[-+][123]\d\d$",
            "Fortran writes a long exponent so, with no letter. Put in an e, or spaces for a sum",
        ),
        (r"\\sqrt *\[", r"only square roots are read. Write \sqrt{...}, with no index"),
        (r"\\sqrt *\d[\d.,]", r"LaTeX puts only one digit under that root. Write \sqrt{...}"),
    ]
]

_TOKEN = re.compile(
    rf"""(?P<number>\.?\d(?:\d|[_,'’]\d|\.)*(?:[eE][-+]?\d+)?)
       | (?P<fraction>[¼-¾⅐-⅞↉]|[{_RAISED}]+/[{_LOWERED}]+)
       | (?P<superscript>[⁺⁻]?[{_RAISED}]+)
       | (?P<word>\\?[a-zA-Z]+|\*\*|//|\S)""",
    re.VERBOSE | re.ASCII,
)
_DECIMAL = re.compile(r"(\d*)(?:[.,](\d*))?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[1-9]\d{0,2},\d{3}")

_OPERATORS = {
    **{symbol: symbol for symbol in "+-*/^()[]{}"},
    **dict.fromkeys(["·", r"\cdot", r"\times"], "*"),
    **dict.fromkeys(["√", "sqrt", r"\sqrt"], "sqrt"),
    **dict.fromkeys([r"\frac", r"\dfrac", r"\tfrac"], "frac"),
    "**": "^",
    **dict.fromkeys([r"\div", "//"], "/"),
}
_CONSTANTS = {
    **dict.fromkeys(["pi", "π", r"\pi"], S.Pi),
    **dict.fromkeys(["i", "j"], S.ImaginaryUnit),
    **dict.fromkeys(["inf", "infinity", "oo", "∞", r"\infty"], S.Infinity),
}
_SHARES = {
    **dict.fromkeys(["%", "pct", "percent"], Rational(1, 100)),
    "‰": Rational(1, 1000),
    **dict.fromkeys(["‱", "bp", "bps"], Rational(1, 10_000)),
}
_TRANSCENDENTAL = {"e", "exp", "log", "ln", "sin", "cos", "tan", "atan"}


_SYMBOL = Advice("Symbol", "For a symbol, pass a sympy.Symbol.")


def too_long() -> LimitError:
    return LimitError(
        f"written out, it is past the limit of about {MAX_DIGITS:,} digits. Use a shorter number"
    )


def within_limit(number: Rational) -> Rational:
    if max(number.p.bit_length(), number.q.bit_length()) > MAX_BITS:
        raise too_long()
    return number


def scaled(digits: str, exponent: int) -> Rational:
    """digits·10^exponent, refused before it is expanded if that would be too long."""
    significant = digits.rstrip("0")
    if not significant:
        return S.Zero
    exponent += len(digits) - len(significant)
    if abs(exponent) > MAX_BITS or len(significant.lstrip("0")) > MAX_BITS:
        raise too_long()
    value = mpz(significant, 10) * mpq(10) ** exponent
    return within_limit(Rational.from_coprime_ints(int(value.numerator), int(value.denominator)))


def tokenize(text: str) -> list[Token]:
    """The tokens of a text. The last is of the kind `end`.

    >>> [token.kind for token in tokenize("−2,5 × 10⁻³")]
    ['-', 'number', '*', 'number', 'superscript', 'end']
    """
    if len(text) > MAX_TEXT_LENGTH:
        raise LimitError(f"the limit is {MAX_TEXT_LENGTH:,} characters. Use a shorter number")
    plain = _normalized(text)
    if not plain:
        raise InputError("it is empty. Give a number, such as 0.25 or 1/4")
    for pattern, cause in _AMBIGUOUS:
        if pattern.search(plain):
            raise InputError(cause)
    return [*_scan(plain), Token("end", "")]


def _normalized(text: str) -> str:
    plain = " ".join((text if text.isascii() else "".join(map(_plain, text))).split())
    for wrapper in (_QUOTED, _MATH_MODE):
        if wrapped := wrapper.fullmatch(plain):
            plain = "".join(wrapped.groups(""))
    plain = _TYPED.sub(r"\g<number>" if _TYPED.fullmatch(plain) else r"(\g<number>)", plain)
    for pattern, replacement in _REWRITES:
        plain = pattern.sub(replacement, plain)
    return plain.strip()


def _plain(character: str) -> str:
    """One character's ASCII twin. NFKC on the whole text would turn 10² into 102."""
    if character in _LOOKALIKES:
        return _LOOKALIKES[character]
    category = unicodedata.category(character)
    if category == "Nd":
        return str(unicodedata.decimal(character))
    if category == "Pd" and "WAV" not in unicodedata.name(character):
        return "-"
    # Byte-order and direction marks are invisible. A soft hyphen may have been seen as a minus.
    if category == "Cf" and character != "\N{SOFT HYPHEN}":
        return ""
    if unicodedata.decomposition(character).startswith(("<wide>", "<small>", "<font>")):
        return unicodedata.normalize("NFKC", character)
    return character


def _scan(plain: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(plain):
        written = match.group()
        if match.lastgroup == "number":
            yield Token("number", written, _decimal(written))
        elif match.lastgroup == "fraction":
            yield Token("fraction", written, _fraction(written))
        elif match.lastgroup == "superscript":
            size = scaled(unicodedata.normalize("NFKC", written.lstrip("⁺⁻")), 0)
            yield Token("superscript", written, -size if written[0] == "⁻" else size)
        else:
            yield _word(written)


def _decimal(written: str) -> Rational:
    mantissa, _, exponent = written.lower().partition("e")
    if _THOUSANDS_OR_DECIMAL.fullmatch(mantissa):
        raise InputError(
            "the comma is ambiguous: it could separate thousands or mark decimals. "
            f"Write {brief(written.replace(',', ''))} or {brief(written.replace(',', '.'))}"
        )
    parts = _DECIMAL.fullmatch(mantissa.replace("_", ""))
    if parts is None:
        raise InputError(
            f"{brief(written, 30)} has thousands separators, or more than one decimal mark. "
            "Write one number with at most one point, such as 1234567.5"
        )
    whole, places = parts.groups("")
    return scaled(whole + places, int(mpz(exponent.lstrip("+") or "0", 10)) - len(places))


def _fraction(written: str) -> Rational:
    above, below = (scaled(x, 0) for x in re.split("[/⁄]", unicodedata.normalize("NFKC", written)))
    if not below:
        raise InputError("it divides by zero. Check the denominator")
    return above / below


def _word(written: str) -> Token:
    word = written.lower()
    if word in _OPERATORS:
        return Token(_OPERATORS[word], written)
    if word in _CONSTANTS:
        return Token("constant", written, _CONSTANTS[word])
    if word in _SHARES:
        return Token("%", written, _SHARES[word])
    raise InputError(_why_unknown(written), advice=_SYMBOL if word.isalpha() else None)


def _why_unknown(written: str) -> str:
    word = written.lower().lstrip("\\")
    if word == "nan":
        return "it is not a number (NaN). Check the calculation that gave it"
    if word in _TRANSCENDENTAL:
        hint = " An exponent is written as in 1e-3." if word == "e" else ""
        return (
            f"{written} is transcendental, and is not read from text.{hint} "
            "Give a rational approximation, such as 2.71828"
        )
    if word in {"∛", "∜", "cbrt"}:
        return "only square roots are read. Nest them, or give a rational approximation"
    if word in {",", ";"}:
        return "one number is expected, not a list. A decimal comma stands between digits: 0,25"
    if word.isalpha():
        return (
            f"the name {brief(written, 30)} is unknown. Write a number, such as 0.25, 1/4 or "
            "sqrt(2)"
        )
    return f"the character {written!r} is not expected there. Write a number, such as 0.25 or 1/4"
