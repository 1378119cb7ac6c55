"""An answer, free of any format: sentences and exact values, each under the key it has in JSON."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sympy import Expr


class Label(NamedTuple):
    """A name, as plain text and as math-mode LaTeX."""

    text: str
    tex: str


def word(text: str) -> Label:
    return Label(text, rf"\text{{{text}}}")


@dataclass(frozen=True)
class Note:
    """A sentence, and the `facts` that it states. In `tex`, $...$ is mathematics.

    With no sentence, the facts appear in JSON alone. They may nest, and hold values.
    """

    text: str
    facts: Mapping[str, Any] = field(default_factory=dict)
    tex: str | None = None


@dataclass(frozen=True)
class Line:
    """One value. With a symbol in it, it is a formula and has no decimal.

    A page shows its closed form if it is `featured`.
    """

    key: str
    label: Label
    value: Expr
    featured: bool = True


@dataclass(frozen=True)
class Column:
    """A page shows the closed forms of the first `featured` rows, below the table.

    An `exact` column shows a short exact value in place of its decimal.
    """

    key: str
    label: Label
    featured: int = 0
    exact: bool = False


@dataclass(frozen=True)
class Table:
    """Rows of values. A plain int is an index, and stays an integer in JSON."""

    key: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Expr | int]]

    def cells(self) -> Iterator[tuple[int, Column, Expr]]:
        """Each value, with the number of its row and its column."""
        for i, row in enumerate(self.rows):
            for column, cell in zip(self.columns, row, strict=True):
                if not isinstance(cell, int):
                    yield i, column, cell


@dataclass(frozen=True)
class Section:
    """Parts under a heading. In JSON they are an object, or with no key join the one around."""

    key: str | None
    title: str
    parts: Sequence[Part]


Part = Note | Line | Table | Section


@dataclass(frozen=True)
class Answer:
    """`holds` is false if the answer is that an identity was not proved.

    If the user has picked the values one by one, a page shows their closed forms even if long.
    """

    command: str
    parts: Sequence[Part]
    holds: bool = True
    is_picked: bool = False

    def leaves(self) -> Iterator[Note | Line | Table]:
        return _leaves(self.parts)

    def values(self) -> Iterator[Expr]:
        for part in self.leaves():
            if isinstance(part, Line):
                yield part.value
            elif isinstance(part, Table):
                yield from (cell for _, _, cell in part.cells())
            else:
                yield from _values_in(part.facts)

    def featured(self) -> Iterator[Expr]:
        """The values whose closed forms matter most."""
        for part in self.leaves():
            if isinstance(part, Line) and part.featured:
                yield part.value
            elif isinstance(part, Table):
                yield from (cell for i, column, cell in part.cells() if i < column.featured)


def _values_in(facts: Any) -> Iterator[Expr]:
    if isinstance(facts, Expr):
        yield facts
    elif isinstance(facts, Mapping | list):
        for fact in facts.values() if isinstance(facts, Mapping) else facts:
            yield from _values_in(fact)


def _leaves(parts: Sequence[Part]) -> Iterator[Note | Line | Table]:
    for part in parts:
        if isinstance(part, Section):
            yield from _leaves(part.parts)
        else:
            yield part
