"""LaTeX that others write: SymPy's printer, a named quantity, or the caller."""

import re
from collections.abc import Callable

from sympy import Basic, Expr
from sympy.printing.latex import LatexPrinter

from nigwh_sym.algebra.node import Node
from nigwh_sym.typesetting.boxes import (
    COMMA,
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
    """LaTeX that is spelled out. It can break at outer operators and commas."""
    runs, joints, previous = [""], [], ""
    for token, is_outer in outer_tokens(tex):
        if (
            is_outer
            and runs[-1].strip()
            and previous not in ("^", "_")
            and (joint := _joint(token))
        ):
            runs.append("")
            joints.append(joint)
        else:
            runs[-1] += token
        previous = previous if token.isspace() else token
    if not joints:
        return Box(tex.strip(), level_of(tex))
    items = [Box(run.strip(), level_of(run)) for run in runs]
    chain = Chain(items, joints, level_of(tex), Level.RELATION)
    chain.tex = tex.strip()
    return chain


def _joint(token: str) -> Joint | None:
    if token in RELATIONS or token in BINARY:
        return Joint.operator(token)._replace(penalty=0.5 * (token in BINARY))
    return COMMA if token == "," else None
