"""An answer as JSON, from which plain SymPy can rebuild every value."""

from collections.abc import Iterator

from sympy import Expr

from nigwh_sym.documents import Paragraph, Section, as_json
from nigwh_sym.pages.answers.glossary import Glossary
from nigwh_sym.pages.answers.sheet import Sheet
from nigwh_sym.pages.where import Definition, Root, Solution, System

_Record = dict[str, str | int | None]


def data(sheet: Sheet) -> str:
    glossary = sheet.glossary
    definitions = dict(
        pair for x in glossary.definitions.values() for pair in _defined(x, glossary)
    )
    head = Paragraph(facts={"command": sheet.answer.command, "digits": sheet.digits})
    tail = Paragraph(facts={"complete": glossary.is_complete, "definitions": definitions})
    return as_json(Section("", [head, *sheet.answer.blocks, tail]), lambda x: _value(x, sheet))


def _value(value: Expr, sheet: Sheet) -> _Record:
    form, text = sheet.forms.get(value), sheet.glossary.text
    found: _Record = {"exact": None}
    if isinstance(form, Root):
        found |= _root(form, sheet.glossary)
    elif isinstance(form, Solution):
        found["equation"] = f"Eq({text(form.body)}, {text(form.level)})"
    elif form is not None and not isinstance(form, System):
        found["exact"] = text(form.body)
    return found | {"decimal": sheet.decimal(value)}


def _root(root: Root, glossary: Glossary) -> _Record:
    return {"polynomial": glossary.text(root.body), "index": root.index}


def _defined(definition: Definition, glossary: Glossary) -> Iterator[tuple[str, str | _Record]]:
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
    yield series, f"Matrix([{', '.join(map(glossary.text, system.parts))}])"
    yield matrix, f"Matrix([{', '.join(f'{series}[{i}:{i + n}]' for i in range(n))}])"
    yield solution, f"{matrix}.LUsolve(-Matrix({series}[{n}:{2 * n}]))"
    for i, unknown in enumerate(system.unknowns):
        yield glossary.text(unknown), f"{solution}[{i}]"
