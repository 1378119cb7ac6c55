"""An upper estimate of the size that TeX gives a formula, in points at 10pt Computer Modern.

It follows TeX's rules for styles and for the space between atoms. The glyph widths were measured
with pdflatex and rounded up; they include the italic correction.
"""

import re
from functools import lru_cache
from itertools import zip_longest
from string import ascii_letters
from typing import NamedTuple


def _table(names: list[str], widths: str) -> dict[str, float]:
    return dict(zip(names, map(float, widths.split()), strict=True))


def _commands(names: str) -> list[str]:
    return ["\\" + name for name in names.split()]


_ITALIC = _table(
    list(ascii_letters),
    "5.3 4.3 4.4 5.3 4.7 6 5.2 5.8 3.5 4.7 5.6 3.2 8.8 6.1 4.9 5.1 4.9 4.8 4.7 3.7 5.8 5.3 7.5 5.8 "
    "5.3 5.1 7.6 8.1 7.9 8.6 8 7.9 7.9 9.2 5.2 6.6 9.3 6.9 10.8 9.2 8 7.9 8 7.7 6.8 7.3 8 8.1 10.9 "
    "9.1 8.1 7.6",
)
_UPRIGHT = _table(
    list(ascii_letters),
    "5.1 5.9 4.5 5.6 4.5 3.9 5.2 5.6 2.8 3.1 5.3 2.8 8.4 5.6 5.3 5.9 5.3 4 4 3.9 5.6 5.5 7.4 5.3 "
    "5.5 4.5 7.6 7.1 7.3 7.7 6.9 6.6 7.9 7.6 3.9 5.2 7.8 6.3 9.2 7.6 7.8 6.9 7.8 7.4 5.6 7.3 7.6 "
    "7.7 10.5 7.6 7.8 6.2",
)
_GREEK = _table(
    _commands(
        "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu "
        "xi pi rho sigma tau upsilon phi varphi chi psi omega "
        "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
    ),
    "6.5 6.2 5.8 4.9 4.1 4.7 5.2 5.4 5 6 3.6 5.8 5.9 6.1 5.6 4.9 6.1 5.2 6.1 5.6 5.8 6 6.6 6.3 6.9 "
    "6.6 6.3 8.4 7.8 7 6.7 7.6 7.3 7.8 7.3 7.8 7.3",
)
_GLYPHS = {
    **_ITALIC,
    **_GREEK,
    **dict.fromkeys([*",.;:[]|!'", *_commands("cdot mid vdots prime lvert rvert")], 2.9),
    **dict.fromkeys("()", 3.9),
    **dict.fromkeys([*"/*?", *_commands("{ } | backslash ell")], 5.1),
    **dict.fromkeys([*"+-=<>", *_commands("times pm mp le ge leq geq ne neq sim approx in")], 7.8),
    **dict.fromkeys(_commands("infty to mapsto int"), 10.1),
    **dict.fromkeys(_commands("sum prod cdots ldots dots ddots"), 15.0),
    **dict.fromkeys(_commands("iff implies longrightarrow Longrightarrow Longleftrightarrow"), 24),
}
_UNKNOWN_GLYPH = 12.0
_SPACES = _table(["~", "\\ ", *_commands(", : ; ! quad qquad")], "3.4 3.4 1.7 2.3 2.8 -1.6 10 20")
_THIN, _MEDIUM, _THICK = 1.67, 2.23, 2.78

BINARY = frozenset([*"+-*", *_commands("cdot times pm mp cup cap wedge vee setminus bmod")])
RELATIONS = frozenset(
    list("=<>:")
    + _commands("le ge leq geq ne neq sim approx equiv in to mapsto mid iff implies")
    + _commands("rightarrow Rightarrow longrightarrow Longrightarrow Longleftrightarrow propto")
)
_LARGE = frozenset(_commands("int sum prod oint"))
_WORDS = frozenset(
    _commands("log ln exp sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan arg")
    + _commands("lim limsup liminf min max sup inf det")
)
_ACCENTS = frozenset(_commands("hat bar tilde dot check vec overline widehat widetilde hphantom"))
_TEXTS = frozenset(_commands("text textrm mathrm operatorname mbox"))
_FONTS = frozenset(_commands("mathbb mathcal mathbf mathit mathsf mathfrak boldsymbol textbf"))
_FRACTIONS = frozenset(_commands("frac dfrac tfrac binom"))
_SILENT = frozenset(_commands("limits nolimits hline allowbreak textstyle"))
_SIZED = re.compile(r"\\([bB]igg?)([lrm]?)$")
_SIZES = {"big": (5.9, 6.0), "Big": (6.7, 9.0), "bigg": (7.6, 12.0), "Bigg": (8.1, 15.0)}
_CLOSERS = frozenset(["}", "&", "\\\\", r"\right", r"\end"])

TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|\d+|\s+|.", re.DOTALL)
_DISPLAY, _TEXT, _SCRIPT, _SCRIPT_SCRIPT = range(4)


class Size(NamedTuple):
    """A width, and how far the formula reaches above and below the axis of fractions."""

    width: float
    above: float = 5.0
    below: float = 4.5

    @property
    def height(self) -> float:
        return self.above + self.below


@lru_cache(4096)
def measure(tex: str) -> Size:
    """The size of math-mode LaTeX in display style.

    >>> round(measure(r"1 - 2 \\kappa \\theta z").width)
    38
    """
    reader = _Reader(tex)
    sizes = [reader.row(_DISPLAY)]
    while reader.tokens:  # only after a closer that nothing opened
        reader.take()
        sizes.append(reader.row(_DISPLAY))
    return _beside(sizes)


def width_of(tex: str) -> float:
    return measure(tex).width


def _beside(sizes: list[Size], space: float = 0.0) -> Size:
    widths, aboves, belows = zip(Size(space, 0, 0), *sizes, strict=True)
    return Size(sum(widths), max(aboves), max(belows))


def _scaled(width: float, style: int, glyphs: int = 1) -> Size:
    """The small fonts are wider than a scaled copy of the large one."""
    if style <= _TEXT:
        return Size(width)
    if style == _SCRIPT:
        return Size(0.8 * width + 0.35 * glyphs, 3.5, 3.5)
    return Size(0.65 * width + 0.6 * glyphs, 2.5, 3.0)


def _space(left: str, right: str, style: int) -> float:
    pair = (left, right)
    if left == "start":
        return 0.0
    if style >= _SCRIPT:
        return _THIN if "op" in pair else 0.0
    if "rel" in pair:
        return _THICK
    if "bin" in pair:
        return _MEDIUM
    if left == "open" or right in ("close", "punct") or pair == ("op", "open"):
        return 0.0
    return _THIN if left == "punct" or "op" in pair or "inner" in pair else 0.0


def _kind(token: str) -> str:
    if token in BINARY:
        return "bin"
    if token in RELATIONS:
        return "rel"
    if token in ("(", "[", r"\{"):
        return "open"
    if token in (")", "]", r"\}"):
        return "close"
    if token in (",", ";"):
        return "punct"
    # A command that is not in the tables may be a relation, which takes the most space.
    return "ord" if token in _GLYPHS or len(token) <= 2 else "rel"


def _delimited(body: Size, pair: str) -> Size:
    reach = max(body.above, body.below)
    steps = ((5.4, 7.8), (6.6, 9.2), (9.9, 12.0), (13.2, 14.8), (16.5, 15.9))
    both = next((width for most, width in steps if 1.1 * reach <= most), 17.8)
    return Size(body.width + both + (0 if pair in ("()", "[]", "||") else 2.4), reach, reach)


