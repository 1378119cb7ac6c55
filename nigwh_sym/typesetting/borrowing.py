"""LaTeX that others write: SymPy's printer, a named quantity, or the caller."""

import re
from collections.abc import Callable

from sympy import Basic, Expr
from sympy.printing.latex import LatexPrinter

from nigwh_sym.algebra.node import Node
from nigwh_sym.typesetting.boxes import (
    COMMA,
    SPACE,
    Box,
    Chain,
    Fenced,
    Joint,
    Level,
    Template,
    grouped,
    level_of,
    outer_tokens,
)
from nigwh_sym.typesetting.widths import BINARY, RELATIONS

_HOLE = re.compile("\0([0-9]+)\0")
_CALL = re.compile(r"((?:(?!\\left|\0)\S)+)\\left\(((?:(?!\\left).)+)\\right\)")
_NEVER_NAMED = 12  # characters
_LONG_TEXT = re.compile(r"\\text\{([^{}$\\]{20,})\}")


class Lender(LatexPrinter):
    """A SymPy printer that writes one level of an expression, and leaves holes for the boxes."""

    printmethod = None

    def __init__(self, box: Callable[[Basic], Box]) -> None:
        super().__init__({"order": "none", "inv_trig_style": "full"})
        self._box = box
        self._holes: list[Box] = []

    def outline(self, expr: Basic) -> str:
        """SymPy's LaTeX for the top of `expr`, or that of a user's class which prints itself."""
        return str(expr._latex(self) if hasattr(expr, "_latex") else super()._print(expr))

    def filled(self, outline: str) -> Box:
        if call := _CALL.fullmatch(outline):
            return Fenced(self.filled(call[2]), call[1])
        parts = _HOLE.split(outline)
        if parts[::2] == ["", ""]:
            return self._holes[int(parts[1])]
        holes = [self._holes[int(number)] for number in parts[1::2]]
        level = level_of(Template(parts[::2], holes, Level.ATOM).tex)
        return Template(parts[::2], holes, level)

    def _print(self, expr: object, **kwargs: object) -> str:
        if isinstance(expr, Basic | int) and not kwargs:
            return self._hole(self._box(expr))
        return str(super()._print(expr, **kwargs))

    def parenthesize(
        self, item: Basic, level: int, is_neg: bool = False, strict: bool = False
    ) -> str:
        return self._hole(grouped(self._box(item), Level.ATOM))

    def _hole(self, box: Box) -> str:
        if len(box.tex) <= _NEVER_NAMED:
            return box.tex
        self._holes.append(box)
        return f"\0{len(self._holes) - 1}\0"


def shown_by(node: Node) -> list[Basic]:
    """The arguments that the name of a quantity shows, with either sign."""
    met: list[Basic] = []

    def noted(part: Basic) -> Box:
        met.extend([part, -part] if isinstance(part, Expr) else [])
        return Box("")

    node.latex_name(Lender(noted))
    return met


def raw(tex: str) -> Box:
    """The caller's LaTeX. It can break at outer operators and commas, and between words."""
    items: list[Box] = []
    joints: list[Joint] = []
    run, previous = "", ""
    for token, is_outer in outer_tokens(tex):
        can_cut = is_outer and run.strip() and previous not in ("^", "_", r"\not", r"\ ")
        if can_cut and (joint := _joint(token)):
            items.append(_words(run.strip()))
            joints.append(joint)
            run = ""
        else:
            run += token
        previous = previous if token.isspace() else token
    if not joints or not run.strip() or previous == r"\ ":
        return _words(tex.strip() + " " * (previous == r"\ "))
    chain = Chain([*items, _words(run.strip())], joints, level_of(tex), Level.RELATION)
    chain.tex = tex.strip()
    return chain


def _joint(token: str) -> Joint | None:
    if token in (r"\quad", r"\qquad"):
        return Joint(f" {token} ", penalty=-0.5)
    if token in RELATIONS:
        return Joint.operator(token)
    if token in BINARY:
        return Joint.operator(token)._replace(penalty=0.5)
    return COMMA if token == "," else None


def _words(tex: str) -> Box:
    found = _LONG_TEXT.search(tex)
    if not found or not outer_tokens(tex[: found.start()] + " x")[-1][1]:
        return Box(tex, level_of(tex))
    words = [rf"\text{{{word}}}" for word in re.findall(r"\s*\S+\s*", found[1])]
    items = [Box(tex[: found.start()]), *map(Box, words), _words(tex[found.end() :])]
    items = [item for item in items if item.tex.strip()]
    if len(items) < 2 or tex[: found.start()].rstrip().endswith(("^", "_")):
        return Box(tex, level_of(tex))
    chain = Chain(items, [SPACE] * (len(items) - 1), Level.RELATION, Level.RELATION)
    chain.tex = tex
    return chain
