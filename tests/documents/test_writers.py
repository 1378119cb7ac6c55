"""One tree, in each of its formats."""

import json
import random
import re

import pytest
from sympy import Float, Integer, Symbol, atan, sqrt, sympify
from tex import compile_document, document, katex_errors, needs_katex, needs_pdflatex

from nigwh_sym.documents import (
    Equation,
    Name,
    Paragraph,
    Section,
    Table,
    Where,
    as_json,
    as_latex,
    as_markdown,
    as_math,
    as_text,
)
from nigwh_sym.typesetting import Page

rho, d, x = Symbol("rho"), Symbol("d"), Symbol("x")
ROOT = Equation(rho, 1 + sqrt(d), Float("2.5", 3), relations=["=", "≈"], label="if $d > 0$")
TREE = Section(
    "Roots & 5%",
    [
        Paragraph("The root ", rho, " is $ρ$.", lead="1.", equations=[ROOT], facts={"real": True}),
        Paragraph(facts={"hidden": [x, None]}),
        Section(
            "Values",
            [
                Equation(Name("mass", r"\text{mass}"), Integer(1), key="mass"),
                Table([Symbol("k"), x], [(1, sqrt(2)), (2, x)], "rows", ("k", "value")),
                Table([x], [], "none", ("x",)),
            ],
            key="values",
        ),
        Where([Equation(d, 2)]),
        Where([]),
    ],
)
TEXT = """\
Roots & 5%

1. The root rho is ρ.
    rho = 1 + sqrt(d) ≈ 2.50  if d > 0

Values
  mass = 1

  k  x
  1  sqrt(2)
  2  x

where
  d = 2"""


def test_text():
    assert as_text(TREE) == TEXT


def test_json():
    rows = [{"k": 1, "value": "sqrt(2)"}, {"k": 2, "value": "x"}]
    values = {"mass": "1", "rows": rows, "none": []}
    assert json.loads(as_json(TREE)) == {"real": True, "hidden": ["x", None], "values": values}


@pytest.mark.parametrize("width", [30, 47, 80])
def test_a_wrapped_formula_fits_and_keeps_its_value(width):
    pick = random.Random(width).randrange
    long = sum(pick(10**9) * atan(sqrt(pick(10**12)) * x**k) / pick(1, 999) for k in range(1, 9))
    long += 7**200 * x
    lines = as_text(Section("", [Equation(rho, long)]), width).splitlines()
    assert max(map(len, lines)) <= width
    assert sympify("".join(map(str.strip, lines)).removeprefix("rho = ")) == long


def test_a_wide_table_comes_in_parts():
    table = Table([x, rho, d], [(1, 10**20, 2 * 10**20)])
    parts = as_text(Section("", [table]), 30).split("\n\n")
    assert [part.split() for part in parts] == [
        ["x", "rho", "1", str(10**20)],
        ["x", "d", "1", str(2 * 10**20)],
    ]


@needs_pdflatex
def test_latex_compiles(tmp_path):
    pages = [as_latex(TREE, Page(), numbered=numbered) for numbered in (False, True)]
    assert [r"\section{Values}" in page for page in pages] == [False, True]
    assert r"Roots \& 5\%" in pages[0]
    compile_document(document("\n".join([*pages, rf"\[{as_math(TREE, Page())}\]"]), 345), tmp_path)


@needs_katex
def test_markdown_parses_in_katex():
    page = as_markdown(TREE, Page())
    assert page.startswith("#### Roots & 5%\n\n**1.** The root $\\rho$ is $\\rho$.\n\n$$\n")
    formulas = re.findall(r"^\$\$\n(.*?)\n\$\$$", page, re.DOTALL | re.MULTILINE)
    assert len(formulas) == 4
    assert katex_errors([*formulas, as_math(TREE, Page())]) == []


def test_text_breaks_between_equations_and_not_inside_a_short_formula():
    pair = Equation(rho, sqrt(d + 10**9), x, d + 10**9, relations=["=", ",", "="])
    page = Section("", [Paragraph("The sides agree at $y = 2π$.", equations=[pair])])
    assert as_text(page, 24).splitlines()[:2] == ["The sides agree at", "y = 2π."]
    assert as_text(page, 40).splitlines()[1:] == [
        "  rho = sqrt(1000000000 + d)",
        "  x = 1000000000 + d",
    ]