class _Reader:
    def __init__(self, tex: str) -> None:
        self.tokens = TOKEN.findall(tex)[::-1]

    def peek(self) -> str:
        while self.tokens and self.tokens[-1].isspace():
            self.tokens.pop()
        return self.tokens[-1] if self.tokens else "}"

    def take(self) -> str:
        token = self.peek()
        del self.tokens[-1:]
        return token

    def row(self, style: int) -> Size:
        sizes, spaces, last = [], 0.0, "start"
        while (token := self.peek()) not in _CLOSERS:
            if token in _SPACES or token in _SILENT:
                spaces += _SPACES.get(self.take(), 0.0)
            elif token == r"\displaystyle":
                self.take()
                style = _DISPLAY
            else:
                size, kind = self.atom(style)
                if kind == "bin" and last in ("start", "open", "bin", "rel", "punct"):
                    kind = "ord"
                sizes.append(self.scripted(size, style))
                spaces += _space(last, kind, style)
                last = kind
        return _beside(sizes, spaces)

    def argument(self, style: int) -> Size:
        token = self.peek()
        if token.isdigit() and len(token) > 1:
            self.tokens[-1:] = [token[1:], token[0]]
        return Size(0.0) if token in _CLOSERS else self.atom(style)[0]

    def scripted(self, base: Size, style: int) -> Size:
        extra, above, below = 0.0, base.above, base.below
        while self.peek() in ("^", "_"):
            raised = self.take() == "^"
            script = self.argument(_SCRIPT if style <= _TEXT else _SCRIPT_SCRIPT)
            extra = max(extra, script.width + 0.5)
            if raised:
                above = max(above, base.above + script.height - 4.8)
            else:
                below = max(below, base.below + script.height - 6.0)
        return Size(base.width + extra, above, below) if extra else base

    def atom(self, style: int) -> tuple[Size, str]:
        if self.peek() in ("^", "_"):
            return Size(0.0), "ord"
        token = self.take()
        if token.isdigit():
            return _scaled(len(token) * (5.001, 5.001, 4.99, 5.24)[style], style, 0), "ord"
        if token == "{":
            size = self.row(style)
            self.take()
            return size, "ord"
        if token in _LARGE:
            return Size(_GLYPHS.get(token, 15.0), 11.5, 11.5), "op"
        if token in _GLYPHS or token[0] != "\\":
            return _scaled(_GLYPHS.get(token, _UNKNOWN_GLYPH), style), _kind(token)
        return self.command(token, style)

    def command(self, token: str, style: int) -> tuple[Size, str]:
        if token in _FRACTIONS:
            return self.fraction(token, style), "ord"
        if token == r"\sqrt":
            index = self.bracketed() if self.peek() == "[" else 0.0
            body = self.argument(style)
            sign = 8.4 if body.height <= 7 else 10.1 if body.height < 26 else 10.6
            return Size(body.width + sign + index, body.above + 3, body.below + 1.5), "ord"
        if token == r"\left":
            left, body, _, right = self.take(), self.row(style), self.take(), self.take()
            return _delimited(body, left + right), "inner"
        if sized := _SIZED.match(token):
            self.take()
            width, reach = _SIZES[sized[1]]
            kind = {"l": "open", "r": "close", "m": "rel", "": "ord"}[sized[2]]
            return Size(width, reach, reach), kind
        if token in _WORDS:
            return _scaled(sum(_UPRIGHT[c] for c in token[1:]), style, len(token) - 1), "op"
        if token in _TEXTS:
            return self.text(style), "op" if token == r"\operatorname" else "ord"
        if token in _ACCENTS or token in _FONTS:
            body = self.argument(style)
            width = body.width * 1.25 if token in _FONTS else max(body.width, 5.0)
            return Size(width, body.above + 2, body.below), "ord"
        if token == r"\begin":
            return self.environment(), "inner"
        return _scaled(_UNKNOWN_GLYPH, style), _kind(token)

    def fraction(self, token: str, style: int) -> Size:
        style = {r"\dfrac": _DISPLAY, r"\tfrac": _TEXT}.get(token, style)
        top, bottom = (self.argument(min(style + 1, _SCRIPT_SCRIPT)) for _ in range(2))
        sides = 15.0 if token == r"\binom" else 2.4
        gap = 2.0 if style == _DISPLAY else 0.6
        return Size(max(top.width, bottom.width) + sides, top.height + gap, bottom.height + gap)

    def bracketed(self) -> float:
        width = 0.0
        while self.tokens and (token := self.take()) != "]":
            width += 4.0 * len(token)
        return width

    def braced(self) -> list[str]:
        """The tokens of the next argument, with its spaces."""
        if (first := self.take()) != "{":
            return [first]
        found, depth = [], 1
        while self.tokens:
            token = self.tokens.pop()
            depth += (token == "{") - (token == "}")
            if not depth:
                break
            found.append(token)
        return found

    def text(self, style: int) -> Size:
        runs = re.split(r"(?<!\\)\$", "".join(self.braced()))
        width = sum(map(width_of, runs[1::2]))
        tokens = [x for x in TOKEN.findall("".join(runs[::2])) if x not in ("{", "}")]
        for before, token in zip([".", *tokens], tokens, strict=False):
            if token.isspace():
                width += (4.5 if before in ".,:;?!" else 3.34) * len(token)
            elif token.isdigit():
                width += 5.001 * len(token)
            else:
                width += _UPRIGHT.get(token) or _GLYPHS.get(token, _UNKNOWN_GLYPH)
        return _scaled(width, style, len(tokens))

    def environment(self) -> Size:
        name = "".join(self.braced())
        if name == "array":
            self.braced()
        rows, height = [[self.row(_DISPLAY if name == "aligned" else _TEXT)]], 0.0
        while self.tokens and (token := self.take()) != r"\end":
            if token == "\\\\":
                rows.append([])
                if self.tokens[-1:] == ["["]:
                    height += self.bracketed() / 2
            rows[-1].append(self.row(_DISPLAY if name == "aligned" else _TEXT))
        self.braced()
        columns = [max(column).width for column in zip_longest(*rows, fillvalue=Size(0.0))]
        height += sum(max(14.5, _beside(row).height) for row in rows)
        around = {"array": 10.0, "cases": 10.2, "matrix": 0.0}.get(name, 17.6)
        return Size(sum(columns) + 10.01 * (len(columns) - 1) + around, height / 2, height / 2)
