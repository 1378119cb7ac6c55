"""What there is to set: names that are spelled out, and equations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from sympy import Basic

from nigwh_sym.typesetting.text import escape_text


@dataclass(frozen=True)
class Name:
    """Mathematics that is spelled out, as plain text and as math-mode LaTeX."""

    text: str
    tex: str

    @staticmethod
    def of_words(words: str) -> Name:
        return Name(words, rf"\text{{{escape_text(words)}}}")


Side: TypeAlias = Basic | Name | int


@dataclass(frozen=True, init=False)
class Equation:
    """side = side = …, with one of `= ≈ < > ≤ ≥ ≠ ∈ ∼ ± ≟` for all gaps, or one for each.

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
