"""The tree between an expression and its LaTeX.

A box knows its own unbroken LaTeX. It brackets each child by the child's `level`, so that when a
child is swapped for a name, brackets that are no longer needed go with it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from nigwh_sym.typesetting.widths import BINARY, RELATIONS, TOKEN, width_of

MAX_COLUMNS = 10  # of amsmath's matrix environments

_TALL = re.compile(r"\\(?:d?frac|int|sum|prod|begin|binom|[bB]igg?l)(?![a-zA-Z])")
_ACCENT = re.compile(r"\\(?:hat|tilde|bar)")
_OPENERS = frozenset(["{", "(", "[", r"\{", r"\left", r"\begin"])
_CLOSERS = frozenset(["}", ")", "]", r"\}", r"\right", r"\end"])
_SINGLE_NAME = re.compile(
    r"(\\[a-zA-Z]+(\{\})?|[a-zA-Z]|\{\})(?P<scripts>(?:[_^](?:\{\}|\\[a-zA-Z]+|.)|')*)"
    r"(?P<call>(?:\\!|\{\})?(?:\(\)|\[\]|\\left\\right))?"
)


class Level(IntEnum):
    """How tightly a box holds together."""

    RELATION = 0
    SUM = 1
    OPERATOR = 2  # an integral or a series: it would swallow a factor to its right
    PRODUCT = 3
    ATOM = 4


class Joint(NamedTuple):
    """What joins two boxes within a line, and what ends and starts the lines if it is broken."""

    within: str
    ends: str = ""
    starts: str = ""
    penalty: float = 0.0

    @classmethod
    def operator(cls, tex: str) -> Joint:
        return cls(f" {tex} ", starts=f"{tex} ")


COMMA = Joint(", ", ends=",")
SPACE = Joint(" ", penalty=1.0)


class Box:
    """Fixed LaTeX, unless a subclass gives it children."""

    children: Sequence[Box] = ()

    def __init__(self, tex: str, level: Level = Level.ATOM) -> None:
        self.tex, self.level = tex, level

    @cached_property
    def width(self) -> float:
        return width_of(self.tex)

    @property
    def is_tall(self) -> bool:
        return bool(_TALL.search(self.tex))

    def rebuilt(self, children: Sequence[Box]) -> Box:
        """A box that is made of more than its children overrides this."""
        make: Callable[..., Box] = type(self)
        return make(*children)

    def map(self, change: Callable[[Box], Box]) -> Box:
        """The same box around changed children."""
        children = [change(child) for child in self.children]
        return self if children == list(self.children) else self.rebuilt(children)


class Number(Box):
    """Unsigned digits, times a power of ten."""

    def __init__(self, digits: str, exponent: int = 0) -> None:
        self.digits = digits
        self.scale = rf" \cdot 10^{{{exponent}}}" if exponent else ""
        super().__init__(digits + self.scale, Level.PRODUCT if exponent else Level.ATOM)


class Part(Box):
    """A value that may get a name. The name takes the bound `variables` as arguments."""

    def __init__(self, body: Box, variables: tuple[str, ...] = ()) -> None:
        self.body, self.variables = unwrapped(body), variables
        self.children = (self.body,)
        super().__init__(body.tex, body.level)

    def rebuilt(self, children: Sequence[Box]) -> Box:
        return Part(children[0], self.variables)


class Chain(Box):
    """Boxes in a row, with joints between them. Each is bracketed if it is below `needs`."""

    def __init__(
        self, items: Sequence[Box], joints: Sequence[Joint], level: Level, needs: Level
    ) -> None:
        self.children, self.joints, self.needs = items, joints, needs
        self.shown = [grouped(item, needs) for item in items]
        super().__init__(_joined(self.shown, joints), level)

    def rebuilt(self, children: Sequence[Box]) -> Box:
        return Chain(children, self.joints, self.level, self.needs)


class Negative(Box):
    def __init__(self, body: Box) -> None:
        self.children, self.shown = (body,), grouped(body, Level.OPERATOR)
        super().__init__("-" + self.shown.tex, Level.SUM)


class Sum(Box):
    """Terms, of which the `Negative` ones are subtracted."""

    def __init__(self, *terms: Box) -> None:
        self.children = terms
        self.joints = [Joint.operator("-" if isinstance(t, Negative) else "+") for t in terms[1:]]
        self.shown = [
            t.shown if isinstance(t, Negative) else grouped(t, Level.OPERATOR) for t in terms
        ]
        if isinstance(terms[0], Negative):
            self.shown[0] = terms[0]
        super().__init__(_joined(self.shown, self.joints), Level.SUM)


class Product(Box):
    """Factors side by side, with a dot where digits would run together, or everywhere."""

    def __init__(self, factors: Sequence[Box], dotted: bool = False) -> None:
        self.children, self.dotted = factors, dotted
        self.shown = [grouped(factor, Level.PRODUCT) for factor in factors[:-1]]
        self.shown.append(grouped(factors[-1], Level.OPERATOR))
        self.joints = list(map(self._joint, self.shown[:-1], self.shown[1:]))
        level = min(self.shown[-1].level, Level.PRODUCT)
        super().__init__(_joined(self.shown, self.joints), level)

    def _joint(self, left: Box, right: Box) -> Joint:
        if self.dotted or right.tex[:1].isdigit() or right.tex.startswith(r"\frac"):
            within = r" \cdot "
        else:
            ends_in_root = isinstance(unwrapped(left), Root)
            within = r" \, " if ends_in_root and not right.tex.startswith(r"\left") else " "
        return Joint(within, starts=r"\times ", penalty=1.0)

    def rebuilt(self, children: Sequence[Box]) -> Box:
        return Product(children, self.dotted)


class Fraction(Box):
    def __init__(self, top: Box, bottom: Box) -> None:
        self.children = (top, bottom)
        super().__init__(rf"\frac{{{top.tex}}}{{{bottom.tex}}}", Level.PRODUCT)


class Root(Box):
    def __init__(self, radicand: Box) -> None:
        self.children = (radicand,)
        super().__init__(rf"\sqrt{{{radicand.tex}}}", Level.PRODUCT)


class Power(Box):
    def __init__(self, base: Box, exponent: Box) -> None:
        self.children, self.shown = (base, exponent), grouped(base, Level.ATOM)
        super().__init__(f"{self.shown.tex}^{{{exponent.tex}}}", Level.PRODUCT)


class Fenced(Box):
    """A body between delimiters, after the name of a function if there is one."""

    def __init__(self, body: Box, function: str = "", left: str = "(", right: str = ")") -> None:
        self.children, self.function, self.left, self.right = (body,), function, left, right
        # Under \left, an accent alone would make the brackets a size larger.
        has_hat = _ACCENT.search(body.tex) and r"\sqrt" not in body.tex and left == "("
        if (function or has_hat) and not body.is_tall:
            super().__init__(f"{function}{left}{body.tex}{right}")
        else:
            # Without the thin space that \left brings, f(x) does not read as a product.
            head = function + r"\!" if function else ""
            super().__init__(rf"{head}\left{left}{body.tex}\right{right}")

    def rebuilt(self, children: Sequence[Box]) -> Box:
        return Fenced(children[0], self.function, self.left, self.right)


class Template(Box):
    """Unbreakable LaTeX with boxes in the gaps between its `texts`."""

    def __init__(self, texts: Sequence[str], holes: Sequence[Box], level: Level) -> None:
        self.texts, self.children = texts, holes
        filled = (hole.tex + text for hole, text in zip(holes, texts[1:], strict=True))
        super().__init__(texts[0] + "".join(filled), level)

    def rebuilt(self, children: Sequence[Box]) -> Box:
        return Template(self.texts, children, self.level)


class Grid(Box):
    """A matrix between brackets or bars, or cases with a value and a condition in each row."""

    def __init__(self, cells: Sequence[Box], columns: int, kind: str = "pmatrix") -> None:
        self.children, self.columns, self.kind = cells, columns, kind
        self.is_cases = kind == "cases"
        self.rows = [cells[i : i + columns] for i in range(0, len(cells), columns)]
        gap = r" \\[8pt] " if any(cell.is_tall for cell in cells) else r" \\ "
        body = gap.join(" & ".join(cell_latex(cell) for cell in row) for row in self.rows)
        if columns <= MAX_COLUMNS:
            level = Level.SUM if self.is_cases else Level.ATOM
            super().__init__(rf"\begin{{{kind}}} {body} \end{{{kind}}}", level)
        else:
            array = rf"\begin{{array}}{{{'c' * columns}}} {body} \end{{array}}"
            left, right = "||" if kind == "vmatrix" else "()"
            super().__init__(rf"\left{left}{array}\right{right}")

    def rebuilt(self, children: Sequence[Box]) -> Box:
        return Grid(children, self.columns, self.kind)


def cell_latex(cell: Box) -> str:
    """A cell of an array, with its fractions at full size."""
    return r"\displaystyle " + cell.tex if cell.is_tall else guarded(cell.tex)


def guarded(tex: str) -> str:
    """LaTeX for the start of a row, where a bracket or a star would be read as an option."""
    return "{}" + tex if tex.startswith(("[", "*")) else tex


def unwrapped(box: Box) -> Box:
    return box.body if isinstance(box, Part) else box


def grouped(box: Box, needs: Level) -> Box:
    return box if box.level >= needs else Bracket(box)


class Bracket(Fenced):
    """Brackets that only group, and that a name for their contents does without."""

    def rebuilt(self, children: Sequence[Box]) -> Box:
        return grouped(children[0], Level.ATOM)


def flattened(box: Box) -> Box:
    """The box for a line of text: a fraction that no factor follows gets a slash."""
    if isinstance(box, Product | Power):
        return box.map(lambda child: child if _is_fraction(child) else flattened(child))
    if isinstance(box, Fraction):
        top, bottom = map(flattened, box.children)
        parts = [grouped(top, Level.PRODUCT), grouped(bottom, Level.ATOM)]
        return Template(["", "/", ""], parts, Level.OPERATOR)
    return box.map(flattened)


def _is_fraction(box: Box) -> bool:
    body = unwrapped(box)
    return isinstance(body, Fraction) or (
        isinstance(body, Product) and _is_fraction(body.children[0])
    )


def product(factors: Sequence[Box], dotted: bool = False) -> Box:
    return Product(factors, dotted) if len(factors) > 1 else factors[0] if factors else Number("1")


def listed(items: Sequence[Box]) -> Box:
    if len(items) == 1:
        return items[0]
    return Chain(items, [COMMA] * (len(items) - 1), Level.RELATION, Level.RELATION)


def _joined(boxes: Sequence[Box], joints: Sequence[Joint]) -> str:
    rest = (joint.within + box.tex for joint, box in zip(joints, boxes[1:], strict=True))
    return "".join(box.tex for box in boxes[:1]) + "".join(rest)


def outer_tokens(tex: str) -> list[tuple[str, bool]]:
    """The tokens of raw LaTeX, each with whether it lies outside every group and bracket."""
    found, depth, previous = [], 0, ""
    for token in TOKEN.findall(tex):
        is_delimiter = previous in (r"\left", r"\right")
        depth -= token in _CLOSERS and not is_delimiter
        found.append((token, depth <= 0 and not is_delimiter))
        depth += token in _OPENERS and not is_delimiter
        previous = previous if token.isspace() else token
    return found


def level_of(tex: str) -> Level:
    """The level of a name that someone else wrote, such as "r^{+}" or "a + b"."""
    outline = "".join(t for t, is_outer in outer_tokens(tex) if is_outer and not t.isspace())
    if name := _SINGLE_NAME.fullmatch(outline):
        is_raised = re.search(r"[\^']", name["scripts"]) and not name["call"]
        return Level.PRODUCT if is_raised or outline[0] == "{" else Level.ATOM
    tokens = set(TOKEN.findall(re.sub(r"[_^][-+*]", "", outline)))
    if tokens & (BINARY | RELATIONS | {"/", ","}):
        return Level.SUM
    return Level.OPERATOR if tokens & {r"\int", r"\sum", r"\prod", r"\lim"} else Level.PRODUCT
