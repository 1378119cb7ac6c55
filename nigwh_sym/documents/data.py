"""A document as JSON: its facts, and what has a key."""

import json
from collections.abc import Callable, Mapping, Sequence

from sympy import Basic

from nigwh_sym.documents.formulas import formula_text
from nigwh_sym.documents.tree import Paragraph, Section, Table
from nigwh_sym.typesetting import Equation, Name


def as_json(document: Section, value: Callable[[Basic], object] = formula_text) -> str:
    """`value` gives the data that stands for a formula. An equation stands for its last side.

    >>> from sympy import Symbol, sqrt
    >>> print(as_json(Section("Roots", [Equation(Symbol("d"), sqrt(2), key="discriminant")])))
    {
      "discriminant": "sqrt(2)"
    }
    """

    def data(fact: object) -> object:
        if isinstance(fact, Basic):
            return value(fact)
        if isinstance(fact, Name):
            return fact.text
        if isinstance(fact, Mapping):
            return {key: data(part) for key, part in fact.items()}
        if isinstance(fact, Sequence) and not isinstance(fact, str):
            return list(map(data, fact))
        return fact

    return json.dumps(data(facts_of(document)), indent=2)


def facts_of(section: Section) -> dict[str, object]:
    """What `as_json` writes, with its formulas still as they are."""
    found: dict[str, object] = {}
    for block in section.blocks:
        match block:
            case Paragraph():
                found |= block.facts
            case Equation(key=str(key)):
                found[key] = block.sides[-1]
            case Table(key=str(key)):
                found[key] = [dict(zip(block.keys, row, strict=True)) for row in block.rows]
            case Section():
                found |= facts_of(block) if block.key is None else {block.key: facts_of(block)}
    return found
