"""An answer for a reader: each value as a short closed form, as digits, or as both."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sympy import Basic, Expr, S

from nigwh_sym.algebra.node import Node, named_in, size
from nigwh_sym.documents import Block, Equation, Name, Section, Side, Where
from nigwh_sym.pages import meanings
from nigwh_sym.pages.answers.glossary import is_lettered
from nigwh_sym.pages.answers.record import Column, Line, Listing
from nigwh_sym.pages.answers.sheet import Sheet
from nigwh_sym.pages.definitions import NAMED, K, head_of
from nigwh_sym.pages.where import Deferred, Definition, Formula, System, define_all
from nigwh_sym.typesetting.numbers import as_typed, ending_decimal

_CELL_BITS = 200
_CELL_LENGTH = 32


def page(sheet: Sheet) -> Section:
    """It ends with the definitions that were not among the results."""
    shown: set[Expr] = set()

    def filled(block: Block) -> Iterator[Block]:
        if isinstance(block, Section):
            yield replace(block, blocks=[x for inner in block.blocks for x in filled(inner)])
        elif isinstance(block, Line):
            name, value = block.sides
            if value in sheet.forms and sheet.glossary.text(value) == name.text:
                shown.add(value)
            yield _line(name, value, sheet)
        elif isinstance(block, Listing):
            yield replace(block, rows=[_row(block.header, row, sheet) for row in block.rows])
            for form in _below(block, sheet):
                shown.add(form.head)
                yield _defined(form, sheet)
        else:
            yield block

    blocks = [x for block in sheet.answer.blocks for x in filled(block)]
    known = sheet.glossary.definitions
    rest = [known[head] for head in sheet.glossary.met if head in known and head not in shown]
    lettered = [x.head for x in rest if isinstance(x, Deferred)]
    closed = _closed_forms(lettered)
    lines = [x.equation() for x in closed.values() if x.head not in shown]
    lines += [_defined(x, sheet) for x in rest if not isinstance(x, Deferred)]
    formulas = (x for x in sheet.answer.featured() if x.free_symbols and _form(x, sheet) is None)
    bodies = [*map(_in_letters, formulas), *(x.body for x in closed.values()), *lettered]
    letters = sheet.style.defining(*bodies, known=[meanings.head_of(x) for x in closed])
    return Section("", [*blocks, Where([*lines, *letters.equations])])


def _closed_forms(heads: Sequence[Expr]) -> dict[Expr, Formula]:
    """Those of the factor's functions, and of such functions within them, outermost first."""

    def within(parts: Sequence[Basic]) -> Iterator[Expr]:
        found = (x for x in named_in(*parts)[::-1] if is_lettered(x) and not isinstance(x, K))
        return (head_of(x)[0] for x in found)

    found: dict[Expr, Formula] = {}
    define_all(heads, found, within, lambda head: Formula(head, _in_letters(head)))
    return dict(reversed(found.items()))


def _form(value: Expr, sheet: Sheet) -> Definition | None:
    form = sheet.forms.get(value)
    return None if isinstance(form, Deferred) and not value.is_number else form


def _line(name: Name, value: Expr, sheet: Sheet) -> Equation:
    form, number = _form(value, sheet), sheet.numbers.get(value)
    if form is None and number is None:
        return sheet.style.equation(name, _in_letters(value))
    if form is None or isinstance(form, System):
        return Equation(name, number, relations="~")
    if number is None or _is_all_said(value):
        return Equation(name, as_typed(form.body))
    return Equation(name, form.body, number, relations=["=", "~"])


def _in_letters(formula: Expr) -> Expr:
    return meanings.closed_form(formula) if isinstance(formula, Node) else formula


def _is_all_said(value: Expr) -> bool:
    """Whether a decimal would add nothing to the exact value."""
    is_plain = value.is_Rational and (size(value) < 64 or ending_decimal(value) is not None)
    return is_plain or value in (S.Infinity, S.NegativeInfinity)


def _row(columns: Sequence[Column], row: Sequence[Side], sheet: Sheet) -> list[Side]:
    first, *rest = (
        cell if _stays(column, cell, sheet) else sheet.numbers[cell]
        for column, cell in zip(columns, row, strict=True)
    )
    typed = ending_decimal(first) if isinstance(first, Expr) else None
    return [first if typed is None else typed, *rest]


def _stays(column: Column, cell: Side, sheet: Sheet) -> bool:
    """Whether a table shows the cell as it is, and not its decimal."""
    if not isinstance(cell, Expr):
        return True
    is_small = column.exact and not named_in(cell) and size(cell) <= _CELL_BITS
    return is_small and len(sheet.glossary.text(cell)) <= _CELL_LENGTH


def _below(table: Listing, sheet: Sheet) -> Iterator[Definition]:
    """The closed forms of a table's decimals. A bare name says nothing new."""
    pairs = (pair for row in table.rows for pair in zip(table.header, row, strict=True))
    for cell in dict.fromkeys(x for column, x in pairs if not _stays(column, x, sheet)):
        form = _form(cell, sheet)
        is_bare = isinstance(form, Formula) and isinstance(cell, NAMED) and form.body == cell
        if form is not None and not is_bare and not _is_all_said(cell):
            yield form


def _defined(definition: Definition, sheet: Sheet) -> Equation:
    if isinstance(definition, Formula) and not isinstance(definition.head, NAMED):
        return Equation(definition.body, sheet.numbers[definition.head], relations="~")
    return definition.equation()
