"""Sets the formulas and sentences of one document, so that a name means one thing in all of it."""

from __future__ import annotations

import inspect
import math
import traceback
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path

from sympy import Rel

from nigwh_sym.errors import LimitError
from nigwh_sym.typesetting import layout, tables, text
from nigwh_sym.typesetting.boxes import Box, flattened
from nigwh_sym.typesetting.equations import Equation, Side
from nigwh_sym.typesetting.matrices import most_rows
from nigwh_sym.typesetting.naming import Names
from nigwh_sym.typesetting.page import ARTICLE, MIN_WIDTH, Page
from nigwh_sym.typesetting.printer import RELATION_SIGNS, Printer
from nigwh_sym.typesetting.symbols import Renaming

_MARGIN = 2.0  # for kerns, and for the thin space that amsmath may put before a block
_EQUATION_NUMBER = 36.0  # "(2.12)", and the quad that TeX wants before it
_PACKAGE = str(Path(__file__).parents[1])


class Typesetter:
    """Writes LaTeX for a page. Bulky parts get letters that it has not written before.

    As a context manager it warns at the end of keys in the page's `names` that matched nothing.
    """

    def __init__(self, page: Page = ARTICLE) -> None:
        self.page = page
        self._room = max(page.width - _EQUATION_NUMBER, MIN_WIDTH) - _MARGIN
        self._renaming = Renaming(page.names)
        self._printer = Printer(self._renaming, page.marks)
        self._names = Names()

    def __enter__(self) -> Typesetter:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None and (complaint := self._renaming.complaint()):
            warnings.warn(complaint, stacklevel=_callers_level())

    def inline(self, side: Side) -> str:
        """One unbroken line of math-mode LaTeX. Only a very large matrix is abridged."""
        with _nesting_limit():
            return self._boxes([side])[0].tex

    def in_text(self, side: Side) -> str:
        """`inline`, with slashes for fractions, so that it does not spread the lines of a text."""
        with _nesting_limit():
            return flattened(self._boxes([side])[0]).tex

    def stack(self, rows: Sequence[Equation], where: Sequence[Equation] = ()) -> str:
        """Formulas and their definitions in one block, with room for an equation's number."""
        return layout.block(self._lines(rows, where))

    def displays(self, rows: Sequence[Equation]) -> list[str]:
        """`stack`, in pieces between which a page can break."""
        return layout.blocks(self._lines(rows, []))

    def table(self, header: Sequence[Side], rows: Iterable[Sequence[Side]]) -> list[str]:
        """One array, or several if the table is too wide or too long."""
        with _nesting_limit():
            boxes = [self._boxes(row) for row in (header, *rows)]
            return tables.arrays(boxes, self._names.continued(), self.page.width - _MARGIN)

    def sentence(self, prose: str) -> str:
        """Prose, still not escaped, with the reader's names in its mathematics."""
        return text.with_mathematics(prose, self._written) if "$" in prose else prose

    def text_lines(self, prose: str) -> list[str]:
        """A `sentence` as math-mode lines, as wide as a `stack`."""
        return layout.text_lines(prose, self._room)

    def _written(self, tex: str) -> str:
        tex = self._renaming.formula(tex)
        self._names.avoid(tex)
        return tex

    def _boxes(self, sides: Sequence[Side], rows: int | None = None) -> list[Box]:
        most = None if math.isinf(self.page.width) else rows or most_rows(sides)
        boxes = [self._printer.abridged(side, most) for side in sides]
        self._names.avoid(*(box.tex for box in boxes))
        return boxes

    def _lines(self, rows: Sequence[Equation], where: Sequence[Equation]) -> list[layout.Line]:
        most = most_rows([side for row in (*rows, *where) for side in row.sides])
        with _nesting_limit():
            statements = [self._statement(row, most) for row in (*rows, *where)]
            if where:
                statements[len(rows)] = statements[len(rows)]._replace(opens_definitions=True)
            return layout.lines(statements, self._names.continued(), self._room)

    def _statement(self, row: Equation, most: int) -> layout.Statement:
        sides, signs = row.sides, row.relations
        if len(sides) == 1 and isinstance(whole := sides[0], Rel):
            sides, signs = whole.args, (whole.rel_op,)
        relations = [RELATION_SIGNS.get(sign, sign) for sign in signs]
        return layout.Statement(self._boxes(sides, most), relations, self.sentence(row.label))


def inline(side: Side, page: Page = ARTICLE) -> str:
    r"""One unbroken line of math-mode LaTeX, apart from any document.

    >>> from sympy import symbols
    >>> theta, sigma, kappa, z = symbols("theta sigma kappa z")
    >>> print(inline(1 - 2 * kappa * theta * z - kappa * sigma**2 * z**2))
    1 - 2 \kappa \theta z - \kappa \sigma^{2} z^{2}
    """
    return Typesetter(page).inline(side)


@contextmanager
def _nesting_limit() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError("The expression is nested too deeply to be typeset.") from None


def _callers_level() -> int:
    """The `stacklevel` of the first frame outside this package."""
    frames = traceback.walk_stack(inspect.currentframe())
    return sum(1 for _ in takewhile(lambda x: x[0].f_code.co_filename.startswith(_PACKAGE), frames))
