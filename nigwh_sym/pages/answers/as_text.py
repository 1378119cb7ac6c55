"""An answer as plain text, with its formulas in SymPy's syntax."""

import textwrap
from collections.abc import Iterator, Sequence

from sympy import Expr

from nigwh_sym.pages.answers.definitions import NAMED, Definition, Root, Solution, System
from nigwh_sym.pages.answers.record import Column, Line, Note, Part, Section, Table
from nigwh_sym.pages.answers.sheet import Sheet, is_all_said, short_decimal

_WIDTH = 100


def render(sheet: Sheet) -> str:
    lines = list(_lines(sheet.answer.parts, sheet))
    if where := sheet.where():
        lines += ["", "where", *_indented(_defined(x, sheet) for x in where)]
    kept = (line for line, before in zip(lines, ["", *lines], strict=False) if line or before)
    return "\n".join(kept).rstrip()


def _lines(parts: Sequence[Part], sheet: Sheet) -> Iterator[str]:
    for part in parts:
        if isinstance(part, Section):
            yield from ["", part.title, *_indented(_lines(part.parts, sheet)), ""]
        elif isinstance(part, Note):
            yield from textwrap.wrap(part.text, _WIDTH - 4, break_on_hyphens=False)
        elif isinstance(part, Line):
            yield from _line(part, sheet)
        elif part.rows:
            yield from ["", *_table(part, sheet), ""]
            yield from (_defined(form, sheet) for form in sheet.below(part))


def _indented(lines: Iterator[str]) -> list[str]:
    return [line and "  " + line for line in lines]


def _line(line: Line, sheet: Sheet) -> Iterator[str]:
    name, form, decimal = line.label.text, sheet.forms.get(line.value), sheet.decimal(line.value)
    if form is None or isinstance(form, System):
        yield f"{name} ~ {decimal}" if decimal else f"{name} = ..."
        return
    exact = f"{name} = {sheet.glossary.text(form.body)}"
    if decimal is None or is_all_said(line.value):
        yield exact
    elif len(exact) + len(decimal) + 7 <= _WIDTH:
        yield f"{exact} ~ {decimal}"
    else:
        yield from [exact, f"{' ' * len(name)} ~ {decimal}"]


def _table(table: Table, sheet: Sheet) -> Iterator[str]:
    def written(column: Column, cell: Expr | int) -> str:
        if isinstance(cell, int):
            return str(cell)
        if sheet.in_cell(column, cell) is None:
            return str(sheet.decimal(cell))
        is_point = column is table.columns[0]
        return (is_point and short_decimal(cell)) or sheet.glossary.text(cell)

    rows = [[column.label.text for column in table.columns]]
    rows += [list(map(written, table.columns, row)) for row in table.rows]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def _defined(definition: Definition, sheet: Sheet) -> str:
    text = sheet.glossary.text
    if isinstance(definition, System):
        c, b = definition.series, definition.unknowns
        return (
            f"({_run(b, sheet)}) times the Hankel matrix of ({_run(c[:-1], sheet)}) "
            f"is -({_run(c[len(b) :], sheet)})"
        )
    head, body = text(definition.head), text(definition.body)
    if isinstance(definition, Root):
        return f"{head} = zero number {definition.index} of {body}"
    if isinstance(definition, Solution):
        return f"{head} = the x with {body} = {text(definition.level)}"
    if isinstance(definition.head, NAMED):
        return f"{head} = {body}"
    return f"{body} ~ {sheet.decimal(definition.head)}"


def _run(names: Sequence[Expr], sheet: Sheet) -> str:
    written = [sheet.glossary.text(name) for name in names]
    return ", ".join(written if len(written) <= 3 else [written[0], "...", written[-1]])
