"""A document in the three formats whose formulas are LaTeX. All need only amsmath and amssymb."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from nigwh_sym.documents.tree import Equation, Name, Paragraph, Section, Side, Table
from nigwh_sym.typesetting import Page, Row, inline, prose, stack, stack_displays, table
from nigwh_sym.typesetting.text import math_markdown, unbroken_prose, words
from nigwh_sym.typesetting.widths import width_of

_RELATIONS = {
    **{"≈": r"\approx", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "∈": r"\in", "∼": r"\sim"},
    **{"~": r"\approx", "±": r"\pm", "←": r"\leftarrow", "≟": r"\overset{?}{=}"},
}
_HEADINGS = ("section", "subsection", "subsubsection")
_ROWS_IN_A_STACK = 12  # they share their "where" lines, which should stay near


def as_latex(document: Section, page: Page, *, numbered: bool = False) -> str:
    """Text-mode LaTeX for the body of a document. Only `numbered` sections use its headings."""

    def blocks(section: Section, depth: int) -> Iterator[str]:
        if section.title and numbered and 0 < depth <= len(_HEADINGS):
            yield rf"\{_HEADINGS[depth - 1]}{{{prose(section.title)}}}"
        elif section.title:
            yield rf"\medskip\noindent\textbf{{{prose(section.title)}}}\par\nobreak"
        for block in section.runs():
            if isinstance(block, Section):
                yield from blocks(block, depth + 1)
                continue
            lines = [f"\\[\n{display}\n\\]" for display in _displays(block, page)]
            if isinstance(block, Paragraph) and (block.lead or block.inlines):
                lead = rf"\textbf{{{prose(block.lead)}}} " * bool(block.lead)
                lines.insert(0, rf"\noindent {lead}{prose(_prose(block, page))}")
            yield "\n".join(lines)

    # After an empty line, a display would start a paragraph of its own, and leave a gap.
    body = "\n\n".join(blocks(document, 0)).replace("\n\n\\[", "\n\\[")
    # Without \sloppy, TeX lets a line with inline formulas stick out rather than stretch.
    return f"\\begingroup\\sloppy\n{body}\n\\par\\endgroup\\medskip\n"


def as_markdown(document: Section, page: Page) -> str:
    """Markdown, with formulas for MathJax or KaTeX."""

    def blocks(section: Section, level: int) -> Iterator[str]:
        if section.title:
            yield f"{'#' * min(level, 6)} {math_markdown(section.title)}"
        for block in section.runs():
            if isinstance(block, Section):
                yield from blocks(block, level + 1)
                continue
            if isinstance(block, Paragraph) and (block.lead or block.inlines):
                lead = f"**{block.lead}** " * bool(block.lead)
                yield math_markdown(lead + _prose(block, page)).rstrip()
            yield from (f"$$\n{display}\n$$" for display in _stacks(block, page))

    return "\n\n".join(blocks(document, 4)) + "\n"


def as_math(document: Section, page: Page) -> str:
    """One math-mode block, in which sentences start at the left and not at an equals sign."""

    def lines(section: Section) -> Iterator[str]:
        yield from _text_lines(section.title, page.width)
        for block in section.runs():
            if isinstance(block, Section):
                yield from lines(block)
                continue
            if isinstance(block, Paragraph):
                yield from _text_lines(f"{block.lead} {_prose(block, page)}", page.width)
            yield from _stacks(block, page)

    parts = list(lines(document))
    if len(parts) < 2:
        return "".join(parts)
    return "\\begin{aligned}\n&" + " \\\\[3pt]\n&".join(parts) + "\n\\end{aligned}"


def _text_lines(sentence: str, width: float) -> list[str]:
    def typeset(line: str) -> str:
        return rf"\text{{{unbroken_prose(line)}}}"

    lines: list[str] = []
    for word in words(sentence):
        if lines and width_of(typeset(f"{lines[-1]} {word}")) < width - 10:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return list(map(typeset, lines))


def _prose(paragraph: Paragraph, page: Page) -> str:
    parts = (x if isinstance(x, str) else f"${inline(_side(x), page)}$" for x in paragraph.inlines)
    return "".join(parts)


def _stacks(block: Paragraph | Table, page: Page) -> list[str]:
    """The formulas of a block, in as few pieces as can be."""
    if isinstance(block, Table):
        rows = [list(map(_side, row)) for row in block.rows]
        return table(list(map(_side, block.header)), rows, page)
    return [stack(_rows(block.equations), page)] if block.equations else []


def _displays(block: Paragraph | Table, page: Page) -> list[str]:
    """`_stacks`, in pieces between which a page can break."""
    if isinstance(block, Table):
        return _stacks(block, page)
    rows = _rows(block.equations)
    groups = (rows[i : i + _ROWS_IN_A_STACK] for i in range(0, len(rows), _ROWS_IN_A_STACK))
    return [display for group in groups for display in stack_displays(group, page)]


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
