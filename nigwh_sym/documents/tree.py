"""A document, free of any format. What has a `key` or `facts` is also data, and goes into JSON."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

from sympy import Basic

from nigwh_sym.typesetting import escape_text


@dataclass(frozen=True)
class Name:
    """Mathematics that is spelled out, as plain text and as math-mode LaTeX."""

    text: str
    tex: str

    @staticmethod
    def of_words(words: str) -> Name:
        return Name(words, rf"\text{{{escape_text(words)}}}")


Side: TypeAlias = Basic | Name | int
Fact: TypeAlias = "Basic | str | int | Sequence[Fact] | Mapping[str, Fact] | None"


@dataclass(frozen=True, init=False)
class Equation:
    """side = side = …, with one of `= ≈ < > ≤ ≥ ≠ ∈ ∼ ± ← ≟` for all gaps, or one for each.

    `~` is `≈` in ASCII. A comma in the place of a relation sets two equations side by side.
    The label is prose. Neighbouring equations are aligned in one display.
    """

    sides: tuple[Side, ...]
    relations: tuple[str, ...]
    label: str
    key: str | None

    def __init__(
        self,
        *sides: Side,
        relations: str | Sequence[str] = "=",
        label: str = "",
        key: str | None = None,
    ) -> None:
        between = [relations] * (len(sides) - 1) if isinstance(relations, str) else relations
        vars(self).update(sides=sides, relations=tuple(between), label=label, key=key)


@dataclass(frozen=True, init=False)
class Paragraph:
    """Prose, in which $...$ is mathematics, with formulas among it and `equations` under it.

    The `lead` is bold. With no words, the `facts` appear in JSON alone.
    """

    inlines: tuple[str | Side, ...]
    lead: str
    equations: tuple[Equation, ...]
    facts: Mapping[str, Fact]

    def __init__(
        self,
        *inlines: str | Side,
        lead: str = "",
        equations: Sequence[Equation] = (),
        facts: Mapping[str, Fact] | None = None,
    ) -> None:
        vars(self).update(inlines=inlines, lead=lead, equations=(*equations,), facts=facts or {})


@dataclass(frozen=True)
class Table:
    """In JSON each row is an object, with one of the `keys` for each column."""

    header: Sequence[Side]
    rows: Sequence[Sequence[Side]]
    key: str | None = None
    keys: Sequence[str] = ()


@dataclass(frozen=True)
class Where:
    """The definitions of the names that came before."""

    equations: Sequence[Equation]


@dataclass(frozen=True)
class Section:
    """Blocks under a title, which is prose. A document is a section, and may have no title.

    In JSON the blocks are an object, or with no key they join the one around.
    """

    title: str
    blocks: Sequence[Block]
    key: str | None = None

    def leaves(self) -> Iterator[Paragraph | Equation | Table | Where]:
        for block in self.blocks:
            yield from block.leaves() if isinstance(block, Section) else [block]

    def runs(self) -> Iterator[Section | Paragraph | Table]:
        """What a page shows, with every run of equations under a paragraph of its own."""
        for is_equation, run in groupby(filter(_is_seen, self.blocks), _is_equation):
            blocks = list(run)
            if is_equation:
                yield Paragraph(equations=[x for x in blocks if isinstance(x, Equation)])
            for block in blocks:
                if isinstance(block, Where):
                    yield Paragraph("where", equations=block.equations)
                elif not isinstance(block, Equation):
                    yield block


Block: TypeAlias = Section | Paragraph | Equation | Table | Where


def _is_equation(block: Block) -> bool:
    return isinstance(block, Equation)


def _is_seen(block: Block) -> bool:
    match block:
        case Paragraph():
            return bool(any(x != "" for x in block.inlines) or block.lead or block.equations)
        case Table():
            return bool(block.rows)
        case Where():
            return bool(block.equations)
    return True
