"""An answer as a LaTeX fragment that needs only amsmath and amssymb, and fits a given width."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from sympy import Expr, ImmutableMatrix, MatMul

from nigwh_sym.pages.answers.definitions import NAMED, Definition, Root, Solution, System
from nigwh_sym.pages.answers.record import Column, Line, Note, Part, Section, Table
from nigwh_sym.pages.answers.sheet import Sheet, is_all_said, short_decimal
from nigwh_sym.typesetting import Page, Row, escape_text, prose, stack_displays, table

_APPROXIMATELY = r"\approx"
_ROWS_IN_A_STACK = 12  # they share their "where" lines, which should stay near


def render(sheet: Sheet, width: float) -> str:
    page = Page(width, sheet.glossary.latex_names())
    blocks = list(_blocks(sheet.answer.parts, sheet, page))
    if where := sheet.where():
        blocks += [r"\noindent where", *_stacked([_defined(x, sheet) for x in where], page)]
    return "\n".join(blocks).strip()


def _blocks(parts: Sequence[Part], sheet: Sheet, page: Page) -> Iterator[str]:
    for _, group in groupby(parts, type):
        run = list(group)
        yield from _stacked([_line(x, sheet) for x in run if isinstance(x, Line)], page)
        for part in run:
            if isinstance(part, Section):
                yield (
                    _paragraph(rf"\medskip\noindent\textbf{{{escape_text(part.title)}}}")
                    + r"\nobreak"
                )
                yield from _blocks(part.parts, sheet, page)
            elif isinstance(part, Note) and part.text:
                words = escape_text(part.text) if part.tex is None else prose(part.tex)
                yield _paragraph(rf"\noindent {words}")
            elif isinstance(part, Table) and part.rows:
                yield from map(_displayed, _table(part, sheet, page))
                yield from _stacked([_defined(x, sheet) for x in sheet.below(part)], page)


def _paragraph(tex: str) -> str:
    # Justified lines overflow on a narrow page.
    return f"\n{{\\raggedright {tex}\\par}}"


def _displayed(tex: str) -> str:
    return f"\\[\n{tex}\n\\]"


def _stacked(rows: Sequence[Row], page: Page) -> Iterator[str]:
    for start in range(0, len(rows), _ROWS_IN_A_STACK):
        yield from map(_displayed, stack_displays(rows[start : start + _ROWS_IN_A_STACK], page))


def _line(line: Line, sheet: Sheet) -> Row:
    name, form, number = line.label.tex, sheet.forms.get(line.value), sheet.numbers.get(line.value)
    if form is None or isinstance(form, System):
        return Row(name, r"\dots") if number is None else Row(name, number, relation=_APPROXIMATELY)
    if number is None or is_all_said(line.value):
        return Row(name, form.body)
    return Row(name, form.body, number, relation=["=", _APPROXIMATELY])


def _table(given: Table, sheet: Sheet, page: Page) -> list[str]:
    def shown(column: Column, cell: Expr | int) -> Any:
        if isinstance(cell, int):
            return cell
        if sheet.in_cell(column, cell) is None:
            return sheet.numbers[cell]
        typed = short_decimal(cell) if column is given.columns[0] else None
        return typed if typed and len(typed) < 9 and "e" not in typed else cell

    rows = [list(map(shown, given.columns, row)) for row in given.rows]
    return table([column.label.tex for column in given.columns], rows, page)


def _defined(definition: Definition, sheet: Sheet) -> Row:
    if isinstance(definition, System):
        c, n = definition.series, len(definition.unknowns)
        matrix = ImmutableMatrix([c[i : i + n] for i in range(n)])
        left = MatMul(matrix, ImmutableMatrix(definition.unknowns))
        return Row(left, ImmutableMatrix([-x for x in c[n:]]))
    if isinstance(definition, Root):
        polynomial = definition.body.func(definition.body.law, definition.head)
        return Row(polynomial, 0, label=f"(zero number {definition.index})")
    if isinstance(definition, Solution):
        return Row(
            Expr.__new__(definition.body.func, definition.body.law, definition.head),
            definition.level,
        )
    if isinstance(definition.head, NAMED):
        return Row(definition.head, definition.body)
    return Row(definition.body, sheet.numbers[definition.head], relation=_APPROXIMATELY)
