"""A document in the three formats whose formulas are LaTeX. All need only amsmath and amssymb."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise, takewhile

from nigwh_sym.documents.tree import Block, Equation, Name, Paragraph, Section, Side, Table, Where
from nigwh_sym.typesetting import Page, Row, Typesetter, prose

_RELATIONS = {
    **{"≈": r"\approx", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "∈": r"\in", "∼": r"\sim"},
    **{"≮": r"\nless", "≰": r"\nleq", "≯": r"\ngtr", "≱": r"\ngeq"},
    **{"~": r"\approx", "±": r"\pm", "←": r"\leftarrow", "≟": r"\overset{?}{=}"},
    ",": r",\qquad",
}
_HEADINGS = ("section", "subsection", "subsubsection")
_ROWS_IN_A_STACK = 12  # they share their "where" lines, which should stay near


def as_latex(document: Section, page: Page, *, numbered: bool = False) -> str:
    """Text-mode LaTeX for the body of a document. Only `numbered` sections use its headings."""

    def blocks(section: Section, depth: int) -> Iterator[str]:
        title = prose(setter.sentence(section.title))
        if title and numbered and 0 < depth <= len(_HEADINGS):
            yield rf"\{_HEADINGS[depth - 1]}{{{title}}}"
        elif title:
            yield rf"\medskip\noindent\textbf{{{title}}}\par\nobreak"
        for block in section.runs():
            if isinstance(block, Section):
                yield from blocks(block, depth + 1)
                continue
            lines = [f"\\[\n{display}\n\\]" for display in _displays(block, setter)]
            if isinstance(block, Paragraph) and (block.lead or block.inlines):
                lead = rf"\textbf{{{prose(block.lead)}}} " * bool(block.lead)
                lines.insert(0, rf"\noindent {lead}{prose(_prose(block, setter))}")
            yield "\n".join(lines)

    # After an empty line, a display would start a paragraph of its own, and leave a gap.
    with _typesetter(document, page) as setter:
        body = "\n\n".join(blocks(document, 0)).replace("\n\n\\[", "\n\\[")
    body = re.sub(r"(?<=[.?$])\n\n(?=\\noindent)", r"\n\n\\smallskip", body)  # between paragraphs
    # Without \sloppy, TeX lets a line with inline formulas stick out rather than stretch.
    return f"\\begingroup\\sloppy\n{body}\n\\par\\endgroup\\medskip\n"


def as_markdown(document: Section, page: Page) -> str:
    """Markdown, with formulas for MathJax or KaTeX."""

    def blocks(section: Section, level: int) -> Iterator[str]:
        if section.title:
            yield f"{'#' * min(level, 6)} {setter.sentence(section.title)}"
        for block in section.runs():
            if isinstance(block, Section):
                yield from blocks(block, level + 1)
                continue
            if isinstance(block, Paragraph) and (block.lead or block.inlines):
                lead = f"**{block.lead}** " * bool(block.lead)
                yield (lead + _prose(block, setter)).rstrip()
            yield from (f"$$\n{display}\n$$" for display in _stacks(block, setter))

    with _typesetter(document, page) as setter:
        return "\n\n".join(blocks(document, 4)) + "\n"


def as_math(document: Section, page: Page) -> str:
    """One math-mode block, in which sentences start at the left and not at an equals sign."""

    def lines(section: Section) -> Iterator[str]:
        yield from setter.text_lines(setter.sentence(section.title))
        for is_formula, run in groupby(section.blocks, lambda x: isinstance(x, Equation | Where)):
            blocks = list(run)
            yield from formulas(blocks) if is_formula else (y for x in blocks for y in other(x))

    def formulas(run: list[Block]) -> Iterator[str]:
        """Equations stand in one alignment with their definitions."""
        stated = list(takewhile(lambda x: isinstance(x, Equation), run))
        rows, where = (_rows([*_equations(part)]) for part in (stated, run[len(stated) :]))
        if rows or where:
            yield setter.stack(rows, where)

    def other(block: Block) -> Iterator[str]:
        if isinstance(block, Paragraph):
            yield from setter.text_lines(f"{block.lead} {_prose(block, setter)}")
        if isinstance(block, Paragraph | Table):
            yield from _stacks(block, setter)
        elif isinstance(block, Section):
            yield from lines(block)

    with _typesetter(document, page) as setter:
        parts = list(lines(document))
    if len(parts) < 2:
        return "".join(parts)
    gaps = (
        "" if all(x.startswith(r"\text{") for x in pair) else "[3pt]" for pair in pairwise(parts)
    )
    body = "".join(f"&{part} \\\\{gap}\n" for part, gap in zip(parts, gaps, strict=False))
    return f"\\begin{{aligned}}\n{body}&{parts[-1]}\n\\end{{aligned}}"


def _typesetter(document: Section, page: Page) -> Typesetter:
    """One that has seen every letter of the document, and so gives none a second meaning."""
    setter = Typesetter(page)
    for block in document.leaves():
        if isinstance(block, Paragraph):
            _prose(block, setter)
    for equation in _equations(document.leaves()):
        for side in equation.sides:
            setter.inline(_side(side))
    return setter


def _equations(blocks: Iterable[Block]) -> Iterator[Equation]:
    for block in blocks:
        if isinstance(block, Equation | Paragraph | Where):
            yield from [block] if isinstance(block, Equation) else block.equations


def _prose(paragraph: Paragraph, setter: Typesetter) -> str:
    return "".join(
        setter.sentence(x) if isinstance(x, str) else f"${setter.in_text(_side(x))}$"
        for x in paragraph.inlines
    )


def _stacks(block: Paragraph | Table, setter: Typesetter) -> list[str]:
    """The formulas of a block, in as few pieces as can be."""
    if isinstance(block, Table):
        rows = [list(map(_side, row)) for row in block.rows]
        return setter.table(list(map(_side, block.header)), rows)
    return [setter.stack(_rows(block.equations))] if block.equations else []


def _displays(block: Paragraph | Table, setter: Typesetter) -> list[str]:
    """`_stacks`, in pieces between which a page can break."""
    if isinstance(block, Table):
        return _stacks(block, setter)
    rows = _rows(block.equations)
    groups = (rows[i : i + _ROWS_IN_A_STACK] for i in range(0, len(rows), _ROWS_IN_A_STACK))
    return [display for group in groups for display in setter.displays(group)]


def _rows(equations: Sequence[Equation]) -> list[Row]:
    return [
        Row(
            *map(_side, x.sides),
            label=x.label,
            relation=[_RELATIONS.get(r, r) for r in x.relations],
        )
        for x in equations
    ]


def _side(side: Side) -> Side | str:
    """For the typesetter, a string is LaTeX."""
    return side.tex if isinstance(side, Name) else side
