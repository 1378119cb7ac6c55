"""A derivation as plain text, as Markdown and as LaTeX. All three show the same sides."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from sympy import Basic, Expr, Integral, S

from nigwh_sym.derivations.plain import side_text
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.typesetting import Page, Row, inline, prose, stack, stack_displays
from nigwh_sym.typesetting.text import math_markdown

if TYPE_CHECKING:
    from nigwh_sym.derivations.record import Derivation, Step

_SIGNS = {-1: "<", 0: "=", 1: ">"}
_LATEX_RELATIONS = {"≈": r"\approx", "←": r"\leftarrow"}

Chain = tuple[list[Basic], list[str]]  # sides, and the relation before each but the first
Writer = Callable[[Any], str]


def plain(sentence: str) -> str:
    """Prose without the marks that make some of it mathematics."""
    sentence = re.sub(r"\^\{(.{2,}?)\}", r"^(\1)", sentence.replace(r"\sqrt", "√"))
    return sentence.translate(dict.fromkeys(map(ord, "${}\\")))


def _chains(step: Step, write: Writer, digits: int) -> Iterator[Chain]:
    """The equations of a step. A side that reads like its neighbour is left out."""
    for equation in step._equations():
        sides = list({write(side): side for side in equation}.values())
        relations, result = ["="] * (len(sides) - 1), equation[-1]
        if isinstance(result, Expr) and result.is_number and _wants_digits(result):
            sides, relations = [*sides, evaluate(result, digits)], [*relations, "≈"]
        if step.sign is not None and result != 0:
            sides, relations = [*sides, S.Zero], [*relations, _SIGNS[step.sign]]
        if relations:
            yield sides, relations


def _wants_digits(number: Expr) -> bool:
    return not number.is_Matrix and not number.is_Atom and not number.has(Integral, S.Infinity)


def _given(derivation: Derivation, write: Writer) -> Iterator[Chain]:
    for name, value in derivation.given:
        if write(name) != write(value):
            # The mirror process of symbols has −θ for θ, which is no equation.
            is_reused = write(name) in map(write, value.free_symbols)
            yield [name, value], ["←" if is_reused else "="]


def _chain_text(chain: Chain) -> str:
    head, *rest = map(side_text, chain[0])
    tails = [f"{relation} {side}" for relation, side in zip(chain[1], rest, strict=True)]
    line = " ".join([head, *tails])
    if len(line) > 90:
        line = f"{head} " + ("\n" + " " * min(len(head) + 1, 12)).join(tails)
    return textwrap.indent(line, "    ")


def _sentence(step: Step) -> str:
    return step.reason if step.source is None else f"{step.reason[:-1]} ({step.source})."


def step_text(step: Step, digits: int) -> str:
    return "\n".join([plain(_sentence(step)), *map(_chain_text, _chains(step, side_text, digits))])


def text(derivation: Derivation) -> str:
    given = map(_chain_text, _given(derivation, side_text))
    steps = (
        f"{i}. {step_text(step, derivation.digits)}" for i, step in enumerate(derivation.steps, 1)
    )
    setting = "\n".join([plain(derivation.setting), *given])
    return "\n\n".join([plain(derivation.title), setting, *steps, plain(derivation.conclusion)])


def _rows(chains: Iterator[Chain]) -> list[Row]:
    return [
        Row(*sides, relation=[_LATEX_RELATIONS.get(r, r) for r in relations])
        for sides, relations in chains
    ]


def _given_rows(derivation: Derivation) -> list[Row]:
    """Short values share a line."""
    rows: list[Row] = []
    short: list[tuple[Basic, Basic]] = []
    for row in _rows(_given(derivation, inline)):
        if row.sides[1].is_Rational and len(inline(row.sides[1])) < 24 and not rows:
            short.append((row.sides[0], row.sides[1]))
        else:
            rows.append(row)
    if len(short) > 1:
        return [Row(*zip(*short, strict=True)), *rows]
    return [*(Row(*pair) for pair in short), *rows]


def _markdown_block(rows: list[Row], page: Page) -> list[str]:
    return [f"$$\n{stack(rows, page)}\n$$"] if rows else []


def step_markdown(step: Step, page: Page, digits: int) -> str:
    block = _markdown_block(_rows(_chains(step, inline, digits)), page)
    return "\n\n".join([math_markdown(_sentence(step)), *block])


def markdown(derivation: Derivation, page: Page) -> str:
    steps = (
        f"**{i}.** {step_markdown(s, page, derivation.digits)}"
        for i, s in enumerate(derivation.steps, 1)
    )
    head = [f"#### {math_markdown(derivation.title)}", math_markdown(derivation.setting)]
    given = _markdown_block(_given_rows(derivation), page)
    return "\n\n".join([*head, *given, *steps, math_markdown(derivation.conclusion)]) + "\n"


def paragraph(lead: str, rows: list[Row], page: Page) -> str:
    """Text-mode LaTeX, followed by its formulas in displays between which a page can break."""
    blocks = stack_displays(rows, page) if rows else []
    return "\n".join([rf"\noindent {lead}", *(f"\\[\n{block}\n\\]" for block in blocks)])


def latex(derivation: Derivation, page: Page, *, titled: bool = True) -> str:
    title = rf"\textbf{{{prose(derivation.title)}.}} " * titled
    steps = (
        paragraph(
            rf"\textbf{{{i}.}} {prose(_sentence(step))}",
            _rows(_chains(step, inline, derivation.digits)),
            page,
        )
        for i, step in enumerate(derivation.steps, 1)
    )
    setting = paragraph(title + prose(derivation.setting), _given_rows(derivation), page)
    body = "\n\n".join([setting, *steps, paragraph(prose(derivation.conclusion), [], page)])
    # Without \sloppy, TeX lets a line with inline formulas stick out rather than stretch.
    return f"\\begingroup\\sloppy\n{body}\n\\par\\endgroup\\medskip\n"
