"""An answer as JSON, from which plain SymPy can rebuild every value."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sympy import Expr

from nigwh_sym.pages.answers.definitions import Definition, Root, Solution, System
from nigwh_sym.pages.answers.glossary import Glossary
from nigwh_sym.pages.answers.record import Line, Note, Part, Table
from nigwh_sym.pages.answers.sheet import Sheet


def render(sheet: Sheet) -> str:
    glossary = sheet.glossary
    definitions = [pair for x in glossary.definitions.values() for pair in _defined(x, glossary)]
    return dumped(
        {
            "command": sheet.answer.command,
            "digits": sheet.digits,
            **_object(sheet.answer.parts, sheet),
            "complete": glossary.is_complete,
            "definitions": dict(definitions),
        }
    )


def dumped(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=2)


def _object(parts: Sequence[Part], sheet: Sheet) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for part in parts:
        if isinstance(part, Note):
            found |= _facts(part.facts, sheet)
        elif isinstance(part, Line):
            found[part.key] = _value(part.value, sheet)
        elif isinstance(part, Table):
            keys = [column.key for column in part.columns]
            found[part.key] = _facts([dict(zip(keys, x, strict=True)) for x in part.rows], sheet)
        elif part.key is None:
            found |= _object(part.parts, sheet)
        else:
            found[part.key] = _object(part.parts, sheet)
    return found


def _facts(facts: Any, sheet: Sheet) -> Any:
    if isinstance(facts, Mapping):
        return {key: _facts(fact, sheet) for key, fact in facts.items()}
    if isinstance(facts, list):
        return [_facts(fact, sheet) for fact in facts]
    return _value(facts, sheet) if isinstance(facts, Expr) else facts


def _value(value: Expr, sheet: Sheet) -> dict[str, Any]:
    form, text = sheet.forms.get(value), sheet.glossary.text
    found: dict[str, Any] = {"exact": None}
    if isinstance(form, Root):
        found |= _root(form, sheet.glossary)
    elif isinstance(form, Solution):
        found["equation"] = f"Eq({text(form.body)}, {text(form.level)})"
    elif form is not None and not isinstance(form, System):
        found["exact"] = text(form.body)
    return found | {"decimal": sheet.decimal(value)}


def _root(root: Root, glossary: Glossary) -> dict[str, Any]:
    return {"polynomial": glossary.text(root.body), "index": root.index}


def _defined(definition: Definition, glossary: Glossary) -> Iterator[tuple[str, Any]]:
    name = glossary.name(definition.head)
    if isinstance(definition, System):
        yield from _solved(definition, glossary)
    elif isinstance(definition, Root):
        yield name, _root(definition, glossary)
    elif variable := getattr(definition, "variable", None):
        yield name, f"Lambda({variable}, {glossary.text(definition.body)})"
    else:
        yield name, glossary.text(definition.body)


def _solved(system: System, glossary: Glossary) -> Iterator[tuple[str, str]]:
    """The rows of the matrix are slices of the series, so the text grows like n and not n²."""
    n, tag = len(system.unknowns), system.head.law.label[0]
    series, matrix, solution = (f"{stem}_{tag}" for stem in ("series", "hankel", "solution"))
    yield series, f"Matrix([{', '.join(map(glossary.text, system.series))}])"
    yield matrix, f"Matrix([{', '.join(f'{series}[{i}:{i + n}]' for i in range(n))}])"
    yield solution, f"{matrix}.LUsolve(-Matrix({series}[{n}:{2 * n}]))"
    for i, unknown in enumerate(system.unknowns):
        yield glossary.text(unknown), f"{solution}[{i}]"
