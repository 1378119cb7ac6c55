"""A document as plain text that fits a width, with its formulas in SymPy's syntax."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from sympy import Basic

from nigwh_sym.documents.formulas import formula_text
from nigwh_sym.documents.tree import Paragraph, Section, Table
from nigwh_sym.typesetting import Equation, Side
from nigwh_sym.typesetting.text import MATH_SPAN

_INDENT, _GAP = "  ", "  "
_DEEPEST_HEAD = 24  # past a longer left side, relations are not aligned
_UNBROKEN = 30  # characters of a formula in a sentence
_TIE = "\N{NO-BREAK SPACE}"
_COMMANDS = {
    **{"sqrt": "√", "to": "→", "cdot": "·", "approx": "≈", ",": " "},
    **dict.fromkeys(("mathrm", "text", "left", "right"), ""),
}
_JOINT = re.compile(r"(?<=[^\s,]) (?=[-+] )|(?<=,) |(?<=[^*]\*)(?!\*)|(?<=/)|(?<=\S) (?=\S)")


def as_text(
    document: Section, width: int = 100, formula: Callable[[Basic], str] = formula_text
) -> str:
    """No line is longer than `width`.

    >>> from sympy import Symbol, sqrt
    >>> root = Equation(Symbol("rho"), 1 + sqrt(17) / 4)
    >>> print(as_text(Section("Roots", [Paragraph("The larger is $ρ$.", equations=[root])])))
    Roots
    <BLANKLINE>
    The larger is ρ.
      rho = 1 + sqrt(17)/4
    """
    writer = _Writer(formula)
    lines = [*_filled(plain(document.title), width), "", *writer.blocks(document, width, True)]
    kept = (line for line, before in zip(lines, ["", *lines], strict=False) if line or before)
    return "\n".join(kept).rstrip()


def plain(prose: str, space: str = " ") -> str:
    r"""Prose without the marks that make some of it mathematics. `space` stands in short formulas.

    >>> plain(r"$e^{-Rx}$ costs \$1 if $\mathrm{Re}\,x \to 0$")
    'e^(-Rx) costs $1 if Re x → 0'
    """

    def bare(found: re.Match[str]) -> str:
        tex = re.sub(r"\\([a-zA-Z]+|.)", lambda name: _COMMANDS.get(name[1], name[1]), found[1])
        tex = re.sub(r"(?<=[\^√])\{([^{}]{2,})\}", r"(\1)", tex)
        words = re.sub(r"[{}]", "", tex).split()
        return (space if len(tex) <= _UNBROKEN else " ").join(words)

    return MATH_SPAN.sub(bare, prose).replace(r"\$", "$")


@dataclass(frozen=True)
class _Writer:
    formula: Callable[[Basic], str]

    def side(self, side: Side) -> str:
        return self.formula(side) if isinstance(side, Basic) else formula_text(side)

    def blocks(self, section: Section, width: int, is_outermost: bool = False) -> Iterator[str]:
        for block in section.runs():
            if isinstance(block, Section):
                yield from ["", *_filled(plain(block.title), width)]
                yield from [*_indented(self.blocks(block, width - len(_INDENT))), ""]
            elif isinstance(block, Table):
                yield from self.table(block, width)
            else:
                is_apart = is_outermost or bool((block.inlines and block.equations) or block.lead)
                yield from [*[""] * is_apart, *self.paragraph(block, width), *[""] * is_apart]

    def paragraph(self, paragraph: Paragraph, width: int) -> Iterator[str]:
        parts = (plain(x, _TIE) if isinstance(x, str) else self.side(x) for x in paragraph.inlines)
        words = f"{plain(paragraph.lead)} {''.join(parts)}".strip()
        yield from _filled(words, width)
        indent = _INDENT * (bool(words) + bool(paragraph.lead))
        for equation in paragraph.equations:
            yield from (indent + line for line in self.equation(equation, width - len(indent)))

    def equation(self, equation: Equation, width: int) -> list[str]:
        head, *rest = map(self.side, equation.sides)
        tails = [f"{sign} {side}" for sign, side in zip(equation.relations, rest, strict=True)]
        label = [plain(equation.label)] * bool(equation.label)
        line = _GAP.join([" ".join([head, *tails]).replace(" , ", ",   "), *label])
        if len(line) <= width:
            return [line]
        if "," in equation.relations:
            sides, signs = equation.sides, equation.relations
            at = signs.index(",") + 1
            first = Equation(*sides[:at], relations=signs[: at - 1])
            others = Equation(*sides[at:], relations=signs[at:], label=equation.label)
            return self.equation(first, width) + self.equation(others, width)
        if tails and len(head) <= min(_DEEPEST_HEAD, width // 3):
            margin, lines = len(head) + 1, []
        else:
            margin, lines = len(_INDENT), _broken(head, width)
        below = [line for tail in tails for line in _broken(tail, width - margin)]
        below += [line for words in label for line in _filled(words, width - margin)]
        return lines + [
            ("" if i or lines else head).ljust(margin) + line for i, line in enumerate(below)
        ]

    def table(self, table: Table, width: int) -> Iterator[str]:
        """A table that is too wide comes in parts, each with the first column."""
        first, *others = zip(*(map(self.side, x) for x in [table.header, *table.rows]), strict=True)
        parts = [[first]]
        for column in others:
            needed = sum(max(map(len, cells)) + len(_GAP) for cells in [*parts[-1], column])
            if len(parts[-1]) > 1 and needed - len(_GAP) > width:
                parts.append([first])
            parts[-1].append(column)
        for part in parts:
            sizes = [max(map(len, cells)) for cells in part]
            rows = (_GAP.join(map(str.ljust, row, sizes)) for row in zip(*part, strict=True))
            yield from ["", *(line for row in rows for line in _broken(row.rstrip(), width)), ""]


def _indented(lines: Iterable[str]) -> list[str]:
    return [line and _INDENT + line for line in lines]


def _filled(words: str, width: int) -> list[str]:
    return [line.replace(_TIE, " ") for line in textwrap.wrap(words, width, break_on_hyphens=False)]


def _broken(formula: str, width: int) -> list[str]:
    """Lines that end at an outer operator if they can, and inside a number only if they must."""
    lines, start, indent = [], 0, ""
    while len(formula) - start > (room := max(width - len(indent), 8)):
        window = formula[start : start + room + 3]
        joints = (x.start() for x in _JOINT.finditer(window) if room // 8 < x.start() <= room)
        cut = max(joints, key=lambda at: at - room * _cost(window, at), default=room)
        lines.append(indent + window[:cut].rstrip())
        start, indent = start + cut + window[cut:].startswith(" "), _INDENT
    return [*lines, indent + formula[start:]]


def _cost(formula: str, at: int) -> float:
    """The share of a line that is worth leaving empty, so as not to break here."""
    depth = formula.count("(", 0, at) - formula.count(")", 0, at)
    return 0.45 * depth + (0 if formula[at : at + 3] in (" + ", " - ") else 0.4)
