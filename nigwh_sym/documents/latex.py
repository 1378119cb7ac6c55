"""A document in the three formats whose formulas are LaTeX. All need only amsmath and amssymb."""

from __future__ import annotations

import re
from itertools import groupby, pairwise, starmap, takewhile

from nigwh_sym.documents.tree import Paragraph, Section, Table, Where
from nigwh_sym.typesetting import Equation, Page, Typesetter, prose

_HEADINGS = ("section", "subsection", "subsubsection")
_ROWS_IN_A_STACK = 12  # they share their "where" lines, which should stay near


def as_latex(document: Section, page: Page, *, numbered: bool = False) -> str:
    """Text-mode LaTeX for the body of a document. Only `numbered` sections use its headings."""

    def written(block: Section | Paragraph | Table, depth: int) -> str:
        if isinstance(block, Section):
            title = prose(setter.sentence(block.title))
            if numbered and 0 < depth <= len(_HEADINGS):
                return rf"\{_HEADINGS[depth - 1]}{{{title}}}"
            return rf"\medskip\noindent\textbf{{{title}}}\par\nobreak"
        lines = [f"\\[\n{display}\n\\]" for display in _displays(block, setter)]
        if isinstance(block, Paragraph) and (block.lead or block.inlines):
            lead = rf"\textbf{{{prose(block.lead)}}} " * bool(block.lead)
            lines.insert(0, rf"\noindent {lead}{prose(_prose(block, setter))}")
        return "\n".join(lines)

    # After an empty line, a display would start a paragraph of its own, and leave a gap.
    with _typesetter(document, page) as setter:
        body = "\n\n".join(starmap(written, document.outline())).replace("\n\n\\[", "\n\\[")
    body = re.sub(r"(?<=[.?$])\n\n(?=\\noindent)", r"\n\n\\smallskip", body)  # between paragraphs
    # Without \sloppy, TeX lets a line with inline formulas stick out rather than stretch.
    return f"\\begingroup\\sloppy\n{body}\n\\par\\endgroup\\medskip\n"


def as_markdown(document: Section, page: Page) -> str:
    """Markdown, with formulas for MathJax or KaTeX."""
    parts = []
    with _typesetter(document, page) as setter:
        for block, depth in document.outline():
            if isinstance(block, Section):
                parts.append(f"{'#' * min(4 + depth, 6)} {setter.sentence(block.title)}")
                continue
            if isinstance(block, Paragraph) and (block.lead or block.inlines):
                lead = f"**{block.lead}** " * bool(block.lead)
                parts.append((lead + _prose(block, setter)).rstrip())
            parts += (f"$$\n{display}\n$$" for display in _stacks(block, setter))
    return "\n\n".join(parts) + "\n"


def as_math(document: Section, page: Page) -> str:
    """One math-mode block, in which sentences start at the left and not at an equals sign."""
    parts: list[str] = []
    with _typesetter(document, page) as setter:
        for is_formula, run in groupby(
            document.leaves(), lambda x: isinstance(x, Equation | Where)
        ):
            blocks = list(run)
            if is_formula:  # equations stand in one alignment with their definitions
                stated = list(takewhile(lambda x: isinstance(x, Equation), blocks))
                rows, where = (Section("", x).equations() for x in (stated, blocks[len(stated) :]))
                parts += [setter.stack(rows, where)] * bool(rows or where)
            for block in blocks:
                if isinstance(block, Paragraph):
                    parts += setter.text_lines(f"{block.lead} {_prose(block, setter)}")
                if isinstance(block, Paragraph | Table):
                    parts += _stacks(block, setter)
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
    for equation in document.equations():
        for side in equation.sides:
            setter.inline(side)
    return setter


def _prose(paragraph: Paragraph, setter: Typesetter) -> str:
    return "".join(
        setter.sentence(x) if isinstance(x, str) else f"${setter.in_text(x)}$"
        for x in paragraph.inlines
    )


def _stacks(block: Paragraph | Table, setter: Typesetter) -> list[str]:
    """The formulas of a block, in as few pieces as can be."""
    if isinstance(block, Table):
        return setter.table(block.header, block.rows)
    return [setter.stack(block.equations)] if block.equations else []


def _displays(block: Paragraph | Table, setter: Typesetter) -> list[str]:
    """`_stacks`, in pieces between which a page can break."""
    if isinstance(block, Table):
        return _stacks(block, setter)
    rows = block.equations
    groups = (rows[i : i + _ROWS_IN_A_STACK] for i in range(0, len(rows), _ROWS_IN_A_STACK))
    return [display for group in groups for display in setter.displays(group)]
