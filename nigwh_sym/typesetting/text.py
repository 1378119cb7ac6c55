"""Any text, made safe for pdflatex with its default fonts, amsmath and amssymb."""

import re
import unicodedata
from collections.abc import Callable


def _pairs(characters: str, commands: str) -> dict[str, str]:
    return {c: "\\" + name for c, name in zip(characters, commands.split(), strict=True)}


GREEK = _pairs(
    "αβγδεϵζηθϑικλμµνξπρστυφϕχψωςΓΔΘΛΞΠΣΥΦΨΩ",
    "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu "
    "xi pi rho sigma tau upsilon varphi phi chi psi omega varsigma "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
)
_MATH = {
    **GREEK,
    **_pairs(
        "±∓×·⋅÷≤≥≠≈∼≡∞→←↦⇒⇔∈∂∫∑∏√ℓ†§¶",
        "pm mp times cdot cdot div le ge ne approx sim equiv infty to leftarrow mapsto Rightarrow "
        "Leftrightarrow in partial int Sigma Pi surd ell dagger S P",
    ),
    **{c: rf"{{}}^{{{x}}}" for c, x in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵏ", "0123456789+-nk", strict=True)},
    **{c: rf"{{}}_{{{x}}}" for c, x in zip("₀₁₂₃₄₅₆₇₈₉₊₋ₙₖ", "0123456789+-nk", strict=True)},
    **{c: rf"\mathbb{{{x}}}" for c, x in zip("ℝℂℕℤℚℙ", "RCNZQP", strict=True)},
    **{"−": "-", "′": "{}'", "°": r"{}^{\circ}", "½": r"\tfrac{1}{2}", "•": r"\bullet"},
}
_TEXT = {
    **{c: "\\" + c for c in "$%&#_{}"},
    **{
        c: command + "{}"
        for c, command in _pairs(
            "\\~^<>|ßæÆœŒøØłŁı…",
            "textbackslash textasciitilde textasciicircum textless textgreater textbar "
            "ss ae AE oe OE o O l L i ldots",
        ).items()
    },
    # After \\ or \item a bare bracket would open an optional argument.
    **{"[": "{[}", "]": "{]}", "`": "{`}", '"': "''", "¡": "!`", "¿": "?`", "⁄": "/"},
    **{"–": "--{}", "—": "---{}", "‐": "-", "‘": "{`}", "’": "'", "“": "{``}", "”": "''"},
    # Greek letters that TeX leaves to their Latin twins.
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
}
_ACCENTS = _pairs(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
    "` ' ^ ~ = u . \" r H v d c",
)
_MATH_ACCENTS = _pairs("\u0301\u0302\u0303\u0304\u0307", "acute hat tilde bar dot")
MATH_SPAN = re.compile(r"(?<!\\)\$((?:\\.|[^$\\])+)\$", re.DOTALL)
_LONGEST_WORD = 24
_BREAK = r"\hspace{0pt plus 2pt}"


def escape_text(text: str) -> str:
    r"""Text-mode LaTeX that reads as `text`. A character that the fonts lack shows its code.

    >>> print(escape_text("Lévy & θ: 5% of $1"))
    L\'{e}vy \& $\theta$: 5\% of \$1
    """
    runs = re.split(r"\s+", unicodedata.normalize("NFD", text))
    return re.sub("-(?=-)(?!-*{})", "-{}", " ".join(map(_word, runs)))


def prose(text: str) -> str:
    r"""As `escape_text`, but what stands between two dollar signs is mathematics.

    >>> print(prose("50% of $m_1$"))
    50\% of $m_1$
    """
    parts = MATH_SPAN.split(text)
    parts[::2] = [escape_text(part.replace(r"\$", "$")) for part in parts[::2]]
    parts[1::2] = [f"${_mathematics(part)}$" for part in parts[1::2]]
    return "".join(parts)


def with_mathematics(text: str, change: Callable[[str], str] = str) -> str:
    r"""Prose in which only the mathematics is LaTeX, as Markdown has it.

    >>> print(with_mathematics("Cramér's $ρ̂$"))
    Cramér's $\hat{\rho}$
    """
    return MATH_SPAN.sub(lambda found: f"${change(_mathematics(found[1])).strip()}$", text)


def unbroken_prose(text: str) -> str:
    """`prose` for use inside a formula, where KaTeX knows no stretchable space."""
    return prose(text).replace(_BREAK, "")


def words(text: str) -> list[str]:
    """Prose split at its spaces, but not inside mathematics."""
    return [found[0] for found in re.finditer(rf"(?:{MATH_SPAN.pattern}|\S)+", text, re.DOTALL)]


def _mathematics(tex: str) -> str:
    def written(found: re.Match[str]) -> str:
        letter, marks = found[0][0], found[0][1:]
        if letter in _MATH or letter.isascii():
            return _accented(_MATH.get(letter, letter), marks, _MATH_ACCENTS) + " "
        return rf"\text{{{escape_text(found[0])}}}"

    return re.sub(".[\u0300-\u036f]+|[^\x00-\x7f]", written, " ".join(tex.split()) or " ")


def _word(word: str) -> str:
    letters = [_letter(found[0], found[1:]) for found in re.findall(".[\u0300-\u036f]*", word)]
    # TeX cannot hyphenate a long run of symbols, and would push it off the page.
    is_long = sum(8 if "U+" in letter else 1 for letter in letters) > _LONGEST_WORD
    return (_BREAK if is_long else "").join(letters)


def _letter(letter: str, marks: str) -> str:
    if marks and (whole := unicodedata.normalize("NFC", letter + marks)) in _MATH:
        letter, marks = whole, ""
    if letter in _MATH:
        return f"${_accented(_MATH[letter], marks, _MATH_ACCENTS)}$"
    if letter in _TEXT:
        return _TEXT[letter]
    if unicodedata.category(letter) in ("Cc", "Cf"):
        return ""
    if letter.isascii():
        dotless = {"i": r"\i", "j": r"\j"}.get(letter, letter)
        on_top = any(mark in _ACCENTS and unicodedata.combining(mark) == 230 for mark in marks)
        return _accented(dotless if on_top else letter, marks, _ACCENTS)
    if (plain := unicodedata.normalize("NFKD", letter)) != letter:
        return _word(plain)
    return f"{{[}}U+{ord(letter):04X}{{]}}"


def _accented(tex: str, marks: str, accents: dict[str, str]) -> str:
    for mark in [mark for mark in marks if mark in accents][:2]:
        tex = f"{accents[mark]}{{{tex}}}"
    return tex
