"""A document, free of any format. What has a `key` or `facts` is also data, and goes into JSON."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

from sympy import Basic

from nigwh_sym.typesetting import Equation, Side

Fact: TypeAlias = "Basic | str | int | Sequence[Fact] | Mapping[str, Fact] | None"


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

    def equations(self) -> list[Equation]:
        blocks = (x for x in self.leaves() if not isinstance(x, Table))
        return [y for x in blocks for y in ([x] if isinstance(x, Equation) else x.equations)]

    def outline(self, depth: int = 0) -> Iterator[tuple[Section | Paragraph | Table, int]]:
        """The `runs` at every depth. A section stands for its title, if it has one."""
        yield from [(self, depth)] * bool(self.title)
        for block in self.runs():
            yield from block.outline(depth + 1) if isinstance(block, Section) else [(block, depth)]

    def runs(self) -> Iterator[Section | Paragraph | Table]:
        """What a page shows, with every run of equations under a paragraph of its own."""
        for _, run in groupby(filter(_is_seen, self.blocks), lambda x: isinstance(x, Equation)):
            blocks = list(run)
            if equations := [x for x in blocks if isinstance(x, Equation)]:
                yield Paragraph(equations=equations)
            for block in blocks:
                if isinstance(block, Where):
                    yield Paragraph("where", equations=block.equations)
                elif not isinstance(block, Equation):
                    yield block


Block: TypeAlias = Section | Paragraph | Equation | Table | Where


def _is_seen(block: Block) -> bool:
    match block:
        case Paragraph():
            return bool(any(x != "" for x in block.inlines) or block.lead or block.equations)
        case Table():
            return bool(block.rows)
        case Where():
            return bool(block.equations)
    return True
